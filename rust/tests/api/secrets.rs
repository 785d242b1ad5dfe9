//! Secrets are hidden from `Debug`, and gone from a value's memory once it is dropped.

#![allow(unsafe_code, reason = "safe code cannot look at a dropped value")]

use std::fmt::Debug;
use std::hint::black_box;
use std::mem::MaybeUninit;

use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::aead::{self, Aead};
use qedcrypt::hpke::kdf::{self, Kdf};
use qedcrypt::hpke::{Mode, Psk, Suite, kem::DhKemX25519};
use qedcrypt::mldsa::{MlDsa44, SigningKey};
use qedcrypt::mlkem::DecapsulationKey;
use qedcrypt::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};
use qedcrypt::{x25519, xwing};

use crate::backends::on_each_backend;
use crate::encoding::Layout;
use crate::random::Random;
use crate::reference::Reference;

for_every_parameter_set!(debug_hides_mlkem_secrets, dropping_wipes_mlkem_secrets);

/// Two expanded keys with the same public part and different private ones.
fn twin_keys<P: Reference>() -> [Vec<u8>; 2] {
    let mut random = Random::new(1);
    let (_, first) = P::reference_keys(&random.array());
    let (_, mut second) = P::reference_keys(&random.array());
    let layout = Layout::of::<P>();
    let shared = layout.private.end..layout.z.start;
    second[shared.clone()].copy_from_slice(&first[shared]);
    [first, second]
}

#[track_caller]
fn assert_same_text<T: Debug>([a, b]: [T; 2]) {
    assert_eq!(format!("{a:?} {a:#x?}"), format!("{b:?} {b:#x?}"));
}

fn debug_hides_mlkem_secrets<P: Reference>() {
    let keys = twin_keys::<P>().map(|bytes| DecapsulationKey::<P>::from_expanded(&bytes).unwrap());
    let public = keys[0].encapsulation_key();
    assert_same_text([1, 2].map(|byte| public.encapsulate_deterministic(&[byte; 32]).1));
    assert_same_text(keys.each_ref().map(DecapsulationKey::to_expanded));
    assert_same_text(keys);
    assert_same_text([1, 2].map(|byte| DecapsulationKey::<P>::from_seed(&[byte; 64])));
}

