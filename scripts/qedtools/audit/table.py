"""Reads the rows of docs/status.md."""

from dataclasses import dataclass
from pathlib import Path

from ..command import CommandError
from ..lean_text import read_text

PATH = Path("docs/status.md")
NOTHING = "-"


@dataclass(frozen=True)
class Row:
    """One claim: a function or a standard's definition, and how it is checked."""

    path: str
    status: str
    theorems: tuple[str, ...]
    backends: tuple[str, ...]

    def markdown(self) -> str:
        """Format the row as it stands in the table."""
        theorems = ", ".join(f"`{name}`" for name in self.theorems) or NOTHING
        backends = ", ".join(self.backends) or NOTHING
        return f"| `{self.path}` | {self.status} | {theorems} | {backends} |"

    def fields(self) -> tuple[str, str, str, str]:
        """Give the four columns as the audit prints them."""
        theorems, backends = ",".join(self.theorems), ",".join(self.backends)
        return self.path, self.status, theorems or NOTHING, backends or NOTHING


def _names(cell: str) -> tuple[str, ...]:
    return () if cell in ("", NOTHING) else tuple(name.strip("` ") for name in cell.split(","))


def read(root: Path) -> dict[int, Row]:
    """Read the body of every table on the page, by line number."""
    rows = {}
    lines_into_table = 0
    for number, line in enumerate(read_text(root / PATH).split("\n"), start=1):
        lines_into_table = lines_into_table + 1 if "|" in line else 0
        if lines_into_table <= 2:  # prose, a heading row, or the rule beneath it
            continue
        cells = [cell.strip() for cell in line.strip().strip("|").split("|")]
        if len(cells) != 4:
            raise CommandError(f"{PATH}:{number}: a row has four cells, not {len(cells)}")
        path = cells[0].replace("`", "")
        rows[number] = Row(path, cells[1], _names(cells[2]), _names(cells[3]))
    return rows
