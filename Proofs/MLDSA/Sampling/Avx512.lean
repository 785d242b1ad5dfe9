import Proofs.MLDSA.Sampling.Portable
import Proofs.MLKEM.Packing.Avx512

/-! # Rejection of half-bytes with AVX-512 meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA kernels.fields arch.x86 zmm

attribute [local scalar_simps] avx512.VECTORS

variable {block : keccak.State} {b : Nat}

private theorem val_fieldAt {p : Nat} : (MLKEM.fieldAt 4 block._0.val p).val = halfAt block p := by
  have table : ∀ n < 256, ∀ k < 2,
      (BitVec.ofNat 16 (ofBits 4 fun j => n.testBit (4 * k + j))).toInt =
        (if k = 0 then n % 16 else n / 16 : Nat) := by
    decide +kernel
  have bit (j) (low : j < 4) : MLKEM.bitOf block._0.val (4 * p + j) =
      block._0.val[p / 2]!.val.testBit (4 * (p % 2) + j) := by
    rw [MLKEM.bitOf, show (4 * p + j) / 8 = p / 2 by omega,
      show (4 * p + j) % 8 = 4 * (p % 2) + j by omega]
    rfl
  rw [halfAt, ← table _ (UScalar.val_lt _) _ (Nat.mod_lt _ (by decide))]
  exact congrArg (fun n => (BitVec.ofNat 16 n).toInt) <|
    eq_of_testBit_below (ofBits_lt ..) (ofBits_lt ..) fun j low => by
      rw [testBit_ofBits _ low, testBit_ofBits _ low, bit j low]

/-- `x` holds the half-bytes from number `start` on, and `set` says which of the first `count` are
below `b`. -/
private def Marked (b : Nat) (block : keccak.State) (start count : Nat) (x : Zmm) (set : U32) :
    Prop :=
  ∀ j < 32, (x._0.lane 16 j).toInt = halfAt block (start + j) ∧
    (set.bv.getLsbD j ↔ j < count ∧ halfAt block (start + j) < b)

private theorem Marked.compressed {start count : Nat} {x : Zmm} {set : U32}
    (marked : Marked b block start count x set) (fits : count ≤ 32) :
    set.count_ones.val = (keptHalves b block start count).length ∧
      ∀ t < (keptHalves b block start count).length,
        ((X86.Op.compress 16 set.bv x._0).lane 16 t).toInt =
          ((keptHalves b block start count)[t]! : Int) := by
  have same : keptHalves b block start count =
      ((List.range 32).filter set.bv.getLsbD).map fun j => halfAt block (start + j) := by
    rw [keptHalves, List.filter_map, MLKEM.filter_range_eq fits fun j inside => (marked j inside).2]
    rfl
  have few : ((List.range 32).filter set.bv.getLsbD).length ≤ 32 := List.length_filter_le ..
  rw [same, List.length_map, MLKEM.val_count_ones (by decide)]
  refine ⟨List.countP_eq_length_filter, fun t chosen => ?_⟩
  rw [List.getElem!_map chosen, getElem!_pos (cont := List Nat) _ t chosen,
    ← (marked _ (List.mem_range.1 (List.mem_filter.1 (List.getElem_mem chosen)).1)).1,
    X86.Op.lane_compress (by omega)]
  simp [chosen]

variable [Cpu] [HasAvx512Vbmi] {token : Avx512Vbmi} {bound : I16}

private theorem mark_spec {halves sets} (same : bound.val = b) :
    forRange 0#usize avx512.VECTORS (halves, sets)
      (avx512.accept_small.loop0 token block ⟨X86.Op.splat bound.bv⟩) ⦃ (halves, sets) =>
      ∀ i < 9, Marked b block (32 * i) 32 halves.val[i]! sets.val[i]! ⦄ := by
  step using fun n (halves, sets) => ∀ i < n, Marked b block (32 * i) 32 halves.val[i]! sets.val[i]!
  intro i (_, _) _ before
  iterate 4 step [avx512.accept_small.loop0]
  step [MLKEM.avx512_fields_spec] as ⟨x, fields⟩ by decide
  have value (j) (inside : j < 32) : (x._0.lane 16 j).toInt = halfAt block (32 * i.val + j) :=
    (congrArg IScalar.val <| (fields j inside).trans <|
      MLKEM.fieldAt_part (l := block._0.val) (16 * i.val) 16 (32 * i.val) (by omega) (by omega)
        (by simp_lists [*])).trans val_fieldAt
  clear fields
  step* [Zmm]
  refine Nat.forall_lt_succ_right.2 ⟨by simp_lists [*], fun j inside => ?_⟩
  simp_lists [*, X86.Op.getLsbD_lessMask, X86.Op.lane_splat]
  simp

theorem avx512_accept_small_spec {out : Array I16 544#usize} {count : Usize} {values : List Nat}
    (b : Nat) (before : Listed values out count.val)
    (sizes : bound.val = b ∧ b < 16 ∧ count.val < 256) :
    avx512.accept_small token block bound out count ⦃ (count, r) =>
      Listed (values ++ gathered (halvesBelow b (bytesIn block)) 136) r count.val ⦄ := by
  have length := before.1
  rw [gathered_halves]
  step [avx512.accept_small, Avx512Vbmi, Zmm]
  step with mark_spec sizes.1 as ⟨halves, _, whole⟩
  iterate 2 step
  step as ⟨sets, _⟩
  have marked (i) (inside : i < 9) :
      Marked b block (32 * i) (min 32 (272 - 32 * i)) halves.val[i]! sets.val[i]! := by
    intro j lane
    obtain ⟨value, bit⟩ := whole i inside j lane
    have low : (65535#u32).bv.getLsbD j ↔ j < 16 := by clear value bit; revert j; decide
    refine ⟨value, ?_⟩
    clear whole value
    by_cases last : i = 8
    · subst last
      simp_lists [*, UScalar.bv_and, BitVec.getLsbD_and, And.comm, Nat.min_eq_right]
    · simp_lists [*, show j < min 32 (272 - 32 * i) by scalar_tac]
  keep_only marked before length sizes
  step using fun i (r, count) =>
    Listed (values ++ keptHalves b block 0 (min (32 * i) 272)) r count.val
  · exact (List.append_nil values).symm ▸ before
  · intro i (r, n) ⟨_, inside⟩ before
    replace inside : i.val < 9 := inside
    obtain ⟨ones, moved⟩ := (marked _ inside).compressed (Nat.min_le_left ..)
    have few := length_keptHalves (b := b) (block := block) (i := 32 * i.val)
      (n := min 32 (272 - 32 * i.val))
    rw [Nat.min_eq_left (by omega)] at before
    rw [show min (32 * (i.val + 1)) 272 = 32 * i.val + min 32 (272 - 32 * i.val) by omega]
    have := before.count_le
    have : min 32 (272 - 32 * i.val) ≤ 32 := Nat.min_le_left ..
    generalize min 32 (272 - 32 * i.val) = width at *
    clear marked
    simp only [avx512.accept_small.loop1, Shell.arch.barrier.declassify, ok_bind, from_own_slice,
      UScalar.from_le_bytes_to_le_bytes (w := 32) (n := 4#usize) rfl]
    step* [Zmm, zmm_store_i16]
    refine before.store width (by subst_vars; scalar_tac) (by simp_lists) fun t chosen => ?_
    rw [← moved t chosen]
    clear moved
    simp_lists [*, Nat.add_sub_cancel_left]
    rfl
  · step by assumption

end Proofs.MLDSA
