//! X25519 with four field elements side by side in the lanes of AVX2.

pub(super) mod edwards;
pub(super) mod ladder;
mod quad;

#[cfg(test)]
mod tests;
