import Aeneas.Std.Properties.List
import Aeneas.Std.Properties.Scalar

/-! # What operations on arrays and slices give -/

namespace Aeneas

variable {α : Type} {n i lo hi : Usize} {x : α}

namespace Slice

variable {s s' part : Slice α}

@[ext] theorem ext (h : s.val = s'.val) : s = s' := by cases s; cases s'; simpa using h

theorem length_congr (h : s = s') : s.val.length = s'.val.length := h ▸ rfl

@[scalar_fact] theorem length_lt (s : Slice α) : s.val.length < 2 ^ 64 := s.property

@[simp, scalar_simps] theorem val_len : s.len.val = s.val.length := by
  rw [len, UScalar.val_ofNat, Nat.mod_eq_of_lt s.property]

@[simp, scalar_simps] theorem val_set : (s.set i x).val = s.val.set i.val x := rfl

@[simp, scalar_simps] theorem val_setSlice :
    (s.setSlice lo part).val = s.val.setSlice lo.val part.val :=
  rfl

/-- The rule for elements of a type that is not known to be inhabited. -/
@[step] theorem index_usize_spec_option (h : i.val < s.val.length) :
    s.index_usize i ⦃ x => s.val[i.val]? = some x ⦄ :=
  Result.ofOption_spec (by simpa using h)

@[step] theorem index_usize_spec [Inhabited α] (h : i.val < s.val.length) :
    s.index_usize i ⦃ x => x = s.val[i.val]! ⦄ :=
  spec_mono (index_usize_spec_option h) fun _ found => by simp [found]

@[step] theorem update_spec (h : i.val < s.val.length) : s.update i x ⦃ r => r = s.set i x ⦄ := by
  simp [update, h]

@[step] theorem index_mut_usize_spec [Inhabited α] (h : i.val < s.val.length) :
    s.index_mut_usize i ⦃ (x, back) => x = s.val[i.val]! ∧ back = s.set i ⦄ :=
  spec_bind (index_usize_spec h) fun _ post => spec_ok.2 ⟨post, rfl⟩

@[step] theorem subslice_spec (h : lo.val ≤ hi.val ∧ hi.val ≤ s.val.length) :
    s.subslice lo hi ⦃ r => r.val = s.val.slice lo.val hi.val ⦄ := by
  simp [subslice, h]

@[step] theorem subslice_mut_spec (h : lo.val ≤ hi.val ∧ hi.val ≤ s.val.length) :
    s.subslice_mut lo hi ⦃ (r, back) =>
      r.val = s.val.slice lo.val hi.val ∧ back = s.setSlice lo ⦄ :=
  spec_bind (subslice_spec h) fun _ post => spec_ok.2 ⟨post, rfl⟩

@[simp, scalar_simps] theorem to_array_eq_some {a : Array α n} :
    s.to_array n = some a ↔ a.val = s.val := by
  obtain ⟨l, length⟩ := a
  simp only [to_array, Option.dite_none_right_eq_some, Option.some.injEq, Array.mk.injEq]
  exact ⟨fun ⟨_, same⟩ => same.symm, fun same => ⟨same ▸ length, same.symm⟩⟩

@[simp, scalar_simps] theorem isSome_to_array : (s.to_array n).isSome ↔ s.val.length = n.val := by
  simp [to_array]

@[simp, scalar_simps] theorem to_array_eq_none : s.to_array n = none ↔ s.val.length ≠ n.val := by
  simp [to_array]

end Slice

namespace Array

variable {a a' : Array α n} {s part : Slice α}

@[ext] theorem ext (h : a.val = a'.val) : a = a' := by cases a; cases a'; simpa using h

@[simp, scalar_simps] theorem length_val : a.val.length = n.val := a.property

/-- Arrays are equal if their elements are. -/
theorem ext_getElem [Inhabited α] (h : ∀ i < n.val, a.val[i]! = a'.val[i]!) : a = a' :=
  ext (List.ext_getElem_default (by simp) (by rwa [length_val]))

@[simp, scalar_simps] theorem val_make {l : List α} {h} : (make n l h).val = l := rfl
@[simp, scalar_simps] theorem val_repeat : («repeat» n x).val = .replicate n.val x := rfl
@[simp, scalar_simps] theorem val_set : (a.set i x).val = a.val.set i.val x := rfl
@[simp, scalar_simps] theorem val_to_slice : a.to_slice.val = a.val := rfl
@[simp, scalar_simps] theorem val_reverse : a.reverse.val = a.val.reverse := rfl

@[simp, scalar_simps] theorem val_setSlice :
    (a.setSlice lo part).val = a.val.setSlice lo.val part.val :=
  rfl

@[simp, scalar_simps] theorem to_slice_mut_eq : a.to_slice_mut = (a.to_slice, a.from_slice) := rfl

@[simp, simp_lists_simps] theorem val_from_slice (h : s.val.length = n.val) :
    (a.from_slice s).val = s.val := by
  simp [from_slice, Slice.to_array, h]

theorem val_ofFn {f : Nat → α} : (ofFn n f).val = (List.range n.val).map f := rfl

@[simp_lists_simps] theorem getElem!_ofFn [Inhabited α] {f : Nat → α} {j : Nat} (h : j < n.val) :
    (ofFn n f).val[j]! = f j := by
  simp [val_ofFn, h]

/-- The rule for elements of a type that is not known to be inhabited. -/
@[step] theorem index_usize_spec_option (h : i.val < n.val) :
    a.index_usize i ⦃ x => a.val[i.val]? = some x ⦄ :=
  Result.ofOption_spec (by simpa using h)

@[step] theorem index_usize_spec [Inhabited α] (h : i.val < n.val) :
    a.index_usize i ⦃ x => x = a.val[i.val]! ⦄ :=
  spec_mono (index_usize_spec_option h) fun _ found => by simp only [getElem!_def, found]

@[step] theorem update_spec (h : i.val < n.val) : a.update i x ⦃ r => r = a.set i x ⦄ := by
  simp [update, h]

@[step] theorem index_mut_usize_spec [Inhabited α] (h : i.val < n.val) :
    a.index_mut_usize i ⦃ (x, back) => x = a.val[i.val]! ∧ back = a.set i ⦄ :=
  spec_bind (index_usize_spec h) fun _ post => spec_ok.2 ⟨post, rfl⟩

@[step] theorem subslice_spec (h : lo.val ≤ hi.val ∧ hi.val ≤ n.val) :
    a.subslice lo hi ⦃ r => r.val = a.val.slice lo.val hi.val ⦄ :=
  Slice.subslice_spec (by simpa using h)

@[step] theorem subslice_mut_spec (h : lo.val ≤ hi.val ∧ hi.val ≤ n.val) :
    a.subslice_mut lo hi ⦃ (r, back) =>
      r.val = a.val.slice lo.val hi.val ∧ back = a.setSlice lo ⦄ :=
  spec_bind (subslice_spec h) fun _ post => spec_ok.2 ⟨post, rfl⟩

end Array

end Aeneas
