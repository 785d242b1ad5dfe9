"""Lower bounds on time: the work that each standard requires, at the best measured unit costs.

Where a count is in doubt, it is the lower one. docs/testing.md explains the method.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from .times import Times


@dataclass(frozen=True)
class Work:
    """What an operation must compute."""

    # Keccak permutations: all of them, and the longest chain in which each needs the one before.
    permutations: float = 0
    chain: float = 0
    # Blocks of SHA-2, and then of AES-GCM. They can only start when the chain has ended.
    sha256: float = 0
    sha512: float = 0
    aes128: float = 0
    aes256: float = 0
    ghash: float = 0
    # AES-128 blocks that wait for nothing.
    matrix_aes: float = 0
    # Modular multiplications in an NTT, on 16 and 32 bits.
    butterflies16: float = 0
    butterflies32: float = 0
    # Products that can be summed before they are reduced.
    products16: float = 0
    products32: float = 0

    def __add__(self, other: "Work") -> "Work":
        """Add every count, as when `other` needs the result of this."""
        return Work(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


def _blocks(length: int, rate: int) -> int:
    return -(-length // rate)


def _absorb(length: int, rate: int = 136) -> int:
    """Count the permutations up to the first block of output. The padding takes a byte."""
    return _blocks(length + 1, rate)


def _serial(permutations: int) -> Work:
    return Work(permutations=permutations, chain=permutations)


def _mlkem768() -> dict[str, Work]:
    """FIPS 203. Multiplications that can be folded into others are not counted."""
    k, ntt, product = 3, 7 * 128, 4 * 128
    # Two blocks hold only 224 candidates.
    matrix = Work(permutations=k * k * 3)
    hash_key, j, g = _absorb(1184), _absorb(32 + 1088), _serial(1)
    # H(ek) can start after the first block of the noise and of the matrix.
    keygen = g + matrix + _serial(hash_key)
    keygen += Work(
        permutations=2 * k, chain=1, butterflies16=2 * k * ntt, products16=k * k * product
    )
    encaps = g + Work(
        permutations=2 * k + 1,
        chain=1,
        butterflies16=(2 * k + 1) * ntt,
        products16=(k * k + k) * product,
    )
    decrypt = Work(butterflies16=(k + 1) * ntt, products16=k * product)
    # J runs beside everything else, and so does the check of the key's hash.
    decaps = replace(decrypt + encaps + Work(permutations=j), chain=j)
    return {
        "keygen": keygen,
        "encaps/bytes": _serial(hash_key) + matrix + encaps,
        "encaps/parsed": encaps,
        "decaps/bytes": Work(permutations=hash_key) + matrix + decaps,
        "decaps/seed": replace(keygen + decaps, chain=keygen.chain + encaps.chain),
        "decaps/parsed": decaps,
    }


def _mldsa65() -> dict[str, Work]:
    """FIPS 204, for a message of 32 bytes. Signing's products with c need no multiplication."""
    rows, columns, attempts, ntt = 6, 5, 5.1, 8 * 128
    entry, secret, mask = _blocks(3 * 256, 168), 2, _blocks(640, 136)
    matrix = Work(permutations=rows * columns * entry)
    tr, commitment = _absorb(1952), _absorb(64 + rows * 128)
    transforms, products = (rows + columns) * ntt, rows * columns * 256
    keygen = _serial(1) + matrix + _serial(tr)
    keygen += Work(
        permutations=(rows + columns) * secret,
        chain=entry,
        butterflies32=transforms,
        products32=products,
    )
    # After mu and the masks' seed, attempts are independent. Each ends by sampling c.
    sign = _serial(2) + Work(
        permutations=attempts * (columns * mask + commitment + 1),
        chain=mask + commitment + 1,
        butterflies32=attempts * transforms,
        products32=attempts * products,
    )
    # c is sampled beside mu.
    verify = _serial(1 + commitment)
    verify += Work(permutations=1, butterflies32=transforms + ntt, products32=products + rows * 256)
    return {
        "keygen": keygen,
        "sign/bytes": matrix + sign,
        "sign/parsed": sign,
        "verify/bytes": _serial(tr) + matrix + Work(butterflies32=rows * ntt) + verify,
        "verify/parsed": verify,
    }


