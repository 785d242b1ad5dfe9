import KAT.Case
import Spec.FrodoKEM.KEM

/-!
# The operations of FrodoKEM
-/

namespace KAT.FrodoKEM

open Spec Spec.FrodoKEM

private def parameterSets : List (String × ParameterSet) :=
  [("", false), ("e", true)].flatMap fun (e, ephemeral) =>
    [Size.Frodo_640, .Frodo_976, .Frodo_1344].flatMap fun size =>
      [("AES", PRG.AES), ("SHAKE", .SHAKE)].map fun (name, prg) =>
        let P : ParameterSet := { size, prg, ephemeral }
        (s!"{e}FrodoKEM-{P.n}-{name}", P)

private def wrongLength : Outcome := .rejected "the check of the inputs' lengths"

/-- The answer `name`, or its SHA3-256 digest if the case gives that in its place. -/
private def wholeOrHashed (case : Case) (name : String) (value : List Byte) :
    List (String × List Byte) :=
  let hashed := s!"{name}_hash"
  (if case.has hashed then [(hashed, (SHA3.OnBytes.SHA3_256 value).toList)] else []) ++
    if case.has name ∨ ¬case.has hashed then [(name, value)] else []

def kem : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let (some seeds, some random) := (← case.sized "keygen_rand" (P.lensec + P.lenSE + lenA),
    ← case.sized "encaps_rand" (P.lensec + P.lensalt)) | return wrongLength
  let (seeds, z) := split seeds
  let (s, seedSE) := split seeds
  let (u, salt) := split random
  let (pk, sk) := KeyGenInternal P s seedSE z
  let (c, ss) := Encaps P pk u salt
  let mut answers := wholeOrHashed case "pk" pk.toList ++ wholeOrHashed case "sk" sk.toList ++
    wholeOrHashed case "ct" c.toList ++ [("ss", ss.toList), ("ss", (Decaps P c sk).toList)]
  if case.has "ss_rejected" then
    let changed := c.mapIdx fun i byte => if i = 0 then byte ^^^ 0x80 else byte
    answers := answers ++ [("ss_rejected", (Decaps P changed sk).toList)]
  return .answers answers

def skcheck : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let some (sk : SecretKey P) ← case.sized "sk" _ | return wrongLength
  return if StrictSecretKeyCheck P sk then .answers [] else .rejected "the secret key check"

end KAT.FrodoKEM
