import Spec.ChaCha20Poly1305.AEAD
import Spec.GCM.GCM
import Spec.HKDF.HKDF

/-!
# The errors, KDFs and AEADs of HPKE

RFC 9180 (February 2022), sections 3, 4, 7.2, 7.3 and 8.2. The one-stage KDFs are from the same
sections of draft-ietf-hpke-hpke-02 (November 2025), and from draft-ietf-hpke-pq-04 (2 March 2026),
section 5.

The limits of section 7.2.1 on the inputs of a two-stage KDF (2⁶¹ − 88 bytes and the like) restate
`SHA2.WithinBound`. Like it, they are a condition on the caller and raise no error.
-/

namespace Spec.HPKE

inductive Error
  -- Section 8.2. No KEM here can raise its DeriveKeyPairError.
  | ValidationError
  | DeserializeError
  | EncapError
  | DecapError
  | OpenError
  | MessageLimitReachedError
  -- The three exceptions of `VerifyPSKInputs`.
  | InconsistentPSKInputs
  | UnneededPSKInput
  | MissingPSKInput
  -- The texts rule out the rest, but give them no names.
  /-- `lengthPrefixed` of more than 65535 bytes. -/
  | InputTooLong
  /-- More output than the KDF can give. -/
  | OutputTooLong
  /-- `Seal` or `Open` with the export-only AEAD. -/
  | ExportOnly
  /-- An Auth mode with a KEM that has no `AuthEncap`. -/
  | AuthUnsupported
  /-- An identifier that names no algorithm here. -/
  | UnknownSuite
  deriving DecidableEq, Repr

/-- The value, or `error` if there is none. -/
def orRaise {α : Type} (error : Error) : Option α → Except Error α
  | some value => .ok value
  | none => .error error

/-! ## Section 3: notation -/

/-- `n` must be below 256ʷ. The callers check that where it could fail. -/
def I2OSP (n w : Nat) : List Byte := (BigEndian.bytes w n).toList

def lengthPrefixed (x : List Byte) : Except Error (List Byte) :=
  if x.length > 65535 then throw .InputTooLong else return I2OSP x.length 2 ++ x

/-! ## Sections 4 and 7.2: KDFs -/

structure OneStageKDF where
  Nh : Nat
  Derive : (ikm : List Byte) → (L : Nat) → Bytes L

structure TwoStageKDF where
  Nh : Nat
  Extract : (salt ikm : List Byte) → Bytes Nh
  Expand : (prk info : List Byte) → (L : Nat) → Option (Bytes L)

/-- The drafts give SHAKE no bound on `L`; the one here comes from `I2OSP(L, 2)`. -/
def OneStageKDF.LabeledDerive (kdf : OneStageKDF) (suite_id ikm label context : List Byte)
    (L : Nat) : Except Error (Bytes L) := do
  if L > 65535 then throw .OutputTooLong
  let labeled_ikm :=
    ikm ++ ascii "HPKE-v1" ++ suite_id ++ (← lengthPrefixed label) ++ I2OSP L 2 ++ context
  return kdf.Derive labeled_ikm L

def TwoStageKDF.LabeledExtract (kdf : TwoStageKDF) (suite_id salt label ikm : List Byte) :
    List Byte :=
  let labeled_ikm := ascii "HPKE-v1" ++ suite_id ++ label ++ ikm
  (kdf.Extract salt labeled_ikm).toList

def TwoStageKDF.LabeledExpand (kdf : TwoStageKDF) (suite_id prk label info : List Byte) (L : Nat) :
    Except Error (Bytes L) := do
  if L > 65535 then throw .OutputTooLong
  let labeled_info := I2OSP L 2 ++ ascii "HPKE-v1" ++ suite_id ++ label ++ info
  orRaise .OutputTooLong (kdf.Expand prk labeled_info L)

def TwoStageKDF.HKDF (Hash : HMAC.Hash) : TwoStageKDF where
  Nh := Hash.L
  Extract salt ikm := HKDF.Extract Hash (some salt) ikm
  Expand := HKDF.Expand Hash

