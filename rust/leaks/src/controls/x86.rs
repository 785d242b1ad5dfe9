//! The controls that need instructions of x86-64.

use std::arch::asm;
use std::arch::x86_64::{_mm256_set1_epi32, _mm512_maskz_set1_epi32};

use super::derived;

/// Branches on a secret, with as many instructions on either side.
#[inline(never)]
pub fn branch() {
    for byte in derived() {
        // SAFETY: this changes only the flags.
        unsafe { asm!("test {}, 1", "jz 2f", "jmp 3f", "2:", "nop", "3:", in(reg_byte) byte) };
    }
}

/// Reads at a fixed address, under a secret mask.
#[inline(never)]
#[target_feature(enable = "avx512f")]
pub(crate) fn masked_load() {
    let (mask, table) = (u16::from(derived()[0]), [0_u32; 16]);
    // SAFETY: the load is within the table.
    unsafe {
        asm!("vmovdqu32 {}{{{}}}, [{}]", out(zmm_reg) _, in(kreg) mask, in(reg) &raw const table);
    }
}

/// Gathers with a secret index in the upper half of one of the upper sixteen registers.
#[inline(never)]
#[target_feature(enable = "avx512f")]
pub(crate) fn gather_512() {
    let (indices, table) = (_mm512_maskz_set1_epi32(1 << 15, derived()[0].into()), [0_u32; 256]);
    // SAFETY: each index is within the table.
    unsafe {
        asm!(
            "kxnorw k1, k1, k1", "vpgatherdd zmm0{{k1}}, [{} + 4 * zmm17]",
            in(reg) &raw const table, in("zmm17") indices, out("zmm0") _, out("k1") _,
        );
    }
}

/// Gathers with secret indices.
#[inline(never)]
#[target_feature(enable = "avx2")]
pub(crate) fn gather_256() {
    let (indices, table) = (_mm256_set1_epi32(derived()[0].into()), [0_u32; 256]);
    // SAFETY: each index is within the table.
    unsafe {
        asm!(
            "vpcmpeqd ymm1, ymm1, ymm1", "vpgatherdd ymm0, [{} + 4 * ymm2], ymm1",
            in(reg) &raw const table, in("ymm2") indices, out("ymm0") _, out("ymm1") _,
        );
    }
}
