"""The audit's rules for the text and the place of Lean files."""

import re
from collections.abc import Iterator
from pathlib import Path

from .. import checkout
from ..command import ROOT
from ..lean_text import code_only
from ..project import Module, Project, is_within
from .declarations import INSPECTOR

# Ways past the kernel, and ways to make running code differ from its definition. The text is
# searched because an `example` leaves no declaration, and an attribute is not part of one.
_FORBIDDEN = re.compile(
    r"""
      (?<![\w.']) (?: sorry | admit | native_decide | bv_decide | bv_check
                    | implemented_by | extern ) (?![\w'])
    | \+native\b | \bnative \s* :=
    | \b (?: skipKernelTC | addDeclWithoutChecking | _unsafe_rec ) \b
    """,
    re.VERBOSE,
)

# Lake reads the first, and the audit runs the second.
_NOT_MODULES = {Path("lakefile.lean"), INSPECTOR.relative_to(ROOT)}


def _forbidden_words(module: Module) -> Iterator[str]:
    for number, line in enumerate(code_only(module.text).split("\n"), start=1):
        for found in _FORBIDDEN.finditer(line):
            yield f"{module.path}:{number}: `{found[0]}` is forbidden"


def _imports_into_spec(project: Project, module: Module) -> Iterator[str]:
    if is_within(module.name, "Spec"):
        for name in module.imports:
            if project.owns(name) and not is_within(name, "Spec"):
                yield f"{module.path}: a specification may not import {name}"


def faults(project: Project) -> Iterator[str]:
    """Report forbidden words, specifications that import other trees, and files never built."""
    for module in project.modules.values():
        yield from _forbidden_words(module)
        yield from _imports_into_spec(project, module)
    reached = {module.path for module in project.modules.values()} | _NOT_MODULES
    for path in checkout.files(project.root):
        if path.suffix == ".lean" and path not in reached:
            yield f"{path}: no default target of lakefile.lean builds this file"
