import Aeneas.Std.Cpu
import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.X86.Cryptographic

/-! # The intrinsics on 256-bit registers -/

namespace Aeneas.X86

variable [Cpu] {α : Type} {w : Nat} [Word α w]

/-! ## Filling and emptying registers -/

def _mm256_loadu_si256 (mem : Slice α) : Result M256 := do
  Cpu.require [.avx]; Memory.load 256 mem

def _mm256_storeu_si256 (mem : Slice α) (a : M256) : Result (Slice α) := do
  Cpu.require [.avx]; Memory.store mem a

def _mm256_set1_epi16 (a : I16) : Result M256 := do
  Cpu.require [.avx]; ok (Op.splat a.bv)

def _mm256_set1_epi32 (a : I32) : Result M256 := do
  Cpu.require [.avx]; ok (Op.splat a.bv)

def _mm256_set1_epi64x (a : I64) : Result M256 := do
  Cpu.require [.avx]; ok (Op.splat a.bv)

def _mm256_set_m128i (high low : M128) : Result M256 := do
  Cpu.require [.avx]; ok (high ++ low)

def _mm256_broadcastq_epi64 (a : M128) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.splat (a.lane 64 0))

def _mm256_extracti128_si256 (imm : I32) (a : M256) : Result M128 := do
  Cpu.require [.avx2]; ok (a.lane 128 imm.bv[0].toNat)

def _mm256_movemask_epi8 (a : M256) : Result I32 := do
  Cpu.require [.avx2]; ok ⟨Op.signMask 8 a⟩

def _mm256_broadcastsi128_si256 (a : M128) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.splat a)

def _mm256_zextsi128_si256 (a : M128) : Result M256 := do
  Cpu.require [.avx]; ok (a.setWidth 256)

def _mm256_castsi256_si128 (a : M256) : Result M128 := do
  Cpu.require [.avx]; ok (a.lane 128 0)

/-! ## Arithmetic and logic -/

def _mm256_and_si256 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (a &&& b)

def _mm256_andnot_si256 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (~~~a &&& b)

def _mm256_or_si256 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (a ||| b)

def _mm256_xor_si256 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (a ^^^ b)

def _mm256_add_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.add 16 a b)

def _mm256_add_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.add 32 a b)

def _mm256_sub_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.sub 16 a b)

def _mm256_mullo_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulLow 16 a b)

def _mm256_mulhi_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulHighSigned 16 a b)

def _mm256_mulhi_epu16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulHighUnsigned 16 a b)

def _mm256_madd_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulAddPairs a b)

def _mm256_cmpeq_epi64 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.equal 64 a b)

def _mm256_cmpgt_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.greater 16 a b)

def _mm256_add_epi64 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.add 64 a b)

def _mm256_sub_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.sub 32 a b)

def _mm256_mullo_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulLow 32 a b)

def _mm256_mul_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulWideSigned a b)

def _mm256_mul_epu32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.mulWide a b)

def _mm256_madd52lo_epu64 (a b c : M256) : Result M256 := do
  Cpu.require [.avx512ifma, .avx512vl]; ok (Op.mulAdd52 0 a b c)

def _mm256_madd52hi_epu64 (a b c : M256) : Result M256 := do
  Cpu.require [.avx512ifma, .avx512vl]; ok (Op.mulAdd52 1 a b c)

/-! ## Shifts -/

def _mm256_sllv_epi32 (a counts : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftLeft 32 a counts)

def _mm256_sllv_epi64 (a counts : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftLeft 64 a counts)

def _mm256_srav_epi32 (a counts : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftRightSigned 32 a counts)

def _mm256_srlv_epi32 (a counts : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftRight 32 a counts)

def _mm256_srlv_epi64 (a counts : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftRight 64 a counts)

def _mm256_sra_epi16 (a : M256) (count : M128) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shiftAllRightSigned 16 a count)

/-! ## Moving lanes -/

def _mm256_blend_epi16 (imm : I32) (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.blend 16 (fun i => imm.bv.getLsbD (i % 8)) a b)

def _mm256_blend_epi32 (imm : I32) (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.blend 32 imm.bv.getLsbD a b)

def _mm256_permutevar8x32_epi32 (a indices : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.permute 32 indices a)

def _mm256_packs_epi16 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.packSigned a b)

def _mm256_permute2x128_si256 (imm : I32) (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.permuteBlocks imm.bv a b)

def _mm256_shuffle_epi8 (a indices : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shuffleBytes a indices)

def _mm256_shuffle_epi32 (imm : I32) (a : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.shuffle32 imm.bv a)

def _mm256_unpacklo_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.unpack 32 0 a b)

def _mm256_unpackhi_epi32 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.unpack 32 1 a b)

def _mm256_unpacklo_epi64 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.unpack 64 0 a b)

def _mm256_unpackhi_epi64 (a b : M256) : Result M256 := do
  Cpu.require [.avx2]; ok (Op.unpack 64 1 a b)

/-! ## Cryptography -/

def _mm256_aesenc_epi128 (a key : M256) : Result M256 := do
  Cpu.require [.vaes]; ok (Op.aesEncrypt a key)

def _mm256_aesenclast_epi128 (a key : M256) : Result M256 := do
  Cpu.require [.vaes]; ok (Op.aesEncryptLast a key)

def _mm256_aesdec_epi128 (a key : M256) : Result M256 := do
  Cpu.require [.vaes]; ok (Op.aesDecrypt a key)

def _mm256_aesdeclast_epi128 (a key : M256) : Result M256 := do
  Cpu.require [.vaes]; ok (Op.aesDecryptLast a key)

def _mm256_clmulepi64_epi128 (imm : I32) (a b : M256) : Result M256 := do
  Cpu.require [.vpclmulqdq]; ok (Op.carrylessHalves imm.bv a b)

end Aeneas.X86
