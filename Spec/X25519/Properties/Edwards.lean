import Spec.X25519.Properties.Extended
import Spec.X25519.Properties.Field

/-!
# The Edwards curve is a group

The curve −x² + y² = 1 + d·x²y² of RFC 7748, section 4.1. As d is not a square and −1 is one, no
denominator of the addition law is ever zero; the argument is Bernstein and Lange's. The group's
laws are then identities between polynomials, modulo the curve's equation.
-/

namespace Spec.X25519

/-- −121665 / 121666. -/
@[irreducible] def d : GF := 0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3

theorem d_mul : d * (a24 + 1) = -a24 := by decide +kernel

@[ext] structure Point where
  (x y : GF)
  on_curve : y * y - x * x = 1 + d * (x * x) * (y * y)

theorem two_ne_zero : (2 : GF) ≠ 0 := by decide +kernel

private theorem exists_root : ∃ i : GF, i * i = -1 :=
  ⟨0x2b8324804fc1df0b2b4d00993dfbd7a72f431806ad2fe478c4ee1b274a0ea0b0, by decide +kernel⟩

private theorem denominator_ne_zero (P Q : Point) {sign : GF} (unit : sign * sign = 1) :
    1 + sign * (P.x * P.y * (d * Q.x * Q.y)) ≠ 0 := by
  obtain ⟨⟨x₁, y₁, first⟩, ⟨x₂, y₂, second⟩⟩ := P, Q
  dsimp only
  intro zero
  have ε : x₁ * y₁ * (d * x₂ * y₂) * (x₁ * y₁ * (d * x₂ * y₂)) = 1 := by
    clear first second
    grobner
  clear zero unit
  have vanishes (i : GF) (root : i * i = -1) : x₁ * y₁ * (i * x₂ + y₂) = 0 :=
    eq_zero_of_nonsquare (z := d) (x := i * x₁ + x₁ * y₁ * (d * x₂ * y₂) * y₁) (by decide +kernel)
      (by grobner)
  have ⟨i, root⟩ := exists_root
  clear first second
  have plus := vanishes i root
  have minus := vanishes (-i) (by clear ε plus; grobner)
  have zero : x₁ * y₁ * y₂ = 0 := cancel two_ne_zero (by clear ε root; grobner)
  exact two_ne_zero (by clear plus minus root; grobner)

theorem x_below_ne_zero (P Q : Point) : 1 + P.x * P.y * (d * Q.x * Q.y) ≠ 0 := by
  simpa only [Fin.one_mul] using denominator_ne_zero P Q (Fin.one_mul 1)

theorem y_below_ne_zero (P Q : Point) : 1 - P.x * P.y * (d * Q.x * Q.y) ≠ 0 := fun zero =>
  denominator_ne_zero P Q (sign := -1) (by grobner) (by grobner)

private theorem on_curve_of_fractions {x y X Y x_below y_below : GF} (first : x_below ≠ 0)
    (second : y_below ≠ 0) (left : x * x_below = X) (right : y * y_below = Y)
    (cleared : (Y * x_below) ^ 2 - (X * y_below) ^ 2 = (x_below * y_below) ^ 2 + d * (X * Y) ^ 2) :
    y * y - x * x = 1 + d * (x * x) * (y * y) := by
  subst left right
  exact cancel first (cancel first (cancel second (cancel second (by grobner))))

namespace Point

instance : Zero Point := ⟨0, 1, by grobner⟩

instance : Neg Point := ⟨fun P => ⟨-P.x, P.y, by have := P.on_curve; grobner⟩⟩

@[irreducible] def add (P Q : Point) : Point where
  x := (P.x * Q.y + P.y * Q.x) * inverse (1 + P.x * P.y * (d * Q.x * Q.y))
  y := (P.y * Q.y + P.x * Q.x) * inverse (1 - P.x * P.y * (d * Q.x * Q.y))
  on_curve := by
    refine on_curve_of_fractions (x_below_ne_zero P Q) (y_below_ne_zero P Q)
      (div_mul (x_below_ne_zero P Q)) (div_mul (y_below_ne_zero P Q)) ?_
    have := P.on_curve
    have := Q.on_curve
    grobner

instance : Add Point := ⟨add⟩

variable (P Q R : Point)

theorem x_zero : (0 : Point).x = 0 := rfl
theorem y_zero : (0 : Point).y = 1 := rfl
theorem x_neg : (-P).x = -P.x := rfl
theorem y_neg : (-P).y = P.y := rfl

theorem x_add : (P + Q).x * (1 + P.x * P.y * (d * Q.x * Q.y)) = P.x * Q.y + P.y * Q.x := by
  rw [show P + Q = add P Q from rfl, add, div_mul (x_below_ne_zero P Q)]

theorem y_add : (P + Q).y * (1 - P.x * P.y * (d * Q.x * Q.y)) = P.y * Q.y + P.x * Q.x := by
  rw [show P + Q = add P Q from rfl, add, div_mul (y_below_ne_zero P Q)]

