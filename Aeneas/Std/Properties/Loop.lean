import Aeneas.Std.Loop
import Aeneas.Std.Properties.Scalar

/-!
# The rules for loops

Each takes an invariant, which `step using` supplies. That of a `for` loop also sees the counter,
or the number of items done.
-/

namespace Aeneas

variable {α σ β : Type} {w : Nat} {state : σ}

/-- `next` holds of the next state if the loop goes on, and `exit` of its value if it does not. -/
def ControlFlow.Holds (next : σ → Prop) (exit : β → Prop) : ControlFlow σ β → Prop
  | cont state => next state
  | done value => exit value

@[simp, scalar_simps] theorem ControlFlow.holds_cont {next : σ → Prop} {exit : β → Prop} :
    (cont state).Holds next exit ↔ next state :=
  .rfl

@[simp, scalar_simps] theorem ControlFlow.holds_done {next : σ → Prop} {exit : β → Prop} {b : β} :
    (done b).Holds next exit ↔ exit b :=
  .rfl

@[step] theorem forList_spec {items : List α} {body : α → σ → Result σ}
    (invariant : Nat → σ → Prop) (start : invariant 0 state)
    (turn : ∀ i s (i_lt : i < items.length), (holds : invariant i s) →
      body items[i] s ⦃ s' => invariant (i + 1) s' ⦄) :
    forList items state body ⦃ s => invariant items.length s ⦄ := by
  induction items generalizing state invariant with
  | nil => exact spec_ok.2 start
  | cons x rest ih =>
    exact spec_bind (turn 0 state (Nat.succ_pos _) start) fun _ next =>
      ih (fun i => invariant (i + 1)) next fun i s h => turn (i + 1) s (Nat.succ_lt_succ h)

@[step] theorem forListBreak_spec {items : List α} {body : α → σ → Result (ControlFlow σ β)}
    (invariant : Nat → σ → Prop) (exit : β → Prop) (start : invariant 0 state)
    (turn : ∀ i s (i_lt : i < items.length), (holds : invariant i s) →
      body items[i] s ⦃ r => r.Holds (invariant (i + 1)) exit ⦄) :
    forListBreak items state body ⦃ r => r.Holds (invariant items.length) exit ⦄ := by
  induction items generalizing state invariant with
  | nil => exact spec_ok.2 start
  | cons x rest ih =>
    refine spec_bind (turn 0 state (Nat.succ_pos _) start) fun
      | cont _, next => ?_
      | done _, left => spec_ok.2 left
    exact ih (fun i => invariant (i + 1)) next fun i s h => turn (i + 1) s (Nat.succ_lt_succ h)

namespace UScalar

variable {lo hi : UScalar w} {i : Nat}

@[simp, scalar_simps] theorem length_range : (lo.range hi).length = hi.val - lo.val := by
  simp [range]

@[simp, scalar_simps] theorem val_getElem_range (h : i < (lo.range hi).length) :
    (lo.range hi)[i].val = lo.val + i := by
  have := hi.val_lt
  rw [length_range] at h
  simpa [range] using Nat.mod_eq_of_lt (by omega)

end UScalar

namespace IScalar

variable {lo hi : IScalar w} {i : Nat}

@[simp, scalar_simps] theorem length_range : (lo.range hi).length = (hi.val - lo.val).toNat := by
  simp [range]

@[simp, scalar_simps] theorem val_getElem_range (width : 0 < w) (h : i < (lo.range hi).length) :
    (lo.range hi)[i].val = lo.val + i := by
  have := lo.val_bounds
  have := hi.val_bounds
  rw [length_range] at h
  simp only [range, List.getElem_map, List.getElem_range]
  exact BitVec.toInt_ofInt_eq_self width (by omega) (by omega)

end IScalar

variable {lo hi : UScalar w}

