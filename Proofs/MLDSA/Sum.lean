import Aeneas.Extracted.MLDSA.Kernels.Sum
import Proofs.MLDSA.Poly

/-! # Sums and comparisons of polynomials, which all backends share -/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.mldsa qedcrypt.mldsa.kernels Spec Spec.MLDSA

variable {f g : poly.Poly}

/-- A loop whose turn `i` replaces coefficient `i` of `f` by `new i` of it. -/
private theorem each_coefficient_spec {body : Usize → poly.Poly → Result poly.Poly}
    (new : Nat → I32 → I32)
    (turn : ∀ (i : Usize) s, i.val < 256 →
      body i s ⦃ r => r._0 = s._0.set i (new i.val s._0.val[i.val]!) ⦄) :
    forRange 0#usize 256#usize f body ⦃ r => ∀ i < 256, r._0.val[i]! = new i f._0.val[i]! ⦄ := by
  step using fun n s =>
    (∀ i < n, s._0.val[i]! = new i f._0.val[i]!) ∧ ∀ i, n ≤ i → s._0.val[i]! = f._0.val[i]!
  intro i s _ ⟨earlier, rest⟩
  step as ⟨_, written⟩
  simp_lists [written, Nat.forall_lt_succ_right, earlier, rest]

@[step] theorem add_spec :
    sum.add f g ⦃ r => ∀ i < 256, r._0.val[i]! = f._0.val[i]!.wrapping_add g._0.val[i]! ⦄ :=
  each_coefficient_spec (fun i x => x.wrapping_add g._0.val[i]!) fun _ _ _ => by
    step* [sum.add] by simp only [*]

@[step] theorem subtract_spec :
    sum.subtract f g ⦃ r => ∀ i < 256, r._0.val[i]! = f._0.val[i]!.wrapping_sub g._0.val[i]! ⦄ :=
  each_coefficient_spec (fun i x => x.wrapping_sub g._0.val[i]!) fun _ _ _ => by
    step* [sum.subtract] by simp only [*]

private theorem or_nonneg {x y : I32} : 0 ≤ (x ||| y).val ↔ 0 ≤ x.val ∧ 0 ≤ y.val := by
  have signs := BitVec.msb_or (x := x.bv) (y := y.bv)
  simp only [BitVec.msb_eq_toInt, ← Bool.decide_or, decide_eq_decide] at signs
  change (x ||| y).val < 0 ↔ x.val < 0 ∨ y.val < 0 at signs
  omega

private theorem sign_spec {x : I32} :
    x.hcast 32 >>> 31#i32 ⦃ r => r.val ≤ 1 ∧ (r.val = 0 ↔ 0 ≤ x.val) ⦄ := by
  step

@[step] theorem reaches_spec {bound : I32} (small : ∀ i < 256, f._0.val[i]!.val.natAbs ≤ q)
    (range : 1 ≤ bound.val ∧ bound.val ≤ q) :
    sum.reaches f bound ⦃ r =>
      r.val ≤ 1 ∧ (r.val = 0 ↔ ∀ i < 256, f._0.val[i]!.val.natAbs < bound.val) ⦄ := by
  step [sum.reaches] as ⟨_, greatest⟩
  step using fun n signs => 0 ≤ signs.val ↔ ∀ i < n, f._0.val[i]!.val.natAbs < bound.val
    as ⟨_, all⟩
  · simp
  · intro i _ ⟨_, inside⟩ before
    have small := small i.val inside
    step* [sum.reaches]
    subst_vars
    rw [or_nonneg, or_nonneg, before, Nat.forall_lt_succ_right]
    refine and_congr_right fun _ => ?_
    keep_only small range greatest
    simp_scalar
    omega
  · rw [← all]
    clear all
    step* [sign_spec]

private theorem differ_iff {x y : I32} :
    0 ≤ (x.wrapping_sub y ||| (x.wrapping_sub y).wrapping_neg).val ↔ x = y := by
  have zero (d : I32) : 0 ≤ d.val ∧ 0 ≤ d.wrapping_neg.val ↔ d.val = 0 := by scalar_tac
  rw [or_nonneg, zero, IScalar.eq_iff_bv_eq, ← BitVec.zero_add y.bv, ← BitVec.sub_eq_iff_eq_add]
  exact BitVec.toInt_inj (y := 0#32)

@[step] theorem differences_spec {hint : Array U8 256#usize} :
    sum.differences f g hint ⦃ (count, r) =>
      (∀ i < 256, r.val[i]!.val = if f._0.val[i]! = g._0.val[i]! then 0 else 1) ∧
      count.val = ∑ i < 256, r.val[i]!.val ⦄ := by
  let bit (i : Nat) : Nat := if f._0.val[i]! = g._0.val[i]! then 0 else 1
  step [sum.differences] using fun n (r, count) =>
    (∀ i < n, r.val[i]!.val = bit i) ∧ count.val ≤ n ∧ count.val = ∑ i < n, bit i
    as ⟨_, _, bits, _, total⟩
  · exact ⟨nofun, rfl⟩
  · intro i (r, count) _ ⟨bits, _, total⟩
    iterate 2 step [sum.differences]
    step [sign_spec] as ⟨b, _, zero⟩
    have same : b.val = bit i.val := by
      subst_vars
      rw [differ_iff] at zero
      simp only [bit, ← zero]
      split <;> omega
    clear zero
    step as ⟨_, written⟩
    step
    rw [Nat.forall_lt_succ_right, Spec.sum, ← total, ← same, written]
    simp_lists [bits]
    scalar_tac
  · refine spec_ok.2 ⟨bits, ?_⟩
    rw [UScalar.val_cast_of_le (by decide), total]
    exact congrArg _ (funext fun i => funext fun inside => (bits i inside).symm)

end Proofs.MLDSA.Arithmetic
