import Aeneas.Intrinsics.X86.Xmm
import Aeneas.Intrinsics.X86.Ymm
import Aeneas.Intrinsics.X86.Zmm

/-!
# The intrinsics of `core::arch::x86_64`

Each has its name and its arguments in Rust, after any const generic. It fails unless the processor
has the features that Rust's documentation gives for it.
-/
