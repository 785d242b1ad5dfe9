//! A program with no `std` and no allocator, which uses each algorithm. `scripts/check` builds it.
//!
//! It does not link if the library or a dependency needs either. The C library gives it only its
//! start, `abort`, and the likes of `memcpy`.

#![no_std]
#![no_main]

use qedcrypt::frodokem::{self, FrodoKem640Shake};
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::mldsa::{MlDsa44, SigningKey};

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// Code that was compiled to unwind names this function and the next, though nothing here does.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    // These suites hold ML-KEM, X25519, X-Wing, SHA-2, SHA-3, HKDF and both AEADs.
    for (kem, kdf, aead) in [(0x0020, 0x0001, 1), (0x0041, 0x0003, 2), (0x647a, 0x0011, 3)] {
        let suite = Suite::from_ids(kem, kdf, aead).unwrap();
        let (key, mut text) = (suite.derive_key(&[1; 32]), [7; 100]);
        let random = &[2; 64][..if kem == 0x647a { 64 } else { 32 }];
        let sealed =
            suite.seal_deterministic(&key.public_key(), b"", Mode::Base, b"", &mut text, random);
        let opened = suite.open(&key, sealed.unwrap().as_bytes(), b"", Mode::Base, b"", &mut text);
        assert_eq!(opened, Ok(&[7; 84][..]));
    }

    let key = SigningKey::<MlDsa44>::from_seed(&[3; 32]);
    let signature = key.sign_deterministic(b"message", b"").unwrap();
    assert_eq!(key.verifying_key().verify(b"message", b"", &signature), Ok(()));

    let key = frodokem::DecapsulationKey::<FrodoKem640Shake>::from_seed(&[4; _]);
    let (ciphertext, secret) = key.encapsulation_key().encapsulate_deterministic(&[5; _]);
    assert_eq!(key.decapsulate(&ciphertext), secret);
    0
}
