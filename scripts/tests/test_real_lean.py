"""Building, running and auditing under each real Lean. Few files, as each takes seconds."""

import pytest

from qedtools import kat, prove
from qedtools.audit import claims, declarations
from qedtools.command import ROOT, CommandError
from qedtools.lean import choose, has_native_lean

pytestmark = [pytest.mark.lean, pytest.mark.usefixtures("each_lean")]

BROKEN = """\
theorem wrong : 1 + 1 = 3 := by decide
theorem unfinished : False := sorry
def unbound (x : T) := x
"""

RUNNER = """\
partial def search (n : Nat) : Nat := if n > 9 then n else search (n + 1)

def main (paths : List String) : IO UInt32 := do
  for path in paths.erase "--interpreted" do
    IO.println s!"{(← IO.FS.readFile path)} {(← IO.FS.readFile "KAT/skips.txt")} {search 0}"
  IO.Process.exit 3
"""

DEEP = """\
def down : Nat → List Nat
  | 0 => []
  | n + 1 => n :: down n

def main (args : List String) : IO Unit := do
  IO.println (down args[0]!.toNat!).sum
  IO.Process.exit 0
"""

# Lean accepts this file without a warning.
SUSPECT = """\
/-- `qedcrypt::double` -/
def double : Nat → Nat
  | 0 => 0
  | n + 1 => double n + 2
def climb (n : Nat) : Option Nat := if n > 9 then some n else climb (n + 1)
  partial_fixpoint
def start := 0
theorem honest (n : Nat) (h : start = n) : double n = 0 := by subst h; rfl
theorem classical (p : Prop) : Or p (Not p) := Classical.em p

axiom assumed : False
#guard_msgs (drop all) in
theorem hushed : False := sorry
theorem compiled : 2 + 2 = 4 := by native_decide
opaque veiled : Nat
partial def endless (n : Nat) : Nat := endless n
unsafe def risky := 1
def looping : Nat := Id.run do
  let mut n := 0
  while n < 3 do n := n + 1
  return n

def main : IO Unit := pure ()
"""


@pytest.fixture(params=["offline", "native"])
def each_lean(request, monkeypatch):
    if request.param == "native" and not has_native_lean(ROOT):
        pytest.skip("there is no working `lake`")
    monkeypatch.setenv("QEDCRYPT_OFFLINE", "1" if request.param == "offline" else "0")


def test_a_false_proof_a_sorry_and_an_unbound_variable_each_fail(checkout, capfd):
    checkout.write({"Spec/Broken.lean": BROKEN})
    with pytest.raises(CommandError):
        prove.main([], checkout.root)
    errors = [line for line in capfd.readouterr().err.splitlines() if "error" in line]
    for number in (1, 2, 3):
        assert any(f"Spec/Broken.lean:{number}:" in line for line in errors)


def test_a_scratch_file_is_checked_against_built_modules(checkout, tmp_path, capfd):
    checkout.write({"KAT/Main.lean": RUNNER})
    scratch = tmp_path / "Scratch.lean"
    scratch.write_text("import KAT.Main\n#eval search 0 + 5\nexample : False := trivial\n")
    assert prove.main(["--file", str(scratch)], checkout.root) == 1
    first, second, *_ = capfd.readouterr().out.splitlines()
    assert first == "15"
    assert "Scratch.lean:3:" in second


def test_kat_runs_main_in_the_checkout_on_the_callers_file(checkout, tmp_path, monkeypatch, capfd):
    checkout.write({"KAT/Main.lean": RUNNER, "KAT/skips.txt": "skips"})
    (tmp_path / "my case.jsonl").write_text("case")
    monkeypatch.chdir(tmp_path)
    assert kat.main(["--spec", "my case.jsonl"], checkout.root) == 3
    assert capfd.readouterr().out == "case skips 10\n"


def test_a_main_may_recurse_deeply(checkout, capfd):
    checkout.write({"KAT/Main.lean": DEEP})
    assert prove.main(["--run", "KAT.Main", "4000"], checkout.root) == 0
    assert capfd.readouterr().out == f"{sum(range(4000))}\n"


def test_the_audit_sees_what_lean_accepts_in_silence(checkout):
    project = checkout.write({"Aeneas/Extracted/Suspect.lean": SUSPECT, "KAT/Main.lean": RUNNER})
    found = declarations.inspect(choose(project, offline=False))

    faults = dict(fault.split(" ", 2)[1:] for fault in declarations.faults(found))
    # The tactic puts its proof in a lemma of its own, with a name that Lean chooses.
    (lemma,) = (name for name in faults if name.startswith("compiled."))
    assert "Lean.ofReduceBool" in faults.pop(lemma)
    assert faults == {
        "assumed": "is an axiom",
        "hushed": "depends on sorryAx",
        "veiled": "is partial, opaque or unsafe",
        "endless": "is partial, opaque or unsafe",
        "risky": "is partial, opaque or unsafe",
        "looping": "has a `while` or `repeat` loop, which is partial",
    }

    by_name = {declaration.name: declaration for declaration in found}
    assert claims.rust_path(by_name["double"]) == "qedcrypt::double"
    assert sorted(by_name["honest"].statement) == ["double", "start"]
    assert by_name["honest"].conclusion == ["double"]
