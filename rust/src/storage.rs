//! Fixed-size storage: zeroed when made, and again when a secret is done with.

use crate::arch::barrier;

/// A type with a value whose bytes are all zero.
pub trait Zero: Sized {
    /// That value.
    const ZERO: Self;
}

impl Zero for u8 {
    const ZERO: Self = 0;
}

impl Zero for i16 {
    const ZERO: Self = 0;
}

impl Zero for u32 {
    const ZERO: Self = 0;
}

impl Zero for u64 {
    const ZERO: Self = 0;
}

impl<T: Zero + Copy, const N: usize> Zero for [T; N] {
    const ZERO: Self = [T::ZERO; N];
}

/// An array whose length a parameter set fixes.
pub trait Buffer<T>: Zero + Copy + Send + Sync + Unpin + 'static {
    /// Returns all the elements.
    fn as_slice(&self) -> &[T];

    /// Returns all the elements, to be changed.
    fn as_mut_slice(&mut self) -> &mut [T];
}

impl<T: Zero + Copy + Send + Sync + Unpin + 'static, const N: usize> Buffer<T> for [T; N] {
    #[inline(always)]
    fn as_slice(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn as_mut_slice(&mut self) -> &mut [T] {
        self
    }
}

/// Overwrites `secret` with zeros, in a way that the optimiser keeps.
#[inline(always)]
pub(crate) fn wipe<T: Zero + Copy>(secret: &mut T) {
    *secret = T::ZERO;
    barrier::keep(secret);
}
