//! Each kernel, on each backend, against the standard's formula in wide integers, with inputs at
//! the ends of the ranges that [`Backend`] admits.

use crate::arch::Portable;
use crate::keccak::State;
use crate::mlkem::backend::Backend;
use crate::mlkem::poly::{Accepted, Multiplicand, Poly};
use crate::storage::Zero;
use core::array::from_fn;
use fastrand::Rng;

const Q: i64 = 3329;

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
    inverse_ntt_is_exact_and_bounded,
    dot_is_exact_and_bounded,
    normalize_is_exact,
    excess_starts_at_q,
    compression_is_exact,
    one_bit_decompresses_to_0_or_1665,
    packing_follows_bit_positions,
    binomial_counts_bits,
    accept_keeps_what_is_below_q,
);

/// Returns polynomials of the given size: constant, with signs that follow each index bit, with
/// random signs, and uniform.
fn extremes(size: i16) -> impl Iterator<Item = Poly> {
    let mut rng = Rng::with_seed(size as u64);
    (0..64).map(move |case| {
        let sign = |negative| if negative { -size } else { size };
        Poly(from_fn(|i| match case {
            0..18 => sign(((i >> (case / 2)) & 1 == 1) == (case % 2 == 0)),
            18..48 => sign(rng.bool()),
            _ => rng.i16(-size..=size),
        }))
    })
}

/// Returns polynomials that hold every `i16` between them.
fn all_values() -> impl Iterator<Item = Poly> {
    (0..256).map(|high| Poly(from_fn(|low| (256 * high + low) as i16)))
}

fn residues(f: &Poly) -> [i64; 256] {
    f.0.map(|x| i64::from(x).rem_euclid(Q))
}

fn size(f: &Poly) -> u16 {
    f.0.iter().map(|x| x.unsigned_abs()).max().unwrap()
}

fn gamma(i: usize) -> i64 {
    (0..(i as u8).reverse_bits() as usize + 1).fold(1, |power, _| power * 17 % Q)
}

/// Returns f modulo each X² − γᵢ (FIPS 203, equation 4.12).
fn transform(f: &Poly) -> [i64; 256] {
    let f = residues(f);
    from_fn(|i| {
        let gamma = gamma(i / 2);
        (0..128).rev().fold(0, |sum, j| (sum * gamma + f[2 * j + i % 2]) % Q)
    })
}

fn ntt_is_exact_and_bounded<B: Backend>(backend: B) {
    for f in extremes(3328) {
        let mut out = f;
        backend.ntt(&mut out);
        assert_eq!(residues(&out), transform(&f));
        assert!(size(&out) <= 20800);
    }
}

fn inverse_ntt_is_exact_and_bounded<B: Backend>(backend: B) {
    // Constant inputs make every sum as large as it can be.
    let constants = (-2700..=2700).step_by(27).map(|x| Poly([x; 256]));
    for f in extremes(2700).chain(constants) {
        let mut out = f;
        backend.inverse_ntt(&mut out);
        assert_eq!(transform(&out), residues(&f));
        assert!(size(&out) <= 29328);
    }
}

fn dot_is_exact_and_bounded<B: Backend>(backend: B) {
    for (f, g) in extremes(3328).zip(extremes(i16::MAX)) {
        let mut prepared = Multiplicand::ZERO;
        backend.prepare(&g, &mut prepared);
        assert!(size(&prepared.even).max(size(&prepared.odd)) <= 2496);
        let mut out = Poly::ZERO;
        backend.dot(&[f; 4], 1, &[prepared; 4], &mut out);
        assert!(size(&out) <= 2700);

        let (f, g) = (residues(&f), residues(&g));
        let product = from_fn(|i| match i % 2 {
            0 => f[i] * g[i] + f[i + 1] * g[i + 1] * gamma(i / 2),
            _ => f[i - 1] * g[i] + f[i] * g[i - 1],
        });
        assert_eq!(residues(&out), product.map(|x| 4 * x % Q));
    }
}

fn normalize_is_exact<B: Backend>(backend: B) {
    for f in all_values() {
        let mut out = f;
        backend.normalize(&mut out);
        assert_eq!(out.0.map(i64::from), residues(&f));
    }
}

