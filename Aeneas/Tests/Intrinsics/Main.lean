import Aeneas.Tests.Intrinsics.Models

/-!
# Replays what the real instructions returned

`main CASES TARGET,... NAME...` checks each line of the file `CASES`, whose format
`scripts/intrinsics/src/main.rs` gives, and that every model of a `TARGET` and every `NAME` has a
case.
-/

namespace Aeneas.Tests.Intrinsics

/-- One call of an intrinsic. -/
structure Case where
  name : String
  features : List Feature
  arguments : List Value
  /-- What the instruction did, if the processor had it. -/
  outcome : Option (Result Value)

/-- The features by name. There are fewer than 256, and `Feature.ofNat` repeats the last. -/
def featureNames : List (String × Feature) :=
  ((List.range 256).map Feature.ofNat).eraseDups.map fun feature =>
    (((reprStr feature).splitOn ".").getLast!, feature)

def Case.parse (line : String) : Option Case := do
  let [call, outcome] := line.splitOn " = " | none
  let name :: features :: arguments := call.splitOn " " | none
  let outcome : Option (Result Value) ← match outcome with
    | "unknown" => some none
    | "fault" => some (some (fail .arrayOutOfBounds))
    | value => (Value.parse value).map (some <| ok ·)
  let features ← (features.splitOn ",").mapM (featureNames.lookup ·)
  return ⟨name, features, ← arguments.mapM Value.parse, outcome⟩

def describe : Result Value → String
  | ok value => toString value
  | fail error => reprStr error
  | .div => "no end"

/-- Checks that the model needs just the features of the case, and gives its outcome. -/
def Case.check (case : Case) : Except String Unit := do
  let candidates := models.filter (·.name = case.name)
  let run (has : Feature → Bool) : Except String (Result Value) :=
    match candidates.findSome? fun model => model.call ⟨model.target, has⟩ case.arguments with
    | some result => pure result
    | none => throw "no model has this name and takes these arguments"
  for feature in case.features do
    unless (← run (· ≠ feature)) = fail .missingFeature do
      throw s!"the model runs without {reprStr feature}"
  let result ← run case.features.contains
  if result = fail .missingFeature then throw "the model needs another feature"
  unless case.outcome.all (· = result) do throw s!"the model gives {describe result}"

/-- What the cases so far have shown. -/
structure Tally where
  agree : Nat := 0
  disagree : Nat := 0
  /-- The intrinsics that have a case, and those that this processor could not run. -/
  seen : List String := []
  unknown : List String := []

/-- The number of disagreements that are printed. -/
def shown : Nat := 20

def replay (tally : Tally) (line : String) : IO Tally := do
  let some case := Case.parse line | throw (.userError s!"this is not a case: {line}")
  let tally := { tally with seen := tally.seen.insert case.name }
  match case.check, case.outcome with
  | .ok (), some _ => return { tally with agree := tally.agree + 1 }
  | .ok (), none => return { tally with unknown := tally.unknown.insert case.name }
  | .error reason, _ =>
    if tally.disagree < shown then IO.println s!"{line}\n  but {reason}"
    return { tally with disagree := tally.disagree + 1 }

/-- Replays a file, prints a report, and returns whether all is well. -/
def report (file : System.FilePath) (targets : List Target) (used : List String) : IO Bool := do
  let tally ← (← IO.FS.lines file).foldlM replay {}
  let modelled := (models.filter (targets.contains ·.target)).map (·.name)
  let untested := (used ++ modelled).eraseDups.filter (!tally.seen.contains ·)
  for name in untested do
    IO.println s!"{name} has no case: add it to its target's file in scripts/intrinsics/src"
  unless tally.unknown.isEmpty do
    IO.println s!"WARNING: {tally.unknown.length} intrinsics were NOT COMPARED, as this processor \
      lacks their features:"
    for name in tally.unknown.reverse do IO.println s!"  {name}"
  IO.println s!"{tally.agree} agree, {tally.disagree} disagree, \
    over {tally.seen.length - tally.unknown.length} intrinsics"
  return tally.disagree = 0 && untested.isEmpty

def parseTarget : String → IO Target
  | "x86_64" => pure .x86_64
  | "aarch64" => pure .aarch64
  | other => throw (.userError s!"this is not a target: {other}")

end Aeneas.Tests.Intrinsics

open Aeneas.Tests.Intrinsics in
def main (arguments : List String) : IO Unit := do
  let passed ← try
    let file :: targets :: used := arguments
      | throw (.userError "expected a file of cases, its targets, then any names")
    report file (← (targets.splitOn ",").mapM parseTarget) used
  catch error =>
    IO.eprintln error
    pure false
  (← IO.getStdout).flush
  IO.Process.exit (if passed then 0 else 1)
