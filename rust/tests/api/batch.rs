//! Each batch call gives what the single calls give, whatever its slots held.

use qedcrypt::mldsa::{Mu, Signature, SignedMessage, SigningKey, VerifyingKey};
use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, Encapsulated, EncapsulationKey, MlKem512};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake256};
use qedcrypt::{Error, Input};

use crate::backends::on_each_backend;
use crate::effort::{is_sampled, lengths, rounds};
use crate::encoding::{Q, coefficients, set_coefficient};
use crate::mldsa_properties::Dsa;
use crate::random::Random;
use crate::reference::Reference;

for_every_parameter_set!(keys_match, encapsulations_match, decapsulations_match);
for_every_dsa_set!(verdicts_match, a_malformed_signature_commits_to_nothing);

/// Sizes of a batch: empty, and around one and more groups of eight. The greatest is last.
fn counts() -> Vec<usize> {
    if is_sampled() { vec![0, 1, 7, 8, 9, 17] } else { (0..=17).chain([24, 33, 41]).collect() }
}

fn greatest_count() -> usize {
    counts().pop().unwrap()
}

/// Where elements are bad: nowhere, at every third place, and everywhere. A sample has the second.
fn bad_places() -> impl Iterator<Item = fn(usize) -> bool> {
    let all: [fn(usize) -> bool; _] =
        [|i| i % 3 == 1, |i| i % 3 == 0, |i| i % 3 == 2, |_| false, |_| true];
    all.into_iter().take(rounds(1, all.len()))
}

type DigestBatch<const LEN: usize> = fn(&[&[u8]], &mut [[u8; LEN]]) -> Result<(), Error>;

fn assert_digests_match<const LEN: usize>(single: fn(&[u8]) -> [u8; LEN], batch: DigestBatch<LEN>) {
    let (rate, mut random) = (200 - 2 * LEN, Random::new(1));
    let edges = [0, 1, rate - 2, rate - 1, rate, rate + 1, 2 * rate - 1, 2 * rate, 3 * rate + 1];
    let mut cases: Vec<Vec<usize>> = vec![lengths(3 * rate + 1, rate).collect()];
    for count in counts() {
        for _ in 0..rounds(1, 10) {
            cases.push((0..count).map(|_| edges[random.below(edges.len())]).collect());
        }
    }
    // Each lane in turn goes on alone, and ends alone.
    for lane in 0..8 {
        cases.push((0..8).map(|i| if i == lane { 2 * rate } else { rate - 1 }).collect());
        cases.push((0..8).map(|i| if i == lane { 0 } else { rate }).collect());
    }
    for case in cases {
        let messages: Vec<_> = case.iter().map(|&len| random.bytes(len)).collect();
        let inputs: Vec<_> = messages.iter().map(Vec::as_slice).collect();
        let mut digests = vec![[0xa5; LEN]; case.len()];
        assert_eq!(batch(&inputs, &mut digests), Ok(()));
        let expected: Vec<_> = inputs.into_iter().map(single).collect();
        assert_eq!(digests, expected, "lengths {case:?}");
    }
}

#[test]
fn digests_match() {
    on_each_backend(|| {
        assert_digests_match(Sha3_224::digest, Sha3_224::digest_batch);
        assert_digests_match(Sha3_256::digest, Sha3_256::digest_batch);
        assert_digests_match(Sha3_384::digest, Sha3_384::digest_batch);
        assert_digests_match(Sha3_512::digest, Sha3_512::digest_batch);
    });
}

/// Returns slots of which every other holds `old`.
fn used_slots<T: Clone>(count: usize, old: &T) -> Vec<Option<T>> {
    (0..count).map(|i| (i % 2 == 0).then(|| old.clone())).collect()
}

/// Returns all that a key holds. Its matrix shows in a ciphertext.
fn contents<P: Reference>(key: &DecapsulationKey<P>) -> (Option<[u8; 64]>, Vec<u8>) {
    let (sent, _) = key.encapsulation_key().encapsulate_deterministic(&[1; 32]);
    (key.seed().copied(), [key.to_expanded().as_bytes(), sent.as_bytes()].concat())
}

