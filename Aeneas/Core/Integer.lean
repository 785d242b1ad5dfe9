import Aeneas.Std

/-!
# `core::num` and `core::cmp`

The methods of integers that are not in `Aeneas.Std.Scalar`.
-/

namespace Aeneas

variable {w : Nat}

namespace UScalar

/-- `n`, if it fits. -/
def checked (w : Nat) (n : Int) : Option (UScalar w) :=
  if 0 ≤ n ∧ n < 2 ^ w then some (ofNat w n.toNat) else none

end UScalar

namespace IScalar

/-- `n`, if it fits. -/
def checked (w : Nat) (n : Int) : Option (IScalar w) :=
  if -2 ^ (w - 1) ≤ n ∧ n < 2 ^ (w - 1) then some (ofInt w n) else none

/-- The value nearest to `n`. -/
def saturated (w : Nat) (n : Int) : IScalar w :=
  ofInt w (Max.max (-2 ^ (w - 1)) (Min.min n (2 ^ (w - 1) - 1)))

end IScalar

namespace UScalar

protected def min (x y : UScalar w) : UScalar w := if x.val ≤ y.val then x else y
protected def max (x y : UScalar w) : UScalar w := if x.val ≤ y.val then y else x

def checked_add (x y : UScalar w) : Option (UScalar w) := checked w (x.val + y.val)
def checked_sub (x y : UScalar w) : Option (UScalar w) := checked w (x.val - y.val)
def checked_mul (x y : UScalar w) : Option (UScalar w) := checked w (x.val * y.val)

def overflowing_add (x y : UScalar w) : UScalar w × Bool :=
  (x.wrapping_add y, (x.checked_add y).isNone)

def overflowing_sub (x y : UScalar w) : UScalar w × Bool :=
  (x.wrapping_sub y, (x.checked_sub y).isNone)

def saturating_add (x y : UScalar w) : UScalar w := ofNat w (min (x.val + y.val) (2 ^ w - 1))
def saturating_sub (x y : UScalar w) : UScalar w := ofNat w (x.val - y.val)

def pow (x : UScalar w) (n : U32) : Result (UScalar w) := tryMk w (x.val ^ n.val)
def rem_euclid (x y : UScalar w) : Result (UScalar w) := x % y

def div_ceil (x y : UScalar w) : Result (UScalar w) :=
  if y.val = 0 then fail .divisionByZero else ok (ofNat w ((x.val + y.val - 1) / y.val))

def next_multiple_of (x y : UScalar w) : Result (UScalar w) := do
  let count ← x.div_ceil y
  count * y

def is_multiple_of (x y : UScalar w) : Bool := x.val % y.val = 0
def swap_bytes (x : UScalar w) : UScalar w := from_be_bytes w (x.to_le_bytes (ofNat 64 (w / 8)))

/-- `uV::try_from(x)`. -/
def try_into_unsigned (v : Nat) (x : UScalar w) : Except Unit (UScalar v) :=
  (checked v x.val).elim (.error ()) .ok

/-- `iV::try_from(x)`. -/
def try_into_signed (v : Nat) (x : UScalar w) : Except Unit (IScalar v) :=
  (IScalar.checked v x.val).elim (.error ()) .ok

end UScalar

namespace IScalar

protected def min (x y : IScalar w) : IScalar w := if x.val ≤ y.val then x else y
protected def max (x y : IScalar w) : IScalar w := if x.val ≤ y.val then y else x

def checked_add (x y : IScalar w) : Option (IScalar w) := checked w (x.val + y.val)
def checked_sub (x y : IScalar w) : Option (IScalar w) := checked w (x.val - y.val)
def checked_mul (x y : IScalar w) : Option (IScalar w) := checked w (x.val * y.val)

def overflowing_add (x y : IScalar w) : IScalar w × Bool :=
  (x.wrapping_add y, (x.checked_add y).isNone)

def overflowing_sub (x y : IScalar w) : IScalar w × Bool :=
  (x.wrapping_sub y, (x.checked_sub y).isNone)

def saturating_add (x y : IScalar w) : IScalar w := saturated w (x.val + y.val)
def saturating_sub (x y : IScalar w) : IScalar w := saturated w (x.val - y.val)

def pow (x : IScalar w) (n : U32) : Result (IScalar w) := tryMk w (x.val ^ n.val)
def abs (x : IScalar w) : Result (IScalar w) := tryMk w x.val.natAbs
def unsigned_abs (x : IScalar w) : UScalar w := .ofNat w x.val.natAbs

/-- The remainder that is not negative. It fails whenever the division does. -/
def rem_euclid (x y : IScalar w) : Result (IScalar w) := do
  let _ ← x.div y
  ok (ofInt w (x.val % y.val))

def rotate_left (x : IScalar w) (n : U32) : IScalar w := ((x.hcast w).rotate_left n).hcast w
def rotate_right (x : IScalar w) (n : U32) : IScalar w := ((x.hcast w).rotate_right n).hcast w
def reverse_bits (x : IScalar w) : IScalar w := (x.hcast w).reverse_bits.hcast w
def swap_bytes (x : IScalar w) : IScalar w := (x.hcast w).swap_bytes.hcast w
def count_ones (x : IScalar w) : U32 := (x.hcast w).count_ones
def leading_zeros (x : IScalar w) : U32 := (x.hcast w).leading_zeros
def trailing_zeros (x : IScalar w) : U32 := (x.hcast w).trailing_zeros

/-- `uV::try_from(x)`. -/
def try_into_unsigned (v : Nat) (x : IScalar w) : Except Unit (UScalar v) :=
  (UScalar.checked v x.val).elim (.error ()) .ok

/-- `iV::try_from(x)`. -/
def try_into_signed (v : Nat) (x : IScalar w) : Except Unit (IScalar v) :=
  (checked v x.val).elim (.error ()) .ok

end IScalar

end Aeneas
