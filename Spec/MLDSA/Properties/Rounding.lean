import Spec.MLDSA.Rounding

/-!
# Rounding and hints

FIPS 204 (13 August 2024), section 7.4. The lemmas on which the correctness of signing rests, for
one coefficient. `(centered r).natAbs` is ‖r‖∞.
-/

namespace Spec.MLDSA

/-! ## Representatives -/

theorem val_toZq (m : Int) : ((toZq m).val : Int) = m % 8380417 := by
  rw [toZq, Fin.val_ofNat]
  omega

theorem toZq_add (a b : Int) : toZq (a + b) = toZq a + toZq b := by
  rw [Fin.ext_iff, Fin.val_add, ← Int.natCast_inj, Int.natCast_emod, Int.natCast_add, val_toZq,
    val_toZq, val_toZq]
  exact Int.add_emod ..

theorem toZq_mul (a b : Int) : toZq (a * b) = toZq a * toZq b := by
  rw [Fin.ext_iff, Fin.val_mul, ← Int.natCast_inj, Int.natCast_emod, Int.natCast_mul, val_toZq,
    val_toZq, val_toZq]
  exact Int.mul_emod ..

theorem toZq_eq_iff {m : Int} {r : Zq} : toZq m = r ↔ m % 8380417 = r.val := by
  rw [Fin.ext_iff, ← Int.natCast_inj, val_toZq]

private theorem centered_cases (r : Zq) :
    centered r = r.val ∧ r.val ≤ 4190208 ∨ centered r = r.val - 8380417 ∧ 4190208 < r.val := by
  rw [centered, modPM]
  split <;> omega

theorem toZq_centered (r : Zq) : toZq (centered r) = r := by
  have := centered_cases r
  rw [toZq_eq_iff]
  omega

/-- No representative is smaller than the centred one. -/
theorem centered_toZq_le (m : Int) : (centered (toZq m)).natAbs ≤ m.natAbs := by
  have := centered_cases (toZq m)
  have := val_toZq m
  omega

theorem toZq_neg (a : Int) : toZq (-a) = -toZq a := by
  have cancel : toZq (-a) + toZq a = 0 := by rw [← toZq_add, Int.add_left_neg]; rfl
  generalize toZq (-a) = x, toZq a = y at cancel
  grobner

theorem centered_neg_le (r : Zq) : (centered (-r)).natAbs ≤ (centered r).natAbs := by
  simpa only [toZq_neg, toZq_centered, Int.natAbs_neg] using centered_toZq_le (-centered r)

/-- How the sum of two residues comes from the centred representative of the second. -/
private theorem val_add_cases (r z : Zq) : (r + z).val = r.val + centered z ∨
    (r + z).val = r.val + centered z - 8380417 ∨ (r + z).val = r.val + centered z + 8380417 := by
  have := centered_cases z
  rw [Fin.val_add]
  omega

/-! ## Power2Round and Decompose -/

/-- r = r₁ · 2ᵈ + r₀, with −2ᵈ⁻¹ < r₀ ≤ 2ᵈ⁻¹ and r₁ of ten bits. -/
theorem Power2Round_spec (r : Zq) :
    r.val = (Power2Round r).1 * 2 ^ d + (Power2Round r).2 ∧
      (0 ≤ (Power2Round r).1 ∧ (Power2Round r).1 < 2 ^ 10) ∧
      -2 ^ (d - 1) < (Power2Round r).2 ∧ (Power2Round r).2 ≤ 2 ^ (d - 1) := by
  simp only [Power2Round, modPM, d, Nat.reducePow, Nat.reduceSub, Int.reducePow]
  split <;> omega

variable (P : ParameterSet)

private theorem γ₂_cases : P.γ₂ = 95232 ∨ P.γ₂ = 261888 := by cases P <;> decide

/-- Algorithm 36 without its divisions. The second case is its line 3. -/
private theorem Decompose_cases (r : Zq) :
    r.val = HighBits P r * (2 * P.γ₂) + LowBits P r ∧ 0 ≤ HighBits P r ∧
      HighBits P r < ((q - 1) / (2 * P.γ₂) : Nat) ∧ -P.γ₂ < LowBits P r ∧ LowBits P r ≤ P.γ₂ ∨
    r.val = LowBits P r + 8380417 ∧ HighBits P r = 0 ∧ -P.γ₂ ≤ LowBits P r := by
  simp only [HighBits, LowBits, Decompose, modPM]
  rcases γ₂_cases P with value | value <;> rw [value] <;> split <;> split <;> dsimp only <;> omega

/-- r ≡ r₁ · 2γ₂ + r₀, with 0 ≤ r₁ < (q − 1) / 2γ₂ and |r₀| ≤ γ₂. -/
theorem Decompose_spec (r : Zq) :
    toZq ((Decompose P r).1 * (2 * P.γ₂) + (Decompose P r).2) = r ∧
      (0 ≤ (Decompose P r).1 ∧ (Decompose P r).1 < ((q - 1) / (2 * P.γ₂) : Nat)) ∧
      (Decompose P r).2.natAbs ≤ P.γ₂ := by
  have parts := Decompose_cases P r
  rw [toZq_eq_iff, ← HighBits, ← LowBits]
  rcases γ₂_cases P with value | value <;> rw [value] at parts ⊢ <;> omega

