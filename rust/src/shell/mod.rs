//! What is not translated to Lean. Nothing here computes on cryptographic data.

pub(crate) mod backend;
mod debug;
#[cfg(feature = "pkcs8")]
pub mod keys;
mod messages;
#[cfg(any(feature = "os-random", feature = "rand_core"))]
mod random;
#[cfg(not(debug_assertions))]
pub(crate) mod rooms;
pub(crate) mod stack;
mod traits;
mod wipe;
