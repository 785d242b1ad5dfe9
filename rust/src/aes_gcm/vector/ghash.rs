//! GHASH by carry-less multiplication.
//!
//! Each block of a run is multiplied by its own power of H, and the sum is reduced once. A hash
//! value is the first lane of a vector, with zeros in the others.
//!
//! Between whole runs, the value may be left *spread* over the lanes: each lane is yet to be added
//! to that block of the next run. That takes the sum of the lanes out of the chain of steps on which
//! each run waits. A hash value is also a spread one.

use crate::aes_gcm::hash_key::{HashKey, POWERS};
use crate::arch::BlockLanes;

/// x⁶³ + x⁶² + x⁵⁷ in the low half: the middle terms of the modulus, over x⁶⁴.
const REDUCER: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0xc2, 0, 0, 0, 0, 0, 0, 0, 0];

/// A sum of products, not yet reduced, as the three parts of Karatsuba's method.
#[derive(Clone, Copy)]
pub(super) struct Sum<V> {
    low: V,
    high: V,
    folded: V,
}

impl<V: BlockLanes> Sum<V> {
    #[inline(always)]
    pub(super) fn zero(token: V::Token) -> Self {
        let zero = V::splat(token, &[0; 16]);
        Self { low: zero, high: zero, folded: zero }
    }

    /// Returns `a · b`, where the low half of `b_folded` is the XOR of the halves of `b`.
    #[inline(always)]
    fn product(a: V, b: V, b_folded: V) -> Self {
        let folded = a.xor(a.swap_halves()).mul_low(b_folded);
        Self { low: a.mul_low(b), high: a.mul_high(b), folded }
    }

    /// Adds the product of `blocks` and the descending powers of H from Hⁿ.
    #[inline(always)]
    pub(super) fn add(self, token: V::Token, key: &HashKey, n: usize, blocks: V) -> Self {
        let powers = V::load(token, &key.powers.as_flattened()[16 * (POWERS - n)..]);
        let folded = V::load(token, &key.folded.as_flattened()[16 * (POWERS - n)..]);
        self.plus(Self::product(blocks, powers, folded))
    }

    /// Adds the product of `blocks` and Hⁿ in each lane.
    #[inline(always)]
    pub(super) fn add_evenly(self, token: V::Token, key: &HashKey, n: usize, blocks: V) -> Self {
        let power = V::splat(token, &key.powers[POWERS - n]);
        self.plus(Self::product(blocks, power, V::splat(token, &key.folded[POWERS - n])))
    }

    #[inline(always)]
    fn plus(self, term: Self) -> Self {
        Self {
            low: self.low.xor(term.low).settle(),
            high: self.high.xor(term.high).settle(),
            folded: self.folded.xor(term.folded).settle(),
        }
    }

    /// Returns each lane times x⁻¹²⁸.
    #[inline(always)]
    pub(super) fn reduce_lanes(self, token: V::Token) -> V {
        let middle = self.folded.xor(self.low).xor(self.high);
        self.high.xor(over_x64(token, middle.xor(over_x64(token, self.low))))
    }

    /// Returns the sum of all lanes times x⁻¹²⁸, as a hash value.
    #[inline(always)]
    pub(super) fn reduce(self, token: V::Token) -> V {
        self.reduce_lanes(token).fold()
    }
}

/// Returns `a · x⁻⁶⁴`: it adds the multiple of the modulus that clears the low half, and shifts.
#[inline(always)]
fn over_x64<V: BlockLanes>(token: V::Token, a: V) -> V {
    a.swap_halves().xor(a.mul_low(V::splat(token, &REDUCER)))
}

/// Returns `a · b · x⁻¹²⁸`.
#[inline(always)]
pub(in crate::aes_gcm) fn product<V: BlockLanes>(
    token: V::Token,
    a: &[u8; 16],
    b: &[u8; 16],
) -> [u8; 16] {
    let (a, b) = (V::load_first(token, a), V::load_first(token, b));
    Sum::product(a, b, b.xor(b.swap_halves())).reduce(token).first()
}

/// Continues the hash value `y` over 1 to 16 blocks, of which the last may be short. If they fill
/// a vector, `y` may be spread.
#[inline(always)]
pub(super) fn absorb<V: BlockLanes>(token: V::Token, key: &HashKey, y: V, chunk: &[u8]) -> V {
    let (whole, tail) = chunk.split_at(chunk.len() - chunk.len() % (16 * V::LANES));
    let mut n = chunk.len().div_ceil(16);
    let (mut sum, mut carried) = (Sum::zero(token), y);
    for blocks in whole.chunks_exact(16 * V::LANES) {
        sum = sum.add(token, key, n, V::load(token, blocks).reverse().xor(carried));
        carried = V::splat(token, &[0; 16]);
        n -= V::LANES;
    }
    if !tail.is_empty() {
        sum = sum.add(token, key, n, V::load_prefix(token, tail).reverse().xor(carried));
    }
    sum.reduce(token)
}

/// Continues GHASH over `data`, padded with zeros to whole blocks.
#[inline(always)]
pub(in crate::aes_gcm) fn update<V: BlockLanes>(
    token: V::Token,
    key: &HashKey,
    y: &mut [u8; 16],
    data: &[u8],
) {
    let mut value = V::load_first(token, y);
    for chunk in data.chunks(16 * POWERS) {
        value = absorb(token, key, value, chunk);
    }
    *y = value.first();
}
