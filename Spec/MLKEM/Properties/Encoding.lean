import Spec.MLKEM.Encoding
import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings

/-!
# Encoding by bit position

An encoding is a row of `d`-bit numbers, and `field d B i` is number `i` of `B`. ByteEncode writes
the fields and ByteDecode reads them. Compression is given here without its rational numbers.
-/

namespace Spec.MLKEM

variable {ℓ d m k : Nat}

/-! ## Compression -/

theorem Decompress_one : Decompress 1 0 = 0 ∧ Decompress 1 1 = 1665 := by decide

theorem val_Compress (d : Nat) (x : Zq) :
    (Compress d x).val = (2 ^ d * x.val + 1664) / q % 2 ^ d := by
  simp only [Compress, round, Fin.val_ofNat]
  congr 1
  omega

theorem val_Decompress (h : d < 12) (y : Fin (2 ^ d)) :
    (Decompress d y).val = (q * y.val + 2 ^ d / 2) / 2 ^ d := by
  have small : 2 ^ d < 2 ^ 12 := Nat.pow_lt_pow_right (by decide) h
  have bound := y.isLt
  rw [Decompress, round, Fin.val_ofNat, ← Nat.div_div_eq_div_mul, Nat.mul_add_div (by decide)]
  exact Nat.mod_eq_of_lt (Nat.div_lt_of_lt_mul (by omega))

/-- Section 4.2.1: decompression followed by compression preserves the input. -/
theorem Compress_Decompress (h : d < 12) (y : Fin (2 ^ d)) : Compress d (Decompress d y) = y := by
  have small : 2 ^ d ≤ 2 ^ 11 := Nat.pow_le_pow_right (by decide) (by omega)
  have division := Nat.div_add_mod (q * y.val + 2 ^ d / 2) (2 ^ d)
  have remainder := Nat.mod_lt (q * y.val + 2 ^ d / 2) (Nat.two_pow_pos d)
  rw [← val_Decompress h] at division
  have rounded : (2 ^ d * (Decompress d y).val + 1664) / q = y.val :=
    Nat.div_eq_of_lt_le (by omega) (by omega)
  rw [Fin.ext_iff, val_Compress, rounded, Nat.mod_eq_of_lt y.isLt]

/-! ## Bits and bytes -/

/-- The array of Algorithm 3 after `i` bits. -/
private def gathered (b : Bits (8 * ℓ)) (i : Nat) : Bytes ℓ := .ofFn fun k =>
  UInt8.ofNat (ofBits (min 8 (i - 8 * k.val)) fun j => b[8 * k.val + j]?.getD false)

