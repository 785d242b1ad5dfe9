import Aeneas.Extracted.ChaCha20
import Proofs.Arch.Dispatch
import Proofs.ChaCha20.Backend

/-!
# ChaCha20

`qedcrypt::chacha20::apply_keystream` returns what RFC 8439 says, without a panic. `[Cpu]` is any
processor, so the theorem covers every backend and the choice between them. `bytes` and
`firstBytes` turn Rust's `u8`s into the standard's bytes, one for one.
-/

namespace Proofs.ChaCha20

open Aeneas qedcrypt Spec Spec.ChaCha20Poly1305 AEAD

variable [Cpu] (key : Array U8 32#usize) (nonce : Array U8 12#usize) (counter : U32)
  (text : Slice U8)

/-- A text that ends within the 2³² blocks is encrypted as in section 2.4. Any other is refused,
and left as it was. -/
theorem apply_keystream_spec :
    chacha20.apply_keystream key nonce counter text ⦃ (result, output) =>
      if WithinKeyStream ⟨counter.bv⟩ text.val.length then
        result = .ok () ∧ bytes output.val = chacha20_encrypt (firstBytes 32 key.val) ⟨counter.bv⟩
          (firstBytes 12 nonce.val) (bytes text.val)
      else
        result = .error (.TooLong .Message (64 * (2 ^ 32 - counter.val))#u64 text.len) ∧
        output = text ⦄ := by
  step [chacha20.apply_keystream]
  step
  step as ⟨limit, bytesLeft⟩
  have within : WithinKeyStream ⟨counter.bv⟩ text.val.length ↔ text.val.length ≤ limit.val := by
    show counter.val + (text.val.length + 64 - 1) / 64 ≤ _ ↔ _
    scalar_tac
  have reported : (64 * (2 ^ 32 - counter.val))#u64 = limit := by scalar_tac
  rw [check_maximum_eq, ok_bind, reported]
  by_cases fits : text.val.length ≤ limit.val <;> simp only [within, fits, if_true, if_false]
  · step
    each_arm
      step as ⟨_, _, masked⟩
      step
      exact masked ▸ KeyStream.bytes_mask rfl
  · step

end Proofs.ChaCha20
