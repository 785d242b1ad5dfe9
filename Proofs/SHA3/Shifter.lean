import Aeneas.Extracted.Keccak.AArch64.Shifter
import Proofs.SHA3.Scalar

/-! # Keccak in AArch64's general-purpose registers, with its rotations put off -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak.aarch64

/-! ## Rotations -/

section Rotations

variable {x y : BitVec 64} {i k m n : Nat}

private theorem getLsbD_rotated (inside : i < 64) :
    (x.rotateLeft n).getLsbD i = x.getLsbD ((i + 64 - n % 64) % 64) := by
  simp only [BitVec.getLsbD_rotateLeft, inside, decide_true, Bool.true_and, Bool.cond_decide]
  split <;> congr 1 <;> omega

private theorem rotated_zero : x.rotateLeft 0 = x :=
  BitVec.eq_of_getLsbD_eq fun _ inside => by rw [getLsbD_rotated inside]; congr 1; omega

private theorem rotated_twice (sum : (k + m) % 64 = n % 64) :
    (x.rotateLeft k).rotateLeft m = x.rotateLeft n :=
  BitVec.eq_of_getLsbD_eq fun _ inside => by
    rw [getLsbD_rotated inside, getLsbD_rotated inside, getLsbD_rotated (Nat.mod_lt _ (by decide))]
    congr 1
    omega

private theorem rotated_xor : (x ^^^ y).rotateLeft n = x.rotateLeft n ^^^ y.rotateLeft n :=
  BitVec.eq_of_getLsbD_eq fun _ inside => by simp only [getLsbD_rotated inside, BitVec.getLsbD_xor]

private theorem rotated_clear :
    (x &&& ~~~y).rotateLeft n = ~~~y.rotateLeft n &&& x.rotateLeft n :=
  BitVec.eq_of_getLsbD_eq fun _ inside => by
    simp only [getLsbD_rotated inside, BitVec.getLsbD_and, BitVec.getLsbD_not, inside,
      Nat.mod_lt _ (show 0 < 64 by decide), Bool.and_comm]

end Rotations

/-! ## Words -/

deriving instance Inhabited for shifter.Word

/-- The word that `w` stands for. -/
def paid (w : shifter.Word) : BitVec 64 := w.bits.bv.rotateLeft w.turn.val

variable {v w : shifter.Word}

private theorem word_new_spec {bits : U64} : shifter.Word.new bits ⦃ r => paid r = bits.bv ⦄ :=
  spec_ok.2 rotated_zero

private theorem owing_spec {turn : U32} :
    w.owing turn ⦃ r => paid r = paid w ∧ r.bits.bv.rotateLeft turn.val = paid w ⦄ :=
  spec_ok.2 (and_self_iff.2 (rotated_twice (by scalar_tac)))

private theorem settle_eq : w.settle = ok w := rfl

private theorem word_xor_spec : shifter.Word.U64Lanes.xor v w ⦃ r => paid r = paid v ^^^ paid w ⦄ :=
  spec_bind owing_spec fun _ ⟨_, same⟩ => spec_ok.2 <| by
    rw [← same, BitVec.xor_comm]
    exact rotated_xor

instance shifter_words : U64Bitwise shifter.Word.U64Lanes paid where
  splat _ _ := word_new_spec
  xor _ _ := word_xor_spec
  xor3 _ _ _ := by
    step* [shifter.Word.U64Lanes.xor3, word_xor_spec, settle_eq, owing_spec]
    simp only [*]
    ac_rfl
  xor_and_not _ _ _ :=
    spec_bind owing_spec fun _ ⟨_, same⟩ => spec_mono word_xor_spec fun _ sum => by
      rw [sum, BitVec.xor_comm, ← same]
      exact congrArg _ rotated_clear
  rotate_left _ _ _ := spec_ok.2 (rotated_twice (by valify; simp_scalar; omega)).symm

/-! ## States -/

variable {s : keccak.State} {a : Array shifter.Word 25#usize}

private theorem load_spec : shifter.load s ⦃ r => heldBy paid r = stateOf s ⦄ := by
  step [shifter.load, word_new_spec]
  step [Array.forRange_set_spec] using fun i x => paid x = wordAt s._0.val i
  · step* [shifter.load, word_new_spec, owing_spec]
    exact ⟨_, ‹_›, by simp only [*, scalar_simps]⟩
  · exact heldBy_eq_stateOf ‹_›

private theorem store_spec : shifter.store a s ⦃ r => stateOf r = heldBy paid a ⦄ := by
  have pays (w : shifter.Word) : w.owing 0#u32 ⦃ r => r.bits.bv = paid w ⦄ :=
    spec_mono owing_spec fun _ same => rotated_zero.symm.trans same.2
  step [shifter.store] using fun i r => ∀ k < i, paid a.val[k]! = wordAt r._0.val k
  · step* [shifter.store]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, Nat.mul_div_cancel_left, wordAt_to_le_bytes]
  · exact (heldBy_eq_stateOf ‹_›).symm

private theorem two_rounds_spec {b : Array shifter.Word 25#usize} {i : Usize}
    (inside : i.val < 12) : shifter.two_rounds a b i ⦃ (r, _) => ∀ A n, i.val = n →
      lanesOf paid a = afterRounds (2 * n) A → lanesOf paid r = afterRounds (2 * (n + 1)) A ⦄ := by
  step* [shifter.two_rounds, word_new_spec, round_spec]
  rintro A _ rfl before
  rw [afterRounds_next inside, ← before]
  simp only [*, -before]

@[step] private theorem permute_words_spec :
    shifter.permute_words a ⦃ r => heldBy paid r = (heldBy paid a).permute ⦄ := by
  step [shifter.permute_words] using fun i state =>
    lanesOf paid state.1 = afterRounds (2 * (4 * i)) (lanesOf paid a)
  · exact afterRounds_zero.symm
  · intro i (_, _) inside done
    dsimp only at done
    iterate 4
      iterate 2 step [shifter.permute_words]
      step [two_rounds_spec] as ⟨_, _, next⟩
      replace done := next _ _ (by scalar_tac) done
    exact done
  · step*
    exact heldBy_eq_permute (by rwa [← afterRounds_all])

@[step] theorem shifter_permute_spec :
    shifter.permute s ⦃ r => stateOf r = (stateOf s).permute ⦄ := by
  step* [shifter.permute, load_spec, store_spec] by simp only [*]

@[step] theorem shifter_absorb_blocks_spec {rate : Usize} {blocks : Slice (Array U8 rate)}
    (words : rate.val % 8 = 0 ∧ rate.val ≤ 200) :
    shifter.absorb_blocks rate s blocks ⦃ r =>
      stateOf r = absorbBlocks (stateOf s) blocks.val ⦄ := by
  step [shifter.absorb_blocks, load_spec]
  step [absorb_loop_spec] using paid
  · intro block a
    step [shifter.absorb_blocks]
    step [add_block_spec] using paid, block
    · intro i _ _
      step* [shifter.absorb_blocks, word_new_spec, word_xor_spec]
      exact ⟨_, ‹_›, by rw [BitVec.xor_comm]; simp_lists [*]⟩
    · step by simp only [*]
  · step [store_spec] by simp only [*]

end Proofs.SHA3
