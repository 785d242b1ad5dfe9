import Aeneas.Extracted.HPKE.Kem.Part1
import Aeneas.Extracted.HPKE.Mode
import Proofs.GCM.Outcomes
import Spec.HPKE.Properties.Contexts

/-!
# What the calls of HPKE must return

The public theorems are stated with these. The standard says whether a call succeeds, and with which
bytes. Each table of errors gives the library's error for each that the standard can raise there.
-/

namespace Proofs.HPKE

open Aeneas qedcrypt Spec
open Spec.HPKE (KEM KDF AEAD ModeInputs)

abbrev Errors := List (HPKE.Error × error.Error)

/-- Either `result` and `expected` both succeed, with values that are `alike`, or both fail, with
errors that are a row of `errors`, and then `unchanged` holds. -/
def Returns {α β : Type} (errors : Errors) (result : Except error.Error α)
    (expected : Except HPKE.Error β) (alike : α → β → Prop) (unchanged : Prop := True) : Prop :=
  (∃ a b, result = .ok a ∧ expected = .ok b ∧ alike a b) ∨
    ∃ e E, result = .error e ∧ expected = .error E ∧ (E, e) ∈ errors ∧ unchanged

/-! ## Values -/

/-- `enc` stands for the bytes `B`. -/
def Encloses (enc : hpke.kem.Encapsulation) (B : List Byte) : Prop :=
  enc.as_bytes ⦃ r => bytes r.val = B ⦄

/-- `ct` is `output`, which is as long as `message`, and then the 16 bytes of `tag`. -/
def Detached (message output : Slice U8) (tag : aead.Tag) (ct : List Byte) : Prop :=
  output.val.length = message.val.length ∧
    tag.as_bytes ⦃ T => T.val.length = 16 ∧ bytes output.val ++ bytes T.val = ct ⦄

/-- The ciphertext of `text` and `tag`. A tag of another length than 16 makes none, and is refused
as the empty string is. -/
def attached (text tag : Slice U8) : List Byte :=
  if tag.val.length = 16 then bytes text.val ++ bytes tag.val else []

/-- The invariant of a pre-shared key. -/
def IsPsk (psk : hpke.mode.Psk) : Prop := psk.key.val ≠ [] ∧ psk.id.val ≠ []

/-- A mode of the library and the standard's, given what it is for their keys to be the same. -/
inductive IsMode {Key B : Type} (IsKey : Key → B → Prop) : hpke.mode.Mode Key → ModeInputs B → Prop
  | base : IsMode IsKey .Base .Base
  | psk {psk} : IsPsk psk → IsMode IsKey (.Psk psk) (.PSK (bytes psk.key.val) (bytes psk.id.val))
  | auth {key K} : IsKey key K → IsMode IsKey (.Auth key) (.Auth K)
  | authPsk {key K psk} : IsKey key K → IsPsk psk →
    IsMode IsKey (.AuthPsk key psk) (.AuthPSK (bytes psk.key.val) (bytes psk.id.val) K)

/-- ML-KEM, with FIPS 203's decapsulation key in place of the seed that the draft expands to it. -/
def expandedKEM (P : MLKEM.ParameterSet) : KEM :=
  let expand (keys : Bytes 64 × _) := ((HPKE.ML_KEM.expandDecapsKey P keys.1).1, keys.2)
  { KEM.ML_KEM P with
    Nsk := 768 * P.k + 96
    GenerateKeyPair := fun random => expand <$> (KEM.ML_KEM P).GenerateKeyPair
      (slice (n := 768 * P.k + 96) (ℓ := 64) random 0 64)
    DeriveKeyPair := fun ikm => expand <$> (KEM.ML_KEM P).DeriveKeyPair ikm
    pk := fun dk => slice (ℓ := 384 * P.k + 32) dk (384 * P.k) (768 * P.k + 32)
    SerializePrivateKey := id
    Decap := fun enc dk => do
      return MLKEM.Total.Decaps P dk (← HPKE.orRaise .DecapError (MLKEM.CiphertextCheck P enc))
    AuthEncap := fun _ _ _ => throw .AuthUnsupported
    AuthDecap := fun _ _ _ => throw .AuthUnsupported }

/-! ## Errors in setting up -/

abbrev IsDHKEM (kem : KEM) : Prop := kem.id = HPKE.DHKEM.kem_id

