import Aeneas.Intrinsics.AArch64.Operations
import Aeneas.Intrinsics.Properties.X86

/-! # The lanes that the operations of AArch64 give -/

namespace Aeneas.AArch64.Op

open BitVec (lane_ofLanes lane_zipLanes lane_append)

variable {w i k : Nat} {a b counts : V128}

/-! ## Moving lanes -/

/-- The lanes of half `k`. -/
theorem lane_half (whole : w ∣ 64) (h : i < 64 / w) :
    (a.lane 64 k).lane w i = a.lane w (64 / w * k + i) :=
  BitVec.lane_lane whole h

@[simp] theorem lane_combine {low high : V64} (whole : w ∣ 64) :
    (combine low high).lane w i = if i < 64 / w then low.lane w i else high.lane w (i - 64 / w) :=
  lane_append (n := 64) (m := 64) whole

@[simp] theorem low_combine {low high : V64} : (combine low high).lane 64 0 = low := by simp

@[simp] theorem high_combine {low high : V64} : (combine low high).lane 64 1 = high := by simp

theorem combine_halves : combine (a.lane 64 0) (a.lane 64 1) = a :=
  BitVec.ext_lanes 64 (by decide) fun i h => by
    obtain rfl | rfl : i = 0 ∨ i = 1 := by omega
    all_goals simp

