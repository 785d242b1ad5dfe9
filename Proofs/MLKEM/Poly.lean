import Aeneas.Extracted.MLKEM.Poly
import Aeneas.Tactic
import Spec.MLKEM.NTT

/-! # What the integers of a polynomial in memory stand for -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem Spec Spec.MLKEM

deriving instance Inhabited for poly.Poly, poly.Multiplicand, poly.Accepted

/-- `x` is congruent to `a`, and at most `size` in absolute value. -/
def Stands (size : Nat) (x : I16) (a : Zq) : Prop := residue q x.val = a ∧ x.val.natAbs ≤ size

/-- Each coefficient of `f` stands for that of `F`. -/
def Holds (size : Nat) (f : poly.Poly) (F : Poly) : Prop :=
  ∀ i < 256, Stands size f._0.val[i]! F[i]!

/-- Each coefficient of `f` is that of `F`, in `0..m`. -/
def Exact {m : Nat} (f : poly.Poly) (F : Vector (Fin m) 256) : Prop :=
  ∀ i (_ : i < 256), f._0.val[i]!.val = F[i].val

/-- `g` is the `Multiplicand` of `G`. -/
def Prepared (g : poly.Multiplicand) (G : Poly) : Prop := ∀ i < 256,
  Stands 2496 g.even._0.val[i]! (G[i]! * (2285 * ζ ^ (i % 2 * (2 * BitRev₇ (i / 2) + 1)))) ∧
  Stands 2496 g.odd._0.val[i]! (G[i + 1 - 2 * (i % 2)]! * 2285)

/-- The ones among the low `η` bits of `x`, less those among the next `η`. -/
def centredBits (η x : Nat) : Int :=
  (∑ j < η, (x.testBit j).toNat : Nat) - (∑ j < η, (x.testBit (η + j)).toNat : Nat)

variable {m n : Nat} {x y : I16} {a b : Zq} {f : poly.Poly} {F : Poly}

theorem Stands.mono (h : Stands m x a) (larger : m ≤ n) : Stands n x a :=
  ⟨h.1, Nat.le_trans h.2 larger⟩

theorem Stands.add (hx : Stands m x a) (hy : Stands n y b) (fits : m + n < 32768) :
    Stands (m + n) (x.wrapping_add y) (a + b) := by
  obtain ⟨rfl, _⟩ := hx
  obtain ⟨rfl, _⟩ := hy
  rw [Stands, IScalar.val_wrapping_add, Int.bmod_eq_of_le (by omega) (by omega)]
  exact ⟨residue_add .., by omega⟩

theorem Stands.sub (hx : Stands m x a) (hy : Stands n y b) (fits : m + n < 32768) :
    Stands (m + n) (x.wrapping_sub y) (a - b) := by
  obtain ⟨rfl, _⟩ := hx
  obtain ⟨rfl, _⟩ := hy
  rw [Stands, IScalar.val_wrapping_sub, Int.bmod_eq_of_le (by omega) (by omega)]
  exact ⟨residue_sub .., by omega⟩

theorem Stands.emod (h : Stands m x a) : x.val % 3329 = a.val := by
  rw [← h.1, val_residue]
  rfl

theorem Stands.largest (h : Stands m x a) : Stands 32768 x a := ⟨h.1, by scalar_tac⟩

theorem Holds.mono (h : Holds m f F) (larger : m ≤ n) : Holds n f F :=
  fun i inside => (h i inside).mono larger

theorem Exact.holds (h : Exact f F) : Holds 3328 f F := fun i inside => by
  rw [Stands, h i inside, getElem!_pos F i inside]
  exact ⟨residue_val _, by omega⟩

end Proofs.MLKEM
