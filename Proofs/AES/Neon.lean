import Aeneas.Extracted.Arch.AArch64.Block
import Proofs.AES.Lanes

/-!
# NEON's block provides what AES needs

A round of FIPS 197 ends with its key, and `AESE` starts with one. So a block is two registers,
whose XOR the next round computes.
-/

namespace Proofs.AES

open Aeneas qedcrypt.arch.aarch64 block
open qedcrypt.arch.aarch64.register (Reg)

deriving instance Inhabited for Block

attribute [scalar_simps] Block.BlockLanes.LANES

/-- The block that `v` stands for. -/
def held (v : Block) : BitVec 128 := v.bits._0 ^^^ v.owed._0

theorem splat_zero : X86.Op.splat 0#32 = 0#128 := by decide +kernel

variable [Cpu] [HasNeonAes] {source target : Slice U8}

@[step] theorem block_new_spec {bits : Reg} : Block.new bits ⦃ r => held r = bits._0 ⦄ := by
  step* [Block, Reg]
  exact (congrArg _ splat_zero).trans BitVec.xor_zero

@[step] theorem block_value_eq {v : Block} : v.value = ok ⟨held v⟩ :=
  spec_eq_iff.1 (by step* [Block, Reg] by rfl)

theorem neon_load_spec {token} (fits : 16 ≤ source.val.length) :
    Reg.load_u8 token source ⦃ r => r._0 = blockAt source.val 0 ⦄ := by
  step* [Reg]
  refine (blockAt_eq ?_).symm
  simp_lists [*, Word.toBits_unsigned]

private theorem neon_store_spec {v : Reg} (fits : 16 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧ blockAt r.val 0 = v._0 ∧
      ∀ k ≥ 16, r.val[k]! = target.val[k]! ⦄ := by
  step* [Reg]
  refine ⟨blockAt_eq ?_, ?_⟩ <;> simp_lists [*, Word.ofBits_unsigned]

instance neon_lanes : AesLanes Block.BlockLanes fun v _ => held v where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [Block, Reg, NeonAes, neon_load_spec] by simp [*]
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block, Reg, NeonAes, neon_load_spec] by simp [*]
  load_prefix _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block, Reg, NeonAes, neon_load_spec] by simp_lists [*, Nat.lt_one_iff, blockAt_padded]
  store _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block, Reg, neon_store_spec] by simp_all
  first _ := by step* [Block, Reg, neon_store_spec] by simp_lists [*]
  xor _ _ := by step* [Block, Reg] by exact fun _ _ => rfl
  encrypt_round _ _ := by step* [Block, Reg] by exact fun _ _ => rounds_eq.1
  encrypt_last _ _ := by step* [Block, Reg] by exact fun _ _ => rounds_eq.2.1
  decrypt_round _ _ := by step* [Block, Reg] by exact fun _ _ => rounds_eq.2.2.1
  decrypt_last _ _ := by step* [Block, Reg] by exact fun _ _ => rounds_eq.2.2.2

end Proofs.AES
