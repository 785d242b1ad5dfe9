import Aeneas.Core.Properties.Iter
import Proofs.AEAD.Checks
import Spec.MLDSA.Properties.Tabulate

/-! # Lists of polynomials and strings of pieces, read and written one entry at a time -/

namespace Proofs.MLDSA

open Aeneas Spec Spec.MLDSA

attribute [scoped scalar_simps] Nat.not_lt_zero List.nil_prefix chained.eq_1 length_chained
  Vector.length_toList

attribute [scoped step] Shell.arch.barrier.declassify

/-- Every product of sizes in the scheme has small factors, so its bound is linear. -/
@[scoped step] theorem small_product_spec {x y : Usize} (small : x.val ≤ 1024 ∧ y.val ≤ 1024) :
    x * y ⦃ r => r.val = x.val * y.val ∧ r.val ≤ 1048576 ⦄ :=
  have := Nat.mul_le_mul small.1 small.2
  spec_mono (UScalar.mul_spec (by omega)) fun _ same => ⟨same, by omega⟩

theorem piece_fits (size : Nat) {j count : Nat} (inside : j < count) :
    size * j + size ≤ size * count :=
  Nat.mul_le_mul_left size inside

theorem flags_clear {a b : U8} : (a ||| b).val = 0 ↔ a.val = 0 ∧ b.val = 0 := by
  simpa only [UScalar.eq_iff_val_eq, scalar_simps] using UScalar.or_eq_zero_iff (x := a) (y := b)

/-- A flag that is zero until one of the checks fails. -/
theorem flag_succ {p : Nat → Prop} {a b : U8} {i : Nat} (before : a.val = 0 ↔ ∀ j < i, p j)
    (new : b.val = 0 ↔ p i) : (a ||| b).val = 0 ↔ ∀ j < i + 1, p j := by
  rw [Nat.forall_lt_succ_right, flags_clear, before, new]

/-! ## Lists -/

section
variable {α β : Type} [Inhabited α] {R : α → β → Prop} {l : List α} {F : Nat → β} {lo hi i : Nat}
  {x : α}

/-- With these two, `step` passes the reading of an element and puts the element in its place. -/
@[scoped step] theorem index_eq {s : Slice α} {i : Usize} (inside : i.val < s.val.length) :
    s.index_usize i = ok s.val[i.val]! :=
  spec_eq_iff.1 (Slice.index_usize_spec inside)

@[scoped step] theorem index_set_eq {s : Slice α} {i : Usize} (inside : i.val < s.val.length) :
    (s.set i x).index_usize i = ok x := by
  rw [index_eq (by simpa using inside), Slice.val_set, List.getElem!_set_of_eq ⟨rfl, inside⟩]

/-- Element `j` of `l` is related to `F j`, for each `j` in `lo..hi`. -/
def Entries (lo hi : Nat) (R : α → β → Prop) (l : List α) (F : Nat → β) : Prop :=
  ∀ j, lo ≤ j → j < hi → R l[j]! (F j)

@[scoped scalar_simps] theorem entries_empty : Entries i i R l F ↔ True :=
  iff_true_intro fun _ _ _ => by omega

theorem Entries.get (all : Entries 0 hi R l F) (inside : i < hi) : R l[i]! (F i) :=
  all i (Nat.zero_le i) inside

theorem Entries.first (all : Entries i hi R l F) (inside : i < hi) : R l[i]! (F i) :=
  all i (Nat.le_refl i) inside

theorem Entries.set_after (all : Entries lo hi R l F) (after : hi ≤ i) :
    Entries lo hi R (l.set i x) F := fun j _ _ => by
  rw [List.getElem!_set_of_ne (by omega)]
  exact all j ‹_› ‹_›

theorem Entries.push (before : Entries 0 i R l F) (inside : i < l.length) (new : R x (F i)) :
    Entries 0 (i + 1) R (l.set i x) F := fun j _ _ => by
  obtain earlier | rfl : j < i ∨ j = i := by omega
  · exact (before.set_after (Nat.le_refl i)).get earlier
  · rwa [List.getElem!_set_of_eq ⟨rfl, inside⟩]

theorem Entries.pop (all : Entries i hi R l F) : Entries (i + 1) hi R (l.set i x) F :=
  fun j _ _ => by
    rw [List.getElem!_set_of_ne (by omega)]
    exact all j (by omega) ‹_›

