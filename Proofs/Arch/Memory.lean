import Aeneas.Core.Properties.Slice
import Proofs.Arch.Portable
import Proofs.Arch.X86

/-! # The contract of `load` and `store` in `I16Lanes`, and that each impl meets it -/

namespace Proofs

open Aeneas qedcrypt.arch lanes portable x86.ymm x86.zmm

/-- `load` and `store` move the first `LANES` elements of a slice, and touch no others. -/
class I16Memory {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16)) : Prop where
  load (token : ops.Token) (source : Slice I16) (fits : ops.LANES.val ≤ source.val.length) :
    ops.load token source ⦃ r => ∀ i < ops.LANES.val, lane r i = source.val[i]! ⦄
  store (v : V) (target : Slice I16) (fits : ops.LANES.val ≤ target.val.length) :
    ops.store v target ⦃ r => r.val.length = target.val.length ∧
      (∀ i < ops.LANES.val, r.val[i]! = lane v i) ∧
      (∀ i ≥ ops.LANES.val, r.val[i]! = target.val[i]!) ⦄

attribute [step] I16Memory.load I16Memory.store Shell.arch.barrier.keep

instance portable_memory : I16Memory I16x8.I16Lanes fun v i => v._0.val[i]! where
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [I16x8] by simp_lists [*]
  store _ _ fits := by
    simp only [scalar_simps] at fits
    step* [I16x8] by simp_lists [*]

variable [Cpu]

instance avx2_memory [HasAvx2] :
    I16Memory Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ := by
  constructor <;> intro _ _ fits <;> simp only [scalar_simps] at fits <;>
    step* [Ymm] by simp_lists [*, Word.toBits_signed, Word.ofBits_signed]

instance avx512_memory [HasAvx512] :
    I16Memory Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ := by
  constructor <;> intro _ _ fits <;> simp only [scalar_simps] at fits <;>
    step* [Zmm] by simp_lists [*, Word.toBits_signed, Word.ofBits_signed]

end Proofs
