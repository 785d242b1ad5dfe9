import Aeneas.Extracted.AES.Sbox
import Aeneas.Intrinsics.Properties.Lanes
import Aeneas.Std.Properties.Elementwise
import Aeneas.Std.Properties.Evaluation
import Aeneas.Tactic
import Spec.AES.Transformations

/-!
# The circuit of the S-box

Each word in the circuit holds, at each position, some function of the input byte at that position.
The function's truth table is a number of 256 bits, and each gate acts on the tables as it does on
the words. So one run on the tables checks the circuit for all bytes.
-/

namespace Proofs.AES

open Aeneas qedcrypt.aes Spec.AES

/-- Eight words that hold 64 bytes, one at each position. -/
abbrev Planes := Array U64 8#usize

/-- The byte at position `p`. -/
def slot (x : Planes) (p : Nat) : Spec.Byte := ⟨.ofBits fun j => x.val[j]!.bv.getLsbD p⟩

theorem getLsbD_slot {x : Planes} {p j : Nat} (h : j < 8) :
    (slot x p).toBitVec.getLsbD j = x.val[j]!.bv.getLsbD p :=
  BitVec.getLsbD_ofBits h

theorem slot_eq {x : Planes} {p : Nat} {b : Spec.Byte}
    (h : ∀ j < 8, x.val[j]!.bv.getLsbD p = b.toBitVec.getLsbD j) : slot x p = b :=
  UInt8.toBitVec_inj.1 <| BitVec.eq_of_getLsbD_eq fun j low => (getLsbD_slot low).trans (h j low)

/-! ## The circuit on truth tables -/

namespace Tables

abbrev Gf4 := Nat × Nat
abbrev Gf16 := Gf4 × Gf4

def add4 (a b : Gf4) : Gf4 := (a.1 ^^^ b.1, a.2 ^^^ b.2)

def mul4 (a b : Gf4) : Gf4 :=
  (a.1 &&& b.1 ^^^ a.2 &&& b.2, a.1 &&& b.1 ^^^ (a.1 ^^^ a.2) &&& (b.1 ^^^ b.2))

def add16 (a b : Gf16) : Gf16 := (add4 a.1 b.1, add4 a.2 b.2)

def mul16 (a b : Gf16) : Gf16 :=
  let low := mul4 a.1 b.1
  let high := mul4 a.2 b.2
  (add4 low (high.2, high.1 ^^^ high.2), add4 low (mul4 (add4 a.1 a.2) (add4 b.1 b.2)))

def invert16 (x : Gf16) : Gf16 :=
  let both := add4 x.1 x.2
  let norm := add4 (mul4 x.1 both) (x.2.2, x.2.1)
  (mul4 both (norm.1 ^^^ norm.2, norm.2), mul4 x.2 (norm.1 ^^^ norm.2, norm.2))

def invert (x : Nat → Nat) (j : Nat) : Nat :=
  let low := ((x 0, x 1), (x 2, x 3))
  let high := ((x 4, x 5), (x 6, x 7))
  let both := add16 low high
  let scale := invert16 <|
    add16 (mul16 low both) ((x 6, x 6 ^^^ x 7), (x 5 ^^^ x 6 ^^^ x 7, x 4 ^^^ x 7))
  let a := mul16 both scale
  let b := mul16 high scale
  [a.1.1, a.1.2, a.2.1, a.2.2, b.1.1, b.1.2, b.2.1, b.2.2].getD j 0

def sum (row : Nat) (x : Nat → Nat) : Nat → Nat
  | 0 => 0
  | j + 1 => sum row x j ^^^ if row / 2 ^ j % 2 = 1 then x j else 0

