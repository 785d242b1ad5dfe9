/-!
# Signed Barrett reduction

For any modulus `q`, and any `factor` near enough to `2 * half / q`.
-/

namespace Proofs.Barrett

/-- `a * factor / (2 * half)`, rounded: an estimate of `a / q`. -/
def quotient (half factor a : Int) : Int := (a * factor + half) / (2 * half)

/-- The estimate is an integer nearest to `a / q`, while `a` times the factor's error is small. -/
theorem quotient_nearest {q half factor a : Int} (modulus : 0 ≤ q)
    (small : (a * (factor * q - 2 * half)).natAbs < half) :
    -q ≤ 2 * (a - quotient half factor a * q) ∧ 2 * (a - quotient half factor a * q) ≤ q := by
  have positive : 0 < half := by omega
  have division := Int.mul_ediv_add_emod (a * factor + half) (2 * half)
  have lower := Int.mul_nonneg modulus
    (Int.emod_nonneg (a * factor + half) (b := 2 * half) (by omega))
  have upper := Int.mul_le_mul_of_nonneg_left
    (Int.le_of_lt (Int.emod_lt_of_pos (a * factor + half) (b := 2 * half) (by omega))) modulus
  rw [← quotient] at division
  generalize (a * factor + half) % (2 * half) = rest, quotient half factor a = t at *
  have scaled : 2 * (a - t * q) * half = q * rest - q * half - a * (factor * q - 2 * half) := by
    clear lower upper small
    grind
  rw [Int.mul_left_comm] at upper
  have below : 2 * (a - t * q) * half < (q + 1) * half := by rw [Int.add_mul]; omega
  have above : -(q + 1) * half < 2 * (a - t * q) * half := by rw [Int.neg_mul, Int.add_mul]; omega
  rw [Int.mul_lt_mul_right positive] at below above
  omega

end Proofs.Barrett
