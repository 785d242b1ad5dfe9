import Aeneas.Core.Properties.Iter
import Aeneas.Extracted.AES.Schedule.Part1
import Aeneas.Intrinsics.Properties.Lanes
import Proofs.Bytes
import Spec.AES.Properties.Steps

/-!
# Bytes in memory as blocks and as states

Also the slices of arrays that Rust flattens and cuts, and loops that work a chunk at a time.
-/

namespace Proofs.AES

open Aeneas qedcrypt.aes.schedule Spec.AES

theorem val_getElem_rev {lo hi : Usize} {i : Nat} (h : i < (Iter.rev (lo.range hi)).length) :
    (Iter.rev (lo.range hi))[i].val = hi.val - 1 - i := by
  simp only [Iter.rev, List.length_reverse, UScalar.length_range] at h
  simp only [Iter.rev, List.getElem_reverse, UScalar.val_getElem_range, UScalar.length_range]
  omega

/-! ## Slices of arrays -/

section Flat

variable {α : Type} {n : Usize} {l : List (Array α n)} {s : Slice α}

/-- The elements of some arrays, in order. -/
def flat (l : List (Array α n)) : List α := l.flatMap (·.val)

@[scalar_simps] theorem length_flat : (flat l).length = n.val * l.length := by
  induction l <;> simp_all [flat, Nat.mul_succ, Nat.add_comm]

theorem getElem!_flat [Inhabited α] {i k : Nat} (inside : i < l.length ∧ k < n.val) :
    (flat l)[n.val * i + k]! = l[i]!.val[k]! := by
  induction l generalizing i with
  | nil => nomatch inside.1
  | cons a l ih =>
    rw [flat, List.flatMap_cons]
    cases i with
    | zero => simp_lists [Nat.mul_zero]
    | succ i =>
      rw [Nat.mul_succ, List.getElem!_append_of_ge (by scalar_tac), List.getElem!_cons_succ,
        ← ih (i := i) (by scalar_tac), flat]
      congr 1
      scalar_tac

theorem as_flattened_spec {s : Slice (Array α n)} (fits : n.val * s.val.length < 2 ^ 64) :
    s.as_flattened ⦃ r => r.val = flat s.val ⦄ := by
  rw [Slice.as_flattened, dif_pos (by rwa [← flat, length_flat])]
  exact spec_ok.2 rfl

theorem whole_chunks_spec (whole : 0 < n.val ∧ s.val.length % n.val = 0) :
    s.as_chunks n ⦃ (chunks, tail) => flat chunks.val = s.val ∧ tail.val = [] ⦄ := by
  refine spec_mono (Slice.as_chunks_spec whole.1) fun (chunks, tail) ⟨same, short⟩ => ?_
  rw [← same, List.length_append, ← flat, length_flat, Nat.mul_add_mod, Nat.mod_eq_of_lt short,
    List.length_eq_zero_iff] at whole
  exact ⟨by rw [← same, whole.2, List.append_nil, flat], whole.2⟩

theorem val_as_chunks_back {chunks : Slice (Array α n)} {tail : Slice α} (whole : tail.val = [])
    (length : n.val * chunks.val.length = s.val.length) :
    (s.as_chunks_back n (chunks, tail)).val = flat chunks.val := by
  simp only [Slice.as_chunks_back, Slice.overwrite, whole, List.append_nil]
  exact List.setSlice_all rfl (length_flat.trans length)

theorem flat_as_flattened_back {old : Slice (Array α n)} (positive : 0 < n.val)
    (length : s.val.length = n.val * old.val.length) :
    flat (old.as_flattened_back s).val = s.val ∧
      (old.as_flattened_back s).val.length = old.val.length := by
  have cut := whole_chunks_spec (s := s) ⟨positive, by rw [length, Nat.mul_mod_right]⟩
  rw [Slice.as_chunks, if_neg (by omega), spec_ok] at cut
  rw [← cut.1, length_flat, Nat.mul_right_inj (by omega)] at length
  simp only [Slice.as_flattened_back, Slice.overwrite, List.setSlice_all rfl length]
  exact ⟨cut.1, length⟩

end Flat

/-! ## Blocks -/

/-- Block `b` of the bytes `l`, as a register holds it. Past their end it has zeros. -/
def blockAt (l : List U8) (b : Nat) : BitVec 128 := .ofLanes 8 fun k => l[16 * b + k]!.bv

/-- The state whose bytes a register holds. -/
def stateOf (x : BitVec 128) : State := .ofFn fun r c => ⟨x.lane 8 (r.val + 4 * c.val)⟩

/-- Block `b` of the bytes `l`, as a state. -/
abbrev stateAt (l : List U8) (b : Nat) : State := stateOf (blockAt l b)

