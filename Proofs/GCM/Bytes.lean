import Aeneas.Std.Properties.Bytes
import Proofs.AES.Blocks
import Spec.GCM.Properties.Blocks

/-! # GHASH and GCTR on bytes in memory, a part at a time -/

namespace Proofs.GCM

open Aeneas Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul

/-! ## Byte order -/

/-- `x` with its bytes reversed. It takes a block in memory to the standard's, and back. -/
def rev (x : Block) : Block := .ofLanes 8 fun k => x.lane 8 (15 - k)

/-- Block `b` of the bytes `l`, as the standard has it. Past their end it has zeros. -/
def blockOf (l : List U8) (b : Nat) : Block := rev (blockAt l b)

variable {x y H : Block} {l l' : List U8} {a b k m lo hi : Nat}

theorem lane_rev (low : k < 16) : (rev x).lane 8 k = x.lane 8 (15 - k) := BitVec.lane_ofLanes low

theorem rev_rev : rev (rev x) = x :=
  BitVec.ext_lanes 8 (by decide) fun k low => by
    rw [lane_rev low, lane_rev (by omega), show 15 - (15 - k) = k by omega]

theorem rev_xor : Additive rev := fun _ _ =>
  BitVec.ext_lanes 8 (by decide) fun k low => by simp only [BitVec.lane_xor, lane_rev low]

theorem stateOf_inj (same : stateOf x = stateOf y) : x = y :=
  BitVec.ext_lanes 8 (by decide) fun k low => by
    have := congrArg (Spec.AES.State.get · ⟨k % 4, by omega⟩ ⟨k / 4, by omega⟩) same
    simpa only [get_stateOf, Nat.mod_add_div, UInt8.ofBitVec.injEq] using this

theorem bv_from_le_bytes {a : Array U8 16#usize} :
    (UScalar.from_le_bytes 128 a).bv = blockAt a.val 0 :=
  BitVec.eq_of_getLsbD_eq fun j inside => by
    rw [UScalar.getLsbD_from_le_bytes (by rfl) inside, blockAt, BitVec.getLsbD_ofLanes (by omega),
      Nat.zero_add]

private theorem blockAt_reverse {a : Array U8 16#usize} :
    blockAt a.reverse.val 0 = rev (blockAt a.val 0) :=
  blockAt_eq fun k low => by
    rw [lane_rev low, lane_blockAt (by omega)]
    simp_lists

theorem bv_from_be_bytes {a : Array U8 16#usize} :
    (UScalar.from_be_bytes 128 a).bv = blockOf a.val 0 :=
  bv_from_le_bytes.trans blockAt_reverse

theorem blockAt_to_le_bytes {x : U128} : blockAt (x.to_le_bytes 16#usize).val 0 = x.bv := by
  rw [← bv_from_le_bytes, UScalar.from_le_bytes_to_le_bytes (by rfl)]

theorem blockAt_to_be_bytes {x : U128} : blockAt (x.to_be_bytes 16#usize).val 0 = rev x.bv :=
  blockAt_reverse.trans (congrArg rev blockAt_to_le_bytes)

theorem blockOf_to_be_bytes {x : U128} : blockOf (x.to_be_bytes 16#usize).val 0 = x.bv := by
  rw [blockOf, blockAt_to_be_bytes, rev_rev]

/-! ## Blocks of parts -/

theorem getElem!_beyond (past : l.length ≤ k) : l[k]! = 0#u8 := getElem!_neg l k (by omega)

theorem blockOf_beyond (past : l.length ≤ 16 * b) : blockOf l b = 0#128 := by
  rw [blockOf, blockAt_eq (x := 0#128) fun k _ => by
    rw [getElem!_beyond (by omega), BitVec.lane_zero]; rfl, rev_xor.zero]

theorem blockAt_zeros : blockAt (.replicate 16 0#u8) 0 = 0#128 :=
  blockAt_eq fun k _ => by rw [List.getElem!_replicate (by omega), BitVec.lane_zero]; rfl

theorem blockAt_slice (m : Nat) (part : lo = 16 * m ∧ (16 * (m + b) + 16 ≤ hi ∨ l.length ≤ hi)) :
    blockAt (l.slice lo hi) b = blockAt l (m + b) :=
  blockAt_congr fun k _ => by
    by_cases inside : lo + (16 * b + k) < hi
    · rw [List.getElem!_slice inside]
      congr 1
      omega
    · rw [getElem!_beyond (by scalar_tac), getElem!_beyond (by omega)]

theorem getElem!_padded {n : Nat} (fits : l.length ≤ n ∧ k < n) :
    ((List.replicate n 0#u8).setSlice 0 l)[k]! = l[k]! := by
  by_cases inside : k < l.length
  · simp_lists
  · rw [getElem!_beyond (l := l) (by omega)]
    simp_lists

private theorem take_append_slice (ordered : a ≤ b) : l.take a ++ l.slice a b = l.take b := by
  rw [List.slice, ← List.take_add, Nat.add_sub_cancel' ordered]

private theorem whole_or_last (cut : a = 16 * m) :
    (l.take a).length = 16 * m ∨ l.slice a b = [] := by
  rw [← List.length_eq_zero_iff]
  scalar_tac

/-! ## GHASH -/

/-- GHASH from `y`, over `l` padded with zeros to whole blocks. -/
def hashed (H y : Block) (l : List U8) : Block := ghash H y (blockOf l) ((l.length + 15) / 16)

theorem hashed_nil : hashed H y [] = y := by rw [hashed]; exact ghash.eq_1 ..

theorem hashed_block (one : 0 < l.length ∧ l.length ≤ 16) :
    hashed H y l = mul (y ^^^ blockOf l 0) H := by
  rw [hashed, show (l.length + 15) / 16 = 1 by omega, ghash, ghash]

theorem hashed_append (whole : l.length % 16 = 0) :
    hashed H (hashed H y l) l' = hashed H y (l ++ l') := by
  rw [hashed.eq_1 H y (l ++ l'), List.length_append, show (l.length + l'.length + 15) / 16 =
    (l.length + 15) / 16 + (l'.length + 15) / 16 by omega, ghash_add,
    ghash_congr (X := blockOf (l ++ l')) (X' := blockOf l) fun i _ =>
      congrArg rev (blockAt_congr fun j _ => List.getElem!_append_of_lt (by omega))]
  refine ghash_congr fun i _ => congrArg rev (blockAt_congr fun j _ => ?_)
  rw [List.getElem!_append_of_ge (by omega)]
  congr 1
  omega

theorem hashed_take (cut : a % 16 = 0 ∧ a ≤ b) :
    hashed H (hashed H y (l.take a)) (l.slice a b) = hashed H y (l.take b) := by
  rw [← take_append_slice cut.2]
  obtain whole | last := whole_or_last (l := l) (a := a) (b := b) (m := a / 16) (by omega)
  · exact hashed_append (by omega)
  · rw [last, hashed_nil, List.append_nil]

/-- What block `k` of `l` adds to its hash value from `y`. -/
def share (H y : Block) (l : List U8) (k : Nat) : Block :=
  timesPower H ((l.length + 15) / 16 - k) (blockOf l k ^^^ if k = 0 then y else 0#128)

theorem hashed_eq_xorSum (enough : 0 < l.length ∧ l.length ≤ 16 * m) :
    hashed H y l = xorSum (share H y l) m := by
  rw [hashed, ghash_eq_xorSum (by omega)]
  refine (xorSum_of_le (f := share H y l) (by omega) fun k _ _ => ?_).symm
  rw [share, blockOf_beyond (by omega), if_neg (by omega), BitVec.xor_zero, timesPower_xor.zero]

/-! ## GCTR -/

/-- Block `b` of the key stream after the counter block `J`, as it is in memory. -/
def keystream (E : Block → Block) (J : Block) (b : Nat) : Block := rev (E (counter J (b + 1)))

/-- `l` under the stream `S`, from its block `b`. -/
def masked (S : Nat → Block) (b : Nat) (l : List U8) : List U8 :=
  l.mapIdx fun p x => x ^^^ ⟨(S (b + p / 16)).lane 8 (p % 16)⟩

variable {S : Nat → Block}

@[scalar_simps] theorem length_masked : (masked S b l).length = l.length := List.length_mapIdx

theorem getElem!_masked (inside : k < l.length) :
    (masked S b l)[k]! = l[k]! ^^^ ⟨(S (b + k / 16)).lane 8 (k % 16)⟩ := by
  simp [masked, inside]

theorem masked_masked : masked S b (masked S b l) = l :=
  List.ext_getElem_default (by scalar_tac) fun k inside => by
    rw [getElem!_masked (by scalar_tac), getElem!_masked (by scalar_tac), UScalar.eq_iff_bv_eq]
    simp [UScalar.bv_xor, BitVec.xor_assoc]

theorem masked_slice (cut : lo = 16 * m) :
    masked S m (l.slice lo hi) = (masked S 0 l).slice lo hi :=
  List.ext_getElem_default (by scalar_tac) fun k inside => by
    rw [length_masked] at inside
    have : lo + k < hi ∧ lo + k < l.length := by scalar_tac
    rw [getElem!_masked inside, List.getElem!_slice this.1, List.getElem!_slice this.1,
      getElem!_masked this.2, show 0 + (lo + k) / 16 = m + k / 16 by omega,
      show (lo + k) % 16 = k % 16 by omega]

theorem masked_take (cut : a = 16 * m ∧ a ≤ b) :
    (masked S 0 l).take a ++ masked S m (l.slice a b) = (masked S 0 l).take b := by
  rw [masked_slice cut.1, take_append_slice cut.2]

/-- `now` is `new` in its first `m` bytes, and `old` in the others. -/
structure Partly (new old now : List U8) (m : Nat) : Prop where
  length : now.length = old.length
  done : ∀ p < old.length, p < m → now[p]! = new[p]!
  rest : ∀ p, m ≤ p → now[p]! = old[p]!

namespace Partly

variable {new old now part : List U8}

theorem start : Partly new old old 0 := ⟨rfl, nofun, fun _ _ => rfl⟩

theorem finish (partly : Partly (masked S b old) old now m) (all : old.length ≤ m) :
    now = masked S b old :=
  List.ext_getElem_default (partly.length.trans length_masked.symm) fun p inside =>
    partly.done p (partly.length ▸ inside) (by have := partly.length; omega)

/-- Writing `d` more bytes, with a part that may go on with what is there. -/
theorem write (partly : Partly new old now m) (d : Nat) (fits : d ≤ part.length)
    (fresh : ∀ q < d, m + q < old.length → part[q]! = new[m + q]!)
    (same : ∀ q < part.length, d ≤ q → part[q]! = now[m + q]!) :
    Partly new old (now.setSlice m part) (m + d) := by
  obtain ⟨length, done, rest⟩ := partly
  refine ⟨by scalar_tac, fun p _ _ => ?_, fun p _ => ?_⟩
  · by_cases early : p < m
    · rw [List.getElem!_setSlice_outside (.inl early), done p ‹_› early]
    · rw [List.getElem!_setSlice_inside (by omega), fresh _ (by omega) (by omega),
        Nat.add_sub_cancel' (by omega)]
  · rw [← rest p (by omega)]
    by_cases beyond : now.length ≤ p
    · rw [getElem!_beyond (by scalar_tac), getElem!_beyond beyond]
    by_cases inside : p < m + part.length
    · rw [List.getElem!_setSlice_inside (by omega), same _ (by omega) (by omega),
        Nat.add_sub_cancel' (by omega)]
    · exact List.getElem!_setSlice_outside (by omega)

theorem write_slice (partly : Partly new old now m) (d : Nat)
    (fits : m + d ≤ new.length) : Partly new old (now.setSlice m (new.slice m (m + d))) (m + d) :=
  partly.write d (by scalar_tac) (fun _ _ _ => List.getElem!_slice (by omega))
    fun _ _ _ => by scalar_tac

theorem slice_done (partly : Partly (masked S b old) old now m) (before : hi ≤ m) :
    now.slice lo hi = (masked S b old).slice lo hi := by
  have := partly.length
  refine List.ext_getElem_default (by scalar_tac) fun p _ => ?_
  have : lo + p < hi ∧ lo + p < old.length := by scalar_tac
  rw [List.getElem!_slice this.1, List.getElem!_slice this.1, partly.done _ this.2 (by omega)]

theorem slice_rest (partly : Partly new old now m) (after : m ≤ lo) :
    now.slice lo hi = old.slice lo hi := by
  have := partly.length
  refine List.ext_getElem_default (by scalar_tac) fun p _ => ?_
  have : lo + p < hi := by scalar_tac
  rw [List.getElem!_slice this, List.getElem!_slice this, partly.rest _ (by omega)]

end Partly

/-! ## The counter -/

theorem word_counter {J : Block} {n : Nat} (low : k < 4) :
    (counter J n).lane 32 k = if k = 0 then J.lane 32 0 + .ofNat 32 n else J.lane 32 k := by
  rw [counter, BitVec.lane_append (n := 32) (m := 96) (by decide)]
  by_cases first : k = 0
  · subst first
    exact BitVec.lane_self
  · rw [if_neg (by omega), if_neg first]
    refine BitVec.eq_of_getLsbD_eq fun j bit => ?_
    rw [BitVec.getLsbD_lane, BitVec.getLsbD_lane, BitVec.getLsbD_extractLsb',
      decide_eq_true (p := _ < 96) (by omega), Bool.true_and]
    congr 2
    omega

end Proofs.GCM
