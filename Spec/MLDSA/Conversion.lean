import Spec.MLDSA.Parameters
import Spec.MLKEM.Encoding
import Spec.Notation.Concatenation

/-!
# Conversion between data types

FIPS 204 (13 August 2024), section 7.1. `none` is ⊥.
-/

namespace Spec.MLDSA

/-- Algorithm 9. -/
def IntegerToBits (x α : Nat) : Bits α := Id.run do
  let mut y := zeros α
  let mut x' := x
  for hi : i in range 0 α do
    y := y.set i (x' % 2 == 1)
    x' := x' / 2
  return y

/-- Algorithm 10. -/
def BitsToInteger {α : Nat} (y : Bits α) : Nat := Id.run do
  let mut x := 0
  for hi : i in range 1 (α + 1) do
    x := 2 * x + y[α - i].toNat
  return x

/-- Algorithm 11. -/
def IntegerToBytes (x α : Nat) : Bytes α := Id.run do
  let mut y : Bytes α := .replicate α 0
  let mut x' := x
  for hi : i in range 0 α do
    y := y.set i (UInt8.ofNat (x' % 256))
    x' := x' / 256
  return y

/-! Algorithm 12, which is only called on whole bytes, and Algorithm 13 are Algorithms 3 and 4 of
FIPS 203. -/

export MLKEM (BitsToBytes BytesToBits)

/-- Algorithm 13, for a string of any length. -/
def BytesToBitList (z : List Byte) : List Bool := (BytesToBits ⟨z.toArray, rfl⟩).toList

/-- Algorithm 14. -/
def CoeffFromThreeBytes (b₀ b₁ b₂ : Byte) : Option Zq :=
  let b₂' := if b₂.toNat > 127 then b₂.toNat - 128 else b₂.toNat
  let z := 2 ^ 16 * b₂' + 2 ^ 8 * b₁.toNat + b₀.toNat
  if h : z < q then some ⟨z, h⟩ else none

/-- Algorithm 15. -/
def CoeffFromHalfByte (η b : Nat) : Option Int :=
  if η = 2 ∧ b < 15 then some (2 - (b % 5 : Nat))
  else if η = 4 ∧ b < 9 then some (4 - b)
  else none

/-- Algorithm 16, for coefficients in [0, b]. -/
def SimpleBitPack (w : IntPoly) (b : Nat) : Bytes (32 * bitlen b) :=
  let z := (w.map fun wᵢ => IntegerToBits wᵢ.toNat (bitlen b)).flatten
  BitsToBytes (z.cast (by omega))

/-- Algorithm 17, for coefficients in [−a, b]. -/
def BitPack (w : IntPoly) (a b : Nat) : Bytes (32 * bitlen (a + b)) :=
  let z := (w.map fun wᵢ => IntegerToBits (b - wᵢ : Int).toNat (bitlen (a + b))).flatten
  BitsToBytes (z.cast (by omega))

/-- Algorithm 18. -/
def SimpleBitUnpack (b : Nat) (v : Bytes (32 * bitlen b)) : IntPoly :=
  let z := BytesToBits v
  (segments z 256 (bitlen b) (by omega)).map fun zᵢ => (BitsToInteger zᵢ : Int)

/-- Algorithm 19. -/
def BitUnpack (a b : Nat) (v : Bytes (32 * bitlen (a + b))) : IntPoly :=
  let z := BytesToBits v
  (segments z 256 (bitlen (a + b)) (by omega)).map fun zᵢ => (b - BitsToInteger zᵢ : Int)

/-- Algorithm 20, for a hint with at most ω ones. `Index` is then in bounds. -/
def HintBitPack (ω : Nat) {k : Nat} (h : Hint k) : Bytes (ω + k) := Id.run do
  let mut y : Bytes (ω + k) := .replicate (ω + k) 0
  let mut Index := 0
  for hi : i in range 0 k do
    for hj : j in range 0 256 do
      if h[i][j] then
        y := y.setIfInBounds Index (UInt8.ofNat j)
        Index := Index + 1
    y := y.set (ω + i) (UInt8.ofNat Index)
  return y

/-- Algorithm 21. In the loop of lines 7 to 14, `j` is the standard's Index. -/
def HintBitUnpack (ω : Nat) {k : Nat} (y : Bytes (ω + k)) : Option (Hint k) := do
  let mut h : Hint k := .replicate k (zeros 256)
  let mut Index := 0
  for hi : i in range 0 k do
    let last := y[ω + i].toNat
    if malformed : last < Index ∨ last > ω then none else
    let First := Index
    for hj : j in range First last do
      if j > First then
        if y[j - 1] ≥ y[j] then none
      h := h.set i (h[i].set y[j].toNat true (UInt8.toNat_lt _))
    Index := last
  for hi : i in range Index ω do
    if y[i] ≠ 0 then none
  return h

end Spec.MLDSA
