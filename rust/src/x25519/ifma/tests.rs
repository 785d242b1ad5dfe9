//! The arithmetic on four numbers against big integers, with limbs at the bounds that it states.

use core::array::from_fn;
use num_bigint::BigUint;

use super::quad::Quad;
use crate::arch::x86::{Ifma, Ymm};
use crate::x25519::tests::{assert_tight_form, modulus, tight_numbers, value};

/// The bounds that limbs are below.
const CARRIED: u64 = (1 << 51) + (1 << 15);
const WIDE: u64 = 1 << 59;
const SUM: u64 = (1 << 61) - WIDE;
const TO_CARRY: u64 = 1 << 61;

const ROUNDS: usize = if cfg!(debug_assertions) { 200 } else { 5000 };

/// Returns a quad whose first lane has the largest limbs, and whose others have extreme ones.
fn extreme(token: Ifma, random: &mut fastrand::Rng, bound: u64) -> Quad {
    Quad(from_fn(|_| {
        let mut limb = || [0, bound - 1, (1 << 51) - 1, random.u64(..bound)][random.usize(..4)];
        Ymm::load_u64(token.avx2(), &[bound - 1, limb(), limb(), limb()])
    }))
}

/// Returns the four residues, after checking that the limbs are below `bound`.
#[track_caller]
fn residues(quad: &Quad, bound: u64) -> [BigUint; 4] {
    let mut sums = [BigUint::ZERO; 4];
    for i in 0..5 {
        let mut limbs = [0; 4];
        quad.0[i].store_u64(&mut limbs);
        for lane in 0..4 {
            assert!(limbs[lane] < bound, "limb {i} is {:#x}", limbs[lane]);
            sums[lane] += BigUint::from(limbs[lane]) << (51 * i);
        }
    }
    sums.map(|sum| sum % modulus())
}

#[test]
fn products_of_carried_numbers_are_wide() {
    let Some(token) = Ifma::detect() else { return };
    let (mut random, p) = (fastrand::Rng::with_seed(1), modulus());
    for _ in 0..ROUNDS {
        let [a, b] = [(); 2].map(|()| extreme(token, &mut random, CARRIED));
        let (x, y) = (residues(&a, CARRIED), residues(&b, CARRIED));
        assert_eq!(residues(&a.mul(token, &b), WIDE), from_fn(|i| &x[i] * &y[i] % &p));
    }
}

#[test]
fn sums_and_differences_of_wide_numbers_can_be_carried() {
    let Some(token) = Ifma::detect() else { return };
    let (mut random, p) = (fastrand::Rng::with_seed(2), modulus());
    for _ in 0..ROUNDS {
        let quad = extreme(token, &mut random, WIDE);
        let [a, b, c, d] = residues(&quad, WIDE);
        let expected = [&a + &b, a + &p - b, &c + &d, c + &p - d].map(|n| n % &p);
        assert_eq!(residues(&quad.sums_and_differences(token.avx2()), SUM), expected);

        let quad = extreme(token, &mut random, TO_CARRY);
        assert_eq!(residues(&quad.carry(token), CARRIED), residues(&quad, TO_CARRY));
    }
}

#[test]
fn tight_and_carried_numbers_turn_into_each_other() {
    let Some(token) = Ifma::detect() else { return };
    for &numbers in tight_numbers().array_windows() {
        let expected = numbers.map(|number| value(number) % modulus());
        assert_eq!(residues(&Quad::new(token.avx2(), numbers), CARRIED), expected);
    }
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..ROUNDS {
        let quad = extreme(token, &mut random, CARRIED);
        for (number, expected) in quad.elements().into_iter().zip(residues(&quad, CARRIED)) {
            assert_tight_form(number, expected, [number; 2]);
        }
    }
}
