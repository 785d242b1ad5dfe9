import Spec.MLDSA.Hashes

/-!
# The hash functions of ML-DSA on whole bytes

On the bits of a byte string they are the functions on bytes. Code that is compiled with this file
imported computes them that way.
-/

namespace Spec.MLDSA

open SHA3 (h2b)

/-- The bytes whose bits are `M`, lowest bit first, if `M` is whole bytes. -/
def guessBytes (M : List Bool) : List Byte :=
  (blocks 8 M).map fun byte => UInt8.ofNat (BigEndian.int byte.reverse)

theorem H.onBits_h2b (B : List Byte) (ℓ : Nat) : H.onBits (h2b B) ℓ = SHA3.OnBytes.SHAKE256 B ℓ := by
  rw [H.onBits, SHA3.OnBytes.SHAKE256]

def H.onBits.fast (str : List Bool) (ℓ : Nat) : Bytes ℓ :=
  let B := guessBytes str
  if h2b B = str then SHA3.OnBytes.SHAKE256 B ℓ else H.onBits str ℓ

@[csimp] theorem H.onBits_eq_fast : @H.onBits = @H.onBits.fast := by
  funext str ℓ
  exact (ite_eq_right_iff.mpr fun whole => by rw [← H.onBits_h2b, whole]).symm

namespace PreHash

/-- PH_M, for a message of bytes. -/
def digestBytes (M : List Byte) : PreHash → List Byte
  | SHA_224 => (SHA2.OnBytes.SHA_224 M).toList
  | SHA_256 => (SHA2.OnBytes.SHA_256 M).toList
  | SHA_384 => (SHA2.OnBytes.SHA_384 M).toList
  | SHA_512 => (SHA2.OnBytes.SHA_512 M).toList
  | SHA_512_224 => (SHA2.OnBytes.SHA_512_224 M).toList
  | SHA_512_256 => (SHA2.OnBytes.SHA_512_256 M).toList
  | SHA3_224 => (SHA3.OnBytes.SHA3_224 M).toList
  | SHA3_256 => (SHA3.OnBytes.SHA3_256 M).toList
  | SHA3_384 => (SHA3.OnBytes.SHA3_384 M).toList
  | SHA3_512 => (SHA3.OnBytes.SHA3_512 M).toList
  | SHAKE128 => (SHA3.OnBytes.SHAKE128 M 32).toList
  | SHAKE256 => (SHA3.OnBytes.SHAKE256 M 64).toList

theorem digest_bits (PH : PreHash) (M : List Byte) : PH.digest (PH.bits M) = PH.digestBytes M := by
  cases PH <;> simp only [digest, bits, digestBytes, SHA2.OnBytes.SHA_224, SHA2.OnBytes.SHA_256,
    SHA2.OnBytes.SHA_384, SHA2.OnBytes.SHA_512, SHA2.OnBytes.SHA_512_224, SHA2.OnBytes.SHA_512_256,
    SHA3.OnBytes.SHA3_224, SHA3.OnBytes.SHA3_256, SHA3.OnBytes.SHA3_384, SHA3.OnBytes.SHA3_512,
    SHA3.OnBytes.SHAKE128, SHA3.OnBytes.SHAKE256]

def digest.fast (M : List Bool) (PH : PreHash) : List Byte :=
  let B := guessBytes M
  if PH.bits B = M then PH.digestBytes B else PH.digest M

@[csimp] theorem digest_eq_fast : @digest = @digest.fast := by
  funext M PH
  exact (ite_eq_right_iff.mpr fun whole => by rw [← digest_bits, whole]).symm

end PreHash

end Spec.MLDSA
