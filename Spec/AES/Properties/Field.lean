import Spec.AES.Cipher
import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings

/-!
# The field of AES, and the tables that come from it

With `^^^` and `mul`, the bytes are the field GF(2)[x] / (x⁸ + x⁴ + x³ + x + 1), in which x is {02}.
The S-box is inversion in that field followed by an affine map, and the round constants are the
powers of x.
-/

namespace Spec.AES

local infixl:70 " ∙ " => mul

private theorem forall_byte {p : Byte → Prop} (each : ∀ n < 256, p (.ofNat n)) (b : Byte) : p b :=
  UInt8.ofNat_toNat (x := b) ▸ each b.toNat b.toNat_lt

/-! ## The field -/

/-- c₀ · b + c₁ · xb + … + cₙ₋₁ · xⁿ⁻¹b. -/
private def partialProduct (c b : Byte) : Nat → Byte
  | 0 => 0
  | n + 1 => partialProduct c b n ^^^ if c.toNat.testBit n then iterate xTimes n b else 0

private theorem mul_eq (c b : Byte) : c ∙ b = partialProduct c b 8 := by
  simp only [mul]
  rw [forIn_range (fun i => ⟨iterate xTimes i b, partialProduct c b i⟩) (by decide)]
  case start => rfl
  case step =>
    intro i _ _
    rw [iterate_succ, partialProduct]
    split <;> simp
  rfl

private theorem ite_xor (p q : Bool) (b : Byte) :
    (if p ^^ q then b else 0) = (if p then b else 0) ^^^ (if q then b else 0) := by
  cases p <;> cases q <;> simp

theorem xTimes_xor (a b : Byte) : xTimes (a ^^^ b) = xTimes a ^^^ xTimes b := by
  have reduced (b : Byte) : xTimes b = b <<< 1 ^^^ if b.toNat.testBit 7 then 0x1b else 0 := by
    unfold xTimes
    split <;> simp
  simp only [reduced, UInt8.toNat_xor, Nat.testBit_xor, ite_xor, UInt8.shiftLeft_xor]
  ac_rfl

theorem xor_mul (a b c : Byte) : (a ^^^ b) ∙ c = a ∙ c ^^^ b ∙ c := by
  simp only [mul_eq]
  induction 8 with
  | zero => simp [partialProduct]
  | succ n ih =>
    simp only [partialProduct, ih, UInt8.toNat_xor, Nat.testBit_xor, ite_xor]
    ac_rfl

/-- An additive map that commutes with the product by x commutes with every product. -/
private theorem map_mul {f : Byte → Byte} (additive : ∀ a b, f (a ^^^ b) = f a ^^^ f b)
    (commutes : ∀ b, f (xTimes b) = xTimes (f b)) (c b : Byte) : f (c ∙ b) = c ∙ f b := by
  have zero : f 0 = 0 := by simpa using additive 0 0
  simp only [mul_eq]
  induction 8 with
  | zero => exact zero
  | succ n ih => simp only [partialProduct, additive, ih, apply_ite f, zero, map_iterate f commutes]

theorem mul_one (b : Byte) : b ∙ 1 = b := by
  rw [mul_eq]
  revert b
  exact forall_byte (by decide +kernel)

theorem mul_comm (a b : Byte) : a ∙ b = b ∙ a := by
  have additive (u v : Byte) : a ∙ (u ^^^ v) = a ∙ u ^^^ a ∙ v := by
    have powers (n : Nat) (u v : Byte) :
        iterate xTimes n (u ^^^ v) = iterate xTimes n u ^^^ iterate xTimes n v := by
      induction n generalizing u v <;> simp only [iterate, xTimes_xor, *]
    simp only [mul_eq]
    induction 8 with
    | zero => simp [partialProduct]
    | succ n ih =>
      simp only [partialProduct, ih, powers]
      split
      · ac_rfl
      · simp
  have := map_mul additive (fun b => (map_mul xTimes_xor (fun _ => rfl) a b).symm) b 1
  rwa [mul_one, mul_one] at this

