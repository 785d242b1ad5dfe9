"""The output of `scripts/bench --tsv`."""

import math

from ..command import CommandError
from .emulation import OURS

# Nanoseconds, by operation and then by library.
Times = dict[str, dict[str, float]]


def parse(text: str) -> Times:
    """Read `operation<TAB>library<TAB>nanoseconds` lines."""
    times: Times = {}
    for number, line in enumerate(text.splitlines(), 1):
        try:
            operation, library, field = line.split("\t")
            nanoseconds = float(field)
        except ValueError:
            nanoseconds = math.nan
        if not 0 < nanoseconds < math.inf:
            raise CommandError(f"line {number} is not operation<TAB>library<TAB>nanoseconds")
        if library in times.setdefault(operation, {}):
            raise CommandError(f"line {number} repeats {operation} for {library}: give one run")
        times[operation][library] = nanoseconds
    if not times:
        raise CommandError("there are no times")
    return times


def fastest_peer(row: dict[str, float]) -> str | None:
    """Name the fastest library of a row that is not qedcrypt."""
    peers = (library for library in row if not library.startswith(OURS))
    return min(peers, key=row.__getitem__, default=None)
