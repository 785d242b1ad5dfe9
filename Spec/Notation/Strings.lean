import Spec.Notation.Loops

/-!
# Bit strings and byte strings

A string of a fixed length is a `Vector`, and a string of any length is a `List`. The bits 0 and 1
are `false` and `true`; `^^` is ⊕, and `++` is concatenation.
-/

namespace Spec

abbrev Byte := UInt8

/-- Strings of `n` bits. -/
abbrev Bits (n : Nat) := Vector Bool n

/-- Strings of `n` bytes. -/
abbrev Bytes (n : Nat) := Vector Byte n

/-- The string of `s` zero bits. -/
def zeros (s : Nat) : Bits s := .replicate s false

/-- `X[a : b]`: the `ℓ = b - a` entries from `X[a]` to `X[b - 1]`. -/
def slice {α : Type} {n ℓ : Nat} (X : Vector α n) (a b : Nat)
    (h : a + ℓ = b ∧ b ≤ n := by omega) : Vector α ℓ :=
  .ofFn fun i => X[a + i.val]

/-- `X` cut into `n` consecutive segments of length `d`. -/
def segments {α : Type} {ℓ : Nat} (X : Vector α ℓ) (n d : Nat) (h : n * d ≤ ℓ) :
    Vector (Vector α d) n :=
  .ofFn fun i => .ofFn fun j =>
    X[i.val * d + j.val]'(Nat.lt_of_lt_of_le (segment_lt i.isLt j.isLt) h)

end Spec
