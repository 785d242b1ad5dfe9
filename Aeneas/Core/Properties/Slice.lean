import Aeneas.Core.Slice
import Aeneas.Std.Properties.Result

/-! # What the methods of `core::slice` give -/

namespace Aeneas.Slice

@[step] theorem copy_from_slice_spec {α : Type} {s source : Slice α}
    (h : s.val.length = source.val.length) : s.copy_from_slice source ⦃ r => r = source ⦄ := by
  simp [copy_from_slice, h]

end Aeneas.Slice
