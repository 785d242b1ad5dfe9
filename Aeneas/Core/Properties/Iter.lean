import Aeneas.Core.Iter
import Aeneas.Core.Properties.Slice
import Aeneas.Std.Properties.Loop

/-! # The rules for loops over mutable borrows, reversed ranges and chunks -/

namespace Aeneas

/-- The invariant sees the number of items done, their last values, and the state. -/
@[step] theorem forListMut_spec {α σ : Type} {items : List α} {state : σ}
    {body : α → σ → Result (α × σ)} (invariant : Nat → List α → σ → Prop)
    (start : invariant 0 [] state)
    (turn : ∀ i written s (i_lt : i < items.length), (holds : invariant i written s) →
      body items[i] s ⦃ (x, s') => invariant (i + 1) (written ++ [x]) s' ⦄) :
    forListMut items state body ⦃ (written, s) => invariant items.length written s ⦄ := by
  induction items generalizing state invariant with
  | nil => exact spec_ok.2 start
  | cons x rest ih =>
    refine spec_bind (turn 0 [] state (Nat.succ_pos _) start) fun (y, _) next => ?_
    refine spec_bind (ih (fun i written => invariant (i + 1) (y :: written)) next
      fun i written s h => turn (i + 1) (y :: written) s (Nat.succ_lt_succ h)) ?_
    exact fun (_, _) last => spec_ok.2 last

/-- One turn of `for i in (lo..hi).rev()`, as `forRange_unroll` is of `for i in lo..hi`. -/
theorem forRange_rev_unroll {σ : Type} {w : Nat} {lo hi : UScalar w} {state : σ}
    {body : UScalar w → σ → Result σ} :
    forList (Iter.rev (lo.range hi)) state body = if lo < hi then do
      let last ← UScalar.tryMk w (hi.val - 1)
      forList (Iter.rev (lo.range last)) (← body last state) body
    else ok state := by
  have := hi.val_lt
  simp only [UScalar.lt_iff]
  split
  · have fits : hi.val - 1 < 2 ^ w := by omega
    have count : hi.val - lo.val = hi.val - 1 - lo.val + 1 := by omega
    have last : lo.val + (hi.val - 1 - lo.val) = hi.val - 1 := by omega
    simp [UScalar.tryMk, fits, UScalar.range, Nat.mod_eq_of_lt fits, count, List.range'_concat,
      Iter.rev, forList, last]
  · simp [UScalar.range, show hi.val - lo.val = 0 by omega, Iter.rev, forList]

/-- `for (i, chunk) in s.chunks_mut(size).enumerate()`, where each turn fills its chunk whatever the
state is. `written j x` says what is known of the new element `j` of the whole. -/
theorem Slice.fill_chunks_spec {α σ : Type} [Inhabited α] {s : Slice α} {size : Usize} {state : σ}
    {body : Usize × Slice α → σ → Result ((Usize × Slice α) × σ)} (written : Nat → α → Prop)
    (positive : 0 < size.val)
    (turn : ∀ (i : Usize) (chunk : Slice α) state, (inside : size.val * i.val < s.val.length) →
      (length : chunk.val.length = min size.val (s.val.length - size.val * i.val)) →
      body (i, chunk) state ⦃ ((_, new), _) => new.val.length = chunk.val.length ∧
        ∀ j < chunk.val.length, written (size.val * i.val + j) new.val[j]! ⦄) :
    (do let chunks ← s.chunks size
        let (new, _) ← forListMut (Iter.enumerate chunks) state body
        ok (s.chunks_back size (Iter.enumerate_back chunks new))) ⦃ r =>
      r.val.length = s.val.length ∧ ∀ j < s.val.length, written j r.val[j]! ⦄ := by
  refine spec_bind (chunks_spec positive) fun chunks ⟨count, chunk⟩ => ?_
  let flat (new : List (Usize × Slice α)) := (Iter.enumerate_back chunks new).flatMap (·.val)
  have items : (Iter.enumerate chunks).length = chunks.length := by simp [Iter.enumerate]
  refine spec_bind (forListMut_spec
    (fun i new _ => (flat new).length = min (size.val * i) s.val.length ∧
      ∀ j < (flat new).length, written j (flat new)[j]!)
    ⟨by simp [flat, Iter.enumerate_back], nofun⟩ ?_) ?_
  · intro i new state inside ⟨length, earlier⟩
    rw [items] at inside
    have start := (count i).1 inside
    have small : i < 2 ^ 64 := by
      have := Nat.le_mul_of_pos_left i positive
      have := s.property
      omega
    have index : (i#usize).val = i := (UScalar.val_ofNat i).trans (Nat.mod_eq_of_lt small)
    have size_eq := congrArg List.length (chunk i inside)
    rw [List.length_slice, Nat.add_sub_cancel_left] at size_eq
    rw [show (Iter.enumerate chunks)[i] = (i#usize, chunks[i]) by simp [Iter.enumerate]]
    have turn := turn i#usize chunks[i] state
    rw [index] at turn
    refine spec_mono (turn start size_eq) fun ((k, filled), _) ⟨same, fresh⟩ => ?_
    have longer : flat (new ++ [(k, filled)]) = flat new ++ filled.val := by
      simp [flat, Iter.enumerate_back]
    simp only [longer, List.length_append, Nat.mul_succ]
    refine ⟨by omega, fun j _ => ?_⟩
    by_cases old : j < (flat new).length
    · rw [List.getElem!_append_of_lt old]
      exact earlier j old
    · rw [List.getElem!_append_of_ge (by omega)]
      have := fresh (j - (flat new).length) (by omega)
      rwa [show size.val * i + (j - (flat new).length) = j by omega] at this
  · intro (new, _) ⟨length, all⟩
    have := count chunks.length
    rw [items] at length
    have whole : (flat new).length = s.val.length := by omega
    rw [spec_ok, val_chunks_back, List.setSlice_all rfl whole]
    exact ⟨whole, whole ▸ all⟩

end Aeneas
