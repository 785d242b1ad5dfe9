import Aeneas.Std.Result

/-!
# Machine integers

An integer is its bits, `x.bv`, and stands for the number `x.val`. The operators `+ - * / % <<< >>>`
and `-.` fail where a debug build of Rust panics. The model is of 64-bit targets, so `Usize` is
`U64` and `Isize` is `I64`.
-/

namespace Aeneas

variable {w v : Nat}

/-- An unsigned integer of `w` bits. -/
structure UScalar (w : Nat) where
  bv : BitVec w
  deriving DecidableEq, Inhabited

/-- A two's complement integer of `w` bits. -/
structure IScalar (w : Nat) where
  bv : BitVec w
  deriving DecidableEq, Inhabited

abbrev U8 := UScalar 8
abbrev U16 := UScalar 16
abbrev U32 := UScalar 32
abbrev U64 := UScalar 64
abbrev U128 := UScalar 128
abbrev Usize := UScalar 64
abbrev I8 := IScalar 8
abbrev I16 := IScalar 16
abbrev I32 := IScalar 32
abbrev I64 := IScalar 64
abbrev I128 := IScalar 128
abbrev Isize := IScalar 64

/-- The number that `x` stands for. -/
def UScalar.val (x : UScalar w) : Nat := x.bv.toNat

/-- The number that `x` stands for. -/
def IScalar.val (x : IScalar w) : Int := x.bv.toInt

/-- `n` modulo `2 ^ w`. -/
def UScalar.ofNat (w n : Nat) : UScalar w := ⟨.ofNat w n⟩

/-- `n` modulo `2 ^ w`. -/
def IScalar.ofInt (w : Nat) (n : Int) : IScalar w := ⟨.ofInt w n⟩

/-! Literals are written `3#u32` and `(-3)#i16`. -/

macro:max n:term:max noWs "#u8" : term => `(UScalar.ofNat 8 $n)
macro:max n:term:max noWs "#u16" : term => `(UScalar.ofNat 16 $n)
macro:max n:term:max noWs "#u32" : term => `(UScalar.ofNat 32 $n)
macro:max n:term:max noWs "#u64" : term => `(UScalar.ofNat 64 $n)
macro:max n:term:max noWs "#u128" : term => `(UScalar.ofNat 128 $n)
macro:max n:term:max noWs "#usize" : term => `(UScalar.ofNat 64 $n)
macro:max n:term:max noWs "#i8" : term => `(IScalar.ofInt 8 $n)
macro:max n:term:max noWs "#i16" : term => `(IScalar.ofInt 16 $n)
macro:max n:term:max noWs "#i32" : term => `(IScalar.ofInt 32 $n)
macro:max n:term:max noWs "#i64" : term => `(IScalar.ofInt 64 $n)
macro:max n:term:max noWs "#i128" : term => `(IScalar.ofInt 128 $n)
macro:max n:term:max noWs "#isize" : term => `(IScalar.ofInt 64 $n)

namespace UScalar

instance : Repr (UScalar w) := ⟨fun x => reprPrec x.val⟩

instance : LT (UScalar w) := ⟨fun x y => x.val < y.val⟩
instance : LE (UScalar w) := ⟨fun x y => x.val ≤ y.val⟩
instance : DecidableLT (UScalar w) := fun x y => Nat.decLt x.val y.val
instance : DecidableLE (UScalar w) := fun x y => Nat.decLe x.val y.val

/-- `n`, or an overflow if it does not fit. -/
def tryMk (w n : Nat) : Result (UScalar w) :=
  if n < 2 ^ w then ok (ofNat w n) else fail .integerOverflow

protected def add (x y : UScalar w) : Result (UScalar w) := tryMk w (x.val + y.val)

protected def sub (x y : UScalar w) : Result (UScalar w) :=
  if y.val ≤ x.val then ok (ofNat w (x.val - y.val)) else fail .integerOverflow

protected def mul (x y : UScalar w) : Result (UScalar w) := tryMk w (x.val * y.val)

protected def div (x y : UScalar w) : Result (UScalar w) :=
  if y.val = 0 then fail .divisionByZero else ok (ofNat w (x.val / y.val))

protected def rem (x y : UScalar w) : Result (UScalar w) :=
  if y.val = 0 then fail .divisionByZero else ok (ofNat w (x.val % y.val))

/-- `x << n`. Bits that leave are lost; only a count outside `0..w` is an overflow. -/
protected def shl (x : UScalar w) (n : Int) : Result (UScalar w) :=
  if 0 ≤ n ∧ n < w then ok ⟨x.bv <<< n.toNat⟩ else fail .integerOverflow

