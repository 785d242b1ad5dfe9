"""Checks each row of docs/status.md against the Rust compiler's facts and Lean's."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..project import is_within
from . import table
from .declarations import Declaration
from .rust_api import Function
from .table import Row

BACKENDS = ("portable", "aesni", "avx2", "avx512", "neon")
STATUSES = ("proved", "tested", "shell", "property")

_SHELL = Path("src/shell")
_PUBLIC_THEOREMS = re.compile(r"Proofs(\.\w+)+\.Main")
_GENERIC_ARGUMENTS = re.compile(r"(?:(?<=\w)|::)<[^<>]*>")


def rust_path(declaration: Declaration) -> str | None:
    """Name the Rust function that a definition translates, as `Function.definition` would.

    The extractor opens the docstring of each with that path in backticks.
    """
    found = re.match(r"`([^`]+)`", declaration.doc)
    extracted = is_within(declaration.module, "Aeneas.Extracted")
    if not (found and extracted and declaration.kind == "definition"):
        return None
    path, removed = found[1], 1
    while removed:
        path, removed = _GENERIC_ARGUMENTS.subn("", path)
    return re.sub(r" as (?:\w+::)+", " as ", path)


def _unproved_status(functions: Sequence[Function]) -> str:
    in_shell = all(function.file.is_relative_to(_SHELL) for function in functions)
    return "shell" if in_shell else "tested"


class Facts:
    """What exists, against which claims are checked."""

    def __init__(self, functions: Sequence[Function], declarations: Sequence[Declaration]) -> None:
        # Impls that differ only in generic arguments share a path, and so a row.
        self._public: dict[str, list[Function]] = {}
        for function in functions:
            self._public.setdefault(function.path, []).append(function)
        self._theorems = {each.name: each for each in declarations if each.kind == "theorem"}
        self._specified = {
            each.name
            for each in declarations
            if each.kind == "definition" and is_within(each.module, "Spec")
        }
        self._extracted: defaultdict[str, set[str]] = defaultdict(set)
        for declaration in declarations:
            if path := rust_path(declaration):
                self._extracted[path].add(declaration.name)

    def faults(self, rows: dict[int, Row]) -> Iterator[str]:
        """Report false rows, and public functions that have none."""
        listed = set()
        for number, row in rows.items():
            reasons = list(self._row_faults(row))
            if row.status != "property":
                if row.path in listed:
                    reasons.append("has an earlier row")
                listed.add(row.path)
            yield from (f"{table.PATH}:{number}: {row.path} {reason}" for reason in reasons)
        for path, functions in self._public.items():
            if path not in listed:
                row = Row(path, _unproved_status(functions), (), BACKENDS)
                yield f"{table.PATH} lacks a public function: {row.markdown()}"

    def _row_faults(self, row: Row) -> Iterator[str]:
        if row.status not in STATUSES:
            yield f"has the status `{row.status}`, which is none of {', '.join(STATUSES)}"
            return
        for backend in row.backends:
            if backend not in BACKENDS:
                yield f"has the backend `{backend}`, which is none of {', '.join(BACKENDS)}"
        if row.status in ("proved", "tested") and not row.backends:
            yield "names no backend"

        if row.status in ("tested", "shell"):
            yield from self._unproved_faults(row)
        elif not row.theorems:
            yield "names no theorem"
        elif absent := [name for name in row.theorems if name not in self._theorems]:
            yield f"cites what is not a theorem: {', '.join(absent)}"
        elif row.status == "proved":
            yield from self._proof_faults(row)
        else:
            yield from self._property_faults(row)

    def _unproved_faults(self, row: Row) -> Iterator[str]:
        if row.path not in self._public:
            yield "is not a public function"
        elif row.status != (status := _unproved_status(self._public[row.path])):
            yield f"must be `{status}`: `shell` marks the functions under rust/{_SHELL}/"
        if row.theorems:
            yield f"is `{row.status}`, yet cites a theorem"

    def _proof_faults(self, row: Row) -> Iterator[str]:
        functions = self._public.get(row.path, [])
        definitions = self._extracted[functions[0].definition if functions else row.path]
        if not definitions:
            yield "is not a function with a definition in Aeneas/Extracted/"
            return
        covered: set[str] = set()
        for theorem in (self._theorems[name] for name in row.theorems):
            named = definitions.intersection(theorem.conclusion)
            covered |= named
            if not named:
                expected = " or ".join(sorted(definitions))
                yield f"cites {theorem.name}, whose conclusion does not name {expected}"
            if not _PUBLIC_THEOREMS.fullmatch(theorem.module):
                yield f"cites {theorem.name}, which is not stated in a Main.lean of Proofs/"
        if covered and len(covered) < len(functions):
            yield f"stands for {len(functions)} functions, but its theorems name {len(covered)}"

    def _property_faults(self, row: Row) -> Iterator[str]:
        subject, _, definition = row.path.rpartition(": ")
        if not subject:
            yield "lacks a subject, as in `permutation: Spec.SHA3.KECCAK_f`"
        if definition not in self._specified:
            yield "is not a definition in Spec/"
            return
        for name in row.theorems:
            if definition not in self._theorems[name].statement:
                yield f"cites {name}, whose statement does not name it"
