import Aeneas.Extracted.ChaCha20.Backend.AArch64
import Aeneas.Extracted.ChaCha20.Backend.X86
import Proofs.ChaCha20.Neon
import Proofs.ChaCha20.Rounds

/-! # The contract of the trait `ChaCha20`, each backend, and texts of any length -/

namespace Proofs.ChaCha20

open Aeneas qedcrypt chacha20 arch.portable arch.x86 arch.aarch64 AEAD

variable {B : Type}

/-- `ops` XORs the key stream into whole batches. -/
class Streams (ops : backend.ChaCha20 B) : Prop where
  size : 64 ≤ ops.BATCH_LEN.val ∧ ops.BATCH_LEN.val ≤ 1024 ∧ ops.BATCH_LEN.val % 64 = 0
  apply_batches {K : KeyStream} {p : Nat} {token : B} {state : rounds.State} {batches : Slice U8}
    (next : K.At p state) (whole : batches.val.length % ops.BATCH_LEN.val = 0) :
    ops.apply_batches token state batches ⦃ (after, r) =>
      K.At (p + batches.val.length) after ∧ r.val = K.mask p batches.val ⦄

attribute [step] Streams.apply_batches

instance portable_streams : Streams Portable.ChaCha20 where
  size := by decide
  apply_batches next whole := apply_batches_spec (ops := U32x1.U32Lanes) next whole

instance avx2_streams [Cpu] [HasAvx2] : Streams Avx2.ChaCha20 where
  size := by simp only [Avx2.ChaCha20.BATCH_LEN, scalar_simps]
  apply_batches next whole := by
    step [Avx2.ChaCha20]
    exact apply_batches_spec (ops := arch.x86.words.U32x8.U32Lanes) next whole

instance avx512_streams [Cpu] [HasAvx512] : Streams Avx512.ChaCha20 where
  size := by simp only [Avx512.ChaCha20.BATCH_LEN, scalar_simps]
  apply_batches next whole := by
    step [Avx512.ChaCha20]
    exact apply_batches_spec (ops := arch.x86.words.U32x16.U32Lanes) next whole

instance neon_streams [Cpu] [HasNeon] : Streams Neon.ChaCha20 where
  size := by simp only [Neon.ChaCha20.BATCH_LEN, scalar_simps]
  apply_batches next whole := by
    step [Neon.ChaCha20]
    exact apply_batches_spec (ops := register.Reg.U32Lanes) next whole

@[step] theorem keystream_spec {ops : backend.ChaCha20 B} [streams : Streams ops] {K : KeyStream}
    {p : Nat} {token : B} {state : rounds.State} {text : Slice U8} (next : K.At p state) :
    ops.apply_keystream token state text ⦃ (_, r) => r.val = K.mask p text.val ⦄ := by
  have := streams.size
  step [backend.ChaCha20.apply_keystream] as ⟨extra, remainder⟩
  have small : extra.val < ops.BATCH_LEN.val ∧ extra.val ≤ text.val.length :=
    remainder ▸ ⟨Nat.mod_lt _ (by omega), Nat.mod_le ..⟩
  have whole : (text.val.length - extra.val) % ops.BATCH_LEN.val = 0 :=
    remainder ▸ Nat.mod_eq_zero_of_dvd (Nat.dvd_sub_mod _)
  clear remainder
  step
  step as ⟨batches, tail, left, right⟩
  have cut : text.val = batches.val ++ tail.val := by
    rw [left, right, slice_append_slice (by omega), List.slice_all rfl (Nat.le_refl _)]
  have length : batches.val.length = text.val.length - extra.val := by scalar_tac
  rw [← length] at whole
  clear left right
  step as ⟨_, _, after, masked⟩
  clear whole
  step
  · step
    step as ⟨_, copied⟩
    step as ⟨batch, filled⟩
    have size : batch.val.length = ops.BATCH_LEN.val := by scalar_tac
    step as ⟨_, _, _, mixed⟩ by rw [size, Nat.mod_self]
    step as ⟨last, taken⟩
    step as ⟨_, back⟩
    step*
    subst copied back
    rw [val_split_at_back (by scalar_tac), cut, KeyStream.mask_append, masked]
    refine congrArg _ (KeyStream.eq_mask (by scalar_tac) ?_)
    simp_lists [taken, mixed, filled]
  · step
    rw [val_split_at_back (by scalar_tac), cut, masked,
      List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil,
      List.append_nil]

end Proofs.ChaCha20
