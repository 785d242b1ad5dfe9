//! What X25519 needs of a processor. Each runs the same code, compiled for its instructions.

use super::{fixed_base, ladder};
use crate::arch::{Portable, entries};

/// A token that can multiply a point by a clamped scalar.
pub(super) trait X25519: Copy {
    /// Returns `X25519(scalar, u)`.
    fn multiply(self, scalar: &[u8; 32], u: &[u8; 32]) -> [u8; 32];

    /// Returns `X25519(scalar, 9)`.
    fn multiply_base(self, scalar: &[u8; 32]) -> [u8; 32];
}

macro_rules! backend {
    ($Token:ident, $Path:ty) => {
        impl X25519 for $Path {
            entries! { $Token:
                fn multiply(_token, scalar: &[u8; 32], u: &[u8; 32]) -> [u8; 32] {
                    ladder::multiply(scalar, u)
                }

                fn multiply_base(_token, scalar: &[u8; 32]) -> [u8; 32] {
                    fixed_base::multiply(scalar)
                }
            }
        }
    };
}

backend!(Portable, Portable);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
backend!(Avx2, crate::arch::x86::Avx2);
