"""The parts of `scripts/check`, in the order in which they run.

To add one, write a function under `@part`. Its name and docstring are what users see.
"""

import platform
from pathlib import Path

from .. import checkout
from ..command import capture
from ..lean import has_native_lean
from .runner import NotApplicableError, Part, Shell
from .tools import python_tools, require_program

PARTS: list[Part] = []

# The folder of each Cargo workspace.
WORKSPACES = ("rust", "scripts/extractor", "scripts/intrinsics")

# Further vector files, which some checkouts have beside them.
MORE_VECTORS = Path("../shared/vectors")


def part(function: Part) -> Part:
    """Register a part."""
    PARTS.append(function)
    return function


def _cargo(shell: Shell, command: str, *rest: str, folder: str = "rust", **variables: str) -> None:
    shell.run("cargo", command, "--locked", *rest, folder=folder, **variables)


def _python_files(shell: Shell) -> list[Path]:
    return checkout.written_in(shell.root, ".py", {"python3"})


def _require_debian_12() -> None:
    try:
        codename = platform.freedesktop_os_release().get("VERSION_CODENAME")
    except OSError:
        codename = None
    if (codename, platform.machine()) != ("bookworm", "x86_64"):
        raise NotApplicableError("its compiler and emulator come from Debian 12 on x86-64")


def _require_lake(shell: Shell) -> None:
    if not has_native_lean(shell.root):
        raise NotApplicableError("there is no working `lake`; the offline Lean checks the same")


@part
def rustfmt(shell: Shell) -> None:
    """Rust is formatted."""
    for workspace in WORKSPACES:
        shell.run("cargo", "fmt", "--all", "--check", folder=workspace)


@part
def clippy(shell: Shell) -> None:
    """Every crate and target, and the library without its default features."""
    deny = ("--", "-D", "warnings")
    for workspace in WORKSPACES:
        _cargo(shell, "clippy", "--workspace", "--all-targets", *deny, folder=workspace)
    _cargo(shell, "clippy", "-p", "qedcrypt", "--lib", "--no-default-features", *deny)


@part
def rustdoc(shell: Shell) -> None:
    """The library's documentation builds without a warning."""
    _cargo(shell, "doc", "-p", "qedcrypt", "--no-deps", RUSTDOCFLAGS="-D warnings")


@part
def ruff(shell: Shell) -> None:
    """Python is formatted and passes the linter."""
    shell.run(python_tools() / "ruff", "check", *_python_files(shell))
    shell.run(python_tools() / "ruff", "format", "--check", *_python_files(shell))


@part
def mypy(shell: Shell) -> None:
    """Python, tests aside, is well typed."""
    sources = [path for path in _python_files(shell) if "tests" not in path.parts]
    shell.run(python_tools() / "python", "-m", "mypy", *sources)


@part
def shellcheck(shell: Shell) -> None:
    """Shell scripts pass the linter."""
    scripts = checkout.written_in(shell.root, ".sh", {"bash", "sh"})
    shell.run(python_tools() / "shellcheck", *scripts)


@part
def pytest(shell: Shell) -> None:
    """The tests of these commands."""
    shell.run(python_tools() / "python", "-m", "pytest")


@part
def rust_debug(shell: Shell) -> None:
    """The library's tests and documentation examples, with overflow checks."""
    _cargo(shell, "test", "-p", "qedcrypt")
    _cargo(shell, "build", "-p", "qedcrypt", "--no-default-features")


@part
def rust_release(shell: Shell) -> None:
    """The same as shipped, the stack limits, and the tests of the known-answer runner."""
    _cargo(shell, "test", "--release", "-p", "qedcrypt", "-p", "qedcrypt-kat")


@part
def example(shell: Shell) -> None:
    """The README's key exchange, and encryption with HPKE."""
    for name in ("key_exchange", "encrypt"):
        _cargo(shell, "run", "--release", "--example", name)


@part
def kat_rust(shell: Shell) -> None:
    """The known answers, through the library on every backend."""
    shell.run("scripts/kat", "--rust", "KAT")


@part
def kat_rust_more(shell: Shell) -> None:
    """The same for the vector files beside the checkout, if there are any."""
    if not (shell.root / MORE_VECTORS).is_dir():
        raise NotApplicableError(f"there is no folder {MORE_VECTORS}")
    shell.run("scripts/kat", "--rust", MORE_VECTORS)


@part
def leaks(shell: Shell) -> None:
    """No secret decides a branch, an address or a division."""
    require_program("valgrind", "valgrind")
    require_program("objdump", "binutils")
    shell.run("scripts/leaks")


@part
def cross(shell: Shell) -> None:
    """The known answers on other processors, under qemu."""
    _require_debian_12()
    shell.run("scripts/cross")


@part
def extract(shell: Shell) -> None:
    """The committed model is that of the present Rust."""
    shell.run("scripts/extract", "--check")


@part
def extract_debian(shell: Shell) -> None:
    """The other compiler that the extractor accepts gives the same model."""
    _require_debian_12()
    tools = capture([shell.root / "scripts/cross", "--install"]).strip()
    shell.run("scripts/extract", "--check", RUSTC=f"{tools}/bin/rustc")


@part
def extractor(shell: Shell) -> None:
    """The extractor's errors, and Rust against its translation on the same inputs."""
    _cargo(shell, "test", "--workspace", folder="scripts/extractor")


@part
def extractor_native(shell: Shell) -> None:
    """The same for ML-DSA's whole operations, under Lake, if it is installed."""
    if not has_native_lean(shell.root):
        raise NotApplicableError("there is no working `lake`, and the offline Lean crashes on them")
    tests = ("--test", "against_lean", "--", "--ignored", "mldsa")
    _cargo(shell, "test", *tests, folder="scripts/extractor", QEDCRYPT_OFFLINE="0")


@part
def prove_offline(shell: Shell) -> None:
    """Every Lean file, under the offline Lean."""
    shell.run("scripts/prove", "--offline")


@part
def prove_native(shell: Shell) -> None:
    """Every Lean file, under Lake, if it is installed."""
    _require_lake(shell)
    shell.run("scripts/prove", QEDCRYPT_OFFLINE="0")


@part
def audit_offline(shell: Shell) -> None:
    """The axioms and the table of what is proved, under the offline Lean."""
    shell.run("scripts/audit", "--offline")


@part
def audit_native(shell: Shell) -> None:
    """The same under Lake, if it is installed."""
    _require_lake(shell)
    shell.run("scripts/audit", QEDCRYPT_OFFLINE="0")


@part
def kat_spec(shell: Shell) -> None:
    """The known answers, through the specifications."""
    shell.run("scripts/kat", "--spec", "KAT")


@part
def intrinsics(shell: Shell) -> None:
    """The models of the intrinsics, against this processor."""
    if platform.machine() != "x86_64":
        raise NotApplicableError("only an x86-64 processor can run the intrinsics")
    shell.run("scripts/intrinsics/run")
