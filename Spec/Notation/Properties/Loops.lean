import Spec.Notation.Loops

/-!
# Closed forms of loops

To evaluate a `for` loop, give its state after each number of steps and rewrite with one of the
rules here. They leave the goals `start` and `step`.
-/

namespace Spec

section Rules

variable {m : Type → Type} [Monad m] [LawfulMonad m] {α β : Type} {init : β}

theorem forIn'_list {l : List α} {f : (a : α) → a ∈ l → β → m (ForInStep β)} (state : Nat → β)
    (start : init = state 0)
    (step : ∀ i (h : i < l.length),
      f l[i] (List.getElem_mem h) (state i) = pure (.yield (state (i + 1)))) :
    forIn' l init f = pure (state l.length) := by
  induction l generalizing init state with
  | nil => simp [start]
  | cons a l ih =>
    have first : f a List.mem_cons_self (state 0) = pure (.yield (state 1)) := step 0 (by simp)
    rw [List.forIn'_cons, start, first, pure_bind]
    exact ih (fun i => state (i + 1)) rfl fun i h => step (i + 1) (by simpa using h)

theorem forIn'_entries {l : List α} {f : (a : α) → a ∈ l → β → m (ForInStep β)} (state : Nat → β)
    (start : init = state 0)
    (step : ∀ i a (_ : i < l.length) (_ : l[i]? = some a) (h : a ∈ l),
      f a h (state i) = pure (.yield (state (i + 1)))) :
    forIn' l init f = pure (state l.length) :=
  forIn'_list state start fun i h => step i _ h (List.getElem?_eq_getElem h) _

theorem forIn'_range {a b : Nat} {f : (i : Nat) → i ∈ range a b → β → m (ForInStep β)}
    (state : Nat → β) (order : a ≤ b) (start : init = state a)
    (step : ∀ i (_ : a ≤ i) (_ : i < b) (h : i ∈ range a b),
      f i h (state i) = pure (.yield (state (i + 1)))) :
    forIn' (range a b) init f = pure (state b) := by
  have length : (range a b).length = b - a := by simp [range]
  rw [forIn'_list (fun i => state (a + i)) start, length, Nat.add_sub_cancel' order]
  intro i h
  have entry : (range a b)[i] = a + i := by simp [range]
  simp only [entry]
  exact step (a + i) (by omega) (by omega) _

theorem forIn'_below {n : Nat} {f : (i : Nat) → i ∈ range 0 n → β → m (ForInStep β)}
    (state : Nat → β) (start : init = state 0)
    (step : ∀ i (_ : i < n) (h : i ∈ range 0 n), f i h (state i) = pure (.yield (state (i + 1)))) :
    forIn' (range 0 n) init f = pure (state n) :=
  forIn'_range state (Nat.zero_le n) start fun i _ => step i

theorem forIn_range {a b : Nat} {f : Nat → β → m (ForInStep β)}
    (state : Nat → β) (order : a ≤ b) (start : init = state a)
    (step : ∀ i, a ≤ i → i < b → f i (state i) = pure (.yield (state (i + 1)))) :
    forIn (range a b) init f = pure (state b) :=
  forIn'_range (f := fun i _ => f i) state order start fun i low high _ => step i low high

/-- The rule for a loop over `n` blocks of length `d`; `state` counts blocks. -/
theorem forIn'_blocks {b d : Nat} {f : (i : Nat) → i ∈ rangeBy 0 b d → β → m (ForInStep β)}
    (n : Nat) (state : Nat → β) (count : (b + d - 1) / d = n) (start : init = state 0)
    (step : ∀ i (_ : i < n) (h : d * i ∈ rangeBy 0 b d),
      f (d * i) h (state i) = pure (.yield (state (i + 1)))) :
    forIn' (rangeBy 0 b d) init f = pure (state n) := by
  have length : (rangeBy 0 b d).length = n := by simp [rangeBy, count]
  rw [forIn'_list state start, length]
  intro i h
  have entry : (rangeBy 0 b d)[i] = d * i := by simp [rangeBy]
  simp only [entry]
  exact step i (by omega) _

omit [LawfulMonad m] in
/-- Ends a step's proof without unfolding the states, as `congr` would. -/
theorem yield_congr {a b : β} (same : a = b) :
    (pure (.yield a) : m (ForInStep β)) = pure (.yield b) :=
  same ▸ rfl

omit [LawfulMonad m] in
/-- `yield_congr` for a loop with two variables. -/
theorem yield_congr₂ {a a' : α} {b b' : β} (first : a = a') (second : b = b') :
    (pure (.yield ⟨a, b⟩) : m (ForInStep (MProd α β))) = pure (.yield ⟨a', b'⟩) :=
  first ▸ second ▸ rfl

end Rules

section Filled

variable {α : Type} {n : Nat} {old new : Vector α n}

/-- The state of a loop that overwrites `old` with `new` from the left, after `i` entries. -/
def filled (old new : Vector α n) (i : Nat) : Vector α n :=
  .ofFn fun j => if j.val < i then new[j.val] else old[j.val]

theorem getElem_filled {i j : Nat} (h : j < n) :
    (filled old new i)[j] = if j < i then new[j] else old[j] := by
  simp [filled]

@[simp] theorem filled_zero : filled old new 0 = old := by
  ext j h
  simp [getElem_filled]

@[simp] theorem filled_of_le {i : Nat} (h : n ≤ i) : filled old new i = new := by
  ext j hj
  rw [getElem_filled, if_pos (by omega)]

theorem set_filled {i : Nat} {a : α} (h : i < n) (entry : a = new[i]) :
    (filled old new i).set i a = filled old new (i + 1) := by
  ext j hj
  simp only [Vector.getElem_set, getElem_filled]
  grind

end Filled

/-- `f` applied `n` times. -/
def iterate {α : Type} (f : α → α) : Nat → α → α
  | 0, a => a
  | n + 1, a => iterate f n (f a)

theorem iterate_add {α : Type} (f : α → α) (m n : Nat) (a : α) :
    iterate f (m + n) a = iterate f n (iterate f m a) := by
  induction m generalizing a with
  | zero => simp [iterate]
  | succ m ih => simp only [Nat.add_right_comm m 1 n, iterate, ih]

theorem iterate_succ {α : Type} (f : α → α) (n : Nat) (a : α) :
    iterate f (n + 1) a = f (iterate f n a) :=
  iterate_add f n 1 a

/-- A change of representation that commutes with one step commutes with many. -/
theorem map_iterate {α β : Type} {f : α → α} {g : β → β} (view : α → β)
    (commute : ∀ a, view (f a) = g (view a)) (n : Nat) (a : α) :
    view (iterate f n a) = iterate g n (view a) := by
  induction n generalizing a with
  | zero => rfl
  | succ n ih => simp only [iterate, ih, commute]

end Spec
