import Aeneas.Extracted.Arch.Portable
import Proofs.Arch.Lanes

/-! # The portable vectors meet the contract of `I16Lanes` -/

namespace Proofs

open Aeneas qedcrypt.arch.portable

attribute [scalar_simps] I16x8.I16Lanes.LANES

@[step] theorem product_spec (a b : I16) : product a b ⦃ r => r.val = a.val * b.val ⦄ := by
  have := a.natAbs_mul_le b
  step [product] by simp_scalar

/-- Proves the contract of a method that is one loop over the lanes. `written i x` says what is
known of the value `x` of lane `i`. -/
local macro "each_lane " written:term : tactic => `(tactic| (
  step [I16x8, Array.forRange_set_spec] using $written
  all_goals try step* [I16x8]
  refine ⟨_, by assumption, ?_⟩))

instance portable_arithmetic : I16Arithmetic I16x8.I16Lanes fun v i => v._0.val[i]! where
  splat _ _ := by step [I16x8] by simp_lists
  add a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_add b._0.val[i]!
    simp only [*]
  sub a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_sub b._0.val[i]!
    simp only [*]
  and a b := by
    each_lane fun i x => x = a._0.val[i]! &&& b._0.val[i]!
    simp only [*]
  shift_right a bits small := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_shr bits
    bvify [*, Nat.mod_eq_of_lt small]
  mul_low a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_mul b._0.val[i]!
    simp only [*]
  mul_high a b := by
    each_lane fun i x => x.val = a._0.val[i]!.val * b._0.val[i]!.val / 2 ^ 16
    have := a._0.val[i.val]!.natAbs_mul_le b._0.val[i.val]!
    simp_scalar [*]

instance : I16Montgomery I16x8.I16Lanes fun v i => v._0.val[i]! := .of_mul_high fun _ _ _ _ => rfl

private theorem getElem_sums (even odd : Array I32 4#usize) {i : Nat} (inside : i < 8) :
    [even.val[0]!, odd.val[0]!, even.val[1]!, odd.val[1]!,
      even.val[2]!, odd.val[2]!, even.val[3]!, odd.val[3]!][i]! =
      interleave (fun w j => w.val[j]!) even odd i := by
  revert i
  simp [Nat.forall_lt_succ_right, interleave]

instance portable_sums : I16Sums I16x8.I16Lanes (fun v i => v._0.val[i]!)
    fun (w : Array I32 4#usize) i => w.val[i]! where
  dot_pairs a b := by
    let product (i : Nat) := a._0.val[i]!.val * b._0.val[i]!.val
    each_lane fun i x => x.val = product i
    · simp only [*, product]
    each_lane fun i x => x.val = (product (2 * i) + product (2 * i + 1)).bmod (2 ^ 32)
    simp_scalar [*]
  add_wide a b := by
    each_lane fun i x => x = a.val[i]!.wrapping_add b.val[i]!
    simp only [*]
  split_wide even odd := by
    let sum (i : Nat) := interleave (fun (w : Array I32 4#usize) j => w.val[j]!) even odd i
    step* [I16x8]
    each_lane fun i x => x.val = (sum i).val.bmod (2 ^ 16)
    · simp_scalar [*, getElem_sums, sum]
    each_lane fun i x => x.val = (sum i).val / 2 ^ 16
    simp_scalar [*, getElem_sums, sum]

end Proofs
