"""`scripts/mask`: runs the library's tests with each optional feature taken away in turn."""

import argparse
import json
import os
import platform
import resource
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from ..command import ROOT, CommandError, capture, progress
from .features import FEATURES, Feature
from .program import Program

_UNFORCED = {"QEDCRYPT_TEST_UNFORCED": "1", "QEDCRYPT_TEST_SAMPLE": "1"}

# It forces backends, and so hides features from the rest of its process.
_FORCING = "backends::forcing_succeeds"

# Left out: these only repeat other tests' operations, and slowly.
_SLOW = ("frodokem::every_changed_bit", "sha2::a_length_in_bits", "threads::shared", "stack::")

# These use every algorithm, briefly.
_EVERY_ALGORITHM = "heap::"


def _parse(arguments: Sequence[str]) -> list[Feature]:
    parser = argparse.ArgumentParser(
        prog="scripts/mask",
        description="Run the library's tests on this processor, less one feature at a time: "
        "CPUID hides it, and its instructions trap.",
    )
    known = {feature.name: feature for feature in FEATURES}
    parser.add_argument("names", nargs="*", metavar="FEATURE", help=f"of {', '.join(known)}")
    names = parser.parse_args(arguments).names
    if unknown := [name for name in names if name not in known]:
        parser.error(f"unknown feature {unknown[0]}; choose from {', '.join(known)}")
    return [known[name] for name in names or known]


def _build_tests(root: Path) -> dict[str, Path]:
    progress("Building the tests")
    build = ["cargo", "test", "--locked", "--release", "-p", "qedcrypt", "--all-features"]
    targets = ["--lib", "--test", "api", "--no-run", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, capture([*build, *targets], cwd=root / "rust").splitlines())
    return {m["target"]["name"]: Path(m["executable"]) for m in messages if m.get("executable")}


@dataclass(frozen=True)
class _Bench:
    folder: Path
    programs: dict[str, Program]

    def _run(
        self, program: Path, *arguments: str, **variables: str
    ) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [program, "--test-threads=1", *arguments],
            env=os.environ | {"LD_PRELOAD": str(self.folder / "cpuid.so")} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def write(self, feature: Feature) -> None:
        for name, program in self.programs.items():
            program.write_without(feature, self.folder / f"{name}-{feature.name}")

    def check(self, feature: Feature) -> tuple[bool, str]:
        """Return whether the tests pass without the feature, and a report."""
        api, unit = (self.folder / f"{name}-{feature.name}" for name in ("api", "qedcrypt"))
        # The control: while the library still sees the feature, it must run into a trap.
        controls = (self._run(api, _EVERY_ALGORITHM, **mode) for mode in (_UNFORCED, {}))
        if not (feature.is_incidental or any(c.returncode == -signal.SIGILL for c in controls)):
            return False, "the control ran none of its instructions"

        hide = {"QEDCRYPT_HIDE": f"{feature.leaf} {feature.register} {feature.bit}"}
        skips = [f"--skip={name}" for name in (_FORCING, *_SLOW)]
        passed = 0
        for done in (
            self._run(api, *skips, **hide, **_UNFORCED),
            self._run(api, _FORCING, _EVERY_ALGORITHM, **hide),
            self._run(unit, **hide),
        ):
            if done.returncode != 0:
                illegal = done.returncode == -signal.SIGILL
                lines = [line for line in done.stdout.splitlines() if not line.endswith("... ok")]
                return False, "\n".join(["illegal instruction" if illegal else "", *lines[-30:]])
            passed += done.stdout.count("... ok\n")
        return passed > 0, f"{passed} tests"


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    features = _parse(arguments)
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        raise CommandError("this needs Linux on x86-64")
    present = set(Path("/proc/cpuinfo").read_text().split())
    for feature in features:
        if feature.name not in present:
            print(f"{feature.name:13} NOT CHECKED: this processor lacks it already")
    features = [feature for feature in features if feature.name in present]

    tests = _build_tests(root)
    # Each control dies of a signal, and should leave no core file.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    failures = 0
    with tempfile.TemporaryDirectory(dir=tests["api"].parent) as folder:
        source = Path(__file__).with_name("cpuid.c")
        capture(["cc", "-shared", "-fPIC", "-Wall", "-Werror", source, "-o", f"{folder}/cpuid.so"])
        bench = _Bench(Path(folder), {name: Program(path) for name, path in tests.items()})
        # All are written first: a file cannot be run while a new child still holds it open.
        for feature in features:
            bench.write(feature)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for feature, (ok, report) in zip(
                features, pool.map(bench.check, features), strict=True
            ):
                print(f"{feature.name:13} {'passed' if ok else 'FAILED'}: {report}", flush=True)
                failures += not ok
    print(f"{len(features) - failures} passed, {failures} failed")
    return 1 if failures else 0