/// A value's memory just before and just after it is dropped.
struct Remains {
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Remains {
    fn of<T>(value: T) -> Self {
        let mut slot = MaybeUninit::new(value);
        let read = |slot: &mut MaybeUninit<T>| {
            let start = black_box(slot.as_mut_ptr()).cast::<u8>();
            // SAFETY: the bytes lie within the slot. Padding has no defined value, so each read
            // is a volatile load, through a pointer that the optimiser cannot trace.
            (0..size_of::<T>()).map(|at| unsafe { start.add(at).read_volatile() }).collect()
        };
        let before = read(&mut slot);
        // SAFETY: the slot holds a value, which is not used again.
        unsafe { slot.assume_init_drop() };
        Self { before, after: read(&mut slot) }
    }

    /// The value held `secret`, and no eight bytes of it are left.
    #[track_caller]
    fn assert_lost(&self, secret: &[u8]) {
        let holds = |memory: &[u8], part: &[u8]| memory.windows(8).any(|window| window == part);
        assert!(secret.windows(8).any(|part| holds(&self.before, part)), "never held");
        assert!(!secret.windows(8).any(|part| holds(&self.after, part)), "not wiped");
    }
}

/// Counts the bytes in which two values differ once dropped. If they differed in secrets alone,
/// this finds what is left of those, in whatever form the values kept them.
fn difference_after_drop<T>(twins: [T; 2]) -> usize {
    let [a, b] = twins.map(Remains::of);
    assert_ne!(a.before, b.before);
    a.after.iter().zip(&b.after).filter(|(a, b)| a != b).count()
}

#[test]
fn a_value_that_is_not_wiped_is_noticed() {
    assert_eq!(difference_after_drop([[1_u8; 32], [2; 32]]), 32);
}

fn dropping_wipes_mlkem_secrets<P: Reference>() {
    let seed = Random::new(2).array();
    let key = DecapsulationKey::<P>::from_seed(&seed);

    let (_, secret) = key.encapsulation_key().encapsulate_deterministic(&[3; 32]);
    let bytes = *secret.as_bytes();
    Remains::of(secret).assert_lost(&bytes);

    let (expanded, layout) = (key.to_expanded(), Layout::of::<P>());
    let remains = Remains::of(key.to_expanded());
    remains.assert_lost(&expanded.as_bytes()[layout.private]);
    remains.assert_lost(&expanded.as_bytes()[layout.z.clone()]);

    let remains = Remains::of(key);
    remains.assert_lost(&seed[..32]);
    remains.assert_lost(&seed[32..]);

    let twins = twin_keys::<P>();
    let import = |bytes: &Vec<u8>| DecapsulationKey::<P>::from_expanded(bytes).unwrap();
    Remains::of(import(&twins[0])).assert_lost(&twins[0][layout.z]);

    // The private vector is kept in a form of the library's own, so compare twins. The key and its
    // public part each end in padding, which holds anything; one polynomial is far longer.
    let padding = 2 * align_of::<DecapsulationKey<P>>();
    let difference = difference_after_drop(twins.each_ref().map(import));
    assert!(difference < padding, "{difference} bytes depend on the secret");
}

/// Two hashers that have absorbed different messages of one length.
macro_rules! twin_hashers {
    ($hasher:ident) => {
        [1, 2].map(|seed| {
            let mut hasher = $hasher::new();
            hasher.update(&Random::new(seed).bytes(300));
            hasher
        })
    };
}

/// Applies a check to twins of every kind of hasher and reader.
macro_rules! for_every_hasher {
    ($check:ident) => {
        on_each_backend(|| {
            $check(twin_hashers!(Sha224));
            $check(twin_hashers!(Sha256));
            $check(twin_hashers!(Sha384));
            $check(twin_hashers!(Sha512));
            $check(twin_hashers!(Sha512_224));
            $check(twin_hashers!(Sha512_256));
            $check(twin_hashers!(Sha3_224));
            $check(twin_hashers!(Sha3_256));
            $check(twin_hashers!(Sha3_384));
            $check(twin_hashers!(Sha3_512));
            $check(twin_hashers!(Shake128));
            $check(twin_hashers!(Shake256));
            $check(twin_hashers!(Shake128).map(Shake128::finalize));
            $check(twin_hashers!(Shake256).map(Shake256::finalize));
        })
    };
}

#[test]
fn debug_hides_what_a_hasher_absorbed() {
    for_every_hasher!(assert_same_text);
}

#[test]
fn dropping_wipes_a_hasher() {
    fn assert_wiped<T>(twins: [T; 2]) {
        assert_eq!(difference_after_drop(twins), 0, "{}", std::any::type_name::<T>());
    }
    for_every_hasher!(assert_wiped);
}

/// Returns what `make` gives for two different secrets.
fn twins<const N: usize, T>(make: impl Fn(&[u8; N]) -> T) -> [T; 2] {
    [1, 2].map(|seed| make(&Random::new(seed).array()))
}

/// Checks both `Debug` and the drop of a type that has at most `padding` bytes of padding.
#[track_caller]
fn assert_keeps_secret<const N: usize, T: Debug>(padding: usize, make: impl Fn(&[u8; N]) -> T) {
    assert_same_text(twins(&make));
    let difference = difference_after_drop(twins(&make));
    assert!(difference <= padding, "{difference} bytes depend on the secret");
}

#[test]
fn symmetric_keys_are_hidden_and_wiped() {
    on_each_backend(|| {
        assert_keeps_secret(0, |key: &[u8; 32]| Hmac::<Sha256>::new(key));
        assert_keeps_secret(0, |key: &[u8; 200]| Hmac::<Sha3_256>::new(key));
        assert_keeps_secret(0, |ikm: &[u8; 32]| Hkdf::<Sha512>::new(b"", ikm));
        assert_keeps_secret(0, ChaCha20Poly1305::new);
        // Round keys end in padding to their alignment, as does a GCM key. Both the round keys and
        // each of GCM's tables are far longer.
        assert_keeps_secret(align_of::<Aes128>(), Aes128::new);
        assert_keeps_secret(align_of::<Aes192>(), Aes192::new);
        assert_keeps_secret(align_of::<Aes256>(), Aes256::new);
        assert_keeps_secret(align_of::<Aes128Gcm>(), Aes128Gcm::new);
        assert_keeps_secret(align_of::<Aes192Gcm>(), Aes192Gcm::new);
        assert_keeps_secret(align_of::<Aes256Gcm>(), Aes256Gcm::new);
    });
}

#[test]
fn x25519_and_xwing_secrets_are_hidden_and_wiped() {
    let (bytes, peer) = (Random::new(3).array(), x25519::PublicKey::new(&[9; 32]));
    assert_same_text(twins(x25519::PrivateKey::new));
    Remains::of(x25519::PrivateKey::new(&bytes)).assert_lost(&bytes);
    assert_keeps_secret(0, |bytes| x25519::PrivateKey::new(bytes).exchange(&peer).unwrap());

    assert_same_text(twins(xwing::DecapsulationKey::from_seed));
    let mut expanded = [0; 96];
    Shake256::digest(&bytes, &mut expanded);
    let remains = Remains::of(xwing::DecapsulationKey::from_seed(&bytes));
    remains.assert_lost(&bytes);
    expanded.chunks(32).for_each(|secret| remains.assert_lost(secret));
}

#[test]
fn hpke_contexts_are_hidden_and_wiped() {
    fn check<F: Kdf, A: Aead>(kdf: F, aead: A, padding: usize) {
        let suite = Suite::new(DhKemX25519, kdf, aead);
        let key = suite.derive_key(&[1; 32]);
        assert_keeps_secret(padding, |randomness: &[u8; 32]| {
            suite
                .setup_sender_deterministic(key.public_key(), b"", Mode::Base, randomness)
                .unwrap()
                .1
        });
        assert_keeps_secret(padding, |enc: &[u8; 32]| {
            suite.setup_receiver(&key, enc, b"", Mode::Base).unwrap()
        });
    }
    // The shortest secret, the base nonce, has 12 bytes.
    check(kdf::HkdfSha512, aead::ChaCha20Poly1305, 11);
    check(kdf::Shake256, aead::ExportOnly, 11);
    check(kdf::HkdfSha256, aead::Aes256Gcm, 2 * align_of::<Aes256Gcm>());
}

/// Such a context holds an enum, in which a small key leaves room for stale bytes of the stack.
#[test]
fn a_context_of_a_run_time_suite_is_wiped_whole() {
    #[inline(never)]
    fn soil_the_stack() {
        black_box(&mut [0xa5_u8; 1 << 18]);
    }

    for aead in [0x0001, 0x0002, 0x0003, 0xffff] {
        let suite = Suite::from_ids(0x0020, 1, aead).unwrap();
        let key = suite.derive_key(&[1; 32]);
        let check = || {
            let receiver = suite.setup_receiver(&key, &[9; 32], b"", Mode::Base).unwrap();
            let left = Remains::of(receiver).after.iter().filter(|&&byte| byte != 0).count();
            // The suite's identifiers and the padding are left.
            assert!(left < 2 * align_of::<Aes256Gcm>(), "{left} bytes are left for AEAD {aead}");
        };
        soil_the_stack();
        black_box(&check as &dyn Fn())();
    }
}

#[test]
fn hpke_keys_and_modes_are_hidden_and_wiped() {
    for kem in [0x0020, 0x0040, 0x0041, 0x0042, 0x647a] {
        let suite = Suite::from_ids(kem, 1, 1).unwrap();
        let keys = twins(|ikm: &[u8; 32]| suite.derive_key(ikm));
        assert_same_text(keys.each_ref());
        let psks = keys.each_ref().map(|key| Psk::new(key.as_bytes().unwrap(), b"id").unwrap());
        assert_same_text(psks);
        assert_same_text(
            [0, 1].map(|i| {
                [Mode::Psk(psks[i]), Mode::Auth(&keys[i]), Mode::AuthPsk(&keys[i], psks[i])]
            }),
        );
    }
    // The largest key leaves the enum no spare room, which could hold stale bytes of the stack.
    let key = Suite::from_ids(0x0042, 1, 1).unwrap().derive_key(&[1; 32]);
    Remains::of(key.clone()).assert_lost(key.as_bytes().unwrap());
}

#[test]
fn mldsa_secrets_are_hidden_and_wiped() {
    type Key = SigningKey<MlDsa44>;
    assert_same_text(twins(Key::from_seed));
    assert_keeps_secret(0, |seed| Key::from_seed(seed).to_expanded());

    let seed = Random::new(4).array();
    let key = Key::from_seed(&seed);
    let (expanded, public_len) = (key.to_expanded(), size_of_val(key.verifying_key()));
    let remains = Remains::of(key);
    remains.assert_lost(&seed);
    remains.assert_lost(&expanded.as_bytes()[32..64]);
    // The vectors are kept in a form of the library's own. Beside the public part, which lies at
    // an unknown place, only padding may be left that is not zero.
    let zeros = remains.after.split(|&byte| byte != 0).map(<[u8]>::len).filter(|&run| run >= 32);
    let secret_len = size_of::<Key>() - public_len;
    assert!(zeros.sum::<usize>() + align_of::<Key>() >= secret_len);
}

#[test]
fn frodokem_secrets_are_hidden_and_wiped() {
    type Key = qedcrypt::frodokem::DecapsulationKey<qedcrypt::frodokem::FrodoKem640Aes>;
    crate::backends::on_widest_backend(|| {
        let keys = twins(Key::from_seed);
        let secrets = twins(|bytes| keys[0].encapsulation_key().encapsulate_deterministic(bytes).1);
        assert_same_text(keys.each_ref());
        assert_same_text(keys.each_ref().map(Key::to_expanded));
        assert_same_text(secrets.each_ref());
        Remains::of(secrets[0].clone()).assert_lost(secrets[0].as_bytes());

        // The first and the last 32 entries of Sᵀ lie in the key as they do in its encoding.
        let [key, _] = keys;
        let (seed, expanded) = (*key.seed().unwrap(), key.to_expanded());
        let (s, st) = (&expanded.as_bytes()[..16], &expanded.as_bytes()[16 + 9616..][..16 * 640]);
        let remains = [Remains::of(key.to_expanded()), Remains::of(key)];
        for secret in [s, &st[..64], &st[st.len() - 64..]] {
            remains.iter().for_each(|remains| remains.assert_lost(secret));
        }
        remains[1].assert_lost(&seed);
    });
}

/// These types keep their secrets on the heap, so this looks at each block as it is freed.
#[cfg(feature = "pkcs8")]
mod keys {
    use std::collections::HashSet;

