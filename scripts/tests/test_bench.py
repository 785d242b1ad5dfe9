"""The parts of `scripts/bench --count` that need no emulator."""

import pytest

from qedtools.bench import emulation, loops, table
from qedtools.command import CommandError

CONTROL = "0:2:1 8:3:10 \n"


def test_blocks_that_overlap_add_up_and_the_shortest_route_counts():
    listing = "32\nsign\tpeer\t2\nsign\tpeer\t2\nsign\tpeer\t2\n"
    counts = CONTROL + "0:9:9\n16:3:2 20:2:4\n0:8:8\n"
    [region] = emulation.read_regions(listing, counts)
    assert region.runs == {16: 2, 20: 6, 24: 6}
    assert region.mean == 7


@pytest.mark.parametrize(
    ("listing", "counts", "message"),
    [
        ("33\n", CONTROL, "33 instructions, but 32 were counted"),
        ("32\nsign\tpeer\t1\n", CONTROL, "marked 2 stretches; qemu saw 1"),
        ("", "", "qemu saw 0"),
    ],
)
def test_a_miscount_is_refused(listing, counts, message):
    with pytest.raises(CommandError, match=message):
        emulation.read_regions(listing, counts)


@pytest.mark.parametrize(("ours", "verdict"), [(1100, "yes"), (1101, "NO")])
def test_the_ratio_is_to_the_lowest_peer(ours, verdict):
    counts = {("sign", "qedcrypt"): ours, ("sign", "slow"): 5000, ("sign", "quick"): 1000}
    assert table.from_tsv(table.to_tsv(counts)) == counts
    cells = table.table(counts).splitlines()[2].replace("|", " ").split()
    assert cells[:4] == ["sign", "1.10", verdict, "quick"]


def test_only_the_innermost_loop_is_a_loop():
    program = [
        ("mov x0, #0", 1),
        ("mov x1, #0", 5),
        ("cbz x2, 0x10 <f+0x10>", 50),
        ("mov x3, #1", 2),
        ("b.ne 0x8 <f+0x8>", 50),
        ("tbnz w0, #0x1, 0x4 <f+0x4>", 5),
        ("ret", 1),
    ]
    code = {4 * index: text for index, (text, _) in enumerate(program)}
    runs = {4 * index: times for index, (_, times) in enumerate(program)}
    found = [(piece.addresses, piece.is_loop) for piece in loops.pieces(code, runs)]
    assert found == [([8, 16], True), ([0], False), ([4], False), ([20], False), ([24], False)]
