import Spec.GCM.Properties.Field
import Spec.GCM.Properties.Inverse

/-!
# GHASH and the counter, without loops

GHASH over a sequence of blocks from any value, as a recurrence and as a sum of powers of H. A bit
string is read with zeros past its end, so that padding it changes nothing.
-/

namespace Spec.GCM

open BigEndian

attribute [local irreducible] mul

variable {H y : Block} {X X' : Nat → Block} {n m : Nat}

/-- Algorithm 2 on the first `n` of the blocks `X`, with Y₀ = `y`. -/
def ghash (H y : Block) (X : Nat → Block) : Nat → Block
  | 0 => y
  | n + 1 => mul (ghash H y X n ^^^ X n) H

theorem ghash_congr (same : ∀ i < n, X i = X' i) : ghash H y X n = ghash H y X' n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [ghash, ghash, ih fun i _ => same i (by omega), same n (by omega)]

theorem ghash_add : ghash H y X (n + m) = ghash H (ghash H y X n) (fun j => X (n + j)) m := by
  induction m with
  | zero => rfl
  | succ m ih => rw [← Nat.add_assoc, ghash, ghash, ih]

/-- `a • Hⁿ`. -/
def timesPower (H : Block) (n : Nat) (a : Block) : Block := iterate (mul · H) n a

theorem timesPower_xor : Additive (timesPower H n) := (xor_mul H).iterate n

theorem ghash_eq_xorSum (some : 0 < n) : ghash H y X n =
    xorSum (fun k => timesPower H (n - k) (X k ^^^ if k = 0 then y else 0#128)) n := by
  induction n with
  | zero => omega
  | succ n ih =>
    obtain rfl | positive := Nat.eq_zero_or_pos n
    · simp [ghash, xorSum, timesPower, iterate, BitVec.xor_comm]
    rw [ghash, ih positive, xorSum, if_neg (by omega), BitVec.xor_zero, Nat.add_sub_cancel_left]
    refine (xor_mul H _ _).trans (congrArg (· ^^^ mul (X n) H) ((xor_mul H).map_xorSum.trans ?_))
    refine xorSum_congr fun k _ => ?_
    rw [show n + 1 - k = n - k + 1 by omega, timesPower, timesPower, iterate_succ]

/-! ## Bit strings -/

variable {A B : List Bool}

/-- Block `k` of a bit string, with zeros past its end. -/
def blockOfBits (A : List Bool) (k : Nat) : Block :=
  .ofNat 128 (ofBits 128 fun j => A[128 * k + (127 - j)]?.getD false)

theorem getLsbD_blockOfBits {k j : Nat} (inside : j < 128) :
    (blockOfBits A k).getLsbD j = A[128 * k + (127 - j)]?.getD false := by
  rw [blockOfBits, BitVec.getLsbD_ofNat, testBit_ofBits _ inside, decide_eq_true inside,
    Bool.true_and]

theorem blockOfBits_congr {k k' : Nat}
    (same : ∀ i < 128, A[128 * k + i]?.getD false = B[128 * k' + i]?.getD false) :
    blockOfBits A k = blockOfBits B k' :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_blockOfBits inside, getLsbD_blockOfBits inside, same _ (by omega)]

theorem ofString_eq (whole : A.length = 128) : Block.ofString A = blockOfBits A 0 :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [getLsbD_blockOfBits inside, Block.ofString, BitVec.getLsbD_ofNat, testBit_int,
      decide_eq_true inside, Bool.true_and, List.getElem?_reverse (by omega), whole, Nat.zero_add]

/-- GHASH from `y`, over `A` padded with zeros to whole blocks. -/
def hashBits (H y : Block) (A : List Bool) : Block :=
  ghash H y (blockOfBits A) ((A.length + 127) / 128)

private theorem GHASH_eq (whole : A.length % 128 = 0) : GHASH H A = hashBits H 0#128 A := by
  have count : (blocks 128 A).length = (A.length + 127) / 128 := length_blocks A
  simp only [GHASH]
  show Id.run (forIn' (blocks 128 A) _ (fun _ _ => _) >>= _) = _
  rw [forIn'_list (ghash H 0#128 (blockOfBits A)), count]
  case start => rfl
  case step =>
    intro i inside
    simp only [pure_bind]
    rw [getElem_blocks, ofString_eq (by simp; omega), ghash,
      blockOfBits_congr (B := A) (k' := i) fun j low => by simp [low, Nat.mul_comm]]
  simp only [pure_bind, Id.run_pure, hashBits]

private theorem hashBits_append (whole : A.length % 128 = 0) :
    hashBits H y (A ++ B) = hashBits H (hashBits H y A) B := by
  rw [hashBits, List.length_append, show (A.length + B.length + 127) / 128 =
    (A.length + 127) / 128 + (B.length + 127) / 128 by omega, ghash_add,
    ghash_congr (X := blockOfBits (A ++ B)) (X' := blockOfBits A) fun i _ =>
      blockOfBits_congr fun j _ => by rw [List.getElem?_append_left (by omega)]]
  refine ghash_congr fun i _ => blockOfBits_congr fun j _ => ?_
  rw [List.getElem?_append_right (by omega)]
  congr 2
  omega

private def padded (A : List Bool) : List Bool :=
  A ++ .replicate (128 * ceilDiv A.length 128 - A.length) false

private theorem length_padded : (padded A).length = 128 * ((A.length + 127) / 128) := by
  simp only [padded, ceilDiv, List.length_append, List.length_replicate]
  omega

private theorem hashBits_padded : hashBits H y (padded A) = hashBits H y A := by
  rw [hashBits, length_padded, Nat.mul_add_div (by decide), show 127 / 128 = 0 from rfl]
  refine ghash_congr fun i _ => blockOfBits_congr fun j _ => ?_
  rw [padded]
  grind

/-- `[a]₆₄ ‖ [c]₆₄`. -/
def lengthBlock (a c : Nat) : Block := BitVec.ofNat 64 a ++ BitVec.ofNat 64 c

/-- S in Algorithm 4, step 5. -/
def digest (H : Block) (A C : List Bool) : Block :=
  mul (hashBits H (hashBits H 0#128 A) C ^^^ lengthBlock A.length C.length) H

private theorem GHASH_padded (A C : List Bool) :
    GHASH H (padded A ++ (padded C ++ ((bits 64 A.length).toList ++ (bits 64 C.length).toList))) =
      digest H A C := by
  have last (a c : Nat) :
      blockOfBits ((bits 64 a).toList ++ (bits 64 c).toList) 0 = lengthBlock a c :=
    BitVec.eq_of_getLsbD_eq fun j inside => by
      rw [getLsbD_blockOfBits inside, lengthBlock, BitVec.getLsbD_append (n := 64) (m := 64)]
      simp only [List.getElem?_append, Vector.length_toList, Vector.getElem?_toList, bits,
        Vector.getElem?_ofFn, BitVec.getLsbD_ofNat]
      grind
  rw [GHASH_eq (by simp [length_padded]), hashBits_append (by simp [length_padded]),
    hashBits_append (by simp [length_padded]), hashBits_padded, hashBits_padded, digest, ← last,
    hashBits]
  simp only [List.length_append, Vector.length_toList, ghash]

theorem tag_eq {CIPH : Block → Block} {t : Nat} {J₀ : Block} (A C : List Bool) :
    tag CIPH t H J₀ A C = (digest H A C ^^^ CIPH J₀).toString.take t := by
  have := GHASH_padded (H := H) A C
  simp only [padded, List.append_assoc] at this
  simp only [tag, zeros, Vector.toList_replicate, List.append_assoc, this, MSB, GCTR_eq]
  refine congrArg _ (List.ext_getElem (by simp [Block.toString]) fun i _ inside => ?_)
  have low : i < 128 := by simpa [Block.toString] using inside
  simp [Block.toString, bits, Nat.div_eq_of_lt low, Nat.mod_eq_of_lt low, iterate]

theorem preCounterBlock_eq {IV : List Bool} (other : IV.length ≠ 96) :
    preCounterBlock H IV = digest H [] IV := by
  have zero : (bits 64 0).toList = .replicate 64 false :=
    List.ext_getElem (by simp) fun _ _ _ => by
      simp only [bits, Vector.getElem_toList, Vector.getElem_ofFn, Nat.zero_testBit,
        List.getElem_replicate]
  rw [preCounterBlock, if_neg other, ← GHASH_padded, show padded [] = [] from rfl, List.length_nil,
    zero]
  simp only [padded, zeros, Vector.toList_replicate, ← List.replicate_append_replicate,
    List.append_assoc, List.nil_append]

/-! ## The counter -/

/-- `J` with `n` added to its low 32 bits, which wrap. -/
def counter (J : Block) (n : Nat) : Block :=
  J.extractLsb' 32 96 ++ (J.extractLsb' 0 32 + .ofNat 32 n)

theorem counter_zero (J : Block) : counter J 0 = J := by
  rw [counter, BitVec.add_zero, BitVec.extractLsb'_append_extractLsb'_eq_extractLsb' (by rfl)]
  exact BitVec.extractLsb'_eq_self

theorem iterate_inc₃₂ (J : Block) (n : Nat) : iterate inc₃₂ n J = counter J n := by
  induction n with
  | zero => exact (counter_zero J).symm
  | succ n ih =>
    rw [iterate_succ, ih, inc₃₂, counter, counter,
      BitVec.extractLsb'_append_eq_left (w := 96) (w' := 32),
      BitVec.extractLsb'_append_eq_right (w := 96) (w' := 32), BitVec.ofNat_add, BitVec.add_assoc]
    rfl

end Spec.GCM
