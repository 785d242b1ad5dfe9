import Spec.Notation.Strings

/-!
# Integers and text as strings, and strings as blocks

The conversions that FIPS 180-4, SP 800-38D and the RFCs share. A word or block of `w` bits whose
left-most bit is the most significant is a `BitVec w`.
-/

namespace Spec

/-- ⌈a / b⌉. -/
def ceilDiv (a b : Nat) : Nat := (a + b - 1) / b

theorem le_ceilDiv_mul (a : Nat) {b : Nat} (positive : 0 < b) : a ≤ ceilDiv a b * b := by
  have := Nat.lt_div_mul_add (a := a + b - 1) positive
  unfold ceilDiv
  omega

/-- `X` cut into consecutive blocks of length `d`. The last may be shorter, but is not empty. -/
def blocks {α : Type} (d : Nat) (X : List α) : List (List α) :=
  (range 0 (ceilDiv X.length d)).map fun i => (X.drop (i * d)).take d

/-- `blocks`, in linear time. -/
def blocks.fast {α : Type} (d : Nat) (X : List α) : List (List α) :=
  let array := X.toArray
  (range 0 (ceilDiv X.length d)).map fun i => (array.extract (i * d) (i * d + d)).toList

@[csimp] theorem blocks_eq_fast : @blocks = @blocks.fast := by
  funext α d X
  simp [blocks, blocks.fast]

/-- The exclusive-or of two byte strings of one length. -/
def xorEach {n : Nat} (a b : Bytes n) : Bytes n := .zipWith (· ^^^ ·) a b

/-- `ascii "abc"` is the list of bytes `[97, 98, 99]`. -/
scoped macro "ascii " text:str : term => do
  let codes := text.getString.toList.toArray.map fun c => Lean.Syntax.mkNumLit (toString c.toNat)
  `(([$codes,*] : List Byte))

namespace LittleEndian

/-- The integer whose base-256 digits are `X`, lowest first. -/
def toNat (X : List Byte) : Nat := X.foldr (fun byte higher => byte.toNat + 256 * higher) 0

/-- The lowest `n` base-256 digits of `x`, lowest first. -/
def bytes (n x : Nat) : Bytes n := .ofFn fun i => UInt8.ofNat (x >>> (8 * i.val))

end LittleEndian

namespace BigEndian

/-- The lowest `n` base-256 digits of `x`, highest first. -/
def bytes (n x : Nat) : Bytes n := .ofFn fun i => UInt8.ofNat (x >>> (8 * (n - 1 - i.val)))

/-- The lowest `s` binary digits of `x`, highest first. -/
def bits (s x : Nat) : Bits s := .ofFn fun i => x.testBit (s - 1 - i.val)

/-- The integer whose binary digits are `X`, highest first. -/
def int (X : List Bool) : Nat := X.foldl (fun higher bit => 2 * higher + bit.toNat) 0

/-- A byte string as a bit string, with each byte's most significant bit first. -/
def bitsOfBytes (B : List Byte) : List Bool := B.flatMap fun byte => (bits 8 byte.toNat).toList

/-- The inverse of `bitsOfBytes`, for a string of whole bytes. -/
def bytesOfBits (X : List Bool) : List Byte := (blocks 8 X).map fun byte => UInt8.ofNat (int byte)

/-- `bytesOfBits`, for a string of a fixed length. -/
def packBits {n : Nat} (X : Bits (8 * n)) : Bytes n :=
  (segments X n 8 (by omega)).map fun byte => UInt8.ofNat (int byte.toList)

end BigEndian

end Spec
