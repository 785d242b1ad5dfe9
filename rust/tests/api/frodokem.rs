//! FrodoKEM against the `frodo-kem` crate, and its refusals and rejections.

use frodo_kem::Algorithm;
use qedcrypt::frodokem::*;
use qedcrypt::{Backend, Error, Input};
use shake::{ExtendableOutput, Shake128, Shake256};

use crate::backends::{on_each_backend, on_widest_backend};
use crate::effort::{is_sampled, rounds, sample};
use crate::hpke::Replay;
use crate::random::Random;

/// Runs `test` on each backend, or for a sample on the widest alone.
pub fn on_sampled_backends(test: impl FnMut()) {
    if is_sampled() { on_widest_backend(test) } else { on_each_backend(test) }
}

/// Makes the tests of each parameter set. A debug build runs only those with no attribute.
macro_rules! tests {
    ($($(#[$sampling:meta])* $name:ident: $Set:ident;)*) => {$(
        mod $name {
            use super::*;

            #[test]
            $(#[$sampling])*
            fn agrees_with_the_crate() {
                check_agreement::<$Set>(Algorithm::$Set);
            }

            #[test]
            $(#[$sampling])*
            fn a_changed_bit_gives_the_rejection_secret() {
                check_rejection::<$Set>(bits_at_the_edges::<$Set>());
            }

            #[test]
            $(#[$sampling])*
            fn a_faulty_private_key_is_refused() {
                on_widest_backend(check_faulty_keys::<$Set>);
            }
        }
    )*};
    (sampled $($name:ident: $Set:ident),*; others $($other:ident: $Other:ident),* $(,)?) => {
        tests! {
            $($name: $Set;)*
            $(#[cfg_attr(debug_assertions, ignore = "run in a release build")] $other: $Other;)*
        }
    };
}

tests! {
    sampled ephemeral640_shake: EphemeralFrodoKem640Shake, salted976_aes: FrodoKem976Aes;
    others salted640_aes: FrodoKem640Aes, salted1344_aes: FrodoKem1344Aes,
    salted640_shake: FrodoKem640Shake, salted976_shake: FrodoKem976Shake,
    salted1344_shake: FrodoKem1344Shake, ephemeral640_aes: EphemeralFrodoKem640Aes,
    ephemeral976_aes: EphemeralFrodoKem976Aes, ephemeral1344_aes: EphemeralFrodoKem1344Aes,
    ephemeral976_shake: EphemeralFrodoKem976Shake, ephemeral1344_shake: EphemeralFrodoKem1344Shake,
}

/// The draft's n, D and d.
fn dimensions<P: ParameterSet>() -> (usize, usize, i16) {
    match P::SHARED_SECRET_LEN {
        16 => (640, 15, 12),
        24 => (976, 16, 10),
        _ => (1344, 16, 6),
    }
}

/// Returns `SHAKE(message, lensec)`.
fn shake<P: ParameterSet>(message: &[u8]) -> Vec<u8> {
    let mut output = vec![0; P::SHARED_SECRET_LEN];
    match P::SHARED_SECRET_LEN {
        16 => Shake128::digest_xof(message, &mut output),
        _ => Shake256::digest_xof(message, &mut output),
    }
    output
}

fn decapsulate<P: ParameterSet>(key: &DecapsulationKey<P>, ciphertext: &[u8]) -> Vec<u8> {
    key.decapsulate(&Ciphertext::from_bytes(ciphertext).unwrap()).as_bytes().as_ref().to_vec()
}

/// Both libraries give the same bytes from the same randomness, so each takes the other's keys and
/// ciphertexts. That holds for a random ciphertext and an extreme public key too.
fn check_agreement<P: ParameterSet>(peer: Algorithm) {
    let mut random = Random::new((P::CIPHERTEXT_LEN + P::NAME.len()) as u64);
    for _ in 0..rounds(1, 2) {
        let (seed, randomness) = (random.bytes(P::SEED_LEN), random.bytes(P::RANDOMNESS_LEN));
        let (u, salt) = randomness.split_at(P::SHARED_SECRET_LEN);
        let (pk, sk) = peer.generate_keypair(&mut Replay(&seed));
        let (ct, ss) = peer.encapsulate(&pk, u, salt).unwrap();
        let encapsulate = |pk: &[u8]| {
            let public = EncapsulationKey::<P>::from_bytes(pk).unwrap();
            let (ct, ss) = public.encapsulate_deterministic_slice(&randomness).unwrap();
            (ct.as_bytes().to_vec(), ss.as_bytes().as_ref().to_vec())
        };
        on_sampled_backends(|| {
            let generated = DecapsulationKey::<P>::from_seed_slice(&seed).unwrap();
            assert_eq!(generated.seed().unwrap().as_ref(), seed);
            assert_eq!(generated.encapsulation_key().as_bytes(), pk.value());
            assert_eq!(generated.to_expanded().as_bytes(), sk.value());
            assert_eq!(encapsulate(pk.value()), (ct.value().to_vec(), ss.value().to_vec()));

            let imported = DecapsulationKey::<P>::from_expanded(sk.value()).unwrap();
            assert!(imported.seed().is_none());
            assert_eq!(imported.encapsulation_key(), generated.encapsulation_key());
            assert_eq!(imported.to_expanded().as_bytes(), sk.value());
            assert_eq!(decapsulate(&imported, ct.value()), ss.value());
        });
        if is_sampled() {
            return;
        }

        let forged = peer.ciphertext_from_bytes(&random.bytes(P::CIPHERTEXT_LEN)).unwrap();
        let (rejected, _) = peer.decapsulate(&sk, &forged).unwrap();
        let pk = peer.encryption_key_from_bytes(random.extreme(P::ENCAPSULATION_KEY_LEN)).unwrap();
        let (extreme_ct, extreme_ss) = peer.encapsulate(&pk, u, salt).unwrap();
        let key = DecapsulationKey::<P>::from_seed_slice(&seed).unwrap();
        let (ours, sent) = encapsulate(key.encapsulation_key().as_bytes());
        let (received, _) =
            peer.decapsulate(&sk, &peer.ciphertext_from_bytes(&ours).unwrap()).unwrap();
        assert_eq!(received.value(), sent);
        on_each_backend(|| {
            assert_eq!(decapsulate(&key, forged.value()), rejected.value());
            let (ct, ss) = encapsulate(pk.value());
            assert_eq!((&ct[..], &ss[..]), (extreme_ct.value(), extreme_ss.value()));
        });
    }
}

/// Returns the bits of the first and last two bytes of c₁, c₂ and the salt. A debug build takes one
/// from each part.
fn bits_at_the_edges<P: ParameterSet>() -> impl Iterator<Item = usize> {
    let (n, bits, _) = dimensions::<P>();
    let parts = [0..bits * n, bits * n..bits * (n + 8), bits * (n + 8)..P::CIPHERTEXT_LEN];
    let words = parts.into_iter().filter(|part| !part.is_empty());
    let words = words.flat_map(|part| [part.start, part.end - 2]);
    words.flat_map(|at| 8 * at..8 * at + 16).step_by(rounds(32, 1))
}

/// Changing any one of `bits` in a ciphertext gives `SHAKE(c ‖ s)`.
fn check_rejection<P: ParameterSet>(mut bits: impl Iterator<Item = usize>) {
    on_widest_backend(|| {
        let mut random = Random::new(1);
        let (seed, randomness) = (random.bytes(P::SEED_LEN), random.bytes(P::RANDOMNESS_LEN));
        let key = DecapsulationKey::<P>::from_seed_slice(&seed).unwrap();
        let (sent, _) =
            key.encapsulation_key().encapsulate_deterministic_slice(&randomness).unwrap();
        for bit in &mut bits {
            let mut changed = sent.as_bytes().to_vec();
            changed[bit / 8] ^= 1 << (bit % 8);
            let expected = shake::<P>(&[&changed, &seed[..P::SHARED_SECRET_LEN]].concat());
            assert_eq!(decapsulate(&key, &changed), expected, "bit {bit}");
        }
    });
}

/// Without instructions for AES this would take minutes, so every 101st bit does there.
#[test]
#[cfg_attr(debug_assertions, ignore = "run in a release build")]
fn every_changed_bit_gives_the_rejection_secret() {
    #[cfg(target_arch = "aarch64")]
    let has_aes = Backend::Neon.is_available() && std::arch::is_aarch64_feature_detected!("aes");
    #[cfg(not(target_arch = "aarch64"))]
    let has_aes = Backend::AesNi.is_available();
    let step = if has_aes { 1 } else { 101 };
    check_rejection::<FrodoKem640Aes>((0..8 * FrodoKem640Aes::CIPHERTEXT_LEN).step_by(step));
}

/// Returns an expanded key in which S is zero, so that B is E. Only its entry `at` is not zero.
fn key_with_error<P: ParameterSet>(at: usize, error: i16) -> Vec<u8> {
    let (n, bits, _) = dimensions::<P>();
    let mut pk = vec![0; P::ENCAPSULATION_KEY_LEN];
    for k in 0..bits {
        let position = 8 * 16 + bits * at + k;
        pk[position / 8] |= (((error >> (bits - 1 - k)) & 1) as u8) << (7 - position % 8);
    }
    [vec![1; P::SHARED_SECRET_LEN], pk.clone(), vec![0; 16 * n], shake::<P>(&pk)].concat()
}

fn check_faulty_keys<P: ParameterSet>() {
    let (n, _, d) = dimensions::<P>();
    let import = |bytes: &[u8]| DecapsulationKey::<P>::from_expanded(bytes).err();
    let valid = key_with_error::<P>(0, 0);
    let st_start = P::SHARED_SECRET_LEN + P::ENCAPSULATION_KEY_LEN;
    let with_entry = |at: usize, entry: i16| {
        let mut bytes = valid.clone();
        bytes[st_start + 2 * at..][..2].copy_from_slice(&entry.to_le_bytes());
        import(&bytes)
    };

    // In the 640 sets, the least integer is zero modulo q.
    let out_of_range = Some(Error::CoefficientOutOfRange { input: Input::DecapsulationKey });
    let entries = [d + 1, -d - 1, 256, i16::MAX, i16::MIN];
    for (at, entry) in sample(0..8 * n).zip(entries.into_iter().cycle()) {
        assert_eq!(with_entry(at, entry), out_of_range, "{entry} at {at}");
    }

    // One byte in each of seedA, b and pkh.
    for at in [P::SHARED_SECRET_LEN, st_start - 1, st_start + 16 * n, P::EXPANDED_KEY_LEN - 1] {
        let mut bytes = valid.clone();
        bytes[at] ^= 1;
        assert_eq!(import(&bytes), Some(Error::KeyHashMismatch), "byte {at}");
    }

    for (at, sign) in sample([(8 * n - 1, -1), (0, 1), (8 * n - 1, 1), (0, -1)].into_iter()) {
        assert_eq!(with_entry(at, sign * d), Some(Error::InconsistentKey));
        assert_eq!(import(&key_with_error::<P>(at, sign * d)), None);
        assert_eq!(import(&key_with_error::<P>(at, sign * (d + 1))), Some(Error::InconsistentKey));
    }
}

#[test]
fn a_key_built_in_place_replaces_the_one_there() {
    type Key = DecapsulationKey<FrodoKem640Aes>;
    on_widest_backend(|| {
        let mut slot = Box::new(None);
        for seed in [[1; 64], [2; 64]] {
            Key::from_seed_in_place(&seed, &mut slot);
            let key = slot.as_ref().as_ref().unwrap();
            assert_eq!(key.seed(), Some(&seed));
            assert_eq!(
                key.to_expanded().as_bytes(),
                Key::from_seed(&seed).to_expanded().as_bytes()
            );
        }
    });
}
