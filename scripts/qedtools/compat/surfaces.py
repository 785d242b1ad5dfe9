"""Lists the present Rust API, C declarations and command line, one entry to a line."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..command import capture

_CRATES = ("qedcrypt", "qedcrypt-rustls")

# Which of these the compiler lists changes with its version, and no stable program can name them.
_UNSTABLE_TRAITS = re.compile(r"\b(Freeze|UnsafeUnpin|StructuralPartialEq|TrivialClone) for ")


def rust(root: Path) -> set[str]:
    """List the public items of the libraries with all features on, and the features."""
    workspace = root / "rust"
    # The audit's folder, as RUSTC_BOOTSTRAP would make cargo rebuild what other commands built.
    target = workspace / os.environ.get("CARGO_TARGET_DIR", "target") / "audit"
    for crate in _CRATES:
        cargo = ["cargo", "rustdoc", "--locked", "-p", crate, "--lib", "--all-features"]
        rustdoc = [f"--target-dir={target}", "--", "-Zunstable-options", "--output-format=json"]
        capture([*cargo, *rustdoc], cwd=workspace, env=os.environ | {"RUSTC_BOOTSTRAP": "1"})
    files = [target / "doc" / f"{crate.replace('-', '_')}.json" for crate in _CRATES]
    items = capture(["cargo", "run", "--locked", "--", *files], cwd=root / "scripts/api-lister")

    metadata = capture(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=workspace)
    features = {
        f"feature {package['name']}/{feature}"
        for package in json.loads(metadata)["packages"]
        if package["name"] in _CRATES
        for feature in package["features"]
    }
    return features | {item for item in items.splitlines() if not _UNSTABLE_TRAITS.search(item)}


def c_declarations(header: str) -> set[str]:
    """List a header's constants with their values, its types whole, and its functions."""
    code = re.sub(r"//.*", "", header)
    constants = set(re.findall(r"^#define \w+ .+$", code, re.MULTILINE))
    code = re.sub(r"^#ifdef __cplusplus\n.*\n|^#.*", "", code, flags=re.MULTILINE)
    statements = (" ".join(each.split()) for each in re.findall(r"(?:[^;{]|\{[^}]*\})+;", code))
    # The name of a function's parameter is no part of its interface.
    return constants | {re.sub(r" ?\b(?<!\()\w+(?=[,)])", "", each) for each in statements}


def c(root: Path) -> set[str]:
    """List the C library's header, which its own tests hold to the exported symbols."""
    return c_declarations((root / "rust/ffi/include/qedcrypt.h").read_text(encoding="utf-8"))


def help_entries(name: str, text: str) -> Iterator[str]:
    """List the arguments and options in a subcommand's `-h`, with their defaults and values."""
    usage = re.search(r"^Usage: (.*)", text, re.MULTILINE)
    # A new required argument changes this line.
    yield f"usage: {usage[1] if usage else ''}"
    listed = text.partition("\nExamples:")[0]
    pattern = r"^ {2}((?:-\w, | {4})--\S+(?: <\w+>)?|[<\[]\w+[>\]]\S*)(.*(?:\n {8,}.*)*)"
    for found in re.finditer(pattern, listed, re.MULTILINE):
        spelling, about = found[1].strip(), " ".join(found[2].split())
        short, _, long = spelling.rpartition(", ")
        yield f"{name} {long}"
        if short:
            yield f"{name} {short} is {long}"
        if default := re.search(r"\[default: (\S+)\]", about):
            yield f"{name} {long} defaults to {default[1]}"
        if values := re.search(r"\[possible values: (.*?)\]", about):
            yield from (f"{name} {long} takes {value}" for value in values[1].split(", "))


def command(root: Path) -> set[str]:
    """List the command's subcommands, options and exit statuses, as its help gives them."""

    def short_help(*words: str) -> str:
        cargo = ["cargo", "run", "--locked", "-p", "qedcrypt-cli", "--"]
        return capture(
            [*cargo, *words, "-h"], cwd=root / "rust", env=os.environ | {"COLUMNS": "100"}
        )

    overview = short_help()
    entries = {f"exit {line}" for line in re.findall(r"^ {2}(\d+) ", overview, re.MULTILINE)}
    entries.update(help_entries("qedcrypt", overview))
    names = overview.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^ {2}(\w+)", names, re.MULTILINE):
        if name != "help":
            entries.update(help_entries(f"qedcrypt {name}", short_help(name)))
    return entries
