import Proofs.GCM.Bytes

/-! # The standard's algorithms, which are on bits, in terms of bytes in memory -/

namespace Proofs.GCM

open Aeneas Proofs.AES Spec Spec.GCM BigEndian

attribute [local irreducible] Spec.GCM.mul Spec.AES.AES

/-- The bits of some bytes, in the standard's order. -/
def bitsOf (l : List U8) : List Bool := bitsOfBytes (bytes l)

variable {l : List U8} {H J y : Block} {E : Block → Block} {i k : Nat}

@[scalar_simps] theorem length_bitsOf : (bitsOf l).length = 8 * l.length := by simp [bitsOf]

private theorem getElem_bitsOf (inside : i < (bitsOf l).length) :
    (bitsOf l)[i] = l[i / 8]!.bv.getLsbD (7 - i % 8) := by
  have : i / 8 < l.length := by scalar_tac
  simp only [bitsOf, getElem_bitsOfBytes, bits, Vector.getElem_ofFn, bytes, List.getElem_map,
    getElem!_pos l (i / 8) this]
  rfl

private theorem getLsbD_rev {x : Block} {j : Nat} (inside : j < 128) :
    (rev x).getLsbD j = (x.lane 8 (15 - j / 8)).getLsbD (j % 8) :=
  BitVec.getLsbD_ofLanes (by omega)

private theorem blockOfBits_bitsOf : blockOfBits (bitsOf l) k = blockOf l k :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_blockOfBits inside, blockOf, getLsbD_rev inside, lane_blockAt (by omega)]
    by_cases within : 128 * k + (127 - j) < (bitsOf l).length
    · rw [List.getElem?_eq_getElem within, Option.getD_some, getElem_bitsOf,
        show (128 * k + (127 - j)) / 8 = 16 * k + (15 - j / 8) by omega,
        show 7 - (128 * k + (127 - j)) % 8 = j % 8 by omega]
    · rw [List.getElem?_eq_none (by omega), getElem!_beyond (by scalar_tac)]
      exact BitVec.getLsbD_zero.symm

private theorem hashBits_bitsOf : hashBits H y (bitsOf l) = hashed H y l := by
  rw [hashBits, length_bitsOf, show (8 * l.length + 127) / 128 = (l.length + 15) / 16 by omega]
  exact ghash_congr fun _ _ => blockOfBits_bitsOf

