"""The library's features, and which algorithms a build with each one compiles."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..command import CommandError, capture

# Each algorithm's feature, and the other algorithms that come with it. This repeats
# `rust/Cargo.toml` on purpose: a new dependency there makes users' builds larger.
ALGORITHMS = {
    "aes": "",
    "aes-gcm": "aes",
    "chacha20": "",
    "chacha20poly1305": "chacha20 poly1305",
    "frodokem": "aes keccak",
    "hkdf": "hmac",
    "hmac": "",
    "hpke": (
        "aes aes-gcm chacha20 chacha20poly1305 hkdf hmac keccak mlkem poly1305 sha2 sha3 "
        "x25519 xwing"
    ),
    "mldsa": "keccak mlkem sha3",
    "mlkem": "keccak",
    "poly1305": "",
    "sha2": "",
    "sha3": "keccak",
    "x25519": "",
    "xwing": "keccak mlkem sha3 x25519",
}

# The features that add to whichever algorithms are on.
TRAITS = ("aead", "digest", "kem", "os-random", "rand_core", "signature", "zeroize")


def lint_options(features: str, *options: str) -> tuple[str, ...]:
    """Give the options with which clippy checks the library with just these features."""
    alone = ("--no-default-features", f"--features={features}")
    return ("-p", "qedcrypt", "--lib", *alone, *options, "--", "-D", "warnings")


def require_only(workspace: Path, feature: str, expected: Sequence[str]) -> None:
    """Fail unless the compiler reads files of just the `expected` algorithms with `feature`."""
    # With the options of the part `clippy`, cargo reuses that build.
    cargo = ["cargo", "clippy", "--locked", "--message-format=json", *lint_options(feature)]
    messages = map(json.loads, capture(cargo, cwd=workspace).splitlines())
    artifacts = [message for message in messages if message["reason"] == "compiler-artifact"]
    library = Path(artifacts[-1]["filenames"][0])
    dep_info = library.with_name(f"{library.stem.removeprefix('lib')}.d").read_text()
    sources = [Path(word) for word in dep_info.split() if word.startswith("src/")]
    modules = {path.parts[1].removesuffix(".rs").replace("_", "-") for path in sources}
    compiled = sorted(modules & {*ALGORITHMS, "keccak"})
    if compiled != sorted(expected):
        raise CommandError(f"the feature '{feature}' compiles {compiled}, not {sorted(expected)}")
