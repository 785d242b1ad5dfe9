//! What is not translated to Lean. Nothing here computes on cryptographic data.

pub(crate) mod backend;
mod debug;
mod messages;
#[cfg(feature = "os-random")]
mod random;
mod wipe;
