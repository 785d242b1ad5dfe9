"""Asks Lean what the project declares, and checks what those declarations rest on."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import cache
from ..command import capture, progress
from ..lean import Lean, NativeLean
from ..lean_text import read_text
from ..project import is_within

INSPECTOR = Path(__file__).with_name("Inspect.lean")

# Lean compiles every recursive definition through an unsafe twin with this suffix.
_COMPILER_TWIN = "._unsafe_rec"


@dataclass(frozen=True)
class Declaration:
    """A constant of the project, as the kernel has it."""

    name: str
    module: str
    kind: str
    """`axiom`, `theorem`, `opaque` (which `partial` yields too), `unsafe` or `definition`."""
    doc: str
    statement: list[str]
    """The project's constants in a theorem's statement."""
    conclusion: list[str]
    """Those of them that stand after the hypotheses."""
    foreign: list[str]
    """The forbidden axioms that it reaches through Lean's library."""
    loops: bool
    """Whether it has a `while` or `repeat` loop, which is a `partial` definition underneath."""


def inspect(lean: Lean) -> list[Declaration]:
    """Build every module and list every declaration."""
    project = lean.project
    modules = project.select([])
    imported = {name for module in project.modules.values() for name in module.imports}
    header = "".join(f"import {name} " for name in sorted(imported) if not project.owns(name))
    request = {"modules": modules, "libraryHasProofs": isinstance(lean, NativeLean)}
    with lean.importing(modules) as invocation, cache.scratch() as work:
        progress(f"reading the declarations of {len(modules)} modules")
        (work / "request.json").write_text(json.dumps(request), encoding="utf-8")
        (work / INSPECTOR.name).write_text(header + read_text(INSPECTOR), encoding="utf-8")
        capture([*invocation.command, INSPECTOR.name], cwd=work, env=invocation.env)
        described = json.loads((work / "declarations.json").read_bytes())
    return [Declaration(**fields) for fields in described]


def may_be_partial(module: str) -> bool:
    """Say whether a module holds runners, tactics or tests, on which no statement rests."""
    if is_within(module, "Spec"):
        return False
    return is_within(module, "KAT") or not {"Tactic", "Tests"}.isdisjoint(module.split("."))


def faults(declarations: Iterable[Declaration]) -> Iterator[str]:
    """Report axioms, and code that the logic cannot see into where that is not allowed."""
    for declaration in declarations:
        subject = f"{declaration.module}: {declaration.name}"
        if declaration.kind == "axiom":
            yield f"{subject} is an axiom"
        if declaration.foreign:
            yield f"{subject} depends on {', '.join(declaration.foreign)}"
        if may_be_partial(declaration.module) or declaration.name.endswith(_COMPILER_TWIN):
            continue
        if declaration.kind in ("opaque", "unsafe"):
            yield f"{subject} is partial, opaque or unsafe"
        if declaration.loops:
            yield f"{subject} has a `while` or `repeat` loop, which is partial"
