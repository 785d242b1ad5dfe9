import Spec.MLDSA.Parameters

/-!
# High-order bits, low-order bits and hints

FIPS 204 (13 August 2024), section 7.4. `rPlus` is the standard's r⁺.
-/

namespace Spec.MLDSA

variable (P : ParameterSet)

/-- Algorithm 35. -/
def Power2Round (r : Zq) : Int × Int :=
  let rPlus : Int := r.val
  let r₀ := modPM rPlus (2 ^ d)
  ((rPlus - r₀) / 2 ^ d, r₀)

/-- Algorithm 36. -/
def Decompose (r : Zq) : Int × Int :=
  let rPlus : Int := r.val
  let r₀ := modPM rPlus (2 * P.γ₂)
  if rPlus - r₀ = q - 1 then (0, r₀ - 1) else ((rPlus - r₀) / (2 * P.γ₂), r₀)

/-- Algorithm 37. -/
def HighBits (r : Zq) : Int := (Decompose P r).1

/-- Algorithm 38. -/
def LowBits (r : Zq) : Int := (Decompose P r).2

/-- Algorithm 39. -/
def MakeHint (z r : Zq) : Bool :=
  let r₁ := HighBits P r
  let v₁ := HighBits P (r + z)
  r₁ ≠ v₁

/-- Algorithm 40. -/
def UseHint (h : Bool) (r : Zq) : Int :=
  let m : Nat := (q - 1) / (2 * P.γ₂)
  let (r₁, r₀) := Decompose P r
  if h ∧ r₀ > 0 then (r₁ + 1) % m
  else if h ∧ r₀ ≤ 0 then (r₁ - 1) % m
  else r₁

end Spec.MLDSA
