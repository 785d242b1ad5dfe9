import Proofs.X25519.Words
import Spec.X25519.Properties.Field

/-! # The portable field's arithmetic, with its bounds -/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519.field Spec.X25519

attribute [local scalar_simps] List.getElem!_cons_zero List.getElem!_cons_succ
attribute [local scalar_simps high] val_ofBool

variable {a b : Element} {x y : GF} {low high : Array U64 4#usize}

theorem tight_iff : Tight a x ↔ value a._0 < 2 ^ 255 + 2 ^ 24 ∧ element a = x :=
  ⟨fun ⟨bound, same⟩ => ⟨bound, same⟩, fun ⟨bound, same⟩ => ⟨bound, same⟩⟩

theorem Tight.congr (tight : Tight a x) (same : x = y) : Tight a y := same ▸ tight

theorem tight_zero : Tight Element.ZERO 0 := ⟨by decide +kernel, by decide +kernel⟩
theorem tight_one : Tight Element.ONE 1 := ⟨by decide +kernel, by decide +kernel⟩

@[step] theorem mask_spec {flag : U64} (small : flag.val ≤ 1) :
    mask flag ⦃ r => r = maskOf (flag.val = 1) ⦄ := by
  obtain rfl | rfl : flag = 0#u64 ∨ flag = 1#u64 := by scalar_tac
  all_goals exact spec_ok.2 (by decide +kernel)

theorem select_spec {flag : Bool} :
    a.select b (maskOf flag) ⦃ r => r = if flag then b else a ⦄ := by
  have picks (v w : U64) : v ^^^ (maskOf flag &&& (v ^^^ w)) = if flag then w else v := by
    cases flag <;> simp only [maskOf, Bool.false_eq_true, ↓reduceIte] <;> bv_tac
  step [Element.select] using fun i chosen => ∀ j < 4,
    chosen._0.val[j]! = if j < i then (if flag then b else a)._0.val[j]! else a._0.val[j]!
    as ⟨chosen, all⟩
  · intro i _ _ before
    step* [Element.select]
    intro j inside
    by_cases same : j = i.val
    · simp_lists [*]
      cases flag <;> rfl
    · simp_lists [*]
      simp only [show j < i.val + 1 ↔ j < i.val by omega]
  · exact congrArg Element.mk
      (Array.ext_getElem fun j inside => (all j inside).trans (if_pos inside))

private theorem residue_wrap {m n : Nat} (k : Nat) (sum : m + (2 ^ 255 - 19) * k = n) :
    residue m = residue n :=
  residue_congr (by rw [← sum, Nat.add_mul_mod_self_left])

private theorem value_make {w₀ w₁ w₂ w₃ : U64} {length} :
    value (.make 4#usize [w₀, w₁, w₂, w₃] length) =
      w₀.val + 2 ^ 64 * w₁.val + 2 ^ 128 * w₂.val + 2 ^ 192 * w₃.val :=
  value_eq

attribute [local scalar_simps] value_make

@[step] theorem add_spec (left : Tight a x) (right : Tight b y) :
    a.add b ⦃ r => element r = x + y ⦄ := by
  obtain ⟨⟨_, rfl⟩, _, rfl⟩ := left, right
  simp only [Element.add, index_words, ok_bind, element, ← residue_add]
  step as ⟨sum, carry, total⟩
  rw [value_eq] at total
  step*
  exact residue_wrap (2 * bit carry) (by scalar_tac)

@[step] theorem sub_spec (right : Tight b y) : a.sub b ⦃ r => element r = element a - y ⦄ := by
  obtain ⟨_, rfl⟩ := right
  step [Element.sub] as ⟨_, borrow, _⟩
  step
  step as ⟨difference, _, _⟩
  have := value_lt difference
  refine spec_ok.2 ((show ∀ u v w : GF, w = u + v → u = w - v by keep_only; grobner) _ _ _ ?_)
  simp only [element, ← residue_add]
  exact residue_wrap (2 * bit borrow) (by scalar_tac)

theorem val_low_63 {word : U64} : (word &&& LOW_63).val = word.val % 2 ^ 63 := by
  simp_scalar [LOW_63]

@[step] theorem tighten_spec {top : U64} (small : top.val < 2 ^ 18) :
    Element.tighten low top ⦃ r => Tight r (residue (value low + 2 ^ 256 * top.val)) ⦄ := by
  simp only [Element.tighten, index_words, ok_bind]
  have := @val_low_63 low.val[3]!
  generalize low.val[3]! &&& LOW_63 = kept at *
  have cut : value low = value (.make 4#usize [low.val[0]!, low.val[1]!, low.val[2]!, kept]) +
      2 ^ 255 * (low.val[3]!.val / 2 ^ 63) ∧
      value (.make 4#usize [low.val[0]!, low.val[1]!, low.val[2]!, kept]) < 2 ^ 255 := by
    rw [value_eq]
    scalar_tac
  generalize Array.make 4#usize [_, _, _, kept] _ = rest at *
  step*
  exact ⟨by scalar_tac, residue_wrap (2 * top.val + low.val[3]!.val / 2 ^ 63) (by scalar_tac)⟩

@[step] theorem reduce_spec :
    Element.reduce low high ⦃ r => Tight r (residue (value low + 2 ^ 256 * value high)) ⦄ := by
  have := value_lt low
  have := value_lt high
  step* [Element.reduce]
  exact Tight.congr ‹_› (residue_wrap (2 * value high) (by scalar_tac))

@[step] theorem mul_small_add_spec {small : U64} (bound : small.val < 2 ^ 17) :
    a.mul_small_add small b ⦃ r => Tight r (element a * residue small.val + element b) ⦄ := by
  have := Nat.mul_lt_mul'' (value_lt a._0) bound
  have := value_lt b._0
  step* [Element.mul_small_add]
  simp only [element, ← residue_mul, ← residue_add]
  exact Tight.congr ‹_› (congrArg residue ‹_›)

@[step] theorem mul_spec : a.mul b ⦃ r => Tight r (element a * element b) ⦄ := by
  have expand (n : Nat) : n * value b._0 = n * b._0.val[0]!.val + 2 ^ 64 * (n * b._0.val[1]!.val) +
      2 ^ 128 * (n * b._0.val[2]!.val) + 2 ^ 192 * (n * b._0.val[3]!.val) := by
    simp only [value_eq, Nat.mul_add, Nat.mul_left_comm n]
  simp only [Element.mul, index_words, ok_bind, element, ← residue_mul, expand]
  clear expand
  step*
  refine Tight.congr ‹_› (congrArg residue ?_)
  simp only [value_eq, scalar_simps] at *
  omega

/-- The products of two different words, each once, divided by 2⁶⁴. -/
private def crossed (a₀ a₁ a₂ a₃ : Nat) : Nat :=
  a₀ * a₁ + 2 ^ 64 * (a₀ * a₂) + 2 ^ 128 * (a₀ * a₃ + a₁ * a₂) + 2 ^ 192 * (a₁ * a₃) +
    2 ^ 256 * (a₂ * a₃)

private theorem crossed_lt (a₀ a₁ a₂ a₃ : U64) :
    crossed a₀.val a₁.val a₂.val a₃.val < 2 ^ 128 * 2 ^ 256 := by
  have := words_mul_le a₀ a₁
  have := words_mul_le a₀ a₂
  have := words_mul_le a₀ a₃
  have := words_mul_le a₁ a₂
  have := words_mul_le a₁ a₃
  have := words_mul_le a₂ a₃
  rw [crossed]
  omega

private theorem square_words (a₀ a₁ a₂ a₃ : Nat) :
    (a₀ + 2 ^ 64 * a₁ + 2 ^ 128 * a₂ + 2 ^ 192 * a₃) *
        (a₀ + 2 ^ 64 * a₁ + 2 ^ 128 * a₂ + 2 ^ 192 * a₃) =
      a₀ * a₀ + 2 ^ 128 * (a₁ * a₁) + 2 ^ 256 * (a₂ * a₂ + 2 ^ 128 * (a₃ * a₃)) +
        2 ^ 65 * crossed a₀ a₁ a₂ a₃ := by
  rw [crossed]
  grind

private theorem add_twice_spec {squares cross} {n : Nat} (fits : n < 2 ^ 256 * 2 ^ 256)
    (total : double squares + 2 * double cross = n) :
    (do let (low, high) ← add_double_words (← add_double_words squares cross) cross
        Element.reduce low high) ⦃ r => Tight r (residue n) ⦄ := by
  step*
  exact Tight.congr ‹_› (congrArg residue (by scalar_tac))

@[step] theorem square_spec : a.square ⦃ r => Tight r (element a * element a) ⦄ := by
  have fits := Nat.mul_lt_mul'' (value_lt a._0) (value_lt a._0)
  simp only [Element.square, index_words, ok_bind, element, ← residue_mul]
  rw [value_eq, square_words] at fits ⊢
  generalize a._0.val[0]! = a₀, a._0.val[1]! = a₁, a._0.val[2]! = a₂, a._0.val[3]! = a₃ at *
  step as ⟨lowest, _, _, _⟩
  iterate 5 step
  step as ⟨c, _, _⟩
  step
  step as ⟨d, carry, _⟩
  have cross : lowest.val + 2 ^ 64 * c.val[0]!.val + 2 ^ 128 * (value d + 2 ^ 256 * bit carry) =
      crossed a₀.val a₁.val a₂.val a₃.val := by
    clear fits
    simp only [crossed, value_eq, scalar_simps] at *
    omega
  have none : bit carry = 0 := by
    have := crossed_lt a₀ a₁ a₂ a₃
    keep_only cross this
    omega
  rw [none, value_eq] at cross
  keep_only cross fits
  iterate 4 step
  exact add_twice_spec fits (by clear fits; simp only [scalar_simps]; omega)

/-! ## Inversion -/

attribute [local irreducible] pow

private theorem square_and_mul_spec {m k : Nat} {n : Usize} (left : element a = pow x m)
    (right : element b = pow x k) :
    a.square_and_mul n b ⦃ r => Tight r (pow x (m * 2 ^ n.val + k)) ⦄ := by
  step [Element.square_and_mul] using fun i power => element power = pow x (m * 2 ^ i)
    as ⟨_, power⟩
  · simpa using left
  · intro _ _ _ before
    step [Element.square_and_mul] as ⟨_, squared⟩
    rw [squared.same, before, ← pow_add, ← Nat.mul_add, ← Nat.two_pow_succ]
  · rw [pow_add, ← power, ← right]
    exact mul_spec

/-- The exponent after each step of the chain. -/
private def exponents : List Nat :=
  CHAIN.val.foldl (fun done (n, j) => done ++ [done.getLastD 0 * 2 ^ n.val + done[j.val]!]) [1]

private theorem chain : (∀ i < 12, CHAIN.val[i]!.2.val ≤ i ∧ exponents[i + 1]! =
      exponents[i]! * 2 ^ CHAIN.val[i]!.1.val + exponents[CHAIN.val[i]!.2.val]!) ∧
    exponents[0]! = 1 ∧ exponents[12]! = p - 2 := by
  decide +kernel

@[step] theorem invert_spec : a.invert ⦃ r => element r = inverse (element a) ⦄ := by
  have ⟨next, first, last⟩ := chain
  rw [inverse, ← last]
  clear last
  generalize exponents = exponents at *
  step [Element.invert] using fun i powers =>
    ∀ j ≤ i, element powers.val[j]! = pow (element a) exponents[j]! as ⟨_, all⟩
  · intro j zero
    rw [Nat.le_zero.1 zero, first, pow_one]
    rfl
  · intro i powers range before
    have ⟨earlier, next⟩ := next i.val range.2
    have link : CHAIN.index_usize i = ok CHAIN.val[i.val]! :=
      spec_eq_iff.1 (Array.index_usize_spec range.2)
    simp only [Element.invert.loop0, link, ok_bind]
    iterate 2 step
    subst_vars
    step with square_and_mul_spec (before _ (Nat.le_refl _)) (before _ earlier) as ⟨_, power⟩
    have := power.same
    step*
    intro j inside
    by_cases new : j = i.val + 1
    · simp_lists [*]
    · simp_lists [*]
  · step as ⟨_, last⟩
    exact last ▸ all 12 (Nat.le_refl _)

end Proofs.X25519
