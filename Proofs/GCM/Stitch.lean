import Proofs.GCM.Keystream

/-! # One chunk of the key stream, with the hash of another chunk between its rounds -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm qedcrypt.aes_gcm.vector arch.lanes Proofs.AES Spec.GCM
open Spec.AES (forwards)

attribute [local irreducible] Spec.GCM.mul

variable {V α : Type} [Inhabited V] {N : Usize}

/-- A chunk is 1 to 8 vectors, and at most 16 blocks. -/
def Chunked (ops : BlockLanes V) (N : Usize) : Prop :=
  0 < N.val ∧ N.val ≤ 8 ∧ ops.LANES.val * N.val ≤ 16

/-- `now` is `blocks` after `n` full rounds. -/
private def After (ops : BlockLanes V) (lane : V → Nat → Block) (key : mode.Key)
    (blocks now : Array V N) (n : Nat) : Prop :=
  ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane now.val[i]! j) =
    forwards (keyAt key.cipher.keys.val) (stateOf (lane blocks.val[i]! j)) n

/-- The shares of the first `n` vectors that are hashed, of which the chunk's first is the last. -/
private def shares (L N : Nat) (H y : Block) (l : List U8) (n : Nat) : Block :=
  xorSum (fun m => xorSum (fun j => share H y l (L * ((m + 1) % N) + j)) L) (min n N)

variable {ops : BlockLanes V} {lane : V → Nat → Block} [lanes : GcmLanes ops lane]
  {token : ops.Token} {key : mode.Key} {blocks now : Array V N} {H J y : Block} {v value : V}
  {chunk : Slice U8} {E : Block → Block} {b : Nat} {Q : α → Prop}

private theorem one_round {rest : Array V N → Result α} {i : Usize} (n : Nat)
    (after : After ops lane key blocks now n) (index : i.val = n + 1 ∧ n < 14)
    (next : ∀ new, After ops lane key blocks new (n + 1) → (rest new).spec Q) :
    (do rest (← aes.vector.round N ops now
      (← ops.splat token (← key.cipher.keys.index_usize i)))).spec Q := by
  step as ⟨_, entry⟩
  step as ⟨_, same⟩
  refine spec_bind round_spec fun new round => next new fun k inside j low => ?_
  rw [round k inside j low, same j low, after k inside j low, entry, index.1, forwards, keyAt]

