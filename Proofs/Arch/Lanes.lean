import Aeneas.Extracted.Arch.Lanes
import Aeneas.Tactic

/-!
# The contract of `I16Lanes`

What the trait's arithmetic must compute, where `lane v i` reads lane `i` of a vector. A kernel is
proved once against this, and each impl is proved to meet it.
-/

namespace Proofs

open Aeneas qedcrypt.arch.lanes

/-- The methods of `ops` that work on each lane apart return what their documentation says. -/
class I16Arithmetic {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16)) : Prop where
  splat (token : ops.Token) (value : I16) :
    ops.splat token value ⦃ r => ∀ i < ops.LANES.val, lane r i = value ⦄
  add (a b : V) :
    ops.add a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_add (lane b i) ⦄
  sub (a b : V) :
    ops.sub a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_sub (lane b i) ⦄
  and (a b : V) :
    ops.and a b ⦃ r => ∀ i < ops.LANES.val, lane r i = lane a i &&& lane b i ⦄
  shift_right (a : V) (bits : U32) (small : bits.val < 16) :
    ops.shift_right a bits ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_shr bits ⦄
  mul_low (a b : V) :
    ops.mul_low a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_mul (lane b i) ⦄
  mul_high (a b : V) :
    ops.mul_high a b ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val * (lane b i).val / 2 ^ 16 ⦄

/-- The same for the step that ends Montgomery's multiplication. -/
class I16Montgomery {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16)) : Prop where
  mul_high_difference (a b c d : V)
      (exact : ∀ i < ops.LANES.val, (lane b i).val ≠ -2 ^ 15 ∧ (lane d i).val ≠ -2 ^ 15 ∧
        (lane a i).val * (lane b i).val % 2 ^ 16 = (lane c i).val * (lane d i).val % 2 ^ 16) :
    ops.mul_high_difference a b c d ⦃ r => ∀ i < ops.LANES.val, (lane r i).val =
      ((lane a i).val * (lane b i).val / 2 ^ 16 - (lane c i).val * (lane d i).val / 2 ^ 16).bmod
        (2 ^ 16) ⦄

/-- Element `i` of `even[0], odd[0], even[1], odd[1], …`. -/
def interleave {W : Type} (pair : W → Nat → I32) (even odd : W) (i : Nat) : I32 :=
  pair (if i % 2 = 0 then even else odd) (i / 2)

/-- The same for the methods on 32-bit sums, where `pair w i` reads the sum of pair `i`. -/
class I16Sums {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16))
    (pair : outParam (ops.Wide → Nat → I32)) : Prop where
  dot_pairs (a b : V) :
    ops.dot_pairs a b ⦃ r => ∀ i < ops.LANES.val / 2, (pair r i).val =
      ((lane a (2 * i)).val * (lane b (2 * i)).val +
        (lane a (2 * i + 1)).val * (lane b (2 * i + 1)).val).bmod (2 ^ 32) ⦄
  add_wide (a b : ops.Wide) :
    ops.add_wide a b ⦃ r => ∀ i < ops.LANES.val / 2, pair r i = (pair a i).wrapping_add (pair b i) ⦄
  split_wide (even odd : ops.Wide) :
    ops.split_wide even odd ⦃ (low, high) =>
      (∀ i < ops.LANES.val, (lane low i).val = (interleave pair even odd i).val.bmod (2 ^ 16)) ∧
      (∀ i < ops.LANES.val, (lane high i).val = (interleave pair even odd i).val / 2 ^ 16) ⦄

attribute [step] I16Arithmetic.splat I16Arithmetic.add I16Arithmetic.sub I16Arithmetic.and
  I16Arithmetic.shift_right I16Arithmetic.mul_low I16Arithmetic.mul_high I16Sums.dot_pairs
  I16Sums.add_wide I16Sums.split_wide

/-- A vector may take that step with two high products. -/
theorem I16Montgomery.of_mul_high {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16}
    [I16Arithmetic ops lane] (same : ∀ a b c d, ops.mul_high_difference a b c d =
      do ops.sub (← ops.mul_high a b) (← ops.mul_high c d)) : I16Montgomery ops lane where
  mul_high_difference _ _ _ _ _ := by
    rw [same]
    step*
    intro i _
    simp only [*, scalar_simps]

end Proofs
