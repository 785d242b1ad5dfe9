//! Polynomials as they are kept in memory. Every backend uses the standard's order.

use crate::storage::Zero;

/// The modulus.
pub(super) const Q: i16 = 3329;

/// The number of bytes in a polynomial with 12 bits to a coefficient.
pub(super) const ENCODED_LEN: usize = 384;

/// An element of R_q or T_q: 256 integers, each standing for its residue modulo q.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Poly(pub(crate) [i16; 256]);

impl Zero for Poly {
    const ZERO: Self = Self([0; 256]);
}

/// An element g of T_q, laid out so that each coefficient of a product f·g is the dot product of
/// a pair of f with a pair here. All are scaled by 2¹⁶, and at most 2496 in size.
#[derive(Clone, Copy)]
pub struct Multiplicand {
    /// The pairs (g₂ᵢ, γᵢ·g₂ᵢ₊₁), which give the even coefficients.
    pub(super) even: Poly,
    /// The pairs (g₂ᵢ₊₁, g₂ᵢ), which give the odd coefficients.
    pub(super) odd: Poly,
}

impl Zero for Multiplicand {
    const ZERO: Self = Self { even: Poly::ZERO, odd: Poly::ZERO };
}

/// The coefficients that `SampleNTT` has accepted so far, with room for a block's surplus.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Accepted(pub(super) [i16; 384]);