def OneStageKDF.SHAKE128 : OneStageKDF := { Nh := 32, Derive := SHA3.OnBytes.SHAKE128 }
def OneStageKDF.SHAKE256 : OneStageKDF := { Nh := 64, Derive := SHA3.OnBytes.SHAKE256 }

/-- A KDF of either form, with its identifier. -/
inductive KDF
  | oneStage (id : Nat) (kdf : OneStageKDF)
  | twoStage (id : Nat) (kdf : TwoStageKDF)

namespace KDF

def id : KDF → Nat
  | oneStage id _ | twoStage id _ => id

def HKDF_SHA256 : KDF := twoStage 0x0001 (.HKDF .SHA_256)
def HKDF_SHA384 : KDF := twoStage 0x0002 (.HKDF .SHA_384)
def HKDF_SHA512 : KDF := twoStage 0x0003 (.HKDF .SHA_512)
def SHAKE128 : KDF := oneStage 0x0010 .SHAKE128
def SHAKE256 : KDF := oneStage 0x0011 .SHAKE256

def all : List KDF := [HKDF_SHA256, HKDF_SHA384, HKDF_SHA512, SHAKE128, SHAKE256]

end KDF

/-! ## Sections 4 and 7.3: AEADs -/

/-- A `ct` is the ciphertext followed by its tag. -/
structure AEAD where
  id : Nat
  Nk : Nat
  Nn : Nat
  Nt : Nat
  Seal : (key : Bytes Nk) → (nonce : Bytes Nn) → (aad pt : List Byte) → Except Error (List Byte)
  Open : (key : Bytes Nk) → (nonce : Bytes Nn) → (aad ct : List Byte) → Except Error (List Byte)

namespace AEAD

/-- Splits off the last 16 bytes. -/
def splitTag (ct : List Byte) : Except Error (List Byte × Bytes 16) :=
  if h : 16 ≤ ct.length then
    return (ct.take (ct.length - 16), ⟨(ct.drop (ct.length - 16)).toArray, by simp; omega⟩)
  else
    throw .OpenError

def AES_GCM (id : Nat) (V : AES.Variant) : AEAD where
  id := id
  Nk := 4 * V.Nk
  Nn := 12
  Nt := 16
  Seal key nonce aad pt := do
    let (C, T) ← orRaise .MessageLimitReachedError (GCM.OnBytes.GCM_AE V key 16 nonce.toList pt aad)
    return C ++ T
  Open key nonce aad ct := do
    let (C, T) ← splitTag ct
    orRaise .OpenError (GCM.OnBytes.GCM_AD V key 16 nonce.toList C aad T.toList)

def AES_128_GCM : AEAD := AES_GCM 0x0001 .AES_128
def AES_256_GCM : AEAD := AES_GCM 0x0002 .AES_256

open Spec.ChaCha20Poly1305 in
def ChaCha20Poly1305 : AEAD where
  id := 0x0003
  Nk := 32
  Nn := 12
  Nt := 16
  Seal key nonce aad pt := do
    let (ciphertext, tag) ←
      orRaise .MessageLimitReachedError (chacha20_aead_encrypt aad key nonce pt)
    return ciphertext ++ tag.toList
  Open key nonce aad ct := do
    let (ciphertext, tag) ← splitTag ct
    orRaise .OpenError (chacha20_aead_decrypt aad key nonce ciphertext tag)

/-- The table has N/A for the lengths. They are 0 here, as in the RFC's test vectors. With a
one-stage KDF that choice changes the exporter secret. -/
def Export_only : AEAD where
  id := 0xFFFF
  Nk := 0
  Nn := 0
  Nt := 0
  Seal _ _ _ _ := throw .ExportOnly
  Open _ _ _ _ := throw .ExportOnly

def all : List AEAD := [AES_128_GCM, AES_256_GCM, ChaCha20Poly1305, Export_only]

end AEAD

end Spec.HPKE
