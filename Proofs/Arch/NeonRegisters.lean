import Proofs.Arch.NeonFeatures
import Proofs.Arch.Registers

/-! # Loads and stores of NEON's registers, with each load as an equation -/

namespace Proofs

open Aeneas qedcrypt.arch.aarch64

open qedcrypt.arch.aarch64.register (Reg)

variable [Cpu] [HasNeon] {token : Neon} {bytes : Slice U8} {halves : Slice I16} {signed : Slice I32}
  {words : Slice U32} {longs : Slice U64} {v : Reg}

theorem reg_load_u8 (fits : 16 ≤ bytes.val.length) :
    Reg.load_u8 token bytes = ok ⟨register 128 bytes.val⟩ := by whole_register Reg 8

theorem reg_load_i16 (fits : 8 ≤ halves.val.length) :
    Reg.load_i16 token halves = ok ⟨register 128 halves.val⟩ := by whole_register Reg 16

theorem reg_load_i32 (fits : 4 ≤ signed.val.length) :
    Reg.load_i32 token signed = ok ⟨register 128 signed.val⟩ := by whole_register Reg 32

theorem reg_load_u32 (fits : 4 ≤ words.val.length) :
    Reg.load_u32 token words = ok ⟨register 128 words.val⟩ := by whole_register Reg 32

theorem reg_load_u64 (fits : 2 ≤ longs.val.length) :
    Reg.load_u64 token longs = ok ⟨register 128 longs.val⟩ := by whole_register Reg 64

theorem reg_store_u8 (fits : 16 ≤ bytes.val.length) :
    v.store_u8 bytes ⦃ r => r.val.length = bytes.val.length ∧
      (∀ i < 16, r.val[i]! = ⟨v._0.lane 8 i⟩) ∧ ∀ i ≥ 16, r.val[i]! = bytes.val[i]! ⦄ := by
  step* [Reg] by simp_lists [*, Word.ofBits_unsigned]

theorem reg_store_i16 (fits : 8 ≤ halves.val.length) :
    v.store_i16 halves ⦃ r => r.val.length = halves.val.length ∧
      (∀ i < 8, r.val[i]! = ⟨v._0.lane 16 i⟩) ∧ ∀ i ≥ 8, r.val[i]! = halves.val[i]! ⦄ := by
  step* [Reg] by simp_lists [*, Word.ofBits_signed]

theorem reg_store_i32 (fits : 4 ≤ signed.val.length) :
    v.store_i32 signed ⦃ r => r.val.length = signed.val.length ∧
      (∀ i < 4, r.val[i]! = ⟨v._0.lane 32 i⟩) ∧ ∀ i ≥ 4, r.val[i]! = signed.val[i]! ⦄ := by
  step* [Reg] by simp_lists [*, Word.ofBits_signed]

end Proofs
