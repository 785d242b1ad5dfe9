import Aeneas.Core.Properties.Slice
import Aeneas.Extracted.MLKEM.Kernels.Packing.Portable
import Proofs.MLKEM.Packing.Fields

/-! # Packing through a 128-bit integer meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing

attribute [scalar_simps] poly.Q Aeneas.Array.iter

variable {D : Usize} {token : qedcrypt.arch.portable.Portable} {f : poly.Poly}
  {source target : Slice U8}

private theorem fields_spec (width : D ∈ widths) (fits : D.val ≤ source.val.length) :
    portable.fields D source ⦃ r => ∀ j < 8, r.val[j]! = fieldAt D.val source.val j ⦄ := by
  have := width_bounds width
  step* [portable.fields]
  refine Array.forRange_set_spec (fun j x => x = fieldAt D.val source.val j) fun j _ inside _ => ?_
  have := Nat.mul_le_mul_left D.val (show j.val ≤ 7 by scalar_tac)
  step* [portable.fields, power_eq, mask_eq]
  refine ⟨_, ‹_›, eq_fieldAt fun b bit => ?_⟩
  simp only [bvify_simps, BitVec.getLsbD_and, BitVec.ofInt_natCast, BitVec.getLsbD_ofNat, *,
    Nat.testBit_two_pow_sub_one, BitVec.getLsbD_setWidth, BitVec.getLsbD_ushiftRight, decide_true,
    Bool.true_and]
  by_cases low : b < D.val
  case neg => simp [low]
  rw [UScalar.getLsbD_from_le_bytes (by rfl) (by omega)]
  simp_lists [*, bitOf, Bool.and_comm]

private theorem pack_spec (width : D ∈ widths) (narrow : Narrow D.val f._0.val)
    (length : target.val.length = 32 * D.val) :
    portable.pack D token f target ⦃ r => r.val.length = 32 * D.val ∧
      ∀ i < 32 * D.val, IsPacked D.val f._0.val i r.val[i]! ⦄ := by
  have := width_bounds width
  step* [portable.pack]
  step using fun i r => r.val.length = 32 * D.val ∧ ∀ p < D.val * i,
    IsPacked D.val f._0.val p r.val[p]!
    by simp [Nat.mul_zero]
  · intro i _ _ ⟨_, before⟩
    have := Nat.mul_le_mul_left D.val (show i.val ≤ 31 by scalar_tac)
    step [portable.pack] using fun j bits => ∀ p < 128,
      bits.bv.getLsbD p =
        (decide (p < D.val * j) && packedBit D.val f._0.val (8 * (D.val * i.val) + p))
      as ⟨bits, gathered⟩ by simp [UScalar.bv_ofNat]
    · intro j _ _ earlier
      have := Nat.mul_le_mul_left D.val (show j.val ≤ 7 by scalar_tac)
      have small := narrow (8 * i.val + j.val) (by scalar_tac)
      step* [portable.pack]
      intro p inside
      simp only [bvify_simps, BitVec.getLsbD_or, *, BitVec.getLsbD_shiftLeft,
        BitVec.getLsbD_setWidth, BitVec.signExtend_eq, Nat.mul_succ]
      by_cases old : p < D.val * j.val
      · simp [old, show p < D.val * j.val + D.val by omega]
      obtain ⟨b, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
      by_cases low : b < D.val
      · rw [← Nat.add_assoc, Nat.mul_left_comm, ← Nat.mul_add, packedBit_field low]
        simp [old, low, show b < 128 by omega]
      · have zero : f._0.val[8 * i.val + j.val]!.bv.getLsbD b = false :=
          Spec.testBit_of_lt small (by omega)
        simp only [old, low, Nat.add_sub_cancel_left, zero, Nat.add_lt_add_iff_left, decide_false,
          Bool.and_false, Bool.false_and, Bool.or_false]
    step* by simp only [*, Nat.mul_succ]; scalar_tac
    refine ⟨by scalar_tac, fun p _ => ?_⟩
    simp only [Nat.mul_succ] at *
    by_cases p < D.val * i.val
    · simp_lists [*]
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
    intro b _
    simp_lists [*, Nat.add_sub_cancel_left, UScalar.bv_to_le_bytes, BitVec.getLsbD_extractLsb',
      decide_eq_true, Bool.true_and, Nat.mul_add, Nat.add_assoc]
  · step by simp_lists [*]

private theorem unpack_spec (width : D ∈ widths) (length : source.val.length = 32 * D.val) :
    portable.unpack D token source f ⦃ r => ∀ i < 256,
      r._0.val[i]! = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  step* [portable.unpack]
  step using fun i r => ∀ p < 8 * i, r._0.val[p]! = fieldAt D.val source.val p
  intro i _ _ before
  have := Nat.mul_le_mul_left D.val (show i.val ≤ 31 by scalar_tac)
  step* [portable.unpack, fields_spec]
  intro p _
  by_cases p < 8 * i.val
  · simp_lists [*]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
  have := Nat.mul_le_mul_left D.val (show k ≤ 7 by omega)
  simp_lists [*, Nat.add_sub_cancel_left]
  exact fieldAt_part (D.val * i.val) D.val _ (Nat.mul_left_comm ..) (by omega) (by simp_lists)

private theorem accept_spec {block : qedcrypt.keccak.State} {out : poly.Accepted} {count : Usize}
    (room : count.val < 256) :
    portable.accept token block out count ⦃ (n, r) =>
      Appended block._0.val (out._0.val.take count.val) 112 r._0.val n.val ⦄ := by
  let appended (m : Nat) (state : poly.Accepted × Usize) :=
    Appended block._0.val (out._0.val.take count.val) m state.1._0.val state.2.val
  step [portable.accept] using fun i => appended (8 * i)
  · exact .first (by scalar_tac)
  · intro i (_, _) _ before
    iterate 2 step [portable.accept]
    step [fields_spec] as ⟨candidates, fields⟩ by decide
    step using fun j => appended (8 * i.val + j) as ⟨_, _, after⟩
    · exact before
    · intro j (l, n) inside before
      have := before.bound
      dsimp only [appended] at before this ⊢
      have small : j < 8 := by scalar_tac
      have candidate : candidates.iter[j] = fieldAt 12 block._0.val (8 * i.val + j) := by
        rw [List.getElem_eq_getElem!, Aeneas.Array.iter, fields j small]
        apply fieldAt_part (12 * i.val) 12
        · omega
        · omega
        · simp_lists [*]
      generalize candidates.iter[j] = x at candidate
      step* [portable.accept]
      refine before.next (count := 1) (value := fun _ => x)
        (more := (decide (x.val < 3329)).toNat) ?_
        (by scalar_tac) (by simp_lists [*]) (by simp_lists [*])
      by_cases low : x.val < 3329 <;> simp [Sifted, kept, ← candidate, low]
    · simpa only [scalar_simps, Nat.mul_succ] using after
  · step

theorem portable_packs : Packs (portable.pack · token) (portable.unpack · token)
    (portable.accept token) :=
  ⟨fun _ _ _ => pack_spec, fun _ _ _ => unpack_spec, fun _ _ _ => accept_spec⟩

end Proofs.MLKEM