/-- Round key `i` of some that are stored in order. -/
def keyAt (keys : List (Array U8 16#usize)) (i : Nat) : State := stateAt keys[i]!.val 0

variable {l l' : List U8} {b b' k : Nat} {x : BitVec 128} {r c : Fin 4}

theorem lane_blockAt (h : k < 16) : (blockAt l b).lane 8 k = l[16 * b + k]!.bv :=
  BitVec.lane_ofLanes h

theorem blockAt_eq (h : ∀ k < 16, l[16 * b + k]!.bv = x.lane 8 k) : blockAt l b = x :=
  BitVec.ext_lanes 8 (by decide) fun k inside => by rw [lane_blockAt inside, h k inside]

theorem blockAt_congr (h : ∀ k < 16, l[16 * b + k]! = l'[16 * b' + k]!) :
    blockAt l b = blockAt l' b' :=
  blockAt_eq fun k inside => by rw [lane_blockAt inside, h k inside]

theorem blockAt_flat {l : List (Array U8 16#usize)} (inside : b < l.length) :
    blockAt (flat l) b = blockAt l[b]!.val 0 :=
  blockAt_congr fun k low => by
    rw [Nat.mul_zero, Nat.zero_add]
    exact getElem!_flat (n := 16#usize) ⟨inside, low⟩

theorem get_stateOf : stateOf x r c = ⟨x.lane 8 (r.val + 4 * c.val)⟩ := State.get_ofFn ..

theorem get_stateAt : stateAt l b r c = byte l[16 * b + (r.val + 4 * c.val)]! := by
  rw [get_stateOf, lane_blockAt (by omega), byte]

theorem stateAt_zero : stateAt l 0 = .ofBytes (firstBytes 16 l) :=
  State.ext_get fun r c => by
    rw [get_stateAt, State.ofBytes, State.get_ofFn, getElem_firstBytes, Nat.mul_zero, Nat.zero_add]

/-- The blocks of `output` are those of `input`, each mapped by `f`. -/
structure Blockwise (f : State → State) (input output : List U8) : Prop where
  whole : input.length % 16 = 0
  length : output.length = input.length
  block : ∀ b, 16 * b < input.length → stateAt output b = f (stateAt input b)

variable {f : State → State}

theorem Blockwise.append {out out' : List U8} (left : Blockwise f l out)
    (right : Blockwise f l' out') : Blockwise f (l ++ l') (out ++ out') := by
  obtain ⟨whole, length, first⟩ := left
  obtain ⟨whole', length', second⟩ := right
  refine ⟨by scalar_tac, by scalar_tac, fun b inside => ?_⟩
  by_cases early : 16 * b < l.length
  · have same (u v : List U8) (_ : u.length = l.length) : blockAt (u ++ v) b = blockAt u b :=
      blockAt_congr fun _ _ => List.getElem!_append_of_lt (by omega)
    simpa only [stateAt, same _ _ length, same l _ rfl] using first b early
  · have same (u v : List U8) (_ : u.length = l.length) :
        blockAt (u ++ v) b = blockAt v (b - l.length / 16) :=
      blockAt_congr fun _ _ => by rw [List.getElem!_append_of_ge (by omega)]; congr 1; omega
    simpa only [stateAt, same _ _ length, same l _ rfl] using second _ (by scalar_tac)

/-! ## A chunk at a time -/

variable {s : Slice U8} {size : Usize} {body : Slice U8 → Unit → Result (Slice U8 × Unit)}

private theorem pieces_spec {count : Nat} (enough : s.val.length ≤ size.val * count)
    (turn : ∀ i < count, ∀ chunk : Slice U8,
      chunk.val.length = min size.val (s.val.length - size.val * i) →
      body chunk () ⦃ (r, _) => Blockwise f chunk.val r.val ⦄) :
    forListMut (s.pieces size.val count) () body ⦃ (new, _) =>
      Blockwise f s.val (s.chunks_back size new).val ⦄ := by
  have pieces : (s.pieces size.val count).length = count := by simp [Slice.pieces]
  refine spec_mono (forListMut_spec
    (fun i new _ => Blockwise f (s.val.take (size.val * i)) (new.flatMap (·.val)))
    ⟨rfl, rfl, nofun⟩ fun i new _ inside earlier => ?_) fun (new, _) all => ?_
  · simp only [Slice.pieces, List.getElem_map, List.getElem_range]
    refine spec_mono (turn i (by omega) _ (by scalar_tac)) fun (r, _) next => ?_
    simpa [Nat.mul_succ, List.take_add, Slice.val_part, List.slice] using earlier.append next
  · simp only [pieces, List.take_of_length_le enough] at all
    simpa only [Slice.val_chunks_back, List.setSlice_all rfl all.length] using all

/-- `for chunk in s.chunks_mut(size)`, where each turn maps the blocks of its chunk. -/
theorem each_chunk_spec (f : State → State)
    (whole : 0 < size.val ∧ size.val % 16 = 0 ∧ s.val.length % 16 = 0)
    (turn : ∀ chunk : Slice U8, chunk.val.length ≤ size.val ∧ chunk.val.length % 16 = 0 →
      body chunk () ⦃ (r, _) => Blockwise f chunk.val r.val ⦄) :
    s.chunks size ⦃ chunks => forListMut chunks () body ⦃ (new, _) =>
      Blockwise f s.val (s.chunks_back size new).val ⦄ ⦄ := by
  rw [Slice.chunks, if_neg (by omega), spec_ok]
  refine pieces_spec ?_ fun i _ chunk length => turn chunk ?_
  · have := Nat.div_add_mod (s.val.length + size.val - 1) size.val
    have := Nat.mod_lt (s.val.length + size.val - 1) whole.1
    omega
  · have : size.val * i % 16 = 0 := by rw [Nat.mul_mod, whole.2.1, Nat.zero_mul]
    omega

/-- The same for `chunks_exact_mut`, where nothing is left over. -/
theorem each_exact_chunk_spec (f : State → State)
    (whole : 0 < size.val ∧ s.val.length % size.val = 0)
    (turn : ∀ chunk : Slice U8, chunk.val.length = size.val →
      body chunk () ⦃ (r, _) => Blockwise f chunk.val r.val ⦄) :
    s.chunks_exact size ⦃ chunks => forListMut chunks () body ⦃ (new, _) =>
      Blockwise f s.val (s.chunks_exact_back size new).val ⦄ ⦄ := by
  have := Nat.div_add_mod s.val.length size.val
  rw [Slice.chunks_exact, if_neg (by omega), spec_ok]
  refine pieces_spec (by omega) fun i inside chunk length => turn chunk ?_
  have := Nat.mul_le_mul_left size.val (Nat.succ_le_of_lt inside)
  rw [Nat.mul_succ] at this
  omega

end Proofs.AES
