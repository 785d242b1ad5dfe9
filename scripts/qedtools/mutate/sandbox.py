"""A disposable copy of the checkout, and the commands that run in it."""

import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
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


class Sandbox:
    """The checkout's sources in `work`, with Lake's results so far if there are any."""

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

    def failed_test(self, tests: str = "", *, unit: bool = False) -> str | None:
        """Name a test that the Rust fails. Rust that does not compile is an error."""
        target = ["--lib"] if unit else ["--test", "api"]
        command = ["cargo", "test", "--locked", "-p", "qedcrypt", *target]
        folder = self.root / "rust"
        capture([*command, "--no-run"], cwd=folder, env=self._env)
        passed, output = self._attempt([*command, "--", tests], folder)
        if "running 0 tests" in output:
            raise CommandError(f"no test has `{tests}` in its name")
        if passed:
            return None
        for line in output.splitlines():
            if line.startswith("test ") and line.endswith(" ... FAILED"):
                return line.split()[1]
        raise CommandError(f"`{shown(command)}` failed, but names no test\n{output}")

    def model_answers(self) -> str:
        """Run the extracted AVX-512 code, which this processor may be unable to."""
        command: Arguments = ["scripts/prove", "--run", "Aeneas.Tests.Library", self._requests]
        return capture(command, cwd=self.root, env=self._env)

    def prove(self, module: str) -> tuple[bool, str]:
        """Check the modules under a name; say whether they passed, and what Lean printed."""
        return self._attempt(["scripts/prove", module], self.root)

    def _attempt(self, command: Arguments, folder: Path) -> tuple[bool, str]:
        done = subprocess.run(
            command, cwd=folder, env=self._env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        return done.returncode == 0, done.stdout.decode(errors="replace")

    def _restore(self, folder: str) -> None:
        shutil.rmtree(self.root / folder, ignore_errors=True)
        if (self._original / folder).is_dir():
            shutil.copytree(self._original / folder, self.root / folder, symlinks=True)
