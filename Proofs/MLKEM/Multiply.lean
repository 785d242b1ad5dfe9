import Aeneas.Extracted.MLKEM.Kernels.Multiply
import Proofs.MLKEM.Twiddles
import Spec.MLKEM.Properties.NTT

/-! # Sums of products in T_q, for any vector that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem qedcrypt.mlkem.kernels Spec Spec.MLKEM

/-! ## The arithmetic -/

/-- The dot product of pairs that gives coefficient `p` of `f ∘ g`, times 2¹⁶. -/
private def term (f : poly.Poly) (g : poly.Multiplicand) (p : Nat) : Int :=
  let h := if p % 2 = 0 then g.even else g.odd
  f._0.val[2 * (p / 2)]!.val * h._0.val[2 * (p / 2)]!.val +
    f._0.val[2 * (p / 2) + 1]!.val * h._0.val[2 * (p / 2) + 1]!.val

private theorem term_correct {f : poly.Poly} {g : poly.Multiplicand} {F G : Poly} {p : Nat}
    (left : Holds 3328 f F) (right : Prepared g G) (inside : p < 256) :
    residue q (term f g p) = (MultiplyNTTs F G)[p] * 2285 ∧ (term f g p).natAbs ≤ 16613376 := by
  have product {x y : I16} {a b : Zq} (hx : Stands 3328 x a) (hy : Stands 2496 y b) :
      residue q (x.val * y.val) = a * b ∧ (x.val * y.val).natAbs ≤ 3328 * 2496 :=
    ⟨by rw [residue_mul, hx.1, hy.1], Int.natAbs_mul .. ▸ Nat.mul_le_mul hx.2 hy.2⟩
  have low : 2 * (p / 2) < 256 := by omega
  have high : 2 * (p / 2) + 1 < 256 := by omega
  have even₀ := product (left _ low) (right _ low).1
  have even₁ := product (left _ high) (right _ high).1
  have odd₀ := product (left _ low) (right _ low).2
  have odd₁ := product (left _ high) (right _ high).2
  simp only [MultiplyNTTs_eq, Vector.getElem_ofFn, term, pairProduct, BaseCaseMultiply]
  split <;> refine ⟨?_, by omega⟩
  all_goals
    simp only [residue_add, even₀.1, even₁.1, odd₀.1, odd₁.1, Nat.mul_mod_right, Nat.mul_add_mod,
      show (2 * (p / 2) + 1) / 2 = p / 2 by omega, Nat.reduceMod, Nat.zero_mul, Nat.one_mul,
      Nat.mul_zero, Nat.sub_zero, show 2 * (p / 2) + 1 + 1 - 2 * 1 = 2 * (p / 2) by omega,
      getElem!_pos (cont := Poly), low, high, Lean.Grind.Fin.pow_zero]
    generalize ζ ^ (_ : Nat) = γ
    keep_only
    grind

/-- Coefficient `p` of the first `n` products, summed without reduction. -/
private def total (f : List poly.Poly) (stride : Nat) (g : List poly.Multiplicand) (p n : Nat) :
    Int :=
  ∑ j < n, term f[stride * j]! g[j]! p

private theorem total_correct {f : List poly.Poly} {g : List poly.Multiplicand} {F G : Nat → Poly}
    {stride n p : Nat} (inside : p < 256)
    (operands : ∀ j < n, Holds 3328 f[stride * j]! (F j) ∧ Prepared g[j]! (G j)) :
    residue q (total f stride g p n) = (∑ j < n, MultiplyNTTs (F j) (G j))[p] * 2285 ∧
      (total f stride g p n).natAbs ≤ 16613376 * n := by
  induction n with
  | zero => simp [total, Spec.sum]; rfl
  | succ n ih =>
    rw [Nat.forall_lt_succ_right] at operands
    have ⟨earlier, _⟩ := ih operands.1
    have ⟨last, _⟩ := term_correct operands.2.1 operands.2.2 inside
    simp only [total, Spec.sum] at *
    refine ⟨?_, by omega⟩
    rw [residue_add, earlier, last, Vector.getElem_add, Lean.Grind.Semiring.right_distrib]

/-! ## The kernels -/

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [vector : I16Vector ops lane]
  {token : ops.Token}

include vector

