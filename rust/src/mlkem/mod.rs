//! ML-KEM, the module-lattice key-encapsulation mechanism (FIPS 203).
//!
//! The receiver makes a [`DecapsulationKey`] and publishes its [`EncapsulationKey`]. With that, a
//! sender makes a [`SharedSecret`] and a [`Ciphertext`], from which the receiver recovers the
//! secret. The parameter set is part of each type; [`MlKem768`] is the usual choice.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::mlkem::{Ciphertext, EncapsulationKey, MlKem768};
//!
//! let receiver = MlKem768::generate()?;
//! let published: &[u8] = receiver.encapsulation_key().as_bytes();
//!
//! let sender = EncapsulationKey::<MlKem768>::from_bytes(published)?;
//! let (ciphertext, sent) = sender.encapsulate()?;
//! let message: &[u8] = ciphertext.as_bytes();
//!
//! let received = receiver.decapsulate(&Ciphertext::from_bytes(message)?);
//! assert_eq!(received, sent);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! A key object keeps its expanded matrix and its hash, so using one again is much faster than
//! parsing it again. It takes 4 to 14 KiB: box it if it is moved often.
//!
//! A server can answer many clients faster in one call. Each `…_batch` function fills a slice of
//! slots with what the single calls would return:
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::mlkem::{EncapsulationKey, MlKem768};
//!
//! let client = MlKem768::generate()?;
//! let received = [client.encapsulation_key().as_bytes(), b"not a key"];
//!
//! let mut results = vec![None; received.len()];
//! EncapsulationKey::<MlKem768>::encapsulate_batch(&received, &mut results)?;
//! let [Some(Ok((ciphertext, secret))), Some(Err(_))] = &results[..] else { unreachable!() };
//! assert_eq!(client.decapsulate(ciphertext), *secret);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```

mod backend;
mod batch;
mod decapsulation;
mod encapsulation;
mod expansion;
mod hashes;
pub(crate) mod kernels;
mod kpke;
mod params;
pub(crate) mod poly;
mod rider;
mod sample;
mod values;

pub use batch::Encapsulated;
pub use decapsulation::DecapsulationKey;
pub use encapsulation::EncapsulationKey;
pub use params::{MlKem512, MlKem768, MlKem1024, ParameterSet};
pub use values::{Ciphertext, ExpandedKey, SharedSecret};