fn keys_match<P: Reference>() {
    let mut random = Random::new(2);
    let seeds: Vec<_> = (0..greatest_count()).map(|_| random.array()).collect();
    let expected: Vec<_> =
        seeds.iter().map(|seed| contents(&DecapsulationKey::<P>::from_seed(seed))).collect();
    // An imported key differs even in having no seed.
    let old = DecapsulationKey::<P>::from_expanded(&P::reference_keys(&[1; 64]).1).unwrap();
    for count in counts() {
        let mut keys = used_slots(count, &old);
        assert_eq!(DecapsulationKey::from_seed_batch(&seeds[..count], &mut keys), Ok(()));
        for (i, key) in keys.iter().enumerate() {
            assert!(contents(key.as_ref().unwrap()) == expected[i], "key {i} of {count}");
        }
    }
}

fn encapsulate<P: Reference>(key: &[u8], m: &[u8; 32]) -> Encapsulated<P> {
    Ok(EncapsulationKey::<P>::from_bytes(key)?.encapsulate_deterministic(m))
}

/// Returns a key that passes the checks, with a matrix of its own.
fn public_key<P: Reference>(random: &mut Random) -> Vec<u8> {
    let mut key = random.bytes(P::ENCAPSULATION_KEY_LEN);
    for index in 0..coefficients::<P>() {
        set_coefficient(&mut key, index, random.below(Q.into()) as u16);
    }
    key
}

fn encapsulations_match<P: Reference>() {
    let mut random = Random::new(3);
    let old = encapsulate::<P>(&public_key::<P>(&mut random), &[1; 32]);
    for is_bad in bad_places() {
        let (mut keys, mut m, mut expected) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..greatest_count() {
            let mut key = public_key::<P>(&mut random);
            match is_bad(i).then_some(i % 5) {
                Some(0) => key.clear(),
                Some(1) => set_coefficient(&mut key, 0, Q),
                Some(2) => key.truncate(P::ENCAPSULATION_KEY_LEN - 1),
                Some(3) => set_coefficient(&mut key, coefficients::<P>() - 1, 0xfff),
                Some(_) => key.push(0),
                None => {}
            }
            m.push(random.array());
            let result = encapsulate::<P>(&key, &m[i]);
            assert_eq!(result.is_err(), is_bad(i));
            expected.push(Some(result));
            keys.push(key);
        }
        let keys: Vec<_> = keys.iter().map(Vec::as_slice).collect();
        for count in counts() {
            let (keys, m, mut results) = (&keys[..count], &m[..count], used_slots(count, &old));
            let outcome = EncapsulationKey::encapsulate_batch_deterministic(keys, m, &mut results);
            assert_eq!((outcome, &results[..]), (Ok(()), &expected[..count]));
        }
    }
}

fn decapsulations_match<P: Reference>() {
    let mut random = Random::new(4);
    let keys: Vec<_> = (0..5).map(|_| DecapsulationKey::<P>::from_seed(&random.array())).collect();
    let old = keys[0].encapsulation_key().encapsulate_deterministic(&[1; 32]).1;
    for is_bad in bad_places() {
        let (mut ciphertexts, mut expected) = (Vec::new(), Vec::new());
        for (i, key) in keys.iter().cycle().take(greatest_count()).enumerate() {
            let (ciphertext, sent) =
                key.encapsulation_key().encapsulate_deterministic(&random.array());
            let mut bytes = ciphertext.as_bytes().to_vec();
            match is_bad(i).then_some(i % 4) {
                Some(0) => bytes[0] ^= 1,
                Some(1) => bytes[P::CIPHERTEXT_LEN - 1] ^= 0x80,
                Some(2) => bytes.fill(0),
                Some(_) => bytes = random.bytes(P::CIPHERTEXT_LEN),
                None => {}
            }
            ciphertexts.push(Ciphertext::<P>::from_bytes(&bytes).unwrap());
            let received = key.decapsulate(&ciphertexts[i]);
            assert_eq!(received != sent, is_bad(i));
            expected.push(Some(received));
        }
        let pairs: Vec<_> = keys.iter().cycle().zip(&ciphertexts).collect();
        for count in counts() {
            let mut secrets = used_slots(count, &old);
            assert_eq!(DecapsulationKey::decapsulate_batch(&pairs[..count], &mut secrets), Ok(()));
            assert!(secrets == expected[..count], "{count} pairs");
        }
    }
}

