import Proofs.Arch.Features
import Proofs.Arch.NeonFeatures

/-! # The arms of a `dispatch!`, on both targets -/

namespace Proofs

open Aeneas qedcrypt.arch x86 aarch64

/-- `detect` gives a token only where `Has` holds. -/
class Detects {T : Type} (detect : Result (Option T)) (Has : outParam Prop) : Prop where
  spec : detect ⦃ r => r.isSome → Has ⦄

theorem Detects.arms {T α : Type} {detect : Result (Option T)} {Has : Prop} [Detects detect Has]
    {next : Option T → Result α} {post : α → Prop}
    (found : ∀ token, Has → next (some token) ⦃ r => post r ⦄)
    (absent : next none ⦃ r => post r ⦄) : (detect >>= next) ⦃ r => post r ⦄ :=
  spec_bind Detects.spec fun
    | some token, has => found token (has rfl)
    | none, _ => absent

variable [Cpu]

instance : Detects Bmi.detect HasBmi := ⟨detect_bmi⟩
instance : Detects Avx2.detect HasAvx2 := ⟨detect_avx2⟩
instance : Detects Avx512.detect HasAvx512 := ⟨detect_avx512⟩
instance : Detects Avx512Vbmi.detect HasAvx512Vbmi := ⟨detect_avx512_vbmi⟩
instance : Detects Ifma.detect HasIfma := ⟨detect_ifma⟩
instance : Detects Neon.detect HasNeon := ⟨detect_neon⟩
instance : Detects NeonAes.detect HasNeonAes := ⟨detect_neon_aes⟩
instance : Detects NeonSha2.detect HasNeonSha2 := ⟨detect_neon_sha2⟩
instance : Detects NeonSha3.detect HasNeonSha3 := ⟨detect_neon_sha3⟩
instance : Detects NeonAesSha3.detect HasNeonAesSha3 := ⟨detect_neon_aes_sha3⟩

/-- Splits a goal about the branch on the target into one for each target. -/
macro "each_target" : tactic =>
  `(tactic| (generalize Cpu.target = target; cases target) <;> dsimp only)

/-- Splits a goal that starts with a chain of detections into one for each backend, with an instance
for the features found. -/
macro "each_token" : tactic => `(tactic|
  repeat' ((try rw [bind_assoc]); with_reducible refine Detects.arms ?_ ?_; intro _ _) <;>
    dsimp only)

/-- Runs `finish` in each arm of a `dispatch!`, from its branch on the target. -/
macro "each_arm " finish:tacticSeq : tactic => `(tactic| each_target <;> each_token <;> ($finish))

end Proofs
