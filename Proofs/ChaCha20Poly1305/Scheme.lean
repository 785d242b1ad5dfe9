import Aeneas.Extracted.ChaCha20Poly1305
import Proofs.ChaCha20Poly1305.Backend

/-! # Sealing and opening, on any backend that meets the contract -/

namespace Proofs.ChaCha20Poly1305

open Aeneas qedcrypt chacha20poly1305 Spec.ChaCha20Poly1305 AEAD ChaCha20 Poly1305

/-- The tag of section 2.8. -/
def tagOf (K : KeyStream) (aad ciphertext : List U8) : Spec.Bytes 16 :=
  poly1305_mac (mac_data (bytes aad) (bytes ciphertext)) (poly1305_key_gen K.key K.nonce)

private theorem bytes_padded {l : List U8} : bytes (padded l) = bytes l ++ pad16 (bytes l) := by
  rw [padded, bytes_append, pad16, length_bytes]
  split
  · simp [*]
  · rw [Nat.mod_eq_of_lt (by omega), bytes.eq_1 (.replicate ..), List.map_replicate]
    rfl

private theorem lengths_eq {a b : Nat} (small : a < 2 ^ 64) :
    (Spec.LittleEndian.bytes 16 (a + 2 ^ 64 * b)).toList =
      (Spec.LittleEndian.bytes 8 a).toList ++ (Spec.LittleEndian.bytes 8 b).toList := by
  rw [← Vector.toList_append]
  refine congrArg Vector.toList (Vector.ext fun i _ => Spec.byte_ext fun j bit => ?_)
  rw [Spec.LittleEndian.testBit_bytes _ _ bit, Nat.add_comm, Nat.testBit_two_pow_mul_add _ small,
    Vector.getElem_append (n := 8) (m := 8)]
  by_cases low : i < 8
  · rw [dif_pos low, if_pos (by omega), Spec.LittleEndian.testBit_bytes _ _ bit]
  · rw [dif_neg low, if_neg (by omega), Spec.LittleEndian.testBit_bytes _ _ bit]
    congr 1
    omega

variable {K : KeyStream} {aad text tag : Slice U8}

private theorem finish_tag_spec {mac : poly1305.scalar.State} {C : List U8}
    (absorbed : Absorbed (poly1305_key_gen K.key K.nonce) (padded aad.val ++ padded C) mac)
    (length : text.val.length = C.length) :
    finish mac aad text ⦃ (tag, _) => bytes tag.val = (tagOf K aad.val C).toList ⦄ := by
  step [finish]
  step as ⟨_, all⟩
  step with tag_spec all.toAccumulated as ⟨_, same⟩
  rw [bytes_append, bytes_to_le_bytes (x := aad.val.length + 2 ^ 64 * C.length)
    (by rw [UScalar.val_or, or_eq_add 64] <;> scalar_tac)] at same
  refine spec_ok.2 (same.trans ?_)
  rw [tagOf, mac_data]
  simp only [bytes_append, bytes_padded, length_bytes, List.append_assoc,
    ← lengths_eq aad.property]
  rfl

variable {B : Type} {ops : backend.Stitch B} [stitches : Stitches ops] {token : B}

private theorem start_spec {stream : chacha20.rounds.State} (next : K.At 0 stream) :
    start ops token stream (.repeat 1024#usize 0#u8) aad ⦃ (mac, later, head) =>
      Absorbed (poly1305_key_gen K.key K.nonce) (padded aad.val) mac ∧ ∀ ready : Slice U8,
        ready.val = head.val.slice 64 ops.toChaCha20.BATCH_LEN.val → Ready K 64 ready later ⦄ := by
  have := stitches.streams.size
  step [start] as ⟨blank, zeros⟩
  replace zeros : blank.val = .replicate ops.toChaCha20.BATCH_LEN.val 0#u8 := by
    rw [zeros, slice_zero, List.take_replicate, Nat.min_eq_left (by omega)]
  step as ⟨_, batch, later, made⟩ by simp [zeros]
  have length : batch.val.length = ops.toChaCha20.BATCH_LEN.val := by scalar_tac
  have streamed : ∀ i < ops.toChaCha20.BATCH_LEN.val, batch.val[i]! = K.get i := fun i inside => by
    rw [made, zeros, KeyStream.getElem!_mask_zeros inside, Nat.zero_add]
  clear made
  step as ⟨source, first⟩
  have otk : bytes source.val = (poly1305_key_gen K.key K.nonce).toList := by
    refine bytes_eq_toList (by scalar_tac) fun i inside => ?_
    rw [show source.val[i]! = K.get i by simp_lists [first, streamed]]
    simp only [KeyStream.get, poly1305_key_gen, Spec.getElem_slice, Nat.zero_add, byte,
      Nat.div_eq_of_lt (show i < 64 by omega), Nat.mod_eq_of_lt (show i < 64 by omega)]
    rfl
  step with Poly1305.new_spec otk
  step as ⟨_, absorbed⟩
  refine spec_ok.2 ⟨absorbed, fun ready rest => ?_⟩
  rw [val_fill (by scalar_tac), ← length, List.slice, ← List.drop_take, List.take_left] at rest
  exact ⟨by scalar_tac, by simp_lists [rest, streamed], later.cast⟩

variable {key : ChaCha20Poly1305} {nonce : Array U8 12#usize}

theorem seal_on_spec : key.seal_on ops token nonce aad text ⦃ (tag, r) =>
    r.val = (streamOf key._0 nonce).mask 64 text.val ∧
    bytes tag.val = (tagOf (streamOf key._0 nonce) aad.val r.val).toList ⦄ := by
  have := stitches.streams.size
  step [ChaCha20Poly1305.seal_on] as ⟨_, next⟩
  step with start_spec next as ⟨_, _, _, begun, prepared⟩
  step as ⟨_, rest⟩
  step with stitches.encrypt (prepared _ rest) begun as ⟨_, _, _, masked, absorbed⟩
  step
  step with finish_tag_spec absorbed as ⟨_, _, same⟩
  exact spec_ok.2 ⟨masked, same⟩

theorem open_on_spec (sized : tag.val.length = 16) :
    key.open_on ops token nonce aad text tag ⦃ (result, r) =>
      if bytes tag.val = (tagOf (streamOf key._0 nonce) aad.val text.val).toList then
        result = .ok () ∧ r.val = (streamOf key._0 nonce).mask 64 text.val
      else result = .error .AuthenticationFailed ∧ r = text ⦄ := by
  have := stitches.streams.size
  step [ChaCha20Poly1305.open_on] as ⟨_, next⟩
  step with start_spec next as ⟨_, _, _, begun, prepared⟩
  step as ⟨_, rest⟩
  step with stitches.decrypt (prepared _ rest) begun as ⟨_, _, _, masked, absorbed⟩
  step with finish_tag_spec absorbed as ⟨_, _, same⟩
  rw [← same]
  keep_only masked sized
  step as ⟨right, verdict⟩
  rw [eq_comm (a := bytes _)] at verdict
  simp only [← verdict]
  cases right <;> simp only [scalar_simps] <;> step*
  exact Slice.ext (by simp only [*, KeyStream.mask_mask])

end Proofs.ChaCha20Poly1305
