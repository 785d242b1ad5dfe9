"""The catalogue and the verdicts of `scripts/mutate`, which is too slow to run here."""

from contextlib import nullcontext

import pytest

from qedtools.command import ROOT, CommandError
from qedtools.mutate import cli, edits
from qedtools.mutate.blame import failed_theorems
from qedtools.project import Project

PROOF = """\
@[step] private theorem first (x : Nat) : x = x := by
  /-
theorem commented : True
  -/
  rfl
instance second [Cpu] : Good where
  field := wrong
example : False := wrong
instance [Cpu] : Nameless := wrong
"""
FAULT = edits.Fault("fault", "a.rs", "old", "new", "Proofs.A")


class FakeSandbox:
    def __init__(self, root, test, answers, output):
        self.root = root
        self.edited = lambda changes: nullcontext()
        self.failed_test = lambda tests="", unit=False: test
        self.model_answers = lambda: answers
        self.prove = lambda module: (not output, output)


@pytest.fixture
def root(checkout):
    checkout.write({"Proofs/A.lean": PROOF, "Aeneas/B.lean": PROOF, "rust/src/a.rs": "old 1 1"})
    return checkout.root


def test_every_edit_fits_the_present_source():
    faults, controls = edits.load()
    assert len(faults) >= 90
    assert {fault.module for fault in faults} <= set(Project(ROOT).modules)
    for edit in (*faults, *controls):
        text = (ROOT / "rust/src" / edit.file).read_text()
        assert edit.applied_to(text) != text


@pytest.mark.parametrize(
    ("text", "message"),
    [("[fault", "is malformed"), ("[fault.a]\nfile = 'a'", "is malformed"), ("[flaw.a]", "`flaw`")],
)
def test_a_bad_catalogue_is_named(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(CommandError, match=rf"bad\.toml .*{message}"):
        edits.load(tmp_path)


def test_two_files_cannot_use_one_name(tmp_path):
    for file in ("a.toml", "b.toml"):
        (tmp_path / file).write_text("[control.same]\nfile = 'a.rs'\nold = '1'\nnew = '2'")
    with pytest.raises(CommandError, match="2 edits named `same`"):
        edits.load(tmp_path)


def test_edits_are_undone_even_when_one_does_not_fit(root):
    file = root / "rust/src/a.rs"
    with edits.applied([FAULT], root):
        assert file.read_text() == "new 1 1"
    twice = edits.Edit("twice", "a.rs", "1", "2")
    with pytest.raises(CommandError, match="2 times"), edits.applied([FAULT, twice], root):
        pass
    assert file.read_text() == "old 1 1"


@pytest.mark.parametrize(
    ("output", "names"),
    [
        ("Proofs/A.lean:5:2: error: no", ["first"]),
        ("error: Proofs/A.lean:7:2: no\nerror: Proofs/A.lean:1:0: no", ["second", "first"]),
        ("Proofs/A.lean:8:0: error: no\nProofs/A.lean:9:0: error: no", []),
        ("Proofs/A.lean:5:2: warning: no\nAeneas/B.lean:5:2: error: no", []),
    ],
)
def test_only_named_theorems_are_blamed(root, output, names):
    assert failed_theorems(output, root) == [f"{name} (Proofs/A.lean)" for name in names]


@pytest.mark.parametrize(
    ("test", "answers", "output", "caught", "evidence"),
    [
        ("sha3::cut", "sound", "Proofs/A.lean:5:2: error", True, "sha3::cut"),
        (None, "panic", "Proofs/A.lean:5:2: error", True, "the model"),
        (None, "sound", "Proofs/A.lean:5:2: error", False, "no input shows it"),
        ("sha3::cut", "sound", "", False, "still proves"),
        ("sha3::cut", "sound", "out of memory", False, "outside any named theorem"),
    ],
)
def test_a_fault_needs_a_symptom_and_a_theorem(root, test, answers, output, caught, evidence):
    verdict = cli.try_fault(FakeSandbox(root, test, answers, output), FAULT, "sound")
    assert verdict[0] is caught
    assert evidence in verdict[1]


@pytest.mark.parametrize(
    ("test", "output", "passes"), [(None, "", True), ("sha3::cut", "", False), (None, "no", False)]
)
def test_controls_must_pass_the_tests_and_the_proofs(root, test, output, passes):
    assert cli.try_controls(FakeSandbox(root, test, "", output), [FAULT])[0] is passes


def test_filters_select_by_the_start_of_a_name(capsys):
    assert cli.main(["--list", "sponge-s", "control-rename-m"]) == 0
    assert capsys.readouterr().out.split() == ["sponge-squeeze-offset", "control-rename-mask"]
    with pytest.raises(CommandError, match="no name starts with `nothing`"):
        cli.main(["nothing"])
