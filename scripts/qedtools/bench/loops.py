"""Finds the code where an operation spends its instructions, and has llvm-mca schedule it."""

import json
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ..command import CommandError, capture
from .emulation import STEP, Region
from .functions import Stack, Symbols
from .table import align

# Code is scheduled if it has this share of the operation.
_SHOWN = 0.01

# llvm-mca runs about this many instructions of each piece, so that the pipeline's filling is lost.
_SIMULATED = 40_000

_JUMP = re.compile(r"(?:b|b\.\w+|[ct]bn?z)\s.*?0x([0-9a-f]+) <")
_CALL = re.compile(r"(?:bl|blr|ret)\b")
_TARGET = re.compile(r"0x[0-9a-f]+ <.*")
_STACK_ACCESS = re.compile(r"\[(?:sp|x29)\b")


@dataclass(frozen=True)
class Piece:
    """An innermost loop, or code outside such loops whose instructions all run equally often."""

    addresses: list[int]
    is_loop: bool


def pieces(code: Mapping[int, str], runs: Mapping[int, int]) -> Iterator[Piece]:
    """Divide the executed instructions of one function, given in order, into pieces."""
    spans = []
    for address, text in code.items():
        jump = _JUMP.match(text)
        if not jump or (target := int(jump[1], 16)) > address or target not in code:
            continue
        # A jump back to code that runs much more or less often closes no loop of its own.
        if runs[address] / 2 <= runs[target] <= 2 * runs[address]:
            spans.append((target, address))
    taken: set[int] = set()
    for first, last in sorted(spans, key=lambda span: span[1] - span[0]):
        span = [address for address in code if first <= address <= last]
        if taken.isdisjoint(span):
            taken.update(span)
            # The path that most turns take.
            yield Piece([address for address in span if 2 * runs[address] >= runs[last]], True)
    for times, stretch in groupby(code, lambda address: 0 if address in taken else runs[address]):
        if times:
            yield Piece(list(stretch), False)


def _disassemble(tools: Path, program: Path, addresses: Sequence[int]) -> dict[int, str]:
    limits = f"--start-address={min(addresses)}", f"--stop-address={max(addresses) + STEP}"
    listing = capture([tools / "llvm-objdump", "-d", "--no-show-raw-insn", *limits, program])
    lines = re.findall(r"^ *([0-9a-f]+):\s+(.*)", listing, flags=re.MULTILINE)
    code = {int(address, 16): text for address, text in lines}
    return {address: code[address] for address in sorted(addresses)}


@dataclass(frozen=True)
class Schedule:
    """The cycles of one turn, and the fewest that the busiest port or the dispatch width allows."""

    cycles: float
    bound: float
    port: str


def schedule(tools: Path, core: str, code: Sequence[str]) -> Schedule:
    """Simulate instructions as the body of a loop."""
    turns = max(20, _SIMULATED // len(code))
    model = ["-mtriple=aarch64", f"-mcpu={core}", "-mattr=+aes,+sha2,+sha3"]
    done = subprocess.run(
        [tools / "llvm-mca", *model, f"-iterations={turns}", "-json"],
        input="".join(_TARGET.sub(".", text) + "\n" for text in code),
        capture_output=True,
        encoding="utf-8",
    )
    # It reports an instruction or a core that it does not know, but may carry on.
    if done.returncode != 0 or re.search("error:|not a recognized", done.stderr):
        raise CommandError(f"llvm-mca cannot schedule this for {core}:\n{done.stderr.strip()}")
    result = json.loads(done.stdout)
    region, ports = result["CodeRegions"][0], result["TargetInfo"]["Resources"]
    summary = region["SummaryView"]
    loads = [(summary["TotaluOps"] / turns / summary["DispatchWidth"], "dispatch")]
    for entry in region["ResourcePressureView"]["ResourcePressureInfo"]:
        # The row after the last instruction holds the totals.
        if entry["InstructionIndex"] == len(code):
            port = re.sub(r"^.*Unit|\..*", "", ports[entry["ResourceIndex"]], flags=re.DOTALL)
            loads.append((entry["ResourceUsage"], port))
    return Schedule(summary["TotalCycles"] / turns, *max(loads))


def _name(stacks: Sequence[Stack]) -> str:
    """Name the function, and the innermost inlined one that holds most of the instructions."""
    prefixes = Counter(stack[:n] for stack in stacks for n in range(1, len(stack) + 1))
    common = max((prefix for prefix, n in prefixes.items() if n > 0.7 * len(stacks)), key=len)
    return " > ".join([common[0], *common[1:][-1:]])


def report(region: Region, symbols: Symbols, core: str, *, listing: bool) -> str:
    """Tabulate an operation's main pieces, and with `listing` add their instructions."""
    tools, program, runs = symbols.tools, symbols.program, region.runs
    least = _SHOWN * runs.total()

    def weight(addresses: Sequence[int]) -> int:
        return sum(runs[address] for address in addresses)

    functions = defaultdict(list)
    for address in runs:
        functions[symbols.start(address)].append(address)
    code: dict[int, str] = {}
    found: list[Piece] = []
    for start, addresses in functions.items():
        if start is not None and weight(addresses) >= least:
            code |= (function := _disassemble(tools, program, addresses))
            found += (piece for piece in pieces(function, runs) if weight(piece.addresses) >= least)
    found.sort(key=lambda piece: -weight(piece.addresses))
    stacks = symbols.stacks(address for piece in found for address in piece.addresses)

    titles = "code, kind, share, turns, instructions, on stack, cycles, bound, port, cycles/bound"
    rows, listings, covered, cycles = [titles.split(", ")], "", 0.0, 0.0
    for piece in found:
        body = [code[address] for address in piece.addresses if not _CALL.match(code[address])]
        if not body:
            continue
        name = _name([stacks[address] for address in piece.addresses])
        share = weight(piece.addresses) / runs.total()
        turns = weight(piece.addresses) / len(piece.addresses) / region.calls
        result = schedule(tools, core, body)
        covered, cycles = covered + share, cycles + turns * result.cycles
        rows.append(
            [
                *(name, "loop" if piece.is_loop else "straight", f"{share:.1%}", f"{turns:,.0f}"),
                *(str(len(body)), str(sum(bool(_STACK_ACCESS.search(text)) for text in body))),
                *(f"{result.cycles:.1f}", f"{result.bound:.1f}", result.port),
                f"{result.cycles / result.bound:.2f}",
            ]
        )
        if listing:
            listings += f"\n{name}:\n" + "".join(f"  {a:x}: {code[a]}\n" for a in piece.addresses)
    total = f"These are {covered:.0%} of the instructions, and {cycles:,.0f} cycles on {core}.\n"
    return align(rows) + total + listings
