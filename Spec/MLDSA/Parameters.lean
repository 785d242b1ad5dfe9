import Spec.Notation.Strings

/-!
# The notation, constants and parameter sets of ML-DSA

FIPS 204 (13 August 2024), sections 2.3, 2.4 and 4.
-/

namespace Spec.MLDSA

/-- Table 1: the prime modulus. -/
scoped notation "q" => (8380417 : Nat)

/-- Table 1: the number of bits dropped from t. -/
def d : Nat := 13

/-- The integers modulo q. -/
abbrev Zq := Fin q

/-- An element of R_q or of T_q, as its array of coefficients. `+`, `-` and `0` are coordinate-wise,
on these and on vectors of them. -/
abbrev Poly := Vector Zq 256

/-- An element of R, whose coefficients are integers. -/
abbrev IntPoly := Vector Int 256

/-- An element of R₂ᵏ. -/
abbrev Hint (k : Nat) := Vector (Bits 256) k

/-- Section 2.3: the number of binary digits of a positive integer. -/
def bitlen (a : Nat) : Nat := a.log2 + 1

/-- Section 2.3: m mod± α, the representative m' with −⌈α/2⌉ < m' ≤ ⌊α/2⌋. -/
def modPM (m : Int) (α : Nat) : Int := if m % α ≤ (α / 2 : Nat) then m % α else m % α - α

/-- The cast from ℤ to ℤ_q, which the standard leaves implicit. -/
def toZq (m : Int) : Zq := Fin.ofNat q (m % q).toNat

/-- w mod± q. -/
def centered (w : Zq) : Int := modPM w.val q

section

variable {α β γ : Type} {k : Nat}

/-- Section 7.4: `f` applied to each coefficient of a vector of polynomials. -/
def each (f : α → β) (v : Vector (Vector α 256) k) : Vector (Vector β 256) k := v.map (·.map f)

/-- `each`, for a function of two arguments. -/
def each₂ (f : α → β → γ) (v : Vector (Vector α 256) k) (w : Vector (Vector β 256) k) :
    Vector (Vector γ 256) k :=
  .zipWith (.zipWith f) v w

/-- Section 2.3: ‖w‖∞ over R. Over R_q it is `norm (each centered w)`. -/
def norm (w : Vector IntPoly k) : Nat := (w.flatten.map Int.natAbs).foldl max 0

end

/-- Section 4: the approved parameter sets. -/
inductive ParameterSet
  | ML_DSA_44
  | ML_DSA_65
  | ML_DSA_87
  deriving DecidableEq

namespace ParameterSet

/-! Table 1. `lambda` is λ. -/

def τ : ParameterSet → Nat | ML_DSA_44 => 39 | ML_DSA_65 => 49 | ML_DSA_87 => 60
def lambda : ParameterSet → Nat | ML_DSA_44 => 128 | ML_DSA_65 => 192 | ML_DSA_87 => 256
def γ₁ : ParameterSet → Nat | ML_DSA_44 => 2 ^ 17 | ML_DSA_65 | ML_DSA_87 => 2 ^ 19
def γ₂ : ParameterSet → Nat | ML_DSA_44 => (q - 1) / 88 | ML_DSA_65 | ML_DSA_87 => (q - 1) / 32
def k : ParameterSet → Nat | ML_DSA_44 => 4 | ML_DSA_65 => 6 | ML_DSA_87 => 8
def ℓ : ParameterSet → Nat | ML_DSA_44 => 4 | ML_DSA_65 => 5 | ML_DSA_87 => 7
def η : ParameterSet → Nat | ML_DSA_44 => 2 | ML_DSA_65 => 4 | ML_DSA_87 => 2
def β (P : ParameterSet) : Nat := P.τ * P.η
def ω : ParameterSet → Nat | ML_DSA_44 => 80 | ML_DSA_65 => 55 | ML_DSA_87 => 75

theorem τ_le (P : ParameterSet) : P.τ ≤ 64 := by cases P <;> decide

end ParameterSet

end Spec.MLDSA
