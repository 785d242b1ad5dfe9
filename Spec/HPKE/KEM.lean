import Spec.HPKE.Primitives
import Spec.XWing.XWing

/-!
# The KEMs of HPKE

DHKEM(X25519, HKDF-SHA256) is from RFC 9180 (February 2022), sections 4.1 and 7.1. ML-KEM and
MLKEM768-X25519, which is X-Wing, are from draft-ietf-hpke-pq-04 (2 March 2026), sections 3 and 4.

Every key is a byte string, and `SerializePublicKey` is the identity. A randomized algorithm takes
its random bytes as its last argument.
-/

namespace Spec.HPKE

open MLKEM (TypeCheck)

/-- Section 4. -/
structure KEM where
  id : Nat
  Nsecret : Nat
  Nenc : Nat
  Npk : Nat
  Nsk : Nat
  /-- The number of random bytes that an encapsulation takes. -/
  Nrandom : Nat
  GenerateKeyPair : (random : Bytes Nsk) → Except Error (Bytes Nsk × Bytes Npk)
  DeriveKeyPair : (ikm : List Byte) → Except Error (Bytes Nsk × Bytes Npk)
  pk : (skX : Bytes Nsk) → Bytes Npk
  SerializePrivateKey : (skX : Bytes Nsk) → Bytes Nsk := fun skX => skX
  Encap : (pkR : Bytes Npk) → (random : Bytes Nrandom) → Except Error (Bytes Nsecret × Bytes Nenc)
  Decap : (enc : List Byte) → (skR : Bytes Nsk) → Except Error (Bytes Nsecret)
  AuthEncap : (pkR : Bytes Npk) → (skS : Bytes Nsk) → (random : Bytes Nrandom) →
    Except Error (Bytes Nsecret × Bytes Nenc) := fun _ _ _ => throw .AuthUnsupported
  AuthDecap : (enc : List Byte) → (skR : Bytes Nsk) → (pkS : Bytes Npk) →
    Except Error (Bytes Nsecret) := fun _ _ _ => throw .AuthUnsupported

def KEM.DeserializePublicKey (kem : KEM) (pkXm : List Byte) : Except Error (Bytes kem.Npk) :=
  orRaise .DeserializeError (TypeCheck kem.Npk pkXm)

/-- Like `SerializePrivateKey`, this clamps a key of X25519 and leaves the others as they are. -/
def KEM.DeserializePrivateKey (kem : KEM) (skXm : List Byte) : Except Error (Bytes kem.Nsk) :=
  kem.SerializePrivateKey <$> orRaise .DeserializeError (TypeCheck kem.Nsk skXm)

/-- Section 4.1: the `suite_id` within a KEM. -/
def kemSuiteId (kem_id : Nat) : List Byte := ascii "KEM" ++ I2OSP kem_id 2

/-! ## DHKEM(X25519, HKDF-SHA256)

`ephemeral` is the key pair that the pseudocode gets from `GenerateKeyPair()`.
-/

namespace DHKEM

def kem_id : Nat := 0x0020
def suite_id : List Byte := kemSuiteId kem_id
def kdf : TwoStageKDF := .HKDF .SHA_256

def pk (skX : Bytes 32) : Bytes 32 := X25519.publicKey skX

/-- With the check of section 7.1.4. -/
def DH (skX pkY : Bytes 32) : Except Error (List Byte) :=
  (·.toList) <$> orRaise .ValidationError (X25519.sharedSecret skX pkY)

def DeserializePublicKey (pkXm : List Byte) : Except Error (Bytes 32) :=
  orRaise .DeserializeError (TypeCheck 32 pkXm)

/-- Section 7.1.3. `sk` is not clamped. -/
def DeriveKeyPair (ikm : List Byte) : Except Error (Bytes 32 × Bytes 32) := do
  let dkp_prk := kdf.LabeledExtract suite_id [] (ascii "dkp_prk") ikm
  let sk ← kdf.LabeledExpand suite_id dkp_prk (ascii "sk") [] 32
  return (sk, pk sk)

