import Spec.SHA3.Properties.XOF

/-!
# Rejection sampling from SHAKE

A sampler reads a stream a few bytes at a time, and `read t` is what it accepts of read `t`. If it
accepts something of a read of zeros, it gathers as many values as one likes from every short seed.
Its loop then returns the first of them.
-/

namespace Spec.SHA3

variable {α β : Type} {read read' : Nat → List α} {m n N : Nat}

/-- The values accepted in the first `n` reads. -/
def gathered (read : Nat → List α) (n : Nat) : List α := (List.range n).flatMap read

@[simp] theorem gathered_zero : gathered read 0 = [] := by simp [gathered]

theorem gathered_succ : gathered read (n + 1) = gathered read n ++ read n := by
  simp [gathered, List.range_succ]

/-- The next `n` reads may be taken from a copy of that part of the stream. -/
theorem gathered_add (same : ∀ t < n, read' t = read (m + t)) :
    gathered read (m + n) = gathered read m ++ gathered read' n := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [← Nat.add_assoc, gathered_succ, gathered_succ, ih fun t _ => same t (by omega),
      same n (by omega), List.append_assoc]

theorem map_gathered (f : α → β) :
    (gathered read n).map f = gathered (fun t => (read t).map f) n :=
  List.map_flatMap

theorem gathered_isPrefix (fewer : m ≤ n) : gathered read m <+: gathered read n := by
  induction fewer with
  | refl => exact List.prefix_rfl
  | step _ ih => exact gathered_succ ▸ ih.trans (List.prefix_append ..)

/-- A sampler that accepts zeros gathers any number of values, from some read on. -/
theorem Mode.exists_gathered (mode : Mode) (M : List Byte) (size : Nat) (aligned : size ∣ mode.rate)
    (room : M.length + 2 * size < mode.rate)
    (accepts : ∀ t, (∀ j < size, mode.stream M (size * t + j) = 0) → read t ≠ []) (count : Nat) :
    ∃ limit, ∀ n ≥ limit, count ≤ (gathered read n).length := by
  induction count with
  | zero => exact ⟨0, fun _ _ => Nat.zero_le _⟩
  | succ count ih =>
    have ⟨limit, enough⟩ := ih
    have ⟨t, late, zero⟩ := mode.exists_zero_read M aligned room limit
    refine ⟨t + 1, fun n later => Nat.le_trans ?_ (gathered_isPrefix later).length_le⟩
    rw [gathered_succ, List.length_append]
    exact Nat.add_le_add (enough t late) (List.length_pos_iff.2 (accepts t zero))

/-! ## The loop -/

/-- Puts `x` at position `j` of `a` and moves on, unless `a` is full. The state is `(a, j)`. -/
def offer (state : Vector α N × Nat) (x : α) : Vector α N × Nat :=
  if room : state.2 < N then (state.1.set state.2 x, state.2 + 1) else state

variable [Zero α] {values more : List α}

/-- The first `N` of `values`, or all of them and then zeros. -/
def leading (N : Nat) (values : List α) : Vector α N := .ofFn fun i => values[i.val]?.getD 0

theorem getElem_leading {i : Nat} (inside : i < N) : (leading N values)[i] = values[i]?.getD 0 :=
  Vector.getElem_ofFn inside

private theorem leading_of_isPrefix (start : values <+: more) (enough : N ≤ values.length) :
    leading N more = leading N values := by
  obtain ⟨rest, rfl⟩ := start
  refine Vector.ext fun i _ => ?_
  rw [getElem_leading, getElem_leading, List.getElem?_append_left (by omega)]

/-- The state of the loop once it has accepted `values`. -/
private def progress (N : Nat) (values : List α) : Vector α N × Nat :=
  (leading N values, min values.length N)

private theorem offer_progress (x : α) :
    offer (progress N values) x = progress N (values ++ [x]) := by
  by_cases room : values.length < N
  · rw [offer, dif_pos (by simp only [progress]; omega)]
    refine Prod.ext (Vector.ext fun i _ => ?_) (by simp [progress]; omega)
    simp only [progress, Vector.getElem_set, getElem_leading, Nat.min_eq_left (Nat.le_of_lt room)]
    split
    next last => simp [← last]
    next => rw [show (values ++ [x])[i]? = values[i]? by grind]
  · rw [offer, dif_neg (by simp only [progress]; omega)]
    exact Prod.ext (leading_of_isPrefix (List.prefix_append ..) (by omega)).symm
      (by simp [progress]; omega)

private theorem foldl_offer :
    more.foldl offer (progress N values) = progress N (values ++ more) := by
  induction more generalizing values with
  | nil => simp
  | cons x more ih =>
    rw [List.foldl_cons, offer_progress, ih, List.append_assoc, List.singleton_append]

/-- A loop that offers what it accepts of each read returns the first `N` values, however many reads
one looks at. `loop t` is the loop after `t` reads. -/
theorem rejection_eq (loop : Nat → Vector α N × Nat → Option (Vector α N))
    (unfolds : ∀ t state, loop t state =
      if state.2 < N then loop (t + 1) ((read t).foldl offer state) else some state.1)
    (enough : N ≤ (gathered read n).length) :
    loop 0 (0, 0) = some (leading N (gathered read n)) := by
  have rest (left t : Nat) (total : t + left = n) :
      loop t (progress N (gathered read t)) = some (leading N (gathered read n)) := by
    induction left generalizing t with
    | zero =>
      obtain rfl : t = n := total
      rw [unfolds, if_neg (by simp only [progress]; omega), progress]
    | succ left ih =>
      rw [unfolds, foldl_offer, ← gathered_succ, ih (t + 1) (by omega), progress]
      split
      · rfl
      next full =>
        rw [leading_of_isPrefix (gathered_isPrefix (show t ≤ n by omega)) (by dsimp at full; omega)]
  have empty : leading N ([] : List α) = 0 := Vector.ext fun i _ => by simp [getElem_leading]
  rw [← rest n 0 (Nat.zero_add n), gathered_zero, progress, empty, List.length_nil, Nat.zero_min]

end Spec.SHA3
