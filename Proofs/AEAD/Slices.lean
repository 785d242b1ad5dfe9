import Aeneas.Core.Properties.Integer
import Aeneas.Core.Properties.Iter
import Aeneas.Std.Properties.Bytes
import Aeneas.Std.Properties.Elementwise
import Proofs.Bytes
import Spec.Notation.Encodings

/-! # Cutting a message into parts and blocks, padding it, and reading it as a number -/

namespace Proofs.AEAD

open Aeneas

variable {α : Type} {n : Usize} {a b c d i : Nat}

/-! ## Parts -/

section Parts

variable {l part : List α}

theorem slice_zero : l.slice 0 b = l.take b := rfl

theorem slice_end : l.slice a l.length = l.drop a := List.take_of_length_le (by simp)

theorem slice_slice : (l.slice a b).slice c d = l.slice (a + c) (min b (a + d)) := by
  simp only [List.slice, List.drop_take, List.take_take, List.drop_drop]
  congr 1
  omega

theorem slice_append_slice (ordered : a ≤ b ∧ b ≤ c) :
    l.slice a b ++ l.slice b c = l.slice a c := by
  rw [List.slice, List.slice, List.slice, show c - a = b - a + (c - b) by omega, List.take_add,
    List.drop_drop, Nat.add_sub_cancel' ordered.1]

/-- Positions past the end of a list all mean the end. -/
theorem slice_congr
    (same : min a l.length = min c l.length ∧ min b l.length = min d l.length) :
    l.slice a b = l.slice c d := by
  simp only [List.slice, ← List.drop_take]
  rw [List.take_eq_take_min (i := b), List.take_eq_take_min (i := d), same.2]
  by_cases equal : a = c
  · rw [equal]
  · rw [List.drop_of_length_le, List.drop_of_length_le] <;> rw [List.length_take] <;> omega

theorem setSlice_eq (fits : a + part.length ≤ l.length) :
    l.setSlice a part = l.take a ++ (part ++ l.drop (a + part.length)) := by
  rw [List.setSlice, List.take_of_length_le (l := part) (by omega)]

theorem val_split_at_back {s left right : Slice α}
    (length : left.val.length + right.val.length = s.val.length) :
    (s.split_at_back n (left, right)).val = left.val ++ right.val :=
  List.setSlice_all rfl (by rwa [List.length_append])

@[scalar_simps] theorem is_empty_iff_length {s : Slice α} : s.is_empty ↔ s.val.length = 0 := by
  rw [Slice.is_empty_iff, List.length_eq_zero_iff]

end Parts

/-! ## Blocks -/

@[scalar_simps] theorem length_flat {l : List (Array α n)} :
    (l.flatMap (·.val)).length = n.val * l.length := by
  induction l with
  | nil => rfl
  | cons x l ih =>
    rw [List.flatMap_cons, List.length_append, ih, x.property, List.length_cons, Nat.mul_succ,
      Nat.add_comm]

theorem flatMap_take_succ {β : Type} {l : List β} {f : β → List α} (inside : i < l.length) :
    (l.take (i + 1)).flatMap f = (l.take i).flatMap f ++ f l[i] := by
  rw [List.take_succ_eq_append_getElem inside, List.flatMap_append, List.flatMap_singleton]

theorem flat_take {l : List (Array α n)} :
    (l.take i).flatMap (·.val) = (l.flatMap (·.val)).take (n.val * i) := by
  by_cases inside : i ≤ l.length
  · conv => rhs; rw [← List.take_append_drop i l, List.flatMap_append]
    rw [List.take_left' (by rw [length_flat, List.length_take_of_le inside])]
  · rw [List.take_of_length_le (by omega),
      List.take_of_length_le (length_flat ▸ Nat.mul_le_mul_left _ (by omega))]

theorem val_block [Inhabited α] {l : List (Array α n)} (inside : i < l.length) :
    l[i]!.val = (l.flatMap (·.val)).slice (n.val * i) (n.val * (i + 1)) := by
  rw [List.slice, ← List.drop_take, ← flat_take, flatMap_take_succ inside, getElem!_pos l i inside,
    List.drop_left' (by rw [length_flat, List.length_take_of_le (by omega)])]

theorem getElem!_flat [Inhabited α] {l : List (Array α n)} (inside : i < n.val * l.length) :
    (l.flatMap (·.val))[i]! = l[i / n.val]!.val[i % n.val]! := by
  have positive : 0 < n.val := Nat.pos_of_mul_pos_right (Nat.zero_lt_of_lt inside)
  rw [val_block (Nat.div_lt_of_lt_mul inside), Nat.mul_succ,
    List.getElem!_slice (Nat.add_lt_add_left (Nat.mod_lt _ positive) _), Nat.div_add_mod]

@[step] theorem as_flattened_spec {s : Slice (Array α n)} (fits : n.val * s.val.length < 2 ^ 64) :
    s.as_flattened ⦃ r => r.val = s.val.flatMap (·.val) ⦄ := by
  rw [Slice.as_flattened, dif_pos (by rwa [length_flat]), spec_ok]

theorem chunks_exact_spec {s : Slice α} (positive : 0 < n.val) :
    s.chunks_exact n ⦃ r => r.length = s.val.length / n.val ∧
      ∀ i (_ : i < r.length), r[i].val = s.val.slice (n.val * i) (n.val * i + n.val) ∧
        n.val * i + n.val ≤ s.val.length ⦄ := by
  rw [Slice.chunks_exact, if_neg (by omega), spec_ok]
  refine ⟨by simp [Slice.pieces], fun i inside => ⟨by simp [Slice.pieces, Slice.part], ?_⟩⟩
  rw [Slice.pieces, List.length_map, List.length_range] at inside
  exact Nat.le_trans (Nat.mul_le_mul_left _ inside) (Nat.mul_div_le ..)

private theorem getElem?_every {size start gap : Nat} (l : List α)
    (next : gap < size ∧ (start + gap) % size = 0) :
    (((l.zipIdx start).filter fun x => x.2 % size = 0).map (·.1))[i]? = l[size * i + gap]? := by
  induction l generalizing start gap i with
  | nil => rfl
  | cons x l ih =>
    rw [List.zipIdx_cons, List.filter_cons]
    obtain _ | gap := gap
    · rw [if_pos (by simpa using next.2)]
      obtain _ | i := i
      · rfl
      rw [List.map_cons, List.getElem?_cons_succ, ih (gap := size - 1) ⟨by omega, by
        rw [show start + 1 + (size - 1) = start + size by omega]; simpa using next.2⟩,
        show size * (i + 1) + 0 = size * i + (size - 1) + 1 by rw [Nat.mul_succ]; omega]
      rfl
    · have skipped : start % size ≠ 0 := fun zero => by
        have := next.2
        rw [← Nat.mod_add_mod, zero, Nat.mod_eq_of_lt (by omega)] at this
        omega
      rw [if_neg (by simpa using skipped),
        ih (gap := gap) ⟨by omega, by rw [Nat.add_right_comm]; exact next.2⟩]
      rfl

theorem step_by_spec {lo hi : Usize} (positive : 0 < n.val) :
    Iter.step_by (lo.range hi) n ⦃ r => hi.val ≤ lo.val + n.val * r.length ∧
      ∀ i (_ : i < r.length), r[i].val = lo.val + n.val * i ∧ r[i].val < hi.val ⦄ := by
  rw [Iter.step_by, if_neg (by omega), spec_ok]
  generalize made : List.map _ _ = r
  have every (i : Nat) : r[i]? = (lo.range hi)[n.val * i]? :=
    made ▸ getElem?_every (gap := 0) _ ⟨positive, Nat.zero_mod _⟩
  refine ⟨?_, fun i inside => ?_⟩
  · have := List.getElem?_eq_none_iff.1 ((every r.length).symm.trans (by simp))
    scalar_tac
  · obtain ⟨within, same⟩ :=
      List.getElem?_eq_some_iff.1 ((every i).symm.trans (List.getElem?_eq_getElem inside))
    rw [← same, UScalar.val_getElem_range]
    rw [UScalar.length_range] at within
    omega

/-! ## Padding -/

variable {l l' : List U8}

/-- `l` with zeros up to a multiple of 16 bytes. -/
def padded (l : List U8) : List U8 := l ++ .replicate ((16 - l.length % 16) % 16) 0#u8

theorem val_fill {part : Slice U8} (fits : part.val.length ≤ n.val) :
    ((Array.repeat n 0#u8).setSlice 0#usize part).val =
      part.val ++ .replicate (n.val - part.val.length) 0#u8 := by
  rw [Array.val_setSlice, setSlice_eq (by simpa)]
  simp

theorem padded_whole (whole : l.length % 16 = 0) : padded l = l := by simp [padded, whole]

theorem padded_append (whole : l.length % 16 = 0) : padded (l ++ l') = l ++ padded l' := by
  rw [padded, padded, List.length_append, ← Nat.mod_add_mod, whole, Nat.zero_add, List.append_assoc]

theorem padded_slices (cut : a % 16 = 0 ∧ a ≤ b) :
    padded (l.slice 0 a) ++ padded (l.slice a b) = padded (l.slice 0 b) := by
  rw [← slice_append_slice ⟨Nat.zero_le a, cut.2⟩]
  by_cases a ≤ l.length
  · rw [padded_whole, padded_append] <;> scalar_tac
  · rw [List.eq_nil_of_length_eq_zero (l := l.slice a b) (by scalar_tac),
      padded_whole (l := []) rfl, List.append_nil, List.append_nil]

/-! ## Numbers -/

theorem littleEndian_append :
    littleEndian (l ++ l') = littleEndian l + 256 ^ l.length * littleEndian l' := by
  induction l with
  | nil => simp [littleEndian]
  | cons x l ih =>
    simp only [List.cons_append, littleEndian, ih, List.length_cons, Nat.pow_succ', Nat.mul_add,
      Nat.mul_assoc, Nat.add_assoc]

theorem littleEndian_zeros : littleEndian (.replicate i 0#u8) = 0 := by
  induction i <;> simp [List.replicate_succ, littleEndian, *]

theorem toNat_bytes : Spec.LittleEndian.toNat (bytes l) = littleEndian l := by
  induction l with
  | nil => rfl
  | cons x l ih => rw [littleEndian, ← ih]; rfl

/-- The bytes of a word are those of any number that it is the low part of. -/
theorem bytes_to_le_bytes {w x : Nat} {word : UScalar w} (low : word.val = x % 2 ^ (8 * n.val)) :
    bytes (word.to_le_bytes n).val = (Spec.LittleEndian.bytes n.val x).toList := by
  refine bytes_eq_toList Array.length_val fun i inside => UInt8.toNat_inj.1 ?_
  rw [toNat_byte, UScalar.val_to_le_bytes inside, Spec.LittleEndian.bytes, Vector.getElem_ofFn,
    UInt8.toNat_ofNat', Nat.shiftRight_eq_div_pow, low,
    show 8 * n.val = 8 * i + (8 + 8 * (n.val - i - 1)) by omega, Nat.pow_add, Nat.pow_add,
    Nat.mod_mul_right_div_self, Nat.mod_mul_right_mod]

/-- Bits that do not overlap add. -/
theorem or_eq_add (k : Nat) (low : a < 2 ^ k) (high : b % 2 ^ k = 0) : a ||| b = a + b := by
  rw [← Nat.mul_div_cancel' (Nat.dvd_of_mod_eq_zero high), Nat.or_comm, Nat.add_comm,
    Nat.two_pow_add_eq_or_of_lt low]

end Proofs.AEAD
