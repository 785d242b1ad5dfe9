"""The cache outside the checkout, which any number of processes may use at once."""

import fcntl
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .command import progress


def folder(name: str) -> Path:
    """Return a subfolder of the cache, making it if need be."""
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    path = Path(os.environ.get("QEDCRYPT_CACHE") or base / "qedcrypt").resolve() / name
    path.mkdir(parents=True, exist_ok=True)
    return path


def digest(*parts: str | bytes) -> str:
    """Hash a sequence of strings into a name for a cache entry."""
    state = hashlib.sha256()
    for part in parts:
        state.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return state.hexdigest()[:32]


@contextmanager
def scratch() -> Iterator[Path]:
    """Lend an empty folder on the cache's file system, so that renames out of it are atomic."""
    with tempfile.TemporaryDirectory(dir=folder("scratch")) as path:
        yield Path(path)


@contextmanager
def lock(name: str, *, wait: bool) -> Iterator[bool]:
    """Take the lock of that name and say whether we have it. It is freed if its holder dies."""
    with (folder("locks") / name).open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            held = False
        else:
            held = True
        yield held


def install(name: str, description: str, fill: Callable[[Path], None]) -> Path:
    """Return the folder `tools/name`, which `fill` writes on first use.

    The folder appears whole or not at all, and of several processes only one fills it.
    """
    target = folder("tools") / name
    if not target.exists():
        progress(f"installing {description} in {target}")
        with lock(name, wait=True), scratch() as work:
            if not target.exists():
                staged = work / name
                staged.mkdir()
                fill(staged)
                staged.rename(target)
    return target
