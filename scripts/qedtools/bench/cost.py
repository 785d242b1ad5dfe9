"""`scripts/bench --cost`: the size and the build time of a small ML-KEM-768 program."""

import argparse
import json
import os
import resource
import shutil
import tempfile
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..check.tools import require_program
from ..command import ROOT, capture, progress
from .table import align

_RUST = ROOT / "rust"


class Build(NamedTuple):
    """A crate, whose program is `rust/bench/examples/cost_CRATE.rs`."""

    crate: str
    # `None` stands for the default ones.
    features: tuple[str, ...] | None = None


# Each peer has the fewest features with which the program builds.
BUILDS = {
    "qedcrypt-mlkem": Build("qedcrypt", ("mlkem",)),
    "qedcrypt": Build("qedcrypt"),
    "libcrux-ml-kem": Build("libcrux-ml-kem", ("mlkem768",)),
    "ml-kem": Build("ml-kem", ("hazmat",)),
    "graviola": Build("graviola"),
    "aws-lc-rs": Build("aws-lc-rs", ("aws-lc-sys",)),
}

_MANIFEST = """\
[package]
name = "program"
edition = "2024"

[workspace]

[profile.release]
strip = true

[dependencies]
"""


def dependency(build: Build) -> str:
    """Return the line of a manifest, with the version that the benchmarks pin."""
    if build.crate == "qedcrypt":
        settings = f"path = {json.dumps(str(_RUST), ensure_ascii=False)}"
    else:
        manifest = tomllib.loads((_RUST / "bench/Cargo.toml").read_text())
        settings = f'version = "{manifest["dependencies"][build.crate]["version"]}"'
    if build.features is not None:
        settings += f", default-features = false, features = {json.dumps(build.features)}"
    return f"{build.crate} = {{ {settings} }}\n"


def source(build: Build) -> str:
    """Return the program."""
    return (_RUST / f"bench/examples/cost_{build.crate.replace('-', '_')}.rs").read_text()


def _processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _measure(dependencies: str, program: str) -> tuple[int, float]:
    """Build a program from nothing, run it, and return its bytes and the build's seconds."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "src").mkdir()
        (folder / "src/main.rs").write_text(program)
        (folder / "Cargo.toml").write_text(_MANIFEST + dependencies, "utf-8")
        shutil.copy(_RUST / "Cargo.lock", folder)
        capture(["cargo", "fetch"], cwd=folder)
        # A wrapper could be a compiler cache.
        env = os.environ | {"CARGO_TARGET_DIR": str(folder / "target"), "RUSTC_WRAPPER": ""}
        start = _processor_time()
        capture(["cargo", "build", "--release", "--frozen"], cwd=folder, env=env)
        seconds = _processor_time() - start
        built = folder / "target/release/program"
        capture([built])
        text, data = capture(["size", "--format=berkeley", built]).splitlines()[1].split()[:2]
        return int(text) + int(data), seconds


def main(arguments: Sequence[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="scripts/bench --cost",
        description="Measure the code size and the cold build time of an ML-KEM-768 program.",
    )
    parser.add_argument("--cost", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("names", nargs="*", metavar="LIBRARY", help=f"of {', '.join(BUILDS)}")
    names = parser.parse_intermixed_args(arguments).names or list(BUILDS)
    if unknown := [name for name in names if name not in BUILDS]:
        parser.error(f"unknown library {unknown[0]}; choose from {', '.join(BUILDS)}")
    require_program("size", "binutils")

    empty, _ = _measure("", "fn main() {}\n")
    rows = [["Library", "Features", "Code, KiB", "Build, processor seconds"]]
    for build in map(BUILDS.__getitem__, names):
        features = ", ".join(f"`{feature}`" for feature in build.features or ()) or "default"
        progress(f"Building with {build.crate} ({features})")
        size, seconds = _measure(dependency(build), source(build))
        rows.append([build.crate, features, f"{(size - empty) / 1024:.0f}", f"{seconds:.1f}"])
    print(align(rows), end="")
    return 0