/-- `x >> n`, filling with zeros. -/
protected def shr (x : UScalar w) (n : Int) : Result (UScalar w) :=
  if 0 ≤ n ∧ n < w then ok ⟨x.bv >>> n.toNat⟩ else fail .integerOverflow

instance : HAdd (UScalar w) (UScalar w) (Result (UScalar w)) := ⟨UScalar.add⟩
instance : HSub (UScalar w) (UScalar w) (Result (UScalar w)) := ⟨UScalar.sub⟩
instance : HMul (UScalar w) (UScalar w) (Result (UScalar w)) := ⟨UScalar.mul⟩
instance : HDiv (UScalar w) (UScalar w) (Result (UScalar w)) := ⟨UScalar.div⟩
instance : HMod (UScalar w) (UScalar w) (Result (UScalar w)) := ⟨UScalar.rem⟩
instance : HShiftLeft (UScalar w) (UScalar v) (Result (UScalar w)) := ⟨fun x n => x.shl n.val⟩
instance : HShiftLeft (UScalar w) (IScalar v) (Result (UScalar w)) := ⟨fun x n => x.shl n.val⟩
instance : HShiftRight (UScalar w) (UScalar v) (Result (UScalar w)) := ⟨fun x n => x.shr n.val⟩
instance : HShiftRight (UScalar w) (IScalar v) (Result (UScalar w)) := ⟨fun x n => x.shr n.val⟩

instance : AndOp (UScalar w) := ⟨fun x y => ⟨x.bv &&& y.bv⟩⟩
instance : OrOp (UScalar w) := ⟨fun x y => ⟨x.bv ||| y.bv⟩⟩
instance : XorOp (UScalar w) := ⟨fun x y => ⟨x.bv ^^^ y.bv⟩⟩
instance : Complement (UScalar w) := ⟨fun x => ⟨~~~x.bv⟩⟩

def wrapping_add (x y : UScalar w) : UScalar w := ⟨x.bv + y.bv⟩
def wrapping_sub (x y : UScalar w) : UScalar w := ⟨x.bv - y.bv⟩
def wrapping_mul (x y : UScalar w) : UScalar w := ⟨x.bv * y.bv⟩
def wrapping_neg (x : UScalar w) : UScalar w := ⟨-x.bv⟩
def wrapping_shl (x : UScalar w) (n : U32) : UScalar w := ⟨x.bv <<< (n.val % w)⟩
def wrapping_shr (x : UScalar w) (n : U32) : UScalar w := ⟨x.bv >>> (n.val % w)⟩
def rotate_left (x : UScalar w) (n : U32) : UScalar w := ⟨x.bv.rotateLeft n.val⟩
def rotate_right (x : UScalar w) (n : U32) : UScalar w := ⟨x.bv.rotateRight n.val⟩
def reverse_bits (x : UScalar w) : UScalar w := ⟨x.bv.reverse⟩
def count_ones (x : UScalar w) : U32 := ofNat 32 ((List.range w).countP x.bv.getLsbD)

def trailing_zeros (x : UScalar w) : U32 :=
  ofNat 32 ((List.range w).takeWhile fun i => !x.bv.getLsbD i).length

def leading_zeros (x : UScalar w) : U32 :=
  ofNat 32 ((List.range w).takeWhile fun i => !x.bv.getMsbD i).length

/-- `x as uV`: truncates, or extends with zeros. -/
def cast (v : Nat) (x : UScalar w) : UScalar v := ⟨x.bv.setWidth v⟩

/-- `x as iV`: truncates, or extends with zeros. -/
def hcast (v : Nat) (x : UScalar w) : IScalar v := ⟨x.bv.setWidth v⟩

/-- `b as uW`. -/
def ofBool (w : Nat) (b : Bool) : UScalar w := ofNat w b.toNat

end UScalar

namespace IScalar

instance : Repr (IScalar w) := ⟨fun x => reprPrec x.val⟩

instance : LT (IScalar w) := ⟨fun x y => x.val < y.val⟩
instance : LE (IScalar w) := ⟨fun x y => x.val ≤ y.val⟩
instance : DecidableLT (IScalar w) := fun x y => Int.decLt x.val y.val
instance : DecidableLE (IScalar w) := fun x y => Int.decLe x.val y.val

