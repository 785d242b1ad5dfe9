//! The Montgomery ladder (RFC 7748, section 5).

use super::field::{Element, mask};

/// (486662 − 2) / 4.
const A24: u64 = 121_665;

/// Returns `X25519(scalar, u)` for a clamped `scalar`.
///
/// The standard's swaps only choose which point is doubled, as the sum is the same either way. So
/// this selects that point's `A` and `B`, and moves nothing else.
#[inline(always)]
pub(super) fn multiply(scalar: &[u8; 32], u: &[u8; 32]) -> [u8; 32] {
    let x1 = Element::decode(u);
    let (mut x2, mut z2, mut x3, mut z3) = (Element::ONE, Element::ZERO, x1, Element::ONE);
    let mut last_bit = 0;
    for t in (0..255).rev() {
        let bit = u64::from(scalar[t / 8] >> (t % 8)) & 1;
        let swap = mask(bit ^ last_bit);
        last_bit = bit;

        let (a, b, c, d) = (x2.add(z2), x2.sub(z2), x3.add(z3), x3.sub(z3));
        let (da, cb) = (d.mul(a), c.mul(b));
        let (aa, bb) = (a.select(c, swap).square(), b.select(d, swap).square());
        let e = aa.sub(bb);
        x3 = da.add(cb).square();
        z3 = da.sub(cb).square();
        x2 = aa.mul(bb);
        z2 = e.mul(e.mul_small_add(A24, aa));
        z3 = z3.mul(x1);
    }
    // The lowest bit of a clamped scalar is zero, so there is no last swap.
    x2.mul(z2.invert()).encode()
}
