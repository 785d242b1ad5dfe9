//! Multiplication and reduction modulo q, in each lane and without division.

use crate::arch::I16Lanes;
use crate::mlkem::poly::Q;

/// q⁻¹ modulo 2¹⁶.
pub(super) const Q_INVERSE: i16 = -3327;

/// 2²⁶ / q, rounded.
const BARRETT_FACTOR: i16 = 20159;

/// A known factor for [`montgomery_mul`].
#[derive(Clone, Copy)]
pub(super) struct Twiddle<T> {
    pub(super) value: T,
    /// `value · q⁻¹` modulo 2¹⁶.
    pub(super) times_q_inverse: T,
}

impl Twiddle<i16> {
    /// Returns the twiddle that multiplies by `factor`: its value is `factor · 2¹⁶` modulo q, at
    /// most 1664 in size. For constants only, as it divides.
    pub(super) const fn new(factor: u16) -> Self {
        let residue = (((factor as u32) << 16) % Q as u32) as i16;
        let value = if residue > 1664 { residue - Q } else { residue };
        Self { value, times_q_inverse: value.wrapping_mul(Q_INVERSE) }
    }

    /// Returns the twiddle in every lane.
    #[inline(always)]
    pub(super) fn splat<V: I16Lanes>(self, token: V::Token) -> Twiddle<V> {
        Twiddle {
            value: V::splat(token, self.value),
            times_q_inverse: V::splat(token, self.times_q_inverse),
        }
    }
}

/// Returns `a · b · 2⁻¹⁶` modulo q, at most `|a · b| / 2¹⁶ + q / 2` in size. `b` is not −2¹⁵.
#[inline(always)]
pub(super) fn montgomery_mul<V: I16Lanes>(token: V::Token, a: V, b: Twiddle<V>) -> V {
    let quotient = a.mul_low(b.times_q_inverse);
    a.mul_high_difference(b.value, quotient, V::splat(token, Q))
}

/// Given the halves of a 32-bit `x` below 2³⁰ in size, returns `x · 2⁻¹⁶` modulo q, at most
/// `|x| / 2¹⁶ + q / 2` in size.
#[inline(always)]
pub(super) fn montgomery_reduce<V: I16Lanes>(token: V::Token, low: V, high: V) -> V {
    let quotient = low.mul_low(V::splat(token, Q_INVERSE));
    high.sub(quotient.mul_high(V::splat(token, Q)))
}

/// Returns the integer nearest to `a / q`.
#[inline(always)]
pub(super) fn barrett_quotient<V: I16Lanes>(token: V::Token, a: V) -> V {
    a.mul_high(V::splat(token, BARRETT_FACTOR)).add(V::splat(token, 1 << 9)).shift_right(10)
}

/// Returns `a` modulo q, in `0..q`.
#[inline(always)]
pub(super) fn barrett_reduce<V: I16Lanes>(token: V::Token, a: V) -> V {
    let q = V::splat(token, Q);
    let centred = a.sub(barrett_quotient(token, a).mul_low(q));
    centred.add(centred.shift_right(15).and(q))
}
