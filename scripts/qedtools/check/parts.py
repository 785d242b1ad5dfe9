"""The parts of `scripts/check`, in the order in which each lane runs them.

To add one, write a function under `@part` or `@side_part`. Users see its name and docstring.
"""

import contextlib
import os
import platform
from pathlib import Path

from .. import checkout
from ..command import capture
from ..lean import has_native_lean
from . import openssl as openssl_build
from .features import ALGORITHMS, TRAITS, lint_options, require_only
from .runner import NotApplicableError, Part, Shell
from .tools import python_tools, require_program

PARTS: list[Part] = []
SIDE_PARTS: set[Part] = set()

# The folder of each Cargo workspace.
WORKSPACES = (
    "rust",
    "rust/fuzz",
    "rust/qemu-plugin",
    "scripts/api-lister",
    "scripts/extractor",
    "scripts/intrinsics",
)

# Further vector files, which some checkouts have beside them.
MORE_VECTORS = Path("../shared/vectors")

# The standards' texts, likewise.
STANDARDS = Path("../shared/standards")

# The library's optional features, each of which must build on its own.
FEATURES = (*ALGORITHMS, *TRAITS, "pkcs8", "pkcs8,std")


def part(function: Part) -> Part:
    """Register a part."""
    PARTS.append(function)
    return function


def side_part(function: Part) -> Part:
    """Register a part for the second lane: one that uses no build folder of the first."""
    SIDE_PARTS.add(function)
    return part(function)


def _cargo(shell: Shell, command: str, *rest: str, folder: str = "rust", **variables: str) -> None:
    shell.run("cargo", command, "--locked", *rest, folder=folder, **variables)


def _debug_test(shell: Shell, *selection: str, **variables: str) -> None:
    # With one set of packages and features, each dependency is built once for all debug tests.
    _cargo(shell, "test", "--workspace", "--all-features", *selection, **variables)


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


@side_part
def rustfmt(shell: Shell) -> None:
    """Rust is formatted."""
    for workspace in WORKSPACES:
        shell.run("cargo", "fmt", "--all", "--check", folder=workspace)


@part
def clippy(shell: Shell) -> None:
    """Every crate and target, and the library with each feature alone and with the traits."""
    deny = ("--", "-D", "warnings")
    for workspace in WORKSPACES:
        everything = ("--workspace", "--all-targets", "--all-features")
        # Nothing is linked, so libFuzzer's C++ need not be compiled.
        unbuilt = {"CUSTOM_LIBFUZZER_PATH": "/libunused.a"} if workspace == "rust/fuzz" else {}
        _cargo(shell, "clippy", *everything, *deny, folder=workspace, **unbuilt)
    for features in ("", *FEATURES):
        _cargo(shell, "clippy", *lint_options(features))
    # The code that clears the stack exists only without debug assertions.
    as_shipped = "--config=profile.dev.package.qedcrypt.debug-assertions=false"
    for algorithm in ALGORITHMS:
        _cargo(shell, "clippy", *lint_options(",".join((algorithm, *TRAITS)), as_shipped))


@part
def left_out(shell: Shell) -> None:
    """With one algorithm's feature, no file of an algorithm that it does not need is compiled."""
    require_only(shell.root / "rust", "", [])
    for algorithm, needed in ALGORITHMS.items():
        require_only(shell.root / "rust", algorithm, [algorithm, *needed.split()])


@part
def rustdoc(shell: Shell) -> None:
    """The library's documentation builds without a warning."""
    for selection in (("-p", "qedcrypt", "--all-features"), ("-p", "qedcrypt-rustls")):
        _cargo(shell, "doc", *selection, "--no-deps", RUSTDOCFLAGS="-D warnings")


@side_part
def ruff(shell: Shell) -> None:
    """Python is formatted and passes the linter."""
    shell.run(python_tools() / "ruff", "check", *_python_files(shell))
    shell.run(python_tools() / "ruff", "format", "--check", *_python_files(shell))


