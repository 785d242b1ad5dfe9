import Aeneas.Std.Cpu
import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.AArch64.Operations

/-! # The intrinsics of NEON itself -/

namespace Aeneas.AArch64

variable [Cpu]

/-! ## Loads and stores -/

def vld1q_u8 (mem : Slice U8) : Result V128 := do
  Cpu.require [.neon]; Memory.load 128 mem

def vld1q_s16 (mem : Slice I16) : Result V128 := do
  Cpu.require [.neon]; Memory.load 128 mem

def vld1q_s32 (mem : Slice I32) : Result V128 := do
  Cpu.require [.neon]; Memory.load 128 mem

def vld1q_u32 (mem : Slice U32) : Result V128 := do
  Cpu.require [.neon]; Memory.load 128 mem

def vld1q_u64 (mem : Slice U64) : Result V128 := do
  Cpu.require [.neon]; Memory.load 128 mem

def vld1_u8 (mem : Slice U8) : Result V64 := do
  Cpu.require [.neon]; Memory.load 64 mem

def vld1_s16 (mem : Slice I16) : Result V64 := do
  Cpu.require [.neon]; Memory.load 64 mem

def vld1_s32 (mem : Slice I32) : Result V64 := do
  Cpu.require [.neon]; Memory.load 64 mem

def vst1q_u8 (mem : Slice U8) (a : V128) : Result (Slice U8) := do
  Cpu.require [.neon]; Memory.store mem a

def vst1q_s16 (mem : Slice I16) (a : V128) : Result (Slice I16) := do
  Cpu.require [.neon]; Memory.store mem a

def vst1q_s32 (mem : Slice I32) (a : V128) : Result (Slice I32) := do
  Cpu.require [.neon]; Memory.store mem a

def vst1q_u32 (mem : Slice U32) (a : V128) : Result (Slice U32) := do
  Cpu.require [.neon]; Memory.store mem a

def vst1q_u64 (mem : Slice U64) (a : V128) : Result (Slice U64) := do
  Cpu.require [.neon]; Memory.store mem a

def vst1_u8 (mem : Slice U8) (a : V64) : Result (Slice U8) := do
  Cpu.require [.neon]; Memory.store mem a

/-! ## Integers and halves -/

def vdupq_n_s16 (a : I16) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.splat a.bv)

def vdupq_n_s32 (a : I32) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.splat a.bv)

def vdupq_n_u64 (a : U64) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.splat a.bv)

def vgetq_lane_u32 (imm : I32) (a : V128) : Result U32 := do
  Cpu.require [.neon]; ok ⟨a.lane 32 (imm.bv.toNat % 4)⟩

def vgetq_lane_u64 (imm : I32) (a : V128) : Result U64 := do
  Cpu.require [.neon]; ok ⟨a.lane 64 (imm.bv.toNat % 2)⟩

def vget_low_u8 (a : V128) : Result V64 := do
  Cpu.require [.neon]; ok (a.lane 64 0)

def vcombine_u8 (low high : V64) : Result V128 := do
  Cpu.require [.neon]; ok (Op.combine low high)

/-! ## Logic and arithmetic -/

def vandq_u8 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (a &&& b)

def vorrq_u8 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (a ||| b)

def veorq_u8 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (a ^^^ b)

def vbicq_u8 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (a &&& ~~~b)

def vaddq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.add 16 a b)

def vaddq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.add 32 a b)

def vaddq_s64 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.add 64 a b)

def vsubq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.sub 16 a b)

def vsubq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.sub 32 a b)

def vhsubq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.halvingSub 16 a b)

def vpaddq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.addPairs 32 a b)

def vaddvq_u16 (a : V128) : Result U16 := do
  Cpu.require [.neon]; ok ⟨Op.addAcross 16 a⟩

def vmulq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.mulLow 16 a b)

def vmulq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.mulLow 32 a b)

def vqdmulhq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulDoubling 16 a b)

def vqdmulhq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulDoubling 32 a b)

def vmull_s16 (a b : V64) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulLong 16 32 a b)

def vmull_s32 (a b : V64) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulLong 32 64 a b)

def vmull_high_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulLong 16 32 (a.lane 64 1) (b.lane 64 1))

def vmull_high_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.mulLong 32 64 (a.lane 64 1) (b.lane 64 1))

def vmaxq_s32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.maxSigned 32 a b)

def vmaxvq_s32 (a : V128) : Result I32 := do
  Cpu.require [.neon]; ok ⟨Op.maxAcross 32 a⟩

def vcgtq_s16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.greater 16 a b)

def vshlq_s16 (a counts : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.shiftSigned 16 a counts)

def vshlq_s32 (a counts : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.shiftSigned 32 a counts)

def vshlq_u16 (a counts : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.shift 16 a counts)

def vshlq_u32 (a counts : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.shift 32 a counts)

def vshlq_u64 (a counts : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.shift 64 a counts)

/-! ## Moving lanes -/

def vqtbl1q_u8 (table indices : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.lookUp table indices)

def vrev32q_u8 (a : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.reverse 8 4 a)

def vrev32q_u16 (a : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.reverse 16 2 a)

def vrev64q_u8 (a : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.reverse 8 8 a)

def vextq_u8 (imm : I32) (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.extract (imm.bv.toNat % 16) a b)

def vzip1q_u32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.unpack 32 0 a b)

def vzip1q_u64 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.unpack 64 0 a b)

def vzip2q_u32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.unpack 32 1 a b)

def vzip2q_u64 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (X86.Op.unpack 64 1 a b)

def vuzp1q_u32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.unzip 32 0 a b)

def vuzp2q_u16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.unzip 16 1 a b)

def vuzp2q_u32 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.unzip 32 1 a b)

def vtrn1q_u16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.transpose 16 0 a b)

def vtrn2q_u16 (a b : V128) : Result V128 := do
  Cpu.require [.neon]; ok (Op.transpose 16 1 a b)

end Aeneas.AArch64
