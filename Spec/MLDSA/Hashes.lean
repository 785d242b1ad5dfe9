import Spec.SHA2.Hash
import Spec.SHA3.Incremental

/-!
# The hash functions of ML-DSA

FIPS 204 (13 August 2024), sections 3.7 and 5.4.1. Output lengths count bytes.
-/

namespace Spec.MLDSA

open SHA3 (Context b2h h2b)
open BigEndian (packBits)

/-- Section 3.7: H, on a byte string. -/
def H {n : Nat} (str : Bytes n) (ℓ : Nat) : Bytes ℓ := SHA3.OnBytes.SHAKE256 str.toList ℓ

/-- Section 3.7: H, on a bit string. -/
def H.onBits (str : List Bool) (ℓ : Nat) : Bytes ℓ := b2h (SHA3.SHAKE256 str (8 * ℓ))

/-! Section 3.7: the contexts of H and G, whose Absorb and Squeeze are those of `SHA3.Context`. -/

def H.Init : Context SHA3.OnBytes.SHAKE256 := .Init
def G.Init : Context SHA3.OnBytes.SHAKE128 := .Init

/-- The approved functions of FIPS 180-4 and FIPS 202, but for SHA-1. Algorithm 4 spells out SHA-256,
SHA-512 and SHAKE128, and admits the others. Section 5.4 wants a digest of 2λ bits or more for the
full strength, but no algorithm checks that. -/
inductive PreHash
  | SHA_224 | SHA_256 | SHA_384 | SHA_512 | SHA_512_224 | SHA_512_256
  | SHA3_224 | SHA3_256 | SHA3_384 | SHA3_512 | SHAKE128 | SHAKE256
  deriving DecidableEq

namespace PreHash

/-- The last number of the object identifier, below 2.16.840.1.101.3.4.2. -/
def arc : PreHash → Byte
  | SHA_256 => 1 | SHA_384 => 2 | SHA_512 => 3 | SHA_224 => 4 | SHA_512_224 => 5 | SHA_512_256 => 6
  | SHA3_224 => 7 | SHA3_256 => 8 | SHA3_384 => 9 | SHA3_512 => 10 | SHAKE128 => 11 | SHAKE256 => 12

/-- Algorithm 4, lines 10 to 22: OID. -/
def OID (PH : PreHash) : List Byte :=
  [0x06, 0x09, 0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x02, PH.arc]

/-- Algorithm 4, lines 10 to 22: PH_M. -/
def digest (M : List Bool) : PreHash → List Byte
  | SHA_224 => (packBits (n := 28) (SHA2.SHA_224 M)).toList
  | SHA_256 => (packBits (n := 32) (SHA2.SHA_256 M)).toList
  | SHA_384 => (packBits (n := 48) (SHA2.SHA_384 M)).toList
  | SHA_512 => (packBits (n := 64) (SHA2.SHA_512 M)).toList
  | SHA_512_224 => (packBits (n := 28) (SHA2.SHA_512_224 M)).toList
  | SHA_512_256 => (packBits (n := 32) (SHA2.SHA_512_256 M)).toList
  | SHA3_224 => (b2h (m := 28) (SHA3.SHA3_224 M)).toList
  | SHA3_256 => (b2h (m := 32) (SHA3.SHA3_256 M)).toList
  | SHA3_384 => (b2h (m := 48) (SHA3.SHA3_384 M)).toList
  | SHA3_512 => (b2h (m := 64) (SHA3.SHA3_512 M)).toList
  | SHAKE128 => (b2h (m := 32) (SHA3.SHAKE128 M (8 * 32))).toList
  | SHAKE256 => (b2h (m := 64) (SHA3.SHAKE256 M (8 * 64))).toList

/-- A message of bytes as the bit string that the function's own standard makes of it: SHA-2 takes
the highest bit of a byte first, and SHA-3 the lowest. -/
def bits (M : List Byte) : PreHash → List Bool
  | SHA_224 | SHA_256 | SHA_384 | SHA_512 | SHA_512_224 | SHA_512_256 => BigEndian.bitsOfBytes M
  | SHA3_224 | SHA3_256 | SHA3_384 | SHA3_512 | SHAKE128 | SHAKE256 => h2b M

end PreHash

end Spec.MLDSA
