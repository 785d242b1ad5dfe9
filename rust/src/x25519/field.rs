//! Arithmetic modulo p = 2²⁵⁵ − 19, on four 64-bit words.
//!
//! Any number below 2²⁵⁶ stands for its residue. It is *tight* if it is below 2²⁵⁵ + 2²⁴, as every
//! product is. Sums and differences are not, and must be multiplied before they are added again.

/// A number below 2²⁵⁶, as little-endian words.
#[derive(Clone, Copy)]
pub(super) struct Element(pub(super) [u64; 4]);

const LOW_63: u64 = u64::MAX >> 1;

#[inline(always)]
fn add_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    let (sum, first) = a.overflowing_add(b);
    let (sum, second) = sum.overflowing_add(carry as u64);
    (sum, first | second)
}

#[inline(always)]
fn sub_borrow(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    let (difference, first) = a.overflowing_sub(b);
    let (difference, second) = difference.overflowing_sub(borrow as u64);
    (difference, first | second)
}

/// Returns the low and the high word of `a · b`.
#[inline(always)]
fn wide(a: u64, b: u64) -> (u64, u64) {
    let product = a as u128 * b as u128;
    (product as u64, (product >> 64) as u64)
}

/// Returns `a + b` modulo 2²⁵⁶, and the carry.
#[inline(always)]
fn add_words(a: [u64; 4], b: [u64; 4]) -> ([u64; 4], bool) {
    let (s0, carry) = a[0].overflowing_add(b[0]);
    let (s1, carry) = add_carry(a[1], b[1], carry);
    let (s2, carry) = add_carry(a[2], b[2], carry);
    let (s3, carry) = add_carry(a[3], b[3], carry);
    ([s0, s1, s2, s3], carry)
}

/// Returns `a + b` modulo 2⁵¹², where each is its low half and then its high one.
#[inline(always)]
fn add_double_words(a: ([u64; 4], [u64; 4]), b: ([u64; 4], [u64; 4])) -> ([u64; 4], [u64; 4]) {
    let (low, carry) = add_words(a.0, b.0);
    let (s0, carry) = add_carry(a.1[0], b.1[0], carry);
    let (s1, carry) = add_carry(a.1[1], b.1[1], carry);
    let (s2, carry) = add_carry(a.1[2], b.1[2], carry);
    (low, [s0, s1, s2, add_carry(a.1[3], b.1[3], carry).0])
}

/// Returns `a - b` modulo 2²⁵⁶, and the borrow.
#[inline(always)]
fn sub_words(a: [u64; 4], b: [u64; 4]) -> ([u64; 4], bool) {
    let (d0, borrow) = a[0].overflowing_sub(b[0]);
    let (d1, borrow) = sub_borrow(a[1], b[1], borrow);
    let (d2, borrow) = sub_borrow(a[2], b[2], borrow);
    let (d3, borrow) = sub_borrow(a[3], b[3], borrow);
    ([d0, d1, d2, d3], borrow)
}

/// Returns `a · b` as its four low words and its top one.
#[inline(always)]
fn row(a: [u64; 4], b: u64) -> ([u64; 4], u64) {
    let (p0, p1, p2, p3) = (wide(a[0], b), wide(a[1], b), wide(a[2], b), wide(a[3], b));
    let (sum, _) = add_words([p0.1, p1.1, p2.1, p3.1], [p1.0, p2.0, p3.0, 0]);
    ([p0.0, sum[0], sum[1], sum[2]], sum[3])
}

/// Returns `a · b + c` as its four low words and its top one.
#[inline(always)]
fn row_add(a: [u64; 4], b: u64, c: [u64; 4]) -> ([u64; 4], u64) {
    let (low, top) = row(a, b);
    let (sum, carry) = add_words(low, c);
    (sum, top + carry as u64)
}

impl Element {
    pub(super) const ZERO: Self = Self([0; 4]);
    pub(super) const ONE: Self = Self([1, 0, 0, 0]);

    /// `decodeUCoordinate`, which ignores the top bit. The result is tight.
    #[inline(always)]
    pub(super) fn decode(bytes: &[u8; 32]) -> Self {
        let (words, _) = bytes.as_chunks::<8>();
        let mut a = Self::ZERO;
        for i in 0..4 {
            a.0[i] = u64::from_le_bytes(words[i]);
        }
        a.0[3] &= LOW_63;
        a
    }

    /// `encodeUCoordinate` of a tight number.
    #[inline(always)]
    pub(super) fn encode(self) -> [u8; 32] {
        let (trial, _) = add_words(self.0, [19, 0, 0, 0]);
        let mut reduced = self.select(Self(trial), mask(trial[3] >> 63));
        reduced.0[3] &= LOW_63;
        let mut bytes = [0; 32];
        for i in 0..4 {
            bytes[8 * i..8 * i + 8].copy_from_slice(&reduced.0[i].to_le_bytes());
        }
        bytes
    }

