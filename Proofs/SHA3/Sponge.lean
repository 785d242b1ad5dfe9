import Aeneas.Core.Properties.Integer
import Aeneas.Core.Properties.Iter
import Aeneas.Extracted.Keccak.Sponge
import Proofs.SHA3.State
import Spec.SHA3.Properties.Digests

/-!
# The sponge, for any sequence of absorbs and squeezes

The ghost state is the input so far, and then the number of bytes read.
-/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak.sponge Spec Spec.SHA3

variable {rate : Usize}

/-- `s` has absorbed `M`, and is not yet padded. -/
structure Absorbed (mode : Mode) (s : Sponge rate) (M : List Byte) : Prop where
  rate_eq : mode.rate = rate.val
  words : rate.val % 8 = 0
  state : stateOf s.state = mode.absorb M
  position : s.position.val = M.length % mode.rate

/-- `s` has absorbed `M`, and given the first `n` bytes of output. -/
structure Squeezed (mode : Mode) (s : Sponge rate) (M : List Byte) (n : Nat) : Prop where
  rate_eq : mode.rate = rate.val
  position : s.position.val ≤ rate.val
  state : ∃ k, stateOf s.state = iterate State.permute k (mode.padded M) ∧
    n + rate.val = k * rate.val + s.position.val

