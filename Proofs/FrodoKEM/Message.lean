import Proofs.FrodoKEM.Packing

/-! # `Encode` and `Decode` -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix encoding Spec Spec.FrodoKEM

variable {P : ParameterSet} {l : List U8} {f : Table}

/-! ## By bit position -/

/-- Bit `p` of some bytes, low bits first. -/
private def bitOf (l : List U8) (p : Nat) : Bool := l[p / 8]!.bv.getLsbD (p % 8)

private theorem bitAt_eq_bitOf {n p : Nat} {u : Bytes n} (same : bytes l = u.toList)
    (inside : p < 8 * n) :
    bitAt u p = bitOf l p := by
  rw [bitAt_eq u inside, getElem_of_bytes same]
  rfl

/-- The words of `Encode`. -/
def encoded (P : ParameterSet) (l : List U8) : Table := fun i j =>
  .ofNat 16 (ofBits P.B (fun k => bitOf l (8 * (P.B * i) + (P.B * j + k))) * 2 ^ (P.D - P.B))

private theorem place {B i j k : Nat} : (i * 8 + j) * B + k = 8 * (B * i) + (B * j + k) := by grind

theorem Encode_eq {u : Bytes P.lensec} (same : bytes l = u.toList) :
    Encode P u = modq P 8 8 (encoded P l) :=
  matrix_ext fun i row j column => Fin.ext <| by
    have bits (k) (low : k < P.B) : bitAt u ((i * 8 + j) * P.B + k) = bitOf l _ :=
      bitAt_eq_bitOf same (P.lensec_eq ▸ segment_lt (segment_lt row column) low)
    simp only [Encode, getElem_unflatten, Vector.getElem_map, Vector.getElem_cast,
      MLKEM.BytesToBits_eq, Vector.getElem_ofFn, getElem_modq]
    rw [show sum P.B _ = ofBits P.B fun k => bitOf l (8 * (P.B * i) + (P.B * j + k)) from
      congrArg _ (funext fun k => funext fun low => by rw [bits k low, place])]
    simp only [ec, encoded, val_residue, Fin.val_ofNat, BitVec.toNat_ofNat]
    generalize ofBits _ _ = value
    simp only [ParameterSet.q, ParameterSet.D, ParameterSet.B]
    cases P.size <;> simp only <;> omega

/-- Bit `p` of `Decode`. -/
private def decoded (P : ParameterSet) (f : Table) (p : Nat) : Bool :=
  (dc P (residue P (f (p / P.B / 8) (p / P.B % 8)))).testBit (p % P.B)

private theorem decoded_eq {i j k : Nat} (column : j < 8) (low : k < P.B) :
    decoded P f (8 * (P.B * i) + (P.B * j + k)) = (dc P (residue P (f i j))).testBit k := by
  rw [← place, decoded, segment_div low, segment_mod low, segment_div column, segment_mod column]

private theorem bytes_eq_Decode (length : l.length = P.lensec)
    (same : ∀ p < 8 * (P.B * 8), bitOf l p = decoded P f p) :
    bytes l = (Decode P (modq P 8 8 f)).toList := by
  refine (bytes_firstBytes length).trans (congrArg _ (bytes_ext fun p inside => ?_))
  rw [bitAt_eq_bitOf (bytes_firstBytes length) inside, same p (by have := P.lensec_eq; omega),
    Decode, MLKEM.bitAt_BitsToBytes _ inside]
  simp only [Vector.getElem_cast, Vector.getElem_flatten, Vector.getElem_map, Vector.getElem_ofFn,
    getElem_modq, decoded]

private theorem dc_residue (x : BitVec 16) :
    dc P (residue P x) = (x.toNat + 2 ^ (P.D - P.B - 1)) / 2 ^ (P.D - P.B) % 2 ^ P.B := by
  rw [dc, val_residue]
  simp only [MLKEM.round, ParameterSet.q, ParameterSet.D, ParameterSet.B]
  cases P.size <;> simp only <;> omega

/-! ## The Rust -/

variable {T : Type} {ps : params.ParameterSet T} [set : Implements ps P] {u : Slice U8} {m : Square}