private theorem two_rounds {i : Usize} (after : After ops lane key blocks now
      (min (i.val - 1) (key.cipher.rounds.val - 1)))
    (even : 0 < i.val ∧ i.val ≤ 12 ∧ i.val % 2 = 0 ∧ key.cipher.rounds.val % 2 = 0) :
    (if i < key.cipher.rounds then do
      let mid ← aes.vector.round N ops now (← ops.splat token (← key.cipher.keys.index_usize i))
      aes.vector.round N ops mid
        (← ops.splat token (← key.cipher.keys.index_usize (← i + 1#usize)))
    else ok now) ⦃ r =>
      After ops lane key blocks r (min (i.val + 1) (key.cipher.rounds.val - 1)) ⦄ := by
  refine spec_ite (fun (more : i.val < _) => ?_) fun (enough : ¬i.val < key.cipher.rounds.val) => ?_
  · rw [Nat.min_eq_left (by scalar_tac)] at after ⊢
    refine one_round _ after (by omega) fun _ after => ?_
    step
    rw [← bind_ok (_ >>= _)]
    simp only [bind_assoc]
    exact one_round _ after (by omega) fun _ after =>
      spec_ok.2 ((show i.val - 1 + 1 + 1 = i.val + 1 by omega) ▸ after)
  · rw [Nat.min_eq_right (by omega)] at after ⊢
    exact spec_ok.2 after

private theorem one_turn {rest : Array V N → ghash.Sum V → Result α} {sum} {i : Usize}
    (known : Powers H key.hash ∧ Chunked ops N ∧ Value ops lane value y ∧
      chunk.val.length = 16 * (ops.LANES.val * N.val))
    (n : Nat) (index : i.val = n ∧ n < 8) (after : After ops lane key blocks now n)
    (summed : total ops lane sum = shares ops.LANES.val N.val H y chunk.val n)
    (next : ∀ new sum, After ops lane key blocks new (n + 1) →
      total ops lane sum = shares ops.LANES.val N.val H y chunk.val (n + 1) →
      (rest new sum).spec Q) :
    (do let new ← aes.vector.round N ops now
          (← ops.splat token (← key.cipher.keys.index_usize (← i + 1#usize)))
        let sum ← (if i < N then do
          let j ← (← i + 1#usize) % N
          let start ← (← 16#usize * ops.LANES) * j
          let plain ← ops.reverse (← ops.load token (← chunk.subslice start chunk.len))
          let mixed ← (if j = 0#usize then ops.xor plain value else ok plain : Result V)
          sum.add ops token key.hash (← ops.LANES * (← N - j)) mixed
        else ok sum : Result (ghash.Sum V))
        rest new sum).spec Q := by
  obtain ⟨powers, ⟨_, _, _⟩, holds, length⟩ := known
  have bounds := lanes_bounds (lanes := lanes)
  step
  refine one_round n after (by omega) fun new after => spec_bind ?_ (next new · after)
  clear next
  rw [shares] at summed ⊢
  refine spec_ite (fun (more : i.val < N.val) => ?_) fun (enough : ¬i.val < N.val) => spec_ok.2 ?_
  case refine_2 => rwa [Nat.min_eq_right (by omega)] at summed ⊢
  rw [Nat.min_eq_left (by omega)] at summed ⊢
  step as ⟨_, later⟩
  step as ⟨j, j_eq⟩
  rw [later, index.1] at j_eq
  have inside : j.val < N.val := j_eq ▸ Nat.mod_lt _ ‹_›
  have := next_le ops.LANES.val inside
  rw [xorSum, ← summed, ← j_eq]
  clear j_eq summed
  step as ⟨size, width⟩
  have place : size.val * j.val = 16 * (ops.LANES.val * j.val) := by rw [width, Nat.mul_assoc]
  step as ⟨_, start⟩
  rw [place] at start
  clear place width
  step as ⟨_, part⟩
  step as ⟨_, loaded⟩
  step as ⟨plain, reversed⟩
  have input (k) (low : k < ops.LANES.val) :
      lane plain k = blockOf chunk.val (ops.LANES.val * j.val + k) := by
    rw [reversed k low, loaded k low, part, blockAt_slice (ops.LANES.val * j.val) (by omega),
      blockOf]
  refine spec_bind (P := fun r => ∀ k < ops.LANES.val, lane r k =
    lane plain k ^^^ if ops.LANES.val * j.val + k = 0 then y else 0#128) ?_ fun _ mixed => ?_
  · refine spec_ite (fun first => spec_mono (lanes.xor ..) fun _ same k low => ?_)
      fun other => spec_ok.2 fun k _ => ?_
    · simp [same k low, holds k low, first]
    · have := Nat.mul_pos bounds.1 (show 0 < j.val by scalar_tac)
      rw [if_neg (by omega), BitVec.xor_zero]
  step as ⟨left, left_eq, _⟩
  have count : ops.LANES.val * left.val + ops.LANES.val * j.val = ops.LANES.val * N.val := by
    rw [← Nat.mul_add, left_eq, Nat.sub_add_cancel ‹_›]
  step
  exact add_spec powers y chunk.val _ (by omega) fun k low => by rw [mixed k low, input k low]

theorem stream_and_hash_spec (keyed : Keyed E H key) (chunked : Chunked ops N)
    (counters : Counters ops lane v J b) (holds : Value ops lane value y)
    (whole : chunk.val.length = 16 * (ops.LANES.val * N.val)) :
    stitched.stream_and_hash N ops token key v value chunk ⦃ (stream, next, hash) =>
      Holds ops lane stream (keystream E J) b ∧
      Counters ops lane next J (b + ops.LANES.val * N.val) ∧
      Value ops lane hash (hashed H y chunk.val) ⦄ := by
  have rounds := keyed.cipher.rounds
  have known := And.intro keyed.hash (And.intro chunked (And.intro holds whole))
  refine spec_bind (next_blocks_spec counters) fun (blocks, _) ⟨made, counters⟩ => ?_
  refine spec_bind (Array.index_usize_spec (by decide)) fun _ entry => ?_
  refine spec_bind (lanes.splat ..) fun _ same => spec_bind add_key_spec fun now added => ?_
  have after : After ops lane key blocks now 0 := fun i inside j low => by
    rw [added i inside j low, same j low, entry]
    rfl
  refine spec_bind zero_spec fun sum zero => ?_
  have summed : total ops lane sum = shares ops.LANES.val N.val H y chunk.val 0 := by
    rw [zero, shares, Nat.zero_min, xorSum]
  iterate 8 refine one_turn known _ (by decide) after summed fun _ _ after summed => ?_
  refine one_round 8 after (by decide) fun _ after => spec_bind reduce_spec fun _ hash => ?_
  have := Nat.mul_pos (lanes_bounds (lanes := lanes)).1 chunked.1
  rw [summed, shares, Nat.min_eq_right chunked.2.1, xorSum_rotate
    (f := fun m => xorSum (fun j => share H y chunk.val (ops.LANES.val * m + j)) ops.LANES.val),
    ← xorSum_mul, ← hashed_eq_xorSum (by omega)] at hash
  refine spec_bind (two_rounds (i := 10#usize) (blocks := blocks)
    (by rwa [Nat.min_eq_left (by scalar_tac)]) (by scalar_tac)) fun _ after => ?_
  refine spec_bind (two_rounds (i := 12#usize) after (by scalar_tac)) fun _ after => ?_
  rw [Nat.min_eq_right (by scalar_tac)] at after
  refine spec_bind (Array.index_usize_spec (by scalar_tac)) fun _ entry => ?_
  refine spec_bind (lanes.splat ..) fun _ same => spec_bind last_round_spec fun _ last => ?_
  refine spec_ok.2 ⟨made.enciphered keyed.cipher fun i inside j low => ?_, counters, hash⟩
  rw [last i inside j low, same j low, after i inside j low, entry, Spec.AES.encipher, keyAt]

end Proofs.GCM
