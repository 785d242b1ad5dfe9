import Proofs.ConstantTime.Main
import Proofs.GCM.Backends
import Proofs.GCM.Standard

/-! # Algorithms 4 and 5 on any backend, for lengths that the standard supports -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul OnBytes.CIPH Spec.AES.AES

variable {B : Type} {E : Block → Block} {key : mode.Key} {iv aad text tag : Slice U8} {token : B}

/-! ## Keys -/

private theorem expand_hash_spec {ops : backend.HashExpander B} [prepares : Prepares ops]
    (cipher : Enciphers E key.cipher) :
    key.expand_hash ops token ⦃ r => Keyed E (E 0#128) r ∧ r.tag_len' = key.tag_len' ⦄ :=
  spec_bind (one_block prepares.ciphers token cipher _ (blockAt_zeros.trans rev_xor.zero.symm))
    fun _ subkey => spec_bind (prepares.expand ..) fun _ powers => by
      exact spec_ok.2 ⟨⟨cipher, subkey ▸ powers⟩, rfl⟩

theorem key_expand_spec [Cpu] (V : Spec.AES.Variant) {LEN : Usize} {input : Array U8 LEN}
    (size : LEN.val = 4 * V.Nk) :
    key.expand LEN input ⦃ r =>
      let E := OnBytes.CIPH V (firstBytes _ input.val)
      Keyed E (E 0#128) r ∧ r.tag_len' = key.tag_len' ⦄ := by
  refine spec_bind (expand_spec V size) fun keys expands => ?_
  have cipher : Enciphers (OnBytes.CIPH V (firstBytes _ input.val)) keys :=
    ⟨by rw [expands.rounds]; cases V <;> decide, CIPH_eq expands.encipher_eq⟩
  each_arm exact expand_hash_spec cipher

/-! ## Messages -/

private theorem bit_lengths_spec {a c : Slice U8}
    (short : a.val.length < 2 ^ 61 ∧ c.val.length < 2 ^ 61) :
    mode.bit_lengths a c ⦃ r => r.bv = lengthBlock (8 * a.val.length) (8 * c.val.length) ⦄ := by
  step [mode.bit_lengths] as ⟨high, left⟩
  step as ⟨_, _, shifted⟩
  step as ⟨low, right⟩
  rw [spec_ok, show 8 * a.val.length = high.bv.toNat by scalar_tac,
    show 8 * c.val.length = low.bv.toNat by scalar_tac, lengthBlock, BitVec.ofNat_toNat,
    BitVec.ofNat_toNat, BitVec.setWidth_eq, BitVec.setWidth_eq, UScalar.bv_or, shifted]
  exact (BitVec.setWidth_append_eq_shiftLeft_setWidth_or (w'' := 128)).symm.trans
    (BitVec.setWidth_eq _)

private theorem verify_spec {a b : Slice U8} (length : a.val.length = b.val.length) :
    ct.verify a b ⦃ right => right ↔ a.val = b.val ⦄ := by
  step* [ct.verify, Shell.arch.barrier.declassify]
  rw [← Slice.ext_iff]
  by_cases same : a = b <;> simp [*] <;> decide

variable {ops : backend.Gcm B} [kernels : Kernels ops] (keyed : Keyed E (E 0#128) key)

include keyed

private theorem pre_counter_spec (short : iv.val.length < 2 ^ 61) :
    key.pre_counter ops token iv ⦃ r => blockAt r.val 0 = start E iv.val ⦄ := by
  refine spec_ite (fun twelve => ?_) fun other => ?_
  · step
    step as ⟨_, same⟩
    rw [spec_ok, same, blockAt_to_le_bytes, UScalar.bv_or, bv_from_be_bytes, start,
      preCounterBlock_short (by scalar_tac), blockOf_padded (by scalar_tac)]
    rfl
  refine spec_bind (kernels.hash keyed ..) fun _ first => ?_
  refine spec_bind (bit_lengths_spec ⟨by decide, short⟩) fun _ lengths => ?_
  refine spec_mono (kernels.hash keyed ..) fun _ second => ?_
  rw [second, hashed_block (by scalar_tac), Array.val_to_slice, blockOf_to_be_bytes, lengths, first,
    start, preCounterBlock_eq (by scalar_tac), show [] = bitsOf [] from rfl, digest_bitsOf,
    hashed_nil, ← blockAt_zeros]
  rfl

theorem seal_on_spec
    (short : iv.val.length < 2 ^ 61 ∧ aad.val.length < 2 ^ 61 ∧ text.val.length < 2 ^ 61) :
    key.seal_on ops token iv aad text ⦃ (T, r) =>
      r.val = crypted E iv.val text.val ∧ blockOf T.val 0 = wholeTag E iv.val aad.val r.val ⦄ := by
  refine spec_bind (pre_counter_spec keyed short.1) fun _ j0 => ?_
  refine spec_bind (kernels.hash keyed ..) fun _ first => ?_
  refine spec_bind (kernels.encrypt keyed ..) fun (_, r) ⟨made, second⟩ => ?_
  refine spec_bind (bit_lengths_spec (by scalar_tac)) fun _ lengths => ?_
  refine spec_bind (kernels.finish keyed ..) fun _ last => spec_ok.2 ⟨by rw [made, j0, crypted], ?_⟩
  rw [last, second, first, lengths, j0, wholeTag, digest_bitsOf, ← blockAt_zeros]
  rfl

theorem open_on_spec
    (short : iv.val.length < 2 ^ 61 ∧ aad.val.length < 2 ^ 61 ∧ text.val.length < 2 ^ 61)
    (fits : tag.val.length ≤ 16) :
    key.open_on ops token iv aad text tag ⦃ (result, r) => ∃ T : Array U8 16#usize,
      blockOf T.val 0 = wholeTag E iv.val aad.val text.val ∧
      if T.val.take tag.val.length = tag.val then
        result = .ok () ∧ r.val = crypted E iv.val text.val
      else result = .error .AuthenticationFailed ∧ r = text ⦄ := by
  refine spec_bind (pre_counter_spec keyed short.1) fun _ j0 => ?_
  refine spec_bind (kernels.hash keyed ..) fun _ first => ?_
  refine spec_bind (kernels.decrypt keyed ..) fun (_, r) ⟨made, second⟩ => ?_
  have length : r.val.length = text.val.length := made ▸ length_masked
  refine spec_bind (bit_lengths_spec (by omega)) fun _ lengths => ?_
  refine spec_bind (kernels.finish keyed ..) fun T last => ?_
  have tagged : blockOf T.val 0 = wholeTag E iv.val aad.val text.val := by
    rw [last, second, first, lengths, j0, wholeTag, digest_bitsOf, ← blockAt_zeros, length]
    rfl
  clear last second first lengths
  step as ⟨_, part⟩
  refine spec_bind (verify_spec (by scalar_tac)) fun right verdict => ?_
  rw [part, List.slice, List.drop_zero, Nat.sub_zero] at verdict
  cases right
  · refine spec_bind (P := fun s => s.1 = text) (spec_bind (kernels.encrypt keyed ..)
      fun (_, _) ⟨back, _⟩ => spec_ok.2 (Slice.ext ?_)) fun (_, _) same => spec_ok.2 ⟨T, tagged, ?_⟩
    · rw [back, made, masked_masked]
    · rw [if_neg (mt verdict.2 nofun)]
      exact ⟨rfl, same⟩
  · refine spec_ok.2 ⟨T, tagged, ?_⟩
    rw [if_pos (verdict.1 rfl), made, j0]
    exact ⟨rfl, rfl⟩

end Proofs.GCM
