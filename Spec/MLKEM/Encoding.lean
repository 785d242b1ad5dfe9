import Spec.MLKEM.Parameters

/-!
# Conversion and compression

FIPS 203 (13 August 2024), section 4.2.1.

The modulus `m` of ByteEncode and ByteDecode comes from the type of the array: every caller has
`m = 2 ^ d` if `d < 12` and `m = q` if `d = 12`.
-/

namespace Spec.MLKEM

/-- Algorithm 3. -/
def BitsToBytes {ℓ : Nat} (b : Bits (8 * ℓ)) : Bytes ℓ := Id.run do
  let mut B : Bytes ℓ := .replicate ℓ 0
  for hi : i in range 0 (8 * ℓ) do
    B := B.set (i / 8) (B[i / 8] + UInt8.ofNat (b[i].toNat * 2 ^ (i % 8)))
  return B

/-- Algorithm 4. -/
def BytesToBits {ℓ : Nat} (B : Bytes ℓ) : Bits (8 * ℓ) := Id.run do
  let mut b := zeros (8 * ℓ)
  let mut C := B
  for hi : i in range 0 ℓ do
    for hj : j in range 0 8 do
      b := b.set (8 * i + j) (C[i] % 2 == 1)
      C := C.set i (C[i] / 2)
  return b

/-- Section 2.3: ⌈a / b⌋, the rational number rounded to the nearest integer, with halves going up.
That is ⌊a / b + 1 / 2⌋. -/
def round (a b : Nat) : Nat := (2 * a + b) / (2 * b)

/-- Equation 4.7. -/
def Compress (d : Nat) (x : Zq) : Fin (2 ^ d) := Fin.ofNat (2 ^ d) (round (2 ^ d * x.val) q)

/-- Equation 4.8. -/
def Decompress (d : Nat) (y : Fin (2 ^ d)) : Zq := Fin.ofNat q (round (q * y.val) (2 ^ d))

/-- Algorithm 5. -/
def ByteEncode (d : Nat) {m : Nat} (F : Vector (Fin m) 256) : Bytes (32 * d) := Id.run do
  let mut b := zeros (256 * d)
  for hi : i in range 0 256 do
    let mut a := F[i].val
    for hj : j in range 0 d do
      b := b.set (i * d + j) (a % 2 == 1)
      a := (a - b[i * d + j].toNat) / 2
  return BitsToBytes (b.cast (by omega))

/-- Algorithm 6. -/
def ByteDecode (d : Nat) {m : Nat} [NeZero m] (B : Bytes (32 * d)) :
    Vector (Fin m) 256 := Id.run do
  let b : Bits (256 * d) := (BytesToBits B).cast (by omega)
  let mut F := .replicate 256 0
  for hi : i in range 0 256 do
    F := F.set i (Fin.ofNat m (∑ j < d, b[i * d + j].toNat * 2 ^ j))
  return F

/-- Section 2.4.8: ByteEncode run on each of `k` arrays, with the results concatenated. -/
def ByteEncodeEach (d : Nat) {m k : Nat} (F : Vector (Vector (Fin m) 256) k) : Bytes (32 * d * k) :=
  (F.map (ByteEncode d)).flatten.cast (Nat.mul_comm ..)

/-- Section 2.4.8: ByteDecode run on each of `k` segments. -/
def ByteDecodeEach (d : Nat) {m k : Nat} [NeZero m] (B : Bytes (32 * d * k)) :
    Vector (Vector (Fin m) 256) k :=
  (segments B k (32 * d) (Nat.le_of_eq (Nat.mul_comm ..))).map (ByteDecode d)

end Spec.MLKEM
