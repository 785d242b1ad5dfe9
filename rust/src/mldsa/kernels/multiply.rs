//! Products in the NTT domain (FIPS 204, Algorithms 45 and 48).

use crate::arch::I32Lanes;
use crate::mldsa::poly::{Poly, Q};
use crate::unroll::unroll;

/// q⁻¹ modulo 2³².
const Q_INVERSE: i32 = 58_728_449;

/// Sets `out` to the sum of `f[j] · g[j]`, divided by 2³² modulo q. The sum is kept in 64 bits and
/// reduced once; if it is at most 256q², the result has size q.
#[inline(always)]
pub(crate) fn dot<V: I32Lanes>(token: V::Token, f: &[Poly], g: &[Poly], out: &mut Poly) {
    let g = &g[..f.len()];
    let zero = V::splat(token, 0);
    for group in 0..64 / V::LANES {
        let mut sums = [zero.mul_wide(zero); 4];
        for j in 0..f.len() {
            unroll!(i in [0, 1, 2, 3] {
                let at = V::LANES * (4 * group + i);
                let product = V::load(token, &f[j].0[at..]).mul_wide(V::load(token, &g[j].0[at..]));
                sums[i] = V::add_wide(sums[i], product);
            });
        }
        unroll!(i in [0, 1, 2, 3] {
            montgomery::<V>(token, sums[i]).store(&mut out.0[V::LANES * (4 * group + i)..]);
        });
    }
}

/// Returns `a / 2³²` modulo q, of size `|a| / 2³² + q / 2`.
#[inline(always)]
fn montgomery<V: I32Lanes>(token: V::Token, a: V::Wide) -> V {
    let multiple = V::low(a).mul_low(V::splat(token, Q_INVERSE));
    V::high(a).sub(multiple.mul_high(V::splat(token, Q)))
}
