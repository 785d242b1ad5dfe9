import Aeneas.Std.Scalar

/-!
# Loops

A loop's *state* holds the variables that its body assigns. Each combinator takes the first state,
then the body. Lean's kernel can evaluate all of them.
-/

namespace Aeneas

/-- How a turn of a loop ends: with the next state, or by leaving (`break`, `return`). -/
inductive ControlFlow (σ β : Type) where
  | cont (state : σ)
  | done (value : β)
  deriving Repr, DecidableEq

export ControlFlow (cont done)

variable {α σ β : Type} {w : Nat}

/-- `for x in items { body }`, where the body never leaves the loop. -/
def forList (items : List α) (state : σ) (body : α → σ → Result σ) : Result σ :=
  match items with
  | [] => ok state
  | x :: rest => do forList rest (← body x state) body

/-- `for x in items { body }`: `done` if the body left the loop, and `cont` if the items ran out. -/
def forListBreak (items : List α) (state : σ) (body : α → σ → Result (ControlFlow σ β)) :
    Result (ControlFlow σ β) :=
  match items with
  | [] => ok (cont state)
  | x :: rest => do
    match ← body x state with
    | cont next => forListBreak rest next body
    | done value => ok (done value)

/-- The items of `lo..hi`. -/
def UScalar.range (lo hi : UScalar w) : List (UScalar w) :=
  (List.range' lo.val (hi.val - lo.val)).map (ofNat w)

/-- The items of `lo..hi`. -/
def IScalar.range (lo hi : IScalar w) : List (IScalar w) :=
  (List.range (hi.val - lo.val).toNat).map fun i : Nat => ofInt w (lo.val + i)

/-- `for i in lo..hi { body }`, where the body never leaves the loop. -/
def forRange (lo hi : UScalar w) (state : σ) (body : UScalar w → σ → Result σ) : Result σ :=
  forList (lo.range hi) state body

/-- `for i in lo..hi { body }`, with the result of `forListBreak`. -/
def forRangeBreak (lo hi : UScalar w) (state : σ)
    (body : UScalar w → σ → Result (ControlFlow σ β)) : Result (ControlFlow σ β) :=
  forListBreak (lo.range hi) state body

/-- The outcome of repeating `body`, as a least fixed point: `none` if every turn continues. -/
def loop.fix (body : σ → Result (ControlFlow σ β)) (state : σ) : Option (Result β) :=
  match body state with
  | ok (cont next) => loop.fix body next
  | ok (done value) => some (ok value)
  | fail e => some (fail e)
  | .div => some .div
partial_fixpoint

/-- `loop.fix` with its first turns written out, since the kernel cannot unfold a fixed point. -/
def loop.unrolled (body : σ → Result (ControlFlow σ β)) : (turns : Nat) → σ → Result β
  | 0, state => (loop.fix body state).getD .div
  | turns + 1, state =>
    match body state with
    | ok (cont next) => loop.unrolled body turns next
    | ok (done value) => ok value
    | fail e => fail e
    | .div => .div

/-- `loop { body }`, and `while`. The number is no limit: see `loop_eq_fix`. -/
@[irreducible] def loop (state : σ) (body : σ → Result (ControlFlow σ β)) : Result β :=
  loop.unrolled body 1000000 state

theorem loop.unrolled_eq_fix (body : σ → Result (ControlFlow σ β)) (turns : Nat) (state : σ) :
    loop.unrolled body turns state = (loop.fix body state).getD .div := by
  induction turns generalizing state with
  | zero => rfl
  | succ turns ih =>
    rw [loop.unrolled, loop.fix]
    split <;> simp [ih]

/-- `loop` is the least fixed point. -/
theorem loop_eq_fix (state : σ) (body : σ → Result (ControlFlow σ β)) :
    loop state body = (loop.fix body state).getD .div := by
  rw [loop, loop.unrolled_eq_fix]

end Aeneas
