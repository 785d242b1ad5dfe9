import Aeneas.Extracted.Keccak
import Aeneas.Std.Properties.Evaluation
import Proofs.Bytes
import Proofs.MLKEM.Poly
import Spec.MLKEM.Properties.Encoding

/-! # What packing, unpacking and rejection sampling compute, bit by bit -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem Spec Spec.MLKEM

/-- The widths of the fields that ML-KEM packs or unpacks. -/
def widths : List Usize := [1#usize, 4#usize, 5#usize, 6#usize, 10#usize, 11#usize, 12#usize]

variable {D : Usize} {d i b p : Nat} {l : List U8} {f : List I16}

theorem width_bounds (width : D ∈ widths) : 1 ≤ D.val ∧ D.val ≤ 12 := by revert D; decide

theorem power_eq (width : D ∈ widths) : 1#i16 <<< D = ok (2 ^ D.val : Nat)#i16 := by
  revert D; decide +kernel

theorem mask_eq (width : D ∈ widths) :
    (2 ^ D.val : Nat)#i16 - 1#i16 = ok (2 ^ D.val - 1 : Nat)#i16 := by
  revert D; decide +kernel

/-! ## Unpacking -/

/-- Bit `p` of some bytes. -/
def bitOf (l : List U8) (p : Nat) : Bool := l[p / 8]!.bv.getLsbD (p % 8)

/-- Field `i` of some bytes, in fields of `d` bits. -/
def fieldAt (d : Nat) (l : List U8) (i : Nat) : I16 :=
  ⟨.ofNat 16 (ofBits d fun j => bitOf l (d * i + j))⟩

theorem getLsbD_fieldAt (inside : b < 16) :
    (fieldAt d l i).bv.getLsbD b = (decide (b < d) && bitOf l (d * i + b)) := by
  simp only [fieldAt, BitVec.getLsbD_ofNat, ofBits, testBit_sum_bits, inside]
  split <;> simp [*]

theorem eq_fieldAt {x : I16}
    (bits : ∀ b < 16, x.bv.getLsbD b = (decide (b < d) && bitOf l (d * i + b))) :
    x = fieldAt d l i :=
  IScalar.eq_iff_bv_eq.2 <| BitVec.eq_of_getLsbD_eq fun b inside => by
    rw [bits b inside, getLsbD_fieldAt inside]

/-- Field `i` of `part` is field `k + i` of `l`, if `part` starts where field `k` does. -/
theorem fieldAt_part {part : List U8} (start count k : Nat) (aligned : 8 * start = d * k)
    (inside : d * i + d ≤ 8 * count) (same : ∀ j < count, part[j]! = l[start + j]!) :
    fieldAt d part i = fieldAt d l (k + i) :=
  eq_fieldAt fun b bit => by
    rw [getLsbD_fieldAt bit]
    by_cases low : b < d
    · rw [bitOf, bitOf, same _ (by omega), Nat.mul_add, ← aligned, Nat.add_assoc,
        Nat.mul_add_div (by decide), Nat.mul_add_mod]
    · rw [decide_eq_false low, Bool.false_and, Bool.false_and]

theorem bitAt_eq_bitOf {n : Nat} {B : Bytes n} (same : bytes l = B.toList) (inside : p < 8 * n) :
    bitAt B p = bitOf l p := by
  have length : l.length = n := by simpa using congrArg List.length same
  rw [bitAt, ← Vector.getElem?_toList, ← same, getD_bytes, if_pos (by omega)]
  rfl

theorem val_fieldAt {n : Nat} {B : Bytes n} (same : bytes l = B.toList) (narrow : d ≤ 12)
    (inside : d * i + d ≤ 8 * n) : (fieldAt d l i).val = field d B i := by
  have bits : ofBits d (fun j => bitOf l (d * i + j)) = field d B i :=
    eq_of_testBit_below (ofBits_lt ..) (field_lt ..) fun j low => by
      rw [testBit_ofBits _ low, testBit_field _ _ low, Nat.mul_comm i,
        bitAt_eq_bitOf same (by omega)]
  have := Nat.lt_of_lt_of_le (field_lt B i) (Nat.pow_le_pow_right Nat.two_pos narrow)
  rw [fieldAt, bits, IScalar.val, BitVec.toInt_ofNat', Int.bmod_eq_of_le] <;> omega

/-! ## Packing -/

/-- The first 256 of `f` have `d` bits. -/
def Narrow (d : Nat) (f : List I16) : Prop := ∀ i < 256, f[i]!.bv.toNat < 2 ^ d

/-- Bit `p` of the low `d` bits of each of `f`, one after the other. -/
def packedBit (d : Nat) (f : List I16) (p : Nat) : Bool := f[p / d]!.bv.getLsbD (p % d)

/-- `x` is byte `i` of those bits. -/
def IsPacked (d : Nat) (f : List I16) (i : Nat) (x : U8) : Prop :=
  ∀ b < 8, x.bv.getLsbD b = packedBit d f (8 * i + b)

theorem packedBit_field (low : b < d) : packedBit d f (d * i + b) = f[i]!.bv.getLsbD b := by
  rw [packedBit, Nat.mul_comm, segment_div low, segment_mod low]

theorem Exact.toNat {m : Nat} {f : poly.Poly} {F : Vector (Fin m) 256} (exact : Exact f F)
    (inside : i < 256) : f._0.val[i]!.bv.toNat = F[i].val := by
  have value := exact i inside
  have := f._0.val[i]!.bv.isLt
  rw [IScalar.val, BitVec.toInt_eq_toNat_cond] at value
  split at value <;> omega

theorem Exact.encodes {m : Nat} {f : poly.Poly} {F : Vector (Fin m) 256} (exact : Exact f F)
    (length : l.length = 32 * d) (packed : ∀ i < 32 * d, IsPacked d f._0.val i l[i]!) :
    bytes l = (ByteEncode d F).toList :=
  bytes_eq_toList length fun i inside => byte_ext fun b bit => by
    have whole : (8 * i + b) / d < 256 := Nat.div_lt_of_lt_mul (by omega)
    rw [testBit_getElem _ inside bit, ← Nat.div_add_mod' (8 * i + b) d,
      bitAt_ByteEncode F whole (Nat.mod_lt _ (by omega)), ← exact.toNat whole]
    exact packed i inside b bit

/-! ## Rejection sampling -/

/-- Those below q of the `count` candidates of `block` from number `start` on. -/
def kept (block : List U8) (start count : Nat) : List I16 :=
  ((List.range count).map fun j => fieldAt 12 block (start + j)).filter (·.val < 3329)

/-- The first `n` values are the ones kept of those candidates. -/
def Sifted (block : List U8) (start count : Nat) (value : Nat → I16) (n : Nat) : Prop :=
  (List.range n).map value = kept block start count

/-- The first `n` of `l` are `before`, and then the ones kept of the first `count` candidates. -/
structure Appended (block : List U8) (before : List I16) (count : Nat) (l : List I16) (n : Nat) :
    Prop where
  values : l.take n = before ++ kept block 0 count
  length : n = before.length + (kept block 0 count).length
  bound : n ≤ before.length + count

variable {block : List U8} {start count n : Nat} {value : Nat → I16} {before f' : List I16}

theorem Sifted.le (sifted : Sifted block start count value n) : n ≤ count := by
  have := congrArg List.length sifted
  rw [List.length_map, List.length_range] at this
  exact this ▸ Nat.le_trans (List.length_filter_le ..) (by simp)

/-- A mask of `width` lanes that is clear from `count` on chooses among the first `count`. -/
theorem filter_range_eq {chosen : Nat → Bool} {passes : Nat → Prop} [DecidablePred passes]
    {width : Nat} (fits : count ≤ width) (mask : ∀ j < width, chosen j ↔ j < count ∧ passes j) :
    (List.range width).filter chosen = (List.range count).filter fun j => passes j := by
  obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le fits
  rw [List.range_add, List.filter_append, List.filter_eq_nil_iff (l := List.map ..) |>.2,
    List.append_nil]
  · refine List.filter_congr fun j member => Bool.eq_iff_iff.2 ?_
    rw [List.mem_range] at member
    simp [mask j (by omega), member]
  · simp only [List.mem_map, List.mem_range]
    rintro _ ⟨j, _, rfl⟩
    rw [mask _ (by omega)]
    omega

/-- For code that compares `width` lanes at once, and moves the chosen ones to the front. -/
theorem Sifted.of_mask {chosen : Nat → Bool} (width : Nat) (fits : count ≤ width)
    (mask : ∀ j < width, chosen j ↔ j < count ∧ (fieldAt 12 block (start + j)).val < 3329)
    (moved : ∀ t (_ : t < ((List.range width).filter chosen).length),
      ((List.range width).filter chosen)[t] < width → t < width →
      value t = fieldAt 12 block (start + ((List.range width).filter chosen)[t])) :
    Sifted block start count value ((List.range width).countP chosen) := by
  have same := filter_range_eq fits mask
  rw [Sifted, kept, List.filter_map, Function.comp_def, ← same, List.countP_eq_length_filter]
  refine List.ext_getElem (by simp) fun t _ inside => ?_
  rw [List.length_map] at inside
  rw [List.getElem_map, List.getElem_map, List.getElem_range]
  exact moved t inside (List.mem_range.1 (List.mem_filter.1 (List.getElem_mem inside)).1)
    (Nat.lt_of_lt_of_le inside (by simpa using List.length_filter_le chosen (List.range width)))

theorem Appended.first (fits : n ≤ f.length) : Appended block (f.take n) 0 f n :=
  ⟨by simp [kept], by simpa [kept, eq_comm] using Nat.min_eq_left fits,
    by simpa using Nat.le_min.2 ⟨Nat.le_refl n, fits⟩⟩

theorem Appended.next {more total n' : Nat} (earlier : Appended block before start f n)
    (sifted : Sifted block start count value more)
    (sizes : total = start + count ∧ n' = n + more ∧ n + count ≤ f.length ∧ f'.length = f.length)
    (old : ∀ i < n, f'[i]! = f[i]!) (new : ∀ t < count, f'[n + t]! = value t) :
    Appended block before total f' n' := by
  obtain ⟨rfl, rfl, _, _⟩ := sizes
  have := sifted.le
  have split :
    kept block 0 (start + count) = kept block 0 start ++ (List.range more).map value := by
    rw [sifted]
    simp [kept, List.range_add, Function.comp_def]
  refine ⟨?_, by simp [split, earlier.length, Nat.add_assoc], by have := earlier.bound; omega⟩
  rw [split, ← List.append_assoc, ← earlier.values]
  refine List.ext_getElem_default (by scalar_tac) fun i _ => ?_
  by_cases i < n
  · simp_lists [old]
  · obtain ⟨t, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
    simp_lists [new, Nat.min_eq_left, Nat.add_sub_cancel_left]

/-- The contract of the three packing functions of a backend. -/
structure Packs (pack : Usize → poly.Poly → Slice U8 → Result (Slice U8))
    (unpack : Usize → Slice U8 → poly.Poly → Result poly.Poly)
    (accept : qedcrypt.keccak.State → poly.Accepted → Usize → Result (Usize × poly.Accepted)) :
      Prop where
  pack D f target (width : D ∈ widths) (narrow : Narrow D.val f._0.val)
      (length : target.val.length = 32 * D.val) :
    pack D f target ⦃ r => r.val.length = 32 * D.val ∧
      ∀ i < 32 * D.val, IsPacked D.val f._0.val i r.val[i]! ⦄
  unpack D source f (width : D ∈ widths) (length : source.val.length = 32 * D.val) :
    unpack D source f ⦃ r => ∀ i < 256, r._0.val[i]! = fieldAt D.val source.val i ⦄
  accept block out count (room : count.val < 256) :
    accept block out count ⦃ (n, r) =>
      Appended block._0.val (out._0.val.take count.val) 112 r._0.val n.val ⦄

end Proofs.MLKEM
