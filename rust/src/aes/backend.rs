//! What AES needs of a processor, and the code that each one runs.

use super::{RoundKeys, bitsliced};
use crate::arch::{Portable, entries};

/// A token that can expand a key.
pub(super) trait Expander: Copy {
    /// Fills `keys` from a key of 16, 24 or 32 bytes.
    fn expand<const LEN: usize>(self, key: &[u8; LEN], keys: &mut RoundKeys);
}

/// A token that can run the cipher.
pub(crate) trait Cipher: Copy {
    /// Applies Algorithm 1, `Cipher`, to each of `blocks`, which are whole.
    fn encrypt_blocks(self, keys: &RoundKeys, blocks: &mut [u8]);

    /// Applies Algorithm 3, `InvCipher`, to each of `blocks`, which are whole.
    fn decrypt_blocks(self, keys: &RoundKeys, blocks: &mut [u8]);
}

impl Expander for Portable {
    entries! { Portable:
        fn expand<const LEN: usize>(_token, key: &[u8; LEN], keys: &mut RoundKeys) {
            keys.expand_with(key, bitsliced::sub_word);
        }
    }
}

impl Cipher for Portable {
    entries! { Portable:
        fn encrypt_blocks(_token, keys: &RoundKeys, blocks: &mut [u8]) {
            let keys = bitsliced::Keys::new(keys);
            for batch in blocks.chunks_mut(bitsliced::BATCH_LEN) {
                keys.encrypt(batch);
            }
        }

        fn decrypt_blocks(_token, keys: &RoundKeys, blocks: &mut [u8]) {
            let keys = bitsliced::Keys::new(keys);
            for batch in blocks.chunks_mut(bitsliced::BATCH_LEN) {
                keys.decrypt(batch);
            }
        }
    }
}

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
macro_rules! cipher {
    ($Token:ident, $V:ty) => {
        impl Cipher for $Token {
            entries! { $Token:
                fn encrypt_blocks(token, keys: &RoundKeys, blocks: &mut [u8]) {
                    vector::encrypt_blocks::<$V>(token, keys, blocks);
                }

                fn decrypt_blocks(token, keys: &RoundKeys, blocks: &mut [u8]) {
                    vector::decrypt_blocks::<$V>(token, keys, blocks);
                }
            }
        }
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{Cipher, Expander, RoundKeys, entries};
    use crate::aes::vector;
    use crate::arch::x86::{AesNi, Block1, Block2, Block4, Vaes256, Vaes512};

    impl Expander for AesNi {
        entries! { AesNi:
            fn expand<const LEN: usize>(token, key: &[u8; LEN], keys: &mut RoundKeys) {
                // With four equal columns, ShiftRows does nothing.
                let zero = Block1::splat_i32(token, 0);
                keys.expand_with(key, |word| {
                    Block1::splat_i32(token, word as i32).aesenclast(zero).low_word()
                });
            }
        }
    }

    cipher!(AesNi, Block1);
    cipher!(Vaes256, Block2);
    cipher!(Vaes512, Block4);
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod aarch64 {
    use super::{Cipher, Expander, RoundKeys, entries};
    use crate::aes::vector;
    use crate::arch::aarch64::{Block, NeonAes, Reg};

    impl Expander for NeonAes {
        entries! { NeonAes:
            fn expand<const LEN: usize>(token, key: &[u8; LEN], keys: &mut RoundKeys) {
                // With four equal columns, ShiftRows does nothing.
                let zero = Reg::splat_i32(token.neon(), 0);
                keys.expand_with(key, |word| {
                    Reg::splat_i32(token.neon(), word as i32).aese(token, zero).low_word()
                });
            }
        }
    }

    cipher!(NeonAes, Block);
}
