import Proofs.AES.Neon
import Proofs.GCM.Bytes

/-! # What GCM needs of `BlockLanes` beyond AES, and that each vector provides it -/

namespace Proofs.GCM

open Aeneas X86 qedcrypt.arch lanes short x86 x86.blocks Proofs.AES Spec.GCM

/-- `lane v i` is block `i` of the vector `v`. -/
class GcmLanes {V : Type} (ops : BlockLanes V) (lane : outParam (V → Nat → Block)) : Prop
    extends AesLanes ops lane where
  load_first (token block) : ops.load_first token block ⦃ r =>
    ∀ i < ops.LANES.val, lane r i = if i = 0 then blockAt block.val 0 else 0#128 ⦄
  store_prefix (v) (target : Slice U8)
    (fits : 0 < target.val.length ∧ target.val.length ≤ 16 * ops.LANES.val) :
    ops.store_prefix v target ⦃ r => r.val.length = target.val.length ∧
      ∀ k < target.val.length, r.val[k]!.bv = (lane v (k / 16)).lane 8 (k % 16) ⦄
  fold (v) : ops.fold v ⦃ r =>
    ∀ i < ops.LANES.val, lane r i = if i = 0 then xorSum (lane v) ops.LANES.val else 0#128 ⦄
  settle (v) : ops.settle v ⦃ r => ∀ i < ops.LANES.val, lane r i = lane v i ⦄
  add_words (a b) :
    ops.add_words a b ⦃ r => ∀ i < ops.LANES.val, lane r i = Op.add 32 (lane a i) (lane b i) ⦄
  reverse (v) : ops.reverse v ⦃ r => ∀ i < ops.LANES.val, lane r i = rev (lane v i) ⦄
  swap_halves (v) :
    ops.swap_halves v ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane v i).rotateLeft 64 ⦄
  mul_low (a b) : ops.mul_low a b ⦃ r => ∀ i < ops.LANES.val,
    lane r i = Op.carryless ((lane a i).lane 64 0) ((lane b i).lane 64 0) ⦄
  mul_high (a b) : ops.mul_high a b ⦃ r => ∀ i < ops.LANES.val,
    lane r i = Op.carryless ((lane a i).lane 64 1) ((lane b i).lane 64 1) ⦄

attribute [step] GcmLanes.load_first GcmLanes.store_prefix GcmLanes.fold GcmLanes.settle
  GcmLanes.add_words GcmLanes.reverse GcmLanes.swap_halves GcmLanes.mul_low GcmLanes.mul_high

/-! ## The instructions, block by block -/

attribute [local irreducible] Op.carryless

variable {n : Nat} {a b : BitVec n}

private theorem block_add (i) (inside : i < n / 128) :
    (Op.add 32 a b).lane 128 i = Op.add 32 (a.lane 128 i) (b.lane 128 i) :=
  BitVec.ext_lanes 32 (by decide) fun k low => by
    rw [Op.lane_add low]
    simp only [BitVec.lane_lane (by decide) low]
    exact Op.lane_add (by omega)

private theorem block_reverse (i) (inside : i < n / 128)
    (indices : b.lane 128 i = blockAt REVERSE.val 0) :
    (Op.shuffleBytes a b).lane 128 i = rev (a.lane 128 i) :=
  BitVec.ext_lanes 8 (by decide) fun k low => by
    have table : ∀ k < 16, REVERSE.val[16 * 0 + k]!.bv.msb = false ∧
        REVERSE.val[16 * 0 + k]!.bv.toNat % 16 = 15 - k := by decide +kernel
    rw [lane_rev low, BitVec.lane_lane (by decide) low, Op.lane_shuffleBytes (by omega),
      ← BitVec.lane_lane (x := b) (by decide) low, indices, lane_blockAt low, (table k low).1,
      (table k low).2, if_neg (by decide), BitVec.lane_lane (by decide) (by omega)]
    exact congrArg _ (by omega)

