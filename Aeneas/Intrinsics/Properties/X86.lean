import Aeneas.Intrinsics.Properties.Lanes
import Aeneas.Intrinsics.X86.Operations

/-! # The lanes that the operations of x86-64 give -/

namespace Aeneas.X86.Op

open BitVec (lane_ofLanes lane_zipLanes getLsbD_ofBits)

variable {n m w i j : Nat} {a b c counts indices : BitVec n}

/-! ## Arithmetic and logic -/

@[simp] theorem lane_add (h : i < n / w) : (add w a b).lane w i = a.lane w i + b.lane w i :=
  lane_zipLanes h

@[simp] theorem lane_sub (h : i < n / w) : (sub w a b).lane w i = a.lane w i - b.lane w i :=
  lane_zipLanes h

@[simp] theorem lane_mulLow (h : i < n / w) : (mulLow w a b).lane w i = a.lane w i * b.lane w i :=
  lane_zipLanes h

theorem lane_mulHighSigned (h : i < n / w) :
    (mulHighSigned w a b).lane w i = .ofInt w ((a.lane w i).toInt * (b.lane w i).toInt / 2 ^ w) :=
  lane_zipLanes h

@[simp] theorem toInt_lane_mulHighSigned (h : i < n / 16) :
    ((mulHighSigned 16 a b).lane 16 i).toInt =
      (a.lane 16 i).toInt * (b.lane 16 i).toInt / 2 ^ 16 := by
  have upper := BitVec.toInt_mul_toInt_le (x := a.lane 16 i) (y := b.lane 16 i)
  have lower := BitVec.le_toInt_mul_toInt (x := a.lane 16 i) (y := b.lane 16 i)
  rw [lane_mulHighSigned h, BitVec.toInt_ofInt_eq_self] <;> omega

@[simp] theorem toNat_lane_mulHighUnsigned (h : i < n / w) :
    ((mulHighUnsigned w a b).lane w i).toNat = (a.lane w i).toNat * (b.lane w i).toNat / 2 ^ w := by
  rw [mulHighUnsigned, lane_zipLanes h, BitVec.toNat_ofNat, Nat.mod_eq_of_lt]
  exact Nat.div_lt_of_lt_mul (Nat.mul_lt_mul'' (BitVec.isLt _) (BitVec.isLt _))

@[simp] theorem lane_mulWide (h : i < n / 64) :
    (mulWide a b).lane 64 i =
      ((a.lane 64 i).setWidth 32).setWidth 64 * ((b.lane 64 i).setWidth 32).setWidth 64 :=
  lane_zipLanes h

@[simp] theorem lane_mulWideSigned (h : i < n / 64) :
    (mulWideSigned a b).lane 64 i =
      .ofInt 64 (((a.lane 64 i).setWidth 32).toInt * ((b.lane 64 i).setWidth 32).toInt) :=
  lane_zipLanes h

@[simp] theorem lane_mulAdd52 {half : Nat} {c : BitVec n} (h : i < n / 64) :
    (mulAdd52 half a b c).lane 64 i = a.lane 64 i + .ofNat 64
      ((b.lane 64 i).toNat % 2 ^ 52 * ((c.lane 64 i).toNat % 2 ^ 52) / 2 ^ (52 * half) % 2 ^ 52) :=
  lane_ofLanes h

@[simp] theorem lane_mulAddPairs (h : i < n / 32) :
    (mulAddPairs a b).lane 32 i = .ofInt 32
      ((a.lane 16 (2 * i)).toInt * (b.lane 16 (2 * i)).toInt +
        (a.lane 16 (2 * i + 1)).toInt * (b.lane 16 (2 * i + 1)).toInt) :=
  lane_ofLanes h

@[simp] theorem lane_greater (h : i < n / w) :
    (greater w a b).lane w i = if (b.lane w i).toInt < (a.lane w i).toInt then .allOnes w else 0 :=
  lane_zipLanes h

