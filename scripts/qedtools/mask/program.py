"""Copies of a program in which the library's uses of a feature trap, and CPUID can hide it."""

import re
from collections import defaultdict
from pathlib import Path

from ..command import CommandError, capture
from .features import Feature, form_of

# `ud2`, and another illegal opcode, which cpuid.c takes for CPUID.
_TRAP = b"\x0f\x0b"
_ASK = b"\x0f\x04"

_SECTION = re.compile(r"\.text +\w+ +(\w+) +\w+ +(\w+)")
_INSTRUCTION = re.compile(r"^ +(\w+):\t(\w\w)[^\t]*\t(.*)", re.MULTILINE)


class Program:
    """An executable, and where its file has CPUID and each form of the library's instructions."""

    def __init__(self, path: Path) -> None:
        self._image = path.read_bytes()
        section = _SECTION.search(capture(["objdump", "--section-headers", path]))
        if section is None:
            raise CommandError(f"{path} has no code")
        shift = int(section[2], 16) - int(section[1], 16)
        listing = capture(["objdump", "--disassemble", "--section=.text", "--insn-width=15", path])
        self._places: dict[str, list[int]] = defaultdict(list)
        for function in listing.split("\n\n"):
            # The crates that the tests compare with take some features to imply others.
            is_ours = "qedcrypt" in function.partition("\n")[0]
            if is_ours or "\tcpuid" in function:
                for address, first_byte, text in _INSTRUCTION.findall(function):
                    if is_ours or text.startswith("cpuid"):
                        self._places[form_of(first_byte, text)].append(int(address, 16) + shift)

    def write_without(self, feature: Feature, copy: Path) -> None:
        """Write the program with a trap in place of each instruction that needs the feature."""
        image = bytearray(self._image)
        for form, places in self._places.items():
            patch = _ASK if form == "plain cpuid " else _TRAP if feature.is_needed_by(form) else b""
            for place in places if patch else ():
                image[place : place + len(patch)] = patch
        copy.write_bytes(image)
        copy.chmod(0o700)
