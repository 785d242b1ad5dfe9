import Aeneas.Extracted.MLDSA.Kernels.Fields.Avx2
import Proofs.MLDSA.Packing.Field
import Proofs.MLKEM.Packing.Wiring

/-! # Reading eight fields at once with AVX2 -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa kernels.fields qedcrypt.arch.x86 xmm ymm
open MLKEM (bitOf wired_bytes)

instance avx2_spread : Inhabited avx2.Spread := ⟨default, default⟩

/-- The widths of the fields that unpacking and sampling read. -/
def vectorWidths : List Usize :=
  [3#usize, 4#usize, 8#usize, 10#usize, 13#usize, 18#usize, 20#usize, 24#usize]

/-- The eight lanes of 32 bits are the fields of `d` bits. -/
private noncomputable def spreads (d : Nat) (wires : Nat → Wire) : Bool :=
  below 8 fun i => below 32 fun b =>
    let wire := strictly ((32 * i).add b) wires
    bif b.blt d then wire.isInput ((d * i).add b) else wire.isZero

private theorem lanes_of_wires {d : Nat} {l : List U8} {x : BitVec 256} {wires : Nat → Wire}
    (wired : Wired (bitOf l) x wires) (narrow : d ≤ 32) (check : spreads d wires) :
    ∀ i < 8, (x.lane 32 i).toNat = bitsAt d l (d * i) :=
  fun i inside => toNat_eq_bitsAt narrow fun b bit => by
  have check := below_iff.1 (below_iff.1 check i inside) b bit
  simp only [Bool.cond_eq_ite, Nat.blt_eq, strictly_eq, Nat.add_eq] at check
  rw [BitVec.getLsbD_lane, decide_eq_true bit, Bool.true_and]
  split at check
  · rw [wired.eq_input check, decide_eq_true ‹_›, Bool.true_and]
  · rw [wired.eq_false check, decide_eq_false ‹_›, Bool.false_and]

variable [Cpu] [HasAvx2] {D : Usize} {token : Avx2}

private theorem load_shifts {words : Slice U32} (fits : 8 ≤ words.val.length) :
    Ymm.load_u32 token words = ok ⟨register 256 words.val⟩ := by
  refine spec_eq_iff.1 ?_
  step* [Ymm]
  refine congrArg _ (BitVec.ext_lanes 32 (by decide) fun i _ => ?_)
  rw [lane_register ‹_›]
  simp_lists [*]

private theorem store_coefficients {v : Ymm} {target : Slice I32} (fits : 8 ≤ target.val.length) :
    v.store_i32 target ⦃ r => r.val.length = target.val.length ∧
      ∀ i < 8, r.val[i]! = ⟨v._0.lane 32 i⟩ ⦄ := by
  step* [Ymm] by simp_lists [*, Word.ofBits_signed]

theorem avx2_fields_spec {source : Slice U8} (width : D ∈ vectorWidths)
    (fits : D.val / 2 + 16 ≤ source.val.length) :
    avx2.fields D token source ⦃ r =>
      ∀ i < 8, (r._0.lane 32 i).toNat = bitsAt D.val source.val (D.val * i) ⦄ := by
  have : D.val ≤ 24 := by clear fits; revert D; decide
  have : avx2.fields.const0 D = ok (avx2.fields.const0 D).value :=
    Result.eq_ok_value (by keep_only width; revert D; decide +kernel)
  step [avx2.fields, xmm_load_u8]
  step as ⟨rest, _⟩
  have := wired_bytes (l := source.val) (x := register 128 source.val) 0 16
    (by simp_lists [lane_register, Word.toBits_unsigned])
  have := wired_bytes (l := source.val) (x := register 128 rest.val) (D.val / 2) 16
    (by simp_lists [*, lane_register, Word.toBits_unsigned])
  step* [Ymm, xmm_load_u8, ymm_load_u8, load_shifts, field_power_eq, field_mask_eq]
  apply lanes_of_wires
  follow_wires
  join_goals
  keep_only width
  simp only [vectorWidths, List.mem_cons, List.not_mem_nil, or_false] at width
  rcases width with rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl <;> decide +kernel

theorem avx2_unpack_spec {source : Array U8 680#usize} {top : I32} {f : poly.Poly}
    (width : D ∈ vectorWidths) (narrow : D.val ≤ 20) :
    avx2.unpack D token source top f ⦃ r => Unpacked D.val source.val top 256 r._0.val ⦄ := by
  step [avx2.unpack, Ymm]
  step using fun i r => Unpacked D.val source.val top (8 * i) r._0.val by exact nofun
  intro i f inside before
  have group : i.val < 32 := inside.2
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ group)
  step* [avx2.unpack, avx2_fields_spec, Ymm, store_coefficients]
  intro p _
  by_cases old : p < 8 * i.val
  · simp_lists [before p old]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
  have lane : k < 8 := by omega
  simp_lists [*, Nat.add_sub_cancel_left, X86.Op.lane_sub, X86.Op.lane_splat]
  rw [IScalar.val, BitVec.toInt_sub, BitVec.toInt_eq_toNat_bmod (BitVec.lane ..), Int.sub_bmod_bmod]
  simp only [*, bitsAt_group narrow group lane, IScalar.toInt_bv]

end Proofs.MLDSA
