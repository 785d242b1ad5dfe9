//! Drawing random bytes for the deterministic operations, from any source.

#[cfg(feature = "mlkem")]
mod batch;
#[cfg(feature = "rand_core")]
mod generator;
#[cfg(feature = "os-random")]
pub(super) mod system;

use crate::{Error, cleared};
use zeroize::Zeroizing;

/// The most bytes that an operation draws: the seed of FrodoKEM-1344.
const MAX_LEN: usize = 112;

/// Fills a buffer with random bytes.
trait Source: FnOnce(&mut [u8]) -> Result<(), Error> {}

impl<F: FnOnce(&mut [u8]) -> Result<(), Error>> Source for F {}

/// Returns what `operation` makes of `N` random bytes.
#[inline(always)]
fn with_array<const N: usize, T>(
    source: impl Source,
    operation: impl FnOnce(&[u8; N]) -> T,
) -> Result<T, Error> {
    let mut bytes = Zeroizing::new([0; N]);
    source(&mut *bytes)?;
    Ok(operation(&bytes))
}

/// Does the same, and clears the copy of the result that wrapping it in `Ok` leaves behind.
#[inline(always)]
fn with_array_cleared<const N: usize, T>(
    source: impl Source,
    operation: impl FnOnce(&[u8; N]) -> T,
) -> Result<T, Error> {
    cleared!(Returned<T>, with_array(source, operation))
}

/// Returns the outcome of `operation` on `len` random bytes. A key that it makes is not moved.
#[inline(always)]
fn with_slice<T>(
    source: impl Source,
    len: usize,
    operation: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut bytes = Zeroizing::new([0; MAX_LEN]);
    source(&mut bytes[..len])?;
    operation(&bytes[..len])
}
