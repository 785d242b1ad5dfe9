import Aeneas.Extracted.Keccak.X86.Avx512
import Proofs.SHA3.Avx2

/-! # Keccak with AVX-512, one state, four or eight at once, meets the contract -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak keccak.x86 arch.x86 xmm zmm

variable [Cpu] [HasAvx512] {token : Avx512}

/-! ## One state -/

section One

variable {s : keccak.State} {a : Array U64x2 25#usize}

private theorem load_one_spec :
    avx512.load_one token s ⦃ r => heldBy (·._0.lane 64 0) r = stateOf s ⦄ := by
  step [avx512.load_one, U64x2.U64Lanes, U64x2.splat_i64]
  step [Array.forRange_set_spec] using fun i x => x._0.lane 64 0 = wordAt s._0.val i
  · step* [avx512.load_one]
    exact ⟨_, ‹_›, by simp_lists [*, Nat.mul_div_cancel_left]⟩
  · exact heldBy_eq_stateOf ‹_›

private theorem store_one_spec :
    avx512.store_one a s ⦃ r => stateOf r = heldBy (·._0.lane 64 0) a ⦄ := by
  step [avx512.store_one] using fun i r => ∀ k < i, a.val[k]!._0.lane 64 0 = wordAt r._0.val k
  · step* [avx512.store_one]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, Nat.mul_div_cancel_left]
  · exact (heldBy_eq_stateOf ‹_›).symm

instance avx512_permutes : Permutes Avx512.Keccak where
  permute _ _ := by
    step* [Avx512.Keccak, load_one_spec, store_one_spec] by simp only [*]
  absorb_blocks rate _ _ _ _ := by
    step* [Avx512.Keccak, load_one_spec]
    step [absorb_loop_spec] using (·._0.lane 64 0)
    · intro block a
      step [Avx512.Keccak]
      step [add_block_spec] using (·._0.lane 64 0), block
      · intro i _ _
        step* [Avx512.Keccak, U64x2.U64Lanes, U64x2.bit_xor]
        exact ⟨_, ‹_›, by simp_lists [*, BitVec.lane_xor, Nat.mul_div_cancel_left]⟩
      · step by simp only [*]
    · step [store_one_spec] by simp only [*]

end One

/-! ## Eight states -/

