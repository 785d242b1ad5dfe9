//! Products in T_q (FIPS 203, Algorithms 11 and 12), summed in 32 bits and reduced once.

use super::reduce::{Twiddle, montgomery_mul, montgomery_reduce};
use super::zetas::{GAMMAS, R};
use crate::arch::I16Lanes;
use crate::mlkem::poly::{Multiplicand, Poly};

/// The twiddle that multiplies by 2¹⁶, which the reduction in [`dot`] divides out again.
const TIMES_R: Twiddle<i16> = Twiddle::new(R);

/// Lays out `g` as a [`Multiplicand`].
#[inline(always)]
pub(crate) fn prepare<V: I16Lanes>(token: V::Token, g: &Poly, out: &mut Multiplicand) {
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        let pairs = V::load(token, &g.0[at..]);
        let even = montgomery_mul(token, pairs, GAMMAS.load(token, at));
        let odd = montgomery_mul(token, pairs.swap_within_pairs(), TIMES_R.splat(token));
        even.store(&mut out.even.0[at..]);
        odd.store(&mut out.odd.0[at..]);
    }
}

/// Sets `out` to the sum of `f[stride · j] ∘ g[j]`. The 32-bit sums reach 8 · 3328 · 2496.
#[inline(always)]
pub(crate) fn dot<V: I16Lanes>(
    token: V::Token,
    f: &[Poly],
    stride: usize,
    g: &[Multiplicand],
    out: &mut Poly,
) {
    let zero = V::splat(token, 0).dot_pairs(V::splat(token, 0));
    for block in 0..64 / V::LANES {
        let (mut even, mut odd) = ([zero; 4], [zero; 4]);
        for j in 0..g.len() {
            for i in 0..4 {
                let at = V::LANES * (4 * block + i);
                let pairs = V::load(token, &f[stride * j].0[at..]);
                even[i] = V::add_wide(even[i], pairs.dot_pairs(V::load(token, &g[j].even.0[at..])));
                odd[i] = V::add_wide(odd[i], pairs.dot_pairs(V::load(token, &g[j].odd.0[at..])));
            }
        }
        for i in 0..4 {
            let (low, high) = V::split_wide(even[i], odd[i]);
            montgomery_reduce(token, low, high).store(&mut out.0[V::LANES * (4 * block + i)..]);
        }
    }
}
