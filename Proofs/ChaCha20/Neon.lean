import Aeneas.Extracted.Arch.AArch64.Words
import Proofs.Arch.NeonRegisters
import Proofs.ChaCha20.Lanes

/-! # A NEON register, as four words, meets the contract of `U32Lanes` -/

namespace Proofs.ChaCha20

open Aeneas qedcrypt.arch.aarch64 AArch64.Op

open qedcrypt.arch.aarch64.register (Reg)

attribute [scalar_simps] Reg.U32Lanes.LANES

private theorem rotate_halves {a : BitVec 128} {i : Nat} (inside : i < 4) :
    (reverse 16 2 a).lane 32 i = (a.lane 32 i).rotateLeft 16 := by
  have swapped (x : BitVec 32) : x.lane 16 0 ++ x.lane 16 1 = x.rotateLeft 16 := by
    refine BitVec.eq_of_getLsbD_eq fun k _ => ?_
    rw [BitVec.getLsbD_append, BitVec.getLsbD_lane, BitVec.getLsbD_lane, BitVec.getLsbD_rotateLeft]
    by_cases low : k < 16 <;> simp [low, show k - 16 < 16 by omega, show k < 32 by omega]
  rw [← swapped, BitVec.lane_lane (by decide) (by decide), BitVec.lane_lane (by decide) (by decide)]
  refine (BitVec.lane_eq_append 16).trans ?_
  rw [lane_reverse (by omega), lane_reverse (by omega)]
  congr 2 <;> omega

variable [Cpu] [HasNeon]

private theorem rotate_spec {a : Reg} {bits : U32} (small : bits.val < 32) :
    Reg.U32Lanes.rotate_left a bits ⦃ r =>
      ∀ i < 4, r._0.lane 32 i = (a._0.lane 32 i).rotateLeft bits.val ⦄ := by
  have count : (bits.hcast 32).val = bits.val := by simp_scalar
  step* [reg_load_u8, Reg] <;> intro i inside
  · subst_vars
    exact rotate_halves inside
  · subst_vars
    rw [lookUp_eq_shuffleBytes (by decide +kernel)]
    exact rotate_bytes (n := 128) 1 (.inl rfl) inside (by decide +kernel)
  · refine lane_shift_or_shift inside small ?_ ?_ <;> rw [X86.Op.lane_splat (by exact inside)]
    · exact shiftCount_of_toInt count
    · exact shiftCount_of_toInt (show IScalar.val _ = _ by scalar_tac)

private theorem transpose_spec {v : Array Reg 4#usize} : words.transpose v ⦃ r =>
    ∀ i < 4, ∀ m < 4, r.val[i]!._0.lane 32 m = v.val[m]!._0.lane 32 i ⦄ := by
  step* [words.transpose, Reg]
  subst_vars
  simp [Nat.forall_lt_succ_right, lane_unpack_wide]

private theorem transposed_spec {words : Array Reg 16#usize} {target : Slice U8}
    (size : target.val.length = 256) :
    Reg.U32Lanes.xor_transposed words target ⦃ r =>
      Xored 16 (fun j => words.val[j]!._0.lane 32) target.val (fun _ => True) r.val ⦄ := by
  let xored := Xored 16 (fun j => words.val[j]!._0.lane 32) target.val
  step [Reg] as ⟨_, same⟩
  rw [List.slice_all rfl (by omega)] at same
  step using fun j s => xored (fun u => u % 4 < j) s.val as ⟨_, all⟩
  · simp [xored, Xored, same]
  · intro j _ ⟨_, (column : j.val < 4)⟩ before
    iterate 11 step [Reg]
    generalize made : (Array.make 4#usize [_, _, _, _] _ : Array Reg 4#usize) = columns
    have same : ∀ m < 4, columns.val[m]! = words.val[4 * j.val + m]! := by
      subst made
      simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, List.getElem!_cons_zero,
        List.getElem!_cons_succ, Nat.add_zero, *]
    keep_only same before column size
    step [transpose_spec] as ⟨rows, moved⟩
    step using fun i s => xored (fun u => u % 4 < j.val ∨ u % 4 = j.val ∧ u / 4 < i) s.val
      as ⟨_, after⟩
    · simpa using before
    · intro i s ⟨_, (row : i.val < 4)⟩ earlier
      have length := earlier.1
      step* [reg_store_u8, Reg]
      refine (earlier.write (v := rows.val[i.val]!._0) (4 * i.val + j.val) i.val (4 * j.val)
        ?_ rfl (by scalar_tac) (by omega) fun m inside => ?_).mono size fun _ _ => by omega
      · simp_lists [XorsInto, *, Word.toBits_unsigned, BitVec.lane_xor]
      · rw [moved _ row m inside, same m inside]
    · exact after.mono size fun _ _ => by scalar_tac
  step
  rw [List.setSlice_all rfl all.1]
  exact all.mono size (by decide)

instance neon_words : U32Vector Reg.U32Lanes fun v => v._0.lane 32 where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [Reg] by simp +contextual [bvify_simps]
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Reg] by simp_lists [*, Word.toBits_unsigned]
  add _ _ := by step* [Reg] by simp +contextual
  xor _ _ := by step* [Reg] by simp
  rotate_left _ _ := rotate_spec
  xor_transposed _ _ size := spec_mono (transposed_spec size) fun _ all =>
    ⟨all.1, fun p inside => (all.2 p inside).1 trivial⟩

end Proofs.ChaCha20