private theorem row_bits_spec {i : Usize} (fits : P.B * i.val + P.B ≤ u.val.length) :
    forRange 0#usize ps.toParameters.B 0#u32 (add_message.loop1 ps u i) ⦃ bits =>
      ∀ p < 32, bits.bv.getLsbD p =
        (decide (p < 8 * P.B) && bitOf u.val (8 * (P.B * i.val) + p)) ⦄ := by
  refine count_spec P.B (fun n (bits : U32) => ∀ p < 32,
    bits.bv.getLsbD p = (decide (p < 8 * n) && bitOf u.val (8 * (P.B * i.val) + p))) set.B
    (fun _ _ => BitVec.getLsbD_zero) fun k bits low before => ?_
  iterate 2 step [add_message.loop1]
  step as ⟨x, same⟩
  step as ⟨_, offset⟩
  step as ⟨moved, unused, shifted⟩
  clear unused
  refine spec_ok.2 fun p inside => ?_
  rw [UScalar.bv_or, BitVec.getLsbD_or, before p inside, shifted, offset, BitVec.getLsbD_shiftLeft,
    UScalar.bv_cast, BitVec.getLsbD_setWidth]
  by_cases early : p < 8 * k.val
  · simp [early, show p < 8 * (k.val + 1) by omega]
  by_cases here : p < 8 * (k.val + 1)
  · rw [same, bitOf]
    simp only [early, here, inside, show p - 8 * k.val < 32 by omega, decide_true, decide_false,
      Bool.false_and, Bool.false_or, Bool.not_false, Bool.true_and]
    exact congr (congrArg (fun n : Nat => u.val[n]!.bv.getLsbD) (by omega)) (by omega)
  · simp [early, here, BitVec.getLsbD_of_ge x.bv (p - 8 * k.val) (by omega)]

theorem add_message_spec (length : u.val.length = P.lensec) :
    add_message ps u m ⦃ r =>
      ∀ i < 8, ∀ j < 8, entry r i j = entry m i j + encoded P u.val i j ⦄ := by
  have room {i} (low : i < 8) : P.B * i + P.B ≤ P.B * 8 := Nat.mul_le_mul_left _ low
  have := P.lensec_eq
  have := B_bounds P
  let Done := Adds (fun i j => 8 * i + j) (encoded P u.val) m
  refine spec_mono (count_spec 8 (fun i => Done (8 * i)) rfl (fun _ _ _ _ => rfl)
    fun i s row before => ?_)
    fun r all i row j column => (all i row j column).trans (if_pos (by dsimp only; omega))
  refine spec_bind (row_bits_spec (by have := room row; omega)) fun bits all => ?_
  refine count_spec 8 (fun j => Done (8 * i.val + j)) rfl before fun j s column before => ?_
  have := room column
  step [add_message.loop2] as ⟨_, offset⟩
  step as ⟨moved, unused, shifted⟩
  clear unused
  refine with_mask P.B ⟨set.B, by omega⟩ fun mask ones => ?_
  have value : (moved &&& mask).val =
      ofBits P.B fun k => bitOf u.val (8 * (P.B * i.val) + (P.B * j.val + k)) :=
    Nat.eq_of_testBit_eq fun k => by
      rw [UScalar.val, BitVec.testBit_toNat, UScalar.bv_and, BitVec.getLsbD_and, ones]
      by_cases low : k < P.B
      · rw [testBit_ofBits _ low, shifted, BitVec.getLsbD_ushiftRight, offset, all _ (by omega),
          decide_eq_true low, decide_eq_true (by omega), Bool.true_and, Bool.and_true]
      · rw [testBit_of_lt (ofBits_lt ..) (by omega), decide_eq_false low, Bool.and_false]
  generalize moved &&& mask = digit at value
  keep_only value before row column
  step as ⟨_, line⟩
  step as ⟨_, old⟩
  step as ⟨_, dropped, _⟩
  step as ⟨term, term_eq, _⟩
  step as ⟨_, again⟩
  step as ⟨_, updated⟩
  subst line old again updated
  refine spec_ok.2 (Adds.next (n := 8 * i.val + j.val) before (BitVec.eq_of_toNat_eq ?_))
  rw [encoded, ← value, ← dropped, BitVec.toNat_ofNat, UScalar.bv_hcast, BitVec.toNat_setWidth,
    UScalar.toNat_bv, term_eq, Nat.mod_mod_of_dvd _ (by decide)]

