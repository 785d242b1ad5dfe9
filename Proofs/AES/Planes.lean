import Aeneas.Extracted.AES.Bitsliced
import Proofs.AES.Sbox
import Spec.AES.Properties.Steps

/-! # The transformations of a round, on four states in eight bit planes -/

namespace Proofs.AES

open Aeneas qedcrypt.aes Spec.AES

/-- State `b` of the four in `x`. -/
def stateIn (x : Planes) (b : Fin 4) : State :=
  .ofFn fun r c => slot x (16 * r.val + 4 * c.val + b.val)

variable {x y : Planes} {b r c : Fin 4}

theorem get_stateIn : stateIn x b r c = slot x (16 * r.val + 4 * c.val + b.val) := State.get_ofFn ..

@[step] theorem sub_bytes_spec :
    sbox.sub_bytes x ⦃ y => ∀ b, stateIn y b = SubBytes (stateIn x b) ⦄ :=
  spec_mono (sub_bytes_slots x) fun _ all _ => State.ext_get fun _ _ => by
    rw [SubBytes, State.get_ofFn, get_stateIn, get_stateIn, all _ (by omega)]

@[step] theorem inv_sub_bytes_spec :
    sbox.inv_sub_bytes x ⦃ y => ∀ b, stateIn y b = InvSubBytes (stateIn x b) ⦄ :=
  spec_mono (inv_sub_bytes_slots x) fun _ all _ => State.ext_get fun _ _ => by
    rw [InvSubBytes, State.get_ofFn, get_stateIn, get_stateIn, all _ (by omega)]

@[step] theorem add_spec :
    bitsliced.add x y ⦃ z => ∀ b, stateIn z b = addKey (stateIn y b) (stateIn x b) ⦄ := by
  step [bitsliced.add, Array.forRange_set_spec] using fun j w => w = x.val[j]! ^^^ y.val[j]!
    as ⟨_, words⟩
  · step* [bitsliced.add]
    exact ⟨_, ‹_›, by simp only [*]⟩
  refine fun b => State.ext_get fun r c => ?_
  simp only [get_addKey, get_stateIn]
  refine slot_eq fun j low => ?_
  simp only [words j low, UScalar.bv_xor, UInt8.toBitVec_xor, BitVec.getLsbD_xor, getLsbD_slot low]

/-! ## Rows -/

/-- The position whose bit `swap_bits` moves to `p`. -/
private def partner (mask : U64) (d p : Nat) : Nat :=
  if mask.bv.getLsbD p then p + d else if d ≤ p ∧ mask.bv.getLsbD (p - d) then p - d else p

private theorem swap_bits_spec {w mask : U64} {d : U32} (small : d.val < 64)
    (apart : mask.bv &&& mask.bv <<< d.val = 0) :
    bitsliced.swap_bits w mask d ⦃ z =>
      ∀ p < 64, z.bv.getLsbD p = w.bv.getLsbD (partner mask d.val p) ⦄ := by
  step [bitsliced.swap_bits] as ⟨_, _, right⟩
  step as ⟨_, _, left⟩
  step
  intro p inside
  have := congrArg (·.getLsbD p) apart
  simp only [bvify_simps, left, right, BitVec.getLsbD_xor, BitVec.getLsbD_and,
    BitVec.getLsbD_shiftLeft, BitVec.getLsbD_ushiftRight, BitVec.ofNat_eq_ofNat,
    BitVec.getLsbD_zero, partner] at this ⊢
  keep_only this inside
  grind

