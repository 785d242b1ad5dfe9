import Aeneas.Std.Scalar

/-! # How goals show machine integers: as `x.val` and `3#u32` -/

open Lean PrettyPrinter

namespace Aeneas

@[app_unexpander UScalar.val, app_unexpander IScalar.val] def unexpandVal : Unexpander
  | `($_ $x) => `($(x).$(mkIdent `val):ident)
  | _ => throw ()

@[app_unexpander UScalar.ofNat] def unexpandUnsigned : Unexpander
  | `($_ 8 $n) => `($n#u8)
  | `($_ 16 $n) => `($n#u16)
  | `($_ 32 $n) => `($n#u32)
  | `($_ 64 $n) => `($n#u64)
  | _ => throw ()

@[app_unexpander IScalar.ofInt] def unexpandSigned : Unexpander
  | `($_ 8 $n) => `($n#i8)
  | `($_ 16 $n) => `($n#i16)
  | `($_ 32 $n) => `($n#i32)
  | `($_ 64 $n) => `($n#i64)
  | _ => throw ()

end Aeneas
