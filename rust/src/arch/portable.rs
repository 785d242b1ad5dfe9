//! Vectors in plain Rust, for any processor. The compiler maps them to what the target has.

use super::{I16Lanes, U32Lanes, U64Lanes, barrier};

/// The token that proves nothing.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl U64Lanes for u64 {
    type Token = Portable;

    #[inline(always)]
    fn splat(_token: Portable, value: u64) -> Self {
        value
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        self ^ b
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self ^ (b ^ c)
    }

    #[inline(always)]
    fn xor_and_not(self, b: Self, c: Self) -> Self {
        self ^ (!b & c)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        u64::rotate_left(self, bits)
    }
}

/// One 32-bit word.
#[derive(Clone, Copy)]
pub(crate) struct U32x1(u32);

impl U32Lanes for U32x1 {
    type Token = Portable;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(_token: Portable, value: u32) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn load(_token: Portable, from: &[u32]) -> Self {
        Self(from[0])
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self(self.0.wrapping_add(b.0))
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        Self(self.0 ^ b.0)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        Self(self.0.rotate_left(bits))
    }

    #[inline(always)]
    fn xor_transposed(words: &[Self; 16], to: &mut [u8]) {
        let (to, _) = to[..64].as_chunks_mut::<4>();
        for j in 0..16 {
            to[j] = (u32::from_le_bytes(to[j]) ^ words[j].0).to_le_bytes();
        }
    }
}

/// Returns the array of `$lane` for each `$i` below `$n`.
///
/// Unlike `core::array::from_fn`, this is unrolled early enough to be vectorised.
macro_rules! lanes {
    ($n:literal, |$i:ident| $lane:expr) => {{
        let mut lanes = [0; $n];
        for $i in 0..$n {
            lanes[$i] = $lane;
        }
        lanes
    }};
}
pub(super) use lanes;

/// Eight signed 16-bit integers.
#[derive(Clone, Copy)]
pub(crate) struct I16x8([i16; 8]);

impl I16Lanes for I16x8 {
    type Token = Portable;
    type Wide = [i32; 4];
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(_token: Portable, value: i16) -> Self {
        Self([value; 8])
    }

    #[inline(always)]
    fn load(_token: Portable, from: &[i16]) -> Self {
        let mut lanes = [0; 8];
        lanes.copy_from_slice(&from[..8]);
        Self(lanes)
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(_token: Portable, from: &[i16]) -> Self {
        let from = &from[..N];
        Self(lanes!(8, |i| from[i & (N - 1)]))
    }

    #[inline(always)]
    fn store(self, to: &mut [i16]) {
        to[..8].copy_from_slice(&self.0);
        // This keeps the compiler from vectorising the caller's loop instead of these lanes,
        // which would gather each vector an element at a time.
        barrier::keep(&());
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self(lanes!(8, |i| self.0[i].wrapping_add(b.0[i])))
    }

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Self(lanes!(8, |i| self.0[i].wrapping_sub(b.0[i])))
    }

    #[inline(always)]
    fn and(self, b: Self) -> Self {
        Self(lanes!(8, |i| self.0[i] & b.0[i]))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(lanes!(8, |i| self.0[i] >> bits))
    }

    #[inline(always)]
    fn mul_low(self, b: Self) -> Self {
        Self(lanes!(8, |i| self.0[i].wrapping_mul(b.0[i])))
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        Self(lanes!(8, |i| (product(self.0[i], b.0[i]) >> 16) as i16))
    }

    #[inline(always)]
    fn mul_high_difference(self, b: Self, c: Self, d: Self) -> Self {
        self.mul_high(b).sub(c.mul_high(d))
    }

    #[inline(always)]
    fn swap_within_pairs(self) -> Self {
        Self(lanes!(8, |i| self.0[i ^ 1]))
    }

    #[inline(always)]
    fn zip_pairs(self, b: Self) -> (Self, Self) {
        let (a, b) = (self.0, b.0);
        (
            Self([a[0], a[1], b[0], b[1], a[2], a[3], b[2], b[3]]),
            Self([a[4], a[5], b[4], b[5], a[6], a[7], b[6], b[7]]),
        )
    }

    #[inline(always)]
    fn unzip_pairs(self, b: Self) -> (Self, Self) {
        let (a, b) = (self.0, b.0);
        (
            Self([a[0], a[1], a[4], a[5], b[0], b[1], b[4], b[5]]),
            Self([a[2], a[3], a[6], a[7], b[2], b[3], b[6], b[7]]),
        )
    }

    #[inline(always)]
    fn dot_pairs(self, b: Self) -> [i32; 4] {
        let products: [i32; 8] = lanes!(8, |i| product(self.0[i], b.0[i]));
        lanes!(4, |i| products[2 * i].wrapping_add(products[2 * i + 1]))
    }

    #[inline(always)]
    fn add_wide(a: [i32; 4], b: [i32; 4]) -> [i32; 4] {
        lanes!(4, |i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn split_wide(even: [i32; 4], odd: [i32; 4]) -> (Self, Self) {
        let sums = [even[0], odd[0], even[1], odd[1], even[2], odd[2], even[3], odd[3]];
        (Self(lanes!(8, |i| sums[i] as i16)), Self(lanes!(8, |i| (sums[i] >> 16) as i16)))
    }
}

#[inline(always)]
fn product(a: i16, b: i16) -> i32 {
    i32::from(a).wrapping_mul(i32::from(b))
}
