import Aeneas.Extracted.Error
import Aeneas.Tests.Requests

/-! The library's errors, as Rust's `Debug` shows them. -/

namespace Aeneas.Tests.Library

open qedcrypt

variable {α : Type}

deriving instance Repr for error.Input

def showError : error.Error → String :=
  let show' (name : String) (input : error.Input) (fields : String) :=
    s!"{name} \{ input: {((reprStr input).splitOn ".").getLastD ""}{fields} }"
  fun
  | .WrongLength input expected actual =>
    show' "WrongLength" input s!", expected: {expected.val}, actual: {actual.val}"
  | .TooShort input minimum actual =>
    show' "TooShort" input s!", minimum: {minimum.val}, actual: {actual.val}"
  | .TooLong input maximum actual =>
    show' "TooLong" input s!", maximum: {maximum.val}, actual: {actual.val}"
  | .UnknownAlgorithm input id => show' "UnknownAlgorithm" input s!", id: {id.val}"
  | .UnreducedCoefficient input => show' "UnreducedCoefficient" input ""
  | .CoefficientOutOfRange input => show' "CoefficientOutOfRange" input ""
  | .InvalidSignature => "InvalidSignature"
  | .KeyHashMismatch => "KeyHashMismatch"
  | .AuthenticationFailed => "AuthenticationFailed"
  | _ => "another error"

/-- The error, or else `describe` of the value. -/
def showOutcome (outcome : Result (Except error.Error α)) (describe : α → Result (List String)) :
    Result (List String) := do
  match ← outcome with
  | .ok value => describe value
  | .error error => ok [showError error]

/-- The error, or else the output that an operation has written. -/
def showWritten (outcome : Result (Except error.Error Unit × Slice U8)) : Result (List String) := do
  let (outcome, output) ← outcome
  showOutcome (ok outcome) fun () => ok [showBytes output.val]

end Aeneas.Tests.Library