/-- `n`, or an overflow if it does not fit. -/
def tryMk (w : Nat) (n : Int) : Result (IScalar w) :=
  if -2 ^ (w - 1) ≤ n ∧ n < 2 ^ (w - 1) then ok (ofInt w n) else fail .integerOverflow

protected def add (x y : IScalar w) : Result (IScalar w) := tryMk w (x.val + y.val)
protected def sub (x y : IScalar w) : Result (IScalar w) := tryMk w (x.val - y.val)
protected def mul (x y : IScalar w) : Result (IScalar w) := tryMk w (x.val * y.val)
protected def neg (x : IScalar w) : Result (IScalar w) := tryMk w (-x.val)

/-- The quotient, rounded towards zero. `MIN / -1` overflows. -/
protected def div (x y : IScalar w) : Result (IScalar w) :=
  if y.val = 0 then fail .divisionByZero else tryMk w (x.val.tdiv y.val)

/-- The remainder, with the sign of `x`. It fails whenever the division does. -/
protected def rem (x y : IScalar w) : Result (IScalar w) := do
  let _ ← x.div y
  ok (ofInt w (x.val.tmod y.val))

/-- `x << n`. Bits that leave are lost; only a count outside `0..w` is an overflow. -/
protected def shl (x : IScalar w) (n : Int) : Result (IScalar w) :=
  if 0 ≤ n ∧ n < w then ok ⟨x.bv <<< n.toNat⟩ else fail .integerOverflow

/-- `x >> n`, filling with the sign. -/
protected def shr (x : IScalar w) (n : Int) : Result (IScalar w) :=
  if 0 ≤ n ∧ n < w then ok ⟨x.bv.sshiftRight n.toNat⟩ else fail .integerOverflow

instance : HAdd (IScalar w) (IScalar w) (Result (IScalar w)) := ⟨IScalar.add⟩
instance : HSub (IScalar w) (IScalar w) (Result (IScalar w)) := ⟨IScalar.sub⟩
instance : HMul (IScalar w) (IScalar w) (Result (IScalar w)) := ⟨IScalar.mul⟩
instance : HDiv (IScalar w) (IScalar w) (Result (IScalar w)) := ⟨IScalar.div⟩
instance : HMod (IScalar w) (IScalar w) (Result (IScalar w)) := ⟨IScalar.rem⟩
instance : HShiftLeft (IScalar w) (UScalar v) (Result (IScalar w)) := ⟨fun x n => x.shl n.val⟩
instance : HShiftLeft (IScalar w) (IScalar v) (Result (IScalar w)) := ⟨fun x n => x.shl n.val⟩
instance : HShiftRight (IScalar w) (UScalar v) (Result (IScalar w)) := ⟨fun x n => x.shr n.val⟩
instance : HShiftRight (IScalar w) (IScalar v) (Result (IScalar w)) := ⟨fun x n => x.shr n.val⟩

instance : AndOp (IScalar w) := ⟨fun x y => ⟨x.bv &&& y.bv⟩⟩
instance : OrOp (IScalar w) := ⟨fun x y => ⟨x.bv ||| y.bv⟩⟩
instance : XorOp (IScalar w) := ⟨fun x y => ⟨x.bv ^^^ y.bv⟩⟩
instance : Complement (IScalar w) := ⟨fun x => ⟨~~~x.bv⟩⟩

def wrapping_add (x y : IScalar w) : IScalar w := ⟨x.bv + y.bv⟩
def wrapping_sub (x y : IScalar w) : IScalar w := ⟨x.bv - y.bv⟩
def wrapping_mul (x y : IScalar w) : IScalar w := ⟨x.bv * y.bv⟩
def wrapping_neg (x : IScalar w) : IScalar w := ⟨-x.bv⟩
def wrapping_shl (x : IScalar w) (n : U32) : IScalar w := ⟨x.bv <<< (n.val % w)⟩
def wrapping_shr (x : IScalar w) (n : U32) : IScalar w := ⟨x.bv.sshiftRight (n.val % w)⟩

/-- `x as iV`: truncates, or extends with the sign. -/
def cast (v : Nat) (x : IScalar w) : IScalar v := ⟨x.bv.signExtend v⟩

/-- `x as uV`: truncates, or extends with the sign. -/
def hcast (v : Nat) (x : IScalar w) : UScalar v := ⟨x.bv.signExtend v⟩

/-- `b as iW`. -/
def ofBool (w : Nat) (b : Bool) : IScalar w := ofInt w b.toNat

end IScalar

/-- Rust's unary minus, which overflows on `MIN`. -/
prefix:75 "-." => IScalar.neg

end Aeneas
