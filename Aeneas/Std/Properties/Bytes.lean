import Aeneas.Std.Bytes
import Aeneas.Std.Properties.Array

/-! # Integers as bytes, by value and by bit -/

namespace Aeneas

variable {w i j : Nat} {n : Usize}

theorem littleEndian_lt (bytes : List U8) : littleEndian bytes < 256 ^ bytes.length := by
  induction bytes with
  | nil => exact Nat.one_pos
  | cons byte rest ih =>
    have := byte.val_lt
    rw [littleEndian, List.length_cons, Nat.pow_succ]
    omega

theorem testBit_littleEndian (bytes : List U8) (inside : j / 8 < bytes.length) :
    (littleEndian bytes).testBit j = bytes[j / 8]!.bv.getLsbD (j % 8) := by
  induction bytes generalizing j with
  | nil => nomatch inside
  | cons byte rest ih =>
    rw [List.length_cons] at inside
    rw [littleEndian, Nat.add_comm, Nat.testBit_two_pow_mul_add (i := 8) _ byte.val_lt]
    split
    · rw [List.getElem!_cons_of_eq (by omega), Nat.mod_eq_of_lt ‹_›]
      rfl
    · rw [List.getElem!_cons_of_pos (by omega), ih (by omega),
        show (j - 8) / 8 = j / 8 - 1 by omega, show (j - 8) % 8 = j % 8 by omega]

namespace UScalar

variable {x : UScalar w} {bytes : Array U8 n}

theorem bv_to_le_bytes (inside : i < n.val) :
    (x.to_le_bytes n).val[i]!.bv = x.bv.extractLsb' (8 * i) 8 := by
  rw [to_le_bytes, Array.getElem!_ofFn inside]

@[simp_lists_simps] theorem val_to_le_bytes (inside : i < n.val) :
    (x.to_le_bytes n).val[i]!.val = x.val / 2 ^ (8 * i) % 256 := by
  rw [val, bv_to_le_bytes inside, BitVec.extractLsb'_toNat, Nat.shiftRight_eq_div_pow, val]

theorem val_from_le_bytes (size : w = 8 * n.val) :
    (from_le_bytes w bytes).val = littleEndian bytes.val := by
  rw [from_le_bytes, val_ofNat, Nat.mod_eq_of_lt]
  simpa [size, Nat.pow_mul] using littleEndian_lt bytes.val

theorem getLsbD_from_le_bytes (size : w = 8 * n.val) (inside : j < w) :
    (from_le_bytes w bytes).bv.getLsbD j = bytes.val[j / 8]!.bv.getLsbD (j % 8) := by
  rw [← BitVec.testBit_toNat, toNat_bv, val_from_le_bytes size,
    testBit_littleEndian _ (by rw [Array.length_val]; omega)]

theorem from_le_bytes_to_le_bytes (size : w = 8 * n.val) : from_le_bytes w (x.to_le_bytes n) = x :=
  eq_iff_bv_eq.2 <| BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_from_le_bytes size inside, bv_to_le_bytes (by omega), BitVec.getLsbD_extractLsb',
      Nat.div_add_mod, decide_eq_true (Nat.mod_lt j (by decide)), Bool.true_and]

attribute [simp_lists_simps] to_be_bytes from_be_bytes

end UScalar

end Aeneas
