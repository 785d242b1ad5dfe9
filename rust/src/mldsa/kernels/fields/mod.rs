//! Moving fields of bits between bytes and coefficients (FIPS 204, sections 7.1 and 7.3).
//!
//! Eight fields of `D` bits fill exactly `D` bytes. What is here serves every backend.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod avx512;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(crate) mod neon;
pub(crate) mod portable;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod spread;

use crate::keccak::State;
use crate::mldsa::poly::{Accepted, Poly, Q};
use crate::mlkem;
use crate::storage::Zero;
use crate::unroll::unroll;

/// The number of 24-bit fields in a block of SHAKE128.
const CANDIDATES: usize = 56;

/// The bits of such a field that `CoeffFromThreeBytes` keeps.
const CANDIDATE_MASK: i32 = (1 << 23) - 1;

/// The number of half-bytes in a block of SHAKE256.
const HALF_BYTES: usize = 272;

/// Returns coefficients that fit in 16 bits in the form that ML-KEM's packing takes.
#[inline(always)]
pub(crate) fn narrow(f: &Poly) -> mlkem::poly::Poly {
    let mut short = mlkem::poly::Poly::ZERO;
    for i in 0..256 {
        short.0[i] = f.0[i] as i16;
    }
    short
}

#[inline(always)]
pub(crate) fn pack<const D: usize>(f: &Poly, top: i32, bytes: &mut [u8]) {
    let bytes = &mut bytes[..32 * D];
    for group in 0..32 {
        let mut words = [0u64; 3];
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
            let field = u64::from(top.wrapping_sub(f.0[8 * group + i]) as u32);
            let (word, bit) = (D * i / 64, D * i % 64);
            words[word] |= field << bit;
            if bit + D > 64 {
                words[word + 1] |= field >> (64 - bit);
            }
        });
        let joined = [words[0].to_le_bytes(), words[1].to_le_bytes(), words[2].to_le_bytes()];
        bytes[D * group..D * group + D].copy_from_slice(&joined.as_flattened()[..D]);
    }
}

#[inline(always)]
pub(crate) fn center_small(eta: i32, accepted: &Accepted, f: &mut Poly) {
    // For b below 15, ⌊b / 5⌋ is ⌊13b / 64⌋.
    let modulus = if eta == 2 { 5 } else { 0 };
    for i in 0..256 {
        let b = accepted[i];
        let residue = b.wrapping_sub((b.wrapping_mul(13) >> 6).wrapping_mul(modulus));
        f.0[i] = eta.wrapping_sub(i32::from(residue));
    }
}

/// Returns the field of `D` bits, up to 24, that starts at bit `at`. It reads four bytes.
#[inline(always)]
fn field<const D: usize>(bytes: &[u8], at: usize) -> i32 {
    let mut word = [0; 4];
    word.copy_from_slice(&bytes[at >> 3..(at >> 3) + 4]);
    (i32::from_le_bytes(word) >> (at & 7)) & ((1 << D) - 1)
}

/// Does as `accept_uniform`, one candidate at a time, from candidate `first` on.
#[inline(always)]
fn accept_each(block: &State, first: usize, f: &mut Poly, count: usize) -> usize {
    let mut count = count;
    for i in first..CANDIDATES {
        if count >= 256 {
            break;
        }
        let candidate = field::<24>(&block.0, 24 * i) & CANDIDATE_MASK;
        // The next candidate overwrites a rejected one, so there is no branch to mispredict.
        f.0[count] = candidate;
        count += usize::from(candidate < Q);
    }
    count
}
