"""Reads from `lakefile.lean` what the offline builder and the audit must agree with Lake on."""

import re
from dataclasses import dataclass
from pathlib import Path

from .command import CommandError
from .lean_text import code_only, read_text

_OPTIONS = re.compile(r"leanOptions\s*:=\s*#\[(.*?)\]", re.DOTALL)
_OPTION = re.compile(r"⟨`([\w.]+),\s*(\w+)⟩")
_DEFAULT_LIBRARY = re.compile(
    r"@\[default_target\]\s*lean_lib \w+ where\s+globs := #\[\.submodules `(\w+)\]"
)


@dataclass(frozen=True)
class Lakefile:
    """The build's settings."""

    flags: tuple[str, ...]
    """The package's options, as arguments of `lean`."""
    trees: tuple[str, ...]
    """The folders whose every Lean file a default target builds."""


def read(root: Path) -> Lakefile:
    """Read a checkout's lakefile, refusing options that Lake would apply and we would miss."""
    code = code_only(read_text(root / "lakefile.lean"))
    lists = _OPTIONS.findall(code)
    if len(lists) != 1 or _OPTION.sub("", lists[0]).strip(", \n") or "LeanArgs" in code:
        raise CommandError(
            "lakefile.lean must give Lean's options in one list, "
            "`leanOptions := #[⟨`name, value⟩, ...]`"
        )
    return Lakefile(
        flags=tuple(f"-D{name}={value}" for name, value in _OPTION.findall(lists[0])),
        trees=tuple(_DEFAULT_LIBRARY.findall(code)),
    )
