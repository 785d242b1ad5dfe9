"""`scripts/bench --report`: the tables of docs/performance.md, from the times of one run."""

import argparse
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..command import progress
from . import floors, times
from .emulation import OURS
from .floors import WORK, Cost
from .targets import BATCH_TARGETS, NEAR_FLOOR, TARGETS, Target
from .times import Times

COLUMNS = (
    *("Operation", OURS, "Fastest peer", "Ratio", "Target", "Floor", "Met by"),
    *("AVX2, forced", "Portable, forced"),
)

# An operation without a target has no floor either.
_PLAIN_COLUMNS = tuple(name for name in COLUMNS if name not in ("Target", "Floor", "Met by"))

_FORCED = ("-avx2", "-portable")

_UNITS = {
    "keccak-serial": "Keccak permutation, in a chain",
    "keccak-parallel": "Keccak permutation, among independent ones",
    "sha256": "SHA-256 block",
    "sha512": "SHA-512 block",
    "aes128": "AES-128 block",
    "aes256": "AES-256 block",
    "ghash": "GHASH block",
    "mul16": "16-bit multiplication",
    "mul32": "32-bit multiplication",
    "muladd16": "16-bit multiply-add",
}

_NAMES = {
    "rustcrypto": "RustCrypto",
    "openssl": "OpenSSL",
    "hpke": "`hpke`",
    "hpke-rs": "`hpke-rs`",
}


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]]) + "\n"


def _microseconds(nanoseconds: float | None) -> str:
    if nanoseconds is None:
        return "-"
    return f"{nanoseconds / 1e3:.{3 if nanoseconds < 1e3 else 2}f}"


def _ratio(theirs: float, ours: float) -> float:
    """Round down to what is printed, so that a row never seems to reach what it does not."""
    return math.floor(100 * theirs / ours) / 100


def _name(operation: str, library: str) -> str:
    if operation.startswith("frodo") and library == "rustcrypto":
        return "`frodo-kem`"
    return _NAMES.get(library, library)


def verdict(target: Target, ratio: float, ours: float, floor: float | None) -> str:
    """Name the rule that a row meets."""
    if ratio >= target.aim:
        return "ratio"
    if floor is not None and ours <= NEAR_FLOOR * floor and ratio >= target.least:
        return "floor"
    return "no"


def _operation(operation: str, row: dict[str, float], costs: dict[str, Cost]) -> list[str]:
    floor = None
    if costs and operation in WORK:
        floor = max(floors.bounds(WORK[operation], costs).values())
    target, peer = TARGETS.get(operation), times.fastest_peer(row)
    fastest = shown = met = "-"
    if peer is not None:
        ratio = _ratio(row[peer], row[OURS])
        fastest, shown = f"{_microseconds(row[peer])} ({_name(operation, peer)})", f"{ratio:.2f}"
        met = verdict(target, ratio, row[OURS], floor) if target else "-"
    return [
        *(f"`{operation}`", _microseconds(row[OURS]), fastest, shown),
        *(f"{target.aim:g}" if target else "-", _microseconds(floor), met),
        *(_microseconds(row.get(OURS + backend)) for backend in _FORCED),
    ]


def _plain(cells: Sequence[str]) -> list[str]:
    return [cell for name, cell in zip(COLUMNS, cells, strict=True) if name in _PLAIN_COLUMNS]


def _batch(operation: str, row: dict[str, float]) -> list[str]:
    def gain(backend: str) -> str:
        single, batch = row.get("single" + backend), row.get(OURS + backend)
        return f"{_ratio(single, batch):.2f}" if single and batch else "-"

    target = BATCH_TARGETS.get(operation)
    return [
        *(f"`{operation}`", _microseconds(row[OURS]), _microseconds(row.get("single")), gain("")),
        *(f"{target:g}" if target else "-", *map(gain, _FORCED)),
    ]


def _units(costs: dict[str, Cost]) -> str:
    rows = (
        [_UNITS[unit], f"{ns:.4g}", _name(operation, library), f"`{operation}`"]
        for unit, (ns, operation, library) in costs.items()
    )
    return _markdown(("Unit", "ns", "Best library", "Measured in"), rows)


def _counts(operation: str, costs: dict[str, Cost]) -> list[str]:
    work = WORK[operation]
    counts = (
        *(work.permutations, work.chain, work.sha256 + work.sha512),
        *(work.aes128 + work.aes256 + work.matrix_aes, work.ghash),
        *(work.butterflies16 + work.butterflies32, work.products16 + work.products32),
    )
    bounds = floors.bounds(work, costs)
    largest = max(bounds, key=bounds.__getitem__)
    cells = (f"{count:,.0f}" if count else "-" for count in counts)
    return [f"`{operation}`", *cells, _microseconds(bounds[largest]), largest]


def tables(run: Times) -> str:
    """Format each table for which the run has the rows."""
    costs = floors.unit_costs(run)
    ours = {name: row for name, row in run.items() if OURS in row and not name.startswith("unit-")}
    aimed = [_operation(name, ours[name], costs) for name in TARGETS if name in ours]
    others = [
        _plain(_operation(name, row, costs))
        for name, row in ours.items()
        if name not in TARGETS and not name.startswith("batch-")
    ]
    batches = [_batch(n, row) for n, row in ours.items() if n.startswith("batch-")]
    sections = {}
    if aimed:
        sections["Rows with a target"] = _markdown(COLUMNS, aimed)
    if others:
        sections["Other operations"] = _markdown(_PLAIN_COLUMNS, others)
    if batches:
        gains = ("Gain", "Target", "Gain, AVX2 forced", "Gain, portable forced")
        sections["Batch calls"] = _markdown(("Operation", "Batch", "Single", *gains), batches)
    if costs:
        header = (
            *("Operation", "Permutations", "Longest chain", "SHA-2 blocks", "AES blocks"),
            *("GHASH blocks", "NTT multiplications", "Other products", "Floor", "Set by"),
        )
        sections["Unit costs"] = _units(costs)
        sections["Counts"] = _markdown(header, (_counts(name, costs) for name in WORK))
    return "\n".join(f"## {title}\n\n{table}" for title, table in sections.items())


def main(arguments: Sequence[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description="Print one run as tables with targets and floors, in µs."
    )
    parser.add_argument(
        "--report", required=True, type=Path, metavar="FILE", help="the output of --tsv"
    )
    run = times.parse(parser.parse_args(arguments).report.read_text("utf-8", "replace"))
    if not floors.unit_costs(run):
        progress("There are no floors: they need the rows `unit`, `sha256` and `sha512`.")
    elif missing := [operation for operation in TARGETS if operation not in run]:
        progress(f"The run lacks {len(missing)} rows with a target, so floors may be too high.")
    print(tables(run), end="")
    return 0
