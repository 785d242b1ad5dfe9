import Aeneas.Core.Properties.Slice
import Proofs.Arch.Words

/-! # Bytes in memory as 64-bit words, and the loads and stores of those words -/

namespace Proofs

open Aeneas qedcrypt.arch.x86 xmm ymm zmm

/-- Word `i` of the bytes `l`, little-endian. -/
def wordAt (l : List U8) (i : Nat) : BitVec 64 := .ofLanes 8 fun k => l[8 * i + k]!.bv

variable {l part : List U8} {i j k lo hi n : Nat}

theorem lane_wordAt (h : k < 8) : (wordAt l i).lane 8 k = l[8 * i + k]!.bv := BitVec.lane_ofLanes h

theorem wordAt_eq {x : BitVec 64} (h : ∀ k < 8, l[8 * i + k]!.bv = x.lane 8 k) : wordAt l i = x :=
  BitVec.ext_lanes 8 (by decide) fun k inside => by rw [lane_wordAt inside, h k inside]

theorem wordAt_congr (h : ∀ k < 8, l[8 * i + k]! = part[8 * j + k]!) : wordAt l i = wordAt part j :=
  wordAt_eq fun k inside => by rw [lane_wordAt inside, h k inside]

@[simp_lists_simps] theorem wordAt_slice (h : lo % 8 = 0 ∧ lo + 8 * i + 8 ≤ hi) :
    wordAt (l.slice lo hi) i = wordAt l (lo / 8 + i) :=
  wordAt_congr fun _ _ => by rw [List.getElem!_slice (by omega)]; congr 1; omega

@[simp_lists_simps] theorem wordAt_setSlice_inside
    (h : lo % 8 = 0 ∧ lo ≤ 8 * i ∧ 8 * i + 8 ≤ lo + part.length ∧ 8 * i + 8 ≤ l.length) :
    wordAt (l.setSlice lo part) i = wordAt part (i - lo / 8) :=
  wordAt_congr fun _ _ => by rw [List.getElem!_setSlice_inside (by omega)]; congr 1; omega

@[simp_lists_simps] theorem wordAt_setSlice_before (h : 8 * i + 8 ≤ lo) :
    wordAt (l.setSlice lo part) i = wordAt l i :=
  wordAt_congr fun _ _ => List.getElem!_setSlice_outside (by omega)

theorem wordAt_to_le_bytes {x : U64} : wordAt (x.to_le_bytes 8#usize).val 0 = x.bv :=
  wordAt_eq fun k inside => by rw [Nat.zero_add, UScalar.bv_to_le_bytes (by exact inside)]; rfl

theorem bv_from_le_bytes {a : Array U8 8#usize} :
    (UScalar.from_le_bytes 64 a).bv = wordAt a.val 0 :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [UScalar.getLsbD_from_le_bytes (by rfl) inside, wordAt, BitVec.getLsbD_ofLanes (by omega),
      Nat.zero_add]

/-- A register holds the words of some bytes if it holds the bytes. -/
theorem wordAt_eq_lane {x : BitVec n}
    (h : ∀ k < 8, l[8 * i + k]!.bv = x.lane 8 (8 * i + k)) :
    wordAt l i = x.lane 64 i :=
  wordAt_eq fun k inside => by rw [BitVec.lane_lane (by decide) (by exact inside), h k inside]

/-- Reduces the words of a load or a store to its bytes. -/
local macro "compare_bytes" : tactic => `(tactic| (
  intros
  first | refine wordAt_eq_lane ?_ | refine (wordAt_eq_lane ?_).symm
  simp_lists [*, Word.toBits_unsigned, Word.ofBits_unsigned]))

variable [Cpu] {source target : Slice U8} {words : Slice U64}

@[step] theorem load_low_spec [HasAvx512] {token} (fits : 8 ≤ source.val.length) :
    U64x2.load_low token source ⦃ r => r._0.lane 64 0 = wordAt source.val 0 ⦄ := by
  step* [U64x2]
  rw [BitVec.lane_setWidth (by decide)]
  compare_bytes

@[step] theorem store_low_spec [HasAvx512] {v : U64x2} (fits : 8 ≤ target.val.length) :
    v.store_low target ⦃ r => r.val.length = target.val.length ∧
      wordAt r.val 0 = v._0.lane 64 0 ⦄ := by
  step* [U64x2]
  refine wordAt_eq ?_
  simp_lists [*, Word.ofBits_unsigned]

@[step] theorem ymm_load_u8_spec [HasYmm] {token} (fits : 32 ≤ source.val.length) :
    Ymm.load_u8 token source ⦃ r => ∀ j < 4, r._0.lane 64 j = wordAt source.val j ⦄ := by
  step* [Ymm] by compare_bytes

@[step] theorem ymm_store_u8_spec [HasYmm] {v : Ymm} (fits : 32 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧
      ∀ j < 4, wordAt r.val j = v._0.lane 64 j ⦄ := by
  step* [Ymm] by compare_bytes

@[step] theorem ymm_load_u64_spec [HasYmm] {token} (fits : 4 ≤ words.val.length) :
    Ymm.load_u64 token words ⦃ r => ∀ j < 4, r._0.lane 64 j = words.val[j]!.bv ⦄ := by
  step* [Ymm] by simp_lists [*, Word.toBits_unsigned]

@[step] theorem zmm_load_u8_spec [HasAvx512] {token} (fits : 64 ≤ source.val.length) :
    Zmm.load_u8 token source ⦃ r => ∀ j < 8, r._0.lane 64 j = wordAt source.val j ⦄ := by
  step* [Zmm] by compare_bytes

@[step] theorem zmm_store_u8_spec [HasAvx512] {v : Zmm} (fits : 64 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧
      ∀ j < 8, wordAt r.val j = v._0.lane 64 j ⦄ := by
  step* [Zmm] by compare_bytes

@[step] theorem zmm_load_u64_spec [HasAvx512] {token} (fits : 8 ≤ words.val.length) :
    Zmm.load_u64 token words ⦃ r => ∀ j < 8, r._0.lane 64 j = words.val[j]!.bv ⦄ := by
  step* [Zmm] by simp_lists [*, Word.toBits_unsigned]

omit [Cpu] in
private theorem lane_blocks {a b : BitVec 256} {h j : Nat} (inside : j < 4) :
    BitVec.lane (n := 256) 64 (b.lane 128 h ++ a.lane 128 h) j =
      if j < 2 then a.lane 64 (2 * h + j) else b.lane 64 (2 * h + (j - 2)) := by
  rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
  split <;> exact BitVec.lane_lane (by decide) (by omega)

theorem transpose_lanes [HasYmm] {v : Array Ymm 4#usize} :
    ymm.transpose v ⦃ r => ∀ i < 4, ∀ j < 4,
      r.val[i]!._0.lane 64 j = v.val[j]!._0.lane 64 i ⦄ := by
  step* [ymm.transpose, Ymm]
  subst_vars
  simp [Nat.forall_lt_succ_right, bvify_simps, lane_blocks]

end Proofs
