//! Polynomials as they are kept in memory. Every backend uses the standard's order.

use crate::storage::Zero;

/// The modulus.
pub(super) const Q: i32 = 8_380_417;

/// d, the number of low bits of t that the public key lacks.
pub(super) const DROPPED_BITS: u32 = 13;

/// An element of R_q or T_q: 256 integers, each standing for its residue modulo q.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Poly(pub(super) [i32; 256]);

impl Zero for Poly {
    const ZERO: Self = Self([0; 256]);
}

/// 256 fields of up to 20 bits. There is room for five blocks of SHAKE256, and for a vector load
/// that ends past the last field.
pub(super) type Packed = [u8; 680];

/// The half-bytes that `RejBoundedPoly` has accepted so far, with room for a block's surplus.
pub(super) type Accepted = [i16; 544];

/// A polynomial of the hint: 256 bytes, each 0 or 1.
pub(super) type Hint = [u8; 256];
