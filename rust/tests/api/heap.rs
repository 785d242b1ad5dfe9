//! No algorithm allocates. The allocator here also lets other tests watch the heap.

#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::mem::ManuallyDrop;

use qedcrypt::aes::Aes256;
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Psk, Suite, kem::Kem};
use qedcrypt::mldsa::{self, SignedMessage, SigningKey, VerifyingKey};
use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};
use qedcrypt::{chacha20, poly1305};

use crate::backends::on_each_backend;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static REQUESTED: Cell<usize> = const { Cell::new(0) };
    /// Where to keep what freed blocks held, if anyone is watching.
    static FREED: Cell<Option<ManuallyDrop<Vec<u8>>>> = const { Cell::new(None) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        REQUESTED.set(REQUESTED.get().wrapping_add(layout.size()));
        // SAFETY: the caller meets the same conditions.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // While the record is taken, its own growth is not watched.
        if let Some(mut record) = FREED.take() {
            // SAFETY: the bytes lie within the block. Some may have no defined value, so each read
            // is a volatile load.
            record.extend((0..layout.size()).map(|at| unsafe { pointer.add(at).read_volatile() }));
            FREED.set(Some(record));
        }
        // SAFETY: the pointer came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(operation: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    black_box(operation());
    ALLOCATIONS.get() - before
}

/// Returns the sum of the sizes of the blocks that `operation` allocates.
pub fn bytes_allocated<T>(operation: impl FnOnce() -> T) -> usize {
    let before = REQUESTED.get();
    black_box(operation());
    REQUESTED.get().wrapping_sub(before)
}

/// Returns what the blocks that `operation` frees held at that moment, one after another.
pub fn freed_by(operation: impl FnOnce()) -> Vec<u8> {
    FREED.set(Some(ManuallyDrop::new(Vec::new())));
    operation();
    ManuallyDrop::into_inner(FREED.take().unwrap())
}

#[test]
fn the_allocator_sees_a_block() {
    assert_eq!(allocations(|| vec![0_u8; 10]), 1);
    assert_eq!(bytes_allocated(|| vec![0_u8; 10]), 10);
    assert_eq!(freed_by(|| drop(black_box(vec![7_u8; 10]))), [7; 10]);
}

#[test]
fn hashing_does_not_allocate() {
    let input = black_box([7; 1000]);
    on_each_backend(|| {
        let count = allocations(|| {
            let mut output = [0; 1000];
            Shake128::digest(&input, &mut output);
            let mut hasher = Shake256::new();
            hasher.update(&output);
            hasher.finalize().read(&mut output);
            Sha3_256::digest_batch(&[&output[..]; 9], black_box(&mut [[0; 32]; 9])).unwrap();
            let short = (Sha3_224::digest(&output), Sha3_256::digest(&output));
            (short, Sha3_384::digest(&output), Sha3_512::digest(&output))
        });
        assert_eq!(count, 0);
    });
}

for_every_parameter_set!(mlkem_does_not_allocate, mlkem_batches_do_not_allocate);

fn mlkem_batches_do_not_allocate<P: ParameterSet>() {
    let (mut keys, mut results, mut secrets) = (vec![None; 2], vec![None; 2], vec![None; 2]);
    let count = allocations(|| {
        #[cfg(feature = "os-random")]
        DecapsulationKey::<P>::generate_batch(&mut keys).unwrap();
        DecapsulationKey::<P>::from_seed_batch(black_box(&[[7; 64]; 2]), &mut keys).unwrap();
        let key = keys[0].as_ref().unwrap();
        let (public, m) = ([key.encapsulation_key().as_bytes(), b"not a key"], [[8; 32]; 2]);
        #[cfg(feature = "os-random")]
        EncapsulationKey::encapsulate_batch(&public, &mut results).unwrap();
        EncapsulationKey::encapsulate_batch_deterministic(&public, &m, &mut results).unwrap();
        let (ciphertext, _) = results[0].take().unwrap().unwrap();
        DecapsulationKey::decapsulate_batch(&[(key, &ciphertext); 2], &mut secrets)
    });
    assert_eq!(count, 0);
}

fn mlkem_does_not_allocate<P: ParameterSet>() {
    let count = allocations(|| {
        let key = DecapsulationKey::<P>::from_seed(black_box(&[7; 64]));
        let public = EncapsulationKey::<P>::from_bytes(key.encapsulation_key().as_bytes()).unwrap();
        let key = DecapsulationKey::<P>::from_expanded(key.to_expanded().as_bytes()).unwrap();
        let (ciphertext, secret) = public.encapsulate_deterministic(&[8; 32]);
        #[cfg(feature = "os-random")]
        black_box(&(DecapsulationKey::<P>::generate(), public.encapsulate()));
        key.decapsulate(&Ciphertext::from_bytes(ciphertext.as_bytes()).unwrap()) == secret
    });
    assert_eq!(count, 0);
}

