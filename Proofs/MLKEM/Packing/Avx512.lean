import Aeneas.Extracted.MLKEM.Kernels.Packing.Avx512
import Proofs.MLKEM.Packing.Wiring

/-! # Packing with AVX-512 meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing qedcrypt.arch.x86 zmm

instance avx512_spread : Inhabited avx512.Spread := ⟨default, default⟩

variable [Cpu] [HasAvx512Vbmi] {D : Usize} {token : Avx512Vbmi} {f : poly.Poly}
  {source target : Slice U8}

theorem avx512_fields_spec (width : D ∈ widths) (length : source.val.length = 4 * D.val) :
    avx512.fields D token source ⦃ r =>
      ∀ i < 32, (⟨r._0.lane 16 i⟩ : I16) = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  have : avx512.fields.const0 D = ok (avx512.fields.const0 D).value :=
    Result.eq_ok_value (by each_width width)
  step [avx512.fields, Avx512Vbmi] as ⟨x, loaded⟩
  have := wired_bytes (l := source.val) (x := x._0) 0 (4 * D.val) (by simp_lists [loaded])
  step* [Zmm, zmm_load_u8, power_eq, mask_eq]
  apply fields_of_wires
  follow_wires
  each_width width

private theorem pack_spec (width : D ∈ widths) (narrow : Narrow D.val f._0.val)
    (length : target.val.length = 32 * D.val) :
    avx512.pack D token f target ⦃ r => r.val.length = 32 * D.val ∧
      ∀ i < 32 * D.val, IsPacked D.val f._0.val i r.val[i]! ⦄ := by
  have := width_bounds width
  step* [avx512.pack, Avx512Vbmi]
  step using fun i r => r.val.length = 32 * D.val ∧
    ∀ p < 4 * (D.val * i), IsPacked D.val f._0.val p r.val[p]! by simp [Nat.mul_zero]
  · intro i _ _ ⟨_, before⟩
    have := Nat.mul_le_mul_left D.val (show i.val ≤ 7 by scalar_tac)
    obtain ⟨_, _, _, _, _⟩ := layout_eq width
    step [avx512.pack]
    step as ⟨part, _⟩
    have := wired_join (n := 512) (part := part.val) width narrow (4 * (D.val * i.val)) (32 * i.val)
      (by rw [Nat.mul_left_comm D.val]; scalar_tac) (by simp_lists [*])
    step* [Zmm.splat_i32, Zmm.splat_i64, Zmm.dot_pairs_i16, Zmm.shift_left_u32, Zmm.shift_right_u64,
      Zmm.pick_bytes, Zmm.bit_or, zmm_load_u8, zmm_load_i16, zmm_load_u64]
      by simp only [*, Nat.mul_succ, Nat.mul_assoc]; scalar_tac
    step [store_prefix_spec] as ⟨_, _, values⟩
      by simp only [*, Nat.mul_succ, Nat.mul_assoc, List.length_slice]; omega
    step
    rw [Nat.mul_succ, Nat.mul_add]
    refine ⟨‹_›, packed_store _ _ before (fun k inside => ?_) ?_⟩
    rotate_left
    · simp only [*, Nat.mul_succ, Nat.mul_assoc, List.length_slice, true_and]; omega
    rw [values k (by simp only [*, Nat.mul_succ, Nat.mul_assoc, List.length_slice]; omega),
      ← Nat.zero_add k]
    apply bytes_of_wires (count := 4 * D.val) _ _ k inside
    follow_wires
    each_width width
  · step by simp_lists [*]

