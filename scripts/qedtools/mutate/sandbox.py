"""A disposable copy of the checkout, and the commands that run in it."""

import os
import platform
import shutil
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from .. import checkout
from ..command import Arguments, CommandError, capture, shown
from . import edits

# With these requests, the model of the library runs each AVX-512 kernel, at ML-KEM-512's widths.
_REQUESTS = (
    f"avx512 sha3-256 digest x{bytes(range(200)).hex()}\n"
    f"avx512 ML-KEM-512 exchange x{bytes(range(64)).hex()} x{bytes(range(32)).hex()}\n"
)


def _attempt(command: Arguments, folder: Path, env: Mapping[str, str]) -> tuple[bool, str]:
    done = subprocess.run(
        command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    return done.returncode == 0, done.stdout.decode(errors="replace")


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_size, status.st_mtime_ns


def _mirror(source: Path, target: Path) -> None:
    """Make `target` a copy of `source`, keeping each file whose size and time already match."""
    kept = set()
    for path in list(target.rglob("*")):
        if path.is_symlink() or not path.is_dir():
            original = source / path.relative_to(target)
            if _stamp(path) == _stamp(original):
                kept.add(original)
            else:
                path.unlink()

    def present(folder: str, names: list[str]) -> list[str]:
        return [name for name in names if Path(folder, name) in kept]

    if source.is_dir():
        shutil.copytree(source, target, symlinks=True, ignore=present, dirs_exist_ok=True)


class Sandbox:
    """The checkout's sources in `work`, with Lake's results so far if there are any.

    Cargo's build folders, for the tests and for extraction, last from one edit to the next.
    """

    def __init__(self, original: Path, work: Path, *, offline: bool) -> None:
        self.root = work / "checkout"
        self._original = original
        self._requests = work / "requests.txt"
        self._requests.write_text(_REQUESTS, encoding="utf-8")
        # Each fault is a new build, and nobody steps through it.
        self._env = os.environ | {"CARGO_PROFILE_DEV_DEBUG": "false"}
        self._env |= {"QEDCRYPT_OFFLINE": "1"} if offline else {}
        for path in checkout.files(original):
            (self.root / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(original / path, self.root / path)
        self._restore(".lake")

    @contextmanager
    def edited(self, changes: Sequence[edits.Edit]) -> Iterator[None]:
        """Edit the Rust and extract it, for the length of the block."""
        try:
            with edits.applied(changes, self.root):
                capture([self._original / "scripts/extract", "--root", self.root], env=self._env)
                yield
        finally:
            self._restore("Aeneas/Extracted")
            self._restore(".lake")

    def failed_test(
        self, tests: str = "", *, unit: bool = False, cpu: str | None = None
    ) -> str | None:
        """Name a test that the Rust fails, here or on the AArch64 processor `cpu`.

        Rust that does not compile is an error.
        """
        target = ["--lib"] if unit else ["--test", "api"]
        command: Arguments = ["cargo", "test", "--locked", "-p", "qedcrypt", *target]
        folder = self.root / "rust"
        # In a build folder of the user's, a faulty build could later pass for a fresh one.
        env = self._env | {"CARGO_TARGET_DIR": str(folder / "target")}
        if cpu and platform.machine() not in ("aarch64", "arm64"):
            command = [self.root / "scripts/cross", "--aarch64", *command]
            env["QEMU_CPU"] = cpu
        capture([*command, "--no-run"], cwd=folder, env=env)
        passed, output = _attempt([*command, "--", tests], folder, env)
        if "running 0 tests" in output:
            raise CommandError(f"no test has `{tests}` in its name")
        if passed:
            return None
        for line in output.splitlines():
            if line.startswith("test ") and line.endswith(" ... FAILED"):
                return line.split()[1]
        # Code that runs without its extension ends the process before any test is named.
        if "SIGILL" in output:
            return "an illegal instruction"
        raise CommandError(f"`{shown(command)}` failed, but names no test\n{output}")

    def model_answers(self) -> str:
        """Run the extracted AVX-512 code, which this processor may be unable to."""
        command: Arguments = ["scripts/prove", "--run", "Aeneas.Tests.Library", self._requests]
        return capture(command, cwd=self.root, env=self._env)

    def prove(self, module: str) -> tuple[bool, str]:
        """Check the modules under a name; say whether they passed, and what Lean printed."""
        return _attempt(["scripts/prove", module], self.root, self._env)

    def _restore(self, folder: str) -> None:
        _mirror(self._original / folder, self.root / folder)
