import Aeneas.Extracted.Error
import Aeneas.Extracted.Storage
import Proofs.AEAD.Slices
import Proofs.Arch.Features
import Proofs.ConstantTime.Main

/-! # What a cipher does around its work: checks of lengths and tags, and wiping -/

namespace Proofs.AEAD

open Aeneas qedcrypt

variable {input : error.Input} {source : Slice U8}

theorem check_length_eq {expected : Usize} : error.check_length input source expected =
    ok (if source.val.length = expected.val then .ok ()
      else .error (.WrongLength input expected source.len)) := by
  simp only [error.check_length, UScalar.eq_iff_val_eq, Slice.val_len, apply_ite ok]

theorem check_minimum_eq {minimum : Usize} : error.check_minimum input source minimum =
    ok (if minimum.val ≤ source.val.length then .ok ()
      else .error (.TooShort input minimum source.len)) := by
  simp only [error.check_minimum, scalar_simps, apply_ite ok]

theorem check_maximum_eq {maximum : U64} : error.check_maximum input source maximum =
    ok (if source.val.length ≤ maximum.val then .ok ()
      else .error (.TooLong input maximum source.len)) := by
  simp only [error.check_maximum, UScalar.le_iff, UScalar.val_cast_of_le (Nat.le_refl 64),
    Slice.val_len, apply_ite ok]

@[step] theorem wipe_spec {T : Type} {zero : storage.Zero T} {secret : T} :
    storage.wipe zero secret ⦃ _ => True ⦄ :=
  spec_ok.2 trivial

attribute [step] Shell.arch.barrier.align_frame Shell.arch.barrier.hide_word

@[step] theorem ct_verify_spec {a b : Slice U8} (sameLength : a.val.length = b.val.length) :
    ct.verify a b ⦃ right => right ↔ bytes a.val = bytes b.val ⦄ := by
  step* [ct.verify, Shell.arch.barrier.declassify]
  rw [bytes_inj, ← Slice.ext_iff]
  by_cases same : a = b <;> simp [*] <;> decide

end Proofs.AEAD
