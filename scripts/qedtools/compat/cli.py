"""Compares each listing in `compatibility/` with the project as it is."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from ..command import ROOT, CommandError, progress
from . import surfaces

_SURFACES = {"rust": surfaces.rust, "c": surfaces.c, "command": surfaces.command}


def compare(listing: Path, present: set[str], *, update: bool) -> list[str]:
    """Return the faults. With `update`, add new entries to the listing; none is ever taken out."""
    listed = set(listing.read_text(encoding="utf-8").splitlines())
    broken, new = sorted(listed - present), sorted(present - listed)
    faults = [f"{listing.name}: removed or changed: {entry}" for entry in broken]
    if update and not broken:
        listing.write_text("".join(f"{entry}\n" for entry in sorted(present)), encoding="utf-8")
        return []
    return faults + [f"{listing.name}: not listed yet: {entry}" for entry in new]


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="scripts/compat",
        description="Check the Rust API, the C library and the command against their listings.",
    )
    parser.add_argument("--update", action="store_true", help="add what is new to the listings")
    update = parser.parse_args(arguments).update
    faults = []
    for name, surface in _SURFACES.items():
        present = surface(root)
        progress(f"{name}: {len(present)} entries")
        faults += compare(root / "compatibility" / f"{name}.txt", present, update=update)
    if faults:
        progress("\n".join(faults))
        raise CommandError("restore what was removed or changed; list what is new with --update")
    return 0
