import Aeneas.Extracted.Arch.AArch64.Signed
import Proofs.Arch.NeonRegisters
import Proofs.Arch.Vectors

/-! # The registers of NEON meet the contract of `I16Lanes` -/

namespace Proofs

open Aeneas qedcrypt.arch.aarch64 register signed AArch64.Op

deriving instance Inhabited for Products

attribute [scalar_simps] Reg.I16Lanes.LANES

/-- The product of lanes `i`. -/
private def productAt (w : Products) (i : Nat) : BitVec 32 :=
  if i < 4 then w.low._0.lane 32 i else w.high._0.lane 32 (i - 4)

/-- The sum of the two products of pair `i`. -/
def pairSum (w : Products) (i : Nat) : I32 := ⟨(addPairs 32 w.low._0 w.high._0).lane 32 i⟩

private theorem pairSum_eq {w : Products} {i : Nat} (inside : i < 4) :
    pairSum w i = ⟨productAt w (2 * i) + productAt w (2 * i + 1)⟩ := by
  simp only [pairSum, addPairs, X86.Op.lane_add (n := 128) (w := 32) inside,
    lane_unzip (w := 32) (by decide) inside]
  rfl

variable [Cpu] [HasNeon]

private theorem products_spec {a b : Reg} : Reg.I16Lanes.dot_pairs a b ⦃ r => ∀ i < 8,
    (productAt r i).toInt = (a._0.lane 16 i).toInt * (b._0.lane 16 i).toInt ⦄ := by
  step* [Reg, Half]
  intro i _
  rw [productAt]
  split <;> rw [toInt_lane_mulLong (by decide) (by omega), lane_half (by decide) (by omega),
    lane_half (by decide) (by omega)]
  · rw [Nat.mul_zero, Nat.zero_add]
  · rw [show 64 / 16 * 1 + (i - 4) = i by omega]

instance neon_arithmetic : I16Arithmetic Reg.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ := by
  constructor
  case shift_right =>
    intro _ bits _
    step* [Reg]
    intro i inside
    simp only [bvify_simps]
    refine lane_shiftSigned_right inside ?_
    rw [X86.Op.lane_splat inside]
    exact shiftCount_of_toInt (by rw [IScalar.toInt_bv]; scalar_tac)
  case mul_high =>
    intro _ _
    refine spec_bind products_spec fun w products => ?_
    step* [Reg]
    intro i inside
    refine Eq.trans ?_ ((toInt_high _).trans (congrArg (· / 65536) (products i inside)))
    refine congrArg BitVec.toInt ((lane_unzip (by decide) inside).trans ?_)
    rw [productAt]
    by_cases low : i < 4
    · rw [if_pos low, if_pos (by omega), BitVec.lane_lane (by decide) (by decide)]
    · rw [if_neg low, if_neg (by omega), BitVec.lane_lane (by decide) (by decide)]
      exact congrArg _ (by omega)
  all_goals
    intros
    step* [Reg] by simp +contextual [bvify_simps]

/-- Twice each product has the same low half, so the high halves differ by an even number. -/
instance neon_montgomery : I16Montgomery Reg.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  mul_high_difference a b c d exact := by
    step* [Reg]
    intro i inside
    obtain ⟨first, second, same⟩ := exact i inside
    have lower := BitVec.le_toInt (x := (halvingSub 16 (mulDoubling 16 a._0 b._0)
      (mulDoubling 16 c._0 d._0)).lane 16 i)
    have upper := BitVec.toInt_lt (x := (halvingSub 16 (mulDoubling 16 a._0 b._0)
      (mulDoubling 16 c._0 d._0)).lane 16 i)
    simp only [IScalar.val] at same ⊢
    rw [toInt_lane_halvingSub inside, toInt_lane_mulDoubling_of_ne (.inl rfl) inside (.inr first),
      toInt_lane_mulDoubling_of_ne (.inl rfl) inside (.inr second)] at lower upper ⊢
    keep_only same lower upper
    rw [Int.bmod_eq_of_le] <;> omega

instance neon_memory : I16Memory Reg.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  load token _ fits := spec_mono (spec_eq_iff.2 (reg_load_i16 (token := token) fits))
    fun _ loaded _ inside => loaded ▸ congrArg IScalar.mk (lane_register inside)
  store _ _ fits := reg_store_i16 fits

instance neon_shuffles : I16Shuffles Reg.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    obtain rfl | rfl | rfl : n = 2#usize ∨ n = 4#usize ∨ n = 8#usize := by scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      simp +decide only [Reg.I16Lanes.load_repeated, if_true, if_false]
      step* [Reg, Half]
    · intro i _
      rw [lane_halves, X86.Op.lane_splat (by omega)]
      obtain h | h := Nat.mod_two_eq_zero_or_one i <;> rw [h] <;> clear h <;>
        bv_tac [*, BitVec.lane]
    · intro i _
      rw [lane_combine (by decide)]
      split <;> simp_lists [*, Word.toBits_signed] <;>
        refine congrArg (fun j : Nat => source.val[j]!) (by omega)
    · simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  swap_within_pairs _ := by
    step* [Reg]
    intro i inside
    rw [lane_reverse inside, show 2 * (i / 2) + (2 - 1 - i % 2) = i + 1 - 2 * (i % 2) by omega]
  zip_pairs _ _ := by
    step* [Reg]
    refine joined_of_pairs (half := 4) Reg._0 (by decide +kernel) ?_
    simp [Nat.forall_lt_succ_right, joined, zipSource]
  unzip_pairs _ _ := by
    step* [Reg]
    refine joined_of_pairs (half := 4) Reg._0 (by decide +kernel) ?_
    simp [Nat.forall_lt_succ_right, joined, unzipSource]

instance neon_vector : I16Vector Reg.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  width := .inl rfl

instance neon_sums : I16Sums Reg.I16Lanes (fun v i => ⟨v._0.lane 16 i⟩) pairSum where
  dot_pairs _ _ := spec_mono products_spec fun _ products i inside => by
    replace inside : i < 4 := by scalar_tac
    rw [pairSum_eq inside, IScalar.val, BitVec.toInt_add, products _ (by omega),
      products _ (by omega)]
    rfl
  add_wide a b := by
    step* [Reg]
    intro i (inside : i < 4)
    have sums (j) (inside : j < 8) : productAt
        ⟨⟨X86.Op.add 32 a.low._0 b.low._0⟩, ⟨X86.Op.add 32 a.high._0 b.high._0⟩⟩ j =
          productAt a j + productAt b j := by
      unfold productAt
      split <;> exact X86.Op.lane_add (by omega)
    simp (disch := omega) only [pairSum_eq, sums, bvify_simps]
    ac_rfl
  split_wide even odd := by
    step* [Reg]
    have halves (k i : Nat) (half : k < 2) (inside : i < 8) :
        (transpose 16 k (addPairs 32 even.low._0 even.high._0)
          (addPairs 32 odd.low._0 odd.high._0)).lane 16 i =
            (interleave pairSum even odd i).bv.lane 16 k := by
      rw [lane_transpose inside, interleave]
      split <;> exact (BitVec.lane_lane (w := 32) (v := 16) (by decide) half).symm
    exact ⟨fun i inside => (congrArg _ (halves 0 i (by decide) inside)).trans (toInt_low _),
      fun i inside => (congrArg _ (halves 1 i (by decide) inside)).trans (toInt_high _)⟩

end Proofs
