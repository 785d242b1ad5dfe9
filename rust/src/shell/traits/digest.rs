//! The `digest` crate's traits, which give `Digest` to the hashes and `Mac` to HMAC.

#[cfg(any(feature = "hmac", feature = "sha2", feature = "sha3"))]
use crate::Hash;
#[cfg(feature = "sha2")]
use crate::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
#[cfg(feature = "sha3")]
use crate::sha3::{
    Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake128Reader, Shake256, Shake256Reader,
};
use core::fmt::{self, Formatter};
use digest::common::{AlgorithmName, BlockSizeUser, KeySizeUser};
use digest::const_oid::{AssociatedOid, ObjectIdentifier};
use digest::consts::{U14, U16, U24, U28, U32, U48, U64, U72, U104, U128, U136, U144, U168};
use digest::{
    CollisionResistance, ExtendableOutput, ExtendableOutputReset, FixedOutput, FixedOutputReset,
    HashMarker, InvalidLength, Key, KeyInit, MacMarker, Output, OutputSizeUser, Reset, Update,
    XofReader,
};

/// What hashes and extendable-output functions share. `$arc` ends NIST's object identifier.
macro_rules! absorber {
    ($Name:ident, $name:expr, block $Block:ty, strength $Strength:ty, arc $arc:literal) => {
        impl Update for $Name {
            #[inline]
            fn update(&mut self, input: &[u8]) {
                self.update(input);
            }
        }

        impl Reset for $Name {
            fn reset(&mut self) {
                *self = Self::new();
            }
        }

        impl BlockSizeUser for $Name {
            type BlockSize = $Block;
        }

        impl CollisionResistance for $Name {
            type CollisionResistance = $Strength;
        }

        impl AlgorithmName for $Name {
            fn write_alg_name(f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str($name)
            }
        }

        impl AssociatedOid for $Name {
            const OID: ObjectIdentifier =
                ObjectIdentifier::new_unwrap(concat!("2.16.840.1.101.3.4.2.", $arc));
        }
    };
}

macro_rules! hashes {
    ($(
        $Name:ident: digest $Size:ty, block $Block:ty, strength $Strength:ty, arc $arc:literal;
    )*) => {$(
        absorber!($Name, Self::NAME, block $Block, strength $Strength, arc $arc);

        impl HashMarker for $Name {}

        impl OutputSizeUser for $Name {
            type OutputSize = $Size;
        }

        impl FixedOutput for $Name {
            fn finalize_into(mut self, digest: &mut Output<Self>) {
                $Name::finalize_into(&mut self, digest);
            }
        }

        impl FixedOutputReset for $Name {
            fn finalize_into_reset(&mut self, digest: &mut Output<Self>) {
                $Name::finalize_into(self, digest);
                self.reset();
            }
        }
    )*};
}

#[cfg(feature = "sha2")]
hashes! {
    Sha256: digest U32, block U64, strength U16, arc 1;
    Sha384: digest U48, block U128, strength U24, arc 2;
    Sha512: digest U64, block U128, strength U32, arc 3;
    Sha224: digest U28, block U64, strength U14, arc 4;
    Sha512_224: digest U28, block U128, strength U14, arc 5;
    Sha512_256: digest U32, block U128, strength U16, arc 6;
}

#[cfg(feature = "sha3")]
hashes! {
    Sha3_224: digest U28, block U144, strength U14, arc 7;
    Sha3_256: digest U32, block U136, strength U16, arc 8;
    Sha3_384: digest U48, block U104, strength U24, arc 9;
    Sha3_512: digest U64, block U72, strength U32, arc 10;
}

macro_rules! extendable_output_functions {
    ($(
        $Name:ident, $Reader:ident, $name:literal:
        block $Block:ty, strength $Strength:ty, arc $arc:literal;
    )*) => {$(
        absorber!($Name, $name, block $Block, strength $Strength, arc $arc);

        impl ExtendableOutput for $Name {
            type Reader = $Reader;

            fn finalize_xof(self) -> $Reader {
                self.finalize()
            }
        }

        impl ExtendableOutputReset for $Name {
            fn finalize_xof_reset(&mut self) -> $Reader {
                core::mem::take(self).finalize()
            }
        }

        impl XofReader for $Reader {
            #[inline]
            fn read(&mut self, output: &mut [u8]) {
                self.read(output);
            }
        }
    )*};
}

#[cfg(feature = "sha3")]
extendable_output_functions! {
    Shake128, Shake128Reader, "SHAKE128": block U168, strength U16, arc 11;
    Shake256, Shake256Reader, "SHAKE256": block U136, strength U32, arc 12;
}

#[cfg(feature = "hmac")]
mod hmac {
    use super::*;
    use crate::hmac::Hmac;

    impl<H: Hash> MacMarker for Hmac<H> {}

    impl<H: Hash + BlockSizeUser> KeySizeUser for Hmac<H> {
        type KeySize = H::BlockSize;
    }

    impl<H: Hash + BlockSizeUser> KeyInit for Hmac<H> {
        fn new(key: &Key<Self>) -> Self {
            Self::new(key)
        }

        /// Takes a key of any length.
        fn new_from_slice(key: &[u8]) -> Result<Self, InvalidLength> {
            Ok(Self::new(key))
        }
    }

    impl<H: Hash> Update for Hmac<H> {
        #[inline]
        fn update(&mut self, input: &[u8]) {
            self.update(input);
        }
    }

    impl<H: Hash + OutputSizeUser> OutputSizeUser for Hmac<H> {
        type OutputSize = H::OutputSize;
    }

    impl<H: Hash + OutputSizeUser> FixedOutput for Hmac<H> {
        fn finalize_into(mut self, tag: &mut Output<Self>) {
            Self::finalize_into(&mut self, tag);
        }
    }
}
