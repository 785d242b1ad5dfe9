import Spec.Notation.Properties.Loops
import Spec.X25519.Properties.Field

/-!
# The ladder without its swaps

The sum of the two points is the same in either order, so a swap only chooses which is doubled.
-/

namespace Spec.X25519

/-- The ladder's two points. -/
structure Rungs where
  (x_2 z_2 x_3 z_3 : GF)

/-- One step, which doubles the second point if `swap`, and otherwise the first. -/
def Rungs.step (x_1 : GF) (swap : Bool) (s : Rungs) : Rungs :=
  let A := s.x_2 + s.z_2
  let B := s.x_2 - s.z_2
  let C := s.x_3 + s.z_3
  let D := s.x_3 - s.z_3
  let AA := (if swap then C else A) * (if swap then C else A)
  let BB := (if swap then D else B) * (if swap then D else B)
  { x_2 := AA * BB
    z_2 := (AA - BB) * ((AA - BB) * a24 + AA)
    x_3 := (D * A + C * B) * (D * A + C * B)
    z_3 := (D * A - C * B) * (D * A - C * B) * x_1 }

/-- The points after `n` steps. -/
def climb (k : Nat) (u : GF) : Nat → Rungs
  | 0 => ⟨1, 0, u, 1⟩
  | n + 1 => (climb k u n).step u (k.testBit (254 - n) ^^ k.testBit (255 - n))

theorem ladder_eq {k : Nat} {u : GF} (short : k < 2 ^ 255) (even : k % 2 = 0) :
    ladder k u = (climb k u 255).x_2 * inverse (climb k u 255).z_2 := by
  have count : (range 0 255).reverse.length = 255 := by simp [range]
  rw [ladder, inverse]
  generalize p - 2 = exponent
  dsimp only
  rw [show ∀ {β} l (s : β) (f : Nat → β → Id (ForInStep β)),
      forIn (ρ := List Nat) l s f = forIn' l s fun t _ => f t from fun _ _ _ => rfl]
  rw [forIn'_list fun n =>
    let s := climb k u n
    ⟨k.testBit (255 - n), s.x_2, s.x_3, s.z_2, s.z_3⟩]
  · rw [count]
    generalize climb k u 255 = s
    simp [cswap, even]
  · rw [Nat.testBit_lt_two_pow short]
    rfl
  · intro n inside
    have position : (range 0 255).reverse[n] = 254 - n := by simp [range]
    simp only [position, climb, Nat.add_sub_add_right 254 1 n, Bool.xor_comm (k.testBit (255 - n))]
    generalize climb k u n = s, (k.testBit (254 - n) ^^ k.testBit (255 - n)) = swap
    cases swap <;> refine yield_congr ?_ <;>
      simp only [cswap, Rungs.step, MProd.mk.injEq, Bool.false_eq_true, ↓reduceIte, true_and] <;>
      and_intros <;> grobner

end Spec.X25519
