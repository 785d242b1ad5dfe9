import Spec.MLDSA.Properties.ReadAhead

/-!
# The expansion of seeds into vectors and matrices

FIPS 204 (13 August 2024), section 7.3, Algorithms 32 to 34. `AHat` is the standard's Â.

The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.MLDSA

variable (P : ParameterSet)

/-- Algorithm 32. -/
def ExpandA (ρ : Bytes 32) : Option (Vector (Vector Poly P.ℓ) P.k) := do
  let mut AHat : Vector (Vector Poly P.ℓ) P.k := 0
  for hi : r in range 0 P.k do
    for hj : s in range 0 P.ℓ do
      let ρ' := ρ ++ IntegerToBytes s 1 ++ IntegerToBytes r 1
      AHat := AHat.set r (AHat[r].set s (← RejNTTPoly ρ'))
  return AHat

/-- Algorithm 33. -/
def ExpandS (ρ : Bytes 64) : Option (Vector IntPoly P.ℓ × Vector IntPoly P.k) := do
  let mut s₁ : Vector IntPoly P.ℓ := 0
  for hi : r in range 0 P.ℓ do
    s₁ := s₁.set r (← RejBoundedPoly P.η (ρ ++ IntegerToBytes r 2))
  let mut s₂ : Vector IntPoly P.k := 0
  for hi : r in range 0 P.k do
    s₂ := s₂.set r (← RejBoundedPoly P.η (ρ ++ IntegerToBytes (r + P.ℓ) 2))
  return (s₁, s₂)

/-- Algorithm 34. As γ₁ is a power of two, `c` is the standard's 1 + bitlen (γ₁ − 1). -/
def ExpandMask (ρ : Bytes 64) (μ : Nat) : Vector IntPoly P.ℓ := Id.run do
  let c := bitlen (P.γ₁ - 1 + P.γ₁)
  let mut y : Vector IntPoly P.ℓ := 0
  for hi : r in range 0 P.ℓ do
    let ρ' := ρ ++ IntegerToBytes (μ + r) 2
    let v := H ρ' (32 * c)
    y := y.set r (BitUnpack (P.γ₁ - 1) P.γ₁ v)
  return y

end Spec.MLDSA
