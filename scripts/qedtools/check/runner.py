"""Runs the parts of the check, in lanes side by side, and sums up."""

import os
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten

from ..command import CommandError, duration, progress, shown


class NotApplicableError(Exception):
    """A part that repeats another with something optional, which is absent here."""


class Shell:
    """Runs the commands of one lane. With `hold`, their output waits for `release`."""

    def __init__(self, root: Path, *, hold: bool) -> None:
        self.root = root
        self._held: list[str] | None = [] if hold else None
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self.is_stopped = False

    def say(self, text: str) -> None:
        """Print a line among the commands' output."""
        if self._held is None:
            progress(text)
        else:
            self._held.append(text)

    def release(self) -> None:
        """Print what was held, in one piece."""
        if self._held:
            sys.stderr.write("\n".join([*self._held, ""]))
            self._held.clear()

    def stop(self) -> None:
        """From another thread, end the present command and refuse any further one."""
        with self._lock:
            self.is_stopped = True
            if self._process:
                self._process.terminate()

    def run(self, *arguments: str | Path, folder: str = ".", **variables: str) -> None:
        """Run a command in a folder of the checkout. If it fails, so does the part."""
        settings = [f"{name}={value}" for name, value in variables.items()]
        self.say(f"{'' if folder == '.' else folder}$ {shown([*settings, *arguments])}")
        with self._start(arguments, self.root / folder, os.environ | variables) as process:
            if output := process.communicate()[0]:
                self.say(output.rstrip())
        if process.returncode != 0:
            brief = shown([Path(arguments[0]).name, *arguments[1:]])
            raise CommandError(f"`{shorten(brief, 60)}` ended with status {process.returncode}")

    def _start(
        self, arguments: Sequence[str | Path], cwd: Path, env: dict[str, str]
    ) -> subprocess.Popen[str]:
        out, err = (None, None) if self._held is None else (subprocess.PIPE, subprocess.STDOUT)
        with self._lock:
            if self.is_stopped:
                raise CommandError("interrupted")
            try:
                self._process = subprocess.Popen(
                    arguments, cwd=cwd, env=env, stdout=out, stderr=err, errors="replace"
                )
            except OSError as error:
                raise CommandError(f"cannot run {arguments[0]}: {error}") from error
            return self._process


Part = Callable[[Shell], None]


@dataclass(frozen=True)
class _Result:
    outcome: str
    reason: str
    seconds: float


def name_of(part: Part) -> str:
    """Name a part as the command line does."""
    return part.__name__.replace("_", "-")


def _attempt(part: Part, shell: Shell) -> _Result:
    shell.say(f"\n==== {name_of(part)}: {part.__doc__}")
    started = time.monotonic()
    outcome, reason = "passed", ""
    try:
        part(shell)
    except NotApplicableError as absent:
        shell.say(f"skipped: {absent}")
        outcome, reason = "skipped", str(absent)
    except (CommandError, OSError) as error:
        shell.say(f"error: {error}")
        outcome, reason = "failed", str(error).partition("\n")[0]
    finally:
        shell.release()
    return _Result(outcome, reason, time.monotonic() - started)


def _run_lane(lane: Sequence[Part], shell: Shell) -> dict[Part, _Result]:
    return {part: _attempt(part, shell) for part in lane if not shell.is_stopped}


def _run_lanes(lanes: Sequence[Sequence[Part]], root: Path) -> dict[Part, _Result]:
    shells = [Shell(root, hold=len(lanes) > 1) for _ in lanes]
    with ThreadPoolExecutor(len(lanes)) as pool:
        try:
            done = pool.map(_run_lane, lanes, shells)
            return {part: result for lane in done for part, result in lane.items()}
        finally:
            for shell in shells:
                shell.stop()


def run(parts: Sequence[Part], root: Path, beside: Collection[Part] = ()) -> int:
    """Run every part, even after a failure. Return 0 if some passed and none failed.

    The parts in `beside` run one after another, at the same time as the rest.
    """
    began = time.monotonic()
    lanes = [[part for part in parts if (part in beside) == side] for side in (False, True)]
    results = _run_lanes([lane for lane in lanes if lane], root)
    print(f"\n==== Summary after {duration(time.monotonic() - began)}")
    width = max(len(name_of(part)) for part in parts)
    for part in parts:
        result = results[part]
        took = duration(result.seconds)
        print(f"{name_of(part):{width}}  {result.outcome:7}  {took:>11}  {result.reason}".rstrip())
    counts = Counter(result.outcome for result in results.values())
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 0 if counts["passed"] and not counts["failed"] else 1
