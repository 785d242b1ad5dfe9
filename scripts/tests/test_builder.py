"""The offline builder's order, cache and locks, with a stand-in for Lean."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

from conftest import Checkout
from qedtools.command import CommandError
from qedtools.offline.builder import Build, Outcome

# Its "compiled" module is the source. A file with MEET waits until two such files have started.
# Each KILL ends one attempt at the file with a signal.
FAKE_LEAN = """
import json, time
from pathlib import Path
log = Path(os.environ["LEAN_LOG"])
log.with_name(f"{os.getpid()}.started").touch()
for request in sys.stdin:
    job = json.loads(request)
    olean, source = Path(job["args"][-2]), Path(job["args"][-1])
    text = (job["folder"] / source).read_text()
    with log.open("a") as file:
        print(source.stem, file=file)
    for line in text.splitlines():
        if line.startswith("import "):
            assert Path(job["imports"], line[7:].replace(".", "/") + ".olean").exists()
    if "MEET" in text:
        log.with_name(f"{source.stem}.met").touch()
        deadline = time.monotonic() + 60
        while len(list(log.parent.glob("*.met"))) < 2:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    if "QUIT" not in text:
        olean.write_text(text)
    if log.read_text().split().count(source.stem) <= text.count("KILL"):
        olean.write_text("half")
        os.kill(os.getpid(), 9)
    if "CRASH" in text:
        sys.exit("heap exhausted")
    if "WARN" in text:
        Path(job["log"]).write_text(f"{source}:1:0: warning: declaration uses 'sorry'")
    if "FAIL" in text:
        Path(job["log"]).write_text(f"{source}:1:0: error: unsolved goals")
    print(int("FAIL" in text), flush=True)