def apply (matrix : Array U8 8#usize) (x : Nat → Nat) (i : Nat) : Nat := sum matrix.val[i]!.val x 8

def not (t : Nat) : Nat := t ^^^ (2 ^ 256 - 1)

def add0x63 (x : Nat → Nat) (j : Nat) : Nat :=
  [not (x 0), not (x 1), x 2, x 3, x 4, not (x 5), not (x 6), x 7].getD j 0

/-- The table of bit `j` of `f`, on the bytes below `n`. -/
noncomputable def of (f : Spec.Byte → Spec.Byte) (n j : Nat) : Nat :=
  n.rec 0 fun i rest =>
    Nat.lor rest (Nat.shiftLeft (Nat.mod (Nat.shiftRight (f (.ofNat i)).toNat j) 2) i)

theorem testBit_of {f n j i} :
    (of f n j).testBit i = (decide (i < n) && (f (.ofNat i)).toNat.testBit j) := by
  induction n with
  | zero => exact Nat.zero_testBit i
  | succ n ih =>
    show (of f n j ||| ((f (.ofNat n)).toNat >>> j % 2 ^ 1) <<< n).testBit i = _
    rw [Nat.testBit_or, ih, Nat.testBit_shiftLeft, Nat.testBit_mod_two_pow, Nat.testBit_shiftRight]
    by_cases last : i = n
    · simp [last]
    · grind

theorem correct : ∀ j < 8,
    add0x63 (apply sbox.FROM_TOWER_MIXED (invert (apply sbox.INTO_TOWER (of id 256)))) j =
      of SBox 256 j ∧
    apply sbox.FROM_TOWER (invert (apply sbox.UNMIXED_INTO_TOWER (add0x63 (of id 256)))) j =
      of InvSBox 256 j := by
  decide +kernel

end Tables

/-! ## The circuit on words follows it -/

variable (input : Nat → Spec.Byte)

/-- The word that has, at each position, the entry of the table `t` for the input there. -/
private def word (t : Nat) : U64 := ⟨.ofBits fun p => t.testBit (input p).toNat⟩

private def gf4 (a : Tables.Gf4) := Array.make 2#usize [word input a.1, word input a.2] rfl
private def gf16 (a : Tables.Gf16) := Array.make 2#usize [gf4 input a.1, gf4 input a.2] rfl
private def planes (t : Nat → Nat) : Planes := .ofFn _ fun j => word input (t j)

variable {input}

private theorem word_eq {x : U64} {t : Nat}
    (h : ∀ p < 64, x.bv.getLsbD p = t.testBit (input p).toNat) : x = word input t :=
  UScalar.eq_iff_bv_eq.2 <| BitVec.eq_of_getLsbD_eq fun p low => by
    rw [h p low, word, BitVec.getLsbD_ofBits low]

private theorem getLsbD_word {t p : Nat} (h : p < 64) :
    (word input t).bv.getLsbD p = t.testBit (input p).toNat :=
  BitVec.getLsbD_ofBits h

private theorem word_xor {a b} : word input a ^^^ word input b = word input (a ^^^ b) :=
  word_eq fun _ h => by
    simp only [UScalar.bv_xor, BitVec.getLsbD_xor, getLsbD_word h, Nat.testBit_xor]

private theorem word_and {a b} : word input a &&& word input b = word input (a &&& b) :=
  word_eq fun _ h => by
    simp only [UScalar.bv_and, BitVec.getLsbD_and, getLsbD_word h, Nat.testBit_and]

private theorem word_not {a} : ~~~word input a = word input (Tables.not a) :=
  word_eq fun p h => by
    rw [UScalar.bv_not, BitVec.getLsbD_not, getLsbD_word h, Tables.not, Nat.testBit_xor,
      Nat.testBit_two_pow_sub_one, decide_eq_true h, decide_eq_true (input p).toNat_lt]
    simp

private theorem gf4_parts {a} : (gf4 input a).index_usize 0#usize = ok (word input a.1) ∧
    (gf4 input a).index_usize 1#usize = ok (word input a.2) := ⟨rfl, rfl⟩

private theorem gf16_parts {a} : (gf16 input a).index_usize 0#usize = ok (gf4 input a.1) ∧
    (gf16 input a).index_usize 1#usize = ok (gf4 input a.2) := ⟨rfl, rfl⟩

private theorem make_gf4 {a b h} :
    Array.make 2#usize [word input a, word input b] h = gf4 input (a, b) := rfl

private theorem make_gf16 {a b h} :
    Array.make 2#usize [gf4 input a, gf4 input b] h = gf16 input (a, b) := rfl

private theorem index_planes {t j} (h : j < 8) :
    (planes input t).index_usize j#usize = ok (word input (t j)) := by
  rw [← spec_eq_iff]
  step
  simp_lists [*, planes, Nat.mod_eq_of_lt]

private theorem make_planes {a b c d e f g h length} : Array.make 8#usize [word input a,
    word input b, word input c, word input d, word input e, word input f, word input g,
    word input h] length = planes input fun j => [a, b, c, d, e, f, g, h].getD j 0 := rfl

