import Aeneas.Extracted.MLKEM.Expansion
import Proofs.MLKEM.Streams

/-! # H(ek), which absorbs blocks in the lane that the sampling of Â leaves -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3
open expansion (Expansion)

attribute [scalar_simps] expansion.SHA3_256_RATE

/-- `e` has hashed some whole blocks of `known`, the start of the key. -/
structure Hashing (e : Expansion) (known : List Byte) : Prop where
  absorbed : Absorbed .sha3_256 e.sponge (known.take e.hashed.val)
  blocks : e.hashed.val ≤ known.length ∧ e.hashed.val % 136 = 0

variable {e : Expansion} {known : List Byte} {key : Slice U8}

theorem Hashing.mono {more : List Byte} (hashing : Hashing e known) (longer : known <+: more) :
    Hashing e more := by
  obtain ⟨rest, rfl⟩ := longer
  obtain ⟨absorbed, within, whole⟩ := hashing
  exact ⟨(List.take_append_of_le_length within).symm ▸ absorbed,
    by rw [List.length_append]; omega, whole⟩

theorem expansion_new_spec {sampled : Usize} :
    Expansion.new sampled ⦃ e => e.sampled.val = sampled.val ∧ Hashing e [] ⦄ :=
  spec_bind (new_spec .sha3_256 (by decide)) fun _ absorbed =>
    spec_ok.2 ⟨rfl, absorbed, Nat.le_refl _, rfl⟩

variable {K : Type} {ops : keccak.Keccak K} {token : K} {spare : Usize}
  {states : Array keccak.State 8#usize}

theorem expansion_finish_spec [Permutes ops] {n : Nat} (ek : Bytes n)
    (hashing : Hashing e ek.toList) (same : bytes key.val = ek.toList) :
    Expansion.finish ops e token key ⦃ (r, _) => bytes r.val = (H ek).toList ⦄ := by
  rw [H, OnBytes.SHA3_256_eq]
  rw [← same] at hashing
  obtain ⟨absorbed, _, _⟩ := hashing
  step [Expansion.finish] as ⟨rest, part⟩
  step as ⟨_, whole⟩
  rw [part, bytes_slice, List.slice, List.take_of_length_le (l := List.drop ..) (by simp),
    List.take_append_drop, same] at whole
  step by decide
  step as ⟨_, _, _, length, read⟩
  refine spec_ok.2 (bytes_eq_toList (Array.length_val ..) fun j inside => ?_)
  rw [Array.val_from_slice length, read j inside, Mode.getElem_output, Nat.zero_add]

/-- The loop that adds a block of the key to the spare state. -/
private theorem add_block_spec {block : Slice U8} (sizes : block.val.length = 136 ∧ spare.val < 8) :
    forRange 0#usize expansion.SHA3_256_RATE states (Expansion.permute.loop0 ops spare block) ⦃ r =>
      (∀ i < spare.val, r.val[i]! = states.val[i]!) ∧ stateOf r.val[spare.val]! =
        (stateOf states.val[spare.val]!).xorBytes 0 (bytes block.val) ⦄ := by
  obtain ⟨length, _⟩ := sizes
  step using fun n r => (∀ i < spare.val, r.val[i]! = states.val[i]!) ∧
    ∀ p < 200, r.val[spare.val]!._0.val[p]! = if p < n then
      states.val[spare.val]!._0.val[p]! ^^^ block.val[p]! else states.val[spare.val]!._0.val[p]!
    as ⟨_, others, added⟩ by simp
  · intro j _ _ ⟨_, _⟩
    step* [Expansion.permute.loop0]
    refine ⟨by simp_lists [*], fun p _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy p j.val <;> simp_lists [*]
  refine ⟨others, Vector.ext fun p inside => ?_⟩
  simp only [State.getElem_xorBytes, getElem_stateOf, getD_bytes, added p inside, length]
  by_cases p < 136 <;> simp [*, byte_xor]

theorem expansion_permute_spec [PermutesBatch ops] {wanted} (hashing : Hashing e (bytes key.val))
    (sizes : spare.val ≤ 8 ∧ key.val.length ≤ 2 ^ 32) :
    Expansion.permute ops e token key spare states wanted ⦃ (e, later) =>
      Hashing e (bytes key.val) ∧ ∀ i < spare.val, wanted.val[i]! = true →
        stateOf later.val[i]! = (stateOf states.val[i]!).permute ⦄ := by
  have ⟨absorbed, within, whole⟩ := hashing
  rw [length_bytes] at within
  refine spec_bind (P := fun idle => idle ≠ true →
    spare.val < 8 ∧ e.hashed.val + 136 ≤ key.val.length) (by step*) fun idle fits => ?_
  step as ⟨riding⟩
  · step as ⟨_, permuted⟩
    exact spec_ok.2 ⟨hashing, fun i _ => permuted i (by omega)⟩
  obtain ⟨free, _⟩ := fits riding
  clear fits hashing
  step as ⟨_, next⟩
  step as ⟨_, part⟩
  step as ⟨_, loaded⟩
  step [add_block_spec] as ⟨_, others, added⟩
  step as ⟨_, asked⟩
  step as ⟨_, permuted⟩
  step as ⟨_, same⟩
  step as ⟨_, moved⟩
  subst loaded asked same
  refine spec_ok.2 ⟨⟨?_, by scalar_tac⟩, fun i _ flag => ?_⟩
  · dsimp only
    rw [moved]
    refine absorbed_block absorbed whole (by rw [length_bytes]; assumption) ?_
    rw [permuted _ free (by simp_lists), added, part, next, bytes_slice]
    simp_lists
    rfl
  · rw [permuted i (by omega) (by simp_lists [flag]), others i ‹_›]
    simp_lists

end Proofs.MLKEM
