//! Arithmetic modulo 2²⁵⁵ − 19 on four numbers at once.
//!
//! A number is ten limbs, of 26 and 25 bits by turns. It is *carried* if each limb is below 1.01
//! times the range of its bits, as every product is. A factor's limbs may be 3.01 times that range.

use crate::arch::x86::{Avx2, Ymm};
use crate::arch::{U64Lanes, barrier};
use crate::unroll::unroll;
use crate::x25519::field::Element;
use crate::x25519::lanes::{load_words, pick};

/// Four numbers, with limb `i` of each in a lane of entry `i`.
#[derive(Clone, Copy)]
pub(super) struct Quad(pub(super) [Ymm; 10]);

/// Returns how many bits limb `i` has.
#[inline(always)]
fn width(i: usize) -> u64 {
    26 - i as u64 % 2
}

/// Returns the position of the lowest bit of limb `i`.
#[inline(always)]
fn offset(i: usize) -> usize {
    (51 * i).div_ceil(2)
}

impl Quad {
    /// Takes four tight numbers, with word `i` of each in `words[i]`. The result is carried.
    #[inline(always)]
    pub(super) fn from_words(token: Avx2, words: [Ymm; 4]) -> Self {
        let mut limbs = [words[0]; 10];
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] {
            limbs[i] = limb(token, &words, i);
        });
        Self(limbs)
    }

    /// Takes four tight numbers. The result is carried.
    #[inline(always)]
    pub(super) fn new(token: Avx2, n: [Element; 4]) -> Self {
        Self::from_words(token, load_words(token, n))
    }

    /// Returns the four numbers, tight, of a quad that is carried.
    #[inline(always)]
    pub(super) fn elements(&self) -> [Element; 4] {
        let mut limbs = [[0; 4]; 10];
        for i in 0..10 {
            self.0[i].store_u64(&mut limbs[i]);
        }
        let mut numbers = [Element::ZERO; 4];
        for lane in 0..4 {
            let mut sums = [0; 5];
            for i in 0..10 {
                sums[offset(i) / 64] += u128::from(limbs[i][lane]) << (offset(i) % 64);
            }
            let mut words = [0; 4];
            for i in 0..4 {
                words[i] = sums[i] as u64;
                sums[i + 1] += sums[i] >> 64;
            }
            numbers[lane] = Element::tighten(words, 0);
        }
        numbers
    }

    /// Rearranges the lanes by `indices`, which come from [`lanes`](crate::x25519::lanes::lanes).
    #[inline(always)]
    pub(super) fn pick(&self, indices: Ymm) -> Self {
        Self(pick(&self.0, indices))
    }

    /// Turns the carried `[a, b, c, d]` into `[a + b, a − b, c + d, c − d]`, by adding 2p.
    #[inline(always)]
    pub(super) fn sums_and_differences(&self, token: Avx2) -> Self {
        let odd = Ymm::load_u64(token, &[0, u64::MAX, 0, u64::MAX]);
        let mut result = *self;
        for i in 0..10 {
            // The complement of a limb is its negative, less one.
            let bias = 2 * ((1 << width(i)) - if i == 0 { 19 } else { 1 }) + 1;
            let bias = Ymm::load_u64(token, &[0, bias, 0, bias]);
            let x = self.0[i];
            result.0[i] = x.xor(odd).add_i64(x.swap_pairs_u64().add_i64(bias)).settle();
        }
        result
    }

    /// Returns the product, carried.
    #[inline(always)]
    pub(super) fn mul(&self, token: Avx2, b: &Self) -> Self {
        let (mut b, mut a, mut product) = (Factor::new(token, b), *self, *self);
        unroll!(k in [1, 3, 5, 7, 9] {
            product.0[k] = b.column(&a, k);
        });
        a.double_odd_limbs();
        unroll!(k in [4, 0, 6, 2, 8] {
            product.0[k] = b.column(&a, k);
        });
        product.carry(token)
    }

    /// Returns the square, with limbs below 2⁶³.
    #[inline(always)]
    pub(super) fn square_uncarried(&self, token: Avx2) -> Self {
        let (mut b, mut a, mut square) = (Factor::new(token, self), *self, *self);
        unroll!(k in [1, 3, 5, 7, 9] {
            square.0[k] = b.square_column(token, &a, k);
        });
        a.double_odd_limbs();
        unroll!(k in [4, 0, 6, 2, 8] {
            square.0[k] = b.square_column(token, &a, k);
        });
        square
    }

    /// Carries limbs below 2⁶³, in two chains that run side by side.
    #[inline(always)]
    pub(super) fn carry(mut self, token: Avx2) -> Self {
        unroll!(i in [4, 9, 5, 0, 6, 1, 7, 2, 8, 3, 9, 4] {
            self.carry_from(token, i);
        });
        self
    }

    /// Prepares for the even limbs of a product. Two odd limbs have twice the weight of the limb
    /// that their product goes to.
    #[inline(always)]
    fn double_odd_limbs(&mut self) {
        for i in 0..5 {
            self.0[2 * i + 1] = self.0[2 * i + 1].add_i64(self.0[2 * i + 1]).settle();
        }
    }

    #[inline(always)]
    fn carry_from(&mut self, token: Avx2, i: usize) {
        let excess = self.0[i].shift_right_u64(Ymm::splat(token, width(i)));
        self.0[i] = self.0[i].bit_and(Ymm::splat(token, (1 << width(i)) - 1)).settle();
        let mut next = self.0[(i + 1) % 10].add_i64(excess);
        if i == 9 {
            let twice = excess.add_i64(excess).settle();
            next = next.add_i64(twice).add_i64(excess.shift_left_u64(Ymm::splat(token, 4)));
        }
        self.0[(i + 1) % 10] = next.settle();
    }
}

