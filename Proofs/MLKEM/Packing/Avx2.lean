import Aeneas.Extracted.MLKEM.Kernels.Packing.Avx2
import Proofs.MLKEM.Packing.Keep
import Proofs.MLKEM.Packing.Wiring

/-! # Packing with AVX2 meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing qedcrypt.arch.x86 xmm ymm

instance avx2_spread : Inhabited avx2.Spread := ⟨default, default, default⟩

/-! ## The shuffles of rejection sampling -/

/-- The shuffle of half `h` by the table's entry for the mask `set`. -/
private theorem sifted_half {block : List U8} {x indices : BitVec 256} {shuffle : List U8}
    {set : U8} (h start : Nat) (half : h < 2)
    (keeps : Keeps ((List.range 8).filter set.bv.getLsbD) shuffle)
    (fields : ∀ j < 8, (⟨x.lane 16 (8 * h + j)⟩ : I16) = fieldAt 12 block (start + j))
    (mask : ∀ j < 8, set.bv.getLsbD j ↔ (x.lane 16 (8 * h + j)).toInt < 3329)
    (loaded : ∀ k < 16, indices.lane 8 (16 * h + k) = shuffle[k]!.bv) :
    Sifted block start 8 (fun t => ⟨((X86.Op.shuffleBytes x indices).lane 128 h).lane 16 t⟩)
      set.count_ones.val := by
  rw [val_count_ones (by decide)]
  refine .of_mask 8 (Nat.le_refl 8) (fun j inside => ?_) fun t chosen inside _ => ?_
  · simp only [mask j inside, ← fields j inside, inside, true_and]
    rfl
  rw [← fields _ inside, keeps.lane half loaded chosen]

/-! ## The kernels -/

variable [Cpu] [HasAvx2] {D : Usize} {token : Avx2} {f : poly.Poly} {source target : Slice U8}

private theorem fields_spec (width : D ∈ widths) (fits : D.val + 16 ≤ source.val.length) :
    avx2.fields D token source ⦃ r =>
      ∀ i < 16, (⟨r._0.lane 16 i⟩ : I16) = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  have : avx2.fields.const0 D = ok (avx2.fields.const0 D).value :=
    Result.eq_ok_value (by each_width width)
  step [avx2.fields, xmm_load_u8] as ⟨rest, _⟩
  have := wired_bytes (l := source.val) (x := register 128 source.val) 0 16
    (by simp_lists [lane_register, Word.toBits_unsigned])
  have := wired_bytes (l := source.val) (x := register 128 rest.val) D.val 16
    (by simp_lists [*, lane_register, Word.toBits_unsigned])
  step* [Ymm, xmm_load_u8, ymm_load_u8, ymm_load_i16, power_eq, mask_eq]
  apply fields_of_wires
  follow_wires
  each_width width

