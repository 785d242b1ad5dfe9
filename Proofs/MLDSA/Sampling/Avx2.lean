import Proofs.MLDSA.Packing.Avx2
import Proofs.MLDSA.Sampling.Portable
import Proofs.MLKEM.Packing.Keep

/-! # Rejection with AVX2 meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA kernels.fields arch.x86 xmm ymm

variable {block : keccak.State}

/-! ## Coefficients below q -/

/-- The test on the top bits of the bytes reads the sign of every lane of 32 bits. -/
private theorem msb_of_top_bits {x : BitVec 256} {j : Nat} (inside : j < 8)
    (unsigned : (⟨X86.Op.signMask 8 x⟩ : I32).hcast 32 &&& 0x88888888#u32 = 0#u32) :
    (x.lane 32 j).msb = false := by
  have tested : (0x88888888#32).getLsbD (4 * j + 3) = true := by clear unsigned; revert j; decide
  have bit := congrArg (·.bv.getLsbD (4 * j + 3)) unsigned
  simp only [bvify_simps, BitVec.signExtend_eq, BitVec.getLsbD_and, tested, Bool.and_true,
    BitVec.getLsbD_zero] at bit
  rw [X86.Op.getLsbD_signMask (by omega)] at bit
  rw [← bit, BitVec.msb_eq_getLsbD_last, BitVec.msb_eq_getLsbD_last, BitVec.getLsbD_lane,
    BitVec.getLsbD_lane]
  exact congrArg (_ && x.getLsbD ·) (by omega)

variable [Cpu] [HasAvx2] {token : Avx2}

private theorem candidates_spec {signs : Ymm} {candidates : Array Ymm 7#usize} :
    forRange 0#usize 7#usize (signs, candidates) (avx2.accept_uniform.loop0 token block)
      ⦃ (signs, candidates) => ∀ i < 7, ∀ j < 8,
        (candidates.val[i]!._0.lane 32 j).toInt = candidateAt block (8 * i + j) ∧
        ((signs._0.lane 32 j).msb = false → candidateAt block (8 * i + j) < q) ⦄ := by
  step using fun n (signs, candidates) => ∀ i < n, ∀ j < 8,
    (candidates.val[i]!._0.lane 32 j).toInt = candidateAt block (8 * i + j) ∧
    ((signs._0.lane 32 j).msb = false → candidateAt block (8 * i + j) < q)
  intro n (signs, candidates) _ before
  step [avx2.accept_uniform.loop0] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [avx2_fields_spec] as ⟨x, fields⟩ by decide
  have value (j) (inside : j < 8) :
      ((x._0 &&& X86.Op.splat CANDIDATE_MASK.bv : BitVec 256).lane 32 j).toInt =
        (candidateAt block (8 * n.val + j) : Int) :=
    toInt_candidate inside (part ▸ fields j inside) (by scalar_tac)
  clear fields
  have modulus : poly.Q.val = 8380417 := rfl
  step* [Ymm]
  subst_vars
  refine Nat.forall_lt_succ_right.2 ⟨fun i earlier j inside => ?_, fun j inside => ?_⟩
  · rw [Array.val_set, List.getElem!_set_of_ne (by omega), BitVec.lane_or, BitVec.msb_or,
      Bool.or_eq_false_iff]
    exact ⟨(before i earlier j inside).1, fun both => (before i earlier j inside).2 both.1⟩
  have : candidateAt block (8 * n.val + j) < 2 ^ 23 := Nat.mod_lt _ (by decide)
  rw [Array.val_set, List.getElem!_set_of_eq (by scalar_tac), BitVec.lane_or, BitVec.msb_or,
    Bool.or_eq_false_iff, X86.Op.lane_sub inside, BitVec.msb_eq_toInt (x := _ - _),
    BitVec.toInt_sub, value j inside, X86.Op.lane_splat inside]
  refine ⟨rfl, fun ⟨_, sign⟩ => ?_⟩
  scalar_tac

theorem avx2_accept_uniform_spec {f : poly.Poly} {count : Usize} {values : List Zq}
    (before : Filled values f count.val) :
    avx2.accept_uniform token block f count ⦃ (count, r) =>
      Filled (values ++ gathered (uniformAt (bytesIn block)) 56) r count.val ⦄ := by
  iterate 2 step [avx2.accept_uniform, Ymm]
  step [candidates_spec] as ⟨signs, candidates, all⟩
  step [Ymm]
  step as ⟨signed⟩
  · exact accept_each_spec values ((List.append_nil _).symm ▸ before) (by decide)
  rw [Decidable.not_not] at signed
  step
  refine store_candidates_spec 8#usize (store := Ymm.store_i32) (·._0.lane 32) before rfl
    (fun _ _ => store_coefficients) fun i inside j lane => ?_
  exact ⟨(all i inside j lane).1, (all i inside j lane).2 (msb_of_top_bits lane signed)⟩

/-! ## Half-bytes below a bound -/

section

omit [Cpu] [HasAvx2]

variable {b start : Nat}

/-- The half-bytes of eight bytes, each byte in a lane of 32 bits. -/
private theorem toInt_halves {x : BitVec 256} {i p : Nat} (inside : p < 16)
    (fields : ∀ j < 8, (x.lane 32 j).toNat = block._0.val[8 * i + j]!.val) :
    (((x ||| X86.Op.shiftLeft 32 x (X86.Op.splat (12#i32).bv)) &&&
      X86.Op.splat (15#i16).bv : BitVec 256).lane 16 p).toInt =
        (halfAt block (16 * i + p) : Int) := by
  have table : ∀ n < 256, ∀ k < 2,
      ((BitVec.ofNat 32 n ||| BitVec.ofNat 32 n <<< (12#i32).bv.toNat).lane 16 k &&&
        (15#i16).bv).toInt = (if k = 0 then n % 16 else n / 16 : Nat) := by
    decide +kernel
  have word : x.lane 32 (p / 2) = .ofNat 32 block._0.val[8 * i + p / 2]!.val := by
    rw [← fields _ (by omega), BitVec.ofNat_toNat, BitVec.setWidth_eq]
  rw [BitVec.lane_and, X86.Op.lane_splat inside,
    BitVec.lane_eq_lane_lane 32 (by decide) (by decide), BitVec.lane_or,
    X86.Op.lane_shiftLeft (by omega), X86.Op.lane_splat (by omega), word,
    table _ (UScalar.val_lt _) _ (by omega), halfAt, show (16 * i + p) % 2 = p % 2 by omega,
    show (16 * i + p) / 2 = 8 * i + p / 2 by omega]

/-- Half `h` of `x` holds the eight half-bytes from number `start` on, and `set` says which of them
are below `b`. -/
private def Marked (b : Nat) (block : keccak.State) (start : Nat) (x : BitVec 256) (h : Nat)
    (set : U8) : Prop :=
  ∀ j < 8, (x.lane 16 (8 * h + j)).toInt = halfAt block (start + j) ∧
    (set.bv.getLsbD j ↔ halfAt block (start + j) < b)

/-- `x` starts with those that are below `b`, and `set` has as many ones. -/
private def Compacted (b : Nat) (block : keccak.State) (start : Nat) (x : BitVec 128) (set : U8) :
    Prop :=
  set.count_ones.val = (keptHalves b block start 8).length ∧
    ∀ t < (keptHalves b block start 8).length,
      (x.lane 16 t).toInt = ((keptHalves b block start 8)[t]! : Int)

private theorem Marked.compacted {x indices : BitVec 256} {shuffle : List U8} {set : U8} {h : Nat}
    (marked : Marked b block start x h set) (half : h < 2)
    (keeps : MLKEM.Keeps ((List.range 8).filter set.bv.getLsbD) shuffle)
    (loaded : ∀ k < 16, indices.lane 8 (16 * h + k) = shuffle[k]!.bv) :
    Compacted b block start ((X86.Op.shuffleBytes x indices).lane 128 h) set := by
  have same : keptHalves b block start 8 =
      ((List.range 8).filter set.bv.getLsbD).map fun j => halfAt block (start + j) := by
    rw [keptHalves, List.filter_map]
    exact congrArg _ (List.filter_congr fun j member => Bool.eq_iff_iff.2 <|
      decide_eq_true_iff.trans (marked j (List.mem_range.1 member)).2.symm)
  rw [Compacted, same, List.length_map, MLKEM.val_count_ones (by decide)]
  refine ⟨List.countP_eq_length_filter, fun t chosen => ?_⟩
  rw [keeps.lane half loaded chosen, List.getElem!_map chosen, getElem!_pos (cont := List Nat) _ t]
  exact (marked _ (List.mem_range.1 (List.mem_filter.1 (List.getElem_mem chosen)).1)).1

end

private theorem mark_spec {b : Nat} {bound : I16} {halves sets} (same : bound.val = b) :
    forRange 0#usize 17#usize (halves, sets)
      (avx2.accept_small.loop0 token block ⟨X86.Op.splat bound.bv⟩) ⦃ (halves, sets) =>
      ∀ i < 17, ∀ h < 2,
        Marked b block (16 * i + 8 * h) halves.val[i]!._0 h sets.val[2 * i + h]! ⦄ := by
  step using fun n (halves, sets) =>
    ∀ i < n, ∀ h < 2, Marked b block (16 * i + 8 * h) halves.val[i]!._0 h sets.val[2 * i + h]!
  intro n (halves, sets) _ before
  step [avx2.accept_small.loop0] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [avx2_fields_spec] as ⟨x, fields⟩ by decide
  have value (p) (inside : p < 16) := toInt_halves (block := block) (x := x._0) (i := n.val) inside
    fun j lane => by
      rw [fields j lane, part, start, bitsAt_slice (by scalar_tac), ← Nat.mul_add, bitsAt_byte]
  clear fields
  iterate 6 step [Ymm]
  generalize (_ &&& _ : BitVec 256) = y at *
  step as ⟨z, current⟩
  obtain rfl : z = ⟨y⟩ := by simp_lists [*]
  clear current
  iterate 3 step [Ymm]
  step as ⟨high, _, shifted⟩
  step*
  refine Nat.forall_lt_succ_right.2 ⟨by simp_lists [*], fun h half j lane => ?_⟩
  have sign := MLKEM.getLsbD_signs (x := y) (limit := X86.Op.splat bound.bv) half lane
  rw [X86.Op.lane_splat (by omega), value _ (by omega), IScalar.toInt_bv, same,
    Int.ofNat_lt] at sign
  rw [Nat.add_assoc, ← sign, ← value _ (by omega)]
  clear sign value before
  obtain rfl | rfl : h = 0 ∨ h = 1 := by omega
  all_goals
    simp_lists [*]
    simp [bvify_simps, shifted, lane, -BitVec.getLsbD_eq_getElem]

private theorem compact_spec {b : Nat} {halves : Array Ymm 17#usize} {sets : Array U8 34#usize}
    (marked : ∀ i < 17, ∀ h < 2,
      Marked b block (16 * i + 8 * h) halves.val[i]!._0 h sets.val[2 * i + h]!) :
    forRange 0#usize 17#usize halves (avx2.accept_small.loop1 token sets) ⦃ r => ∀ i < 17, ∀ h < 2,
      Compacted b block (16 * i + 8 * h) (r.val[i]!._0.lane 128 h) sets.val[2 * i + h]! ⦄ := by
  refine Array.forRange_set_spec (fun i (x : Ymm) => ∀ h < 2,
    Compacted b block (16 * i + 8 * h) (x._0.lane 128 h) sets.val[2 * i + h]!)
    fun i _ inside untouched => ?_
  step [avx2.accept_small.loop1]
  step [MLKEM.keep_table_spec] as ⟨_, first⟩
  iterate 3 step
  step [MLKEM.keep_table_spec, xmm_load_u8] as ⟨_, second⟩
  step* [Ymm, xmm_load_u8]
  refine ⟨_, ‹_›, fun h half => ?_⟩
  have marked := marked _ inside h half
  subst_vars
  rw [untouched]
  obtain rfl | rfl : h = 0 ∨ h = 1 := by omega
  · refine marked.compacted half (first _) fun k _ => ?_
    rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
    simp_lists [*, lane_register, Word.toBits_unsigned]
  · refine marked.compacted half (second _) fun k _ => ?_
    rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
    simp_lists [*, lane_register, Word.toBits_unsigned, Nat.add_sub_cancel_left]

theorem avx2_accept_small_spec {out : Array I16 544#usize} {bound : I16} {count : Usize}
    {values : List Nat} (b : Nat) (before : Listed values out count.val)
    (sizes : bound.val = b ∧ b < 16 ∧ count.val < 256) :
    avx2.accept_small token block bound out count ⦃ (count, r) =>
      Listed (values ++ gathered (halvesBelow b (bytesIn block)) 136) r count.val ⦄ := by
  have length := before.1
  simp only [gathered_halves, avx2.accept_small, Shell.arch.barrier.declassify, ok_bind,
    from_own_slice]
  iterate 2 step [Ymm]
  step with mark_spec sizes.1 as ⟨_, sets, marked⟩
  step
  step with compact_spec marked as ⟨moved, compacted⟩
  clear marked
  step
  step using fun i (r, count) => Listed (values ++ keptHalves b block 0 (16 * i)) r count.val
  · exact (List.append_nil values).symm ▸ before
  · intro i (r, n) ⟨_, inside⟩ before
    have := before.count_le
    obtain ⟨ones, low⟩ := compacted _ inside 0 (by decide)
    obtain ⟨_, high⟩ := compacted _ inside 1 (by decide)
    simp only [Nat.mul_zero, Nat.add_zero, Nat.mul_one] at *
    have := length_keptHalves (b := b) (block := block) (i := 16 * i.val) (n := 8)
    have := length_keptHalves (b := b) (block := block) (i := 16 * i.val + 8) (n := 8)
    clear compacted
    step [avx2.accept_small.loop2]
    iterate 2 step [Ymm]
    step [xmm_store_i16] as ⟨stored, _, _⟩
    iterate 2 step
    step as ⟨halfway, _⟩
    have listed : Listed (values ++ keptHalves b block 0 (16 * i.val + 8)) (r.setSlice n stored)
        halfway.val :=
      before.store 8 (by simp only [*]) (by simp_lists) fun t inside => by
        rw [← low t inside]
        clear low
        simp_lists [*, Nat.add_sub_cancel_left]
        rfl
    have := listed.count_le
    step* [Ymm, xmm_store_i16]
    refine listed.store 8 (by simp only [*]) (by simp_lists) fun t inside => ?_
    rw [← high t inside]
    clear high
    simp_lists [*, Nat.add_sub_cancel_left]
    rfl
  · step

end Proofs.MLDSA
