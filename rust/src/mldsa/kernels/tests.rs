//! Each kernel, on each backend, against the standard's formula in wide integers, with inputs at
//! the ends of the ranges that [`DsaBackend`] admits.

use super::rounding::use_hint;
use crate::arch::Portable;
use crate::keccak::State;
use crate::mldsa::backend::{DsaBackend, Fields};
use crate::mldsa::params::{NARROW_GAMMA2, WIDE_GAMMA2};
use crate::mldsa::poly::{Accepted, Packed, Poly, Q};
use crate::mldsa::{MlDsa44, Mu, SigningKey, signer};
use crate::{Error, storage::Zero};
use core::array::from_fn;
use fastrand::Rng;

/// Makes a test of each named function, which runs it on every backend that the processor has.
macro_rules! on_each_backend {
    ($($check:ident),* $(,)?) => {
        mod each_backend {
            $(#[test]
            fn $check() {
                super::$check(super::Portable);
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                {
                    crate::arch::x86::Avx2::detect().map(super::$check);
                    crate::arch::x86::Avx512Vbmi::detect().map(super::$check);
                }
                #[cfg(all(
                    target_arch = "aarch64",
                    target_feature = "neon",
                    target_endian = "little"
                ))]
                super::$check(crate::arch::aarch64::Neon::detect().unwrap());
            })*
        }
    };
}

on_each_backend!(
    ntt_is_exact_and_bounded,
    multiply_is_exact_and_centred,
    rounding_is_exact,
    reaches_starts_at_the_bound,
    packing_follows_bit_positions,
    accept_uniform_keeps_what_is_below_q,
    accept_small_keeps_what_is_below_the_bound,
    signing_stops_at_its_bound,
);

/// Returns polynomials of the given size: constant, with signs that follow each index bit, with
/// random signs, and uniform.
fn extremes(size: i32) -> impl Iterator<Item = Poly> {
    let mut rng = Rng::with_seed(size as u64);
    (0..26).map(move |case| {
        let sign = |negative| if negative { -size } else { size };
        Poly(from_fn(|i| match case {
            0..18 => sign(((i >> (case / 2)) & 1 == 1) == (case % 2 == 0)),
            18..22 => sign(rng.bool()),
            _ => rng.i32(-size..=size),
        }))
    })
}

fn residue(x: i64) -> i64 {
    x.rem_euclid(Q.into())
}

/// Returns the value of `f` at each ζ^(2·BitRev₈(i) + 1), which defines the NTT.
fn evaluations(f: &Poly) -> [i64; 256] {
    let mut values = [0; 256];
    let mut root = 1753;
    for i in 0..=255u8 {
        let horner = |sum, &x| residue(sum * root + i64::from(x));
        values[usize::from(i.reverse_bits())] = f.0.iter().rev().fold(0, horner);
        root = residue(root * 1753 * 1753);
    }
    values
}

fn size(f: &Poly) -> i32 {
    f.0.iter().map(|x| x.abs()).max().unwrap()
}

fn ntt_is_exact_and_bounded<B: DsaBackend>(backend: B) {
    for mut f in extremes(1 << 22) {
        let expected = evaluations(&f);
        backend.ntt(&mut f);
        assert_eq!(f.0.map(|x| residue(x.into())), expected);
        assert!(size(&f) <= 9 * Q);
    }
}

fn multiply_is_exact_and_centred<B: DsaBackend>(backend: B) {
    // With equal terms the sum reaches 256q², and the inverse NTT its greatest sums.
    for (terms, f, g) in extremes(4 * Q).flat_map(|f| [(1, f, 1), (8, f, 8 * Q - 1)]) {
        let mut out = Poly::ZERO;
        backend.multiply(&[f; 8][..terms], &[Poly([g; 256]); 8], &mut out);
        let expected = f.0.map(|x| residue(terms as i64 * i64::from(x) * i64::from(g)));
        assert_eq!(evaluations(&out), expected);
        assert!(size(&out) <= (Q - 1) / 2);
    }
}

/// Returns r⁺ as `high · modulus + low`, with `low = r⁺ mod± modulus`.
fn split(r: i32, modulus: i32) -> (i32, i32) {
    let (r, low) = (r.rem_euclid(Q), r.rem_euclid(Q) % modulus);
    let low = if low > modulus / 2 { low - modulus } else { low };
    ((r - low) / modulus, low)
}

/// A release build takes every input.
fn rounding_is_exact<B: DsaBackend>(backend: B) {
    let step = if cfg!(debug_assertions) { 256 * 101 } else { 256 };
    for start in (1 - Q..Q).step_by(step).chain([-128, Q - 256]) {
        let f = Poly(from_fn(|i| (start + i as i32).min(Q - 1)));
        let (mut high, mut low) = (Poly::ZERO, f);
        backend.power2round(&mut low, &mut high);
        assert_eq!(from_fn(|i| (high.0[i], low.0[i])), f.0.map(|r| split(r, 1 << 13)));
        for gamma2 in [NARROW_GAMMA2, WIDE_GAMMA2] {
            let expected = f.0.map(|r| match split(r, 2 * gamma2) {
                (high, low) if high * 2 * gamma2 == Q - 1 => (0, low - 1),
                parts => parts,
            });
            backend.decompose(gamma2, &f, &mut high, &mut low);
            assert_eq!(from_fn(|i| (high.0[i], low.0[i])), expected);
        }
    }
}

