import Aeneas.Std

/-!
# `core::option`, `core::result` and `core::mem`

Rust's `Option<T>` is Lean's `Option T`, and its `Result<T, E>` is `Except E T`.
-/

namespace Aeneas

variable {α β ε δ : Type}

namespace Option

def is_some (o : Option α) : Bool := o.isSome
def is_none (o : Option α) : Bool := o.isNone

def unwrap (o : Option α) : Result α := .ofOption o .panic
def unwrap_back (_o : Option α) (new : α) : Option α := some new
def unwrap_or (o : Option α) (default : α) : α := o.getD default

def ok_or (o : Option α) (e : ε) : Except ε α := o.elim (.error e) .ok

def ok_or_back (_o : Option α) (_e : ε) : Except ε α → Option α
  | .ok new => some new
  | .error _ => none

/-- The value, and the option afterwards. -/
def take (o : Option α) : Option α × Option α := (o, none)

/-- `o.map(f)`. -/
def map_with (o : Option α) (f : α → Result β) : Result (Option β) :=
  match o with
  | some x => do ok (some (← f x))
  | none => ok none

end Option

namespace Except

/-- `r.ok()`. -/
def into_option : Except ε α → Option α
  | .ok x => some x
  | .error _ => none

def into_option_back (r : Except ε α) (new : Option α) : Except ε α := new.elim r .ok

def is_ok (r : Except ε α) : Bool := (into_option r).isSome
def is_err (r : Except ε α) : Bool := (into_option r).isNone

def unwrap (r : Except ε α) : Result α := .ofOption (into_option r) .panic
def unwrap_back (_r : Except ε α) (new : α) : Except ε α := .ok new
def unwrap_or (r : Except ε α) (default : α) : α := (into_option r).getD default

/-- `r.map(f)`. -/
def map_with (r : Except ε α) (f : α → Result β) : Result (Except ε β) :=
  match r with
  | .ok x => do Result.ok (.ok (← f x))
  | .error e => Result.ok (.error e)

def map_err (r : Except ε α) (f : ε → Result δ) : Result (Except δ α) :=
  match r with
  | .ok x => Result.ok (.ok x)
  | .error e => do Result.ok (.error (← f e))

end Except

/-- The two places afterwards. -/
def Mem.swap (a b : α) : α × α := (b, a)

/-- The old value, and the place afterwards. -/
def Mem.replace (place new : α) : α × α := (place, new)

end Aeneas