@[simp] theorem lane_extract {start : Nat} (whole : w ∣ 128) (aligned : w ∣ 8 * start)
    (h : i < 128 / w) : (extract start a b).lane w i =
      if 8 * start / w + i < 128 / w then a.lane w (8 * start / w + i)
      else b.lane w (8 * start / w + i - 128 / w) := by
  have inside := Nat.le_trans (Nat.mul_le_mul_left w (Nat.succ_le_of_lt h)) (Nat.mul_div_le 128 w)
  rw [Nat.mul_succ] at inside
  rw [← lane_append whole]
  refine BitVec.eq_of_getLsbD_eq fun j bit => ?_
  rw [BitVec.getLsbD_lane, BitVec.getLsbD_lane, extract, BitVec.getLsbD_extractLsb',
    decide_eq_true (p := w * i + j < 128) (by omega), Bool.true_and, Nat.mul_add,
    Nat.mul_div_cancel' aligned, Nat.add_assoc]

theorem extract_middle : extract 8 a b = combine (a.lane 64 1) (b.lane 64 0) := by
  rw [← combine_halves (a := extract 8 a b)]
  simp

@[simp] theorem lane_lookUp {table indices : V128} (h : i < 16) :
    (lookUp table indices).lane 8 i =
      if (indices.lane 8 i).toNat < 16 then table.lane 8 (indices.lane 8 i).toNat else 0 :=
  lane_ofLanes h

/-- `TBL` is `vpshufb`, unless an index is from 16 to 127. -/
theorem lookUp_eq_shuffleBytes {table indices : V128}
    (agree : ∀ i < 16, (indices.lane 8 i).toNat < 16 ∨ 128 ≤ (indices.lane 8 i).toNat) :
    lookUp table indices = X86.Op.shuffleBytes table indices :=
  BitVec.ext_lanes 8 (by decide) fun i h => by
    rw [lane_lookUp h, X86.Op.lane_shuffleBytes h, BitVec.msb_eq_decide]
    obtain small | large := agree i h
    · rw [if_pos small, if_neg (by simp; omega)]
      congr 1
      omega
    · rw [if_neg (by omega), if_pos (by simpa using large)]

@[simp] theorem lane_reverse {count : Nat} (h : i < 128 / w) :
    (reverse w count a).lane w i = a.lane w (count * (i / count) + (count - 1 - i % count)) :=
  lane_ofLanes h

@[simp] theorem lane_unzip {parity : Nat} (whole : w ∣ 128) (h : i < 128 / w) :
    (unzip w parity a b).lane w i =
      if 2 * i + parity < 128 / w then a.lane w (2 * i + parity)
      else b.lane w (2 * i + parity - 128 / w) := by
  rw [unzip, lane_ofLanes h, lane_append whole]

@[simp] theorem lane_transpose {parity : Nat} (h : i < 128 / w) :
    (transpose w parity a b).lane w i =
      (if i % 2 = 0 then a else b).lane w (2 * (i / 2) + parity) :=
  lane_ofLanes h

/-- `ZIP1` and `ZIP2` on 64-bit lanes. -/
theorem unpack_eq_combine : X86.Op.unpack 64 k a b = combine (a.lane 64 k) (b.lane 64 k) := by
  rw [← combine_halves (a := X86.Op.unpack 64 k a b)]
  simp

/-! ## Products and differences -/

theorem lane_halvingSub (h : i < 128 / w) :
    (halvingSub w a b).lane w i = .ofInt w (((a.lane w i).toInt - (b.lane w i).toInt) / 2) :=
  lane_zipLanes h

@[simp] theorem toInt_lane_halvingSub (h : i < 128 / w) :
    ((halvingSub w a b).lane w i).toInt = ((a.lane w i).toInt - (b.lane w i).toInt) / 2 := by
  have width : 0 < w := Nat.pos_of_ne_zero fun zero => by simp [zero] at h
  have := And.intro (a.lane w i).le_toInt (a.lane w i).toInt_lt
  have := And.intro (b.lane w i).le_toInt (b.lane w i).toInt_lt
  rw [lane_halvingSub h, BitVec.toInt_ofInt_eq_self width] <;> omega

theorem lane_mulDoubling (h : i < 128 / w) :
    (mulDoubling w a b).lane w i =
      .ofInt w (min (2 * ((a.lane w i).toInt * (b.lane w i).toInt) / 2 ^ w) (2 ^ (w - 1) - 1)) :=
  lane_zipLanes h

@[simp] theorem toInt_lane_mulDoubling (width : w = 16 ∨ w = 32) (h : i < 128 / w) :
    ((mulDoubling w a b).lane w i).toInt =
      min ((a.lane w i).toInt * (b.lane w i).toInt / 2 ^ (w - 1)) (2 ^ (w - 1) - 1) := by
  have lower := BitVec.le_toInt_mul_toInt (x := a.lane w i) (y := b.lane w i)
  rw [lane_mulDoubling h]
  obtain rfl | rfl := width <;> rw [BitVec.toInt_ofInt_eq_self] <;> omega

private theorem mul_lt_square {x y bound : Int} (first : -bound < x ∧ x < bound)
    (second : -bound ≤ y ∧ y < bound) : x * y < bound * bound := by
  have less : x.natAbs * y.natAbs < bound.natAbs * bound.natAbs :=
    Nat.mul_lt_mul_of_lt_of_le (by omega) (by omega) (by omega)
  rw [← Int.natAbs_mul] at less
  have := Int.natAbs_mul_self (a := bound)
  omega

/-- Nothing saturates unless both factors are the least value. -/
theorem toInt_lane_mulDoubling_of_ne (width : w = 16 ∨ w = 32) (h : i < 128 / w)
    (notLeast : (a.lane w i).toInt ≠ -2 ^ (w - 1) ∨ (b.lane w i).toInt ≠ -2 ^ (w - 1)) :
    ((mulDoubling w a b).lane w i).toInt =
      (a.lane w i).toInt * (b.lane w i).toInt / 2 ^ (w - 1) := by
  have first := And.intro (a.lane w i).le_toInt (a.lane w i).toInt_lt
  have second := And.intro (b.lane w i).le_toInt (b.lane w i).toInt_lt
  have upper : (a.lane w i).toInt * (b.lane w i).toInt < 2 ^ (w - 1) * 2 ^ (w - 1) := by
    obtain _ | _ := notLeast
    · exact mul_lt_square (by omega) second
    · exact Int.mul_comm .. ▸ mul_lt_square (by omega) first
  rw [toInt_lane_mulDoubling width h]
  obtain rfl | rfl := width <;> omega

theorem lane_mulLong {wide : Nat} {a b : V64} (h : i < 128 / wide) :
    (mulLong w wide a b).lane wide i = .ofInt wide ((a.lane w i).toInt * (b.lane w i).toInt) :=
  lane_ofLanes h

@[simp] theorem toInt_lane_mulLong {wide : Nat} {a b : V64}
    (widths : w = 16 ∧ wide = 32 ∨ w = 32 ∧ wide = 64) (h : i < 128 / wide) :
    ((mulLong w wide a b).lane wide i).toInt = (a.lane w i).toInt * (b.lane w i).toInt := by
  have upper := BitVec.toInt_mul_toInt_le (x := a.lane w i) (y := b.lane w i)
  have lower := BitVec.le_toInt_mul_toInt (x := a.lane w i) (y := b.lane w i)
  rw [lane_mulLong h]
  obtain ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩ := widths <;> rw [BitVec.toInt_ofInt_eq_self] <;> omega

/-! ## Sums and maxima -/

@[simp] theorem lane_addPairs (h : i < 4) : (addPairs 32 a b).lane 32 i =
    if i < 2 then a.lane 32 (2 * i) + a.lane 32 (2 * i + 1)
    else b.lane 32 (2 * (i - 2)) + b.lane 32 (2 * (i - 2) + 1) := by
  obtain rfl | rfl | rfl | rfl : i = 0 ∨ i = 1 ∨ i = 2 ∨ i = 3 := by omega
  all_goals simp [addPairs]

theorem toInt_lane_addPairs (h : i < 4) : ((addPairs 32 a b).lane 32 i).toInt =
    Int.bmod (if i < 2 then (a.lane 32 (2 * i)).toInt + (a.lane 32 (2 * i + 1)).toInt
      else (b.lane 32 (2 * (i - 2))).toInt + (b.lane 32 (2 * (i - 2) + 1)).toInt) (2 ^ 32) := by
  rw [lane_addPairs h]
  split <;> exact BitVec.toInt_add ..

theorem toNat_addAcross : (addAcross w a).toNat =
    ((List.range (128 / w)).map fun i => (a.lane w i).toNat).sum % 2 ^ w := by
  rw [addAcross]
  induction List.range (128 / w) with
  | nil => rfl
  | cons i rest ih =>
    simp only [List.map_cons, List.sum_cons, BitVec.toNat_add, ih, Nat.add_mod_mod]

@[simp] theorem toInt_larger {x y : BitVec w} : (larger x y).toInt = max x.toInt y.toInt := by
  rw [larger]
  split <;> omega

@[simp] theorem lane_maxSigned (h : i < 128 / w) :
    (maxSigned w a b).lane w i = larger (a.lane w i) (b.lane w i) :=
  lane_zipLanes h

theorem toInt_maxAcross : (maxAcross 32 a).toInt =
    max (max (max (a.lane 32 0).toInt (a.lane 32 1).toInt) (a.lane 32 2).toInt)
      (a.lane 32 3).toInt := by
  simp [maxAcross, List.range_succ]

theorem toInt_maxAcross_lt {bound : Int} :
    (maxAcross 32 a).toInt < bound ↔ ∀ i < 4, (a.lane 32 i).toInt < bound := by
  simp only [toInt_maxAcross, Int.max_lt, Nat.forall_lt_succ_right, Nat.not_lt_zero, false_implies,
    implies_true, true_and]

/-! ## Shifts -/

theorem shiftCount_eq_bmod {x : BitVec w} (width : 8 ≤ w) : shiftCount x = x.toInt.bmod 256 := by
  rw [shiftCount, BitVec.toInt_setWidth, BitVec.toInt_eq_toNat_bmod]
  exact (Int.bmod_bmod_of_dvd (Nat.pow_dvd_pow 2 width)).symm

/-- A count that fits a byte is its lane. -/
theorem shiftCount_of_toInt {x : BitVec w} {count : Int} (value : x.toInt = count)
    (width : 8 ≤ w := by decide) (small : -128 ≤ count ∧ count < 128 := by omega) :
    shiftCount x = count := by
  rw [shiftCount_eq_bmod width, value]
  exact Int.bmod_eq_of_le (by omega) (by omega)

@[simp] theorem lane_shift (h : i < 128 / w) : (shift w a counts).lane w i =
    if 0 ≤ shiftCount (counts.lane w i) then a.lane w i <<< (shiftCount (counts.lane w i)).natAbs
    else a.lane w i >>> (shiftCount (counts.lane w i)).natAbs :=
  lane_ofLanes h

@[simp] theorem lane_shiftSigned (h : i < 128 / w) : (shiftSigned w a counts).lane w i =
    if 0 ≤ shiftCount (counts.lane w i) then a.lane w i <<< (shiftCount (counts.lane w i)).natAbs
    else (a.lane w i).sshiftRight (shiftCount (counts.lane w i)).natAbs :=
  lane_ofLanes h

theorem lane_shift_left (h : i < 128 / w) (count : shiftCount (counts.lane w i) = k) :
    (shift w a counts).lane w i = a.lane w i <<< k := by
  simp [h, count]

theorem lane_shift_right (h : i < 128 / w) (count : shiftCount (counts.lane w i) = -k) :
    (shift w a counts).lane w i = a.lane w i >>> k := by
  simp +contextual [h, count]

theorem lane_shiftSigned_left (h : i < 128 / w) (count : shiftCount (counts.lane w i) = k) :
    (shiftSigned w a counts).lane w i = a.lane w i <<< k := by
  simp [h, count]

theorem lane_shiftSigned_right (h : i < 128 / w) (count : shiftCount (counts.lane w i) = -k) :
    (shiftSigned w a counts).lane w i = (a.lane w i).sshiftRight k := by
  simp +contextual [h, count]

theorem toInt_lane_shiftSigned_right (h : i < 128 / w) (count : shiftCount (counts.lane w i) = -k) :
    ((shiftSigned w a counts).lane w i).toInt = (a.lane w i).toInt / 2 ^ k := by
  rw [lane_shiftSigned_right h count, BitVec.toInt_sshiftRight, Int.shiftRight_eq_div_pow]
  rfl

/-- Two shifts make a rotation. -/
theorem lane_shift_or_shift {left right : V128} (h : i < 128 / w) (small : k < w)
    (up : shiftCount (left.lane w i) = k) (down : shiftCount (right.lane w i) = k - w) :
    (shift w a left ||| shift w a right).lane w i = (a.lane w i).rotateLeft k := by
  rw [BitVec.lane_or, lane_shift_left h up, lane_shift_right (k := w - k) h (by omega),
    BitVec.rotateLeft_def, Nat.mod_eq_of_lt small]

end Aeneas.AArch64.Op
