import Proofs.Arch.Shuffles

/-! # The whole contract of `I16Lanes`, and loops that fill an array a vector at a time -/

namespace Proofs

open Aeneas qedcrypt.arch lanes portable x86.ymm x86.zmm

/-- `ops` meets the contracts of all its methods on 16-bit lanes. -/
class I16Vector {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16)) : Prop
    extends I16Arithmetic ops lane, I16Montgomery ops lane, I16Memory ops lane,
      I16Shuffles ops lane where
  width : ops.LANES.val = 8 ∨ ops.LANES.val = 16 ∨ ops.LANES.val = 32 := by decide

deriving instance Inhabited for I16x8

instance : I16Vector I16x8.I16Lanes fun v i => v._0.val[i]! where

instance [Cpu] [HasAvx2] : I16Vector Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  width := .inr (.inl rfl)

instance [Cpu] [HasAvx512] : I16Vector Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  width := .inr (.inr rfl)

variable {α σ : Type} [Inhabited α]

/-- The first `n` elements of `l` are `written`, and the others are still those of `original`. -/
structure Filled (written : Nat → α → Prop) (original : List α) (n : Nat) (l : List α) : Prop where
  done : ∀ p < n, written p l[p]!
  rest : ∀ p, n ≤ p → l[p]! = original[p]!

variable {written : Nat → α → Prop} {original l : List α} {n : Nat}

theorem Filled.start : Filled written l 0 l := ⟨nofun, fun _ _ => rfl⟩

/-- The elements after a store of `width` values. The hypotheses are as `step` leaves them. -/
theorem getElem!_stored {part stored : List α} {value : Nat → α} {start stop width : Nat}
    (kept : ∀ k, width ≤ k → stored[k]! = part[k]!) (values : ∀ k < width, stored[k]! = value k)
    (length : stored.length = part.length) (borrowed : part = l.slice start stop)
    (fits : start + width ≤ stop ∧ stop = l.length) (p : Nat) :
    (l.setSlice start stored)[p]! = if start ≤ p ∧ p < start + width then value (p - start)
      else l[p]! := by
  rw [borrowed, List.length_slice] at length
  split
  · rw [List.getElem!_setSlice_inside (by omega), values _ (by omega)]
  by_cases outside : p < start ∨ stop ≤ p
  · exact List.getElem!_setSlice_outside (by omega)
  · rw [List.getElem!_setSlice_inside (by omega), kept _ (by omega), borrowed,
      List.getElem!_slice (by omega), Nat.add_sub_cancel' (by omega)]

theorem Filled.store {part stored : List α} {value : Nat → α} {start stop width : Nat}
    (before : Filled written original n l)
    (kept : ∀ k, width ≤ k → stored[k]! = part[k]!) (values : ∀ k < width, stored[k]! = value k)
    (length : stored.length = part.length) (borrowed : part = l.slice start stop)
    (fits : start = n ∧ n + width ≤ stop ∧ stop = l.length)
    (new : ∀ k < width, written (n + k) (value k)) :
    Filled written original (n + width) (l.setSlice start stored) := by
  obtain ⟨rfl, fits⟩ := fits
  refine ⟨fun p _ => ?_, fun p _ => ?_⟩ <;> rw [getElem!_stored kept values length borrowed fits]
  · split
    · simpa only [Nat.add_sub_cancel' (show start ≤ p by omega)] using new (p - start) (by omega)
    · exact before.done p (by omega)
  · rw [if_neg (by omega), before.rest p (by omega)]

/-- Turns a goal `Filled … (n + width) …` after a store into one about each lane. -/
macro "store_lanes " before:term : tactic =>
  `(tactic| apply Filled.store $before (by assumption) (by assumption) (by assumption)
      (by assumption) (by scalar_tac))

/-- A loop over `total` elements, `width` a turn. The invariant sees the elements done. -/
theorem forRange_stride_spec {count : Usize} {state : σ} {body : Usize → σ → Result σ}
    (width total : Nat) (invariant : Nat → σ → Prop) (whole : width * count.val = total)
    (start : invariant 0 state)
    (turn : ∀ (i : Usize) s, (fits : width * i.val + width ≤ total) →
      (holds : invariant (width * i.val) s) →
        body i s ⦃ s' => invariant (width * i.val + width) s' ⦄) :
    forRange 0#usize count state body ⦃ s => invariant total s ⦄ :=
  whole ▸ forRange_spec (fun i => invariant (width * i)) (Nat.zero_le _) start fun i s inside =>
    turn i s (whole ▸ Nat.mul_le_mul_left width (Nat.succ_le_of_lt inside.2))

end Proofs
