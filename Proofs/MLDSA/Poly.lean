import Aeneas.Extracted.MLDSA.Poly
import Aeneas.Tactic
import Spec.MLDSA.Parameters

/-! # What the integers of a polynomial in memory stand for -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec Spec.MLDSA

deriving instance Inhabited for poly.Poly

/-- `x` is congruent to `a`, and at most `size` in absolute value. -/
def Stands (size : Nat) (x : I32) (a : Zq) : Prop := residue q x.val = a ∧ x.val.natAbs ≤ size

/-- Each coefficient of `f` stands for that of `F`. -/
def Holds (size : Nat) (f : poly.Poly) (F : Poly) : Prop :=
  ∀ i < 256, Stands size f._0.val[i]! F[i]!

/-- Each coefficient of `f` is that of `F`. -/
def Exact (f : poly.Poly) (F : IntPoly) : Prop := ∀ i < 256, f._0.val[i]!.val = F[i]!

/-- Each coefficient of `F` is at most `size` in absolute value. -/
def Small (size : Nat) (F : IntPoly) : Prop := ∀ i < 256, F[i]!.natAbs ≤ size

variable {m n : Nat} {x y : I32} {a b : Zq} {f : poly.Poly} {F : Poly} {W : IntPoly}

theorem toZq_eq_residue (z : Int) : toZq z = residue q z := rfl

theorem Stands.mono (h : Stands m x a) (larger : m ≤ n) : Stands n x a :=
  ⟨h.1, Nat.le_trans h.2 larger⟩

theorem Stands.add (hx : Stands m x a) (hy : Stands n y b) (fits : m + n < 2 ^ 31) :
    Stands (m + n) (x.wrapping_add y) (a + b) := by
  obtain ⟨rfl, _⟩ := hx
  obtain ⟨rfl, _⟩ := hy
  rw [Stands, IScalar.val_wrapping_add, Int.bmod_eq_of_le (by omega) (by omega)]
  exact ⟨residue_add .., by omega⟩

theorem Stands.sub (hx : Stands m x a) (hy : Stands n y b) (fits : m + n < 2 ^ 31) :
    Stands (m + n) (x.wrapping_sub y) (a - b) := by
  obtain ⟨rfl, _⟩ := hx
  obtain ⟨rfl, _⟩ := hy
  rw [Stands, IScalar.val_wrapping_sub, Int.bmod_eq_of_le (by omega) (by omega)]
  exact ⟨residue_sub .., by omega⟩

theorem Stands.emod (h : Stands m x a) : x.val % 8380417 = a.val := by
  rw [← h.1, val_residue]
  rfl

theorem Holds.mono (h : Holds m f F) (larger : m ≤ n) : Holds n f F :=
  fun i inside => (h i inside).mono larger

theorem Exact.holds (h : Exact f W) (small : Small m W) : Holds m f (W.map toZq) :=
  fun i inside => by
    rw [Stands, h i inside, getElem!_pos (W.map toZq) i inside, Vector.getElem_map,
      ← getElem!_pos W i inside]
    exact ⟨rfl, small i inside⟩

end Proofs.MLDSA
