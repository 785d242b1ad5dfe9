//! Compression and decompression (FIPS 203, section 4.2.1), without division.

use super::reduce::{Q_INVERSE, Twiddle, barrett_quotient, montgomery_mul};
use crate::arch::I16Lanes;
use crate::mlkem::poly::{Poly, Q};

/// Replaces each x with the integer y nearest to `2^D · x / q`, modulo `2^D`.
///
/// Write `2^D · x = y · q + r` with `|r| < q / 2`. Then r is the centred residue of any
/// `w ≡ 2^D · x`, say `w − t · q`, and `y ≡ −r · q⁻¹ ≡ t − w · q⁻¹` modulo `2^D`.
#[inline(always)]
pub(crate) fn compress<V: I16Lanes, const D: usize>(token: V::Token, f: &mut Poly) {
    let scale = const { Twiddle::new(1 << D) }.splat(token);
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        let w = montgomery_mul(token, V::load(token, &f.0[at..]), scale);
        let y = barrett_quotient(token, w).sub(w.mul_low(V::splat(token, Q_INVERSE)));
        y.and(V::splat(token, (1 << D) - 1)).store(&mut f.0[at..]);
    }
}

/// Replaces each y with the integer nearest to `q · y / 2^D`, with halves rounded up.
#[inline(always)]
pub(crate) fn decompress<V: I16Lanes, const D: usize>(token: V::Token, f: &mut Poly) {
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        let raised = V::load(token, &f.0[at..]).mul_low(V::splat(token, 1 << (15 - D)));
        let doubled = raised.mul_high(V::splat(token, 4 * Q));
        doubled.add(V::splat(token, 1)).shift_right(1).store(&mut f.0[at..]);
    }
}
