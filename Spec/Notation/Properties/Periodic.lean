import Spec.Notation.Properties.Loops
import Spec.Notation.Strings

/-!
# Injections of finite types

An injection of a finite type into itself brings every point back, and so is a permutation.
-/

namespace Spec

open Function (Injective Surjective)

variable {α β : Type}

/-- The type has finitely many elements. -/
def Listable (α : Type) : Prop := ∃ all : List α, ∀ a, a ∈ all

theorem Listable.of_surjective (finite : Listable α) (f : α → β) (onto : Surjective f) :
    Listable β :=
  have ⟨all, mem⟩ := finite
  ⟨all.map f, fun b => have ⟨a, h⟩ := onto b; List.mem_map.mpr ⟨a, mem a, h⟩⟩

theorem Listable.bool : Listable Bool := ⟨[false, true], by simp⟩

theorem Listable.byte : Listable Byte :=
  ⟨(List.range 256).map UInt8.ofNat, fun a =>
    List.mem_map.mpr ⟨a.toNat, List.mem_range.mpr a.toNat_lt, UInt8.ofNat_toNat⟩⟩

theorem Listable.vector (finite : Listable α) (n : Nat) : Listable (Vector α n) := by
  have ⟨entries, entry_mem⟩ := finite
  induction n with
  | zero => exact ⟨[#v[]], fun v => List.mem_singleton.mpr Vector.eq_empty⟩
  | succ n ih =>
    have ⟨shorter, shorter_mem⟩ := ih
    refine ⟨shorter.flatMap fun v => entries.map v.push, fun v => ?_⟩
    obtain ⟨v, a, rfl⟩ := Vector.exists_push (xs := v)
    exact List.mem_flatMap.mpr ⟨v, shorter_mem v, List.mem_map_of_mem (entry_mem a)⟩

/-- The pigeonhole principle: a sequence with finitely many values repeats one. -/
theorem exists_repeat (values : List α) (s : Nat → α) (mem : ∀ i, s i ∈ values) :
    ∃ i p, s (i + (p + 1)) = s i := by
  induction values generalizing s with
  | nil => exact nomatch mem 0
  | cons a values ih =>
    by_cases occurs : ∃ i, s i = a
    · obtain ⟨i, rfl⟩ := occurs
      by_cases again : ∃ p, s (i + (p + 1)) = s i
      · exact ⟨i, again⟩
      · have ⟨j, p, h⟩ := ih (fun p => s (i + (p + 1))) fun p =>
          (List.mem_cons.mp (mem _)).resolve_left fun h => again ⟨p, h⟩
        exact ⟨i + (j + 1), p, .trans (congrArg s (by omega)) h⟩
    · exact ih s fun i => (List.mem_cons.mp (mem i)).resolve_left fun h => occurs ⟨i, h⟩

theorem iterate_injective {f : α → α} (injective : Injective f) (n : Nat) :
    Injective (iterate f n) := by
  induction n with
  | zero => exact fun _ _ h => h
  | succ n ih => exact fun _ _ h => injective (ih h)

/-- Every point comes back, as late as one likes. -/
theorem exists_return (finite : Listable α) {f : α → α} (injective : Injective f) (a : α)
    (N : Nat) : ∃ n, N ≤ n ∧ iterate f (n + 1) a = a := by
  have ⟨all, mem⟩ := finite
  have ⟨i, p, same⟩ := exists_repeat all (iterate f · a) fun _ => mem _
  have period : iterate f (p + 1) a = a :=
    iterate_injective injective i (by rwa [← iterate_add, Nat.add_comm])
  induction N with
  | zero => exact ⟨p, Nat.zero_le p, period⟩
  | succ N ih =>
    have ⟨n, late, back⟩ := ih
    exact ⟨n + 1 + p, by omega, by rw [Nat.add_assoc, iterate_add, back, period]⟩

/-- `f` is one-to-one and onto. -/
structure IsPermutation (f : α → α) : Prop where
  injective : Injective f
  surjective : Surjective f

theorem IsPermutation.of_injective (finite : Listable α) {f : α → α} (injective : Injective f) :
    IsPermutation f where
  injective := injective
  surjective a :=
    have ⟨n, _, back⟩ := exists_return finite injective a 0
    ⟨iterate f n a, by rwa [← iterate_succ f]⟩

end Spec
