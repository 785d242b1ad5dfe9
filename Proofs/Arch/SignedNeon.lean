import Aeneas.Extracted.Arch.AArch64.Signed
import Proofs.Arch.NeonRegisters
import Proofs.Arch.Signed

/-! # NEON's register meets the contract of `I32Lanes` -/

namespace Proofs

open Aeneas X86.Op AArch64.Op qedcrypt.arch.aarch64 register signed

attribute [scalar_simps] Reg.I32Lanes.LANES

/-- The 64-bit integer of lane `i`. -/
def productLane (products : Products) (i : Nat) : I64 :=
  ⟨(products.high._0 ++ products.low._0).lane 64 i⟩

private theorem productLane_eq {low high : Reg} {i : Nat} : productLane ⟨low, high⟩ i =
    ⟨if i < 2 then low._0.lane 64 i else high._0.lane 64 (i - 2)⟩ :=
  congrArg _ (BitVec.lane_append (by decide))

private theorem lane_shifted_down {a : BitVec 128} {count : I32} {i : Nat} (bits : Nat)
    (inside : i < 4) (negated : count.val = -bits) (small : bits < 32) :
    (shiftSigned 32 a (splat count.bv)).lane 32 i = (a.lane 32 i).sshiftRight bits :=
  lane_shiftSigned_right inside <| by
    rw [lane_splat inside]
    exact shiftCount_of_toInt negated

/-- Runs a method down to its instructions. -/
local macro "instructions" : tactic => `(tactic| step* [Reg, Half])

/-- Proves the contract of a method that is one instruction. -/
local macro "one_instruction" : tactic => `(tactic| (
  instructions
  simp +contextual [bvify_simps]))

/-- Follows each lane of a zip or an unzip. -/
local macro "shuffled_lanes" : tactic => `(tactic| (
  instructions
  simp [Nat.forall_lt_succ_right, joined, zipLane, unzipLane]))

instance neon_signed [Cpu] [HasNeon] :
    I32Vector Reg.I32Lanes (fun v i => ⟨v._0.lane 32 i⟩) productLane where
  width := .inl rfl
  splat _ _ := by one_instruction
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Reg] by simp_lists [*, Word.toBits_signed]
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    obtain rfl | rfl | rfl : n = 1#usize ∨ n = 2#usize ∨ n = 4#usize := by scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      instructions
    · simp_lists [*, lane_splat, Nat.mod_one]
    · intro i _
      rw [lane_combine (by decide)]
      split <;> simp_lists [*, Word.toBits_signed] <;>
        refine congrArg (fun j : Nat => source.val[j]!) (by omega)
    · simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  store _ _ fits := reg_store_i32 fits
  add _ _ := by one_instruction
  sub _ _ := by one_instruction
  where_negative _ _ := by
    instructions
    intro i inside
    rw [BitVec.lane_and, lane_shifted_down 31 inside (by decide) (by decide)]
    exact I32Vector.toInt_and_sign ..
  shift_right _ bits small := by
    instructions
    intro i inside
    rw [lane_shifted_down bits.val inside (by scalar_tac) small]
    exact IScalar.val_sshiftRight (x := ⟨_⟩) _
  mul_low _ _ := by one_instruction
  mul_high a b notLeast := by
    instructions
    intro i inside
    rw [lane_shifted_down 1 inside (by decide) (by decide)]
    simp only [IScalar.val, BitVec.toInt_sshiftRight, Int.shiftRight_eq_div_pow]
    rw [toInt_lane_mulDoubling_of_ne (.inr rfl) inside (.inr (notLeast i inside))]
    omega
  mul_wide _ _ := by
    instructions
    simp [Nat.forall_lt_succ_right, productLane_eq, IScalar.val, lane_half, -IScalar.toInt_bv]
  add_wide a b := by
    instructions
    intro i inside
    rw [productLane_eq, productLane_eq (low := a.low), productLane_eq (low := b.low)]
    split <;> exact congrArg _ (lane_add (by omega))
  low _ := by
    instructions
    exact fun i inside =>
      (congrArg BitVec.toInt (BitVec.lane_ofLanes inside)).trans (I32Vector.toInt_low_half _ i)
  high _ := by
    instructions
    exact fun i inside =>
      (congrArg BitVec.toInt (BitVec.lane_ofLanes inside)).trans (I32Vector.toInt_high_half _ i)
  zip _ _ := by shuffled_lanes
  unzip _ _ := by shuffled_lanes

end Proofs