private theorem block_swap (i) (inside : i < n / 128) :
    (Op.shuffle32 (78#i32).bv a).lane 128 i = (a.lane 128 i).rotateLeft 64 :=
  BitVec.ext_lanes 32 (by decide) fun k low => by
    have control : ∀ k < 4, ((78#i32).bv.lane 2 k).toNat = (k + 2) % 4 := by decide +kernel
    rw [BitVec.lane_lane (by decide) low, Op.lane_shuffle32 (by omega), control _ (by omega)]
    refine BitVec.eq_of_getLsbD_eq fun j bit => ?_
    simp (disch := omega) only [BitVec.getLsbD_lane, BitVec.getLsbD_rotateLeft, Bool.cond_eq_ite,
      decide_eq_true_eq, decide_eq_true bit, Bool.true_and]
    split <;> simp (disch := omega) only [decide_eq_true, Bool.true_and] <;>
      exact congrArg _ (by omega)

private theorem block_low (i) (inside : i < n / 128) :
    (Op.carrylessHalves (0#i32).bv a b).lane 128 i =
      Op.carryless ((a.lane 128 i).lane 64 0) ((b.lane 128 i).lane 64 0) := by
  simp only [Op.carrylessHalves, BitVec.lane_zipLanes inside,
    show ((0#i32).bv.getLsbD 0).toNat = 0 by decide,
    show ((0#i32).bv.getLsbD 4).toNat = 0 by decide]

private theorem block_high (i) (inside : i < n / 128) :
    (Op.carrylessHalves (17#i32).bv a b).lane 128 i =
      Op.carryless ((a.lane 128 i).lane 64 1) ((b.lane 128 i).lane 64 1) := by
  simp only [Op.carrylessHalves, BitVec.lane_zipLanes inside,
    show ((17#i32).bv.getLsbD 0).toNat = 1 by decide,
    show ((17#i32).bv.getLsbD 4).toNat = 1 by decide]

private theorem block_extend {x y : Block} (same : x = y) (i) (inside : i < n / 128) :
    (x.setWidth n).lane 128 i = if i = 0 then y else 0#128 := by
  rw [BitVec.lane_setWidth inside, same]
  split
  · exact ‹i = 0› ▸ BitVec.lane_self
  · exact BitVec.lane_of_ge (by omega)

private theorem block_alone {x y : Block} (same : x = y) (i) (inside : i < 1) :
    x.lane 128 i = if i = 0 then y else 0#128 := by
  simpa using block_extend (n := 128) same i inside

theorem bv_getElem! (l : List U8) (k : Nat) : l[k]!.bv = (blockAt l (k / 16)).lane 8 (k % 16) := by
  rw [lane_blockAt (by omega), Nat.div_add_mod]

private theorem buffered_spec {V} {ops : BlockLanes V} {lane} [AesLanes ops lane] {v : V}
    {size : Usize} {target : Slice U8} (narrow : size.val = 16 * ops.LANES.val ∧ size.val ≤ 32)
    (fits : 0 < target.val.length ∧ target.val.length ≤ 16 * ops.LANES.val) :
    (do let buffer := Array.repeat size 0#u8
        let stored ← ops.store v buffer.to_slice
        copy_short target (← (buffer.from_slice stored).subslice 0#usize target.len)) ⦃ r =>
      r.val.length = target.val.length ∧
        ∀ k < target.val.length, r.val[k]!.bv = (lane v (k / 16)).lane 8 (k % 16) ⦄ := by
  step as ⟨stored, _, blocks, _⟩
  step*
  refine ⟨by scalar_tac, fun k inside => ?_⟩
  rw [← blocks _ (by omega), ← bv_getElem!]
  simp_lists [*, -blocks]

/-! ## The vectors -/

open Shell.arch.barrier

variable [Cpu]

instance block1_lanes [HasAes] : GcmLanes Block1.BlockLanes fun v i => v._0.lane 128 i where
  load_first _ _ := by step* [Block1] by exact block_alone ‹_›
  store_prefix _ _ := buffered_spec (ops := Block1.BlockLanes) (size := 16#usize) ⟨rfl, by decide⟩
  fold _ := by step* [Block1] by exact block_alone (by simp [xorSum])
  settle _ := by step* [Block1, hide_128] by simp
  add_words _ _ := by step* [Block1] by exact fun i h => block_add i h
  reverse _ := by
    step* [Block1] by exact fun i h => block_reverse i h (by simp_all)
  swap_halves _ := by step* [Block1] by exact fun i h => block_swap i h
  mul_low _ _ := by step* [Block1] by exact fun i h => block_low i h
  mul_high _ _ := by step* [Block1] by exact fun i h => block_high i h

instance block2_lanes [HasVaes256] : GcmLanes Block2.BlockLanes fun v i => v._0.lane 128 i where
  load_first _ _ := by step* [Block2] by exact fun i h => block_extend ‹_› i h
  store_prefix _ _ := buffered_spec (ops := Block2.BlockLanes) (size := 32#usize) ⟨rfl, by decide⟩
  fold _ := by
    step* [Block2, Block1]
    refine fun i h => block_extend ?_ i h
    simp [xorSum, IScalar.bv_ofInt]
  settle _ := by step* [Block2, hide_256] by simp
  add_words _ _ := by step* [Block2] by exact fun i h => block_add i h
  reverse _ := by
    step* [Block2] by exact fun i h => block_reverse i h ((Op.lane_splat h).trans ‹_›)
  swap_halves _ := by step* [Block2] by exact fun i h => block_swap i h
  mul_low _ _ := by step* [Block2] by exact fun i h => block_low i h
  mul_high _ _ := by step* [Block2] by exact fun i h => block_high i h

instance block4_lanes [HasVaes512] : GcmLanes Block4.BlockLanes fun v i => v._0.lane 128 i where
  load_first _ _ := by step* [Block4] by exact fun i h => block_extend ‹_› i h
  store_prefix v target fits := by
    simp only [scalar_simps] at fits
    step* [Block4, prefix_mask_spec] by simp [*]
    refine ⟨‹_›, fun k inside => ?_⟩
    rw [BitVec.lane_lane (by decide) (by omega), Nat.div_add_mod k 16]
    simp_lists [*, Word.ofBits_unsigned]
  fold _ := by
    step* [Block4, Block2, Block1]
    refine fun i h => block_extend ?_ i h
    simp [xorSum, IScalar.bv_ofInt, BitVec.lane_lane]
    ac_rfl
  settle _ := by step* [Block4, hide_512] by simp
  add_words _ _ := by step* [Block4] by exact fun i h => block_add i h
  reverse _ := by
    step* [Block4] by exact fun i h => block_reverse i h ((Op.lane_splat h).trans ‹_›)
  swap_halves _ := by step* [Block4] by exact fun i h => block_swap i h
  mul_low _ _ := by step* [Block4] by exact fun i h => block_low i h
  mul_high _ _ := by step* [Block4] by exact fun i h => block_high i h

section Neon

open aarch64 (block.Block block.REVERSE register.Reg NeonAes)
open AArch64.Op (lookUp extract)

omit [Cpu] in
private theorem lookUp_reverse {x : Block} : lookUp x (blockAt block.REVERSE.val 0) = rev x :=
  BitVec.ext_lanes 8 (by decide) fun k low => by
    have table : ∀ k < 16, block.REVERSE.val[16 * 0 + k]!.bv.toNat = 15 - k := by decide +kernel
    rw [AArch64.Op.lane_lookUp low, lane_blockAt low, table k low, if_pos (by omega), lane_rev low]

omit [Cpu] in
private theorem extract_self {x : Block} : extract 8 x x = x.rotateLeft 64 :=
  BitVec.eq_of_getLsbD_eq fun j bit => by
    simp only [extract, BitVec.getLsbD_extractLsb', BitVec.getLsbD_append, Bool.cond_eq_ite,
      BitVec.getLsbD_rotateLeft, decide_eq_true bit, Bool.true_and, decide_eq_true_eq]
    split <;> split <;> first | omega | exact congrArg _ (by omega)

instance neon_lanes [HasNeonAes] : GcmLanes block.Block.BlockLanes fun v _ => held v where
  load_first token block := spec_mono (AES.neon_lanes.splat token block) fun _ same i one => by
    rw [if_pos (Nat.lt_one_iff.1 one), same i one]
  store_prefix v target fits := by
    simp only [scalar_simps] at fits
    refine spec_bind (AES.neon_lanes.first v) fun _ same => ?_
    step*
    refine ⟨by scalar_tac, fun k inside => ?_⟩
    rw [← same, lane_blockAt (by omega), show 16 * 0 + k % 16 = k by omega]
    simp_lists [*]
  fold _ := by step* [block.Block, register.Reg] by simp [*, xorSum]
  settle _ := by step* [block.Block, register.Reg] by simp only [*, implies_true]
  add_words _ _ := by step* [block.Block, register.Reg] by simp only [*, implies_true]
  reverse _ := by
    step* [block.Block, register.Reg, neon_load_spec] by simp [*, lookUp_reverse]
  swap_halves _ := by
    step* [block.Block, register.Reg] by exact fun _ _ => .trans ‹_› extract_self
  mul_low _ _ := by step* [block.Block, register.Reg] by exact fun _ _ => ‹_›
  mul_high _ _ := by step* [block.Block, register.Reg] by exact fun _ _ => ‹_›

end Neon

/-! ## Sizes, in terms that `omega` can use -/

omit [Cpu]

theorem whole_part (length : Nat) {size : Nat} (positive : 0 < size) :
    ∃ q, length - length % size = size * q ∧ size * q ≤ length ∧ length < size * q + size := by
  have := Nat.div_add_mod length size
  have := Nat.mod_lt length positive
  exact ⟨length / size, by omega⟩

theorem next_le (size : Nat) {i q : Nat} (inside : i < q) : size * i + size ≤ size * q :=
  Nat.mul_le_mul_left size inside

theorem exact_chunks_spec {s : Slice U8} {size : Usize} (q : Nat)
    (whole : 0 < size.val ∧ s.val.length = size.val * q) :
    s.chunks_exact size ⦃ r => r.length = q ∧
      ∀ i (_ : i < r.length),
        r[i].val = s.val.slice (size.val * i) (size.val * i + size.val) ⦄ := by
  rw [Slice.chunks_exact, if_neg (by omega), spec_ok, whole.2, Nat.mul_div_cancel_left _ whole.1]
  simp [Slice.pieces, Slice.part]

end Proofs.GCM
