import Aeneas.Std.Properties.Scalar

/-! # Finding and clearing the lowest one of a word -/

namespace Proofs

open Aeneas

theorem trailing_zeros_lowest {x : U64} (nonzero : x ≠ 0#u64) :
    x.val.testBit x.trailing_zeros.val ∧ ∀ p < x.trailing_zeros.val, x.val.testBit p = false := by
  obtain ⟨p, one⟩ :=
    Nat.exists_testBit_of_ne_zero (x := x.val) fun zero => nonzero (UScalar.ext zero)
  have found : (List.range 64).findIdx x.bv.getLsbD < (List.range 64).length :=
    List.findIdx_lt_length_of_exists ⟨p, List.mem_range.2 (BitVec.lt_of_getLsbD one), one⟩
  have count : x.trailing_zeros.val = (List.range 64).findIdx x.bv.getLsbD := by
    rw [List.length_range] at found
    simp only [UScalar.trailing_zeros, UScalar.val_ofNat, List.takeWhile_eq_take_findIdx_not,
      Bool.not_not, List.length_take, List.length_range]
    exact (Nat.mod_eq_of_lt (by omega)).trans (Nat.min_eq_left (Nat.le_of_lt found))
  rw [count]
  refine ⟨?_, fun p low => ?_⟩
  · simpa only [List.getElem_range] using List.findIdx_getElem (w := found)
  · simpa only [List.getElem_range] using List.not_of_lt_findIdx low

/-- `x & (x - 1)` clears the lowest one, which is bit `t`. -/
theorem testBit_and_pred {x t : Nat} (one : x.testBit t) (zeros : ∀ p < t, x.testBit p = false)
    (p : Nat) : (x &&& (x - 1)).testBit p ↔ x.testBit p ∧ p ≠ t := by
  rw [Nat.testBit_and, Bool.and_eq_true]
  induction t generalizing x p with
  | zero =>
    rw [Nat.testBit_zero, decide_eq_true_eq] at one
    cases p with
    | zero => simp only [Nat.testBit_zero, decide_eq_true_eq]; omega
    | succ p => simp [Nat.testBit_add_one, show (x - 1) / 2 = x / 2 by omega]
  | succ t ih =>
    have even := zeros 0 (Nat.succ_pos t)
    cases p with
    | zero => simp only [even, Bool.false_eq_true, false_and]
    | succ p =>
      rw [Nat.testBit_zero, decide_eq_false_iff_not] at even
      simp only [Nat.testBit_add_one, show (x - 1) / 2 = x / 2 - 1 by omega, ne_eq,
        Nat.add_right_cancel_iff] at one ⊢
      exact ih one (fun p low => Nat.testBit_add_one x p ▸ zeros _ (Nat.succ_lt_succ low)) p

end Proofs
