import Aeneas.Extracted.SHA2.Constants
import Aeneas.Std.Properties.Elementwise
import Proofs.SHA2.Words

/-!
# The scalar compression function

It is proved once for both sizes of word. The vector code shares the rule for `unroll!`, the window
on the schedule, and the rounds.
-/

namespace Proofs.SHA2

open Aeneas qedcrypt.sha2 Spec Spec.SHA2

/-! ## Loops that are written out -/

section Unrolled

variable {σ β : Type}

/-- What `unroll!` makes of `count` turns from `i` on, followed by `last`. A turn is given the rest
of the program, so that the extracted code is this by unfolding alone. -/
def unrolled (turn : Usize → σ → (σ → Result β) → Result β) (last : σ → Result β) :
    (count i : Nat) → σ → Result β
  | 0, _, s => last s
  | count + 1, i, s => turn i#usize s (unrolled turn last count (i + 1))

theorem unrolled_spec {last : σ → Result β} {post : β → Prop} {s : σ} (lo count : Nat)
    (turn : Usize → σ → (σ → Result β) → Result β) (invariant : Nat → σ → Prop)
    (start : invariant lo s)
    (each : ∀ (i : Usize) s rest, lo ≤ i.val ∧ i.val < lo + count → invariant i.val s →
      (∀ s', invariant (i.val + 1) s' → (rest s').spec post) → (turn i s rest).spec post)
    (finish : ∀ s, invariant (lo + count) s → (last s).spec post)
    (small : lo + count < 2 ^ 64 := by decide) : (unrolled turn last count lo s).spec post := by
  induction count generalizing lo s with
  | zero => exact finish s start
  | succ count ih =>
    have index : (lo#usize).val = lo := (UScalar.val_ofNat lo).trans (Nat.mod_eq_of_lt (by omega))
    refine each lo#usize s _ (by omega) (index.symm ▸ start) fun _ next => ?_
    exact ih (lo + 1) (index ▸ next) (fun i s rest _ => each i s rest (by omega))
      (Nat.add_right_comm lo 1 count ▸ finish) (by omega)

end Unrolled

/-! ## The latest entries of a sequence -/

section Window

variable {α β : Type} [Inhabited α] {size : Usize} {view : α → β} {W : Nat → β} {n : Nat}

/-- `a` holds the latest of `W 0` to `W (n - 1)`, each at its index modulo `size`. -/
def Window (view : α → β) (W : Nat → β) (n : Nat) (a : Array α size) : Prop :=
  ∀ t < n, n ≤ t + size.val → view a.val[t % size.val]! = W t

variable {a : Array α size}

theorem Window.zero : Window view W 0 a := nofun

theorem Window.set {i : Usize} {x : α} (window : Window view W n a) (place : i.val = n % size.val)
    (new : view x = W n) : Window view W (n + 1) (a.set i x) := by
  intro t early late
  rw [Array.val_set, place]
  by_cases last : t = n
  · rw [last, List.getElem!_set_of_eq ⟨rfl, a.property.symm ▸ Nat.mod_lt _ (by omega)⟩, new]
  · refine (congrArg view (List.getElem!_set_of_ne fun same => ?_)).trans
      (window t (by omega) (by omega))
    have := Nat.sub_mod_eq_zero_of_mod_eq same
    rw [Nat.mod_eq_of_lt (by omega)] at this
    omega

theorem Window.get {i : Nat} (window : Window view W (n + size.val) a) (place : i = n % size.val)
    (k : Nat) (inside : k < size.val := by decide) :
    view a.val[(i + k) % size.val]! = W (n + k) := by
  rw [place, Nat.mod_add_mod]
  exact window _ (Nat.add_lt_add_left inside n) (Nat.add_le_add_right (Nat.le_add_right n k) _)

theorem Window.oldest {i : Nat} (window : Window view W (n + size.val) a) (place : i = n % size.val)
    (some : 0 < size.val := by decide) : view a.val[i]! = W n :=
  place ▸ window n (Nat.lt_add_of_pos_right some) (Nat.le_refl _)

/-- The next word of a schedule, from the last sixteen. -/
theorem Window.next_word {w i : Nat} {F : Family w} {M : Nat → BitVec w} {view : α → BitVec w}
    {a : Array α 16#usize} (window : Window view (F.W M) (n + 16) a) (place : i = n % 16) :
    view a.val[i]! + F.σ₀ (view a.val[(i + 1) % 16]!) + view a.val[(i + 9) % 16]! +
      F.σ₁ (view a.val[(i + 14) % 16]!) = F.W M (n + 16) := by
  rw [Family.W_add_sixteen, ← window.oldest place, ← window.get place 1, ← window.get place 9,
    ← window.get place 14]
  rfl

end Window

/-! ## Slices of arrays -/

section Chunks

variable {α : Type} {n : Usize}

theorem length_flatMap_arrays (l : List (Array α n)) :
    (l.flatMap (·.val)).length = n.val * l.length := by
  induction l with
  | nil => rfl
  | cons _ _ ih => simp only [List.flatMap_cons, scalar_simps, ih, Nat.mul_succ, Nat.add_comm]

private theorem getElem!_flatMap_arrays [Inhabited α] {l : List (Array α n)} {i j : Nat}
    (outer : i < l.length) (inner : j < n.val) :
    (l.flatMap (·.val))[n.val * i + j]! = l[i]!.val[j]! := by
  induction l generalizing i with
  | nil => nomatch outer
  | cons a l ih =>
    cases i with
    | zero => simp_lists [List.flatMap_cons, Nat.mul_zero]
    | succ i =>
      rw [List.flatMap_cons, Nat.mul_succ, List.getElem!_append_of_ge (by scalar_tac),
        List.getElem!_cons_succ, ← ih (Nat.lt_of_succ_lt_succ outer)]
      congr 1
      scalar_tac

theorem whole_chunks_spec {s : Slice α} (positive : 0 < n.val) (whole : n.val ∣ s.val.length) :
    s.as_chunks n ⦃ (chunks, _) => chunks.val.flatMap (·.val) = s.val ⦄ := by
  refine spec_mono (Slice.as_chunks_spec positive) fun (chunks, tail) ⟨joined, short⟩ => ?_
  rw [← joined, List.length_append, length_flatMap_arrays,
    ← Nat.dvd_add_iff_right (Nat.dvd_mul_right ..)] at whole
  rwa [List.eq_nil_of_length_eq_zero (Nat.eq_zero_of_dvd_of_lt whole short),
    List.append_nil] at joined

end Chunks

/-! ## The rounds -/

variable {w : Nat} {ops : rounds.Word (UScalar w)} {F : Family w} {M : Nat → BitVec w} {n : Nat}
  {H : Variables w} {v state : Array (UScalar w) 8#usize}

/-- The working variables or the hash value that an array holds. -/
def held (v : Array (UScalar w) 8#usize) : Variables w :=
  ⟨v.val[0]!.bv, v.val[1]!.bv, v.val[2]!.bv, v.val[3]!.bv, v.val[4]!.bv, v.val[5]!.bv, v.val[6]!.bv,
    v.val[7]!.bv⟩

/-- `k` holds the constants of `F`, in whole groups of sixteen. -/
abbrev Constants (F : Family w) (k : List (UScalar w)) : Prop :=
  k.map (·.bv) = F.K.toList ∧ 16 ∣ F.rounds ∧ 0 < F.rounds

theorem K256_constants : Constants family256 constants.K256.val := by decide +kernel
theorem K512_constants : Constants family512 constants.K512.val := by decide +kernel

theorem Constants.length {k : List (UScalar w)} (known : Constants F k) : k.length = F.rounds := by
  simpa using congrArg List.length known.1

theorem Constants.input {k : List (UScalar w)} (known : Constants F k) (inside : n < F.rounds) :
    F.input M n = k[n]!.bv + F.W M n := by
  rw [Family.input, ← known.1, List.getElem!_map (known.length ▸ inside)]

/-- The hash value that follows `H` and `blocks`. -/
def compressed {size : Usize} (F : Family w) (H : Variables w) (blocks : List (Array U8 size)) :
    Variables w :=
  blocks.foldl (fun H block => F.next (word w (bytes block.val)) H) H

/-- A loop that compresses one block in each turn. -/
theorem each_block_spec {σ : Type} {size : Usize} {blocks : List (Array U8 size)} {s : σ}
    {body : Array U8 size → σ → Result σ} (holds : σ → Variables w → Prop) (start : holds s H)
    (turn : ∀ block s H, holds s H →
      body block s ⦃ r => holds r (F.next (word w (bytes block.val)) H) ⦄) :
    forList blocks s body ⦃ r => holds r (compressed F H blocks) ⦄ := by
  induction blocks generalizing s H with
  | nil => exact spec_ok.2 start
  | cons block _ ih => exact spec_bind (turn block s H start) fun _ => ih

variable [implements : Implements ops F]

theorem round_spec {input : UScalar w} (before : held v = F.after M H n)
    (given : input.bv = F.input M n) :
    rounds.round ops v input ⦃ r => held r = F.after M H (n + 1) ⦄ := by
  rw [Family.after, ← before, ← given]
  clear before given
  step* [rounds.round]
  simp only [held, Family.round, Array.val_make, List.getElem!_cons_zero, List.getElem!_cons_succ,
    Variables.mk.injEq, true_and, and_true, *]
  constructor <;> ac_rfl

theorem accumulate_spec (last : held v = F.after M (held state) F.rounds) :
    rounds.accumulate ops state v ⦃ r => held r = F.next M (held state) ⦄ := by
  rw [Family.next, ← last]
  clear last
  step [rounds.accumulate, Array.forRange_set_spec]
    using fun i x => x.bv = v.val[i]!.bv + state.val[i]!.bv as ⟨_, sums⟩
  · step* [rounds.accumulate]
    exact ⟨_, ‹_›, by simp only [*, BitVec.add_comm]⟩
  · simp (disch := decide) only [held, Variables.add, sums]

private theorem next_word_spec {a : Array (UScalar w) 16#usize} {i : Usize}
    (window : Window (·.bv) (F.W M) (n + 16) a) (place : i.val = n % 16) :
    rounds.next_word ops a i ⦃ (x, r) =>
      x.bv = F.W M (n + 16) ∧ Window (·.bv) (F.W M) (n + 16 + 1) r ⦄ := by
  have next := window.next_word place
  have inside : i.val < 16 := by omega
  suffices rounds.next_word ops a i ⦃ (x, r) => x.bv = F.W M (n + 16) ∧ r = a.set i x ⦄ from
    spec_mono this fun (_, _) ⟨new, same⟩ => ⟨new,
      same ▸ window.set (place.trans (Nat.add_mod_right ..).symm) new⟩
  rw [← next]
  keep_only inside
  step* [rounds.next_word]
  simp_lists [*]

/-- The variables and the schedule after `n` rounds. -/
private abbrev Running (F : Family w) (M : Nat → BitVec w) (H : Variables w) (n : Nat)
    (s : Array (UScalar w) 8#usize × Array (UScalar w) 16#usize) : Prop :=
  held s.1 = F.after M H n ∧ Window (·.bv) (F.W M) n s.2

private theorem sixteen_more_spec {k : Array (UScalar w) 16#usize} {s}
    (running : Running F M H (16 * n + 16) s)
    (inputs : ∀ i < 16, F.input M (16 * n + i + 16) = k.val[i]!.bv + F.W M (16 * n + i + 16)) :
    rounds.compress.loop0 ops k s ⦃ r => Running F M H (16 * n + 16 + 16) r ⦄ := by
  obtain ⟨v, a⟩ := s
  refine unrolled_spec (last := ok) (s := (v, a)) 0 16 (fun i s rest => do
    let constant ← k.index_usize i
    let (x, a) ← rounds.next_word ops s.2 i
    rest (← rounds.round ops s.1 (← ops.add constant x), a))
    (fun i => Running F M H (16 * n + i + 16)) running ?_ fun _ => spec_ok.2
  intro i _ _ ⟨_, inside⟩ ⟨before, window⟩ rest
  step
  refine spec_bind (next_word_spec window (by omega)) fun (_, _) ⟨new, window⟩ => ?_
  step
  exact spec_bind (round_spec before (by simp only [inputs _ inside, *])) fun _ after =>
    rest _ ⟨after, window⟩

set_option maxRecDepth 4096 in
theorem compress_spec {block : Slice U8} {k : Slice (UScalar w)} (known : Constants F k.val)
    (one : block.val.length = 2 * w) :
    rounds.compress ops state block k ⦃ r =>
      held r = F.next (word w (bytes block.val)) (held state) ⦄ := by
  refine spec_bind (whole_chunks_spec (by decide) (known.length ▸ known.2.1))
    fun (groups, _) joined => ?_
  have count : 16 * groups.val.length = F.rounds :=
    (length_flatMap_arrays groups.val).symm.trans (joined ▸ known.length)
  have some : 0 < groups.val.length := by have := known.2.2; omega
  have inputs {M} (g i) (outer : g < groups.val.length) (inner : i < 16) :
      F.input M (16 * g + i) = groups.val[g]!.val[i]!.bv + F.W M (16 * g + i) := by
    rw [known.input (by omega), ← joined, ← getElem!_flatMap_arrays outer inner]
    rfl
  clear known joined
  let M := word w (bytes block.val)
  refine unrolled_spec (s := (state, .repeat 16#usize ops.toZero.ZERO))
    (last := fun s => do
      let later ← groups.subslice 1#usize groups.len
      let (v, _) ← forList later.iter s (rounds.compress.loop0 ops)
      rounds.accumulate ops state v) 0 16
    (fun i s rest => do
      let a ← s.2.update i (← ops.load (← block.subslice (← i * ops.BYTES) block.len))
      let input ← ops.add (← (← groups.index_usize 0#usize).index_usize i) (← a.index_usize i)
      rest (← rounds.round ops s.1 input, a))
    (Running F M (held state)) ⟨rfl, .zero⟩ ?_ ?_
  · intro i _ _ ⟨_, (inside : _ < 16)⟩ ⟨before, window⟩ rest
    have width := implements.bytes_eq
    have fits : i.val * ops.BYTES.val + w / 8 ≤ 2 * w := by
      obtain rfl | rfl := implements.size <;> rw [width] <;> omega
    step as ⟨_, start⟩
    step as ⟨_, part⟩
    step as ⟨x, new⟩
    rw [part, word_slice implements.size (width ▸ start) (by omega),
      ← Family.W_of_lt (F := F) (M := word w (bytes block.val)) inside] at new
    step as ⟨_, same⟩
    subst same
    step*
    refine spec_bind (round_spec before ?_) fun _ after =>
      rest _ ⟨after, window.set (Nat.mod_eq_of_lt inside).symm new⟩
    have input := @inputs M 0 _ some inside
    simp only [Nat.mul_zero, Nat.zero_add] at input
    simp_lists [*, M]
  · intro _ running
    step as ⟨later, part⟩
    have length : later.iter.length + 1 = groups.val.length := by scalar_tac
    refine spec_bind (forList_spec (fun g => Running F M (held state) (16 * g + 16)) running
      fun g _ inside running => sixteen_more_spec running fun i inner => ?_)
      fun (_, _) ⟨last, _⟩ => accumulate_spec (by rw [last, ← count, ← length]; rfl)
    rw [show 16 * g + i + 16 = 16 * (1 + g) + i by omega, inputs _ _ (by omega) inner]
    simp_lists [part]

end Proofs.SHA2