@[step] theorem prepare_spec {g : poly.Poly} {G : Poly} {m : Nat} {out : poly.Multiplicand}
    (holds : Holds m g G) : multiply.prepare ops token g out ⦃ r => Prepared r G ⦄ := by
  have := vector.width
  step [multiply.prepare] as ⟨_, count⟩
  step [forRange_stride_spec] using ops.LANES.val, 256, fun n s =>
    Filled (fun p x => Stands 2496 x (G[p]! * tableFactor .Gammas p)) out.even._0.val n
      s.even._0.val ∧
    Filled (fun p x => Stands 2496 x (G[p + 1 - 2 * (p % 2)]! * 2285)) out.odd._0.val n s.odd._0.val
    as ⟨_, even, odd⟩
  · obtain h | h | h := vector.width <;> rw [count, h]
  · exact ⟨.start, .start⟩
  · intro i s _ ⟨evens, odds⟩
    have aligned : ops.LANES.val * i.val % 2 = 0 := by
      obtain h | h | h := vector.width <;> rw [h] <;> omega
    clear count
    step [multiply.prepare] as ⟨_, start⟩
    step* [scale_spec, twiddle_spec, splat_twiddle_spec, multiply.TIMES_R]
    have first := ‹∀ k < _, Scaled _ _ (tableFactor .Gammas _) _›
    have second := ‹∀ k < _, Scaled _ _ (Fin.ofNat q zetas.R.val) _›
    constructor
    · store_lanes evens
      intro k inside
      have := (holds (ops.LANES.val * i.val + k) (by omega)).largest
      rw [start] at first
      refine first k inside (m := 32768) (x := G[ops.LANES.val * i.val + k]!) ?_
      simp_lists [*]
    · store_lanes odds
      intro k inside
      have := (holds (ops.LANES.val * i.val + k + 1 - 2 * ((ops.LANES.val * i.val + k) % 2))
        (by omega)).largest
      refine second k inside (m := 32768) ?_
      simp_lists [*]
      rwa [show ops.LANES.val * i.val + (k + 1 - 2 * (k % 2)) =
        ops.LANES.val * i.val + k + 1 - 2 * ((ops.LANES.val * i.val + k) % 2) by omega]
  · exact fun p inside => ⟨even.done p inside, odd.done p inside⟩

variable {pair : ops.Wide → Nat → I32} [Inhabited ops.Wide] [sums : I16Sums ops lane pair]
  {f : Slice poly.Poly} {g : Slice poly.Multiplicand} {stride block : Usize}

/-- `even` and `odd` hold the sums of `n` products, for the vector of coefficients at `start`. -/
private def Sums (pair : ops.Wide → Nat → I32) (sums : Nat → Nat → Int) (start n : Nat)
    (even odd : ops.Wide) : Prop :=
  ∀ k < ops.LANES.val, (interleave pair even odd k).val = (sums (start + k) n).bmod (2 ^ 32)

include sums

