"""Lists the crate's public functions from rustdoc's JSON."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..command import CommandError, capture

CRATE = "qedcrypt"

Json = dict[str, Any]


@dataclass(frozen=True)
class Function:
    """A function that users can call. Paths have no generic arguments."""

    path: str
    """As users write it: `qedcrypt::a::Type::method` or `<qedcrypt::a::Type as Trait>::method`."""
    definition: str
    """The same, through the private modules that define it."""
    file: Path
    """Relative to the crate's folder."""


def public_functions(crate: Path) -> list[Function]:
    """Ask the compiler for the public functions of the library, with all features on."""
    # A folder of its own, as RUSTC_BOOTSTRAP would make cargo rebuild what other commands built.
    target = crate / os.environ.get("CARGO_TARGET_DIR", "target") / "audit"
    library = ["-p", CRATE, "--lib", "--all-features"]
    cargo = ["cargo", "rustdoc", "--locked", *library, f"--target-dir={target}"]
    rustdoc = ["-Zunstable-options", "--output-format=json", "--document-hidden-items"]
    capture([*cargo, "--", *rustdoc], cwd=crate, env=os.environ | {"RUSTC_BOOTSTRAP": "1"})
    document = json.loads((target / "doc" / f"{CRATE}.json").read_bytes())
    try:
        return sorted(_Api(document).functions(), key=lambda function: function.path.lstrip("<"))
    except (KeyError, TypeError) as error:
        version = document.get("format_version")
        raise CommandError(f"cannot read version {version} of rustdoc's JSON: {error!r}") from error


class _Api:
    def __init__(self, document: Json) -> None:
        self._items: dict[int, Json] = {item["id"]: item for item in document["index"].values()}
        self._summaries: Json = document["paths"]
        self._exported: dict[int, str] = {}
        self._export(document["root"], CRATE)

    def functions(self) -> Iterator[Function]:
        for identity, item in self._items.items():
            inner = item["inner"]
            if "impl" in inner and item["crate_id"] == 0:
                yield from self._impl_functions(item)
            elif identity in self._exported:
                path, definition = self._exported[identity], self._definition(identity)
                if "function" in inner:
                    yield Function(path, definition, Path(item["span"]["filename"]))
                elif "trait" in inner:
                    yield from self._members(inner["trait"]["items"], path, definition)

    def _export(self, identity: int | None, path: str) -> None:
        """Record a public path of an item of this crate, and of all within it."""
        if identity not in self._items or identity in self._exported:
            return
        self._exported[identity] = path
        self._export_children(identity, path)

    def _export_children(self, identity: int | None, path: str) -> None:
        module = self._items[identity]["inner"].get("module") if identity in self._items else None
        for child in module["items"] if module else []:
            use = self._items[child]["inner"].get("use")
            if use is None:
                self._export(child, f"{path}::{self._items[child]['name']}")
            elif use["is_glob"]:
                self._export_children(use["id"], path)
            else:
                self._export(use["id"], f"{path}::{use['name']}")

    def _definition(self, identity: int) -> str:
        return "::".join(self._summaries[str(identity)]["path"])

    def _is_private(self, identity: int) -> bool:
        return self._summaries[str(identity)]["crate_id"] == 0 and identity not in self._exported

    def _type_names(self, rust_type: Json) -> tuple[str, str] | None:
        """Name an implementing type in public and by its definition, unless users cannot."""
        ((kind, value),) = rust_type.items()
        if kind == "resolved_path":
            if self._is_private(value["id"]):
                return None
            definition = self._definition(value["id"])
            return self._exported.get(value["id"], definition), definition
        if kind in ("primitive", "generic"):
            return value, value
        if kind in ("borrowed_ref", "array", "slice"):
            form = {"borrowed_ref": "&{}", "array": "[{}; _]", "slice": "[{}]"}[kind]
            names = self._type_names(value if kind == "slice" else value["type"])
            return None if names is None else (form.format(names[0]), form.format(names[1]))
        raise CommandError(f"the audit cannot name an impl for a type of the kind `{kind}`")

    def _impl_functions(self, item: Json) -> Iterator[Function]:
        impl = item["inner"]["impl"]
        # The compiler or another crate wrote these, and the crate's source has no code for them.
        if impl["is_synthetic"] or impl["blanket_impl"] or "automatically_derived" in item["attrs"]:
            return
        trait = impl["trait"]
        names = None if trait and self._is_private(trait["id"]) else self._type_names(impl["for"])
        if names is None:
            return
        path, definition = names
        if trait:
            trait_name = self._summaries[str(trait["id"])]["path"][-1]
            path, definition = f"<{path} as {trait_name}>", f"<{definition} as {trait_name}>"
        yield from self._members(impl["items"], path, definition)

    def _members(self, members: list[int], path: str, definition: str) -> Iterator[Function]:
        for member in (self._items[identity] for identity in members):
            if member["inner"].get("function", {}).get("has_body"):
                name, file = member["name"], Path(member["span"]["filename"])
                yield Function(f"{path}::{name}", f"{definition}::{name}", file)