/// A factor, kept in memory so that the registers can hold the other one.
struct Factor {
    limbs: Quad,
    /// Each limb times 19, which is 2²⁵⁵, for the terms that pass the top.
    wrapped: Quad,
}

impl Factor {
    #[inline(always)]
    fn new(token: Avx2, b: &Quad) -> Self {
        let mut factor = Self { limbs: *b, wrapped: *b };
        for j in 0..10 {
            factor.wrapped.0[j] = b.0[j].mul_wide_u32(Ymm::splat(token, 19));
        }
        factor
    }

    /// Returns what limb `i` of `a` gives to limb `k` of the product.
    #[inline(always)]
    fn term(&self, a: &Quad, i: usize, k: usize) -> Ymm {
        a.0[i].mul_wide_u32(if i <= k { self.limbs.0[k - i] } else { self.wrapped.0[k + 10 - i] })
    }

    /// Returns limb `k` of the product with `a`.
    #[inline(always)]
    fn column(&mut self, a: &Quad, k: usize) -> Ymm {
        barrier::spill(self);
        let mut sum = self.term(a, 0, k);
        for i in 1..10 {
            sum = sum.add_i64(self.term(a, i, k));
        }
        sum.settle()
    }

    /// Does as [`column`](Self::column) where `a` is this factor, with each equal pair once.
    #[inline(always)]
    fn square_column(&mut self, token: Avx2, a: &Quad, k: usize) -> Ymm {
        barrier::spill(self);
        let mut sum = Ymm::splat(token, 0);
        for i in 0..10 {
            if i < (k + 10 - i) % 10 {
                sum = sum.add_i64(self.term(a, i, k));
            }
        }
        sum = sum.add_i64(sum);
        if k.is_multiple_of(2) {
            sum = sum.add_i64(self.term(a, k / 2, k)).add_i64(self.term(a, k / 2 + 5, k));
        }
        sum.settle()
    }
}

/// Returns limb `i` of the numbers whose words are in `words`. The last takes all the top bits.
#[inline(always)]
fn limb(token: Avx2, words: &[Ymm; 4], i: usize) -> Ymm {
    let (word, shift) = (offset(i) / 64, offset(i) as u64 % 64);
    let mut bits = words[word].shift_right_u64(Ymm::splat(token, shift));
    if i == 9 {
        return bits.settle();
    }
    if shift + width(i) > 64 {
        bits = bits.bit_or(words[word + 1].shift_left_u64(Ymm::splat(token, 64 - shift)));
    }
    bits.bit_and(Ymm::splat(token, (1 << width(i)) - 1)).settle()
}
