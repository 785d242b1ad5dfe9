"""The audit's command line."""

import argparse
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from ..command import ROOT, CommandError, progress
from ..lean import choose
from ..project import Project
from . import claims, declarations, rust_api, sources, table


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/audit",
        description="Check that the proofs rest on Lean's three standard axioms alone and that "
        "docs/status.md is true, then print its rows.",
    )
    parser.add_argument("--tsv", action="store_true", help="separate the columns by tabs")
    parser.add_argument("--offline", action="store_true", help="use the Lean from npm")
    return parser.parse_args(arguments)


def _refuse(faults: Sequence[str]) -> None:
    if faults:
        progress("\n".join(faults))
        raise CommandError(f"the audit found {len(faults)} fault{'s' * (len(faults) > 1)}")


def _print(rows: Collection[table.Row], *, tsv: bool) -> None:
    lines = [row.fields() for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("\t".join(line) if tsv else "  ".join(map(str.ljust, line, widths)).rstrip())


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status. Rows are printed only if all are true."""
    options = _parse(arguments)
    project = Project(root)
    rows = table.read(root)
    _refuse(list(sources.faults(project)))

    progress("listing the crate's public functions")
    functions = rust_api.public_functions(root / "rust")
    declared = declarations.inspect(choose(project, offline=options.offline))
    _refuse([*declarations.faults(declared), *claims.Facts(functions, declared).faults(rows)])

    _print(rows.values(), tsv=options.tsv)
    counts = Counter(row.status for row in rows.values())
    statuses = ", ".join(f"{counts[status]} {status}" for status in claims.STATUSES)
    progress(f"{len(declared)} declarations rest on the standard axioms alone; rows: {statuses}")
    return 0
