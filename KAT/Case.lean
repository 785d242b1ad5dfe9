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

def flag (case : Case) (name : String) : Except String Bool :=
  case.field name "true or false" (·.getBool?.toOption)

def has (case : Case) (name : String) : Bool := (case.fields.getObjVal? name).isOk

/-- A byte string that is empty where the field is absent. -/
def optionalBytes (case : Case) (name : String) : Except String (List Byte) :=
  if case.has name then case.bytes name else return []

/-- A byte string, or `none` if it does not have `n` bytes. -/
def sized (case : Case) (name : String) (n : Nat) : Except String (Option (Spec.Bytes n)) := do
  let value ← case.bytes name
  return if h : value.length = n then some ⟨value.toArray, h⟩ else none

/-- In order, each `N` for which a field is named one of `starts` followed by `N`. -/
def indices (case : Case) (starts : List String) : List Nat :=
  let names := match case.fields with
    | .obj fields => fields.foldl (fun names name _ => name :: names) []
    | _ => []
  let found := names.flatMap fun name => starts.filterMap fun start =>
    match name.splitOn start with
    | ["", index] => index.toNat?
    | _ => none
  found.eraseDups.mergeSort

/-- The entry of `choices` that the field `param` names. -/
def parameterSet {α : Type} (case : Case) (choices : List (String × α)) : Except String α := do
  let name ← case.text "param"
  let some choice := choices.lookup name | throw s!"unknown parameter set `{name}`"
  return choice

/-- Whether the inputs must be accepted. They must, unless the case says otherwise. -/
def valid (case : Case) : Except String Bool :=
  if case.has "valid" then case.flag "valid" else return true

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
