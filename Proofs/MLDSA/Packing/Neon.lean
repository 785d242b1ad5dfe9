import Aeneas.Extracted.MLDSA.Kernels.Fields.Neon
import Proofs.Arch.NeonRegisters
import Proofs.MLDSA.Packing.Field

/-! # Reading four fields at once with NEON -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa kernels.fields qedcrypt.arch.aarch64 register
open MLKEM (wired_bytes)

variable [Cpu] [HasNeon] {D : Usize} {token : Neon}

theorem neon_fields_spec {half : Usize} {source : Slice U8} (width : D ∈ vectorWidths)
    (two : half ∈ [0#usize, 1#usize]) (fits : D.val / 2 + 16 ≤ source.val.length) :
    neon.fields D half token source ⦃ r => ∀ i < 4,
      (r._0.lane 32 i).toNat = bitsAt D.val source.val (D.val * (4 * half.val + i)) ⦄ := by
  have := vectorWidths_le width
  have small : half.val ≤ 1 := by keep_only two; revert half; decide
  have := Nat.mul_le_mul_right (D.val / 2) small
  have : neon.fields.const0 D half = ok (spread.Spread.new D).value :=
    Result.eq_ok_value (m := spread.Spread.new D) (by keep_only width; revert D; decide +kernel)
  iterate 4 step [neon.fields, reg_load_u32, Reg]
  step as ⟨_, middle⟩
  step as ⟨_, start⟩ by rw [middle]; scalar_tac
  rw [middle] at start
  step as ⟨rest, part⟩
  have := wired_bytes (l := source.val) (x := register 128 rest.val) (half.val * (D.val / 2)) 16
    (by simp_lists [*, lane_register, Word.toBits_unsigned])
  have : 16 ≤ rest.val.length := by scalar_tac
  clear part
  step* [Reg, reg_load_u8, field_power_eq, field_mask_eq]
  simp only [*]
  apply lanes_of_wires fun i => D.val * (4 * half.val + i)
  follow_wires
  join_goals
  simp only [List.mem_cons, List.not_mem_nil, or_false] at two
  obtain rfl | rfl := two <;> each_vector_width width

theorem neon_unpack_spec {source : Array U8 680#usize} {top : I32} {f : poly.Poly}
    (width : D ∈ vectorWidths) (narrow : D.val ≤ 20) :
    neon.unpack D token source top f ⦃ r => Unpacked D.val source.val top 256 r._0.val ⦄ := by
  step [neon.unpack, Reg]
  step using fun i r => Unpacked D.val source.val top (8 * i) r._0.val by exact nofun
  intro i f inside before
  have group : i.val < 32 := inside.2
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ group)
  step* [neon.unpack, neon_fields_spec, Reg, reg_store_i32] by decide
  refine (before.store 4 (by assumption) (fun k lane => ?_) (by scalar_tac)).store 4 (by assumption)
    (fun k lane => ?_) (by scalar_tac)
  · simp only [*, scalar_simps, Nat.zero_add, bitsAt_group narrow group (show k < 8 by omega)]
  · simp only [*, scalar_simps, Nat.add_assoc, bitsAt_group narrow group (show 4 + k < 8 by omega)]

end Proofs.MLDSA
