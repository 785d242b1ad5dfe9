import Spec.Notation.Properties.Encodings
import Spec.X25519.X25519

/-!
# X25519's encodings, as numbers

A u-coordinate is the low 255 bits of its string, modulo p. A scalar is 2²⁵⁴ plus eight times a
number below 2²⁵¹.
-/

namespace Spec.X25519

open LittleEndian

private theorem testBit_toList (X : Bytes 32) (i : Nat) :
    (toNat X.toList).testBit i = if _ : i < 256 then X[i / 8].toNat.testBit (i % 8) else false := by
  rw [testBit_toNat, Vector.getElem?_toList]
  split
  · rw [Vector.getElem?_eq_getElem (by omega), Option.getD_some]
  · rw [Vector.getElem?_eq_none (by omega)]
    exact Nat.zero_testBit _

private theorem masks : ∀ j < 8, (127 : Byte).toNat.testBit j = decide (j < 7) ∧
    (248 : Byte).toNat.testBit j = decide (3 ≤ j) ∧
    (64 : Byte).toNat.testBit j = decide (j = 6) := by
  decide

theorem decodeUCoordinate_eq (u : Bytes 32) :
    decodeUCoordinate u = Fin.ofNat p (toNat u.toList % 2 ^ 255) := by
  refine congrArg (Fin.ofNat p) (Nat.eq_of_testBit_eq fun i => ?_)
  simp only [Nat.testBit_mod_two_pow, testBit_toList, Vector.getElem_set,
    apply_ite (fun b : Byte => b.toNat.testBit (i % 8)), UInt8.toNat_and, Nat.testBit_and,
    masks (i % 8) (by omega)]
  grind

theorem toNat_encodeUCoordinate (u : GF) : toNat (encodeUCoordinate u).toList = u.val := by
  rw [encodeUCoordinate, toNat_bytes, Nat.mod_eq_of_lt (Nat.lt_trans u.isLt (by decide))]

theorem decode_encode (u : GF) : decodeUCoordinate (encodeUCoordinate u) = u := by
  rw [decodeUCoordinate_eq, toNat_encodeUCoordinate,
    Nat.mod_eq_of_lt (Nat.lt_trans u.isLt (by decide)), Fin.ofNat_val_eq_self]

/-- Decoding loses nothing exactly when the string is a number below p. -/
theorem encode_decode_iff (u : Bytes 32) :
    encodeUCoordinate (decodeUCoordinate u) = u ↔ toNat u.toList < p := by
  refine ⟨fun same => ?_, fun reduced => ?_⟩
  · rw [← same, toNat_encodeUCoordinate]
    exact Fin.isLt _
  · rw [decodeUCoordinate_eq, Nat.mod_eq_of_lt (Nat.lt_trans reduced (by decide)),
      encodeUCoordinate, Fin.val_ofNat, Nat.mod_eq_of_lt reduced, bytes_toNat]

theorem decodeScalar25519_eq (k : Bytes 32) :
    decodeScalar25519 k = 2 ^ 254 + 8 * (toNat k.toList / 8 % 2 ^ 251) := by
  refine Nat.eq_of_testBit_eq fun i => ?_
  rw [← Nat.mul_one (2 ^ 254), Nat.testBit_two_pow_mul_add _ (by omega), show 8 = 2 ^ 3 from rfl,
    Nat.testBit_two_pow_mul, Nat.testBit_mod_two_pow, Nat.testBit_div_two_pow,
    Nat.testBit_two_pow (n := 0)]
  simp only [decodeScalar25519, clamp, testBit_toList, Vector.getElem_set,
    apply_ite (fun b : Byte => b.toNat.testBit (i % 8)), UInt8.toNat_and, Nat.testBit_and,
    UInt8.toNat_or, Nat.testBit_or, masks (i % 8) (by omega)]
  by_cases i < 254
  · grind
  · rcases (by omega : i = 254 ∨ i = 255 ∨ 256 ≤ i) with rfl | rfl | _ <;> grind

theorem clamp_clamp (k : Bytes 32) : clamp (clamp k) = clamp k := by
  have same : decodeScalar25519 (clamp k) = decodeScalar25519 k := by
    rw [decodeScalar25519_eq, ← decodeScalar25519, decodeScalar25519_eq]
    omega
  simpa only [decodeScalar25519, bytes_toNat] using congrArg (bytes 32) same

/-- A key acts as its clamped form does. -/
theorem X25519_clamp (k u : Bytes 32) : X25519 (clamp k) u = X25519 k u := by
  simp only [X25519, decodeScalar25519, clamp_clamp]

end Spec.X25519
