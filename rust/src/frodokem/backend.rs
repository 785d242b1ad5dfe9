//! What the scheme needs of a processor, and who provides it.

use super::kernels;
use super::matrix::{Square, Tile};
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use crate::arch::aarch64::{Neon, Reg};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::arch::x86::{Avx2, Avx512, Ymm, Zmm};
use crate::arch::{I16x8, Portable, entries};
use crate::keccak::Keccak;

/// The kernels of FrodoKEM. Arithmetic is modulo 2¹⁶, and the strips of one call have one length.
pub(super) trait MatrixBackend: Keccak {
    /// Adds `x · yᵀ` to `out`.
    fn add_dot_products(self, x: &[Tile], y: &[Tile], out: &mut Square);

    /// Adds `w · x` to `out`.
    fn add_product(self, w: &Square, x: &[Tile], out: &mut [Tile]);

    /// Replaces each r in `entries`, whose length is a multiple of 32, with `Sample(r)`. `table`
    /// is T_X without its last value. Zero stays zero.
    fn sample(self, table: &[i16], entries: &mut [i16]);
}

/// Compiles the kernels for `$Token`, on the vectors `$V`.
macro_rules! backend {
    ($Token:ident, $V:ty) => {
        impl MatrixBackend for $Token {
            entries! { $Token:
                fn add_dot_products(token, x: &[Tile], y: &[Tile], out: &mut Square) {
                    kernels::add_dot_products::<$V>(token, x, y, out);
                }

                fn add_product(token, w: &Square, x: &[Tile], out: &mut [Tile]) {
                    kernels::add_product::<$V>(token, w, x, out);
                }

                fn sample(token, table: &[i16], entries: &mut [i16]) {
                    kernels::sample::<$V>(token, table, entries);
                }
            }
        }
    };
}

backend!(Portable, I16x8);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx2, Ymm);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx512, Zmm);
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
backend!(Neon, Reg);

/// Evaluates `$body` with `$backend` bound to the processor's fastest [`MatrixBackend`].
macro_rules! with_backend {
    ($backend:ident => $body:expr) => {
        $crate::arch::dispatch!(Avx512, Avx2 | Neon; $backend => $body)
    };
}
pub(super) use with_backend;