theorem Entries.append {l' : List α} {n : Nat} (left : Entries 0 hi R l F) (length : l.length = hi)
    (right : Entries 0 n R l' fun i => F (hi + i)) : Entries 0 (hi + n) R (l ++ l') F := by
  intro j _ _
  obtain early | late := Nat.lt_or_ge j hi
  · rw [List.getElem!_append_of_lt (by omega)]
    exact left.get early
  · rw [List.getElem!_append_of_ge (by omega), length]
    simpa only [Nat.add_sub_cancel' late] using right.get (i := j - hi) (by omega)

theorem Entries.concat (before : Entries 0 i R l F) (length : l.length = i) (new : R x (F i)) :
    Entries 0 (i + 1) R (l ++ [x]) F :=
  before.append length fun | 0, _, _ => new

omit [Inhabited α] in
theorem val_iter_back {s : Slice α} (length : l.length = s.val.length) : (s.iter_back l).val = l :=
  List.setSlice_all rfl length

omit [Inhabited α] in
@[scoped scalar_simps] theorem length_split_at_back {s : Slice α} {n : Usize}
    {parts : Slice α × Slice α} : (s.split_at_back n parts).val.length = s.val.length :=
  List.length_setSlice ..

/-- Writing back a part that was only declassified changes nothing. -/
theorem setSlice_self {part : List α} (same : part = l.slice 0 hi) : l.setSlice 0 part = l :=
  List.ext_getElem_default (by simp) fun i _ => by by_cases i < hi <;> simp_lists [same]

/-- `l` has a first element, which is related to `y`. -/
def StartsWith (R : α → β → Prop) (l : List α) (y : β) : Prop := 0 < l.length ∧ R l[0]! y

theorem Entries.from_spec {s : Slice α} {start : Usize} (all : Entries 0 hi R l F) (i : Nat)
    (contents : s.val = l) (inside : start.val = i ∧ i < hi ∧ hi ≤ s.val.length) :
    s.subslice start s.len ⦃ r => StartsWith R r.val (F i) ⦄ := by
  step as ⟨r, part⟩
  refine ⟨by scalar_tac, ?_⟩
  rw [part, List.getElem!_slice (by omega), contents, inside.1]
  exact all.get inside.2.1

end

/-! ## Strings -/

variable {n count : Nat} {E : Nat → Bytes n} {source : Slice U8} {lo hi : Usize} {A B C : List Byte}

theorem part_spec (same : bytes source.val = A ++ B ++ C)
    (ends : lo.val = A.length ∧ hi.val = A.length + B.length) :
    source.subslice lo hi ⦃ r => r.val.length = B.length ∧ bytes r.val = B ⦄ := by
  have := congrArg List.length same
  step as ⟨r, part⟩
  have middle : bytes r.val = B := by simp [part, ends, same, bytes_slice]; simp [List.slice]
  exact ⟨middle ▸ length_bytes.symm, middle⟩

theorem start_spec (starts : A <+: bytes source.val) (length : hi.val = A.length) :
    source.subslice 0#usize hi ⦃ r => r.val.length = A.length ∧ bytes r.val = A ⦄ :=
  part_spec (A := []) (List.prefix_iff_eq_append.1 starts).symm ⟨rfl, by simpa using length⟩

theorem split_bytes_spec (same : bytes source.val = A ++ B) (length : lo.val = A.length) :
    source.split_at lo ⦃ (left, right) => bytes left.val = A ∧ bytes right.val = B ⦄ := by
  have total := congrArg List.length same
  rw [length_bytes, List.length_append] at total
  step as ⟨_, _, left, right⟩
  simp only [left, right, bytes_slice, same, length, total]
  simp [List.slice]

theorem later_piece_spec (same : bytes source.val = A ++ chained E count) (j size : Nat)
    (inside : j < count ∧ n = size)
    (ends : lo.val = A.length + size * j ∧ hi.val = A.length + size * (j + 1)) :
    source.subslice lo hi ⦃ r => r.val.length = size ∧ bytes r.val = (E j).toList ⦄ := by
  obtain ⟨inside, rfl⟩ := inside
  rw [← Nat.add_sub_cancel' (Nat.succ_le_of_lt inside), chained_add, chained, ← List.append_assoc,
    ← List.append_assoc] at same
  simpa only [Vector.length_toList] using part_spec (lo := lo) (hi := hi) same
    (by simp [ends, length_chained, Nat.mul_succ, Nat.add_assoc])

theorem piece_spec (same : bytes source.val = chained E count) (j size : Nat)
    (inside : j < count ∧ n = size) (ends : lo.val = size * j ∧ hi.val = size * (j + 1)) :
    source.subslice lo hi ⦃ r => r.val.length = size ∧ bytes r.val = (E j).toList ⦄ :=
  later_piece_spec (A := []) same j size inside (by simpa using ends)

theorem prefix_chained {l part : List U8} {start j : Nat} (before : chained E j <+: bytes l)
    (packed : bytes part = (E j).toList ++ C)
    (fits : start = n * j ∧ start + part.length ≤ l.length) :
    chained E (j + 1) <+: bytes (l.setSlice start part) := by
  refine .trans ?_ (prefix_setSlice before (fits.1.trans length_chained.symm) fits.2)
  rw [packed, ← List.append_assoc]
  exact List.prefix_append ..

theorem eq_of_prefix {l : List U8} (start : A <+: bytes l) (length : A.length = l.length) :
    bytes l = A :=
  (start.eq_of_length (length.trans length_bytes.symm)).symm

end Proofs.MLDSA
