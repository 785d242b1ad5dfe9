import Spec.SHA3.Sponge

/-!
# The SHA-3 functions on bytes

FIPS 202 (August 2015), appendix B.1, for whole bytes. A byte stands for two hexadecimal digits.
-/

namespace Spec.SHA3

/-- Algorithm 10, with n = 8m: bit `8i + j` is the coefficient of 2ʲ in byte `i`. -/
def h2b (H : List Byte) : List Bool :=
  H.flatMap fun h => (range 0 8).map fun j => h.toNat.testBit j

/-- Algorithm 11, with n = 8m. -/
def b2h {m : Nat} (S : Bits (8 * m)) : Bytes m :=
  .ofFn fun i => UInt8.ofNat (∑ j < 8, S[8 * i.val + j].toNat * 2 ^ j)

namespace OnBytes

def SHA3_224 (M : List Byte) : Bytes 28 := b2h (SHA3.SHA3_224 (h2b M))
def SHA3_256 (M : List Byte) : Bytes 32 := b2h (SHA3.SHA3_256 (h2b M))
def SHA3_384 (M : List Byte) : Bytes 48 := b2h (SHA3.SHA3_384 (h2b M))
def SHA3_512 (M : List Byte) : Bytes 64 := b2h (SHA3.SHA3_512 (h2b M))

/-- SHAKE128(M, 8ℓ): the length `ℓ` counts bytes. -/
def SHAKE128 (M : List Byte) (ℓ : Nat) : Bytes ℓ := b2h (SHA3.SHAKE128 (h2b M) (8 * ℓ))

/-- SHAKE256(M, 8ℓ): the length `ℓ` counts bytes. -/
def SHAKE256 (M : List Byte) (ℓ : Nat) : Bytes ℓ := b2h (SHA3.SHAKE256 (h2b M) (8 * ℓ))

end OnBytes

end Spec.SHA3
