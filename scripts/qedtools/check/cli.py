"""The check's command line."""

import argparse
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ..command import ROOT, CommandError
from . import runner
from .parts import PARTS, SIDE_PARTS, prove_offline
from .runner import Part, name_of


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name_of(part):18}{part.__doc__}" for part in PARTS)
    parser = argparse.ArgumentParser(
        prog="scripts/check",
        description="Install what is needed, then run every lint, test and proof.",
        epilog=f"parts:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="run only these; `kat` means every `kat-...`"
    )
    return parser.parse_args(arguments)


def select(names: Sequence[str]) -> list[Part]:
    """Find the parts with these names or first words; no name at all selects every part."""
    selected = set() if names else set(PARTS)
    for name in names:
        matches = {part for part in PARTS if f"{name_of(part)}-".startswith(f"{name}-")}
        if not matches:
            raise CommandError(f"no part is named `{name}`; `scripts/check --help` lists them")
        selected |= matches
    return [part for part in PARTS if part in selected]


@contextmanager
def in_background(command: Sequence[str | Path], root: Path) -> Iterator[None]:
    """Run a command unseen beside the block, and end it with the block."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=root, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            yield
        finally:
            process.terminate()


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    parts = select(_parse(arguments).parts)
    # The offline proofs take longest, so they fill the cache while the earlier parts run. Failures
    # are not cached: the part itself meets them again, and reports them.
    early = prove_offline in parts[1:]
    command: list[str | Path] = [root / "scripts/prove", "--offline"]
    with in_background(command, root) if early else nullcontext():
        return runner.run(parts, root, SIDE_PARTS)
