import Aeneas.Std

/-!
# Running extracted code on request

The tests in `scripts/extractor/tests/against_lean/` write a file with a request on each line, and
compare each line of the answer with what Rust gives. Both are words, with bytes in hexadecimal.
-/

namespace Aeneas.Tests

/-- Answers a request, unless it is malformed. -/
abbrev Answer := Option (Result (List String))

def readNumber (word : String) : Option U64 := word.toNat?.map (·#u64)

def sliceOf (bytes : List U8) : Option (Slice U8) :=
  if h : bytes.length < 2 ^ 64 then some ⟨bytes, h⟩ else none

private def digits : List Char := "0123456789abcdef".toList

/-- Reads `x` followed by two digits for each byte. -/
def readBytes (word : String) : Option (Slice U8) :=
  -- A tail call, as keys are too long for the interpreter's stack.
  let rec pairs (read : List U8) : List Char → Option (List U8)
    | [] => some read.reverse
    | high :: low :: rest =>
      match digits.idxOf? high, digits.idxOf? low with
      | some high, some low => pairs ((16 * high + low)#u8 :: read) rest
      | _, _ => none
    | _ => none
  match word.toList with
  | 'x' :: text => pairs [] text >>= sliceOf
  | _ => none

def showBytes (bytes : List U8) : String :=
  bytes.foldl (init := "x") fun text byte =>
    (text.push (byte.val / 16).digitChar).push (byte.val % 16).digitChar

/-- Prints the answer to each line of the file named by `args`. -/
def serve (answer : List String → Answer) (args : List String) : IO Unit := do
  let [path] := args | IO.eprintln "expected the path of a file of requests" *> IO.Process.exit 2
  let mut output := ""
  for request in ← IO.FS.lines path do
    let line := match answer (request.splitOn " ") with
      | some (ok words) => " ".intercalate words
      | some (fail .missingFeature) => "illegal instruction"
      | some (fail _) => "panic"
      | some .div => "divergence"
      | none => "malformed request"
    output := output ++ line ++ "\n"
  IO.print output
  (← IO.getStdout).flush
  IO.Process.exit 0

end Aeneas.Tests
