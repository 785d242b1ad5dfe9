//! X-Wing, the hybrid KEM of ML-KEM-768 and X25519 (draft-connolly-cfrg-xwing-kem-10).
//!
//! Its secrets are safe as long as either part is. It is used as [`mlkem`] is.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::xwing::XWing;
//!
//! let key = XWing::generate()?;
//! let (ciphertext, sent) = key.encapsulation_key().encapsulate()?;
//! assert_eq!(key.decapsulate(&ciphertext), sent);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```

use crate::error::sized;
use crate::mlkem::{self, MlKem768, ParameterSet, SharedSecret};
use crate::sha3::{Sha3_256, Shake256};
use crate::storage::wipe;
use crate::x25519::{PrivateKey, x25519, x25519_base};
use crate::{Error, Input, cleared, ct, moved};

/// Where the X25519 part of an encapsulation key starts.
const KEY_SPLIT: usize = MlKem768::ENCAPSULATION_KEY_LEN;

/// Where the X25519 part of a ciphertext starts.
const CIPHERTEXT_SPLIT: usize = MlKem768::CIPHERTEXT_LEN;

/// `XWingLabel`.
const LABEL: [u8; 6] = [0x5c, 0x2e, 0x2f, 0x2f, 0x5e, 0x5c];

/// The algorithm, which HPKE also calls MLKEM768-X25519.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct XWing;

impl XWing {
    /// The length of an encapsulation key, in bytes.
    pub const ENCAPSULATION_KEY_LEN: usize = KEY_SPLIT + 32;
    /// The length of a ciphertext, in bytes.
    pub const CIPHERTEXT_LEN: usize = CIPHERTEXT_SPLIT + 32;
}

/// A private key, expanded, together with its public key. Wiped on drop.
///
/// Store it as its 32-byte seed, which is the standard's decapsulation key.
#[derive(Clone)]
pub struct DecapsulationKey {
    pub(crate) seed: [u8; 32],
    mlkem: mlkem::DecapsulationKey<MlKem768>,
    pub(crate) x25519: [u8; 32],
    public: EncapsulationKey,
}

impl DecapsulationKey {
    /// Expands `seed` (section 5.2). A new one must come from a cryptographic random source.
    #[must_use]
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        cleared!(XWingKeyGen, {
            let (mut mlkem_seed, mut x25519) = ([0; 64], [0; 32]);
            let mut shake = Shake256::new();
            shake.update(seed);
            let mut expanded = shake.finalize();
            expanded.read(&mut mlkem_seed);
            expanded.read(&mut x25519);

            let mlkem = mlkem::DecapsulationKey::from_seed(&mlkem_seed);
            let classical = PrivateKey::new(&x25519);
            wipe(&mut mlkem_seed);
            wipe(&mut x25519);

            let mut bytes = [0; XWing::ENCAPSULATION_KEY_LEN];
            bytes[..KEY_SPLIT].copy_from_slice(mlkem.encapsulation_key().as_bytes());
            bytes[KEY_SPLIT..].copy_from_slice(classical.public_key().as_bytes());
            let public = EncapsulationKey { mlkem: mlkem.encapsulation_key().clone(), bytes };
            Self { seed: *seed, mlkem, x25519: classical.bytes, public }
        })
    }

    /// Does as [`from_seed`](Self::from_seed), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 32 bytes.
    pub fn from_seed_slice(seed: &[u8]) -> Result<Self, Error> {
        Ok(moved!(Self::from_seed(sized(Input::Seed, seed)?)))
    }

    /// Returns the seed.
    #[must_use]
    pub fn seed(&self) -> &[u8; 32] {
        &self.seed
    }

    /// Returns the public key.
    #[must_use]
    pub fn encapsulation_key(&self) -> &EncapsulationKey {
        &self.public
    }

    /// Returns the secret that `ciphertext` carries (section 5.5).
    ///
    /// A ciphertext that was changed, or made for another key, gives an unrelated secret and no
    /// error.
    #[must_use]
    pub fn decapsulate(&self, ciphertext: &Ciphertext) -> SharedSecret {
        cleared!(XWingDecaps, {
            let ct_x = last_32(&ciphertext.0);
            let mut ct_m = [0; CIPHERTEXT_SPLIT];
            ct_m.copy_from_slice(&ciphertext.0[..CIPHERTEXT_SPLIT]);
            let ss_m = self.mlkem.decapsulate(&mlkem::Ciphertext(ct_m));
            combine(&ss_m, &mut x25519(&self.x25519, &ct_x), &ct_x, &self.public)
        })
    }
}

