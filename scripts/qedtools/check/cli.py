"""The check's command line."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from ..command import ROOT, CommandError
from . import runner
from .parts import PARTS
from .runner import Part, name_of


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name_of(part):16}{part.__doc__}" for part in PARTS)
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


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    return runner.run(select(_parse(arguments).parts), root)
