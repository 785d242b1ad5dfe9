//! Poly1305 with a block in each lane, once for all widths.
//!
//! With n lanes, each lane takes every n-th block and is multiplied by rⁿ. The last
//! multiplication is by the lower power that completes each lane's sum.

use super::scalar::{self, Residue, State};
use crate::arch::{LimbLanes, barrier};
use crate::storage::wipe;

/// The greatest number of lanes.
const MAX_LANES: usize = 8;

const LIMB: u64 = (1 << 26) - 1;

/// A number in each lane, as five limbs of weights 2⁰, 2²⁶, …, 2¹⁰⁴.
type Limbs<V> = [V; 5];

/// A factor with limbs below 2²⁷, and five times each limb.
struct Factor<V> {
    limbs: Limbs<V>,
    wrapped: Limbs<V>,
}

impl<V: LimbLanes> Factor<V> {
    #[inline(always)]
    fn new(limbs: Limbs<V>) -> Self {
        let mut wrapped = limbs;
        for i in 0..5 {
            wrapped[i] = limbs[i].add(limbs[i].shift_left(2)).settle();
        }
        Self { limbs, wrapped }
    }

    /// Multiplies `a`, whose limbs are below 2²⁸, and adds `b`, whose limbs are below 2⁶⁰. The
    /// result's are below 2⁶¹.
    #[inline(always)]
    fn mul_add(&self, a: &Limbs<V>, b: Limbs<V>) -> Limbs<V> {
        let mut sum = b;
        for i in 0..5 {
            for k in 0..5 {
                let factor = if i <= k { self.limbs[k - i] } else { self.wrapped[k + 5 - i] };
                sum[k] = sum[k].add(a[i].mul(factor)).settle();
            }
        }
        sum
    }
}

/// Splits `low + high · 2⁶⁴ + top · 2¹²⁸`, where `top` is below 8, into limbs below 2²⁷.
#[inline(always)]
fn split<V: LimbLanes>(token: V::Token, low: V, high: V, top: V) -> Limbs<V> {
    let mask = V::splat(token, LIMB);
    [
        low.and(mask),
        low.shift_right(26).and(mask),
        low.shift_right(52).or(high.shift_left(12)).and(mask),
        high.shift_right(14).and(mask),
        high.shift_right(40).or(top.shift_left(24)),
    ]
}

/// Returns the numbers whose words are `words[0]`, `words[1]` and `words[2]`, lane by lane.
#[inline(always)]
fn load<V: LimbLanes>(token: V::Token, words: &[[u64; MAX_LANES]; 3]) -> Limbs<V> {
    split(token, V::load(token, &words[0]), V::load(token, &words[1]), V::load(token, &words[2]))
}

/// Returns the first `LANES` blocks, each with its bit 2¹²⁸.
#[inline(always)]
fn load_blocks<V: LimbLanes>(token: V::Token, blocks: &[u8]) -> Limbs<V> {
    let (low, high) = V::load_pairs(token, blocks);
    split(token, low, high, V::splat(token, 1))
}

/// Brings limbs below 2⁶¹ down to below 2²⁷, in two chains of carries that run side by side.
#[inline(always)]
fn carry<V: LimbLanes>(token: V::Token, mut a: Limbs<V>) -> Limbs<V> {
    let mask = V::splat(token, LIMB);
    for from in [3, 0, 4, 1, 2, 0, 3] {
        let excess = a[from].shift_right(26);
        a[from] = a[from].and(mask).settle();
        let excess = if from == 4 { excess.add(excess.shift_left(2)) } else { excess };
        a[(from + 1) % 5] = a[(from + 1) % 5].add(excess).settle();
    }
    a
}

/// Returns the sum of all lanes, whose limbs are below 2²⁷.
#[inline(always)]
fn sum_lanes<V: LimbLanes>(a: &Limbs<V>) -> Residue {
    let mut sums = [0; 5];
    for i in 0..5 {
        let mut lanes = [0; MAX_LANES];
        a[i].store(&mut lanes);
        for lane in 0..V::LANES {
            sums[i] += u128::from(lanes[lane]);
        }
    }
    let low = sums[0] + (sums[1] << 26) + (sums[2] << 52);
    let high = (low >> 64) + (sums[3] << 14) + (sums[4] << 40);
    scalar::carry(u128::from(low as u64) | (high << 64), (high >> 64) as u64)
}

/// Absorbs `blocks`, whose number is a positive multiple of `LANES`.
#[inline(always)]
pub(super) fn absorb<V: LimbLanes>(token: V::Token, state: &mut State, blocks: &[u8]) {
    barrier::align_frame();
    let mut power = [state.r[0], state.r[1], 0];
    let (mut last_powers, mut start) = ([[0; MAX_LANES]; 3], [[0; MAX_LANES]; 3]);
    for block in (0..V::LANES).rev() {
        let lane = 2 * block % V::LANES + 2 * block / V::LANES;
        for word in 0..3 {
            last_powers[word][lane] = power[word];
        }
        if block != 0 {
            power = state.times_r(power);
        }
    }
    for word in 0..3 {
        start[word][0] = state.accumulator[word];
    }
    let (low, high) = (V::splat(token, power[0]), V::splat(token, power[1]));
    let step = Factor::new(split(token, low, high, V::splat(token, power[2])));

    let (first, rest) = blocks.split_at(16 * V::LANES);
    let (mut a, carried) = (load_blocks::<V>(token, first), load::<V>(token, &start));
    for i in 0..5 {
        a[i] = a[i].add(carried[i]);
    }
    for batch in rest.chunks_exact(16 * V::LANES) {
        a = carry(token, step.mul_add(&a, load_blocks(token, batch)));
    }
    let last = Factor::new(load::<V>(token, &last_powers));
    state.accumulator = sum_lanes(&carry(token, last.mul_add(&a, [V::splat(token, 0); 5])));
    wipe(&mut last_powers);
}