"""

DIAMOND = {
    "Spec/Base.lean": "",
    "Spec/Left.lean": "import Spec.Base",
    "Spec/Right.lean": "import Spec.Base",
    "Proofs/Top.lean": "import Spec.Left\nimport Spec.Right",
}


class FakeLean:
    def __init__(self, program, log):
        self.program, self.log = program, log

    def build(self, project, names=(), version="1"):
        return Build(project, project.select(names), self.program, version).run(jobs=2)

    def compiled(self):
        """List the files compiled since the last call."""
        names = self.log.read_text().split()
        self.log.write_text("")
        return sorted(names)


@pytest.fixture
def lean(fake_program, empty_cache, tmp_path, monkeypatch):
    monkeypatch.setenv("LEAN_LOG", str(tmp_path / "log"))
    return FakeLean(fake_program("lean", FAKE_LEAN), tmp_path / "log")


def test_a_module_is_built_with_its_imports_and_no_more(checkout, lean, capsys):
    lean.build(checkout.write(DIAMOND), ["Spec.Left"])
    assert lean.compiled() == ["Base", "Left"]
    assert "[2/2] Spec.Left compiled (" in capsys.readouterr().err


def test_another_checkout_reuses_the_cache(checkout, lean, tmp_path):
    assert set(lean.build(checkout.write(DIAMOND)).values()) == {Outcome.COMPILED}
    other = Checkout(tmp_path / "other").write(DIAMOND)
    assert set(lean.build(other).values()) == {Outcome.CACHED}
    assert lean.compiled() == ["Base", "Left", "Right", "Top"]


def test_an_edit_rebuilds_the_module_and_its_importers(checkout, lean):
    lean.build(checkout.write(DIAMOND))
    lean.compiled()
    lean.build(checkout.write({"Spec/Left.lean": "import Spec.Base\n-- edited"}))
    assert lean.compiled() == ["Left", "Top"]
    lean.build(checkout.write({"Spec/Base.lean": "-- edited"}))
    assert lean.compiled() == ["Base", "Left", "Right", "Top"]


def test_other_options_or_another_compiler_rebuild(checkout, lean):
    project = checkout.write({"Spec/A.lean": ""})
    lean.build(project)
    lean.build(project, version="2")
    lakefile = (checkout.root / "lakefile.lean").read_text().replace("false", "true")
    lean.build(checkout.write({"lakefile.lean": lakefile}))
    assert lean.compiled() == ["A", "A", "A"]


def test_an_edit_during_a_build_does_not_reach_the_cache(checkout, lean, tmp_path):
    project = checkout.write({"Spec/A.lean": "-- before"})
    build = Build(project, ["Spec.A"], lean.program, "1")
    checkout.write({"Spec/A.lean": "-- after"})
    build.run(jobs=1)
    build.link(tmp_path / "built", ["Spec.A"])
    assert (tmp_path / "built/Spec/A.olean").read_text() == "-- before"


@pytest.mark.parametrize(
    ("fault", "message"),
    [("FAIL", "unsolved"), ("QUIT", "no message"), ("CRASH", "heap exhausted")],
)
def test_a_failure_blocks_importers_alone_and_is_not_cached(checkout, lean, capsys, fault, message):
    project = checkout.write(DIAMOND | {"Spec/Left.lean": f"import Spec.Base\n{fault}"})
    for expected in (["Base", "Left", "Right"], ["Left"]):
        with pytest.raises(CommandError, match=r"in Spec\.Left$"):
            lean.build(project)
        assert lean.compiled() == expected
        assert message in capsys.readouterr().err


def test_a_warning_fails_every_build_even_from_the_cache(checkout, lean, capsys):
    project = checkout.write({"Spec/A.lean": "WARN", "Spec/B.lean": "import Spec.A"})
    for expected in (["A", "B"], []):
        with pytest.raises(CommandError, match=r"in Spec\.A$"):
            lean.build(project, ["Spec.B"])
        assert lean.compiled() == expected
        assert "uses 'sorry'" in capsys.readouterr().err


def test_one_process_compiles_many_files_and_a_crash_costs_one(checkout, lean, tmp_path):
    project = checkout.write({f"Spec/{name}.lean": "" for name in "ACD"} | {"Spec/B.lean": "CRASH"})
    with pytest.raises(CommandError, match=r"in Spec\.B$"):
        Build(project, project.select([]), lean.program, "1").run(jobs=1)
    assert lean.compiled() == ["A", "B", "C", "D"]
    assert len(list(tmp_path.glob("*.started"))) == 2


def test_a_file_is_tried_again_after_a_signal(checkout, lean, tmp_path):
    build = Build(checkout.write({"Spec/A.lean": "KILL"}), ["Spec.A"], lean.program, "1")
    assert build.run(jobs=1) == {"Spec.A": Outcome.COMPILED}
    build.link(tmp_path / "built", ["Spec.A"])
    assert (tmp_path / "built/Spec/A.olean").read_text() == "KILL"


@pytest.mark.parametrize("text", ["KILL KILL", "KILL FAIL", "KILL QUIT"])
def test_the_second_attempt_decides(checkout, lean, text):
    with pytest.raises(CommandError, match=r"in Spec\.A$"):
        lean.build(checkout.write({"Spec/A.lean": text}))
    assert lean.compiled() == ["A", "A"]


def test_two_files_compile_at_once(checkout, lean):
    project = checkout.write({"Spec/A.lean": "MEET", "Spec/B.lean": "MEET"})
    assert set(lean.build(project).values()) == {Outcome.COMPILED}


def test_simultaneous_builds_compile_each_module_once(lean, tmp_path, empty_cache):
    projects = [Checkout(tmp_path / name).write(DIAMOND) for name in "abc"]
    with ProcessPoolExecutor(3, multiprocessing.get_context("fork")) as pool:
        assert [len(outcomes) for outcomes in pool.map(lean.build, projects)] == [4, 4, 4]
    assert lean.compiled() == ["Base", "Left", "Right", "Top"]
    assert not list((empty_cache / "scratch").iterdir())
