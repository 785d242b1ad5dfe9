import Aeneas.Std.Cpu
import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.X86.Operations

/-! # The intrinsics on 128-bit registers -/

namespace Aeneas.X86

variable [Cpu] {α : Type} {w : Nat} [Word α w]

def _mm_loadu_si128 (mem : Slice α) : Result M128 := do
  Cpu.require [.sse2]; Memory.load 128 mem

def _mm_loadl_epi64 (mem : Slice α) : Result M128 := do
  Cpu.require [.sse2]
  let low ← Memory.load 64 mem
  ok (low.setWidth 128)

def _mm_storeu_si128 (mem : Slice α) (a : M128) : Result (Slice α) := do
  Cpu.require [.sse2]; Memory.store mem a

def _mm_storel_epi64 (mem : Slice α) (a : M128) : Result (Slice α) := do
  Cpu.require [.sse2]; Memory.store mem (a.lane 64 0)

def _mm_cvtsi32_si128 (a : I32) : Result M128 := do
  Cpu.require [.sse2]; ok (a.bv.setWidth 128)

def _mm_set1_epi64x (a : I64) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.splat a.bv)

def _mm_xor_si128 (a b : M128) : Result M128 := do
  Cpu.require [.sse2]; ok (a ^^^ b)

def _mm_ternarylogic_epi64 (imm : I32) (a b c : M128) : Result M128 := do
  Cpu.require [.avx512f, .avx512vl]; ok (Op.ternaryLogic imm.bv a b c)

def _mm_rolv_epi64 (a counts : M128) : Result M128 := do
  Cpu.require [.avx512f, .avx512vl]; ok (Op.rotateLeft 64 a counts)

end Aeneas.X86
