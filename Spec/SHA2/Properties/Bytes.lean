import Spec.SHA2.Properties.Preprocessing
import Spec.SHA2.Properties.Rounds

/-!
# SHA-2 on whole bytes

Padding, parsing and the digest, with no bit strings. A word has `w / 8` bytes, a block `2 * w`, and
the length at the end of the padding `w / 4`.
-/

namespace Spec.SHA2

open BigEndian

variable {w : Nat}

/-- The two sizes of a word. -/
abbrev WordSize (w : Nat) : Prop := w = 32 ∨ w = 64

/-- Word `t` of the bytes `B`, big-endian. -/
def word (w : Nat) (B : List Byte) (t : Nat) : BitVec w :=
  .ofNat w (ofBits w fun j => B[w / 8 * t + (w / 8 - 1 - j / 8)]!.toNat.testBit (j % 8))

theorem getLsbD_word {B : List Byte} {t j : Nat} (inside : j < w) :
    (word w B t).getLsbD j = B[w / 8 * t + (w / 8 - 1 - j / 8)]!.toNat.testBit (j % 8) := by
  rw [word, BitVec.getLsbD_ofNat, testBit_ofBits _ inside, decide_eq_true inside, Bool.true_and]

/-- Byte `i` of H₀ ‖ … ‖ H₇. -/
def Variables.byte (H : Variables w) (i : Nat) : Byte :=
  .ofNat (H.toVector.toList[i / (w / 8)]!.toNat >>> (8 * (w / 8 - 1 - i % (w / 8))))

/-- What follows a message of `length` bytes: a one, `k` bytes of zeros, and the length. -/
def padding (w length k : Nat) : List Byte :=
  0x80 :: (List.replicate k 0 ++ (bytes (w / 4) (8 * length)).toList)

/-- With `k` bytes of zeros, the padding ends at the first end of a block that it can reach. -/
abbrev Fills (w length k : Nat) : Prop := (length + 1 + k + w / 4) % (2 * w) = 0 ∧ k < 2 * w

private theorem bitsOfBytes_append (A B : List Byte) :
    bitsOfBytes (A ++ B) = bitsOfBytes A ++ bitsOfBytes B :=
  List.flatMap_append

private theorem bitsOfBytes_zeros (k : Nat) :
    bitsOfBytes (List.replicate k 0) = List.replicate (8 * k) false :=
  List.ext_getElem (by simp) fun _ _ _ => by simp [getElem_bitsOfBytes, bits]

private theorem bitsOfBytes_bytes {n s : Nat} (size : s = 8 * n) (x : Nat) :
    bitsOfBytes (bytes n x).toList = (bits s x).toList := by
  refine List.ext_getElem (by simp [size]) fun i _ inside => ?_
  rw [Vector.length_toList] at inside
  simp only [getElem_bitsOfBytes, Vector.getElem_toList, bytes, bits, Vector.getElem_ofFn]
  rw [testBit_ofNat_byte (by omega), Nat.testBit_shiftRight]
  congr 1
  omega

theorem pad_bytes (size : WordSize w) {M : List Byte} {k : Nat} (fills : Fills w M.length k) :
    pad w (bitsOfBytes M) = bitsOfBytes (M ++ padding w M.length k) := by
  have one : (bits 8 (0x80 : Byte).toNat).toList = true :: List.replicate 7 false := by
    simp only [bits, Vector.toList_ofFn, List.ofFn_succ, List.ofFn_zero]
    decide
  have count : ((14 * w - ((8 * M.length : Nat) + 1) : Int) % (16 * w)).toNat = 7 + 8 * k := by
    obtain rfl | rfl := size <;> omega
  simp only [pad, padding, length_bitsOfBytes, count, bitsOfBytes_append, bitsOfBytes_cons, one,
    bitsOfBytes_zeros, bitsOfBytes_bytes (show 2 * w = 8 * (w / 4) by omega),
    ← List.replicate_append_replicate, List.append_assoc, List.cons_append, List.nil_append]

