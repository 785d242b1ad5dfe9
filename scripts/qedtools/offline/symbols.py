"""Moves the compiled Lean functions of `lean.wasm` from its exports to its function table.

Node makes an object of each of the 180,000 exports in every thread, which takes most of the time
of a start. The interpreter needs only their addresses, and an address is a place in the table.
The code of the module is not touched.
"""

from dataclasses import dataclass

from ..command import CommandError

_HEADER = b"\0asm\1\0\0\0"
_TABLES, _EXPORTS, _ELEMENTS = 4, 7, 9
_FUNCTION = 0
_ONE_UNBOUNDED_TABLE = b"\1\x70\0"
_I32_CONST, _END = b"\x41", b"\x0b"
_LEAN_PREFIXES = (b"l_", b"initialize_")
_BOXED = b"___boxed"


@dataclass(frozen=True)
class Moved:
    """The new module. The function `names[i]` is at `first + i` in its table."""

    module: bytes
    first: int
    names: list[bytes]


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = 0

    def done(self) -> bool:
        return self._position == len(self._data)

    def take(self, count: int) -> bytes:
        if self._position + count > len(self._data):
            raise CommandError("cannot patch the offline Lean: lean.wasm is cut short")
        self._position += count
        return self._data[self._position - count : self._position]

    def rest(self) -> bytes:
        return self.take(len(self._data) - self._position)

    def number(self) -> int:
        value = shift = 0
        while True:
            (byte,) = self.take(1)
            value |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                return value

    def sized(self) -> bytes:
        return self.take(self.number())


def _number(value: int) -> bytes:
    """Encode in LEB128, leaving the sign bit clear so that it also reads as a signed number."""
    encoded = bytearray()
    while value >= 0x40:
        encoded.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*encoded, value])


def _sized(content: bytes) -> bytes:
    return _number(len(content)) + content


def _vector(items: list[bytes]) -> bytes:
    return _number(len(items)) + b"".join(items)


def _split_exports(section: bytes) -> tuple[bytes, dict[bytes, int]]:
    """Return the section without Lean's functions, and the index of each of those."""
    reader = _Reader(section)
    kept, functions = [], {}
    for _ in range(reader.number()):
        name, kind, index = reader.sized(), reader.take(1), reader.number()
        if kind[0] == _FUNCTION and name.startswith(_LEAN_PREFIXES):
            functions[name] = index
        else:
            kept.append(_sized(name) + kind + _number(index))
    return _vector(kept), functions


def move_to_table(module: bytes) -> Moved:
    """Append Lean's functions to the table in the order of their names, and unexport them."""
    reader = _Reader(module)
    if reader.take(len(_HEADER)) != _HEADER:
        raise CommandError("cannot patch the offline Lean: lean.wasm is not WebAssembly")
    sections = []
    while not reader.done():
        sections.append((reader.take(1)[0], reader.sized()))
    old = dict(sections)
    extensible = old.get(_TABLES, b"").startswith(_ONE_UNBOUNDED_TABLE)
    if not (extensible and _EXPORTS in old and _ELEMENTS in old):
        raise CommandError("cannot patch the offline Lean: lean.wasm has no table to extend")

    first = _Reader(old[_TABLES].removeprefix(_ONE_UNBOUNDED_TABLE)).number()
    exports, functions = _split_exports(old[_EXPORTS])
    # Where a function has a boxed form, the interpreter takes that and never asks for the other.
    names = sorted(name for name in functions if name + _BOXED not in functions)
    indices = _vector([_number(functions[name]) for name in names])
    segment = b"\0" + _I32_CONST + _number(first) + _END + indices
    elements = _Reader(old[_ELEMENTS])
    new = {
        _TABLES: _ONE_UNBOUNDED_TABLE + _number(first + len(names)),
        _EXPORTS: exports,
        _ELEMENTS: _number(elements.number() + 1) + elements.rest() + segment,
    }
    body = b"".join(bytes([kind]) + _sized(new.get(kind, content)) for kind, content in sections)
    return Moved(_HEADER + body, first, names)
