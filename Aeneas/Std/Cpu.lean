import Aeneas.Std.Result

/-!
# The processor

Code that depends on the processor takes a `[Cpu]`, and theorems hold for all of them. A processor
is any set of features: none is assumed to imply another.
-/

namespace Aeneas

/-- The architecture that the code was compiled for. Any other 64-bit target runs the portable arm
of each dispatch, which is what either of these runs on a processor without features. -/
inductive Target where
  | x86_64
  | aarch64
  deriving Repr, DecidableEq

/-- An extension of the instruction set, named as in `#[target_feature]` with `_` for `.`. -/
inductive Feature where
  | sse | sse2 | sse3 | ssse3 | sse4_1 | sse4_2 | popcnt | lzcnt | bmi1 | bmi2
  | avx | avx2 | fma | f16c
  | avx512f | avx512vl | avx512bw | avx512dq | avx512ifma | avx512vbmi | avx512vbmi2
  | aes | pclmulqdq | vaes | vpclmulqdq | gfni | sha
  | neon | sha2 | sha3
  deriving Repr, DecidableEq

/-- The processor that runs the code. -/
class Cpu where
  target : Target
  has : Feature → Bool

/-- Fails, as an illegal instruction would, unless the processor has all of `features`. -/
def Cpu.require [Cpu] (features : List Feature) : Result Unit :=
  if features.all Cpu.has then ok () else fail .missingFeature

end Aeneas