private theorem bit_of_bytes {B : List Byte} {i j : Nat} {x : Bool} (low : j < 8)
    (found : (bitsOfBytes B)[i * 8 + (7 - j)]? = some x) : x = B[i]!.toNat.testBit j := by
  obtain ⟨inside, rfl⟩ := List.getElem?_eq_some_iff.1 found
  have high : 7 - j < 8 := Nat.sub_lt_succ ..
  simp only [getElem_bitsOfBytes, segment_div high, segment_mod high, bits, Vector.getElem_ofFn,
    Nat.sub_sub_self (Nat.le_of_lt_succ low)]
  rw [getElem!_pos]

private theorem parse_bytes (size : WordSize w) {P : List Byte} (whole : P.length % (2 * w) = 0) :
    parse w (bitsOfBytes P) = (blocks (2 * w) P).map fun B => .ofFn fun t => word w B t.val := by
  obtain ⟨positive, eighths, places⟩ : 0 < 2 * w ∧ w = w / 8 * 8 ∧ ∀ j < w, w - 1 - j < w ∧
      w - 1 - (w - 1 - j) = j ∧ w / 8 - 1 - j / 8 < w / 8 ∧
      w - 1 - j = (w / 8 - 1 - j / 8) * 8 + (7 - j % 8) := by
    obtain rfl | rfl := size <;> decide +kernel
  clear size
  refine List.ext_getElem ?_ fun i inside _ => Vector.ext fun t early =>
    BitVec.eq_of_getLsbD_eq fun j low => ?_
  · obtain ⟨count, length⟩ := Nat.dvd_of_mod_eq_zero whole
    rw [length_parse, List.length_map, length_blocks, ceilDiv, length_bitsOfBytes,
      Nat.mul_assoc 8 2 w, Nat.mul_div_mul_left _ _ (by decide), length, Nat.add_sub_assoc positive,
      Nat.mul_add_div positive, Nat.mul_div_cancel_left _ positive,
      Nat.div_eq_of_lt (Nat.sub_one_lt_of_lt positive), Nat.add_zero]
  obtain ⟨inWord, back, inBytes, place⟩ := places j low
  have bit := bits_parse _ inside early inWord
  simp only [bits, Vector.getElem_ofFn, back, BitVec.testBit_toNat] at bit
  rw [List.getElem_map, Vector.getElem_ofFn, getLsbD_word low, getElem_blocks]
  generalize (parse w _)[i][t].getLsbD j = x at bit ⊢
  generalize w / 8 - 1 - j / 8 = k at inBytes place ⊢
  generalize w / 8 = n at eighths inBytes ⊢
  have inBlock : n * t + k < 2 * w := by
    simpa only [eighths, Nat.mul_comm, Nat.mul_assoc, Nat.mul_left_comm 2]
      using segment_lt early inBytes
  rw [place, show i * (16 * w) + (t * w + (k * 8 + (7 - j % 8))) =
    (i * (2 * w) + (n * t + k)) * 8 + (7 - j % 8) by
      rw [eighths, Nat.mul_assoc 8 2]; simp only [Nat.add_mul]; ac_rfl] at bit
  rw [bit_of_bytes (Nat.mod_lt j (by decide)) bit, List.getElem!_eq_getElem?_getD,
    List.getElem!_eq_getElem?_getD, List.getElem?_take_of_lt inBlock, List.getElem?_drop]

namespace Family

/-- The hash value that follows `H` and the whole blocks `B`. -/
def absorb (F : Family w) (H : Variables w) (B : List Byte) : Variables w :=
  (blocks (2 * w) B).foldl (fun H block => F.next (word w block) H) H

variable {F : Family w} {H : Variables w} {A B : List Byte}

theorem absorb_nil (size : WordSize w) : F.absorb H [] = H := by
  obtain rfl | rfl := size <;> rfl

