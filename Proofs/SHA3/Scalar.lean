import Aeneas.Extracted.Keccak.X86.Bmi
import Proofs.SHA3.State

/-! # Keccak in general-purpose registers meets the contract, with BMI and without -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak arch.portable arch.x86

variable {s : keccak.State} {a : Array U64 25#usize}

@[step] theorem word_spec {source : Slice U8} {i : Usize}
    (fits : 8 * i.val + 8 ≤ source.val.length) :
    scalar.word source i ⦃ r => r.bv = wordAt source.val i.val ⦄ := by
  step* [scalar.word]
  simp_lists [*, bv_from_le_bytes, Nat.mul_div_cancel_left]

private theorem load_spec : scalar.load s ⦃ r => heldBy (·.bv) r = stateOf s ⦄ := by
  step [scalar.load, Array.forRange_set_spec] using fun i x => x.bv = wordAt s._0.val i
  · step* [scalar.load]
    exact ⟨_, ‹_›, ‹_›⟩
  · exact heldBy_eq_stateOf ‹_›

private theorem store_spec : scalar.store a s ⦃ r => stateOf r = heldBy (·.bv) a ⦄ := by
  step [scalar.store] using fun i r => ∀ k < i, a.val[k]!.bv = wordAt r._0.val k
  · step* [scalar.store]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, Nat.mul_div_cancel_left, wordAt_to_le_bytes]
  · exact (heldBy_eq_stateOf ‹_›).symm

@[step] theorem scalar_permute_spec :
    scalar.permute s ⦃ r => stateOf r = (stateOf s).permute ⦄ := by
  step* [scalar.permute, load_spec, store_spec] by simp only [*]

@[step] theorem scalar_absorb_blocks_spec {rate : Usize} {blocks : Slice (Array U8 rate)}
    (words : rate.val % 8 = 0 ∧ rate.val ≤ 200) :
    scalar.absorb_blocks rate s blocks ⦃ r =>
      stateOf r = absorbBlocks (stateOf s) blocks.val ⦄ := by
  step [scalar.absorb_blocks, load_spec]
  step [absorb_loop_spec] using (·.bv)
  · intro block a
    step [scalar.absorb_blocks]
    step [add_block_spec] using (·.bv), block
    · intro i _ _
      step* [scalar.absorb_blocks]
      exact ⟨_, ‹_›, by simp_lists [*, UScalar.bv_xor]⟩
    · step by simp only [*]
  · step [store_spec] by simp only [*]

@[step] theorem permute_each_spec {states : Slice keccak.State} {wanted : Slice Bool}
    {permute : keccak.State → Result keccak.State} (fits : states.val.length ≤ wanted.val.length)
    (permutes : ∀ s, permute s ⦃ r => stateOf r = (stateOf s).permute ⦄) :
    scalar.permute_each states wanted permute ⦃ r => r.val.length = states.val.length ∧
      ∀ j < states.val.length, wanted.val[j]! →
        stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄ := by
  step [scalar.permute_each] using fun i r => r.val.length = states.val.length ∧
    (∀ j < i, wanted.val[j]! → stateOf r.val[j]! = (stateOf states.val[j]!).permute) ∧
    ∀ j ≥ i, r.val[j]! = states.val[j]!
  · intro i r _ ⟨_, before, after⟩
    step* [scalar.permute_each] <;> rw [Nat.forall_lt_succ_right]
    · simp_lists [*]
    · exact ⟨‹_›, ⟨before, by simp_all⟩, fun j _ => after j (by omega)⟩

/-- The count only chooses between two ways that are both right. -/
@[step] theorem count_spec (wanted : Slice Bool) : scalar.count wanted ⦃ _ => True ⦄ := by
  step [scalar.count] using fun i count => count.val ≤ i
  intro i count _ _
  have (flag : Bool) : (UScalar.ofBool 64 flag).val ≤ 1 := by cases flag <;> decide
  step [scalar.count] as ⟨flag, _⟩
  have := this flag
  step

instance portable_permutes : Permutes Portable.Keccak where
  permute _ _ := by step [Portable.Keccak]
  absorb_blocks _ _ _ _ _ := by step [Portable.Keccak]

instance portable_permutes_batch : PermutesBatch Portable.Keccak where
  permute_batch _ _ _ := by
    step [Portable.Keccak]
    · step [Portable.Keccak]
    · step by simp_lists [*]

instance bmi_permutes [Cpu] [HasBmi] : Permutes Bmi.Keccak where
  permute _ _ := by step* [Bmi.Keccak]
  absorb_blocks _ _ _ _ _ := by step* [Bmi.Keccak]

instance bmi_permutes_batch [Cpu] [HasBmi] : PermutesBatch Bmi.Keccak where
  permute_batch token _ _ := by
    refine spec_bind (permute_each_spec (by simp) (bmi_permutes.permute token)) fun _ ⟨_, _⟩ => ?_
    step by simp_lists [*]

end Proofs.SHA3
