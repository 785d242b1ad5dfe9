//! The rounds of Keccak-f\[1600\] with the SHA-3 extension, on one state in each of two lanes.
//!
//! The generic rounds go row by row, which keeps 35 words alive. Here each step ends before the
//! next starts, and the 32 registers suffice.

use crate::arch::aarch64::{NeonSha3, Reg};
use crate::keccak::rounds::ROUND_CONSTANTS;

/// Applies Keccak-f\[1600\] to the lanes `a[x + 5y]`.
#[inline(always)]
pub(super) fn permute(token: NeonSha3, a: &mut [Reg; 25]) {
    // Each turn of the loop costs some moves between registers.
    for i in 0..12 {
        round(token, a, ROUND_CONSTANTS[2 * i]);
        round(token, a, ROUND_CONSTANTS[2 * i + 1]);
    }
}

/// Replaces `a` with ι(χ(π(ρ(θ(a))))).
#[inline(always)]
fn round(token: NeonSha3, a: &mut [Reg; 25], constant: u64) {
    let b = theta_rho_pi(token, a);
    for y in 0..5 {
        chi(token, &b[5 * y..5 * y + 5], &mut a[5 * y..5 * y + 5]);
    }
    a[0] = a[0].bit_xor(Reg::splat_u64(token.neon(), constant));
}

/// Returns π(ρ(θ(a))). XAR rotates right, so each count is 64 less the offset of ρ.
#[inline(always)]
fn theta_rho_pi(token: NeonSha3, a: &[Reg; 25]) -> [Reg; 25] {
    let mut c = [a[0]; 5];
    for x in 0..5 {
        c[x] = a[x].bit_xor3(token, a[x + 5], a[x + 10]).bit_xor3(token, a[x + 15], a[x + 20]);
    }
    let d = [
        c[4].xor_rotated(token, c[1]),
        c[0].xor_rotated(token, c[2]),
        c[1].xor_rotated(token, c[3]),
        c[2].xor_rotated(token, c[4]),
        c[3].xor_rotated(token, c[0]),
    ];
    [
        a[0].bit_xor(d[0]),
        a[6].xor_and_rotate::<20>(token, d[1]),
        a[12].xor_and_rotate::<21>(token, d[2]),
        a[18].xor_and_rotate::<43>(token, d[3]),
        a[24].xor_and_rotate::<50>(token, d[4]),
        a[3].xor_and_rotate::<36>(token, d[3]),
        a[9].xor_and_rotate::<44>(token, d[4]),
        a[10].xor_and_rotate::<61>(token, d[0]),
        a[16].xor_and_rotate::<19>(token, d[1]),
        a[22].xor_and_rotate::<3>(token, d[2]),
        a[1].xor_and_rotate::<63>(token, d[1]),
        a[7].xor_and_rotate::<58>(token, d[2]),
        a[13].xor_and_rotate::<39>(token, d[3]),
        a[19].xor_and_rotate::<56>(token, d[4]),
        a[20].xor_and_rotate::<46>(token, d[0]),
        a[4].xor_and_rotate::<37>(token, d[4]),
        a[5].xor_and_rotate::<28>(token, d[0]),
        a[11].xor_and_rotate::<54>(token, d[1]),
        a[17].xor_and_rotate::<49>(token, d[2]),
        a[23].xor_and_rotate::<8>(token, d[3]),
        a[2].xor_and_rotate::<2>(token, d[2]),
        a[8].xor_and_rotate::<9>(token, d[3]),
        a[14].xor_and_rotate::<25>(token, d[4]),
        a[15].xor_and_rotate::<23>(token, d[0]),
        a[21].xor_and_rotate::<62>(token, d[1]),
    ]
}

/// Writes χ of the row `b`.
#[inline(always)]
fn chi(token: NeonSha3, b: &[Reg], out: &mut [Reg]) {
    out[0] = b[0].bit_xor_clear(token, b[2], b[1]);
    out[1] = b[1].bit_xor_clear(token, b[3], b[2]);
    out[2] = b[2].bit_xor_clear(token, b[4], b[3]);
    out[3] = b[3].bit_xor_clear(token, b[0], b[4]);
    out[4] = b[4].bit_xor_clear(token, b[1], b[0]);
}
