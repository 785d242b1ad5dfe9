import Aeneas.Intrinsics.Properties.NeonStep
import Aeneas.Intrinsics.Properties.Step

/-! # Proofs about intrinsics: by evaluation in the kernel, and by the lane lemmas -/

namespace Aeneas.Tests.Intrinsics

open X86

section Evaluation

local instance : Cpu := ⟨.x86_64, fun _ => true⟩

/-- The 16-bit lanes 0, 1, 2 and so on. -/
private def counting : M512 := .ofLanes 16 (.ofNat 16)

example : (do
    let squares ← _mm512_mullo_epi16 counting counting
    let small ← _mm512_cmplt_epi16_mask squares (← _mm512_set1_epi16 10#i16)
    _mm512_maskz_compress_epi16 small squares) = ok 0x0009_0004_0001_0000#512 := by
  decide +kernel

example : _mm512_mask_storeu_epi8 ⟨[7#u8, 7#u8, 7#u8], by decide⟩ 0b101#u64 counting =
    ok ⟨[0#u8, 7#u8, 1#u8], by decide⟩ := by
  decide +kernel

end Evaluation

example (a b : M256) : Op.sub 16 (Op.add 16 a b) b = a :=
  BitVec.ext_lanes 16 (by decide) fun i h => by
    rw [Op.lane_sub h, Op.lane_add h, BitVec.add_sub_cancel]

example [Cpu] (avx : Cpu.has .avx) (source : Slice I16) (enough : 16 ≤ source.val.length) :
    _mm256_loadu_si256 source ⦃ r => r.lane 16 15 = source.val[15]!.bv ⦄ :=
  spec_bind (Cpu.require_spec (by simpa using avx)) fun _ _ =>
    spec_mono (Memory.load_spec (by decide) enough) fun _ lanes => lanes 15 (by decide)

example : AArch64.Op.mulDoubling 16 0x8000 0x8000 = 0x7fff := by decide +kernel

open AArch64.Op in
example (a : AArch64.V128) (i : Nat) (h : i < 8) :
    ((shiftSigned 16 a (Op.splat (-3#16))).lane 16 i).toInt = (a.lane 16 i).toInt / 2 ^ 3 :=
  toInt_lane_shiftSigned_right h (by rw [Op.lane_splat (n := 128) (w := 16) h]; decide)

end Aeneas.Tests.Intrinsics
