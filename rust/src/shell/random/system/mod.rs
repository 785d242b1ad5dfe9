//! The operations that draw randomness from the operating system.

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

use crate::Error;

pub(in crate::shell) fn fill(bytes: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(bytes).map_err(|_| Error::RandomSource)
}
