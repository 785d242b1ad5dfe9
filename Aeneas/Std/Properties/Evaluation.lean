import Aeneas.Std.Properties.Result

/-!
# Stating checks for the kernel to evaluate

The kernel takes a recursor in one step, and a `match` or a recursive definition in many.
-/

namespace Aeneas

/-- `check` holds of each number below `n`. The kernel runs this faster than a bounded `∀`. -/
noncomputable def below (n : Nat) (check : Nat → Bool) : Bool :=
  n.rec true fun i earlier => (check i).rec false earlier

theorem below_iff {n : Nat} {check : Nat → Bool} : below n check ↔ ∀ i < n, check i := by
  induction n with
  | zero => exact ⟨nofun, fun _ => rfl⟩
  | succ n ih =>
    rw [Nat.forall_lt_succ_right, ← ih]
    show (check n).rec false (below n check) = true ↔ _
    cases check n <;> simp

/-- `f n`, with `n` evaluated first. The kernel would pass the expression, and each use of it in `f`
would make a larger one, which no earlier result matches. -/
noncomputable def strictly {α : Type} (n : Nat) (f : Nat → α) : α :=
  n.rec (f 0) fun m _ => f m.succ

@[simp] theorem strictly_eq {α : Type} {n : Nat} {f : Nat → α} : strictly n f = f n := by
  cases n <;> rfl

variable {α : Type} [Inhabited α] {m : Result α}

/-- What `m` returns. It names a constant table without writing the table out. -/
def Result.value (m : Result α) : α :=
  match m with
  | ok x => x
  | _ => default

theorem Result.eq_ok_value (returns : m ⦃ _ => True ⦄) : m = ok m.value := by
  obtain ⟨_, rfl, _⟩ := returns
  rfl

end Aeneas