/// A public key, with its matrix expanded and its hash computed.
#[derive(Clone)]
pub struct EncapsulationKey {
    mlkem: mlkem::EncapsulationKey<MlKem768>,
    bytes: [u8; XWing::ENCAPSULATION_KEY_LEN],
}

impl EncapsulationKey {
    /// Parses a key, with ML-KEM's checks on its first part.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are [`XWing::ENCAPSULATION_KEY_LEN`] bytes, and
    /// [`Error::UnreducedCoefficient`] if a coefficient is 3329 or more.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let bytes = sized(Input::EncapsulationKey, bytes)?;
        Ok(Self { mlkem: mlkem::EncapsulationKey::from_bytes(&bytes[..KEY_SPLIT])?, bytes: *bytes })
    }

    /// Returns the key in the standard's encoding.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Encapsulates with the caller's randomness (section 5.4.1).
    ///
    /// Whoever knows `eseed` knows the shared secret: it must come from a cryptographic random
    /// source, stay secret, and be used once. Prefer `encapsulate` where there is an operating
    /// system.
    #[must_use]
    pub fn encapsulate_deterministic(&self, eseed: &[u8; 64]) -> (Ciphertext, SharedSecret) {
        cleared!(XWingEncaps, {
            let (halves, _) = eseed.as_chunks::<32>();
            let (ct_m, ss_m) = self.mlkem.encapsulate_deterministic(&halves[0]);
            let ct_x = x25519_base(&halves[1]);
            let mut ciphertext = Ciphertext([0; XWing::CIPHERTEXT_LEN]);
            ciphertext.0[..CIPHERTEXT_SPLIT].copy_from_slice(ct_m.as_bytes());
            ciphertext.0[CIPHERTEXT_SPLIT..].copy_from_slice(&ct_x);
            (
                ciphertext,
                combine(&ss_m, &mut x25519(&halves[1], &last_32(&self.bytes)), &ct_x, self),
            )
        })
    }
}

impl PartialEq for EncapsulationKey {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(&self.bytes, &other.bytes) != 0
    }
}

impl Eq for EncapsulationKey {}

/// The message that carries a shared secret to the owner of a key.
#[derive(Clone)]
pub struct Ciphertext([u8; XWing::CIPHERTEXT_LEN]);

impl Ciphertext {
    /// Takes any bytes of the right length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are [`XWing::CIPHERTEXT_LEN`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self(*sized(Input::Ciphertext, bytes)?))
    }

    /// Returns the bytes to send.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl PartialEq for Ciphertext {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(&self.0, &other.0) != 0
    }
}

impl Eq for Ciphertext {}

/// Returns the X25519 part of a key or a ciphertext.
fn last_32(bytes: &[u8]) -> [u8; 32] {
    let mut part = [0; 32];
    part.copy_from_slice(&bytes[bytes.len() - 32..]);
    part
}

/// `Combiner` (section 5.3). It wipes `ss_x`.
fn combine(
    ss_m: &SharedSecret,
    ss_x: &mut [u8; 32],
    ct_x: &[u8; 32],
    key: &EncapsulationKey,
) -> SharedSecret {
    let (mut hash, mut secret) = (Sha3_256::new(), SharedSecret([0; 32]));
    hash.update(ss_m.as_bytes());
    hash.update(ss_x);
    hash.update(ct_x);
    hash.update(&key.bytes[KEY_SPLIT..]);
    hash.update(&LABEL);
    hash.finalize_into(&mut secret.0);
    wipe(ss_x);
    secret
}
