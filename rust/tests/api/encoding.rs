//! Editing ML-KEM keys in their encoded form (FIPS 203, Algorithms 5 and 16).

use std::ops::Range;

use sha3::{Digest, Sha3_256};

use crate::reference::Reference;

pub const Q: u16 = 3329;

/// The number of coefficients in a key's vector.
pub fn coefficients<P: Reference>() -> usize {
    256 * P::RANK
}

/// Overwrites one 12-bit coefficient.
pub fn set_coefficient(bytes: &mut [u8], index: usize, value: u16) {
    let (at, shift) = (index * 3 / 2, index % 2 * 4);
    let word = u16::from_le_bytes([bytes[at], bytes[at + 1]]);
    let word = (word & !(0xfff << shift)) | (value << shift);
    bytes[at..at + 2].copy_from_slice(&word.to_le_bytes());
}

/// Where the parts of an expanded key lie.
pub struct Layout {
    pub private: Range<usize>,
    pub public: Range<usize>,
    pub hash: Range<usize>,
    pub z: Range<usize>,
}

impl Layout {
    pub fn of<P: Reference>() -> Self {
        let public = 384 * P::RANK;
        let hash = 2 * public + 32;
        Self {
            private: 0..public,
            public: public..hash,
            hash: hash..hash + 32,
            z: hash + 32..hash + 64,
        }
    }
}

/// Makes an expanded key's stored hash that of its public part.
pub fn repair_hash<P: Reference>(expanded: &mut [u8]) {
    let layout = Layout::of::<P>();
    let hash = Sha3_256::digest(&expanded[layout.public]);
    expanded[layout.hash].copy_from_slice(&hash);
}
