import Aeneas.Std

/-!
# The shell

Models of the functions that extracted code calls but that are not extracted. Each has the path of
its Rust function. The extractor reads the names, and any `[Cpu]`, from the lines that start `def`.

A forced backend only hides features, so it is a `Cpu` that has fewer.
-/

namespace Aeneas.Shell

/-! ## `rust/src/arch/detect.rs` -/

def arch.detect.has_bmi [Cpu] : Result Bool :=
  ok ([.bmi1, .bmi2].all Cpu.has)

def arch.detect.has_avx2 [Cpu] : Result Bool :=
  ok ([.sse2, .avx, .avx2, .bmi1, .bmi2, .popcnt].all Cpu.has)

def arch.detect.has_avx512 [Cpu] : Result Bool :=
  ok ([.sse2, .avx, .avx2, .avx512f, .avx512vl, .avx512bw].all Cpu.has)

def arch.detect.has_vbmi [Cpu] : Result Bool :=
  ok ([.avx512vbmi, .avx512vbmi2].all Cpu.has)

def arch.detect.has_ifma [Cpu] : Result Bool :=
  ok ([.avx512ifma].all Cpu.has)

def arch.detect.has_sha [Cpu] : Result Bool :=
  ok ([.sse2, .ssse3, .sse4_1, .sha].all Cpu.has)

def arch.detect.has_aes [Cpu] : Result Bool :=
  ok ([.sse2, .ssse3, .sse4_1, .aes, .pclmulqdq].all Cpu.has)

def arch.detect.has_vaes [Cpu] : Result Bool :=
  ok ([.vaes, .vpclmulqdq].all Cpu.has)

def arch.detect.has_neon [Cpu] : Result Bool :=
  ok ([.neon].all Cpu.has)

def arch.detect.has_neon_aes [Cpu] : Result Bool :=
  ok ([.neon, .aes].all Cpu.has)

def arch.detect.has_neon_sha2 [Cpu] : Result Bool :=
  ok ([.neon, .sha2].all Cpu.has)

def arch.detect.has_neon_sha3 [Cpu] : Result Bool :=
  ok ([.neon, .sha2, .sha3].all Cpu.has)

/-! ## `rust/src/arch/barrier.rs`: these bind the optimiser, and change no value -/

def arch.barrier.hide (value : U8) : Result U8 := ok value

def arch.barrier.hide_word (value : U64) : Result U64 := ok value

def arch.barrier.pin_word (value : U64) : Result U64 := ok value

def arch.barrier.hide_128 [Cpu] (value : BitVec 128) : Result (BitVec 128) := do
  Cpu.require [.sse2]; ok value

def arch.barrier.hide_256 [Cpu] (value : BitVec 256) : Result (BitVec 256) := do
  Cpu.require [.avx]; ok value

def arch.barrier.hide_512 [Cpu] (value : BitVec 512) : Result (BitVec 512) := do
  Cpu.require [.avx512f]; ok value

def arch.barrier.hide_neon [Cpu] (value : BitVec 128) : Result (BitVec 128) := do
  Cpu.require [.neon]; ok value

def arch.barrier.keep (T : Type) (_value : T) : Result Unit := ok ()

def arch.barrier.spill (T : Type) (value : T) : Result T := ok value

def arch.barrier.align_frame : Result Unit := ok ()

def arch.barrier.declassify (bytes : Slice U8) : Result (Slice U8) := ok bytes

end Aeneas.Shell
