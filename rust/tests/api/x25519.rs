//! X25519 against x25519-dalek.

use num_bigint::BigUint;
use qedcrypt::Error;
use qedcrypt::x25519::{PrivateKey, PublicKey, x25519};
use x25519_dalek::X25519_BASEPOINT_BYTES as BASE;

use crate::backends::{across_backends, on_each_backend};
use crate::effort::sample;
use crate::random::Random;

fn encode(number: &BigUint) -> [u8; 32] {
    let bytes = number.to_bytes_le();
    std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0))
}

fn modulus() -> BigUint {
    (BigUint::from(1_u8) << 255) - 19_u8
}

fn with_top_bit(mut u: [u8; 32]) -> [[u8; 32]; 2] {
    let clear = u;
    u[31] |= 0x80;
    [clear, u]
}

/// Every encoding of a point, on the curve or on its twist, whose order divides 8.
pub fn low_order_points() -> Vec<[u8; 32]> {
    let (p, one) = (modulus(), BigUint::from(1_u8));
    let of_order_8 = [
        "325606250916557431795983626356110631294008115727848805560023387167927233504",
        "39382357235489614581723060781553021112529911719440698176882885853963445705823",
    ];
    let others = [BigUint::ZERO, one.clone(), &p - &one, p.clone(), &p + &one];
    let points = of_order_8.map(|u| u.parse().unwrap()).into_iter().chain(others);
    points.flat_map(|u| with_top_bit(encode(&u))).collect()
}

/// Compares the function and the exchange with the reference, on each backend.
fn check(cases: impl Iterator<Item = ([u8; 32], [u8; 32])>) {
    let cases: Vec<_> = cases.map(|(k, u)| (k, u, x25519_dalek::x25519(k, u))).collect();
    on_each_backend(|| {
        for (k, u, expected) in &cases {
            assert_eq!(x25519(k, u), *expected, "{k:?}, {u:?}");
            let secret = PrivateKey::new(k).exchange(&PublicKey::new(u));
            let expected =
                if *expected == [0; 32] { Err(&Error::ZeroSharedSecret) } else { Ok(expected) };
            assert_eq!(secret.as_ref().map(|secret| secret.as_bytes()), expected, "{k:?}, {u:?}");
        }
    });
}

#[test]
fn random_scalars_and_points() {
    let mut random = Random::new(1);
    check(sample(0..300).map(|_| (random.array(), random.array())));
}

#[test]
fn words_of_zeros_and_ones() {
    let mut random = Random::new(2);
    let mut extreme = || random.extreme(32).try_into().unwrap();
    check(sample(0..600).map(|_| (extreme(), extreme())));
}

#[test]
fn coordinates_beside_the_modulus_and_unreduced_ones() {
    let (mut random, p) = (Random::new(3), modulus());
    let offsets = (0..=21_u8).filter(|offset| !crate::effort::is_sampled() || offset % 7 == 0);
    let points = offsets.flat_map(|offset| with_top_bit(encode(&(&p - 3_u8 + offset))));
    check(points.map(|u| (random.array(), u)));
}

#[test]
fn a_point_of_low_order_gives_zeros_and_fails_the_exchange() {
    let bytes = Random::new(4).array();
    on_each_backend(|| {
        let key = PrivateKey::new(&bytes);
        for u in low_order_points() {
            assert_eq!(x25519(&bytes, &u), [0; 32], "{u:?}");
            assert_eq!(key.exchange(&PublicKey::new(&u)), Err(Error::ZeroSharedSecret), "{u:?}");
        }
    });
}

/// A public key comes from a table, with signed digits of four bits. A repeated byte takes one
/// column of it in every row, and those around `0x77` and `0x88` carry from end to end.
#[test]
fn the_fixed_base_agrees_with_the_ladder() {
    let mut random = Random::new(5);
    let repeated = [0x00, 0x77, 0x78, 0x87, 0x88, 0xff].into_iter().chain(sample(1..0xff));
    let mut scalars: Vec<_> = repeated.map(|byte| [byte; 32]).collect();
    scalars.extend(sample(0..256).map(|bit| encode(&(BigUint::from(1_u8) << bit))));
    for _ in sample(0..200) {
        let mut digit = || [0, 7, 7, 8, 8, 15][random.below(6)];
        scalars.push(std::array::from_fn(|_| digit() << 4 | digit()));
    }
    let cases: Vec<_> = scalars.iter().map(|k| (k, x25519_dalek::x25519(*k, BASE))).collect();
    on_each_backend(|| {
        for (k, expected) in &cases {
            let key = PrivateKey::new(k);
            assert_eq!((key.as_bytes(), key.public_key().as_bytes()), (*k, expected));
            assert_eq!(x25519(k, &BASE), *expected, "{k:?}");
        }
    });
}

#[test]
fn a_key_made_under_one_backend_works_under_another() {
    let (alice, bob) = (Random::new(6).array::<32>(), PrivateKey::new(&Random::new(7).array()));
    across_backends(
        || PrivateKey::from_bytes(&alice).unwrap(),
        |alice| {
            let sent = PublicKey::from_bytes(alice.public_key().as_bytes()).unwrap();
            assert_eq!(alice.exchange(bob.public_key()).unwrap(), bob.exchange(&sent).unwrap());
        },
    );
}
