"""Builds the `openssl` command that key files, signatures and ciphertexts are exchanged with."""

import json
import os
import shutil
from pathlib import Path

from .. import cache
from ..command import capture
from .tools import require_program

# The tests need the command to be right, not fast, and these options shorten its build.
_OPTIONS = (
    "no-asm",
    "no-docs",
    "no-legacy",
    "no-module",
    "no-quic",
    "no-shared",
    "no-tests",
    "-O0",
)


def command(workspace: Path) -> Path:
    """Return the command of the `openssl-src` crate that the workspace pins, built on first use."""
    metadata = capture(["cargo", "metadata", "--locked", "--format-version=1"], cwd=workspace)
    (crate,) = (each for each in json.loads(metadata)["packages"] if each["name"] == "openssl-src")

    def fill(folder: Path) -> None:
        require_program("perl", "perl")
        require_program("make", "make")
        with cache.scratch() as work:
            source = work / "openssl"
            shutil.copytree(Path(crate["manifest_path"]).with_name("openssl"), source)
            capture(["perl", "Configure", *_OPTIONS], cwd=source)
            for target in ("build_generated", "apps/openssl"):
                capture(["make", f"--jobs={os.cpu_count() or 1}", target], cwd=source)
            shutil.copy(source / "apps/openssl", folder)

    name = f"openssl-{cache.digest(crate['version'], *_OPTIONS)}"
    return cache.install(name, f"OpenSSL from openssl-src {crate['version']}", fill) / "openssl"
