//! Code that leaks on purpose. A check that does not catch it proves nothing.

use std::arch::asm;
use std::arch::x86_64::{_mm256_set1_epi32, _mm512_maskz_set1_epi32};
use std::hint::black_box;

use qedcrypt::sha3::Sha3_256;

use crate::secrets::secret;

/// Returns a secret that has been through the library.
pub fn derived() -> [u8; 32] {
    Sha3_256::digest(&secret::<32>())
}

/// Branches on a secret, with as many instructions on either side.
#[inline(never)]
pub fn branch() {
    for byte in derived() {
        // SAFETY: this changes only the flags.
        unsafe { asm!("test {}, 1", "jz 2f", "jmp 3f", "2:", "nop", "3:", in(reg_byte) byte) };
    }
}

/// Compares with the C library, which stops at the first difference.
#[inline(never)]
pub fn compare() {
    let tag = derived();
    if black_box(&tag[..]) == crate::secrets::published(&tag) {
        black_box(&tag);
    }
}

/// Reads a table at a secret index.
#[inline(never)]
pub fn load() {
    let table = black_box(&[0_u8; 256]);
    black_box(table[usize::from(derived()[0])]);
}

/// Writes at a secret index, always within one cache line.
#[inline(never)]
pub fn store() {
    let mut table = [0_u16; 2];
    for byte in derived() {
        black_box(&mut table)[usize::from(byte & 1)] = 1;
    }
    black_box(&table);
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

// `scripts/leaks` looks for the next two by their names.

/// Divides a secret, with an instruction.
#[inline(never)]
pub fn divide() {
    black_box(u32::from(derived()[0]) / black_box(3329));
}

/// Divides a secret, with a routine of the compiler's.
#[inline(never)]
pub fn divide_wide() {
    black_box(black_box(u128::from(derived()[0])) % black_box(3329));
}
