//! The number-theoretic transform and its inverse (FIPS 204, section 7.5).
//!
//! The butterflies form a tree, as in ML-KEM. Node 1 spans the whole polynomial; node n pairs each
//! coefficient of its first half with one of its second, using ζ^BitRev₈(n), and has those halves
//! as its children 2n and 2n + 1.
//!
//! There are two passes, each with eight vectors in registers. The *outer* pass takes vectors 32
//! coefficients apart, through nodes 1 to 7. The *inner* pass takes adjacent ones, through the
//! rest. Once a node spans just two vectors, zipping them puts the first halves of its children in
//! one vector and their second halves in the other. That repeats down to the leaves, and one more
//! zip restores the standard's order.

use super::zetas::{FORWARD, INVERSE, Twiddles};
use crate::arch::I32Lanes;
use crate::mldsa::poly::{Poly, Q};
use crate::unroll::unroll;

/// Applies NTT. Each of the eight layers adds less than 1.01q to the size.
#[inline(always)]
pub(crate) fn forward<V: I32Lanes>(token: V::Token, f: &mut Poly) {
    for column in 0..32 / V::LANES {
        let mut v = load(token, &f.0[V::LANES * column..], 32);
        across::<V, false>(token, &mut v, 1, 0);
        across::<V, false>(token, &mut v, 1, 1);
        across::<V, false>(token, &mut v, 1, 2);
        store(&v, &mut f.0[V::LANES * column..], 32);
    }
    for block in 0..32 / V::LANES {
        let node = 32 / V::LANES + block;
        let mut v = load(token, &f.0[8 * V::LANES * block..], V::LANES);
        if V::LANES <= 4 {
            across::<V, false>(token, &mut v, node, 0);
        }
        if V::LANES <= 8 {
            across::<V, false>(token, &mut v, node, 1);
        }
        across::<V, false>(token, &mut v, node, 2);
        zip(&mut v);
        within::<V, false, 2>(token, &mut v, node);
        zip(&mut v);
        within::<V, false, 4>(token, &mut v, node);
        zip(&mut v);
        if V::LANES >= 8 {
            within::<V, false, 8>(token, &mut v, node);
            zip(&mut v);
        }
        if V::LANES >= 16 {
            within::<V, false, 16>(token, &mut v, node);
            zip(&mut v);
        }
        store(&v, &mut f.0[8 * V::LANES * block..], V::LANES);
    }
}

/// Does as [`forward`] for sixteen lanes, where both turns of a pass fit in the registers. They
/// alternate, since the four butterflies of one turn cannot keep the multipliers busy.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(crate) fn forward_paired<V: I32Lanes>(token: V::Token, f: &mut Poly) {
    let (mut v, mut w) = (load(token, &f.0[0..], 32), load(token, &f.0[16..], 32));
    unroll!(depth in [0, 1, 2] {
        across::<V, false>(token, &mut v, 1, depth);
        across::<V, false>(token, &mut w, 1, depth);
    });
    store(&v, &mut f.0[0..], 32);
    store(&w, &mut f.0[16..], 32);

    let (mut v, mut w) = (load(token, &f.0[0..], 16), load(token, &f.0[128..], 16));
    across::<V, false>(token, &mut v, 2, 2);
    across::<V, false>(token, &mut w, 3, 2);
    zipped_layer::<V, 2>(token, &mut v, &mut w);
    zipped_layer::<V, 4>(token, &mut v, &mut w);
    zipped_layer::<V, 8>(token, &mut v, &mut w);
    zipped_layer::<V, 16>(token, &mut v, &mut w);
    zip(&mut v);
    zip(&mut w);
    store(&v, &mut f.0[0..], 16);
    store(&w, &mut f.0[128..], 16);
}

/// Zips the vectors of nodes 2 and 3, and applies the layer in which `N` nodes then share each two.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn zipped_layer<V: I32Lanes, const N: usize>(token: V::Token, v: &mut [V; 8], w: &mut [V; 8]) {
    zip(v);
    zip(w);
    within::<V, false, N>(token, v, 2);
    within::<V, false, N>(token, w, 3);
}

