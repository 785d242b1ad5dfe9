//! Multiples of the base point, from a table on the Edwards curve.
//!
//! The scalar is written with 64 digits from −8 to 8. The odd digits are added first, the sum is
//! multiplied by 16, and then the even digits are added.

use super::edwards::{Addend, Point};
use super::field::{Element, mask};
use crate::storage::wipe;

/// Entry `8i + j` is `(j + 1) · 256ⁱ` times the base point. The compiler computes it.
#[allow(long_running_const_eval)]
static TABLE: [Addend; 256] = table();

const fn table() -> [Addend; 256] {
    // Each `before[n]` is the product of the earlier z, so that one inversion serves for all.
    let (mut points, mut before) = ([Point::BASE; 256], [Element::ONE; 257]);
    let (mut point, mut n) = (Point::BASE, 0);
    while n < 256 {
        points[n] = point;
        before[n + 1] = before[n].mul(point.z);
        point = if n % 8 < 7 {
            point.add(points[n - n % 8])
        } else {
            point.double().double().double().double().double()
        };
        n += 1;
    }
    let (mut table, mut inverse) = ([Addend::NEUTRAL; 256], before[256].invert());
    while n > 0 {
        n -= 1;
        table[n] = points[n].to_addend(inverse.mul(before[n]));
        inverse = inverse.mul(points[n].z);
    }
    table
}

/// Returns `(digit − 8) · 256ⁱ` times the base point, where `digit` is at most 16. It reads the
/// whole row of the table.
#[inline(always)]
fn look_up(i: usize, digit: u8) -> Addend {
    let signed = u64::from(digit).wrapping_sub(8);
    let negative = mask(signed >> 63);
    let size = (signed ^ negative).wrapping_sub(negative);
    let mut chosen = Addend::NEUTRAL;
    for j in 0..8 {
        let (entry, wanted) =
            (&TABLE[8 * i + j], mask((size ^ (j as u64 + 1)).wrapping_sub(1) >> 63));
        chosen.sum = chosen.sum.select(entry.sum, wanted);
        chosen.difference = chosen.difference.select(entry.difference, wanted);
        chosen.product = chosen.product.select(entry.product, wanted);
    }
    Addend {
        sum: chosen.sum.select(chosen.difference, negative),
        difference: chosen.difference.select(chosen.sum, negative),
        product: chosen.product.select(Element::ZERO.sub(chosen.product), negative),
    }
}

/// Returns `X25519(scalar, 9)` for a clamped `scalar`.
#[inline(always)]
pub(super) fn multiply(scalar: &[u8; 32]) -> [u8; 32] {
    // The digits, each plus 8, are those of the scalar plus 0x88…88. The last keeps its carry.
    let (mut digits, mut carry) = ([[0; 32]; 2], 0);
    for i in 0..32 {
        let sum = u16::from(scalar[i]).wrapping_add(0x88).wrapping_add(carry);
        digits[0][i] = (sum >> 4) as u8 & if i < 31 { 0x0f } else { 0x1f };
        digits[1][i] = sum as u8 & 0x0f;
        carry = sum >> 8;
    }
    let mut point = Point::NEUTRAL;
    for pass in 0..2 {
        for _ in 0..4 * pass {
            point = point.double();
        }
        for i in 0..32 {
            point = point.add_addend(look_up(i, digits[pass][i]));
        }
    }
    wipe(&mut digits);
    point.u().encode()
}