@side_part
def mypy(shell: Shell) -> None:
    """Python, tests aside, is well typed."""
    sources = [path for path in _python_files(shell) if "tests" not in path.parts]
    shell.run(python_tools() / "python", "-m", "mypy", *sources)


@side_part
def shellcheck(shell: Shell) -> None:
    """Shell scripts pass the linter."""
    scripts = checkout.written_in(shell.root, ".sh", {"bash", "sh"})
    shell.run(python_tools() / "shellcheck", *scripts)


@side_part
def pytest(shell: Shell) -> None:
    """The tests of these commands."""
    shell.run(python_tools() / "python", "-m", "pytest")


@part
def rust_debug(shell: Shell) -> None:
    """The libraries' tests and documentation examples, with overflow checks."""
    _debug_test(shell, "--lib", "--test", "api", "--test", "ecosystem")
    _debug_test(shell, "--doc")


@part
def rust_release(shell: Shell) -> None:
    """The same as shipped, the stack limits, and the tests of the known-answer runner."""
    _cargo(shell, "test", "--release", "-p", "qedcrypt", "--all-features")
    _cargo(shell, "test", "--release", "-p", "qedcrypt-kat")


@part
def large_inputs(shell: Shell) -> None:
    """Ten times the input takes ten times the instructions; lengths past 2^32."""
    require_program("valgrind", "valgrind")
    tests = ("--test", "api", "--", "--ignored", "scaling::the_work_is_linear", "long::")
    _cargo(shell, "test", "--release", "-p", "qedcrypt", "--all-features", *tests)


@part
def bare(shell: Shell) -> None:
    """A program with no `std` and no allocator links and runs."""
    shell.run("rust/tests/bare/run")


@part
def example(shell: Shell) -> None:
    """The README's key exchange, and encryption with HPKE."""
    for name in ("key_exchange", "encrypt"):
        _cargo(shell, "run", "--release", "-p", "qedcrypt", "--all-features", "--example", name)


@part
def key_examples(shell: Shell) -> None:
    """The key files printed in the standards, if their texts are beside the checkout."""
    if not (shell.root / STANDARDS).is_dir():
        raise NotApplicableError(f"there is no folder {STANDARDS}; tests rebuild the same files")
    tests = ("--test", "ecosystem", "--", "--ignored")
    _debug_test(shell, *tests, QEDCRYPT_STANDARDS=str(shell.root / STANDARDS))


@part
def command(shell: Shell) -> None:
    """The `qedcrypt` command, and the files that earlier releases wrote."""
    require_program("script", "bsdutils")
    _cargo(shell, "test", "--release", "-p", "qedcrypt-cli")


@part
def openssl(shell: Shell) -> None:
    """Keys, signatures and ciphertexts, both ways with OpenSSL."""
    program = openssl_build.command(shell.root / "rust")
    tests = ("-p", "qedcrypt-cli", "--test", "command", "--", "--ignored", "openssl")
    _cargo(shell, "test", "--release", *tests, OPENSSL=str(program), OPENSSL_CONF=os.devnull)


@part
def c_library(shell: Shell) -> None:
    """The header is current, and C programs run under valgrind."""
    for program in ("make", "pkg-config", "valgrind"):
        require_program(program, program)
    _debug_test(shell, "--test", "header")
    shell.run("rust/ffi/tests/run")


@part
def rustls(shell: Shell) -> None:
    """TLS handshakes on loopback, against rustls with aws-lc-rs."""
    _debug_test(shell, "--test", "handshakes")


@side_part
def install(shell: Shell) -> None:
    """The README's commands and example, installed from git and from the packaged crates."""
    shell.run("scripts/install-test")


@side_part
def hostile_input(shell: Shell) -> None:
    """The fuzzer's properties, on seeded inputs and under caps on memory and time."""
    _cargo(shell, "test", "--test", "properties", folder="rust/fuzz")


@part
def compat(shell: Shell) -> None:
    """No entry of the Rust API, the C library or the command line is removed or changed."""
    shell.run("scripts/compat")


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


