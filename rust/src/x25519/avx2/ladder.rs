//! The Montgomery ladder, with `[x_2, z_2, x_3, z_3]` in the four lanes.

use super::quad::Quad;
use crate::arch::x86::{Avx2, Ymm};
use crate::arch::{U64Lanes, barrier};
use crate::x25519::field::Element;
use crate::x25519::ladder::{A24, swap_mask};
use crate::x25519::lanes::{lanes, select};

/// Returns `x_2` and `z_2` at the end of the ladder, for a clamped `scalar` and a tight `x1`.
#[inline(always)]
pub(in crate::x25519) fn climb(token: Avx2, scalar: &[u8; 32], x1: Element) -> (Element, Element) {
    barrier::align_frame();
    let (zero, one) = (Element::ZERO, Element::ONE);
    let last_factors = Quad::new(token, [zero, zero, one, x1]);
    let mut points = Quad::new(token, [one, zero, x1, one]);
    for t in (0..255).rev() {
        points = step(token, &points, Ymm::splat(token, swap_mask(scalar, t)), &last_factors);
    }
    let points = points.elements();
    (points[0], points[1])
}

/// One step, in the standard's names. The swap is part of the first rearrangement.
#[inline(always)]
fn step(token: Avx2, points: &Quad, swap: Ymm, last_factors: &Quad) -> Quad {
    let abcd = points.sums_and_differences(token);
    let abab = select(lanes(token, [0, 1, 0, 1]), lanes(token, [2, 3, 2, 3]), swap);
    let abdc = select(lanes(token, [0, 1, 3, 2]), lanes(token, [2, 3, 1, 0]), swap);
    // [AA, BB, DA, CB], and then [AA + BB, E, DA + CB, DA − CB].
    let products = abcd.pick(abab).mul(token, &abcd.pick(abdc));
    let mixed = products.sums_and_differences(token);

    // [BB, AA + a24 · E, (DA + CB)², (DA − CB)²] times [AA, E, 1, x_1].
    let (mut left, mut right) = (mixed.square_uncarried(token), *last_factors);
    let a24 = Ymm::load_u64(token, &[0, A24, 0, 0]).settle();
    for i in 0..10 {
        let doubling = products.0[i].swap_pairs_u64().add_i64(mixed.0[i].mul_wide_u32(a24));
        left.0[i] = doubling.blend_high_half(left.0[i]);
        right.0[i] = products.0[i].blend_odd_u64(mixed.0[i]).blend_high_half(right.0[i]).settle();
    }
    left.carry(token).mul(token, &right)
}