fn verdicts_match<P: Dsa>() {
    // The lengths of a context and a message. μ's hash takes 66 bytes before them, and 136 a block.
    let shapes = [(0, 0), (69, 0), (70, 0), (255, 87), (0, 70), (69, 137), (70, 135), (0, 500)];
    let mut random = Random::new(5);
    let signers = [1, 2].map(|byte| Box::new(SigningKey::<P>::from_seed(&[byte; 32])));
    let mut genuine = Vec::new();
    for (i, (context, message)) in shapes.into_iter().take(rounds(5, 8)).enumerate() {
        let (context, message) = (random.bytes(context), random.bytes(message));
        let signature = signers[i % 2].sign_deterministic(&message, &context).unwrap();
        let changed = |at: usize, bytes: &[u8]| {
            let mut changed = signature.as_bytes().to_vec();
            changed[at..at + bytes.len()].copy_from_slice(bytes);
            Signature::<P>::from_bytes(&changed).unwrap()
        };
        // A wrong c̃, a z that is too large, and a malformed hint.
        let bad =
            [changed(0, &[0; 8]), changed(64, &[0; 8]), changed(P::SIGNATURE_LEN - 1, &[255])];
        genuine.push((i % 2, context, message, signature, bad));
    }
    for is_bad in bad_places() {
        let (mut signed, mut expected) = (Vec::new(), Vec::new());
        for (i, parts) in genuine.iter().cycle().take(greatest_count()).enumerate() {
            let (signer, context, message, signature, bad) = parts;
            let key = signers[*signer].verifying_key();
            let mut one = SignedMessage { key, message, context, signature };
            let mut error = Error::InvalidSignature;
            match is_bad(i).then_some(i % 7) {
                Some(kind @ 0..3) => one.signature = &bad[kind],
                Some(3) => one.key = signers[1 - signer].verifying_key(),
                Some(4) => one.message = b"another",
                Some(5) => one.context = b"another",
                Some(_) => {
                    one.context = &[0; 256];
                    error = Error::TooLong { input: Input::Context, maximum: 255, actual: 256 };
                }
                None => {}
            }
            let verdict = one.key.verify(one.message, one.context, one.signature);
            assert_eq!(verdict.err(), is_bad(i).then_some(error));
            expected.push(Some(verdict));
            signed.push(one);
        }
        for count in counts() {
            let mut verdicts = used_slots(count, &Ok(()));
            assert_eq!(VerifyingKey::verify_batch(&signed[..count], &mut verdicts), Ok(()));
            assert_eq!(verdicts, expected[..count]);
        }
    }
}

/// The lane of such a signature hashes a w₁ of zeros, so anyone can give it the c̃ that results.
fn a_malformed_signature_commits_to_nothing<P: Dsa>() {
    let key = &VerifyingKey::<P>::from_bytes(&vec![0; P::VERIFYING_KEY_LEN]).unwrap();
    let mu = Mu::of_message(key, b"message", b"").unwrap();
    let w1 = vec![0; 32 * P::ROWS * if P::HIGH_VALUES == 44 { 6 } else { 4 }];
    let hint_len = P::MAX_HINTS + P::ROWS;
    let commitment_len = P::SIGNATURE_LEN - 32 * P::Z_BITS * P::COLUMNS - hint_len;
    // Zeros encode the largest z, and an empty hint.
    let mut bytes = vec![0; P::SIGNATURE_LEN];
    Shake256::digest(&[&mu.as_bytes()[..], &w1].concat(), &mut bytes[..commitment_len]);
    let large_z = Signature::from_bytes(&bytes).unwrap();
    bytes[P::SIGNATURE_LEN - 1] = 255;
    let bad_hint = Signature::from_bytes(&bytes).unwrap();

    let signed = [&large_z, &bad_hint].map(|signature| SignedMessage {
        key,
        message: b"message",
        context: b"",
        signature,
    });
    let mut verdicts = [None; 2];
    assert_eq!(VerifyingKey::verify_batch(&signed, &mut verdicts), Ok(()));
    assert_eq!(verdicts, [Some(Err(Error::InvalidSignature)); 2]);
    assert_eq!(format!("{:?}", signed[0]), "SignedMessage { .. }");
}

