"""Installs the programs that the checks need beyond Rust, Python and npm."""

import os
import shutil
import sys
import threading
from pathlib import Path

from .. import cache
from ..command import CommandError, call, capture, progress

_REQUIREMENTS = Path(__file__).with_name("requirements.txt")

# A second apt would fail, not wait.
_APT = threading.Lock()


def python_tools() -> Path:
    """Return the `bin` folder of a virtual environment with the pinned linters and pytest.

    The environment is moved once complete, which breaks its Python entry points: use `python -m`.
    """

    def fill(environment: Path) -> None:
        capture([sys.executable, "-m", "venv", environment])
        pip_install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        capture([environment / "bin" / "python", *pip_install, "-r", _REQUIREMENTS])

    version = cache.digest(_REQUIREMENTS.read_bytes(), sys.version, sys.base_prefix)
    return cache.install(f"python-{version}", "ruff, mypy, pytest and shellcheck", fill) / "bin"


def require_program(program: str, debian_package: str) -> None:
    """See that a program is on the `PATH`, installing it with apt where we have the right."""
    if shutil.which(program):
        return
    if shutil.which("apt-get") and os.geteuid() == 0:
        progress(f"installing {debian_package} with apt")
        # One source out of reach fails the update, yet may not be the one that is needed.
        with _APT:
            call(["apt-get", "-qq", "update"])
            call(
                ["apt-get", "-qq", "install", "--yes", "--no-install-recommends", debian_package],
                env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
            )
    if not shutil.which(program):
        raise CommandError(
            f"`{program}` is needed and could not be installed "
            f"(on Debian or Ubuntu: sudo apt-get install {debian_package})"
        )
