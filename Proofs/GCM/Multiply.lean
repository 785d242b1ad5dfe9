import Aeneas.Extracted.GCM.Portable
import Aeneas.Tactic
import Proofs.GCM.Product

/-!
# Carry-less multiplication by integer multiplication

The factors are cut into parts that have every fourth bit. In the integer product of two parts, each
group of four bits counts at most 15 terms, so it does not carry, and its low bit is their parity.
-/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm Spec.GCM
open X86.Op (carryless)

attribute [local irreducible] Spec.GCM.mul carryless

/-! ## Counting without carries -/

/-- `x` has no bits below `s`, and each group of four bits from there is at most `c`. -/
private def Tally (s c x : Nat) : Prop := x % 2 ^ s = 0 ∧ ∀ t, x / 2 ^ (4 * t + s) % 16 ≤ c

private theorem Tally.add {s c d x y : Nat} (left : Tally s c x) (right : Tally s d y)
    (room : c + d < 16) : Tally s (c + d) (x + y) ∧
      ∀ t, (x + y).testBit (4 * t + s) = (x.testBit (4 * t + s) ^^ y.testBit (4 * t + s)) := by
  have below (t) : x % 2 ^ (4 * t + s) + y % 2 ^ (4 * t + s) < 2 ^ (4 * t + s) := by
    induction t with
    | zero => simpa [left.1, right.1] using Nat.two_pow_pos s
    | succ t ih =>
      have := Nat.mul_le_mul_left (2 ^ (4 * t + s)) (Nat.le_trans
        (Nat.add_le_add (left.2 t) (right.2 t)) (Nat.le_of_lt_succ room))
      rw [show 4 * (t + 1) + s = 4 * t + s + 4 by omega, Nat.pow_add _ _ 4, Nat.mod_mul,
        Nat.mod_mul]
      rw [Nat.mul_add] at this
      simp only [Nat.reducePow]
      omega
  have apart (t) : (x + y) / 2 ^ (4 * t + s) = x / 2 ^ (4 * t + s) + y / 2 ^ (4 * t + s) := by
    rw [Nat.add_div (Nat.two_pow_pos _), if_neg (Nat.not_le.2 (below t)), Nat.add_zero]
  refine ⟨⟨by rw [Nat.add_mod, left.1, right.1, Nat.zero_mod], fun t => ?_⟩, fun t => ?_⟩
  · have := left.2 t
    have := right.2 t
    rw [apart]
    omega
  · simp only [Nat.testBit_eq_decide_div_mod_eq, apart]
    generalize x / _ = u, y / _ = v
    obtain p | p := Nat.mod_two_eq_zero_or_one u <;>
      obtain q | q := Nat.mod_two_eq_zero_or_one v <;> simp [Nat.add_mod, p, q]

private theorem tally_sparse {s y : Nat} (sparse : ∀ p, y.testBit p → p % 4 = s) :
    Tally s 1 y := by
  refine ⟨Nat.eq_of_testBit_eq fun p => ?_, fun t => Nat.le_of_lt_succ ?_⟩
  · have := sparse p
    rw [Nat.testBit_mod_two_pow, Nat.zero_testBit]
    grind
  · refine Nat.lt_pow_two_of_testBit (n := 1) _ fun p _ => ?_
    have := sparse (p + (4 * t + s))
    rw [Nat.testBit_mod_two_pow _ 4, Nat.testBit_div_two_pow]
    grind