omit [Cpu] [HasAvx2] in
private theorem low_half : (0#i32).bv[0].toNat = 0 := by decide

private theorem pack_spec (width : D ∈ widths) (narrow : Narrow D.val f._0.val)
    (length : target.val.length = 32 * D.val) :
    avx2.pack D token f target ⦃ r => r.val.length = 32 * D.val ∧
      ∀ i < 32 * D.val, IsPacked D.val f._0.val i r.val[i]! ⦄ := by
  have := width_bounds width
  step [avx2.pack] using fun i r => ∀ p < 2 * (D.val * i), IsPacked D.val f._0.val p r.val[p]!
    by simp [Nat.mul_zero]
  · intro i _ _ before
    have := Nat.mul_le_mul_left D.val (show i.val ≤ 15 by scalar_tac)
    obtain ⟨_, _, _, _, _⟩ := layout_eq width
    step [avx2.pack]
    step as ⟨part, _⟩
    have := wired_join (n := 256) (part := part.val) width narrow (2 * (D.val * i.val)) (16 * i.val)
      (by rw [Nat.mul_left_comm D.val]; scalar_tac) (by simp_lists [*])
    step* [avx2.both_halves, Ymm, xmm_load_u8, ymm_load_i16, ymm_load_u64]
      by simp only [*, Nat.mul_assoc]; scalar_tac
    generalize made : (_ ||| _ : BitVec 256) = packed
    have ⟨low, high⟩ :
        (∀ k < D.val, IsPacked D.val f._0.val (2 * (D.val * i.val) + (0 + k))
          ⟨packed.lane 8 (0 + k)⟩) ∧
        ∀ k < D.val, IsPacked D.val f._0.val (2 * (D.val * i.val) + (D.val + k))
          ⟨packed.lane 8 (16 + k)⟩ := by
      subst made
      constructor <;> apply bytes_of_wires
      follow_wires
      each_width width
    clear made
    step [xmm_store_u8] as ⟨_, _, first⟩
      by simp only [*, Nat.mul_assoc, List.length_slice]; scalar_tac
    step* [Ymm] by simp only [*, Nat.mul_assoc]; scalar_tac
    step [xmm_store_u8] as ⟨_, _, second⟩
      by simp only [*, Nat.mul_assoc, List.length_slice]; scalar_tac
    step
    rw [Nat.mul_succ, Nat.mul_add, Nat.two_mul D.val, ← Nat.add_assoc]
    refine packed_store _ _ (packed_store _ _ before (fun k inside => ?_) ?_)
      (fun k inside => ?_) ?_
    · rw [first k (by omega), BitVec.lane_lane (by decide) (by omega)]
      simpa [low_half] using low k inside
    rotate_left
    · rw [second k (by omega), BitVec.lane_lane (by decide) (by omega), Nat.add_assoc]
      exact high k inside
    all_goals simp only [*, Nat.mul_assoc, scalar_simps]; omega
  · step*
    exact ⟨by scalar_tac, by simp_lists [*]⟩

private theorem unpack_spec (width : D ∈ widths) (length : source.val.length = 32 * D.val) :
    avx2.unpack D token source f ⦃ r => ∀ i < 256, r._0.val[i]! = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  step* [avx2.unpack]
  step using fun i r => ∀ p < 16 * i, r._0.val[p]! = fieldAt D.val source.val p
  intro i _ _ before
  have := Nat.mul_le_mul_left D.val (show i.val ≤ 15 by scalar_tac)
  step* [avx2.unpack, fields_spec, ymm_store_i16]
    by simp only [*, Nat.mul_assoc, List.length_slice]; scalar_tac
  intro p _
  by_cases p < 16 * i.val
  · simp_lists [*]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
  have := Nat.mul_le_mul_left D.val (show k ≤ 15 by omega)
  simp_lists [*, Nat.add_sub_cancel_left, Nat.mul_assoc]
  exact fieldAt_part (2 * (D.val * i.val)) (2 * D.val) _ (by rw [Nat.mul_left_comm D.val]; omega)
    (by omega) (by simp_lists)

private theorem accept_spec {block : qedcrypt.keccak.State} {out : poly.Accepted} {count : Usize}
    (room : count.val < 256) :
    avx2.accept token block out count ⦃ (n, r) =>
      Appended block._0.val (out._0.val.take count.val) 112 r._0.val n.val ⦄ := by
  step [avx2.accept, Ymm]
  step using fun n (moved, sets) => ∀ i < n,
    Sifted block._0.val (16 * i) 8 (fun t => ⟨(moved.val[i]!._0.lane 128 0).lane 16 t⟩)
      sets.val[i]!.1.count_ones.val ∧
    Sifted block._0.val (16 * i + 8) 8 (fun t => ⟨(moved.val[i]!._0.lane 128 1).lane 16 t⟩)
      sets.val[i]!.2.count_ones.val
    as ⟨moved, sets, sifted⟩
  · intro i (_, _) _ before
    iterate 2 step [avx2.accept]
    step [fields_spec] as ⟨x, fields⟩ by decide
    replace fields (j) (inside : j < 16) := (fields j inside).trans <|
      fieldAt_part (l := block._0.val) (24 * i.val) 24 (16 * i.val) (by omega) (by omega)
        (by simp_lists [*])
    iterate 3 step [Ymm]
    step as ⟨high, _, shifted⟩
    step
    step [keep_table_spec] as ⟨_, first⟩
    step
    step [keep_table_spec, xmm_load_u8] as ⟨_, second⟩
    step* [Ymm, xmm_load_u8]
    rw [Nat.forall_lt_succ_right]
    refine ⟨by simp_lists [*], ?_⟩
    subst_vars
    simp_lists
    constructor
    · refine sifted_half 0 _ (by decide) (first _) (by simp_lists [fields]) (fun j _ => ?_)
        fun k _ => ?_
      · have := getLsbD_signs (x := x._0) (limit := X86.Op.splat (3329#i16).bv) (h := 0)
          (by decide) ‹j < 8›
        rw [X86.Op.lane_splat (by omega)] at this
        simpa [bvify_simps, ‹j < 8›, -BitVec.getLsbD_eq_getElem] using this
      · rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
        simp_lists [lane_register, Word.toBits_unsigned]
    · refine sifted_half 1 _ (by decide) (second _) (by simp_lists [fields, Nat.add_assoc])
        (fun j _ => ?_) fun k _ => ?_
      · have := getLsbD_signs (x := x._0) (limit := X86.Op.splat (3329#i16).bv) (h := 1)
          (by decide) ‹j < 8›
        rw [X86.Op.lane_splat (by omega)] at this
        simpa [bvify_simps, shifted, ‹j < 8›, -BitVec.getLsbD_eq_getElem] using this
      · rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
        simp_lists [lane_register, Word.toBits_unsigned, Nat.add_sub_cancel_left]
  step using fun i (l, n) =>
    Appended block._0.val (out._0.val.take count.val) (16 * i) l._0.val n.val
  · exact .first (by scalar_tac)
  · intro i (l, n) inside before
    have := before.bound
    obtain ⟨low, high⟩ := sifted i.val inside.2
    step [avx2.accept]
    iterate 2 step [Ymm]
    step [xmm_store_i16] as ⟨stored, _, _⟩
    step as ⟨_, _, same⟩
    rw [← same] at low
    step as ⟨n', _⟩
    have halfway : Appended block._0.val (out._0.val.take count.val) (16 * i.val + 8)
        (l._0.val.setSlice n.val stored.val) n'.val :=
      before.next low (by scalar_tac) (by simp_lists)
        (by simp_lists [*, Nat.add_sub_cancel_left]; intros; rfl)
    step
    iterate 2 step [Ymm]
    step [xmm_store_i16]
    step as ⟨_, _, same⟩
    rw [← same] at high
    step*
    exact halfway.next high (by scalar_tac) (by simp_lists)
      (by simp_lists [*, Nat.add_sub_cancel_left]; intros; rfl)
  · step

theorem avx2_packs : Packs (avx2.pack · token) (avx2.unpack · token) (avx2.accept token) :=
  ⟨fun _ _ _ => pack_spec, fun _ _ _ => unpack_spec, fun _ _ _ => accept_spec⟩

end Proofs.MLKEM
