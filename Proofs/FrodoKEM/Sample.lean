import Aeneas.Extracted.FrodoKEM.Kernels
import Aeneas.Std.Properties.Masks
import Proofs.AEAD.Slices
import Proofs.Arch.Vectors
import Proofs.FrodoKEM.Parameters

/-! # The error distribution, at any width of vector -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem arch.lanes Spec Spec.FrodoKEM

variable {P : ParameterSet}

/-! ## `Sample` without its loop -/

/-- How many of the first entries of T_X are below `t`. -/
def passed (P : ParameterSet) (t : Nat) : Nat → Nat
  | 0 => 0
  | m + 1 => passed P t m + if P.T_X.toList[m]! < t then 1 else 0

private theorem passed_le (P : ParameterSet) (t m : Nat) : passed P t m ≤ m := by
  induction m with
  | zero => exact Nat.le_refl _
  | succ m ih => rw [passed]; split <;> omega

/-- `Sample` of a word, as a word. -/
def sampled (P : ParameterSet) (r : BitVec 16) : BitVec 16 :=
  .ofInt 16 (passed P (r.toNat / 2) P.d * (1 - 2 * (r.toNat % 2 : Nat)))

theorem sampled_zero : sampled P 0 = 0 := by
  have none (m) : passed P 0 m = 0 := by induction m <;> simp only [passed, *] <;> rfl
  simp [sampled, none]

