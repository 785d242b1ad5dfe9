import Aeneas.Extracted.MLKEM.Kernels.Packing.Neon
import Proofs.Arch.NeonRegisters
import Proofs.MLKEM.Packing.Keep
import Proofs.MLKEM.Packing.Wiring

/-! # Packing with NEON meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing qedcrypt.arch.aarch64 register

instance neon_spread : Inhabited neon.Spread := ⟨default, default, default, default⟩

variable {D : Usize} {token : Neon} {f : poly.Poly} {source target : Slice U8} {x : Reg}
  {bound : I16}

/-- The 16-bit lanes of `x` that are below `bound`, in order. -/
def lanesBelow (x : Reg) (bound : I16) : List I16 :=
  ((List.range 8).map fun j => (⟨x._0.lane 16 j⟩ : I16)).filter (·.val < bound.val)

/-- `marks` holds the set of those lanes, and how many they are. -/
structure Marks (x : Reg) (bound : I16) (marks : Array U8 2#usize) : Prop where
  set : ∀ j < 8, marks.val[0]!.bv.getLsbD j = decide ((x._0.lane 16 j).toInt < bound.val)
  count : marks.val[1]!.val = (lanesBelow x bound).length

private theorem lanesBelow_eq {chosen : Nat → Bool}
    (set : ∀ j < 8, chosen j = decide ((x._0.lane 16 j).toInt < bound.val)) :
    lanesBelow x bound = ((List.range 8).filter chosen).map fun j => ⟨x._0.lane 16 j⟩ := by
  rw [lanesBelow, List.filter_map]
  exact congrArg _ (List.filter_congr fun j member => (set j (List.mem_range.1 member)).symm)

/-- The weights of a set of lanes add up to the set, under its size. -/
private theorem sum_weights : ∀ set < 256,
    ((List.range 8).map fun j => bif set.testBit j then neon.WEIGHTS.val[j]!.bv.toNat else 0).sum =
      set + 256 * ((List.range 8).filter set.testBit).length := by
  decide +kernel

/-- A register of eight fields, each at the bottom of its lane. -/
private theorem wired_fields {l part : List I16} {d : Nat} (narrow : Narrow d l) (i : Nat)
    (fits : i < 32) (loaded : ∀ j < 8, part[j]! = l[8 * i + j]!) :
    Wired (fun p => packedBit d l (8 * (d * i) + p)) (register 128 part)
      fun p => bif p.blt 128 && (p % 16).blt d then .input (d * (p / 16) + p % 16) else .zero :=
  fun p => by
  simp only [Bool.cond_eq_ite, Bool.and_eq_true, Nat.blt_eq]
  by_cases inside : p < 128
  case neg => rw [if_neg (by omega)]; exact BitVec.getLsbD_of_ge _ _ (by omega)
  rw [BitVec.getLsbD_eq_getLsbD_lane (w := 16) (by decide), lane_register (by omega),
    loaded _ (by omega)]
  split
  · rw [Wire.Carries, Nat.mul_left_comm, ← Nat.add_assoc, ← Nat.mul_add, packedBit_field (by omega)]
    rfl
  · exact Spec.testBit_of_lt (narrow _ (by omega)) (by omega)

private theorem gap_eq (width : D ∈ widths) : 16#i32 - D.hcast 32 = ok (16 - D.val : Int)#i32 ∧
    (-. (16 - D.val : Int)#i32) = ok (D.val - 16 : Int)#i32 := by
  revert D; decide +kernel

variable [Cpu] [HasNeon]

theorem neon_fields_spec (width : D ∈ widths) (fits : 16 ≤ source.val.length) :
    neon.fields D token source ⦃ r =>
      ∀ i < 8, (⟨r._0.lane 16 i⟩ : I16) = fieldAt D.val source.val i ⦄ := by
  have : neon.fields.const0 D = ok (neon.fields.const0 D).value :=
    Result.eq_ok_value (by each_width width)
  have := wired_bytes (l := source.val) (x := register 128 source.val) 0 16
    (by simp_lists [lane_register, Word.toBits_unsigned])
  step* [neon.fields, Reg, reg_load_u8, reg_load_i16, power_eq, mask_eq]
  · subst ‹D = _›
    apply fields_of_wires
    follow_wires
    all_goals decide +kernel
  · rename ¬_ => short
    apply fields_of_wires
    follow_wires
    join_goals
    revert short
    each_width width

theorem neon_below_spec : neon.below token x bound ⦃ r => Marks x bound r ⦄ := by
  obtain ⟨set, small, chosen⟩ : ∃ set < 256,
      ∀ j < 8, set.testBit j = decide ((x._0.lane 16 j).toInt < bound.val) :=
    ⟨(BitVec.ofBits _ : BitVec 8).toNat, BitVec.isLt _, fun _ => BitVec.getLsbD_ofBits⟩
  have few : ((List.range 8).filter set.testBit).length ≤ 8 := List.length_filter_le ..
  step* [neon.below, Reg, reg_load_i16]
  generalize made : AArch64.Op.addAcross 16 _ = sum
  have value : (⟨sum⟩ : U16).val = set + 256 * ((List.range 8).filter set.testBit).length := by
    rw [← Nat.mod_eq_of_lt (a := set + _) (b := 2 ^ 16) (by omega), ← sum_weights set small, ← made]
    refine AArch64.Op.toNat_addAcross.trans
      (congrArg (List.sum · % _) (List.map_congr_left fun j member => ?_))
    have inside : j < 8 := List.mem_range.1 member
    rw [BitVec.lane_and, X86.Op.lane_greater inside, X86.Op.lane_splat inside, lane_register inside,
      chosen j inside, Bool.cond_decide, IScalar.toInt_bv (x := bound)]
    split
    · rw [BitVec.allOnes_and]; rfl
    · exact congrArg BitVec.toNat BitVec.zero_and
  refine ⟨fun j inside => ?_, ?_⟩
  · rw [← chosen j inside]
    refine congrArg (Nat.testBit · j) ((UScalar.val_to_le_bytes (by decide)).trans ?_)
    omega
  · rw [UScalar.val_to_le_bytes (by decide), lanesBelow_eq chosen, List.length_map]
    omega

theorem neon_append_spec {marks : Array U8 2#usize} {out : Slice I16} {count : Usize}
    (marked : Marks x bound marks) (room : count.val + 8 ≤ out.val.length) :
    neon.append token x marks out count ⦃ (n, r) => r.val.length = out.val.length ∧
      n.val = count.val + (lanesBelow x bound).length ∧ (∀ i < count.val, r.val[i]! = out.val[i]!) ∧
      ∀ t < (lanesBelow x bound).length, r.val[count.val + t]! = (lanesBelow x bound)[t]! ⦄ := by
  have few : (lanesBelow x bound).length ≤ 8 := List.length_filter_le ..
  have := marked.count
  step [neon.append, keep_table_spec] as ⟨table, keeps⟩
  step as ⟨set, same⟩
  step as ⟨shuffle, entry⟩
  replace keeps : Keeps ((List.range 8).filter marks.val[0]!.bv.getLsbD) shuffle.val := by
    simpa only [entry, same, scalar_simps] using keeps set
  clear entry same
  step* [Reg, reg_load_u8, reg_store_i16]
  refine ⟨by simp only [*, scalar_simps], by simp_lists, fun t inside => ?_⟩
  have : t < 8 := by omega
  simp_lists [*, Nat.add_sub_cancel_left]
  rw [lanesBelow_eq marked.set] at inside ⊢
  rw [List.length_map] at inside
  rw [List.getElem!_map inside, getElem!_pos (cont := List Nat) _ t inside]
  have moved := keeps.picked (h := 0) (x := x._0)
    (y := AArch64.Op.lookUp x._0 (register 128 shuffle.val)) (fun k byte small => by
      simp only [Nat.mul_zero, Nat.zero_add]
      rw [AArch64.Op.lane_lookUp byte, lane_register byte]
      exact if_pos small) inside
  simp only [Nat.mul_zero, Nat.zero_add] at moved
  exact congrArg _ moved

private theorem pack_spec (width : D ∈ widths) (narrow : Narrow D.val f._0.val)
    (length : target.val.length = 32 * D.val) :
    neon.pack D token f target ⦃ r => r.val.length = 32 * D.val ∧
      ∀ i < 32 * D.val, IsPacked D.val f._0.val i r.val[i]! ⦄ := by
  have := width_bounds width
  obtain ⟨-, -, _, _, _⟩ := layout_eq width
  obtain ⟨_, _⟩ := gap_eq width
  step* [neon.pack, reg_load_i32]
  subst_vars
  step using fun i r => ∀ p < D.val * i, IsPacked D.val f._0.val p r.val[p]!
    by simp [Nat.mul_zero]
  · intro i _ inside before
    have := Nat.mul_le_mul_left D.val (show i.val ≤ 31 by scalar_tac)
    step [neon.pack]
    step as ⟨part, _⟩
    have := wired_fields (part := part.val) narrow i.val inside.2 (by simp_lists [*])
    step* [Reg, reg_load_u8, reg_load_i16, reg_load_u64, reg_store_u8]
    rw [Nat.mul_succ]
    refine packed_store _ _ before (fun k inside => ?_) (by scalar_tac)
    rename ∀ _ < 16, _ = _ => stored
    rw [stored k (by omega), ← Nat.zero_add k]
    revert k
    apply bytes_of_wires
    follow_wires
    each_width width
  · step*
    exact ⟨by scalar_tac, by simp_lists [*]⟩

private theorem unpack_spec (width : D ∈ widths) (length : source.val.length = 32 * D.val) :
    neon.unpack D token source f ⦃ r => ∀ i < 256, r._0.val[i]! = fieldAt D.val source.val i ⦄ := by
  have := width_bounds width
  step* [neon.unpack]
  step using fun i r => ∀ p < 8 * i, r._0.val[p]! = fieldAt D.val source.val p
  intro i _ _ before
  have := Nat.mul_le_mul_left D.val (show i.val ≤ 31 by scalar_tac)
  step* [neon.unpack, neon_fields_spec, reg_store_i16]
  intro p _
  by_cases p < 8 * i.val
  · simp_lists [*]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
  have := Nat.mul_le_mul_left D.val (show k ≤ 7 by omega)
  simp_lists [*, Nat.add_sub_cancel_left]
  exact fieldAt_part (D.val * i.val) D.val _ (Nat.mul_left_comm ..) (by omega) (by simp_lists)

private theorem accept_spec {block : qedcrypt.keccak.State} {out : poly.Accepted} {count : Usize}
    (room : count.val < 256) :
    neon.accept token block out count ⦃ (n, r) =>
      Appended block._0.val (out._0.val.take count.val) 112 r._0.val n.val ⦄ := by
  step [neon.accept] using fun i (l, n) =>
    Appended block._0.val (out._0.val.take count.val) (8 * i) l._0.val n.val
  · exact .first (by scalar_tac)
  · intro i (l, n) _ before
    have := before.bound
    iterate 2 step [neon.accept]
    step [neon_fields_spec] as ⟨x, fields⟩ by decide
    have same : lanesBelow x 3329#i16 = kept block._0.val (8 * i.val) 8 :=
      congrArg (List.filter _) <| List.map_congr_left fun j member =>
        have inside := List.mem_range.1 member
        (fields j inside).trans <| fieldAt_part (12 * i.val) 12 (8 * i.val) (by omega) (by omega)
          (by simp_lists [*])
    step [neon_below_spec] as ⟨_, marked⟩
    step with neon_append_spec marked (by scalar_tac) as ⟨n', l', length, total, old, new⟩
    step
    rw [same] at total new
    simp_lists
    refine before.next (count := 8) (value := fun t => l'.val[n.val + t]!)
      (more := (kept block._0.val (8 * i.val) 8).length) ?_ (by scalar_tac) old fun _ _ => rfl
    refine List.ext_getElem (by simp) fun t _ inside => ?_
    rw [List.getElem_map, List.getElem_range, new t inside, getElem!_pos _ t inside]
  · step

theorem neon_packs : Packs (neon.pack · token) (neon.unpack · token) (neon.accept token) :=
  ⟨fun _ _ _ => pack_spec, fun _ _ _ => unpack_spec, fun _ _ _ => accept_spec⟩

end Proofs.MLKEM
