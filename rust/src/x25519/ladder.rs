//! The Montgomery ladder (RFC 7748, section 5).

use super::backend::X25519;
use super::field::{Element, mask};
use crate::arch::Portable;

/// (486662 − 2) / 4.
pub(super) const A24: u64 = 121_665;

/// Returns `X25519(scalar, u)` for a clamped `scalar`.
pub(super) fn multiply<B: X25519>(backend: B, scalar: &[u8; 32], u: &[u8; 32]) -> [u8; 32] {
    // The lowest bit of a clamped scalar is zero, so there is no last swap.
    let (x2, z2) = backend.climb(scalar, Element::decode(u));
    backend.encode_quotient(x2, z2)
}

/// Returns the standard's `swap` at the step `t`, as a mask: whether bits `t` and `t + 1` differ.
#[inline(always)]
pub(super) fn swap_mask(scalar: &[u8; 32], t: usize) -> u64 {
    let bits = (scalar[t / 8] >> (t % 8)) ^ (scalar[(t + 1) / 8] >> ((t + 1) % 8));
    mask(u64::from(bits & 1))
}

/// Returns `x_2` and `z_2` at the end of the ladder, for a clamped `scalar` and a tight `x1`.
///
/// The standard's swaps only choose which point is doubled, as the sum is the same either way. So
/// this selects that point's `A` and `B`, and moves nothing else.
#[inline(always)]
pub(super) fn climb(_token: Portable, scalar: &[u8; 32], x1: Element) -> (Element, Element) {
    let (mut x2, mut z2, mut x3, mut z3) = (Element::ONE, Element::ZERO, x1, Element::ONE);
    for t in (0..255).rev() {
        let swap = swap_mask(scalar, t);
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
    (x2, z2)
}
