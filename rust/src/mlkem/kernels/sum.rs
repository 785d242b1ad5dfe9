//! Sums and differences of polynomials, and bringing them back to the range `0..q`.

use super::reduce::barrett_reduce;
use crate::arch::I16Lanes;
use crate::mlkem::poly::{Poly, Q};

/// Adds `g` to `f`.
#[inline(always)]
pub(crate) fn add<V: I16Lanes>(token: V::Token, f: &mut Poly, g: &Poly) {
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        V::load(token, &f.0[at..]).add(V::load(token, &g.0[at..])).store(&mut f.0[at..]);
    }
}

/// Subtracts `g` from `f`.
#[inline(always)]
pub(crate) fn subtract<V: I16Lanes>(token: V::Token, f: &mut Poly, g: &Poly) {
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        V::load(token, &f.0[at..]).sub(V::load(token, &g.0[at..])).store(&mut f.0[at..]);
    }
}

/// Reduces each coefficient to `0..q`.
#[inline(always)]
pub(crate) fn normalize<V: I16Lanes>(token: V::Token, f: &mut Poly) {
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        barrett_reduce(token, V::load(token, &f.0[at..])).store(&mut f.0[at..]);
    }
}

/// For coefficients in `0..4096`, returns 1 if one is q or more, and otherwise 0.
#[inline(always)]
pub(crate) fn excess(f: &Poly) -> u8 {
    let mut signs = 0;
    for i in 0..256 {
        signs |= Q - 1 - f.0[i];
    }
    (signs as u16 >> 15) as u8
}
