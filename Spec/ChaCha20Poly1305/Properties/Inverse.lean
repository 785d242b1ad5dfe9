import Spec.ChaCha20Poly1305.AEAD
import Spec.Notation.Properties.Encodings

/-!
# ChaCha20-Poly1305 opens what it seals, and nothing else

Decryption returns a plaintext exactly when encrypting it gives the ciphertext and the tag.
-/

namespace Spec.ChaCha20Poly1305

variable (aad : List Byte) (key : Bytes 32) (counter : UInt32) (nonce : Bytes 12)
  (plaintext : List Byte)

/-- Byte `i` is masked by block `i / 64` of the key stream. -/
theorem chacha20_encrypt_eq : chacha20_encrypt key counter nonce plaintext =
    plaintext.mapIdx fun i x =>
      x ^^^ (chacha20_block key (counter + .ofNat (i / 64)) nonce)[i % 64] := by
  rw [← flatten_zipWith_blocks (by decide) (· ^^^ ·)
    fun j => chacha20_block key (counter + .ofNat j) nonce, List.mapIdx_eq_zipIdx_map]
  have appends {α : Type} (f : α → List Byte) (l : List α) (start : Array Byte) :
      (l.foldl (fun (done : Array Byte) a => done ++ f a) start).toList =
        start.toList ++ (l.map f).flatten := by
    induction l generalizing start <;> simp [*]
  simp [chacha20_encrypt, appends]

@[simp] theorem length_chacha20_encrypt :
    (chacha20_encrypt key counter nonce plaintext).length = plaintext.length := by
  rw [chacha20_encrypt_eq, List.length_mapIdx]

@[simp] theorem chacha20_encrypt_twice :
    chacha20_encrypt key counter nonce (chacha20_encrypt key counter nonce plaintext) = plaintext :=
  List.ext_getElem (by simp) (by simp [chacha20_encrypt_eq, UInt8.xor_assoc])

private theorem guard_eq_some {p : Prop} [Decidable p] {u : Unit} : guard p = some u ↔ p := by
  by_cases p <;> simp [guard, *]

theorem isSome_chacha20_aead_encrypt : (chacha20_aead_encrypt aad key nonce plaintext).isSome ↔
    plaintext.length ≤ P_MAX ∧ aad.length ≤ A_MAX := by
  simp only [chacha20_aead_encrypt, Option.isSome_iff_exists, Option.bind_eq_bind,
    Option.bind_eq_some_iff, guard_eq_some, exists_const, Option.pure_def, Option.some.injEq,
    exists_eq_right']

theorem decrypt_iff_encrypt (ciphertext : List Byte) (tag : Bytes 16) :
    chacha20_aead_decrypt aad key nonce ciphertext tag = some plaintext ↔
      chacha20_aead_encrypt aad key nonce plaintext = some (ciphertext, tag) := by
  simp only [chacha20_aead_decrypt, chacha20_aead_encrypt, Option.bind_eq_bind,
    Option.bind_eq_some_iff, guard_eq_some, exists_const, Option.pure_def, Option.some.injEq,
    Prod.mk.injEq]
  constructor <;> rintro ⟨within, rfl, rfl⟩ <;> simpa using within

/-- Within its limit, a message does not wrap the block counter. -/
theorem withinKeyStream_of_le {len : Nat} (within : len ≤ P_MAX) : WithinKeyStream 1 len := by
  simp only [WithinKeyStream, ceilDiv, P_MAX, UInt32.toNat_one] at *
  omega

end Spec.ChaCha20Poly1305
