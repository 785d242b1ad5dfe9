//! The intrinsics of x86-64, with the features that Rust's documentation gives for each.

use crate::cases::{Printer, run, variants};
use crate::values::{Input, Source, plain, pointees};
use std::arch::is_x86_feature_detected as detected;
use std::arch::x86_64::*;
use std::io;

/// The types of the slices that the library passes, with their sizes in bytes.
const ELEMENTS: [(&str, usize); 4] = [("u8", 1), ("i16", 2), ("u32", 4), ("u64", 8)];

/// The numbers of bytes that loads and stores take.
const ACCESSES: [usize; 4] = [8, 16, 32, 64];

// A 128-bit register is also the count of a shift, whose width is 64 whatever the lanes.
plain! {
    i16, "i16", Some(16);
    i32, "i32", Some(32);
    i64, "i64", Some(64);
    u32, "u32", Some(8);
    __m128i, "m128", Some(64);
    __m256i, "m256", None;
    __m512i, "m512", None;
}

/// The mask of a load or store of bytes: all of those in its reach, or the last and some others.
impl Input for u64 {
    fn draw(source: &mut Source) -> (Self, String) {
        let all = u64::MAX.unbounded_shr(64 - source.reach as u32);
        let holes = if source.rng.bool() { source.rng.u64(..) & (all >> 1) } else { 0 };
        (all ^ holes, format!("u64:{:x}", all ^ holes))
    }
}

/// Returns a slice for a pointer to a register: by turns, of each element and for each access.
fn any_slice(source: &mut Source) -> (*mut u8, String) {
    let turn = source.index / 3;
    source.slice(ELEMENTS[turn % 4], ACCESSES[turn / 4 % 4])
}

pointees! {
    __m128i => any_slice;
    __m256i => any_slice;
    __m512i => any_slice;
    // Masked loads and stores point to bytes.
    i8 => |source: &mut Source| source.slice(ELEMENTS[0], source.reach);
}

