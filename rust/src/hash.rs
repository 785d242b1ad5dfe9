//! What HMAC and HKDF need of a hash function.

#[cfg(feature = "sha2")]
use crate::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
#[cfg(feature = "sha3")]
use crate::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512};
use crate::storage::Buffer;

/// The longest block of any [`Hash`], in bytes.
pub(crate) const MAX_BLOCK_LEN: usize = 144;

/// One of the hashes in [`sha2`](crate::sha2) and [`sha3`](crate::sha3) that have a fixed length.
/// No other type can implement it.
pub trait Hash: Steps + Clone + Send + Sync + 'static {
    /// The name in the standard, such as `SHA-256`.
    const NAME: &'static str;
    /// The length of a digest, in bytes.
    const DIGEST_LEN: usize;
    /// The length of a block, in bytes. For SHA-3, this is the rate.
    const BLOCK_LEN: usize;
    /// `[u8; DIGEST_LEN]`.
    type Digest: Buffer<u8> + AsRef<[u8]>;
}

/// An argument that no other crate can make, for a method that only this one may call.
#[derive(Clone, Copy)]
pub struct Internal(pub(crate) ());

/// The steps of hashing. They work in place, so that no move leaves a copy of a secret behind.
pub trait Steps {
    /// Starts with an empty message.
    #[doc(hidden)]
    fn start() -> Self;

    /// Appends `input` to the message.
    #[doc(hidden)]
    fn append(&mut self, input: &[u8]);

    /// Writes the digest, for which `digest` has the length. Nothing may follow.
    #[doc(hidden)]
    fn finish(&mut self, _caller: Internal, digest: &mut [u8]);
}

macro_rules! hashes {
    ($($Hash:ident, $name:literal: digest $digest:literal, block $block:literal;)*) => {$(
        impl Hash for $Hash {
            const NAME: &'static str = $name;
            const DIGEST_LEN: usize = $digest;
            const BLOCK_LEN: usize = $block;
            type Digest = [u8; $digest];
        }

        impl Steps for $Hash {
            #[inline]
            fn start() -> Self {
                Self::new()
            }

            #[inline]
            fn append(&mut self, input: &[u8]) {
                self.update(input);
            }

            fn finish(&mut self, _caller: Internal, digest: &mut [u8]) {
                self.finalize_into(digest);
            }
        }
    )*};
}

#[cfg(feature = "sha2")]
hashes! {
    Sha224, "SHA-224": digest 28, block 64;
    Sha256, "SHA-256": digest 32, block 64;
    Sha384, "SHA-384": digest 48, block 128;
    Sha512, "SHA-512": digest 64, block 128;
    Sha512_224, "SHA-512/224": digest 28, block 128;
    Sha512_256, "SHA-512/256": digest 32, block 128;
}

#[cfg(feature = "sha3")]
hashes! {
    Sha3_224, "SHA3-224": digest 28, block 144;
    Sha3_256, "SHA3-256": digest 32, block 136;
    Sha3_384, "SHA3-384": digest 48, block 104;
    Sha3_512, "SHA3-512": digest 64, block 72;
}
