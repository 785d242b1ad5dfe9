//! The 24 rounds of Keccak-f\[1600\] (FIPS 202, section 3), on one state in each vector lane.

use crate::arch::U64Lanes;

/// The offsets of ρ, for lane `x + 5y`.
#[rustfmt::skip]
const OFFSETS: [u32; 25] = [
     0,  1, 62, 28, 27,
    36, 44,  6, 55, 20,
     3, 10, 43, 25, 39,
    41, 45, 15, 21,  8,
    18,  2, 61, 56, 14,
];

/// The constants of ι, for each round.
#[rustfmt::skip]
pub(super) const ROUND_CONSTANTS: [u64; 24] = [
    0x0000_0000_0000_0001, 0x0000_0000_0000_8082, 0x8000_0000_0000_808a, 0x8000_0000_8000_8000,
    0x0000_0000_0000_808b, 0x0000_0000_8000_0001, 0x8000_0000_8000_8081, 0x8000_0000_0000_8009,
    0x0000_0000_0000_008a, 0x0000_0000_0000_0088, 0x0000_0000_8000_8009, 0x0000_0000_8000_000a,
    0x0000_0000_8000_808b, 0x8000_0000_0000_008b, 0x8000_0000_0000_8089, 0x8000_0000_0000_8003,
    0x8000_0000_0000_8002, 0x8000_0000_0000_0080, 0x0000_0000_0000_800a, 0x8000_0000_8000_000a,
    0x8000_0000_8000_8081, 0x8000_0000_0000_8080, 0x0000_0000_8000_0001, 0x8000_0000_8000_8008,
];

/// Applies Keccak-f\[1600\] to the lanes `a[x + 5y]`.
#[inline(always)]
pub(super) fn permute<V: U64Lanes>(token: V::Token, a: &mut [V; 25]) {
    let mut b = *a;
    for i in 0..12 {
        round(a, &mut b, V::splat(token, ROUND_CONSTANTS[2 * i]));
        round(&b, a, V::splat(token, ROUND_CONSTANTS[2 * i + 1]));
    }
}

/// Writes ι(χ(π(ρ(θ(a))))) to `out`.
#[inline(always)]
pub(super) fn round<V: U64Lanes>(a: &[V; 25], out: &mut [V; 25], constant: V) {
    let c = [parity(a, 0), parity(a, 1), parity(a, 2), parity(a, 3), parity(a, 4)];
    let d = [
        c[4].xor(c[1].rotate_left(1)),
        c[0].xor(c[2].rotate_left(1)),
        c[1].xor(c[3].rotate_left(1)),
        c[2].xor(c[4].rotate_left(1)),
        c[3].xor(c[0].rotate_left(1)),
    ];
    row(a, &d, [0, 1, 2, 3, 4], &mut out[0..5]);
    row(a, &d, [3, 4, 0, 1, 2], &mut out[5..10]);
    row(a, &d, [1, 2, 3, 4, 0], &mut out[10..15]);
    row(a, &d, [4, 0, 1, 2, 3], &mut out[15..20]);
    row(a, &d, [2, 3, 4, 0, 1], &mut out[20..25]);
    out[0] = out[0].xor(constant);
}

/// Returns the XOR of column `x`.
#[inline(always)]
fn parity<V: U64Lanes>(a: &[V; 25], x: usize) -> V {
    a[x + 20].xor3(a[x + 15], a[x + 10].xor3(a[x + 5], a[x]))
}

/// Writes χ of the row that π gathers from the lanes `(columns[y], y)`.
#[inline(always)]
fn row<V: U64Lanes>(a: &[V; 25], d: &[V; 5], columns: [usize; 5], out: &mut [V]) {
    let b0 = theta_rho(a, d, columns[0], 0);
    let b1 = theta_rho(a, d, columns[1], 1);
    let b2 = theta_rho(a, d, columns[2], 2);
    let b3 = theta_rho(a, d, columns[3], 3);
    let b4 = theta_rho(a, d, columns[4], 4);
    out[0] = b0.xor_and_not(b1, b2);
    out[1] = b1.xor_and_not(b2, b3);
    out[2] = b2.xor_and_not(b3, b4);
    out[3] = b3.xor_and_not(b4, b0);
    out[4] = b4.xor_and_not(b0, b1);
}

/// Returns lane `(x, y)` of ρ(θ(a)).
#[inline(always)]
fn theta_rho<V: U64Lanes>(a: &[V; 25], d: &[V; 5], x: usize, y: usize) -> V {
    a[x + 5 * y].xor(d[x]).rotate_left(OFFSETS[x + 5 * y])
}
