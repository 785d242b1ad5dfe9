import Aeneas.Extracted.Arch.AArch64.Register
import Aeneas.Intrinsics.Properties.NeonStep
import Aeneas.Tactic

/-! # What each token of AArch64 stands for -/

namespace Proofs

open Aeneas qedcrypt.arch.aarch64 Shell.arch.detect

deriving instance Inhabited for register.Reg, register.Half

variable [Cpu]

class HasNeon : Prop where
  neon : Cpu.has .neon

class HasNeonAes : Prop extends HasNeon where
  aes : Cpu.has .aes

class HasNeonSha2 : Prop extends HasNeon where
  sha2 : Cpu.has .sha2

class HasNeonSha3 : Prop extends HasNeon where
  sha3 : Cpu.has .sha3

class HasNeonAesSha3 : Prop extends HasNeonAes, HasNeonSha3

@[step] theorem detect_neon : Neon.detect ⦃ r => r.isSome → HasNeon ⦄ := by
  step* [Neon, has_neon] by simp
  exact fun _ => ⟨‹_›⟩

@[step] theorem detect_neon_aes : NeonAes.detect ⦃ r => r.isSome → HasNeonAes ⦄ := by
  step* [NeonAes, has_neon_aes] by simp
  exact fun _ => @HasNeonAes.mk _ ⟨‹_›⟩ ‹_›

@[step] theorem detect_neon_sha2 : NeonSha2.detect ⦃ r => r.isSome → HasNeonSha2 ⦄ := by
  step* [NeonSha2, has_neon_sha2] by simp
  exact fun _ => @HasNeonSha2.mk _ ⟨‹_›⟩ ‹_›

@[step] theorem detect_neon_sha3 : NeonSha3.detect ⦃ r => r.isSome → HasNeonSha3 ⦄ := by
  step* [NeonSha3, has_neon_sha3] by simp
  exact fun _ => @HasNeonSha3.mk _ ⟨‹_›⟩ ‹_›

@[step] theorem detect_neon_aes_sha3 : NeonAesSha3.detect ⦃ r => r.isSome → HasNeonAesSha3 ⦄ := by
  step* [NeonAesSha3, has_neon_aes, has_neon_sha3] by simp
  exact fun _ => @HasNeonAesSha3.mk _ (@HasNeonAes.mk _ ⟨‹_›⟩ ‹_›) ‹_›

attribute [scalar_simps] HasNeon.neon HasNeonAes.aes HasNeonSha2.sha2 HasNeonSha3.sha3

attribute [step] Shell.arch.barrier.hide_neon

end Proofs
