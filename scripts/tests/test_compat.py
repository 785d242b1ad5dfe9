"""The listings notice each kind of break, and an update cannot hide one."""

import pytest

from qedtools.command import ROOT
from qedtools.compat.cli import compare
from qedtools.compat.surfaces import c_declarations, help_entries

HEADER = (ROOT / "rust/ffi/include/qedcrypt.h").read_text()

HELP = """Usage: tool run [OPTIONS] --key <FILE> [FILE]

Arguments:
  [FILE]  The input [default: -]

Options:
  -k, --key <FILE>   The key
      --mode <MODE>  How to run [default: fast] [possible values: fast,
                     slow]
"""


@pytest.mark.parametrize("update", [False, True])
def test_a_removed_entry_fails_and_stays_listed(tmp_path, update):
    listing = tmp_path / "c.txt"
    listing.write_text("a\nb\n")
    assert compare(listing, {"a"}, update=update) == ["c.txt: removed or changed: b"]
    assert listing.read_text() == "a\nb\n"


def test_a_new_entry_fails_until_it_is_listed(tmp_path):
    listing = tmp_path / "c.txt"
    listing.write_text("b\n")
    assert compare(listing, {"a", "b"}, update=False) == ["c.txt: not listed yet: a"]
    assert compare(listing, {"a", "b"}, update=True) == []
    assert listing.read_text() == "a\nb\n"


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        ("QEDCRYPT_ERROR_KEY 6", "QEDCRYPT_ERROR_KEY 60", True),
        ("qedcrypt_wipe(", "qedcrypt_clear(", True),
        ("uint32_t counter", "uint64_t counter", True),
        ("  uint32_t aead;", "  uint32_t aead;\n  uint32_t more;", True),
        ("uint32_t counter", "uint32_t block", False),
        ("// Success.", "// It worked.", False),
    ],
)
def test_changes_to_the_header(old, new, breaks):
    assert old in HEADER
    assert bool(c_declarations(HEADER) - c_declarations(HEADER.replace(old, new))) == breaks


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        ("-k, ", "    ", True),
        ("--mode", "--speed", True),
        ("default: fast", "default: slow", True),
        ("slow]", "slower]", True),
        ("<FILE> [FILE]", "<FILE> <FILE>", True),
        ("slow]", "slow, new]", False),
        ("How to run", "The way to run", False),
    ],
)
def test_changes_to_the_help(old, new, breaks):
    before, after = (set(help_entries("run", text)) for text in (HELP, HELP.replace(old, new)))
    assert old in HELP
    assert bool(before - after) == breaks