private theorem rounded_spec {dropped i j : Usize} {bits : U32}
    (dropped_eq : dropped.val = P.D - P.B) (row : i.val < 8) (column : j.val < 8)
    (before : ∀ p < 32, bits.bv.getLsbD p =
      (decide (p < P.B * j.val) && decoded P (entry m) (8 * (P.B * i.val) + p))) :
    decode_message.loop1 ps m dropped i j bits ⦃ r => ∀ p < 32, r.bv.getLsbD p =
      (decide (p < P.B * j.val + P.B) && decoded P (entry m) (8 * (P.B * i.val) + p)) ⦄ := by
  have : P.B * j.val + P.B ≤ P.B * 8 := Nat.mul_le_mul_left _ column
  step [decode_message.loop1] as ⟨_, line⟩
  step as ⟨x, same⟩
  step as ⟨less, less_eq, _⟩
  step as ⟨half, half_eq, _⟩
  have : 2 ^ less.val ≤ 2 ^ 16 := Nat.pow_le_pow_right (by decide) (by scalar_tac)
  rw [Nat.one_mul, Nat.mod_eq_of_lt (by omega)] at half_eq
  have unsigned : (UScalar.cast 32 (x.hcast 16)).val = (entry m i.val j.val).toNat := by
    rw [UScalar.val_cast_of_le (by decide), entry, ← line, ← same, UScalar.val, IScalar.hcast,
      BitVec.signExtend_eq]
  have := (entry m i.val j.val).isLt
  refine spec_bind (UScalar.add_spec (by omega)) fun _ sum => ?_
  step as ⟨rounded, rounded_eq, _⟩
  have value := dc_residue (P := P) (entry m i.val j.val)
  rw [← dropped_eq, ← less_eq, ← half_eq, ← unsigned, ← sum, ← rounded_eq] at value
  keep_only value before column
  have : P.B * j.val + P.B ≤ P.B * 8 := Nat.mul_le_mul_left _ column
  refine with_mask P.B ⟨set.B, by scalar_tac⟩ fun mask ones => ?_
  step as ⟨_, offset⟩
  step as ⟨moved, unused, shifted⟩
  clear unused
  refine spec_ok.2 fun p inside => ?_
  rw [UScalar.bv_or, BitVec.getLsbD_or, before p inside, shifted, offset, BitVec.getLsbD_shiftLeft,
    UScalar.bv_and, BitVec.getLsbD_and, ones]
  by_cases early : p < P.B * j.val
  · simp [early, show p < P.B * j.val + P.B by omega]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  by_cases low : k < P.B
  · rw [decoded_eq column low, value, Nat.testBit_mod_two_pow, ← BitVec.testBit_toNat]
    simp [early, low, inside]
  · simp [early, low]

theorem decode_message_spec (length : u.val.length = P.lensec) :
    decode_message ps m u ⦃ r => bytes r.val = (Decode P (modq P 8 8 (entry m))).toList ⦄ := by
  have := P.lensec_eq
  have := B_bounds P
  step [decode_message] as ⟨dropped, dropped_eq, _⟩
  refine spec_mono (count_spec 8 (fun n (r : Slice U8) => r.val.length = P.lensec ∧
    ∀ p < 8 * (P.B * n), bitOf r.val p = decoded P (entry m) p) rfl ⟨length, nofun⟩
    fun i r row ⟨length, before⟩ => ?_) fun r ⟨length, all⟩ => bytes_eq_Decode length all
  have : P.B * i.val + P.B ≤ P.B * 8 := Nat.mul_le_mul_left _ row
  refine spec_bind (count_spec 8 (fun j (bits : U32) => ∀ p < 32, bits.bv.getLsbD p =
    (decide (p < P.B * j) && decoded P (entry m) (8 * (P.B * i.val) + p))) rfl
    (fun _ _ => BitVec.getLsbD_zero) fun _ _ => rounded_spec dropped_eq row) fun bits all => ?_
  refine with_chunk P.B set.B (by omega) fun start old start_eq _ size => ?_
  step as ⟨new, new_eq⟩
  have count : new.val.length = P.B := by rw [new_eq]; scalar_tac
  step as ⟨_, same⟩
  rw [same]
  refine spec_ok.2 ⟨(List.length_setSlice ..).trans length, fun p inside => ?_⟩
  rw [Nat.mul_succ] at inside
  by_cases early : p < 8 * (P.B * i.val)
  · rw [← before p early, bitOf, Slice.val_setSlice, List.getElem!_setSlice_outside (by omega),
      bitOf]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  have bit := all k (by omega)
  rw [decide_eq_true (by omega), Bool.true_and] at bit
  rw [← bit, bitOf, Slice.val_setSlice, List.getElem!_setSlice_inside (by omega), new_eq,
    List.getElem!_slice (by omega), UScalar.bv_to_le_bytes (show _ < 4 by omega),
    BitVec.getLsbD_extractLsb', decide_eq_true (by omega), Bool.true_and]
  exact congrArg _ (by omega)

end Proofs.FrodoKEM
