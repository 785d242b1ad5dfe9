import Aeneas.Core.Properties.Slice
import Aeneas.Extracted.SHA2.Rounds
import Aeneas.Intrinsics.Properties.X86
import Aeneas.Std.Properties.Bytes
import Proofs.Bytes
import Spec.SHA2.Properties.Bytes

/-! # The contract of `Word`, and that `u32` and `u64` meet it -/

namespace Proofs.SHA2

open Aeneas qedcrypt.sha2 Spec Spec.SHA2

variable {w : Nat}

/-- The methods of `ops` are the functions of the family `F`, and move big-endian words. -/
class Implements (ops : rounds.Word (UScalar w)) (F : outParam (Family w)) : Prop where
  size : WordSize w
  bytes_eq : ops.BYTES.val = w / 8
  load (source : Slice U8) (fits : w / 8 ≤ source.val.length) :
    ops.load source ⦃ r => r.bv = word w (bytes source.val) 0 ⦄
  store (x : UScalar w) (target : Slice U8) (fits : w / 8 ≤ target.val.length) :
    ops.store x target ⦃ r => r.val.length = target.val.length ∧
      ∀ k < w / 8, byte r.val[k]! = .ofNat (x.val >>> (8 * (w / 8 - 1 - k))) ⦄
  add (x y : UScalar w) : ops.add x y ⦃ r => r.bv = x.bv + y.bv ⦄
  ch (x y z : UScalar w) : ops.ch x y z ⦃ r => r.bv = Ch x.bv y.bv z.bv ⦄
  maj (x y z : UScalar w) : ops.maj x y z ⦃ r => r.bv = Maj x.bv y.bv z.bv ⦄
  big_sigma0 (x : UScalar w) : ops.big_sigma0 x ⦃ r => r.bv = F.Sigma₀ x.bv ⦄
  big_sigma1 (x : UScalar w) : ops.big_sigma1 x ⦃ r => r.bv = F.Sigma₁ x.bv ⦄
  sigma0 (x : UScalar w) : ops.sigma0 x ⦃ r => r.bv = F.σ₀ x.bv ⦄
  sigma1 (x : UScalar w) : ops.sigma1 x ⦃ r => r.bv = F.σ₁ x.bv ⦄

attribute [step] Implements.load Implements.store Implements.add Implements.ch Implements.maj
  Implements.big_sigma0 Implements.big_sigma1 Implements.sigma0 Implements.sigma1

variable {l : List U8} {t : Nat}

theorem getElem!_bytes {i : Nat} : (bytes l)[i]! = byte l[i]! := by
  simp only [bytes, List.getElem!_eq_getElem?_getD, List.getElem?_map]
  cases l[i]? <;> rfl

/-- A word is known by its bytes. -/
theorem eq_word (size : WordSize w) {x : BitVec w}
    (same : ∀ k < w / 8, x.lane 8 k = l[w / 8 * t + (w / 8 - 1 - k)]!.bv) :
    x = word w (bytes l) t :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_word inside, BitVec.getLsbD_eq_getLsbD_lane (w := 8) (by decide),
      same _ (by omega), getElem!_bytes]
    rfl

/-- If `indices` reverse the bytes of each lane, and lane `j` of `x` has the bytes of word `t` as
memory holds them, the shuffle gives that word. -/
theorem lane_swapped {w n j t : Nat} {x indices : BitVec n} {l : List U8} (size : WordSize w)
    (inside : j < n / w)
    (reverses : ∀ j < n / w, ∀ k < w / 8, (indices.lane 8 (w / 8 * j + k)).msb = false ∧
      16 * ((w / 8 * j + k) / 16) + (indices.lane 8 (w / 8 * j + k)).toNat % 16 =
        w / 8 * j + (w / 8 - 1 - k))
    (loaded : ∀ k < w / 8, x.lane 8 (w / 8 * j + k) = l[w / 8 * t + k]!.bv) :
    (X86.Op.shuffleBytes x indices).lane w j = word w (bytes l) t :=
  eq_word size fun k low => by
    have ⟨kept, source⟩ := reverses j inside k low
    clear reverses
    rw [BitVec.lane_lane (by omega) low,
      X86.Op.lane_shuffleBytes (by clear source; obtain rfl | rfl := size <;> omega), kept, source]
    exact loaded _ (by omega)

