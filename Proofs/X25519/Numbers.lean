import Aeneas.Extracted.X25519.Field
import Proofs.AEAD.Checks
import Spec.X25519.X25519

/-! # Four words as an element of GF(2²⁵⁵ − 19) -/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519.field Spec.X25519

deriving instance Inhabited for Element

/-- The number with these four words. -/
@[irreducible] def value (a : Array U64 4#usize) : Nat :=
  a.val[0]!.val + 2 ^ 64 * a.val[1]!.val + 2 ^ 128 * a.val[2]!.val + 2 ^ 192 * a.val[3]!.val

theorem value_eq {a : Array U64 4#usize} : value a =
    a.val[0]!.val + 2 ^ 64 * a.val[1]!.val + 2 ^ 128 * a.val[2]!.val + 2 ^ 192 * a.val[3]!.val := by
  rw [value]

/-- `n` modulo p. -/
@[irreducible] def residue (n : Nat) : GF := Fin.ofNat p n

theorem residue_add {m n : Nat} : residue (m + n) = residue m + residue n := by
  simp only [residue, Fin.ext_iff, Fin.val_add, Fin.val_ofNat, ← Nat.add_mod]

theorem residue_mul {m n : Nat} : residue (m * n) = residue m * residue n := by
  simp only [residue, Fin.ext_iff, Fin.val_mul, Fin.val_ofNat, ← Nat.mul_mod]

theorem residue_congr {m n : Nat} (same : m % (2 ^ 255 - 19) = n % (2 ^ 255 - 19)) :
    residue m = residue n := by
  rw [residue, residue]
  exact Fin.ext same

/-- The element that `a` stands for. -/
def element (a : Element) : GF := residue (value a._0)

/-- `a` is below 2²⁵⁵ + 2²⁴, and stands for `x`. -/
structure Tight (a : Element) (x : GF) : Prop where
  bound : value a._0 < 2 ^ 255 + 2 ^ 24
  same : element a = x

/-- A word of all ones if `b`, and of all zeros otherwise. -/
def maskOf (b : Bool) : U64 := if b then 0xffffffffffffffff#u64 else 0#u64

end Proofs.X25519
