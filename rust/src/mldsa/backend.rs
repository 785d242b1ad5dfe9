//! What the scheme needs of a processor, and the choice of who provides it.

use super::kernels::{fields, multiply, ntt, rounding, sum};
use super::poly::{Accepted, Hint, Packed, Poly};
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use crate::arch::aarch64::{Neon, Reg};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::arch::x86::{Avx2, Avx512, Avx512Vbmi, I32x8, I32x16};
use crate::arch::{I32x4, Portable, barrier, entries};
use crate::keccak::{Keccak, State};
use crate::mlkem::kernels::packing;

/// The arithmetic of ML-DSA. A *size* is a bound on the absolute value of every coefficient.
pub(super) trait DsaBackend: Copy {
    /// The token for hashing.
    type Keccak: Keccak;

    /// The token for packing and sampling.
    type Fields: Fields;

    /// How many Keccak states the processor permutes side by side: 1, 2, 4 or 8.
    const STATES: usize;

    /// Returns the token for hashing.
    fn keccak(self) -> Self::Keccak;

    /// Returns the token for packing and sampling.
    fn fields(self) -> Self::Fields;

    /// Applies NTT (FIPS 204, Algorithm 41), from size 2²² to size 9q.
    fn ntt(self, f: &mut Poly);

    /// Sets `out` to NTT⁻¹ (Algorithm 42) of the sum of `MultiplyNTT(f[j], g[j])`, reduced to
    /// size (q − 1)/2. The sizes of the products add up to at most 256q².
    fn multiply(self, f: &[Poly], g: &[Poly], out: &mut Poly);

    /// Adds `g` to `f`, without reduction. The sums must fit.
    fn add(self, f: &mut Poly, g: &Poly);

    /// Subtracts `g` from `f`, without reduction. The differences must fit.
    fn subtract(self, f: &mut Poly, g: &Poly);

    /// For `f` of size q, returns 1 if a coefficient's absolute value is `bound` or more, and
    /// otherwise 0. `bound` is from 1 to q.
    fn reaches(self, f: &Poly, bound: i32) -> u8;

    /// For `f` and `g` of size q, sets `hint` to 1 where they differ and to 0 elsewhere. Returns
    /// the number of ones.
    fn differences(self, f: &Poly, g: &Poly, hint: &mut Hint) -> usize;

    /// Applies `Power2Round` (Algorithm 35) to `f` of size q − 1, and leaves the low part there.
    fn power2round(self, f: &mut Poly, high: &mut Poly);

    /// Applies `Decompose` (Algorithm 36) to `f` of size q − 1, for either value of γ₂.
    fn decompose(self, gamma2: i32, f: &Poly, high: &mut Poly, low: &mut Poly);
}

/// The kernels that move fields of bits. All give one result on every backend.
pub(super) trait Fields: Copy {
    /// Applies `SimpleBitPack` (Algorithm 16) to coefficients in `0..2^D`. `D` is 4, 6 or 10.
    fn pack_simple<const D: usize>(self, f: &Poly, bytes: &mut [u8]);

    /// Applies `BitPack` (Algorithm 17): writes each `top − f[i]`, which is in `0..2^D`, to
    /// `32 · D` bytes. `D` is at most 20.
    fn pack<const D: usize>(self, f: &Poly, top: i32, bytes: &mut [u8]);

    /// Undoes [`pack`](Self::pack), for `top` in `0..2^D` (Algorithm 19).
    fn unpack<const D: usize>(self, bytes: &Packed, top: i32, f: &mut Poly);

    /// Appends to the first `count` coefficients of `f` the candidates of a SHAKE128 block that
    /// are below q (Algorithm 30), up to 256 in all. Returns the new count.
    fn accept_uniform(self, block: &State, f: &mut Poly, count: usize) -> usize;

    /// Appends to the first `count` elements of `out` the half-bytes of a SHAKE256 block that are
    /// below `bound` (Algorithm 31), and returns the new count. `count` is below 256, and `bound`
    /// below 16. Which ones are kept becomes public.
    fn accept_small(self, block: &State, bound: i16, out: &mut Accepted, count: usize) -> usize;

    /// Applies `CoeffFromHalfByte` (Algorithm 15) to the first 256 accepted half-bytes.
    fn center_small(self, eta: i32, accepted: &Accepted, f: &mut Poly);
}

