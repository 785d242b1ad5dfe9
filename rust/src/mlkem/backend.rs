//! What the scheme needs of a processor, and the choice of who provides it.

use super::kernels::{compress, multiply, noise, ntt, packing, sum};
use super::poly::{Accepted, Multiplicand, Poly};
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use crate::arch::aarch64::{Neon, Reg};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::arch::x86::{Avx2, Avx512, Avx512Vbmi, Ymm, Zmm};
use crate::arch::{I16x8, Portable, entries};
use crate::keccak::{Keccak, State};

/// The kernels of ML-KEM. A *size* is a bound on the absolute value of every coefficient.
pub(super) trait Backend: Copy {
    /// The token for hashing.
    type Keccak: Keccak;

    /// Returns the token for hashing.
    fn keccak(self) -> Self::Keccak;

    /// Applies NTT (FIPS 203, Algorithm 9), from size 3328 to size 20800.
    fn ntt(self, f: &mut Poly);

    /// Applies NTT⁻¹ (Algorithm 10), from size 2700 to size 29328.
    fn inverse_ntt(self, f: &mut Poly);

    /// Makes `g`, of any size, ready for [`dot`](Self::dot).
    fn prepare(self, g: &Poly, out: &mut Multiplicand);

    /// Sets `out` to the sum of `MultiplyNTTs(f[stride · j], g[j])` (Algorithm 11). With `f` of
    /// size 3328 and at most four terms, `out` has size 2700.
    fn dot(self, f: &[Poly], stride: usize, g: &[Multiplicand], out: &mut Poly);

    /// Adds `g` to `f`, without reduction. The sums must fit.
    fn add(self, f: &mut Poly, g: &Poly);

    /// Subtracts `g` from `f`, without reduction. The differences must fit.
    fn subtract(self, f: &mut Poly, g: &Poly);

    /// Reduces coefficients of any size to `0..q`.
    fn normalize(self, f: &mut Poly);

    /// For coefficients in `0..4096`, returns 1 if one is q or more, and otherwise 0.
    fn excess(self, f: &Poly) -> u8;

    /// Applies `Compress_D` (section 4.2.1) to coefficients of any size. `D` is 1 to 11.
    fn compress<const D: usize>(self, f: &mut Poly);

    /// Applies `Decompress_D` to coefficients in `0..2^D`, giving `0..q`. `D` is 1 to 11.
    fn decompress<const D: usize>(self, f: &mut Poly);

    /// Replaces each field of `2 · ETA` bits with its value in `SamplePolyCBD` (Algorithm 8).
    fn binomial<const ETA: usize>(self, f: &mut Poly);

    /// Writes coefficients in `0..2^D` to `32 · D` bytes (Algorithm 5). `D` is 1 to 12.
    fn pack<const D: usize>(self, f: &Poly, bytes: &mut [u8]);

    /// Undoes [`pack`](Self::pack). Unlike Algorithm 6, it does not reduce when `D` is 12.
    fn unpack<const D: usize>(self, bytes: &[u8], f: &mut Poly);

    /// Appends to the first `count` coefficients of `out` those 12-bit fields of a SHAKE128 block
    /// that are below q (Algorithm 7), and returns the new count. `count` is below 256.
    fn accept(self, block: &State, out: &mut Accepted, count: usize) -> usize;
}

/// Compiles the kernels for `$Token`: the generic ones on `$V`, and those of module `$packing`.
/// `$base` is the token that `$V` and Keccak need.
macro_rules! backend {
    ($Token:ident, $V:ty, $packing:ident, |$token:ident| -> $Base:ty { $base:expr }) => {
        impl Backend for $Token {
            type Keccak = $Base;

            #[inline(always)]
            fn keccak(self) -> $Base {
                let $token = self;
                $base
            }

            entries! { $Token:
                fn ntt($token, f: &mut Poly) {
                    ntt::forward::<$V>($base, f);
                }

                fn inverse_ntt($token, f: &mut Poly) {
                    ntt::inverse::<$V>($base, f);
                }

                fn prepare($token, g: &Poly, out: &mut Multiplicand) {
                    multiply::prepare::<$V>($base, g, out);
                }

                fn dot($token, f: &[Poly], stride: usize, g: &[Multiplicand], out: &mut Poly) {
                    multiply::dot::<$V>($base, f, stride, g, out);
                }

                fn add($token, f: &mut Poly, g: &Poly) {
                    sum::add::<$V>($base, f, g);
                }

                fn subtract($token, f: &mut Poly, g: &Poly) {
                    sum::subtract::<$V>($base, f, g);
                }

                fn normalize($token, f: &mut Poly) {
                    sum::normalize::<$V>($base, f);
                }

                fn excess(_token, f: &Poly) -> u8 {
                    sum::excess(f)
                }

                fn compress<const D: usize>($token, f: &mut Poly) {
                    compress::compress::<$V, D>($base, f);
                }

                fn decompress<const D: usize>($token, f: &mut Poly) {
                    compress::decompress::<$V, D>($base, f);
                }

                fn binomial<const ETA: usize>($token, f: &mut Poly) {
                    noise::binomial::<$V, ETA>($base, f);
                }

                fn pack<const D: usize>($token, f: &Poly, bytes: &mut [u8]) {
                    packing::$packing::pack::<D>($token, f, bytes);
                }

                fn unpack<const D: usize>($token, bytes: &[u8], f: &mut Poly) {
                    packing::$packing::unpack::<D>($token, bytes, f);
                }

                fn accept($token, block: &State, out: &mut Accepted, count: usize) -> usize {
                    packing::$packing::accept($token, block, out, count)
                }
            }
        }
    };
}

backend!(Portable, I16x8, portable, |token| -> Portable { token });
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx2, Ymm, avx2, |token| -> Avx2 { token });
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx512Vbmi, Zmm, avx512, |token| -> Avx512 { token.avx512() });
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
backend!(Neon, Reg, neon, |token| -> Neon { token });

/// Evaluates `$body` with `$backend` bound to the processor's fastest [`Backend`].
macro_rules! with_backend {
    ($backend:ident => $body:expr) => {
        $crate::arch::dispatch!(Avx512Vbmi, Avx2 | Neon; $backend => $body)
    };
}
pub(super) use with_backend;
