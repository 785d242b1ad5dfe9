"""The command line of `scripts/mutate`, and its verdicts."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .. import cache
from ..command import ROOT, CommandError, progress
from ..lean import choose
from ..project import Project
from . import edits
from .blame import failed_theorems
from .edits import Edit, Fault
from .sandbox import Sandbox


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/mutate",
        description="Plant faults in a copy of the Rust, and name the theorem that each breaks.",
    )
    parser.add_argument(
        "filters", nargs="*", metavar="FILTER", help="the start of a name; by default, every edit"
    )
    parser.add_argument("--list", action="store_true", help="print the names and do no more")
    parser.add_argument("--offline", action="store_true", help="use the Lean from npm")
    return parser.parse_args(arguments)


def _select(filters: Sequence[str]) -> tuple[list[Fault], list[Edit]]:
    faults, controls = edits.load()
    for start in filters:
        if not any(edit.name.startswith(start) for edit in (*faults, *controls)):
            raise CommandError(f"no name starts with `{start}`; `--list` prints them")
    starts = tuple(filters) or ("",)
    return (
        [fault for fault in faults if fault.name.startswith(starts)],
        [control for control in controls if control.name.startswith(starts)],
    )


def _on(cpu: str | None) -> str:
    return f" on AArch64 ({cpu})" if cpu else ""


def check_unedited(sandbox: Sandbox, faults: Sequence[Fault]) -> None:
    """Require that each fault's tests pass without it, on the processor that will run them."""
    for tests, unit, cpu in dict.fromkeys((f.tests, f.unit, f.processor) for f in faults):
        if test := sandbox.failed_test(tests, unit=unit, cpu=cpu):
            raise CommandError(f"the tests fail without any edit{_on(cpu)}: {test}")


def try_fault(sandbox: Sandbox, fault: Fault, sound_answers: str) -> tuple[bool, str]:
    """Say whether a fault shows on some input and breaks a theorem, and give the evidence."""
    cpu = fault.processor
    with sandbox.edited([fault]):
        symptom = sandbox.failed_test(fault.tests, unit=fault.unit, cpu=cpu)
        if symptom is None and cpu is None and sandbox.model_answers() != sound_answers:
            symptom = "the model on AVX-512"
        if symptom is None:
            return False, "no input shows it"
        proved, output = sandbox.prove(fault.module)
        if proved:
            return False, f"{fault.module} still proves"
        if theorems := failed_theorems(output, sandbox.root):
            return True, f"{theorems[0]}\t{symptom}{_on(cpu)}"
        progress(output)
        return False, "Lean failed outside any named theorem"


def try_controls(sandbox: Sandbox, controls: Sequence[Edit]) -> tuple[bool, str]:
    """Say whether everything still proves after all the controls at once."""
    with sandbox.edited(controls):
        for cpu in dict.fromkeys(control.processor for control in controls):
            if test := sandbox.failed_test(cpu=cpu):
                return False, f"not harmless: {test}{_on(cpu)}"
        proved, output = sandbox.prove("Proofs")
        if proved:
            return True, "Proofs"
        progress(output)
        return False, ", ".join(failed_theorems(output, sandbox.root))


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Run the command and return its exit status."""
    options = _parse(arguments)
    faults, controls = _select(options.filters)
    if options.list:
        print(*(edit.name for edit in (*faults, *controls)), sep="\n")
        return 0
    # A failure means something only if all is well without the edit.
    project = Project(root)
    choose(project, offline=options.offline).build(
        project.select(["Proofs", "Aeneas.Tests.Library"])
    )
    with cache.scratch() as work:
        sandbox = Sandbox(root, work, offline=options.offline)
        progress("running the tests and the model without any edit")
        check_unedited(sandbox, faults)
        needs_model = any(fault.processor is None for fault in faults)
        sound_answers = sandbox.model_answers() if needs_model else ""
        caught, harmless = 0, True
        for number, fault in enumerate(faults, start=1):
            progress(f"[{number}/{len(faults)}] {fault.name}")
            found, evidence = try_fault(sandbox, fault, sound_answers)
            caught += found
            print(fault.name, "caught" if found else "MISSED", evidence, sep="\t", flush=True)
        if controls:
            progress(f"proving everything with {len(controls)} controls")
            harmless, evidence = try_controls(sandbox, controls)
            names = ",".join(control.name for control in controls)
            print(names, "proved" if harmless else "REFUSED", evidence, sep="\t")
    print(f"{caught} of {len(faults)} faults caught", end=", ")
    print(f"{len(controls) if harmless else 0} of {len(controls)} controls proved")
    return 0 if caught == len(faults) and harmless else 1
