//! The Montgomery ladder, with `[x_2, z_2, x_3, z_3]` in the four lanes.

use super::quad::Quad;
use crate::arch::x86::{Ifma, Ymm};
use crate::arch::{U64Lanes, barrier};
use crate::x25519::field::Element;
use crate::x25519::ladder::{A24, swap_mask};
use crate::x25519::lanes::{lanes, select};

/// Returns `x_2` and `z_2` at the end of the ladder, for a clamped `scalar` and a tight `x1`.
#[inline(always)]
pub(in crate::x25519) fn climb(token: Ifma, scalar: &[u8; 32], x1: Element) -> (Element, Element) {
    barrier::align_frame();
    let (avx2, zero, one) = (token.avx2(), Element::ZERO, Element::ONE);
    let last_factors = Quad::new(avx2, [zero, zero, one, x1]);
    let mut points = Quad::new(avx2, [one, zero, x1, one]);
    for t in (0..255).rev() {
        let swap = Ymm::splat(avx2, swap_mask(scalar, t)).settle();
        points = step(token, &points, swap, &last_factors);
    }
    let points = points.carry(token).elements();
    (points[0], points[1])
}

/// One step on wide numbers, in the standard's names. The swap is part of the first rearrangement.
#[inline(always)]
fn step(token: Ifma, points: &Quad, swap: Ymm, last_factors: &Quad) -> Quad {
    let avx2 = token.avx2();
    let abcd = points.sums_and_differences(avx2).carry(token);
    let abab = select(lanes(avx2, [0, 1, 0, 1]), lanes(avx2, [2, 3, 2, 3]), swap);
    let abdc = select(lanes(avx2, [0, 1, 3, 2]), lanes(avx2, [2, 3, 1, 0]), swap);
    // [AA, BB, DA, CB], and then [AA + BB, E, DA + CB, DA − CB].
    let products = abcd.pick(abab).mul(token, &abcd.pick(abdc));
    let mixed = products.sums_and_differences(avx2).carry(token);

    let mut factors = mixed;
    for i in 0..5 {
        let a24 = Ymm::load_u64(avx2, &[0, if i == 0 { A24 } else { 0 }, 0, 0]);
        factors.0[i] = a24.blend_high_half(mixed.0[i]);
    }
    // [BB, AA + a24 · E, (DA + CB)², (DA − CB)²] times [AA, E, 1, x_1].
    let (mut left, mut right) = (mixed.mul(token, &factors), products.carry(token));
    for i in 0..5 {
        let bb_aa = products.0[i].swap_pairs_u64().blend_high_half(Ymm::splat(avx2, 0));
        left.0[i] = left.0[i].add_i64(bb_aa);
        right.0[i] = right.0[i].blend_odd_u64(mixed.0[i]).blend_high_half(last_factors.0[i]);
    }
    left.carry(token).mul(token, &right)
}
