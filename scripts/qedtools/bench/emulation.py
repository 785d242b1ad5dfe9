"""Builds the benchmark program for AArch64, and runs it under qemu with the counting plugin."""

import json
import os
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..command import ROOT, Arguments, CommandError, shown

OURS = "qedcrypt"

# The length of every instruction, in bytes.
STEP = 4

# qemu has no model of this core. aws-lc chooses some of its code by the core's identity.
_CPUS = {"neoverse-v2": "max,midr=0x410fd4f0,sve=off"}


@dataclass(frozen=True)
class Region:
    """What one library executed in some calls of one operation."""

    operation: str
    library: str
    calls: int
    # How often the instruction at each address ran.
    runs: Counter[int]

    @property
    def mean(self) -> float:
        """The instructions of a call."""
        return self.runs.total() / self.calls


def _output(arguments: Arguments, env: dict[str, str] | None = None) -> str:
    """Return what a program prints, and let its progress and errors through."""
    done = subprocess.run(arguments, env=env, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        raise CommandError(f"`{shown(arguments)}` ended with status {done.returncode}")
    return done.stdout


def install(*parts: str) -> Path:
    """Return the folder of the cross tools' programs."""
    return Path(_output([ROOT / "scripts/cross", "--install", *parts]).strip()) / "bin"


def _build(prefix: Arguments, folder: str, *options: str, **variables: str) -> Path:
    manifest = ROOT / folder / "Cargo.toml"
    cargo = ["cargo", "build", "--locked", "--release", "--message-format=json-render-diagnostics"]
    command: Arguments = [*prefix, *cargo, "--manifest-path", manifest, *options]
    messages = map(json.loads, _output(command, os.environ | variables).splitlines())
    artifacts = [message for message in messages if message["reason"] == "compiler-artifact"]
    return Path(artifacts[-1]["filenames"][0])


def build(filters: Sequence[str], *, peers: bool) -> Path:
    """Build the program with just the algorithms that the filters name, and return its path."""
    families = sorted({re.split("[-/]", name)[0] for name in filters})
    variables = {"QEDCRYPT_BENCH_ONLY": ",".join(families)}
    if not peers:
        variables["QEDCRYPT_BENCH_NO_PEERS"] = "1"
    options = ["-p", "qedcrypt-bench"]
    if not any("tls".startswith(family) for family in families):
        options += ["--no-default-features", "--features=all-peers"]
    # The line tables tell which function an inlined instruction came from.
    for package in (OURS, "qedcrypt-bench"):
        for setting in ('debug="line-tables-only"', "strip=false"):
            options += ["--config", f"profile.release.package.{package}.{setting}"]
    return _build([ROOT / "scripts/cross", "--aarch64"], "rust", *options, **variables)


def _runs(line: str) -> Counter[int]:
    runs: Counter[int] = Counter()
    for block in line.split():
        start, length, times = map(int, block.split(":"))
        for address in range(start, start + STEP * length, STEP):
            runs[address] += times
    return runs


def read_regions(listing: str, counts: str) -> list[Region]:
    """Join the program's list of marked stretches with the plugin's counts, and check the control.

    Where a library has several routes for an operation, its shortest is kept.
    """
    names, lines = listing.splitlines(), counts.splitlines()
    if not lines or len(names) != len(lines):
        raise CommandError(f"the program marked {len(names)} stretches; qemu saw {len(lines)}")
    if (counted := _runs(lines[0]).total()) != int(names[0]):
        raise CommandError(f"the control has {names[0]} instructions, but {counted} were counted")
    best: dict[tuple[str, str], Region] = {}
    for name, line in zip(names[1:], lines[1:], strict=True):
        operation, library, calls = name.split("\t")
        region = Region(operation, library, int(calls), _runs(line))
        if region.mean <= best.get((operation, library), region).mean:
            best[operation, library] = region
    return list(best.values())


def run(tools: Path, program: Path, cpu: str, filters: Sequence[str]) -> list[Region]:
    """Count the operations whose names start with one of the filters."""
    plugin = _build([], "rust/qemu-plugin", "--quiet")
    with tempfile.TemporaryDirectory() as folder:
        counts = Path(folder, "counts")
        qemu: Arguments = [
            *(tools / "qemu-aarch64", "-L", tools.parent / "usr/aarch64-linux-gnu"),
            *("-cpu", _CPUS.get(cpu, cpu), "-plugin", f"{plugin},mode=count,out={counts}"),
        ]
        listing = _output([*qemu, program, "--marked", *filters])
        return read_regions(listing, counts.read_text())