/// Compiles the arithmetic for `$Token`, on the vector type `$V`, with `$forward` for the NTT.
/// `$base` is the token that `$V` and Keccak need.
macro_rules! backend {
    (
        $Token:ident, $V:ty, $forward:ident, $states:literal,
        |$token:ident| -> ($Base:ty, $Fields:ty) { ($base:expr, $fields:expr) }
    ) => {
        impl DsaBackend for $Token {
            type Keccak = $Base;
            type Fields = $Fields;
            const STATES: usize = $states;

            #[inline(always)]
            fn keccak(self) -> $Base {
                let $token = self;
                $base
            }

            #[inline(always)]
            fn fields(self) -> $Fields {
                let $token = self;
                $fields
            }

            entries! { $Token:
                fn ntt($token, f: &mut Poly) {
                    barrier::align_frame();
                    ntt::$forward::<$V>($base, f);
                }

                fn multiply($token, f: &[Poly], g: &[Poly], out: &mut Poly) {
                    barrier::align_frame();
                    multiply::dot::<$V>($base, f, g, out);
                    ntt::inverse::<$V>($base, out);
                }

                fn add(_token, f: &mut Poly, g: &Poly) {
                    sum::add(f, g);
                }

                fn subtract(_token, f: &mut Poly, g: &Poly) {
                    sum::subtract(f, g);
                }

                fn reaches(_token, f: &Poly, bound: i32) -> u8 {
                    sum::reaches(f, bound)
                }

                fn differences(_token, f: &Poly, g: &Poly, hint: &mut Hint) -> usize {
                    sum::differences(f, g, hint)
                }

                fn power2round($token, f: &mut Poly, high: &mut Poly) {
                    rounding::power2round::<$V>($base, f, high);
                }

                fn decompose($token, gamma2: i32, f: &Poly, high: &mut Poly, low: &mut Poly) {
                    rounding::decompose::<$V>($base, gamma2, f, high, low);
                }
            }
        }
    };
}

/// Compiles the kernels on fields for `$Token`, with those of the modules named `$module`.
macro_rules! fields {
    ($Token:ident, $module:ident) => {
        impl Fields for $Token {
            entries! { $Token:
                fn pack_simple<const D: usize>(token, f: &Poly, bytes: &mut [u8]) {
                    packing::$module::pack::<D>(token, &fields::narrow(f), bytes);
                }

                fn pack<const D: usize>(_token, f: &Poly, top: i32, bytes: &mut [u8]) {
                    fields::pack::<D>(f, top, bytes);
                }

                fn unpack<const D: usize>(token, bytes: &Packed, top: i32, f: &mut Poly) {
                    fields::$module::unpack::<D>(token, bytes, top, f);
                }

                fn accept_uniform(token, block: &State, f: &mut Poly, count: usize) -> usize {
                    fields::$module::accept_uniform(token, block, f, count)
                }

                fn accept_small(
                    token,
                    block: &State,
                    bound: i16,
                    out: &mut Accepted,
                    count: usize,
                ) -> usize {
                    fields::$module::accept_small(token, block, bound, out, count)
                }

                fn center_small(_token, eta: i32, accepted: &Accepted, f: &mut Poly) {
                    fields::center_small(eta, accepted, f);
                }
            }
        }
    };
}

backend!(Portable, I32x4, forward, 1, |token| -> (Portable, Portable) { (token, token) });
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx2, I32x8, forward, 4, |token| -> (Avx2, Avx2) { (token, token) });
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx512Vbmi, I32x16, forward_paired, 8, |token| -> (Avx512, Avx512Vbmi) {
    (token.avx512(), token)
});
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
backend!(Neon, Reg, forward, 2, |token| -> (Neon, Neon) { (token, token) });

fields!(Portable, portable);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fields!(Avx2, avx2);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fields!(Avx512Vbmi, avx512);
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
fields!(Neon, neon);

/// Evaluates `$body` with `$backend` bound to the processor's fastest [`DsaBackend`].
macro_rules! with_backend {
    ($backend:ident => $body:expr) => {
        $crate::arch::dispatch!(Avx512Vbmi, Avx2 | Neon; $backend => $body)
    };
}
pub(super) use with_backend;
