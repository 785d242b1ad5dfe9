import Spec.HPKE.KEM

/-!
# Hybrid public key encryption

RFC 9180 (February 2022), sections 5 and 6. What ends in `_OneStage` is from the same sections of
draft-ietf-hpke-hpke-02 (November 2025). That draft drops the two Auth modes; we keep them, with
either form of KDF.

A method that changes its context returns the new one. After an error, the old one stands.
-/

namespace Spec.HPKE

/-! ## Ciphersuites -/

structure Suite where
  kem : KEM
  kdf : KDF
  aead : AEAD

namespace Suite

/-- Section 7: the suite with these identifiers. -/
def ofIds (kem_id kdf_id aead_id : Nat) : Except Error Suite := orRaise .UnknownSuite do
  return { kem := ← KEM.all.find? (·.id = kem_id)
           kdf := ← KDF.all.find? (·.id = kdf_id)
           aead := ← AEAD.all.find? (·.id = aead_id) }

variable (suite : Suite)

/-- Section 5.1: `suite_id`. -/
def id : List Byte :=
  ascii "HPKE" ++ I2OSP suite.kem.id 2 ++ I2OSP suite.kdf.id 2 ++ I2OSP suite.aead.id 2

abbrev PublicKey := Bytes suite.kem.Npk
abbrev PrivateKey := Bytes suite.kem.Nsk
abbrev Enc := Bytes suite.kem.Nenc

/-- The random bytes of an encapsulation. -/
abbrev Random := Bytes suite.kem.Nrandom

end Suite

/-! ## Section 5.1: creating the encryption context -/

inductive Mode
  | base
  | psk
  | auth
  | auth_psk
  deriving DecidableEq

/-- Table 1. -/
def Mode.value : Mode → Byte
  | base => 0x00
  | psk => 0x01
  | auth => 0x02
  | auth_psk => 0x03

/-- Sender or recipient. -/
inductive Role
  | S
  | R

structure Context (suite : Suite) (role : Role) where
  key : Bytes suite.aead.Nk
  base_nonce : Bytes suite.aead.Nn
  seq : Nat
  exporter_secret : List Byte

variable (suite : Suite)

def default_psk : List Byte := []
def default_psk_id : List Byte := []

/-- The text's demand that a PSK have 32 bytes of entropy is no check on its length. -/
def VerifyPSKInputs (mode : Mode) (psk psk_id : List Byte) : Except Error Unit := do
  let got_psk : Bool := psk ≠ default_psk
  let got_psk_id : Bool := psk_id ≠ default_psk_id
  if got_psk ≠ got_psk_id then throw .InconsistentPSKInputs
  if got_psk ∧ mode ∈ [.base, .auth] then throw .UnneededPSKInput
  if ¬got_psk ∧ mode ∈ [.psk, .auth_psk] then throw .MissingPSKInput

def CombineSecrets_OneStage (kdf : OneStageKDF) (mode : Mode)
    (shared_secret info psk psk_id : List Byte) :
    Except Error (Bytes suite.aead.Nk × Bytes suite.aead.Nn × List Byte) := do
  let secrets := (← lengthPrefixed psk) ++ (← lengthPrefixed shared_secret)
  let context := [mode.value] ++ (← lengthPrefixed psk_id) ++ (← lengthPrefixed info)
  let Nk := suite.aead.Nk
  let Nn := suite.aead.Nn
  let secret ← kdf.LabeledDerive suite.id secrets (ascii "secret") context (Nk + Nn + kdf.Nh)
  let key : Bytes Nk := slice secret 0 Nk
  let base_nonce : Bytes Nn := slice secret Nk (Nk + Nn)
  let exporter_secret : Bytes kdf.Nh := slice secret (Nk + Nn) (Nk + Nn + kdf.Nh)
  return (key, base_nonce, exporter_secret.toList)

/-- The first four lines of `CombineSecrets_TwoStage`: `key_schedule_context` and `secret`. -/
def extractSecret (kdf : TwoStageKDF) (mode : Mode) (shared_secret info psk psk_id : List Byte) :
    List Byte × List Byte :=
  let psk_id_hash := kdf.LabeledExtract suite.id [] (ascii "psk_id_hash") psk_id
  let info_hash := kdf.LabeledExtract suite.id [] (ascii "info_hash") info
  let key_schedule_context := [mode.value] ++ psk_id_hash ++ info_hash
  let secret := kdf.LabeledExtract suite.id shared_secret (ascii "secret") psk
  (key_schedule_context, secret)

