//! The arithmetic on four numbers against big integers, with limbs at the bounds that it states.

use core::array::from_fn;
use num_bigint::BigUint;

use super::quad::Quad;
use crate::arch::x86::{Avx2, Ymm};
use crate::x25519::tests::{assert_tight_form, modulus, tight_numbers, value};

/// The bounds on limbs, in hundredths of the range of their bits.
const CARRIED: u64 = 101;
const FACTOR: u64 = 301;

const ROUNDS: usize = if cfg!(debug_assertions) { 200 } else { 5000 };

fn largest_limb(bound: u64, i: usize) -> u64 {
    (bound << (26 - i % 2)) / 100
}

/// Returns a quad whose first lane has every limb at `bound`, and whose others have extreme ones.
fn extreme(token: Avx2, random: &mut fastrand::Rng, bound: u64) -> Quad {
    Quad(from_fn(|i| {
        let max = largest_limb(bound, i);
        let mut limb =
            || [0, max, max, largest_limb(100, i) - 1, random.u64(..max)][random.usize(..5)];
        Ymm::load_u64(token, &[max, limb(), limb(), limb()])
    }))
}

/// Returns the four residues, after checking that the limbs are within `bound`.
#[track_caller]
fn residues(quad: &Quad, bound: u64) -> [BigUint; 4] {
    let mut sums = [BigUint::ZERO; 4];
    for i in 0..10 {
        let mut limbs = [0; 4];
        quad.0[i].store_u64(&mut limbs);
        for lane in 0..4 {
            assert!(limbs[lane] <= largest_limb(bound, i), "limb {i} is {:#x}", limbs[lane]);
            sums[lane] += BigUint::from(limbs[lane]) << (51 * i).div_ceil(2);
        }
    }
    sums.map(|sum| sum % modulus())
}

#[test]
fn products_of_factors_are_carried() {
    let Some(token) = Avx2::detect() else { return };
    let (mut random, p) = (fastrand::Rng::with_seed(1), modulus());
    for _ in 0..ROUNDS {
        let [a, b] = [(); 2].map(|()| extreme(token, &mut random, FACTOR));
        let (x, y) = (residues(&a, FACTOR), residues(&b, FACTOR));
        assert_eq!(residues(&a.mul(token, &b), CARRIED), from_fn(|i| &x[i] * &y[i] % &p));
        let square = a.square_uncarried(token).carry(token);
        assert_eq!(residues(&square, CARRIED), x.map(|x| x.pow(2) % &p));
    }
}

#[test]
fn sums_and_differences_of_carried_numbers_are_factors() {
    let Some(token) = Avx2::detect() else { return };
    let (mut random, p) = (fastrand::Rng::with_seed(2), modulus());
    for _ in 0..ROUNDS {
        let quad = extreme(token, &mut random, CARRIED);
        let [a, b, c, d] = residues(&quad, CARRIED);
        let expected = [&a + &b, a + &p - b, &c + &d, c + &p - d].map(|n| n % &p);
        assert_eq!(residues(&quad.sums_and_differences(token), FACTOR), expected);
    }
}

#[test]
fn tight_and_carried_numbers_turn_into_each_other() {
    let Some(token) = Avx2::detect() else { return };
    for &numbers in tight_numbers().array_windows() {
        let expected = numbers.map(|number| value(number) % modulus());
        assert_eq!(residues(&Quad::new(token, numbers), CARRIED), expected);
    }
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..ROUNDS {
        let quad = extreme(token, &mut random, CARRIED);
        for (number, expected) in quad.elements().into_iter().zip(residues(&quad, CARRIED)) {
            assert_tight_form(number, expected, [number; 2]);
        }
    }
}
