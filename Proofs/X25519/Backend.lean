import Aeneas.Extracted.X25519.FixedBase
import Aeneas.Extracted.X25519.Ladder.Part1
import Proofs.X25519.Field
import Proofs.X25519.Table

/-!
# What each backend of X25519 must compute, and the masks that they share

The contract speaks of the field alone. `Multiply.lean` relates its results to the standard.
-/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519 field edwards Spec.X25519

/-- The sum of the table's entries for the first `n` digits. -/
def multiples (digits : List U8) : Nat → Extended
  | 0 => ⟨0, 1, 1, 0⟩
  | n + 1 => (multiples digits n).add (summand n digits[n]!.val)

/-- `point` is tight, and has the coordinates `P`. -/
structure TightPoint (point : edwards.Point) (P : Extended) : Prop where
  x : Tight point.x P.x
  y : Tight point.y P.y
  z : Tight point.z P.z
  t : Tight point.t P.t

/-- `f` runs the ladder's 255 steps. -/
def Climbs (f : Array U8 32#usize → Element → Result (Element × Element)) : Prop :=
  ∀ scalar x1 u, Tight x1 u → f scalar x1 ⦃ (x, z) =>
    Tight x (climb (littleEndian scalar.val) u 255).x_2 ∧
    Tight z (climb (littleEndian scalar.val) u 255).z_2 ⦄

/-- `f` adds up the table's entries for 64 digits. -/
def AddsMultiples (f : Array U8 64#usize → Result edwards.Point) : Prop :=
  ∀ digits : Array U8 64#usize, (∀ i < 64, digits.val[i]!.val ≤ 16) →
    f digits ⦃ point => TightPoint point (multiples digits.val 64) ⦄

/-- The contract of the trait `X25519`. -/
structure Computes {B : Type} (ops : backend.X25519 B) (token : B) : Prop where
  climb : Climbs (ops.climb token)
  add_multiples : AddsMultiples (ops.add_multiples token)
  encode_quotient {x z : Element} : ops.encode_quotient token x z ⦃ r =>
    bytes r.val = (encodeUCoordinate (element x * inverse (element z))).toList ⦄

@[step] theorem swap_mask_spec {scalar : Array U8 32#usize} {t : Usize} (inside : t.val < 255) :
    ladder.swap_mask scalar t ⦃ r => r = maskOf ((littleEndian scalar.val).testBit t.val ^^
      (littleEndian scalar.val).testBit (t.val + 1)) ⦄ := by
  have lowest (n : Nat) : decide (n &&& 1 = 1) = n.testBit 0 := by simp
  rw [testBit_littleEndian _ (by scalar_tac), testBit_littleEndian _ (by scalar_tac)]
  step* [ladder.swap_mask]
  simp only [*, Nat.testBit_xor, Nat.testBit_div_two_pow, Nat.zero_add]
  rfl

@[step] theorem sign_and_size_spec {digit : U8} (small : digit.val ≤ 16) :
    fixed_base.sign_and_size digit ⦃ (negative, size) => negative = maskOf (digit.val < 8) ∧
      size.val = if digit.val < 8 then 8 - digit.val else digit.val - 8 ⦄ := by
  have all : ∀ n ≤ 16, fixed_base.sign_and_size (.ofNat 8 n) ⦃ r => r.1 = maskOf (n < 8) ∧
      r.2.val = if n < 8 then 8 - n else n - 8 ⦄ := by decide +kernel
  have := all _ small
  rwa [show UScalar.ofNat 8 digit.val = digit by scalar_tac] at this

end Proofs.X25519