theorem absorb_block (size : WordSize w) (one : A.length = 2 * w) :
    F.absorb H (A ++ B) = F.absorb (F.next (word w A) H) B := by
  rw [absorb, blocks_append (by omega) one, List.foldl_cons, absorb]

theorem absorb_append (size : WordSize w) (whole : 2 * w ∣ A.length) :
    F.absorb H (A ++ B) = F.absorb (F.absorb H A) B := by
  obtain ⟨count, length⟩ := whole
  induction count generalizing A H with
  | zero => rw [List.eq_nil_of_length_eq_zero length, absorb_nil size, List.nil_append]
  | succ count ih =>
    rw [Nat.mul_succ] at length
    have first : (A.take (2 * w)).length = 2 * w := List.length_take_of_le (by omega)
    rw [← A.take_append_drop (2 * w), List.append_assoc, absorb_block size first,
      absorb_block size first, ih (by rw [List.length_drop]; omega)]

theorem hashValue_bytes (size : WordSize w) {M : List Byte} {k : Nat} (fills : Fills w M.length k) :
    F.hashValue H.toVector (bitsOfBytes M) =
      (F.absorb H (M ++ padding w M.length k)).toVector := by
  have whole : (M ++ padding w M.length k).length % (2 * w) = 0 := by
    rw [← fills.1]
    simp +arith [padding]
  simp only [hashValue, pad_bytes size fills, parse_bytes size whole, absorb, pure_bind, bind_pure,
    List.forIn_pure_yield_eq_foldl, Id.run_pure, List.foldl_map]
  exact List.foldl_hom Variables.toVector fun H _ => compress_eq (fun _ => Vector.getElem_ofFn) H

/-- Each byte of a digest. -/
theorem getElem_digest (size : WordSize w) {M : List Byte} {k n i : Nat}
    (fills : Fills w M.length k) (fits : 8 * n ≤ 8 * w) (inside : i < n) :
    (packBits (F.digest H.toVector (8 * n) (bitsOfBytes M) fits))[i] =
      (F.absorb H (M ++ padding w M.length k)).byte i := by
  rw [digest, hashValue_bytes size fills, packBits, Vector.getElem_map, Variables.byte]
  generalize (F.absorb H _).toVector = V
  refine byte_ext fun j low => ?_
  have eighths : w = 8 * (w / 8) ∧ 0 < w / 8 := by obtain rfl | rfl := size <;> decide
  have high : 8 - 1 - j < 8 := Nat.sub_lt_succ 7 j
  have inValue : i / (w / 8) < 8 := Nat.div_lt_of_lt_mul <| by
    rw [Nat.mul_comm, ← eighths.1]
    exact Nat.lt_of_lt_of_le inside (Nat.le_of_mul_le_mul_left fits (by decide))
  obtain ⟨place, digit⟩ : (0 + (i * 8 + (8 - 1 - j))) / w = i / (w / 8) ∧
      w - 1 - (0 + (i * 8 + (8 - 1 - j))) % w = 8 * (w / 8 - 1 - i % (w / 8)) + j := by
    generalize w / 8 = m at eighths
    have := Nat.mod_lt i eighths.2
    rw [eighths.1, Nat.zero_add, ← Nat.div_div_eq_div_mul, Nat.mod_mul, segment_div high,
      segment_mod high]
    generalize i % m = k at this
    clear fills size eighths inValue high inside fits
    exact ⟨rfl, by omega⟩
  rw [testBit_ofNat_byte low, testBit_ofNat_byte low, testBit_int, Nat.testBit_shiftRight,
    List.getElem?_eq_getElem (by simpa using low), getElem!_pos _ _ (by simpa using inValue)]
  simp only [Option.getD_some, List.getElem_reverse, Vector.length_toList, Vector.getElem_toList,
    getElem_segments, getElem_slice, Vector.getElem_flatten, Vector.getElem_map, bits,
    Vector.getElem_ofFn, place, digit]

end Family

end Spec.SHA2
