//! What X25519 needs of a processor, and the code that each one runs.

use super::edwards::Point;
use super::field::Element;
use super::{fixed_base, ladder};
use crate::arch::{Portable, entries};

/// A token that can run the steps of X25519. All their results are tight.
pub(super) trait X25519: Copy {
    /// Returns `x_2` and `z_2` at the end of the ladder, for a clamped `scalar` and a tight `x1`.
    fn climb(self, scalar: &[u8; 32], x1: Element) -> (Element, Element);

    /// Returns the sum of the multiples `(digits[i] − 8) · 16ⁱ` of the base point.
    /// No digit is above 16.
    fn add_multiples(self, digits: &[u8; 64]) -> Point;

    /// Returns the encoding of `x / z`, which is zero if `z` is.
    fn encode_quotient(self, x: Element, z: Element) -> [u8; 32];
}

/// Compiles the steps for `$Token`, of which two are its own.
macro_rules! backend {
    ($Token:ident, $climb:path, $add_multiples:path) => {
        impl X25519 for $Token {
            entries! { $Token:
                fn climb(token, scalar: &[u8; 32], x1: Element) -> (Element, Element) {
                    $climb(token, scalar, x1)
                }

                fn add_multiples(token, digits: &[u8; 64]) -> Point {
                    $add_multiples(token, digits)
                }

                fn encode_quotient(_token, x: Element, z: Element) -> [u8; 32] {
                    x.mul(z.invert()).encode()
                }
            }
        }
    };
}

backend!(Portable, ladder::climb, fixed_base::add_multiples);

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{Element, Point, X25519, entries};
    use crate::arch::x86::{Avx2, Ifma};
    use crate::x25519::{avx2, ifma};

    backend!(Avx2, avx2::ladder::climb, avx2::edwards::add_multiples);
    backend!(Ifma, ifma::ladder::climb, ifma::edwards::add_multiples);
}
