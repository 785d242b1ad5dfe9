import Aeneas.Intrinsics.Lanes

/-! # The bits and lanes of vectors -/

namespace BitVec

variable {n m w v i j : Nat} {x y : BitVec n} {f : Nat → BitVec w}

theorem getLsbD_lane : (x.lane w i).getLsbD j = (decide (j < w) && x.getLsbD (w * i + j)) :=
  getLsbD_extractLsb' ..

theorem toNat_lane : (x.lane w i).toNat = x.toNat / 2 ^ (w * i) % 2 ^ w := by
  rw [lane, extractLsb'_toNat, Nat.shiftRight_eq_div_pow]

/-- Each bit belongs to one lane. -/
theorem getLsbD_eq_getLsbD_lane (width : 0 < w) :
    x.getLsbD j = (x.lane w (j / w)).getLsbD (j % w) := by
  rw [getLsbD_lane, Nat.div_add_mod, decide_eq_true (Nat.mod_lt j width), Bool.true_and]

private theorem bit_lt (lane : i < n / w) (bit : j < w) : w * i + j < n := by
  have := Nat.le_trans (Nat.mul_le_mul_left w (Nat.succ_le_of_lt lane)) (Nat.mul_div_le n w)
  rw [Nat.mul_succ] at this
  omega

/-! ## Vectors built from lanes -/

theorem testBit_joinLanes (count : Nat) (bit : j < w) :
    (joinLanes f count).testBit (w * i + j) = (decide (i < count) && (f i).getLsbD j) := by
  induction count with
  | zero => simp [joinLanes]
  | succ k ih =>
    rw [joinLanes, Nat.testBit_or, ih, Nat.testBit_shiftLeft, testBit_toNat]
    obtain below | rfl | above := Nat.lt_trichotomy i k
    · have : w * i + w ≤ w * k := Nat.mul_le_mul_left w (Nat.succ_le_of_lt below)
      have outside : ¬ w * k ≤ w * i + j := by omega
      simp [below, Nat.lt_succ_of_lt below, outside]
    · simp
    · have : w * k + w ≤ w * i := Nat.mul_le_mul_left w (Nat.succ_le_of_lt above)
      rw [getLsbD_of_ge (f k) _ (by omega), decide_eq_false (p := i < k) (by omega),
        decide_eq_false (p := i < k + 1) (by omega)]
      simp

@[simp] theorem lane_ofLanes (h : i < n / w) : (ofLanes w f : BitVec n).lane w i = f i :=
  eq_of_getLsbD_eq fun j bit => by
    rw [getLsbD_lane, ofLanes, getLsbD_ofNat, testBit_joinLanes _ bit]
    simp only [bit, h, bit_lt h bit, decide_true, Bool.true_and]

theorem getLsbD_ofLanes (h : j / w < n / w) :
    (ofLanes w f : BitVec n).getLsbD j = (f (j / w)).getLsbD (j % w) := by
  have width : 0 < w := Nat.pos_of_ne_zero fun zero => by simp [zero] at h
  rw [getLsbD_eq_getLsbD_lane width, lane_ofLanes h]

@[simp] theorem getLsbD_ofBits {p : Nat → Bool} (h : j < n) :
    (ofBits p : BitVec n).getLsbD j = p j := by
  rw [ofBits, getLsbD_ofLanes (by simpa using h)]
  simp [Nat.mod_one]

@[simp] theorem lane_zipLanes {g : BitVec w → BitVec w → BitVec w} (h : i < n / w) :
    (zipLanes w g x y).lane w i = g (x.lane w i) (y.lane w i) :=
  lane_ofLanes h

/-- Vectors are equal if their lanes are. -/
theorem ext_lanes (w : Nat) (whole : w ∣ n) (h : ∀ i < n / w, x.lane w i = y.lane w i) : x = y :=
  eq_of_getLsbD_eq fun j inside => by
    have width : 0 < w := Nat.pos_of_dvd_of_pos whole (by omega)
    rw [getLsbD_eq_getLsbD_lane (x := x) width, getLsbD_eq_getLsbD_lane (x := y) width,
      h _ (Nat.div_lt_div_of_lt_of_dvd whole inside)]

@[simp] theorem ofLanes_lane (whole : w ∣ n) : ofLanes w (x.lane w) = x :=
  ext_lanes w whole fun _ => lane_ofLanes

/-! ## Lanes of two widths -/

@[simp] theorem lane_self : x.lane n 0 = x := by simp [lane]

theorem lane_lane (whole : v ∣ w) (h : j < w / v) :
    (x.lane w i).lane v j = x.lane v (w / v * i + j) :=
  eq_of_getLsbD_eq fun k bit => by
    simp only [getLsbD_lane, bit_lt h bit, decide_true, Bool.true_and]
    rw [Nat.mul_add, ← Nat.mul_assoc, Nat.mul_div_cancel' whole, Nat.add_assoc]

/-- A narrow lane is part of a wide one. -/
theorem lane_eq_lane_lane (w : Nat) (whole : v ∣ w) (wider : 0 < w / v) :
    x.lane v i = (x.lane w (i / (w / v))).lane v (i % (w / v)) := by
  rw [lane_lane whole (Nat.mod_lt i wider), Nat.div_add_mod]

/-- A wide lane is made of narrow ones. -/
theorem lane_eq_ofLanes (v : Nat) (whole : v ∣ w) :
    x.lane w i = ofLanes v fun j => x.lane v (w / v * i + j) :=
  ext_lanes v whole fun _ h => by rw [lane_lane whole h, lane_ofLanes h]

/-- A lane of twice the width is two lanes. -/
theorem lane_eq_append (w : Nat) : x.lane (w + w) i = x.lane w (2 * i + 1) ++ x.lane w (2 * i) := by
  have start : w * (2 * i) = (w + w) * i := by rw [← Nat.mul_assoc, Nat.mul_two]
  rw [lane, lane, lane, extractLsb'_append_extractLsb'_eq_extractLsb' (Nat.mul_succ ..), start]

/-! ## Operations on whole vectors -/

@[simp] theorem lane_zero : (0#n).lane w i = 0#w := by simp [lane]

@[simp] theorem lane_and : (x &&& y).lane w i = x.lane w i &&& y.lane w i :=
  eq_of_getLsbD_eq fun _ bit => by
    simp only [getLsbD_lane, getLsbD_and, bit, decide_true, Bool.true_and]

@[simp] theorem lane_or : (x ||| y).lane w i = x.lane w i ||| y.lane w i :=
  eq_of_getLsbD_eq fun _ bit => by
    simp only [getLsbD_lane, getLsbD_or, bit, decide_true, Bool.true_and]

@[simp] theorem lane_xor : (x ^^^ y).lane w i = x.lane w i ^^^ y.lane w i :=
  eq_of_getLsbD_eq fun _ bit => by
    simp only [getLsbD_lane, getLsbD_xor, bit, decide_true, Bool.true_and]

@[simp] theorem lane_not (h : i < n / w) : (~~~x).lane w i = ~~~x.lane w i :=
  eq_of_getLsbD_eq fun _ bit => by
    simp only [getLsbD_lane, getLsbD_not, bit, bit_lt h bit, decide_true, Bool.true_and]

@[simp] theorem lane_setWidth (h : i < m / w) : (x.setWidth m).lane w i = x.lane w i :=
  eq_of_getLsbD_eq fun _ bit => by
    simp only [getLsbD_lane, getLsbD_setWidth, bit_lt h bit, decide_true, Bool.true_and]

theorem lane_of_ge (h : n ≤ w * i) : x.lane w i = 0#w :=
  eq_of_getLsbD_eq fun _ _ => by
    rw [getLsbD_lane, getLsbD_of_ge x _ (by omega), Bool.and_false, getLsbD_zero]

/-- The first lane is the vector, truncated or extended with zeros. -/
theorem lane_first : x.lane w 0 = x.setWidth w :=
  eq_of_getLsbD_eq fun _ _ => by rw [getLsbD_lane, getLsbD_setWidth, Nat.mul_zero, Nat.zero_add]

theorem lane_append {high : BitVec m} (whole : w ∣ n) :
    (high ++ x).lane w i = if i < n / w then x.lane w i else high.lane w (i - n / w) :=
  eq_of_getLsbD_eq fun j bit => by
    split
    next low => rw [getLsbD_lane, getLsbD_lane, getLsbD_append, if_pos (bit_lt low bit)]
    next above =>
      have := Nat.mul_le_mul_left w (Nat.le_of_not_lt above)
      rw [Nat.mul_div_cancel' whole] at this
      rw [getLsbD_lane, getLsbD_lane, getLsbD_append, if_neg (by omega), Nat.mul_sub,
        Nat.mul_div_cancel' whole, Nat.sub_add_comm this]

end BitVec
