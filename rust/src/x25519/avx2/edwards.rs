//! Additions from the table, with a point's `[y, x, z, t]` in the four lanes.

use super::quad::Quad;
use crate::arch::x86::{Avx2, Ymm};
use crate::arch::{U64Lanes, barrier};
use crate::x25519::edwards::Point;
use crate::x25519::fixed_base::sign_and_size;
use crate::x25519::lanes::{lanes, look_up, select};

/// Returns the sum of the multiples `(digits[i] − 8) · 16ⁱ` of the base point.
#[inline(always)]
pub(in crate::x25519) fn add_multiples(token: Avx2, digits: &[u8; 64]) -> Point {
    barrier::align_frame();
    let start = Point::NEUTRAL;
    let mut point = Quad::new(token, [start.y, start.x, start.z, start.t]);
    for i in 0..64 {
        let (negative, size) = sign_and_size(digits[i]);
        let negative = Ymm::splat(token, negative).settle();
        let addend = Quad::from_words(token, look_up(token, i, size, negative));
        point = add(token, &point, &addend, negative);
    }
    let point = point.elements();
    Point { y: point[0], x: point[1], z: point[2], t: point[3] }
}

/// Does as [`Point::add`]. If `negative`, the addend's `product` counts with the other sign.
#[inline(always)]
fn add(token: Avx2, point: &Quad, addend: &Quad, negative: Ymm) -> Quad {
    let mut factors = point.sums_and_differences(token);
    for i in 0..10 {
        factors.0[i] = factors.0[i].blend_high_half(point.0[i]).settle();
    }
    // The new point's y and x, and then what they are divided by: `[y, x, x_below, y_below]`.
    let fractions = factors.mul(token, addend).sums_and_differences(token);
    let left = select(lanes(token, [0, 1, 2, 1]), lanes(token, [0, 1, 3, 1]), negative);
    let right = select(lanes(token, [2, 3, 3, 0]), lanes(token, [3, 2, 2, 0]), negative);
    fractions.pick(left).mul(token, &fractions.pick(right))
}
