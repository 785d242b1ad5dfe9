//! The number-theoretic transform and its inverse (FIPS 203, section 4.3).
//!
//! The butterflies form a tree. Node 1 spans the whole polynomial; node n pairs each coefficient
//! of its first half with one of its second, using ζ^BitRev₇(n), and has those halves as its
//! children 2n and 2n + 1.
//!
//! A *block* of eight vectors stays in registers for all the layers that fit in it. Once a node
//! spans just two vectors, zipping them puts the first halves of its children in one vector and
//! their second halves in the other, with the children taking turns pair by pair. That repeats
//! down to the leaves, and one more zip restores the standard's order.

use super::reduce::{Twiddle, montgomery_mul};
use super::zetas::{FORWARD, INVERSE};
use crate::arch::I16Lanes;
use crate::mlkem::poly::Poly;

/// The twiddle that divides by 128.
const SCALE: Twiddle<i16> = Twiddle::new(3303);

/// Applies NTT. Each of the seven layers adds at most 2496 to the size.
#[inline(always)]
pub(crate) fn forward<V: I16Lanes>(token: V::Token, f: &mut Poly) {
    let blocks = 32 / V::LANES;
    for node in 1..blocks {
        outer_node::<V, false>(token, f, node);
    }
    for block in 0..blocks {
        let (node, coefficients) = (blocks + block, &mut f.0[8 * V::LANES * block..]);
        let mut v = load_block(token, coefficients);
        across::<V, false>(token, &mut v, node);
        zip(&mut v);
        within::<V, false, 4>(token, &mut v, node);
        zip(&mut v);
        within::<V, false, 8>(token, &mut v, node);
        zip(&mut v);
        if V::LANES >= 16 {
            within::<V, false, 16>(token, &mut v, node);
            zip(&mut v);
        }
        if V::LANES >= 32 {
            within::<V, false, 32>(token, &mut v, node);
            zip(&mut v);
        }
        store_block(&v, coefficients);
    }
}

/// Applies NTT⁻¹. Each layer at most doubles the size. The division by 128 comes after the third,
/// where it also brings the size down from 21600 to 1833.
#[inline(always)]
pub(crate) fn inverse<V: I16Lanes>(token: V::Token, f: &mut Poly) {
    let blocks = 32 / V::LANES;
    for block in 0..blocks {
        let (node, coefficients) = (blocks + block, &mut f.0[8 * V::LANES * block..]);
        let mut v = load_block(token, coefficients);
        if V::LANES >= 32 {
            unzip(&mut v);
            within::<V, true, 32>(token, &mut v, node);
        }
        if V::LANES >= 16 {
            unzip(&mut v);
            within::<V, true, 16>(token, &mut v, node);
        }
        unzip(&mut v);
        within::<V, true, 8>(token, &mut v, node);
        unzip(&mut v);
        within::<V, true, 4>(token, &mut v, node);
        unzip(&mut v);
        across::<V, true>(token, &mut v, node);
        store_block(&v, coefficients);
    }
    for node in (1..blocks).rev() {
        outer_node::<V, true>(token, f, node);
    }
}

/// Applies node 1, 2 or 3 through memory.
#[inline(always)]
fn outer_node<V: I16Lanes, const INVERT: bool>(token: V::Token, f: &mut Poly, node: usize) {
    let (start, len) = if node == 1 { (0, 128) } else { (128 * (node - 2), 64) };
    for i in 0..len / V::LANES {
        let j = start + V::LANES * i;
        let (a, b) = (V::load(token, &f.0[j..]), V::load(token, &f.0[j + len..]));
        let (a, b) = butterfly::<V, INVERT, 2>(token, a, b, node, len);
        a.store(&mut f.0[j..]);
        b.store(&mut f.0[j + len..]);
    }
}

/// Applies the three layers that pair whole vectors of the block that `node` spans.
#[inline(always)]
fn across<V: I16Lanes, const INVERT: bool>(token: V::Token, v: &mut [V; 8], node: usize) {
    across_layer::<V, INVERT>(token, v, node, if INVERT { 2 } else { 0 });
    across_layer::<V, INVERT>(token, v, node, 1);
    across_layer::<V, INVERT>(token, v, node, if INVERT { 0 } else { 2 });
}

/// Applies the nodes `depth` levels below `node`, for a depth up to 2.
#[inline(always)]
fn across_layer<V: I16Lanes, const INVERT: bool>(
    token: V::Token,
    v: &mut [V; 8],
    node: usize,
    depth: usize,
) {
    let distance = 4 >> depth;
    for i in 0..4 {
        let child = i >> (2 - depth);
        let j = i + distance * child;
        let (node, len) = ((node << depth) + child, distance * V::LANES);
        (v[j], v[j + distance]) =
            butterfly::<V, INVERT, 2>(token, v[j], v[j + distance], node, len);
    }
}

/// Applies the layer below `node` in which `N / 2` nodes share each two zipped vectors.
#[inline(always)]
fn within<V: I16Lanes, const INVERT: bool, const N: usize>(
    token: V::Token,
    v: &mut [V; 8],
    node: usize,
) {
    for i in 0..4 {
        let (a, b, len) = (v[2 * i], v[2 * i + 1], 2 * V::LANES / N);
        (v[2 * i], v[2 * i + 1]) = butterfly::<V, INVERT, N>(token, a, b, 4 * node + i, len);
    }
}

/// Applies a butterfly in each lane, with group number `group` of `N` twiddles.
/// `len` is the distance between the two coefficients, as in the standard.
#[inline(always)]
fn butterfly<V: I16Lanes, const INVERT: bool, const N: usize>(
    token: V::Token,
    a: V,
    b: V,
    group: usize,
    len: usize,
) -> (V, V) {
    if INVERT {
        let sum = a.add(b);
        let product = montgomery_mul(token, a.sub(b), INVERSE.repeat::<V, N>(token, group));
        if len == 8 {
            let scale = SCALE.splat(token);
            (montgomery_mul(token, sum, scale), montgomery_mul(token, product, scale))
        } else {
            (sum, product)
        }
    } else {
        let t = montgomery_mul(token, b, FORWARD.repeat::<V, N>(token, group));
        (a.add(t), a.sub(t))
    }
}

#[inline(always)]
fn zip<V: I16Lanes>(v: &mut [V; 8]) {
    for i in 0..4 {
        (v[2 * i], v[2 * i + 1]) = v[2 * i].zip_pairs(v[2 * i + 1]);
    }
}

#[inline(always)]
fn unzip<V: I16Lanes>(v: &mut [V; 8]) {
    for i in 0..4 {
        (v[2 * i], v[2 * i + 1]) = v[2 * i].unzip_pairs(v[2 * i + 1]);
    }
}

#[inline(always)]
fn load_block<V: I16Lanes>(token: V::Token, from: &[i16]) -> [V; 8] {
    let mut v = [V::splat(token, 0); 8];
    for i in 0..8 {
        v[i] = V::load(token, &from[V::LANES * i..]);
    }
    v
}

#[inline(always)]
fn store_block<V: I16Lanes>(v: &[V; 8], to: &mut [i16]) {
    for i in 0..8 {
        v[i].store(&mut to[V::LANES * i..]);
    }
}
