import Aeneas.Std

/-!
# `core::iter`

An iterator is the list of its items. If those are mutable borrows, a loop returns the list of their
last values, and the `_back` function of each adapter carries that list a step towards its source.
-/

namespace Aeneas

variable {α β σ : Type} {w : Nat}

/-- The items of `lo..=hi`. -/
def UScalar.range_inclusive (lo hi : UScalar w) : List (UScalar w) :=
  if lo ≤ hi then lo.range hi ++ [hi] else []

/-- The items of `lo..=hi`. -/
def IScalar.range_inclusive (lo hi : IScalar w) : List (IScalar w) :=
  if lo ≤ hi then lo.range hi ++ [hi] else []

/-- `forList` over mutable borrows. The body also returns its item's last value. -/
def forListMut (items : List α) (state : σ) (body : α → σ → Result (α × σ)) : Result (List α × σ) :=
  match items with
  | [] => ok ([], state)
  | x :: rest => do
    let (x, state) ← body x state
    let (rest, state) ← forListMut rest state body
    ok (x :: rest, state)

/-- `forListBreak` over mutable borrows. The body also returns its item's last value. -/
def forListMutBreak (items : List α) (state : σ) (body : α → σ → Result (α × ControlFlow σ β)) :
    Result (List α × ControlFlow σ β) :=
  match items with
  | [] => ok ([], cont state)
  | x :: rest => do
    match ← body x state with
    | (x, done value) => ok (x :: rest, done value)
    | (x, cont state) =>
      let (rest, outcome) ← forListMutBreak rest state body
      ok (x :: rest, outcome)

/-- The last state of a `for`, whether its items ran out or it reached a `break`. -/
def ControlFlow.state : ControlFlow σ σ → σ
  | cont last | done last => last

/-- The last state of a `for`, and the jump beyond it that it took, if any. -/
def ControlFlow.exit : ControlFlow σ (σ × Option β) → σ × Option β
  | cont last => (last, none)
  | done left => left

namespace Iter

def enumerate (items : List α) : List (Usize × α) := items.zipIdx.map fun (x, i) => (i#usize, x)
def enumerate_back (_items : List α) (new : List (Usize × α)) : List α := new.map (·.2)

def rev (items : List α) : List α := items.reverse
def rev_back (_items new : List α) : List α := new.reverse

def take (items : List α) (n : Usize) : List α := items.take n.val
def take_back (items : List α) (n : Usize) (new : List α) : List α := new ++ items.drop n.val

def skip (items : List α) (n : Usize) : List α := items.drop n.val
def skip_back (items : List α) (n : Usize) (new : List α) : List α := items.take n.val ++ new

def step_by (items : List α) (n : Usize) : Result (List α) :=
  if n.val = 0 then fail .panic
  else ok ((items.zipIdx.filter fun (_, i) => i % n.val = 0).map (·.1))

def step_by_back (items : List α) (n : Usize) (new : List α) : List α :=
  items.zipIdx.map fun (x, i) => if i % n.val = 0 then new.getD (i / n.val) x else x

def zip (left : List α) (right : List β) : List (α × β) := left.zip right

def zip_back (left : List α) (_right : List β) (new : List (α × β)) : List α :=
  new.map (·.1) ++ left.drop new.length

def zip_back_right (_left : List α) (right : List β) (new : List (α × β)) : List β :=
  new.map (·.2) ++ right.drop new.length

def copied (items : List α) : List α := items

def fold (items : List α) (start : σ) (f : σ → α → Result σ) : Result σ :=
  forList items start fun x state => f state x

/-- The first item, and the iterator afterwards. -/
def next (items : List α) : Option α × List α := (items.head?, items.tail)

end Iter

end Aeneas
