"""The two Leans behind one interface: the pinned release with Lake, and the offline one."""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from . import cache
from .command import Arguments, CommandError, call, capture, progress
from .offline import installer
from .offline.builder import Build
from .project import Project

DEFAULT_JOBS = 2


@dataclass(frozen=True)
class Invocation:
    """How to start `lean` so that it finds the built modules."""

    command: Arguments
    env: dict[str, str]


class Lean(ABC):
    """A Lean that can build a project's modules and run files against them."""

    def __init__(self, project: Project) -> None:
        self.project = project

    @abstractmethod
    def build(self, names: Sequence[str]) -> None:
        """Build modules and their imports. An error or a warning raises `CommandError`."""

    @abstractmethod
    def importing(self, names: Sequence[str]) -> AbstractContextManager[Invocation]:
        """Build modules, and lend a `lean` command that can import them."""

    def run_main(self, name: str, arguments: Arguments, cwd: Path | None = None) -> int:
        """Interpret a module's `main` and return its exit status."""
        if name not in self.project.modules:
            raise CommandError(f"there is no module {name}")
        with self.importing([name]) as lean, cache.scratch() as work:
            # Importing `main` spares a second elaboration of its module.
            (work / "Run.lean").write_text(f"import {name}\n", encoding="utf-8")
            return call([*lean.command, "--run", work / "Run.lean", *arguments], cwd, lean.env)


class NativeLean(Lean):
    """The Lean that `lake` on the `PATH` belongs to."""

    def build(self, names: Sequence[str]) -> None:
        if not names:
            return
        everything = set(names) == set(self.project.modules)
        self._lake_build([] if everything else [f"+{name}" for name in names])

    @contextmanager
    def importing(self, names: Sequence[str]) -> Iterator[Invocation]:
        self.build(names)
        # Elan picks a toolchain by the working folder, so ask in the checkout for the real `lean`.
        lines = capture(["lake", "env"], cwd=self.project.root).splitlines()
        settings = dict(line.split("=", 1) for line in lines if "=" in line)
        program = Path(settings["LEAN_SYSROOT"], "bin", "lean")
        yield Invocation([program, *self.project.lakefile.flags], os.environ | settings)

    def executable(self, name: str) -> Path:
        """Build one of the lakefile's executables and return its path."""
        self._lake_build([name])
        return self.project.root / ".lake" / "build" / "bin" / name

    def _lake_build(self, targets: Sequence[str]) -> None:
        command = ["lake", "build", "--wfail", *targets]
        if call(command, cwd=self.project.root, as_progress=True) != 0:
            raise CommandError("`lake build` failed")


class OfflineLean(Lean):
    """Lean as WebAssembly, installed on first use."""

    def __init__(self, project: Project, jobs: int = DEFAULT_JOBS) -> None:
        super().__init__(project)
        self._jobs = jobs

    def build(self, names: Sequence[str]) -> None:
        self._built(names)

    @contextmanager
    def importing(self, names: Sequence[str]) -> Iterator[Invocation]:
        build = self._built(names)
        with cache.scratch() as work:
            build.link(work, names)
            command: Arguments = [installer.install(), *self.project.lakefile.flags]
            yield Invocation(command, os.environ | {"LEAN_PATH": str(work)})

    def _built(self, names: Sequence[str]) -> Build:
        build = Build(self.project, names, installer.install(), installer.LEAN.sha512)
        build.run(self._jobs)
        return build


def has_native_lean(root: Path) -> bool:
    """Say whether Lake starts in the checkout. Elan's `lake` does not if it cannot fetch Lean."""
    if shutil.which("lake") is None:
        return False
    try:
        capture(["lake", "--version"], cwd=root)
    except CommandError as error:
        progress(f"note: `lake` is installed but does not work: {error}")
        return False
    return True


def choose(project: Project, *, offline: bool, jobs: int = DEFAULT_JOBS) -> Lean:
    """Pick the native Lean if there is one, unless the caller or `QEDCRYPT_OFFLINE` objects."""
    offline = offline or os.environ.get("QEDCRYPT_OFFLINE", "") not in ("", "0")
    if not offline and has_native_lean(project.root):
        return NativeLean(project)
    return OfflineLean(project, jobs)
