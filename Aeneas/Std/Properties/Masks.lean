import Aeneas.Std.Properties.Scalar

/-! # Masks and choices, as constant-time code makes them -/

/-- `omega` splits a choice between integers, but not one between natural numbers. -/
@[scalar_fact] theorem Nat.ite_cases (c : Prop) [Decidable c] (a b : Nat) :
    ite c a b ≤ a + b ∧ (c ∧ ite c a b = a ∨ ¬c ∧ ite c a b = b) := by
  split <;> simp [*]

namespace Aeneas

variable {w : Nat}

namespace UScalar

variable {x y : UScalar w}

theorem or_eq_zero_iff : x ||| y = ofNat w 0 ↔ x = ofNat w 0 ∧ y = ofNat w 0 := by
  simp only [eq_iff_bv_eq]
  exact BitVec.or_eq_zero_iff

theorem xor_eq_zero_iff : x ^^^ y = ofNat w 0 ↔ x = y := by
  simp only [eq_iff_bv_eq]
  exact BitVec.xor_eq_zero_iff

end UScalar

/-- A sign, spread over the word by a shift, selects `y` or zero. -/
theorem IScalar.val_sign_and {x y : IScalar w} {n : U32} (top : n.val + 1 = w) :
    (x.wrapping_shr n &&& y).val = if x.val < 0 then y.val else 0 := by
  have masked : x.bv.sshiftRight (n.val % w) &&& y.bv = if x.bv.msb then y.bv else 0#w := by
    refine BitVec.eq_of_getLsbD_eq fun i inside => ?_
    have sign : (x.bv.sshiftRight n.val).getLsbD i = x.bv.msb := by
      rw [BitVec.getLsbD_sshiftRight, decide_eq_false (Nat.not_le.2 inside)]
      split
      · rw [BitVec.msb_eq_getLsbD_last, show n.val + i = w - 1 by omega]; rfl
      · rfl
    rw [Nat.mod_eq_of_lt (by omega), BitVec.getLsbD_and, sign]
    cases x.bv.msb <;> simp
  show (x.bv.sshiftRight (n.val % w) &&& y.bv).toInt = _
  simp [masked, BitVec.msb_eq_toInt, apply_ite BitVec.toInt]

/-- A mask of `d` ones leaves the remainder modulo `2 ^ d`. -/
theorem IScalar.val_and_mask {x mask : IScalar w} {d : Nat} (narrow : d < w)
    (ones : mask.val = (2 ^ d - 1 : Nat)) : (x &&& mask).val = x.val % (2 ^ d : Nat) := by
  have half : 2 ^ (d + 1) ≤ 2 ^ w := Nat.pow_le_pow_right Nat.two_pos narrow
  have positive := Nat.two_pow_pos d
  have low := Nat.mod_lt x.bv.toNat positive
  have bits : mask.bv.toNat = 2 ^ d - 1 := by
    have := mask.bv.isLt
    rw [val, BitVec.toInt_eq_toNat_cond] at ones
    split at ones <;> omega
  have masked : (x.bv &&& mask.bv).toNat = x.bv.toNat % 2 ^ d := by
    rw [BitVec.toNat_and, bits, Nat.and_two_pow_sub_one_eq_mod]
  show (x.bv &&& mask.bv).toInt = x.bv.toInt % _
  rw [BitVec.toInt_eq_toNat_of_lt (by omega), masked, BitVec.toInt_eq_toNat_bmod,
    ← Int.emod_emod_of_dvd _ (Int.natCast_dvd_natCast.2 (Nat.pow_dvd_pow 2 (Nat.le_of_lt narrow))),
    Int.bmod_emod, Int.emod_emod_of_dvd _
      (Int.natCast_dvd_natCast.2 (Nat.pow_dvd_pow 2 (Nat.le_of_lt narrow))), Int.natCast_emod]

/-- The product of two integers has at most twice their bits. -/
theorem IScalar.natAbs_mul_le (x y : IScalar w) :
    (x.val * y.val).natAbs ≤ 2 ^ (w - 1) * 2 ^ (w - 1) := by
  have size (z : IScalar w) : z.val.natAbs ≤ 2 ^ (w - 1) := by
    have := z.val_bounds
    have : ((2 ^ (w - 1) : Nat) : Int) = 2 ^ (w - 1) := Int.natCast_pow ..
    omega
  exact Int.natAbs_mul .. ▸ Nat.mul_le_mul (size x) (size y)

end Aeneas
