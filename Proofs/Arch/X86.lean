import Proofs.Arch.Features
import Proofs.Arch.Lanes

/-!
# The vectors of AVX2 and AVX-512 meet the contract of `I16Lanes`

Each does so on a processor where the library's detection finds its features.
-/

namespace Proofs

open Aeneas qedcrypt.arch.x86 xmm ymm zmm

attribute [scalar_simps] Ymm.I16Lanes.LANES Zmm.I16Lanes.LANES

/-- Compares the lanes of a register with those of the contract. -/
local macro "compare_lanes" : tactic =>
  `(tactic| simp +contextual [bvify_simps, IScalar.val, -IScalar.toInt_bv])

/-! Both registers split their sums by shifting, and taking the odd lanes from a second vector. -/

section Split

open X86.Op

variable {n i : Nat} {even odd : BitVec n} {selected : Nat → Bool}

theorem lane_halves (x : BitVec n) (i : Nat) :
    x.lane 16 i = (x.lane 32 (i / 2)).lane 16 (i % 2) :=
  BitVec.lane_eq_lane_lane 32 (by decide) (by decide)

theorem toInt_low (x : BitVec 32) : (x.lane 16 0).toInt = x.toInt.bmod 65536 := by
  simp only [BitVec.toInt_eq_toNat_cond, BitVec.toNat_lane]
  scalar_tac

theorem toInt_high (x : BitVec 32) : (x.lane 16 1).toInt = x.toInt / 65536 := by
  simp only [BitVec.toInt_eq_toNat_cond, BitVec.toNat_lane]
  omega

private theorem split_lanes (odds : selected i = decide (i % 2 = 1))
    (inside : i < n / 16 ∧ i / 2 < n / 32) :
    let sum := interleave (fun (w : BitVec n) j => ⟨w.lane 32 j⟩) even odd i
    ((blend 16 selected even (shiftLeft 32 odd (splat 16#32))).lane 16 i).toInt =
      sum.val.bmod 65536 ∧
    ((blend 16 selected (shiftRight 32 even (splat 16#32)) odd).lane 16 i).toInt =
      sum.val / 65536 := by
  have up (x : BitVec 32) : (x <<< 16).lane 16 1 = x.lane 16 0 := by bv_tac [BitVec.lane]
  have down (x : BitVec 32) : (x >>> 16).lane 16 0 = x.lane 16 1 := by bv_tac [BitVec.lane]
  simp only [lane_blend inside.1, odds]
  obtain parity | parity := Nat.mod_two_eq_zero_or_one i
  all_goals simp [lane_halves _ i, interleave, IScalar.val, -IScalar.toInt_bv, parity, inside, up,
    down, toInt_low, toInt_high]

end Split

variable [Cpu]

instance avx2_arithmetic [HasAvx2] :
    I16Arithmetic Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ := by
  constructor <;> intros <;> step* [Ymm, Xmm] by compare_lanes
  rename_i bits small
  have count : (((bits.bv.setWidth 32).setWidth 128).lane 64 0).toNat = bits.val % 16 := by
    simp only [BitVec.toNat_lane, BitVec.toNat_setWidth]
    scalar_tac
  simp +contextual only [bvify_simps, X86.Op.lane_shiftAllRightSigned, count, scalar_simps]

instance avx512_arithmetic [HasAvx512] :
    I16Arithmetic Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ := by
  constructor <;> intros <;> step* [Zmm] by compare_lanes
  rename_i bits small
  have count : (bits.bv.setWidth 16).toNat = bits.val % 16 := by
    rw [BitVec.toNat_setWidth]
    scalar_tac
  simp +contextual only [bvify_simps, X86.Op.lane_shiftRightSigned, X86.Op.lane_splat, count,
    scalar_simps]

instance [HasAvx2] : I16Montgomery Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ :=
  .of_mul_high fun _ _ _ _ => rfl

instance [HasAvx512] : I16Montgomery Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ :=
  .of_mul_high fun _ _ _ _ => rfl

instance avx2_sums [HasAvx2] :
    I16Sums Ymm.I16Lanes (fun v i => ⟨v._0.lane 16 i⟩) fun (w : Ymm) i => ⟨w._0.lane 32 i⟩ := by
  refine ⟨fun _ _ => ?_, fun _ _ => ?_, fun even odd => ?_⟩
  iterate 2 step* [Ymm] by compare_lanes
  step* [Ymm]
  have split (i : Nat) (inside : i < 16) := split_lanes (even := even._0) (odd := odd._0) (i := i)
    (selected := fun i => (170#i32).bv.getLsbD (i % 8)) (by revert i; decide +kernel) (by omega)
  simp only [interleave, apply_ite Ymm._0] at split ⊢
  exact ⟨fun i inside => (split i inside).1, fun i inside => (split i inside).2⟩

instance avx512_sums [HasAvx512] :
    I16Sums Zmm.I16Lanes (fun v i => ⟨v._0.lane 16 i⟩) fun (w : Zmm) i => ⟨w._0.lane 32 i⟩ := by
  refine ⟨fun _ _ => ?_, fun _ _ => ?_, fun even odd => ?_⟩
  iterate 2 step* [Zmm] by compare_lanes
  step* [Zmm]
  have split (i : Nat) (inside : i < 32) := split_lanes (even := even._0) (odd := odd._0) (i := i)
    (selected := (0xaaaaaaaa#u32).bv.getLsbD) (by revert i; decide +kernel) (by omega)
  simp only [interleave, apply_ite Zmm._0] at split ⊢
  exact ⟨fun i inside => (split i inside).1, fun i inside => (split i inside).2⟩

end Proofs
