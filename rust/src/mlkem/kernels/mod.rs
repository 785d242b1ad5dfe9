//! The polynomial kernels. [`Backend`](super::backend::Backend) states what each one computes.
//!
//! All but [`packing`] are written once, for any vector type.

pub(super) mod compress;
pub(super) mod multiply;
pub(super) mod noise;
pub(super) mod ntt;
pub(crate) mod packing;
mod reduce;
pub(super) mod sum;
#[cfg(test)]
mod tests;
mod zetas;
