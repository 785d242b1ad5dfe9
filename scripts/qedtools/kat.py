"""`scripts/kat`: runs vector files through the Rust library or the Lean specifications."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .command import ROOT, CommandError, call
from .lean import NativeLean, choose
from .project import Project


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/kat",
        description="Run known answers. The last line counts those that passed, failed and were "
        "skipped; the exit status is 0 only if some passed and none failed.",
    )
    runner = parser.add_mutually_exclusive_group(required=True)
    runner.add_argument("--rust", action="store_true", help="run the library, on every backend")
    runner.add_argument("--spec", action="store_true", help="run the specifications")
    parser.add_argument("--offline", action="store_true", help="with --spec: use the Lean from npm")
    parser.add_argument(
        "paths", nargs="*", type=Path, metavar="PATH", help="a file or folder (default: KAT/)"
    )
    return parser.parse_intermixed_args(arguments)


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status. The runner prints the last line."""
    options = _parse(arguments)
    for path in options.paths:
        if not path.exists():
            raise CommandError(f"there is no file or folder {path}")
    # The runners start in the checkout, whatever the caller's folder.
    paths = [path.absolute() for path in options.paths] or [root / "KAT"]
    if options.rust:
        cargo_run = ["cargo", "run", "--locked", "--release", "-p", "qedcrypt-kat", "--"]
        return call([*cargo_run, *paths], cwd=root / "rust")
    lean = choose(Project(root), offline=options.offline)
    if isinstance(lean, NativeLean):
        return call([lean.executable("kat"), *paths], cwd=root)
    return lean.run_main("KAT.Main", ["--interpreted", *paths], cwd=root)
