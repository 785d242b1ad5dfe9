import Proofs.X25519.Backend

/-! # The portable ladder, and the portable additions from the table -/

namespace Proofs.X25519

open Aeneas qedcrypt qedcrypt.x25519 field edwards Spec.X25519

attribute [local step] select_spec

private structure TightRungs (state : Element × Element × Element × Element) (s : Rungs) :
    Prop where
  x_2 : Tight state.1 s.x_2
  z_2 : Tight state.2.1 s.z_2
  x_3 : Tight state.2.2.1 s.x_3
  z_3 : Tight state.2.2.2 s.z_3

private theorem turn_spec {scalar : Array U8 32#usize} {x1 : Element} {t : Usize} {s : Rungs}
    {state} (inside : t.val < 255) (tight : TightRungs state s) :
    ladder.climb.loop0 scalar x1 t state ⦃ next => TightRungs next (s.step (element x1)
      ((littleEndian scalar.val).testBit t.val ^^
        (littleEndian scalar.val).testBit (t.val + 1))) ⦄ := by
  obtain ⟨_, _, _, _⟩ := state
  obtain ⟨_, _, _, _⟩ := tight
  have constant : ladder.A24.val < 2 ^ 17 ∧ residue ladder.A24.val = a24 := by decide +kernel
  dsimp only at *
  step [ladder.climb.loop0] as ⟨_, isMask⟩
  subst isMask
  generalize (_ ^^ _) = swap
  step*
  constructor <;> simp only [tight_iff] at * <;>
    simp only [*, Rungs.step, apply_ite element, and_self]

theorem portable_climbs (token : arch.portable.Portable) : Climbs (ladder.climb token) := by
  rintro scalar x1 _ ⟨bound, rfl⟩
  have count : (Iter.rev (UScalar.range 0#usize 255#usize)).length = 255 := by simp [Iter.rev]
  step [ladder.climb] using fun n state =>
    TightRungs state (climb (littleEndian scalar.val) (element x1) n) as ⟨_, _, _, _, last⟩
  · exact ⟨tight_one, tight_zero, ⟨bound, rfl⟩, tight_one⟩
  · intro n _ inside before
    have : (Iter.rev (UScalar.range 0#usize 255#usize))[n].val = 254 - n := by
      simp [Iter.rev]
    rw [climb, ← this, show 255 - n = 254 - n + 1 by omega, ← this]
    exact turn_spec (by omega) before
  · rw [count] at last
    exact spec_ok.2 ⟨last.x_2, last.z_2⟩

private theorem point_add_spec {point : edwards.Point} {P : Extended} {b : Addend}
    (tight : TightPoint point P) : point.add b ⦃ sum => TightPoint sum (P.add (summandOf b)) ⦄ := by
  obtain ⟨_, _, _, _⟩ := tight
  step* [edwards.Point.add]
  constructor <;> simp only [tight_iff] at * <;>
    simp only [*, Extended.add, summandOf, true_and] <;> keep_only <;> grobner

/-- The mask of whether two small numbers are equal. -/
private theorem wanted_eq {size next : U64} {post : U64 → Result Addend} (left : size.val ≤ 8)
    (right : next.val ≤ 8) :
    (do post (← mask (← (size ^^^ next).wrapping_sub 1#u64 >>> 63#i32))) =
      post (maskOf (size.val = next.val)) := by
  have all : ∀ a ≤ 8, ∀ b ≤ 8, (UScalar.ofNat 64 a ^^^ .ofNat 64 b).wrapping_sub 1#u64 >>> 63#i32
    >>= mask ⦃ r => r = maskOf (a = b) ⦄ := by decide +kernel
  have same := spec_eq_iff.1 (all _ left _ right)
  rw [show UScalar.ofNat 64 size.val = size by scalar_tac,
    show UScalar.ofNat 64 next.val = next by scalar_tac] at same
  rw [← bind_assoc, same, ok_bind]

private theorem look_up_spec {i : Usize} {digit : U8} (row : i.val < 64) (small : digit.val ≤ 16) :
    fixed_base.look_up i digit ⦃ a => summandOf a = summand i.val digit.val ⦄ := by
  step [fixed_base.look_up] as ⟨_, size, isMask, value⟩
  subst isMask
  have bound : size.val ≤ 8 := by scalar_tac
  step using fun j chosen => chosen = addend i.val (if size.val ≤ j then size.val else 0)
    as ⟨_, chosen⟩
  · rw [addend, if_pos (by scalar_tac)]
  · intro j _ range before
    clear value
    step [fixed_base.look_up] as ⟨entry, _, parts⟩
    step as ⟨next, after⟩
    rw [wanted_eq bound (by scalar_tac), show next.val = j.val + 1 by scalar_tac]
    step*
    subst_vars
    by_cases here : size.val = j.val + 1
    · simp [here, addend, parts]
    · simp [here, show size.val ≤ j.val + 1 ↔ size.val ≤ j.val by omega]
  · rw [if_pos bound] at chosen
    subst chosen
    have := (addend_tight row bound).2.2
    step*
    subst_vars
    rw [summand]
    by_cases negative : digit.val < 8 <;> simp only [negative, ↓reduceIte] at value <;>
      simp only [*, ↓reduceIte]
    simp only [summandOf, Summand.neg, *, tight_zero.same, Summand.mk.injEq]
    keep_only
    and_intros <;> grobner

theorem portable_adds_multiples (token : arch.portable.Portable) :
    AddsMultiples (fixed_base.add_multiples token) := by
  intro digits small
  refine forRange_spec (fun n point => TightPoint point (multiples digits.val n)) (by decide)
    ⟨tight_zero, tight_one, tight_one, tight_zero⟩ fun i _ range before => ?_
  step [fixed_base.add_multiples] as ⟨_, digit⟩
  subst digit
  step with look_up_spec range.2 (small _ range.2) as ⟨_, same⟩
  exact spec_mono (point_add_spec before) fun _ tight => by rwa [same] at tight

end Proofs.X25519