/// Applies NTT⁻¹ and multiplies by 2³², from size q to size (q − 1)/2. Each layer at most doubles
/// the size, and 256q is below 2³¹.
#[inline(always)]
pub(crate) fn inverse<V: I32Lanes>(token: V::Token, f: &mut Poly) {
    for block in 0..32 / V::LANES {
        let node = 32 / V::LANES + block;
        let mut v = load(token, &f.0[8 * V::LANES * block..], V::LANES);
        if V::LANES >= 16 {
            unzip(&mut v);
            within::<V, true, 16>(token, &mut v, node);
        }
        if V::LANES >= 8 {
            unzip(&mut v);
            within::<V, true, 8>(token, &mut v, node);
        }
        unzip(&mut v);
        within::<V, true, 4>(token, &mut v, node);
        unzip(&mut v);
        within::<V, true, 2>(token, &mut v, node);
        unzip(&mut v);
        across::<V, true>(token, &mut v, node, 2);
        if V::LANES <= 8 {
            across::<V, true>(token, &mut v, node, 1);
        }
        if V::LANES <= 4 {
            across::<V, true>(token, &mut v, node, 0);
        }
        store(&v, &mut f.0[8 * V::LANES * block..], V::LANES);
    }
    for column in 0..32 / V::LANES {
        let mut v = load(token, &f.0[V::LANES * column..], 32);
        across::<V, true>(token, &mut v, 1, 2);
        across::<V, true>(token, &mut v, 1, 1);
        across::<V, true>(token, &mut v, 1, 0);
        unroll!(i in [0, 1, 2, 3] {
            v[i] = center(token, barrett::<V, 1>(token, v[i], &INVERSE, 0));
            v[i + 4] = center(token, v[i + 4]);
        });
        store(&v, &mut f.0[V::LANES * column..], 32);
    }
}

/// Applies the nodes `depth` levels below `node`, which spans `v`, for a depth up to 2.
#[inline(always)]
fn across<V: I32Lanes, const INVERT: bool>(
    token: V::Token,
    v: &mut [V; 8],
    node: usize,
    depth: usize,
) {
    let distance = 4 >> depth;
    unroll!(i in [0, 1, 2, 3] {
        let child = i >> (2 - depth);
        let j = i + distance * child;
        (v[j], v[j + distance]) =
            butterfly::<V, INVERT, 1>(token, v[j], v[j + distance], (node << depth) + child);
    });
}

/// Applies the layer below `node` in which `N` nodes share each two zipped vectors.
#[inline(always)]
fn within<V: I32Lanes, const INVERT: bool, const N: usize>(
    token: V::Token,
    v: &mut [V; 8],
    node: usize,
) {
    unroll!(i in [0, 1, 2, 3] {
        (v[2 * i], v[2 * i + 1]) =
            butterfly::<V, INVERT, N>(token, v[2 * i], v[2 * i + 1], N * (4 * node + i));
    });
}

/// Applies the `N` nodes from `node` on, which take turns lane by lane.
#[inline(always)]
fn butterfly<V: I32Lanes, const INVERT: bool, const N: usize>(
    token: V::Token,
    a: V,
    b: V,
    node: usize,
) -> (V, V) {
    if INVERT {
        (a.add(b), barrett::<V, N>(token, a.sub(b), &INVERSE, node))
    } else {
        let t = barrett::<V, N>(token, b, &FORWARD, node);
        (a.add(t), a.sub(t))
    }
}

/// Multiplies lane i by entry `first + i % N` of `table`, modulo q. The result is within
/// `|a| · q / 2³³` of the range from 0 to q, so always above −q/4 and below 5q/4.
#[inline(always)]
fn barrett<V: I32Lanes, const N: usize>(
    token: V::Token,
    a: V,
    table: &Twiddles,
    first: usize,
) -> V {
    let factor = V::load_repeated::<N>(token, &table.factors[first..]);
    let quotient = a.mul_high(V::load_repeated::<N>(token, &table.quotients[first..]));
    a.mul_low(factor).sub(quotient.mul_low(V::splat(token, Q)))
}

/// Reduces a result of [`barrett`] to size (q − 1)/2.
#[inline(always)]
fn center<V: I32Lanes>(token: V::Token, a: V) -> V {
    a.sub(V::splat(token, Q).where_negative(V::splat(token, (Q - 1) / 2).sub(a)))
}

#[inline(always)]
fn zip<V: I32Lanes>(v: &mut [V; 8]) {
    unroll!(i in [0, 2, 4, 6] {
        (v[i], v[i + 1]) = v[i].zip(v[i + 1]);
    });
}

#[inline(always)]
fn unzip<V: I32Lanes>(v: &mut [V; 8]) {
    unroll!(i in [0, 2, 4, 6] {
        (v[i], v[i + 1]) = v[i].unzip(v[i + 1]);
    });
}

/// Returns the eight vectors that start `stride` coefficients apart.
#[inline(always)]
fn load<V: I32Lanes>(token: V::Token, from: &[i32], stride: usize) -> [V; 8] {
    let mut v = [V::splat(token, 0); 8];
    for i in 0..8 {
        v[i] = V::load(token, &from[stride * i..]);
    }
    v
}

/// Undoes [`load`].
#[inline(always)]
fn store<V: I32Lanes>(v: &[V; 8], to: &mut [i32], stride: usize) {
    for i in 0..8 {
        v[i].store(&mut to[stride * i..]);
    }
}
