import KAT.Case
import Spec.SHA3.Properties.Digests

/-!
# The operations of SHA-3 and SHAKE
-/

namespace KAT.SHA3

open Spec (Byte)
open Spec.SHA3.OnBytes

private def hashes : List (String × (List Byte → List Byte)) := [
  ("SHA3-224", fun M => (SHA3_224 M).toList),
  ("SHA3-256", fun M => (SHA3_256 M).toList),
  ("SHA3-384", fun M => (SHA3_384 M).toList),
  ("SHA3-512", fun M => (SHA3_512 M).toList)]

private def shakes : List (String × (List Byte → Nat → List Byte)) := [
  ("SHAKE128", fun M ℓ => (SHAKE128 M ℓ).toList),
  ("SHAKE256", fun M ℓ => (SHAKE256 M ℓ).toList)]

/-- The number of calls in a Monte Carlo case. -/
private def monteSteps : Nat := 1000

/-- Reads a length, and refuses one that could use up the memory. -/
private def length (case : Case) (name : String) (least : Nat) : Except String Nat := do
  let most := 2 ^ 20
  let value ← case.number name
  if value < least ∨ most < value then
    throw s!"field `{name}` is not between {least} and {most}"
  return value

def hash : Operation := fun case => do
  let H ← case.parameterSet hashes
  return .answers [("md", H (← case.bytes "msg"))]

def hashMonte : Operation := fun case => do
  let H ← case.parameterSet hashes
  return .answers [("md", Nat.repeat H monteSteps (← case.bytes "seed"))]

def xof : Operation := fun case => do
  let shake ← case.parameterSet shakes
  return .answers [("out", shake (← case.bytes "msg") (← length case "out_len" 0))]

def xofMonte : Operation := fun case => do
  let shake ← case.parameterSet shakes
  let least ← length case "min_len" 2
  let most ← length case "max_len" least
  let mut next ← length case "first_len" 2
  let mut output ← case.bytes "seed"
  for _ in List.range monteSteps do
    output := shake ((output.take 16).rightpad 16 0) next
    let lastTwo := (output.drop (next - 2)).foldl (fun value byte => 256 * value + byte.toNat) 0
    next := least + lastTwo % (most - least + 1)
  return .answers [("out", output)]

end KAT.SHA3
