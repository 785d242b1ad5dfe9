import Aeneas.Core.Option
import Aeneas.Core.Slice

/-!
# `Clone`, `PartialEq` and `Default`

The structures for the traits of `core` that a bound can call through, and the impls in `core`.
-/

namespace Aeneas.Core

variable {α β : Type}

structure Clone (Self : Type) where
  clone : Self → Result Self

structure PartialEq (Self : Type) where
  eq : Self → Self → Result Bool

structure Default (Self : Type) where
  default : Result Self

namespace Clone

/-- For a type that is `Copy`. -/
def copy (α : Type) : Clone α := ⟨ok⟩

def array (n : Usize) (element : Clone α) : Clone (Array α n) := ⟨(·.map element.clone)⟩
def option (value : Clone α) : Clone (Option α) := ⟨(Option.map_with · value.clone)⟩

def pair (left : Clone α) (right : Clone β) : Clone (α × β) :=
  ⟨fun (x, y) => do ok (← left.clone x, ← right.clone y)⟩

end Clone

namespace PartialEq

/-- For integers and `bool`s, and what `core` builds from them. -/
def plain (α : Type) [DecidableEq α] : PartialEq α := ⟨fun x y => ok (decide (x = y))⟩

/-- Compares pairs in turn, up to the first that differs. -/
def all (element : PartialEq α) : List (α × α) → Result Bool
  | [] => ok true
  | (x, y) :: rest => do if ← element.eq x y then element.all rest else ok false

def array (n : Usize) (element : PartialEq α) : PartialEq (Array α n) :=
  ⟨fun a b => element.all (a.val.zip b.val)⟩

def slice (element : PartialEq α) : PartialEq (Slice α) :=
  ⟨fun a b => if a.val.length = b.val.length then element.all (a.val.zip b.val) else ok false⟩

def option (value : PartialEq α) : PartialEq (Option α) where
  eq
    | some x, some y => value.eq x y
    | x, y => ok (x.isNone && y.isNone)

def pair (left : PartialEq α) (right : PartialEq β) : PartialEq (α × β) :=
  ⟨fun x y => do if ← left.eq x.1 y.1 then right.eq x.2 y.2 else ok false⟩

end PartialEq

namespace Default

def constant (value : α) : Default α := ⟨ok value⟩

def array (n : Usize) (element : Default α) : Default (Array α n) :=
  ⟨Array.from_fn n fun _ => element.default⟩

def pair (left : Default α) (right : Default β) : Default (α × β) :=
  ⟨do ok (← left.default, ← right.default)⟩

end Default

end Aeneas.Core
