//! The SHA-2 hashes (FIPS 180-4).
//!
//! Each takes its input in one call or in pieces. States are wiped on drop. The standard defines
//! SHA-224 and SHA-256 for fewer than 2⁶¹ bytes, and the others for fewer than 2¹²⁵; an update
//! does not check this.
//!
//! ```
//! use qedcrypt::sha2::Sha256;
//!
//! let mut hash = Sha256::new();
//! hash.update(b"a");
//! hash.update(b"bc");
//! let digest = hash.finalize();
//! assert_eq!(digest, Sha256::digest(b"abc"));
//! assert_eq!(digest[..4], [0xba, 0x78, 0x16, 0xbf]);
//! ```

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod aarch64;
mod compress;
mod constants;
mod engine;
mod rounds;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use crate::cleared_if_long;
pub(crate) use compress::Compress;
pub(crate) use engine::Engine;

/// Defines a hash function with a digest of `$len` bytes.
macro_rules! hash_function {
    ($(#[$doc:meta])* $Name:ident, $Engine:ty, $initial:ident, digest $len:literal) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $Name($Engine);

        impl $Name {
            /// Starts with an empty message.
            #[must_use]
            pub const fn new() -> Self {
                Self(Engine::new(constants::$initial))
            }

            /// Appends `input` to the message.
            pub fn update(&mut self, input: &[u8]) {
                cleared_if_long!(Hashing, input.len(), self.0.update(input));
            }

            /// Returns the digest of the message.
            #[must_use]
            pub fn finalize(mut self) -> [u8; $len] {
                let mut digest = [0; $len];
                self.0.finish(&mut digest);
                digest
            }

            /// Returns the digest of `input`.
            #[must_use]
            pub fn digest(input: &[u8]) -> [u8; $len] {
                cleared_if_long!(Hashing, input.len(), {
                    let (mut hash, mut digest) = (Self::new(), [0; $len]);
                    hash.0.update(input);
                    hash.0.finish(&mut digest);
                    digest
                })
            }

            /// Does as `finalize`, in place. Nothing may follow.
            #[inline]
            pub(crate) fn finalize_into(&mut self, digest: &mut [u8]) {
                self.0.finish(&mut digest[..$len]);
            }
        }

        impl Default for $Name {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}

hash_function! {
    /// SHA-224, with a digest of 28 bytes.
    Sha224, Engine<u32, 64>, H224, digest 28
}

hash_function! {
    /// SHA-256, with a digest of 32 bytes.
    Sha256, Engine<u32, 64>, H256, digest 32
}

hash_function! {
    /// SHA-384, with a digest of 48 bytes.
    Sha384, Engine<u64, 128>, H384, digest 48
}

hash_function! {
    /// SHA-512, with a digest of 64 bytes.
    Sha512, Engine<u64, 128>, H512, digest 64
}

hash_function! {
    /// SHA-512/224, with a digest of 28 bytes.
    Sha512_224, Engine<u64, 128>, H512_224, digest 28
}

hash_function! {
    /// SHA-512/256, with a digest of 32 bytes.
    Sha512_256, Engine<u64, 128>, H512_256, digest 32
}

#[cfg(all(test, target_arch = "x86_64", target_feature = "sse2"))]
mod tests;
