"""The counts as a table for people, or as tab-separated lines for programs."""

from collections.abc import Sequence

from .emulation import OURS

# A library's instructions for one call, by operation and library.
Counts = dict[tuple[str, str], int]

# The ratio up to which qedcrypt counts as level with the lowest peer.
LEVEL = 1.1


def to_tsv(counts: Counts) -> str:
    """Format `operation<TAB>library<TAB>instructions` lines."""
    return "".join(f"{operation}\t{library}\t{n}\n" for (operation, library), n in counts.items())


def from_tsv(text: str) -> Counts:
    """Read what `to_tsv` wrote."""
    rows = (line.split("\t") for line in text.splitlines())
    return {(operation, library): int(n) for operation, library, n in rows}


def align(rows: Sequence[Sequence[str]]) -> str:
    """Format a Markdown table, with the first column to the left and the rest to the right."""
    first, *rest = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "| " + " | ".join([row[0].ljust(first), *map(str.rjust, row[1:], rest)]) + " |"
        for row in rows
    ]
    rule = "|" + "-" * (first + 2) + "|" + "".join("-" * (width + 1) + ":|" for width in rest)
    return "\n".join([lines[0], rule, *lines[1:]]) + "\n"


def table(counts: Counts) -> str:
    """Format a row for each operation and a column for each library."""
    libraries = list(dict.fromkeys(library for _, library in counts))
    rows = [["operation", "ratio", f"within {LEVEL}", "lowest peer", *libraries]]
    for operation in dict.fromkeys(operation for operation, _ in counts):
        row = {library: n for (name, library), n in counts.items() if name == operation}
        verdict = ["-"] * 3
        if peers := [library for library in row if library != OURS]:
            lowest = min(peers, key=row.__getitem__)
            ratio = row[OURS] / row[lowest]
            verdict = [f"{ratio:.2f}", "yes" if ratio <= LEVEL else "NO", lowest]
        cells = [f"{row[library]:,}" if library in row else "-" for library in libraries]
        rows.append([operation, *verdict, *cells])
    return align(rows)
