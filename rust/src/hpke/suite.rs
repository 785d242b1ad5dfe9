//! Ciphersuites: their keys, the setup of contexts, and the single-shot calls.

use super::aead::{Aead, AnyAead};
use super::context::Context;
use super::kdf::{AnyKdf, Kdf};
use super::kem::{AnyKem, Kem};
use super::{Encapsulation, Mode, Receiver, Sender};
use crate::{Error, cleared};

/// A KEM, a KDF and an AEAD, chosen [by type](Self::new) or [at run time](Self::from_ids).
///
/// `info` binds a context to its purpose, and `aad` binds one message to data that is not
/// encrypted. Both sides must give the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Suite<K = AnyKem, F = AnyKdf, A = AnyAead> {
    /// The key-encapsulation mechanism.
    pub kem: K,
    /// The key derivation function.
    pub kdf: F,
    /// The AEAD.
    pub aead: A,
}

impl Suite {
    /// Returns the suite of these identifiers.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownAlgorithm`] for the first that this library does not have.
    pub fn from_ids(kem_id: u16, kdf_id: u16, aead_id: u16) -> Result<Self, Error> {
        let (kem, kdf) = (AnyKem::from_id(kem_id)?, AnyKdf::from_id(kdf_id)?);
        Ok(Self { kem, kdf, aead: AnyAead::from_id(aead_id)? })
    }
}

impl<K: Kem, F: Kdf, A: Aead> Suite<K, F, A> {
    /// Returns the suite of these algorithms.
    #[must_use]
    pub const fn new(kem: K, kdf: F, aead: A) -> Self {
        Self { kem, kdf, aead }
    }

    /// Derives a key pair from `ikm`, which needs at least 32 bytes of entropy: `DeriveKeyPair`.
    #[must_use]
    pub fn derive_key(&self, ikm: &[u8]) -> K::PrivateKey {
        cleared!(Returned<K::PrivateKey>, self.kem.derive_key(ikm))
    }

    /// Returns a copy of the public key of `key`.
    #[must_use]
    pub fn public_key(&self, key: &K::PrivateKey) -> K::PublicKey {
        K::public_of(key)
    }

