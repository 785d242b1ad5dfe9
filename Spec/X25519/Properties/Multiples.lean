import Spec.X25519.Properties.Edwards
import Spec.X25519.Properties.Ladder

/-!
# The ladder on the base point is a multiplication on the Edwards curve

The map of RFC 7748, section 4.1, takes a point `(x, y)` to u = (1 + y) / (1 − y). Each step of the
ladder doubles one point and adds two that differ by the base point, as seen through that map.
-/

namespace Spec.X25519

namespace Point

instance : Std.Associative (α := Point) (· + ·) := ⟨add_assoc⟩
instance : Std.Commutative (α := Point) (· + ·) := ⟨add_comm⟩

def times (P : Point) : Nat → Point
  | 0 => 0
  | n + 1 => P.times n + P

theorem times_add (P : Point) (m n : Nat) : P.times (m + n) = P.times m + P.times n := by
  induction n with
  | zero => exact (add_zero _).symm
  | succ n ih => rw [← Nat.add_assoc, times, ih, times, add_assoc]

theorem eq_sub {P Q R : Point} (sum : P + R = Q) : P = Q + -R := by
  rw [← sum, add_assoc, add_neg, add_zero]

theorem sub_add (P Q : Point) : P + -Q + Q = P := by
  rw [add_assoc, add_comm (-Q), add_neg, add_zero]

/-- The point whose u is 9. -/
@[irreducible] def base : Point :=
  ⟨0x216936d3cd6e53fec0a4e231fdd6dc5c692cc7609525a7b2c9562d608f25d51a,
    0x6666666666666666666666666666666666666666666666666666666666666658, by decide +kernel⟩

end Point

open Point

/-- `n` times the base point. -/
@[irreducible] def multiple (n : Int) : Point :=
  Point.base.times n.toNat + -Point.base.times (-n).toNat

private theorem multiple_add_times {n : Int} {a b : Nat} (same : n + a = b) :
    multiple n + Point.base.times a = Point.base.times b := by
  rw [eq_sub (P := Point.base.times b) (R := Point.base.times (-n).toNat) (times_add ..).symm,
    show b + (-n).toNat = n.toNat + a by omega, times_add, multiple]
  ac_rfl

theorem multiple_add (m n : Int) : multiple (m + n) = multiple m + multiple n := by
  rw [eq_sub (multiple_add_times (a := (-m).toNat + (-n).toNat) (b := m.toNat + n.toNat)
    (by omega))]
  refine (eq_sub ?_).symm
  rw [times_add, times_add,
    ← multiple_add_times (n := m) (a := (-m).toNat) (b := m.toNat) (by omega),
    ← multiple_add_times (n := n) (a := (-n).toNat) (b := n.toNat) (by omega)]
  ac_rfl

theorem multiple_zero : multiple 0 = 0 := by rw [multiple]; exact add_neg _

theorem multiple_one : multiple 1 = Point.base := by
  simpa only [times, add_zero, add_comm 0] using multiple_add_times (n := 1) (a := 0) (b := 1) rfl

theorem multiple_neg (n : Int) : multiple (-n) = -multiple n := by
  rw [eq_sub (multiple_add (-n) n).symm, Int.add_left_neg, multiple_zero, add_comm, add_zero]

/-- `x / z` is the u of `P`, or infinity if `P` is neutral. -/
structure Point.HasU (P : Point) (x z : GF) : Prop where
  unit : x + z ≠ 0
  ratio : x - z = P.y * (x + z)

namespace Point.HasU

variable {P Q : Point} {x z x' z' : GF}