theorem digest_bitsOf {A C : List U8} : digest H (bitsOf A) (bitsOf C) =
    mul (hashed H (hashed H 0#128 A) C ^^^ lengthBlock (8 * A.length) (8 * C.length)) H := by
  rw [digest, hashBits_bitsOf, hashBits_bitsOf, length_bitsOf, length_bitsOf]

theorem GCTR_bitsOf : GCTR E (inc₃₂ J) (bitsOf l) = bitsOf (masked (keystream E J) 0 l) := by
  rw [GCTR_eq]
  refine List.ext_getElem (by rw [List.length_mapIdx]; scalar_tac) fun i _ inside => ?_
  rw [List.getElem_mapIdx, getElem_bitsOf, getElem_bitsOf, getElem!_masked (by scalar_tac),
    UScalar.bv_xor, BitVec.getLsbD_xor, keystream, lane_rev (by omega), BitVec.getLsbD_lane,
    decide_eq_true (by omega), Bool.true_and, ← iterate_inc₃₂, iterate, bits, Vector.getElem_ofFn,
    BitVec.testBit_toNat, show 0 + i / 8 / 16 = i / 128 by omega,
    show 8 * (15 - i / 8 % 16) + (7 - i % 8) = 128 - 1 - i % 128 by omega]

theorem toString_blockOf {t : Nat} (whole : l.length = 16) :
    (blockOf l 0).toString.take (8 * t) = bitsOf (l.take t) := by
  refine List.ext_getElem (by simp [Block.toString, length_bitsOf]; omega) fun i _ inside => ?_
  have : i < 8 * t ∧ i < 128 := by scalar_tac
  simp only [List.getElem_take, Block.toString, Vector.getElem_toList, bits, Vector.getElem_ofFn]
  rw [getElem_bitsOf, List.getElem!_take (by omega), BitVec.testBit_toNat, blockOf,
    getLsbD_rev (by omega), lane_blockAt (by omega),
    show 16 * 0 + (15 - (128 - 1 - i) / 8) = i / 8 by omega,
    show (128 - 1 - i) % 8 = 7 - i % 8 by omega]

theorem preCounterBlock_short (short : l.length = 12) :
    preCounterBlock H (bitsOf l) = blockOf l 0 ||| 1#128 := by
  have length : (bitsOf l).length = 96 := by scalar_tac
  rw [preCounterBlock, if_pos length, ofString_eq (by simp [length]), ← blockOfBits_bitsOf]
  refine BitVec.eq_of_getLsbD_eq fun j inside => ?_
  rw [BitVec.getLsbD_or, getLsbD_blockOfBits inside, getLsbD_blockOfBits inside, BitVec.getLsbD_one,
    zeros, Vector.toList_replicate, Nat.zero_add]
  generalize bitsOf l = X at length
  by_cases j < 32
  · rw [List.getElem?_eq_none (l := X) (by omega), List.append_assoc,
      List.getElem?_append_right (by omega), List.getElem?_append, List.getElem?_replicate]
    grind
  · rw [List.append_assoc, List.getElem?_append_left (by omega)]
    grind

private theorem stateOf_ofString (B : Bytes 16) :
    stateOf (rev (.ofString (bitsOfBytes B.toList))) = .ofBytes B := by
  obtain ⟨l, same⟩ : ∃ l, bytes l = B.toList :=
    ⟨B.toList.map (⟨·.toBitVec⟩), by simp [bytes, byte, Function.comp_def]⟩
  rw [ofString_eq (by simp), ← same, ← bitsOf, blockOfBits_bitsOf, blockOf, rev_rev, ← stateAt,
    stateAt_zero, firstBytes_eq same]

/-- A map of states that is AES on bytes is the standard's CIPH on blocks. -/
theorem CIPH_eq {V K} {f : AES.State → AES.State}
    (same : ∀ B, f (.ofBytes B) = .ofBytes (AES.AES V B K)) (x : Block) :
    f (stateOf (rev x)) = stateOf (rev (OnBytes.CIPH V K x)) := by
  rw [OnBytes.CIPH, stateOf_ofString, ← same, ← stateOf_ofString,
    bitsOfBytes_packBits (n := 16), Block.ofString, int_bits, Nat.mod_eq_of_lt x.isLt,
    BitVec.ofNat_toNat, BitVec.setWidth_eq]

/-! ## Both algorithms -/

variable (E) (IV A text : List U8)

/-- The block J₀. -/
def start : Block := preCounterBlock (E 0#128) (bitsOf IV)

/-- The ciphertext of a plaintext, and the plaintext of a ciphertext. -/
def crypted : List U8 := masked (keystream E (start E IV)) 0 text

/-- The tag of a ciphertext, before it is cut short. -/
def wholeTag : Block := digest (E 0#128) (bitsOf A) (bitsOf text) ^^^ E (start E IV)

variable {E IV A text} {V : AES.Variant} {K : AES.Key V} {t : Nat} {T : List U8}

attribute [local irreducible] OnBytes.CIPH preCounterBlock digest GCTR Spec.GCM.tag

theorem GCM_AE_eq (supported : Supported (8 * t) (8 * IV.length) (8 * A.length) (8 * text.length))
    (whole : T.length = 16)
    (tagged : blockOf T 0 = wholeTag (OnBytes.CIPH V K) IV A (crypted (OnBytes.CIPH V K) IV text)) :
    OnBytes.GCM_AE V K t (bytes IV) (bytes text) (bytes A) =
      some (bytes (crypted (OnBytes.CIPH V K) IV text), bytes (T.take t)) := by
  rw [OnBytes.GCM_AE_eq_some, GCM_AE_eq_some]
  simp only [← bitsOf.eq_1, length_bitsOf]
  refine ⟨supported, GCTR_bitsOf, ?_⟩
  rw [tag_eq, ← toString_blockOf whole, tagged, wholeTag, start]
  rfl

theorem GCM_AD_eq {tag : List Byte}
    (supported : Supported (8 * t) (8 * IV.length) (8 * A.length) (8 * text.length))
    (whole : T.length = 16) (tagged : blockOf T 0 = wholeTag (OnBytes.CIPH V K) IV A text) :
    OnBytes.GCM_AD V K t (bytes IV) (bytes text) (bytes A) tag =
      if bytes (T.take t) = tag then some (bytes (crypted (OnBytes.CIPH V K) IV text))
      else none := by
  have twice : crypted (OnBytes.CIPH V K) IV (crypted (OnBytes.CIPH V K) IV text) = text :=
    masked_masked
  have sealed := GCM_AE_eq (V := V) (K := K) (IV := IV) (A := A) (t := t)
    (text := crypted (OnBytes.CIPH V K) IV text) (by rwa [crypted, length_masked]) whole
    (by rwa [twice])
  rw [twice] at sealed
  split
  next right => rwa [OnBytes.GCM_AD_iff_GCM_AE, ← right]
  next wrong =>
    refine Option.eq_none_iff_forall_ne_some.2 fun P opened => wrong ?_
    rw [OnBytes.GCM_AD_iff_GCM_AE, OnBytes.GCM_AE_eq_some, GCM_AE_eq_some] at opened
    rw [OnBytes.GCM_AE_eq_some, GCM_AE_eq_some] at sealed
    simpa only [bytesOfBits_bitsOfBytes] using
      congrArg bytesOfBits (sealed.2.2.symm.trans opened.2.2)

end Proofs.GCM
