import Aeneas.Extracted.Arch.X86.Ymm
import Aeneas.Extracted.Arch.X86.Zmm
import Aeneas.Intrinsics.Properties.Step
import Aeneas.Tactic

/-!
# What each token stands for

A class for each test of the processor, which holds where the library's detection finds the
features. With an instance at hand, `step` proves that an intrinsic may run.
-/

namespace Proofs

open Aeneas qedcrypt.arch.x86 Shell.arch.detect

deriving instance Inhabited for xmm.U64x2, xmm.Xmm, ymm.Ymm, zmm.Zmm

variable [Cpu]

class HasBmi : Prop where
  bmi1 : Cpu.has .bmi1
  bmi2 : Cpu.has .bmi2

/-- What AVX2 and AVX-512 code both use. -/
class HasYmm : Prop where
  sse2 : Cpu.has .sse2
  avx : Cpu.has .avx
  avx2 : Cpu.has .avx2

class HasAvx2 : Prop extends HasYmm, HasBmi where
  popcnt : Cpu.has .popcnt

class HasAvx512 : Prop extends HasYmm where
  f : Cpu.has .avx512f
  vl : Cpu.has .avx512vl
  bw : Cpu.has .avx512bw

class HasAvx512Vbmi : Prop extends HasAvx2, HasAvx512 where
  vbmi : Cpu.has .avx512vbmi
  vbmi2 : Cpu.has .avx512vbmi2

class HasIfma : Prop extends HasAvx2, HasAvx512 where
  ifma : Cpu.has .avx512ifma

attribute [scalar_simps] HasBmi.bmi1 HasBmi.bmi2 HasYmm.sse2 HasYmm.avx HasYmm.avx2 HasAvx2.popcnt
  HasAvx512.f HasAvx512.vl HasAvx512.bw HasAvx512Vbmi.vbmi HasAvx512Vbmi.vbmi2 HasIfma.ifma

private theorem has_bmi_spec : has_bmi ⦃ r => r → HasBmi ⦄ := by
  simp only [has_bmi, spec_ok, scalar_simps]
  exact fun ⟨a, b⟩ => ⟨a, b⟩

private theorem has_avx2_spec : has_avx2 ⦃ r => r → HasAvx2 ⦄ := by
  simp only [has_avx2, spec_ok, scalar_simps]
  exact fun ⟨a, b, c, d, e, f⟩ => @HasAvx2.mk _ ⟨a, b, c⟩ ⟨d, e⟩ f

private theorem has_avx512_spec : has_avx512 ⦃ r => r → HasAvx512 ⦄ := by
  simp only [has_avx512, spec_ok, scalar_simps]
  exact fun ⟨a, b, c, d, e, f⟩ => @HasAvx512.mk _ ⟨a, b, c⟩ d e f

@[step] theorem detect_bmi : Bmi.detect ⦃ r => r.isSome → HasBmi ⦄ := by
  step* [Bmi, has_bmi_spec] by simp_all

@[step] theorem detect_avx2 : Avx2.detect ⦃ r => r.isSome → HasAvx2 ⦄ := by
  step* [Avx2, has_avx2_spec] by simp_all

@[step] theorem detect_avx512 : Avx512.detect ⦃ r => r.isSome → HasAvx512 ⦄ := by
  step* [Avx512, has_avx2_spec, has_avx512_spec] by simp_all

@[step] theorem detect_avx512_vbmi : Avx512Vbmi.detect ⦃ r => r.isSome → HasAvx512Vbmi ⦄ := by
  step* [Avx512Vbmi, has_avx2_spec, has_avx512_spec, has_vbmi] by simp
  have : HasAvx2 := by solve_by_elim
  have ⟨f, vl, bw⟩ : HasAvx512 := by solve_by_elim
  exact fun _ => ⟨f, vl, bw, ‹_›, ‹_›⟩

@[step] theorem detect_ifma : Ifma.detect ⦃ r => r.isSome → HasIfma ⦄ := by
  step* [Ifma, has_avx2_spec, has_avx512_spec, has_ifma] by simp
  have : HasAvx2 := by solve_by_elim
  have ⟨f, vl, bw⟩ : HasAvx512 := by solve_by_elim
  exact fun _ => ⟨f, vl, bw, ‹_›⟩

end Proofs
