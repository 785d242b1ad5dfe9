import KAT.Case
import Spec.MLKEM.KEM

/-!
# The operations of ML-KEM

A decapsulation key gets the strict check, as it does in the library.
-/

namespace KAT.MLKEM

open Spec.MLKEM

private def parameterSets : List (String × ParameterSet) :=
  [("ML-KEM-512", .ML_KEM_512), ("ML-KEM-768", .ML_KEM_768), ("ML-KEM-1024", .ML_KEM_1024)]

private def returned {α : Type} : Option α → Except String α
  | some result => .ok result
  | none => .error "the specification does not return"

def keygen : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let (some d, some z) := (TypeCheck 32 (← case.bytes "d"), TypeCheck 32 (← case.bytes "z"))
    | return .rejected "the check that `d` and `z` have 32 bytes"
  let (ek, dk) ← returned (KeyGen_internal P d z)
  return .answers [("ek", ek.toList), ("dk", dk.toList)]

def encaps : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let (ek, m) := (← case.bytes "ek", ← case.bytes "m")
  let some ek := EncapsulationKeyCheck P ek | return .rejected "the encapsulation key check"
  let some m := TypeCheck 32 m | return .rejected "the check that `m` has 32 bytes"
  let (K, c) ← returned (Encaps_internal P ek m)
  return .answers [("ct", c.toList), ("ss", K.toList)]

def decaps : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let (dk, c) := (← case.bytes "dk", ← case.bytes "ct")
  let some dk := StrictDecapsulationKeyCheck P dk | return .rejected "the decapsulation key check"
  let some c := CiphertextCheck P c | return .rejected "the ciphertext check"
  return .answers [("ss", (← returned (Decaps P dk c)).toList)]

def ekcheck : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let some _ := EncapsulationKeyCheck P (← case.bytes "ek")
    | return .rejected "the encapsulation key check"
  return .answers []

def dkcheck : Operation := fun case => do
  let P ← case.parameterSet parameterSets
  let some _ := StrictDecapsulationKeyCheck P (← case.bytes "dk")
    | return .rejected "the decapsulation key check"
  return .answers []

end KAT.MLKEM