private theorem unpack_spec (width : D ∈ widths) (length : source.val.length = 32 * D.val) :
    avx512.unpack D token source f ⦃ r =>
      ∀ i < 256, r._0.val[i]! = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  step* [avx512.unpack]
  step using fun i r => ∀ p < 32 * i, r._0.val[p]! = fieldAt D.val source.val p
  intro i _ _ before
  have := Nat.mul_le_mul_left D.val (show i.val ≤ 7 by scalar_tac)
  step* [avx512.unpack, avx512_fields_spec, zmm_store_i16]
    by simp only [*, Nat.mul_succ, Nat.mul_assoc, List.length_slice]; scalar_tac
  intro p _
  by_cases p < 32 * i.val
  · simp_lists [*]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
  have := Nat.mul_le_mul_left D.val (show k ≤ 31 by omega)
  simp_lists [*, Nat.add_sub_cancel_left, Nat.mul_add, Nat.mul_assoc]
  exact fieldAt_part (4 * (D.val * i.val)) (4 * D.val) _ (by rw [Nat.mul_left_comm D.val]; omega)
    (by omega) (by simp_lists)

private theorem accept_spec {block : qedcrypt.keccak.State} {out : poly.Accepted} {count : Usize}
    (room : count.val < 256) :
    avx512.accept token block out count ⦃ (n, r) =>
      Appended block._0.val (out._0.val.take count.val) 112 r._0.val n.val ⦄ := by
  step [avx512.accept, Avx512Vbmi, Zmm]
  step using fun n (candidates, masks) => ∀ i < n, ∀ j < 32,
    (⟨candidates.val[i]!._0.lane 16 j⟩ : I16) = fieldAt 12 block._0.val (32 * i + j) ∧
    (masks.val[i]!.bv.getLsbD j ↔ (fieldAt 12 block._0.val (32 * i + j)).val < 3329)
    as ⟨candidates, masks, loaded⟩
  · intro i (_, _) _ before
    iterate 4 step [avx512.accept]
    step [avx512_fields_spec] as ⟨x, fields⟩ by decide
    replace fields (j) (inside : j < 32) := (fields j inside).trans <|
      fieldAt_part (l := block._0.val) (48 * i.val) 48 (32 * i.val) (by omega) (by omega)
        (by simp_lists [*])
    step* [Zmm]
    rw [Nat.forall_lt_succ_right]
    refine ⟨by simp_lists [*], fun j inside => ?_⟩
    rw [← fields j inside]
    clear fields
    simp_lists [*, X86.Op.getLsbD_lessMask, X86.Op.lane_splat]
    rfl
  iterate 2 step
  step using fun i (l, n) =>
    Appended block._0.val (out._0.val.take count.val) (min (32 * i) 112) l._0.val n.val
  · exact .first (by scalar_tac)
  · intro i (l, n) inside before
    have := before.bound
    step [avx512.accept] as ⟨x, _⟩
    step as ⟨mask, mask_eq⟩
    have sifted : Sifted block._0.val (min (32 * i.val) 112) (min 32 (112 - 32 * i.val))
        (fun t => ⟨(X86.Op.compress 16 mask.bv x._0).lane 16 t⟩) mask.count_ones.val := by
      rw [val_count_ones (by decide), Nat.min_eq_left (by scalar_tac)]
      refine .of_mask 32 (by omega) (fun j _ => ?_) fun t chosen _ _ => ?_
      · have low : (65535#u32).bv.getLsbD j ↔ j < 16 := by revert j; decide
        by_cases i.val = 3
        · simp_lists [*, UScalar.bv_and, BitVec.getLsbD_and, And.comm, Nat.min_eq_right]
        · simp_lists [*, show j < min 32 (112 - 32 * i.val) by scalar_tac]
      · rw [X86.Op.lane_compress (by omega), ← (loaded _ inside.2 _ ‹_›).1]
        simp [chosen, ‹x = _›]
    step* [Zmm, zmm_store_i16]
    subst mask_eq
    exact before.next sifted (by subst_vars; scalar_tac) (by simp_lists)
      (by simp_lists [*, Nat.add_sub_cancel_left])
  · step by assumption

theorem avx512_packs : Packs (avx512.pack · token) (avx512.unpack · token) (avx512.accept token) :=
  ⟨fun _ _ _ => pack_spec, fun _ _ _ => unpack_spec, fun _ _ _ => accept_spec⟩

end Proofs.MLKEM
