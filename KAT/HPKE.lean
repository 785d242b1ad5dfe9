import KAT.Case
import Spec.HPKE.HPKE

/-!
# The operations of X25519, X-Wing and HPKE
-/

namespace KAT.HPKE

open Spec Spec.HPKE

private def wrongLength : Outcome := .rejected "the check of the inputs' lengths"

def x25519 : Operation := fun case => do
  case.parameterSet [("X25519", ())]
  let (some sk, some pk) := (← case.sized "sk" 32, ← case.sized "pk" 32) | return wrongLength
  if (← case.flag "all_zero") ≠ (X25519.sharedSecret sk pk).isNone then
    throw "`all_zero` differs from the specification's"
  return .answers [("shared", (X25519.X25519 sk pk).toList)]

def xwing : Operation := fun case => do
  case.parameterSet [("MLKEM768-X25519", ())]
  let (some sk, some pk, some eseed) :=
    (← case.sized "sk" 32, ← case.sized "pk" 1216, ← case.sized "encaps_rand" 64)
    | return wrongLength
  let some (ss, ct) := XWing.EncapsulateDerand pk eseed
    | return .rejected "the encapsulation key check"
  return .answers [
    ("pk", (XWing.GenerateKeyPairDerand sk).2.toList), ("ct", ct.toList), ("ss", ss.toList),
    ("ss", (XWing.Decapsulate ct sk).toList)]

private def kemIds : List (String × Nat) := [
  ("DHKEM-X25519", 0x0020), ("ML-KEM-512", 0x0040), ("ML-KEM-768", 0x0041),
  ("ML-KEM-1024", 0x0042), ("MLKEM768-X25519", 0x647a)]

/-- Gathers a case's answers. It stops at an error of HPKE, or at a field that cannot be read. -/
private abbrev Run := StateT (Array (String × List Byte)) (ExceptT Error (Except String))

private def read {α : Type} (field : Except String α) : Run α :=
  fun answers => .mk (field.map fun value => .ok (value, answers))

private def call {α : Type} (result : Except Error α) : Run α :=
  fun answers => .mk (.ok (result.map (·, answers)))

private def answer (name : String) (value : List Byte) : Run Unit := modify (·.push (name, value))

/-- An intermediate value, which not every source gives. -/
private def detail (case : Case) (name : String) (value : List Byte) : Run Unit := do
  if case.has name then answer name value

/-- The key pair of the recipient, sender or ephemeral `party`. -/
private def keyPair (case : Case) (kem : KEM) (party : String) :
    Run (Bytes kem.Nsk × Bytes kem.Npk) := do
  let (sk, pk) ← call (kem.DeriveKeyPair (← read (case.bytes s!"ikm_{party}")))
  answer s!"sk_{party}" sk.toList
  answer s!"pk_{party}" pk.toList
  return (sk, pk)

/-- Both contexts, with the key schedule's values as answers. -/
private def setUp (case : Case) (suite : Suite) : Run (Context suite .S × Context suite .R) := do
  let info ← read (case.bytes "info")
  let (psk, psk_id) := (← read (case.optionalBytes "psk"), ← read (case.optionalBytes "psk_id"))
  let some mode := [Mode.base, .psk, .auth, .auth_psk][← read (case.number "mode")]?
    | read (throw "field `mode` is not between 0 and 3")
  -- Two of the modes take no PSK, and would overlook one.
  call (VerifyPSKInputs mode psk psk_id)
  let (skR, pkR) ← keyPair case suite.kem "r"
  let senderKeys ←
    if mode ∈ [.auth, .auth_psk] then some <$> keyPair case suite.kem "s" else pure none
  if case.has "sk_e" then discard (keyPair case suite.kem "e")
  let some random ← read (case.sized "ikm_e" suite.kem.Nrandom)
    | read (throw s!"field `ikm_e` does not have {suite.kem.Nrandom} bytes")
  let inputs {Key : Type} : Option Key → ModeInputs Key
    | none => if mode = .base then .Base else .PSK psk psk_id
    | some key => if mode = .auth then .Auth key else .AuthPSK psk psk_id key
  let (enc, sender) ← call (SetupS suite (inputs (senderKeys.map (·.1))) pkR info random)
  let recipient ← call (SetupR suite (inputs (senderKeys.map (·.2))) enc.toList skR info)
  answer "enc" enc.toList
  if ["shared_secret", "key_schedule_context", "secret"].any case.has then
    let (shared_secret, _) ← call <| match senderKeys with
      | none => suite.kem.Encap pkR random
      | some (skS, _) => suite.kem.AuthEncap pkR skS random
    detail case "shared_secret" shared_secret.toList
    if let .twoStage _ kdf := suite.kdf then
      if case.has "key_schedule_context" ∨ case.has "secret" then
        let (context, secret) := extractSecret suite kdf mode shared_secret.toList info psk psk_id
        detail case "key_schedule_context" context
        detail case "secret" secret
  detail case "key" sender.key.toList
  detail case "base_nonce" sender.base_nonce.toList
  detail case "exporter_secret" sender.exporter_secret
  return (sender, recipient)

private def exchange (case : Case) : Run Unit := do
  let kem_id ← read (case.number "kem_id")
  let suite ← call <|
    Suite.ofIds kem_id (← read (case.number "kdf_id")) (← read (case.number "aead_id"))
  if (← read (case.parameterSet kemIds)) ≠ kem_id then
    read (throw "`param` and `kem_id` name different KEMs")
  let mut (sender, recipient) ← setUp case suite
  let mut next := 0
  for N in case.indices ["aad_", "pt_", "ct_"] do
    -- A case may leave out messages.
    sender := { sender with seq := sender.seq + (N - next) }
    recipient := { recipient with seq := recipient.seq + (N - next) }
    let aad ← read (case.bytes s!"aad_{N}")
    let (ct, afterSeal) ← call (sender.Seal aad (← read (case.bytes s!"pt_{N}")))
    let (pt, afterOpen) ← call (recipient.Open aad ct)
    answer s!"ct_{N}" ct
    answer s!"pt_{N}" pt
    (sender, recipient, next) := (afterSeal, afterOpen, N + 1)
  for N in case.indices ["export_ctx_", "export_len_", "export_out_"] do
    let context ← read (case.bytes s!"export_ctx_{N}")
    let L ← read (case.number s!"export_len_{N}")
    answer s!"export_out_{N}" (← call (sender.Export context L)).toList
    answer s!"export_out_{N}" (← call (recipient.Export context L)).toList

def context : Operation := fun case => do
  match ← (exchange case #[]).run with
  | .ok ((), answers) => return .answers answers.toList
  | .error error => return .rejected s!"with {repr error}"

end KAT.HPKE
