import Aeneas.Intrinsics.Properties.Lanes
import Aeneas.Intrinsics.X86.Cryptographic
import Spec.GCM.Properties.Blocks

/-!
# The standard's product from carry-less ones

A processor reads a block as a polynomial whose lowest bit is the constant term. In those terms the
standard's `shift` divides by x, and `dot a b` is `a · b · x⁻¹²⁸`.
-/

namespace Proofs.GCM

open Aeneas.X86.Op Spec Spec.GCM

attribute [local irreducible] Spec.GCM.mul

/-! ## Carry-less multiplication -/

theorem carryless_eq (x y : BitVec 64) :
    carryless x y = select y.getLsbD (x.setWidth 128 <<< ·) 64 := by
  suffices ∀ n, (List.range n).foldl
      (fun sum i => if y.getLsbD i then sum ^^^ x.setWidth 128 <<< i else sum) 0 =
        select y.getLsbD (x.setWidth 128 <<< ·) n from this 64
  intro n
  induction n with
  | zero => rfl
  | succ n ih =>
    simp only [List.range_succ, List.foldl_append, ih, List.foldl_cons, List.foldl_nil, select,
      xorSum]
    split <;> simp only [BitVec.xor_zero]

attribute [local irreducible] carryless

theorem carryless_xor (x a b : BitVec 64) :
    carryless x (a ^^^ b) = carryless x a ^^^ carryless x b := by
  simp only [carryless_eq]
  exact select_xor fun _ => BitVec.getLsbD_xor

theorem xor_carryless (a b y : BitVec 64) :
    carryless (a ^^^ b) y = carryless a y ^^^ carryless b y := by
  simp only [carryless_eq, BitVec.setWidth_xor, BitVec.shiftLeft_xor_distrib, select_xor_terms]

theorem zero_carryless (y : BitVec 64) : carryless 0#64 y = 0#128 :=
  Additive.zero (F := (carryless · y)) (xor_carryless · · y)

theorem carryless_twoPow (x : BitVec 64) {i : Nat} (inside : i < 64) :
    carryless x (.twoPow 64 i) = x.setWidth 128 <<< i := by
  rw [carryless_eq]
  refine select_single i inside fun j _ => ?_
  simp only [BitVec.getLsbD_twoPow, Bool.and_eq_true, decide_eq_true_eq]
  omega

/-! ## The reduction -/

/-- `a · x⁻⁶⁴`, as the code computes it. -/
def over (a : Block) : Block :=
  let low := (a.lane 64 0).setWidth 128
  a.rotateLeft 64 ^^^ low <<< 63 ^^^ low <<< 62 ^^^ low <<< 57

