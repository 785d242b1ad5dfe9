import Spec.GCM.GCM
import Spec.GCM.Properties.Sums

/-!
# The product of blocks

Algorithm 1 is commutative and associative, and distributes over ⊕. Each of its steps multiplies V
by the field's generator, which `shift` does here.
-/

namespace Spec.GCM

/-- What each step of Algorithm 1 does to V. -/
def shift (V : Block) : Block := V >>> 1 ^^^ if V.getLsbD 0 then R else 0#128

/-- The inverse of `shift`. -/
def unshift (V : Block) : Block :=
  V <<< 1 ^^^ if V.getLsbD 127 then 0xc2000000000000000000000000000001#128 else 0#128

/-- The unit of the product. -/
def one : Block := .twoPow 128 127

theorem shift_xor : Additive shift := fun a b => by
  simp only [shift, BitVec.getLsbD_xor, ite_xor, BitVec.ushiftRight_xor_distrib]
  ac_rfl

theorem unshift_xor : Additive unshift := fun a b => by
  simp only [unshift, BitVec.getLsbD_xor, ite_xor, BitVec.shiftLeft_xor_distrib]
  ac_rfl

theorem unshift_shift (V : Block) : unshift (shift V) = V :=
  (unshift_xor.comp shift_xor).ext (G := id) (fun _ _ => rfl) (by decide +kernel) V

theorem shift_unshift (V : Block) : shift (unshift V) = V :=
  (shift_xor.comp unshift_xor).ext (G := id) (fun _ _ => rfl) (by decide +kernel) V

theorem iterate_shift_inj {a b : Block} (n : Nat) (same : iterate shift n a = iterate shift n b) :
    a = b := by
  induction n generalizing a b with
  | zero => exact same
  | succ n ih => rw [← unshift_shift a, ih (a := shift a) (b := shift b) same, unshift_shift]

/-- While zeros leave, nothing is reduced. -/
theorem iterate_shift {V : Block} {n : Nat} (zeros : ∀ i < n, V.getLsbD i = false) :
    iterate shift n V = V >>> n := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [iterate_succ, ih fun i _ => zeros i (by omega), shift, BitVec.getLsbD_ushiftRight,
      zeros _ (by omega), if_neg (by decide), BitVec.xor_zero, BitVec.shiftRight_add]

theorem mul_eq (X Y : Block) : mul X Y = select X.getMsbD (iterate shift · Y) 128 := by
  simp only [mul]
  rw [forIn_range (fun i => ⟨iterate shift i Y, select X.getMsbD (iterate shift · Y) i⟩)
    (by decide)]
  case start => rfl
  case step =>
    intro i _ _
    rw [pure_bind]
    refine yield_congr₂ ?_ ?_
    · rw [iterate_succ, shift]
      split <;> simp only [BitVec.xor_zero]
    · simp only [select, xorSum]
      split <;> simp only [BitVec.xor_zero]
  simp only [pure_bind, Id.run_pure]

attribute [local irreducible] mul

theorem xor_mul (c : Block) : Additive (mul · c) := fun a b => by
  simp only [mul_eq]
  exact select_xor fun _ => BitVec.getMsbD_xor

theorem mul_xor (c : Block) : Additive (mul c) := fun a b => by
  simp only [mul_eq, shift_xor.iterate _ a b, select_xor_terms]

theorem twoPow_mul {j : Nat} (inside : j < 128) (Y : Block) :
    mul (.twoPow 128 j) Y = iterate shift (127 - j) Y := by
  rw [mul_eq]
  refine select_single (127 - j) (by omega) fun i _ => ?_
  simp only [BitVec.getMsbD_eq_getLsbD, BitVec.getLsbD_twoPow, Bool.and_eq_true, decide_eq_true_eq]
  omega

theorem mul_one (X : Block) : mul X one = X := by
  refine (xor_mul one).ext (G := id) (fun _ _ => rfl) (fun j inside => ?_) X
  rw [twoPow_mul inside, iterate_shift fun i _ => by
    rw [one, BitVec.getLsbD_twoPow, decide_eq_false (p := 127 = i) (by omega), Bool.and_false]]
  revert j
  decide +kernel

/-- An additive map that commutes with `shift` commutes with every product. -/
theorem map_mul {F : Block → Block} (additive : Additive F)
    (commutes : ∀ b, F (shift b) = shift (F b)) (c b : Block) : F (mul c b) = mul c (F b) := by
  simp only [mul_eq, additive.map_select, map_iterate F commutes]

theorem mul_shift (a b : Block) : mul a (shift b) = shift (mul a b) :=
  (map_mul shift_xor (fun _ => rfl) a b).symm

theorem mul_comm (a b : Block) : mul a b = mul b a := by
  simpa only [mul_one] using map_mul (mul_xor a) (mul_shift a) b one

theorem mul_assoc (a b c : Block) : mul (mul a b) c = mul a (mul b c) := by
  rw [mul_comm _ c, mul_comm b c]
  exact map_mul (mul_xor c) (mul_shift c) a b

end Spec.GCM