private theorem sparse_product {a b : BitVec 64} {i j : Nat}
    (left : ∀ p, a.getLsbD p → p % 4 = i ∧ 4 ≤ p) (right : ∀ p, b.getLsbD p → p % 4 = j)
    {n : Nat} (bits : n ≤ 64) :
    Tally ((i + j) % 4) ((n + 3 - i) / 4 - 1) (a.toNat % 2 ^ n * b.toNat) ∧ ∀ p < 128,
      (select a.getLsbD (b.setWidth 128 <<< ·) n).getLsbD p =
        (decide (p % 4 = (i + j) % 4) && (a.toNat % 2 ^ n * b.toNat).testBit p) := by
  induction n with
  | zero => simp [Tally, Nat.mod_one, select, xorSum]
  | succ n ih =>
    obtain ⟨tally, parity⟩ := ih (by omega)
    rw [Nat.mod_pow_succ, ← Nat.toNat_testBit, BitVec.testBit_toNat, select, xorSum, ← select]
    cases set : a.getLsbD n
    · simp only [Bool.toNat_false, Nat.mul_zero, Nat.add_zero, Bool.false_eq_true, if_false,
        BitVec.xor_zero]
      exact ⟨⟨tally.1, fun t => Nat.le_trans (tally.2 t) (by omega)⟩, parity⟩
    have place := left n set
    have sparse (p) (on : (2 ^ n * b.toNat).testBit p) : p % 4 = (i + j) % 4 := by
      rw [Nat.testBit_two_pow_mul, Bool.and_eq_true, decide_eq_true_eq] at on
      have := right _ on.2
      omega
    obtain ⟨more, sum⟩ := tally.add (tally_sparse sparse) (by omega)
    simp only [Bool.toNat_true, Nat.mul_one, Nat.add_mul, if_true]
    refine ⟨⟨more.1, fun t => Nat.le_trans (more.2 t) (by omega)⟩, fun p low => ?_⟩
    have term : (b.setWidth 128 <<< n).getLsbD p = (2 ^ n * b.toNat).testBit p := by
      rw [Nat.testBit_two_pow_mul, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_setWidth,
        BitVec.testBit_toNat, decide_eq_true low, decide_eq_true (p := _ < 128) (by omega)]
      simp [← Nat.not_lt]
    rw [BitVec.getLsbD_xor, parity p low, term]
    by_cases counts : p % 4 = (i + j) % 4
    · have := sum (p / 4)
      rw [← counts, Nat.div_add_mod] at this
      simp only [this, counts, decide_true, Bool.true_and]
    · rw [decide_eq_false counts, Bool.eq_false_iff.2 (mt (sparse p) counts)]
      rfl

/-! ## The parts -/

private def part (x : BitVec 64) (i : Nat) : BitVec 64 := x &&& 0x1111111111111111#64 <<< i

