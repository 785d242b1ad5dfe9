"""The catalogue and the verdicts of `scripts/mutate`, which is too slow to run here."""

import platform
from contextlib import nullcontext
from dataclasses import replace

import pytest

from qedtools.command import ROOT, CommandError
from qedtools.mutate import cli, edits
from qedtools.mutate.blame import failed_theorems
from qedtools.mutate.sandbox import Sandbox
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
NEON_FAULT = replace(FAULT, file="sha2/aarch64/a.rs")


class FakeSandbox:
    def __init__(self, root, test, answers, output, failing_cpu=None):
        self.root = root
        self.edited = lambda changes: nullcontext()
        self.failed_test = lambda tests="", unit=False, cpu=None: (
            test if cpu == failing_cpu else None
        )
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


@pytest.mark.parametrize(
    ("file", "cpu", "processor"),
    [
        ("sha2/x86/sha256.rs", None, None),
        ("sha2/aarch64/sha256.rs", None, "max"),
        ("mlkem/kernels/packing/neon.rs", None, "max"),
        ("keccak/aarch64/shifter.rs", "cortex-a53", "cortex-a53"),
        ("arch/detect.rs", "cortex-a53", "cortex-a53"),
    ],
)
def test_the_file_or_the_key_chooses_the_processor(file, cpu, processor):
    assert replace(FAULT, file=file, cpu=cpu).processor == processor


def test_an_aarch64_edit_is_judged_on_its_processor_alone(root):
    error = "Proofs/A.lean:5:2: error"
    emulated = FakeSandbox(root, "sha2::cut", "sound", error, "max")
    evidence = "first (Proofs/A.lean)\tsha2::cut on AArch64 (max)"
    assert cli.try_fault(emulated, NEON_FAULT, "sound") == (True, evidence)
    assert "not harmless" in cli.try_controls(emulated, [FAULT, NEON_FAULT])[1]
    native = FakeSandbox(root, "sha2::cut", "panic", error)
    assert cli.try_fault(native, NEON_FAULT, "sound") == (False, "no input shows it")


def test_the_unedited_tests_must_pass_on_each_processor_in_use(root):
    sandbox = FakeSandbox(root, "sha2::cut", "", "", "cortex-a53")
    cli.check_unedited(sandbox, [FAULT, NEON_FAULT])
    with pytest.raises(CommandError, match=r"without any edit on AArch64 \(cortex-a53\)"):
        cli.check_unedited(sandbox, [FAULT, NEON_FAULT, replace(NEON_FAULT, cpu="cortex-a53")])


@pytest.fixture
def sandbox(checkout, root, tmp_path):
    scripts = {
        "scripts/cross": '#!/bin/sh\nshift\nRUNNER=qemu-$QEMU_CPU exec "$@"\n',
        "scripts/extract": '#!/bin/sh\necho faulty >"$2/Aeneas/Extracted/A.lean"\n',
    }
    built = {f".lake/build/{name}": "sound" for name in ("kept", "rebuilt", "removed")}
    checkout.write(scripts | built | {"Aeneas/Extracted/A.lean": "sound"})
    for script in scripts:
        (root / script).chmod(0o755)
    (root / ".lake/link").symlink_to("build")
    (tmp_path / "work").mkdir()
    return lambda: Sandbox(root, tmp_path / "work", offline=False)


@pytest.mark.parametrize(
    ("host", "cpu", "runner"),
    [("x86_64", None, "host"), ("x86_64", "max", "qemu-max"), ("aarch64", "max", "host")],
)
def test_only_another_target_is_emulated(sandbox, fake_program, monkeypatch, host, cpu, runner):
    monkeypatch.setattr(platform, "machine", lambda: host)
    monkeypatch.setenv("CARGO_TARGET_DIR", "/the/users/folder")
    fake_program(
        "cargo",
        "assert os.environ['CARGO_TARGET_DIR'].endswith('/work/checkout/rust/target')\n"
        "print('test', os.environ.get('RUNNER', 'host'), '... FAILED')\n"
        "sys.exit('--no-run' not in sys.argv)",
    )
    assert sandbox().failed_test(cpu=cpu) == runner


def test_an_illegal_instruction_is_a_symptom_but_no_other_crash_is(sandbox, fake_program):
    box = sandbox()
    fake_program("cargo", "sys.exit(0 if '--no-run' in sys.argv else '(signal: 4, SIGILL)')")
    assert box.failed_test() == "an illegal instruction"
    fake_program("cargo", "sys.exit(0 if '--no-run' in sys.argv else '(signal: 9, SIGKILL)')")
    with pytest.raises(CommandError, match="names no test"):
        box.failed_test()


def test_an_edit_leaves_only_cargos_builds_behind(sandbox):
    box = sandbox()
    build, model = box.root / ".lake/build", box.root / "Aeneas/Extracted/A.lean"
    # A file that was copied anew would lose its second name.
    (box.root / "second-name").hardlink_to(build / "kept")
    with box.edited([FAULT]):
        assert model.read_text() == "faulty\n"
        (box.root / "rust/target").mkdir()
        (build / "rebuilt").write_text("faulty")
        (build / "added").write_text("faulty")
        (build / "removed").unlink()
    assert model.read_text() == "sound"
    files = {path.name: path.read_text() for path in build.iterdir()}
    assert files == {"kept": "sound", "rebuilt": "sound", "removed": "sound"}
    assert (box.root / ".lake/link").is_symlink()
    assert (box.root / "rust/target").is_dir()
    assert (build / "kept").stat().st_nlink == 2


def test_filters_select_by_the_start_of_a_name(capsys):
    assert cli.main(["--list", "sponge-s", "control-rename-m"]) == 0
    assert capsys.readouterr().out.split() == ["sponge-squeeze-offset", "control-rename-mask"]
    with pytest.raises(CommandError, match="no name starts with `nothing`"):
        cli.main(["nothing"])
