import Aeneas.Extracted.Keccak
import Proofs.Arch.WordMemory
import Proofs.Bytes
import Proofs.SHA3.Rounds
import Spec.SHA3.Properties.Sponge

/-! # A Keccak state as bytes and as words, and the contract of the trait `Keccak` -/

namespace Proofs.SHA3

open Aeneas qedcrypt Spec.SHA3

deriving instance Inhabited for keccak.State

attribute [scalar_simps] keccak.BATCH

/-- The 200 bytes of a state. -/
def stateOf (s : keccak.State) : State := firstBytes 200 s._0.val

theorem getElem_stateOf {s : keccak.State} {i : Nat} (h : i < 200) :
    (stateOf s)[i] = byte s._0.val[i]! :=
  getElem_firstBytes h

/-- Adds each block to the start of the state, and permutes. -/
def absorbBlocks {rate : Usize} (S : State) (blocks : List (Array U8 rate)) : State :=
  blocks.foldl (fun S block => (S.xorBytes 0 (bytes block.val)).permute) S

/-- The methods of `ops` on one state return what their documentation says. -/
class Permutes {K : Type} (ops : keccak.Keccak K) : Prop where
  permute (token : K) (s : keccak.State) :
    ops.permute token s ⦃ r => stateOf r = (stateOf s).permute ⦄
  absorb_blocks (rate : Usize) (token : K) (s : keccak.State) (blocks : Slice (Array U8 rate))
      (words : rate.val % 8 = 0 ∧ rate.val ≤ 200) :
    ops.absorb_blocks rate token s blocks ⦃ r => stateOf r = absorbBlocks (stateOf s) blocks.val ⦄

