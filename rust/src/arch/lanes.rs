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

    /// Returns `(self · b − c · d) / 2¹⁶` in each lane. The division is exact, and neither `b` nor
    /// `d` is −2¹⁵.
    fn mul_high_difference(self, b: Self, c: Self, d: Self) -> Self;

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

/// A vector of 32-bit words.
pub(crate) trait U32Lanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// The number of lanes: 1, 4, 8 or 16.
    const LANES: usize;

    /// Returns `value` in every lane.
    fn splat(token: Self::Token, value: u32) -> Self;

    /// Returns the first `LANES` elements of `from`.
    fn load(token: Self::Token, from: &[u32]) -> Self;

    /// Returns `self + b` in each lane, wrapping.
    fn add(self, b: Self) -> Self;

    /// Returns `self ^ b` in each lane.
    fn xor(self, b: Self) -> Self;

    /// Rotates each lane left by `bits`, which is from 1 to 31.
    fn rotate_left(self, bits: u32) -> Self;

    /// XORs lane `i` of each `words[j]` into the little-endian word number `16i + j` of `to`.
    fn xor_transposed(words: &[Self; 16], to: &mut [u8]);
}

/// A vector of 64-bit words, for the limbs of large numbers. Arithmetic wraps.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) trait LimbLanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// The number of lanes: 4 or 8.
    const LANES: usize;

    /// Returns `value` in every lane.
    fn splat(token: Self::Token, value: u64) -> Self;

    /// Returns the first `LANES` elements of `from`.
    fn load(token: Self::Token, from: &[u64]) -> Self;

    /// Returns the low and the high words of the first `LANES` little-endian 128-bit numbers in
    /// `from`. The even lanes get the first half of the numbers, and the odd lanes the second.
    fn load_pairs(token: Self::Token, from: &[u8]) -> (Self, Self);

    /// Overwrites the first `LANES` elements of `to`.
    fn store(self, to: &mut [u64]);

    /// Returns `self`, computed by this point and held in a register.
    fn settle(self) -> Self;

    /// Returns `self + b` in each lane.
    fn add(self, b: Self) -> Self;

    /// Returns the product of the low 32 bits of `self` and of `b` in each lane.
    fn mul(self, b: Self) -> Self;

    /// Returns `self & b` in each lane.
    fn and(self, b: Self) -> Self;

    /// Returns `self | b` in each lane.
    fn or(self, b: Self) -> Self;

    /// Shifts each lane left by `bits`, which is below 64.
    fn shift_left(self, bits: u32) -> Self;

    /// Shifts each lane right by `bits`, which is below 64.
    fn shift_right(self, bits: u32) -> Self;
}

/// A vector of 16-byte blocks, with AES rounds and carry-less multiplication. As a number, a block
/// is little-endian.
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
pub(crate) trait BlockLanes: Copy {
    /// Proof that the processor has this vector type.
    type Token: Copy;

    /// The number of blocks: 1, 2 or 4.
    const LANES: usize;

    /// Returns `block` in every lane.
    fn splat(token: Self::Token, block: &[u8; 16]) -> Self;

    /// Returns `block` in the first lane, and zero in the others.
    fn load_first(token: Self::Token, block: &[u8; 16]) -> Self;

    /// Returns the first `LANES` blocks of `from`.
    fn load(token: Self::Token, from: &[u8]) -> Self;

    /// Returns `from`, which has from 1 to `16 · LANES` bytes, followed by zeros.
    fn load_prefix(token: Self::Token, from: &[u8]) -> Self;

    /// Overwrites the first `LANES` blocks of `to`.
    fn store(self, to: &mut [u8]);

    /// Fills `to`, which has from 1 to `16 · LANES` bytes, from the start of the vector.
    fn store_prefix(self, to: &mut [u8]);

    /// Returns the first lane.
    fn first(self) -> [u8; 16];

    /// Returns the XOR of all lanes in the first lane, and zero in the others.
    fn fold(self) -> Self;

    /// Returns `self`. Where registers are few, it is computed by this point and held in one.
    fn settle(self) -> Self;

    /// Returns `self`. Where that costs no instruction, the compiler must compute it before the
    /// next value that is settled.
    fn pin(self) -> Self;

    /// Returns `self ^ b`.
    fn xor(self, b: Self) -> Self;

    /// Adds each 32-bit word of `b` to that of `self`, wrapping.
    fn add_words(self, b: Self) -> Self;

    /// Reverses the bytes of each block.
    fn reverse(self) -> Self;

    /// Exchanges the 64-bit halves of each block.
    fn swap_halves(self) -> Self;

    /// Applies ShiftRows, SubBytes and MixColumns to each block, and XORs in `key`.
    fn encrypt_round(self, key: Self) -> Self;

    /// Applies ShiftRows and SubBytes to each block, and XORs in `key`.
    fn encrypt_last(self, key: Self) -> Self;

    /// Applies InvShiftRows, InvSubBytes and InvMixColumns to each block, and XORs in `key`.
    fn decrypt_round(self, key: Self) -> Self;

    /// Applies InvShiftRows and InvSubBytes to each block, and XORs in `key`.
    fn decrypt_last(self, key: Self) -> Self;

    /// Returns the carry-less product of the low halves of `self` and `b` in each lane.
    fn mul_low(self, b: Self) -> Self;

    /// Returns the carry-less product of the high halves of `self` and `b` in each lane.
    fn mul_high(self, b: Self) -> Self;
}
