//! The two matrix products and the error distribution, once for all vector widths.

use super::matrix::{Square, Tile, WIDTH};
use crate::arch::{I16Lanes, barrier};

/// Adds `x · yᵀ` to `out`.
#[inline(always)]
pub(super) fn add_dot_products<V: I16Lanes>(
    token: V::Token,
    x: &[Tile],
    y: &[Tile],
    out: &mut Square,
) {
    let y = &y[..x.len()];
    for k in 0..8 {
        let mut sums = [V::splat(token, 0); 8];
        for t in 0..x.len() {
            for part in 0..WIDTH / V::LANES {
                let at = V::LANES * part;
                let factor = V::load(token, &y[t].0[k][at..]);
                for i in 0..8 {
                    sums[i] = sums[i].add(V::load(token, &x[t].0[i][at..]).mul_low(factor));
                }
                // This keeps the compiler from vectorising the loop instead of the portable lanes.
                barrier::keep(&());
            }
        }
        for i in 0..8 {
            out.0[i][k] = out.0[i][k].wrapping_add(sum_of_lanes(sums[i]));
        }
    }
}

#[inline(always)]
fn sum_of_lanes<V: I16Lanes>(vector: V) -> i16 {
    let mut lanes = [0; WIDTH];
    vector.store(&mut lanes);
    let mut sum = 0i16;
    for j in 0..V::LANES {
        sum = sum.wrapping_add(lanes[j]);
    }
    sum
}

/// Adds `w · x` to `out`.
#[inline(always)]
pub(super) fn add_product<V: I16Lanes>(token: V::Token, w: &Square, x: &[Tile], out: &mut [Tile]) {
    let out = &mut out[..x.len()];
    let mut weights = [[V::splat(token, 0); 8]; 8];
    for i in 0..8 {
        for k in 0..8 {
            weights[i][k] = V::splat(token, w.0[i][k]);
        }
    }
    for t in 0..x.len() {
        for part in 0..WIDTH / V::LANES {
            let at = V::LANES * part;
            let mut rows = [V::splat(token, 0); 8];
            for k in 0..8 {
                rows[k] = V::load(token, &x[t].0[k][at..]);
            }
            for i in 0..8 {
                let mut sum = V::load(token, &out[t].0[i][at..]);
                for k in 0..8 {
                    sum = sum.add(rows[k].mul_low(weights[i][k]));
                }
                sum.store(&mut out[t].0[i][at..]);
            }
        }
    }
}

/// Replaces each r in `entries` with `Sample(r)`.
#[inline(always)]
pub(super) fn sample<V: I16Lanes>(token: V::Token, table: &[i16], entries: &mut [i16]) {
    let one = V::splat(token, 1);
    for part in entries.chunks_exact_mut(V::LANES) {
        let r = V::load(token, part);
        let t = r.shift_right(1).and(V::splat(token, 0x7fff));
        let mut e = V::splat(token, 0);
        for i in 0..table.len() {
            // Both are below 2¹⁵, so the sign of the difference says whether t is the greater.
            e = e.sub(V::splat(token, table[i]).sub(t).shift_right(15));
        }
        let odd = r.and(one);
        e.mul_low(one.sub(odd).sub(odd)).store(part);
    }
}
