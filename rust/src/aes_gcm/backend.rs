//! What GCM needs of a processor, and the code that each one runs.
//!
//! The hash value `y` and the block `j0` have their bytes reversed, as in
//! [`hash_key`](super::hash_key). So the counter is the low 32 bits of `j0`.

use super::hash_key::HashKey;
use super::mode::Key;
use super::portable;
use crate::aes::Cipher;
use crate::arch::{Portable, entries};

/// A token that can prepare a key.
pub(super) trait HashExpander: Cipher {
    /// Fills `key` from the hash subkey `h`.
    fn expand_hash(self, h: &[u8; 16], key: &mut HashKey);
}

/// A token that can run GCTR and GHASH.
pub(super) trait Gcm: Copy {
    /// Continues GHASH over `data`, padded with zeros to whole blocks.
    fn hash(self, key: &Key, y: &mut [u8; 16], data: &[u8]);

    /// Applies GCTR to `text`, from the block after `j0`, and then hashes it.
    fn encrypt(self, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]);

    /// Hashes `text`, and then applies GCTR to it, from the block after `j0`.
    fn decrypt(self, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]);

    /// Hashes the big-endian block `lengths`, and replaces `y` by the tag, in the standard's order.
    fn finish(self, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], lengths: u128);
}

impl HashExpander for Portable {
    entries! { Portable:
        fn expand_hash(_token, h: &[u8; 16], key: &mut HashKey) {
            key.expand(h, |a, b| {
                portable::product(u128::from_le_bytes(*a), u128::from_le_bytes(*b)).to_le_bytes()
            });
        }
    }
}

impl Gcm for Portable {
    entries! { Portable:
        fn hash(_token, key: &Key, y: &mut [u8; 16], data: &[u8]) {
            portable::hash(&key.hash, y, data);
        }

        fn encrypt(token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]) {
            portable::apply_keystream(&key.cipher, j0, text);
            token.hash(key, y, text);
        }

        fn decrypt(token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]) {
            token.hash(key, y, text);
            portable::apply_keystream(&key.cipher, j0, text);
        }

        fn finish(token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], lengths: u128) {
            token.hash(key, y, &lengths.to_be_bytes());
            let mut mask = u128::from_le_bytes(*j0).to_be_bytes();
            token.encrypt_blocks(&key.cipher, &mut mask);
            *y = (u128::from_le_bytes(*y) ^ u128::from_be_bytes(mask)).to_be_bytes();
        }
    }
}

/// Compiles the kernels for `$Token`, on chunks of `$n` vectors. `$base` is the token that `$V` needs.
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
macro_rules! backend {
    ($Token:ident, $V:ty, $n:literal, |$token:ident| $base:expr) => {
        impl Gcm for $Token {
            entries! { $Token:
                fn hash($token, key: &Key, y: &mut [u8; 16], data: &[u8]) {
                    ghash::update::<$V>($base, &key.hash, y, data);
                }

                fn encrypt($token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]) {
                    stitched::encrypt::<$V, $n>($base, key, j0, y, text);
                }

                fn decrypt($token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], text: &mut [u8]) {
                    stitched::decrypt::<$V, $n>($base, key, j0, y, text);
                }

                fn finish($token, key: &Key, j0: &[u8; 16], y: &mut [u8; 16], lengths: u128) {
                    stitched::finish::<$V>($base, key, j0, y, lengths);
                }
            }
        }
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{Gcm, HashExpander, HashKey, Key, entries};
    use crate::aes_gcm::vector::{ghash, stitched};
    use crate::arch::x86::{AesNi, Block1, Block2, Block4, Vaes256, Vaes512};

    impl HashExpander for AesNi {
        entries! { AesNi:
            fn expand_hash(token, h: &[u8; 16], key: &mut HashKey) {
                key.expand(h, |a, b| ghash::product::<Block1>(token, a, b));
            }
        }
    }

    backend!(AesNi, Block1, 8, |token| token);
    backend!(Vaes256, Block2, 8, |token| token);
    backend!(Vaes512, Block4, 8, |token| token);
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod aarch64 {
    use super::{Gcm, HashExpander, HashKey, Key, entries};
    use crate::aes_gcm::vector::{ghash, stitched};
    use crate::arch::aarch64::{Block, NeonAes, NeonAesSha3};

    impl HashExpander for NeonAes {
        entries! { NeonAes:
            fn expand_hash(token, h: &[u8; 16], key: &mut HashKey) {
                key.expand(h, |a, b| ghash::product::<Block>(token, a, b));
            }
        }
    }

    backend!(NeonAes, Block, 8, |token| token);
    // The same code, in which the compiler joins two XORs into one EOR3.
    backend!(NeonAesSha3, Block, 8, |token| token.aes());
}
