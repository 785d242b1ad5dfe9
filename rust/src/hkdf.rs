//! HKDF, the key derivation function from HMAC (RFC 5869).
//!
//! Its input must already be hard to guess: it is not for passwords.
//!
//! ```
//! use qedcrypt::{hkdf::Hkdf, sha2::Sha256};
//!
//! let hkdf = Hkdf::<Sha256>::new(b"salt", b"input keying material");
//! let (mut key, mut nonce) = ([0; 32], [0; 12]);
//! hkdf.expand(b"key", &mut key)?;
//! hkdf.expand(b"nonce", &mut nonce)?;
//! # Ok::<(), qedcrypt::Error>(())
//! ```

use crate::error::{check_maximum, check_minimum};
use crate::hmac::Hmac;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Hash, Input};

/// A pseudorandom key, ready to be expanded. Wiped on drop.
#[derive(Clone)]
pub struct Hkdf<H: Hash>(pub(crate) Hmac<H>);

impl<H: Hash> Hkdf<H> {
    /// Extracts a pseudorandom key from `ikm`. An empty `salt` stands for none.
    #[must_use]
    pub fn new(salt: &[u8], ikm: &[u8]) -> Self {
        let mut prk = Self::extract(salt, ikm);
        let hkdf = Self(Hmac::new(prk.as_slice()));
        wipe(&mut prk);
        hkdf
    }

    /// Returns the bytes of the pseudorandom key: `HKDF-Extract(salt, ikm)`.
    #[must_use]
    pub fn extract(salt: &[u8], ikm: &[u8]) -> H::Digest {
        // HMAC pads its key with zeros, so the empty salt is the standard's default.
        Hmac::<H>::mac(salt, ikm)
    }

    /// Takes a pseudorandom key that is already extracted.
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`] if it has fewer than [`H::DIGEST_LEN`](Hash::DIGEST_LEN) bytes.
    pub fn from_prk(prk: &[u8]) -> Result<Self, Error> {
        check_minimum(Input::Key, prk, H::DIGEST_LEN)?;
        Ok(Self(Hmac::new(prk)))
    }

    /// Fills `output` with `HKDF-Expand(PRK, info, output.len())`.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `output` is longer than 255 digests. Nothing is written then.
    pub fn expand(&self, info: &[u8], output: &mut [u8]) -> Result<(), Error> {
        self.expand_parts(&[info], output)
    }

    /// Does as [`expand`](Self::expand), where `info` is the concatenation of the parts.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `output` is longer than 255 digests. Nothing is written then.
    pub fn expand_parts(&self, info: &[&[u8]], output: &mut [u8]) -> Result<(), Error> {
        check_maximum(Input::Output, output, 255 * H::DIGEST_LEN as u64)?;
        let mut t = H::Digest::ZERO;
        let mut counter: u8 = 0;
        for block in output.chunks_mut(H::DIGEST_LEN) {
            let mut hmac = self.0.clone();
            if counter != 0 {
                hmac.update(t.as_slice());
            }
            for part in info {
                hmac.update(part);
            }
            counter += 1;
            hmac.update(&[counter]);
            hmac.finalize_into(t.as_mut_slice());
            block.copy_from_slice(&t.as_slice()[..block.len()]);
        }
        wipe(&mut t);
        Ok(())
    }
}
