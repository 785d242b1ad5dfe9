import Aeneas.Extracted.MLKEM.Kernels.Packing.Keep
import Proofs.Arch.Registers

/-! # The shuffles with which AVX2 and NEON move the accepted lanes to the front -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing

/-- `shuffle` moves the 16-bit lanes `chosen` to the front. -/
def Keeps (chosen : List Nat) (shuffle : List U8) : Prop :=
  ∀ t < chosen.length, shuffle[2 * t]!.val = 2 * chosen[t]! ∧
    shuffle[2 * t + 1]!.val = 2 * chosen[t]! + 1

private theorem keep_spec {set : U8} :
    keep.keep set ⦃ r => Keeps ((List.range 8).filter set.bv.getLsbD) r.val ⦄ := by
  step [keep.keep] using
    fun (shuffle, lane, n) => lane.val ≤ 8 ∧ n.val ≤ lane.val ∧
      n.val = ((List.range lane.val).filter set.bv.getLsbD).length ∧
      Keeps ((List.range lane.val).filter set.bv.getLsbD) shuffle.val,
    fun state => 8 - state.2.1.val,
    fun state => Keeps ((List.range 8).filter set.bv.getLsbD) state.1.val
    by simp [Keeps]
  · intro (shuffle, lane, n) ⟨_, _, length, before⟩
    step [keep.keep]
    rotate_left
    · rw [show lane.val = 8 by scalar_tac] at before
      exact spec_ok.2 before
    step as ⟨rest, value, _⟩
    have bit : rest &&& 1#u8 = 1#u8 ↔ set.bv.getLsbD lane.val := by
      rw [UScalar.eq_iff_val_eq, ← BitVec.testBit_toNat, Nat.testBit_eq_decide_div_mod_eq]
      simp [value]
    simp only [bit]
    clear bit value
    generalize chosen_eq : (List.range lane.val).filter set.bv.getLsbD = chosen at *
    step*
    all_goals
      refine ⟨⟨by scalar_tac, by scalar_tac, ?_⟩, by scalar_tac⟩
      simp only [*, List.range_succ, List.filter_append, List.filter_cons, List.filter_nil,
        scalar_simps, List.append_nil]
    simp only [Keeps] at before
    simp only [Keeps, scalar_simps, Nat.forall_lt_succ_right]
    simp_lists [*]
  · step

theorem keep_table_spec :
    keep.KEEP ⦃ r =>
      ∀ set : U8, Keeps ((List.range 8).filter set.bv.getLsbD) r.val[set.val]!.val ⦄ := by
  let filled (n : Nat) (table : Array (Array U8 16#usize) 256#usize) :=
    ∀ set : U8, set.val < n → Keeps ((List.range 8).filter set.bv.getLsbD) table.val[set.val]!.val
  step [keep.KEEP] using fun state => filled state.2.val state.1, fun state => 256 - state.2.val,
    fun state => filled 256 state.1 as ⟨_, _, all⟩
  · intro (table, n) before
    step* [keep.KEEP, keep_spec]
    · refine ⟨fun set _ => ?_, by scalar_tac⟩
      by_cases set.val < n.val
      · simp_lists [*, before set]
      · obtain rfl : set = n.cast 8 := by scalar_tac
        simp_lists [*]
    · exact fun set _ => before set (by scalar_tac)
  · exact spec_ok.2 fun set => all set set.val_lt

/-- `y` is `x`, with the 16 bytes of half `h` picked by the table's entry for the mask `set`. -/
theorem Keeps.picked {n h t : Nat} {x y : BitVec n} {shuffle : List U8} {set : U8}
    (keeps : Keeps ((List.range 8).filter set.bv.getLsbD) shuffle)
    (picked : ∀ k < 16, shuffle[k]!.bv.toNat < 16 →
      y.lane 8 (16 * h + k) = x.lane 8 (16 * h + shuffle[k]!.bv.toNat))
    (chosen : t < ((List.range 8).filter set.bv.getLsbD).length) :
    y.lane 16 (8 * h + t) = x.lane 16 (8 * h + ((List.range 8).filter set.bv.getLsbD)[t]) := by
  have few : t < 8 := Nat.lt_of_lt_of_le chosen (List.length_filter_le ..)
  have inside := List.mem_range.1 (List.mem_filter.1 (List.getElem_mem chosen)).1
  obtain ⟨low, high⟩ := keeps t chosen
  rw [getElem!_pos (cont := List Nat) _ t chosen] at low high
  generalize ((List.range 8).filter set.bv.getLsbD)[t] = j at *
  refine BitVec.ext_lanes 8 (by decide) fun k _ => ?_
  have index : shuffle[2 * t + k]!.bv.toNat = 2 * j + k := by
    obtain rfl | rfl : k = 0 ∨ k = 1 := by omega
    all_goals assumption
  rw [BitVec.lane_lane (by decide) ‹_›, BitVec.lane_lane (by decide) ‹_›,
    show 16 / 8 * (8 * h + t) + k = 16 * h + (2 * t + k) by omega, picked _ (by omega) (by omega),
    index]
  congr 1
  omega

/-- The same for the byte shuffle of AVX2. -/
theorem Keeps.lane {x indices : BitVec 256} {shuffle : List U8} {set : U8} {h t : Nat}
    (keeps : Keeps ((List.range 8).filter set.bv.getLsbD) shuffle) (half : h < 2)
    (loaded : ∀ k < 16, indices.lane 8 (16 * h + k) = shuffle[k]!.bv)
    (chosen : t < ((List.range 8).filter set.bv.getLsbD).length) :
    ((X86.Op.shuffleBytes x indices).lane 128 h).lane 16 t =
      x.lane 16 (8 * h + ((List.range 8).filter set.bv.getLsbD)[t]) := by
  have few : t < 8 := Nat.lt_of_lt_of_le chosen (List.length_filter_le ..)
  rw [BitVec.lane_lane (by decide) (by omega)]
  refine keeps.picked (fun k inside _ => ?_) chosen
  rw [X86.Op.lane_shuffleBytes (by omega), loaded k inside,
    if_neg (by rw [BitVec.msb_eq_decide, decide_eq_true_eq]; omega)]
  congr 1
  omega

/-- The signs of a comparison, once narrowed to bytes. -/
theorem getLsbD_signs {x limit : BitVec 256} {h j : Nat} (half : h < 2) (inside : j < 8) :
    (X86.Op.signMask 8 (X86.Op.packSigned (X86.Op.greater 16 limit x) (X86.Op.greater 16 limit x)) :
      BitVec 32).getLsbD (16 * h + j) ↔
        (x.lane 16 (8 * h + j)).toInt < (limit.lane 16 (8 * h + j)).toInt := by
  rw [X86.Op.getLsbD_signMask (by omega), BitVec.msb_eq_toInt,
    X86.Op.toInt_lane_packSigned (by omega), ite_self,
    show 8 * ((16 * h + j) / 16) + (16 * h + j) % 8 = 8 * h + j by omega,
    X86.Op.lane_greater (by omega)]
  split
  · exact iff_of_true (by decide) ‹_›
  · exact iff_of_false (by decide) ‹_›

end Proofs.MLKEM
