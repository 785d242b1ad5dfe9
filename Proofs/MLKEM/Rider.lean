import Aeneas.Extracted.MLKEM.Rider
import Proofs.SHA3.Sponge

/-! # A long hash that absorbs its blocks in a lane which other hashes leave spare -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Proofs.SHA3
open rider (Rider)

attribute [scalar_simps] rider.RATE rider.BESIDE

variable {n : Nat}

/-- A sponge that has absorbed `n` bytes of `M`, in whole blocks, takes the next block. -/
theorem absorbed_block {mode : Mode} {rate : Usize} {s : keccak.sponge.Sponge rate} {M : List Byte}
    {state : keccak.State} (absorbed : Absorbed mode s (M.take n))
    (whole : n % mode.rate = 0) (fits : n + mode.rate ≤ M.length)
    (permuted : stateOf state =
      ((stateOf s.state).xorBytes 0 (M.slice n (n + mode.rate))).permute) :
    Absorbed (rate := rate) mode { s with state } (M.take (n + mode.rate)) := by
  obtain ⟨rate_eq, words, held, start⟩ := absorbed
  have aligned : (M.take n).length % mode.rate = 0 := by rwa [List.length_take_of_le (by omega)]
  refine ⟨rate_eq, words, ?_, ?_⟩
  · rw [permuted, held, List.take_add, Mode.absorb_append_of_eq, aligned, List.slice,
      Nat.add_sub_cancel_left]
    rw [aligned, List.length_take, List.length_drop]
    omega
  · rw [start, aligned, List.length_take_of_le fits, Nat.add_mod_right, whole]

/-- `r` has absorbed `front`, and then some of `known`, the start of its message: whole blocks. -/
structure Riding (mode : Mode) (front : List Byte) (r : Rider) (known : List Byte) : Prop where
  absorbed : Absorbed mode r.sponge (front ++ known.take r.hashed.val)
  blocks : r.hashed.val ≤ known.length ∧ r.hashed.val % 136 = 0 ∧ front.length % 136 = 0

variable {mode : Mode} {r : Rider} {front known : List Byte} {message : Slice U8}

theorem Riding.mono {more : List Byte} (riding : Riding mode front r known)
    (longer : known <+: more) : Riding mode front r more := by
  obtain ⟨rest, rfl⟩ := longer
  obtain ⟨absorbed, within, whole⟩ := riding
  exact ⟨(List.take_append_of_le_length within).symm ▸ absorbed,
    by rw [List.length_append]; omega, whole⟩

theorem rider_new_spec (mode : Mode) (fits : mode.rate = 136 := by decide) :
    Rider.new ⦃ r => r.hashed.val = 0 ∧ Absorbed mode r.sponge [] ⦄ :=
  spec_bind (new_spec mode ⟨fits, by decide⟩) fun _ absorbed => spec_ok.2 ⟨rfl, absorbed⟩

/-- A rider that has not started on its message suits any. -/
theorem Riding.start (fresh : r.hashed.val = 0 ∧ Absorbed mode r.sponge front)
    (whole : front.length % 136 = 0 := by decide) : Riding mode front r known :=
  ⟨by rw [fresh.1, List.take_zero, List.append_nil]; exact fresh.2, by omega⟩

