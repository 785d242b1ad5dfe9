import Aeneas.Intrinsics.AArch64.Extensions
import Aeneas.Intrinsics.AArch64.Neon

/-!
# The intrinsics of `core::arch::aarch64`

Each has its name and its arguments in Rust, after any const generic. It fails unless the processor
has the features that Rust's documentation gives for it. The target is little-endian.
-/