/-- A change that the low bits have room for leaves the high bits as they are. -/
theorem HighBits_add {r s : Zq} (room : (LowBits P r).natAbs + (centered s).natAbs < P.γ₂) :
    HighBits P (r + s) = HighBits P r := by
  have before := Decompose_cases P r
  have after := Decompose_cases P (r + s)
  have added := val_add_cases r s
  have := r.isLt
  have := (r + s).isLt
  generalize r + s = t at *
  have room : -P.γ₂ < LowBits P r + centered s ∧ LowBits P r + centered s < P.γ₂ := by omega
  clear ‹_ < P.γ₂›
  rcases γ₂_cases P with value | value <;> rw [value] at before after room <;> omega

/-! ## Hints -/

theorem UseHint_false (r : Zq) : UseHint P false r = HighBits P r := by
  simp [UseHint, HighBits]

theorem UseHint_true (r : Zq) : UseHint P true r =
    (if 0 < LowBits P r then HighBits P r + 1 else HighBits P r - 1) %
      ((q - 1) / (2 * P.γ₂) : Nat) := by
  simp only [UseHint, HighBits, LowBits, true_and, gt_iff_lt]
  by_cases positive : 0 < (Decompose P r).2
  · simp only [positive, if_true]
  · simp only [positive, Int.not_lt.mp positive, if_true, if_false]

/-- The hint recovers the high bits of r + z from r, if ‖z‖∞ ≤ γ₂. -/
theorem UseHint_MakeHint {z : Zq} (small : (centered z).natAbs ≤ P.γ₂) (r : Zq) :
    UseHint P (MakeHint P z r) r = HighBits P (r + z) := by
  by_cases same : HighBits P r = HighBits P (r + z)
  · rw [MakeHint, decide_eq_false (not_not_intro same), UseHint_false, same]
  rw [MakeHint, decide_eq_true same, UseHint_true]
  have before := Decompose_cases P r
  have after := Decompose_cases P (r + z)
  have added := val_add_cases r z
  have := r.isLt
  have := (r + z).isLt
  generalize r + z = t at *
  replace small : -P.γ₂ ≤ centered z ∧ centered z ≤ P.γ₂ := by omega
  rcases γ₂_cases P with value | value <;> rw [value] at before after small ⊢ <;> split <;> omega

/-- Whatever the hint, the result is a possible value of the high bits. -/
theorem UseHint_range (h : Bool) (r : Zq) :
    0 ≤ UseHint P h r ∧ UseHint P h r < ((q - 1) / (2 * P.γ₂) : Nat) := by
  cases h
  · exact UseHint_false P r ▸ (Decompose_spec P r).2.1
  · rw [UseHint_true]
    rcases γ₂_cases P with value | value <;> rw [value] <;> omega

/-- Whatever the hint, ‖r − UseHint(h, r) · 2γ₂‖∞ ≤ 2γ₂ + 1. -/
theorem UseHint_close (h : Bool) (r : Zq) :
    (centered (r - toZq (UseHint P h r * (2 * P.γ₂)))).natAbs ≤ 2 * P.γ₂ + 1 := by
  have whole : toZq r.val = r := toZq_eq_iff.mpr (by omega)
  conv => enter [1, 1, 1, 1]; rw [← whole]
  rw [Lean.Grind.Ring.sub_eq_add_neg, ← toZq_neg, ← toZq_add]
  have near (m : Int) (bound : Nat) (small : m.natAbs ≤ bound ∨ (m - 8380417).natAbs ≤ bound ∨
      (m + 8380417).natAbs ≤ bound) : (centered (toZq m)).natAbs ≤ bound := by
    have below : toZq (m - 8380417) = toZq m := by rw [toZq_eq_iff, val_toZq]; omega
    have above : toZq (m + 8380417) = toZq m := by rw [toZq_eq_iff, val_toZq]; omega
    rcases small with small | small | small
    · exact Nat.le_trans (centered_toZq_le _) small
    · exact below ▸ Nat.le_trans (centered_toZq_le _) small
    · exact above ▸ Nat.le_trans (centered_toZq_le _) small
  apply near
  have parts := Decompose_cases P r
  clear whole near
  cases h
  · rw [UseHint_false]
    rcases γ₂_cases P with value | value <;> rw [value] at parts ⊢ <;> omega
  · rw [UseHint_true]
    rcases γ₂_cases P with value | value <;> rw [value] at parts ⊢ <;> split <;> omega

/-- No two hints lead from `r` to the same high bits. -/
theorem UseHint_injective {h h' : Bool} {r : Zq} (same : UseHint P h r = UseHint P h' r) :
    h = h' := by
  have differ : UseHint P true r ≠ UseHint P false r := by
    rw [UseHint_true, UseHint_false]
    rcases γ₂_cases P with value | value <;> rw [value] <;> split <;> omega
  cases h <;> cases h' <;> first | rfl | exact absurd same differ | exact absurd same.symm differ

end Spec.MLDSA
