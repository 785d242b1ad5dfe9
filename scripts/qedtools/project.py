"""The Lean modules of a checkout and the imports between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import lakefile, lean_text
from .command import CommandError


def is_within(module: str, prefix: str) -> bool:
    """Say whether a module is `prefix` or lies in the folder of that name."""
    return module == prefix or module.startswith(prefix + ".")


@dataclass(frozen=True)
class Module:
    """A source file as it was when read; later edits do not reach a running build."""

    path: Path
    """Relative to the checkout."""
    text: str
    imports: tuple[str, ...]

    @property
    def name(self) -> str:
        """The name under which it is imported."""
        return ".".join(self.path.with_suffix("").parts)


class Project:
    """The modules that Lake's default targets build."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.lakefile = lakefile.read(root)
        self.modules: dict[str, Module] = {}
        for tree in self.lakefile.trees:
            for file in sorted((root / tree).rglob("*.lean")):
                text = lean_text.read_text(file)
                module = Module(file.relative_to(root), text, lean_text.imports(text))
                self.modules[module.name] = module

    def owns(self, name: str) -> bool:
        """Say whether a module's name lies in one of our trees rather than Lean's library."""
        return any(is_within(name, tree) for tree in self.lakefile.trees)

    def select(self, patterns: Sequence[str]) -> list[str]:
        """Expand module names, prefixes of them and paths; no pattern at all selects everything."""
        if not self.modules:
            raise CommandError(f"the default targets of {self.root}/lakefile.lean have no module")
        selected = set() if patterns else set(self.modules)
        for pattern in patterns:
            prefix = pattern.removesuffix(".lean").replace("/", ".").strip(".")
            matches = {name for name in self.modules if is_within(name, prefix)}
            if not matches:
                raise CommandError(f"no module matches `{pattern}`")
            selected |= matches
        return sorted(selected)

    def closure(self, names: Iterable[str]) -> list[Module]:
        """List our modules among `names` and all that they import, each after its imports."""
        ordered: dict[str, Module] = {}

        def visit(name: str, importers: tuple[str, ...]) -> None:
            if name in ordered or not self.owns(name):
                return
            if name in importers:
                cycle = (*importers[importers.index(name) :], name)
                raise CommandError(f"imports form a cycle: {' -> '.join(cycle)}")
            if name not in self.modules:
                origin = f", which {importers[-1]} imports" if importers else ""
                raise CommandError(f"there is no module {name}{origin}")
            for imported in self.modules[name].imports:
                visit(imported, (*importers, name))
            ordered[name] = self.modules[name]

        for name in names:
            visit(name, ())
        return list(ordered.values())
