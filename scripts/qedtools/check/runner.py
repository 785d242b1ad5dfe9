"""Runs the parts of the check one after another, and sums up."""

import os
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten

from ..command import CommandError, call, duration, progress, shown


class NotApplicableError(Exception):
    """A part that repeats another with something optional, which is absent here."""


@dataclass(frozen=True)
class Shell:
    """Runs the commands of a part."""

    root: Path

    def run(self, *arguments: str | Path, folder: str = ".", **variables: str) -> None:
        """Run a command in a folder of the checkout. If it fails, so does the part."""
        settings = [f"{name}={value}" for name, value in variables.items()]
        progress(f"{'' if folder == '.' else folder}$ {shown([*settings, *arguments])}")
        status = call(arguments, cwd=self.root / folder, env=os.environ | variables)
        if status != 0:
            brief = shown([Path(arguments[0]).name, *arguments[1:]])
            raise CommandError(f"`{shorten(brief, 60)}` ended with status {status}")


Part = Callable[[Shell], None]


def name_of(part: Part) -> str:
    """Name a part as the command line does."""
    return part.__name__.replace("_", "-")


def _attempt(part: Part, shell: Shell) -> tuple[str, str]:
    try:
        part(shell)
    except NotApplicableError as reason:
        progress(f"skipped: {reason}")
        return "skipped", str(reason)
    except (CommandError, OSError) as error:
        progress(f"error: {error}")
        return "failed", str(error).partition("\n")[0]
    return "passed", ""


def run(parts: Sequence[Part], root: Path) -> int:
    """Run every part, even after a failure. Return 0 if some passed and none failed."""
    began = time.monotonic()
    width = max(len(name_of(part)) for part in parts)
    counts: Counter[str] = Counter()
    lines = []
    for number, part in enumerate(parts, start=1):
        progress(f"\n==== [{number}/{len(parts)}] {name_of(part)}: {part.__doc__}")
        started = time.monotonic()
        outcome, reason = _attempt(part, Shell(root))
        counts[outcome] += 1
        took = duration(time.monotonic() - started)
        lines.append(f"{name_of(part):{width}}  {outcome:7}  {took:>11}  {reason}".rstrip())
    print(f"\n==== Summary after {duration(time.monotonic() - began)}", *lines, sep="\n")
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 0 if counts["passed"] and not counts["failed"] else 1
