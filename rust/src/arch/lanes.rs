//! The vector operations in which the generic kernels are written.

/// A vector of 64-bit words.
pub(crate) trait U64Lanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// Returns `value` in every lane.
    fn splat(token: Self::Token, value: u64) -> Self;

    /// Returns `self ^ b` in each lane.
    fn xor(self, b: Self) -> Self;

    /// Returns `self ^ b ^ c` in each lane.
    fn xor3(self, b: Self, c: Self) -> Self;

    /// Returns `self ^ (!b & c)` in each lane.
    fn xor_and_not(self, b: Self, c: Self) -> Self;

    /// Rotates each lane left by `bits`, which is below 64.
    fn rotate_left(self, bits: u32) -> Self;
}

/// A vector of signed 16-bit integers. Arithmetic wraps. Lanes `2i` and `2i + 1` are *pair* `i`.
pub(crate) trait I16Lanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// A vector with a signed 32-bit integer for each pair.
    type Wide: Copy;

    /// The number of lanes: 8, 16 or 32.
    const LANES: usize;

    /// Returns `value` in every lane.
    fn splat(token: Self::Token, value: i16) -> Self;

    /// Returns the first `LANES` elements of `from`.
    fn load(token: Self::Token, from: &[i16]) -> Self;

    /// Returns `from[i % N]` in lane `i`, where `N` is a power of two from 2 to `LANES`.
    fn load_repeated<const N: usize>(token: Self::Token, from: &[i16]) -> Self;

    /// Overwrites the first `LANES` elements of `to`.
    fn store(self, to: &mut [i16]);

    /// Returns `self + b` in each lane.
    fn add(self, b: Self) -> Self;

    /// Returns `self - b` in each lane.
    fn sub(self, b: Self) -> Self;

    /// Returns `self & b` in each lane.
    fn and(self, b: Self) -> Self;

    /// Returns `⌊self / 2^bits⌋` in each lane, where `bits` is below 16.
    fn shift_right(self, bits: u32) -> Self;

    /// Returns the low half of `self · b` in each lane.
    fn mul_low(self, b: Self) -> Self;

    /// Returns `⌊self · b / 2¹⁶⌋` in each lane.
    fn mul_high(self, b: Self) -> Self;

    /// Exchanges the two lanes of each pair.
    fn swap_within_pairs(self) -> Self;

    /// Takes pairs from `self` and `b` in turn, to fill the first result and then the second.
    fn zip_pairs(self, b: Self) -> (Self, Self);

    /// Undoes [`zip_pairs`](Self::zip_pairs).
    fn unzip_pairs(self, b: Self) -> (Self, Self);

    /// Returns `self[2i] · b[2i] + self[2i + 1] · b[2i + 1]` for each pair `i`.
    fn dot_pairs(self, b: Self) -> Self::Wide;

    /// Returns `a + b` for each pair.
    fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide;

    /// Returns the low and the high halves of `even[0], odd[0], even[1], odd[1], …`.
    fn split_wide(even: Self::Wide, odd: Self::Wide) -> (Self, Self);
}
