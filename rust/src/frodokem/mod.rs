//! FrodoKEM, key encapsulation from unstructured lattices (draft-longa-cfrg-frodokem-03).
//!
//! It assumes less than [ML-KEM](crate::mlkem), at the price of keys and ciphertexts of 9 to 21 KiB
//! and much slower operations. The two are used in the same way.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::frodokem::{Ciphertext, EncapsulationKey, FrodoKem976Shake};
//!
//! let receiver = FrodoKem976Shake::generate()?;
//! let published: &[u8] = receiver.encapsulation_key().as_bytes();
//!
//! let sender = EncapsulationKey::<FrodoKem976Shake>::from_bytes(published)?;
//! let (ciphertext, sent) = sender.encapsulate()?;
//! let message: &[u8] = ciphertext.as_bytes();
//!
//! let received = receiver.decapsulate(&Ciphertext::from_bytes(message)?);
//! assert_eq!(received, sent);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! # Parameter sets
//!
//! | Size | As strong as | Public key | Ciphertext (ephemeral) | Shared secret |
//! |---|---|---|---|---|
//! | 640 | AES-128 | 9,616 bytes | 9,752 (9,720) | 16 |
//! | 976 | AES-192 | 15,632 | 15,792 (15,744) | 24 |
//! | 1344 | AES-256 | 21,520 | 21,696 (21,632) | 32 |
//!
//! The draft recommends 976 or 1344. Each size makes its public matrix with AES, which is faster
//! on a processor with instructions for it, or with SHAKE, which is faster elsewhere.
//!
//! The *ephemeral* sets have no salt, and **one public key must give fewer than 256 ciphertexts**,
//! counting all senders. The library cannot count them. The other sets have no such limit.
//!
//! # Memory
//!
//! A private key takes 20 to 43 KiB. Box it if it is moved often, or build it where it will stay
//! with [`DecapsulationKey::from_seed_in_place`]. In a release build, no operation needs more than
//! 256 KiB of stack.

mod backend;
mod decapsulation;
mod encapsulation;
mod encoding;
mod generator;
mod kernels;
mod matrix;
mod params;
mod pke;
mod shake;
#[cfg(test)]
mod tests;
mod values;

pub use decapsulation::DecapsulationKey;
pub use encapsulation::EncapsulationKey;
pub use params::{
    EphemeralFrodoKem640Aes, EphemeralFrodoKem640Shake, EphemeralFrodoKem976Aes,
    EphemeralFrodoKem976Shake, EphemeralFrodoKem1344Aes, EphemeralFrodoKem1344Shake,
    FrodoKem640Aes, FrodoKem640Shake, FrodoKem976Aes, FrodoKem976Shake, FrodoKem1344Aes,
    FrodoKem1344Shake, ParameterSet,
};
pub use values::{Ciphertext, ExpandedKey, SharedSecret};