/-- Section 4 allows this way to generate a key pair, and the test vectors use it. -/
def GenerateKeyPair (random : Bytes 32) : Except Error (Bytes 32 × Bytes 32) :=
  DeriveKeyPair random.toList

def ExtractAndExpand (dh kem_context : List Byte) : Except Error (Bytes 32) :=
  let eae_prk := kdf.LabeledExtract suite_id [] (ascii "eae_prk") dh
  kdf.LabeledExpand suite_id eae_prk (ascii "shared_secret") kem_context 32

def Encap (pkR : Bytes 32) (ephemeral : Bytes 32 × Bytes 32) :
    Except Error (Bytes 32 × Bytes 32) := do
  let (skE, pkE) := ephemeral
  let dh ← DH skE pkR
  let enc := pkE
  let pkRm := pkR.toList
  let kem_context := enc.toList ++ pkRm
  let shared_secret ← ExtractAndExpand dh kem_context
  return (shared_secret, enc)

def Decap (enc : List Byte) (skR : Bytes 32) : Except Error (Bytes 32) := do
  let pkE ← DeserializePublicKey enc
  let dh ← DH skR pkE
  let pkRm := (pk skR).toList
  let kem_context := enc ++ pkRm
  ExtractAndExpand dh kem_context

def AuthEncap (pkR skS : Bytes 32) (ephemeral : Bytes 32 × Bytes 32) :
    Except Error (Bytes 32 × Bytes 32) := do
  let (skE, pkE) := ephemeral
  let dh := (← DH skE pkR) ++ (← DH skS pkR)
  let enc := pkE
  let pkRm := pkR.toList
  let pkSm := (pk skS).toList
  let kem_context := enc.toList ++ pkRm ++ pkSm
  let shared_secret ← ExtractAndExpand dh kem_context
  return (shared_secret, enc)

def AuthDecap (enc : List Byte) (skR pkS : Bytes 32) : Except Error (Bytes 32) := do
  let pkE ← DeserializePublicKey enc
  let dh := (← DH skR pkE) ++ (← DH skR pkS)
  let pkRm := (pk skR).toList
  let pkSm := pkS.toList
  let kem_context := enc ++ pkRm ++ pkSm
  ExtractAndExpand dh kem_context

end DHKEM

/-! ## ML-KEM: the draft's section 3 -/

namespace ML_KEM

variable (P : MLKEM.ParameterSet)

/-- Table 2. -/
def kem_id : MLKEM.ParameterSet → Nat
  | .ML_KEM_512 => 0x0040
  | .ML_KEM_768 => 0x0041
  | .ML_KEM_1024 => 0x0042

def expandDecapsKey (dk : Bytes 64) : MLKEM.DecapsulationKey P × MLKEM.EncapsulationKey P :=
  let d := slice dk 0 32
  let z := slice dk 32 64
  let (ek, expanded_dk) := MLKEM.Total.KeyGen_internal P d z
  (expanded_dk, ek)

def DeriveKeyPair (ikm : List Byte) : Except Error (Bytes 64 × MLKEM.EncapsulationKey P) := do
  let dk ←
    OneStageKDF.SHAKE256.LabeledDerive (kemSuiteId (kem_id P)) ikm (ascii "DeriveKeyPair") [] 64
  let (_expanded_dk, ek) := expandDecapsKey P dk
  return (dk, ek)

def GenerateKeyPair (random : Bytes 64) : Bytes 64 × MLKEM.EncapsulationKey P :=
  let dk := random
  let (_expanded_dk, ek) := expandDecapsKey P dk
  (dk, ek)

def Encap (pkR : MLKEM.EncapsulationKey P) (m : Bytes 32) :
    Except Error (Bytes 32 × MLKEM.Ciphertext P) := do
  unless MLKEM.ModulusCheck P pkR do throw .EncapError
  return MLKEM.Total.Encaps_internal P pkR m

