import Aeneas.Intrinsics.AArch64
import Aeneas.Intrinsics.Properties.AArch64
import Aeneas.Intrinsics.Properties.Memory

/-!
# `step` through the intrinsics of AArch64

It unfolds each, as it does those of x86-64.
-/

namespace Aeneas.AArch64

attribute [step] vld1q_u8 vld1q_s16 vld1q_s32 vld1q_u32 vld1q_u64 vld1_u8 vld1_s16 vld1_s32 vst1q_u8
  vst1q_s16 vst1q_s32 vst1q_u32 vst1q_u64 vst1_u8 vdupq_n_s16 vdupq_n_s32 vdupq_n_u64 vgetq_lane_u32
  vgetq_lane_u64 vget_low_u8 vcombine_u8 vandq_u8 vorrq_u8 veorq_u8 vbicq_u8 vaddq_s16 vaddq_s32
  vaddq_s64 vsubq_s16 vsubq_s32 vhsubq_s16 vpaddq_s32 vaddvq_u16 vmulq_s16 vmulq_s32 vqdmulhq_s16
  vqdmulhq_s32 vmull_s16 vmull_s32 vmull_high_s16 vmull_high_s32 vmaxq_s32 vmaxvq_s32 vcgtq_s16
  vshlq_s16 vshlq_s32 vshlq_u16 vshlq_u32 vshlq_u64 vqtbl1q_u8 vrev32q_u8 vrev32q_u16 vrev64q_u8
  vextq_u8 vzip1q_u32 vzip1q_u64 vzip2q_u32 vzip2q_u64 vuzp1q_u32 vuzp2q_u16 vuzp2q_u32 vtrn1q_u16
  vtrn2q_u16

attribute [step] vaeseq_u8 vaesdq_u8 vaesmcq_u8 vaesimcq_u8 vmull_p64 vmull_high_p64 vsha256hq_u32
  vsha256h2q_u32 vsha256su0q_u32 vsha256su1q_u32 veor3q_u8 vbcaxq_u8 vrax1q_u64 vxarq_u64
  vsha512hq_u64 vsha512h2q_u64 vsha512su0q_u64 vsha512su1q_u64

end Aeneas.AArch64