@side_part
def leaks(shell: Shell) -> None:
    """No secret decides a branch, an address or a division, optimised for size and for speed."""
    require_program("valgrind", "valgrind")
    require_program("objdump", "binutils")
    shell.run("scripts/leaks", "--level", "z", "--level", "3")


@side_part
def leaks_aarch64(shell: Shell) -> None:
    """The same for AArch64 with every extension, optimised for speed, under qemu."""
    _require_debian_12()
    shell.run("scripts/leaks", "--aarch64", "--level", "3", "--as", "max")


@part
def cross(shell: Shell) -> None:
    """The known answers on other processors, under qemu."""
    _require_debian_12()
    shell.run("scripts/cross")


@part
def cross_clippy(shell: Shell) -> None:
    """The library and its tests pass the linter for AArch64."""
    _require_debian_12()
    shell.run("scripts/cross", "--clippy")


@part
def cross_tests(shell: Shell) -> None:
    """The library's tests as Nehalem, Westmere and Haswell."""
    _require_debian_12()
    shell.run("scripts/cross", "--tests", "--only", "x86_64")


@part
def mask(shell: Shell) -> None:
    """The library's tests on this processor, less each feature in turn."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        raise NotApplicableError("only Linux on x86-64 has these features to take away")
    require_program("objdump", "binutils")
    shell.run("scripts/mask")


@side_part
def extract(shell: Shell) -> None:
    """The committed model is that of the present Rust."""
    shell.run("scripts/extract", "--check")


@side_part
def extract_debian(shell: Shell) -> None:
    """Debian's compiler gives the same model when it reads both targets."""
    _require_debian_12()
    tools = capture([shell.root / "scripts/cross", "--install"]).strip()
    shell.run("scripts/extract", "--check", RUSTC=f"{tools}/bin/rustc")


@side_part
def extractor(shell: Shell) -> None:
    """The extractor's errors, and Rust against its translation on the same inputs."""
    _cargo(shell, "test", "--workspace", folder="scripts/extractor")


@side_part
def extractor_native(shell: Shell) -> None:
    """The same for ML-DSA's whole operations, under Lake, if it is installed."""
    if not has_native_lean(shell.root):
        raise NotApplicableError("there is no working `lake`, and the offline Lean crashes on them")
    tests = ("--test", "against_lean", "--", "--ignored", "mldsa")
    _cargo(shell, "test", *tests, folder="scripts/extractor", QEDCRYPT_OFFLINE="0")


@side_part
def prove_offline(shell: Shell) -> None:
    """Every Lean file, under the offline Lean."""
    shell.run("scripts/prove", "--offline")


@side_part
def prove_native(shell: Shell) -> None:
    """Every Lean file, under Lake, if it is installed."""
    _require_lake(shell)
    shell.run("scripts/prove", QEDCRYPT_OFFLINE="0")


@side_part
def audit_offline(shell: Shell) -> None:
    """The axioms and the table of what is proved, under the offline Lean."""
    shell.run("scripts/audit", "--offline")


@side_part
def audit_native(shell: Shell) -> None:
    """The same under Lake, if it is installed."""
    _require_lake(shell)
    shell.run("scripts/audit", QEDCRYPT_OFFLINE="0")


@side_part
def kat_spec(shell: Shell) -> None:
    """The known answers, through the specifications."""
    shell.run("scripts/kat", "--spec", "KAT")


@side_part
def intrinsics(shell: Shell) -> None:
    """The models of the intrinsics, against this processor and against qemu's AArch64."""
    if platform.machine() not in ("x86_64", "aarch64", "arm64"):
        raise NotApplicableError("only an x86-64 or AArch64 processor can run the intrinsics")
    targets = ["x86_64"] if platform.machine() == "x86_64" else ["aarch64"]
    with contextlib.suppress(NotApplicableError):
        _require_debian_12()
        targets.append("aarch64")
    shell.run("scripts/intrinsics/run", *targets)
