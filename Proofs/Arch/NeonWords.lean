import Aeneas.Extracted.Arch.AArch64.Words
import Proofs.Arch.NeonRegisters
import Proofs.Arch.WordMemory

/-! # A NEON register as two 64-bit words: the contract of `U64Lanes`, loads and stores -/

namespace Proofs

open Aeneas qedcrypt.arch.aarch64 AArch64.Op

open qedcrypt.arch.aarch64.register (Reg Half)

variable [Cpu] [HasNeon] {j : Nat} {token : Neon} {source target : Slice U8}

theorem reg_words (inside : j < 2) : U64Bitwise Reg.U64Lanes (·._0.lane 64 j) where
  splat _ _ := by step* [Reg] by simp [inside]
  xor _ _ := by step* [Reg] by simp
  xor3 _ _ _ := by step* [Reg] by simp [BitVec.xor_assoc]
  xor_and_not _ _ _ := by step* [Reg] by simp [inside, BitVec.and_comm]
  rotate_left _ bits small := by
    have counts : ∀ k < 64, shiftCount (BitVec.ofNat 64 k) = k ∧
      shiftCount (BitVec.ofNat 64 k - 64#64) = k - (64 : Nat) := by decide +kernel
    have count : (bits.cast 64).bv = .ofNat 64 bits.val := (BitVec.ofNat_toNat 64 bits.bv).symm
    step* [Reg]
    refine lane_shift_or_shift inside small ?_ ?_ <;> rw [X86.Op.lane_splat (by exact inside)]
    · exact count ▸ (counts _ small).1
    · rw [UScalar.bv_wrapping_sub, count]
      exact (counts _ small).2

theorem reg_load_words (fits : 16 ≤ source.val.length) :
    Reg.load_u8 token source ⦃ r => ∀ j < 2, r._0.lane 64 j = wordAt source.val j ⦄ := by
  step* [Reg]
  exact fun _ _ => (wordAt_eq_lane (by simp_lists [*, Word.toBits_unsigned])).symm

theorem reg_store_words {v : Reg} (fits : 16 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧
      ∀ j < 2, wordAt r.val j = v._0.lane 64 j ⦄ :=
  spec_mono (reg_store_u8 fits) fun _ ⟨length, same, _⟩ =>
    ⟨length, fun _ _ => wordAt_eq_lane fun _ _ => by rw [same _ (by omega)]⟩

theorem half_load_word (fits : 8 ≤ source.val.length) :
    Half.load_u8 token source ⦃ r => r._0 = wordAt source.val 0 ⦄ := by
  step* [Half]
  exact (wordAt_eq (by simp_lists [*, Word.toBits_unsigned])).symm

theorem half_store_word {v : Half} (fits : 8 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧ wordAt r.val 0 = v._0 ⦄ := by
  step* [Half]
  exact wordAt_eq (by simp_lists [*, Word.ofBits_unsigned])

end Proofs