/-- The error for a private key of the wrong length. -/
def privateKeyError (kem : KEM) (input : Slice U8) : error.Error :=
  .WrongLength (if IsDHKEM kem then .PrivateKey else .Seed) kem.Nsk#usize input.len

/-- The error for a public key of the wrong length. -/
def publicKeyError (kem : KEM) (input : Slice U8) : error.Error :=
  .WrongLength (if IsDHKEM kem then .PublicKey else .EncapsulationKey) kem.Npk#usize input.len

/-- The error for randomness of the wrong length. An Auth mode that the KEM lacks comes first. -/
def randomnessError (kem : KEM) (auth : Bool) (randomness : Slice U8) : error.Error :=
  if auth ∧ ¬IsDHKEM kem then .UnsupportedAuthMode
  else .WrongLength .Randomness kem.Nrandom#usize randomness.len

def encapErrors : Errors :=
  [(.ValidationError, .ZeroSharedSecret), (.AuthUnsupported, .UnsupportedAuthMode)]

def decapErrors (kem : KEM) (enc : Slice U8) : Errors :=
  (.DeserializeError, .WrongLength .Encapsulation kem.Nenc#usize enc.len) ::
  (.DecapError, .WrongLength .Encapsulation kem.Nenc#usize enc.len) :: encapErrors

/-- A one-stage KDF names the first input that is too long. -/
def scheduleErrors (psk psk_id : List Byte) (info : Slice U8) : Errors :=
  [(.InputTooLong,
    if 65535 < psk.length then .TooLong .Psk 65535#u64 psk.length#usize
    else if 65535 < psk_id.length then .TooLong .PskId 65535#u64 psk_id.length#usize
    else .TooLong .Info 65535#u64 info.len)]

def senderErrors {Key : Type} (MODE : ModeInputs Key) (info : Slice U8) : Errors :=
  encapErrors ++ scheduleErrors MODE.psk MODE.psk_id info

def receiverErrors {Key : Type} (kem : KEM) (MODE : ModeInputs Key) (enc info : Slice U8) :
    Errors :=
  decapErrors kem enc ++ scheduleErrors MODE.psk MODE.psk_id info

/-! ## Errors in using a context -/

def exportLimit : KDF → Nat
  | .oneStage .. => 65535
  | .twoStage _ kdf => 255 * kdf.Nh

def exportErrors (limit : Nat) (output : Slice U8) : Errors :=
  [(.OutputTooLong, .TooLong .Output limit#u64 output.len)]

/-- The error where the AEAD cannot seal, for these lengths. -/
def limitError (cipher : AEAD) (aad text : Nat) : error.Error :=
  if cipher.id = AEAD.ChaCha20Poly1305.id then
    .TooLong .Message Spec.ChaCha20Poly1305.P_MAX#u64 text#usize
  else GCM.lengthError 12 aad text

/-- The error where the AEAD cannot open, for these lengths. -/
def rejection (cipher : AEAD) (aad text tag : Nat) : error.Error :=
  if cipher.id = AEAD.ChaCha20Poly1305.id then
    if Spec.ChaCha20Poly1305.P_MAX < text then limitError cipher aad text
    else if tag ≠ 16 then .WrongLength .Tag 16#usize tag#usize
    else .AuthenticationFailed
  else GCM.openError 16 12 aad text tag

def sealErrors (cipher : AEAD) (aad text : Nat) : Errors :=
  [(.MessageLimitReachedError, limitError cipher aad text), (.ExportOnly, .ExportOnly)]

def openErrors (cipher : AEAD) (aad text tag : Nat) : Errors :=
  [(.OpenError, rejection cipher aad text tag), (.ExportOnly, .ExportOnly)]

/-- At the last sequence number the library reports that number, even where the standard would
first find a wrong tag. -/
def atSequence (seq : Nat) (errors : Errors) : Errors :=
  if seq = 2 ^ 96 - 1 then
    [(.MessageLimitReachedError, .SequenceExhausted), (.OpenError, .SequenceExhausted)]
  else errors

/-- Opening in place first checks that there is a tag. -/
def bufferErrors (cipher : AEAD) (seq : Nat) (aad buffer : Slice U8) : Errors :=
  if buffer.val.length < 16 then
    [(.OpenError, .TooShort .Ciphertext 16#usize buffer.len),
      (.ExportOnly, .TooShort .Ciphertext 16#usize buffer.len)]
  else atSequence seq (openErrors cipher aad.val.length (buffer.val.length - 16) 16)

end Proofs.HPKE