def _frodo640(generator: str) -> dict[str, Work]:
    """The salted set. A last hash can absorb its input as it comes, so it adds 1 to the chain."""
    n, m, rate = 640, 8, 168
    matrix = {
        "aes": Work(matrix_aes=n * n // 8),
        "shake": Work(permutations=n * _blocks(2 * n, rate)),
    }[generator]
    hash_key, hash_ciphertext = _absorb(9616, rate), _absorb(9752 + 16, rate)
    keygen = matrix + _serial(_blocks(2 * 2 * n * m, rate))
    keygen += Work(permutations=1 + hash_key, chain=1, products16=n * n * m)
    encrypt = matrix + _serial(1 + _blocks(2 * (2 * n * m + m * m), rate))
    encrypt += Work(permutations=hash_ciphertext, chain=1, products16=n * n * m + n * m * m)
    return {
        "keygen": keygen,
        "encaps": _serial(hash_key) + encrypt,
        "decaps": Work(products16=n * m * m) + encrypt,
    }


def _gcm(bits: int, length: int) -> Work:
    """SP 800-38D: one more AES block masks the tag; GHASH also takes the header and the lengths."""
    blocks = _blocks(length, 16)
    return Work(ghash=blocks + 2, **{f"aes{bits}": blocks + 1})


def _hpke() -> dict[str, Work]:
    """The KEM, then the chain of HMAC blocks from its secret to the key, then the AEAD."""
    kem, rest = _mlkem768(), Work(sha256=3 + 4) + _gcm(128, 16384)
    # The sender has the secret before it samples the noise.
    early = Work(chain=-1)
    return {
        "seal/16384/bytes": kem["encaps/bytes"] + early + rest,
        "seal/16384/parsed": kem["encaps/parsed"] + early + rest,
        "open/16384/seed": kem["decaps/seed"] + rest,
        "open/16384/parsed": kem["decaps/parsed"] + rest,
    }


WORK = {
    **{f"mlkem768-{name}": work for name, work in _mlkem768().items()},
    **{f"mldsa65-{name}": work for name, work in _mldsa65().items()},
    **{f"frodo640-{g}-{name}": w for g in ("aes", "shake") for name, w in _frodo640(g).items()},
    **{f"hpke-{name}": work for name, work in _hpke().items()},
    "sha256/16384": Work(sha256=_blocks(16384 + 9, 64)),
    "sha512/16384": Work(sha512=_blocks(16384 + 17, 128)),
    "sha3-256/16384": _serial(_absorb(16384)),
    "shake128/16384": _serial(_absorb(16384, 168)),
    **{f"aes{b}gcm-seal/{n}": _gcm(b, n) for b in (128, 256) for n in (64, 1350, 16384)},
}

# Each unit's own row, whose name ends in the number of units.
_UNIT_ROWS = {
    "keccak-serial": "unit-keccak-serial/121",
    "keccak-parallel": "unit-keccak-parallel/968",
    "sha256": None,
    "sha512": None,
    "aes128": "unit-aes128/1024",
    "aes256": "unit-aes256/1024",
    "ghash": "unit-ghash/1024",
    "mul16": "unit-mul16/1048576",
    "mul32": "unit-mul32/1048576",
    "muladd16": "unit-muladd16/1048576",
}

# A Montgomery or Barrett multiplication by a constant takes three of the processor's.
_MULTIPLIES = 3


class Cost(NamedTuple):
    """The best time of a unit, and where it was measured."""

    nanoseconds: float
    operation: str
    library: str


def _units_in(work: Work) -> dict[str, float]:
    return {
        "keccak-serial": work.chain,
        "keccak-parallel": work.permutations,
        "sha256": work.sha256,
        "sha512": work.sha512,
        "aes128": work.aes128 + work.matrix_aes,
        "aes256": work.aes256,
        "ghash": work.ghash,
    }


def unit_costs(times: Times) -> dict[str, Cost]:
    """Find each unit's least time in any library: in its own row, or in a whole operation.

    The result is empty unless the run has every unit, since a missing row would raise the floors.
    """
    costs = {}
    for unit, own in _UNIT_ROWS.items():
        counts = {name: _units_in(work).get(unit, 0) for name, work in WORK.items()}
        if own is not None:
            counts[own] = int(own.rpartition("/")[2])
        if (own or f"{unit}/16384") not in times:
            return {}
        costs[unit] = min(
            Cost(nanoseconds / count, operation, library)
            for operation, count in counts.items()
            if count
            for library, nanoseconds in times.get(operation, {}).items()
        )
    return costs


def bounds(work: Work, costs: dict[str, Cost]) -> dict[str, float]:
    """Return four lower bounds, in nanoseconds. They can overlap, so the floor is the largest."""
    cost = {unit: each.nanoseconds for unit, each in costs.items()}
    aes = work.aes128 * cost["aes128"] + work.aes256 * cost["aes256"]
    return {
        "path": work.chain * cost["keccak-serial"]
        + work.sha256 * cost["sha256"]
        + work.sha512 * cost["sha512"]
        + max(aes, work.ghash * cost["ghash"]),
        "permutations": work.permutations * cost["keccak-parallel"],
        "AES": aes + work.matrix_aes * cost["aes128"],
        "multiplications": _MULTIPLIES * work.butterflies16 * cost["mul16"]
        + work.products16 * cost["muladd16"]
        + (_MULTIPLIES * work.butterflies32 + work.products32) * cost["mul32"],
    }
