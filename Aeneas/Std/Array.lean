import Aeneas.Std.Scalar

/-!
# Arrays and slices

Both are lists, `a.val`. A function that lends part of one mutably returns that part and a
*write-back* function, which rebuilds the whole from the part's last value. Rust cannot change the
length of what it borrows, so what a write-back does with another length is immaterial.
-/

variable {α : Type}

/-- The elements of `l` at the positions `lo..hi`. -/
def List.slice (l : List α) (lo hi : Nat) : List α := (l.drop lo).take (hi - lo)

/-- `l` with `part` written over it from position `lo`, as far as it fits. -/
def List.setSlice (l : List α) (lo : Nat) (part : List α) : List α :=
  l.take lo ++ (part.take (l.length - lo) ++ l.drop (lo + part.length))

@[simp] theorem List.length_slice (l : List α) (lo hi : Nat) :
    (l.slice lo hi).length = min (hi - lo) (l.length - lo) := by
  simp [slice]

@[simp] theorem List.length_setSlice (l : List α) (lo : Nat) (part : List α) :
    (l.setSlice lo part).length = l.length := by
  simp only [setSlice, length_append, length_take, length_drop]
  omega

namespace Aeneas

/-- `[α; n]`. -/
structure Array (α : Type) (n : Usize) where
  val : List α
  property : val.length = n.val
  deriving DecidableEq

/-- `[α]`. -/
structure Slice (α : Type) where
  val : List α
  property : val.length < 2 ^ 64
  deriving DecidableEq

namespace Slice

instance [Repr α] : Repr (Slice α) := ⟨fun s => reprPrec s.val⟩
instance : Inhabited (Slice α) := ⟨[], Nat.two_pow_pos 64⟩

/-- `s.len()`. -/
def len (s : Slice α) : Usize := s.val.length#usize

/-- `s[i]`. -/
def index_usize (s : Slice α) (i : Usize) : Result α := .ofOption s.val[i.val]? .arrayOutOfBounds

/-- `s` with `x` at position `i`, if there is one. -/
def set (s : Slice α) (i : Usize) (x : α) : Slice α :=
  ⟨s.val.set i.val x, by simp [s.property]⟩

/-- `s[i] = x`. -/
def update (s : Slice α) (i : Usize) (x : α) : Result (Slice α) :=
  if i.val < s.val.length then ok (s.set i x) else fail .arrayOutOfBounds

/-- `&mut s[i]`. -/
def index_mut_usize (s : Slice α) (i : Usize) : Result (α × (α → Slice α)) := do
  ok (← s.index_usize i, s.set i)

/-- `&s[lo..hi]`. -/
def subslice (s : Slice α) (lo hi : Usize) : Result (Slice α) :=
  if lo.val ≤ hi.val ∧ hi.val ≤ s.val.length then
    ok ⟨s.val.slice lo.val hi.val, by have := s.property; rw [List.length_slice]; omega⟩
  else fail .arrayOutOfBounds

/-- `s` with `part` written over it from position `lo`. -/
def setSlice (s : Slice α) (lo : Usize) (part : Slice α) : Slice α :=
  ⟨s.val.setSlice lo.val part.val, by simp [s.property]⟩

/-- `&mut s[lo..hi]`. -/
def subslice_mut (s : Slice α) (lo hi : Usize) : Result (Slice α × (Slice α → Slice α)) := do
  ok (← s.subslice lo hi, s.setSlice lo)

/-- `s` as an array, if it has `n` elements. -/
def to_array (n : Usize) (s : Slice α) : Option (Array α n) :=
  if h : s.val.length = n.val then some ⟨s.val, h⟩ else none

end Slice

namespace Array

variable {n : Usize}

instance [Repr α] : Repr (Array α n) := ⟨fun a => reprPrec a.val⟩

/-- `[x, y, …]`. -/
def make (n : Usize) (l : List α)
    (h : l.length = n.val := by first | decide +kernel | exact Eq.refl _) : Array α n :=
  ⟨l, h⟩

/-- `[x; n]`. -/
def «repeat» (n : Usize) (x : α) : Array α n := ⟨.replicate n.val x, List.length_replicate⟩

instance [Inhabited α] : Inhabited (Array α n) := ⟨.repeat n default⟩

/-- The array with `f i` at each position `i`. -/
def ofFn (n : Usize) (f : Nat → α) : Array α n := ⟨(List.range n.val).map f, by simp⟩

/-- A long `[x, y, …]` of unsigned literals, written as the digits of one number in base `2 ^ w`. -/
def ofDigits (w : Nat) (n : Usize) (digits : Nat) : Array (UScalar w) n :=
  ofFn n fun i => UScalar.ofNat w (digits >>> (w * (n.val - 1 - i)))

/-- `a[i]`. -/
def index_usize (a : Array α n) (i : Usize) : Result α :=
  .ofOption a.val[i.val]? .arrayOutOfBounds

/-- `a` with `x` at position `i`, if there is one. -/
def set (a : Array α n) (i : Usize) (x : α) : Array α n :=
  ⟨a.val.set i.val x, by simp [a.property]⟩

/-- `a[i] = x`. -/
def update (a : Array α n) (i : Usize) (x : α) : Result (Array α n) :=
  if i.val < n.val then ok (a.set i x) else fail .arrayOutOfBounds

/-- `&mut a[i]`. -/
def index_mut_usize (a : Array α n) (i : Usize) : Result (α × (α → Array α n)) := do
  ok (← a.index_usize i, a.set i)

/-- `&a` as a slice. -/
def to_slice (a : Array α n) : Slice α := ⟨a.val, a.property ▸ n.bv.isLt⟩

/-- `a` with the elements of `s`, if it has as many. -/
def from_slice (a : Array α n) (s : Slice α) : Array α n := (s.to_array n).getD a

/-- `&mut a` as a slice. -/
def to_slice_mut (a : Array α n) : Slice α × (Slice α → Array α n) := (a.to_slice, a.from_slice)

/-- `&a[lo..hi]`. -/
def subslice (a : Array α n) (lo hi : Usize) : Result (Slice α) := a.to_slice.subslice lo hi

/-- `a` with `part` written over it from position `lo`. -/
def setSlice (a : Array α n) (lo : Usize) (part : Slice α) : Array α n :=
  ⟨a.val.setSlice lo.val part.val, by simp [a.property]⟩

/-- `&mut a[lo..hi]`. -/
def subslice_mut (a : Array α n) (lo hi : Usize) : Result (Slice α × (Slice α → Array α n)) := do
  ok (← a.subslice lo hi, a.setSlice lo)

/-- `a` in the opposite order. -/
def reverse (a : Array α n) : Array α n := ⟨a.val.reverse, by simp [a.property]⟩

end Array

end Aeneas
