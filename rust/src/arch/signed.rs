//! Vectors of signed 32-bit integers: their operations, and the portable form.

use super::portable::lanes;
use super::{Portable, barrier};

/// A vector of signed 32-bit integers. Arithmetic wraps.
pub(crate) trait I32Lanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// A signed 64-bit integer for each lane.
    type Wide: Copy;

    /// The number of lanes: 4, 8 or 16.
    const LANES: usize;

    /// Returns `value` in every lane.
    fn splat(token: Self::Token, value: i32) -> Self;

    /// Returns the first `LANES` elements of `from`.
    fn load(token: Self::Token, from: &[i32]) -> Self;

    /// Returns `from[i % N]` in lane `i`, where `N` is a power of two up to `LANES`.
    fn load_repeated<const N: usize>(token: Self::Token, from: &[i32]) -> Self;

    /// Overwrites the first `LANES` elements of `to`.
    fn store(self, to: &mut [i32]);

    /// Returns `self + b` in each lane.
    fn add(self, b: Self) -> Self;

    /// Returns `self - b` in each lane.
    fn sub(self, b: Self) -> Self;

    /// Returns `self` in the lanes where `sign` is negative, and 0 in the others.
    fn where_negative(self, sign: Self) -> Self;

    /// Returns `⌊self / 2^bits⌋` in each lane, where `bits` is below 32.
    fn shift_right(self, bits: u32) -> Self;

    /// Returns the low half of `self · b` in each lane.
    fn mul_low(self, b: Self) -> Self;

    /// Returns `⌊self · b / 2³²⌋` in each lane, where `b` is not −2³¹.
    fn mul_high(self, b: Self) -> Self;

    /// Returns `self · b` in each lane.
    fn mul_wide(self, b: Self) -> Self::Wide;

    /// Returns `a + b` in each lane.
    fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide;

    /// Returns the low half of each lane.
    fn low(wide: Self::Wide) -> Self;

    /// Returns `⌊wide / 2³²⌋` in each lane.
    fn high(wide: Self::Wide) -> Self;

    /// Takes lanes from `self` and `b` in turn, to fill the first result and then the second.
    fn zip(self, b: Self) -> (Self, Self);

    /// Undoes [`zip`](Self::zip).
    fn unzip(self, b: Self) -> (Self, Self);
}

/// Four signed 32-bit integers.
#[derive(Clone, Copy)]
pub(crate) struct I32x4([i32; 4]);

impl I32Lanes for I32x4 {
    type Token = Portable;
    type Wide = [i64; 4];
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(_token: Portable, value: i32) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    fn load(_token: Portable, from: &[i32]) -> Self {
        let from = &from[..4];
        Self(lanes!(4, |i| from[i]))
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(_token: Portable, from: &[i32]) -> Self {
        let from = &from[..N];
        Self(lanes!(4, |i| from[i & (N - 1)]))
    }

    #[inline(always)]
    fn store(self, to: &mut [i32]) {
        to[..4].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self(lanes!(4, |i| self.0[i].wrapping_add(b.0[i])))
    }

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Self(lanes!(4, |i| self.0[i].wrapping_sub(b.0[i])))
    }

    #[inline(always)]
    fn where_negative(self, sign: Self) -> Self {
        // A compiler that sees the count knows the result for a mask, and may branch on it.
        let count = barrier::hide(31) & 31;
        Self(lanes!(4, |i| self.0[i] & (sign.0[i] >> count)))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(lanes!(4, |i| self.0[i] >> bits))
    }

    #[inline(always)]
    fn mul_low(self, b: Self) -> Self {
        Self(lanes!(4, |i| self.0[i].wrapping_mul(b.0[i])))
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        Self::high(self.mul_wide(b))
    }

    #[inline(always)]
    fn mul_wide(self, b: Self) -> [i64; 4] {
        lanes!(4, |i| i64::from(self.0[i]).wrapping_mul(i64::from(b.0[i])))
    }

    #[inline(always)]
    fn add_wide(a: [i64; 4], b: [i64; 4]) -> [i64; 4] {
        lanes!(4, |i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn low(wide: [i64; 4]) -> Self {
        Self(lanes!(4, |i| wide[i] as i32))
    }

    #[inline(always)]
    fn high(wide: [i64; 4]) -> Self {
        Self(lanes!(4, |i| (wide[i] >> 32) as i32))
    }

    #[inline(always)]
    fn zip(self, b: Self) -> (Self, Self) {
        let (a, b) = (self.0, b.0);
        (Self([a[0], b[0], a[1], b[1]]), Self([a[2], b[2], a[3], b[3]]))
    }

    #[inline(always)]
    fn unzip(self, b: Self) -> (Self, Self) {
        let (a, b) = (self.0, b.0);
        (Self([a[0], a[2], b[0], b[2]]), Self([a[1], a[3], b[1], b[3]]))
    }
}
