import Aeneas.Extracted.X25519.Avx2.Quad
import Proofs.X25519.Lanes

/-! # Ten limbs of 26 and 25 bits, against arithmetic modulo 2²⁵⁵ − 19 -/

namespace Proofs.X25519.Avx2

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 avx2 Spec.X25519 Lanes
open quad hiding width offset

def width (i : Nat) : Nat := 26 - i % 2
def offset (i : Nat) : Nat := (51 * i + 1) / 2

/-- The bound on the limbs of a product. -/
def carried (i : Nat) : Nat := 101 * 2 ^ width i / 100

/-- The bound on the limbs of a factor. -/
def loose (i : Nat) : Nat := 301 * 2 ^ width i / 100

/-- The bound on the limbs of a product before its carries. -/
def uncarried (_ : Nat) : Nat := 2 ^ 63 - 1

/-- The limbs of `a` are at most `bound`, and stand for the four elements `x`. -/
abbrev Has (bound : Nat → Nat) (a : Quad) (x : Fin 4 → GF) : Prop :=
  Holds offset 10 bound a._0.val x

@[scalar_fact] theorem width_range (i : Nat) :
    width i ≤ 26 ∧ 2 ^ 25 ≤ 2 ^ width i ∧ 2 ^ width i ≤ 2 ^ 26 := by
  obtain same | same : width i = 25 ∨ width i = 26 := by rw [width]; omega
  all_goals rw [same]; decide

@[scoped step] theorem width_spec {i : Usize} : quad.width i ⦃ r => r.val = width i.val ⦄ := by
  step* [quad.width] by rw [width]; scalar_tac

@[scoped step] theorem power_spec {w : U64} {i : Nat} (bits : w.val = width i) :
    1#u64 <<< w ⦃ r => r.val = 2 ^ width i ⦄ := by
  step as ⟨_, power, _⟩
  rw [power, bits]
  scalar_tac

/-! ## Carries, on numbers -/

/-- The limbs after a carry out of limb `k`, which keeps `kept`. -/
private def passed (f : Nat → Nat) (k kept i : Nat) : Nat :=
  if (k + 1) % 10 = i then f i + (if k = 9 then 19 else 1) * (f k / 2 ^ width k)
  else if k = i then kept else f i

private theorem limbs_passed {bound f : Nat → Nat} {x : GF} {k : Nat}
    (limbs : Limbs offset 10 bound f x) (inside : k < 10) :
    Limbs offset 10 (passed bound k (2 ^ width k)) (passed f k (f k % 2 ^ width k)) x := by
  refine ⟨fun i also => ?_, ?_⟩
  · rw [passed, passed]
    split
    · exact Nat.add_le_add (limbs.small i also)
        (Nat.mul_le_mul_left _ (Nat.div_le_div_right (limbs.small k inside)))
    split
    · exact Nat.le_of_lt (Nat.mod_lt _ (Nat.two_pow_pos _))
    · exact limbs.small i also
  let rest (i : Nat) := if k = i then f k % 2 ^ width k else f i
  have before := number_bump (offset := offset) (f := rest) (g := f)
    (c := 2 ^ width k * (f k / 2 ^ width k)) inside fun i _ => by
      by_cases same : k = i <;> simp [rest, same, Nat.mod_add_div]
  have after := number_bump (offset := offset) (f := rest) (g := passed f k (f k % 2 ^ width k))
    (c := (if k = 9 then 19 else 1) * (f k / 2 ^ width k))
    (Nat.mod_lt (k + 1) (y := 10) (by decide)) fun i _ => by
      by_cases next : (k + 1) % 10 = i
      · simp only [passed, rest, if_pos next, if_neg (show ¬k = i by omega)]
      · simp only [passed, rest, if_neg next, Nat.add_zero]
  have weights : ∀ k < 10, 2 ^ offset ((k + 1) % 10) * (if k = 9 then 19 else 1) % (2 ^ 255 - 19) =
      2 ^ offset k * 2 ^ width k % (2 ^ 255 - 19) := by decide +kernel
  rw [← limbs.same, before, after, residue_add, residue_add, ← Nat.mul_assoc, ← Nat.mul_assoc,
    residue_mul, residue_congr (weights k inside), ← residue_mul]

/-! ## Products, on numbers -/

/-- Two odd limbs have twice the weight of the limb that their product goes to. -/
private def scale (parity i : Nat) : Nat := if parity = 0 ∧ i % 2 = 1 then 2 else 1

