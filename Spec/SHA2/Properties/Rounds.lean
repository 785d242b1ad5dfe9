import Spec.Notation.Properties.Loops
import Spec.SHA2.Hash

/-!
# SHA-2's compression function without loops

The schedule is a recurrence, and the working variables are a function of the number of rounds done.
-/

namespace Spec.SHA2

variable {w : Nat}

/-- The eight working variables, or the words of a hash value. -/
structure Variables (w : Nat) where
  (a b c d e f g h : BitVec w)

def Variables.toVector (v : Variables w) : Vector (BitVec w) 8 :=
  #v[v.a, v.b, v.c, v.d, v.e, v.f, v.g, v.h]

def Variables.add (v u : Variables w) : Variables w :=
  ⟨v.a + u.a, v.b + u.b, v.c + u.c, v.d + u.d, v.e + u.e, v.f + u.f, v.g + u.g, v.h + u.h⟩

namespace Family

variable (F : Family w) (M : Nat → BitVec w)

/-- Word `t` of the schedule of the block whose words are `M 0` to `M 15`. -/
def W (t : Nat) : BitVec w :=
  if t ≤ 15 then M t else F.σ₁ (W (t - 2)) + W (t - 7) + F.σ₀ (W (t - 15)) + W (t - 16)

/-- What round `t` takes from the constants and the schedule. -/
def input (t : Nat) : BitVec w := F.K.toList[t]! + F.W M t

/-- One turn of step 3, where `input` is Kₜ + Wₜ. -/
def round (v : Variables w) (input : BitVec w) : Variables w :=
  let T₁ := v.h + F.Sigma₁ v.e + Ch v.e v.f v.g + input
  let T₂ := F.Sigma₀ v.a + Maj v.a v.b v.c
  ⟨T₁ + T₂, v.a, v.b, v.c, v.d + T₁, v.e, v.f, v.g⟩

/-- The working variables after some rounds, from the hash value `H`. -/
def after (H : Variables w) : Nat → Variables w
  | 0 => H
  | t + 1 => F.round (after H t) (F.input M t)

/-- The hash value that follows `H`. -/
def next (H : Variables w) : Variables w := (F.after M H F.rounds).add H

variable {F M} {t : Nat}

theorem W_of_lt (early : t < 16) : F.W M t = M t := by rw [W, if_pos (by omega)]

theorem W_add_sixteen :
    F.W M (t + 16) = F.W M t + F.σ₀ (F.W M (t + 1)) + F.W M (t + 9) + F.σ₁ (F.W M (t + 14)) := by
  rw [W, if_neg (by omega)]
  simp only [Nat.reduceSubDiff]
  ac_rfl

variable {block : Vector (BitVec w) 16}

theorem schedule_eq (words : ∀ t (_ : t < 16), block[t] = M t) :
    F.schedule block = .ofFn fun t => F.W M t.val := by
  simp only [schedule, pure_bind]
  rw [forIn'_below (filled (.replicate _ 0) (.ofFn fun t => F.W M t.val)) filled_zero.symm]
  · simp
  · refine fun t inside _ => yield_congr (set_filled inside ?_)
    rw [Vector.getElem_ofFn, W]
    split
    · exact words t _
    · simp (disch := omega) only [getElem_filled, Vector.getElem_ofFn, if_pos]

theorem compress_eq (words : ∀ t (_ : t < 16), block[t] = M t) (H : Variables w) :
    F.compress H.toVector block = (F.next M H).toVector := by
  simp only [compress, schedule_eq words, pure_bind]
  rw [forIn'_below fun t => let v := F.after M H t; ⟨v.a, v.b, v.c, v.d, v.e, v.f, v.g, v.h⟩]
  · rfl
  · rfl
  · refine fun t inside _ => yield_congr ?_
    simp [after, round, input, inside, BitVec.add_assoc]

end Family

end Spec.SHA2
