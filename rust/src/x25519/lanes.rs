//! Moving four numbers into the lanes of 256-bit registers, and between those lanes.

use super::edwards::Addend;
use super::field::Element;
use super::table;
use crate::arch::U64Lanes;
use crate::arch::x86::{Avx2, Ymm, transpose};

/// Returns the indices with which [`Ymm::pick_u32`] takes these 64-bit lanes.
#[inline(always)]
pub(super) fn lanes(token: Avx2, from: [u64; 4]) -> Ymm {
    let mut indices = from;
    for i in 0..4 {
        indices[i] = 2 * from[i] + ((2 * from[i] + 1) << 32);
    }
    Ymm::load_u64(token, &indices)
}

/// Returns `b` if `mask` is all ones, and `a` if it is zero.
#[inline(always)]
pub(super) fn select(a: Ymm, b: Ymm, mask: Ymm) -> Ymm {
    a.xor(a.xor(b).bit_and(mask))
}

/// Rearranges the lanes of each limb by `indices`, which come from [`lanes`].
#[inline(always)]
pub(super) fn pick<const N: usize>(limbs: &[Ymm; N], indices: Ymm) -> [Ymm; N] {
    let mut picked = *limbs;
    for i in 0..N {
        picked[i] = limbs[i].pick_u32(indices);
    }
    picked
}

/// Returns word `i` of each number in entry `i`.
#[inline(always)]
pub(super) fn load_words(token: Avx2, n: [Element; 4]) -> [Ymm; 4] {
    let mut numbers = [Ymm::splat(token, 0); 4];
    for i in 0..4 {
        numbers[i] = Ymm::load_u64(token, &n[i].0);
    }
    transpose(numbers)
}

/// Returns the words of `[sum, difference, 1, product]` of `size · 16ⁱ` times the base point, with
/// the first two exchanged if `negative`. It reads the whole row of the table.
#[inline(always)]
pub(super) fn look_up(token: Avx2, i: usize, size: u64, negative: Ymm) -> [Ymm; 4] {
    let size = Ymm::splat(token, size).settle();
    let half = Ymm::load_u64(token, &Addend::NEUTRAL.sum.0);
    let half = half.bit_and(size.equal_u64(Ymm::splat(token, 0)).settle());
    let mut chosen = [half, half, Ymm::splat(token, 0)];
    for j in 0..8 {
        let wanted = size.equal_u64(Ymm::splat(token, j as u64 + 1)).settle();
        for k in 0..3 {
            chosen[k] =
                chosen[k].bit_or(Ymm::load_u64(token, &table::entry(i, j)[k]).bit_and(wanted));
        }
    }
    let (sum, difference) = (chosen[0], chosen[1]);
    let (sum, difference) = (select(sum, difference, negative), select(difference, sum, negative));
    transpose([sum, difference, Ymm::load_u64(token, &Element::ONE.0), chosen[2]])
}