/-- What limb `i` gives to limb `k` of a product, if `t` has the products of the limbs. -/
private def term (t : Nat → Nat → Nat) (k i : Nat) : Nat :=
  scale (k % 2) i * if i ≤ k then t i (k - i) else 19 * t i (k + 10 - i)

private def column (t : Nat → Nat → Nat) (k : Nat) : Nat := total (term t k) 10

private theorem number_row (t : Nat → Nat → Nat) : ∀ i < 10,
    let excess := number offset 10 fun k => if i ≤ k then 0 else scale (k % 2) i * t i (k + 10 - i)
    number offset 10 (term t · i) + 2 ^ 255 * excess =
      2 ^ offset i * number offset 10 (t i) + 19 * excess := by
  simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, number, term, total, scale, offset,
    scalar_simps]
  simp +arith only [and_self]

private theorem number_column (t : Nat → Nat → Nat) (rows : Nat) (inside : rows ≤ 10) : ∃ excess,
    number offset 10 (fun k => total (term t k) rows) + 2 ^ 255 * excess =
      number offset rows (fun i => number offset 10 (t i)) + 19 * excess := by
  induction rows with
  | zero => exact ⟨0, by simp [number, total]⟩
  | succ i ih =>
    have ⟨earlier, rows⟩ := ih (by omega)
    have row := number_row t i inside
    extract_lets excess at row
    refine ⟨earlier + excess, ?_⟩
    simp only [total, number_add, number_succ (n := i)]
    omega

private theorem column_square {t : Nat → Nat → Nat} (symmetric : ∀ i j, j < i → t i j = t j i) :
    ∀ k < 10, column t k = 2 * total (fun i => if i < (k + 10 - i) % 10 then term t k i else 0) 10 +
      if k % 2 = 0 then term t k (k / 2) + term t k (k / 2 + 5) else 0 := by
  simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, column, term, total, scale, scalar_simps,
    symmetric]
  simp +arith only [and_self]

/-- The products of the limbs of `a` and `b` in lane `j`. -/
private abbrev products (a b : Quad) (j : Fin 4) (i k : Nat) : Nat :=
  word a._0.val[i]! j * word b._0.val[k]! j

