import Aeneas.Extracted.X25519.Ifma.Quad
import Proofs.X25519.Lanes

/-! # Five limbs of 51 bits, against arithmetic modulo 2²⁵⁵ − 19 -/

namespace Proofs.X25519

open Aeneas qedcrypt.arch.x86

namespace Ifma

open ymm qedcrypt.x25519 ifma.quad Spec.X25519 Lanes

def offset (i : Nat) : Nat := 51 * i

/-- The bound on the limbs of a factor. -/
def carried (_ : Nat) : Nat := 2 ^ 51 + 2 ^ 15 - 1

/-- The bound on the limbs of a product. -/
def wide (_ : Nat) : Nat := 2 ^ 59 - 1

/-- The bound on the limbs of a sum or a difference of products. -/
def uncarried (_ : Nat) : Nat := 2 ^ 61 - 2 ^ 59 - 1

/-- The limbs of `a` are at most `bound`, and stand for the four elements `x`. -/
abbrev Has (bound : Nat → Nat) (a : Quad) (x : Fin 4 → GF) : Prop :=
  Holds offset 5 bound a._0.val x

attribute [scoped scalar_simps] LOW_51
attribute [scoped step] Ifma.avx2

/-! ## Products, on numbers -/

/-- Half `h` of what the multiplier makes of `a` and `b`. -/
private def half (h a b : Nat) : Nat := a % 2 ^ 52 * (b % 2 ^ 52) / 2 ^ (52 * h) % 2 ^ 52

private theorem halves {a b : Nat} (left : a ≤ carried 0) (right : b ≤ carried 0) :
    half 0 a b + 2 ^ 52 * half 1 a b = a * b ∧ half 0 a b ≤ 2 ^ 52 ∧
      half 1 a b ≤ 2 ^ 50 + 2 ^ 16 := by
  have := Nat.mul_le_mul left right
  rw [carried] at left right this
  rw [half, half, Nat.mod_eq_of_lt (a := a) (by omega), Nat.mod_eq_of_lt (a := b) (by omega)]
  omega

/-- What limb `i` gives to column `k`, if `t` has the low halves of the limbs' products. -/
private def lowTerm (t : Nat → Nat → Nat) (k i : Nat) : Nat :=
  if i ≤ k ∧ k - i < 5 then t i (k - i) else 0

/-- The same for the high halves. -/
private def highTerm (t : Nat → Nat → Nat) (k i : Nat) : Nat :=
  if i < k ∧ k - i ≤ 5 then t i (k - i - 1) else 0

private def column (t : Nat → Nat → Nat → Nat) (k : Nat) : Nat :=
  total (lowTerm (t 0) k) 5 + 2 * total (highTerm (t 1) k) 5

private def folded (t : Nat → Nat → Nat → Nat) (k : Nat) : Nat := column t k + 19 * column t (k + 5)

private theorem number_folded (t : Nat → Nat → Nat → Nat) : ∃ excess,
    number offset 5 (folded t) + 2 ^ 255 * excess =
      number offset 5 (fun i => number offset 5 fun k => t 0 i k + 2 ^ 52 * t 1 i k) +
        19 * excess := by
  refine ⟨number offset 5 fun k => column t (k + 5), ?_⟩
  simp only [number, folded, column, lowTerm, highTerm, total, offset, scalar_simps]
  simp +arith only

private theorem column_mono {t bound : Nat → Nat → Nat → Nat} {k : Nat}
    (small : ∀ i < 5, ∀ k < 5, t 0 i k ≤ bound 0 i k ∧ t 1 i k ≤ bound 1 i k) :
    column t k ≤ column bound k := by
  refine Nat.add_le_add (total_mono fun i inside => ?_)
    (Nat.mul_le_mul_left _ (total_mono fun i inside => ?_))
  all_goals simp only [lowTerm, highTerm]; split
  · exact (small i inside _ (by omega)).1
  · exact Nat.le_refl 0
  · exact (small i inside _ (by omega)).2
  · exact Nat.le_refl 0

/-- The halves of the products of the limbs of `a` and `b` in lane `j`. -/
private def products (a b : Quad) (j : Fin 4) (h i k : Nat) : Nat :=
  half h (word a._0.val[i]! j) (word b._0.val[k]! j)

private theorem has_columns {a b r : Quad} {x y : Fin 4 → GF} (left : Has carried a x)
    (right : Has carried b y)
    (columns : ∀ j, ∀ k < 5, word r._0.val[k]! j = folded (products a b j) k % 2 ^ 64) :
    Has wide r fun j => x j * y j := by
  refine ⟨fun j => ?_⟩
  have parts (i inside k also) :=
    halves ((left.lane j).small i inside) ((right.lane j).small k also)
  have ⟨_, terms⟩ := number_folded (products a b j)
  have small (k) := column_mono (t := products a b j) (k := k)
    (bound := fun h _ _ => if h = 0 then 2 ^ 52 else 2 ^ 50 + 2 ^ 16) (parts · · · · |>.2)
  have limbs : Limbs offset 5 (folded fun h _ _ => if h = 0 then 2 ^ 52 else 2 ^ 50 + 2 ^ 16)
      (folded (products a b j)) (x j * y j) :=
    ⟨fun _ _ => Nat.add_le_add (small _) (Nat.mul_le_mul_left _ (small _)),
      (left.lane j).product (right.lane j) (terms.trans (congrArg (· + _)
        (number_congr fun i inside => number_congr fun k also => (parts i inside k also).1)))⟩
  exact (limbs.wrap 64).mono (columns j)

