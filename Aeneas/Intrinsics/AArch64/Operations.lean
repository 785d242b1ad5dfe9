import Aeneas.Intrinsics.X86.Operations

/-!
# What the vector instructions of AArch64 compute

These are the operations that x86-64 does not share, for lanes of `w` bits. The comments name the
instructions as Arm's manual does.
-/

namespace Aeneas.AArch64

/-- Any vector type of 128 bits, such as `int16x8_t`. -/
abbrev V128 := BitVec 128

/-- Any vector type of 64 bits, such as `int16x4_t`. -/
abbrev V64 := BitVec 64

namespace Op

open BitVec (ofLanes zipLanes)

/-! ## Moving lanes -/

/-- The register with the given halves. -/
def combine (low high : V64) : V128 := high ++ low

/-- `EXT`: sixteen of the bytes of `a` followed by those of `b`, from number `start` on. -/
def extract (start : Nat) (a b : V128) : V128 := (b ++ a).extractLsb' (8 * start) 128

/-- `TBL`: each byte is picked from `table`, or is zero if its index is 16 or more. -/
def lookUp (table indices : V128) : V128 :=
  ofLanes 8 fun i =>
    let index := (indices.lane 8 i).toNat
    if index < 16 then table.lane 8 index else 0

/-- `REV32`, `REV64`: reverses each group of `count` lanes. -/
def reverse (w count : Nat) (a : V128) : V128 :=
  ofLanes w fun i => a.lane w (count * (i / count) + (count - 1 - i % count))

/-- `UZP1` (`parity` is 0) and `UZP2` (1): the lanes of that parity of `a`, and then of `b`. -/
def unzip (w parity : Nat) (a b : V128) : V128 :=
  ofLanes w fun i => (b ++ a).lane w (2 * i + parity)

/-- `TRN1` (`parity` is 0) and `TRN2` (1): the lanes of that parity of `a` and of `b`, in turns. -/
def transpose (w parity : Nat) (a b : V128) : V128 :=
  ofLanes w fun i => (if i % 2 = 0 then a else b).lane w (2 * (i / 2) + parity)

/-! ## Arithmetic -/

/-- `SHSUB`: half of each signed difference, rounded down. -/
def halvingSub (w : Nat) (a b : V128) : V128 :=
  zipLanes w (fun x y => .ofInt w ((x.toInt - y.toInt) / 2)) a b

/-- `SQDMULH`: the high half of twice each signed product. Only the square of the least value is too
large, and it saturates. -/
def mulDoubling (w : Nat) (a b : V128) : V128 :=
  zipLanes w (fun x y => .ofInt w (min (2 * (x.toInt * y.toInt) / 2 ^ w) (2 ^ (w - 1) - 1))) a b

/-- `SMULL`, `SMULL2`: the signed products, in lanes of `wide` bits. -/
def mulLong (w wide : Nat) (a b : V64) : V128 :=
  ofLanes wide fun i => .ofInt wide ((a.lane w i).toInt * (b.lane w i).toInt)

/-- `ADDP`: the sum of each two adjacent lanes of `a`, and then of `b`. -/
def addPairs (w : Nat) (a b : V128) : V128 := X86.Op.add w (unzip w 0 a b) (unzip w 1 a b)

/-- `ADDV`: the sum of all lanes, which may wrap. -/
def addAcross (w : Nat) (a : V128) : BitVec w := ((List.range (128 / w)).map (a.lane w)).sum

/-- The greater of two signed numbers. -/
def larger {w : Nat} (x y : BitVec w) : BitVec w := if x.toInt < y.toInt then y else x

/-- `SMAX`. -/
def maxSigned (w : Nat) (a b : V128) : V128 := zipLanes w larger a b

/-- `SMAXV`: the greatest lane, signed. -/
def maxAcross (w : Nat) (a : V128) : BitVec w :=
  ((List.range (128 / w)).map (a.lane w)).foldl larger (a.lane w 0)

/-! ## Shifts

A shift by `w` or more moves all bits out, here as in Lean.
-/

/-- The count that a lane holds: its low byte, signed. -/
def shiftCount {w : Nat} (lane : BitVec w) : Int := (lane.setWidth 8).toInt

/-- `USHL`: shifts left, or right where the count is negative. -/
def shift (w : Nat) (a counts : V128) : V128 :=
  ofLanes w fun i =>
    let count := shiftCount (counts.lane w i)
    if 0 ≤ count then a.lane w i <<< count.natAbs else a.lane w i >>> count.natAbs

/-- `SSHL`: as `shift`, but a shift to the right brings in copies of the sign. -/
def shiftSigned (w : Nat) (a counts : V128) : V128 :=
  ofLanes w fun i =>
    let count := shiftCount (counts.lane w i)
    if 0 ≤ count then a.lane w i <<< count.natAbs else (a.lane w i).sshiftRight count.natAbs

end Op

end Aeneas.AArch64
