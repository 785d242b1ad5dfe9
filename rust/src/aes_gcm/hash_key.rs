//! The powers of GHASH's key.
//!
//! GHASH numbers its bits against the grain of a processor. So we reverse the bytes of each block,
//! and read it as a little-endian polynomial modulo x¹²⁸ + x¹²⁷ + x¹²⁶ + x¹²¹ + 1. The *product* of
//! `a` and `b` is then `a · b · x⁻¹²⁸`, which is the standard's product if one factor is first
//! multiplied by x. The powers are stored with that factor, which their products keep. This is the
//! relation between GHASH and POLYVAL in RFC 8452.

use crate::arch::barrier;

/// How many powers are kept, and so the most blocks that share one reduction.
pub(super) const POWERS: usize = 16;

/// The modulus, less x¹²⁸.
const MODULUS: u128 = 0xc200_0000_0000_0000_0000_0000_0000_0001;

/// The tables for one key, the same on every backend. Wiped on drop.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct HashKey {
    /// H¹⁶ down to H¹, then zeros, so that a vector can start at any power.
    pub(crate) powers: [[u8; 16]; POWERS + 4],
    /// For each power, the XOR of its halves in the low half: its factor in Karatsuba's method.
    pub(crate) folded: [[u8; 16]; POWERS + 4],
}

impl HashKey {
    /// Storage to be filled with a key.
    pub(super) const BLANK: Self =
        Self { powers: [[0; 16]; POWERS + 4], folded: [[0; 16]; POWERS + 4] };

    /// Takes the hash subkey `h`. `product` is that of this module.
    #[inline(always)]
    pub(super) fn expand(
        &mut self,
        h: &[u8; 16],
        product: impl Fn(&[u8; 16], &[u8; 16]) -> [u8; 16],
    ) {
        let h = u128::from_be_bytes(*h);
        let overflow = u128::from(barrier::hide_word(((h >> 127) as u64).wrapping_neg()));
        let h_times_x = (h << 1) ^ (MODULUS & (overflow << 64 | overflow));
        self.powers[POWERS - 1] = h_times_x.to_le_bytes();
        for n in 2..POWERS + 1 {
            let (a, b) = (&self.powers[POWERS - n / 2], &self.powers[POWERS - (n - n / 2)]);
            self.powers[POWERS - n] = product(a, b);
        }
        for i in 0..POWERS {
            let power = u128::from_le_bytes(self.powers[i]);
            self.folded[i] = u128::from((power >> 64) as u64 ^ power as u64).to_le_bytes();
        }
    }
}