/-- A sum is known by its coordinates' equations. -/
theorem eq_add {P Q : Point} {x y : GF}
    (left : x * (1 + P.x * P.y * (d * Q.x * Q.y)) = P.x * Q.y + P.y * Q.x)
    (right : y * (1 - P.x * P.y * (d * Q.x * Q.y)) = P.y * Q.y + P.x * Q.x) :
    (P + Q).x = x ∧ (P + Q).y = y :=
  ⟨cancel (x_below_ne_zero P Q) ((x_add P Q).trans left.symm),
    cancel (y_below_ne_zero P Q) ((y_add P Q).trans right.symm)⟩

theorem add_comm : P + Q = Q + P := by
  have left := x_add Q P
  have right := y_add Q P
  exact Point.ext_iff.2 (eq_add (by clear right; grobner) (by clear left; grobner))

theorem add_zero : P + 0 = P := by
  refine Point.ext_iff.2 (eq_add ?_ ?_) <;> rw [x_zero, y_zero] <;> grobner

theorem add_neg : P + -P = 0 := by
  have := P.on_curve
  refine Point.ext_iff.2 (eq_add ?_ ?_) <;> simp only [x_zero, y_zero, x_neg, y_neg] <;> grobner

end Point

/-! ## Extended coordinates -/

structure Extended.Is (E : Extended) (P : Point) : Prop where
  unit : E.z ≠ 0
  x : E.x = P.x * E.z
  y : E.y = P.y * E.z
  t : E.t = P.x * P.y * E.z

def Point.extended (P : Point) : Extended := ⟨P.x, P.y, 1, P.x * P.y⟩

def Point.summand (P : Point) : Summand := ⟨P.x, P.y, d * P.x * P.y⟩

variable {E : Extended} {P : Point}

theorem Point.extended_is (P : Point) : P.extended.Is P :=
  ⟨show (1 : GF) ≠ 0 by decide +kernel, (Fin.mul_one _).symm, (Fin.mul_one _).symm,
    (Fin.mul_one _).symm⟩

theorem Point.summand_neg (P : Point) : (-P).summand = P.summand.neg :=
  congrArg (Summand.mk _ _) (show d * -P.x * P.y = -(d * P.x * P.y) by grobner)

/-- The coordinates of a sum, as fractions. -/
private theorem Extended.Is.fractions (is : E.Is P) (Q : Point) :
    (E.z + E.t * (d * Q.x * Q.y) ≠ 0 ∧
      (P + Q).x * (E.z + E.t * (d * Q.x * Q.y)) = E.x * Q.y + E.y * Q.x) ∧
    E.z - E.t * (d * Q.x * Q.y) ≠ 0 ∧
      (P + Q).y * (E.z - E.t * (d * Q.x * Q.y)) = E.y * Q.y + E.x * Q.x := by
  rw [is.x, is.y, is.t]
  refine ⟨⟨fun zero => x_below_ne_zero P Q (cancel is.unit (by grobner)), ?_⟩,
    fun zero => y_below_ne_zero P Q (cancel is.unit (by grobner)), ?_⟩
  · have := P.x_add Q
    grobner
  · have := P.y_add Q
    grobner

theorem Extended.Is.add (is : E.Is P) (Q : Point) : (E.add Q.summand).Is (P + Q) := by
  have ⟨⟨first, left⟩, second, right⟩ := is.fractions Q
  simp only [Extended.add, Point.summand, ← left, ← right]
  clear left right
  generalize E.z + _ = x_below, E.z - _ = y_below at *
  exact ⟨mul_ne_zero.2 ⟨first, second⟩, by grobner, by grobner, by grobner⟩

private theorem eq_of_fractions {a b m n M N : GF} (left : m ≠ 0 ∧ a * m = M)
    (right : n ≠ 0 ∧ b * n = N) (crossed : M * n = N * m) : a = b := by
  obtain ⟨⟨first, rfl⟩, second, rfl⟩ := left, right
  exact cancel first (cancel second (by grobner))

private theorem x_assoc (P Q R : Point) : (P + Q + R).x = (R + Q + P).x := by
  refine eq_of_fractions ((P.extended_is.add Q).fractions R).1
    ((R.extended_is.add Q).fractions P).1 ?_
  have := P.on_curve
  have := Q.on_curve
  have := R.on_curve
  simp only [Extended.add, Point.summand, Point.extended]
  grobner

/-- Follows from `x_assoc`, as `(x, y) ↦ (iy, ix)` can be moved out of a sum. -/
private theorem y_assoc (P Q R : Point) : (P + Q + R).y = (R + Q + P).y := by
  have ⟨i, root⟩ := exists_root
  let turn (P : Point) : Point := ⟨i * P.y, i * P.x, by have := P.on_curve; grobner⟩
  have turn_add (P Q : Point) : turn P + Q = turn (P + Q) := by
    refine Point.ext_iff.2 (Point.eq_add ?_ ?_) <;> dsimp only [turn]
    · have := P.y_add Q
      grobner
    · have := P.x_add Q
      grobner
  have same := x_assoc (turn P) Q R
  rw [turn_add, turn_add, (R + Q).add_comm, turn_add, P.add_comm (R + Q)] at same
  dsimp only [turn] at same
  grobner

theorem Point.add_assoc (P Q R : Point) : P + Q + R = P + (Q + R) := by
  rw [add_comm P (Q + R), add_comm Q R]
  exact Point.ext (x_assoc P Q R) (y_assoc P Q R)

end Spec.X25519