/-- The same for `permute_batch`, which may spoil the states that are not wanted. -/
class PermutesBatch {K : Type} (ops : keccak.Keccak K) : Prop extends Permutes ops where
  permute_batch (token : K) (states : Array keccak.State 8#usize) (wanted : Array Bool 8#usize) :
    ops.permute_batch token states wanted ⦃ r =>
      ∀ j < 8, wanted.val[j]! → stateOf r.val[j]! = (stateOf states.val[j]!).permute ⦄

attribute [step] Permutes.permute Permutes.absorb_blocks PermutesBatch.permute_batch

/-! ## Words and bytes -/

private theorem getLsbD_ofBytes {S : State} {i z : Nat} (hi : i < 25) (hz : z < 64) :
    (Lanes.ofBytes S)[i].toBitVec.getLsbD z = S[8 * i + z / 8].toBitVec.getLsbD (z % 8) :=
  Lanes.testBit_ofBytes hi hz

private theorem getLsbD_wordAt {l : List U8} {i z : Nat} (hz : z < 64) :
    (wordAt l i).getLsbD z = l[8 * i + z / 8]!.bv.getLsbD (z % 8) :=
  BitVec.getLsbD_ofLanes (by omega)

variable {V : Type} [Inhabited V] {lane : V → BitVec 64} {a b : Array V 25#usize} {S : State}
  {s : keccak.State}

/-- The state that one lane of 25 vectors holds, as bytes. -/
def heldBy (lane : V → BitVec 64) (a : Array V 25#usize) : State := (lanesOf lane a).toBytes

private theorem heldBy_eq_iff :
    heldBy lane a = S ↔ ∀ i (_ : i < 25), lane a.val[i]! = (Lanes.ofBytes S)[i].toBitVec := by
  constructor
  · rintro rfl i inside
    rw [heldBy, Lanes.ofBytes_toBytes, getElem_lanesOf]
  · intro same
    rw [heldBy, ← Lanes.toBytes_ofBytes (S := S)]
    exact congrArg _ <| Vector.ext fun i inside =>
      UInt64.toBitVec_inj.1 (by rw [getElem_lanesOf, same i inside])

/-- What a load or a store must establish. -/
theorem heldBy_eq_stateOf (words : ∀ i < 25, lane a.val[i]! = wordAt s._0.val i) :
    heldBy lane a = stateOf s :=
  heldBy_eq_iff.2 fun i inside => BitVec.eq_of_getLsbD_eq fun z bit => by
    rw [words i inside, getLsbD_wordAt bit, getLsbD_ofBytes inside bit, getElem_stateOf]
    rfl

theorem heldBy_eq_permute (rounds : lanesOf lane b = (lanesOf lane a).keccakP 24) :
    heldBy lane b = (heldBy lane a).permute := by
  rw [heldBy, heldBy, State.permute_toBytes, rounds]

@[step] theorem permute_held_spec {ops : arch.lanes.U64Lanes V} [U64Bitwise ops lane]
    {token : ops.Token} :
    keccak.rounds.permute ops token a ⦃ r => heldBy lane r = (heldBy lane a).permute ⦄ :=
  spec_mono rounds_spec fun _ => heldBy_eq_permute

private theorem heldBy_eq_xorBytes {block : List U8} (whole : block.length % 8 = 0)
    (words : ∀ i < 25, lane b.val[i]! =
      if i < block.length / 8 then lane a.val[i]! ^^^ wordAt block i else lane a.val[i]!) :
    heldBy lane b = (heldBy lane a).xorBytes 0 (bytes block) :=
  heldBy_eq_iff.2 fun i inside => BitVec.eq_of_getLsbD_eq fun z bit => by
    rw [words i inside, getLsbD_ofBytes inside bit, State.getElem_xorBytes, UInt8.toBitVec_xor,
      BitVec.getLsbD_xor, ← getLsbD_ofBytes inside bit, ← heldBy_eq_iff.1 rfl i inside,
      if_pos (Nat.zero_le _), Nat.sub_zero, getD_bytes]
    by_cases added : i < block.length / 8
    · rw [if_pos added, if_pos (by omega), BitVec.getLsbD_xor, getLsbD_wordAt bit]
      rfl
    · rw [if_neg added, if_neg (by omega)]
      simp

/-- The inner loop of `absorb_blocks`, for any way of adding a word. -/
theorem add_block_spec {rate count : Usize}
    {body : Usize → Array V 25#usize → Result (Array V 25#usize)} (lane : V → BitVec 64)
    (block : Array U8 rate) (words : rate.val = 8 * count.val ∧ count.val ≤ 25)
    (turn : ∀ (i : Usize) b, i.val < count.val → body i b ⦃ r =>
      ∃ x, r = b.set i x ∧ lane x = lane b.val[i.val]! ^^^ wordAt block.val i.val ⦄) :
    forRange 0#usize count a body ⦃ r =>
      heldBy lane r = (heldBy lane a).xorBytes 0 (bytes block.val) ⦄ := by
  step using fun i b => ∀ k < 25,
    lane b.val[k]! = if k < i then lane a.val[k]! ^^^ wordAt block.val k else lane a.val[k]!
    as ⟨b, added⟩ by simp
  · intro i b ⟨_, inside⟩ before
    refine spec_mono (turn i b inside) fun _ ⟨_, same, word⟩ k _ => ?_
    obtain _ | rfl | _ := Nat.lt_trichotomy k i.val <;> simp_lists [same, word, before]
  · refine heldBy_eq_xorBytes (by scalar_tac) ?_
    rwa [show block.val.length / 8 = count.val by scalar_tac]

/-- The outer loop of `absorb_blocks`. -/
theorem absorb_loop_spec {rate : Usize} {blocks : List (Array U8 rate)}
    {body : Array U8 rate → Array V 25#usize → Result (Array V 25#usize)} (lane : V → BitVec 64)
    (turn : ∀ block a, body block a ⦃ r =>
      heldBy lane r = ((heldBy lane a).xorBytes 0 (bytes block.val)).permute ⦄) :
    forList blocks a body ⦃ r => heldBy lane r = absorbBlocks (heldBy lane a) blocks ⦄ := by
  induction blocks generalizing a with
  | nil => exact spec_ok.2 (by rw [absorbBlocks, List.foldl_nil])
  | cons block rest ih =>
    exact spec_bind (turn block a) fun _ next => by
      rw [absorbBlocks, List.foldl_cons, ← next]
      exact ih

attribute [irreducible] stateOf heldBy

/-! ## Storing several states -/

/-- Each state `j` has its first `lo` words `word j`, and the first `n` states have `count` more. -/
def Stored (word : Nat → Nat → BitVec 64) (lo count n : Nat) (l : List keccak.State) : Prop :=
  ∀ j < l.length, ∀ k, k < lo ∨ j < n ∧ k < lo + count → wordAt l[j]!._0.val k = word j k

variable {word : Nat → Nat → BitVec 64} {lo count n : Nat} {l : List keccak.State}

theorem Stored.write {start : Usize} {part : Slice U8} (before : Stored word lo count n l)
    (same : s = l[n]!) (fits : start.val = 8 * lo ∧ lo + count ≤ 25 ∧ 8 * count ≤ part.val.length)
    (words : ∀ m < count, wordAt part.val m = word n (lo + m)) :
    Stored word lo count (n + 1) (l.set n ⟨s._0.setSlice start part⟩) := fun j inside k wanted => by
  rw [List.length_set] at inside
  rw [List.getElem!_set inside]
  split
  case isFalse => exact before j inside k (by omega)
  subst_vars
  by_cases old : k < lo
  · rw [Array.val_setSlice, wordAt_setSlice_before (by omega), before _ inside k (.inl old)]
  · rw [Array.val_setSlice, wordAt_setSlice_inside (by scalar_tac), words _ (by omega)]
    exact congrArg _ (by omega)

theorem Stored.next {lo' count' : Nat} (before : Stored word lo count n l)
    (all : l.length ≤ n ∧ lo' = lo + count) :
    Stored word lo' count' 0 l := fun j inside k _ => before j inside k (by omega)

theorem stateOf_set_xor {a : Array U8 200#usize} {i : Usize} {x : U8} :
    stateOf ⟨a.set i (a.val[i.val]! ^^^ x)⟩ = (stateOf ⟨a⟩).xorByte i.val (byte x) :=
  Vector.ext fun k inside => by
    simp only [State.getElem_xorByte, getElem_stateOf]
    by_cases k = i.val <;> simp_lists [*, byte_xor, UInt8.xor_zero]

end Proofs.SHA3
