//! Comparison and selection with no branch or address that depends on the data.

use crate::arch::barrier;

/// Returns `0xff` if `a` and `b`, which have one length, are equal, and 0 if not.
#[inline]
pub(crate) fn equal_mask(a: &[u8], b: &[u8]) -> u8 {
    debug_assert!(a.len() == b.len());
    let mut difference = 0;
    for i in 0..a.len().min(b.len()) {
        difference |= a[i] ^ b[i];
    }
    // Only zero borrows from the high byte.
    let borrow = u16::from(barrier::hide(difference)).wrapping_sub(1) >> 8;
    barrier::hide(borrow as u8)
}

/// Returns whether `a` and `b`, which have one length, are equal. That verdict becomes public,
/// and nothing else about them.
#[inline]
pub(crate) fn verify(a: &[u8], b: &[u8]) -> bool {
    let mut verdict = [equal_mask(a, b)];
    barrier::declassify(&mut verdict);
    verdict[0] != 0
}

/// Returns `a` if `mask` is `0xff`, and `b` if it is 0.
#[inline]
pub(crate) fn select<const N: usize>(mask: u8, a: &[u8; N], b: &[u8; N]) -> [u8; N] {
    let mask = barrier::hide(mask);
    let mut chosen = *b;
    for i in 0..N {
        chosen[i] ^= mask & (a[i] ^ b[i]);
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::{equal_mask, select};

    #[test]
    fn any_difference_clears_the_mask() {
        let a = [0x5a; 67];
        assert_eq!(equal_mask(&a, &a), 0xff);
        for at in 0..a.len() {
            for difference in 1..=255 {
                let mut b = a;
                b[at] ^= difference;
                assert_eq!(equal_mask(&a, &b), 0);
            }
        }
    }

    #[test]
    fn the_mask_picks_a_side() {
        assert_eq!(select(0xff, &[1, 0xff], &[0x80, 2]), [1, 0xff]);
        assert_eq!(select(0, &[1, 0xff], &[0x80, 2]), [0x80, 2]);
    }
}
