//! Additions from the table, with a point's `[y, x, z, t]` in the four lanes.

use super::quad::Quad;
use crate::arch::x86::{Ifma, Ymm};
use crate::arch::{U64Lanes, barrier};
use crate::x25519::edwards::Point;
use crate::x25519::fixed_base::sign_and_size;
use crate::x25519::lanes::{lanes, look_up, select};

/// Returns the sum of the multiples `(digits[i] − 8) · 16ⁱ` of the base point.
#[inline(always)]
pub(in crate::x25519) fn add_multiples(token: Ifma, digits: &[u8; 64]) -> Point {
    barrier::align_frame();
    let (avx2, start) = (token.avx2(), Point::NEUTRAL);
    let mut point = Quad::new(avx2, [start.y, start.x, start.z, start.t]);
    for i in 0..64 {
        let (negative, size) = sign_and_size(digits[i]);
        let negative = Ymm::splat(avx2, negative).settle();
        let addend = Quad::from_words(avx2, look_up(avx2, i, size, negative));
        point = add(token, &point, &addend, negative);
    }
    let point = point.carry(token).elements();
    Point { y: point[0], x: point[1], z: point[2], t: point[3] }
}

/// Does as [`Point::add`], from a wide point to another. If `negative`, the addend's `product`
/// counts with the other sign.
#[inline(always)]
fn add(token: Ifma, point: &Quad, addend: &Quad, negative: Ymm) -> Quad {
    let avx2 = token.avx2();
    let mut factors = point.sums_and_differences(avx2);
    for i in 0..5 {
        factors.0[i] = factors.0[i].blend_high_half(point.0[i]);
    }
    // The new point's y and x, and then what they are divided by: `[y, x, x_below, y_below]`.
    let fractions = factors.carry(token).mul(token, addend).sums_and_differences(avx2).carry(token);
    let left = select(lanes(avx2, [0, 1, 2, 1]), lanes(avx2, [0, 1, 3, 1]), negative);
    let right = select(lanes(avx2, [2, 3, 3, 0]), lanes(avx2, [3, 2, 2, 0]), negative);
    fractions.pick(left).mul(token, &fractions.pick(right))
}
