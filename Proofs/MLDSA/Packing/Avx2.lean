import Aeneas.Extracted.MLDSA.Kernels.Fields.Avx2
import Proofs.MLDSA.Packing.Field

/-! # Reading eight fields at once with AVX2 -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa kernels.fields qedcrypt.arch.x86 xmm ymm
open MLKEM (wired_bytes)

variable [Cpu] [HasAvx2] {D : Usize} {token : Avx2}

private theorem load_shifts {words : Slice U32} (fits : 8 ≤ words.val.length) :
    Ymm.load_u32 token words = ok ⟨register 256 words.val⟩ := by
  refine spec_eq_iff.1 ?_
  step* [Ymm]
  refine congrArg _ (BitVec.ext_lanes 32 (by decide) fun i _ => ?_)
  rw [lane_register ‹_›]
  simp_lists [*]

theorem store_coefficients {v : Ymm} {target : Slice I32} (fits : 8 ≤ target.val.length) :
    v.store_i32 target ⦃ r => r.val.length = target.val.length ∧
      ∀ i < 8, r.val[i]! = ⟨v._0.lane 32 i⟩ ⦄ := by
  step* [Ymm] by simp_lists [*, Word.ofBits_signed]

theorem avx2_fields_spec {source : Slice U8} (width : D ∈ vectorWidths)
    (fits : D.val / 2 + 16 ≤ source.val.length) :
    avx2.fields D token source ⦃ r =>
      ∀ i < 8, (r._0.lane 32 i).toNat = bitsAt D.val source.val (D.val * i) ⦄ := by
  have := vectorWidths_le width
  have : avx2.fields.const0 D = ok (avx2.fields.const0 D).value :=
    Result.eq_ok_value (by keep_only width; revert D; decide +kernel)
  step [avx2.fields, xmm_load_u8]
  step as ⟨rest, _⟩
  have := wired_bytes (l := source.val) (x := register 128 source.val) 0 16
    (by simp_lists [lane_register, Word.toBits_unsigned])
  have := wired_bytes (l := source.val) (x := register 128 rest.val) (D.val / 2) 16
    (by simp_lists [*, lane_register, Word.toBits_unsigned])
  step* [Ymm, xmm_load_u8, ymm_load_u8, load_shifts, field_power_eq, field_mask_eq]
  apply lanes_of_wires (D.val * ·)
  follow_wires
  each_vector_width width

theorem avx2_unpack_spec {source : Array U8 680#usize} {top : I32} {f : poly.Poly}
    (width : D ∈ vectorWidths) (narrow : D.val ≤ 20) :
    avx2.unpack D token source top f ⦃ r => Unpacked D.val source.val top 256 r._0.val ⦄ := by
  step [avx2.unpack, Ymm]
  step using fun i r => Unpacked D.val source.val top (8 * i) r._0.val by exact nofun
  intro i f inside before
  have group : i.val < 32 := inside.2
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ group)
  step* [avx2.unpack, avx2_fields_spec, Ymm, store_coefficients]
  refine before.store 8 (by assumption) (fun k lane => ?_) (by scalar_tac)
  simp only [*, bitsAt_group narrow group lane]

end Proofs.MLDSA
