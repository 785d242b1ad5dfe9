import Proofs.AES.Bitsliced
import Proofs.GCM.HashKey

/-! # GHASH and GCTR in plain Rust -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul
attribute [local scalar_simps] aes.bitsliced.BATCH_LEN

variable {H J : Block} {E : Block → Block}

/-! ## GHASH -/

theorem portable_hash_spec {key y} {data : Slice U8} (powers : Powers H key) :
    portable.hash key y data ⦃ r => blockAt r.val 0 = hashed H (blockAt y.val 0) data.val ⦄ := by
  step [portable.hash]
  step as ⟨h, entry⟩
  have turn (value : U128) (block : Array U8 16#usize) :
      portable.product (value ^^^ .from_be_bytes 128 block) (.from_le_bytes 128 h) ⦃ r =>
        r.bv = mul (value.bv ^^^ blockOf block.val 0) H ⦄ :=
    spec_mono (product_spec ..) fun _ same => by
      rw [same, bv_from_le_bytes, entry, powers.power 15 (by decide), UScalar.bv_xor,
        bv_from_be_bytes]
      rfl
  step as ⟨blocks, tail, parts, short⟩
  rw [← parts, ← flat, ← hashed_append (by scalar_tac)]
  refine spec_bind (forList_spec (fun n (r : U128) =>
      r.bv = ghash H (blockAt y.val 0) (blockOf (flat blocks.val)) n) bv_from_le_bytes
    fun n value inside before => spec_mono (turn ..) fun _ next => ?_) fun value whole => ?_
  · dsimp only at before ⊢
    rw [next, before, ghash, blockOf, blockOf, blockAt_flat (l := blocks.val) inside,
      getElem!_pos blocks.val n inside]
    rfl
  rw [show hashed H (blockAt y.val 0) (flat blocks.val) = value.bv by
    rw [whole, hashed]; exact congrArg _ (by scalar_tac)]
  refine spec_bind (P := fun r : U128 => r.bv = hashed H value.bv tail.val) ?_
    fun _ last => spec_ok.2 (blockAt_to_le_bytes.trans last)
  simp only [Slice.is_empty_iff, ← List.length_eq_zero_iff]
  step
  · iterate 2 step
    subst_vars
    refine spec_mono (turn ..) fun _ next => ?_
    rw [next, hashed_block (by omega), blockOf_padded (by omega)]
  · rw [spec_ok, List.eq_nil_of_length_eq_zero (l := tail.val) (by omega), hashed_nil]

/-! ## GCTR -/

/-- `block` starts as `J` does, and `low` is the end of counter block `n`. -/
private structure Counting (J : Block) (n : Nat) (block : Array U8 16#usize) (low : U32) :
    Prop where
  low : low.bv = J.lane 32 0 + .ofNat 32 n
  high : ∀ k < 12, block.val[k]!.bv = J.lane 8 (15 - k)

private theorem Counting.next {n block low} (counting : Counting J n block low) :
    let low := low.wrapping_add 1#u32
    let block := block.setSlice 12#usize (low.to_be_bytes 4#usize).to_slice
    Counting J (n + 1) block low ∧ blockAt block.val 0 = rev (counter J (n + 1)) := by
  intro low' block'
  have sum : low'.bv = J.lane 32 0 + .ofNat 32 (n + 1) := by
    rw [UScalar.bv_wrapping_add, counting.low, BitVec.ofNat_add, BitVec.add_assoc]
    rfl
  have high (k) (_ : k < 12) : block'.val[k]!.bv = J.lane 8 (15 - k) := by
    simp_lists [block', counting.high]
  refine ⟨⟨sum, high⟩, blockAt_eq fun k inside => ?_⟩
  rw [lane_rev inside, BitVec.lane_eq_lane_lane 32 (by decide) (by decide), word_counter (by omega),
    Nat.mul_zero, Nat.zero_add]
  split
  · rw [← sum, show (15 - k) % (32 / 8) = 4 - 1 - (k - 12) by omega]
    simp_lists [block', UScalar.bv_to_le_bytes, BitVec.lane]
  · rw [high k (by omega), ← BitVec.lane_eq_lane_lane 32 (by decide) (by decide)]

private theorem counters_spec {n block low stream} (counting : Counting J n block low) :
    forRange 0#usize 4#usize (block, low, stream) portable.apply_keystream.loop1 ⦃ s =>
      Counting J (n + 4) s.1 s.2.1 ∧
        ∀ b < 4, blockAt s.2.2.val b = rev (counter J (n + b + 1)) ⦄ := by
  refine forRange_spec (fun i (s : _ × _ × Array U8 64#usize) => Counting J (n + i) s.1 s.2.1 ∧
    ∀ b < i, blockAt s.2.2.val b = rev (counter J (n + b + 1))) (by decide) ⟨counting, nofun⟩ ?_
  intro i (block, low, stream) range ⟨now, before⟩
  obtain ⟨next, made⟩ := now.next
  dsimp only at next made before
  step [portable.apply_keystream]
  step as ⟨_, copied⟩
  subst copied
  generalize block.setSlice _ _ = new at next made
  iterate 4 step
  step as ⟨_, copied⟩
  subst copied
  refine spec_ok.2 ⟨next, fun b _ => ?_⟩
  by_cases old : b < i.val
  · exact (blockAt_congr fun k _ => by simp_lists).trans (before b old)
  · obtain rfl : b = i.val := by omega
    exact (blockAt_congr fun k _ => by
      simp_lists [*, Nat.add_sub_cancel_left, Nat.mul_zero]).trans made

private theorem batch_spec {keys sliced n block low stream} {batch : Slice U8}
    (cipher : Enciphers E keys) (holds : Sliced keys sliced) (counting : Counting J n block low)
    (short : batch.val.length ≤ 64) :
    portable.apply_keystream.loop0 sliced batch (block, low, stream) ⦃ (r, s) =>
      r.val = masked (keystream E J) n batch.val ∧ Counting J (n + 4) s.1 s.2.1 ⦄ := by
  step [portable.apply_keystream]
  refine spec_bind (counters_spec counting) fun (_, _, blocks) ⟨next, counters⟩ => ?_
  refine spec_bind (sliced_encrypt_spec holds (by scalar_tac)) fun pad mapped => ?_
  have full := Array.val_from_slice (a := blocks) (mapped.length.trans blocks.property)
  refine spec_bind (forRange_spec (fun i (r : Slice U8) =>
      Partly (masked (keystream E J) n batch.val) batch.val r.val i) (Nat.zero_le _) .start
    fun i s range ⟨length, early, rest⟩ => ?_)
    fun _ all => spec_ok.2 ⟨all.finish (by scalar_tac), next⟩
  have block := congrArg (·.lane 8 (i.val % 16))
    (cipher.blockAt_eq (b := i.val / 16) mapped (by scalar_tac) (counters _ (by scalar_tac)))
  simp only [lane_blockAt (Nat.mod_lt i.val (by decide)), Nat.div_add_mod] at block
  clear counters next mapped
  step* [portable.apply_keystream]
  refine ⟨by scalar_tac, fun p _ _ => ?_, by simp_lists [*]⟩
  by_cases old : p < i.val
  · simp_lists [*]
  · obtain rfl : p = i.val := by omega
    rw [getElem!_masked ‹_›, keystream, ← block]
    simp_lists [*, -block]

theorem portable_keystream_spec {keys j0} {text : Slice U8} (cipher : Enciphers E keys) :
    portable.apply_keystream keys j0 text ⦃ r =>
      r.val = masked (keystream E (blockAt j0.val 0)) 0 text.val ⦄ := by
  refine spec_bind (sliced_keys_spec cipher.usable) fun sliced holds => ?_
  rw [← bv_from_le_bytes]
  generalize UScalar.from_le_bytes 128 j0 = J
  step as ⟨chunks, count, chunk⟩
  refine spec_bind (forListMut_spec (fun i new (s : _ × _ × Array U8 64#usize) =>
      new.flatMap (·.val) = (masked (keystream E J.bv) 0 text.val).take (64 * i) ∧
        Counting J.bv (4 * i) s.1 s.2.1)
    ⟨rfl, by simp [BitVec.lane_first, UScalar.bv_cast], fun k _ => ?_⟩ ?_) ?_
  · simp_lists [UScalar.bv_to_le_bytes, BitVec.lane]
  · intro i new (_, _, _) inside ⟨before, counting⟩
    refine spec_mono (batch_spec cipher holds counting (by rw [chunk i inside]; scalar_tac))
      fun (_, _) ⟨made, next⟩ => ⟨?_, next⟩
    rw [List.flatMap_append, List.flatMap_singleton, before, made, chunk i inside]
    exact masked_take (by omega)
  · intro (new, _, _, _) ⟨all, _⟩
    have := count chunks.length
    rw [List.take_of_length_le (by scalar_tac)] at all
    refine spec_ok.2 ?_
    rw [Slice.val_chunks_back, all, List.setSlice_all rfl length_masked]

end Proofs.GCM
