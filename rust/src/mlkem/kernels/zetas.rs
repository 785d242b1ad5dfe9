//! Tables of powers of ζ = 17, computed at compile time.

use super::reduce::Twiddle;
use crate::arch::I16Lanes;
use crate::mlkem::poly::{Poly, Q};

/// A twiddle for each lane of 128 pairs.
pub(super) struct Table(Twiddle<Poly>);

/// Pair i multiplies by ζ^BitRev₇(i) in both lanes.
pub(super) static FORWARD: Table = Table::new(Kind::Forward);

/// Pair i multiplies by ζ^−BitRev₇(i) in both lanes.
pub(super) static INVERSE: Table = Table::new(Kind::Inverse);

/// Pair i multiplies by 2¹⁶ and by 2¹⁶·γᵢ, where γᵢ = ζ^(2·BitRev₇(i) + 1).
pub(super) static GAMMAS: Table = Table::new(Kind::Gammas);

/// 2¹⁶ modulo q.
pub(super) const R: u16 = 2285;

#[derive(Clone, Copy)]
enum Kind {
    Forward,
    Inverse,
    Gammas,
}

impl Table {
    const fn new(kind: Kind) -> Self {
        let mut table = Twiddle { value: Poly([0; 256]), times_q_inverse: Poly([0; 256]) };
        let mut lane = 0;
        while lane < 256 {
            let exponent = ((lane / 2) as u8).reverse_bits() / 2;
            let twiddle = Twiddle::new(match kind {
                Kind::Forward => times_zeta_power(1, exponent),
                // ζ²⁵⁶ is 1.
                Kind::Inverse => times_zeta_power(1, exponent.wrapping_neg()),
                Kind::Gammas => times_zeta_power(R, (lane % 2) as u8 * (2 * exponent + 1)),
            });
            table.value.0[lane] = twiddle.value;
            table.times_q_inverse.0[lane] = twiddle.times_q_inverse;
            lane += 1;
        }
        Self(table)
    }

    /// Returns the twiddles from lane `start` on.
    #[inline(always)]
    pub(super) fn load<V: I16Lanes>(&self, token: V::Token, start: usize) -> Twiddle<V> {
        Twiddle {
            value: V::load(token, &self.0.value.0[start..]),
            times_q_inverse: V::load(token, &self.0.times_q_inverse.0[start..]),
        }
    }

    /// Returns group number `group` of `N` twiddles, repeated to fill a vector.
    #[inline(always)]
    pub(super) fn repeat<V: I16Lanes, const N: usize>(
        &self,
        token: V::Token,
        group: usize,
    ) -> Twiddle<V> {
        Twiddle {
            value: V::load_repeated::<N>(token, &self.0.value.0[N * group..]),
            times_q_inverse: V::load_repeated::<N>(token, &self.0.times_q_inverse.0[N * group..]),
        }
    }
}

/// Returns `factor · ζ^exponent` modulo q.
const fn times_zeta_power(factor: u16, exponent: u8) -> u16 {
    let (mut product, mut square, mut bits) = (factor as u32, 17, exponent);
    while bits != 0 {
        if bits % 2 == 1 {
            product = product * square % Q as u32;
        }
        square = square * square % Q as u32;
        bits /= 2;
    }
    product as u16
}
