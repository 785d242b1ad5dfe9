import KAT.Case
import Spec.MLDSA.DSA

/-!
# The operations of ML-DSA

A private key gets the strict check, as it does in the library.
-/

namespace KAT.MLDSA

open Spec Spec.MLDSA

private def parameterSets : List (String × ParameterSet) :=
  [("ML-DSA-44", .ML_DSA_44), ("ML-DSA-65", .ML_DSA_65), ("ML-DSA-87", .ML_DSA_87)]

private def preHashes : List (String × PreHash) := [
  ("SHA-224", .SHA_224), ("SHA-256", .SHA_256), ("SHA-384", .SHA_384), ("SHA-512", .SHA_512),
  ("SHA-512/224", .SHA_512_224), ("SHA-512/256", .SHA_512_256), ("SHA3-224", .SHA3_224),
  ("SHA3-256", .SHA3_256), ("SHA3-384", .SHA3_384), ("SHA3-512", .SHA3_512),
  ("SHAKE128", .SHAKE128), ("SHAKE256", .SHAKE256)]

private def returned {α : Type} : Option α → Except String α
  | some result => .ok result
  | none => .error "the specification does not return"

private def wrongLength : Outcome := .rejected "the check of the inputs' lengths"

/-- What a case signs or verifies, by its `interface`. -/
private inductive Message
  | pure (M : List Bool) (ctx : List Byte)
  | prehash (M : List Bool) (ctx : List Byte) (PH : PreHash)
  | internal (M' : List Bool)
  | mu (μ : Bytes 64)

/-- The case's message, or `none` if its μ has the wrong length. -/
private def message (case : Case) : Except String (Option Message) := do
  match ← case.text "interface" with
  | "pure" => return some (.pure (BytesToBitList (← case.bytes "msg")) (← case.bytes "ctx"))
  | "prehash" =>
    let name ← case.text "hash"
    let some PH := preHashes.lookup name | throw s!"unknown hash `{name}`"
    return some (.prehash (PH.bits (← case.bytes "msg")) (← case.bytes "ctx") PH)
  | "internal" => return some (.internal (BytesToBitList (← case.bytes "msg")))
  | "mu" => return (← case.sized "mu" 64).map .mu
  | name => throw s!"unknown interface `{name}`"

/-- A pure case may give μ as an intermediate value. -/
private def details (case : Case) (tr : Bytes 64) : Message → List (String × List Byte)
  | .pure M ctx =>
    if case.has "mu" then [("mu", (messageRepresentative tr (formatted M ctx)).toList)] else []
  | _ => []

def keygen : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let some ξ ← case.sized "seed" 32 | return wrongLength
  let (pk, sk) ← returned (KeyGen_internal P ξ)
  return .answers [("pk", pk.toList), ("sk", sk.toList)]

def skcheck : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let some _ ← returned (StrictPrivateKeyCheck P (← case.bytes "sk"))
    | return .rejected "the private key check"
  return .answers []

def sign : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let (some message, some rnd) := (← message case, ← case.sized "rnd" 32) | return wrongLength
  let some sk ← returned (StrictPrivateKeyCheck P (← case.bytes "sk"))
    | return .rejected "the private key check"
  let result ← returned <| match message with
    | .pure M ctx => Sign P sk M ctx rnd
    | .prehash M ctx PH => HashML_DSA.Sign P sk M ctx PH rnd
    | .internal M' => some <$> Sign_internal P sk M' rnd
    | .mu μ => some <$> Sign_mu P sk μ rnd
  let some σ := result | return .rejected "the limit on the context"
  return .answers (("sig", σ.toList) :: details case (skDecode P sk).tr message)

def verify : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let pk : Option (PublicKey P) := LengthCheck (← case.bytes "pk")
  let σ : Option (Signature P) := LengthCheck (← case.bytes "sig")
  let (some message, some pk, some σ) := (← message case, pk, σ) | return wrongLength
  let accepted ← returned <| match message with
    | .pure M ctx => (· == some true) <$> Verify P pk M σ ctx
    | .prehash M ctx PH => HashML_DSA.Verify P pk M σ ctx PH
    | .internal M' => Verify_internal P pk M' σ
    | .mu μ => Verify_mu P pk μ σ
  return if accepted then .answers (details case (H pk 64) message) else .rejected "verification"

end KAT.MLDSA
