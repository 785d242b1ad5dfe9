import Aeneas.Std.Array
import Aeneas.Intrinsics.Lanes

/-!
# Loads and stores

Where Rust passes a pointer to the start of a slice, the model passes the slice, and a store
returns the new one. Memory is little-endian, so element `i` is lane `i`. An access outside the
slice, which is undefined behaviour in Rust, fails. So does one that would end inside an element.
-/

namespace Aeneas

/-- A type of integers that take `w` bits of memory. -/
class Word (α : Type) (w : outParam Nat) where
  toBits : α → BitVec w
  ofBits : BitVec w → α

instance {w : Nat} : Word (UScalar w) w := ⟨UScalar.bv, UScalar.mk⟩
instance {w : Nat} : Word (IScalar w) w := ⟨IScalar.bv, IScalar.mk⟩

namespace Memory

variable {α : Type} {w n m : Nat} [Word α w]

/-- The elements at the positions that `selected` admits, and zero in the other lanes. -/
def read (selected : Nat → Bool) (mem : Slice α) : BitVec n :=
  .ofLanes w fun i => if selected i then (mem.val[i]?.map Word.toBits).getD 0 else 0

/-- `mem` with the lanes of `a` at the positions that `selected` admits. -/
def write (selected : Nat → Bool) (mem : Slice α) (a : BitVec n) : Slice α :=
  ⟨mem.val.mapIdx fun i old => if selected i then Word.ofBits (a.lane w i) else old,
    by simp [mem.property]⟩

/-- Reads the first `n` bits of `mem`. -/
def load (n : Nat) (mem : Slice α) : Result (BitVec n) :=
  if w ∣ n ∧ n / w ≤ mem.val.length then ok (read (fun _ => true) mem) else fail .arrayOutOfBounds

/-- Writes `a` over the start of `mem`. -/
def store (mem : Slice α) (a : BitVec n) : Result (Slice α) :=
  if w ∣ n ∧ n / w ≤ mem.val.length then ok (write (· < n / w) mem a) else fail .arrayOutOfBounds

/-- Reads the elements whose bit of `mask` is set. The others need not exist. -/
def maskedLoad (mask : BitVec m) (mem : Slice α) : Result (BitVec n) :=
  if mask >>> mem.val.length = 0 then ok (read mask.getLsbD mem) else fail .arrayOutOfBounds

/-- Writes the elements whose bit of `mask` is set. The others need not exist. -/
def maskedStore (mask : BitVec m) (mem : Slice α) (a : BitVec n) : Result (Slice α) :=
  if mask >>> mem.val.length = 0 then ok (write mask.getLsbD mem a) else fail .arrayOutOfBounds

end Memory

end Aeneas
