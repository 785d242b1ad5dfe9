import Aeneas.Std.Properties.Result

/-! # Stating checks for the kernel to evaluate -/

namespace Aeneas

/-- `check` holds of each number below `n`. The kernel runs this faster than a bounded `∀`. -/
def below (n : Nat) (check : Nat → Bool) : Bool := (List.range n).all check

theorem below_iff {n : Nat} {check : Nat → Bool} : below n check ↔ ∀ i < n, check i := by
  simp [below]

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
