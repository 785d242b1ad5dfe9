"""`scripts/prove`: checks Lean modules, checks a scratch file, or runs a module's `main`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from . import lean_text
from .command import ROOT, call
from .lean import DEFAULT_JOBS, Lean, choose
from .project import Project


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/prove",
        description="Check Lean modules with Lake, or with the Lean from npm where Lake is absent.",
    )
    parser.add_argument(
        "modules",
        nargs="*",
        metavar="MODULE",
        help="a module (Spec.SHA3.Sponge) or a prefix (Spec.SHA3); by default, every module",
    )
    parser.add_argument("--offline", action="store_true", help="use the Lean from npm")
    parser.add_argument(
        "--jobs",
        type=int,
        default=DEFAULT_JOBS,
        metavar="N",
        help="files that the offline Lean compiles at once (default: %(default)s)",
    )
    parser.add_argument(
        "--file", type=Path, metavar="PATH", help="check any file, after building its imports"
    )
    parser.add_argument(
        "--run",
        nargs=argparse.REMAINDER,
        help="MODULE ARG...: build MODULE and run its `main`; this option comes last",
    )
    options = parser.parse_args(arguments)
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if options.run == []:
        parser.error("--run needs a module")
    if sum(map(bool, (options.modules, options.file, options.run))) > 1:
        parser.error("give modules, --file or --run, not several of them")
    return options


def _check_file(lean: Lean, file: Path) -> int:
    imports = lean_text.imports(lean_text.read_text(file))
    with lean.importing([name for name in imports if lean.project.owns(name)]) as invocation:
        return call([*invocation.command, file], env=invocation.env)


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    options = _parse(arguments)
    project = Project(root)
    lean = choose(project, offline=options.offline, jobs=options.jobs)
    if options.run:
        return lean.run_main(options.run[0], options.run[1:])
    if options.file:
        return _check_file(lean, options.file)
    lean.build(project.select(options.modules))
    return 0
