"""The faults and the harmless controls, as replacements of text in the library's source.

An edit that keeps the number of lines changes the least of the model, and is tried fastest.
"""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ..command import CommandError

CATALOGUE = Path(__file__).with_name("catalogue")


@dataclass(frozen=True)
class Edit:
    """Replaces the one occurrence of `old` in a file of `rust/src/`."""

    name: str
    file: str
    old: str
    new: str

    cpu: str | None = field(default=None, kw_only=True)
    """qemu's name for the AArch64 processor that runs the edited code."""

    @property
    def processor(self) -> str | None:
        """The AArch64 processor to test on, or `None` for this machine's own."""
        path = Path(self.file)
        for_aarch64 = {*path.parent.parts, path.stem} & {"aarch64", "neon"}
        return self.cpu or ("max" if for_aarch64 else None)

    def applied_to(self, text: str) -> str:
        """Return the file's text with the replacement made."""
        if (count := text.count(self.old)) != 1:
            raise CommandError(f"{self.name}: {self.file} has `{self.old}` {count} times, not once")
        return text.replace(self.old, self.new)


@dataclass(frozen=True)
class Fault(Edit):
    """An edit that makes the library wrong."""

    module: str
    """The module whose check must fail, in itself or in one that it imports."""

    tests: str = ""
    """A part of the name of the tests that show it. By default, all are run."""

    unit: bool = False
    """Whether those are the library's unit tests, which can reach a state that the API cannot."""


def load(catalogue: Path = CATALOGUE) -> tuple[list[Fault], list[Edit]]:
    """Read the faults and the controls from each TOML file of a folder."""
    faults: list[Fault] = []
    controls: list[Edit] = []
    for path in sorted(catalogue.glob("*.toml")):
        try:
            tables = tomllib.loads(path.read_text(encoding="utf-8"))
            faults += [Fault(name, **fields) for name, fields in tables.pop("fault", {}).items()]
            controls += [Edit(name, **fields) for name, fields in tables.pop("control", {}).items()]
        except (tomllib.TOMLDecodeError, TypeError) as error:
            raise CommandError(f"{path} is malformed: {error}") from error
        if tables:
            raise CommandError(f"{path} has `{min(tables)}`, which is not `fault` or `control`")
    for name, count in Counter(edit.name for edit in (*faults, *controls)).items():
        if count > 1:
            raise CommandError(f"{catalogue} has {count} edits named `{name}`")
    return faults, controls


@contextmanager
def applied(edits: Sequence[Edit], root: Path) -> Iterator[None]:
    """Make the edits in a checkout for the length of the block."""
    paths = [root / "rust/src" / edit.file for edit in edits]
    originals = {path: path.read_text(encoding="utf-8") for path in paths}
    try:
        for edit, path in zip(edits, paths, strict=True):
            path.write_text(edit.applied_to(path.read_text(encoding="utf-8")), encoding="utf-8")
        yield
    finally:
        for path, text in originals.items():
            path.write_text(text, encoding="utf-8")