private theorem part_product {a b : BitVec 64} {i j k : Nat} {t : BitVec 128}
    (classes : i < 4 ∧ j < 4 ∧ (i + j) % 4 = k)
    (product : t.toNat = (part (a &&& ~~~15#64) i).toNat * (part b j).toNat) :
    t &&& portable.SPARSE.bv <<< k = carryless (part b j) (part (a &&& ~~~15#64) i) := by
  have narrow : ∀ i < 4, ∀ p < 64, (0x1111111111111111#64 <<< i).getLsbD p → p % 4 = i := by
    decide +kernel
  have wide : ∀ k < 4, ∀ p < 128, (portable.SPARSE.bv <<< k).getLsbD p = decide (p % 4 = k) := by
    decide +kernel
  have sparse (x i p) (low : i < 4) (on : (part x i).getLsbD p) : x.getLsbD p ∧ p % 4 = i := by
    have inside := BitVec.lt_of_getLsbD on
    rw [part, BitVec.getLsbD_and, Bool.and_eq_true] at on
    exact ⟨on.1, narrow i low p inside on.2⟩
  have high (p) (on : (a &&& ~~~15#64).getLsbD p) : 4 ≤ p := by
    rw [BitVec.getLsbD_and, Bool.and_eq_true] at on
    exact Nat.le_of_not_lt fun low => (by decide : ∀ p < 4, ¬(~~~15#64).getLsbD p) p low on.2
  refine BitVec.eq_of_getLsbD_eq fun p low => ?_
  rw [carryless_eq, (sparse_product (i := i) (j := j)
    (fun p on => have := sparse _ i p classes.1 on; ⟨this.2, high p this.1⟩)
    (fun p on => (sparse b j p classes.2.1 on).2) (Nat.le_refl 64)).2 p low,
    Nat.mod_eq_of_lt (BitVec.isLt _), ← product, BitVec.getLsbD_and, wide k (by omega) p low,
    classes.2.2, Bool.and_comm, BitVec.testBit_toNat]

private theorem bit_product {a b : BitVec 64} {k : Nat} {t : BitVec 128} (low : k < 64)
    (product : t.toNat = (a &&& 1#64 <<< k).toNat * b.toNat) :
    t = carryless b (a &&& 1#64 <<< k) := by
  rw [← BitVec.twoPow_eq, BitVec.and_twoPow] at product ⊢
  split at product
  · rw [if_pos ‹_›, carryless_twoPow _ low, ← BitVec.toNat_inj, BitVec.toNat_shiftLeft,
      BitVec.toNat_setWidth_of_le (by decide), Nat.shiftLeft_eq, Nat.mul_comm,
      ← BitVec.toNat_twoPow_of_lt low, ← product, Nat.mod_eq_of_lt t.isLt]
  · rw [if_neg ‹_›, carryless_comm, zero_carryless, ← BitVec.toNat_inj, product]
    exact Nat.zero_mul _

private def term (a b : BitVec 64) (k i : Nat) : Block :=
  carryless (part b ((k + 4 - i) % 4)) (part (a &&& ~~~15#64) i)

private def row (a b : BitVec 64) (k : Nat) : Block :=
  xorSum (term a b k) 4 ^^^ carryless b (a &&& 1#64 <<< k)

private theorem sum_rows (a b : BitVec 64) : xorSum (row a b) 4 = carryless a b := by
  have distrib (x p q : BitVec 64) : x &&& p ^^^ x &&& q = x &&& (p ^^^ q) :=
    BitVec.eq_of_getLsbD_eq fun _ _ => by simp [Bool.and_xor_distrib_left]
  have parts (x) : part x 0 ^^^ part x 1 ^^^ part x 2 ^^^ part x 3 = x := by
    simp only [part, distrib]
    exact (congrArg (x &&& ·) (by decide)).trans BitVec.and_allOnes
  have whole : a &&& ~~~15#64 ^^^ a &&& 1#64 <<< 0 ^^^ a &&& 1#64 <<< 1 ^^^ a &&& 1#64 <<< 2 ^^^
      a &&& 1#64 <<< 3 = a := by
    simp only [distrib]
    exact (congrArg (a &&& ·) (by decide)).trans BitVec.and_allOnes
  have high := congr (congrArg carryless (parts b)) (parts (a &&& ~~~15#64))
  rw [carryless_comm, ← congrArg (carryless b) whole]
  simp only [carryless_xor b, ← high]
  simp only [carryless_xor, xor_carryless, xorSum, row, term, BitVec.zero_xor, Nat.reduceAdd,
    Nat.reduceSub, Nat.reduceMod]
  ac_rfl

/-! ## The code -/

private theorem wide_spec (x y : U64) :
    UScalar.cast 128 x * UScalar.cast 128 y ⦃ r => r.bv.toNat = x.bv.toNat * y.bv.toNat ⦄ := by
  have := Nat.mul_lt_mul'' x.val_lt y.val_lt
  step

private theorem term_spec {a b : U64} {k i : I32} {sum : U128} (m n : Nat)
    (inside : k.val = m ∧ i.val = n ∧ m < 4 ∧ n < 4) :
    portable.carryless.loop1 a b k i sum ⦃ r =>
      r.bv &&& portable.SPARSE.bv <<< m =
        sum.bv &&& portable.SPARSE.bv <<< m ^^^ term a.bv b.bv m n ⦄ := by
  step [portable.carryless] as ⟨_, unused, first⟩
  clear unused
  iterate 2 step
  step as ⟨j, other⟩
  rw [Int.tmod_eq_emod_of_nonneg (by scalar_tac)] at other
  have index : j.val.toNat = (m + 4 - n) % 4 := by scalar_tac
  step as ⟨_, unused, second⟩
  clear unused
  refine spec_bind (wide_spec ..) fun t product => spec_ok.2 ?_
  rw [UScalar.bv_and, UScalar.bv_and, UScalar.bv_and, first, second, index, inside.2.1,
    Int.toNat_natCast] at product
  rw [term, ← part_product (k := m) (t := t.bv) (by keep_only inside; omega) product]
  exact BitVec.eq_of_getLsbD_eq fun _ _ => by
    simp only [UScalar.bv_xor, BitVec.getLsbD_and, BitVec.getLsbD_xor, Bool.and_xor_distrib_right]

theorem carryless_spec (a b : U64) :
    portable.carryless a b ⦃ r => r.bv = carryless a.bv b.bv ⦄ := by
  have count : (IScalar.range 0#i32 4#i32).length = 4 := by scalar_tac
  have item (n) (inside : n < (IScalar.range 0#i32 4#i32).length) :
      (IScalar.range 0#i32 4#i32)[n].val = n := by scalar_tac
  rw [← sum_rows, ← count]
  refine forList_spec (fun n (r : U128) => r.bv = xorSum (row a.bv b.bv) n) rfl ?_
  intro m result inside before
  have index := item m inside
  generalize (IScalar.range _ _)[m] = k at index
  refine spec_bind (forList_spec (fun n (r : U128) =>
    r.bv &&& portable.SPARSE.bv <<< m = xorSum (term a.bv b.bv m) n) BitVec.zero_and
    fun n _ low earlier => spec_mono (term_spec m n ⟨index, item n low, by omega, by omega⟩)
      fun _ next => next.trans (congrArg (· ^^^ term a.bv b.bv m n) earlier)) fun sum terms => ?_
  rw [count] at terms inside
  clear item count
  step as ⟨_, unused, mask⟩
  clear unused
  step as ⟨_, unused, bit⟩
  clear unused
  refine spec_ok.2 (spec_bind (wide_spec ..) fun t product => spec_ok.2 ?_) |> spec_bind_iff.2
  dsimp only
  rw [UScalar.bv_and, bit, index, Int.toNat_natCast] at product
  rw [UScalar.bv_xor, UScalar.bv_xor, UScalar.bv_and, mask, index, Int.toNat_natCast, terms, before,
    bit_product (k := m) (a := a.bv) (by omega) product, BitVec.xor_assoc, ← row, xorSum.eq_2]

private theorem over_spec (a : U128) : portable.over_x64 a ⦃ r => r.bv = over a.bv ⦄ := by
  step* [portable.over_x64]
  bvify [*, over, BitVec.lane_first]

theorem bv_halves {a high : U128} (shifted : high.bv = a.bv >>> 64) :
    (a.cast 64).bv = a.bv.lane 64 0 ∧ (high.cast 64).bv = a.bv.lane 64 1 := by
  rw [UScalar.bv_cast, UScalar.bv_cast, shifted, BitVec.lane_first]
  exact ⟨rfl, BitVec.setWidth_ushiftRight_eq_extractLsb⟩

@[step] theorem product_spec (a b : U128) : portable.product a b ⦃ r => r.bv = dot a.bv b.bv ⦄ := by
  step [portable.product] as ⟨_, _, left⟩
  step as ⟨_, _, right⟩
  obtain ⟨_, _⟩ := bv_halves left
  obtain ⟨_, _⟩ := bv_halves right
  step* [carryless_spec, over_spec]
  simp only [← karatsuba_eq, karatsuba, reduced, UScalar.bv_xor, *]

end Proofs.GCM
