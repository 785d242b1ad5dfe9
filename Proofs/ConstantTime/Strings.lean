import Proofs.Bytes
import Proofs.ConstantTime.Main

/-! # Comparison of slices that hold a standard's byte strings -/

namespace Proofs.ConstantTime

open Aeneas qedcrypt Spec

variable {n : Nat} {a b : Slice U8} {A B : Bytes n}

theorem compare_spec (left : bytes a.val = A.toList) (right : bytes b.val = B.toList) :
    ct.equal_mask a b ⦃ mask => mask = if A = B then 0xff#u8 else 0#u8 ⦄ := by
  have equal : a = b ↔ A = B := by rw [Slice.ext_iff, ← bytes_inj, left, right, Vector.toList_inj]
  simpa only [equal] using
    equal_mask_correct a b ((length_of_bytes left).trans (length_of_bytes right).symm)

/-- How `==` ends, on keys, ciphertexts and signatures. -/
theorem equal_bytes_spec (left : bytes a.val = A.toList) (right : bytes b.val = B.toList) :
    (do ok (decide ((← ct.equal_mask a b) ≠ 0#u8))) ⦃ equal => equal ↔ A = B ⦄ :=
  spec_bind (compare_spec left right) fun _ mask => by split at mask <;> simp +decide [*]

end Proofs.ConstantTime