theorem Sample_eq (r : BitVec 16) :
    Sample P (.ofFn fun j => r.toNat.testBit j.val) = (sampled P r).toInt := by
  have upper : ∑ k < 15, (r.toNat.testBit (k + 1)).toNat * 2 ^ k = r.toNat / 2 :=
    eq_of_testBit_below (ofBits_lt 15 _) (by omega) fun j low =>
      (testBit_ofBits _ low).trans (Nat.testBit_succ ..)
  simp only [Sample, Vector.getElem_ofFn, upper]
  rw [forIn'_below fun m => (passed P (r.toNat / 2) m : Int)]
  case start => rfl
  case step =>
    intro i inside _
    have entry : P.T_X.toList[i]! = P.T_X[i] := by simp [show i < P.d + 1 by omega]
    rw [passed, entry]
    split <;> rfl
  have := Nat.le_trans (passed_le P (r.toNat / 2) P.d) (d_bound P)
  simp only [Nat.toNat_testBit, Nat.pow_zero, Nat.div_one, sampled, BitVec.toInt_ofInt]
  show (-1 : Int) ^ _ * (passed P (r.toNat / 2) P.d : Int) = _
  obtain parity | parity := Nat.mod_two_eq_zero_or_one r.toNat <;>
    rw [parity, Int.bmod_eq_of_le] <;> omega

/-! ## The kernel -/

private theorem val_upper (r : I16) :
    (r.wrapping_shr 1#u32 &&& 32767#i16).val = (r.bv.toNat / 2 : Nat) := by
  have := r.bv.isLt
  rw [IScalar.val_and_mask (d := 15) (by decide) (by decide), IScalar.val_wrapping_shr, IScalar.val,
    BitVec.toInt_eq_toNat_cond, show (1#u32).val % 16 = 1 from rfl]
  omega

private theorem val_parity (r : I16) : (r &&& 1#i16).val = (r.bv.toNat % 2 : Nat) := by
  rw [IScalar.val_and_mask (d := 1) (by decide) (by decide), IScalar.val,
    BitVec.toInt_eq_toNat_cond]
  omega

private theorem val_counted {e bound t : I16} {count b n : Nat} (before : e.val = count)
    (entry : bound.val = b) (upper : t.val = n) (small : count < 12) :
    (e.wrapping_sub ((bound.wrapping_sub t).wrapping_shr 15#u32)).val =
      (count + if b < n then 1 else 0 : Nat) := by
  have : (bound.wrapping_sub t).val = b - n := by scalar_tac
  generalize bound.wrapping_sub t = difference at this
  split <;> scalar_tac

private theorem bv_signed {e odd : I16} {count bit : Nat} (size : e.val = count)
    (sign : odd.val = bit) :
    (e.wrapping_mul (((1#i16).wrapping_sub odd).wrapping_sub odd)).bv =
      .ofInt 16 (count * (1 - 2 * bit)) := by
  rw [← size, ← sign, show 1 - 2 * odd.val = 1 + -odd.val + -odd.val by omega]
  simp only [BitVec.ofInt_mul, BitVec.ofInt_add, BitVec.ofInt_neg, IScalar.val, BitVec.ofInt_toInt,
    ← BitVec.sub_eq_add_neg]
  rfl

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [vector : I16Vector ops lane]
  {token : ops.Token} {table : Slice I16}

include vector

private theorem sample_part_spec {one : V} {part : Slice I16} (valid : IsTable P table.val)
    (ones : ∀ l < ops.LANES.val, lane one l = 1#i16) (length : part.val.length = ops.LANES.val) :
    kernels.sample.loop0 ops token table one part () ⦃ r => r.1.val.length = ops.LANES.val ∧
      ∀ l < ops.LANES.val, r.1.val[l]!.bv = sampled P part.val[l]!.bv ⦄ := by
  have size := valid.1
  step [kernels.sample.loop0] as ⟨r, loaded⟩
  step as ⟨_, shifted⟩
  step as ⟨_, mask⟩
  step as ⟨t, masked⟩
  step as ⟨_, zero⟩
  refine spec_bind (count_spec P.d (fun m e => ∀ l < ops.LANES.val,
    (lane e l).val = passed P ((lane r l).bv.toNat / 2) m) (Slice.val_len.trans size)
    (fun l low => by rw [zero l low]; rfl) fun i e inside before => ?_) fun e counted => ?_
  · step [kernels.sample.loop1] as ⟨_, same⟩
    step as ⟨_, spread⟩
    step as ⟨_, difference⟩
    step as ⟨_, sign⟩
    refine spec_mono (vector.sub ..) fun _ next l low => ?_
    rw [next l low, sign l low, difference l low, spread l low, masked l low, mask l low,
      shifted l low, same]
    exact val_counted (before l low) (valid.2 _ inside) (val_upper _)
      (Nat.lt_of_le_of_lt (passed_le ..) (Nat.lt_of_lt_of_le inside (d_bound P)))
  step as ⟨_, odd⟩
  step as ⟨_, once⟩
  step as ⟨_, twice⟩
  step as ⟨_, product⟩
  step as ⟨_, same, stored, _⟩
  refine spec_ok.2 ⟨same.trans length, fun l low => ?_⟩
  rw [stored l low, product l low, twice l low, once l low, odd l low, ones l low, ← loaded l low]
  exact bv_signed (counted l low) (val_parity _)

theorem sample_spec {entries : Slice I16} (valid : IsTable P table.val)
    (whole : entries.val.length % 32 = 0) :
    kernels.sample ops token table entries ⦃ r => r.val.length = entries.val.length ∧
      ∀ j < entries.val.length, r.val[j]!.bv = sampled P entries.val[j]!.bv ⦄ := by
  have width := vector.width
  step [kernels.sample] as ⟨one, ones⟩
  refine spec_bind (AEAD.chunks_exact_spec (by omega)) fun parts ⟨count, part⟩ => ?_
  have all : ops.LANES.val * parts.length = entries.val.length := by
    obtain same | same | same := width <;> rw [count, same] <;> omega
  clear count width whole
  refine spec_bind (forListMut_spec (fun i new _ => let flat := new.flatMap (·.val)
    flat.length = ops.LANES.val * i ∧
      ∀ j < ops.LANES.val * i, flat[j]!.bv = sampled P entries.val[j]!.bv) ⟨rfl, nofun⟩
    fun i new _ inside ⟨length, before⟩ => ?_) fun (new, ()) ⟨length, after⟩ => spec_ok.2 ?_
  · obtain ⟨same, fits⟩ := part i inside
    refine spec_mono (sample_part_spec valid ones (by rw [same, List.length_slice]; omega))
      fun (r, _) ⟨size, fresh⟩ => ?_
    dsimp only at size fresh
    simp only [List.flatMap_append, List.flatMap_singleton, List.length_append, Nat.mul_succ]
    refine ⟨by omega, fun j _ => ?_⟩
    by_cases old : j < ops.LANES.val * i
    · rw [List.getElem!_append_of_lt (by omega), before j old]
    · rw [List.getElem!_append_of_ge (by omega), length, fresh _ (by omega), same,
        List.getElem!_slice (by omega), Nat.add_sub_cancel' (by omega)]
  · rw [all] at length after
    rw [Slice.chunks_exact_back, Slice.val_chunks_back, List.setSlice_all rfl length]
    exact ⟨length, after⟩

end Proofs.FrodoKEM
