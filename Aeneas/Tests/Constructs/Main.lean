import Aeneas.Tests.Constructs.Extracted.All
import Aeneas.Tests.Requests

/-! Runs the translations of the functions in `scripts/extractor/constructs/`. -/

open Aeneas Tests

/-- `MODULE FUNCTION A B BYTES` gives the function's value, and the bytes afterwards. -/
def answer : List String → Answer
  | [group, name, a, b, bytes] => do
    let call := constructs.run group name (← readNumber a) (← readNumber b) (← readBytes bytes)
    some do
      let (value, bytes) ← call
      ok [toString value.val, showBytes bytes.val]
  | _ => none

def main (args : List String) : IO Unit := serve answer args
