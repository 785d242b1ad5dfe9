import Aeneas.Extracted.Keccak.X86.Avx2
import Proofs.SHA3.Scalar

/-! # Keccak with AVX2, four states at once, meets the contract -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak keccak.x86 arch.x86 arch.x86.ymm

variable [Cpu] {token : Avx2} {states : Slice keccak.State} {a : Array Ymm 25#usize}

/-! ## Four states, which AVX-512 permutes by this code too -/

section

variable [HasYmm]

private theorem load_spec (four : states.val.length = 4) :
    avx2.load token states ⦃ r => ∀ j < 4,
      heldBy (·._0.lane 64 j) r = stateOf states.val[j]! ⦄ := by
  step [avx2.load, Ymm.U64Lanes, Ymm.splat_i64]
  step using fun i a => ∀ k < 4 * i, ∀ j < 4,
    a.val[k]!._0.lane 64 j = wordAt states.val[j]!._0.val k
  · intro i _ _ _
    step [avx2.load]
    step [Array.forRange_set_spec]
      using fun j row => ∀ k < 4, row._0.lane 64 k = wordAt states.val[j]!._0.val (4 * i.val + k)
    · step* [avx2.load]
      exact ⟨_, ‹_›, by simp_lists [*, show 32 * i.val / 8 = 4 * i.val by omega]⟩
    step* [transpose_lanes]
    intro k _ j _
    by_cases k < 4 * i.val <;> simp_lists [*, Nat.add_sub_cancel']
  step [Array.forRange_set_spec] using fun j x => x.bv = wordAt states.val[j]!._0.val 24
  · step* [avx2.load]
    exact ⟨_, ‹_›, by simp only [*]⟩
  step*
  refine fun j _ => heldBy_eq_stateOf ?_
  rw [Nat.forall_lt_succ_right]
  simp_lists [*]

private theorem store_spec (four : states.val.length = 4) :
    avx2.store a states ⦃ r => r.val.length = 4 ∧
      ∀ j < 4, stateOf r.val[j]! = heldBy (·._0.lane 64 j) a ⦄ := by
  let stored (lo count n : Nat) (r : Slice keccak.State) :=
    r.val.length = 4 ∧ Stored (fun j k => a.val[k]!._0.lane 64 j) lo count n r.val
  step [avx2.store] using fun i => stored (4 * i) 4 0 as ⟨_, most⟩
  · exact ⟨four, fun _ _ _ _ => by omega⟩
  · intro i _ _ before
    iterate 11 step [avx2.store]
    generalize made : (Array.make 4#usize [_, _, _, _] _ : Array Ymm 4#usize) = columns
    have same : ∀ m < 4, columns.val[m]! = a.val[4 * i.val + m]! := by
      subst made
      simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, List.getElem!_cons_zero,
        List.getElem!_cons_succ, Nat.add_zero, *]
    have inside : i.val < 6 := by scalar_tac
    keep_only same before inside
    step [transpose_lanes]
    step using stored (4 * i.val) 4 as ⟨_, after⟩
    · intro n _ _ ⟨_, earlier⟩
      step* [avx2.store]
      exact ⟨by scalar_tac, earlier.write ‹_› (by scalar_tac) (by simp_lists [*])⟩
    · exact ⟨after.1, after.2.next ⟨Nat.le_of_eq after.1, rfl⟩⟩
  step*
  step using stored 24 1 as ⟨_, all⟩
  · exact ⟨most.1, fun j inside k _ => most.2 j inside k (by omega)⟩
  · intro n _ _ ⟨_, earlier⟩
    step* [avx2.store]
    refine ⟨by scalar_tac, earlier.write ‹_› (by scalar_tac) fun m _ => ?_⟩
    obtain rfl : m = 0 := by omega
    simp_lists [*, Nat.mul_div_cancel_left]
  · exact ⟨all.1, fun j inside =>
      (heldBy_eq_stateOf fun k _ => (all.2 j (all.1 ▸ inside) k (by omega)).symm).symm⟩

theorem permute_four_spec (four : states.val.length = 4) :
    avx2.permute_four token states ⦃ r => r.val.length = 4 ∧
      ∀ j < 4, stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄ := by
  simp only [avx2.permute_four, Shell.arch.barrier.align_frame, ok_bind]
  step* [load_spec]
  have rounds (a) := spec_forall (n := 4) (by decide) fun j inside =>
    @permute_held_spec _ _ _ a _ (ymm_words (j := j) inside) token
  step* [store_spec] by simp_lists [*]

end

/-! ## The contract -/

variable [HasAvx2]

instance avx2_permutes : Permutes Avx2.Keccak where
  permute _ _ := by step* [Avx2, Bmi.Keccak]
  absorb_blocks _ _ _ _ _ := by step* [Avx2, Bmi.Keccak]

private theorem permute_wanted_spec {wanted : Slice Bool} (four : states.val.length = 4)
    (flags : wanted.val.length = 4) :
    token.permute_wanted states wanted ⦃ r => r.val.length = 4 ∧
      ∀ j < 4, wanted.val[j]! → stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄ := by
  step* [Avx2.permute_wanted, Avx2.permute_four, permute_four_spec] by simp_lists [*]
  exact avx2_permutes.permute token

instance avx2_permutes_batch : PermutesBatch Avx2.Keccak where
  permute_batch _ _ _ := by
    iterate 2 step [Avx2.Keccak]
    step [permute_wanted_spec] as ⟨_, _, first⟩
    iterate 2 step
    step [permute_wanted_spec] as ⟨_, _, second⟩
    step
    intro j _ flag
    by_cases low : j < 4
    · replace first := first j low (by simp_lists [*])
      simp_lists [*]
    · replace second := second (j - 4) (by omega) (by simp_lists [*, Nat.add_sub_cancel'])
      simp_lists [*, Nat.add_sub_cancel']

end Proofs.SHA3
