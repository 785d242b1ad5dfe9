"""Finds the source files of a checkout, with or without git."""

import os
from collections.abc import Iterator
from pathlib import Path

_GENERATED = {"target", "__pycache__"}


def files(root: Path) -> Iterator[Path]:
    """List files relative to `root`, leaving out build output and hidden folders but `.ci`."""
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = sorted(
            name
            for name in subfolders
            if name == ".ci" or not (name.startswith(".") or name in _GENERATED)
        )
        yield from (Path(folder, name).relative_to(root) for name in sorted(names))


def written_in(root: Path, suffix: str, interpreters: set[str]) -> list[Path]:
    """List the files with that suffix, and the scripts whose first line names an interpreter."""

    def interpreter(path: Path) -> str | None:
        with (root / path).open("rb") as file:
            line = file.readline(100).decode(errors="replace")
        return Path(line.split()[-1]).name if line.startswith("#!") else None

    return [
        path
        for path in files(root)
        if path.suffix == suffix or (not path.suffix and interpreter(path) in interpreters)
    ]
