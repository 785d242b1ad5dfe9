"""Which functions an operation's instructions belong to, inlined ones included."""

import re
import subprocess
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..command import capture
from .emulation import Region

OUTSIDE = "(the C library: memcpy and the like)"

# A function of the program, then the functions inlined in it from the outermost to the innermost.
Stack = tuple[str, ...]

# A function is shown if it has this share of the operation.
_SHOWN = 0.005


class Symbols:
    """The functions of a program."""

    def __init__(self, tools: Path, program: Path) -> None:
        self.tools, self.program = tools, program
        listing = capture([tools / "aarch64-linux-gnu-nm", "-nC", "--defined-only", program])
        rows = [line.split(" ", 2) for line in listing.splitlines()]
        self._names = {int(address, 16): name for address, kind, name in rows if kind in "tTW"}
        self._starts = list(self._names)
        self._end = int(rows[-1][0], 16)

    def start(self, address: int) -> int | None:
        """Return where an instruction's function starts, unless it is in a shared library."""
        inside = self._starts[0] <= address < self._end
        return self._starts[bisect_right(self._starts, address) - 1] if inside else None

    def stacks(self, addresses: Iterable[int]) -> dict[int, Stack]:
        """Return the functions that each instruction is part of."""
        starts = {address: self.start(address) for address in addresses}
        stacks: dict[int, Stack] = dict.fromkeys(starts, (OUTSIDE,))
        inside = {address: start for address, start in starts.items() if start is not None}
        listing = subprocess.run(
            [self.tools / "aarch64-linux-gnu-addr2line", "-afiC", "-e", self.program],
            input="".join(f"{address:x}\n" for address in inside),
            capture_output=True,
            encoding="utf-8",
            check=True,
        ).stdout
        for record in re.split("^0x", listing, flags=re.MULTILINE)[1:]:
            first, *lines = record.splitlines()
            address = int(first, 16)
            # The last frame is the function itself. Rust's own functions would only add depth.
            frames = list(zip(lines[0::2], lines[1::2], strict=True))[:-1]
            inlined = [_label(*frame) for frame in reversed(frames) if "/library/" not in frame[1]]
            stacks[address] = (_shorten(self._names[inside[address]]), *inlined)
        return stacks


def _shorten(symbol: str) -> str:
    """Leave out what all of the library's kernels have in their names."""
    symbol = re.sub(r"qedcrypt::(arch::aarch64::)?|::entry$", "", symbol)
    symbol = re.sub(r"^<(\w+) as (\w+)::[\w:]+>", r"\2::\1", symbol)
    return re.sub(r"(aarch64::)?<impl (?:[\w:]+ for )?(\w+)>", r"\2", symbol)


def _label(function: str, place: str) -> str:
    file = place.rpartition(":")[0].rpartition("src/")[2]
    return f"{function.partition('<')[0] or function} ({file})"


def _tree(weights: dict[Stack, int], total: int, depth: int = 0) -> Iterator[tuple[int, str]]:
    children: dict[str, dict[Stack, int]] = defaultdict(dict)
    for stack, weight in weights.items():
        if len(stack) > depth:
            children[stack[depth]][stack] = weight
    for name, below in sorted(children.items(), key=lambda item: -sum(item[1].values())):
        if (weight := sum(below.values())) >= _SHOWN * total:
            yield weight, "  " * depth + name
            yield from _tree(below, total, depth + 1)


def report(region: Region, symbols: Symbols, *, inlined: bool) -> str:
    """List the instructions of a call by function, without those of the functions that it calls."""
    weights: Counter[Stack] = Counter()
    for address, stack in symbols.stacks(region.runs).items():
        weights[stack if inlined else stack[:1]] += region.runs[address]
    total = weights.total()
    lines = (
        f"{weight / region.calls:11,.0f} {weight / total:6.1%}  {name}\n"
        for weight, name in _tree(weights, total)
    )
    return "".join(lines)
