//! The centred binomial distribution (FIPS 203, Algorithm 8).

use crate::arch::I16Lanes;
use crate::mlkem::poly::Poly;

/// Replaces each field of `2 · ETA` bits with the number of ones in its low half, less the number
/// in its high half.
#[inline(always)]
pub(crate) fn binomial<V: I16Lanes, const ETA: usize>(token: V::Token, f: &mut Poly) {
    let lowest_bits = V::splat(token, 1 | (1 << ETA));
    let low_half = V::splat(token, (1 << ETA) - 1);
    for i in 0..256 / V::LANES {
        let at = V::LANES * i;
        let fields = V::load(token, &f.0[at..]);
        let mut counts = fields.and(lowest_bits);
        for bit in 1..ETA as u32 {
            counts = counts.add(fields.shift_right(bit).and(lowest_bits));
        }
        counts.and(low_half).sub(counts.shift_right(ETA as u32)).store(&mut f.0[at..]);
    }
}