#[test]
fn unequal_counts_are_refused_and_nothing_is_written() {
    type Public = EncapsulationKey<MlKem512>;

    let key = DecapsulationKey::<MlKem512>::from_seed(&[1; 64]);
    let (ciphertext, secret) = key.encapsulation_key().encapsulate_deterministic(&[2; 32]);
    let (public, m) = ([key.encapsulation_key().as_bytes(); 40], [[3; 32]; 40]);
    let signer = SigningKey::<qedcrypt::mldsa::MlDsa44>::from_seed(&[4; 32]);
    let signature = &signer.sign_deterministic(b"", b"").unwrap();
    let signed =
        SignedMessage { key: signer.verifying_key(), message: b"", context: b"", signature };

    for (expected, actual) in [(0, 1), (1, 0), (8, 9), (9, 8), (32, 33), (40, 32)] {
        let refusal = Err(Error::WrongCount { expected, actual });
        let (public, right, wrong) = (&public[..expected], &m[..expected], &m[..actual]);

        let mut digests = vec![[0xa5; 32]; actual];
        assert_eq!(Sha3_256::digest_batch(public, &mut digests), refusal);
        assert_eq!(digests, vec![[0xa5; 32]; actual]);

        let mut keys = used_slots(actual, &key);
        assert_eq!(DecapsulationKey::from_seed_batch(&vec![[5; 64]; expected], &mut keys), refusal);
        let seeds: Vec<_> = keys.iter().map(|key| key.as_ref().map(|key| key.seed())).collect();
        assert_eq!(seeds, used_slots(actual, &key.seed()));

        let old = Ok((ciphertext.clone(), secret.clone()));
        for (m, count) in [(right, actual), (wrong, expected), (wrong, actual), (wrong, 50)] {
            let mut results = used_slots(count, &old);
            assert_eq!(Public::encapsulate_batch_deterministic(public, m, &mut results), refusal);
            assert_eq!(results, used_slots(count, &old));
        }
        #[cfg(feature = "os-random")]
        {
            let mut results = used_slots(actual, &old);
            assert_eq!(Public::encapsulate_batch(public, &mut results), refusal);
            assert_eq!(results, used_slots(actual, &old));
        }

        let (pairs, mut secrets) = (vec![(&key, &ciphertext); expected], vec![None; actual]);
        assert_eq!(DecapsulationKey::decapsulate_batch(&pairs, &mut secrets), refusal);
        assert_eq!(secrets, vec![None; actual]);

        let mut verdicts = vec![None; actual];
        assert_eq!(VerifyingKey::verify_batch(&vec![signed; expected], &mut verdicts), refusal);
        assert_eq!(verdicts, vec![None; actual]);
    }
}

/// Randomness is drawn for 32 elements at a time, so this takes two draws.
#[test]
#[cfg(feature = "os-random")]
fn system_randomness_never_repeats() {
    use std::collections::HashSet;

    crate::backends::on_widest_backend(|| {
        let mut keys = vec![None; 34];
        DecapsulationKey::<MlKem512>::generate_batch(&mut keys).unwrap();
        let halves = keys.iter().flatten().flat_map(|key| key.seed().unwrap().chunks(32));
        assert_eq!(halves.collect::<HashSet<_>>().len(), 2 * 34);

        let key = keys[33].as_ref().unwrap();
        let (public, mut results) = ([key.encapsulation_key().as_bytes(); 34], vec![None; 34]);
        EncapsulationKey::encapsulate_batch(&public, &mut results).unwrap();
        let mut secrets = HashSet::new();
        for (ciphertext, secret) in results.iter().flatten().flatten() {
            assert_eq!(key.decapsulate(ciphertext), *secret);
            secrets.insert(secret.as_bytes());
        }
        assert_eq!(secrets.len(), 34);
    });
}

