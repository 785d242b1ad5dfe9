import Aeneas.Tactic
import Spec.Notation.Strings

/-! # The bytes of Rust as the bytes of the standards -/

namespace Proofs

open Aeneas

/-- A `u8` as the standards' byte. -/
def byte (x : U8) : Spec.Byte := ⟨x.bv⟩

/-- The contents of an array or a slice, as the standards' byte string. -/
def bytes (l : List U8) : List Spec.Byte := l.map byte

/-- The first `n` of `l`, as a byte string of that length. -/
def firstBytes (n : Nat) (l : List U8) : Spec.Bytes n := .ofFn fun i => byte l[i.val]!

variable {x y : U8} {l l' : List U8} {n i : Nat}

theorem byte_xor : byte (x ^^^ y) = byte x ^^^ byte y := rfl
theorem byte_inj : byte x = byte y ↔ x = y := by cases x; cases y; simp [byte]

@[scalar_simps] theorem toNat_byte : (byte x).toNat = x.val := rfl
@[simp, scalar_simps] theorem length_bytes : (bytes l).length = l.length := List.length_map _
@[simp] theorem bytes_nil : bytes [] = [] := rfl

theorem bytes_cons : bytes (x :: l) = byte x :: bytes l := rfl
theorem bytes_append : bytes (l ++ l') = bytes l ++ bytes l' := List.map_append

theorem getD_bytes : (bytes l)[i]?.getD 0 = if i < l.length then byte l[i]! else 0 := by
  split <;> simp [bytes, *]

@[simp] theorem getElem_firstBytes (h : i < n) : (firstBytes n l)[i] = byte l[i]! :=
  Vector.getElem_ofFn h

theorem bytes_eq_toList {B : Spec.Bytes n} (length : l.length = n)
    (same : ∀ i (_ : i < n), byte l[i]! = B[i]) : bytes l = B.toList :=
  List.ext_getElem (by simpa using length) fun i left right => by
    rw [length_bytes] at left
    simpa [bytes, left] using same i (length ▸ left)

variable {B : Spec.Bytes n} {lo hi : Nat}

theorem bytes_inj : bytes l = bytes l' ↔ l = l' := List.map_inj_right fun _ _ => byte_inj.1

theorem length_of_bytes (same : bytes l = B.toList) : l.length = n := by
  simpa using congrArg List.length same

theorem bytes_firstBytes (length : l.length = n) : bytes l = (firstBytes n l).toList :=
  bytes_eq_toList length fun _ inside => (getElem_firstBytes inside).symm

theorem firstBytes_eq (same : bytes l = B.toList) : firstBytes n l = B :=
  Vector.toList_inj.1 ((bytes_firstBytes (length_of_bytes same)).symm.trans same)

theorem bytes_slice : bytes (l.slice lo hi) = (bytes l).slice lo hi := by
  simp [bytes, List.slice]

/-- A part of a slice is the same part of the standard's string. -/
theorem bytes_part {ℓ a b : Nat} (same : bytes l = B.toList) (h : a + ℓ = b ∧ b ≤ n)
    (part : l' = l.slice lo hi) (ends : lo = a ∧ hi = b) : bytes l' =
      (Spec.slice B a b h).toList := by
  obtain ⟨rfl, rfl⟩ := ends
  rw [part, bytes_slice, same]
  exact List.ext_getElem (by simp; omega) (by simp [List.slice, Spec.slice])

theorem toList_segments {count size : Nat} (h : count * size ≤ n) (inside : i < count) :
    (Spec.segments B count size h)[i].toList = B.toList.slice (size * i) (size * (i + 1)) := by
  have := Nat.mul_le_mul_right size (Nat.succ_le_of_lt inside)
  rw [Nat.succ_mul] at this
  rw [Nat.mul_succ, Nat.mul_comm size i]
  exact List.ext_getElem (by simp; omega) (by simp [List.slice, Spec.segments])

/-- Writing a buffer from the left, one part after another. -/
theorem prefix_setSlice {L : List Spec.Byte} (before : L <+: bytes l) (next : lo = L.length)
    (fits : lo + l'.length ≤ l.length) : L ++ bytes l' <+: bytes (l.setSlice lo l') := by
  rw [List.setSlice, List.take_of_length_le (l := l') (by omega), bytes_append, bytes_append,
    ← List.append_assoc, show bytes (l.take lo) = L by
      rw [bytes, List.map_take, next]; exact (List.prefix_iff_eq_take.1 before).symm]
  exact List.prefix_append ..

end Proofs
