//! The intrinsics of AArch64, with the features that Rust's documentation gives for each.

use crate::cases::{Printer, run, variants};
use crate::values::{Source, plain, pointees};
use std::arch::aarch64::*;
use std::arch::is_aarch64_feature_detected as detected;
use std::io;

plain! {
    i16, "i16", Some(16);
    i32, "i32", Some(32);
    u16, "u16", Some(16);
    u32, "u32", Some(32);
    u64, "u64", Some(64);
    u128, "u128", Some(64);
    uint8x8_t, "m64", Some(8);
    int16x4_t, "m64", Some(16);
    int32x2_t, "m64", Some(32);
    uint8x16_t, "m128", Some(8);
    int16x8_t, "m128", Some(16);
    uint16x8_t, "m128", Some(16);
    int32x4_t, "m128", Some(32);
    uint32x4_t, "m128", Some(32);
    int64x2_t, "m128", Some(64);
    uint64x2_t, "m128", Some(64);
    poly64x2_t, "m128", Some(64);
}

/// Returns a slice of the given element: by turns, for half a register and for a whole one.
fn slice_of(source: &mut Source, element: (&'static str, usize)) -> (*mut u8, String) {
    source.slice(element, [8, 16][source.index / 3 % 2])
}

pointees! {
    u8 => |source| slice_of(source, ("u8", 1));
    i16 => |source| slice_of(source, ("i16", 2));
    i32 => |source| slice_of(source, ("i32", 4));
    u32 => |source| slice_of(source, ("u32", 4));
    u64 => |source| slice_of(source, ("u64", 8));
}

pub fn print_cases() -> io::Result<()> {
    let mut printer = Printer::new()?;
    run! { printer, ["neon"]:
        vaddq_s16(_, _)
        vaddq_s32(_, _)
        vaddq_s64(_, _)
        vaddvq_u16(_)
        vandq_u8(_, _)
        vbicq_u8(_, _)
        vcgtq_s16(_, _)
        vcombine_u8(_, _)
        vdupq_n_s16(_)
        vdupq_n_s32(_)
        vdupq_n_u64(_)
        veorq_u8(_, _)
        vextq_u8<4>(_, _)
        vget_low_u8(_)
        vgetq_lane_u32<2>(_)
        vgetq_lane_u64<1>(_)
        vhsubq_s16(_, _)
        vld1_s16(_)
        vld1_s32(_)
        vld1_u8(_)
        vld1q_s16(_)
        vld1q_s32(_)
        vld1q_u32(_)
        vld1q_u64(_)
        vld1q_u8(_)
        vmaxq_s32(_, _)
        vmaxvq_s32(_)
        vmull_high_s16(_, _)
        vmull_high_s32(_, _)
        vmull_s16(_, _)
        vmull_s32(_, _)
        vmulq_s16(_, _)
        vmulq_s32(_, _)
        vorrq_u8(_, _)
        vpaddq_s32(_, _)
        vqdmulhq_s16(_, _)
        vqdmulhq_s32(_, _)
        vqtbl1q_u8(_, _)
        vrev32q_u16(_)
        vrev32q_u8(_)
        vrev64q_u8(_)
        vshlq_s16(_, _)
        vshlq_s32(_, _)
        vshlq_u16(_, _)
        vshlq_u32(_, _)
        vshlq_u64(_, _)
        vst1_u8(_, _)
        vst1q_s16(_, _)
        vst1q_s32(_, _)
        vst1q_u32(_, _)
        vst1q_u64(_, _)
        vst1q_u8(_, _)
        vsubq_s16(_, _)
        vsubq_s32(_, _)
        vtrn1q_u16(_, _)
        vtrn2q_u16(_, _)
        vuzp1q_u32(_, _)
        vuzp2q_u16(_, _)
        vuzp2q_u32(_, _)
        vzip1q_u32(_, _)
        vzip1q_u64(_, _)
        vzip2q_u32(_, _)
        vzip2q_u64(_, _)
    }
    run! { printer, ["aes"]:
        vaesdq_u8(_, _)
        vaeseq_u8(_, _)
        vaesimcq_u8(_)
        vaesmcq_u8(_)
    }
    run! { printer, ["neon", "aes"]:
        vmull_high_p64(_, _)
        vmull_p64(_, _)
    }
    run! { printer, ["sha2"]:
        vsha256h2q_u32(_, _, _)
        vsha256hq_u32(_, _, _)
        vsha256su0q_u32(_, _)
        vsha256su1q_u32(_, _, _)
    }
    run! { printer, ["neon", "sha3"]:
        vbcaxq_u8(_, _, _)
        veor3q_u8(_, _, _)
        vrax1q_u64(_, _)
        vsha512h2q_u64(_, _, _)
        vsha512hq_u64(_, _, _)
        vsha512su0q_u64(_, _)
        vsha512su1q_u64(_, _, _)
        vxarq_u64<6>(_, _)
    }
    Ok(())
}
