import Aeneas.Core.Properties.Integer
import Aeneas.Core.Properties.Iter
import Aeneas.Extracted.Error
import Aeneas.Extracted.Keccak.Batch
import Proofs.SHA3.State

/-! # The sponge on up to eight messages at once -/

namespace Proofs.SHA3

open Aeneas qedcrypt Spec Spec.SHA3

@[step] theorem check_count_spec {expected actual : Usize} :
    error.check_count expected actual ⦃ r =>
      r = if actual.val = expected.val then .ok () else .error (.WrongCount expected actual) ⦄ := by
  simp only [error.check_count, UScalar.eq_iff_val_eq, ← apply_ite ok, spec_ok]

theorem val_getElem!_EMPTY {i : Nat} (inside : i < 8) : keccak.batch.EMPTY.val[i]!.val = [] := by
  simp_lists [keccak.batch.EMPTY]

/-! ## One lane -/

variable {mode : Mode} {M : List Byte} {n : Nat} {S : State} {rate length : Usize} {suffix : U8}
  {first second : Slice U8}

/-- `S` has absorbed `n` blocks of `M`, and the two slices hold the rest. -/
private def Pending (mode : Mode) (M : List Byte) (n : Nat) (S : State) (first second : Slice U8) :
    Prop :=
  ∃ A, A.length = mode.rate * n ∧ S = mode.absorb A ∧ A ++ (bytes first.val ++ bytes second.val) = M

private theorem Pending.le_length (pending : Pending mode M n S first second) : n ≤ M.length := by
  obtain ⟨A, _, _, rfl⟩ := pending
  have := Nat.le_mul_of_pos_left n mode.rate_pos
  rw [List.length_append]
  omega

/-- Block `n` is added to `S`, which is not yet permuted. Unless `more`, it was the last. -/
private def Added (mode : Mode) (M : List Byte) (n : Nat) (more : Bool) (S : State)
    (first second : Slice U8) : Prop :=
  if more then Pending mode M (n + 1) S.permute first second else S = mode.padded M

