"""Small checkouts, and stand-ins for the programs that the commands call."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from qedtools.command import ROOT
from qedtools.project import Project


class Checkout:
    """A folder with the real lakefile, and whatever files a test gives it."""

    def __init__(self, root: Path):
        self.root = root
        for tree in ("Spec", "Aeneas", "Proofs", "KAT"):
            (root / tree).mkdir(parents=True)
        for name in ("lakefile.lean", "lake-manifest.json", "lean-toolchain"):
            shutil.copy(ROOT / name, root)

    def write(self, files: dict[str, str]) -> Project:
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(text, encoding="utf-8")
        return Project(self.root)


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "checkout")


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("QEDCRYPT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def fake_program(tmp_path, monkeypatch):
    """Give a function that puts a Python program at the front of the PATH."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    def make(name: str, code: str = "") -> Path:
        program = folder / name
        program.write_text(f"#!{sys.executable} -S\nimport os, sys\n{code}\n")
        program.chmod(0o755)
        return program

    return make
