import Spec.Notation.Concatenation
import Spec.Notation.Encodings
import Spec.Notation.Properties.Strings

/-!
# Each conversion and its inverse

Strings are joined and cut without loss, and a string of digits determines a number below its bound
and is determined by it.
-/

namespace Spec

variable {α β : Type} {m n d : Nat}

/-! ## Concatenation -/

@[simp] theorem split_append (X : Vector α m) (Y : Vector α n) : split (X ++ Y) = (X, Y) := by
  refine Prod.ext (Vector.ext fun i h => ?_) (Vector.ext fun i h => ?_) <;>
    simp [split, h]

@[simp] theorem append_split (Z : Vector α (m + n)) : (split Z).1 ++ (split Z).2 = Z := by
  refine Vector.ext fun i h => ?_
  simp only [split, Vector.getElem_append, getElem_slice]
  grind

theorem getElem_unflatten (Z : Vector α (m * n)) {i j : Nat} (hi : i < m) (hj : j < n) :
    (unflatten Z)[i][j] = Z[i * n + j]'(segment_lt hi hj) :=
  getElem_segments ..

@[simp] theorem unflatten_flatten (X : Vector (Vector α n) m) : unflatten X.flatten = X :=
  Vector.ext fun i hi => Vector.ext fun j hj => by
    simp only [getElem_unflatten, Vector.getElem_flatten, segment_div hj, segment_mod hj]

