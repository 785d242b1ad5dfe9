/-!
# The outcome of a Rust computation

A Rust function returns a value, panics or runs forever. Its model is a pure function into `Result`.
-/

namespace Aeneas

universe u v
variable {α : Type u} {β : Type v}

/-- Why a computation stopped. Theorems rule out every kind, so the kind only aids debugging. -/
inductive Error where
  | assertionFailure
  | integerOverflow
  | divisionByZero
  | arrayOutOfBounds
  | missingFeature
  | panic
  deriving Repr, DecidableEq, Inhabited

/-- A value, a panic (or an illegal instruction), or divergence. -/
inductive Result (α : Type u) where
  | ok (value : α)
  | fail (error : Error)
  | div
  deriving Repr, DecidableEq

export Result (ok fail)

instance : Inhabited (Result α) := ⟨.div⟩

/-- Runs `m`, then `k` on its value. -/
@[inline] protected def Result.bind (m : Result α) (k : α → Result β) : Result β :=
  match m with
  | .ok x => k x
  | .fail e => .fail e
  | .div => .div

instance : Monad Result where
  pure := .ok
  bind := .bind

/-- `assert!(p)`. -/
def massert (p : Prop) [Decidable p] : Result Unit :=
  if p then ok () else fail .assertionFailure

/-- The value in `o`, or the failure `e`. -/
def Result.ofOption (o : Option α) (e : Error) : Result α :=
  match o with
  | some x => .ok x
  | none => .fail e

end Aeneas