variable {K : Type} {ops : keccak.Keccak K} {token : K} {spare : Usize}
  {states : Array keccak.State 8#usize}

theorem rider_after_spec [Permutes ops] {first second : Slice U8} (mode : Mode) (known : List Byte)
    (fits : mode.rate = 136 ∧ first.val.length + second.val.length = 136) :
    Rider.after ops token first second ⦃ r =>
      Riding mode (bytes first.val ++ bytes second.val) r known ⦄ := by
  refine spec_bind (rider_new_spec mode fits.1) fun _ ⟨start, empty⟩ => ?_
  refine spec_bind (absorb_spec empty) fun _ once => spec_bind (absorb_spec once) fun _ twice => ?_
  exact spec_ok.2 (.start ⟨start, twice⟩
    (by rw [List.length_append, length_bytes, length_bytes, fits.2]))

theorem rider_finish_spec [Permutes ops] {suffix : U8} {out : Array U8 32#usize}
    (riding : Riding mode front r (bytes message.val))
    (same : byte suffix = mode.suffix := by decide) :
    Rider.finish ops r token suffix message out ⦃ (_, hash) =>
      bytes hash.val = (mode.output (front ++ bytes message.val) 32).toList ⦄ := by
  obtain ⟨absorbed, _, _⟩ := riding
  step [Rider.finish] as ⟨rest, part⟩
  step as ⟨_, whole⟩
  rw [part, bytes_slice, List.slice, List.take_of_length_le (l := List.drop ..) (by simp),
    List.append_assoc, List.take_append_drop] at whole
  step with pad_spec whole same
  step as ⟨_, _, _, length, read⟩
  refine spec_ok.2 (bytes_eq_toList (Array.length_val ..) fun j inside => ?_)
  rw [Array.val_from_slice (length.trans (by simp)), read j (by simpa), Mode.getElem_output,
    Nat.zero_add]

/-- The loop that adds a block of the message to the spare state. -/
private theorem add_block_spec {block : Slice U8} (sizes : block.val.length = 136 ∧ spare.val < 8) :
    forRange 0#usize rider.RATE states (Rider.permute.loop0 ops spare block) ⦃ r =>
      (∀ i < spare.val, r.val[i]! = states.val[i]!) ∧ stateOf r.val[spare.val]! =
        (stateOf states.val[spare.val]!).xorBytes 0 (bytes block.val) ⦄ := by
  obtain ⟨length, _⟩ := sizes
  step using fun n r => (∀ i < spare.val, r.val[i]! = states.val[i]!) ∧
    ∀ p < 200, r.val[spare.val]!._0.val[p]! = if p < n then
      states.val[spare.val]!._0.val[p]! ^^^ block.val[p]! else states.val[spare.val]!._0.val[p]!
    as ⟨_, others, added⟩ by simp
  · intro j _ _ ⟨_, _⟩
    step* [Rider.permute.loop0]
    refine ⟨by simp_lists [*], fun p _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy p j.val <;> simp_lists [*]
  refine ⟨others, Vector.ext fun p inside => ?_⟩
  simp only [State.getElem_xorBytes, getElem_stateOf, getD_bytes, added p inside, length]
  by_cases p < 136 <;> simp [*, byte_xor]

private theorem Riding.next {state : keccak.State} {hashed : Usize}
    (riding : Riding mode front r known)
    (moved : hashed.val = r.hashed.val + 136 ∧ hashed.val ≤ known.length)
    (permuted : stateOf state = ((stateOf r.sponge.state).xorBytes 0
      (known.slice r.hashed.val (r.hashed.val + 136))).permute) :
    Riding mode front ⟨{ r.sponge with state }, hashed⟩ known := by
  obtain ⟨absorbed, _, _, _⟩ := riding
  have rate : mode.rate = 136 := absorbed.rate_eq
  refine ⟨?_, by dsimp only; omega⟩
  rw [← List.take_length_add_append] at absorbed ⊢
  have after := absorbed_block (state := state) absorbed (by rw [rate]; omega)
    (by rw [List.length_append]; omega) (by
      simp only [permuted, List.slice, rate, List.drop_length_add_append, Nat.add_sub_cancel_left])
  rwa [rate, Nat.add_assoc, ← moved.1] at after

theorem rider_permute_spec [PermutesBatch ops] {wanted}
    (riding : Riding mode front r (bytes message.val))
    (sizes : spare.val ≤ 8 ∧ message.val.length ≤ 2 ^ 32) :
    Rider.permute ops r token message spare states wanted ⦃ (r, later) =>
      Riding mode front r (bytes message.val) ∧ ∀ i < spare.val, wanted.val[i]! = true →
        stateOf later.val[i]! = (stateOf states.val[i]!).permute ⦄ := by
  have within := riding.blocks.1
  rw [length_bytes] at within
  refine spec_bind (P := fun idle => idle ≠ true →
    spare.val < 8 ∧ r.hashed.val + 136 ≤ message.val.length) (by step*) fun idle fits => ?_
  step as ⟨busy⟩
  · step as ⟨_, permuted⟩
    exact spec_ok.2 ⟨riding, fun i _ => permuted i (by omega)⟩
  obtain ⟨free, _⟩ := fits busy
  clear fits
  step as ⟨_, next⟩
  step as ⟨_, part⟩
  step as ⟨_, loaded⟩
  step [add_block_spec] as ⟨_, others, added⟩
  step as ⟨_, asked⟩
  step as ⟨_, permuted⟩
  step as ⟨_, same⟩
  step as ⟨_, moved⟩
  subst loaded asked same
  refine spec_ok.2 ⟨riding.next (by scalar_tac) ?_, fun i _ flag => ?_⟩
  · rw [permuted _ free (by simp_lists), added, part, next, bytes_slice]
    simp_lists
  · rw [permuted i (by omega) (by simp_lists [flag]), others i ‹_›]
    simp_lists

end Proofs.MLKEM