private theorem accumulate_spec {j : Usize} {even odd : Array ops.Wide 4#usize}
    (fits : ops.LANES.val * (4 * block.val + 4) ≤ 256)
    (inside : j.val < g.val.length ∧ stride.val * j.val < f.val.length)
    (before : ∀ i < 4, Sums pair (total f.val stride.val g.val)
      (ops.LANES.val * (4 * block.val + i)) j.val even.val[i]! odd.val[i]!) :
    multiply.dot.loop1 ops token f stride g block j (even, odd) ⦃ (even, odd) =>
      ∀ i < 4, Sums pair (total f.val stride.val g.val) (ops.LANES.val * (4 * block.val + i))
        (j.val + 1) even.val[i]! odd.val[i]! ⦄ := by
  have := vector.width
  step [multiply.dot] using fun n (even, odd) => ∀ i < 4,
    Sums pair (total f.val stride.val g.val) (ops.LANES.val * (4 * block.val + i))
      (if i < n then j.val + 1 else j.val) even.val[i]! odd.val[i]!
    as ⟨_, _, all⟩ by simp_lists [*]
  rotate_left
  · exact fun i inside => by simpa only [inside, if_true] using all i inside
  clear before
  intro n (even, odd) _ holds
  obtain ⟨start, start_eq, _, _, _⟩ : ∃ start, ops.LANES.val * (4 * block.val + n.val) = start ∧
      start + ops.LANES.val ≤ 256 ∧ start % 2 = 0 ∧ block.val < 8 := by
    refine ⟨_, rfl, ?_⟩
    obtain h | h | h := vector.width <;> simp only [h] at fits ⊢ <;> scalar_tac
  clear fits
  step* [multiply.dot] by simp only [*]; scalar_tac
  intro i small
  have old := holds i small
  clear holds
  by_cases same : i = n.val
  case neg => by_cases i < n.val <;> simp_lists [*] at old ⊢ <;> exact old
  subst same
  intro k lanes
  have old := old k lanes
  rw [if_neg (Nat.lt_irrefl _), start_eq, interleave, total] at old
  rw [if_pos (Nat.lt_succ_self _), start_eq, interleave, total, Spec.sum]
  rw [← Int.bmod_add_bmod, ← old, term, show (start + k) % 2 = k % 2 by omega,
    show 2 * ((start + k) / 2) = start + 2 * (k / 2) by omega]
  clear old
  split <;> simp_lists [*, Int.add_bmod_bmod, Nat.add_assoc]

theorem dot_spec {out : poly.Poly} (F G : Nat → Poly) (few : g.val.length ≤ 4)
    (operands : ∀ j < g.val.length, stride.val * j < f.val.length ∧
      Holds 3328 f.val[stride.val * j]! (F j) ∧ Prepared g.val[j]! (G j)) :
    multiply.dot ops token f stride g out ⦃ r =>
      Holds 2700 r (∑ j < g.val.length, MultiplyNTTs (F j) (G j)) ⦄ := by
  have := vector.width
  have correct {p} (inside : p < 256) := total_correct inside fun j h => (operands j h).2
  generalize (∑ j < g.val.length, MultiplyNTTs (F j) (G j)) = R at correct
  let filled (n : Nat) (s : poly.Poly) :=
    Filled (fun p x => Stands 2700 x R[p]!) out._0.val n s._0.val
  iterate 3 step [multiply.dot]
  step as ⟨count, count_eq⟩
  step using fun block => filled (ops.LANES.val * (4 * block)) as ⟨_, all⟩
  · exact .start
  · intro block s inside before
    have fits : ops.LANES.val * (4 * block.val + 4) ≤ 256 := by
      obtain h | h | h := vector.width <;> simp only [h] at count_eq ⊢ <;> omega
    clear count_eq inside
    step [multiply.dot] using fun j (even, odd) => ∀ i < 4, Sums pair (total f.val stride.val g.val)
      (ops.LANES.val * (4 * block.val + i)) j even.val[i]! odd.val[i]! as ⟨even, odd, sums⟩
    · intro i _ k _
      simp_lists [interleave, ite_self, total, Spec.sum, *]
    · intro j (_, _) inside holds
      exact accumulate_spec fits ⟨by scalar_tac, (operands _ (by scalar_tac)).1⟩ holds
    step using fun i => filled (ops.LANES.val * (4 * block.val + i))
    · exact before
    · intro i s inside before
      have sums := sums i.val inside.2
      have _ : ops.LANES.val * (4 * block.val + i.val) + ops.LANES.val ≤ 256 ∧ block.val < 8 := by
        obtain h | h | h := vector.width <;> simp only [h] at fits ⊢ <;> scalar_tac
      generalize start_eq : ops.LANES.val * (4 * block.val + i.val) = start at *
      have exact (k) (h : k < ops.LANES.val) :
          (interleave pair even.val[i.val]! odd.val[i.val]! k).val =
            total f.val stride.val g.val (start + k) g.val.length := by
        have := (correct (p := start + k) (by omega)).2
        rw [sums k h, Int.bmod_eq_of_le] <;> omega
      iterate 3 step [multiply.dot]
      step using fun k => total f.val stride.val g.val (start + k) g.val.length as ⟨_, reduced⟩
        by simp_lists [*]
      · exact fun k _ => by have := (correct (p := start + k) (by omega)).2; omega
      step* by simp only [*]; scalar_tac
      rw [← Nat.add_assoc, Nat.mul_succ, start_eq]
      apply Filled.store before ‹_› ‹_› ‹_› ‹_› (by simp only [*]; scalar_tac)
      intro k lanes
      have ⟨congruent, _⟩ := correct (p := start + k) (by omega)
      have := (reduced k lanes).2
      refine ⟨cancel_radix ?_, by omega⟩
      rw [(reduced k lanes).residue_eq, congruent, getElem!_pos R]
    · assumption
  · refine fun p _ => all.done p ?_
    obtain h | h | h := vector.width <;> simp only [h] at count_eq ⊢ <;> omega

end Proofs.MLKEM