@[simp] theorem flatten_unflatten (Z : Vector α (m * n)) : (unflatten Z).flatten = Z :=
  Vector.ext fun i h => by simp only [Vector.getElem_flatten, getElem_unflatten, Nat.div_add_mod']

/-- A one and any number of zeros can be taken off the end of a string in one way alone. -/
theorem eq_of_append_one_zeros {X Y : List Bool}
    (same : X ++ [true] ++ List.replicate m false = Y ++ [true] ++ List.replicate n false) :
    X = Y := by
  simpa using congrArg (·.reverse.dropWhile not) same

/-! ## Blocks -/

theorem length_blocks (X : List α) : (blocks d X).length = ceilDiv X.length d := by
  simp [blocks, range]

theorem getElem_blocks (X : List α) {i : Nat} (h : i < (blocks d X).length) :
    (blocks d X)[i] = (X.drop (i * d)).take d := by
  simp [blocks, range]

theorem flatten_blocks (positive : 0 < d) (X : List α) : (blocks d X).flatten = X := by
  have first (k : Nat) :
      ((List.range' 0 k).map fun i => (X.drop (i * d)).take d).flatten = X.take (k * d) := by
    induction k with
    | zero => simp
    | succ k ih => simp [List.range'_concat, ih, Nat.succ_mul, List.take_add]
  rw [blocks, range, first]
  exact List.take_of_length_le (le_ceilDiv_mul _ positive)

theorem blocks_append (positive : 0 < d) {B : List α} (whole : B.length = d) (X : List α) :
    blocks d (B ++ X) = B :: blocks d X := by
  refine List.ext_getElem ?_ fun i _ _ => ?_
  · rw [List.length_cons, length_blocks, length_blocks, ceilDiv, ceilDiv,
      ← Nat.add_div_right (X.length + d - 1) positive, List.length_append]
    congr 1
    omega
  · subst whole
    cases i <;> simp [getElem_blocks, Nat.succ_mul, Nat.add_comm _ B.length]

/-- Combining block `j` with `stream j`, for each `j`, is combining entry by entry. -/
theorem flatten_zipWith_blocks (positive : 0 < d) (f : α → β → α) (stream : Nat → Vector β d)
    (X : List α) :
    ((blocks d X).mapIdx fun j B => B.zipWith f (stream j).toList).flatten =
      X.mapIdx fun i x => f x ((stream (i / d))[i % d]'(Nat.mod_lt i positive)) := by
  rw [← flatten_blocks positive (X.mapIdx _)]
  refine congrArg _ (List.ext_getElem (by simp [length_blocks]) fun j _ _ => ?_)
  simp only [List.getElem_mapIdx, getElem_blocks]
  refine List.ext_getElem (by simp) fun i _ h => ?_
  have inside : i < d := by simp at h; omega
  simp [segment_div inside, Nat.mod_eq_of_lt inside]

/-! ## Lowest digit first -/

namespace LittleEndian

theorem testBit_toNat (X : List Byte) (i : Nat) :
    (toNat X).testBit i = (X[i / 8]?.getD 0).toNat.testBit (i % 8) := by
  induction X generalizing i with
  | nil => simp [toNat]
  | cons byte X ih =>
    rw [toNat, List.foldr_cons, ← toNat, Nat.add_comm,
      Nat.testBit_two_pow_mul_add (i := 8) _ byte.toNat_lt, ih]
    split
    next low => simp [Nat.div_eq_of_lt low, Nat.mod_eq_of_lt low]
    next =>
      obtain ⟨j, rfl⟩ : ∃ j, i = j + 8 := ⟨i - 8, by omega⟩
      simp

theorem testBit_bytes (x : Nat) {i j : Nat} (hi : i < n) (hj : j < 8) :
    (bytes n x)[i].toNat.testBit j = x.testBit (8 * i + j) := by
  rw [bytes, Vector.getElem_ofFn, testBit_ofNat_byte hj, Nat.testBit_shiftRight]

theorem toNat_bytes (n x : Nat) : toNat (bytes n x).toList = x % 2 ^ (8 * n) := by
  refine Nat.eq_of_testBit_eq fun i => ?_
  rw [testBit_toNat, Nat.testBit_mod_two_pow, Vector.getElem?_toList]
  by_cases inside : i < 8 * n
  · rw [Vector.getElem?_eq_getElem (by omega), Option.getD_some, testBit_bytes _ _ (by omega),
      Nat.div_add_mod, decide_eq_true inside, Bool.true_and]
  · rw [Vector.getElem?_eq_none (by omega)]
    simp [inside]

theorem bytes_toNat (X : Bytes n) : bytes n (toNat X.toList) = X :=
  Vector.ext fun i hi => byte_ext fun j hj => by
    rw [testBit_bytes _ hi hj, testBit_toNat, testBit_getElem X hi hj, bitAt,
      Vector.getElem?_toList]

theorem toNat_lt (X : Bytes n) : toNat X.toList < 2 ^ (8 * n) := by
  rw [← bytes_toNat X, toNat_bytes]
  exact Nat.mod_lt _ (Nat.two_pow_pos _)

end LittleEndian

/-! ## Highest digit first -/

namespace BigEndian

theorem testBit_int (X : List Bool) (i : Nat) : (int X).testBit i = X.reverse[i]?.getD false := by
  rw [int, List.foldl_eq_foldr_reverse]
  induction X.reverse generalizing i with
  | nil => simp
  | cons bit X ih =>
    rw [List.foldr_cons, Nat.testBit_two_pow_mul_add (i := 1) _ bit.toNat_lt, ih]
    cases i <;> simp [Nat.testBit_bool_toNat, -Nat.testBit_zero]

theorem int_bits (s x : Nat) : int (bits s x).toList = x % 2 ^ s := by
  refine Nat.eq_of_testBit_eq fun i => ?_
  rw [testBit_int, Nat.testBit_mod_two_pow]
  by_cases inside : i < s
  · simp [inside, bits, show s - 1 - (s - 1 - i) = i by omega]
  · simp [inside]

theorem bits_int {s : Nat} (X : Bits s) : bits s (int X.toList) = X :=
  Vector.ext fun i h => by
    simp [bits, testBit_int, show s - 1 - i < s by omega, show s - 1 - (s - 1 - i) = i by omega]

theorem int_lt {s : Nat} (X : Bits s) : int X.toList < 2 ^ s := by
  rw [← bits_int X, int_bits]
  exact Nat.mod_lt _ (Nat.two_pow_pos _)

theorem byte_int_bits (byte : Byte) : UInt8.ofNat (int (bits 8 byte.toNat).toList) = byte := by
  rw [int_bits, Nat.mod_eq_of_lt byte.toNat_lt, UInt8.ofNat_toNat]

theorem bits_byte_int (X : Bits 8) : bits 8 (UInt8.ofNat (int X.toList)).toNat = X := by
  rw [UInt8.toNat_ofNat', Nat.mod_eq_of_lt (int_lt X), bits_int]

theorem bitsOfBytes_cons (byte : Byte) (B : List Byte) :
    bitsOfBytes (byte :: B) = (bits 8 byte.toNat).toList ++ bitsOfBytes B :=
  List.flatMap_cons

@[simp] theorem length_bitsOfBytes (B : List Byte) : (bitsOfBytes B).length = 8 * B.length := by
  induction B with
  | nil => rfl
  | cons byte B ih => simp +arith [bitsOfBytes_cons, ih]

theorem bytesOfBits_bitsOfBytes (B : List Byte) : bytesOfBits (bitsOfBytes B) = B := by
  induction B with
  | nil => rfl
  | cons byte B ih =>
    rw [bitsOfBytes_cons, bytesOfBits, blocks_append (by decide) Vector.length_toList,
      List.map_cons, ← bytesOfBits, ih, byte_int_bits]

theorem bytesOfBits_toList (X : Bits (8 * n)) : bytesOfBits X.toList = (packBits X).toList := by
  refine List.ext_getElem (by simp [bytesOfBits, length_blocks, ceilDiv]; omega) fun i _ h => ?_
  rw [Vector.length_toList] at h
  simp only [bytesOfBits, packBits, List.getElem_map, getElem_blocks, Vector.getElem_toList,
    Vector.getElem_map]
  congr 2
  exact List.ext_getElem (by simp; omega) (by simp)

theorem getElem_bitsOfBytes (B : List Byte) {i : Nat} (h : i < (bitsOfBytes B).length) :
    (bitsOfBytes B)[i] = (bits 8 (B[i / 8]'(by simp at h; omega)).toNat)[i % 8] := by
  induction B generalizing i with
  | nil => simp at h
  | cons byte B ih =>
    simp only [bitsOfBytes_cons, List.getElem_append, Vector.length_toList]
    split
    next low => simp [Nat.div_eq_of_lt low, Nat.mod_eq_of_lt low]
    next =>
      obtain ⟨j, rfl⟩ : ∃ j, i = j + 8 := ⟨i - 8, by omega⟩
      simp [ih]

theorem bitsOfBytes_packBits (X : Bits (8 * n)) : bitsOfBytes (packBits X).toList = X.toList :=
  List.ext_getElem (by simp) fun i _ _ => by
    simp only [getElem_bitsOfBytes, packBits, Vector.getElem_toList, Vector.getElem_map,
      bits_byte_int, getElem_segments, Nat.div_add_mod']

theorem bitsOfBytes_bytesOfBits {X : List Bool} (whole : X.length % 8 = 0) :
    bitsOfBytes (bytesOfBits X) = X := by
  have fixed := bitsOfBytes_packBits (n := X.length / 8) ⟨X.toArray, by simp; omega⟩
  rwa [← bytesOfBits_toList] at fixed

/-- Read as a number, the `n` bytes of `x` are `x` modulo 256ⁿ. -/
theorem int_bytes (n x : Nat) : int (bitsOfBytes (bytes n x).toList) = x % 2 ^ (8 * n) := by
  rw [← int_bits]
  refine congrArg _ (List.ext_getElem (by simp) fun i _ h => ?_)
  rw [Vector.length_toList] at h
  simp only [getElem_bitsOfBytes, Vector.getElem_toList, bytes, bits, Vector.getElem_ofFn]
  rw [testBit_ofNat_byte (by omega), Nat.testBit_shiftRight]
  congr 1
  omega

end BigEndian

end Spec
