import Aeneas.Std

/-!
# `core::slice` and `core::array`

The methods that are not in `Aeneas.Std.Array`. A method's `_mut` twin has the same model, and the
`_back` function rebuilds the slice from the last value of what was lent.
-/

namespace Aeneas

variable {α β : Type} {n : Usize}

namespace Slice

/-- The elements of `s` at the positions `lo..hi`, as far as there are any. -/
def part (s : Slice α) (lo hi : Nat) : Slice α :=
  ⟨s.val.slice lo hi, by have := s.property; rw [List.length_slice]; omega⟩

/-- `s` with `new` written over it from position `lo`. -/
def overwrite (s : Slice α) (lo : Nat) (new : List α) : Slice α :=
  ⟨s.val.setSlice lo new, by simpa using s.property⟩

/-- The first `count` pieces of `s`, each of `size` elements if there are enough. -/
def pieces (s : Slice α) (size count : Nat) : List (Slice α) :=
  (List.range count).map fun i => s.part (size * i) (size * i + size)

/-- The whole pieces of `n` elements in `s`. -/
def arrays (n : Usize) (s : Slice α) : Slice (Array α n) :=
  ⟨(s.pieces n.val (s.val.length / n.val)).filterMap (to_array n), by
    refine Nat.lt_of_le_of_lt (Nat.le_trans (List.length_filterMap_le ..) ?_) s.property
    simpa [pieces] using Nat.div_le_self ..⟩

def is_empty (s : Slice α) : Bool := s.val.isEmpty

def iter (s : Slice α) : List α := s.val
def iter_back (s : Slice α) (new : List α) : Slice α := s.overwrite 0 new

def get (s : Slice α) (i : Usize) : Option α := s.val[i.val]?
def get_back (s : Slice α) (i : Usize) (new : Option α) : Slice α := s.overwrite i.val new.toList

def first (s : Slice α) : Option α := s.val.head?
def first_back (s : Slice α) (new : Option α) : Slice α := s.overwrite 0 new.toList

def last (s : Slice α) : Option α := s.val.getLast?
def last_back (s : Slice α) (new : Option α) : Slice α := s.overwrite (s.val.length - 1) new.toList

def split_at (s : Slice α) (i : Usize) : Result (Slice α × Slice α) :=
  if i.val ≤ s.val.length then ok (s.part 0 i.val, s.part i.val s.val.length) else fail .panic

def split_at_back (s : Slice α) (_i : Usize) (new : Slice α × Slice α) : Slice α :=
  s.overwrite 0 (new.1.val ++ new.2.val)

def chunks (s : Slice α) (size : Usize) : Result (List (Slice α)) :=
  if size.val = 0 then fail .panic
  else ok (s.pieces size.val ((s.val.length + size.val - 1) / size.val))

def chunks_back (s : Slice α) (_size : Usize) (new : List (Slice α)) : Slice α :=
  s.overwrite 0 (new.flatMap (·.val))

def chunks_exact (s : Slice α) (size : Usize) : Result (List (Slice α)) :=
  if size.val = 0 then fail .panic else ok (s.pieces size.val (s.val.length / size.val))

def chunks_exact_back (s : Slice α) (size : Usize) (new : List (Slice α)) : Slice α :=
  s.chunks_back size new

def as_chunks (n : Usize) (s : Slice α) : Result (Slice (Array α n) × Slice α) :=
  if n.val = 0 then fail .panic
  else ok (s.arrays n, s.part (s.val.length / n.val * n.val) s.val.length)

def as_chunks_back (n : Usize) (s : Slice α) (new : Slice (Array α n) × Slice α) : Slice α :=
  s.overwrite 0 (new.1.val.flatMap (·.val) ++ new.2.val)

def as_flattened (s : Slice (Array α n)) : Result (Slice α) :=
  if h : (s.val.flatMap (·.val)).length < 2 ^ 64 then ok ⟨_, h⟩ else fail .panic

def as_flattened_back (s : Slice (Array α n)) (new : Slice α) : Slice (Array α n) :=
  s.overwrite 0 (new.arrays n).val

def first_chunk (n : Usize) (s : Slice α) : Option (Array α n) := (s.part 0 n.val).to_array n

def first_chunk_back (n : Usize) (s : Slice α) (new : Option (Array α n)) : Slice α :=
  new.elim s fun chunk => s.overwrite 0 chunk.val

def last_chunk (n : Usize) (s : Slice α) : Option (Array α n) :=
  (s.part (s.val.length - n.val) s.val.length).to_array n

def last_chunk_back (n : Usize) (s : Slice α) (new : Option (Array α n)) : Slice α :=
  new.elim s fun chunk => s.overwrite (s.val.length - n.val) chunk.val

def split_first_chunk (n : Usize) (s : Slice α) : Option (Array α n × Slice α) :=
  (s.first_chunk n).map fun chunk => (chunk, s.part n.val s.val.length)

def split_first_chunk_back (n : Usize) (s : Slice α) (new : Option (Array α n × Slice α)) :
    Slice α :=
  new.elim s fun (chunk, rest) => s.overwrite 0 (chunk.val ++ rest.val)

/-- `<[α; n]>::try_from(s)`, and the same for references. -/
def try_into (n : Usize) (s : Slice α) : Except Unit (Array α n) :=
  (s.to_array n).elim (.error ()) .ok

def try_into_back (n : Usize) (s : Slice α) : Except Unit (Array α n) → Slice α
  | .ok new => new.to_slice
  | .error _ => s

def copy_from_slice (s source : Slice α) : Result (Slice α) :=
  if s.val.length = source.val.length then ok source else fail .panic

def fill (s : Slice α) (x : α) : Slice α :=
  ⟨.replicate s.val.length x, List.length_replicate ▸ s.property⟩

def reverse (s : Slice α) : Slice α := ⟨s.val.reverse, by simpa using s.property⟩

def swap (s : Slice α) (i j : Usize) : Result (Slice α) := do
  let x ← s.index_usize i
  let y ← s.index_usize j
  ok ((s.set i y).set j x)

end Slice

/-- Runs `f` on each item in turn, and collects the values. -/
def mapList (items : List α) (f : α → Result β) : Result (List β) :=
  match items with
  | [] => ok []
  | x :: rest => do
    let y ← f x
    let ys ← mapList rest f
    ok (y :: ys)

namespace Array

/-- The array of `f` at each of `items`, of which there are `n`. -/
def collect (n : Usize) (items : List α) (f : α → Result β) : Result (Array β n) := do
  let values ← mapList items f
  if h : values.length = n.val then ok ⟨values, h⟩ else fail .panic

def from_fn (n : Usize) (f : Usize → Result α) : Result (Array α n) :=
  collect n (UScalar.range 0#usize n) f

def map (a : Array α n) (f : α → Result β) : Result (Array β n) := collect n a.val f

def iter (a : Array α n) : List α := a.val
def iter_back (a : Array α n) (new : List α) : Array α n :=
  ⟨a.val.setSlice 0 new, by simpa using a.property⟩

/-- Element `i`, or `default` if there is none. -/
def getD (a : Array α n) (i : Nat) (default : α) : α := a.val.getD i default

end Array

end Aeneas