/-- The draft's name for the middle of the RFC's `KeySchedule`. -/
def CombineSecrets_TwoStage (kdf : TwoStageKDF) (mode : Mode)
    (shared_secret info psk psk_id : List Byte) :
    Except Error (Bytes suite.aead.Nk × Bytes suite.aead.Nn × List Byte) := do
  let (key_schedule_context, secret) := extractSecret suite kdf mode shared_secret info psk psk_id
  let key ← kdf.LabeledExpand suite.id secret (ascii "key") key_schedule_context suite.aead.Nk
  let base_nonce ←
    kdf.LabeledExpand suite.id secret (ascii "base_nonce") key_schedule_context suite.aead.Nn
  let exporter_secret ← kdf.LabeledExpand suite.id secret (ascii "exp") key_schedule_context kdf.Nh
  return (key, base_nonce, exporter_secret.toList)

def KeySchedule (role : Role) (mode : Mode) (shared_secret info psk psk_id : List Byte) :
    Except Error (Context suite role) := do
  VerifyPSKInputs mode psk psk_id
  let (key, base_nonce, exporter_secret) ← match suite.kdf with
    | .oneStage _ kdf => CombineSecrets_OneStage suite kdf mode shared_secret info psk psk_id
    | .twoStage _ kdf => CombineSecrets_TwoStage suite kdf mode shared_secret info psk psk_id
  return { key, base_nonce, seq := 0, exporter_secret }

/-- Section 5.1.1. -/
def SetupBaseS (pkR : suite.PublicKey) (info : List Byte)
    (random : suite.Random) : Except Error (suite.Enc × Context suite .S) := do
  let (shared_secret, enc) ← suite.kem.Encap pkR random
  return (enc, ← KeySchedule suite .S .base shared_secret.toList info default_psk default_psk_id)

/-- Section 5.1.1. -/
def SetupBaseR (enc : List Byte) (skR : suite.PrivateKey) (info : List Byte) :
    Except Error (Context suite .R) := do
  let shared_secret ← suite.kem.Decap enc skR
  KeySchedule suite .R .base shared_secret.toList info default_psk default_psk_id

/-- Section 5.1.2. -/
def SetupPSKS (pkR : suite.PublicKey) (info psk psk_id : List Byte)
    (random : suite.Random) : Except Error (suite.Enc × Context suite .S) := do
  let (shared_secret, enc) ← suite.kem.Encap pkR random
  return (enc, ← KeySchedule suite .S .psk shared_secret.toList info psk psk_id)

/-- Section 5.1.2. -/
def SetupPSKR (enc : List Byte) (skR : suite.PrivateKey) (info psk psk_id : List Byte) :
    Except Error (Context suite .R) := do
  let shared_secret ← suite.kem.Decap enc skR
  KeySchedule suite .R .psk shared_secret.toList info psk psk_id

/-- Section 5.1.3. -/
def SetupAuthS (pkR : suite.PublicKey) (info : List Byte) (skS : suite.PrivateKey)
    (random : suite.Random) : Except Error (suite.Enc × Context suite .S) := do
  let (shared_secret, enc) ← suite.kem.AuthEncap pkR skS random
  return (enc, ← KeySchedule suite .S .auth shared_secret.toList info default_psk default_psk_id)

/-- Section 5.1.3. -/
def SetupAuthR (enc : List Byte) (skR : suite.PrivateKey) (info : List Byte)
    (pkS : suite.PublicKey) : Except Error (Context suite .R) := do
  let shared_secret ← suite.kem.AuthDecap enc skR pkS
  KeySchedule suite .R .auth shared_secret.toList info default_psk default_psk_id

/-- Section 5.1.4. -/
def SetupAuthPSKS (pkR : suite.PublicKey) (info psk psk_id : List Byte) (skS : suite.PrivateKey)
    (random : suite.Random) : Except Error (suite.Enc × Context suite .S) := do
  let (shared_secret, enc) ← suite.kem.AuthEncap pkR skS random
  return (enc, ← KeySchedule suite .S .auth_psk shared_secret.toList info psk psk_id)

/-- Section 5.1.4. -/
def SetupAuthPSKR (enc : List Byte) (skR : suite.PrivateKey) (info psk psk_id : List Byte)
    (pkS : suite.PublicKey) : Except Error (Context suite .R) := do
  let shared_secret ← suite.kem.AuthDecap enc skR pkS
  KeySchedule suite .R .auth_psk shared_secret.toList info psk psk_id

/-! ## Sections 5.2 and 5.3: encryption, decryption and secret export -/

namespace Context

variable {suite} {role : Role}

