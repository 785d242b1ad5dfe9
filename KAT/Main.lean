import KAT.MLKEM
import KAT.SHA3

/-!
# `lake exe kat [PATH...]`

Runs the specifications on vector files and folders. `KAT/README.md` gives the format.
-/

namespace KAT

open System (FilePath)

/-- Each operation, under the start of its files' names. -/
def operations : List (String × Operation) := [
  ("sha3_hash_", SHA3.hash),
  ("sha3_monte_", SHA3.hashMonte),
  ("shake_xof_", SHA3.xof),
  ("shake_monte_", SHA3.xofMonte),
  ("mlkem_keygen_", MLKEM.keygen),
  ("mlkem_encaps_", MLKEM.encaps),
  ("mlkem_decaps_", MLKEM.decaps),
  ("mlkem_ekcheck_", MLKEM.ekcheck),
  ("mlkem_dkcheck_", MLKEM.dkcheck)]

structure Tally where
  passed : Nat := 0
  failed : Nat := 0
  skipped : Nat := 0

instance : Add Tally where
  add a b := ⟨a.passed + b.passed, a.failed + b.failed, a.skipped + b.skipped⟩

instance : ToString Tally where
  toString tally := s!"{tally.passed} passed, {tally.failed} failed, {tally.skipped} skipped"

/-- Prints a line at once, so that a long run shows its progress. -/
def report (line : String) : IO Unit := do
  IO.println line
  (← IO.getStdout).flush

/-- Reports one failure. -/
def fail (place cause : String) : IO Tally := do
  report s!"FAILED {place}: {cause}"
  return { failed := 1 }

/-- The first line of an error's description; the rest repeats the file's name. -/
def describe (error : IO.Error) : String := ((toString error).splitOn "\n").headD ""

/-- The reasons to skip files, under the starts of the files' names. -/
def readSkips (file : FilePath) : IO (List (String × String)) := do
  (← IO.FS.lines file).toList.filterMapM fun line =>
    match line.splitOn "\t" with
    | ["spec", start, reason] => return some (start, reason)
    | ["rust", _, _] => return none
    | _ => throw (.userError s!"expected `runner<TAB>file prefix<TAB>reason`, not `{line}`")

/-- The entry of `table` whose key starts the file's name. -/
def lookupFile {α : Type} (table : List (String × α)) (file : FilePath) : Option α :=
  table.find? (fun (start, _) => (file.fileName.getD "").startsWith start) |>.map (·.2)

/-- Runs the case on one line, or counts it as skipped if there is no operation. -/
def runLine (operation : Option Operation) (place line : String) : IO Tally := do
  match Case.parse line >>= fun case => return (case, ← case.text "id") with
  | .error cause => fail place cause
  | .ok (case, id) =>
    let some operation := operation | return { skipped := 1 }
    match case.check operation with
    | .error cause => fail s!"{place}, case {id}" cause
    | .ok () => return { passed := 1 }

def runFile (skips : List (String × String)) (file : FilePath) : IO Tally := do
  let skip := lookupFile skips file
  let unknown : Operation := fun _ => throw "unknown operation: see KAT/README.md for file names"
  let operation := if skip.isSome then none else some ((lookupFile operations file).getD unknown)
  let lines := (← IO.FS.readFile file).splitOn "\n"
  let cases := (lines.zipIdx 1).filter fun (line, _) => !line.all Char.isWhitespace
  if cases.isEmpty then throw (.userError "the file has no cases")
  let mut tally : Tally := {}
  for (line, number) in cases do
    tally := tally + (← runLine operation s!"{file}:{number}" line)
  report s!"{file}: {tally}{skip.elim "" (s!" ({·})")}"
  return tally

/-- A file itself, or the vector files below a folder. -/
def vectorFiles (path : FilePath) : IO (List FilePath) := do
  unless ← path.pathExists do throw (.userError "no such file or folder")
  unless ← path.isDir do return [path]
  let files := (← path.walkDir).toList.filter (·.extension == some "jsonl")
  if files.isEmpty then throw (.userError "the folder has no .jsonl files")
  return files.mergeSort (·.toString ≤ ·.toString)

/-- Runs every file that the paths name, each once. -/
def runPaths (skips : List (String × String)) (paths : List FilePath) : IO Tally := do
  let mut tally : Tally := {}
  let mut seen : List FilePath := []
  for path in paths do
    match ← (vectorFiles path).toBaseIO with
    | .error error => tally := tally + (← fail path.toString (describe error))
    | .ok files =>
      for file in files do
        try
          let identity ← IO.FS.realPath file
          unless seen.contains identity do
            seen := identity :: seen
            tally := tally + (← runFile skips file)
        catch error =>
          tally := tally + (← fail file.toString (describe error))
  return tally

def run (arguments : List String) : IO Tally := do
  let skipsFile : FilePath := "KAT" / "skips.txt"
  match ← (readSkips skipsFile).toBaseIO with
  | .error error => fail skipsFile.toString s!"{describe error} (run from the repository's root)"
  | .ok skips => runPaths skips (if arguments.isEmpty then ["KAT"] else arguments.map (⟨·⟩))

end KAT

def main (arguments : List String) : IO Unit := do
  let tally ← KAT.run arguments
  KAT.report (toString tally)
  -- The offline Lean loses a status that `main` returns.
  IO.Process.exit (if tally.passed > 0 ∧ tally.failed = 0 then 0 else 1)
