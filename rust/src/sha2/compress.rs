//! The choice of a compression function.

use super::constants::{K256, K512};
use super::rounds::{self, Word};
use crate::arch::{Portable, dispatch, entries};

/// A word whose hash has a compression function.
pub(crate) trait Compress: Word {
    /// Updates the hash value with each of `blocks`, which are whole, on the fastest backend.
    fn compress(state: &mut [Self; 8], blocks: &[u8]);
}

/// A token that can run SHA-256's compression function.
pub(super) trait Sha256: Copy {
    /// Updates the hash value with each block.
    fn compress_256(self, state: &mut [u32; 8], blocks: &[[u8; 64]]);
}

/// A token that can run SHA-512's compression function.
pub(super) trait Sha512: Copy {
    /// Updates the hash value with each block.
    fn compress_512(self, state: &mut [u64; 8], blocks: &[[u8; 128]]);
}

impl Compress for u32 {
    fn compress(state: &mut [u32; 8], blocks: &[u8]) {
        let (blocks, _) = blocks.as_chunks();
        dispatch!(ShaNi, Bmi | NeonSha2; token => token.compress_256(state, blocks));
    }
}

impl Compress for u64 {
    fn compress(state: &mut [u64; 8], blocks: &[u8]) {
        let (blocks, _) = blocks.as_chunks();
        dispatch!(Avx512Vbmi, Avx2 | NeonSha3; token => token.compress_512(state, blocks));
    }
}

impl Sha256 for Portable {
    entries! { Portable:
        fn compress_256(_token, state: &mut [u32; 8], blocks: &[[u8; 64]]) {
            for block in blocks {
                rounds::compress(state, block, &K256);
            }
        }
    }
}

impl Sha512 for Portable {
    entries! { Portable:
        fn compress_512(_token, state: &mut [u64; 8], blocks: &[[u8; 128]]) {
            for block in blocks {
                rounds::compress(state, block, &K512);
            }
        }
    }
}
