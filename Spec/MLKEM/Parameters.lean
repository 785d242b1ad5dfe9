import Spec.Notation.Strings

/-!
# The constants and parameter sets of ML-KEM

FIPS 203 (13 August 2024), sections 2.3, 2.4 and 8.
-/

namespace Spec.MLKEM

/-- The prime modulus. -/
scoped notation "q" => (3329 : Nat)

/-- The integers modulo q. -/
abbrev Zq := Fin q

/-- Section 2.4.4: an element of R_q or of T_q, as its array of coefficients. `+`, `-` and `0` are
coordinate-wise, on these and on vectors of them. -/
abbrev Poly := Vector Zq 256

/-- Section 2.4.6: a vector of `k` elements of R_q or of T_q. -/
abbrev PolyVector (k : Nat) := Vector Poly k

/-- Section 2.4.6: a `k`-by-`k` matrix, as its rows. -/
abbrev PolyMatrix (k : Nat) := Vector (PolyVector k) k

/-- Section 8: the approved parameter sets. -/
inductive ParameterSet
  | ML_KEM_512
  | ML_KEM_768
  | ML_KEM_1024
  deriving DecidableEq

namespace ParameterSet

/-! Table 2. -/

def k : ParameterSet → Nat | ML_KEM_512 => 2 | ML_KEM_768 => 3 | ML_KEM_1024 => 4
def η₁ : ParameterSet → Nat | ML_KEM_512 => 3 | ML_KEM_768 => 2 | ML_KEM_1024 => 2
def η₂ : ParameterSet → Nat | ML_KEM_512 => 2 | ML_KEM_768 => 2 | ML_KEM_1024 => 2
def du : ParameterSet → Nat | ML_KEM_512 => 10 | ML_KEM_768 => 10 | ML_KEM_1024 => 11
def dv : ParameterSet → Nat | ML_KEM_512 => 4 | ML_KEM_768 => 4 | ML_KEM_1024 => 5

end ParameterSet

abbrev EncapsulationKey (P : ParameterSet) := Bytes (384 * P.k + 32)
abbrev DecapsulationKey (P : ParameterSet) := Bytes (768 * P.k + 96)
abbrev Ciphertext (P : ParameterSet) := Bytes (32 * (P.du * P.k + P.dv))

end Spec.MLKEM
