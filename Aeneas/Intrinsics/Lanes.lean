/-!
# Lanes

A vector register is a bit vector. Cut into lanes of `w` bits, one of `n` bits has `n / w` of them,
and lane 0 is the least significant.
-/

namespace BitVec

variable {n : Nat}

/-- Lane `i` of `x`, in lanes of `w` bits. -/
def lane (w : Nat) (x : BitVec n) (i : Nat) : BitVec w := x.extractLsb' (w * i) w

/-- The number whose `count` digits in base `2 ^ w` are `f 0`, `f 1` and so on. -/
def joinLanes {w : Nat} (f : Nat → BitVec w) : (count : Nat) → Nat
  | 0 => 0
  | i + 1 => joinLanes f i ||| (f i).toNat <<< (w * i)

/-- The vector with `f i` in each lane `i`. -/
def ofLanes (w : Nat) (f : Nat → BitVec w) : BitVec n := .ofNat n (joinLanes f (n / w))

/-- The vector with `p i` in each bit `i`. -/
def ofBits (p : Nat → Bool) : BitVec n := ofLanes 1 fun i => ofBool (p i)

/-- Applies `f` to the lanes of `a` and `b` at each position. -/
def zipLanes (w : Nat) (f : BitVec w → BitVec w → BitVec w) (a b : BitVec n) : BitVec n :=
  ofLanes w fun i => f (a.lane w i) (b.lane w i)

end BitVec
