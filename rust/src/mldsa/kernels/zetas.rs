//! The constants by which the NTT multiplies, computed from ζ = 1753 (FIPS 204, section 7.5).

use crate::mldsa::poly::Q;

/// A table of constants, each in the two forms that Barrett's multiplication needs.
pub(super) struct Twiddles {
    /// The constant c, of size (q − 1)/2.
    pub(super) factors: [i32; 256],
    /// The integer nearest to c · 2³² / q.
    pub(super) quotients: [i32; 256],
}

impl Twiddles {
    /// Sets entry `n` to the residue `c`, which is in `0..q`.
    const fn set(&mut self, n: usize, c: u64) {
        let q = Q as u64;
        self.factors[n] = if c > q / 2 { c as i32 - Q } else { c as i32 };
        // For the negative representative, the cast takes off 2³².
        self.quotients[n] = (((c << 32) + q / 2) / q) as i32;
    }
}

/// Entry n is ζ^BitRev₈(n).
pub(super) static FORWARD: Twiddles = powers(1753);

/// Entry n is ζ^−BitRev₈(n), from 2 on. Entries 0 and 1 are also multiplied by 2³²/256, which
/// undoes the doubling in each layer and the division in [`dot`](super::multiply::dot).
pub(super) static INVERSE: Twiddles = {
    let mut table = powers(INVERSE_ZETA);
    let scale = (1 << 24) % Q as u64;
    let first = (table.factors[1] + Q) as u64;
    table.set(0, scale);
    table.set(1, scale * first % Q as u64);
    table
};

const INVERSE_ZETA: u64 = 731_434;
const _: () = assert!(1753 * INVERSE_ZETA % Q as u64 == 1);

/// Returns the table whose entry n is `base`^BitRev₈(n).
const fn powers(base: u64) -> Twiddles {
    let mut table = Twiddles { factors: [0; 256], quotients: [0; 256] };
    let (mut exponent, mut power) = (0, 1);
    while exponent < 256 {
        table.set((exponent as u8).reverse_bits() as usize, power);
        power = power * base % Q as u64;
        exponent += 1;
    }
    table
}