#[cfg(feature = "rand_core")]
mod with_a_generator {
    use std::fmt;

    use rand_core::{TryCryptoRng, TryRng};

    use super::*;

    for_every_parameter_set!(each_element_takes_the_next_bytes);

    /// Gives these bytes, and fails when they run out.
    struct Replay<'a>(&'a [u8]);

    impl TryRng for Replay<'_> {
        type Error = fmt::Error;

        fn try_next_u32(&mut self) -> Result<u32, fmt::Error> {
            rand_core::utils::next_word_via_fill(self)
        }

        fn try_next_u64(&mut self) -> Result<u64, fmt::Error> {
            rand_core::utils::next_word_via_fill(self)
        }

        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), fmt::Error> {
            bytes.copy_from_slice(self.0.split_off(..bytes.len()).ok_or(fmt::Error)?);
            Ok(())
        }
    }

    impl TryCryptoRng for Replay<'_> {}

    fn each_element_takes_the_next_bytes<P: Reference>() {
        for count in [0, 34, 1, 32, 65].into_iter().take(rounds(2, 5)) {
            let stream = Random::new(6).bytes(96 * count);
            let (seeds, m) = stream.split_at(64 * count);
            let (mut rng, mut keys) = (Replay(&stream), vec![None; count]);
            assert_eq!(DecapsulationKey::<P>::generate_batch_using(&mut rng, &mut keys), Ok(()));
            let keys: Vec<_> = keys.iter().flatten().collect();
            assert!(keys.iter().flat_map(|key| key.seed().unwrap()).eq(seeds));

            // A bad key takes its bytes too.
            let mut public: Vec<_> =
                keys.iter().map(|key| key.encapsulation_key().as_bytes()).collect();
            public.iter_mut().skip(2).step_by(30).for_each(|key| *key = b"not a key");
            let mut results = vec![None; count];
            let outcome =
                EncapsulationKey::encapsulate_batch_using(&mut rng, &public, &mut results);
            assert_eq!((outcome, rng.0.len()), (Ok(()), 0));
            for (i, m) in m.as_chunks().0.iter().enumerate() {
                assert_eq!(results[i], Some(encapsulate::<P>(public[i], m)), "{i} of {count}");
            }
        }
    }

    #[test]
    fn a_failure_empties_every_slot() {
        let key = DecapsulationKey::<MlKem512>::from_seed(&[1; 64]);
        let public = [key.encapsulation_key().as_bytes(); 65];
        let (old, stream) = (encapsulate::<MlKem512>(public[0], &[2; 32]), [3; 64 * 65]);
        // The generator has enough for this many elements.
        for enough in [0, 31, 32, 64] {
            let (rng, mut keys) = (&mut Replay(&stream[..64 * enough]), used_slots(65, &key));
            let outcome = DecapsulationKey::generate_batch_using(rng, &mut keys);
            assert_eq!((outcome, keys.iter().flatten().count()), (Err(Error::RandomSource), 0));

            let (rng, mut results) = (&mut Replay(&stream[..32 * enough]), used_slots(65, &old));
            let outcome = EncapsulationKey::encapsulate_batch_using(rng, &public, &mut results);
            assert_eq!((outcome, results), (Err(Error::RandomSource), vec![None; 65]));
        }

        // The counts are compared before anything is drawn.
        let mut results = used_slots(64, &old);
        let outcome =
            EncapsulationKey::encapsulate_batch_using(&mut Replay(&[]), &public, &mut results);
        assert_eq!(outcome, Err(Error::WrongCount { expected: 65, actual: 64 }));
        assert_eq!(results, used_slots(64, &old));
    }
}