#[test]
fn symmetric_algorithms_do_not_allocate() {
    let (key, nonce) = black_box((&[7; 32], &[8; 12]));
    on_each_backend(|| {
        let count = allocations(|| {
            let mut buffer = [0; 3000];
            Hkdf::<Sha512>::new(key, &buffer).expand(nonce, &mut buffer[..200]).unwrap();
            Hmac::<Sha256>::new(&buffer).verify(key).unwrap_err();
            Aes256::new(key).encrypt_blocks(buffer.as_chunks_mut().0);
            Aes256::new(key).decrypt_blocks(buffer.as_chunks_mut().0);
            chacha20::apply_keystream(key, nonce, 0, &mut buffer).unwrap();
            let (gcm, chacha) = (Aes256Gcm::new(key), ChaCha20Poly1305::new(key));
            gcm.seal_in_place(key, key, &mut buffer).unwrap();
            gcm.open_in_place(nonce, key, &mut buffer).unwrap_err();
            gcm.open_in_place(key, key, &mut buffer).unwrap();
            chacha.seal_in_place(nonce, key, &mut buffer).unwrap();
            chacha.open_in_place(nonce, key, &mut buffer).unwrap();
            poly1305::mac(key, &buffer)
        });
        assert_eq!(count, 0);
    });
}

/// These suites hold X25519, X-Wing, and every KDF and AEAD.
#[test]
fn hpke_does_not_allocate() {
    on_each_backend(|| {
        for (kem, kdf, aead) in
            [(0x20, 1, 1), (0x40, 2, 2), (0x41, 3, 3), (0x42, 0x10, 1), (0x647a, 0x11, 2)]
        {
            let count = allocations(|| {
                let suite = Suite::from_ids(kem, kdf, aead).unwrap();
                let key = suite.derive_key(black_box(&[7; 32]));
                let key = suite.private_key_from_bytes(key.as_bytes().unwrap()).unwrap();
                let public = suite.public_key_from_bytes(key.public_key().as_bytes()).unwrap();
                let (psk, mut buffer) = (Psk::new(&[8; 32], b"id").unwrap(), [0; 1000]);
                let randomness = &[9; 64][..suite.kem.randomness_len()];
                let enc = suite
                    .seal_deterministic(&public, b"", Mode::Psk(psk), b"", &mut buffer, randomness)
                    .unwrap();
                let mut receiver =
                    suite.setup_receiver(&key, enc.as_bytes(), b"", Mode::Psk(psk)).unwrap();
                receiver.open_in_place(b"", &mut buffer).unwrap();
                #[cfg(feature = "os-random")]
                black_box(&(suite.generate_key(), suite.setup_sender(&public, b"", Mode::Base)));
                receiver.export(b"", &mut buffer)
            });
            assert_eq!(count, 0);
        }
    });
}

for_every_dsa_set!(mldsa_does_not_allocate);

fn mldsa_does_not_allocate<P: mldsa::ParameterSet>() {
    let count = allocations(|| {
        let expanded = SigningKey::<P>::from_seed(black_box(&[7; 32])).to_expanded();
        let key = SigningKey::<P>::from_expanded(expanded.as_bytes()).unwrap();
        let public = VerifyingKey::<P>::from_bytes(key.verifying_key().as_bytes()).unwrap();
        #[cfg(feature = "os-random")]
        black_box(&key.sign(b"", b""));
        let signature = &key.sign_deterministic(b"", b"").unwrap();
        let signed = SignedMessage { key: &public, message: b"", context: b"", signature };
        VerifyingKey::verify_batch(&[signed; 2], black_box(&mut [None; 2])).unwrap();
        public.verify(b"", b"", signature)
    });
    assert_eq!(count, 0);
}

#[test]
fn frodokem_does_not_allocate() {
    use qedcrypt::frodokem::*;

    fn check<P: ParameterSet>(seed: &P::Seed, randomness: &P::Randomness) {
        let count = allocations(|| {
            let key = DecapsulationKey::<P>::from_seed(black_box(seed));
            let public = EncapsulationKey::<P>::from_bytes(key.encapsulation_key().as_bytes());
            let key = DecapsulationKey::<P>::from_expanded(key.to_expanded().as_bytes()).unwrap();
            let (ciphertext, secret) = public.unwrap().encapsulate_deterministic(randomness);
            #[cfg(all(feature = "os-random", not(debug_assertions)))]
            black_box(&(DecapsulationKey::<P>::generate(), key.encapsulation_key().encapsulate()));
            key.decapsulate(&Ciphertext::from_bytes(ciphertext.as_bytes()).unwrap()) == secret
        });
        assert_eq!(count, 0);
    }
    crate::frodokem::on_sampled_backends(|| {
        check::<FrodoKem640Aes>(&[7; _], &[8; _]);
        if !cfg!(debug_assertions) {
            check::<FrodoKem976Shake>(&[7; _], &[8; _]);
        }
    });
}
