//! Arithmetic modulo 2²⁵⁵ − 19 on four numbers at once.
//!
//! A number is five limbs of 51 bits. It is *carried* if each limb is below 2⁵¹ + 2¹⁵, as a factor
//! must be, since the multiplier reads only 52 bits. A product is *wide*: its limbs are below 2⁵⁹.
//! Products are added and subtracted as they are, and carried once before the next multiplication.

use crate::arch::U64Lanes;
use crate::arch::x86::{Avx2, Ifma, Ymm};
use crate::unroll::unroll;
use crate::x25519::field::Element;
use crate::x25519::lanes::{load_words, pick};

const LOW_51: u64 = (1 << 51) - 1;

/// Four numbers, with limb `i` of each in a lane of entry `i`.
#[derive(Clone, Copy)]
pub(super) struct Quad(pub(super) [Ymm; 5]);

impl Quad {
    /// Takes four tight numbers, with word `i` of each in `words[i]`. The result is carried.
    #[inline(always)]
    pub(super) fn from_words(token: Avx2, words: [Ymm; 4]) -> Self {
        let low_51 = Ymm::splat(token, LOW_51);
        let mut limbs = [words[0].bit_and(low_51); 5];
        for i in 1..4 {
            let low = words[i - 1].shift_right_u64(Ymm::splat(token, 64 - 13 * i as u64));
            let high = words[i].shift_left_u64(Ymm::splat(token, 13 * i as u64));
            limbs[i] = low.bit_or(high).bit_and(low_51);
        }
        limbs[4] = words[3].shift_right_u64(Ymm::splat(token, 12));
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
        let mut limbs = [[0; 4]; 5];
        for i in 0..5 {
            self.0[i].store_u64(&mut limbs[i]);
        }
        let mut numbers = [Element::ZERO; 4];
        for lane in 0..4 {
            let (mut words, mut sum) = ([0; 4], u128::from(limbs[0][lane]));
            for i in 0..4 {
                sum += u128::from(limbs[i + 1][lane]) << (51 - 13 * i);
                words[i] = sum as u64;
                sum >>= 64;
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

    /// Turns the wide `[a, b, c, d]` into `[a + b, a − b, c + d, c − d]`, by adding 2⁹p. The limbs
    /// of the result are below 2⁶¹ − 2⁵⁹.
    #[inline(always)]
    pub(super) fn sums_and_differences(&self, token: Avx2) -> Self {
        let odd = Ymm::load_u64(token, &[0, u64::MAX, 0, u64::MAX]);
        let mut result = *self;
        for i in 0..5 {
            // The complement of a limb is its negative, less one.
            let bias = ((LOW_51 - if i == 0 { 18 } else { 0 }) << 9) + 1;
            let bias = Ymm::load_u64(token, &[0, bias, 0, bias]);
            let x = self.0[i];
            result.0[i] = x.xor(odd).add_i64(x.swap_pairs_u64().add_i64(bias));
        }
        result
    }

    /// Carries limbs below 2⁶¹, all at once.
    #[inline(always)]
    pub(super) fn carry(&self, token: Ifma) -> Self {
        let avx2 = token.avx2();
        let mut carried = *self;
        unroll!(i in [0, 1, 2, 3, 4] {
            let excess = self.0[(i + 4) % 5].shift_right_u64(Ymm::splat(avx2, 51));
            let kept = self.0[i].bit_and(Ymm::splat(avx2, LOW_51));
            carried.0[i] = if i == 0 {
                kept.add_low_product(token, excess, Ymm::splat(avx2, 19))
            } else {
                kept.add_i64(excess)
            };
        });
        carried
    }

    /// Returns the product of two carried quads, wide.
    #[inline(always)]
    pub(super) fn mul(&self, token: Ifma, b: &Self) -> Self {
        let mut product = *self;
        unroll!(k in [4, 0, 1, 2, 3] {
            // 2²⁵⁵ is 19. Left to itself, the compiler would use a slow 64-bit multiplication.
            let wrapped = self.column(token, b, k + 5);
            let twice = wrapped.add_i64(wrapped).settle();
            let sixteen_times = wrapped.shift_left_u64(Ymm::splat(token.avx2(), 4)).settle();
            let sum = self.column(token, b, k).add_i64(wrapped).settle();
            product.0[k] = sum.add_i64(twice.add_i64(sixteen_times));
        });
        product
    }

    /// Returns the terms of the product with `b` whose weight is 2⁵¹ᵏ. A high half starts at bit
    /// 52, so it counts twice in the next column.
    #[inline(always)]
    fn column(&self, token: Ifma, b: &Self, k: usize) -> Ymm {
        let (mut low, mut high) = (Ymm::splat(token.avx2(), 0), Ymm::splat(token.avx2(), 0));
        for i in 0..5 {
            if i <= k && k - i < 5 {
                low = low.add_low_product(token, self.0[i], b.0[k - i]);
            }
            if i < k && k - i <= 5 {
                high = high.add_high_product(token, self.0[i], b.0[k - i - 1]);
            }
        }
        low.add_i64(high.add_i64(high))
    }
}