variable {K : Type} {ops : keccak.Keccak K} {token : K} {mode : Mode} {s s' : Sponge rate}
  {M : List Byte} {n : Nat} {input output : Slice U8} {suffix : U8}

/-! ## Absorbing -/

theorem new_spec (mode : Mode) (fits : mode.rate = rate.val ∧ rate.val % 8 = 0) :
    Sponge.new rate ⦃ r => Absorbed mode r [] ⦄ := by
  refine spec_ok.2 ⟨fits.1, fits.2, Vector.ext fun i inside => ?_, (Nat.zero_mod _).symm⟩
  rw [getElem_stateOf, Mode.absorb_nil, Vector.getElem_replicate]
  simp_lists [keccak.State.Zero.ZERO]
  rfl

private theorem append_spec (fits : s.position.val + input.val.length ≤ 200) :
    Sponge.append rate s input ⦃ r => r.position.val = s.position.val + input.val.length ∧
      stateOf r.state = (stateOf s.state).xorBytes s.position.val (bytes input.val) ⦄ := by
  step* [Sponge.append]
  step using fun i r => r.val.length = input.val.length ∧ ∀ k < input.val.length, r.val[k]! =
    if k < i then s.state._0.val[s.position.val + k]! ^^^ input.val[k]!
    else s.state._0.val[s.position.val + k]!
    by simp_lists [*, Nat.not_lt_zero, and_true]; scalar_tac
  · intro i _ _ ⟨_, _⟩
    step* [Sponge.append]
    refine ⟨by scalar_tac, fun k _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy k i.val <;> simp_lists [*]
  step*
  refine ⟨‹_›, Vector.ext fun i inside => ?_⟩
  simp only [State.getElem_xorBytes, getElem_stateOf, getD_bytes]
  by_cases s.position.val ≤ i <;> by_cases i - s.position.val < input.val.length <;>
    simp_lists [*, Nat.add_sub_cancel', byte_xor, UInt8.xor_zero]

private theorem append_short_spec (absorbed : Absorbed mode s M)
    (short : s.position.val + input.val.length < rate.val) :
    Sponge.append rate s input ⦃ r => Absorbed mode r (M ++ bytes input.val) ⦄ := by
  obtain ⟨rate_eq, words, state, position⟩ := absorbed
  have := mode.rate_lt
  step [append_spec] as ⟨r, moved, added⟩
  refine ⟨rate_eq, words, ?_, ?_⟩
  · rw [added, state, position, Mode.absorb_append_of_lt (by scalar_tac)]
  · rw [List.length_append, ← Nat.mod_add_mod, ← position, Nat.mod_eq_of_lt] <;> scalar_tac

private theorem Absorbed.fill {B : List Byte} {state : keccak.State} {zero : Usize}
    (absorbed : Absorbed mode s M) (full : s.position.val + B.length = rate.val)
    (permuted : stateOf state = ((stateOf s.state).xorBytes s.position.val B).permute)
    (start : zero.val = 0) : Absorbed (rate := rate) mode ⟨state, zero⟩ (M ++ B) := by
  obtain ⟨rate_eq, words, held, position⟩ := absorbed
  refine ⟨rate_eq, words, ?_, ?_⟩
  · rw [permuted, held, position, Mode.absorb_append_of_eq (by omega)]
  · rw [List.length_append, ← Nat.mod_add_mod, ← position, full, rate_eq, Nat.mod_self, start]

private theorem absorbBlocks_absorb (rate_eq : mode.rate = rate.val)
    (aligned : M.length % mode.rate = 0) (blocks : List (Array U8 rate)) :
    absorbBlocks (mode.absorb M) blocks = mode.absorb (M ++ bytes (blocks.flatMap (·.val))) ∧
      (M ++ bytes (blocks.flatMap (·.val))).length % mode.rate = 0 := by
  induction blocks generalizing M with
  | nil => simpa [absorbBlocks] using aligned
  | cons block rest ih =>
    have := ih (M := M ++ bytes block.val) (by simpa [← rate_eq] using aligned)
    rwa [Mode.absorb_append_of_eq (by scalar_tac), aligned, List.append_assoc,
      ← bytes_append] at this

@[step] theorem absorb_spec [Permutes ops] (absorbed : Absorbed mode s M) :
    Sponge.absorb rate ops s token input ⦃ r => Absorbed mode r (M ++ bytes input.val) ⦄ := by
  have := mode.rate_lt
  have := Nat.mod_lt M.length mode.rate_pos
  have ⟨rate_eq, words, _, _⟩ := absorbed
  -- First the unfinished block, if there is one.
  refine spec_bind (P := ControlFlow.Holds
    (fun (r, rest) => r.position.val = 0 ∧
      ∃ M', Absorbed mode r M' ∧ M' ++ bytes rest.val = M ++ bytes input.val)
    (Absorbed mode · (M ++ bytes input.val))) ?_ ?_
  · step
    · step as ⟨room, _, _⟩
      step
      · step* [append_short_spec]
      step* [append_spec]
      refine ⟨_, absorbed.fill (B := bytes (input.val.slice 0 room.val)) (by scalar_tac)
        (by simp only [*]) rfl, ?_⟩
      rw [List.append_assoc, ← bytes_append]
      simp_lists [*, List.slice, List.take_append_drop]
    · step
      exact ⟨by scalar_tac, M, absorbed, rfl⟩
  rintro (⟨r, rest⟩ | _)
  case done => exact fun finished => spec_ok.2 finished
  intro ⟨start, M', absorbed, split⟩
  step as ⟨blocks, tail, whole, short⟩
  have ⟨state, position⟩ := absorbBlocks_absorb rate_eq (absorbed.position ▸ start) blocks.val
  rw [← split, ← whole, bytes_append, ← List.append_assoc]
  step as ⟨empty⟩
  · step as ⟨t, permuted⟩
    rw [absorbed.state, state] at permuted
    exact spec_ok.2 <| append_short_spec (s := ⟨t, r.position⟩) (input := tail)
      ⟨rate_eq, words, permuted, start.trans position.symm⟩ (by simp only; omega)
  · rw [Slice.is_empty_iff.1 (by simpa using empty)]
    exact spec_ok.2 <| append_short_spec (s := r) (input := tail) (by simpa using absorbed)
      (by omega)

/-! ## Squeezing -/

@[step] theorem pad_spec (absorbed : Absorbed mode s M) (same : byte suffix = mode.suffix) :
    Sponge.pad rate s suffix ⦃ r => Squeezed mode r M 0 ⦄ := by
  obtain ⟨rate_eq, _, state, position⟩ := absorbed
  have := mode.rate_lt
  have := Nat.mod_lt M.length mode.rate_pos
  step* [Sponge.pad]
  refine ⟨rate_eq, Nat.le_refl _, 0, ?_, by simp⟩
  subst_vars
  rw [stateOf_set_xor, stateOf_set_xor, state, same, iterate, Mode.padded]
  simp only [*]
  rfl

namespace Squeezed

private theorem byte_eq (squeezed : Squeezed mode s M n) {j : Nat}
    (inside : s.position.val + j < rate.val) :
    byte s.state._0.val[s.position.val + j]! = mode.stream M (n + j) := by
  obtain ⟨rate_eq, _, _ | k, state, count⟩ := squeezed
  · omega
  rw [Nat.succ_mul] at count
  rw [show n + j = k * mode.rate + (s.position.val + j) by rw [rate_eq]; omega,
    Mode.stream_eq_block k (by omega)]
  simp only [Mode.block, ← state, getElem_stateOf]

private theorem advance (squeezed : Squeezed mode s M n) {position : Usize} {m : Nat}
    (moved : position.val + n = s.position.val + m) (inside : position.val ≤ rate.val) :
    Squeezed (rate := rate) mode ⟨s.state, position⟩ M m :=
  let ⟨k, state, _⟩ := squeezed.state
  ⟨squeezed.rate_eq, inside, k, state, by simp only; omega⟩

private theorem next (squeezed : Squeezed mode s M n) {state : keccak.State}
    (spent : s.position.val = rate.val) (permuted : stateOf state = (stateOf s.state).permute) :
    Squeezed (rate := rate) mode ⟨state, 0#usize⟩ M n :=
  let ⟨k, before, _⟩ := squeezed.state
  ⟨squeezed.rate_eq, Nat.zero_le _, k + 1, by rw [iterate_succ, permuted, before],
    by rw [Nat.succ_mul]; scalar_tac⟩

end Squeezed

private theorem squeeze_block_spec [Permutes ops] (squeezed : Squeezed mode s M n)
    (spent : s.position.val = rate.val) (fits : output.val.length ≤ rate.val) :
    Sponge.squeeze.loop0 rate ops token output s ⦃ (block, r) =>
      block.val.length = output.val.length ∧ r.position.val = output.val.length ∧
      Squeezed mode r M (n + output.val.length) ∧
      ∀ j < output.val.length, byte block.val[j]! = mode.stream M (n + j) ⦄ := by
  have := mode.rate_lt
  have := squeezed.rate_eq
  step [Sponge.squeeze.loop0] as ⟨state, permuted⟩
  have next := squeezed.next spent permuted
  step*
  refine ⟨by scalar_tac, next.advance (by scalar_tac) (by scalar_tac), fun j _ => ?_⟩
  rw [← next.byte_eq (by scalar_tac)]
  simp_lists [*]

/-- The loop over whole and partial blocks, from the end of a block. -/
private theorem squeeze_blocks_spec [Permutes ops] {blocks : List (Slice U8)} {total : Nat}
    (squeezed : Squeezed mode s M n) (spent : 0 < total → s.position.val = rate.val)
    (count : ∀ i, i < blocks.length ↔ rate.val * i < total)
    (sizes : ∀ i (_ : i < blocks.length),
      blocks[i].val.length = min rate.val (total - rate.val * i)) :
    forListMut blocks s (Sponge.squeeze.loop0 rate ops token) ⦃ (written, r) =>
      let W := written.flatMap (·.val)
      W.length = total ∧ Squeezed mode r M (n + total) ∧
        ∀ j < total, byte W[j]! = mode.stream M (n + j) ⦄ := by
  refine spec_mono (forListMut_spec (fun i written r => let W := written.flatMap (·.val)
    W.length = min (rate.val * i) total ∧ (W.length < total → r.position.val = rate.val) ∧
    Squeezed mode r M (n + W.length) ∧ ∀ j < W.length, byte W[j]! = mode.stream M (n + j))
    ⟨by simp, spent, squeezed, nofun⟩ ?_) fun (written, r) ⟨length, _, last⟩ => ?_
  · intro i written r inside ⟨_, _, before, old⟩
    have := (count i).1 inside
    have := sizes i inside
    refine spec_mono (squeeze_block_spec before (by omega) (by omega))
      fun (new, r) ⟨_, _, after, fresh⟩ => ?_
    simp only [List.flatMap_append, List.flatMap_singleton, List.length_append, Nat.mul_succ]
    generalize written.flatMap (·.val) = W at *
    refine ⟨by omega, by omega, after.advance (by omega) after.position, fun j _ => ?_⟩
    by_cases early : j < W.length
    · rw [List.getElem!_append_of_lt early, old j early]
    · rw [List.getElem!_append_of_ge (by omega), fresh _ (by omega)]
      exact congrArg _ (by omega)
  · have := count blocks.length
    have whole : (written.flatMap (·.val)).length = total := by omega
    exact ⟨whole, whole ▸ last⟩

@[step] theorem squeeze_spec [Permutes ops] (squeezed : Squeezed mode s M n) :
    Sponge.squeeze rate ops s token output ⦃ (r, filled) =>
      Squeezed mode r M (n + output.val.length) ∧ filled.val.length = output.val.length ∧
      ∀ j < output.val.length, byte filled.val[j]! = mode.stream M (n + j) ⦄ := by
  have ⟨_, _, _⟩ : rate.val < 200 ∧ 0 < rate.val ∧ s.position.val ≤ rate.val :=
    ⟨squeezed.rate_eq ▸ mode.rate_lt, squeezed.rate_eq ▸ mode.rate_pos, squeezed.position⟩
  step [Sponge.squeeze] as ⟨room, room_eq, _⟩
  obtain ⟨ready, least, _, _, spent⟩ : ∃ ready, output.len.min room = ready ∧
    ready.val ≤ output.val.length ∧
      s.position.val + ready.val ≤ rate.val ∧
      (ready.val < output.val.length → s.position.val + ready.val = rate.val) :=
        ⟨_, rfl, by scalar_tac⟩
  rw [least]
  clear least room_eq
  iterate 2 step
  step as ⟨first, first_eq⟩
  step as ⟨_, same⟩
  subst same
  step as ⟨position, _⟩
  step as ⟨rest, rest_eq⟩
  have : rest.val.length = output.val.length - ready.val := by scalar_tac
  clear rest_eq
  step as ⟨blocks, count, block⟩
  step with squeeze_blocks_spec (squeezed.advance (position := position) (m := n + ready.val)
    (by omega) (by omega))
    (by simp only; omega) count (by simp +contextual [block]) as ⟨written, r, length, last, later⟩
  refine spec_ok.2 ⟨last.advance (by omega) last.position, by simp, fun j _ => ?_⟩
  rw [Slice.val_setSlice, Slice.val_chunks_back, List.setSlice_all (l := rest.val) rfl length]
  by_cases early : j < ready.val
  · rw [List.getElem!_setSlice_outside (.inl early), ← squeezed.byte_eq (by omega)]
    simp_lists [first_eq]
  · rw [List.getElem!_setSlice_inside (by rw [Slice.val_setSlice, List.length_setSlice]; omega),
      later _ (by omega)]
    exact congrArg _ (by omega)

theorem hash_spec [Permutes ops] {second : Slice U8} (mode : Mode)
    (fits : mode.rate = rate.val ∧ rate.val % 8 = 0 ∧ byte suffix = mode.suffix) :
    Sponge.hash rate ops token suffix input second output ⦃ r => r.val.length = output.val.length ∧
      ∀ j < output.val.length,
        byte r.val[j]! = mode.stream (bytes input.val ++ bytes second.val) j ⦄ := by
  obtain ⟨_, _, _⟩ := fits
  step [Sponge.hash, new_spec] using mode
  iterate 3 step
  step as ⟨_, _, _, length, same⟩
  exact spec_ok.2 ⟨length, by simpa using same⟩

end Proofs.SHA3
