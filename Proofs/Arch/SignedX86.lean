import Aeneas.Extracted.Arch.X86.Signed
import Proofs.Arch.Signed

/-! # The vectors of AVX2 and AVX-512 meet the contract of `I32Lanes` -/

namespace Proofs

open Aeneas X86.Op qedcrypt.arch.x86 xmm ymm zmm signed

deriving instance Inhabited for I32x8, I32x16

attribute [scalar_simps] I32x8.I32Lanes.LANES I32x16.I32Lanes.LANES

attribute [local step] Shell.arch.barrier.hide_256 Shell.arch.barrier.hide_512

/-! ## Wide integers, in a register for the even lanes and one for the odd -/

section Wide

variable {n i : Nat} {a b even odd even' odd' : BitVec n}

/-- The 64-bit integer of lane `i`. -/
def wideLane (even odd : BitVec n) (i : Nat) : I64 :=
  ⟨(if i % 2 = 0 then even else odd).lane 64 (i / 2)⟩

private theorem lane_repeat_odd (inside : i < n / 32) :
    (shuffle32 (245#i32).bv a).lane 32 i = a.lane 32 (2 * (i / 2) + 1) := by
  rw [lane_shuffle32 inside, (by decide : ∀ j < 4, ((245#i32).bv.lane 2 j).toNat = 2 * (j / 2) + 1)
    _ (by omega)]
  exact congrArg _ (by omega)

private theorem lane_repeat_even (inside : i < n / 32) :
    (shuffle32 (160#i32).bv a).lane 32 i = a.lane 32 (2 * (i / 2)) := by
  rw [lane_shuffle32 inside,
    (by decide : ∀ j < 4, ((160#i32).bv.lane 2 j).toNat = 2 * (j / 2)) _ (by omega)]
  exact congrArg _ (by omega)

private theorem toInt_product (inside : i < n / 64) : ((mulWideSigned a b).lane 64 i).toInt =
    (a.lane 32 (2 * i)).toInt * (b.lane 32 (2 * i)).toInt := by
  have low (x : BitVec n) : (x.lane 64 i).setWidth 32 = x.lane 32 (2 * i) := by
    rw [← BitVec.lane_first, BitVec.lane_lane (by decide) (by decide)]
    rfl
  have upper := BitVec.toInt_mul_toInt_le (x := a.lane 32 (2 * i)) (y := b.lane 32 (2 * i))
  have lower := BitVec.le_toInt_mul_toInt (x := a.lane 32 (2 * i)) (y := b.lane 32 (2 * i))
  rw [lane_mulWideSigned inside, low, low, BitVec.toInt_ofInt_eq_self] <;> omega

private theorem wide_product (inside : i / 2 < n / 64) :
    (wideLane (mulWideSigned a b)
      (mulWideSigned (shuffle32 (245#i32).bv a) (shuffle32 (245#i32).bv b)) i).val =
      (a.lane 32 i).toInt * (b.lane 32 i).toInt := by
  simp only [wideLane, IScalar.val]
  split <;> rw [toInt_product inside]
  · rw [show 2 * (i / 2) = i by omega]
  · rw [lane_repeat_odd (by omega), lane_repeat_odd (by omega),
      show 2 * (2 * (i / 2) / 2) + 1 = i by omega]

private theorem wide_sum (inside : i / 2 < n / 64) :
    wideLane (add 64 even even') (add 64 odd odd') i =
      (wideLane even odd i).wrapping_add (wideLane even' odd' i) := by
  unfold wideLane
  split <;> exact congrArg _ (lane_add inside)

private theorem wide_low {x : BitVec 32}
    (same : x = (if i % 2 = 0 then even else odd).lane 32 (2 * (i / 2))) :
    x.toInt = (wideLane even odd i).val.bmod 4294967296 :=
  same ▸ I32Vector.toInt_low_half ..

private theorem wide_high {x : BitVec 32}
    (same : x = (if i % 2 = 0 then even else odd).lane 32 (2 * (i / 2) + 1)) :
    x.toInt = (wideLane even odd i).val / 4294967296 :=
  same ▸ I32Vector.toInt_high_half ..

private theorem lane_blend_odd {a b : BitVec 256} (inside : i < 8) :
    (blend 32 (170#i32).bv.getLsbD a b).lane 32 i = (if i % 2 = 0 then a else b).lane 32 i := by
  rw [lane_blend (by exact inside),
    (by decide : ∀ i < 8, (170#i32).bv.getLsbD i = !decide (i % 2 = 0)) i inside]
  by_cases parity : i % 2 = 0 <;> simp [parity]

end Wide

/-! ## Shifts and shuffles -/

private theorem lane_shifted {n i : Nat} {a : BitVec n} {bits : U32} (inside : i < n / 32) :
    (shiftRightSigned 32 a (splat (bits.hcast 32).bv)).lane 32 i =
      (a.lane 32 i).sshiftRight bits.val := by
  rw [lane_shiftRightSigned inside, lane_splat inside, UScalar.bv_hcast, BitVec.setWidth_eq]
  rfl

/-- A shuffle of pairs of 16-bit lanes moves 32-bit lanes. -/
private theorem joined_of_halves {V : Type} {n w : Nat} (bits : V → BitVec n) {a b r s : V}
    {narrow source : Nat → Nat}
    (moved : ∀ e < 2 * (2 * w), joined (fun v i => (⟨(bits v).lane 16 i⟩ : I16)) (2 * w) r s e =
      joined (fun v i => ⟨(bits v).lane 16 i⟩) (2 * w) a b (narrow e))
    (pairs : ∀ j < 2 * w, narrow (2 * j) = 2 * source j ∧ narrow (2 * j + 1) = 2 * source j + 1)
    (j : Nat) (inside : j < 2 * w) :
    joined (fun v i => (⟨(bits v).lane 32 i⟩ : I32)) w r s j =
      joined (fun v i => ⟨(bits v).lane 32 i⟩) w a b (source j) := by
  have halves (x y : V) (j : Nat) :
      joined (fun v i => (⟨(bits v).lane 32 i⟩ : I32)) w x y j =
        ⟨(joined (fun v i => (⟨(bits v).lane 16 i⟩ : I16)) (2 * w) x y (2 * j + 1)).bv ++
          (joined (fun v i => (⟨(bits v).lane 16 i⟩ : I16)) (2 * w) x y (2 * j)).bv⟩ := by
    unfold joined
    split
    · rw [if_pos (by omega), if_pos (by omega)]
      exact congrArg _ (BitVec.lane_eq_append 16)
    · rw [if_neg (by omega), if_neg (by omega), show 2 * j + 1 - 2 * w = 2 * (j - w) + 1 by omega,
        ← Nat.mul_sub]
      exact congrArg _ (BitVec.lane_eq_append 16)
  rw [halves, halves, moved _ (by omega), moved _ (by omega), (pairs j inside).1,
    (pairs j inside).2]

/-- Runs a method down to its instructions. -/
local macro "instructions" : tactic => `(tactic| step* [I32x8, I32x16, Xmm, Ymm, Zmm])

/-- Proves the contract of a method that is one instruction. -/
local macro "one_instruction" : tactic => `(tactic| (
  instructions
  simp +contextual [bvify_simps]))

/-- Proves the contract of a load or a store. -/
local macro "whole_vector " fits:ident : tactic => `(tactic| (
  simp only [scalar_simps] at $fits:ident
  instructions
  simp_lists [*, Word.toBits_signed, Word.ofBits_signed]))

/-- Follows each lane of a repeated load back to memory. -/
local macro "repeated_lanes" : tactic => `(tactic| (
  intro i _
  simp (disch := omega) only [lane_splat_of_dvd, BitVec.lane_lane, BitVec.lane_setWidth,
    Nat.reduceDiv, Nat.mul_zero, Nat.zero_add]
  simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]))

variable [Cpu]

instance avx2_wide [HasAvx2] : I32Wide I32x8.I32Lanes (fun v i => ⟨v._0._0.lane 32 i⟩)
    fun (w : Ymm × Ymm) => wideLane w.1._0 w.2._0 where
  mul_wide _ _ := by
    instructions
    exact fun i _ => wide_product (by omega)
  add_wide _ _ := by
    instructions
    exact fun i _ => wide_sum (by omega)
  low _ := by
    instructions
    refine fun i inside => wide_low ((lane_blend_odd inside).trans ?_)
    split
    · exact congrArg _ (by omega)
    · exact lane_repeat_even inside
  high _ := by
    instructions
    refine fun i inside => wide_high ((lane_blend_odd inside).trans ?_)
    split
    · exact lane_repeat_odd inside
    · exact congrArg _ (by omega)

instance avx2_signed [HasAvx2] : I32Vector I32x8.I32Lanes (fun v i => ⟨v._0._0.lane 32 i⟩)
    fun (w : Ymm × Ymm) => wideLane w.1._0 w.2._0 where
  width := .inr (.inl rfl)
  splat _ _ := by one_instruction
  load _ _ fits := by whole_vector fits
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    obtain rfl | rfl | rfl | rfl : n = 1#usize ∨ n = 2#usize ∨ n = 4#usize ∨ n = 8#usize := by
      scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      instructions
    · simp_lists [*, lane_splat, Nat.mod_one]
    · repeated_lanes
    · intro i _
      rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
      split <;> simp_lists [*, Word.toBits_signed] <;>
        refine congrArg (fun j : Nat => source.val[j]!) (by omega)
    · simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  store _ _ fits := by whole_vector fits
  add _ _ := by one_instruction
  sub _ _ := by one_instruction
  where_negative _ _ := by
    instructions
    intro i inside
    rw [BitVec.lane_and, lane_shifted (by exact inside)]
    exact I32Vector.toInt_and_sign ..
  shift_right _ _ _ := by
    instructions
    intro i inside
    rw [lane_shifted (by exact inside)]
    exact IScalar.val_sshiftRight (x := ⟨_⟩) _
  mul_low _ _ := by one_instruction
  mul_high a b _ := I32Vector.high_of_product I32x8.I32Lanes a b
  zip a b := spec_bind (avx2_shuffles.zip_pairs a._0 b._0) fun (_, _) moved =>
    spec_ok.2 (joined_of_halves (w := 8) Ymm._0 moved (by simp only [scalar_simps]; decide))
  unzip a b := spec_bind (avx2_shuffles.unzip_pairs a._0 b._0) fun (_, _) moved => by
    instructions
    exact joined_of_halves (w := 8) Ymm._0 moved (by simp only [scalar_simps]; decide)

omit [Cpu] in
/-- A table of indices that picks the given half of each 64-bit integer. -/
private theorem lane_picked {even odd indices : BitVec 512} {table : Array U32 16#usize} {i : Nat}
    (half : Nat) (loaded : ∀ j < 16, indices.lane 32 j = table.val[j]!.bv) (inside : i < 16)
    (picks : half < 2 ∧ ∀ j < 16, table.val[j]!.val % 32 = 16 * (j % 2) + 2 * (j / 2) + half) :
    (permuteTwo 32 even indices odd).lane 32 i =
      (if i % 2 = 0 then even else odd).lane 32 (2 * (i / 2) + half) := by
  rw [lane_permuteTwo (by decide) (by exact inside), BitVec.lane_append (by decide),
    loaded i inside]
  simp only [scalar_simps, picks.2 i inside]
  by_cases parity : i % 2 = 0
  · rw [if_pos (by omega), if_pos parity]
    exact congrArg _ (by omega)
  · rw [if_neg (by omega), if_neg parity]
    exact congrArg _ (by omega)

instance avx512_wide [HasAvx512] : I32Wide I32x16.I32Lanes (fun v i => ⟨v._0._0.lane 32 i⟩)
    fun (w : Zmm × Zmm) => wideLane w.1._0 w.2._0 where
  mul_wide _ _ := by
    instructions
    exact fun i _ => wide_product (by omega)
  add_wide _ _ := by
    instructions
    exact fun i _ => wide_sum (by omega)
  low _ := by
    step [I32x16, load_u32_spec] as ⟨_, loaded⟩
    instructions
    exact fun i inside => wide_low (lane_picked 0 loaded inside (by decide +kernel))
  high _ := by
    step [I32x16, load_u32_spec] as ⟨_, loaded⟩
    instructions
    exact fun i inside => wide_high (lane_picked 1 loaded inside (by decide +kernel))

instance avx512_signed [HasAvx512] : I32Vector I32x16.I32Lanes (fun v i => ⟨v._0._0.lane 32 i⟩)
    fun (w : Zmm × Zmm) => wideLane w.1._0 w.2._0 where
  width := .inr (.inr rfl)
  splat _ _ := by one_instruction
  load _ _ fits := by whole_vector fits
  load_repeated n _ _ power fits := by
    obtain rfl | rfl | rfl | rfl | rfl :
        n = 1#usize ∨ n = 2#usize ∨ n = 4#usize ∨ n = 8#usize ∨ n = 16#usize := by
      scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      instructions
    · simp_lists [*, lane_splat, Nat.mod_one]
    iterate 3 repeated_lanes
    simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  store _ _ fits := by whole_vector fits
  add _ _ := by one_instruction
  sub _ _ := by one_instruction
  where_negative _ _ := by
    instructions
    intro i inside
    rw [BitVec.lane_and, lane_shifted (by exact inside)]
    exact I32Vector.toInt_and_sign ..
  shift_right _ _ _ := by
    instructions
    intro i inside
    rw [lane_shifted (by exact inside)]
    exact IScalar.val_sshiftRight (x := ⟨_⟩) _
  mul_low _ _ := by one_instruction
  mul_high a b _ := I32Vector.high_of_product I32x16.I32Lanes a b
  zip a b := spec_bind (avx512_shuffles.zip_pairs a._0 b._0) fun (_, _) moved =>
    spec_ok.2 (joined_of_halves (w := 16) Zmm._0 moved (by simp only [scalar_simps]; decide))
  unzip a b := spec_bind (avx512_shuffles.unzip_pairs a._0 b._0) fun (_, _) moved => by
    instructions
    exact joined_of_halves (w := 16) Zmm._0 moved (by simp only [scalar_simps]; decide)

end Proofs