theorem unique (first : P.HasU x z) (second : P.HasU x' z') : x * inverse z = x' * inverse z' := by
  obtain ⟨⟨unit, ratio⟩, unit', ratio'⟩ := first, second
  have crossed : x * z' = x' * z := cancel two_ne_zero (by grobner)
  clear ratio ratio'
  by_cases zero : z = 0 <;> by_cases zero' : z' = 0
  · rw [zero, zero', inverse_zero, Fin.mul_zero, Fin.mul_zero]
  · exact absurd (by grobner) (mul_ne_zero.2 ⟨unit, zero'⟩)
  · exact absurd (by grobner) (mul_ne_zero.2 ⟨unit', zero⟩)
  · have := inverse_mul zero
    have := inverse_mul zero'
    exact cancel zero (cancel zero' (by grobner))

theorem of_extended {E : Extended} (is : E.Is P) : P.HasU (E.z + E.y) (E.z - E.y) := by
  have := is.y
  exact ⟨fun zero => is.unit (cancel two_ne_zero (by grobner)), by grobner⟩

private theorem lifted_ne_zero (P : Point) : 1 + d * (P.y * P.y) ≠ 0 := fun zero => by
  have := P.on_curve
  exact absurd (by grobner : d + 1 = 0) (by decide +kernel)

theorem double (has : P.HasU x z) {AA BB : GF} (sum : AA = (x + z) * (x + z))
    (difference : BB = (x - z) * (x - z)) :
    (P + P).HasU (AA * BB) ((AA - BB) * ((AA - BB) * a24 + AA)) := by
  have unit := mul_ne_zero.2 ⟨has.unit, has.unit⟩
  replace difference : BB = P.y * P.y * AA := by have := has.ratio; grobner
  rw [← sum] at unit
  clear has sum
  have below : 1 + a24 * (1 - P.y * P.y) ^ 2 =
      (a24 + 1) * ((1 - P.x * P.y * (d * P.x * P.y)) * (1 + d * (P.y * P.y))) := by
    have := P.on_curve
    have := d_mul
    grobner
  have above : (a24 + 1) * ((P.y * P.y + P.x * P.x) * (1 + d * (P.y * P.y))) =
      2 * (P.y * P.y) - (1 + a24 * (1 - P.y * P.y) ^ 2) := by
    clear below
    have := P.on_curve
    have := d_mul
    grobner
  have units : AA * AA * (1 + a24 * (1 - P.y * P.y) ^ 2) ≠ 0 := by
    rw [below]
    exact mul_ne_zero.2 ⟨mul_ne_zero.2 ⟨unit, unit⟩, mul_ne_zero.2 ⟨by decide +kernel,
      mul_ne_zero.2 ⟨y_below_ne_zero P P, lifted_ne_zero P⟩⟩⟩
  have ratio : (P + P).y * (1 + a24 * (1 - P.y * P.y) ^ 2) =
      2 * (P.y * P.y) - (1 + a24 * (1 - P.y * P.y) ^ 2) := by
    rw [← above, below, ← y_add]
    clear above below
    grobner
  subst difference
  clear above below
  exact ⟨fun zero => units (by clear ratio; grobner), by grobner⟩

/-- What the sum and the difference of two points give together, for either sign. -/
private theorem sum_and_difference (P Q : Point) : ∃ scale, scale ≠ 0 ∧ ∀ sign : GF,
    sign * sign = 1 → (1 + sign * (P + Q).y) * (1 + sign * (P + -Q).y) * scale =
      (1 + d) * (1 + d * (P.y * Q.y) ^ 2) * (P.y + sign * Q.y) ^ 2 := by
  refine ⟨_, mul_ne_zero.2 ⟨mul_ne_zero.2 ⟨y_below_ne_zero P Q, y_below_ne_zero P (-Q)⟩,
    mul_ne_zero.2 ⟨lifted_ne_zero P, lifted_ne_zero Q⟩⟩, fun sign unit => ?_⟩
  have expand (y y' c c' N : GF) : (1 + sign * y) * (1 + sign * y') * (c * c' * N) =
      (c + sign * (y * c)) * (c' + sign * (y' * c')) * N := by grobner
  rw [expand, y_add, y_add, x_neg, y_neg]
  clear expand
  have := P.on_curve
  have := Q.on_curve
  grobner

theorem add (first : P.HasU x z) (second : Q.HasU x' z') (apart : (P + -Q).y = Point.base.y)
    {DA CB : GF} (left : DA = (x' - z') * (x + z)) (right : CB = (x' + z') * (x - z)) :
    (P + Q).HasU ((DA + CB) * (DA + CB)) ((DA - CB) * (DA - CB) * 9) := by
  have ⟨scale, scale_unit, both⟩ := sum_and_difference P Q
  have plus := both 1 (by grobner)
  have minus := both (-1) (by clear plus; grobner)
  have nine : 1 + 1 * Point.base.y = 9 * (1 + -1 * Point.base.y) ∧
    9 * (1 + -1 * Point.base.y) ≠ 0 := by decide +kernel
  rw [apart] at plus minus
  rw [nine.1] at plus
  have unit := mul_ne_zero.2 ⟨first.unit, second.unit⟩
  have units := mul_ne_zero.2 ⟨mul_ne_zero.2 ⟨mul_ne_zero.2 ⟨unit, unit⟩, two_ne_zero⟩,
    mul_ne_zero.2 ⟨nine.2, scale_unit⟩⟩
  rw [left, right, first.ratio, second.ratio]
  clear both nine apart left right first second unit
  generalize (1 + d) * _ = κ, 1 + -1 * Point.base.y = μ, x + z = A, x' + z' = C at *
  exact ⟨fun zero => units (by grobner),
    cancel (z := κ) (fun zero => units (by grobner)) (by grobner)⟩

end Point.HasU

/-- After `n` steps, the ladder has read the number `j`. Its first point is the one that it has just
doubled, and so the even one of `j` and `j + 1`. -/
private theorem climb_hasU {k : Nat} (short : k < 2 ^ 255) (n : Nat) (inside : n ≤ 255) :
    let j := k / 2 ^ (255 - n)
    (multiple (j + j % 2)).HasU (climb k 9 n).x_2 (climb k 9 n).z_2 ∧
      (multiple (j + 1 - j % 2)).HasU (climb k 9 n).x_3 (climb k 9 n).z_3 := by
  induction n with
  | zero =>
    simp only [Nat.sub_zero, Nat.div_eq_of_lt short, climb]
    refine ⟨show (multiple 0).HasU _ _ from ?_, show (multiple 1).HasU _ _ from ?_⟩
    · exact multiple_zero ▸ ⟨by decide +kernel, by decide +kernel⟩
    · exact multiple_one ▸ ⟨by decide +kernel, by decide +kernel⟩
  | succ n ih =>
    have ⟨even, odd⟩ := ih (by omega)
    have halved : k / 2 ^ (255 - n) = k / 2 ^ (254 - n) / 2 := by
      rw [Nat.div_div_eq_div_mul, ← Nat.pow_succ, show 255 - n = 254 - n + 1 by omega]
    clear ih short
    simp only [climb, Nat.add_sub_add_right 254 1 n, Nat.testBit_eq_decide_div_mod_eq]
    rw [halved] at even odd ⊢
    clear halved
    generalize climb k 9 n = s, k / 2 ^ (254 - n) = j at *
    have sum := even.add odd ?_ rfl rfl
    · have first := even.double rfl rfl
      have second := odd.double rfl rfl
      rw [← multiple_add] at sum first second
      refine ⟨?_, Eq.subst (motive := fun n => (multiple n).HasU _ _) (by omega) sum⟩
      cases swap : decide (j % 2 = 1) ^^ decide (j / 2 % 2 = 1) <;>
        simp only [bne_eq_false_iff_eq, bne_iff_ne, ne_eq, decide_eq_decide] at swap
      · exact Eq.subst (motive := fun n => (multiple n).HasU _ _) (by omega) first
      · exact Eq.subst (motive := fun n => (multiple n).HasU _ _) (by omega) second
    · rw [← multiple_neg, ← multiple_add]
      generalize apart : _ + -_ = difference
      obtain rfl | rfl : difference = 1 ∨ difference = -1 := by omega
      · rw [multiple_one]
      · rw [multiple_neg, multiple_one, y_neg]

/-- The ladder on u = 9 gives the u of that multiple of the Edwards curve's base point. -/
theorem ladder_base {k : Nat} {E : Extended} (short : k < 2 ^ 255) (even : k % 2 = 0)
    (is : E.Is (multiple k)) : ladder k 9 = (E.z + E.y) * inverse (E.z - E.y) := by
  have has := (climb_hasU short 255 (Nat.le_refl _)).1
  rw [Nat.sub_self, Nat.pow_zero, Nat.div_one, show (k + k % 2 : Int) = k by omega] at has
  rw [ladder_eq short even, has.unique (.of_extended is)]

end Spec.X25519
