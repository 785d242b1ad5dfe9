//! The field's arithmetic against big integers, at the bounds that each function states. A ladder
//! meets such values too rarely for any test of the public API.

extern crate std;

use num_bigint::BigUint;
use std::vec::Vec;

use super::field::Element;

const ONES: u64 = u64::MAX;

pub(super) fn value(a: Element) -> BigUint {
    BigUint::from_bytes_le(a.0.map(u64::to_le_bytes).as_flattened())
}

pub(super) fn modulus() -> BigUint {
    (BigUint::from(1_u8) << 255) - 19_u8
}

fn is_tight(a: Element) -> bool {
    value(a) < (BigUint::from(1_u8) << 255) + (1_u32 << 24)
}

/// Numbers beside 0, p, 2²⁵⁵, the tight bound, 2p and 2²⁵⁶, and others with extreme words.
fn numbers() -> Vec<Element> {
    let mut numbers = Vec::new();
    for low in [0, 1, 18, 19, 37, 38, (1 << 24) - 1] {
        numbers.extend([[low, 0, 0, 0], [low, 0, 0, 1 << 63]]);
        numbers.extend([[!low, ONES, ONES, ONES >> 1], [!low, ONES, ONES, ONES]]);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = || match random.u8(..8) {
        0..3 => ONES,
        3 => 0,
        4 => 1 << 63,
        5 => ONES - random.u64(..40),
        6 => ONES / 38 + random.u64(..2),
        _ => random.u64(..),
    };
    let count = if cfg!(debug_assertions) { 100 } else { 600 };
    numbers.extend((0..count).map(|_| [word(), word(), word(), word()]));
    numbers.into_iter().map(Element).collect()
}

pub(super) fn tight_numbers() -> Vec<Element> {
    numbers().into_iter().filter(|&a| is_tight(a)).collect()
}

#[track_caller]
fn assert_congruent(actual: Element, expected: BigUint, inputs: [Element; 2]) {
    let p = modulus();
    assert_eq!(value(actual) % &p, expected % &p, "{:x?}", inputs.map(|input| input.0));
}

#[track_caller]
pub(super) fn assert_tight_form(actual: Element, expected: BigUint, inputs: [Element; 2]) {
    assert_congruent(actual, expected, inputs);
    assert!(is_tight(actual), "{:x?}", inputs.map(|input| input.0));
}

#[test]
fn sums_and_differences_with_tight_numbers() {
    let numbers = numbers();
    for b in tight_numbers() {
        for &a in &numbers {
            assert_congruent(a.sub(b), value(a) + 2_u8 * modulus() - value(b), [a, b]);
            if is_tight(a) {
                assert_congruent(a.add(b), value(a) + value(b), [a, b]);
            }
        }
    }
}

#[test]
fn products_of_any_numbers_are_tight() {
    let numbers = numbers();
    for &a in &numbers {
        assert_tight_form(a.square(), value(a).pow(2), [a, a]);
        for &b in &numbers {
            assert_tight_form(a.mul(b), value(a) * value(b), [a, b]);
            for small in [121_665, (1 << 17) - 1] {
                assert_tight_form(a.mul_small_add(small, b), value(a) * small + value(b), [a, b]);
            }
        }
    }
}

#[test]
fn inverses_of_any_numbers_are_tight() {
    for a in numbers() {
        assert_tight_form(a.invert(), value(a).modinv(&modulus()).unwrap_or_default(), [a, a]);
    }
}

#[test]
fn a_tight_number_is_encoded_as_its_least_residue() {
    for a in tight_numbers() {
        assert_eq!(BigUint::from_bytes_le(&a.encode()), value(a) % modulus(), "{:x?}", a.0);
    }
}
