import Aeneas.Extracted.AES
import Proofs.AES.Bitsliced
import Proofs.AES.Neon
import Proofs.AES.Schedule
import Proofs.AES.Vector

/-! # The contract of `Cipher`, that each backend meets it, and the choice between them -/

namespace Proofs.AES

open Aeneas qedcrypt qedcrypt.aes schedule arch.portable arch.x86 arch.aarch64 Spec.AES

/-- The token runs the cipher and its inverse on whole blocks, under any keys of 1 to 14 rounds. -/
class Ciphers {T : Type} (ops : backend.Cipher T) : Prop where
  encrypt (token) {keys : RoundKeys} {blocks : Slice U8}
    (usable : 0 < keys.rounds.val ∧ keys.rounds.val < 15) (whole : blocks.val.length % 16 = 0) :
    ops.encrypt_blocks token keys blocks ⦃ r =>
      Blockwise (encipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄
  decrypt (token) {keys : RoundKeys} {blocks : Slice U8}
    (usable : 0 < keys.rounds.val ∧ keys.rounds.val < 15) (whole : blocks.val.length % 16 = 0) :
    ops.decrypt_blocks token keys blocks ⦃ r =>
      Blockwise (decipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄

attribute [step] Ciphers.encrypt Ciphers.decrypt

instance portable_ciphers : Ciphers Portable.Cipher where
  encrypt _ _ _ usable whole :=
    spec_bind (sliced_keys_spec usable) fun _ holds =>
      spec_bind (each_chunk_spec _ ⟨by decide, by decide, whole⟩ fun _ fits =>
        spec_bind (sliced_encrypt_spec holds fits) fun _ mapped => by exact spec_ok.2 mapped)
      fun _ loop => spec_bind loop fun (_, ()) all => spec_ok.2 all
  decrypt _ _ _ usable whole :=
    spec_bind (sliced_keys_spec usable) fun _ holds =>
      spec_bind (each_chunk_spec _ ⟨by decide, by decide, whole⟩ fun _ fits =>
        spec_bind (sliced_decrypt_spec holds fits) fun _ mapped => by exact spec_ok.2 mapped)
      fun _ loop => spec_bind loop fun (_, ()) all => spec_ok.2 all

variable [Cpu]

instance aesni_ciphers [HasAes] : Ciphers AesNi.Cipher := by
  constructor <;> step* [AesNi, vector_encrypt_blocks_spec, vector_decrypt_blocks_spec]

instance vaes256_ciphers [HasVaes256] : Ciphers Vaes256.Cipher := by
  constructor <;> step* [Vaes256, vector_encrypt_blocks_spec, vector_decrypt_blocks_spec]

instance vaes512_ciphers [HasVaes512] : Ciphers Vaes512.Cipher := by
  constructor <;> step* [Vaes512, vector_encrypt_blocks_spec, vector_decrypt_blocks_spec]

instance neon_ciphers [HasNeonAes] : Ciphers NeonAes.Cipher := by
  constructor <;> step* [NeonAes, vector_encrypt_blocks_spec, vector_decrypt_blocks_spec]

variable {V : Variant} {key : Key V} {keys : RoundKeys}

/-! ## Key expansion -/

omit [Cpu] in
open X86.Op in
/-- With four equal columns, ShiftRows does nothing. -/
private theorem last_round_word (word : BitVec 32) {k : Nat} (low : k < 4) :
    ⟨((substitute sboxRows (rotateRows 1 (splat word))).lane 32 0).lane 8 k⟩ =
      SBox ⟨word.lane 8 k⟩ := by
  have column (r c) : stateOf (splat word) r c = ⟨word.lane 8 r.val⟩ := by
    rw [get_stateOf, lane_splat_of_dvd (by decide) (by decide) (by omega),
      show (r.val + 4 * c.val) % (32 / 8) = r.val by omega]
  have round := congrArg (State.get · ⟨k, low⟩ 0)
    (stateOf_substitute (x := rotateRows 1 (splat word))).1
  simp only [stateOf_rotateRows, ShiftRows, SubBytes, State.get_ofFn, column] at round
  rw [get_stateOf] at round
  rw [BitVec.lane_lane (by decide) (by exact low), Nat.mul_zero, Nat.zero_add]
  exact round

section

variable {LEN : Usize} {input : Array U8 LEN}

open X86.Op in
private theorem aesni_expand_spec [HasAes] {token} (size : LEN.val = 4 * V.Nk) :
    AesNi.Expander.expand LEN token input keys ⦃ r => Expands V (firstBytes _ input.val) r ⦄ := by
  have single (a key : X86.M128) :
      aesEncryptLast a key = substitute sboxRows (rotateRows 1 a) ^^^ key := by
    rw [← BitVec.lane_self (x := aesEncryptLast a key), aesEncryptLast,
      BitVec.lane_zipLanes (by decide), BitVec.lane_self, BitVec.lane_self]
  iterate 2 step [AesNi, blocks.Block1]
  refine spec_ok.2 (spec_ok.2 (expand_with_spec (fun word => ?_) size))
  step* [AesNi, blocks.Block1]
  intro k low
  simpa [bvify_simps, single, splat_zero] using last_round_word word.bv low

private theorem neon_expand_spec [HasNeonAes] {token} (size : LEN.val = 4 * V.Nk) :
    NeonAes.Expander.expand LEN token input keys ⦃ r => Expands V (firstBytes _ input.val) r ⦄ := by
  refine spec_bind (Cpu.require_spec (by simp only [scalar_simps])) fun _ _ => ?_
  rw [NeonAes.neon, ok_bind]
  refine spec_bind (P := fun zero => zero._0 = 0#128) (by step* [register.Reg] by exact splat_zero)
    fun _ zero => expand_with_spec (fun word => ?_) size
  step* [NeonAes, register.Reg]
  intro k low
  simpa [bvify_simps, zero] using last_round_word word.bv low

end

theorem expand_spec (V : Variant) {LEN : Usize} {input : Array U8 LEN} (size : LEN.val = 4 * V.Nk) :
    keys.expand LEN input ⦃ r => Expands V (firstBytes _ input.val) r ⦄ := by
  rw [RoundKeys.expand]
  each_target <;> each_token
  · exact aesni_expand_spec size
  · exact expand_with_spec sub_word_spec size
  · exact neon_expand_spec size
  · exact expand_with_spec sub_word_spec size

/-! ## The cipher -/

variable {blocks : Slice U8}

theorem encrypt_spec (expands : Expands V key keys) (whole : blocks.val.length % 16 = 0) :
    aes.encrypt keys blocks ⦃ r =>
      Blockwise (encipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  rw [aes.encrypt]
  each_target <;> each_token
  · exact vaes512_ciphers.encrypt _ expands.usable whole
  · exact vaes256_ciphers.encrypt _ expands.usable whole
  · exact aesni_ciphers.encrypt _ expands.usable whole
  · exact portable_ciphers.encrypt .mk expands.usable whole
  · exact neon_ciphers.encrypt _ expands.usable whole
  · exact portable_ciphers.encrypt .mk expands.usable whole

theorem decrypt_spec (expands : Expands V key keys) (whole : blocks.val.length % 16 = 0) :
    aes.decrypt keys blocks ⦃ r =>
      Blockwise (decipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  rw [aes.decrypt]
  each_target <;> each_token
  · exact vaes512_ciphers.decrypt _ expands.usable whole
  · exact vaes256_ciphers.decrypt _ expands.usable whole
  · exact aesni_ciphers.decrypt _ expands.usable whole
  · exact portable_ciphers.decrypt .mk expands.usable whole
  · exact neon_ciphers.decrypt _ expands.usable whole
  · exact portable_ciphers.decrypt .mk expands.usable whole

/-! The bodies that the macro of `aes/mod.rs` repeats for each size of key. -/

omit [Cpu]

variable {run : Slice U8 → Result (Slice U8)} {f : State → State}
  {F : Spec.Bytes 16 → Spec.Bytes 16}

private theorem bytes_of_state {a : Array U8 16#usize} {B : Spec.Bytes 16}
    (same : stateAt a.val 0 = .ofBytes B) : bytes a.val = B.toList := by
  rw [← State.toBytes_ofBytes B, ← same, stateAt_zero, State.toBytes_ofBytes]
  exact bytes_firstBytes a.property

theorem one_block_spec {block : Array U8 16#usize}
    (runs : ∀ {s : Slice U8}, s.val.length % 16 = 0 → run s ⦃ r => Blockwise f s.val r.val ⦄)
    (same : ∀ B, f (.ofBytes B) = .ofBytes (F B)) :
    (do ok (block.from_slice (← run block.to_slice))) ⦃ r =>
      bytes r.val = (F (firstBytes 16 block.val)).toList ⦄ := by
  refine spec_bind (runs (by scalar_tac)) fun r ⟨_, length, mapped⟩ => spec_ok.2 (bytes_of_state ?_)
  rw [Array.val_from_slice (length.trans block.property), mapped 0 (by scalar_tac), stateAt_zero,
    same, Array.val_to_slice]

theorem many_blocks_spec {blocks : Slice (Array U8 16#usize)}
    (fits : 16 * blocks.val.length < 2 ^ 64)
    (runs : ∀ {s : Slice U8}, s.val.length % 16 = 0 → run s ⦃ r => Blockwise f s.val r.val ⦄)
    (same : ∀ B, f (.ofBytes B) = .ofBytes (F B)) :
    (do ok (blocks.as_flattened_back (← run (← blocks.as_flattened)))) ⦃ r =>
      r.val.map (bytes ·.val) = blocks.val.map fun b => (F (firstBytes 16 b.val)).toList ⦄ := by
  refine spec_bind (as_flattened_spec fits) fun s flattened => ?_
  refine spec_bind (runs (by scalar_tac)) fun r ⟨_, length, mapped⟩ => spec_ok.2 ?_
  obtain ⟨back, count⟩ :=
    flat_as_flattened_back (s := r) (old := blocks) (by decide) (by scalar_tac)
  refine List.ext_getElem_default (by simpa using count) fun i inside => ?_
  rw [List.length_map] at inside
  rw [List.getElem!_map inside, List.getElem!_map (count ▸ inside)]
  refine bytes_of_state ?_
  rw [stateAt, ← blockAt_flat inside, back, ← stateAt, mapped i (by scalar_tac), flattened, stateAt,
    blockAt_flat (count ▸ inside), ← stateAt, stateAt_zero, same]

theorem sized_eq {N : Usize} {input : error.Input} {s : Slice U8} : error.sized N input s =
    ok (if h : s.val.length = N.val then .ok ⟨s.val, h⟩
      else .error (.WrongLength input N s.len)) := by
  by_cases h : s.val.length = N.val <;> simp [error.sized, Slice.try_into, Slice.to_array, h]

end Proofs.AES
