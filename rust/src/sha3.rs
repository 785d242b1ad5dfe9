//! The SHA-3 hashes and the SHAKE extendable-output functions (FIPS 202).
//!
//! Each takes its input in one call or in pieces. States are wiped on drop.
//!
//! ```
//! use qedcrypt::sha3::Sha3_256;
//!
//! let mut hash = Sha3_256::new();
//! hash.update(b"a");
//! hash.update(b"bc");
//! let digest = hash.finalize();
//! assert_eq!(digest, Sha3_256::digest(b"abc"));
//! assert_eq!(digest[..4], [0x3a, 0x98, 0x5d, 0xa7]);
//! ```
//!
//! Many messages are hashed faster in one call:
//!
//! ```
//! use qedcrypt::sha3::Sha3_256;
//!
//! let mut digests = [[0; 32]; 2];
//! Sha3_256::digest_batch(&[b"one", b"and another"], &mut digests)?;
//! assert_eq!(digests[1], Sha3_256::digest(b"and another"));
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! SHAKE's output is one endless stream, however it is cut:
//!
//! ```
//! use qedcrypt::sha3::Shake128;
//!
//! let mut whole = [0; 200];
//! Shake128::digest(b"abc", &mut whole);
//!
//! let mut shake = Shake128::new();
//! shake.update(b"abc");
//! let mut reader = shake.finalize();
//! let mut pieces = [0; 200];
//! reader.read(&mut pieces[..3]);
//! reader.read(&mut pieces[3..]);
//! assert_eq!(pieces, whole);
//! ```

use crate::error::check_count;
use crate::keccak::batch::{self, EMPTY};
use crate::keccak::{BATCH, Keccak, SHA3_SUFFIX, SHAKE_SUFFIX, Sponge, with_keccak, with_lanes};
use crate::{Error, cleared, cleared_if_long};

fn absorb<const RATE: usize>(sponge: &mut Sponge<RATE>, input: &[u8]) {
    cleared_if_long!(Hashing, input.len(), with_keccak!(keccak => sponge.absorb(keccak, input)))
}

fn squeeze<const RATE: usize>(sponge: &mut Sponge<RATE>, output: &mut [u8]) {
    cleared_if_long!(Hashing, output.len(), with_keccak!(keccak => sponge.squeeze(keccak, output)))
}

fn hash<const RATE: usize>(suffix: u8, input: &[u8], output: &mut [u8]) {
    cleared_if_long!(
        Hashing,
        input.len().max(output.len()),
        with_keccak!(keccak => Sponge::<RATE>::hash(keccak, suffix, input, &[], output))
    )
}

fn hash_batch<const RATE: usize, const LEN: usize>(
    inputs: &[&[u8]],
    digests: &mut [[u8; LEN]],
) -> Result<(), Error> {
    check_count(inputs.len(), digests.len())?;
    cleared!(
        HashingBatch,
        with_lanes!(keccak => hash_all::<RATE, LEN, _>(keccak, inputs, digests))
    );
    Ok(())
}

fn hash_all<const RATE: usize, const LEN: usize, K: Keccak>(
    keccak: K,
    inputs: &[&[u8]],
    digests: &mut [[u8; LEN]],
) {
    for (n, group) in digests.chunks_mut(BATCH).enumerate() {
        let mut messages = EMPTY;
        messages[..group.len()].copy_from_slice(&inputs[BATCH * n..][..group.len()]);
        batch::hash::<RATE, LEN, K>(keccak, SHA3_SUFFIX, EMPTY, messages, group);
    }
}

/// Defines a type that takes a message in pieces.
macro_rules! absorber {
    ($(#[$doc:meta])* $Name:ident, rate $rate:literal) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $Name(Sponge<$rate>);

        impl $Name {
            /// Starts with an empty message.
            #[must_use]
            pub const fn new() -> Self {
                Self(Sponge::new())
            }

            /// Appends `input` to the message.
            pub fn update(&mut self, input: &[u8]) {
                absorb(&mut self.0, input);
            }
        }

        impl Default for $Name {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}

/// Defines a hash function with a digest of `$len` bytes.
macro_rules! hash_function {
    ($(#[$doc:meta])* $Name:ident, rate $rate:literal, digest $len:literal) => {
        absorber!($(#[$doc])* $Name, rate $rate);

        impl $Name {
            /// Returns the digest of the message.
            #[must_use]
            pub fn finalize(mut self) -> [u8; $len] {
                let mut digest = [0; $len];
                self.0.pad(SHA3_SUFFIX);
                squeeze(&mut self.0, &mut digest);
                digest
            }

            /// Returns the digest of `input`.
            #[must_use]
            pub fn digest(input: &[u8]) -> [u8; $len] {
                let mut digest = [0; $len];
                hash::<$rate>(SHA3_SUFFIX, input, &mut digest);
                digest
            }

            /// Sets each `digests[i]` to the digest of `inputs[i]`. Eight inputs in a row are
            /// hashed at once, so it is fastest if neighbours have about the same length.
            ///
            /// # Errors
            ///
            /// [`Error::WrongCount`] unless there are as many `digests` as `inputs`. Nothing is
            /// then written.
            pub fn digest_batch(inputs: &[&[u8]], digests: &mut [[u8; $len]]) -> Result<(), Error> {
                hash_batch::<$rate, $len>(inputs, digests)
            }

            /// Does as `finalize`, in place. Nothing may follow.
            pub(crate) fn finalize_into(&mut self, digest: &mut [u8]) {
                self.0.pad(SHA3_SUFFIX);
                squeeze(&mut self.0, digest);
            }
        }
    };
}

/// Defines an extendable-output function and the reader of its output.
macro_rules! extendable_output_function {
    ($(#[$doc:meta])* $Name:ident, $Reader:ident, rate $rate:literal) => {
        absorber!($(#[$doc])* $Name, rate $rate);

        impl $Name {
            /// Ends the message, and returns a reader of the output.
            #[must_use]
            pub fn finalize(self) -> $Reader {
                // A move would leave the old state in memory. After a clone, it is wiped on drop.
                let mut reader = $Reader(self.0.clone());
                reader.0.pad(SHAKE_SUFFIX);
                reader
            }

            /// Fills `output` with the first bytes of the output for `input`.
            pub fn digest(input: &[u8], output: &mut [u8]) {
                hash::<$rate>(SHAKE_SUFFIX, input, output);
            }
        }

        #[doc = concat!("The output stream of [`", stringify!($Name), "`].")]
        #[derive(Clone)]
        pub struct $Reader(Sponge<$rate>);

        impl $Reader {
            /// Fills `output` with the next bytes of the stream.
            pub fn read(&mut self, output: &mut [u8]) {
                squeeze(&mut self.0, output);
            }
        }
    };
}

hash_function! {
    /// SHA3-224, with a digest of 28 bytes.
    Sha3_224, rate 144, digest 28
}

hash_function! {
    /// SHA3-256, with a digest of 32 bytes.
    Sha3_256, rate 136, digest 32
}

hash_function! {
    /// SHA3-384, with a digest of 48 bytes.
    Sha3_384, rate 104, digest 48
}

hash_function! {
    /// SHA3-512, with a digest of 64 bytes.
    Sha3_512, rate 72, digest 64
}

extendable_output_function! {
    /// SHAKE128, with output of any length and up to 128 bits of security.
    Shake128, Shake128Reader, rate 168
}

extendable_output_function! {
    /// SHAKE256, with output of any length and up to 256 bits of security.
    Shake256, Shake256Reader, rate 136
}
