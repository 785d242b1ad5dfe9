import Spec.Notation.Strings

/-!
# Taking a concatenation apart

What the standards write as `X ‖ Y ← Z`. The type of `Z` gives the lengths of the parts.
-/

namespace Spec

variable {α : Type} {m n : Nat}

/-- The inverse of `++`. -/
def split (Z : Vector α (m + n)) : Vector α m × Vector α n := (slice Z 0 m, slice Z m (m + n))

/-- The inverse of `Vector.flatten`. -/
def unflatten (Z : Vector α (m * n)) : Vector (Vector α n) m := segments Z m n (Nat.le_refl _)

end Spec
