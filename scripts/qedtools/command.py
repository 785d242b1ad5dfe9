"""What all commands share: the checkout's place, progress lines, subprocesses and errors."""

import shlex
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]

Arguments = Sequence[str | Path]


class CommandError(Exception):
    """A failure to report to the user as a message, with no traceback."""


def progress(text: str) -> None:
    """Tell the user what is going on. Standard output is kept for results."""
    print(text, file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    """Format a time as `4.2 s` or `3 min 07 s`."""
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02} s"


def shown(arguments: Arguments) -> str:
    """Format a command as one would type it."""
    return shlex.join(map(str, arguments))


def call(
    arguments: Arguments,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    *,
    as_progress: bool = False,
) -> int:
    """Run a program on our own output streams and return its exit status, as a shell would.

    With `as_progress`, all that it prints goes to standard error.
    """
    sys.stdout.flush()
    try:
        status = subprocess.call(arguments, cwd=cwd, env=env, stdout=2 if as_progress else None)
    except OSError as error:
        raise CommandError(f"cannot run {arguments[0]}: {error}") from error
    return status if status >= 0 else 128 - status


def capture(
    arguments: Arguments, cwd: Path | None = None, env: Mapping[str, str] | None = None
) -> str:
    """Run a program that must succeed and return its standard output."""
    try:
        done = subprocess.run(
            arguments, cwd=cwd, env=env, capture_output=True, encoding="utf-8", errors="replace"
        )
    except OSError as error:
        raise CommandError(f"cannot run {arguments[0]}: {error}") from error
    if done.returncode != 0:
        output = (done.stdout + done.stderr).strip()
        raise CommandError(f"`{shown(arguments)}` ended with status {done.returncode}\n{output}")
    return done.stdout


def run(main: Callable[[Sequence[str]], int]) -> NoReturn:
    """Run a command's `main` on the process's arguments and exit with its status."""
    # Being terminated unwinds like an interrupt, so that children and temporary folders go too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main(sys.argv[1:]))
    except (CommandError, OSError) as error:
        progress(f"error: {error}")
        sys.exit(1)
    except KeyboardInterrupt:
        progress("interrupted")
        sys.exit(130)
