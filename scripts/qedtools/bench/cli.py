"""`scripts/bench --count`: executed AArch64 instructions, for qedcrypt and its peers."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from ..command import progress
from . import emulation, functions, loops, table
from .emulation import OURS, Region

_COUNTED = ("mlkem768", "mldsa65", "sha3-256", "shake128", "aes128gcm", "aes256gcm")

# Between them, these run every kernel.
_SCHEDULED = (
    *("mlkem768-decaps/seed", "mldsa65-verify/bytes", "sha256", "sha512", "sha3-256"),
    *("aes128gcm-seal/16384", "chacha20poly1305-seal/16384"),
)


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench --count",
        description="Count the instructions that each library executes as AArch64, under qemu.",
    )
    add = parser.add_argument
    add("filters", nargs="*", metavar="FILTER", help="the start of an operation's name")
    add("--count", action="store_true", help=argparse.SUPPRESS)
    add("--cpu", default="max", help="max (default), neoverse-v2, neoverse-n1, cortex-a53...")
    add("--ours", action="store_true", help="run only qedcrypt, and reuse the peers' last counts")
    add("--tsv", action="store_true", help="print operation<TAB>library<TAB>instructions")
    add("--functions", action="store_true", help="also list the instructions by function")
    add("--inlined", action="store_true", help="likewise, with the functions inlined in each")
    add("--loops", action="store_true", help="also schedule the main loops with llvm-mca")
    add("--listing", action="store_true", help="likewise, and print their instructions")
    add("--core", help="llvm-mca's model (default: that of --cpu; neoverse-v2 for max)")
    add("--library", default=OURS, help="whose functions or loops to show (default: qedcrypt)")
    options = parser.parse_intermixed_args(arguments)
    options.functions |= options.inlined
    options.loops |= options.listing
    if options.tsv and (options.functions or options.loops):
        parser.error("--tsv prints only the counts")
    if options.ours and options.library != OURS:
        parser.error(f"--ours does not run {options.library}")
    options.filters = options.filters or (_SCHEDULED if options.loops else _COUNTED)
    options.core = options.core or ("neoverse-v2" if options.cpu == "max" else options.cpu)
    return options


def _with_saved_peers(regions: Sequence[Region], path: Path) -> table.Counts:
    """Save the counts, and return them with any earlier ones for the same operations."""
    fresh = {(region.operation, region.library): round(region.mean) for region in regions}
    saved = table.from_tsv(path.read_text()) if path.exists() else {}
    path.write_text(table.to_tsv(saved | fresh))
    if any(library != OURS for _, library in fresh):
        return fresh
    return fresh | {key: n for key, n in (saved | fresh).items() if (key[0], OURS) in fresh}


def main(arguments: Sequence[str]) -> int:
    """Run the command and return its exit status."""
    options = _parse(arguments)
    if os.environ.get("RUSTFLAGS") or os.environ.get("CARGO_ENCODED_RUSTFLAGS"):
        progress("RUSTFLAGS is set, so these are not the counts of a default build")
    tools = emulation.install("c", *(["mca"] if options.loops else []))
    program = emulation.build(options.filters, peers=not options.ours)
    regions = emulation.run(tools, program, options.cpu, options.filters)
    counts = _with_saved_peers(regions, program.with_name(f"counts-{options.cpu}.tsv"))
    if options.tsv:
        print(table.to_tsv(counts), end="")
        return 0

    print(f"Instructions in a call, as AArch64 under qemu; processor: {options.cpu}.")
    print("Ratio: qedcrypt's count divided by the lowest peer's.")
    if options.ours:
        print("The peers' counts are those of an earlier run.")
    print("\n" + table.table(counts), end="", flush=True)
    if not (options.functions or options.loops):
        return 0
    detailed = [region for region in regions if region.library == options.library]
    if not detailed:
        progress(f"error: no library named {options.library} has these operations")
        return 1
    symbols = functions.Symbols(tools, program)
    for region in detailed:
        print(f"\n{region.operation}, {region.library}: {region.mean:,.0f} instructions\n")
        if options.functions:
            print(functions.report(region, symbols, inlined=options.inlined), end="")
        if options.loops:
            print(loops.report(region, symbols, options.core, listing=options.listing), end="")
    return 0
