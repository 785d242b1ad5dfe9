import Aeneas.Std.Array

/-!
# Integers as bytes

In every function here, Rust's types make the number of bytes `n` an eighth of the width `w`.
-/

namespace Aeneas

variable {w : Nat} {n : Usize}

/-- The number with these digits in base 256, least significant first. -/
def littleEndian : List U8 → Nat
  | [] => 0
  | byte :: rest => byte.val + 256 * littleEndian rest

namespace UScalar

def to_le_bytes (x : UScalar w) (n : Usize) : Array U8 n :=
  .ofFn n fun i => ⟨x.bv.extractLsb' (8 * i) 8⟩

def to_be_bytes (x : UScalar w) (n : Usize) : Array U8 n := (x.to_le_bytes n).reverse
def from_le_bytes (w : Nat) (bytes : Array U8 n) : UScalar w := ofNat w (littleEndian bytes.val)
def from_be_bytes (w : Nat) (bytes : Array U8 n) : UScalar w := from_le_bytes w bytes.reverse

end UScalar

namespace IScalar

def to_le_bytes (x : IScalar w) (n : Usize) : Array U8 n := (x.hcast w).to_le_bytes n
def to_be_bytes (x : IScalar w) (n : Usize) : Array U8 n := (x.hcast w).to_be_bytes n

def from_le_bytes (w : Nat) (bytes : Array U8 n) : IScalar w :=
  (UScalar.from_le_bytes w bytes).hcast w

def from_be_bytes (w : Nat) (bytes : Array U8 n) : IScalar w :=
  (UScalar.from_be_bytes w bytes).hcast w

end IScalar

end Aeneas