pub fn print_cases() -> io::Result<()> {
    let mut printer = Printer::new()?;
    run! { printer, ["sse2"]:
        _mm_add_epi32(_, _)
        _mm_cvtsi128_si32(_)
        _mm_cvtsi32_si128(_)
        _mm_loadl_epi64(_)
        _mm_loadu_si128(_)
        _mm_set1_epi32(_)
        _mm_set1_epi64x(_)
        _mm_shuffle_epi32<8>(_)
        _mm_storel_epi64(_, _)
        _mm_storeu_si128(_, _)
        _mm_unpackhi_epi64(_, _)
        _mm_unpacklo_epi64(_, _)
        _mm_xor_si128(_, _)
    }
    run! { printer, ["avx"]:
        _mm256_castsi256_si128(_)
        _mm256_loadu_si256(_)
        _mm256_set1_epi16(_)
        _mm256_set1_epi32(_)
        _mm256_set1_epi64x(_)
        _mm256_set_m128i(_, _)
        _mm256_storeu_si256(_, _)
        _mm256_zextsi128_si256(_)
    }
    run! { printer, ["avx2"]:
        _mm256_add_epi16(_, _)
        _mm256_add_epi32(_, _)
        _mm256_add_epi64(_, _)
        _mm256_and_si256(_, _)
        _mm256_andnot_si256(_, _)
        _mm256_blend_epi16<8>(_, _)
        _mm256_blend_epi32<8>(_, _)
        _mm256_broadcastq_epi64(_)
        _mm256_broadcastsi128_si256(_)
        _mm256_cmpeq_epi64(_, _)
        _mm256_cmpgt_epi16(_, _)
        _mm256_extracti128_si256<1>(_)
        _mm256_madd_epi16(_, _)
        _mm256_movemask_epi8(_)
        _mm256_mul_epi32(_, _)
        _mm256_mul_epu32(_, _)
        _mm256_mulhi_epi16(_, _)
        _mm256_mulhi_epu16(_, _)
        _mm256_mullo_epi16(_, _)
        _mm256_mullo_epi32(_, _)
        _mm256_or_si256(_, _)
        _mm256_packs_epi16(_, _)
        _mm256_permute2x128_si256<8>(_, _)
        _mm256_permutevar8x32_epi32(_, _)
        _mm256_shuffle_epi32<8>(_)
        _mm256_shuffle_epi8(_, _)
        _mm256_sllv_epi32(_, _)
        _mm256_sllv_epi64(_, _)
        _mm256_sra_epi16(_, _)
        _mm256_srav_epi32(_, _)
        _mm256_srlv_epi32(_, _)
        _mm256_srlv_epi64(_, _)
        _mm256_sub_epi16(_, _)
        _mm256_sub_epi32(_, _)
        _mm256_unpackhi_epi32(_, _)
        _mm256_unpackhi_epi64(_, _)
        _mm256_unpacklo_epi32(_, _)
        _mm256_unpacklo_epi64(_, _)
        _mm256_xor_si256(_, _)
    }
    run! { printer, ["avx512f"]:
        _mm512_add_epi32(_, _)
        _mm512_add_epi64(_, _)
        _mm512_and_si512(_, _)
        _mm512_broadcast_i32x4(_)
        _mm512_broadcast_i64x4(_)
        _mm512_broadcastq_epi64(_)
        _mm512_castsi512_si128(_)
        _mm512_castsi512_si256(_)
        _mm512_extracti64x4_epi64<1>(_)
        _mm512_loadu_si512(_)
        _mm512_mul_epi32(_, _)
        _mm512_mul_epu32(_, _)
        _mm512_mullo_epi32(_, _)
        _mm512_or_si512(_, _)
        _mm512_permutex2var_epi32(_, _, _)
        _mm512_permutex2var_epi64(_, _, _)
        _mm512_rolv_epi32(_, _)
        _mm512_rolv_epi64(_, _)
        _mm512_set1_epi16(_)
        _mm512_set1_epi32(_)
        _mm512_set1_epi64(_)
        _mm512_shuffle_epi32<8>(_)
        _mm512_shuffle_i64x2<8>(_, _)
        _mm512_sllv_epi32(_, _)
        _mm512_sllv_epi64(_, _)
        _mm512_srav_epi32(_, _)
        _mm512_srlv_epi32(_, _)
        _mm512_srlv_epi64(_, _)
        _mm512_storeu_si512(_, _)
        _mm512_ternarylogic_epi64<8>(_, _, _)
        _mm512_sub_epi32(_, _)
        _mm512_unpackhi_epi32(_, _)
        _mm512_unpackhi_epi64(_, _)
        _mm512_unpacklo_epi32(_, _)
        _mm512_unpacklo_epi64(_, _)
        _mm512_xor_si512(_, _)
        _mm512_zextsi128_si512(_)
    }
    run! { printer, ["avx512f", "avx512vl"]:
        _mm_rolv_epi64(_, _)
        _mm_ternarylogic_epi64<8>(_, _, _)
    }
    run! { printer, ["avx512bw"]:
        _mm512_add_epi16(_, _)
        _mm512_cmplt_epi16_mask(_, _)
        _mm512_madd_epi16(_, _)
        _mm512_mask_blend_epi16(_, _, _)
        _mm512_mask_storeu_epi8(_, _, _)
        _mm512_maskz_loadu_epi8(_, _)
        _mm512_mulhi_epi16(_, _)
        _mm512_mullo_epi16(_, _)
        _mm512_shuffle_epi8(_, _)
        _mm512_srav_epi16(_, _)
        _mm512_sub_epi16(_, _)
    }
    run! { printer, ["avx512vbmi"]:
        _mm512_multishift_epi64_epi8(_, _)
        _mm512_permutexvar_epi8(_, _)
    }
    run! { printer, ["avx512vbmi2"]:
        _mm512_maskz_compress_epi16(_, _)
    }
    run! { printer, ["ssse3"]:
        _mm_alignr_epi8<8>(_, _)
        _mm_shuffle_epi8(_, _)
    }
    run! { printer, ["aes"]:
        _mm_aesdec_si128(_, _)
        _mm_aesdeclast_si128(_, _)
        _mm_aesenc_si128(_, _)
        _mm_aesenclast_si128(_, _)
    }
    run! { printer, ["pclmulqdq"]:
        _mm_clmulepi64_si128<8>(_, _)
    }
    run! { printer, ["sha"]:
        _mm_sha256msg1_epu32(_, _)
        _mm_sha256msg2_epu32(_, _)
        _mm_sha256rnds2_epu32(_, _, _)
    }
    run! { printer, ["avx512ifma", "avx512vl"]:
        _mm256_madd52hi_epu64(_, _, _)
        _mm256_madd52lo_epu64(_, _, _)
    }
    run! { printer, ["vaes"]:
        _mm256_aesdec_epi128(_, _)
        _mm256_aesdeclast_epi128(_, _)
        _mm256_aesenc_epi128(_, _)
        _mm256_aesenclast_epi128(_, _)
    }
    run! { printer, ["vpclmulqdq"]:
        _mm256_clmulepi64_epi128<8>(_, _)
    }
    run! { printer, ["vaes", "avx512f"]:
        _mm512_aesdec_epi128(_, _)
        _mm512_aesdeclast_epi128(_, _)
        _mm512_aesenc_epi128(_, _)
        _mm512_aesenclast_epi128(_, _)
    }
    run! { printer, ["vpclmulqdq", "avx512f"]:
        _mm512_clmulepi64_epi128<8>(_, _)
    }
    Ok(())
}
