import Proofs.AEAD.Main

/-!
# Sealing and opening in place

The bodies that the macro `in_place!` repeats for each AEAD, given what its `detached` function
does. `post` is the AEAD's own statement, which is asked for in each case.
-/

namespace Proofs.AEAD

open Aeneas qedcrypt aead

variable {buffer : Slice U8} {size : Usize}

private theorem message_len_spec {input : error.Input} :
    message_len input buffer size ⦃ result =>
      buffer.val.length < size.val ∧ result = .error (.TooShort input size buffer.len) ∨
      ∃ len : Usize, len.val + size.val = buffer.val.length ∧ result = .ok len ⦄ := by
  rw [message_len, check_minimum_eq, ok_bind]
  by_cases fits : size.val ≤ buffer.val.length <;> simp only [fits, if_true, if_false]
  · step as ⟨len, _, _⟩
    exact spec_ok.2 (.inr ⟨len, by omega, rfl⟩)
  · exact spec_ok.2 (.inl ⟨by omega, rfl⟩)

theorem sealing_spec {post : Except error.Error Unit × Slice U8 → Prop}
    (detached : Slice U8 → Result (Except error.Error Tag × Slice U8))
    (short : buffer.val.length < size.val →
      post (.error (.TooShort .Buffer size buffer.len), buffer))
    (long : size.val ≤ buffer.val.length → ∀ message : Slice U8,
      message.val = buffer.val.take (buffer.val.length - size.val) →
      detached message ⦃ (result, output) =>
        (∃ e, result = .error e ∧ output = message ∧ post (.error e, buffer)) ∨
        ∃ tag T, result = .ok tag ∧ Carries tag T ∧ T.length = size.val ∧
          output.val.length = message.val.length ∧
          ∀ sealed : Slice U8, bytes sealed.val = bytes output.val ++ T → post (.ok (), sealed) ⦄) :
    (do match ← message_len .Buffer buffer size with
        | .error e => ok (.error e, buffer)
        | .ok len =>
          let (result, output) ← detached (← buffer.subslice 0#usize len)
          let buffer := buffer.setSlice 0#usize output
          match result with
          | .error e => ok (.error e, buffer)
          | .ok tag =>
            let room ← buffer.subslice len buffer.len
            ok (.ok (), buffer.setSlice len (← room.copy_from_slice (← tag.as_bytes)))
      : Result (Except error.Error Unit × Slice U8)).spec post := by
  refine spec_bind message_len_spec ?_
  rintro _ (⟨small, rfl⟩ | ⟨len, length, rfl⟩)
  · exact spec_ok.2 (short small)
  step as ⟨message, first⟩
  have count : message.val.length = len.val := by scalar_tac
  refine spec_bind (long (by omega) message (by rw [first, ← length, Nat.add_sub_cancel]; rfl)) ?_
  rintro ⟨_, output⟩ (⟨e, rfl, rfl, failed⟩ | ⟨tag, T, rfl, carries, _, same, sealed⟩)
  · have : buffer.setSlice 0#usize output = buffer := Slice.ext <| by
      rw [Slice.val_setSlice, setSlice_eq (by scalar_tac), count, first]
      simp [slice_zero]
    exact spec_ok.2 (this.symm ▸ failed)
  step
  step with tag_as_bytes carries as ⟨last, written⟩
  step as ⟨_, copied⟩
  refine spec_ok.2 (sealed _ ?_)
  rw [copied, Slice.val_setSlice, setSlice_eq (by scalar_tac),
    List.drop_of_length_le (by scalar_tac), Slice.val_setSlice, setSlice_eq (by scalar_tac)]
  simp [same, count, bytes_append, written]

theorem opening_spec {post : Except error.Error (Slice U8) × Slice U8 → Prop}
    (detached : Slice U8 → Slice U8 → Result (Except error.Error Unit × Slice U8))
    (short : buffer.val.length < size.val →
      post (.error (.TooShort .Ciphertext size buffer.len), buffer))
    (long : size.val ≤ buffer.val.length → ∀ text tag : Slice U8,
      text.val = buffer.val.take (buffer.val.length - size.val) →
      tag.val = buffer.val.drop (buffer.val.length - size.val) →
      detached text tag ⦃ (result, output) =>
        (∃ e, result = .error e ∧ output = text ∧ post (.error e, buffer)) ∨
        result = .ok () ∧ output.val.length = text.val.length ∧
          ∀ opened : Slice U8, opened.val = output.val ++ tag.val → post (.ok output, opened) ⦄) :
    (do match ← message_len .Ciphertext buffer size with
        | .error e => ok (.error e, buffer)
        | .ok len =>
          let (text, tag) ← buffer.split_at len
          let (result, output) ← detached text tag
          let buffer := buffer.split_at_back len (output, tag)
          match result with
          | .error e => ok (.error e, buffer)
          | .ok _ => ok (.ok (← buffer.subslice 0#usize len), buffer)
      : Result (Except error.Error (Slice U8) × Slice U8)).spec post := by
  refine spec_bind message_len_spec ?_
  rintro _ (⟨small, rfl⟩ | ⟨len, length, rfl⟩)
  · exact spec_ok.2 (short small)
  step as ⟨text, tag, first, last⟩
  rw [slice_zero] at first
  rw [slice_end] at last
  have cut : buffer.val.length - size.val = len.val := by omega
  refine spec_bind (long (by omega) text tag (cut ▸ first) (cut ▸ last)) ?_
  rintro ⟨_, output⟩ (⟨e, rfl, rfl, failed⟩ | ⟨rfl, same, opened⟩)
  · have : buffer.split_at_back len (output, tag) = buffer := Slice.ext <| by
      rw [val_split_at_back (by scalar_tac), first, last, List.take_append_drop]
    exact spec_ok.2 (this.symm ▸ failed)
  have joined := val_split_at_back (s := buffer) (n := len) (left := output) (right := tag)
    (by scalar_tac)
  step as ⟨message, start⟩
  obtain rfl : message = output := Slice.ext <| by
    rw [start, joined, slice_zero, List.take_left' (by scalar_tac)]
  exact spec_ok.2 (opened _ joined)

end Proofs.AEAD
