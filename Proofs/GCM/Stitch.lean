import Proofs.GCM.Keystream
import Proofs.GCM.Pin
import Proofs.GCM.Runs

/-! # One chunk of the key stream, with the hash of another chunk between its rounds -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm qedcrypt.aes_gcm.vector arch.lanes Proofs.AES Spec.GCM
open Spec.AES (forwards)

attribute [local irreducible] Spec.GCM.mul

variable {V α : Type} [Inhabited V] {N : Usize}

/-- `now` is `blocks` after `n` full rounds. -/
private def After (ops : BlockLanes V) (lane : V → Nat → Block) (key : mode.Key)
    (blocks now : Array V N) (n : Nat) : Prop :=
  ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane now.val[i]! j) =
    forwards (keyAt key.cipher.keys.val) (stateOf (lane blocks.val[i]! j)) n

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

variable [Pins ops lane]

private theorem one_turn {rest : Array V N → V × ghash.Sum V → Result α} {sum c} {run i : Usize}
    (known : Powers H key.hash ∧ Runs ops.LANES.val N.val run.val ∧
      chunk.val.length = 16 * (ops.LANES.val * N.val))
    (n : Nat) (index : i.val = n ∧ n < 8) (after : After ops lane key blocks now n)
    (running : Running ops lane H c chunk.val run.val (min n N.val) sum value)
    (next : ∀ new value sum, After ops lane key blocks new (n + 1) →
      Running ops lane H c chunk.val run.val (min (n + 1) N.val) sum value →
      (rest new (value, sum)).spec Q) :
    (do let new ← stitched.pin N ops (← aes.vector.round N ops now
          (← ops.splat token (← key.cipher.keys.index_usize (← i + 1#usize))))
        let state ← (if i < N then do
          let (sum, value) ← stitched.hash_vector ops token key run i sum value chunk
          ok (value, sum)
        else ok (value, sum) : Result (V × ghash.Sum V))
        rest new state).spec Q := by
  obtain ⟨rfl, _⟩ := index
  step
  refine one_round i.val after (by omega) fun _ after => spec_bind pin_spec fun new same => ?_
  refine spec_bind (P := fun r => Running ops lane H c chunk.val run.val _ r.2 r.1) ?_
    fun (_, _) => next new _ _ fun k inside j low => same k inside j low ▸ after k inside j low
  refine spec_ite (fun (more : i.val < N.val) => ?_) fun (enough : ¬i.val < N.val) => spec_ok.2 ?_
  · rw [Nat.min_eq_left (by omega)] at running ⊢
    exact spec_bind (hash_vector_spec known.1 known.2.1 ⟨more, known.2.2⟩ running)
      fun (_, _) running => spec_ok.2 running
  · rwa [Nat.min_eq_right (by omega)] at running ⊢

theorem stream_and_hash_spec (keyed : Keyed E H key) (chunked : Chunked ops N)
    (counters : Counters ops lane v J b)
    (spread : Spread H ops.LANES.val (lane value) y ops.LANES.val)
    (whole : chunk.val.length = 16 * (ops.LANES.val * N.val)) :
    stitched.stream_and_hash N ops token key v value chunk ⦃ (stream, next, hash) =>
      Holds ops lane stream (keystream E J) b ∧
      Counters ops lane next J (b + ops.LANES.val * N.val) ∧
      Spread H ops.LANES.val (lane hash) (hashed H y chunk.val) ops.LANES.val ⦄ := by
  have rounds := keyed.cipher.rounds
  have some := (lanes_bounds (lanes := lanes)).1
  refine spec_bind (next_blocks_spec counters) fun (blocks, _) ⟨made, counters⟩ => ?_
  refine spec_bind (Array.index_usize_spec (by decide)) fun _ entry => ?_
  refine spec_bind (lanes.splat ..) fun _ same => spec_bind add_key_spec fun now added => ?_
  have after : After ops lane key blocks now 0 := fun i inside j low => by
    rw [added i inside j low, same j low, entry]
    rfl
  step as ⟨most, most_eq⟩
  have runs : Runs ops.LANES.val N.val (N.min most).val := by
    have least : (N.min most).val = min N.val most.val := by
      rw [UScalar.min]
      split <;> scalar_tac
    rw [least, most_eq]
    exact chunked.runs (lanes := lanes)
  have known := And.intro keyed.hash (And.intro runs whole)
  refine spec_bind zero_spec fun sum zero => ?_
  have running : Running ops lane H (lane value) chunk.val (N.min most).val (min 0 N.val)
      sum value := by
    rw [Nat.zero_min]
    exact .start (Nat.zero_mod _) (fun _ _ => rfl) zero
  iterate 8 refine one_turn known _ (by decide) after running fun _ _ _ after running => ?_
  rw [Nat.min_eq_right chunked.2.1] at running
  have hash := running.finish spread some runs whole
  refine one_round 8 after (by decide) fun _ after => ?_
  refine spec_bind (two_rounds (i := 10#usize) (blocks := blocks)
    (by rwa [Nat.min_eq_left (by scalar_tac)]) (by scalar_tac)) fun _ after => ?_
  refine spec_bind (two_rounds (i := 12#usize) after (by scalar_tac)) fun _ after => ?_
  rw [Nat.min_eq_right (by scalar_tac)] at after
  refine spec_bind (Array.index_usize_spec (by scalar_tac)) fun _ entry => ?_
  refine spec_bind (lanes.splat ..) fun _ same => spec_bind last_round_spec fun _ last => ?_
  refine spec_ok.2 ⟨made.enciphered keyed.cipher fun i inside j low => ?_, counters, hash⟩
  rw [last i inside j low, same j low, after i inside j low, entry, Spec.AES.encipher, keyAt]

end Proofs.GCM
