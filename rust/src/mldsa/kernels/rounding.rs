//! Splitting coefficients into high and low parts, with no division (FIPS 204, section 7.4).

use crate::arch::I32Lanes;
use crate::mldsa::params::{NARROW_GAMMA2, WIDE_GAMMA2};
use crate::mldsa::poly::{DROPPED_BITS, Poly, Q};

#[inline(always)]
pub(crate) fn power2round<V: I32Lanes>(token: V::Token, f: &mut Poly, high: &mut Poly) {
    let unit = 1 << DROPPED_BITS;
    for i in 0..256 / V::LANES {
        let r = normalize(token, V::load(token, &f.0[V::LANES * i..]));
        let r1 = r.add(V::splat(token, unit / 2 - 1)).shift_right(DROPPED_BITS);
        r.sub(r1.mul_low(V::splat(token, unit))).store(&mut f.0[V::LANES * i..]);
        r1.store(&mut high.0[V::LANES * i..]);
    }
}

/// Returns how many values the high part takes.
#[inline(always)]
pub(crate) fn high_values(gamma2: i32) -> i32 {
    if gamma2 == NARROW_GAMMA2 { 44 } else { 16 }
}

/// The high part is ⌊(r + γ₂ − 1) / 2γ₂⌋, unless that wraps to 0. As 2⁹ divides 2γ₂, the dividend
/// can first drop nine bits. What is left is below 17,000, and the divisor below 1024, so a
/// reciprocal rounded up to 25 bits is exact.
#[inline(always)]
pub(crate) fn decompose<V: I32Lanes>(
    token: V::Token,
    gamma2: i32,
    f: &Poly,
    high: &mut Poly,
    low: &mut Poly,
) {
    const NARROW_RECIPROCAL: i32 = (1 << 25) / (NARROW_GAMMA2 >> 8) + 1;
    const WIDE_RECIPROCAL: i32 = (1 << 25) / (WIDE_GAMMA2 >> 8) + 1;
    let reciprocal = if gamma2 == NARROW_GAMMA2 { NARROW_RECIPROCAL } else { WIDE_RECIPROCAL };
    let values = high_values(gamma2);
    for i in 0..256 / V::LANES {
        let r = normalize(token, V::load(token, &f.0[V::LANES * i..]));
        let dividend = r.add(V::splat(token, gamma2 - 1)).shift_right(9);
        let r1 = dividend.mul_low(V::splat(token, reciprocal)).shift_right(25);
        let r0 = r.sub(r1.mul_low(V::splat(token, 2 * gamma2)));
        let wraps = V::splat(token, values - 1).sub(r1);
        r1.sub(r1.where_negative(wraps)).store(&mut high.0[V::LANES * i..]);
        r0.sub(V::splat(token, 1).where_negative(wraps)).store(&mut low.0[V::LANES * i..]);
    }
}

/// Applies `UseHint` (Algorithm 40) with a hint of 1 to the parts of a public coefficient.
#[inline(always)]
pub(crate) fn use_hint(gamma2: i32, high: i32, low: i32) -> i32 {
    let greatest = high_values(gamma2) - 1;
    if low > 0 {
        if high == greatest { 0 } else { high + 1 }
    } else if high == 0 {
        greatest
    } else {
        high - 1
    }
}

/// Reduces from size q − 1 to `0..q`.
#[inline(always)]
fn normalize<V: I32Lanes>(token: V::Token, r: V) -> V {
    r.add(V::splat(token, Q).where_negative(r))
}
