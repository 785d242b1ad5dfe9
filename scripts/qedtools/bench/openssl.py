"""Builds the OpenSSL library that is timed as a peer."""

import json
import os
import shutil
from pathlib import Path

from .. import cache
from ..check.tools import require_program
from ..command import ROOT, capture

# These leave out what is not timed. The optimisation level and the assembly are the default ones.
_LEFT_OUT = (
    *("apps", "docs", "legacy", "makedepend", "module", "shared", "tests"),
    *("cmp", "cms", "ct", "http", "ocsp", "quic", "sock", "srp", "ts"),
    *("argon2", "aria", "bf", "blake2", "camellia", "cast", "des", "dh", "dsa", "ec2m", "idea"),
    *("md4", "rc2", "rc4", "rmd160", "seed", "slh-dsa", "sm2", "sm3", "sm4", "whirlpool"),
)


def library() -> Path:
    """Return the folder of `libcrypto.a`, built on first use from the pinned `openssl-src`."""
    metadata = capture(["cargo", "metadata", "--locked", "--format-version=1"], cwd=ROOT / "rust")
    (crate,) = (each for each in json.loads(metadata)["packages"] if each["name"] == "openssl-src")
    options = [f"no-{part}" for part in _LEFT_OUT]

    def fill(folder: Path) -> None:
        require_program("perl", "perl")
        require_program("make", "make")
        with cache.scratch() as work:
            source = work / "openssl"
            shutil.copytree(Path(crate["manifest_path"]).with_name("openssl"), source)
            capture(["perl", "Configure", *options], cwd=source)
            for target in ("build_generated", "libcrypto.a"):
                capture(["make", f"--jobs={os.cpu_count() or 1}", target], cwd=source)
            shutil.copy(source / "libcrypto.a", folder)

    name = f"libcrypto-{cache.digest(crate['version'], *options)}"
    return cache.install(name, f"an optimised OpenSSL from openssl-src {crate['version']}", fill)
