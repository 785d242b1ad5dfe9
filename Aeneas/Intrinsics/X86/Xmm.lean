import Aeneas.Std.Cpu
import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.X86.Cryptographic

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

def _mm_set1_epi32 (a : I32) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.splat a.bv)

def _mm_cvtsi128_si32 (a : M128) : Result I32 := do
  Cpu.require [.sse2]; ok ⟨a.lane 32 0⟩

def _mm_add_epi32 (a b : M128) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.add 32 a b)

def _mm_shuffle_epi32 (imm : I32) (a : M128) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.shuffle32 imm.bv a)

def _mm_shuffle_epi8 (a indices : M128) : Result M128 := do
  Cpu.require [.ssse3]; ok (Op.shuffleBytes a indices)

def _mm_alignr_epi8 (imm : I32) (a b : M128) : Result M128 := do
  Cpu.require [.ssse3]; ok ((a ++ b).extractLsb' (8 * (imm.bv.lane 8 0).toNat) 128)

def _mm_unpacklo_epi64 (a b : M128) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.unpack 64 0 a b)

def _mm_unpackhi_epi64 (a b : M128) : Result M128 := do
  Cpu.require [.sse2]; ok (Op.unpack 64 1 a b)

/-! ## Cryptography -/

def _mm_aesenc_si128 (a key : M128) : Result M128 := do
  Cpu.require [.aes]; ok (Op.aesEncrypt a key)

def _mm_aesenclast_si128 (a key : M128) : Result M128 := do
  Cpu.require [.aes]; ok (Op.aesEncryptLast a key)

def _mm_aesdec_si128 (a key : M128) : Result M128 := do
  Cpu.require [.aes]; ok (Op.aesDecrypt a key)

def _mm_aesdeclast_si128 (a key : M128) : Result M128 := do
  Cpu.require [.aes]; ok (Op.aesDecryptLast a key)

def _mm_clmulepi64_si128 (imm : I32) (a b : M128) : Result M128 := do
  Cpu.require [.pclmulqdq]; ok (Op.carrylessHalves imm.bv a b)

def _mm_sha256rnds2_epu32 (cdgh abef wk : M128) : Result M128 := do
  Cpu.require [.sha]; ok (Op.sha256Rounds cdgh abef wk)

def _mm_sha256msg1_epu32 (a b : M128) : Result M128 := do
  Cpu.require [.sha]; ok (Op.sha256Message1 a b)

def _mm_sha256msg2_epu32 (a b : M128) : Result M128 := do
  Cpu.require [.sha]; ok (Op.sha256Message2 a b)

end Aeneas.X86
