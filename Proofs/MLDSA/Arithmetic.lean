import Proofs.Arch.SignedNeon
import Proofs.Arch.SignedX86
import Proofs.MLDSA.Backend
import Proofs.MLDSA.Multiply
import Proofs.MLDSA.NTT
import Proofs.MLDSA.Rounding
import Proofs.MLDSA.Sum

/-! # Each backend's arithmetic meets the contract, on a processor that has its features -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.arch portable x86 aarch64 Arithmetic

attribute [local irreducible] Spec.MLDSA.NTT Spec.MLDSA.NTTInv

@[local step] private theorem align_frame_spec : Shell.arch.barrier.align_frame ⦃ _ => True ⦄ :=
  spec_ok.2 trivial

@[local step] private theorem token_spec {b : Avx512Vbmi} : b.avx512 ⦃ _ => True ⦄ := by
  step [Avx512Vbmi]

/-- Each method is its kernel, behind a test of the features. -/
local macro "each_kernel " token:ident : tactic => `(tactic| (
  constructor
  case multiply =>
    intro _ _ _ _ F G size enough small operands
    step* [$token]
    refine spec_bind (dot_spec F G size enough small operands) fun _ _ => ?_
    step* [$token]
  case decompose =>
    intro _ _ _ _ _ _ _ P same holds small
    try step* [$token]
    exact decompose_spec P same holds small
  all_goals
    intros
    step* [$token]))

instance portable_kernels : Kernels Portable.DsaBackend := by each_kernel Portable
instance avx2_kernels [Cpu] [HasAvx2] : Kernels Avx2.DsaBackend := by each_kernel Avx2
instance avx512_kernels [Cpu] [HasAvx512Vbmi] : Kernels Avx512Vbmi.DsaBackend := by
  each_kernel Avx512Vbmi
instance neon_kernels [Cpu] [HasNeon] : Kernels Neon.DsaBackend := by each_kernel Neon

end Proofs.MLDSA
