"""The command lines of `prove`, `kat` and `check`, with stand-ins for Lake and cargo."""

import os
import signal
import subprocess

import pytest

from qedtools import kat, prove
from qedtools.check import cli as check
from qedtools.check import parts, runner
from qedtools.checkout import written_in
from qedtools.command import ROOT, CommandError
from qedtools.lean import NativeLean, OfflineLean, choose

ECHO = "print(os.getcwd(), *sys.argv[1:])"


@pytest.fixture(autouse=True)
def lean_is_not_forced(monkeypatch):
    monkeypatch.delenv("QEDCRYPT_OFFLINE", raising=False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["prove", "--offline", "Spec.Nothing"], "no module matches `Spec.Nothing`"),
        (["prove", "--offline", "--run", "Spec.Nothing"], "there is no module Spec.Nothing"),
        (["prove", "--offline", "--file", "absent.lean"], "absent.lean"),
        (["prove", "--run"], "--run needs a module"),
        (["prove", "--jobs", "0"], "at least 1"),
        (["prove", "Spec", "--file", "a.lean"], "not several"),
        (["kat", "KAT"], "--rust --spec is required"),
        (["kat", "--rust", "absent.jsonl"], "there is no file or folder absent.jsonl"),
        (["audit", "--csv"], "unrecognized arguments"),
        (["check", "lint"], "no part is named `lint`"),
    ],
)
def test_bad_input_gets_a_message(arguments, message, tmp_path):
    command = [ROOT / "scripts" / arguments[0], *arguments[1:]]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_lake_is_chosen_only_if_it_works_and_is_wanted(checkout, fake_program, monkeypatch, capsys):
    project = checkout.write({})
    fake_program("lake", "sys.exit('cannot download the toolchain')")
    assert isinstance(choose(project, offline=False), OfflineLean)
    assert "cannot download the toolchain" in capsys.readouterr().err
    fake_program("lake")
    assert isinstance(choose(project, offline=False), NativeLean)
    assert isinstance(choose(project, offline=True), OfflineLean)
    monkeypatch.setenv("QEDCRYPT_OFFLINE", "1")
    assert isinstance(choose(project, offline=False), OfflineLean)


def test_prove_gives_lake_the_modules_and_heeds_its_failure(checkout, fake_program, capfd):
    checkout.write({"Spec/A.lean": "", "Proofs/B.lean": ""})
    fake_program("lake", f"{ECHO}; sys.exit('+Proofs.B' in sys.argv)")
    assert prove.main(["Spec"], checkout.root) == 0
    assert capfd.readouterr() == ("", f"{checkout.root} build --wfail +Spec.A\n")
    with pytest.raises(CommandError, match="`lake build` failed"):
        prove.main(["Proofs"], checkout.root)


def test_kat_finds_the_callers_paths_and_returns_the_runners_status(
    checkout, fake_program, tmp_path, monkeypatch, capfd
):
    checkout.write({"rust/Cargo.toml": ""})
    (tmp_path / "mine.jsonl").touch()
    monkeypatch.chdir(tmp_path)
    fake_program("cargo", f"{ECHO}; sys.exit(7)")
    assert kat.main(["--rust", "mine.jsonl"], checkout.root) == 7
    output = capfd.readouterr().out
    assert output.startswith(f"{checkout.root}/rust run ")
    assert output.endswith(f"-p qedcrypt-kat -- {tmp_path}/mine.jsonl\n")


def good(shell):
    shell.run("true")


def bad(shell):
    shell.run("false")


def uninstalled(shell):
    shell.run("no-such-program")


def optional(shell):
    raise runner.NotApplicableError("nothing to do it with")


def test_the_check_goes_on_after_a_failure_and_reports_every_part(tmp_path, capsys):
    assert runner.run([bad, uninstalled, optional, good], tmp_path) == 1
    *_, first, second, third, fourth, last = capsys.readouterr().out.splitlines()
    assert first.split()[:2] == ["bad", "failed"]
    assert "cannot run no-such-program" in second
    assert third.endswith("nothing to do it with")
    assert fourth.split()[:2] == ["good", "passed"]
    assert last == "1 passed, 2 failed, 1 skipped"


def test_the_check_passes_only_if_something_ran(tmp_path):
    assert runner.run([good, optional], tmp_path) == 0
    assert runner.run([optional], tmp_path) == 1


def test_the_lanes_run_at_once_and_each_part_prints_in_one_piece(tmp_path, capsys):
    # Neither end of a named pipe opens until the other does.
    os.mkfifo(tmp_path / "pipe")

    def writer(shell):
        shell.run("timeout", "60", "sh", "-c", "echo $((1 + 1)); echo > pipe; echo $((1 + 2)) >&2")

    def reader(shell):
        shell.run("timeout", "60", "sh", "-c", "echo $((2 + 2)); read x < pipe; echo $((2 + 3))")

    assert runner.run([writer, bad, reader], tmp_path, beside={reader, bad}) == 1
    summary, output = capsys.readouterr()
    assert "\n2\n3\n" in output
    assert "\n4\n5\n" in output
    rows = [line.split()[:2] for line in summary.splitlines()[-4:-1]]
    assert rows == [["writer", "passed"], ["bad", "failed"], ["reader", "passed"]]


def test_an_interrupt_ends_the_commands_of_both_lanes(tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def interrupter(shell):
        shell.run("sh", "-c", "read x < pipe; kill -INT $PPID; exec sleep 600")

    def sleeper(shell):
        shell.run("sh", "-c", "echo $$ > pid; echo > pipe; exec sleep 600")

    def later(shell):
        (tmp_path / "later").touch()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            runner.run([interrupter, sleeper, later], tmp_path, beside={sleeper})
    finally:
        signal.signal(signal.SIGINT, previous)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
    assert not (tmp_path / "later").exists()


def test_parts_are_selected_by_name_or_first_word():
    assert check.select([]) == parts.PARTS
    selected = check.select(["prove", "extract"])
    assert selected == [
        parts.extract,
        parts.extract_debian,
        parts.prove_offline,
        parts.prove_native,
    ]


def test_a_background_command_runs_beside_the_block_and_ends_with_it(tmp_path):
    os.mkfifo(tmp_path / "pid")
    with check.in_background(["sh", "-c", "echo $$ > pid; exec sleep 600"], tmp_path):
        pid = int((tmp_path / "pid").read_text())
        os.kill(pid, 0)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_scripts_are_found_by_suffix_or_first_line(checkout):
    bash = "#!/usr/bin/env bash\n"
    checkout.write(
        {".ci/run": bash, "a.sh": "", "b": "#!/bin/sh", "c": "#!/bin/python3", "target/d": bash}
    )
    found = written_in(checkout.root, ".sh", {"bash", "sh"})
    assert sorted(map(str, found)) == [".ci/run", "a.sh", "b"]