theorem bitAt_BitsToBytes (b : Bits (8 * ℓ)) {i : Nat} (h : i < 8 * ℓ) :
    bitAt (BitsToBytes b) i = b[i] := by
  have loop : BitsToBytes b = gathered b (8 * ℓ) := by
    simp only [BitsToBytes]
    rw [forIn'_below (gathered b)]
    case start =>
      refine Vector.ext fun k hk => ?_
      rw [gathered, Vector.getElem_ofFn, Nat.zero_sub, Vector.getElem_replicate]
      rfl
    case step =>
      intro i hi _
      simp only [pure_bind]
      refine yield_congr (Vector.ext fun k hk => ?_)
      simp only [Vector.getElem_set, gathered, Vector.getElem_ofFn]
      split
      next same =>
        subst same
        rw [show min 8 (i + 1 - 8 * (i / 8)) = i % 8 + 1 by omega,
          show min 8 (i - 8 * (i / 8)) = i % 8 by omega, ← UInt8.ofNat_add]
        simp only [ofBits, sum, Nat.div_add_mod, Vector.getElem?_eq_getElem hi, Option.getD_some]
      next => rw [show min 8 (i + 1 - 8 * k) = min 8 (i - 8 * k) by omega]
    rfl
  rw [bitAt_eq _ h, loop, gathered, Vector.getElem_ofFn, testBit_ofNat_byte (by omega),
    testBit_ofBits _ (by dsimp only; omega)]
  simp only [Nat.div_add_mod, Vector.getElem?_eq_getElem h, Option.getD_some]

/-- The array C of Algorithm 4 after `i` bits. -/
private def drained (B : Bytes ℓ) (i : Nat) : Bytes ℓ :=
  .ofFn fun k => UInt8.ofNat (B[k.val].toNat / 2 ^ min 8 (i - 8 * k.val))

private theorem toNat_drained (B : Bytes ℓ) (i : Nat) {k : Nat} (h : k < ℓ) :
    (drained B i)[k].toNat = B[k].toNat / 2 ^ min 8 (i - 8 * k) := by
  rw [drained, Vector.getElem_ofFn, UInt8.toNat_ofNat']
  exact Nat.mod_eq_of_lt (Nat.lt_of_le_of_lt (Nat.div_le_self ..) (UInt8.toNat_lt _))

theorem BytesToBits_eq (B : Bytes ℓ) : BytesToBits B = .ofFn fun i => bitAt B i.val := by
  let state (i : Nat) : MProd (Bytes ℓ) (Bits (8 * ℓ)) :=
    ⟨drained B i, filled (zeros _) (.ofFn fun i => bitAt B i.val) i⟩
  simp only [BytesToBits]
  rw [forIn'_below (fun i => state (8 * i))]
  case start =>
    have full : drained B 0 = B := Vector.ext fun k hk => by simp [drained]
    simp [state, full]
  case step =>
    intro i hi _
    rw [forIn'_below (fun j => state (8 * i + j))]
    case start => rfl
    case step =>
      intro j hj _
      have present := toNat_drained B (8 * i + j) hi
      rw [show min 8 (8 * i + j - 8 * i) = j by omega] at present
      simp only [pure_bind, state]
      apply yield_congr₂
      · refine Vector.ext fun k hk => UInt8.toNat_inj.mp ?_
        rw [Vector.getElem_set, toNat_drained]
        split
        next same =>
          subst same
          rw [UInt8.toNat_div, present, show min 8 (8 * i + (j + 1) - 8 * i) = j + 1 by omega]
          exact Nat.div_div_eq_div_mul ..
        next =>
          rw [toNat_drained,
            show min 8 (8 * i + (j + 1) - 8 * k) = min 8 (8 * i + j - 8 * k) by omega]
      · refine set_filled _ ?_
        rw [Vector.getElem_ofFn, ← testBit_getElem B hi hj, Nat.testBit_eq_decide_div_mod_eq,
          ← present, Bool.eq_iff_iff]
        simp [← UInt8.toNat_inj]
    rfl
  simp [state]

/-! ## Fields -/

/-- The number in bits `i * d` to `i * d + d - 1` of `B`. -/
def field (d : Nat) (B : Bytes ℓ) (i : Nat) : Nat := ofBits d fun j => bitAt B (i * d + j)

theorem field_lt (B : Bytes ℓ) (i : Nat) : field d B i < 2 ^ d := ofBits_lt ..

theorem testBit_field (B : Bytes ℓ) (i : Nat) {j : Nat} (h : j < d) :
    (field d B i).testBit j = bitAt B (i * d + j) :=
  testBit_ofBits _ h

/-- A string is determined by its fields. -/
theorem eq_of_fields {n : Nat} {A B : Bytes ℓ} (length : 8 * ℓ = d * n)
    (same : ∀ i < n, field d A i = field d B i) : A = B := by
  refine bytes_ext fun p h => ?_
  rw [length] at h
  have inside := Nat.mod_lt p (Nat.pos_of_lt_mul_right h)
  rw [← Nat.div_add_mod' p d, ← testBit_field A _ inside, ← testBit_field B _ inside,
    same _ (Nat.div_lt_of_lt_mul h)]

theorem field_segments (B : Bytes ℓ) (h : k * (32 * d) ≤ ℓ) {i j : Nat} (hi : i < k)
    (hj : j < 256) : field d (segments B k (32 * d) h)[i] j = field d B (256 * i + j) := by
  refine eq_of_testBit_below (field_lt ..) (field_lt ..) fun t ht => ?_
  have inner := segment_lt hj ht
  have outer := segment_lt hi (show (j * d + t) / 8 < 32 * d by omega)
  rw [testBit_field _ _ ht, testBit_field _ _ ht, bitAt_eq _ (by omega), getElem_segments,
    testBit_getElem _ _ (by omega)]
  congr 1
  rw [Nat.mul_add, Nat.add_assoc, Nat.div_add_mod]
  grind

/-! ## ByteEncode and ByteDecode -/

theorem bitAt_ByteEncode (F : Vector (Fin m) 256) {i j : Nat} (hi : i < 256) (hj : j < d) :
    bitAt (ByteEncode d F) (i * d + j) = F[i].val.testBit j := by
  let bits : Bits (256 * d) :=
    .ofFn fun p => ((F[p.val / d]?.map Fin.val).getD 0).testBit (p.val % d)
  have entry {i j} (hi : i < 256) (hj : j < d) : bits[i * d + j] = F[i].val.testBit j := by
    simp [bits, segment_div hj, Nat.mod_eq_of_lt hj, hi]
  have loop : ByteEncode d F = BitsToBytes (bits.cast (by omega)) := by
    simp only [ByteEncode]
    rw [forIn'_below (fun i => filled (zeros _) bits (i * d))]
    case start => simp
    case step =>
      intro i hi _
      rw [forIn'_below (fun j => ⟨F[i].val / 2 ^ j, filled (zeros _) bits (i * d + j)⟩)]
      case start => simp
      case step =>
        intro j hj _
        have halve (a : Nat) : (a - (a % 2 == 1).toNat) / 2 = a / 2 := by
          rcases Nat.mod_two_eq_zero_or_one a with h | h <;> simp [h]
          omega
        simp only [pure_bind, Vector.getElem_set_self, halve, Nat.div_div_eq_div_mul, Nat.pow_succ]
        refine yield_congr₂ rfl (set_filled _ ?_)
        rw [entry hi hj, Nat.testBit_eq_decide_div_mod_eq]
        rfl
      simp only [pure_bind, Nat.succ_mul]
    simp
  have inside := segment_lt hi hj
  rw [loop, bitAt_BitsToBytes _ (by omega), Vector.getElem_cast, entry hi hj]

theorem field_ByteEncode (fits : m ≤ 2 ^ d) (F : Vector (Fin m) 256) {i : Nat} (h : i < 256) :
    field d (ByteEncode d F) i = F[i].val :=
  eq_of_testBit_below (field_lt ..) (Nat.lt_of_lt_of_le F[i].isLt fits) fun _ hj => by
    rw [testBit_field _ _ hj, bitAt_ByteEncode F h hj]

theorem ByteDecode_eq [NeZero m] (B : Bytes (32 * d)) :
    ByteDecode d B = .ofFn fun i => Fin.ofNat m (field d B i.val) := by
  simp only [ByteDecode]
  rw [forIn'_below (filled (.replicate 256 0) (.ofFn fun i => Fin.ofNat m (field d B i.val)))]
  case start => simp
  case step =>
    intro i hi _
    simp only [pure_bind]
    exact yield_congr (set_filled _ (by simp [field, ofBits, BytesToBits_eq]))
  simp

theorem getElem_ByteDecode [NeZero m] (B : Bytes (32 * d)) {i : Nat} (h : i < 256) :
    (ByteDecode d B)[i] = Fin.ofNat m (field d B i) := by
  rw [ByteDecode_eq, Vector.getElem_ofFn]

theorem ByteDecode_ByteEncode [NeZero m] (fits : m ≤ 2 ^ d) (F : Vector (Fin m) 256) :
    ByteDecode d (ByteEncode d F) = F :=
  Vector.ext fun i h => by rw [getElem_ByteDecode, field_ByteEncode fits F h, Fin.ofNat_val_eq_self]

/-- Decoding loses nothing exactly when every field is below the modulus. -/
theorem ByteEncode_ByteDecode_iff [NeZero m] (fits : m ≤ 2 ^ d) (B : Bytes (32 * d)) :
    ByteEncode d (ByteDecode d (m := m) B) = B ↔ ∀ i < 256, field d B i < m := by
  constructor
  · intro same i h
    rw [← same, field_ByteEncode fits _ h]
    exact Fin.isLt _
  · refine fun reduced => eq_of_fields (d := d) (n := 256) (by omega) fun i h => ?_
    rw [field_ByteEncode fits _ h, getElem_ByteDecode]
    exact Nat.mod_eq_of_lt (reduced i h)

theorem ByteEncode_ByteDecode (B : Bytes (32 * d)) :
    ByteEncode d (ByteDecode d (m := 2 ^ d) B) = B :=
  (ByteEncode_ByteDecode_iff (Nat.le_refl _) B).mpr fun i _ => field_lt B i

/-! ## Vectors of polynomials -/

theorem segments_ByteEncodeEach (F : Vector (Vector (Fin m) 256) k)
    (h : k * (32 * d) ≤ 32 * d * k) :
    segments (ByteEncodeEach d F) k (32 * d) h = F.map (ByteEncode d) :=
  Vector.ext fun i hi => Vector.ext fun j hj => by
    simp only [getElem_segments, ByteEncodeEach, Vector.getElem_cast, Vector.getElem_flatten,
      segment_div hj, segment_mod hj]

theorem field_ByteEncodeEach (fits : m ≤ 2 ^ d) (F : Vector (Vector (Fin m) 256) k) {i j : Nat}
    (hi : i < k) (hj : j < 256) : field d (ByteEncodeEach d F) (256 * i + j) = F[i][j].val := by
  rw [← field_segments _ (Nat.le_of_eq (Nat.mul_comm ..)) hi hj, segments_ByteEncodeEach,
    Vector.getElem_map, field_ByteEncode fits]

theorem getElem_ByteDecodeEach [NeZero m] (B : Bytes (32 * d * k)) {i j : Nat} (hi : i < k)
    (hj : j < 256) : (ByteDecodeEach d B)[i][j] = Fin.ofNat m (field d B (256 * i + j)) := by
  simp only [ByteDecodeEach, Vector.getElem_map, getElem_ByteDecode, field_segments _ _ hi hj]

theorem ByteDecodeEach_ByteEncodeEach [NeZero m] (fits : m ≤ 2 ^ d)
    (F : Vector (Vector (Fin m) 256) k) : ByteDecodeEach d (ByteEncodeEach d F) = F :=
  Vector.ext fun i hi => Vector.ext fun j hj => by
    rw [getElem_ByteDecodeEach, field_ByteEncodeEach fits F hi hj, Fin.ofNat_val_eq_self]

theorem ByteEncodeEach_ByteDecodeEach_iff [NeZero m] (fits : m ≤ 2 ^ d) (B : Bytes (32 * d * k)) :
    ByteEncodeEach d (ByteDecodeEach d (m := m) B) = B ↔ ∀ i < 256 * k, field d B i < m := by
  have recoded {i} (h : i < 256 * k) :
      field d (ByteEncodeEach d (ByteDecodeEach d (m := m) B)) i = field d B i % m := by
    rw [← Nat.div_add_mod i 256, field_ByteEncodeEach fits _ (by omega) (by omega),
      getElem_ByteDecodeEach, Fin.val_ofNat]
  constructor
  · intro same i h
    rw [← same, recoded h]
    exact Nat.mod_lt _ (Nat.pos_of_neZero m)
  · refine fun reduced => eq_of_fields (d := d) (n := 256 * k) (by grind) fun i h => ?_
    rw [recoded h, Nat.mod_eq_of_lt (reduced i h)]

end Spec.MLKEM