theorem getLsbD_ternaryLogic {table : BitVec m} (h : j < n) :
    (ternaryLogic table a b c).getLsbD j =
      table.getLsbD (4 * (a.getLsbD j).toNat + 2 * (b.getLsbD j).toNat + (c.getLsbD j).toNat) := by
  have row (p : Bool) (x : BitVec n) : (if p then x else 0).getLsbD j = (p && x.getLsbD j) := by
    cases p <;> simp
  simp only [ternaryLogic, BitVec.getLsbD_or, row, BitVec.getLsbD_and, BitVec.getLsbD_not, h]
  cases a.getLsbD j <;> cases b.getLsbD j <;> cases c.getLsbD j <;> simp

@[simp] theorem ternaryLogic_xor : ternaryLogic 0x96#32 a b c = a ^^^ b ^^^ c :=
  BitVec.eq_of_getLsbD_eq fun j h => by
    simp only [getLsbD_ternaryLogic h, BitVec.getLsbD_xor]
    cases a.getLsbD j <;> cases b.getLsbD j <;> cases c.getLsbD j <;> rfl

@[simp] theorem ternaryLogic_xor_and_not : ternaryLogic 0xd2#32 a b c = a ^^^ (~~~b &&& c) :=
  BitVec.eq_of_getLsbD_eq fun j h => by
    simp only [getLsbD_ternaryLogic h, BitVec.getLsbD_xor, BitVec.getLsbD_and, BitVec.getLsbD_not,
      h, decide_true]
    cases a.getLsbD j <;> cases b.getLsbD j <;> cases c.getLsbD j <;> rfl

/-! ## Shifts and rotations

The limits on counts vanish: Lean's shifts treat large counts as the instructions do.
-/

@[simp] theorem lane_shiftLeft (h : i < n / w) :
    (shiftLeft w a counts).lane w i = a.lane w i <<< (counts.lane w i).toNat := by
  rw [shiftLeft, lane_zipLanes h, ite_eq_left_iff]
  exact fun large => (BitVec.shiftLeft_eq_zero (by omega)).symm

@[simp] theorem lane_shiftRight (h : i < n / w) :
    (shiftRight w a counts).lane w i = a.lane w i >>> (counts.lane w i).toNat := by
  rw [shiftRight, lane_zipLanes h, ite_eq_left_iff]
  exact fun large => (BitVec.ushiftRight_eq_zero (by omega)).symm

private theorem sshiftRight_min (x : BitVec w) (count : Nat) :
    x.sshiftRight (min count w) = x.sshiftRight count := by
  by_cases small : count ≤ w
  · rw [Nat.min_eq_left small]
  · refine BitVec.eq_of_getLsbD_eq fun j _ => ?_
    rw [BitVec.getLsbD_sshiftRight, BitVec.getLsbD_sshiftRight, if_neg (by omega),
      if_neg (by omega)]

@[simp] theorem lane_shiftRightSigned (h : i < n / w) :
    (shiftRightSigned w a counts).lane w i = (a.lane w i).sshiftRight (counts.lane w i).toNat := by
  rw [shiftRightSigned, lane_zipLanes h, sshiftRight_min]

@[simp] theorem lane_shiftAllRightSigned {count : M128} (h : i < n / w) :
    (shiftAllRightSigned w a count).lane w i =
      (a.lane w i).sshiftRight (count.lane 64 0).toNat := by
  rw [shiftAllRightSigned, lane_ofLanes h, sshiftRight_min]

@[simp] theorem lane_rotateLeft (h : i < n / w) :
    (rotateLeft w a counts).lane w i = (a.lane w i).rotateLeft (counts.lane w i).toNat :=
  lane_zipLanes h

@[simp] theorem lane_multishift {offsets : BitVec n} (h : i < n / 8) :
    (multishift offsets a).lane 8 i =
      ((a.lane 64 (i / 8)).rotateRight (offsets.lane 8 i).toNat).setWidth 8 :=
  lane_ofLanes h

/-! ## Masks -/

@[simp] theorem getLsbD_signMask (h : i < m) :
    (signMask w a : BitVec m).getLsbD i = (a.lane w i).msb :=
  getLsbD_ofBits h

@[simp] theorem getLsbD_lessMask (h : i < m) :
    (lessMask w a b : BitVec m).getLsbD i = decide ((a.lane w i).toInt < (b.lane w i).toInt) :=
  getLsbD_ofBits h