private theorem add_part_spec {room part : Slice U8} {a : Array U8 200#usize} {lo : Usize}
    (same : room.val = a.val.slice lo.val rate.val) (fits : lo.val ≤ rate.val ∧ rate.val ≤ 200) :
    keccak.batch.add_part room part ⦃ (used, r, later) => ∃ B,
      bytes part.val = B ++ bytes later.val ∧ used.val = B.length ∧ lo.val + B.length ≤ rate.val ∧
      (lo.val + B.length < rate.val → later.val = []) ∧
      stateOf ⟨a.setSlice lo r⟩ = (stateOf ⟨a⟩).xorBytes lo.val B ⦄ := by
  have size : lo.val + room.val.length = rate.val := by scalar_tac
  step [keccak.batch.add_part] as ⟨now, later, now_eq, later_eq⟩
  have split : now.val ++ later.val = part.val := by
    simp_lists [now_eq, later_eq, List.slice, List.take_append_drop, List.take_of_length_le]
  have short : now.val.length ≤ room.val.length := by scalar_tac
  have all (_ : now.val.length < room.val.length) : later.val = [] :=
    List.eq_nil_of_length_eq_zero (by scalar_tac)
  clear now_eq later_eq
  step using fun i r => r.val.length = room.val.length ∧ ∀ k < room.val.length,
    r.val[k]! = if k < i then room.val[k]! ^^^ now.val[k]! else room.val[k]!
    as ⟨r, kept, added⟩ by simp
  · intro i _ _ ⟨_, _⟩
    clear same all
    step* [keccak.batch.add_part]
    refine ⟨by scalar_tac, fun k _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy k i.val <;> simp_lists [*]
  refine spec_ok.2 ⟨bytes now.val, by rw [← split, bytes_append], by scalar_tac, by scalar_tac,
    fun _ => all (by scalar_tac), Vector.ext fun i inside => ?_⟩
  have old (k) (_ : k < room.val.length) : room.val[k]! = a.val[lo.val + k]! := by
    rw [same]
    simp_lists
  clear same all
  simp only [State.getElem_xorBytes, getElem_stateOf, getD_bytes]
  by_cases after : lo.val ≤ i
  · obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le after
    rw [Nat.add_sub_cancel_left]
    by_cases k < now.val.length
    · simp_lists [added, old, byte_xor, Nat.add_sub_cancel_left]
    · by_cases k < room.val.length <;>
        simp_lists [added, old, UInt8.xor_zero, Nat.add_sub_cancel_left]
  · simp_lists [UInt8.xor_zero]

private theorem xorBytes_append {B C : List Byte} :
    S.xorBytes n (B ++ C) = (S.xorBytes n B).xorBytes (n + B.length) C := by
  induction B generalizing S n with
  | nil => simp
  | cons x B ih => simp only [List.cons_append, State.xorBytes_cons, ih, List.length_cons,
      Nat.add_assoc, Nat.add_comm 1]

private theorem add_block_pending {s : keccak.State}
    (pending : Pending mode M n (stateOf s) first second)
    (fits : mode.rate = rate.val ∧ byte suffix = mode.suffix) :
    keccak.batch.add_block rate s suffix first second ⦃ (more, r, first, second) =>
      Added mode M n more (stateOf r) first second ⦄ := by
  obtain ⟨A, count, held, rfl⟩ := pending
  obtain ⟨rate_eq, same⟩ := fits
  have := mode.rate_lt
  have aligned : A.length % mode.rate = 0 := by rw [count, Nat.mul_mod_right]
  step [keccak.batch.add_block] as ⟨room, room_eq⟩
  step with add_part_spec (lo := 0#usize) room_eq (by scalar_tac)
    as ⟨used, r, first', B, first_eq, used_eq, _, first_all, first_added⟩
  clear room_eq
  generalize s._0.setSlice 0#usize r = a at *
  step as ⟨room, room_eq⟩
  step with add_part_spec room_eq (by scalar_tac)
    as ⟨more, r, second', C, second_eq, _, _, second_all, added⟩
  clear room_eq
  generalize a.setSlice used r = b at *
  rw [first_added, used_eq, ← Nat.zero_add B.length] at added
  replace added : stateOf ⟨b⟩ = (mode.absorb A).xorBytes (A.length % mode.rate) (B ++ C) := by
    rw [added, xorBytes_append, aligned, ← held]
  step as ⟨total, _⟩
  have size : (B ++ C).length = total.val := by scalar_tac
  rw [first_eq, second_eq]
  by_cases short : total < rate
  · rw [if_pos short, first_all (by scalar_tac), second_all (by scalar_tac),
      decide_eq_false (by scalar_tac)]
    have position : (A ++ (B ++ C)).length % mode.rate = total.val := by
      rw [List.length_append, count, Nat.mul_add_mod, size, Nat.mod_eq_of_lt (by scalar_tac)]
    rw [← Mode.absorb_append_of_lt (by scalar_tac)] at added
    clear first_all second_all
    step*
    subst_vars
    rw [Added, if_neg nofun, stateOf_set_xor, stateOf_set_xor, added, same]
    simp only [bytes_nil, List.append_nil, Mode.padded, position]
    exact congrArg (State.xorByte _ · _) (by omega)
  · rw [if_neg short, decide_eq_true (by scalar_tac)]
    refine spec_ok.2 ⟨A ++ (B ++ C), by rw [Nat.mul_succ]; scalar_tac, ?_, ?_⟩
    · rw [added, Mode.absorb_append_of_eq (by scalar_tac)]
    · by_cases B.length < rate.val
      · simp [first_all (by scalar_tac)]
      · simp [List.eq_nil_of_length_eq_zero (l := C) (by scalar_tac)]

/-! ## All lanes -/

variable {K : Type} {ops : keccak.Keccak K} {token : K} {messages : Nat → List Byte}
  {firsts seconds : Array (Slice U8) 8#usize} {digests : Slice (Array U8 length)}
  {states : Array keccak.State 8#usize} {wanted continues : Array Bool 8#usize}

private theorem add_blocks_spec {count : Usize} (few : count.val ≤ 8)
    (fits : mode.rate = rate.val ∧ byte suffix = mode.suffix)
    (pending : ∀ i < count.val, wanted.val[i]! →
      Pending mode (messages i) n (stateOf states.val[i]!) firsts.val[i]! seconds.val[i]!) :
    forRange 0#usize count (firsts, seconds, states, Array.repeat 8#usize false)
      (keccak.batch.hash.loop1 rate length ops suffix wanted) ⦃ (f, s, r, more) =>
      ∀ i < count.val, if wanted.val[i]! then
        Added mode (messages i) n more.val[i]! (stateOf r.val[i]!) f.val[i]! s.val[i]!
      else more.val[i]! = false ⦄ := by
  refine spec_mono (forRange_spec (fun k (f, s, r, more) => ∀ i < count.val,
    if wanted.val[i]! then
      if i < k then Added mode (messages i) n more.val[i]! (stateOf r.val[i]!) f.val[i]! s.val[i]!
      else Pending mode (messages i) n (stateOf r.val[i]!) f.val[i]! s.val[i]!
    else more.val[i]! = false) (Nat.zero_le _) (fun i inside => ?_) ?_) ?_
  · split
    · exact pending i inside ‹_›
    · simp_lists
  · intro k (f, s, r, more) ⟨_, inside⟩ before
    have here := before k.val inside
    have other {i} (_ : i ≠ k.val) : i < k.val + 1 ↔ i < k.val := by omega
    clear pending
    step [keccak.batch.hash.loop1] as ⟨flag, flag_eq⟩
    subst flag_eq
    by_cases active : wanted.val[k.val]! <;>
      simp only [active, Nat.lt_irrefl, Bool.false_eq_true, if_true, if_false] at here ⊢
    · iterate 3 step
      subst_vars
      step with add_block_pending here fits as ⟨_, _, _, _, added⟩
      step as ⟨_, updated⟩
      refine spec_ok.2 fun i inside => ?_
      subst updated
      simp (disch := scalar_tac) only [Array.val_set, List.getElem!_set]
      by_cases same : k.val = i
      · subst same
        simpa only [active, if_true, Nat.lt_add_one] using added
      · simpa only [same, if_false, other (Ne.symm same)] using before i inside
    · refine spec_ok.2 fun i inside => ?_
      by_cases same : i = k.val
      · rwa [same, if_neg active]
      · simpa only [other same] using before i inside
  · intro (f, s, r, more) all i inside
    simpa only [if_pos inside] using all i inside

private theorem copy_digests_spec (few : digests.val.length ≤ 8) (fits : length.val ≤ 200) :
    forRange 0#usize digests.len (digests, false)
      (keccak.batch.hash.loop2 rate length ops wanted continues states) ⦃ (r, unfinished) =>
      r.val.length = digests.val.length ∧
      (unfinished ↔ ∃ i < digests.val.length, continues.val[i]!) ∧
      ∀ i < digests.val.length, r.val[i]!.val =
        if wanted.val[i]! && !continues.val[i]! then states.val[i]!._0.val.slice 0 length.val
        else digests.val[i]!.val ⦄ := by
  refine spec_mono (forRange_spec (fun k (r, unfinished) => r.val.length = digests.val.length ∧
    (unfinished ↔ ∃ i < k, continues.val[i]!) ∧
    (∀ i < k, r.val[i]!.val =
      if wanted.val[i]! && !continues.val[i]! then states.val[i]!._0.val.slice 0 length.val
      else digests.val[i]!.val) ∧ ∀ i ≥ k, r.val[i]! = digests.val[i]!)
    (Nat.zero_le _) (by simp) ?_) fun (r, _) ⟨kept, flag, all, _⟩ => ?_
  · intro k (r, unfinished) _ ⟨kept, flag, before, after⟩
    simp only [Nat.exists_lt_succ_right, Nat.forall_lt_succ_right, ← flag]
    clear flag
    step* [keccak.batch.hash.loop2]
    all_goals
      subst_vars
      simp_lists [*, Array.val_from_slice]
  · rw [Slice.val_len] at flag all
    exact ⟨kept, flag, all⟩

/-- After `n` turns, each lane is still wanted or has its digest. -/
private def Progress (mode : Mode) (messages : Nat → List Byte) (count limit n : Nat) :
    Slice (Array U8 length) × Array (Slice U8) 8#usize × Array (Slice U8) 8#usize ×
      Array keccak.State 8#usize × Array Bool 8#usize × Bool → Prop
  | (digests, firsts, seconds, states, wanted, unfinished) =>
    digests.val.length = count ∧ (unfinished → n < limit) ∧ ∀ i < count,
      if wanted.val[i]! then unfinished ∧
        Pending mode (messages i) n (stateOf states.val[i]!) firsts.val[i]! seconds.val[i]!
      else ∀ j < length.val, byte digests.val[i]!.val[j]! = mode.stream (messages i) j

private theorem turn_spec [PermutesBatch ops] {count limit : Nat} {state}
    (fits : mode.rate = rate.val ∧ length.val ≤ rate.val ∧ byte suffix = mode.suffix)
    (few : count ≤ 8) (bounded : ∀ i, (messages i).length < limit)
    (progress : Progress mode messages count limit n state) :
    keccak.batch.hash.loop0 rate length ops token suffix state ⦃ r =>
      r.Holds (fun next => Progress mode messages count limit (n + 1) next ∧ n < limit)
        fun (r, _) => r.val.length = count ∧ ∀ i < count, ∀ j < length.val,
          byte r.val[i]!.val[j]! = mode.stream (messages i) j ⦄ := by
  obtain ⟨digests, firsts, seconds, states, wanted, _ | _⟩ := state <;>
    obtain ⟨rfl, early, lanes⟩ := progress
  · refine spec_ok.2 ⟨rfl, fun i inside => ?_⟩
    have lane := lanes i inside
    split at lane
    · exact nomatch lane.1
    · exact lane
  have := mode.rate_lt
  simp only [keccak.batch.hash.loop0, if_true]
  refine spec_bind (add_blocks_spec (messages := messages) (n := n) (by scalar_tac)
    ⟨fits.1, fits.2.2⟩ fun i inside active => ?_) fun (f, s, r, more) added => ?_
  · have lane := lanes i (by scalar_tac)
    rw [if_pos active] at lane
    exact lane.2
  rw [Slice.val_len] at added
  refine spec_bind (PermutesBatch.permute_batch ..) fun next permuted => ?_
  refine spec_bind (copy_digests_spec few (by omega)) fun (out, _) ⟨kept, flag, copied⟩ => ?_
  have pending (i) (inside : i < digests.val.length) (on : more.val[i]!) :
      Pending mode (messages i) (n + 1) (stateOf next.val[i]!) f.val[i]! s.val[i]! := by
    have lane := added i inside
    split at lane
    · rwa [Added, if_pos on, ← permuted i (by omega) ‹_›] at lane
    · exact nomatch on.symm.trans lane
  refine spec_ok.2 ⟨⟨kept, fun unfinished => ?_, fun i inside => ?_⟩, early rfl⟩
  · have ⟨i, inside, on⟩ := flag.1 unfinished
    exact Nat.lt_of_le_of_lt (pending i inside on).le_length (bounded i)
  split
  next on => exact ⟨flag.2 ⟨i, inside, on⟩, pending i inside on⟩
  next off =>
    have lane := lanes i inside
    have last := added i inside
    rw [copied i inside]
    by_cases active : wanted.val[i]!
    · rw [if_pos active, Added, if_neg off] at last
      intro j _
      have start := Mode.stream_eq_block (mode := mode) (M := messages i) 0 (i := j) (by omega)
      simp only [Nat.zero_mul, Nat.zero_add, Mode.block_zero, ← last,
        ← permuted i (by omega) active, getElem_stateOf] at start
      rw [start, active, Bool.eq_false_iff.2 off, if_pos (by decide)]
      simp_lists
    · rw [if_neg active] at lane
      rwa [Bool.eq_false_iff.2 active, Bool.false_and, if_neg nofun]

/-- Each digest is the start of the output for its lane's message, as in `hash_spec`. -/
theorem hash_batch_spec [PermutesBatch ops] (mode : Mode)
    (fits : mode.rate = rate.val ∧ length.val ≤ rate.val ∧ byte suffix = mode.suffix)
    (few : digests.val.length ≤ 8) :
    keccak.batch.hash rate length ops token suffix firsts seconds digests ⦃ r =>
      r.val.length = digests.val.length ∧ ∀ i < digests.val.length, ∀ j < length.val,
        byte r.val[i]!.val[j]! =
          mode.stream (bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val) j ⦄ := by
  let messages (i : Nat) := bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val
  obtain ⟨limit, bounded⟩ : ∃ limit, ∀ i, (messages i).length < limit :=
    ⟨2 ^ 65, fun i => by simp only [messages]; scalar_tac⟩
  rw [keccak.batch.hash]
  step as ⟨flags, _⟩
  refine spec_bind (loop_counted_spec (Progress mode messages digests.val.length limit) limit _
    ⟨rfl, fun _ => Nat.zero_lt_of_lt (bounded 0), fun i _ => ?_⟩
    fun _ _ => turn_spec fits few bounded) fun (_, _, _, _, _, _) all => spec_ok.2 all
  rw [if_pos (by simp_lists [Slice.fill])]
  refine ⟨rfl, [], rfl, Vector.ext fun k inside => ?_, rfl⟩
  rw [getElem_stateOf, Mode.absorb_nil, Vector.getElem_replicate]
  simp_lists [keccak.State.Zero.ZERO]
  rfl

end Proofs.SHA3
