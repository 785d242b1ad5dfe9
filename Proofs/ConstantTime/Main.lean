import Aeneas.Core.Properties.Integer
import Aeneas.Extracted.Ct
import Aeneas.Tactic

/-!
# Comparison and selection

The theorems say what the functions of `rust/src/ct.rs` return. The model has no notion of time.
-/

namespace Proofs.ConstantTime

open Aeneas qedcrypt

attribute [step] Shell.arch.barrier.hide

/-- For slices of one length, `equal_mask` returns `0xff` if they are equal, and 0 if not. -/
@[step] theorem equal_mask_correct (a b : Slice U8) (sameLength : a.val.length = b.val.length) :
    ct.equal_mask a b ⦃ mask => mask = if a = b then 0xff#u8 else 0#u8 ⦄ := by
  have equal : a = b ↔ ∀ j < b.val.length, a.val[j]! = b.val[j]! :=
    ⟨fun same => by simp [same],
      fun same => Slice.ext (List.ext_getElem_default sameLength (sameLength ▸ same))⟩
  step [ct.equal_mask]
  step using fun i difference => difference = 0#u8 ↔ ∀ j < i, a.val[j]! = b.val[j]!
    as ⟨difference, zero⟩
  · simp
  · step* [ct.equal_mask]
    simp only [UScalar.or_eq_zero_iff, UScalar.xor_eq_zero_iff, Nat.forall_lt_succ_right, *]
  · rw [sameLength, Nat.min_self, ← equal] at zero
    step*
    simp only [← zero]
    scalar_tac

example : ct.equal_mask (Array.make 2#usize [1#u8, 2#u8]).to_slice
    (Array.make 2#usize [1#u8, 3#u8]).to_slice ⦃ mask => mask = 0#u8 ⦄ :=
  equal_mask_correct _ _ rfl

/-- `select` returns `a` if the mask is `0xff`, and `b` if it is 0. -/
@[step] theorem select_correct {N : Usize} (mask : U8) (a b : Array U8 N)
    (isMask : mask = 0xff#u8 ∨ mask = 0#u8) :
    ct.select N mask a b ⦃ chosen => chosen = if mask = 0xff#u8 then a else b ⦄ := by
  step [ct.select, Array.forRange_set_spec]
    using fun i x => x = (if mask = 0xff#u8 then a else b).val[i]!
  · step* [ct.select]
    refine ⟨_, by assumption, ?_⟩
    obtain rfl | rfl := isMask
    · rw [if_pos rfl]; bv_tac [*]
    · rw [if_neg (by decide)]; bv_tac [*]
  · exact Array.ext_getElem ‹_›

example (a b : Array U8 32#usize) : ct.select _ 0xff#u8 a b ⦃ chosen => chosen = a ⦄ :=
  select_correct _ a b (.inl rfl)

end Proofs.ConstantTime