variable {v : Array Zmm 8#usize} {states : Array keccak.State 8#usize} {a : Array Zmm 25#usize}

private theorem riffle_spec :
    avx512.riffle token v ⦃ r => ∀ i < 8, ∀ j < 8,
      r.val[i]!._0.lane 64 j = v.val[i / 2 + 4 * (j % 2)]!._0.lane 64 (4 * (i % 2) + j / 2) ⦄ := by
  step [avx512.riffle] as ⟨low, lows⟩
  step as ⟨high, highs⟩
  have picks (a b : BitVec 512) : ∀ j < 8,
      (X86.Op.permuteTwo 64 a low._0 b).lane 64 j = (if j % 2 = 0 then a else b).lane 64 (j / 2) ∧
      (X86.Op.permuteTwo 64 a high._0 b).lane 64 j =
        (if j % 2 = 0 then a else b).lane 64 (4 + j / 2) := by
    simp [Nat.forall_lt_succ_right, lows, highs, bvify_simps,
      BitVec.lane_append (n := 512) (m := 512) (w := 64) (by decide)]
  clear lows highs
  step using fun n r => ∀ i < 2 * n, ∀ j < 8,
    r.val[i]!._0.lane 64 j = v.val[i / 2 + 4 * (j % 2)]!._0.lane 64 (4 * (i % 2) + j / 2)
  intro n _ _ _
  step* [avx512.riffle, Zmm.pick_u64]
  intro i _ j _
  obtain _ | rfl | rfl : i < 2 * n.val ∨ i = 2 * n.val ∨ i = 2 * n.val + 1 := by omega
  · simp_lists [*]
  all_goals
    simp_lists [*, Nat.mul_div_cancel_left, show (2 * n.val + 1) / 2 = n.val by omega]
    obtain parity | parity := Nat.mod_two_eq_zero_or_one j <;> simp [parity]

private theorem transpose_spec :
    avx512.transpose token v ⦃ r =>
      ∀ i < 8, ∀ j < 8, r.val[i]!._0.lane 64 j = v.val[j]!._0.lane 64 i ⦄ := by
  step [avx512.transpose, riffle_spec] as ⟨_, first⟩
  step [riffle_spec] as ⟨_, second⟩
  step [riffle_spec] as ⟨_, third⟩
  intro i row j column
  have thrice : ∀ i < 8, ∀ j < 8,
      let turn := fun (p : Nat × Nat) => (p.1 / 2 + 4 * (p.2 % 2), 4 * (p.1 % 2) + p.2 / 2)
      turn (turn (turn (i, j))) = (j, i) := by decide
  have thrice := thrice i row j column
  simp only [Prod.mk.injEq] at thrice
  rw [third _ row _ column, second _ (by omega) _ (by omega), first _ (by omega) _ (by omega),
    thrice.1, thrice.2]

private theorem load_eight_spec :
    avx512.load_eight token states ⦃ r =>
      ∀ j < 8, heldBy (·._0.lane 64 j) r = stateOf states.val[j]! ⦄ := by
  step [avx512.load_eight, Zmm.U64Lanes, Zmm.splat_i64]
  step using fun i a => ∀ k < 8 * i, ∀ j < 8,
    a.val[k]!._0.lane 64 j = wordAt states.val[j]!._0.val k
  · intro i _ _ _
    step [avx512.load_eight]
    step [Array.forRange_set_spec]
      using fun j row => ∀ k < 8, row._0.lane 64 k = wordAt states.val[j]!._0.val (8 * i.val + k)
    · step* [avx512.load_eight]
      exact ⟨_, ‹_›, by simp_lists [*, show 64 * i.val / 8 = 8 * i.val by omega]⟩
    step* [transpose_spec]
    intro k _ j _
    by_cases k < 8 * i.val <;> simp_lists [*, Nat.add_sub_cancel']
  step [Array.forRange_set_spec] using fun j x => x.bv = wordAt states.val[j]!._0.val 24
  · step* [avx512.load_eight]
    exact ⟨_, ‹_›, by simp only [*]⟩
  step*
  refine fun j _ => heldBy_eq_stateOf ?_
  rw [Nat.forall_lt_succ_right]
  simp_lists [*]

private theorem store_eight_spec :
    avx512.store_eight token a states ⦃ r =>
      ∀ j < 8, stateOf r.val[j]! = heldBy (·._0.lane 64 j) a ⦄ := by
  let stored (lo count n : Nat) (r : Array keccak.State 8#usize) :=
    Stored (fun j k => a.val[k]!._0.lane 64 j) lo count n r.val
  step [avx512.store_eight] using fun i => stored (8 * i) 8 0 as ⟨_, most⟩
  · exact fun _ _ _ _ => by omega
  · intro i _ _ before
    step* [avx512.store_eight, transpose_spec]
    step using stored (8 * i.val) 8 as ⟨_, after⟩
    · intro n _ _ earlier
      step* [avx512.store_eight]
      exact earlier.write ‹_› (by scalar_tac) (by simp_lists [*])
    · exact after.next ⟨by simp, rfl⟩
  step*
  step using stored 24 1 as ⟨_, all⟩
  · exact fun j inside k _ => most j inside k (by omega)
  · intro n _ _ earlier
    step* [avx512.store_eight]
    refine earlier.write ‹_› (by scalar_tac) fun m _ => ?_
    obtain rfl : m = 0 := by omega
    simp_lists [*, Nat.mul_div_cancel_left]
  · exact fun j inside => (heldBy_eq_stateOf fun k _ => (all j (by simpa) k (by omega)).symm).symm

private theorem permute_eight_spec :
    token.permute_eight states ⦃ r =>
      ∀ j < 8, stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄ := by
  simp only [Avx512.permute_eight, Avx512.permute_eight.entry, Shell.arch.barrier.align_frame,
    ok_bind]
  step* [load_eight_spec]
  have rounds (a) := spec_forall (n := 8) (by decide) fun j inside =>
    @permute_held_spec _ _ _ a _ (zmm_words (j := j) inside) token
  step* [store_eight_spec] by simp_lists [*]

instance avx512_permutes_batch : PermutesBatch Avx512.Keccak where
  permute_batch token _ _ := by
    step* [Avx512.Keccak, Avx512.permute_four, Avx512.avx2, permute_four_spec, permute_eight_spec]
      by simp_lists [*]
    · exact avx512_permutes.permute token
    intro j _ flag
    obtain low | rfl | rfl | rfl | rfl : j < 4 ∨ j = 4 ∨ j = 5 ∨ j = 6 ∨ j = 7 := by omega
    · simp_lists [*]
    all_goals simp_all only [or_true, true_or, not_true_eq_false]

end Proofs.SHA3
