import Spec.Algebra.Properties.Primes
import Spec.X25519.X25519

/-! # 2²⁵⁵ − 19 is prime, so `GF` is a field -/

namespace Spec.X25519

open Algebra

private def q₁ := 74058212732561358302231226437062788676166966415465897661863160754340907
private def q₂ := 75445702479781427272750846543864801

private def certificate : List (Nat × Nat × List Nat) := [
  (p, 2, [2, 2, 3, 65147, q₁]),
  (q₁, 2, [2, 3, 353, 57467, 132049, 1923133, 31757755568855353, q₂]),
  (q₂, 7, [2, 2, 2, 2, 2, 3, 3, 5, 5, 75707, 72106336199, 1919519569386763]),
  (31757755568855353, 10, [2, 2, 2, 3, 31, 107, 223, 4153, 430751]),
  (1919519569386763, 2, [2, 3, 7, 19, 47, 47, 127, 8574133]), (72106336199, 7, [2, 13, 2773320623]),
  (2773320623, 5, [2, 2437, 569003]), (8574133, 2, [2, 2, 3, 7, 103, 991]),
  (1923133, 2, [2, 2, 3, 43, 3727]), (569003, 2, [2, 7, 97, 419]), (430751, 17, [2, 5, 5, 5, 1723]),
  (132049, 26, [2, 2, 2, 2, 3, 3, 7, 131]), (75707, 2, [2, 37853]), (65147, 2, [2, 32573]),
  (57467, 2, [2, 59, 487]), (37853, 2, [2, 2, 9463]), (32573, 2, [2, 2, 17, 479]),
  (9463, 3, [2, 3, 19, 83]), (4153, 5, [2, 2, 2, 3, 173]), (3727, 3, [2, 3, 3, 3, 3, 23]),
  (2437, 2, [2, 2, 3, 7, 29]), (1723, 3, [2, 3, 7, 41]), (991, 6, [2, 3, 3, 5, 11]),
  (487, 3, [2, 3, 3, 3, 3, 3]), (479, 13, [2, 239]), (419, 2, [2, 11, 19]),
  (353, 3, [2, 2, 2, 2, 2, 11]), (239, 7, [2, 7, 17]), (223, 3, [2, 3, 37]), (173, 2, [2, 2, 43]),
  (131, 2, [2, 5, 13]), (127, 3, [2, 3, 3, 7]), (107, 2, [2, 53]), (103, 5, [2, 3, 17]),
  (97, 5, [2, 2, 2, 2, 2, 3]), (83, 2, [2, 41]), (59, 2, [2, 29]), (53, 2, [2, 2, 13]),
  (47, 5, [2, 23]), (43, 3, [2, 3, 7]), (41, 6, [2, 2, 2, 5]), (37, 2, [2, 2, 3, 3]),
  (31, 3, [2, 3, 5]), (29, 2, [2, 2, 7]), (23, 5, [2, 11]), (19, 2, [2, 3, 3]),
  (17, 3, [2, 2, 2, 2]), (13, 2, [2, 2, 3]), (11, 2, [2, 5]), (7, 3, [2, 3]), (5, 2, [2, 2]),
  (3, 2, [2]), (2, 1, [])]

theorem fermat : Fermat p :=
  Fermat.of_certifies (entries := certificate) (by decide +kernel) _ List.mem_cons_self

variable {x y z : GF} {m n : Nat}

/-! ## Powers -/

theorem pow_one : pow x 1 = x := by rw [pow, Nat.pow_one, Fin.ofNat_val_eq_self]

theorem pow_add : pow x (m + n) = pow x m * pow x n := by
  simp only [pow, Fin.ext_iff, Fin.val_mul, Fin.val_ofNat, ← Nat.mul_mod, Nat.pow_add]

theorem mul_pow : pow (x * y) n = pow x n * pow y n := by
  simp only [pow, Fin.ext_iff, Fin.val_mul, Fin.val_ofNat, ← Nat.mul_mod, ← Nat.pow_mod,
    Nat.mul_pow]

theorem zero_pow (positive : 0 < n) : pow 0 n = 0 := by
  rw [pow, Fin.val_zero, Nat.zero_pow positive]
  rfl

theorem val_pow (fits : n < 2 ^ 256) : (pow x n).val = powMod p x.val 256 n := by
  rw [powMod_eq fits, pow, Fin.val_ofNat]

theorem pow_eq_one (unit : x ≠ 0) (order : n = p - 1) : pow x n = 1 := by
  refine Fin.ext ?_
  rw [pow, Fin.val_ofNat, order, fermat.pow_mod]
  · decide +kernel
  · rwa [Nat.mod_eq_of_lt x.isLt, ne_eq, Fin.val_eq_zero_iff]

/-! ## Division -/

/-- The inverse, or zero for zero. -/
@[irreducible] def inverse (x : GF) : GF := pow x (p - 2)

theorem inverse_zero : inverse 0 = 0 := by rw [inverse, zero_pow (by decide +kernel)]

theorem inverse_mul (unit : x ≠ 0) : inverse x * x = 1 := by
  rw [inverse, ← pow_eq_one (n := p - 2 + 1) unit (by decide +kernel), pow_add, pow_one]

theorem div_mul (unit : y ≠ 0) : x * inverse y * y = x := by
  rw [Fin.mul_assoc, inverse_mul unit, Fin.mul_one]

theorem cancel (unit : z ≠ 0) (same : x * z = y * z) : x = y := by
  rw [← div_mul (x := x) unit, ← div_mul (x := y) unit]
  simp only [Fin.mul_assoc, Fin.mul_comm (inverse z)]
  simp only [← Fin.mul_assoc, same]

theorem mul_ne_zero : x * y ≠ 0 ↔ x ≠ 0 ∧ y ≠ 0 := by
  refine ⟨fun unit => ⟨?_, ?_⟩, fun ⟨left, right⟩ zero => left (cancel right ?_)⟩
  · exact fun zero => unit (by rw [zero, Fin.zero_mul])
  · exact fun zero => unit (by rw [zero, Fin.mul_zero])
  · rw [zero, Fin.zero_mul]

/-- Euler's criterion: such a `z` is not a square. -/
theorem eq_zero_of_nonsquare (criterion : powMod p z.val 256 (p / 2) = p - 1)
    (square : x * x = z * (y * y)) : y = 0 := by
  refine Decidable.byContradiction fun unit => ?_
  rw [← val_pow (by decide +kernel)] at criterion
  have twice : p / 2 + p / 2 = p - 1 ∧ 0 < p / 2 + p / 2 := by decide +kernel
  generalize p / 2 = half at criterion twice
  have powers := congrArg (pow · half) square
  simp only [mul_pow, ← pow_add, pow_eq_one unit twice.1, Fin.mul_one] at powers
  rw [← powers] at criterion
  by_cases zero : x = 0
  · exact absurd (zero_pow twice.2 ▸ zero ▸ criterion) (by decide +kernel)
  · exact absurd (pow_eq_one zero twice.1 ▸ criterion) (by decide +kernel)

end Spec.X25519