    use qedcrypt::keys::{Algorithm, Encoding, KeyFile, PrivateKey};

    use super::{Random, assert_same_text};
    use crate::backends::on_widest_backend;
    use crate::effort::is_sampled;
    use crate::heap::freed_by;

    fn algorithms() -> impl Iterator<Item = Algorithm> {
        let is_slow = |name: &str| name.contains("Frodo") && name != "FrodoKEM-640-AES";
        Algorithm::ALL.iter().copied().filter(move |one| !(is_sampled() && is_slow(one.name())))
    }

    #[track_caller]
    fn assert_lacks(freed: &[u8], secret: &[u8], algorithm: Algorithm) {
        let parts: HashSet<_> = secret.windows(8).collect();
        assert!(freed.len() >= secret.len(), "{algorithm}: too little was freed");
        assert!(!freed.windows(8).any(|part| parts.contains(part)), "{algorithm}: not wiped");
    }

    #[test]
    fn a_private_key_is_hidden_and_wiped() {
        // No other key has these seeds. Padding and spare capacity can hold what the memory held
        // before, such as another test's copy of its seed, which nothing wipes.
        let mut random = Random::new(0x7769_7065);
        for algorithm in algorithms() {
            let seeds = [(); 2].map(|()| random.bytes(algorithm.seed_len()));
            let [key, other] = seeds.each_ref().map(|seed| PrivateKey::from_seed(algorithm, seed));
            assert_same_text([&key, &other]);
            let key = key.unwrap();
            let freed = freed_by(|| {
                for encoding in [Encoding::Der, Encoding::Pem] {
                    PrivateKey::from_file_bytes(&key.to_file_bytes(encoding).unwrap()).unwrap();
                }
                drop(key.to_expanded());
                drop(key);
            });
            assert_lacks(&freed, &seeds[0], algorithm);
        }
    }

    #[test]
    fn a_shared_secret_is_hidden_and_wiped() {
        on_widest_backend(|| {
            for algorithm in algorithms() {
                let seed = Random::new(3).bytes(algorithm.seed_len());
                let key = PrivateKey::from_seed(algorithm, &seed).unwrap();
                let Some(len) = key.public_key().randomness_len() else { continue };
                let [(ciphertext, sent), (_, other)] = [4, 5].map(|seed| {
                    key.public_key()
                        .encapsulate_deterministic(&Random::new(seed).bytes(len))
                        .unwrap()
                });
                assert_same_text([&sent, &other]);
                let bytes = sent.as_bytes().to_vec();
                let freed = freed_by(|| drop((key.decapsulate(&ciphertext), sent.clone(), sent)));
                assert_lacks(&freed, &bytes, algorithm);
            }
        });
    }
}
