"""Finds the declarations in which Lean reported errors."""

import re
from pathlib import Path

from .. import lean_text

# Lake puts `error:` before the place, and Lean after it.
_ERROR = re.compile(r"^(?:error: (\S+\.lean):(\d+):\d+:|(\S+\.lean):(\d+):\d+: error)", re.M)
_DECLARATION = re.compile(
    r"(?:@\[.*\] +)?(?:private +|protected +)?"
    r"(?:(?:theorem|instance) +(?P<name>[^\s:\[({]+)|theorem|instance|example|def|abbrev|class)"
)


def _theorem_at(file: Path, line: int) -> str | None:
    code = lean_text.code_only(lean_text.read_text(file)).splitlines()
    for text in reversed(code[:line]):
        if found := _DECLARATION.match(text):
            return found["name"]
    return None


def failed_theorems(output: str, root: Path) -> list[str]:
    """List the named theorems and instances of `Proofs/` that hold an error, in order."""
    names: dict[str, None] = {}
    for found in _ERROR.finditer(output):
        path, line = Path(found[1] or found[3]), int(found[2] or found[4])
        if path.parts[0] == "Proofs" and (name := _theorem_at(root / path, line)):
            names[f"{name} ({path})"] = None
    return list(names)
