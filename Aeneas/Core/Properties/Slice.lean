import Aeneas.Core.Slice
import Aeneas.Std.Properties.Array

/-! # What the methods of `core::slice` give -/

namespace Aeneas.Slice

variable {α : Type} {s source : Slice α} {n : Usize} {lo hi : Nat}

@[scalar_simps] theorem iter_eq : s.iter = s.val := rfl
@[scalar_simps] theorem val_part : (s.part lo hi).val = s.val.slice lo hi := rfl

theorem is_empty_iff : s.is_empty ↔ s.val = [] := List.isEmpty_iff

@[scalar_simps] theorem val_chunks_back {new : List (Slice α)} :
    (s.chunks_back n new).val = s.val.setSlice 0 (new.flatMap (·.val)) :=
  rfl

@[step] theorem copy_from_slice_spec (h : s.val.length = source.val.length) :
    s.copy_from_slice source ⦃ r => r = source ⦄ := by
  simp [copy_from_slice, h]

@[step] theorem split_at_spec (h : n.val ≤ s.val.length) :
    s.split_at n ⦃ (left, right) =>
      left.val = s.val.slice 0 n.val ∧ right.val = s.val.slice n.val s.val.length ⦄ := by
  rw [split_at, if_pos h]
  exact spec_ok.2 ⟨rfl, rfl⟩

/-- The condition on `i` avoids a division, so that it suits `omega`. -/
@[step] theorem chunks_spec (h : 0 < n.val) :
    s.chunks n ⦃ r => (∀ i, i < r.length ↔ n.val * i < s.val.length) ∧
      ∀ i (_ : i < r.length), r[i].val = s.val.slice (n.val * i) (n.val * i + n.val) ⦄ := by
  rw [chunks, if_neg (by omega), spec_ok]
  refine ⟨fun i => ?_, by simp [pieces, part]⟩
  rw [pieces, List.length_map, List.length_range, Nat.lt_div_iff_mul_lt h, Nat.mul_comm]
  omega

private theorem flatMap_whole_pieces {count : Nat} (enough : n.val * count ≤ s.val.length) :
    ((s.pieces n.val count).filterMap (to_array n)).flatMap (·.val) =
      s.val.take (n.val * count) := by
  induction count with
  | zero => rfl
  | succ count ih =>
    rw [Nat.mul_succ] at enough ⊢
    have whole : min n.val (s.val.length - n.val * count) = n.val := by omega
    rw [pieces, List.range_succ, List.map_append, List.filterMap_append, List.flatMap_append,
      ← pieces, ih (by omega), List.take_add]
    simp [to_array, part, List.slice, whole]

@[step] theorem as_chunks_spec (h : 0 < n.val) :
    s.as_chunks n ⦃ (blocks, tail) =>
      blocks.val.flatMap (·.val) ++ tail.val = s.val ∧ tail.val.length < n.val ⦄ := by
  have := Nat.div_add_mod s.val.length n.val
  have := Nat.mod_lt s.val.length h
  rw [as_chunks, if_neg (by omega), spec_ok, Nat.mul_comm]
  refine ⟨?_, by rw [val_part, List.length_slice]; omega⟩
  simp only [arrays, flatMap_whole_pieces (Nat.mul_div_le ..), val_part, List.slice]
  rw [List.take_of_length_le (l := s.val.drop _) (by simp), List.take_append_drop]

end Aeneas.Slice
