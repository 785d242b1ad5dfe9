import Proofs.AEAD.InPlace
import Proofs.Arch.Dispatch
import Proofs.ChaCha20Poly1305.Avx2
import Proofs.ChaCha20Poly1305.Scheme

/-!
# ChaCha20-Poly1305

Each public function of `qedcrypt::chacha20poly1305` returns what RFC 8439 says, without a panic.
`[Cpu]` is any processor, so the theorems cover every backend and the choice between them.

A key is its 32 bytes, `key._0`, and has no invariant. `bytes` and `firstBytes` turn Rust's `u8`s
into the standard's bytes, one for one. `output` is what the mutable buffer holds afterwards: after
any error, that is what it held before. No slice is past the limit on associated data.
-/

namespace Proofs.ChaCha20Poly1305

open Aeneas qedcrypt chacha20poly1305 Spec.ChaCha20Poly1305 AEAD ChaCha20

attribute [local irreducible] poly1305_mac poly1305_key_gen chacha20_encrypt

/-! ## Keys -/

theorem new_spec (source : Array U8 32#usize) :
    ChaCha20Poly1305.new source ⦃ key => key._0 = source ⦄ :=
  spec_ok.2 rfl

theorem from_slice_spec (source : Slice U8) : ChaCha20Poly1305.from_slice source ⦃ result =>
    if source.val.length = 32 then ∃ key, result = .ok key ∧ key._0.val = source.val
    else result = .error (.WrongLength .Key 32#usize source.len) ⦄ := by
  by_cases sized : source.val.length = 32 <;>
    simp [ChaCha20Poly1305.from_slice, ChaCha20Poly1305.new, error.sized, Slice.try_into,
      Slice.to_array, sized]

theorem clone_eq (key : ChaCha20Poly1305) : ChaCha20Poly1305.Clone.clone key = ok key := rfl

variable (key : ChaCha20Poly1305) (nonce : Array U8 12#usize) (aad message tag buffer : Slice U8)

/-! ## The specification, on slices -/

private theorem short_aad : aad.val.length ≤ A_MAX := Nat.le_sub_one_of_lt aad.property

private theorem encrypt_eq (P : List U8) :
    chacha20_aead_encrypt (bytes aad.val) (firstBytes 32 key._0.val) (firstBytes 12 nonce.val)
      (bytes P) =
    if P.length ≤ P_MAX then some (bytes ((streamOf key._0 nonce).mask 64 P),
      tagOf (streamOf key._0 nonce) aad.val ((streamOf key._0 nonce).mask 64 P)) else none := by
  rw [tagOf, KeyStream.bytes_mask (p := 64) (counter := 1) rfl]
  split <;> simp [chacha20_aead_encrypt, guard, streamOf, short_aad, failure, *]

private theorem decrypt_eq (C : List U8) (T : Spec.Bytes 16) :
    chacha20_aead_decrypt (bytes aad.val) (firstBytes 32 key._0.val) (firstBytes 12 nonce.val)
      (bytes C) T =
    if C.length ≤ P_MAX ∧ tagOf (streamOf key._0 nonce) aad.val C = T then
      some (bytes ((streamOf key._0 nonce).mask 64 C)) else none := by
  rw [tagOf, KeyStream.bytes_mask (p := 64) (counter := 1) rfl]
  simp only [chacha20_aead_decrypt, streamOf, length_bytes, short_aad, and_true]
  generalize poly1305_mac _ _ = expected
  by_cases C.length ≤ P_MAX <;> by_cases expected = T <;> simp [guard, failure, *]

private theorem limit_eq : MAX_MESSAGE_LEN = P_MAX#u64 ∧ (P_MAX#u64).val = P_MAX := by
  decide +kernel

variable [Cpu]

/-! ## With the tag apart -/

/-- `seal_detached` encrypts as in section 2.8, and refuses what that does. -/
theorem seal_detached_spec : key.seal_detached nonce aad message ⦃ (result, output) =>
    match chacha20_aead_encrypt (bytes aad.val) (firstBytes 32 key._0.val)
      (firstBytes 12 nonce.val) (bytes message.val) with
    | some (C, T) => bytes output.val = C ∧ ∃ tag, result = .ok tag ∧ Carries tag T.toList
    | none => result = .error (.TooLong .Message P_MAX#u64 message.len) ∧ output = message ⦄ := by
  rw [ChaCha20Poly1305.seal_detached, check_maximum_eq, ok_bind, encrypt_eq, limit_eq.1, limit_eq.2]
  by_cases fits : message.val.length ≤ P_MAX <;> simp only [fits, if_true, if_false]
  · each_arm
      step [seal_on_spec] as ⟨_, _, masked, same⟩
      step with tag_new (len := aead.TAG_LEN) (by decide) as ⟨_, carries⟩
      rw [List.take_of_length_le (by simp [aead.TAG_LEN]), same, masked] at carries
      exact spec_ok.2 ⟨congrArg _ masked, _, rfl, carries⟩
  · exact spec_ok.2 ⟨rfl, rfl⟩

/-- `open_detached` decrypts as in section 2.8. If the tag is wrong, the buffer holds the ciphertext
again. -/
theorem open_detached_spec : key.open_detached nonce aad message tag ⦃ (result, output) =>
    if P_MAX < message.val.length then
      result = .error (.TooLong .Message P_MAX#u64 message.len) ∧ output = message
    else if tag.val.length ≠ 16 then
      result = .error (.WrongLength .Tag 16#usize tag.len) ∧ output = message
    else match chacha20_aead_decrypt (bytes aad.val) (firstBytes 32 key._0.val)
        (firstBytes 12 nonce.val) (bytes message.val) (firstBytes 16 tag.val) with
      | some P => result = .ok () ∧ bytes output.val = P
      | none => result = .error .AuthenticationFailed ∧ output = message ⦄ := by
  rw [ChaCha20Poly1305.open_detached, check_maximum_eq, ok_bind, check_length_eq, decrypt_eq,
    limit_eq.1, limit_eq.2]
  simp only [← Nat.not_le, ok_bind, aead.TAG_LEN]
  by_cases fits : message.val.length ≤ P_MAX <;> simp only [fits, scalar_simps]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  by_cases sized : tag.val.length = 16 <;> simp only [sized, scalar_simps]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  each_arm
    refine spec_mono (open_on_spec sized) fun (_, _) outcome => ?_
    simp only [bytes_firstBytes sized, Vector.toList_inj, eq_comm (a := firstBytes 16 _)] at outcome
    generalize tagOf _ _ _ = expected at outcome ⊢
    by_cases right : expected = firstBytes 16 tag.val <;>
      simp only [right, if_true, if_false] at outcome ⊢ <;> simp only [outcome, and_self]

/-! ## With the tag at the end of the buffer -/

/-- `seal_in_place` replaces a message and 16 spare bytes by the ciphertext and the tag. -/
theorem seal_in_place_spec : key.seal_in_place nonce aad buffer ⦃ (result, output) =>
    if buffer.val.length < 16 then
      result = .error (.TooShort .Buffer 16#usize buffer.len) ∧ output = buffer
    else match chacha20_aead_encrypt (bytes aad.val) (firstBytes 32 key._0.val)
        (firstBytes 12 nonce.val) (bytes (buffer.val.take (buffer.val.length - 16))) with
      | some (C, T) => result = .ok () ∧ bytes output.val = C ++ T.toList
      | none => result = .error (.TooLong .Message P_MAX#u64 (buffer.val.length - 16)#usize) ∧
          output = buffer ⦄ := by
  refine sealing_spec (size := 16#usize) (key.seal_detached nonce aad) (fun short => ?_)
    fun (long : 16 ≤ _) message (first : _ = List.take (_ - 16) _) => ?_
  · simp only [show buffer.val.length < 16 from short, if_true, and_self]
  refine spec_mono (seal_detached_spec ..) fun (_, _) outcome => ?_
  have length : buffer.val.length - 16 = message.val.length := by scalar_tac
  rw [← first, length]
  simp only [Nat.not_lt.2 long, encrypt_eq, if_false] at outcome ⊢
  by_cases fits : message.val.length ≤ P_MAX <;> simp only [fits, if_true, if_false] at outcome ⊢
  · obtain ⟨same, _, rfl, carries⟩ := outcome
    exact .inr ⟨_, _, rfl, carries, Vector.length_toList, by scalar_tac,
      fun _ all => ⟨trivial, same ▸ all⟩⟩
  · exact .inl ⟨_, outcome.1, outcome.2, rfl, trivial⟩

/-- `open_in_place` returns the message, and leaves it in the buffer before the tag. If the tag is
wrong, the buffer holds the ciphertext and the tag again. -/
theorem open_in_place_spec : key.open_in_place nonce aad buffer ⦃ (result, output) =>
    if buffer.val.length < 16 then
      result = .error (.TooShort .Ciphertext 16#usize buffer.len) ∧ output = buffer
    else if P_MAX < buffer.val.length - 16 then
      result = .error (.TooLong .Message P_MAX#u64 (buffer.val.length - 16)#usize) ∧
      output = buffer
    else match chacha20_aead_decrypt (bytes aad.val) (firstBytes 32 key._0.val)
        (firstBytes 12 nonce.val) (bytes (buffer.val.take (buffer.val.length - 16)))
        (firstBytes 16 (buffer.val.drop (buffer.val.length - 16))) with
      | some P => ∃ opened, result = .ok opened ∧ bytes opened.val = P ∧
          output.val = opened.val ++ buffer.val.drop (buffer.val.length - 16)
      | none => result = .error .AuthenticationFailed ∧ output = buffer ⦄ := by
  refine opening_spec (size := 16#usize) (key.open_detached nonce aad) (fun short => ?_)
    fun (long : 16 ≤ _) text tag (first : _ = List.take (_ - 16) _)
      (last : _ = List.drop (_ - 16) _) => ?_
  · simp only [show buffer.val.length < 16 from short, if_true, and_self]
  refine spec_mono (open_detached_spec ..) fun (_, _) outcome => ?_
  have length : buffer.val.length - 16 = text.val.length := by scalar_tac
  have sized : tag.val.length = 16 := by scalar_tac
  rw [← first, ← last, length]
  simp only [Nat.not_lt.2 long, decrypt_eq, sized, ne_eq, not_true_eq_false, if_false] at outcome ⊢
  by_cases large : P_MAX < text.val.length <;> simp only [large, if_true, if_false] at outcome ⊢
  · exact .inl ⟨_, outcome.1, outcome.2, rfl, trivial⟩
  generalize tagOf _ _ _ = expected at outcome ⊢
  by_cases right : text.val.length ≤ P_MAX ∧ expected = firstBytes 16 tag.val <;>
    simp only [right, and_self, if_true, if_false] at outcome ⊢
  · have := outcome.2
    exact .inr ⟨outcome.1, by scalar_tac, fun _ all => ⟨_, rfl, outcome.2, all⟩⟩
  · exact .inl ⟨_, outcome.1, outcome.2, rfl, trivial⟩

/-- Sealing a message within the limit gives a tag that the theorems about `Tag` apply to. -/
example (fits : message.val.length ≤ P_MAX) : key.seal_detached nonce aad message ⦃ (result, _) =>
    ∃ tag, result = .ok tag ∧ aead.Tag.PartialEq.eq tag tag ⦃ equal => equal ⦄ ⦄ := by
  refine spec_mono (seal_detached_spec ..) fun (_, _) outcome => ?_
  simp only [encrypt_eq, fits, if_true] at outcome
  obtain ⟨_, tag, same, carries⟩ := outcome
  exact ⟨tag, same, spec_mono (tag_eq carries carries) fun _ equal => equal.2 rfl⟩

end Proofs.ChaCha20Poly1305
