"""`scripts/chart`: draws the ratios in the table of docs/performance.md."""

import argparse
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from ..command import ROOT, CommandError
from .report import COLUMNS
from .targets import TARGETS

# By the start of an operation's name. FrodoKEM is left out, since its only peer is a weak one.
_GROUPS = {
    "mlkem": "ML-KEM-768",
    "mldsa": "ML-DSA-65",
    "hpke": "HPKE",
    "sha": "Hashes",
    "aes": "AES-GCM",
}

_TITLE = "Speed relative to the fastest other library"

# In pixels: the whole width, the ends of the axis, and the heights of the heading and of a row.
_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 760, 280, 620, 64, 20

# The chart has its own background, so it is legible even where a page's theme is not the system's.
_STYLE = """\
text { font: 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
.title { font-size: 16px } .bold { font-weight: bold }
.end { text-anchor: end } .middle { text-anchor: middle }
.paper { fill: #ffffff } .faint { fill: #59636e } .bar { fill: #4c8ee8 }
.grid { stroke: #e6eaef } .level { stroke: #1f2328; stroke-dasharray: 3 3 }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .paper { fill: #0d1117 } .faint { fill: #9198a1 }
  .grid { stroke: #262c36 } .level { stroke: #e6edf3 }
}"""


class Bar(NamedTuple):
    """One row of the table."""

    operation: str
    ratio: float
    peer: str


def read_bars(page: str) -> dict[str, list[Bar]]:
    """Take the rows with a target from the table of `scripts/bench --report`, by group."""
    rows: dict[str, dict[str, str]] = {}
    is_inside = False
    for line in page.splitlines():
        cells = [cell.strip() for cell in line.replace("`", "").strip("|").split("|")]
        is_inside = tuple(cells) == COLUMNS or (is_inside and len(cells) == len(COLUMNS))
        if is_inside:
            rows.setdefault(cells[0], dict(zip(COLUMNS, cells, strict=True)))

    def bar(operation: str) -> Bar:
        try:
            row = rows[operation]
            return Bar(operation, float(row["Ratio"]), row["Fastest peer"].split("(")[1][:-1])
        except (LookupError, ValueError):
            raise CommandError(
                f"no table from `scripts/bench --report` has a ratio for {operation}"
            ) from None

    return {
        title: [bar(operation) for operation in TARGETS if operation.startswith(start)]
        for start, title in _GROUPS.items()
    }


def _text(x: float, y: float, content: str, kind: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" class="{kind}">{escape(content)}</text>'


def draw(groups: dict[str, list[Bar]]) -> str:
    """Return the chart as SVG."""
    end = math.ceil(max(1, *(bar.ratio for bars in groups.values() for bar in bars)))
    scale = (_RIGHT - _LEFT) / end
    y, marks = _TOP, []
    for title, bars in groups.items():
        marks.append(_text(16, y + 14, title, "bold"))
        for operation, ratio, peer in bars:
            width = ratio * scale
            marks += [
                _text(_LEFT - 8, y + 14, operation, "end"),
                f'<rect x="{_LEFT}" y="{y + 3}" width="{width:.1f}" height="14" class="bar"/>',
                _text(_LEFT + max(width, scale) + 6, y + 14, f"{ratio:.2f}", "bold"),
                _text(_WIDTH - 16, y + 14, peer, "faint end"),
            ]
            y += _ROW
        y += _ROW // 2

    def rule(tick: int, kind: str) -> str:
        return f'<path d="M{_LEFT + tick * scale:.1f} {_TOP - 4}V{y - 4}" class="{kind}"/>'

    height, ticks = y + 26, range(end + 1)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" role="img">',
        f"<title>{_TITLE}</title>",
        f"<style>\n{_STYLE}\n</style>",
        f'<rect width="{_WIDTH}" height="{height}" rx="6" class="paper"/>',
        _text(16, 28, _TITLE, "title bold"),
        _text(
            16, 46, "Its time divided by qedcrypt's. The dashed line marks equal speed.", "faint"
        ),
        _text(_WIDTH - 16, 46, "Fastest other", "faint bold end"),
        *(rule(tick, "grid") for tick in ticks),
        *(_text(_LEFT + tick * scale, y + 10, str(tick), "faint middle") for tick in ticks),
        *marks,
        rule(1, "level"),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def main(arguments: Sequence[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="scripts/chart", description="Draw the ratios of a page as an SVG file beside it."
    )
    default = ROOT / "docs/performance.md"
    parser.add_argument(
        "page", nargs="?", type=Path, default=default, help="default: docs/performance.md"
    )
    parser.add_argument("--check", action="store_true", help="only fail if the chart is stale")
    options = parser.parse_args(arguments)
    chart = draw(read_bars(options.page.read_text("utf-8", "replace"))).encode()
    path = options.page.with_suffix(".svg")
    if not options.check:
        path.write_bytes(chart)
    elif not path.exists() or path.read_bytes() != chart:
        raise CommandError(f"{path} is missing or stale: run scripts/chart")
    return 0
