//! From a message to μ, which is what gets signed (FIPS 204, sections 5.2 to 5.4).

use super::{ParameterSet, VerifyingKey};
use crate::error::{check_length, check_maximum};
use crate::sha3::Shake256;
use crate::{Error, Input};

/// μ, the hash of a verifying key, a context and a message. It is all that signing and
/// verification need of the three.
///
/// A signature of a message's μ is an ordinary signature of that message:
///
/// ```
/// use qedcrypt::mldsa::{MlDsa65, MuHasher, SigningKey};
///
/// let key = SigningKey::<MlDsa65>::from_seed(&[7; 32]);
/// let mut hasher = MuHasher::new(key.verifying_key(), b"context")?;
/// hasher.update(b"a message ");
/// hasher.update(b"in pieces");
/// let signature = key.sign_mu_deterministic(&hasher.finalize())?;
/// key.verifying_key().verify(b"a message in pieces", b"context", &signature)?;
/// # Ok::<(), qedcrypt::Error>(())
/// ```
#[derive(Clone)]
pub struct Mu([u8; 64]);

impl Mu {
    /// Takes a μ that was computed elsewhere, which the standard calls external.
    ///
    /// Signing it vouches for whatever message it was computed from.
    #[must_use]
    pub fn new(bytes: &[u8; 64]) -> Self {
        Self(*bytes)
    }

    /// Returns the μ of a message (Algorithms 2 and 3).
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes.
    pub fn of_message<P: ParameterSet>(
        key: &VerifyingKey<P>,
        message: &[u8],
        context: &[u8],
    ) -> Result<Self, Error> {
        let mut hasher = MuHasher::new(key, context)?;
        hasher.update(message);
        Ok(hasher.finalize())
    }

    /// Returns the μ of HashML-DSA, for a message whose `digest` under `hash` the caller has
    /// computed (Algorithms 4 and 5). Its signatures are not valid as those of plain ML-DSA.
    ///
    /// ```
    /// use qedcrypt::mldsa::{MlDsa65, Mu, PreHash, SigningKey};
    /// use qedcrypt::sha2::Sha512;
    ///
    /// let key = SigningKey::<MlDsa65>::from_seed(&[7; 32]);
    /// let digest = Sha512::digest(b"the message");
    /// let mu = Mu::of_digest(key.verifying_key(), PreHash::Sha512, &digest, b"")?;
    /// key.verifying_key().verify_mu(&mu, &key.sign_mu_deterministic(&mu)?)?;
    /// # Ok::<(), qedcrypt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// In this order: [`Error::TooLong`] if `context` has more than 255 bytes, and
    /// [`Error::WrongLength`] unless `digest` has [`PreHash::digest_len`] bytes.
    pub fn of_digest<P: ParameterSet>(
        key: &VerifyingKey<P>,
        hash: PreHash,
        digest: &[u8],
        context: &[u8],
    ) -> Result<Self, Error> {
        let mut hasher = MuHasher::start(&key.hash, 1, context)?;
        check_length(Input::Digest, digest, hash.digest_len())?;
        hasher.update(&[6, 9, 0x60, 0x86, 0x48, 1, 0x65, 3, 4, 2, hash.last_arc()]);
        hasher.update(digest);
        Ok(hasher.finalize())
    }

    /// Returns the bytes, to be signed elsewhere.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8; 64] {
        &self.0
    }
}

/// Computes the [`Mu`] of a message that arrives in pieces.
#[derive(Clone)]
pub struct MuHasher(Shake256);

impl MuHasher {
    /// Starts with an empty message.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes.
    pub fn new<P: ParameterSet>(key: &VerifyingKey<P>, context: &[u8]) -> Result<Self, Error> {
        Self::start(&key.hash, 0, context)
    }

    /// Appends `input` to the message.
    pub fn update(&mut self, input: &[u8]) {
        self.0.update(input);
    }

    /// Returns the μ of the message.
    #[must_use]
    pub fn finalize(self) -> Mu {
        let mut mu = Mu([0; 64]);
        self.0.finalize().read(&mut mu.0);
        mu
    }

    /// Absorbs tr and the start of M′, whose first byte is `domain`.
    fn start(tr: &[u8; 64], domain: u8, context: &[u8]) -> Result<Self, Error> {
        check_maximum(Input::Context, context, 255)?;
        let mut hasher = Self(Shake256::new());
        hasher.update(tr);
        hasher.update(&[domain, context.len() as u8]);
        hasher.update(context);
        Ok(hasher)
    }
}

/// The hash function of HashML-DSA.
///
/// A signature is no stronger than the hash's resistance to collisions. For full strength the
/// digest needs 32 bytes with ML-DSA-44, 48 with ML-DSA-65 and 64 with ML-DSA-87; that is not
/// enforced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PreHash {
    /// SHA-224.
    Sha224,
    /// SHA-256.
    Sha256,
    /// SHA-384.
    Sha384,
    /// SHA-512.
    Sha512,
    /// SHA-512/224.
    Sha512_224,
    /// SHA-512/256.
    Sha512_256,
    /// SHA3-224.
    Sha3_224,
    /// SHA3-256.
    Sha3_256,
    /// SHA3-384.
    Sha3_384,
    /// SHA3-512.
    Sha3_512,
    /// SHAKE128, with 32 bytes of output.
    Shake128,
    /// SHAKE256, with 64 bytes of output.
    Shake256,
}

impl PreHash {
    /// Returns the length of a digest, in bytes.
    #[must_use]
    pub fn digest_len(self) -> usize {
        match self {
            Self::Sha224 | Self::Sha512_224 | Self::Sha3_224 => 28,
            Self::Sha256 | Self::Sha512_256 | Self::Sha3_256 | Self::Shake128 => 32,
            Self::Sha384 | Self::Sha3_384 => 48,
            Self::Sha512 | Self::Sha3_512 | Self::Shake256 => 64,
        }
    }

    /// Returns the number that follows 2.16.840.1.101.3.4.2 in the object identifier.
    fn last_arc(self) -> u8 {
        match self {
            Self::Sha256 => 1,
            Self::Sha384 => 2,
            Self::Sha512 => 3,
            Self::Sha224 => 4,
            Self::Sha512_224 => 5,
            Self::Sha512_256 => 6,
            Self::Sha3_224 => 7,
            Self::Sha3_256 => 8,
            Self::Sha3_384 => 9,
            Self::Sha3_512 => 10,
            Self::Shake128 => 11,
            Self::Shake256 => 12,
        }
    }
}
