//! The constants with which the vector backends pack.
//!
//! Multiplications and shifts first join four fields in each 64-bit word, at the bit offset that
//! they will have within a byte: 4 in the odd words when `D` is odd, and otherwise 0. Two byte
//! shuffles, one for the even words and one for the odd, then close the gaps.

/// The constants for fields of `D` bits.
pub(super) struct Layout<const D: usize>;

impl<const D: usize> Layout<D> {
    /// The factors whose dot product with a pair of fields joins them.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub(super) const JOIN: i32 = crate::arch::x86::pair(1, 1 << D);

    /// Shifting the low 32 bits of a word left by this makes them meet the high 32.
    pub(super) const GAP: u64 = 32 - 2 * D as u64;

    /// Shifting each word right by this then leaves its fields at their offset.
    pub(super) const SETTLE: [u64; 8] = {
        let (even, odd) = (Self::GAP, Self::GAP - 4 * (D as u64 % 2));
        [even, odd, even, odd, even, odd, even, odd]
    };

    /// For each byte of the output, the byte of an even word that goes into it.
    pub(super) const FROM_EVEN: [u8; 64] = Self::sources(0);

    /// For each byte of the output, the byte of an odd word that goes into it.
    pub(super) const FROM_ODD: [u8; 64] = Self::sources(1);

    const fn sources(parity: usize) -> [u8; 64] {
        // The top byte of a word is always zero.
        let mut sources = [7; 64];
        let mut i = 0;
        while i < 4 * D {
            let (word, byte, first) = (2 * (i / D) + parity, i % D, parity * (D / 2));
            if first <= byte && byte < first + 8 {
                sources[i] = (8 * word + byte - first) as u8;
            }
            i += 1;
        }
        sources
    }
}
