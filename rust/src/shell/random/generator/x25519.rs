//! X25519 with the caller's generator.

use super::source;
use crate::shell::random::with_slice;
use crate::{Error, x25519};
use rand_core::TryCryptoRng;

generate_using! {
    x25519::PrivateKey, 32, from_bytes;
}
