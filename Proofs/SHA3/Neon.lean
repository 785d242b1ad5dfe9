import Aeneas.Extracted.Keccak.AArch64
import Proofs.Arch.Dispatch
import Proofs.Arch.NeonWords
import Proofs.SHA3.Extension
import Proofs.SHA3.Shifter

/-! # Keccak with NEON meets the contract, with the SHA-3 extension and without -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak arch.aarch64 AArch64.Op

open arch.aarch64.register (Reg)

variable [Cpu] [HasNeon] {token : Neon} {s : keccak.State} {states : Slice keccak.State}
  {a : Array Reg 25#usize}

/-! ## One state -/

private theorem low_word_spec {source : Slice U8} {i : Usize}
    (fits : 8 * i.val + 8 ≤ source.val.length) :
    aarch64.word token source i ⦃ r => r._0.lane 64 0 = wordAt source.val i.val ⦄ := by
  step* [aarch64.word, half_load_word, Reg]
  simp_lists [*, low_combine, Nat.mul_div_cancel_left]

private theorem load_one_spec :
    aarch64.load_one token s ⦃ r => heldBy (·._0.lane 64 0) r = stateOf s ⦄ := by
  step [aarch64.load_one, Reg.splat_u64]
  step [Array.forRange_set_spec] using fun i x => x._0.lane 64 0 = wordAt s._0.val i
  · step* [aarch64.load_one, low_word_spec]
    exact ⟨_, ‹_›, ‹_›⟩
  · exact heldBy_eq_stateOf ‹_›

private theorem store_one_spec :
    aarch64.store_one a s ⦃ r => stateOf r = heldBy (·._0.lane 64 0) a ⦄ := by
  step [aarch64.store_one] using fun i r => ∀ k < i, a.val[k]!._0.lane 64 0 = wordAt r._0.val k
  · step* [aarch64.store_one, Reg.low_half, half_store_word]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, Nat.mul_div_cancel_left]
  · exact (heldBy_eq_stateOf ‹_›).symm

omit [HasNeon] in
private theorem absorb_one_spec [HasNeonSha3] {token : NeonSha3} {rate : Usize}
    {blocks : Slice (Array U8 rate)} (words : rate.val % 8 = 0 ∧ rate.val ≤ 200) :
    token.absorb_one rate s blocks ⦃ r => stateOf r = absorbBlocks (stateOf s) blocks.val ⦄ := by
  step* [NeonSha3, load_one_spec]
  step [absorb_loop_spec] using (·._0.lane 64 0)
  · intro block a
    step [NeonSha3]
    step [add_block_spec] using (·._0.lane 64 0), block
    · intro i _ _
      step* [NeonSha3, low_word_spec, Reg.bit_xor]
      exact ⟨_, ‹_›, by simp_lists [*, BitVec.lane_xor]⟩
    · step [extension_permute_spec] by simp_lists [*]
  · step [store_one_spec] by simp only [*]

instance neon_permutes : Permutes Neon.Keccak where
  permute _ _ := by
    refine Detects.arms (fun _ (_ : HasNeonSha3) => ?_) ?_
    · step* [NeonSha3, load_one_spec, extension_permute_spec, store_one_spec] by simp_lists [*]
    · step* [Neon.permute_one]
  absorb_blocks _ _ _ _ words := by
    refine Detects.arms (fun _ (_ : HasNeonSha3) => absorb_one_spec words) ?_
    step* [Neon.absorb_one]

/-! ## Two states -/

