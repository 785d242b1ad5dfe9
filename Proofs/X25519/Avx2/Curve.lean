import Aeneas.Extracted.X25519.Avx2.Edwards
import Aeneas.Extracted.X25519.Avx2.Ladder
import Proofs.X25519.Avx2.Conversion
import Proofs.X25519.Lanes.Curve

/-! # The ladder and the additions from the table, with AVX2 -/

namespace Proofs.X25519

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 avx2.quad Spec.X25519 Lanes Proofs.X25519.Avx2

variable [Cpu] [HasAvx2] {token : Avx2} {mask : Ymm}

/-- The loop that gathers the factors of a step's last multiplication. -/
private theorem gather_factors_spec {products sums squares last : Quad} {a24s : Ymm}
    {x : Fin 4 → GF} {u : GF} (multiplied : Has carried products x)
    (added : Has loose sums (mixed x))
    (squared : Has uncarried squares fun j => mixed x j * mixed x j)
    (fixed : Has carried last (four 0 0 1 u))
    (constant : ∀ j, word a24s j = four 0 ladder.A24.val 0 0 j) :
    forRange 0#usize 10#usize (squares, last) (avx2.ladder.step.loop0 products sums a24s)
      ⦃ (left, right) =>
        Has uncarried left (leftFactors x) ∧ Has loose right (four (x 0) (mixed x 1) 1 u) ⦄ := by
  step [forRange_part_spec] using fun s i => (s.1._0.val[i]!, s.2._0.val[i]!), fun i part =>
    (∀ j, word part.1 j = four (word products._0.val[i]! 1 % 2 ^ 64)
      ((word products._0.val[i]! 0 + 121665 * (word sums._0.val[i]! 1 % 2 ^ 32)) % 2 ^ 64)
      (word squares._0.val[i]! 2) (word squares._0.val[i]! 3) j) ∧
    ∀ j, word part.2 j = four (word products._0.val[i]! 0) (word sums._0.val[i]! 1)
      (word last._0.val[i]! 2) (word last._0.val[i]! 3) j as ⟨_, _, all⟩
  · intro i (_, _) _ untouched
    obtain ⟨left, right⟩ := Prod.mk.inj untouched
    dsimp only at left right
    step* [avx2.ladder.step]
    simp_lists [*, ladder.A24, Nat.mul_zero, Nat.mul_comm _ 121665]
  have left (j i inside) := (all i inside).1 j
  have right (j i inside) := (all i inside).2 j
  have doubling := ((multiplied.lane 0).add (((added.lane 1).wrap 32).scale 121665)).wrap 64
  rw [residue_a24] at doubling
  exact ⟨⟨each_lane (((multiplied.lane 1).wrap 64).mono (left 0)) (doubling.mono (left 1))
      ((squared.lane 2).mono (left 2)) ((squared.lane 3).mono (left 3))⟩,
    ⟨each_lane ((multiplied.lane 0).mono (right 0)) ((added.lane 1).mono (right 1))
      ((fixed.lane 2).mono (right 2)) ((fixed.lane 3).mono (right 3))⟩⟩

private theorem step_spec {points last : Quad} {s : Rungs} {u : GF} {swap : Bool}
    (has : Has carried points (rungs s)) (swaps : Mask mask swap)
    (fixed : Has carried last (four 0 0 1 u)) :
    avx2.ladder.step token points mask last ⦃ r => Has carried r (rungs (s.step u swap)) ⦄ := by
  iterate 13 step [avx2.ladder.step]
  step [gather_factors_spec] as ⟨_, _, _, right⟩
  step as ⟨_, left⟩
  exact spec_mono (Avx2.mul_spec left.mono right) fun _ product => product.cast rungs_step

theorem avx2_climbs (token : Avx2) : Climbs (avx2.ladder.climb token) := by
  intro scalar x1 u tight
  have := tight_zero
  have := tight_one
  step [avx2.ladder.climb]
  step
  step [climb_loop_spec] using littleEndian scalar.val, u, Has carried as ⟨_, climbed⟩
  · step [avx2.ladder.climb] as ⟨_, swap⟩
    subst swap
    step* [step_spec]
  generalize climb _ u 255 = s at climbed ⊢
  step as ⟨_, all⟩
  step*
  subst_vars
  exact ⟨all 0, all 1⟩

private theorem add_point_spec {point entry : Quad} {P : Extended} {a : edwards.Addend}
    {negative : Bool} (has : Has carried point (coordinates P))
    (looked : Has carried entry fun j => element (laidOut negative a j))
    (sign : Mask mask negative) :
    avx2.edwards.add token point entry mask ⦃ r => Has carried r
      (coordinates (P.add (if negative then (summandOf a).neg else summandOf a))) ⦄ := by
  step [avx2.edwards.add] as ⟨sums, added⟩
  step [forRange_part_spec] using (·._0.val[·]!), fun i v => ∀ j, word v j =
    four (word sums._0.val[i]! 0) (word sums._0.val[i]! 1) (word point._0.val[i]! 2)
      (word point._0.val[i]! 3) j as ⟨_, blended⟩
  · step* [avx2.edwards.add]
    simp_lists [*]
  refine spec_bind (Avx2.mul_spec (added.blend has blended) looked.mono) fun _ _ => ?_
  step*
  exact Holds.cast ‹_› coordinates_add

theorem avx2_adds_multiples (token : Avx2) : AddsMultiples (avx2.edwards.add_multiples token) := by
  intro digits small
  have := tight_zero
  have := tight_one
  simp only [avx2.edwards.add_multiples, edwards.Point.NEUTRAL]
  step as ⟨_, start⟩
  step using fun i point => Has carried point (coordinates (multiples digits.val i)) as ⟨_, summed⟩
  · exact start
  · intro i _ ⟨_, inside⟩ _
    have := small i.val inside
    step [avx2.edwards.add_multiples] as ⟨_, read⟩
    subst read
    step as ⟨_, _, sign, sized⟩
    subst sign
    rw [multiples_succ sized]
    step* [add_point_spec]
  generalize multiples _ 64 = P at summed ⊢
  step as ⟨_, all⟩
  step*
  subst_vars
  exact ⟨all 1, all 0, all 2, all 3⟩

end Proofs.X25519
