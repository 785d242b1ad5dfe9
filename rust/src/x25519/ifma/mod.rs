//! X25519 with four field elements side by side, and the 52-bit multiplier of AVX-512 IFMA.

pub(super) mod edwards;
pub(super) mod ladder;
mod quad;

#[cfg(test)]
mod tests;