def ComputeNonce (self : Context suite role) (seq : Nat) : Bytes suite.aead.Nn :=
  let seq_bytes := BigEndian.bytes suite.aead.Nn seq
  xorEach self.base_nonce seq_bytes

def IncrementSeq (self : Context suite role) : Except Error (Context suite role) := do
  if self.seq ≥ 2 ^ (8 * suite.aead.Nn) - 1 then throw .MessageLimitReachedError
  return { self with seq := self.seq + 1 }

def Seal (self : Context suite .S) (aad pt : List Byte) :
    Except Error (List Byte × Context suite .S) := do
  let ct ← suite.aead.Seal self.key (self.ComputeNonce self.seq) aad pt
  let self ← self.IncrementSeq
  return (ct, self)

def Open (self : Context suite .R) (aad ct : List Byte) :
    Except Error (List Byte × Context suite .R) := do
  let pt ← suite.aead.Open self.key (self.ComputeNonce self.seq) aad ct
  let self ← self.IncrementSeq
  return (pt, self)

/-- `Export_OneStage` and `Export_TwoStage`. -/
def Export (self : Context suite role) (exporter_context : List Byte) (L : Nat) :
    Except Error (Bytes L) :=
  match suite.kdf with
  | .oneStage _ kdf =>
    kdf.LabeledDerive suite.id self.exporter_secret (ascii "sec") exporter_context L
  | .twoStage _ kdf =>
    kdf.LabeledExpand suite.id self.exporter_secret (ascii "sec") exporter_context L

end Context

/-! ## Section 6: the single-shot APIs -/

/-- The template parameter MODE with the arguments "..." that go with it. `Key` is the sender's
private key for the sender, and its public key for the recipient. -/
inductive ModeInputs (Key : Type)
  | Base
  | PSK (psk psk_id : List Byte)
  | Auth (key : Key)
  | AuthPSK (psk psk_id : List Byte) (key : Key)

/-- `Setup<MODE>S`. -/
def SetupS (MODE : ModeInputs suite.PrivateKey) (pkR : suite.PublicKey) (info : List Byte)
    (random : suite.Random) : Except Error (suite.Enc × Context suite .S) :=
  match MODE with
  | .Base => SetupBaseS suite pkR info random
  | .PSK psk psk_id => SetupPSKS suite pkR info psk psk_id random
  | .Auth skS => SetupAuthS suite pkR info skS random
  | .AuthPSK psk psk_id skS => SetupAuthPSKS suite pkR info psk psk_id skS random

/-- `Setup<MODE>R`. -/
def SetupR (MODE : ModeInputs suite.PublicKey) (enc : List Byte) (skR : suite.PrivateKey)
    (info : List Byte) : Except Error (Context suite .R) :=
  match MODE with
  | .Base => SetupBaseR suite enc skR info
  | .PSK psk psk_id => SetupPSKR suite enc skR info psk psk_id
  | .Auth pkS => SetupAuthR suite enc skR info pkS
  | .AuthPSK psk psk_id pkS => SetupAuthPSKR suite enc skR info psk psk_id pkS

/-- Section 6.1. -/
def Seal (MODE : ModeInputs suite.PrivateKey) (pkR : suite.PublicKey) (info aad pt : List Byte)
    (random : suite.Random) : Except Error (suite.Enc × List Byte) := do
  let (enc, ctx) ← SetupS suite MODE pkR info random
  let (ct, _) ← ctx.Seal aad pt
  return (enc, ct)

/-- Section 6.1. -/
def Open (MODE : ModeInputs suite.PublicKey) (enc : List Byte) (skR : suite.PrivateKey)
    (info aad ct : List Byte) : Except Error (List Byte) := do
  let ctx ← SetupR suite MODE enc skR info
  let (pt, _) ← ctx.Open aad ct
  return pt

/-- Section 6.2. -/
def SendExport (MODE : ModeInputs suite.PrivateKey) (pkR : suite.PublicKey)
    (info exporter_context : List Byte) (L : Nat) (random : suite.Random) :
    Except Error (suite.Enc × Bytes L) := do
  let (enc, ctx) ← SetupS suite MODE pkR info random
  let exported ← ctx.Export exporter_context L
  return (enc, exported)

/-- Section 6.2. -/
def ReceiveExport (MODE : ModeInputs suite.PublicKey) (enc : List Byte) (skR : suite.PrivateKey)
    (info exporter_context : List Byte) (L : Nat) : Except Error (Bytes L) := do
  let ctx ← SetupR suite MODE enc skR info
  ctx.Export exporter_context L

end Spec.HPKE
