"""Just enough of Lean's lexical grammar to find imports and keywords in a source file."""

import re
from pathlib import Path

from .command import CommandError

_NOT_CODE = re.compile(
    r"""
      /-                                        # the start of a block comment
    | --[^\n]*                                  # a line comment
    | (?<![\w'])r(?P<hashes>\#*)".*?"(?P=hashes)  # a raw string
    | "(?:\\.|[^"\\])*"                         # a string
    | (?<![\w'])'(?:\\.|[^'\\])'                # a character, which may be a quotation mark
    """,
    re.VERBOSE | re.DOTALL,
)
_COMMENT_BRACKET = re.compile(r"/-|-/")
_IMPORT = re.compile(r"\s*import\s+(\S+)")


def read_text(path: Path) -> str:
    """Read a UTF-8 file."""
    try:
        return path.read_text(encoding="utf-8")
    except UnicodeDecodeError as error:
        raise CommandError(f"{path} is not UTF-8: {error}") from error


def _block_comment_end(text: str, start: int) -> int:
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "/-" else -1
        if depth == 0:
            return bracket.end()
    return len(text)


def code_only(text: str) -> str:
    """Replace comments and literals of text by spaces, keeping the line numbers."""
    pieces = []
    position = 0
    while found := _NOT_CODE.search(text, position):
        end = _block_comment_end(text, found.start()) if found[0] == "/-" else found.end()
        pieces.append(text[position : found.start()])
        pieces.append(" " + "\n" * text.count("\n", found.start(), end))
        position = end
    return "".join(pieces) + text[position:]


def imports(text: str) -> tuple[str, ...]:
    """List the modules that a file's header imports."""
    code = code_only(text)
    names = []
    position = 0
    while found := _IMPORT.match(code, position):
        names.append(found[1].replace("«", "").replace("»", ""))
        position = found.end()
    return tuple(names)
