//! Keccak-f\[1600\] on each backend, and the sponge built on it (FIPS 202).

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod aarch64;
pub(crate) mod batch;
mod rounds;
mod scalar;
mod sponge;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use crate::storage::Zero;
pub(crate) use sponge::{SHA3_SUFFIX, SHAKE_SUFFIX, Sponge};

/// How many states [`Keccak::permute_batch`] takes.
pub(crate) const BATCH: usize = 8;

/// The 1600 bits of a state. Lane `(x, y)` is the little-endian word number `x + 5y`.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(crate) struct State(pub(crate) [u8; 200]);

impl Zero for State {
    const ZERO: Self = Self([0; 200]);
}

/// A token that can run Keccak-f\[1600\].
pub(crate) trait Keccak: Copy {
    /// Applies the permutation.
    fn permute(self, state: &mut State);

    /// For each block, XORs it into the start of `state` and applies the permutation.
    /// `RATE` is a multiple of 8.
    fn absorb_blocks<const RATE: usize>(self, state: &mut State, blocks: &[[u8; RATE]]);

    /// Applies the permutation to each state that is `wanted`, and perhaps to the others.
    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]);
}

/// Evaluates `$body` with `$keccak` bound to the processor's fastest [`Keccak`] for one state.
macro_rules! with_keccak {
    ($keccak:ident => $body:expr) => {
        $crate::arch::dispatch!(Avx512, Bmi | Neon; $keccak => $body)
    };
}
pub(crate) use with_keccak;

/// Does the same with the fastest for many states.
macro_rules! with_lanes {
    ($keccak:ident => $body:expr) => {
        $crate::arch::dispatch!(Avx512, Avx2, Bmi | Neon; $keccak => $body)
    };
}
pub(crate) use with_lanes;
