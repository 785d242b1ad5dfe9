import Proofs.AEAD.Checks
import Spec.Notation.Properties.Strings

/-! # Byte strings that are kept in parts of arrays -/

namespace Proofs.XWing

open Aeneas qedcrypt Spec

variable {n mid : Usize} {a : Array U8 n} {l : List U8} {first second : Slice U8} {L : List Byte}

theorem toList_slice {size ℓ lo hi : Nat} (B : Bytes size) (h : lo + ℓ = hi ∧ hi ≤ size) :
    (slice B lo hi h).toList = B.toList.slice lo hi :=
  List.ext_getElem (by simp; omega) (by simp [List.slice])

theorem bytes_front {size : Nat} (start : L <+: bytes l) (length : L.length = size) :
    bytes (l.slice 0 size) = L := by
  rw [bytes_slice, ← length]
  exact (List.prefix_iff_eq_take.1 start).symm

theorem prefix_written (same : bytes first.val = L) (fits : L.length ≤ n.val) :
    L <+: bytes (a.setSlice 0#usize first).val := by
  subst same
  exact prefix_setSlice (L := []) (l := a.val) (lo := 0) List.nil_prefix rfl (by scalar_tac)

theorem prefix_joined (sizes : first.val.length = mid.val ∧ mid.val + second.val.length ≤ n.val) :
    bytes first.val ++ bytes second.val <+:
      bytes ((a.setSlice 0#usize first).setSlice mid second).val :=
  prefix_setSlice (prefix_written rfl (by scalar_tac)) (by scalar_tac) (by scalar_tac)

theorem bytes_joined {p q : Nat} {A : Bytes p} {B : Bytes q} (left : bytes first.val = A.toList)
    (right : bytes second.val = B.toList) (sizes : p = mid.val ∧ p + q = n.val) :
    bytes ((a.setSlice 0#usize first).setSlice mid second).val = (A ++ B).toList := by
  have := length_of_bytes left
  have := length_of_bytes right
  rw [Vector.toList_append, ← left, ← right]
  exact ((prefix_joined (by omega)).eq_of_length (by scalar_tac)).symm

theorem sized_spec {input : error.Input} {source : Slice U8} : error.sized n input source ⦃ r =>
    (source.val.length = n.val ∧ ∃ a, r = .ok a ∧ a.val = source.val) ∨
      source.val.length ≠ n.val ∧ r = .error (.WrongLength input n source.len) ⦄ := by
  by_cases h : source.val.length = n.val <;> simp [error.sized, Slice.try_into, Slice.to_array, h]

theorem blocks_spec {source : Slice U8} (positive : 0 < n.val) : source.as_chunks n ⦃ r =>
    ∀ i : Usize, n.val * (i.val + 1) ≤ source.val.length → r.1.index_usize i ⦃ block =>
      block.val = source.val.slice (n.val * i.val) (n.val * (i.val + 1)) ⦄ ⦄ := by
  refine spec_mono (Slice.as_chunks_spec positive) fun (blocks, tail) ⟨whole, short⟩ i fits => ?_
  rw [← whole, List.length_append, AEAD.length_flat, Nat.mul_succ] at fits
  have inside : i.val < blocks.val.length := Nat.lt_of_mul_lt_mul_left (a := n.val) (by omega)
  refine spec_mono (Slice.index_usize_spec inside) fun _ same => ?_
  rw [same, AEAD.val_block inside, ← whole, List.slice, List.slice, ← List.drop_take,
    ← List.drop_take, List.take_append_of_le_length]
  exact AEAD.length_flat ▸ Nat.mul_le_mul_left _ inside

end Proofs.XWing
