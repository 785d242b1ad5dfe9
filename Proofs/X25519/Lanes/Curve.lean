import Proofs.X25519.Backend
import Proofs.X25519.Lanes

/-! # The ladder's step, the Edwards addition and the table, as both vector backends lay them out -/

namespace Proofs.X25519.Lanes

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 field edwards Spec.X25519

/-! ## The ladder -/

/-- The ladder's two points, one coordinate to a lane. -/
def rungs (s : Rungs) : Fin 4 → GF := four s.x_2 s.z_2 s.x_3 s.z_3

/-- `[AA, BB, DA, CB]`, with the last two exchanged if `swap`. -/
abbrev crossed (swap : Bool) (s : Rungs) (j : Fin 4) : GF :=
  mixed (rungs s) ((if swap then four 2 3 2 3 else four 0 1 0 1) j) *
  mixed (rungs s) ((if swap then four 2 3 1 0 else four 0 1 3 2) j)

/-- The left factors of a step's last multiplication. -/
def leftFactors (x : Fin 4 → GF) : Fin 4 → GF :=
  four (x 1) (x 0 + a24 * mixed x 1) (mixed x 2 * mixed x 2) (mixed x 3 * mixed x 3)

theorem rungs_step {swap : Bool} {s : Rungs} {u : GF} (j : Fin 4) :
    leftFactors (crossed swap s) j * four (crossed swap s 0) (mixed (crossed swap s) 1) 1 u j =
      rungs (s.step u swap) j := by
  revert j
  cases swap <;> apply each_lane
  all_goals
    simp only [leftFactors, crossed, mixed, rungs, Rungs.step, scalar_simps] <;> grobner

theorem residue_a24 : residue 121665 = a24 := by rw [residue]; rfl

