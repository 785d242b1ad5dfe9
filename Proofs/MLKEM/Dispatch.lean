import Proofs.Arch.Neon
import Proofs.MLKEM.Backend
import Proofs.MLKEM.Coefficients
import Proofs.MLKEM.Multiply
import Proofs.MLKEM.NTT
import Proofs.MLKEM.Packing.Avx2
import Proofs.MLKEM.Packing.Avx512
import Proofs.MLKEM.Packing.Neon
import Proofs.MLKEM.Packing.Portable
import Proofs.SHA3.Avx2
import Proofs.SHA3.Avx512
import Proofs.SHA3.Neon

/-! # Each backend meets the contract, on a processor that has its features -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch portable x86 aarch64

/-- Each method is its kernel, behind a test of the features. -/
local macro "each_kernel " token:ident packs:term : tactic => `(tactic| (
  constructor
  case packs =>
    intro b
    refine ⟨fun _ _ _ _ _ _ => ?_, fun _ _ _ _ _ => ?_, fun _ _ _ _ => ?_⟩
    all_goals try step* [$token]
    · exact (($packs)).pack _ _ _ ‹_› ‹_› ‹_›
    · exact (($packs)).unpack _ _ _ ‹_› ‹_›
    · exact (($packs)).accept _ _ _ ‹_›
  case dot =>
    intro _ _ _ _ _ F G few operands
    try step* [$token]
    exact dot_spec F G few operands
  all_goals
    intros
    step* [$token]))

instance : Kernels Portable.Backend := by
  each_kernel Portable (portable_packs (token := ‹_›))
instance [Cpu] [HasAvx2] : Kernels Avx2.Backend := by each_kernel Avx2 avx2_packs
instance [Cpu] [HasAvx512Vbmi] : Kernels Avx512Vbmi.Backend := by
  each_kernel Avx512Vbmi avx512_packs
instance [Cpu] [HasNeon] : Kernels Neon.Backend := by each_kernel Neon neon_packs

end Proofs.MLKEM
