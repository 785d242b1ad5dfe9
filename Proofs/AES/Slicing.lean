import Aeneas.Std.Properties.Bytes
import Proofs.AES.Blocks
import Proofs.AES.Planes

/-! # From blocks to bit planes, and back -/

namespace Proofs.AES

open Aeneas qedcrypt.aes Spec.AES

/-! ## The transposition -/

private def difference (w : Nat → U64) (s : Nat) (mask : U64) (i : Nat) : U64 :=
  (⟨(w i).bv >>> s⟩ ^^^ w (i + s)) &&& mask

private def exchanged (w : Nat → U64) (s : Nat) (mask : U64) (i : Nat) : U64 :=
  if i &&& s = 0 then w i ^^^ ⟨(difference w s mask i).bv <<< s⟩
  else w i ^^^ difference w s mask (i - s)

private theorem exchange_eq (w mask) {s : Usize} (steps : s = 1#usize ∨ s = 2#usize ∨ s = 4#usize) :
    bitsliced.exchange (.ofFn _ w) s mask = ok (.ofFn _ (exchanged w s.val mask)) := by
  obtain rfl | rfl | rfl := steps <;> rfl

/-- The word and the position that `exchange` takes bit `p` of word `i` from. -/
private def origin (s i p : Nat) : Nat × Nat :=
  if i &&& s = p &&& s then (i, p) else (i ^^^ s, p ^^^ s)

private theorem exchange_spec {x : Planes} {s : Usize} {mask : U64}
    (steps : s = 1#usize ∨ s = 2#usize ∨ s = 4#usize)
    (words : ∀ i < 8, (i &&& s.val = 0 ∧ i ^^^ s.val = i + s.val ∧ i + s.val < 8) ∨
      (i &&& s.val = s.val ∧ i ^^^ s.val = i - s.val ∧ s.val ≤ i))
    (bits : ∀ p < 64, if mask.bv.getLsbD p
      then p &&& s.val = 0 ∧ p ^^^ s.val = p + s.val ∧ (s.val ≤ p → !mask.bv.getLsbD (p - s.val))
      else p &&& s.val = s.val ∧ p ^^^ s.val = p - s.val ∧ s.val ≤ p ∧
        mask.bv.getLsbD (p - s.val)) :
    bitsliced.exchange x s mask ⦃ y => ∀ i < 8, ∀ p < 64, y.val[i]!.bv.getLsbD p =
      x.val[(origin s.val i p).1]!.bv.getLsbD (origin s.val i p).2 ⦄ := by
  have listed : x = .ofFn _ (x.val[·]!) := Array.ext_getElem fun _ h => (Array.getElem!_ofFn h).symm
  have positive : 0 < s.val := by scalar_tac
  rw (occs := [1]) [listed]
  rw [exchange_eq _ _ steps, spec_ok]
  intro i low p inside
  have word := words i low
  have bit := bits p inside
  rw [Array.getElem!_ofFn (by exact low), exchanged, origin]
  generalize s.val = n at *
  obtain ⟨half, other, _⟩ | ⟨half, other, _⟩ := word <;> split at bit <;>
    simp only [half, other, bit, Nat.ne_of_gt positive, Nat.ne_of_lt positive, if_true, if_false,
      difference, bvify_simps, BitVec.getLsbD_xor, BitVec.getLsbD_and, BitVec.getLsbD_shiftLeft,
      BitVec.getLsbD_ushiftRight] <;> clear words bits listed steps <;> grind

private theorem transpose_spec {x : Planes} : bitsliced.transpose x ⦃ y => ∀ j < 8, ∀ p < 64,
    y.val[j]!.bv.getLsbD p = x.val[p % 8]!.bv.getLsbD (8 * (p / 8) + j) ⦄ := by
  have path : ∀ j < 8, ∀ p < 64,
      let a := origin 4 j p
      let b := origin 2 a.1 a.2
      (a.1 < 8 ∧ a.2 < 64) ∧ (b.1 < 8 ∧ b.2 < 64) ∧
        origin 1 b.1 b.2 = (p % 8, 8 * (p / 8) + j) := by decide +kernel
  refine spec_bind (exchange_spec (by decide) (by decide) (by decide +kernel)) fun _ first => ?_
  refine spec_bind (exchange_spec (by decide) (by decide) (by decide +kernel)) fun _ second => ?_
  refine spec_mono (exchange_spec (by decide) (by decide) (by decide +kernel)) fun _ third => ?_
  intro j low p inside
  obtain ⟨a, b, last⟩ := path j low p inside
  simp only [scalar_simps, Nat.reducePow, Nat.reduceMod] at first second third
  rw [third j low p inside, second _ a.1 _ a.2, first _ b.1 _ b.2, last]

/-! ## Blocks in words -/

/-- Before the transposition, byte `k` of block `b`. -/
private def packed (words : Planes) (b k : Nat) : BitVec 8 :=
  words.val[b + 4 * (k / 4 % 2)]!.bv.lane 8 (2 * (k % 4) + k / 8)

private theorem lane_from_le_bytes {a : Array U8 8#usize} {k : Nat} (low : k < 8) :
    (UScalar.from_le_bytes 64 a).bv.lane 8 k = a.val[k]!.bv :=
  BitVec.eq_of_getLsbD_eq fun j bit => by
    rw [BitVec.getLsbD_lane, UScalar.getLsbD_from_le_bytes (by rfl) (by omega), decide_eq_true bit,
      show (8 * k + j) / 8 = k by omega, show (8 * k + j) % 8 = j by omega, Bool.true_and]

private theorem pack_spec {blocks : Slice (Array U8 16#usize)} {b : Usize} {words : Planes}
    (inside : b.val < blocks.val.length ∧ b.val < 4) :
    bitsliced.slice.loop0 blocks b words ⦃ r => ∀ a < 4, ∀ k < 16,
      packed r a k = if a = b.val then blocks.val[b.val]!.val[k]!.bv else packed words a k ⦄ := by
  step [bitsliced.slice] as ⟨x, same⟩
  rw [← same]
  clear same
  step*
  subst_vars
  intro a _ k low
  rw [packed, packed]
  split
  case isFalse => simp_lists
  have order : ∀ k < 16,
      [0, 8, 1, 9, 2, 10, 3, 11][2 * (k % 4) + k / 8]! + 4 * (k / 4 % 2) = k := by
    decide
  have index : 2 * (k % 4) + k / 8 < 8 := by omega
  conv => rhs; rw [← order k low]
  generalize 2 * (k % 4) + k / 8 = n at index
  obtain half | half : k / 4 % 2 = 0 ∨ k / 4 % 2 = 1 := by omega
  all_goals
    rw [half]
    clear half
    simp (disch := scalar_condition) only [Array.val_set, List.getElem!_set_of_eq,
      List.getElem!_set_of_ne, lane_from_le_bytes index]
    obtain rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl :
      n = 0 ∨ n = 1 ∨ n = 2 ∨ n = 3 ∨ n = 4 ∨ n = 5 ∨ n = 6 ∨ n = 7 := by keep_only index; omega
    all_goals rfl

private theorem position (b r c : Fin 4) :
    (16 * r.val + 4 * c.val + b.val) % 8 = b.val + 4 * ((r.val + 4 * c.val) / 4 % 2) ∧
    (16 * r.val + 4 * c.val + b.val) / 8 =
      2 * ((r.val + 4 * c.val) % 4) + (r.val + 4 * c.val) / 8 := by
  revert b r c
  decide +kernel

variable {blocks : Slice U8}

private theorem stateAt_flat {l : List (Array U8 16#usize)} {b : Nat} (inside : b < l.length)
    (r c) : stateAt (flat l) b r c = byte l[b]!.val[r.val + 4 * c.val]! := by
  rw [stateAt, blockAt_flat inside, get_stateAt, Nat.mul_zero, Nat.zero_add]

@[step] theorem slice_spec (fits : blocks.val.length % 16 = 0 ∧ blocks.val.length ≤ 64) :
    bitsliced.slice blocks ⦃ x =>
      ∀ b : Fin 4, 16 * b.val < blocks.val.length → stateIn x b = stateAt blocks.val b.val ⦄ := by
  step [bitsliced.slice, whole_chunks_spec] as ⟨chunks, _, same, _⟩
  rw [← same] at fits ⊢
  step using fun n words => ∀ b < n, ∀ k < 16, packed words b k = chunks.val[b]!.val[k]!.bv
    as ⟨words, all⟩
  · intro n words _ before
    step [pack_spec] as ⟨_, next⟩
    intro b _ k low
    rw [next b (by scalar_tac) k low]
    split
    · simp only [*]
    · exact before b (by omega) k low
  step [transpose_spec] as ⟨_, bits⟩
  refine fun b _ => State.ext_get fun r c => ?_
  rw [get_stateIn, stateAt_flat (by scalar_tac), byte, ← all b (by scalar_tac) _ (by omega)]
  refine slot_eq fun j low => ?_
  rw [bits j low _ (by omega), packed, BitVec.getLsbD_lane, decide_eq_true low, Bool.true_and,
    (position b r c).1, (position b r c).2]

private theorem unpack_row_spec {chunks : Slice (Array U8 16#usize)} {b r : Usize} {even odd}
    (inside : b.val < chunks.val.length ∧ r.val < 4) :
    bitsliced.unslice.loop1 b even odd r chunks ⦃ new => new.val = chunks.val.set b.val
      ((((chunks.val[b.val]!.set r even.val[2 * r.val]!).set (r.val + 4)#usize
        odd.val[2 * r.val]!).set (r.val + 8)#usize even.val[2 * r.val + 1]!).set
        (r.val + 12)#usize odd.val[2 * r.val + 1]!) ⦄ := by
  step* [bitsliced.unslice]
  simp_lists [*]
  congr 1
  refine Aeneas.Array.ext ?_
  simp_lists [*, Nat.mod_eq_of_lt]

private theorem unpack_spec {chunks : Slice (Array U8 16#usize)} {b : Usize} {words : Planes}
    (inside : b.val < chunks.val.length ∧ b.val < 4) :
    bitsliced.unslice.loop0 words b chunks ⦃ new => ∃ x, new.val = chunks.val.set b.val x ∧
      ∀ k < 16, x.val[k]!.bv = packed words b.val k ⦄ := by
  step [bitsliced.unslice] as ⟨even, even_eq⟩
  step as ⟨_, next⟩
  step as ⟨odd, odd_eq⟩
  step using fun n new => ∃ x, new.val = chunks.val.set b.val x ∧
    ∀ k < 16, k % 4 < n → x.val[k]!.bv = packed words b.val k as ⟨_, x, same, all⟩
  · exact ⟨chunks.val[b.val]'inside.1, (List.set_getElem_self _).symm, nofun⟩
  · intro r s range ⟨x, same, before⟩
    step [unpack_row_spec] as ⟨_, new⟩ by simp_lists [same]
    rw [same, List.set_set, List.getElem!_set_of_eq ⟨rfl, inside.1⟩] at new
    refine ⟨_, new, fun k low _ => ?_⟩
    clear new same
    by_cases old : k % 4 < r.val
    · simp_lists [Nat.mod_eq_of_lt (b := 18446744073709551616), before]
    obtain ⟨c, _, rfl⟩ : ∃ c < 4, k = r.val + 4 * c := ⟨k / 4, by omega⟩
    rw [packed, show (r.val + 4 * c) / 4 = c by omega, show (r.val + 4 * c) % 4 = r.val by omega,
      show (r.val + 4 * c) / 8 = c / 2 by omega]
    obtain rfl | rfl | rfl | rfl : c = 0 ∨ c = 1 ∨ c = 2 ∨ c = 3 := by omega
    all_goals simp_lists [Nat.mod_eq_of_lt (b := 18446744073709551616), UScalar.bv_to_le_bytes,
      BitVec.lane, even_eq, odd_eq, next]
  · exact ⟨x, same, fun k low => all k low (by omega)⟩

@[step] theorem unslice_spec {x : Planes}
    (fits : blocks.val.length % 16 = 0 ∧ blocks.val.length ≤ 64) :
    bitsliced.unslice x blocks ⦃ new => new.val.length = blocks.val.length ∧
      ∀ b : Fin 4, 16 * b.val < blocks.val.length → stateAt new.val b.val = stateIn x b ⦄ := by
  step [bitsliced.unslice, whole_chunks_spec] as ⟨chunks, _, same, whole⟩
  have size : blocks.val.length = 16 * chunks.val.length := same ▸ length_flat
  clear same
  step [transpose_spec] as ⟨words, bits⟩
  step using fun n new => new.val.length = chunks.val.length ∧
    ∀ b < n, ∀ k < 16, new.val[b]!.val[k]!.bv = packed words b k as ⟨new, length, all⟩
  · intro n s _ ⟨_, before⟩
    step [unpack_spec] as ⟨_, _, set, next⟩
    refine ⟨by simp_lists [*], fun b _ k _ => ?_⟩
    by_cases b = n.val <;> simp_lists [*]
  rw [spec_ok, val_as_chunks_back whole (by scalar_tac)]
  refine ⟨by scalar_tac, fun b _ => State.ext_get fun r c => ?_⟩
  rw [get_stateIn, stateAt_flat (by omega), byte, all b (by scalar_tac) _ (by omega)]
  refine (slot_eq fun j low => ?_).symm
  rw [packed, ← (position b r c).1, ← (position b r c).2]
  have inside : 16 * r.val + 4 * c.val + b.val < 64 := by omega
  generalize 16 * r.val + 4 * c.val + b.val = p at inside
  keep_only inside low bits
  rw [BitVec.getLsbD_lane, decide_eq_true low, Bool.true_and, bits _ (by omega) _ (by omega)]
  rw [show (8 * (p / 8) + j) % 8 = j by omega,
    show 8 * ((8 * (p / 8) + j) / 8) + p % 8 = p by omega]

end Proofs.AES