@[simp] theorem lane_blend {selected : Nat → Bool} (h : i < n / w) :
    (blend w selected a b).lane w i = if selected i then b.lane w i else a.lane w i :=
  lane_ofLanes h

theorem lane_compress {mask : BitVec m} (h : i < n / w) :
    (compress w mask a).lane w i =
      (((List.range (n / w)).filter mask.getLsbD).map (a.lane w)).getD i 0 :=
  lane_ofLanes h

/-! ## Moving lanes -/

@[simp] theorem lane_splat {x : BitVec w} (h : i < n / w) : (splat x : BitVec n).lane w i = x :=
  lane_ofLanes h

/-- The narrow lanes of a repeated wide one. -/
theorem lane_splat_of_dvd {v : Nat} {x : BitVec w} (whole : v ∣ w) (wider : 0 < w / v)
    (h : i / (w / v) < n / w) : (splat x : BitVec n).lane v i = x.lane v (i % (w / v)) := by
  rw [BitVec.lane_eq_lane_lane w whole wider, lane_splat h]

@[simp] theorem lane_permute (h : i < n / w) :
    (permute w indices a).lane w i = a.lane w ((indices.lane w i).toNat % (n / w)) :=
  lane_ofLanes h

@[simp] theorem lane_permuteTwo (whole : w ∣ n) (h : i < n / w) :
    (permuteTwo w a indices b).lane w i =
      (b ++ a).lane w ((indices.lane w i).toNat % (2 * (n / w))) := by
  rw [BitVec.lane_append whole]
  exact lane_ofLanes h

@[simp] theorem permuteBlocks_low {a b : M256} :
    permuteBlocks 0x20#32 a b = b.lane 128 0 ++ a.lane 128 0 :=
  BitVec.ext_lanes 128 (by decide) fun i h => by
    rw [permuteBlocks, lane_ofLanes h, BitVec.lane_append (n := 128) (m := 128) (by decide)]
    obtain rfl | rfl : i = 0 ∨ i = 1 := by omega
    all_goals simp [show (0x20#32).lane 4 0 = 0#4 by decide,
      show (0x20#32).lane 4 1 = 2#4 by decide]

@[simp] theorem permuteBlocks_high {a b : M256} :
    permuteBlocks 0x31#32 a b = b.lane 128 1 ++ a.lane 128 1 :=
  BitVec.ext_lanes 128 (by decide) fun i h => by
    rw [permuteBlocks, lane_ofLanes h, BitVec.lane_append (n := 128) (m := 128) (by decide)]
    obtain rfl | rfl : i = 0 ∨ i = 1 := by omega
    all_goals simp [show (0x31#32).lane 4 0 = 1#4 by decide,
      show (0x31#32).lane 4 1 = 3#4 by decide]

@[simp] theorem lane_shuffleBytes (h : i < n / 8) :
    (shuffleBytes a indices).lane 8 i =
      if (indices.lane 8 i).msb then 0
      else a.lane 8 (16 * (i / 16) + (indices.lane 8 i).toNat % 16) :=
  lane_ofLanes h

@[simp] theorem lane_shuffle32 {control : BitVec m} (h : i < n / 32) :
    (shuffle32 control a).lane 32 i = a.lane 32 (4 * (i / 4) + (control.lane 2 (i % 4)).toNat) :=
  lane_ofLanes h

@[simp] theorem lane_unpack {half : Nat} (h : i < n / w) :
    (unpack w half a b).lane w i = (if i % 2 = 0 then a else b).lane w
      (128 / w * (i / (128 / w)) + half * (128 / w / 2) + i % (128 / w) / 2) :=
  lane_ofLanes h

@[simp] theorem toInt_lane_packSigned (h : i < n / 8) :
    ((packSigned a b).lane 8 i).toInt = max (-128)
      (min 127 ((if i % 16 < 8 then a else b).lane 16 (8 * (i / 16) + i % 8)).toInt) := by
  rw [packSigned, lane_ofLanes h]
  exact BitVec.toInt_ofInt_eq_self (by decide) (by omega) (by omega)

end Aeneas.X86.Op
