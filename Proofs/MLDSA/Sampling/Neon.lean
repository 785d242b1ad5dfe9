import Proofs.MLDSA.Packing.Neon
import Proofs.MLDSA.Sampling.Portable
import Proofs.MLKEM.Packing.Neon

/-! # Rejection with NEON meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA kernels.fields arch.aarch64 register

variable {block : keccak.State}

/-- A field of four bits, as ML-KEM reads it from the bytes from number `4 * i` on. -/
private theorem val_fieldAt_four {i j : Nat} (inside : i < 34) (lane : j < 8) :
    (MLKEM.fieldAt 4 (block._0.val.slice (4 * i) 200) j).val = halfAt block (8 * i + j) := by
  have halves (p : Nat) : bitsAt 4 block._0.val (4 * p) = halfAt block p := by
    have byte := bitsAt_byte (l := block._0.val) (i := p / 2)
    have := bitsAt_lt (d := 4) (l := block._0.val) (start := 8 * (p / 2))
    rw [bitsAt_add (d := 4) (e := 4)] at byte
    rw [halfAt]
    split
    · rw [show 4 * p = 8 * (p / 2) by omega]
      omega
    · rw [show 4 * p = 8 * (p / 2) + 4 by omega]
      omega
  have := halfAt_lt block (8 * i + j)
  change (BitVec.ofNat 16 (bitsAt 4 _ (4 * j))).toInt = _
  rw [bitsAt_slice (by omega), show 8 * (4 * i) + 4 * j = 4 * (8 * i + j) by omega, halves,
    BitVec.toInt_ofNat', Int.bmod_eq_of_le] <;> omega

private theorem lanesBelow_halves {x : Reg} {bound : I16} {b start : Nat} (same : bound.val = b)
    (lanes : ∀ j < 8, (⟨x._0.lane 16 j⟩ : I16).val = halfAt block (start + j)) :
    (MLKEM.lanesBelow x bound).map (·.val) = (keptHalves b block start 8).map Nat.cast := by
  simp only [MLKEM.lanesBelow, keptHalves, List.filter_map, List.map_map, Function.comp_def]
  refine (congrArg _ (List.filter_congr fun j member => ?_)).trans
    (List.map_congr_left fun j member => lanes j (List.mem_range.1 (List.mem_filter.1 member).1))
  simp only [lanes j (List.mem_range.1 member), same, Int.ofNat_lt]

variable [Cpu] [HasNeon] {token : Neon}

private theorem candidates_spec {greatest : Reg} {candidates : Array Reg 14#usize} :
    forRange 0#usize 14#usize (greatest, candidates) (neon.accept_uniform.loop0 token block)
      ⦃ (greatest, candidates) => ∀ i < 14, ∀ j < 4,
        (candidates.val[i]!._0.lane 32 j).toInt = candidateAt block (4 * i + j) ∧
        candidateAt block (4 * i + j) ≤ (greatest._0.lane 32 j).toInt ⦄ := by
  step using fun n (greatest, candidates) => ∀ i < n, ∀ j < 4,
    (candidates.val[i]!._0.lane 32 j).toInt = candidateAt block (4 * i + j) ∧
    candidateAt block (4 * i + j) ≤ (greatest._0.lane 32 j).toInt
  intro n (greatest, candidates) _ before
  step [neon.accept_uniform.loop0] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [neon_fields_spec] as ⟨x, fields⟩ by decide
  simp only [Nat.zero_add, part] at fields
  have value (j) (inside : j < 4) := toInt_candidate (x := x._0) (i := 4 * n.val) inside
    (fields j inside) (by scalar_tac)
  clear fields
  step* [Reg]
  subst_vars
  refine Nat.forall_lt_succ_right.2 ⟨fun i earlier j inside => ?_, fun j inside => ?_⟩
  all_goals rw [AArch64.Op.lane_maxSigned inside, AArch64.Op.toInt_larger, Array.val_set]
  · rw [List.getElem!_set_of_ne (by omega)]
    exact (before i earlier j inside).imp_right (Int.le_trans · (Int.le_max_left ..))
  · rw [List.getElem!_set_of_eq (by scalar_tac), value j inside]
    exact ⟨rfl, Int.le_max_right ..⟩

theorem neon_accept_uniform_spec {f : poly.Poly} {count : Usize} {values : List Zq}
    (before : Filled values f count.val) :
    neon.accept_uniform token block f count ⦃ (count, r) =>
      Filled (values ++ gathered (uniformAt (bytesIn block)) 56) r count.val ⦄ := by
  iterate 2 step [neon.accept_uniform, Reg]
  step [candidates_spec] as ⟨greatest, candidates, all⟩
  step [Reg]
  step as ⟨below⟩
  · exact accept_each_spec values ((List.append_nil _).symm ▸ before) (by decide)
  have small := (AArch64.Op.toInt_maxAcross_lt (a := greatest._0) (bound := 8380417)).1
    (Int.not_le.1 below)
  step
  refine store_candidates_spec 4#usize (store := Reg.store_i32) (·._0.lane 32) before rfl
    (fun _ _ fits => spec_mono (reg_store_i32 fits) fun _ stored => ⟨stored.1, stored.2.1⟩)
    fun i inside j lane => ?_
  exact (all i inside j lane).imp_right fun le =>
    Int.ofNat_lt.1 (Int.lt_of_le_of_lt le (small j lane))

theorem neon_accept_small_spec {out : Array I16 544#usize} {bound : I16} {count : Usize}
    {values : List Nat} (b : Nat) (before : Listed values out count.val)
    (sizes : bound.val = b ∧ b < 16 ∧ count.val < 256) :
    neon.accept_small token block bound out count ⦃ (count, r) =>
      Listed (values ++ gathered (halvesBelow b (bytesIn block)) 136) r count.val ⦄ := by
  have length := before.1
  rw [gathered_halves]
  step [neon.accept_small]
  step using fun i (r, count) => Listed (values ++ keptHalves b block 0 (8 * i)) r count.val
  · exact (List.append_nil values).symm ▸ before
  · intro i (r, n) ⟨_, inside⟩ before
    have := before.count_le
    simp only [neon.accept_small.loop0, Shell.arch.barrier.declassify, ok_bind, from_own_slice]
    step as ⟨_, start⟩
    step as ⟨_, part⟩
    step [MLKEM.neon_fields_spec] as ⟨x, fields⟩ by decide
    have kept := lanesBelow_halves (block := block) (x := x) (start := 8 * i.val) sizes.1
      fun j lane => by rw [fields j lane, part, start, val_fieldAt_four inside lane]
    have number := congrArg List.length kept
    rw [List.length_map, List.length_map] at number
    step [MLKEM.neon_below_spec] as ⟨_, marked⟩
    step with MLKEM.neon_append_spec marked as ⟨_, stored, size, added, old, new⟩
    have whole : (r.from_slice stored).val = stored.val := Array.val_from_slice size
    refine spec_ok.2 (before.store 8 (number ▸ added) (whole ▸ old) fun t few => ?_)
    have entry := congrArg (·[t]!) kept
    simp only [List.getElem!_map few, List.getElem!_map (number ▸ few : t < _)] at entry
    rw [whole, new t (number ▸ few), entry]
  · step

end Proofs.MLDSA