theorem one_mul (b : Byte) : 1 ∙ b = b := by rw [mul_comm, mul_one]

theorem mul_xor (a b c : Byte) : a ∙ (b ^^^ c) = a ∙ b ^^^ a ∙ c := by
  simp only [mul_comm a, xor_mul]

theorem zero_mul (b : Byte) : 0 ∙ b = 0 := by simpa using xor_mul 0 0 b

theorem mul_assoc (a b c : Byte) : a ∙ b ∙ c = a ∙ (b ∙ c) := by
  rw [mul_comm _ c, mul_comm b c]
  exact map_mul (mul_xor c) (fun b => (map_mul xTimes_xor (fun _ => rfl) c b).symm) a b

/-- xⁿ. -/
def xPow (n : Nat) : Byte := iterate (0x02 ∙ ·) n 1

/-- Bit `i` of a byte is the coefficient of xⁱ, and x is a root of x⁸ + x⁴ + x³ + x + 1. -/
theorem xPow_eq : (∀ i < 8, xPow i = UInt8.ofNat (2 ^ i)) ∧
    xPow 8 ^^^ xPow 4 ^^^ xPow 3 ^^^ xPow 1 ^^^ 1 = 0 := by
  decide +kernel

/-- Section 5.2: the round constant `j` is xʲ⁻¹. -/
theorem Rcon_eq (j : Nat) (h : 1 ≤ j ∧ j ≤ 10) : Rcon j h = #v[xPow (j - 1), 0, 0, 0] :=
  Vector.toList_inj.mp <| (by decide +kernel : ∀ j (high : j ≤ 10) (low : 1 ≤ j),
    (Rcon j ⟨low, high⟩).toList = [xPow (j - 1), 0, 0, 0]) j h.2 h.1

/-! ## The S-box -/

/-- Section 5.1.1: bit `i` is bᵢ ⊕ bᵢ₊₄ ⊕ bᵢ₊₅ ⊕ bᵢ₊₆ ⊕ bᵢ₊₇ ⊕ cᵢ, with c = {63} and indices
modulo 8. -/
def affine (b : Byte) : Byte :=
  let bit (i : Nat) := b.toNat.testBit (i % 8)
  .ofNat <| ofBits 8 fun i =>
    bit i ^^ bit (i + 4) ^^ bit (i + 5) ^^ bit (i + 6) ^^ bit (i + 7) ^^ (0x63).testBit i

/-- The inverse of `b`, found by undoing the affine map on the table's entry. -/
private def inverse (b : Byte) : Byte :=
  let twice := (SBox b).toNat * 0x101
  .ofNat (twice >>> 7 ^^^ twice >>> 5 ^^^ twice >>> 2 ^^^ 5)

private theorem tables (b : Byte) : InvSBox (SBox b) = b ∧ SBox b = affine (inverse b) ∧
    (b ≠ 0 → partialProduct (inverse b) b 8 = 1) := by
  revert b
  exact forall_byte (by decide +kernel)

theorem exists_mul_eq_one {b : Byte} (nonzero : b ≠ 0) : ∃ b', b ∙ b' = 1 :=
  ⟨inverse b, by rw [mul_comm, mul_eq, (tables b).2.2 nonzero]⟩

/-- Table 4 is the affine map of b⁻¹, with 0 in place of the inverse of 0. -/
theorem SBox_eq_affine {b b' : Byte} (inverts : b ∙ b' = 1 ∨ b = 0 ∧ b' = 0) :
    SBox b = affine b' := by
  obtain inverts | ⟨rfl, rfl⟩ := inverts
  · have nonzero : b ≠ 0 := fun zero => by simp [zero, zero_mul] at inverts
    rw [(tables b).2.1, ← mul_one (inverse b), ← inverts, ← mul_assoc, mul_eq _ b,
      (tables b).2.2 nonzero, one_mul]
  · decide +kernel

/-- Table 6 undoes table 4. -/
theorem InvSBox_SBox (b : Byte) : InvSBox (SBox b) = b := (tables b).1

end Spec.AES
