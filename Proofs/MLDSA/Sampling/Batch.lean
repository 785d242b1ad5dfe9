import Aeneas.Extracted.MLDSA.Sample
import Proofs.MLDSA.Sampling.Backend
import Proofs.MLKEM.Streams

/-! # Up to eight instances of SHAKE side by side, each read until its polynomial is full -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Proofs.SHA3

attribute [scalar_simps] sample.RATE

theorem start_shake_spec {state : keccak.State} {rate : Usize} {seed : Slice U8}
    {index : Array U8 2#usize} (mode : Mode) (blank : state = keccak.State.Zero.ZERO)
    (shake : mode.rate = rate.val ∧ mode.suffix = 0x1f) (room : seed.val.length + 4 ≤ rate.val) :
    sample.start_shake state rate seed index ⦃ r =>
      stateOf r = mode.padded (bytes seed.val ++ bytes index.val) ⦄ := by
  obtain ⟨rate_eq, suffix⟩ := shake
  have := mode.rate_lt
  step* [sample.start_shake]
  have short := Mode.absorb_append_of_lt (mode := mode) (M := [])
    (B := bytes (seed.val ++ index.val)) (by simp; omega)
  rw [← bytes_append, Mode.padded, ← List.nil_append (bytes _), short,
    Nat.mod_eq_of_lt (b := mode.rate) (a := List.length (_ ++ _)) (by scalar_tac)]
  clear short
  refine Vector.ext fun i inside => ?_
  simp only [getElem_stateOf, State.getElem_xorByte, State.getElem_xorBytes, Mode.absorb_nil,
    Vector.getElem_replicate, List.length_nil, Nat.zero_mod, getD_bytes]
  obtain _ | _ | _ | _ | _ : i < seed.val.length ∨ seed.val.length ≤ i ∧ i < seed.val.length + 2 ∨
      i = seed.val.length + 2 ∨ i = rate.val - 1 ∨ seed.val.length + 2 < i ∧ i ≠ rate.val - 1 := by
    omega
  all_goals simp_lists [*, UInt8.xor_zero, UInt8.zero_xor, keccak.State.Zero.ZERO] <;> rfl

/-- The first `n` states are wanted and start as `start` says, and the others are still zero. -/
def Started (start : Nat → State) (n : Nat) (states : Array keccak.State 8#usize)
    (wanted : Array Bool 8#usize) : Prop :=
  (∀ i < n, wanted.val[i]! = true ∧ stateOf states.val[i]! = start i) ∧
    ∀ i < 8, n ≤ i → states.val[i]! = keccak.State.Zero.ZERO

variable {states later : Array keccak.State 8#usize} {wanted : Array Bool 8#usize}
  {start : Nat → State} {n : Nat}

theorem Started.none : Started start 0 (Array.repeat 8#usize keccak.State.Zero.ZERO) wanted :=
  ⟨nofun, by simp_lists⟩

theorem Started.next {i : Usize} {state : keccak.State} (before : Started start i.val states wanted)
    (inside : i.val < 8) (fresh : stateOf state = start i.val) :
    Started start (i.val + 1) (states.set i state) (wanted.set i true) := by
  obtain ⟨_, _⟩ := before
  rw [Started, Nat.forall_lt_succ_right]
  simp_lists [*]

/-- The rejection sampling of one polynomial, which is kept in a `β`. -/
structure Job (β : Type) where
  /-- The state of SHAKE before its first block. -/
  start : State
  /-- After so many blocks the polynomial is not full, and has so many coefficients. -/
  pending : Nat → β → Nat → Prop
  finished : β → Prop
  ends : ∃ limit, ∀ n out count, pending n out count → n < limit

/-- The variables of a loop over the first `entries` of `jobs`, after `n` rounds. -/
structure Batch {β : Type} (jobs : Nat → Job β) (entries n : Nat) (outs : Nat → β)
    (states : Array keccak.State 8#usize) (counts : Array Usize 8#usize)
    (wanted : Array Bool 8#usize) (unfinished : Bool) : Prop where
  pending : ∀ i < entries, wanted.val[i]! = true → (jobs i).pending n (outs i) counts.val[i]!.val ∧
    stateOf states.val[i]! = iterate State.permute n (jobs i).start
  finished : ∀ i < entries, wanted.val[i]! ≠ true → (jobs i).finished (outs i)
  flag : unfinished = true ↔ n = 0 ∨ ∃ i < entries, wanted.val[i]! = true

namespace Batch

variable {β : Type} {jobs : Nat → Job β} {entries : Nat} {outs : Nat → β}
  {counts : Array Usize 8#usize} {unfinished : Bool}

theorem first (started : Started (fun i => (jobs i).start) entries states wanted)
    (few : entries ≤ 8) (empty : ∀ i < entries, (jobs i).pending 0 (outs i) 0) :
    Batch jobs entries 0 outs states (Array.repeat 8#usize 0#usize) wanted true where
  pending i inside _ := ⟨by simp_lists [empty], (started.1 i inside).2⟩
  finished i inside idle := absurd (started.1 i inside).1 idle
  flag := iff_of_true rfl (.inl rfl)

theorem last (batch : Batch jobs entries n outs states counts wanted unfinished)
    (over : ¬unfinished = true) : ∀ i < entries, (jobs i).finished (outs i) :=
  fun i inside => batch.finished i inside fun flag => over (batch.flag.2 (.inr ⟨i, inside, flag⟩))

/-- The lanes beyond `entries` are free for other work. -/
theorem congr {still : Array Bool 8#usize}
    (batch : Batch jobs entries n outs states counts wanted unfinished)
    (same : ∀ i < entries, later.val[i]! = states.val[i]! ∧ still.val[i]! = wanted.val[i]!) :
    Batch jobs entries n outs later counts still unfinished where
  pending i inside := by rw [(same i inside).1, (same i inside).2]; exact batch.pending i inside
  finished i inside := by rw [(same i inside).2]; exact batch.finished i inside
  flag := batch.flag.trans <| or_congr .rfl <| exists_congr fun i =>
    and_congr_right fun inside => by rw [(same i inside).2]

/-- The rounds come to an end. -/
theorem exists_limit (jobs : Nat → Job β) (entries : Nat) : ∃ limit,
    ∀ {n outs states counts wanted}, Batch jobs entries n outs states counts wanted true →
      n < limit := by
  have ⟨limit, bound⟩ : ∃ limit, ∀ i < entries, ∀ n out count,
      (jobs i).pending n out count → n < limit := by
    induction entries with
    | zero => exact ⟨0, nofun⟩
    | succ i ih =>
      have ⟨limit, earlier⟩ := ih
      have ⟨more, last⟩ := (jobs i).ends
      exact ⟨limit + more, Nat.forall_lt_succ_right.2
        ⟨fun j inside n _ _ pending => Nat.lt_add_right _ (earlier j inside n _ _ pending),
          fun n _ _ pending => Nat.lt_add_left _ (last n _ _ pending)⟩⟩
  refine ⟨limit + 1, fun batch => ?_⟩
  obtain rfl | ⟨i, inside, flag⟩ := batch.flag.1 rfl
  · exact Nat.succ_pos _
  · exact Nat.lt_succ_of_lt (bound i inside _ _ _ (batch.pending i inside flag).1)

/-- One round, after the states are permuted. Job `i` works on `get store i`, and `kept` is what
the round preserves of the rest of `store`. -/
theorem round_spec {σ : Type} {store : σ} {entries : Usize}
    {body : Usize → σ × Array Usize 8#usize × Array Bool 8#usize × Bool →
      Result (σ × Array Usize 8#usize × Array Bool 8#usize × Bool)}
    (get : σ → Nat → β) (kept : σ → Prop)
    (batch : Batch jobs entries.val n (get store) states counts wanted unfinished)
    (few : entries.val ≤ 8) (before : kept store)
    (permuted : ∀ i < entries.val, wanted.val[i]! = true →
      stateOf later.val[i]! = (stateOf states.val[i]!).permute)
    (skip : ∀ (i : Usize) store counts wanted any, i.val < 8 → wanted.val[i.val]! ≠ true →
      body i (store, counts, wanted, any) ⦃ r => r = (store, counts, wanted, any) ⦄)
    (take : ∀ (i : Usize) store counts wanted any, i.val < entries.val → wanted.val[i.val]! = true →
      kept store → (jobs i.val).pending n (get store i.val) counts.val[i.val]!.val →
      stateOf later.val[i.val]! = iterate State.permute (n + 1) (jobs i.val).start →
      body i (store, counts, wanted, any) ⦃ r => ∃ new count,
        r = (new, counts.set i count, wanted.set i (count.val < 256), any || count.val < 256) ∧
        kept new ∧ (∀ j < entries.val, j ≠ i.val → get new j = get store j) ∧
        if count.val < 256 then (jobs i.val).pending (n + 1) (get new i.val) count.val
        else (jobs i.val).finished (get new i.val) ⦄) :
    forRange 0#usize entries (store, counts, wanted, false) body ⦃ (new, counts, still, any) =>
      kept new ∧ Batch jobs entries.val (n + 1) (get new) later counts still any ⦄ := by
  have blocks (i) (inside : i < entries.val) (flag : wanted.val[i]! = true) :
      stateOf later.val[i]! = iterate State.permute (n + 1) (jobs i).start := by
    rw [permuted i inside flag, (batch.pending i inside flag).2, iterate_succ]
  refine spec_mono (forRange_spec (fun m (new, counts, still, any) => kept new ∧
      (any = true ↔ ∃ i < m, still.val[i]! = true) ∧ ∀ i < entries.val,
        (still.val[i]! = true → wanted.val[i]! = true ∧
          (jobs i).pending (if i < m then n + 1 else n) (get new i) counts.val[i]!.val) ∧
        (still.val[i]! ≠ true → (jobs i).finished (get new i))) (Nat.zero_le _)
    ⟨before, by simp, fun i inside =>
      ⟨fun flag => ⟨flag, (batch.pending i inside flag).1⟩, batch.finished i inside⟩⟩ ?_) ?_
  · intro m (old, counts, still, any) ⟨_, inside⟩ ⟨before, flagged, all⟩
    have room : m.val < 8 := by omega
    have others (i) (other : i ≠ m.val) : i < m.val + 1 ↔ i < m.val := by omega
    by_cases flag : still.val[m.val]! = true
    · obtain ⟨earlier, pending⟩ := (all _ inside).1 flag
      rw [if_neg (Nat.lt_irrefl _)] at pending
      refine spec_mono (take m old counts still any inside flag before pending
        (blocks _ inside earlier)) ?_
      rintro _ ⟨new, count, rfl, after, frame, outcome⟩
      keep_only room others inside flagged all earlier after frame outcome
      refine ⟨after, ?_, fun i small => ?_⟩
      · rw [Nat.exists_lt_succ_right, Bool.or_eq_true, flagged]
        exact or_congr (exists_congr fun i => and_congr_right fun _ => by simp_lists)
          (by simp_lists)
      by_cases same : i = m.val
      · subst same
        simp only [Array.val_set, List.getElem!_set_of_eq (i := m.val) (j := m.val),
          Array.length_val, show m.val < (8#usize).val from room, and_self, decide_eq_true_eq,
          Nat.lt_succ_self, if_true, ne_eq]
        exact ⟨fun h => ⟨earlier, by rwa [if_pos h] at outcome⟩,
          fun h => by rwa [if_neg h] at outcome⟩
      · simpa only [Array.val_set, List.getElem!_set_of_ne (Ne.symm same), others i same,
          frame i small same] using all i small
    · refine spec_mono (skip m old counts still any room flag) ?_
      rintro _ rfl
      refine ⟨before, by rw [Nat.exists_lt_succ_right, flagged, or_iff_left flag],
        fun i small => ?_⟩
      by_cases same : i = m.val
      · exact ⟨fun h => absurd (same ▸ h) flag, (all i small).2⟩
      · simpa only [others i same] using all i small
  · intro (new, counts, still, any) ⟨after, flagged, all⟩
    refine ⟨after, fun i inside flag => ?_, fun i inside => (all i inside).2,
      flagged.trans (or_iff_right (Nat.succ_ne_zero n)).symm⟩
    obtain ⟨earlier, pending⟩ := (all i inside).1 flag
    exact ⟨by rwa [if_pos inside] at pending, blocks i inside earlier⟩

end Batch

end Proofs.MLDSA