/-! ## Carries, on numbers -/

/-- Limb `i` after the carries, where `kept` has what each limb keeps. -/
private def passed (kept f : Nat → Nat) (i : Nat) : Nat :=
  kept i + (if i = 0 then 19 else 1) * (f ((i + 4) % 5) / 2 ^ 51)

private theorem limbs_passed {bound f : Nat → Nat} {x : GF} (limbs : Limbs offset 5 bound f x) :
    Limbs offset 5 (passed (fun _ => 2 ^ 51) bound) (passed (f · % 2 ^ 51) f) x := by
  refine ⟨fun i _ => Nat.add_le_add (Nat.le_of_lt (Nat.mod_lt _ (by decide)))
    (Nat.mul_le_mul_left _ (Nat.div_le_div_right (limbs.small _ (Nat.mod_lt _ (by decide))))), ?_⟩
  have : number offset 5 f =
      number offset 5 (passed (f · % 2 ^ 51) f) + (2 ^ 255 - 19) * (f 4 / 2 ^ 51) := by
    rw [← number_congr fun i _ => Nat.mod_add_div (f i) (2 ^ 51)]
    simp only [number, total, passed, offset, scalar_simps]
    simp +arith only
  rw [← limbs.same, this]
  exact residue_congr (Nat.add_mul_mod_self_left ..).symm

/-! ## The code -/

variable [Cpu] [HasIfma] {token : Ifma} {a b : Quad} {x y : Fin 4 → GF} {bound : Nat → Nat}

@[local step] private theorem add_low_product_spec {sum a b : Ymm} : sum.add_low_product token a b
    ⦃ r => ∀ j, word r j = (word sum j + half 0 (word a j) (word b j)) % 2 ^ 64 ⦄ := by
  step* [Ymm] by simp [word, half]

@[local step] private theorem add_high_product_spec {sum a b : Ymm} : sum.add_high_product token a b
    ⦃ r => ∀ j, word r j = (word sum j + half 1 (word a j) (word b j)) % 2 ^ 64 ⦄ := by
  step* [Ymm] by simp [word, half]

@[scoped step] theorem pick_spec {indices : Ymm} {source : Fin 4 → Fin 4} (has : Has bound a x)
    (picks : Picks indices source) : a.pick indices ⦃ r => Has bound r fun j => x (source j) ⦄ :=
  spec_bind (Lanes.pick_spec (n := 5#usize) has picks) fun _ picked => spec_ok.2 picked

@[scoped step] theorem sums_and_differences_spec {token : Avx2} (has : Has wide a x) :
    a.sums_and_differences token ⦃ r => Has uncarried r (mixed x) ⦄ := by
  step [Quad.sums_and_differences]
  step [forRange_part_spec] using (·._0.val[·]!),
    fun i => Mixes a._0.val[i]! ((2 ^ 51 - 1 - if i = 0 then 18 else 0) * 2 ^ 9 % 2 ^ 64)
    as ⟨_, mixes⟩
  · step* [Quad.sums_and_differences]
    simp_lists [*, Mixes, UScalar.val_ite, UScalar.eq_iff_val_eq]
  exact has.mix mixes

@[scoped step] theorem carry_spec (has : Has bound a x) (fits : ∀ i < 5, bound i < 2 ^ 61) :
    a.carry token ⦃ r => Has carried r x ⦄ := by
  have times_19 (v : Ymm) (j) : half 0 (word v j / 2251799813685248) 19 =
      19 * (word v j / 2251799813685248) := by
    rw [half]; scalar_tac
  step* [Quad.carry]
  refine ⟨fun j => ((limbs_passed ((has.lane j).mono (more := fun _ => 2 ^ 61) (fun _ _ => rfl)
    fun i inside => Nat.le_of_lt (fits i inside))).wrap 64).mono ?_⟩
  simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *, passed, Nat.one_mul,
    Nat.and_two_pow_sub_one_eq_mod _ 51]

private theorem column_spec {k : Usize} :
    a.column token b k ⦃ r => ∀ j, word r j = column (products a b j) k.val % 2 ^ 64 ⦄ := by
  iterate 2 step [Quad.column]
  step using fun i s => (∀ j, word s.1 j = total (lowTerm (products a b j 0) k.val) i % 2 ^ 64) ∧
    ∀ j, word s.2 j = total (highTerm (products a b j 1) k.val) i % 2 ^ 64
  · simp only [*, total, scalar_simps]
  · intro i (low, high) _ ⟨_, _⟩
    step* [Quad.column] <;> simp_lists [*, total, lowTerm, highTerm, products, Nat.mod_add_mod]
  step*
  intro j
  simp only [*, column]
  omega

@[scoped step] theorem mul_spec (left : Has carried a x) (right : Has carried b y) :
    a.mul token b ⦃ r => Has wide r fun j => x j * y j ⦄ := by
  have times_19 (low high : Nat) : ((low % 2 ^ 64 + high % 2 ^ 64) % 2 ^ 64 +
      ((high % 2 ^ 64 + high % 2 ^ 64) % 2 ^ 64 + high % 2 ^ 64 * 2 ^ 4 % 2 ^ 64) % 2 ^ 64) %
      2 ^ 64 = (low + 19 * high) % 2 ^ 64 := by omega
  simp only [Nat.reducePow] at times_19
  step* [Quad.mul, column_spec]
  refine has_columns left right fun j => ?_
  simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *, folded]

end Ifma

end Proofs.X25519