private theorem has_columns {a b r : Quad} {x y : Fin 4 → GF} (left : Has loose a x)
    (right : Has loose b y)
    (columns : ∀ k < 10, ∀ j, word r._0.val[k]! j = column (products a b j) k % 2 ^ 64) :
    Has uncarried r fun j => x j * y j := by
  refine ⟨fun j => ?_⟩
  have ⟨_, terms⟩ := number_column (products a b j) 10 (Nat.le_refl _)
  have limbs : Limbs offset 10 (column fun i k => loose i * loose k) (column (products a b j))
      (x j * y j) := by
    refine ⟨fun k _ => total_mono fun i inside => Nat.mul_le_mul_left _ ?_,
      (left.lane j).product (right.lane j) terms⟩
    have small (l inside') :=
      Nat.mul_le_mul ((left.lane j).small i inside) ((right.lane j).small l inside')
    split
    · exact small _ (by omega)
    · exact Nat.mul_le_mul_left _ (small _ (by omega))
  exact (limbs.wrap 64).mono (columns · · j)

/-! ## The code -/

variable [Cpu] [HasYmm] {token : Avx2} {a b scaled : Quad} {x y : Fin 4 → GF} {bound : Nat → Nat}

@[scoped step] theorem pick_spec {indices : Ymm} {source : Fin 4 → Fin 4} (has : Has bound a x)
    (picks : Picks indices source) : a.pick indices ⦃ r => Has bound r fun j => x (source j) ⦄ :=
  spec_bind (Lanes.pick_spec (n := 10#usize) has picks) fun _ picked => spec_ok.2 picked

@[scoped step] theorem sums_and_differences_spec (has : Has carried a x) :
    a.sums_and_differences token ⦃ r => Has loose r (mixed x) ⦄ := by
  step [Quad.sums_and_differences]
  step [forRange_part_spec] using (·._0.val[·]!),
    fun i => Mixes a._0.val[i]! (2 * (2 ^ width i - if i = 0 then 19 else 1)) as ⟨_, mixes⟩
  · step* [Quad.sums_and_differences]
    simp_lists [*, Mixes, UScalar.val_ite, UScalar.eq_iff_val_eq]
  exact has.mix mixes

private theorem carry_from_spec {k : Usize} (has : Has bound a x)
    (safe : k.val < 10 ∧ ∀ i < 10, passed bound k.val (2 ^ width k.val) i < 2 ^ 64) :
    a.carry_from token k ⦃ r => Has (passed bound k.val (2 ^ width k.val)) r x ⦄ := by
  obtain ⟨inside, fits⟩ := safe
  refine spec_mono (P := fun r : Quad => ∀ i : Nat, i < 10 → ∀ j, word r._0.val[i]! j =
      passed (word a._0.val[·]! j) k.val (word a._0.val[k.val]! j % 2 ^ width k.val) i % 2 ^ 64) ?_
    fun _ moved => ⟨fun j =>
      ((limbs_passed (has.lane j) inside).wrap 64 fits).mono (moved · · j) fun _ _ => Nat.le_refl _⟩
  keep_only inside
  have apart : k.val ≠ (k.val + 1) % 10 := by omega
  iterate 3 step [Quad.carry_from]
  step as ⟨excess, _⟩
  iterate 10 step
  step as ⟨sum, added⟩
  refine spec_bind (P := fun v => ∀ j, word v j = (word a._0.val[(k.val + 1) % 10]! j +
    (if k.val = 9 then 19 else 1) * (word a._0.val[k.val]! j / 2 ^ width k.val)) % 2 ^ 64) ?_
    fun _ _ => ?_
  · have moved (j) : word excess j = word a._0.val[k.val]! j / 2 ^ width k.val := by simp only [*]
    replace added (j) :
        word sum j = (word a._0.val[(k.val + 1) % 10]! j + word excess j) % 2 ^ 64 := by
      simp_lists [*]
    simp only [← moved]
    keep_only added
    step* <;> intro j <;> simp_lists [*] <;> omega
  step*
  intro i _ j
  rw [passed]
  split
  · subst i
    simp_lists [*]
  split
  · subst i
    simp_lists [*, Nat.and_two_pow_sub_one_eq_mod]
    exact (Nat.mod_eq_of_lt (Nat.mod_lt_of_lt (word_lt ..))).symm
  · simp_lists [*]
    exact (Nat.mod_eq_of_lt (word_lt ..)).symm

@[scoped step] theorem carry_spec (has : Has uncarried a x) :
    a.carry token ⦃ r => Has carried r x ⦄ := by
  step* [Quad.carry, carry_from_spec] by decide +kernel
  exact Holds.mono ‹_›

/-- `factor` is ready to multiply by `b`. -/
private structure Prepared (factor : Factor) (b : Quad) : Prop where
  limbs : factor.limbs = b
  small : ∀ i < 10, ∀ j, 19 * word b._0.val[i]! j < 2 ^ 32
  wrapped : ∀ i < 10, ∀ j, word factor.wrapped._0.val[i]! j = 19 * word b._0.val[i]! j

/-- `scaled` is `a`, ready for the limbs of a product that have this parity. -/
private structure Scaled (parity : Nat) (scaled a : Quad) : Prop where
  same : ∀ i < 10, ∀ j, word scaled._0.val[i]! j % 2 ^ 32 = scale parity i * word a._0.val[i]! j

omit [Cpu] [HasYmm] in
private theorem loose_small (has : Has loose a x) (i : Nat) (inside : i < 10) (j : Fin 4) :
    19 * word a._0.val[i]! j < 2 ^ 32 := by
  have := (has.lane j).small i inside
  rw [loose] at this
  scalar_tac

omit [Cpu] [HasYmm] in
private theorem scaled_odd (has : Has loose a x) : Scaled 1 a a :=
  ⟨fun i inside j => by have := loose_small has i inside j; rw [scale, if_neg (by omega)]; omega⟩

private theorem factor_spec (has : Has loose b y) : Factor.new token b ⦃ r => Prepared r b ⦄ := by
  step [Factor.new, forRange_part_spec] using fun s i => (s.limbs, s.wrapped._0.val[i]!),
    fun i part => part.1 = b ∧ ∀ j, word part.2 j = 19 * word b._0.val[i]! j as ⟨_, all⟩
  · intro i _ inside untouched
    have := (Prod.mk.inj untouched).1
    step* [Factor.new]
    simp_lists [*]
    intro j
    have := loose_small has i.val inside j
    omega
  exact ⟨(all 0 (by decide)).1, loose_small has, fun i inside => (all i inside).2⟩

private theorem double_odd_limbs_spec (has : Has loose a x) :
    a.double_odd_limbs ⦃ r => Scaled 0 r a ⦄ := by
  step [Quad.double_odd_limbs] using fun n s => ∀ i < 10, ∀ j, word s._0.val[i]! j =
    if i % 2 = 1 ∧ i < 2 * n then 2 * word a._0.val[i]! j else word a._0.val[i]! j as ⟨_, doubled⟩
  · intro n _ _ before
    step* [Quad.double_odd_limbs]
    intro i inside j
    have small := loose_small has i inside j
    have old := before i inside j
    clear before
    by_cases next : 2 * n.val + 1 = i
    · rw [if_neg (by omega)] at old
      rw [if_pos (by omega)]
      simp_lists [*]
      omega
    · simp_lists [*, show i % 2 = 1 ∧ i < 2 * (n.val + 1) ↔ i % 2 = 1 ∧ i < 2 * n.val by omega]
  refine ⟨fun i inside j => ?_⟩
  have := loose_small has i inside j
  simp only [doubled i inside, scale, inside, true_and, and_true]
  split <;> omega

variable {factor : Factor} {parity : Nat} {k : Usize}

private theorem term_spec {i : Usize} (prepared : Prepared factor b)
    (ready : Scaled parity scaled a) (inside : i.val < 10 ∧ k.val < 10 ∧ k.val % 2 = parity) :
    factor.term scaled i k ⦃ r => ∀ j, word r j = term (products a b j) k.val i.val ⦄ := by
  obtain ⟨rfl, small, wrapped⟩ := prepared
  obtain ⟨row, _, rfl⟩ := inside
  have same := ready.same i.val row
  step* [Factor.term] <;> intro j <;> simp_lists [*, term, products]
  · have := small (k.val - i.val) (by omega) j
    rw [Nat.mod_eq_of_lt (a := word _ _) (by omega), Nat.mul_assoc]
  · rw [Nat.mod_eq_of_lt (small _ (by omega) j), Nat.mul_assoc, Nat.mul_left_comm _ 19]

private theorem column_spec (prepared : Prepared factor b) (ready : Scaled parity scaled a)
    (inside : k.val < 10 ∧ k.val % 2 = parity) :
    factor.column scaled k ⦃ (r, after) =>
      Prepared after b ∧ ∀ j, word r j = column (products a b j) k.val % 2 ^ 64 ⦄ := by
  step [Factor.column, Shell.arch.barrier.spill, term_spec] as ⟨start, first⟩
  step using fun i sum => ∀ j, word sum j = total (term (products a b j) k.val) i % 2 ^ 64
    as ⟨_, summed⟩
  · intro j
    rw [total, total, Nat.zero_add, ← first]
    exact (Nat.mod_eq_of_lt (word_lt ..)).symm
  · step* [Factor.column, term_spec]
    simp only [*, total, Nat.mod_add_mod, implies_true]
  step*
  exact ⟨prepared, summed⟩

private theorem square_column_spec (prepared : Prepared factor a) (ready : Scaled parity scaled a)
    (inside : k.val < 10 ∧ k.val % 2 = parity) :
    factor.square_column token scaled k ⦃ (r, after) =>
      Prepared after a ∧ ∀ j, word r j = column (products a a j) k.val % 2 ^ 64 ⦄ := by
  have squares (j) := column_square (t := products a a j) (fun _ _ _ => Nat.mul_comm ..) _ inside.1
  step [Factor.square_column, Shell.arch.barrier.spill]
  step using fun n sum => ∀ j, word sum j = total (fun i =>
    if i < (k.val + 10 - i) % 10 then term (products a a j) k.val i else 0) n % 2 ^ 64
  · simp only [*, total, scalar_simps]
  · step* [Factor.square_column, term_spec] <;> simp_lists [*, total, Nat.mod_add_mod]
  step* [term_spec]
  all_goals
    simp only [UScalar.is_multiple_of, scalar_simps] at h
    refine ⟨prepared, fun j => ?_⟩
    rw [squares]
    first | rw [if_pos h] | rw [if_neg h]
    simp only [*]
    omega

@[scoped step] theorem mul_spec (left : Has loose a x) (right : Has loose b y) :
    a.mul token b ⦃ r => Has carried r fun j => x j * y j ⦄ := by
  have := scaled_odd left
  iterate 22 step [Quad.mul, factor_spec, column_spec, double_odd_limbs_spec]
  refine carry_spec (has_columns left right ?_)
  simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *]

@[scoped step] theorem square_uncarried_spec (has : Has loose a x) :
    a.square_uncarried token ⦃ r => Has uncarried r fun j => x j * x j ⦄ := by
  have := scaled_odd has
  step* [Quad.square_uncarried, factor_spec, square_column_spec, double_odd_limbs_spec]
  refine has_columns has has ?_
  simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *]

end Proofs.X25519.Avx2
