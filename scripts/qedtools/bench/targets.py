"""The ratios that the project aims at, on a processor with AVX-512."""

from typing import NamedTuple


class Target(NamedTuple):
    """Two values of the fastest peer's time divided by ours."""

    # The least that is accepted, and then only of a row that is near its floor.
    least: float
    aim: float


# A row is near its floor if its time is at most this multiple of it.
NEAR_FLOOR = 1.1

TARGETS = {
    "mlkem768-keygen": Target(1.1, 1.3),
    "mlkem768-encaps/bytes": Target(1.2, 1.6),
    "mlkem768-encaps/parsed": Target(1.6, 2.5),
    "mlkem768-decaps/bytes": Target(1.5, 2),
    "mlkem768-decaps/seed": Target(1.1, 1.4),
    "mlkem768-decaps/parsed": Target(1.1, 1.5),
    "mldsa65-keygen": Target(1.3, 1.8),
    "mldsa65-sign/bytes": Target(1.3, 1.8),
    "mldsa65-sign/parsed": Target(1.3, 2),
    "mldsa65-verify/bytes": Target(1.3, 1.8),
    "mldsa65-verify/parsed": Target(2, 3.5),
    "frodo640-aes-keygen": Target(1.5, 2.2),
    "frodo640-aes-encaps": Target(6, 10),
    "frodo640-aes-decaps": Target(6, 10),
    "frodo640-shake-keygen": Target(3, 4),
    "frodo640-shake-encaps": Target(5, 7),
    "frodo640-shake-decaps": Target(5, 7),
    "hpke-seal/16384/bytes": Target(1.8, 2.5),
    "hpke-seal/16384/parsed": Target(1.8, 2.8),
    "hpke-open/16384/seed": Target(1.6, 2.2),
    "hpke-open/16384/parsed": Target(1.8, 2.5),
    "sha256/16384": Target(0.97, 1),
    "sha512/16384": Target(0.9, 1),
    "sha3-256/16384": Target(0.97, 1.05),
    "shake128/16384": Target(0.97, 1.05),
    "aes128gcm-seal/64": Target(0.95, 1.3),
    "aes128gcm-seal/1350": Target(0.9, 1.05),
    "aes128gcm-seal/16384": Target(0.9, 1),
    "aes256gcm-seal/64": Target(0.95, 1.3),
    "aes256gcm-seal/1350": Target(0.9, 1.05),
    "aes256gcm-seal/16384": Target(0.9, 1),
}

# The throughput of a batch call, over that of the single calls.
BATCH_TARGETS = {
    "batch-mlkem768-keygen": 1.5,
    "batch-mlkem768-encaps/bytes": 1.5,
    "batch-sha3-256/1024": 4.0,
}
