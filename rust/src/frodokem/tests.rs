//! The edges that exchanges all but never reach: the tails of the error distribution, and the
//! points where decoding rounds the other way.

use super::backend::MatrixBackend;
use super::encoding::decode_message;
use super::matrix::Square;
use super::{FrodoKem640Aes, FrodoKem976Aes, FrodoKem1344Aes, ParameterSet};
use crate::arch::Portable;

/// `weights[e]` is 2¹⁶ times the probability of e, and of −e.
fn check_samples<P: ParameterSet>(backend: impl MatrixBackend, weights: &[usize]) {
    let mut entries: [i16; 1 << 16] = core::array::from_fn(|r| r as i16);
    backend.sample(P::TABLE, &mut entries);
    let mut pairs = entries.chunks(2);
    for (e, &weight) in (0..).zip(weights) {
        for _ in 0..if e == 0 { weight / 2 } else { weight } {
            assert_eq!(pairs.next(), Some(&[e, -e][..]));
        }
    }
    assert_eq!(pairs.next(), None);
}

fn check_distributions(backend: impl MatrixBackend) {
    let weights = [9288, 8720, 7216, 5264, 3384, 1918, 958, 422, 164, 56, 17, 4, 1];
    check_samples::<FrodoKem640Aes>(backend, &weights);
    let weights = [11278, 10277, 7774, 4882, 2545, 1101, 396, 118, 29, 6, 1];
    check_samples::<FrodoKem976Aes>(backend, &weights);
    check_samples::<FrodoKem1344Aes>(backend, &[18286, 14320, 6876, 2023, 364, 40, 2]);
}

#[test]
fn all_words_together_give_the_drafts_distribution() {
    check_distributions(Portable);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        if let Some(backend) = crate::arch::x86::Avx2::detect() {
            check_distributions(backend);
        }
        if let Some(backend) = crate::arch::x86::Avx512::detect() {
            check_distributions(backend);
        }
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    check_distributions(crate::arch::aarch64::Neon::detect().unwrap());
}

fn check_rounding<P: ParameterSet>() {
    let (q, values) = (1 << P::D, 1 << P::B);
    for c in 0..1 << 16 {
        let (mut square, mut u) = (Square([[0; 8]; 8]), [0; 32]);
        square.0[0][0] = c as i16;
        decode_message::<P>(&square, &mut u);
        assert_eq!(u32::from(u[0]), (2 * (c % q) * values + q) / (2 * q) % values, "{c}");
    }
}

#[test]
fn every_entry_decodes_to_the_nearest_value() {
    check_rounding::<FrodoKem640Aes>();
    check_rounding::<FrodoKem976Aes>();
    check_rounding::<FrodoKem1344Aes>();
}
