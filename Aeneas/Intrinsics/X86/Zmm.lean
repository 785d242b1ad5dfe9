import Aeneas.Std.Cpu
import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.X86.Cryptographic

/-! # The intrinsics on 512-bit registers -/

namespace Aeneas.X86

variable [Cpu] {α : Type} {w : Nat} [Word α w]

/-! ## Filling and emptying registers -/

def _mm512_loadu_si512 (mem : Slice α) : Result M512 := do
  Cpu.require [.avx512f]; Memory.load 512 mem

def _mm512_storeu_si512 (mem : Slice α) (a : M512) : Result (Slice α) := do
  Cpu.require [.avx512f]; Memory.store mem a

def _mm512_maskz_loadu_epi8 (mask : U64) (mem : Slice U8) : Result M512 := do
  Cpu.require [.avx512bw]; Memory.maskedLoad mask.bv mem

def _mm512_mask_storeu_epi8 (mem : Slice U8) (mask : U64) (a : M512) : Result (Slice U8) := do
  Cpu.require [.avx512bw]; Memory.maskedStore mask.bv mem a

def _mm512_set1_epi16 (a : I16) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat a.bv)

def _mm512_set1_epi32 (a : I32) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat a.bv)

def _mm512_set1_epi64 (a : I64) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat a.bv)

def _mm512_broadcastq_epi64 (a : M128) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat (a.lane 64 0))

def _mm512_broadcast_i32x4 (a : M128) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat a)

def _mm512_broadcast_i64x4 (a : M256) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.splat a)

def _mm512_zextsi128_si512 (a : M128) : Result M512 := do
  Cpu.require [.avx512f]; ok (a.setWidth 512)

def _mm512_castsi512_si128 (a : M512) : Result M128 := do
  Cpu.require [.avx512f]; ok (a.lane 128 0)

def _mm512_castsi512_si256 (a : M512) : Result M256 := do
  Cpu.require [.avx512f]; ok (a.lane 256 0)

def _mm512_extracti64x4_epi64 (imm : I32) (a : M512) : Result M256 := do
  Cpu.require [.avx512f]; ok (a.lane 256 imm.bv[0].toNat)

/-! ## Arithmetic and logic -/

def _mm512_and_si512 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (a &&& b)

def _mm512_or_si512 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (a ||| b)

def _mm512_xor_si512 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (a ^^^ b)

def _mm512_ternarylogic_epi64 (imm : I32) (a b c : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.ternaryLogic imm.bv a b c)

def _mm512_add_epi16 (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.add 16 a b)

def _mm512_add_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.add 32 a b)

def _mm512_sub_epi16 (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.sub 16 a b)

def _mm512_mullo_epi16 (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.mulLow 16 a b)

def _mm512_mulhi_epi16 (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.mulHighSigned 16 a b)

def _mm512_madd_epi16 (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.mulAddPairs a b)

def _mm512_cmplt_epi16_mask (a b : M512) : Result U32 := do
  Cpu.require [.avx512bw]; ok ⟨Op.lessMask 16 a b⟩

def _mm512_add_epi64 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.add 64 a b)

def _mm512_sub_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.sub 32 a b)

def _mm512_mullo_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.mulLow 32 a b)

def _mm512_mul_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.mulWideSigned a b)

def _mm512_mul_epu32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.mulWide a b)

/-! ## Shifts and rotations -/

def _mm512_sllv_epi32 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shiftLeft 32 a counts)

def _mm512_sllv_epi64 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shiftLeft 64 a counts)

def _mm512_srav_epi32 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shiftRightSigned 32 a counts)

def _mm512_srlv_epi32 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shiftRight 32 a counts)

def _mm512_srlv_epi64 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shiftRight 64 a counts)

def _mm512_srav_epi16 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.shiftRightSigned 16 a counts)

def _mm512_rolv_epi32 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.rotateLeft 32 a counts)

def _mm512_rolv_epi64 (a counts : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.rotateLeft 64 a counts)

def _mm512_multishift_epi64_epi8 (offsets a : M512) : Result M512 := do
  Cpu.require [.avx512vbmi]; ok (Op.multishift offsets a)

/-! ## Moving lanes -/

def _mm512_mask_blend_epi16 (mask : U32) (a b : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.blend 16 mask.bv.getLsbD a b)

def _mm512_maskz_compress_epi16 (mask : U32) (a : M512) : Result M512 := do
  Cpu.require [.avx512vbmi2]; ok (Op.compress 16 mask.bv a)

def _mm512_permutexvar_epi8 (indices a : M512) : Result M512 := do
  Cpu.require [.avx512vbmi]; ok (Op.permute 8 indices a)

def _mm512_permutex2var_epi32 (a indices b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.permuteTwo 32 a indices b)

def _mm512_permutex2var_epi64 (a indices b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.permuteTwo 64 a indices b)

def _mm512_shuffle_epi8 (a indices : M512) : Result M512 := do
  Cpu.require [.avx512bw]; ok (Op.shuffleBytes a indices)

def _mm512_shuffle_epi32 (imm : I32) (a : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shuffle32 imm.bv a)

def _mm512_shuffle_i64x2 (imm : I32) (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.shuffleBlocks imm.bv a b)

def _mm512_unpacklo_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.unpack 32 0 a b)

def _mm512_unpackhi_epi32 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.unpack 32 1 a b)

def _mm512_unpacklo_epi64 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.unpack 64 0 a b)

def _mm512_unpackhi_epi64 (a b : M512) : Result M512 := do
  Cpu.require [.avx512f]; ok (Op.unpack 64 1 a b)

/-! ## Cryptography -/

def _mm512_aesenc_epi128 (a key : M512) : Result M512 := do
  Cpu.require [.vaes, .avx512f]; ok (Op.aesEncrypt a key)

def _mm512_aesenclast_epi128 (a key : M512) : Result M512 := do
  Cpu.require [.vaes, .avx512f]; ok (Op.aesEncryptLast a key)

def _mm512_aesdec_epi128 (a key : M512) : Result M512 := do
  Cpu.require [.vaes, .avx512f]; ok (Op.aesDecrypt a key)

def _mm512_aesdeclast_epi128 (a key : M512) : Result M512 := do
  Cpu.require [.vaes, .avx512f]; ok (Op.aesDecryptLast a key)

def _mm512_clmulepi64_epi128 (imm : I32) (a b : M512) : Result M512 := do
  Cpu.require [.vpclmulqdq, .avx512f]; ok (Op.carrylessHalves imm.bv a b)

end Aeneas.X86
