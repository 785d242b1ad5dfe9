import Proofs.X25519.Numbers

/-! # Sums, differences and products of numbers of four words -/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519.field

attribute [local scalar_tac_simps] value_eq
attribute [local scalar_simps] List.getElem!_cons_zero List.getElem!_cons_succ

variable {a b c : Array U64 4#usize} {x y : U64} {carry : Bool}

/-- A carry as a number. -/
@[irreducible] def bit (carry : Bool) : Nat := carry.toNat

@[scalar_fact] theorem bit_le (carry : Bool) : bit carry ≤ 1 := by rw [bit]; exact carry.toNat_le

theorem val_ofBool : (UScalar.ofBool 64 carry).val = bit carry := by
  rw [bit]
  cases carry <;> rfl

private theorem bit_or {first second : Bool} :
    bit (first || second) = min (bit first + bit second) 1 := by
  simp only [bit]
  cases first <;> cases second <;> rfl

private theorem overflowing_add_eq (x y : U64) : ∃ sum carry, x.overflowing_add y = (sum, carry) ∧
    sum.val + 2 ^ 64 * bit carry = x.val + y.val := by
  refine ⟨_, _, rfl, ?_⟩
  rw [UScalar.checked_add, UScalar.checked, bit]
  split <;> simp only [Option.isNone_some, Option.isNone_none, Bool.toNat_true,
    Bool.toNat_false] <;> scalar_tac

private theorem overflowing_sub_eq (x y : U64) : ∃ difference borrow,
    x.overflowing_sub y = (difference, borrow) ∧
    difference.val + y.val = x.val + 2 ^ 64 * bit borrow := by
  refine ⟨_, _, rfl, ?_⟩
  rw [UScalar.checked_sub, UScalar.checked, bit]
  split <;> simp only [Option.isNone_some, Option.isNone_none, Bool.toNat_true,
    Bool.toNat_false] <;> scalar_tac

@[step] theorem add_carry_spec : add_carry x y carry ⦃ (sum, next) =>
    sum.val + 2 ^ 64 * bit next = x.val + y.val + bit carry ⦄ := by
  have ⟨sum, _, first, _⟩ := overflowing_add_eq x y
  have ⟨_, _, second, _⟩ := overflowing_add_eq sum (.ofBool 64 carry)
  simp only [add_carry, first, second, spec_ok, bit_or, val_ofBool] at *
  scalar_tac

@[step] theorem sub_borrow_spec : sub_borrow x y carry ⦃ (difference, next) =>
    difference.val + y.val + bit carry = x.val + 2 ^ 64 * bit next ⦄ := by
  have ⟨difference, _, first, _⟩ := overflowing_sub_eq x y
  have ⟨_, _, second, _⟩ := overflowing_sub_eq difference (.ofBool 64 carry)
  simp only [sub_borrow, first, second, spec_ok, bit_or, val_ofBool] at *
  scalar_tac

/-- Reads the words of an array in place, so that they need no hypothesis each. -/
theorem index_words (a : Array U64 4#usize) :
    a.index_usize 0#usize = ok a.val[0]! ∧ a.index_usize 1#usize = ok a.val[1]! ∧
    a.index_usize 2#usize = ok a.val[2]! ∧ a.index_usize 3#usize = ok a.val[3]! := by
  refine ⟨?_, ?_, ?_, ?_⟩ <;> refine spec_eq_iff.1 ?_ <;> step

@[step] theorem add_words_spec : add_words a b ⦃ (sum, carry) =>
    value sum + 2 ^ 256 * bit carry = value a + value b ⦄ := by
  have ⟨_, _, first, _⟩ := overflowing_add_eq a.val[0]! b.val[0]!
  simp only [add_words, index_words, ok_bind, first]
  step*

@[step] theorem sub_words_spec : sub_words a b ⦃ (difference, borrow) =>
    value difference + value b = value a + 2 ^ 256 * bit borrow ⦄ := by
  have ⟨_, _, first, _⟩ := overflowing_sub_eq a.val[0]! b.val[0]!
  simp only [sub_words, index_words, ok_bind, first]
  step*

/-- The number with this low and this high half. -/
@[scalar_simps] def double (a : Array U64 4#usize × Array U64 4#usize) : Nat :=
  value a.1 + 2 ^ 256 * value a.2

@[step] theorem add_double_words_spec {a b : Array U64 4#usize × Array U64 4#usize}
    (fits : double a + double b < 2 ^ 256 * 2 ^ 256) :
    add_double_words a b ⦃ sum => double sum = double a + double b ⦄ := by
  simp only [add_double_words, index_words, ok_bind]
  step*

theorem words_mul_le (x y : U64) : x.val * y.val ≤ (2 ^ 64 - 1) * (2 ^ 64 - 1) :=
  Nat.mul_le_mul (Nat.le_sub_one_of_lt x.val_lt) (Nat.le_sub_one_of_lt y.val_lt)

@[step] theorem wide_spec : wide x y ⦃ (low, high) =>
    low.val + 2 ^ 64 * high.val = x.val * y.val ∧ high.val < 2 ^ 64 - 1 ⦄ := by
  have := words_mul_le x y
  step* [wide]

theorem value_lt (a : Array U64 4#usize) : value a < 2 ^ 256 := by scalar_tac

@[step] theorem row_spec : row a x ⦃ (low, top) =>
    value low + 2 ^ 256 * top.val = value a * x.val ⦄ := by
  have : value a * x.val = a.val[0]!.val * x.val + 2 ^ 64 * (a.val[1]!.val * x.val) +
      2 ^ 128 * (a.val[2]!.val * x.val) + 2 ^ 192 * (a.val[3]!.val * x.val) := by
    simp only [value_eq, Nat.add_mul, Nat.mul_assoc]
  simp only [row, index_words, ok_bind, this]
  clear this
  step*

@[step] theorem row_add_spec : row_add a x c ⦃ (low, top) =>
    value low + 2 ^ 256 * top.val = value a * x.val + value c ⦄ := by
  have := Nat.mul_le_mul (Nat.le_sub_one_of_lt (value_lt a)) (Nat.le_sub_one_of_lt x.val_lt)
  step [row_add]
  step as ⟨_, carry, _⟩
  have := @val_ofBool carry
  generalize UScalar.ofBool 64 carry = word, value a * x.val = product at *
  step*

end Proofs.X25519