/-- The ladder's loop, for any way `holds` to keep the points. -/
theorem climb_loop_spec {σ : Type} {state : σ} {body : Usize → σ → Result σ} (k : Nat) (u : GF)
    (holds : σ → (Fin 4 → GF) → Prop) (start : holds state (four 1 0 u 1))
    (turn : ∀ (t : Usize) now s, (inside : t.val < 255) → (before : holds now (rungs s)) →
      body t now ⦃ r => holds r (rungs (s.step u (k.testBit t.val ^^ k.testBit (t.val + 1)))) ⦄) :
    forList (Iter.rev (UScalar.range 0#usize 255#usize)) state body ⦃ r =>
      holds r (rungs (climb k u 255)) ⦄ := by
  have length : (Iter.rev (UScalar.range 0#usize 255#usize)).length = 255 := by simp [Iter.rev]
  have := forList_spec (items := Iter.rev (UScalar.range 0#usize 255#usize)) (body := body)
    (fun n now => holds now (rungs (climb k u n))) start fun n now inside before => ?_
  · rwa [length] at this
  have bit : (Iter.rev (UScalar.range 0#usize 255#usize))[n].val = 254 - n := by simp [Iter.rev]
  have := turn _ now _ (Nat.lt_of_le_of_lt (Nat.le_of_eq bit) (by omega)) before
  rwa [bit, show 254 - n + 1 = 255 - n by omega] at this

/-! ## The Edwards curve -/

/-- A point, one coordinate to a lane. -/
def coordinates (P : Extended) : Fin 4 → GF := four P.y P.x P.z P.t

/-- What `look_up` gives for the entry `a`. -/
def laidOut (negative : Bool) (a : Addend) : Fin 4 → Element :=
  four (if negative then a.difference else a.sum) (if negative then a.sum else a.difference)
    .ONE a.product

/-- `[y, x, x_below, y_below]` of a sum, with the last two exchanged if `negative`. -/
abbrev fractions (negative : Bool) (P : Extended) (a : Addend) : Fin 4 → GF :=
  mixed fun j => four (mixed (coordinates P) 0) (mixed (coordinates P) 1) (coordinates P 2)
    (coordinates P 3) j * element (laidOut negative a j)

theorem coordinates_add {negative : Bool} {P : Extended} {a : Addend} (j : Fin 4) :
    fractions negative P a ((if negative then four 0 1 3 1 else four 0 1 2 1) j) *
      fractions negative P a ((if negative then four 3 2 2 0 else four 2 3 3 0) j) =
      coordinates (P.add (if negative then (summandOf a).neg else summandOf a)) j := by
  revert j
  cases negative <;> apply each_lane
  all_goals
    simp only [fractions, mixed, coordinates, laidOut, Extended.add, Summand.neg, summandOf,
      tight_one.same, scalar_simps]
    grobner

theorem multiples_succ {digits : List U8} {i size : Nat}
    (sized : size = if digits[i]!.val < 8 then 8 - digits[i]!.val else digits[i]!.val - 8) :
    multiples digits (i + 1) = (multiples digits i).add
      (if decide (digits[i]!.val < 8) then (summandOf (addend i size)).neg
        else summandOf (addend i size)) := by
  rw [multiples, summand, sized]
  split <;> simp only [*, decide_true, decide_false, if_true, if_false, Bool.false_eq_true]

/-- Number `k` of an entry. -/
private def part (a : Addend) (k : Nat) : Element := [a.sum, a.difference, a.product][k]!

private theorem part_addend {i j : Nat} : ∀ k < 3, part (addend i (j + 1)) k = stored i j k
  | 0, _ | 1, _ | 2, _ => rfl

variable [Cpu] [HasYmm] {token : Avx2}

private theorem scan_spec {i : Usize} {size : Nat} {sizes : Ymm} {start : Array Ymm 3#usize}
    (row : i.val < 64) (small : size ≤ 8) (splat : ∀ j, word sizes j = size)
    (neutral : ∀ k < 3, ∀ l, word start.val[k]! l =
      if size = 0 then (part .NEUTRAL k)._0.val[l.val]!.val else 0) :
    forRange 0#usize 8#usize start (lanes.look_up.loop0 token i sizes) ⦃ r =>
      ∀ k < 3, ∀ l, word r.val[k]! l = (part (addend i.val size) k)._0.val[l.val]!.val ⦄ := by
  let found (j k : Nat) (v : Ymm) := ∀ l, word v l =
    if size ≤ j then (part (addend i.val size) k)._0.val[l.val]!.val else 0
  step using fun j s => ∀ k < 3, found j k s.val[k]! as ⟨_, all⟩
  · intro k inside l
    rw [neutral k inside]
    cases size <;> rfl
  · intro j s _ before
    iterate 3 step [lanes.look_up]
    step [Array.forRange_set_spec] using found (j.val + 1)
    intro k _ (inside : k.val < 3) untouched
    step* [lanes.look_up]
    refine ⟨_, ‹_›, fun l => ?_⟩
    have := before k.val inside l
    clear before neutral
    simp only [*, and_maskOf (UScalar.val_lt _), decide_eq_true_eq]
    by_cases size = j.val + 1
    · simp_lists [*, part_addend, Nat.zero_or]
    · by_cases size ≤ j.val <;> simp_lists [Nat.or_zero]
  · exact fun k inside l => (all k inside l).trans (if_pos small)

@[scoped step] theorem look_up_spec {i : Usize} {size : U64} {mask : Ymm} {negative : Bool}
    (row : i.val < 64) (small : size.val ≤ 8) (sign : Mask mask negative) :
    lanes.look_up token i size mask ⦃ r => Words r (laidOut negative (addend i.val size.val))
      fun j => element (laidOut negative (addend i.val size.val) j) ⦄ := by
  step [lanes.look_up] as ⟨_, splat⟩
  iterate 5 step
  step with scan_spec row small splat as ⟨_, found⟩
  · simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, List.getElem!_cons_zero,
      List.getElem!_cons_succ, and_maskOf (UScalar.val_lt _), *]
    refine ⟨⟨fun _ => rfl, fun _ => rfl⟩, ?_⟩
    split
    · decide
    · exact fun _ => rfl
  keep_only row small sign found
  iterate 6 step [select_spec]
  step as ⟨_, transposed⟩
  have ⟨sum, difference, product⟩ := addend_tight row small
  refine ⟨each_lane ?_ ?_ ⟨tight_one.bound, rfl⟩ product, fun l inside j => ?_⟩
  · cases negative <;> assumption
  · cases negative <;> assumption
  rw [transposed ⟨l, inside⟩, getElem!_four]
  clear transposed
  revert j
  cases negative <;> apply each_lane <;>
    simp only [*, scalar_simps, laidOut, part, List.getElem!_cons_zero, List.getElem!_cons_succ]

end Proofs.X25519.Lanes
