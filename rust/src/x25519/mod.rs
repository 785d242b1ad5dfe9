//! X25519, Diffie-Hellman key exchange on Curve25519 (RFC 7748).
//!
//! A quantum computer would break it. It is here for [`xwing`](crate::xwing), for HPKE's classical
//! KEM, and for protocols that combine it with ML-KEM themselves.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::x25519::PrivateKey;
//!
//! let (alice, bob) = (PrivateKey::generate()?, PrivateKey::generate()?);
//! assert_eq!(alice.exchange(bob.public_key())?, bob.exchange(alice.public_key())?);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod backend;
mod edwards;
mod field;
mod fixed_base;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod ifma;
mod ladder;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod lanes;
mod table;

use crate::arch::dispatch;
use crate::error::sized;
use crate::storage::wipe;
use crate::{Error, Input, cleared, ct};

/// Returns `X25519(k, u)`, the function of section 5, which takes any bytes and can give all
/// zeros. For key exchange, use [`PrivateKey::exchange`], which refuses that result.
#[must_use]
pub fn x25519(k: &[u8; 32], u: &[u8; 32]) -> [u8; 32] {
    cleared!(X25519, {
        let mut scalar = clamp(k);
        let result = dispatch!(Ifma, Avx2; backend => ladder::multiply(backend, &scalar, u));
        wipe(&mut scalar);
        result
    })
}

/// Returns `X25519(k, 9)`.
pub(crate) fn x25519_base(k: &[u8; 32]) -> [u8; 32] {
    cleared!(X25519, {
        let mut scalar = clamp(k);
        let result = dispatch!(Ifma, Avx2; backend => fixed_base::multiply(backend, &scalar));
        wipe(&mut scalar);
        result
    })
}

/// The bit operations of `decodeScalar25519`.
#[inline]
pub(crate) fn clamp(k: &[u8; 32]) -> [u8; 32] {
    let mut scalar = *k;
    scalar[0] &= 248;
    scalar[31] = (scalar[31] & 127) | 64;
    scalar
}

/// A private key, together with its public key. Wiped on drop.
#[derive(Clone)]
pub struct PrivateKey {
    pub(crate) bytes: [u8; 32],
    public: PublicKey,
}

impl PrivateKey {
    /// Takes any 32 bytes as a key. New ones must come from a cryptographic random source.
    #[must_use]
    pub fn new(bytes: &[u8; 32]) -> Self {
        cleared!(Returned<Self>, Self { bytes: *bytes, public: PublicKey(x25519_base(bytes)) })
    }

    /// Does as [`new`](Self::new), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 32 bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        cleared!(Returned<Self>, Ok(Self::new(sized(Input::PrivateKey, bytes)?)))
    }

    /// Returns the secret bytes as they were given, not clamped.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.bytes
    }

    /// Returns the public key.
    #[must_use]
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// Returns the secret shared with the owner of `peer` (section 6.1).
    ///
    /// # Errors
    ///
    /// [`Error::ZeroSharedSecret`] if it is all zeros, as it is when `peer` has a low order.
    pub fn exchange(&self, peer: &PublicKey) -> Result<SharedSecret, Error> {
        cleared!(Returned<SharedSecret>, {
            let secret = SharedSecret(x25519(&self.bytes, &peer.0));
            // The caller is told, and the answer depends on the public `peer` alone.
            if ct::verify(&secret.0, &[0; 32]) { Err(Error::ZeroSharedSecret) } else { Ok(secret) }
        })
    }
}

/// A public key. Two are equal when their bytes are.
#[derive(Clone, Copy, Eq)]
pub struct PublicKey([u8; 32]);

impl PublicKey {
    /// Takes any 32 bytes as a key.
    #[must_use]
    pub fn new(bytes: &[u8; 32]) -> Self {
        Self(*bytes)
    }

    /// Does as [`new`](Self::new), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 32 bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::new(sized(Input::PublicKey, bytes)?))
    }

    /// Returns the bytes to send.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(&self.0, &other.0) != 0
    }
}

/// The result of an exchange. Compared in constant time, and wiped on drop.
#[derive(Clone)]
pub struct SharedSecret(pub(crate) [u8; 32]);

impl SharedSecret {
    /// Returns the bytes. They are not uniform: derive keys from them, and from both public keys,
    /// with [`hkdf`](crate::hkdf).
    #[must_use]
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl PartialEq for SharedSecret {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(&self.0, &other.0) != 0
    }
}

impl Eq for SharedSecret {}

#[cfg(test)]
mod tests;