    /// Returns `b` if `mask` is all ones, and `self` if it is zero.
    #[inline(always)]
    pub(super) fn select(self, b: Self, mask: u64) -> Self {
        let mut chosen = self;
        for i in 0..4 {
            chosen.0[i] ^= mask & (self.0[i] ^ b.0[i]);
        }
        chosen
    }

    /// Adds two tight numbers.
    #[inline(always)]
    pub(super) fn add(self, b: Self) -> Self {
        // After a carry, the sum is below 2²⁵.
        let (sum, carry) = add_words(self.0, b.0);
        Self([sum[0] + 38 * carry as u64, sum[1], sum[2], sum[3]])
    }

    /// Subtracts a tight number.
    #[inline(always)]
    pub(super) fn sub(self, b: Self) -> Self {
        let (difference, borrow) = sub_words(self.0, b.0);
        Self(sub_words(difference, [38 * borrow as u64, 0, 0, 0]).0)
    }

    /// Returns the tight form of `low + top · 2²⁵⁶`, where `top` is below 2¹⁸.
    #[inline(always)]
    pub(super) fn tighten(low: [u64; 4], top: u64) -> Self {
        let excess = 38 * top + 19 * (low[3] >> 63);
        Self(add_words([low[0], low[1], low[2], low[3] & LOW_63], [excess, 0, 0, 0]).0)
    }

    /// Returns the tight form of `low + high · 2²⁵⁶`.
    #[inline(always)]
    fn reduce(low: [u64; 4], high: [u64; 4]) -> Self {
        let (sum, top) = row_add(high, 38, low);
        Self::tighten(sum, top)
    }

    /// Returns `self · small + b`, tight, where `small` is below 2¹⁷.
    #[inline(always)]
    pub(super) fn mul_small_add(self, small: u64, b: Self) -> Self {
        let (sum, top) = row_add(self.0, small, b.0);
        Self::tighten(sum, top)
    }

    #[inline(always)]
    pub(super) fn mul(self, b: Self) -> Self {
        let (r0, top) = row(self.0, b.0[0]);
        let (r1, top) = row_add(self.0, b.0[1], [r0[1], r0[2], r0[3], top]);
        let (r2, top) = row_add(self.0, b.0[2], [r1[1], r1[2], r1[3], top]);
        let (r3, top) = row_add(self.0, b.0[3], [r2[1], r2[2], r2[3], top]);
        Self::reduce([r0[0], r1[0], r2[0], r3[0]], [r3[1], r3[2], r3[3], top])
    }

    #[inline(always)]
    pub(super) fn square(self) -> Self {
        let a = self.0;
        let (p01, p03, p23) = (wide(a[0], a[1]), wide(a[0], a[3]), wide(a[2], a[3]));
        let (p02, p13, p12) = (wide(a[0], a[2]), wide(a[1], a[3]), wide(a[1], a[2]));
        // The products of two different words, each once, fill the words 1 to 6.
        let (c, carry) = add_words([p01.1, p03.0, p03.1, p23.0], [p02.0, p02.1, p13.0, p13.1]);
        let (d, _) = add_words([c[1], c[2], c[3], p23.1 + carry as u64], [p12.0, p12.1, 0, 0]);
        let cross = ([0, p01.0, c[0], d[0]], [d[1], d[2], d[3], 0]);
        let (s0, s1, s2, s3) =
            (wide(a[0], a[0]), wide(a[1], a[1]), wide(a[2], a[2]), wide(a[3], a[3]));
        let squares = ([s0.0, s0.1, s1.0, s1.1], [s2.0, s2.1, s3.0, s3.1]);
        // Adding twice is faster than the double shifts that a doubling compiles to.
        let (low, high) = add_double_words(add_double_words(squares, cross), cross);
        Self::reduce(low, high)
    }

    /// Returns `self^(2ⁿ) · b`.
    #[inline(always)]
    fn square_and_mul(self, n: usize, b: Self) -> Self {
        let mut power = self;
        for _ in 0..n {
            power = power.square();
        }
        power.mul(b)
    }

    /// Returns `self^(p − 2)`, tight: the inverse, or zero for zero.
    #[inline(always)]
    pub(super) fn invert(self) -> Self {
        let mut powers = [self; 13];
        for i in 0..12 {
            powers[i + 1] = powers[i].square_and_mul(CHAIN[i].0, powers[CHAIN[i].1]);
        }
        powers[12]
    }
}

/// The steps from the exponent 1 to p − 2. Each doubles the exponent so many times, and adds the
/// earlier one of that index. The exponents are 2ⁿ − 1 for n = 1, 2, 4, 5, 10, 20, 40, 50, 100, 200
/// and 250; the last two steps append the bits 01 and 011.
const CHAIN: [(usize, usize); 12] = [
    (1, 0),
    (2, 1),
    (1, 0),
    (5, 3),
    (10, 4),
    (20, 5),
    (10, 4),
    (50, 7),
    (100, 8),
    (50, 7),
    (2, 0),
    (3, 1),
];

/// Returns all ones if `bit` is 1, and zero if it is 0.
#[inline(always)]
pub(super) fn mask(bit: u64) -> u64 {
    crate::arch::barrier::hide_word(bit.wrapping_neg())
}
