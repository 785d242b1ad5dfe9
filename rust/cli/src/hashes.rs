//! The hash functions that `hash` offers.

use clap::ValueEnum;
use digest::{Digest, ExtendableOutput};
use qedcrypt::{sha2, sha3};

use crate::failure::Outcome;
use crate::input::Input;

fn fixed<H: Digest>(input: Input, _len: usize) -> Outcome<Vec<u8>> {
    let mut hash = H::new();
    input.drain(|piece| hash.update(piece))?;
    Ok(hash.finalize().to_vec())
}

fn extendable<H: ExtendableOutput + Default>(input: Input, len: usize) -> Outcome<Vec<u8>> {
    let (mut hash, mut output) = (H::default(), vec![0; len]);
    input.drain(|piece| hash.update(piece))?;
    hash.finalize_xof_into(&mut output);
    Ok(output)
}

macro_rules! functions {
    ($($Name:ident $name:literal, tag $tag:literal, $len:literal, $kind:ident $module:ident;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum Function {
            $(#[value(name = $name, alias = $tag)] $Name,)*
        }

        impl Function {
            /// The name in a line of `--tag`.
            pub fn tag(self) -> &'static str {
                match self {
                    $(Self::$Name => $tag,)*
                }
            }

            /// The length of a digest; for SHAKE, the shortest that has its full strength.
            pub fn digest_len(self) -> usize {
                match self {
                    $(Self::$Name => $len,)*
                }
            }

            /// Hashes all of `input`. Only SHAKE heeds `len`.
            pub fn digest(self, input: Input, len: usize) -> Outcome<Vec<u8>> {
                match self {
                    $(Self::$Name => $kind::<$module::$Name>(input, len),)*
                }
            }
        }
    };
}

functions! {
    Sha224 "sha224", tag "SHA224", 28, fixed sha2;
    Sha256 "sha256", tag "SHA256", 32, fixed sha2;
    Sha384 "sha384", tag "SHA384", 48, fixed sha2;
    Sha512 "sha512", tag "SHA512", 64, fixed sha2;
    Sha512_224 "sha512-224", tag "SHA512/224", 28, fixed sha2;
    Sha512_256 "sha512-256", tag "SHA512/256", 32, fixed sha2;
    Sha3_224 "sha3-224", tag "SHA3-224", 28, fixed sha3;
    Sha3_256 "sha3-256", tag "SHA3-256", 32, fixed sha3;
    Sha3_384 "sha3-384", tag "SHA3-384", 48, fixed sha3;
    Sha3_512 "sha3-512", tag "SHA3-512", 64, fixed sha3;
    Shake128 "shake128", tag "SHAKE128", 32, extendable sha3;
    Shake256 "shake256", tag "SHAKE256", 64, extendable sha3;
}

impl Function {
    pub fn is_extendable(self) -> bool {
        matches!(self, Self::Shake128 | Self::Shake256)
    }
}
