import Aeneas.Core.Integer
import Aeneas.Std.Properties.Scalar

/-! # The values that the methods of `core::cmp` give -/

namespace Aeneas.UScalar

variable {w : Nat} {x y : UScalar w}

@[simp, scalar_simps] theorem val_min : (x.min y).val = min x.val y.val := by
  rw [UScalar.min, val_ite, Nat.min_def]

@[simp, scalar_simps] theorem val_max : (x.max y).val = max x.val y.val := by
  rw [UScalar.max, val_ite, Nat.max_def]

end Aeneas.UScalar
