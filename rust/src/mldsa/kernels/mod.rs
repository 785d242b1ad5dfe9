//! The polynomial kernels. The traits in [`backend`](super::backend) state what each one computes.
//!
//! All but those in [`fields`] are written once, for any vector type.

pub(super) mod fields;
pub(super) mod multiply;
pub(super) mod ntt;
pub(super) mod rounding;
pub(super) mod sum;
#[cfg(test)]
mod tests;
mod zetas;