fn excess_starts_at_q<B: Backend>(backend: B) {
    for i in 0..256 {
        for (value, excess) in [(0, 0), (3328, 0), (3329, 1), (4095, 1)] {
            let mut f = Poly([3328; 256]);
            f.0[i] = value;
            assert_eq!(backend.excess(&f), excess);
        }
    }
}

fn compression_is_exact<B: Backend>(backend: B) {
    fn check<const D: usize>(backend: impl Backend) {
        for f in all_values() {
            let mut out = f;
            backend.compress::<D>(&mut out);
            let nearest = residues(&f).map(|x| ((x << (D + 1)) + Q) / (2 * Q) % (1 << D));
            assert_eq!(out.0.map(i64::from), nearest);

            let fields = f.0.map(|y| y & ((1 << D) - 1));
            let mut out = Poly(fields);
            backend.decompress::<D>(&mut out);
            let nearest = fields.map(|y| (2 * Q * i64::from(y) + (1 << D)) >> (D + 1));
            assert_eq!(out.0.map(i64::from), nearest);
        }
    }
    check::<1>(backend);
    check::<4>(backend);
    check::<5>(backend);
    check::<10>(backend);
    check::<11>(backend);
}

fn one_bit_decompresses_to_0_or_1665<B: Backend>(backend: B) {
    let mut f = Poly(from_fn(|i| i as i16 % 2));
    backend.decompress::<1>(&mut f);
    assert_eq!(f.0, from_fn(|i| [0, 1665][i % 2]));
}

/// Returns field `i` of `d` bits.
fn field(bytes: &[u8], d: usize, i: usize) -> i16 {
    let bit = |at: usize| i16::from((bytes[at / 8] >> (at % 8)) & 1);
    (0..d).map(|j| bit(d * i + j) << j).sum()
}

fn packing_follows_bit_positions<B: Backend>(backend: B) {
    fn check<const D: usize>(backend: impl Backend) {
        let mut rng = Rng::with_seed(D as u64);
        for case in 0..16 {
            let bytes: [u8; 384] = from_fn(|_| if case == 0 { 0xff } else { rng.u8(..) });
            let mut f = Poly([-1; 256]);
            backend.unpack::<D>(&bytes[..32 * D], &mut f);
            assert_eq!(f.0, from_fn(|i| field(&bytes, D, i)));

            let mut packed = [0x5a; 385];
            backend.pack::<D>(&f, &mut packed[..32 * D]);
            assert_eq!(packed, from_fn(|i| if i < 32 * D { bytes[i] } else { 0x5a }));
        }
    }
    check::<1>(backend);
    check::<4>(backend);
    check::<5>(backend);
    check::<6>(backend);
    check::<10>(backend);
    check::<11>(backend);
    check::<12>(backend);
}

fn binomial_counts_bits<B: Backend>(backend: B) {
    fn check<const ETA: usize>(backend: impl Backend) {
        let fields = from_fn(|i| i as i16 % (1 << (2 * ETA)));
        let mut f = Poly(fields);
        backend.binomial::<ETA>(&mut f);
        let ones = |x: i16| x.count_ones() as i16;
        assert_eq!(f.0, fields.map(|x| ones(x % (1 << ETA)) - ones(x >> ETA)));
    }
    check::<2>(backend);
    check::<3>(backend);
}

fn accept_keeps_what_is_below_q<B: Backend>(backend: B) {
    let mut rng = Rng::with_seed(0);
    for case in 0..512 {
        // Each group of eight candidates takes each pattern of acceptance, at the very boundary.
        let candidates = Poly(from_fn(|i| match case {
            0..256 => 3328 + ((case >> (i % 8)) & 1),
            _ => rng.i16(0..4096),
        }));
        let mut bytes = [0; 384];
        Portable.pack::<12>(&candidates, &mut bytes);
        let block = State(from_fn(|i| bytes[i]));
        let expected = candidates.0[..112].iter().filter(|&&x| x < 3329);
        for start in [0, 100, 255] {
            let mut out = Accepted([-1; 384]);
            let end = backend.accept(&block, &mut out, start);
            assert!(out.0[..start].iter().all(|&x| x == -1));
            assert!(out.0[start..end].iter().eq(expected.clone()));
        }
    }
}
