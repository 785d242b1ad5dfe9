"""Moving Lean's functions from the exports of a WebAssembly module to its table."""

import json
import subprocess

import pytest

from qedtools.command import CommandError
from qedtools.offline.symbols import move_to_table


def section(kind, content):
    return bytes([kind, len(content)]) + content


def export(name, index):
    return bytes([len(name)]) + name + bytes([0, index])


TABLE = b"\1t\1\0"

# Three functions that return 10, 11 and 12. The first is at place 1 of a table of 100.
MODULE = (
    b"\0asm\1\0\0\0"
    + section(1, b"\1\x60\0\1\x7f")
    + section(3, b"\3\0\0\0")
    + section(4, b"\1\x70\0\x64")
    + section(7, b"\4" + export(b"main", 0) + export(b"l_b", 1) + export(b"l_a", 2) + TABLE)
    + section(9, b"\1\0\x41\1\x0b\1\0")
    + section(10, b"\3" + b"".join(bytes([4, 0, 0x41, value, 0x0B]) for value in (10, 11, 12)))
)

PROBE = """
const module = new WebAssembly.Module(require("fs").readFileSync(0));
const { exports } = new WebAssembly.Instance(module);
console.log(JSON.stringify([Object.keys(exports), [1, 100, 101].map((i) => exports.t.get(i)())]));
"""


def test_each_function_is_at_the_place_of_its_name_and_the_rest_stays():
    moved = move_to_table(MODULE)
    assert (moved.first, moved.names) == (100, [b"l_a", b"l_b"])
    output = subprocess.check_output(["node", "-e", PROBE], input=moved.module)
    assert json.loads(output) == [["main", "t"], [10, 12, 11]]


def test_a_function_with_a_boxed_form_takes_no_place():
    plain = section(7, b"\4" + export(b"main", 0) + export(b"l_b", 1) + export(b"l_a", 2) + TABLE)
    boxed = section(7, b"\3" + export(b"l_a___boxed", 1) + export(b"l_a", 2) + TABLE)
    assert move_to_table(MODULE.replace(plain, boxed)).names == [b"l_a___boxed"]


@pytest.mark.parametrize(
    ("module", "cause"),
    [(b"not a module", "not WebAssembly"), (MODULE[:-1], "cut short"), (MODULE[:8], "no table")],
)
def test_another_module_is_refused(module, cause):
    with pytest.raises(CommandError, match=cause):
        move_to_table(module)