private theorem rotate_rows_spec {mask : U64} (column : Fin 4 → Fin 4 → Fin 4)
    (apart : mask.bv &&& mask.bv <<< 8 = 0)
    (moves : ∀ b r c : Fin 4,
      let p := partner 0xf0f00000f0f0000#u64 4 (16 * r.val + 4 * c.val + b.val)
      p < 64 ∧ partner mask 8 p = 16 * r.val + 4 * (column r c).val + b.val) :
    bitsliced.rotate_rows x mask ⦃ y =>
      ∀ b, stateIn y b = .ofFn fun r c => stateIn x b r (column r c) ⦄ := by
  step [bitsliced.rotate_rows, Array.forRange_set_spec] using fun j w => ∀ b r c : Fin 4,
    w.bv.getLsbD (16 * r.val + 4 * c.val + b.val) =
      x.val[j]!.bv.getLsbD (16 * r.val + 4 * (column r c).val + b.val) as ⟨_, words⟩
  · step [bitsliced.rotate_rows] as ⟨_, old⟩
    step with swap_bits_spec (d := 8#u32) (by decide) apart as ⟨_, first⟩
    step [swap_bits_spec] as ⟨_, second⟩ by decide
    step
    refine ⟨_, ‹_›, fun b r c => ?_⟩
    rw [second _ (by omega), ← (moves b r c).2, ← old]
    exact first _ (moves b r c).1
  refine fun b => State.ext_get fun r c => ?_
  simp only [State.get_ofFn, get_stateIn]
  exact slot_eq fun j low => by rw [words j low, getLsbD_slot low]

@[step] theorem shift_rows_spec :
    bitsliced.shift_rows x ⦃ y => ∀ b, stateIn y b = ShiftRows (stateIn x b) ⦄ :=
  rotate_rows_spec (fun r c => c + r) (by decide) (by decide +kernel)

@[step] theorem inv_shift_rows_spec :
    bitsliced.inv_shift_rows x ⦃ y => ∀ b, stateIn y b = InvShiftRows (stateIn x b) ⦄ :=
  rotate_rows_spec (fun r c => c - r) (by decide) (by decide +kernel)

/-! ## Columns -/

private theorem below_spec {rows : U32} (small : rows.val < 4) : bitsliced.below x rows ⦃ y =>
    ∀ b r c, stateIn y b r c = stateIn x b (r + Fin.ofNat 4 rows.val) c ⦄ := by
  step [bitsliced.below, Array.forRange_set_spec]
    using fun j w => w.bv = x.val[j]!.bv.rotateRight (16 * rows.val) as ⟨_, words⟩
  · step* [bitsliced.below]
    exact ⟨_, ‹_›, by bvify [*]⟩
  intro b r c
  simp only [get_stateIn, Fin.val_add, Fin.val_ofNat]
  refine slot_eq fun j low => ?_
  rw [words j low, getLsbD_slot low, BitVec.getLsbD_rotateRight, Bool.cond_eq_ite,
    decide_eq_true (p := _ < 64) (by omega), Bool.true_and]
  simp only [decide_eq_true_eq]
  split <;> exact congrArg _ (by omega)

private theorem getLsbD_xTimes (a : Spec.Byte) {j : Nat} (low : j < 8) :
    (xTimes a).toBitVec.getLsbD j = ((decide (0 < j) && a.toBitVec.getLsbD (j - 1)) ^^
      (a.toBitVec.getLsbD 7 && (0x1b).testBit j)) := by
  rw [xTimes, show a.toNat.testBit 7 = a.toBitVec.getLsbD 7 from rfl]
  have shift : (a <<< 1).toBitVec.getLsbD j = (decide (0 < j) && a.toBitVec.getLsbD (j - 1)) := by
    rw [show (a <<< 1).toBitVec = a.toBitVec <<< 1 by simp, BitVec.getLsbD_shiftLeft]
    grind
  cases a.toBitVec.getLsbD 7
  · rw [if_neg (by decide), shift, Bool.false_and, Bool.xor_false]
  · rw [if_pos rfl, UInt8.toBitVec_xor, BitVec.getLsbD_xor, shift]
    rfl

private theorem times_x_spec :
    bitsliced.times_x x ⦃ y => ∀ b r c, stateIn y b r c = xTimes (stateIn x b r c) ⦄ := by
  step* [bitsliced.times_x]
  subst_vars
  intro b r c
  simp only [get_stateIn]
  refine slot_eq fun j low => ?_
  rw [getLsbD_xTimes _ low, getLsbD_slot (by omega), getLsbD_slot (by decide)]
  obtain rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl :
    j = 0 ∨ j = 1 ∨ j = 2 ∨ j = 3 ∨ j = 4 ∨ j = 5 ∨ j = 6 ∨ j = 7 := by omega
  all_goals simp [UScalar.bv_xor, Nat.testBit]

@[step] theorem mix_columns_spec :
    bitsliced.mix_columns x ⦃ y => ∀ b, stateIn y b = MixColumns (stateIn x b) ⦄ := by
  step* [bitsliced.mix_columns, below_spec, times_x_spec]
  refine fun b => State.ext_get fun r c => ?_
  simp only [*, get_addKey, MixColumns_by_pairs]

@[step] theorem inv_mix_columns_spec :
    bitsliced.inv_mix_columns x ⦃ y => ∀ b, stateIn y b = InvMixColumns (stateIn x b) ⦄ := by
  iterate 5 step [bitsliced.inv_mix_columns, below_spec, times_x_spec]
  step as ⟨_, mixed⟩
  refine fun b => (mixed b).trans (InvMixColumns_eq_MixColumns _ fun r c => ?_).symm
  simp only [*, get_addKey]

end Proofs.AES
