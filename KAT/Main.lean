import KAT.Ciphers
import KAT.FrodoKEM
import KAT.HPKE
import KAT.MLDSA
import KAT.MLKEM
import KAT.SHA2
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
  ("mlkem_dkcheck_", MLKEM.dkcheck),
  ("mldsa_keygen_", MLDSA.keygen),
  ("mldsa_skcheck_", MLDSA.skcheck),
  ("mldsa_sign_", MLDSA.sign),
  ("mldsa_verify_", MLDSA.verify),
  ("frodokem_kem_", FrodoKEM.kem),
  ("frodokem_skcheck_", FrodoKEM.skcheck),
  ("sha2_hash_", SHA2.hash),
  ("hmac_mac_", SHA2.hmac),
  ("hkdf_derive_", SHA2.hkdf),
  ("aes_ecb_", Ciphers.aes),
  ("aesgcm_", Ciphers.aesGcm),
  ("chacha20_encrypt_", Ciphers.chacha20),
  ("poly1305_mac_", Ciphers.poly1305),
  ("chacha20poly1305_", Ciphers.chacha20Poly1305),
  ("x25519_dh_", HPKE.x25519),
  ("xwing_kem_", HPKE.xwing),
  ("hpke_context_", HPKE.context)]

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

/-- A line of `skips.txt`. -/
structure Skip where
  /-- The start of the files' names. -/
  start : String
  /-- Which of their cases to skip. -/
  covers : Case → Bool
  reason : String

/-- Reads `PREFIX`, or `PREFIX FIELD=N,N,...`. -/
def Skip.parse (cases reason : String) : Option Skip :=
  match (cases.splitOn " ").map (·.splitOn "=") with
  | [[start]] => some { start, covers := fun _ => true, reason }
  | [[start], [field, values]] => do
    let values ← (values.splitOn ",").mapM (·.toNat?)
    return { start, covers := fun case => (case.number field).toOption.any values.contains, reason }
  | _ => none

/-- The skips of the specifications. Those marked `interpreted` count only in an interpreter. -/
def readSkips (interpreted : Bool) (file : FilePath) : IO (List Skip) := do
  (← IO.FS.lines file).toList.filterMapM fun line => do
    let malformed := IO.userError s!"expected `runner<TAB>cases<TAB>reason`, not `{line}`"
    match line.splitOn "\t" with
    | ["spec", cases, reason] =>
      let (applies, cases) := match cases.splitOn " " with
        | "interpreted" :: rest => (interpreted, " ".intercalate rest)
        | _ => (true, cases)
      let some skip := Skip.parse cases reason | throw malformed
      return if applies then some skip else none
    | ["rust", _, _] => return none
    | _ => throw malformed

/-- Runs the case on one line. If one of `skips` covers it, gives the reason instead. -/
def runLine (skips : List Skip) (operation : Operation) (place line : String) :
    IO (Tally × Option String) := do
  match Case.parse line >>= fun case => return (case, ← case.text "id") with
  | .error cause => return (← fail place cause, none)
  | .ok (case, id) =>
    if let some skip := skips.find? (·.covers case) then
      return ({ skipped := 1 }, some skip.reason)
    match case.check operation with
    | .error cause => return (← fail s!"{place}, case {id}" cause, none)
    | .ok () => return ({ passed := 1 }, none)

def runFile (skips : List Skip) (file : FilePath) : IO Tally := do
  let name := file.fileName.getD ""
  let skips := skips.filter (name.startsWith ·.start)
  let unknown : Operation := fun _ => throw "unknown operation: see KAT/README.md for file names"
  let operation := (operations.find? (name.startsWith ·.1)).elim unknown (·.2)
  let lines := (← IO.FS.readFile file).splitOn "\n"
  let cases := (lines.zipIdx 1).filter fun (line, _) => !line.all Char.isWhitespace
  if cases.isEmpty then throw (.userError "the file has no cases")
  let mut tally : Tally := {}
  let mut reasons : List String := []
  for (line, number) in cases do
    let (result, reason) ← runLine skips operation s!"{file}:{number}" line
    tally := tally + result
    reasons := (reasons ++ reason.toList).eraseDups
  report s!"{file}: {tally}{String.join (reasons.map (s!" ({·})"))}"
  return tally

/-- A file itself, or the vector files below a folder. -/
def vectorFiles (path : FilePath) : IO (List FilePath) := do
  unless ← path.pathExists do throw (.userError "no such file or folder")
  unless ← path.isDir do return [path]
  let files := (← path.walkDir).toList.filter (·.extension == some "jsonl")
  if files.isEmpty then throw (.userError "the folder has no .jsonl files")
  return files.mergeSort (·.toString ≤ ·.toString)

/-- Runs every file that the paths name, each once. -/
def runPaths (skips : List Skip) (paths : List FilePath) : IO Tally := do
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
  let (flags, arguments) := arguments.partition (· == "--interpreted")
  match ← (readSkips (!flags.isEmpty) skipsFile).toBaseIO with
  | .error error => fail skipsFile.toString s!"{describe error} (run from the repository's root)"
  | .ok skips => runPaths skips (if arguments.isEmpty then ["KAT"] else arguments.map (⟨·⟩))

end KAT

def main (arguments : List String) : IO Unit := do
  let tally ← KAT.run arguments
  KAT.report (toString tally)
  -- The offline Lean loses a status that `main` returns.
  IO.Process.exit (if tally.passed > 0 ∧ tally.failed = 0 then 0 else 1)
