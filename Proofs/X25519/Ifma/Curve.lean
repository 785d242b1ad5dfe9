import Aeneas.Extracted.X25519.Ifma.Edwards
import Aeneas.Extracted.X25519.Ifma.Ladder
import Proofs.X25519.Ifma.Conversion
import Proofs.X25519.Lanes.Curve

/-! # The ladder and the additions from the table, with IFMA -/

namespace Proofs.X25519

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 ifma.quad Spec.X25519 Lanes Proofs.X25519.Ifma

variable [Cpu] [HasIfma] {token : Ifma} {avx2 : Avx2} {mask : Ymm} {x : Fin 4 → GF}

/-- The loop that puts 0 and a24 in the low lanes. -/
private theorem insert_a24_spec {sums : Quad} (added : Has carried sums x) :
    forRange 0#usize 5#usize sums (ifma.ladder.step.loop0 avx2 sums) ⦃ r =>
      Has carried r (four 0 a24 (x 2) (x 3)) ⦄ := by
  step [forRange_part_spec] using (·._0.val[·]!), fun i v => ∀ j, word v j =
    four 0 (if i = 0 then 121665 else 0) (word sums._0.val[i]! 2) (word sums._0.val[i]! 3) j
    as ⟨_, all⟩
  · step* [ifma.ladder.step]
    simp_lists [*, UScalar.val_ite, UScalar.eq_iff_val_eq, ladder.A24]
  have zero : Limbs offset 5 carried (fun _ => 0) 0 := ⟨by decide +kernel, residue_zero⟩
  have constant : Limbs offset 5 carried (fun i => if i = 0 then 121665 else 0) a24 :=
    ⟨by decide +kernel, .trans (congrArg _ (by decide +kernel)) residue_a24⟩
  exact ⟨each_lane (zero.mono (all · · 0)) (constant.mono (all · · 1))
    ((added.lane 2).mono (all · · 2)) ((added.lane 3).mono (all · · 3))⟩

/-- The loop that gathers the factors of a step's last multiplication. -/
private theorem gather_factors_spec {products reduced sums squares last : Quad} {u : GF}
    (multiplied : Has wide products x) (tidy : Has carried reduced x)
    (added : Has carried sums (mixed x))
    (squared : Has wide squares fun j => mixed x j * four 0 a24 (mixed x 2) (mixed x 3) j)
    (fixed : Has carried last (four 0 0 1 u)) :
    forRange 0#usize 5#usize (squares, reduced) (ifma.ladder.step.loop1 last avx2 products sums)
      ⦃ (left, right) =>
        Has uncarried left (leftFactors x) ∧ Has carried right (four (x 0) (mixed x 1) 1 u) ⦄ := by
  step [forRange_part_spec] using fun s i => (s.1._0.val[i]!, s.2._0.val[i]!), fun i part =>
    (∀ j, word part.1 j = (word squares._0.val[i]! j +
      four (word products._0.val[i]! 1) (word products._0.val[i]! 0) 0 0 j) % 2 ^ 64) ∧
    ∀ j, word part.2 j = four (word reduced._0.val[i]! 0) (word sums._0.val[i]! 1)
      (word last._0.val[i]! 2) (word last._0.val[i]! 3) j as ⟨_, _, all⟩
  · intro i (_, _) _ untouched
    obtain ⟨left, right⟩ := Prod.mk.inj untouched
    dsimp only at left right
    step* [ifma.ladder.step]
    simp_lists [*]
  have left (j i inside) := (all i inside).1 j
  have right (j i inside) := (all i inside).2 j
  have sum (j k) := ((squared.lane j).add (multiplied.lane k)).wrap 64
  refine ⟨⟨each_lane (((sum 0 1).mono (left 0)).cast ?_) (((sum 1 0).mono (left 1)).cast ?_)
      (((squared.lane 2).wrap 64).mono (left 2)) (((squared.lane 3).wrap 64).mono (left 3))⟩,
    ⟨each_lane ((tidy.lane 0).mono (right 0)) ((added.lane 1).mono (right 1))
      ((fixed.lane 2).mono (right 2)) ((fixed.lane 3).mono (right 3))⟩⟩
  all_goals keep_only; simp only [leftFactors, four_0, four_1]; grind

private theorem step_spec {points last : Quad} {s : Rungs} {u : GF} {swap : Bool}
    (has : Has wide points (rungs s)) (swaps : Mask mask swap)
    (fixed : Has carried last (four 0 0 1 u)) :
    ifma.ladder.step token points mask last ⦃ r => Has wide r (rungs (s.step u swap)) ⦄ := by
  step* [ifma.ladder.step, insert_a24_spec, gather_factors_spec] by decide +kernel
  exact Holds.cast ‹_› rungs_step

theorem ifma_climbs (token : Ifma) : Climbs (ifma.ladder.climb token) := by
  intro scalar x1 u tight
  have := tight_zero
  have := tight_one
  step [ifma.ladder.climb]
  step as ⟨_, start⟩
  step [climb_loop_spec] using littleEndian scalar.val, u, Has wide as ⟨_, climbed⟩
  · exact start.mono
  · step [ifma.ladder.climb] as ⟨_, swap⟩
    subst swap
    step* [step_spec]
  generalize climb _ u 255 = s at climbed ⊢
  step by decide +kernel
  step as ⟨_, all⟩
  step*
  subst_vars
  exact ⟨all 0, all 1⟩

private theorem add_point_spec {point entry : Quad} {P : Extended} {a : edwards.Addend}
    {negative : Bool} (has : Has wide point (coordinates P))
    (looked : Has carried entry fun j => element (laidOut negative a j))
    (sign : Mask mask negative) :
    ifma.edwards.add token point entry mask ⦃ r => Has wide r
      (coordinates (P.add (if negative then (summandOf a).neg else summandOf a))) ⦄ := by
  step [ifma.edwards.add] as ⟨sums, added⟩
  step [forRange_part_spec] using (·._0.val[·]!), fun i v => ∀ j, word v j =
    four (word sums._0.val[i]! 0) (word sums._0.val[i]! 1) (word point._0.val[i]! 2)
      (word point._0.val[i]! 3) j as ⟨_, blended⟩
  · step* [ifma.edwards.add]
    simp_lists [*]
  have := added.blend has blended
  step* by decide +kernel
  exact Holds.cast ‹_› coordinates_add

theorem ifma_adds_multiples (token : Ifma) : AddsMultiples (ifma.edwards.add_multiples token) := by
  intro digits small
  have := tight_zero
  have := tight_one
  simp only [ifma.edwards.add_multiples, edwards.Point.NEUTRAL]
  step as ⟨_, start⟩
  step using fun i point => Has wide point (coordinates (multiples digits.val i)) as ⟨_, summed⟩
  · exact start.mono
  · intro i _ ⟨_, inside⟩ _
    have := small i.val inside
    step [ifma.edwards.add_multiples] as ⟨_, read⟩
    subst read
    step as ⟨_, _, sign, sized⟩
    subst sign
    rw [multiples_succ sized]
    step* [add_point_spec]
  generalize multiples _ 64 = P at summed ⊢
  step by decide +kernel
  step as ⟨_, all⟩
  step*
  subst_vars
  exact ⟨all 1, all 0, all 2, all 3⟩

end Proofs.X25519
