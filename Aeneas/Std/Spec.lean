import Aeneas.Std.Result

/-!
# Total correctness

`m ⦃ r => P r ⦄` says that `m` ends, without a panic, in a value `r` for which `P r` holds.
-/

namespace Aeneas

/-- `m` returns a value that satisfies `post`. -/
def Result.spec.{u} {α : Type u} (m : Result α) (post : α → Prop) : Prop :=
  ∃ value, m = ok value ∧ post value

/-- `m ⦃ r => P ⦄`: `m` returns an `r` such that `P`. `r` may be a pattern, such as `(a, b)`. -/
syntax:54 term:55 " ⦃ " term:max " => " term " ⦄" : term

macro_rules
  | `($m ⦃ $r => $post ⦄) => `(Result.spec $m fun $r => $post)

/-- Prints `Result.spec` in its notation. -/
@[app_unexpander Result.spec] def Result.spec.unexpand : Lean.PrettyPrinter.Unexpander
  | `($_ $m fun $r:term => $post) => `($m ⦃ $r => $post ⦄)
  | _ => throw ()

end Aeneas
