//! The ecosystem's traits. Each module has the name of its feature and of its crate.

#[cfg(feature = "aead")]
mod aead;
#[cfg(feature = "digest")]
mod digest;
#[cfg(feature = "kem")]
mod kem;
#[cfg(any(feature = "kem", feature = "signature"))]
mod keys;
#[cfg(all(feature = "signature", feature = "mldsa"))]
mod signature;
#[cfg(feature = "zeroize")]
mod zeroize;
