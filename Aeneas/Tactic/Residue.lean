import Aeneas.Tactic.Simp

/-!
# `residify`

Turns congruences between integers into equations in `Fin q`, where `grind` knows the ring laws.
-/

open Lean Parser.Tactic

namespace Aeneas

/-- `n` modulo `q`. -/
def residue (q : Nat) [NeZero q] (n : Int) : Fin q := Fin.ofNat q (n % q).toNat

variable {q : Nat} [NeZero q] (a b : Int)

theorem val_residue : ((residue q a).val : Int) = a % q := by
  have := Int.emod_nonneg a (b := q) (by have := NeZero.ne q; omega)
  rw [residue, Fin.val_ofNat, Int.natCast_emod, Int.toNat_of_nonneg this, Int.emod_emod]

theorem residue_eq_iff : residue q a = residue q b ↔ a % q = b % q := by
  rw [← val_residue, ← val_residue, Int.natCast_inj, Fin.val_inj]

theorem residue_emod : residue q (a % q) = residue q a := (residue_eq_iff ..).2 (Int.emod_emod ..)

theorem residue_natCast (n : Nat) : residue q n = Fin.ofNat q n :=
  Fin.ext (Int.natCast_inj.1 (val_residue _))

theorem residue_ofNat (n : Nat) : residue q (no_index (OfNat.ofNat n)) = OfNat.ofNat n :=
  residue_natCast n

theorem residue_add : residue q (a + b) = residue q a + residue q b :=
  Fin.ext <| Int.natCast_inj.1 <| by
    rw [Fin.val_add, Int.natCast_emod, Int.natCast_add]
    simp only [val_residue, ← Int.add_emod]

theorem residue_mul : residue q (a * b) = residue q a * residue q b :=
  Fin.ext <| Int.natCast_inj.1 <| by
    rw [Fin.val_mul, Int.natCast_emod, Int.natCast_mul]
    simp only [val_residue, ← Int.mul_emod]

theorem residue_val (x : Fin q) : residue q x.val = x := by
  rw [residue_natCast, Fin.ofNat_val_eq_self]

theorem val_pow (x : Fin q) (n : Nat) : (x ^ n).val = x.val ^ n % q := by
  induction n with
  | zero => rfl
  | succ n ih => rw [Nat.pow_succ, ← Nat.mod_mul_mod, ← ih]; rfl

theorem residue_sub : residue q (a - b) = residue q a - residue q b := by
  have := residue_add (q := q) (a - b) b
  rw [Int.sub_add_cancel] at this
  grind

theorem residue_neg : residue q (-a) = -residue q a := by
  have := residue_add (q := q) (-a) a
  rw [Int.add_left_neg, residue_ofNat] at this
  grind

/-- `residify q` rewrites `a % q = b % q` as an equation in `Fin q`, and moves `residue q` inwards
through sums and products. `q` is a number. -/
macro "residify " modulus:num more:(AeneasTactic.rewrites)? place:(location)? : tactic =>
  `(tactic| simp only [
    show ∀ a b : Int, a % $modulus = b % $modulus ↔ residue $modulus a = residue $modulus b from
      fun a b => (residue_eq_iff (q := $modulus) a b).symm,
    show ∀ a : Int, residue $modulus (a % $modulus) = residue $modulus a from residue_emod,
    residue_add, residue_sub, residue_mul, residue_neg, residue_ofNat, Int.reducePow,
    $(AeneasTactic.rewritesIn more),*] $(place)?)

end Aeneas
