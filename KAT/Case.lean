import Lean.Data.Json.Parser
import Spec.Notation.Strings

/-!
# One known-answer case

A line of a vector file, its fields, and the comparison of an operation's outcome with its answers.
-/

namespace KAT

open Lean (Json)
open Spec (Byte)

/-- A line of a vector file. -/
structure Case where
  fields : Json

/-- What an operation makes of a case's inputs. -/
inductive Outcome
  /-- The named input check failed. -/
  | rejected (check : String)
  /-- The values that the named fields must have. -/
  | answers (values : List (String × List Byte))

/-- Runs a specification on a case. An error means that the case cannot be run. -/
abbrev Operation := Case → Except String Outcome

private def hexDigit (digit : UInt8) : Option UInt8 :=
  if '0'.toUInt8 ≤ digit ∧ digit ≤ '9'.toUInt8 then some (digit - '0'.toUInt8)
  else if 'a'.toUInt8 ≤ digit ∧ digit ≤ 'f'.toUInt8 then some (digit - 'a'.toUInt8 + 10)
  else none

private def parseHex (parsed : Array Byte) : List UInt8 → Option (List Byte)
  | [] => some parsed.toList
  | [_] => none
  | high :: low :: rest => do
    parseHex (parsed.push (16 * (← hexDigit high) + (← hexDigit low))) rest

namespace Case

def parse (line : String) : Except String Case :=
  match Json.parse line with
  | .ok fields@(.obj _) => .ok ⟨fields⟩
  | .ok _ => .error "malformed line: not a JSON object"
  | .error cause => .error s!"malformed line: {cause}"

private def field {α : Type} (case : Case) (name kind : String) (read : Json → Option α) :
    Except String α := do
  let .ok value := case.fields.getObjVal? name | throw s!"missing field `{name}`"
  let some value := read value | throw s!"field `{name}` is not {kind}"
  return value

def text (case : Case) (name : String) : Except String String :=
  case.field name "a string" (·.getStr?.toOption)

def number (case : Case) (name : String) : Except String Nat :=
  case.field name "a natural number" (·.getNat?.toOption)

def bytes (case : Case) (name : String) : Except String (List Byte) :=
  case.field name "a byte string in lower-case hex" fun value => do
    parseHex #[] (← value.getStr?.toOption).toUTF8.data.toList

/-- The entry of `choices` that the field `param` names. -/
def parameterSet {α : Type} (case : Case) (choices : List (String × α)) : Except String α := do
  let name ← case.text "param"
  let some choice := choices.lookup name | throw s!"unknown parameter set `{name}`"
  return choice

/-- Whether the inputs must be accepted. They must, unless the case says otherwise. -/
def valid (case : Case) : Except String Bool :=
  if (case.fields.getObjVal? "valid").isOk then
    case.field "valid" "true or false" (·.getBool?.toOption)
  else
    return true

private def compare (name : String) (expected actual : List Byte) : Except String Unit := do
  if expected.length ≠ actual.length then
    throw s!"`{name}` has {expected.length} bytes, but the specification gives {actual.length}"
  if let some index := (expected.zip actual).findIdx? fun (a, b) => a != b then
    throw s!"`{name}` differs from the specification's at byte {index}"

/-- Succeeds if the operation does what the case says. -/
def check (case : Case) (operation : Operation) : Except String Unit := do
  match ← case.valid, ← operation case with
  | true, .answers values => values.forM fun (name, actual) => do
    compare name (← case.bytes name) actual
  | true, .rejected check => throw s!"the case is valid, but fails {check}"
  | false, .answers _ => throw "the case is invalid, but the specification accepts it"
  | false, .rejected _ => return

end Case

end KAT