    /// Returns the bytes to publish: `SerializePublicKey`.
    #[must_use]
    pub fn public_key_to_bytes<'a>(&self, key: &'a K::PublicKey) -> &'a [u8] {
        K::public_bytes(key)
    }

    /// Returns the secret bytes to store: `SerializePrivateKey`. An ML-KEM key that was parsed from
    /// its expanded form has none.
    #[must_use]
    pub fn private_key_to_bytes<'a>(&self, key: &'a K::PrivateKey) -> Option<&'a [u8]> {
        K::private_bytes(key)
    }

    /// Parses a private key: `DeserializePrivateKey`. For ML-KEM and X-Wing, that is the seed.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 64 bytes for ML-KEM, and 32 for the others.
    pub fn private_key_from_bytes(&self, bytes: &[u8]) -> Result<K::PrivateKey, Error> {
        self.kem.parse_private(bytes)
    }

    /// Parses a public key: `DeserializePublicKey`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`], and [`Error::UnreducedCoefficient`] for a bad ML-KEM or X-Wing key.
    pub fn public_key_from_bytes(&self, bytes: &[u8]) -> Result<K::PublicKey, Error> {
        self.kem.parse_public(bytes)
    }

    /// Starts to send to `recipient`, with the caller's randomness.
    ///
    /// Whoever knows `randomness` can read the messages: it must come from a cryptographic random
    /// source, stay secret, and be used once. Prefer `setup_sender` where there is an operating
    /// system.
    ///
    /// # Errors
    ///
    /// - [`Error::WrongLength`] unless `randomness` has the [KEM's length](Kem::randomness_len).
    /// - [`Error::WrongKem`] if a key of a run-time suite is for another KEM.
    /// - [`Error::UnsupportedAuthMode`] if the KEM lacks `mode`.
    /// - [`Error::ZeroSharedSecret`] if DHKEM is given a public key of low order.
    /// - [`Error::TooLong`] past the [KDF's limits](super::kdf).
    pub fn setup_sender_deterministic(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
        randomness: &[u8],
    ) -> Result<(Encapsulation, Sender<F, A>), Error> {
        cleared!(HpkeSender, self.kem, {
            let (mode, sender, psk) = mode.parts();
            let mut enc = Encapsulation::BLANK;
            let secret = self.kem.encap(recipient, sender, randomness, &mut enc)?;
            let algorithms = (self.kem.id(), self.kdf, self.aead);
            Ok((enc, Sender(Context::new(algorithms, mode, secret.as_bytes(), info, psk)?)))
        })
    }

    /// Starts to receive from the sender of `enc`.
    ///
    /// A wrong `enc`, key, `info` or `mode` is not found here, but when a message fails to open.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless `enc` has the [KEM's length](Kem::encapsulation_len), and the
    /// others of [`setup_sender_deterministic`](Self::setup_sender_deterministic).
    pub fn setup_receiver(
        &self,
        key: &K::PrivateKey,
        enc: &[u8],
        info: &[u8],
        mode: Mode<'_, K::PublicKey>,
    ) -> Result<Receiver<F, A>, Error> {
        cleared!(HpkeReceiver, {
            let (mode, sender, psk) = mode.parts();
            let secret = self.kem.decap(key, sender, enc)?;
            let algorithms = (self.kem.id(), self.kdf, self.aead);
            Ok(Receiver(Context::new(algorithms, mode, secret.as_bytes(), info, psk)?))
        })
    }

    /// Seals one message to `recipient`, with the caller's randomness. `buffer` is the message,
    /// then [`TAG_LEN`](super::TAG_LEN) spare bytes.
    ///
    /// # Errors
    ///
    /// Those of [`setup_sender_deterministic`](Self::setup_sender_deterministic), whose warning
    /// holds here too, and of [`Sender::seal_in_place`]. The buffer is then unchanged.
    pub fn seal_deterministic(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
        aad: &[u8],
        buffer: &mut [u8],
        randomness: &[u8],
    ) -> Result<Encapsulation, Error> {
        cleared!(HpkeSeal, self.kem, {
            let (enc, mut sender) =
                self.setup_sender_deterministic(recipient, info, mode, randomness)?;
            sender.seal_in_place(aad, buffer)?;
            Ok(enc)
        })
    }

    /// Opens one message. `buffer` is the ciphertext and its tag; the message is its start.
    ///
    /// # Errors
    ///
    /// Those of [`setup_receiver`](Self::setup_receiver) and of [`Receiver::open_in_place`]. The
    /// buffer is then unchanged.
    pub fn open<'a>(
        &self,
        key: &K::PrivateKey,
        enc: &[u8],
        info: &[u8],
        mode: Mode<'_, K::PublicKey>,
        aad: &[u8],
        buffer: &'a mut [u8],
    ) -> Result<&'a [u8], Error> {
        cleared!(HpkeOpen, {
            let mut receiver = self.setup_receiver(key, enc, info, mode)?;
            receiver.open_in_place(aad, buffer)
        })
    }

    /// Fills `output` with a secret for `context` that `recipient` can derive too, with the
    /// caller's randomness.
    ///
    /// # Errors
    ///
    /// Those of [`setup_sender_deterministic`](Self::setup_sender_deterministic), whose warning
    /// holds here too, and of [`Sender::export`]. Nothing is written then.
    pub fn send_export_deterministic(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
        context: &[u8],
        output: &mut [u8],
        randomness: &[u8],
    ) -> Result<Encapsulation, Error> {
        cleared!(HpkeSeal, self.kem, {
            let (enc, sender) =
                self.setup_sender_deterministic(recipient, info, mode, randomness)?;
            sender.export(context, output)?;
            Ok(enc)
        })
    }

    /// Fills `output` with the secret that the sender of `enc` derived for `context`.
    ///
    /// # Errors
    ///
    /// Those of [`setup_receiver`](Self::setup_receiver) and of [`Receiver::export`]. Nothing is
    /// written then.
    pub fn receive_export(
        &self,
        key: &K::PrivateKey,
        enc: &[u8],
        info: &[u8],
        mode: Mode<'_, K::PublicKey>,
        context: &[u8],
        output: &mut [u8],
    ) -> Result<(), Error> {
        cleared!(HpkeOpen, self.setup_receiver(key, enc, info, mode)?.export(context, output))
    }
}