#[test]
fn a_hint_moves_the_high_part_round_its_circle() {
    for (gamma2, values) in [(NARROW_GAMMA2, 44), (WIDE_GAMMA2, 16)] {
        for high in 0..values {
            for (low, step) in [(-gamma2, -1), (-1, -1), (0, -1), (1, 1), (gamma2, 1)] {
                assert_eq!(use_hint(gamma2, high, low), (high + step).rem_euclid(values));
            }
        }
    }
}

fn reaches_starts_at_the_bound<B: DsaBackend>(backend: B) {
    for (at, bound) in (0..256).zip([1, 5, 524_092, Q].into_iter().cycle()) {
        for (x, expected) in [(bound - 1, 0), (1 - bound, 0), (bound, 1), (-bound, 1), (-Q, 1)] {
            let mut f = Poly::ZERO;
            f.0[at] = x;
            assert_eq!(backend.reaches(&f, bound), expected);
        }
    }
}

fn field(bytes: &[u8], width: usize, index: usize) -> i32 {
    let bit = |at: usize| i32::from(bytes[at / 8] >> (at % 8) & 1);
    (0..width).map(|i| bit(width * index + i) << i).sum()
}

fn packing_follows_bit_positions<B: DsaBackend>(backend: B) {
    fn check<const D: usize>(fields: impl Fields) {
        let (mut rng, top) = (Rng::with_seed(D as u64), 1 << (D - 1));
        for case in 0..8 {
            let bytes: Packed = from_fn(|_| if case == 0 { 0xff } else { rng.u8(..) });
            let (mut f, mut again) = (Poly::ZERO, Packed::ZERO);
            fields.unpack::<D>(&bytes, top, &mut f);
            assert_eq!(f.0, from_fn(|i| top - field(&bytes, D, i)));
            fields.pack::<D>(&f, top, &mut again);
            assert_eq!(again[..32 * D], bytes[..32 * D]);
        }
    }
    check::<3>(backend.fields());
    check::<4>(backend.fields());
    check::<10>(backend.fields());
    check::<13>(backend.fields());
    check::<18>(backend.fields());
    check::<20>(backend.fields());
}

fn accept_uniform_keeps_what_is_below_q<B: DsaBackend>(backend: B) {
    let mut rng = Rng::with_seed(1);
    for count in 0..256 {
        for edge in [Q - 1, Q, Q - 1 + (1 << 23), Q + (1 << 23), -1] {
            let mut block = State(from_fn(|_| rng.u8(..)));
            let at = 3 * rng.usize(..56);
            block.0[at..at + 3].copy_from_slice(&edge.to_le_bytes()[..3]);
            let mut f = Poly([-1; 256]);
            let end = backend.fields().accept_uniform(&block, &mut f, count);
            let candidates = (0..56).map(|i| field(&block.0, 24, i) % (1 << 23));
            let kept = candidates.filter(|&x| x < Q).take(256 - count);
            assert!(f.0[count..end].iter().copied().eq(kept));
            assert!(f.0[..count].iter().all(|&x| x == -1));
        }
    }
}

fn accept_small_keeps_what_is_below_the_bound<B: DsaBackend>(backend: B) {
    let mut rng = Rng::with_seed(2);
    for (eta, bound) in [(2, 15), (4, 9)] {
        for (count, mask) in [(0, 0x77), (0, 0xff), (101, 0xff), (255, 0x77), (255, 0xff)] {
            let block = State(from_fn(|_| rng.u8(..) & mask));
            let (mut out, mut f) = (Accepted::ZERO, Poly::ZERO);
            let end = backend.fields().accept_small(&block, bound, &mut out, count);
            let kept = (0..272).map(|i| field(&block.0, 4, i) as i16).filter(|&b| b < bound);
            assert!(out[count..end].iter().copied().eq(kept));
            backend.fields().center_small(eta, &out, &mut f);
            for i in 0..end.min(256) {
                assert_eq!(f.0[i], eta - i32::from(out[i]) % (2 * eta + 1));
            }
        }
    }
}

/// No input is known that needs the real bound, so this lowers it.
fn signing_stops_at_its_bound<B: DsaBackend>(backend: B) {
    let key = SigningKey::<MlDsa44>::from_seed(&[1; 32]);
    let mut refusals = 0;
    for byte in 0..3 {
        let mu = Mu::new(&[byte; 64]);
        let bounded = |attempts| signer::sign(backend, &key, &mu, &[0; 32], attempts);
        let needed = (1..).find(|&attempts| bounded(attempts).is_ok()).unwrap();
        assert_eq!(bounded(needed), key.sign_mu_deterministic(&mu));
        assert_eq!(bounded(needed - 1), Err(Error::SigningAttemptsExhausted));
        refusals += needed - 1;
    }
    assert!(refusals > 0);
}
