//! A release build goes through every case. A debug build, which checks for overflow but is
//! hundreds of times slower, goes through a sample.

/// Prime, so that a sample meets every position within a byte, a word and a vector.
const STRIDE: usize = if cfg!(debug_assertions) { 101 } else { 1 };

pub fn sample<T>(cases: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cases.step_by(STRIDE)
}
