import Aeneas.Std.Properties.Bytes
import Proofs.AES.Blocks

/-! # Key expansion, with any way to apply the S-box to a word -/

namespace Proofs.AES

open Aeneas qedcrypt.aes.schedule Spec.AES
open Spec (xorEach)

/-- `keys` holds the schedule that Algorithm 2 makes from `key`. -/
structure Expands (V : Variant) (key : Key V) (keys : RoundKeys) : Prop where
  rounds : keys.rounds.val = V.Nr
  schedule : ∀ i (h : i ≤ V.Nr), roundKey (KeyExpansion V key) i h = (keyAt keys.keys.val i).columns

variable {V : Variant} {key : Key V} {keys : RoundKeys}

theorem Expands.usable (expands : Expands V key keys) :
    0 < keys.rounds.val ∧ keys.rounds.val < 15 := by
  rw [expands.rounds]
  cases V <;> decide

theorem Expands.encipher_eq (expands : Expands V key keys) (input : Spec.Bytes 16) :
    encipher (keyAt keys.keys.val) keys.rounds.val (.ofBytes input) =
      .ofBytes (AES V input key) := by
  rw [AES, Cipher_eq expands.schedule, State.ofBytes_toBytes, expands.rounds]

theorem Expands.decipher_eq (expands : Expands V key keys) (input : Spec.Bytes 16) :
    decipher (keyAt keys.keys.val) keys.rounds.val (.ofBytes input) =
      .ofBytes (InvAES V input key) := by
  rw [InvAES, InvCipher_eq expands.schedule, State.ofBytes_toBytes, expands.rounds]

/-! ## Words -/

private def wordOf (x : U32) : Spec.Bytes 4 := .ofFn fun k => ⟨x.bv.lane 8 k.val⟩

private theorem getElem_wordOf {x k} (h : k < 4) : (wordOf x)[k] = ⟨x.bv.lane 8 k⟩ :=
  Vector.getElem_ofFn h

