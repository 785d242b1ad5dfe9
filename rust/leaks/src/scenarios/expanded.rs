//! Which bytes of an expanded private key are secret.

use std::ops::Range;

use qedcrypt::keys::PrivateKey;

use crate::secrets::{expect_secret, publish};

pub struct Layout {
    /// ML-KEM's z, ML-DSA's K or FrodoKEM's s.
    pub seed: Range<usize>,
    /// The private vectors or matrix.
    pub coefficients: Range<usize>,
    /// The copy of the public key, or of its seed, and its hash.
    public: [Range<usize>; 2],
}

impl Layout {
    /// Returns the layout of `key`, whose expanded form has `len` bytes.
    pub fn of(key: &PrivateKey, len: usize) -> Self {
        let (name, public_len) = (key.algorithm().name(), key.public_key().as_bytes().len());
        if name.starts_with("ML-KEM") {
            let (start, hash) = (public_len - 32, len - 64);
            let public = [start..hash, hash..len - 32];
            Self { seed: len - 32..len, coefficients: 0..start, public }
        } else if name.starts_with("ML-DSA") {
            Self { seed: 32..64, coefficients: 128..len, public: [0..32, 64..128] }
        } else {
            let s = match name {
                _ if name.contains("640") => 16,
                _ if name.contains("976") => 24,
                _ => 32,
            };
            let public = [s..s + public_len, len - s..len];
            Self { seed: 0..s, coefficients: s + public_len..len - s, public }
        }
    }

    /// Publishes the public parts of `expanded`, and requires that the rest is secret.
    pub fn separate(&self, expanded: &mut [u8]) {
        for range in self.public.clone() {
            publish(&mut expanded[range]);
        }
        expect_secret(&expanded[self.seed.clone()]);
        expect_secret(&expanded[self.coefficients.clone()]);
    }
}