theorem over_xor : Additive over := fun a b => by
  have rotate : (a ^^^ b).rotateLeft 64 = a.rotateLeft 64 ^^^ b.rotateLeft 64 :=
    BitVec.eq_of_getLsbD_eq fun j inside => by
      simp only [BitVec.getLsbD_rotateLeft, BitVec.getLsbD_xor, inside, decide_true, Bool.true_and]
      cases decide (j < 64 % 128) <;> rfl
  have regroup (p q r s p' q' r' s' : Block) : p ^^^ p' ^^^ (q ^^^ q') ^^^ (r ^^^ r') ^^^
      (s ^^^ s') = p ^^^ q ^^^ r ^^^ s ^^^ (p' ^^^ q' ^^^ r' ^^^ s') := by ac_rfl
  simp only [over, rotate, BitVec.lane_xor, BitVec.setWidth_xor, BitVec.shiftLeft_xor_distrib]
  exact regroup ..

theorem over_eq_carryless (a : Block) :
    a.rotateLeft 64 ^^^ carryless (a.lane 64 0) 0xc200000000000000#64 = over a := by
  rw [show 0xc200000000000000#64 = .twoPow 64 63 ^^^ .twoPow 64 62 ^^^ .twoPow 64 57 by decide]
  rw [carryless_xor, carryless_xor, carryless_twoPow _ (by decide), carryless_twoPow _ (by decide),
    carryless_twoPow _ (by decide), ← BitVec.xor_assoc, ← BitVec.xor_assoc, over]

attribute [local irreducible] over

private theorem over_eq (a : Block) : over a = iterate shift 64 a := by
  have commutes := (over_xor.comp shift_xor).ext (shift_xor.comp over_xor) (by decide +kernel)
  have unit : over one = .twoPow 128 63 := by decide +kernel
  rw (occs := [1]) [← mul_one a]
  rw [map_mul over_xor commutes, unit, mul_comm, twoPow_mul (by decide)]

/-- `a · b · x⁻¹²⁸`. -/
def dot (a b : Block) : Block := shift (mul a b)

theorem dot_comm (a b : Block) : dot a b = dot b a := congrArg shift (mul_comm a b)
theorem dot_unshift (a b : Block) : dot a (unshift b) = mul a b := by
  rw [dot, ← mul_shift, shift_unshift]

theorem dot_assoc (a b c : Block) : dot a (dot b c) = dot (dot a b) c := by
  rw [dot, dot, dot, dot, mul_shift, mul_comm (shift _), mul_shift, mul_comm c, mul_assoc]

private theorem dot_xor (c : Block) : Additive (dot c) := shift_xor.comp (mul_xor c)

private theorem dot_over (a b : Block) : dot a (over b) = over (dot a b) := by
  rw [over_eq, over_eq]
  exact map_iterate (dot a) (fun b => congrArg shift (mul_shift a b)) ..

private theorem shift_back (x : BitVec 64) {i : Nat} (fits : i ≤ 64) :
    iterate shift i (x.setWidth 128 <<< i) = x.setWidth 128 := by
  rw [iterate_shift fun j low => by simp [low]]
  refine BitVec.eq_of_getLsbD_eq fun j _ => ?_
  simp only [BitVec.getLsbD_ushiftRight, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_setWidth,
    Nat.add_sub_cancel_left]
  have := x.getLsbD_of_ge j
  grind

private theorem dot_halves (x y : BitVec 64) :
    dot (x.setWidth 128) (y.setWidth 128) = over (over (carryless x y)) := by
  refine ((dot_xor _).comp fun _ _ => BitVec.setWidth_xor).ext
    (over_xor.comp (over_xor.comp (carryless_xor x))) (fun i inside => ?_) y
  have widen : ∀ i < 64, (BitVec.twoPow 64 i).setWidth 128 = .twoPow 128 i := by decide +kernel
  rw [carryless_twoPow x inside, widen i inside, dot_comm, dot, twoPow_mul (by omega), over_eq,
    over_eq, ← iterate_add, ← iterate_succ shift,
    show 64 + 64 = i + (127 - i + 1) by omega, iterate_add _ i, shift_back x (by omega)]

theorem carryless_comm (x y : BitVec 64) : carryless x y = carryless y x := by
  refine iterate_shift_inj 64 (iterate_shift_inj 64 ?_)
  simp only [← over_eq, ← dot_halves]
  exact dot_comm ..

/-- The reduction of the three parts of Karatsuba's method. -/
def reduced (low high folded : Block) : Block :=
  high ^^^ over (folded ^^^ low ^^^ high ^^^ over low)

theorem reduced_xor (a b c a' b' c' : Block) :
    reduced (a ^^^ a') (b ^^^ b') (c ^^^ c') = reduced a b c ^^^ reduced a' b' c' := by
  simp only [reduced, over_xor _ _]
  ac_rfl

theorem reduced_zero : reduced 0#128 0#128 0#128 = 0#128 := by decide +kernel

/-- The product by Karatsuba's method, where `folded` is meant to be the sum of `b`'s halves. -/
def karatsuba (a b : Block) (folded : BitVec 64) : Block :=
  reduced (carryless (a.lane 64 0) (b.lane 64 0)) (carryless (a.lane 64 1) (b.lane 64 1))
    (carryless (a.lane 64 0 ^^^ a.lane 64 1) folded)

theorem karatsuba_zero (b : Block) (folded : BitVec 64) : karatsuba 0#128 b folded = 0#128 := by
  simp only [karatsuba, BitVec.lane_zero, BitVec.xor_zero, zero_carryless, reduced_zero]

theorem karatsuba_eq (a b : Block) : karatsuba a b (b.lane 64 0 ^^^ b.lane 64 1) = dot a b := by
  have halves (a : Block) :
      over a = over ((a.lane 64 0).setWidth 128) ^^^ (a.lane 64 1).setWidth 128 := by
    rw [← shift_back (a.lane 64 1) (Nat.le_refl 64), ← over_eq, ← over_xor]
    refine congrArg over (BitVec.eq_of_getLsbD_eq fun j _ => ?_)
    simp only [BitVec.getLsbD_xor, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_setWidth,
      BitVec.getLsbD_lane]
    grind
  have left (a b) : dot (over a) b = over (dot a b) := by rw [dot_comm, dot_over, dot_comm]
  have sum (a b c) : dot (a ^^^ b) c = dot a c ^^^ dot b c := by
    simp only [dot_comm _ c, dot_xor c a]
  have cancel (p q r s : Block) : p ^^^ q ^^^ (r ^^^ s) ^^^ p ^^^ s = q ^^^ r := by
    rw [show p ^^^ q ^^^ (r ^^^ s) ^^^ p ^^^ s = p ^^^ p ^^^ (s ^^^ s) ^^^ (q ^^^ r) by ac_rfl]
    simp
  refine iterate_shift_inj 64 (iterate_shift_inj 64 ?_)
  simp only [← over_eq]
  rw [← dot_over a b, ← left a, halves a, halves b, karatsuba, reduced]
  simp only [carryless_xor, xor_carryless, cancel]
  simp only [sum, dot_xor _ _ _, left, dot_over, dot_halves, over_xor _ _]
  ac_rfl

end Proofs.GCM
