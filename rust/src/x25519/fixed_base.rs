//! Multiples of the base point, from a table on the Edwards curve.
//!
//! The scalar is written in base 16 with digits from −8 to 8, and each digit picks one entry.

use super::backend::X25519;
use super::edwards::{Addend, Point};
use super::field::{Element, mask};
use super::table;
use crate::arch::Portable;
use crate::storage::wipe;

/// Returns a mask of whether `digit − 8` is negative, and its size.
#[inline(always)]
pub(super) fn sign_and_size(digit: u8) -> (u64, u64) {
    let signed = u64::from(digit).wrapping_sub(8);
    let negative = mask(signed >> 63);
    (negative, (signed ^ negative).wrapping_sub(negative))
}

/// Returns `(digit − 8) · 16ⁱ` times the base point, where `digit` is at most 16. It reads the
/// whole row of the table.
#[inline(always)]
fn look_up(i: usize, digit: u8) -> Addend {
    let (negative, size) = sign_and_size(digit);
    let mut chosen = Addend::NEUTRAL;
    for j in 0..8 {
        let (entry, wanted) =
            (table::entry(i, j), mask((size ^ (j as u64 + 1)).wrapping_sub(1) >> 63));
        chosen.sum = chosen.sum.select(Element(entry[0]), wanted);
        chosen.difference = chosen.difference.select(Element(entry[1]), wanted);
        chosen.product = chosen.product.select(Element(entry[2]), wanted);
    }
    Addend {
        sum: chosen.sum.select(chosen.difference, negative),
        difference: chosen.difference.select(chosen.sum, negative),
        product: chosen.product.select(Element::ZERO.sub(chosen.product), negative),
    }
}

/// Returns the sum of the multiples `(digits[i] − 8) · 16ⁱ` of the base point.
#[inline(always)]
pub(super) fn add_multiples(_token: Portable, digits: &[u8; 64]) -> Point {
    let mut point = Point::NEUTRAL;
    for i in 0..64 {
        point = point.add(look_up(i, digits[i]));
    }
    point
}

/// Returns `X25519(scalar, 9)` for a clamped `scalar`.
pub(super) fn multiply<B: X25519>(backend: B, scalar: &[u8; 32]) -> [u8; 32] {
    // The digits, each plus 8, are those of the scalar plus 0x88…88. The last keeps its carry.
    let (mut digits, mut carry) = ([0; 64], 0);
    for i in 0..32 {
        let sum = u16::from(scalar[i]).wrapping_add(0x88).wrapping_add(carry);
        digits[2 * i + 1] = (sum >> 4) as u8 & if i < 31 { 0x0f } else { 0x1f };
        digits[2 * i] = sum as u8 & 0x0f;
        carry = sum >> 8;
    }
    let point = backend.add_multiples(&digits);
    wipe(&mut digits);
    // On Curve25519, u is (1 + y) / (1 − y).
    backend.encode_quotient(point.z.add(point.y), point.z.sub(point.y))
}

#[cfg(test)]
mod tests {
    use super::{Addend, Element, Point, table};

    fn small(n: u64) -> Element {
        Element([n, 0, 0, 0])
    }

    fn words(a: Element) -> [u64; 4] {
        Element::decode(&a.mul(Element::ONE).encode()).0
    }

    #[test]
    fn the_table_holds_the_multiples_of_the_base_point() {
        let d = Element::ZERO.sub(small(121_665)).mul(small(121_666).invert());
        let addend = |point: Point| {
            let (x, y) = (point.x.mul(point.z.invert()), point.y.mul(point.z.invert()));
            let half = small(2).invert();
            let (sum, difference) = (y.add(x).mul(half), y.sub(x).mul(half));
            Addend { sum, difference, product: d.mul(x).mul(y) }
        };
        let [sum, difference, product] = [0, 1, 2].map(|k| Element(table::entry(0, 0)[k]));
        let mut base = Point::NEUTRAL.add(Addend { sum, difference, product });
        let (x, y) = (sum.sub(difference), sum.add(difference));
        let (xx, yy) = (x.square(), y.square());
        assert_eq!(words(yy.sub(xx)), words(Element::ONE.add(d.mul(xx).mul(yy))));
        assert_eq!((words(y.mul(small(5))), words(x)[0] & 1), (small(4).0, 0));

        for i in 0..64 {
            let mut multiple = base;
            for j in 0..8 {
                let Addend { sum, difference, product } = addend(multiple);
                assert_eq!(table::entry(i, j), [sum, difference, product].map(words));
                multiple = multiple.add(addend(base));
            }
            base = (0..4).fold(base, |point, _| point.add(addend(point)));
        }
    }
}
