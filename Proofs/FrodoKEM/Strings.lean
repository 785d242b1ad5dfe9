import Proofs.AEAD.Checks
import Proofs.ConstantTime.Strings
import Spec.Notation.Properties.Encodings

/-! # Slices that hold concatenations -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt Spec

variable {m n : Nat} {A A' : Bytes m} {B B' : Bytes n} {l : List U8} {s left right : Slice U8}
  {mid : Usize}

theorem exists_parts (Z : Bytes (m + n)) : ∃ (X : Bytes m) (Y : Bytes n), Z = X ++ Y :=
  ⟨_, _, (append_split Z).symm⟩

theorem parts_eq_iff : A ++ B = A' ++ B' ↔ A = A' ∧ B = B' :=
  ⟨fun same => by simpa only [split_append, Prod.mk.injEq] using congrArg split same,
    fun ⟨first, second⟩ => by rw [first, second]⟩

theorem bytes_parts (same : bytes l = (A ++ B).toList) :
    bytes (l.slice 0 m) = A.toList ∧ bytes (l.slice m l.length) = B.toList := by
  rw [length_of_bytes same, bytes_slice, bytes_slice, same, Vector.toList_append]
  simp [List.slice, List.take_of_length_le]

theorem split_spec (same : bytes s.val = (A ++ B).toList) (middle : mid.val = m) :
    s.split_at mid ⦃ r => bytes r.1.val = A.toList ∧ bytes r.2.val = B.toList ⦄ := by
  subst middle
  rw [Slice.split_at, if_pos (by rw [length_of_bytes same]; omega)]
  exact spec_ok.2 (bytes_parts same)

/-- `split_at`, for a slice that is about to be overwritten. -/
theorem cut_spec (m n : Nat) (middle : mid.val = m) (length : s.val.length = m + n) :
    s.split_at mid ⦃ r => r.1.val.length = m ∧ r.2.val.length = n ⦄ :=
  have same := append_split (firstBytes (m + n) s.val)
  spec_mono (split_spec ((bytes_firstBytes length).trans (congrArg _ same.symm)) middle)
    fun _ ⟨first, second⟩ => ⟨length_of_bytes first, length_of_bytes second⟩

theorem bytes_joined (first : bytes left.val = A.toList) (second : bytes right.val = B.toList)
    (length : s.val.length = m + n) :
    bytes (s.split_at_back mid (left, right)).val = (A ++ B).toList := by
  rw [AEAD.val_split_at_back (by rw [length, length_of_bytes first, length_of_bytes second]),
    bytes_append, first, second, Vector.toList_append]

theorem slice_front {part : List U8} {lo hi : Nat} (inside : hi ≤ part.length)
    (fits : part.length ≤ l.length) : (l.setSlice 0 part).slice lo hi = part.slice lo hi := by
  rw [AEAD.setSlice_eq (by omega), List.take_zero, List.nil_append, List.slice, List.slice,
    ← List.drop_take, ← List.drop_take, List.take_append_of_le_length inside]

theorem bytes_front {part : List U8} (same : bytes part = A.toList) (fits : m ≤ l.length) :
    bytes ((l.setSlice 0 part).slice 0 m) = A.toList := by
  obtain rfl := length_of_bytes same
  rw [slice_front (Nat.le_refl _) fits, List.slice_all rfl (Nat.le_refl _), same]

end Proofs.FrodoKEM