@[step] theorem forRange_spec {body : UScalar w → σ → Result σ} (invariant : Nat → σ → Prop)
    (ordered : lo.val ≤ hi.val) (start : invariant lo.val state)
    (turn : ∀ (i : UScalar w) s, (i_range : lo.val ≤ i.val ∧ i.val < hi.val) →
      (holds : invariant i.val s) → body i s ⦃ s' => invariant (i.val + 1) s' ⦄) :
    forRange lo hi state body ⦃ s => invariant hi.val s ⦄ := by
  refine spec_mono (forList_spec (fun i => invariant (lo.val + i)) start fun i s h holds => ?_)
    (by simp [Nat.add_sub_cancel' ordered])
  have := turn (lo.range hi)[i] s
  rw [UScalar.val_getElem_range] at this
  exact this (by rw [UScalar.length_range] at h; omega) holds

@[step] theorem forRangeBreak_spec {body : UScalar w → σ → Result (ControlFlow σ β)}
    (invariant : Nat → σ → Prop) (exit : β → Prop)
    (ordered : lo.val ≤ hi.val) (start : invariant lo.val state)
    (turn : ∀ (i : UScalar w) s, (i_range : lo.val ≤ i.val ∧ i.val < hi.val) →
      (holds : invariant i.val s) → body i s ⦃ r => r.Holds (invariant (i.val + 1)) exit ⦄) :
    forRangeBreak lo hi state body ⦃ r => r.Holds (invariant hi.val) exit ⦄ := by
  refine spec_mono
    (forListBreak_spec (fun i => invariant (lo.val + i)) exit start fun i s h holds => ?_)
    (by simp [Nat.add_sub_cancel' ordered])
  have := turn (lo.range hi)[i] s
  rw [UScalar.val_getElem_range] at this
  exact this (by rw [UScalar.length_range] at h; omega) holds

/-- One turn of a `for` loop: `step* [forRange_unroll]` runs one whose bounds are numbers. -/
theorem forRange_unroll {body : UScalar w → σ → Result σ} :
    forRange lo hi state body = if lo < hi then do
      let next ← UScalar.tryMk w (lo.val + 1)
      forRange next hi (← body lo state) body
    else ok state := by
  have := hi.val_lt
  simp only [forRange, UScalar.lt_iff]
  split
  · have fits : lo.val + 1 < 2 ^ w := by omega
    have count : hi.val - lo.val = hi.val - (lo.val + 1) + 1 := by omega
    simp [UScalar.tryMk, fits, UScalar.range, Nat.mod_eq_of_lt fits, count, List.range'_succ,
      forList]
  · simp [UScalar.range, show hi.val - lo.val = 0 by omega, forList]

/-- One turn of `loop`. -/
theorem loop_unroll {body : σ → Result (ControlFlow σ β)} :
    loop state body = body state >>= fun
      | cont next => loop next body
      | done value => ok value := by
  simp only [loop_eq_fix]
  rw [loop.fix]
  split <;> simp [*]

/-- A `loop` ends because every turn that goes on lowers `measure`. -/
@[step] theorem loop_spec {body : σ → Result (ControlFlow σ β)}
    (invariant : σ → Prop) (measure : σ → Nat) (exit : β → Prop) (start : invariant state)
    (turn : ∀ s, (holds : invariant s) →
      body s ⦃ r => r.Holds (fun s' => invariant s' ∧ measure s' < measure s) exit ⦄) :
    loop state body ⦃ r => exit r ⦄ := by
  induction size : measure state using Nat.strongRecOn generalizing state with
  | ind _ ih =>
    rw [loop_unroll]
    exact spec_bind (turn state start) fun
      | cont _, ⟨holds, smaller⟩ => ih _ (size ▸ smaller) holds rfl
      | done _, left => spec_ok.2 left

/-- A `loop` ends because it takes at most `limit` turns. The invariant sees the turns taken. -/
theorem loop_counted_spec {body : σ → Result (ControlFlow σ β)}
    (invariant : Nat → σ → Prop) (limit : Nat) (exit : β → Prop) (start : invariant 0 state)
    (turn : ∀ n s, (holds : invariant n s) →
      body s ⦃ r => r.Holds (fun s' => invariant (n + 1) s' ∧ n < limit) exit ⦄) :
    loop state body ⦃ r => exit r ⦄ := by
  suffices ∀ n, invariant n state → loop state body ⦃ r => exit r ⦄ from this 0 start
  clear start
  intro n holds
  induction left : limit - n using Nat.strongRecOn generalizing state n with
  | ind _ ih =>
    rw [loop_unroll]
    exact spec_bind (turn n state holds) fun
      | cont _, ⟨next, _⟩ => ih _ (by omega) _ next rfl
      | done _, last => spec_ok.2 last

end Aeneas