private theorem load_two_spec (two : states.val.length = 2) :
    aarch64.load_two token states ⦃ r => ∀ j < 2,
      heldBy (·._0.lane 64 j) r = stateOf states.val[j]! ⦄ := by
  step* [aarch64.load_two, low_word_spec, Reg.zip_low_u64]
  step using fun i a => ∀ k < 25, k < 2 * i ∨ k = 24 →
    a.val[k]!._0.lane 64 0 = wordAt states.val[0]!._0.val k ∧
    a.val[k]!._0.lane 64 1 = wordAt states.val[1]!._0.val k as ⟨_, all⟩
  · intro k _ _
    obtain rfl : k = 24 := by omega
    simp_lists [*, unpack_eq_combine, low_combine, high_combine]
  · intro i _ _ before
    step* [aarch64.load_two, reg_load_words, Reg.zip_low_u64, Reg.zip_high_u64]
    intro k inside _
    obtain ⟨_, _, old⟩ | rfl | rfl : k ≠ 2 * i.val ∧ k ≠ 2 * i.val + 1 ∧ (k < 2 * i.val ∨ k = 24) ∨
      k = 2 * i.val ∨ k = 2 * i.val + 1 := by omega
    · replace before := before k inside old
      simp_lists [*]
    all_goals
      clear before
      simp_lists [*, unpack_eq_combine, low_combine, high_combine,
        show 16 * i.val / 8 = 2 * i.val by omega]
  · refine fun j _ => heldBy_eq_stateOf fun k inside => ?_
    obtain rfl | rfl : j = 0 ∨ j = 1 := by omega
    · exact (all k inside (by scalar_tac)).1
    · exact (all k inside (by scalar_tac)).2

private theorem store_two_spec (two : states.val.length = 2) :
    aarch64.store_two a states ⦃ r => r.val.length = 2 ∧
      ∀ j < 2, stateOf r.val[j]! = heldBy (·._0.lane 64 j) a ⦄ := by
  step [aarch64.store_two] using fun i r => r.val.length = 2 ∧
    Stored (fun j k => a.val[k]!._0.lane 64 j) (2 * i) 2 0 r.val as ⟨_, length, most⟩
  · exact ⟨two, fun _ _ _ _ => by omega⟩
  · intro i _ _ ⟨_, before⟩
    step* [aarch64.store_two, Reg.zip_low_u64, Reg.zip_high_u64, reg_store_words]
    refine ⟨by scalar_tac, ((before.write ‹_› (by scalar_tac) ?_).write ‹_› (by scalar_tac) ?_).next
      (by scalar_tac)⟩
    all_goals simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *, unpack_eq_combine,
      low_combine, high_combine]
  replace most : Stored (fun j k => a.val[k]!._0.lane 64 j) 24 1 0 _ :=
    fun j inside k _ => most j inside k (by scalar_tac)
  step* [Reg.low_half, Reg.zip_high_u64, half_store_word]
  refine ⟨by scalar_tac, fun j _ => (heldBy_eq_stateOf fun k _ => Eq.symm ?_).symm⟩
  refine (most.write ‹_› (by scalar_tac) ?_).write ‹_› (by scalar_tac) ?_ j (by scalar_tac) k
    (by omega)
  all_goals simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *, unpack_eq_combine,
    low_combine]

private theorem permute_wanted_spec {wanted : Slice Bool} (two : states.val.length = 2)
    (flags : wanted.val.length = 2) :
    token.permute_wanted states wanted ⦃ r => r.val.length = 2 ∧
      ∀ j < 2, wanted.val[j]! → stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄ := by
  iterate 3 step [Neon.permute_wanted]
  · refine Detects.arms (fun _ (_ : HasNeonSha3) => ?_) ?_
    · step* [NeonSha3, load_two_spec, extension_permute_spec, store_two_spec] by simp_lists [*]
    · have rounds (a) := spec_forall (n := 2) (by decide) fun j inside =>
        @permute_held_spec _ _ _ a _ (reg_words (j := j) inside) token
      step* [Neon.permute_two, load_two_spec, store_two_spec] by simp_lists [*]
  · step by simp_lists [*]
    exact neon_permutes.permute token

instance neon_permutes_batch : PermutesBatch Neon.Keccak where
  permute_batch _ states wanted := by
    step [Neon.Keccak]
    step using fun i r =>
      (∀ j < 2 * i, wanted.val[j]! → stateOf r.val[j]! = (stateOf states.val[j]!).permute) ∧
      ∀ j ≥ 2 * i, r.val[j]! = states.val[j]!
    intro i _ _ ⟨_, _⟩
    iterate 8 step [Neon.Keccak]
    step [permute_wanted_spec] as ⟨_, _, pair⟩
    step
    refine ⟨fun j _ flag => ?_, by simp_lists [*]⟩
    by_cases old : j < 2 * i.val
    · simp_lists [*]
    · replace pair := pair (j - 2 * i.val) (by omega) (by simp_lists [*, Nat.add_sub_cancel'])
      simp_lists [*, Nat.add_sub_cancel']

end Proofs.SHA3
