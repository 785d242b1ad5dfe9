import Aeneas.Std.Array
import Aeneas.Tactic.Attributes

/-!
# Lengths and elements of lists

Statements about elements use `l[i]!`, which holds no proof and so rewrites freely.
-/

namespace List

variable {α β : Type} {l l' part : List α} {i j lo hi n : Nat} {x : α}

attribute [scalar_simps] length_nil length_cons length_set length_append length_map length_take
  length_drop length_replicate length_reverse length_range length_range' length_zipWith length_zip
  length_slice length_setSlice

theorem length_congr (h : l = l') : l.length = l'.length := h ▸ rfl

attribute [simp_lists_simps] take_of_length_le drop_of_length_le take_zero drop_zero append_nil
  nil_append set_set take_take drop_drop

@[simp_lists_simps] theorem slice_all (start : lo = 0) (h : l.length ≤ hi) : l.slice lo hi = l := by
  simp [slice, start, take_of_length_le h]

@[simp_lists_simps] theorem setSlice_all (start : lo = 0) (h : part.length = l.length) :
    l.setSlice lo part = part := by
  simp [setSlice, start, take_of_length_le (Nat.le_of_eq h), h]

variable [Inhabited α] [Inhabited β]

/-- Lists are equal if their lengths and their elements are. -/
theorem ext_getElem_default (length : l.length = l'.length) (h : ∀ i < l.length, l[i]! = l'[i]!) :
    l = l' :=
  ext_getElem length fun i left right => by simpa [left, right] using h i left

@[simp_lists_simps] theorem getElem_eq_getElem! (h : i < l.length) : l[i] = l[i]! := by simp [h]

@[simp_lists_simps] theorem getElem!_cons_of_eq (h : i = 0) : (x :: l)[i]! = x := by simp [h]

@[simp_lists_simps] theorem getElem!_cons_of_pos (h : 0 < i) : (x :: l)[i]! = l[i - 1]! := by
  cases i <;> simp_all

@[simp_lists_simps] theorem getElem!_set_of_eq (h : i = j ∧ j < l.length) :
    (l.set i x)[j]! = x := by
  simp [h]

@[simp_lists_simps] theorem getElem!_set_of_ne (h : i ≠ j) : (l.set i x)[j]! = l[j]! := by
  simp [h]

theorem getElem!_set (h : j < l.length) : (l.set i x)[j]! = if i = j then x else l[j]! := by
  split
  · exact getElem!_set_of_eq ⟨‹_›, h⟩
  · exact getElem!_set_of_ne ‹_›

@[simp_lists_simps] theorem getElem!_append_of_lt (h : i < l.length) : (l ++ l')[i]! = l[i]! := by
  simp only [getElem!_eq_getElem?_getD, getElem?_append_left h]

@[simp_lists_simps] theorem getElem!_append_of_ge (h : l.length ≤ i) :
    (l ++ l')[i]! = l'[i - l.length]! := by
  simp only [getElem!_eq_getElem?_getD, getElem?_append_right h]

@[simp_lists_simps] theorem getElem!_take (h : i < n) : (l.take n)[i]! = l[i]! := by
  simp [h]

@[simp_lists_simps] theorem getElem!_drop : (l.drop n)[i]! = l[n + i]! := by simp

@[simp_lists_simps] theorem getElem!_replicate (h : i < n) : (replicate n x)[i]! = x := by simp [h]

@[simp_lists_simps] theorem getElem!_range (h : i < n) : (range n)[i]! = i := by simp [h]

@[simp_lists_simps] theorem getElem!_map {f : α → β} (h : i < l.length) :
    (l.map f)[i]! = f l[i]! := by
  simp [h]

@[simp_lists_simps] theorem getElem!_zipWith {γ : Type} [Inhabited γ] {f : α → β → γ} {r : List β}
    (h : i < l.length ∧ i < r.length) : (zipWith f l r)[i]! = f l[i]! r[i]! := by
  simp [h, getElem?_zipWith]

@[simp_lists_simps] theorem getElem!_reverse (h : i < l.length) :
    l.reverse[i]! = l[l.length - 1 - i]! := by
  simp only [getElem!_eq_getElem?_getD, getElem?_reverse h]

@[simp_lists_simps] theorem getElem!_slice (h : lo + i < hi) :
    (l.slice lo hi)[i]! = l[lo + i]! := by
  rw [slice, getElem!_take (by omega), getElem!_drop]

@[simp_lists_simps] theorem getElem!_setSlice_inside
    (h : lo ≤ i ∧ i < lo + part.length ∧ i < l.length) :
    (l.setSlice lo part)[i]! = part[i - lo]! := by
  have start : (l.take lo).length = lo := by rw [length_take]; omega
  rw [setSlice, getElem!_append_of_ge (by omega), start,
    getElem!_append_of_lt (by rw [length_take]; omega), getElem!_take (by omega)]

@[simp_lists_simps] theorem getElem!_setSlice_outside (h : i < lo ∨ lo + part.length ≤ i) :
    (l.setSlice lo part)[i]! = l[i]! := by
  by_cases inside : i < l.length
  case neg => rw [getElem!_neg _ i (by rwa [length_setSlice]), getElem!_neg _ i inside]
  obtain before | after := h
  · rw [setSlice, getElem!_append_of_lt (by rw [length_take]; omega), getElem!_take before]
  · rw [setSlice, getElem!_append_of_ge, getElem!_append_of_ge, getElem!_drop]
    · congr 1; simp only [length_take]; omega
    all_goals simp only [length_take]; omega

end List
