import Aeneas.Extracted.AEAD
import Proofs.AEAD.Checks

/-!
# The tag of an AEAD

`Carries tag T` says that `tag` stands for the bytes `T`. Its definition does not matter to a
caller: sealing establishes it for the tag that it returns, and `clone` keeps it. The crate makes
each tag with `Tag::new`.
-/

namespace Proofs.AEAD

open Aeneas qedcrypt aead

/-- `tag` stands for the bytes `T`. -/
structure Carries (tag : Tag) (T : List Spec.Byte) : Prop where
  short : tag.len.val ≤ 16
  same : bytes (tag.bytes.val.take tag.len.val) = T

variable {tag other : Tag} {T T' : List Spec.Byte}

theorem Carries.length (carries : Carries tag T) : T.length = tag.len.val := by
  obtain ⟨_, rfl⟩ := carries
  scalar_tac

theorem tag_new {all : Array U8 16#usize} {len : Usize} (short : len.val ≤ 16) :
    Tag.new all len ⦃ tag => Carries tag ((bytes all.val).take len.val) ⦄ :=
  spec_ok.2 ⟨short, List.map_take⟩

theorem tag_clone (tag : Tag) : Tag.Clone.clone tag = ok tag := rfl

/-- `as_bytes` returns the bytes. -/
theorem tag_as_bytes (carries : Carries tag T) : tag.as_bytes ⦃ r => bytes r.val = T ⦄ := by
  obtain ⟨_, rfl⟩ := carries
  step [Tag.as_bytes] by simp only [*, slice_zero]

/-- Tags are equal if their bytes are, and so never if their lengths differ. -/
theorem tag_eq (left : Carries tag T) (right : Carries other T') :
    Tag.PartialEq.eq tag other ⦃ equal => equal ↔ T = T' ⦄ := by
  have := left.length
  have := right.length
  step [Tag.PartialEq.eq]
  · step with tag_as_bytes left as ⟨a, first⟩
    step with tag_as_bytes right as ⟨b, second⟩
    step*
    rw [← first, ← second, bytes_inj, ← Slice.ext_iff]
    by_cases same : a = b <;> simp [*] <;> decide
  · have : T ≠ T' := fun same => by have := congrArg List.length same; scalar_tac
    exact spec_ok.2 (by simpa)

example (all : Array U8 16#usize) :
    (do (← Tag.new all 12#usize).as_bytes) ⦃ r => bytes r.val = (bytes all.val).take 12 ⦄ :=
  spec_bind (tag_new (by decide)) fun _ => tag_as_bytes

end Proofs.AEAD