/-- The draft also names the decapsulation key's checks. A key expanded from a seed passes them:
see `MLKEM.keyGen_passes_checks`. -/
def Decap (enc : List Byte) (skR : Bytes 64) : Except Error (Bytes 32) := do
  let (expanded_dk, _ek) := expandDecapsKey P skR
  let enc ← orRaise .DecapError (MLKEM.CiphertextCheck P enc)
  return MLKEM.Total.Decaps P expanded_dk enc

end ML_KEM

/-! ## MLKEM768-X25519: the draft's section 4 -/

namespace Hybrid

def kem_id : Nat := 0x647a

/-- Section 5.6 of draft-connolly-cfrg-xwing-kem-10 derives the seed with a bare SHAKE256, and so
gets another key. We follow the HPKE draft. -/
def DeriveKeyPair (ikm : List Byte) :
    Except Error (XWing.DecapsulationKey × XWing.EncapsulationKey) := do
  let seed ←
    OneStageKDF.SHAKE256.LabeledDerive (kemSuiteId kem_id) ikm (ascii "DeriveKeyPair") [] 32
  return XWing.GenerateKeyPairDerand seed

def Encap (pkR : XWing.EncapsulationKey) (eseed : Bytes 64) :
    Except Error (Bytes 32 × XWing.Ciphertext) :=
  orRaise .EncapError (XWing.EncapsulateDerand pkR eseed)

def Decap (enc : List Byte) (skR : XWing.DecapsulationKey) : Except Error (Bytes 32) := do
  let ct ← orRaise .DecapError (TypeCheck 1120 enc)
  return XWing.Decapsulate ct skR

end Hybrid

/-! ## The table of KEMs -/

namespace KEM

def DHKEM_X25519 : KEM where
  id := DHKEM.kem_id
  Nsecret := 32
  Nenc := 32
  Npk := 32
  Nsk := 32
  Nrandom := 32
  GenerateKeyPair := DHKEM.GenerateKeyPair
  DeriveKeyPair := DHKEM.DeriveKeyPair
  pk := DHKEM.pk
  SerializePrivateKey := X25519.clamp
  Encap pkR random := do DHKEM.Encap pkR (← DHKEM.GenerateKeyPair random)
  Decap := DHKEM.Decap
  AuthEncap pkR skS random := do DHKEM.AuthEncap pkR skS (← DHKEM.GenerateKeyPair random)
  AuthDecap := DHKEM.AuthDecap

def ML_KEM (P : MLKEM.ParameterSet) : KEM where
  id := ML_KEM.kem_id P
  Nsecret := 32
  Nenc := 32 * (P.du * P.k + P.dv)
  Npk := 384 * P.k + 32
  Nsk := 64
  Nrandom := 32
  GenerateKeyPair random := return ML_KEM.GenerateKeyPair P random
  DeriveKeyPair := ML_KEM.DeriveKeyPair P
  pk dk := (ML_KEM.expandDecapsKey P dk).2
  Encap := ML_KEM.Encap P
  Decap := ML_KEM.Decap P

def MLKEM768_X25519 : KEM where
  id := Hybrid.kem_id
  Nsecret := 32
  Nenc := 1120
  Npk := 1216
  Nsk := 32
  Nrandom := 64
  GenerateKeyPair random := return XWing.GenerateKeyPairDerand random
  DeriveKeyPair := Hybrid.DeriveKeyPair
  pk sk := (XWing.GenerateKeyPairDerand sk).2
  Encap := Hybrid.Encap
  Decap := Hybrid.Decap

def all : List KEM :=
  [DHKEM_X25519, ML_KEM .ML_KEM_512, ML_KEM .ML_KEM_768, ML_KEM .ML_KEM_1024, MLKEM768_X25519]

end KEM

end Spec.HPKE