private theorem wordOf_from_le_bytes {a : Array U8 4#usize} :
    wordOf (UScalar.from_le_bytes 32 a) = firstBytes 4 a.val :=
  Vector.ext fun k low => by
    rw [getElem_wordOf, getElem_firstBytes, byte]
    refine congrArg _ (BitVec.eq_of_getLsbD_eq fun j bit => ?_)
    rw [BitVec.getLsbD_lane, UScalar.getLsbD_from_le_bytes (by rfl) (by omega), decide_eq_true bit,
      show (8 * k + j) / 8 = k by omega, show (8 * k + j) % 8 = j by omega, Bool.true_and]

private theorem wordOf_to_le_bytes {x : U32} :
    firstBytes 4 (x.to_le_bytes 4#usize).val = wordOf x := by
  rw [← wordOf_from_le_bytes, UScalar.from_le_bytes_to_le_bytes (by rfl)]

private theorem wordOf_xor {x y : U32} : wordOf (x ^^^ y) = xorEach (wordOf x) (wordOf y) :=
  Vector.ext fun k low => by
    simp only [xorEach, Vector.getElem_zipWith, getElem_wordOf, UScalar.bv_xor, BitVec.lane_xor]
    rfl

private theorem word_ext {a b : Spec.Bytes 4}
    (same : a[0] = b[0] ∧ a[1] = b[1] ∧ a[2] = b[2] ∧ a[3] = b[3]) : a = b :=
  Vector.ext fun k low => by
    obtain rfl | rfl | rfl | rfl : k = 0 ∨ k = 1 ∨ k = 2 ∨ k = 3 := by omega
    all_goals simp only [same]

private theorem wordOf_rotate {x : U32} : wordOf (x.rotate_right 8#u32) = RotWord (wordOf x) := by
  apply word_ext
  simp [RotWord, getElem_wordOf, BitVec.lane]
  bv_tac

private theorem wordOf_cast {x : U8} : wordOf (x.cast 32) = #v[byte x, 0, 0, 0] := by
  apply word_ext
  simp [getElem_wordOf, BitVec.lane, byte, ← UInt8.toBitVec_inj]
  bv_tac

/-! ## The recurrence -/

variable {sub_word : U32 → Result U32}
  (boxes : ∀ x, sub_word x ⦃ r => ∀ k < 4, ⟨r.bv.lane 8 k⟩ = SBox ⟨x.bv.lane 8 k⟩ ⦄)

include boxes

private theorem turn_spec {LEN nk i : Usize} {w : Slice (Array U8 4#usize)} {temp : U32}
    (inside : 0 < nk.val ∧ nk.val ≤ i.val ∧ i.val < w.val.length)
    (constant : 1 ≤ i.val / nk.val ∧ i.val / nk.val ≤ 10) :
    RoundKeys.expand_with.loop0 LEN sub_word nk i (w, temp) ⦃ (new, next) =>
      new = w.set i (next.to_le_bytes 4#usize) ∧ wordOf next =
        xorEach (firstBytes 4 w.val[i.val - nk.val]!.val)
          (scramble nk.val i.val (wordOf temp)) ⦄ := by
  have sub (x) : sub_word x ⦃ r => wordOf r = SubWord (wordOf x) ⦄ :=
    spec_mono (boxes x) fun _ same => word_ext (by simp [SubWord, getElem_wordOf, same])
  have rcon : ∀ j < 10, byte RCON.val[j]! = xPow j := by decide +kernel
  have commute (a) : RotWord (SubWord a) = SubWord (RotWord a) := by simp [RotWord, SubWord]
  have swap (a b : Spec.Bytes 4) : xorEach a b = xorEach b a :=
    Vector.ext fun _ _ => by simp only [xorEach, Vector.getElem_zipWith]; exact UInt8.xor_comm ..
  clear boxes
  rw [RoundKeys.expand_with.loop0]
  step as ⟨_, rest⟩
  refine spec_bind (P := fun r => wordOf r = scramble nk.val i.val (wordOf temp)) ?_ fun _ _ => ?_
  · step*
    all_goals
      rw [scramble]
      simp_lists [*, wordOf_xor, wordOf_rotate, wordOf_cast]
  · step*
    rw [swap]
    simp only [*, -swap, wordOf_xor, wordOf_from_le_bytes, true_and]

private theorem words_spec {LEN nk hi : Usize} {w : Slice (Array U8 4#usize)}
    (sizes : nk.val = V.Nk ∧ hi.val = 4 * (V.Nr + 1) ∧ w.val.length = 60)
    (start : ∀ i (_ : i < V.Nk) k (_ : k < 4), byte w.val[i]!.val[k]! = key[4 * i + k]) :
    forRange nk hi (w, UScalar.from_le_bytes 32 w.val[nk.val - 1]!)
      (RoundKeys.expand_with.loop0 LEN sub_word nk) ⦃ (new, _) => new.val.length = 60 ∧
        KeyExpansion V key = .ofFn fun i => firstBytes 4 new.val[i.val]!.val ⦄ := by
  have bounds : 0 < V.Nk ∧ V.Nk ≤ 4 * (V.Nr + 1) ∧ V.Nr < 15 := by cases V <;> decide
  let W (w : Slice (Array U8 4#usize)) (i : Nat) := firstBytes 4 w.val[i]!.val
  refine spec_mono (forRange_spec (fun n (s : _ × U32) => s.1.val.length = 60 ∧
      wordOf s.2 = W s.1 (n - 1) ∧ (∀ i < V.Nk, W s.1 i = W w i) ∧ ∀ i, V.Nk ≤ i → i < n →
        W s.1 i = xorEach (W s.1 (i - V.Nk)) (scramble V.Nk i (W s.1 (i - 1))))
    (by omega) ⟨sizes.2.2, wordOf_from_le_bytes, fun _ _ => rfl, fun _ _ _ => by omega⟩ ?_) ?_
  · intro n (s, temp) range ⟨length, last, first, before⟩
    dsimp only at length last first before
    refine spec_mono (turn_spec boxes (by omega)
      (sizes.1 ▸ V.Rcon_defined (Spec.mem_range.2 (by omega)))) ?_
    rintro ⟨_, next⟩ ⟨rfl, new⟩
    have old (i) (_ : i < n.val) : W (s.set n (next.to_le_bytes 4#usize)) i = W s i := by
      simp only [W, Slice.val_set, List.getElem!_set_of_ne (Nat.ne_of_gt ‹_›)]
    have here : W (s.set n (next.to_le_bytes 4#usize)) n.val = wordOf next := by
      rw [← wordOf_to_le_bytes]
      simp only [W, Slice.val_set]
      rw [List.getElem!_set_of_eq (by omega)]
    refine ⟨List.length_set.trans length, here.symm,
      fun i low => (old i (by omega)).trans (first i low), fun i low _ => ?_⟩
    dsimp only
    rw [old (i - V.Nk) (by omega), old (i - 1) (by omega)]
    by_cases early : i < n.val
    · rw [old i early, before i low early]
    · rw [show i = n.val by omega, here, new, last, sizes.1]
  · intro (s, _) ⟨length, _, first, all⟩
    refine ⟨length, KeyExpansion_eq (W s) (fun i low k inside => ?_) (sizes.2.1 ▸ all)⟩
    rw [first i low, getElem_firstBytes, start i low k inside]

theorem expand_with_spec {LEN : Usize} {input : Array U8 LEN} (size : LEN.val = 4 * V.Nk) :
    keys.expand_with LEN input sub_word ⦃ r => Expands V (firstBytes _ input.val) r ⦄ := by
  have bounds : 0 < V.Nk ∧ V.Nk ≤ 8 ∧ V.Nr = V.Nk + 6 := by cases V <;> decide
  step [RoundKeys.expand_with] as ⟨nk, _⟩
  step as ⟨rounds, _⟩
  step [as_flattened_spec] as ⟨old, flattened⟩
  have room : old.val.length = 240 := by scalar_tac
  clear flattened
  step
  step as ⟨_, copied⟩
  subst copied
  step [whole_chunks_spec] as ⟨w, tail, words, whole⟩
  have count : w.val.length = 60 := by have := List.length_congr words; scalar_tac
  step as ⟨_, index, _⟩
  step as ⟨_, last⟩
  iterate 2 step
  rw [last, index]
  refine spec_bind (words_spec boxes (V := V) (key := firstBytes _ input.val) (by scalar_tac)
    fun i _ k _ => ?_) fun (new, _) ⟨length, schedule⟩ => spec_ok.2 ⟨by scalar_tac, fun i low => ?_⟩
  · rw [getElem_firstBytes, ← getElem!_flat (by scalar_tac), words]
    simp_lists
  have back := val_as_chunks_back (s := old.setSlice 0#usize input.to_slice) (chunks := new) whole
    (by scalar_tac)
  generalize Slice.as_chunks_back .. = all at back
  obtain ⟨same, fifteen⟩ := flat_as_flattened_back (s := all) (old := keys.keys.to_slice)
    (by decide) (by scalar_tac)
  simp only [keyAt, Array.val_from_slice (fifteen.trans keys.keys.property)]
  rw [stateAt, ← blockAt_flat (by rw [fifteen]; scalar_tac), same, back, schedule]
  refine Vector.ext fun c column => Vector.ext fun r row => ?_
  refine .trans ?_ (get_stateAt (r := ⟨r, row⟩) (c := ⟨c, column⟩)).symm
  rw [roundKey, Spec.getElem_slice, Vector.getElem_ofFn, getElem_firstBytes,
    ← getElem!_flat (by dsimp only; scalar_tac)]
  exact congrArg (fun k : Nat => byte (flat new.val)[k]!) (by dsimp only; scalar_tac)

end Proofs.AES