/-- Runs straight-line code on words that are given by their tables. -/
local macro "gates " "[" rules:Lean.Parser.Tactic.simpLemma,* "]" : tactic => `(tactic| (
  simp -implicitDefEqProofs only [ok_bind, gf4_parts, gf16_parts, index_planes, Nat.reduceLT,
    word_xor, word_and, word_not, make_gf4, make_gf16, make_planes, $rules,*]
  rfl))

private theorem add4_eq {a b} :
    sbox.add4 (gf4 input a) (gf4 input b) = ok (gf4 input (Tables.add4 a b)) := by
  gates [sbox.add4]

private theorem mul4_eq {a b} :
    sbox.mul4 (gf4 input a) (gf4 input b) = ok (gf4 input (Tables.mul4 a b)) := by
  gates [sbox.mul4]

private theorem add16_eq {a b} :
    sbox.add16 (gf16 input a) (gf16 input b) = ok (gf16 input (Tables.add16 a b)) := by
  gates [sbox.add16, add4_eq]

private theorem mul16_eq {a b} :
    sbox.mul16 (gf16 input a) (gf16 input b) = ok (gf16 input (Tables.mul16 a b)) := by
  gates [sbox.mul16, add4_eq, mul4_eq]

private theorem invert16_eq {a} :
    sbox.invert16 (gf16 input a) = ok (gf16 input (Tables.invert16 a)) := by
  gates [sbox.invert16, add4_eq, mul4_eq]

private theorem invert_eq {t} :
    sbox.invert (planes input t) = ok (planes input (Tables.invert t)) := by
  gates [sbox.invert, add16_eq, mul16_eq, invert16_eq]

private theorem add_0x63_eq {t} :
    sbox.add_0x63 (planes input t) = ok (planes input (Tables.add0x63 t)) := by
  gates [sbox.add_0x63]

private theorem mask_word {t} {bits : U8} :
    word input t &&& (UScalar.cast 64 (bits &&& 1#u8)).wrapping_neg =
      word input (if bits.val % 2 = 1 then t else 0) := by
  have low : (bits &&& 1#u8).val = bits.val % 2 := by simp
  refine word_eq fun p h => ?_
  rw [UScalar.bv_and, BitVec.getLsbD_and, getLsbD_word h]
  split
  · rw [show bits &&& 1#u8 = 1#u8 from UScalar.ext (low.trans ‹_›),
      show (UScalar.cast 64 1#u8).wrapping_neg.bv = .allOnes 64 by decide, BitVec.getLsbD_allOnes,
      decide_eq_true h, Bool.and_true]
  · rw [show bits &&& 1#u8 = 0#u8 from UScalar.ext (low.trans (show _ = 0 by omega)),
      show (UScalar.cast 64 0#u8).wrapping_neg.bv = 0#64 by decide]
    simp

private theorem sum_spec {row t} :
    sbox.sum row (planes input t) ⦃ r => r = word input (Tables.sum row.val t 8) ⦄ := by
  step [sbox.sum] using fun j r => r = word input (Tables.sum row.val t j)
  · exact word_eq fun _ _ => by simp [Tables.sum, UScalar.bv_ofNat]
  · step* [sbox.sum]
    simp_lists [*, planes, mask_word, word_xor, Tables.sum]

private theorem apply_eq {matrix t} :
    sbox.apply matrix (planes input t) = ok (planes input (Tables.apply matrix t)) := by
  rw [← spec_eq_iff]
  step [sbox.apply, Array.forRange_set_spec]
    using fun i x => x = word input (Tables.apply matrix t i) as ⟨_, rows⟩
  · step* [sbox.apply, sum_spec]
    exact ⟨_, ‹_›, by simp only [*, Tables.apply]⟩
  · exact Array.ext_getElem fun i low => by rw [rows i low, planes, Array.getElem!_ofFn low]

private theorem planes_slot (x : Planes) : planes (slot x) (Tables.of id 256) = x :=
  Array.ext_getElem fun j low => by
    rw [planes, Array.getElem!_ofFn low]
    refine (word_eq fun p _ => ?_).symm
    rw [Tables.testBit_of, decide_eq_true (slot x p).toNat_lt, UInt8.ofNat_toNat,
      ← getLsbD_slot low]
    rfl

private theorem slot_planes {t f} (same : ∀ j < 8, t j = Tables.of f 256 j) (p) (inside : p < 64) :
    slot (planes input t) p = f (input p) :=
  slot_eq fun j low => by
    rw [planes, Array.getElem!_ofFn (by exact low), getLsbD_word inside, same j low,
      Tables.testBit_of, decide_eq_true (input p).toNat_lt, UInt8.ofNat_toNat]
    rfl

theorem sub_bytes_slots (x : Planes) :
    sbox.sub_bytes x ⦃ r => ∀ p < 64, slot r p = SBox (slot x p) ⦄ := by
  rw (occs := [1]) [← planes_slot x]
  rw [sbox.sub_bytes, apply_eq, ok_bind, invert_eq, ok_bind, apply_eq, ok_bind, add_0x63_eq,
    spec_ok]
  exact slot_planes fun j low => (Tables.correct j low).1

theorem inv_sub_bytes_slots (x : Planes) :
    sbox.inv_sub_bytes x ⦃ r => ∀ p < 64, slot r p = InvSBox (slot x p) ⦄ := by
  rw (occs := [1]) [← planes_slot x]
  rw [sbox.inv_sub_bytes, add_0x63_eq, ok_bind, apply_eq, ok_bind, invert_eq, ok_bind, apply_eq,
    spec_ok]
  exact slot_planes fun j low => (Tables.correct j low).2

end Proofs.AES
