//! The operations that draw randomness from the caller's generator.

use crate::Error;
use rand_core::TryCryptoRng;

fn source<R: TryCryptoRng + ?Sized>(rng: &mut R) -> impl FnMut(&mut [u8]) -> Result<(), Error> {
    |bytes: &mut [u8]| rng.try_fill_bytes(bytes).map_err(|_| Error::RandomSource)
}

macro_rules! generate_using {
    ($($Key:ty $(where $P:ident: $Set:path)?, $len:expr, $from_seed:ident;)*) => {$(
        impl$(<$P: $Set>)? $Key {
            /// Generates a key, whose seed is the next bytes of `rng`.
            ///
            /// # Errors
            ///
            /// [`Error::RandomSource`] if `rng` fails.
            pub fn generate_using<R: TryCryptoRng + ?Sized>(rng: &mut R) -> Result<Self, Error> {
                with_slice(source(rng), $len, Self::$from_seed)
            }
        }
    )*};
}

#[cfg(feature = "frodokem")]
mod frodokem;
#[cfg(feature = "hpke")]
mod hpke;
#[cfg(feature = "mldsa")]
mod mldsa;
#[cfg(feature = "mlkem")]
mod mlkem;
#[cfg(feature = "x25519")]
mod x25519;
#[cfg(feature = "xwing")]
mod xwing;