theorem word_slice (size : WordSize w) {lo hi : Nat} (start : lo = t * (w / 8))
    (fits : lo + w / 8 ≤ hi) : word w (bytes (l.slice lo hi)) 0 = word w (bytes l) t :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_word inside, getLsbD_word inside, getElem!_bytes, getElem!_bytes,
      List.getElem!_slice (by omega), start, Nat.mul_zero, Nat.zero_add, Nat.mul_comm]

private theorem from_be_bytes_eq {n : Usize} {a : Array U8 n} (size : w = 8 * n.val)
    (same : a.val = l.slice 0 n.val) : (UScalar.from_be_bytes w a).bv = word w (bytes l) 0 :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_word inside, getElem!_bytes, UScalar.from_be_bytes,
      UScalar.getLsbD_from_le_bytes size inside, Array.val_reverse,
      List.getElem!_reverse (by rw [Array.length_val]; omega), Array.length_val, same,
      List.getElem!_slice (by omega), show w / 8 = n.val by omega]
    rfl

theorem byte_to_le_bytes {n : Usize} {x : UScalar w} {k : Nat} (inside : k < n.val) :
    byte (x.to_le_bytes n).val[k]! = .ofNat (x.val >>> (8 * k)) := by
  rw [byte, UScalar.bv_to_le_bytes inside]
  rfl

private theorem ch_eq (x y z : BitVec w) : z ^^^ (x &&& (y ^^^ z)) = Ch x y z := by
  ext i
  simp only [Ch, BitVec.getElem_xor, BitVec.getElem_and, BitVec.getElem_not]
  cases x[i] <;> cases y[i] <;> cases z[i] <;> rfl

private theorem maj_eq (x y z : BitVec w) : y ^^^ ((x ^^^ y) &&& (y ^^^ z)) = Maj x y z := by
  ext i
  simp only [Maj, BitVec.getElem_xor, BitVec.getElem_and]
  cases x[i] <;> cases y[i] <;> cases z[i] <;> rfl

instance u32_implements : Implements rounds.u32.Word family256 where
  size := .inl rfl
  bytes_eq := rfl
  load _ _ := by
    step* [rounds.u32.Word]
    exact from_be_bytes_eq rfl (by simp_lists [*])
  store _ _ _ := by
    step* [rounds.u32.Word]
    simp_lists [*, byte_to_le_bytes]
  add _ _ := spec_ok.2 rfl
  ch _ _ _ := spec_ok.2 (ch_eq ..)
  maj _ _ _ := spec_ok.2 (maj_eq ..)
  big_sigma0 _ := spec_ok.2 rfl
  big_sigma1 _ := spec_ok.2 rfl
  sigma0 _ := spec_ok.2 rfl
  sigma1 _ := spec_ok.2 rfl

instance u64_implements : Implements rounds.u64.Word family512 where
  size := .inr rfl
  bytes_eq := rfl
  load _ _ := by
    step* [rounds.u64.Word]
    exact from_be_bytes_eq rfl (by simp_lists [*])
  store _ _ _ := by
    step* [rounds.u64.Word]
    simp_lists [*, byte_to_le_bytes]
  add _ _ := spec_ok.2 rfl
  ch _ _ _ := spec_ok.2 (ch_eq ..)
  maj _ _ _ := spec_ok.2 (maj_eq ..)
  big_sigma0 _ := spec_ok.2 rfl
  big_sigma1 _ := spec_ok.2 rfl
  sigma0 _ := spec_ok.2 rfl
  sigma1 _ := spec_ok.2 rfl

end Proofs.SHA2
