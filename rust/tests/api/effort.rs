//! A release build goes through every case. A debug build, which checks for overflow but is
//! hundreds of times slower, goes through a sample.

/// Prime, so that a sample meets every position within a byte, a word and a vector.
const STRIDE: usize = if cfg!(debug_assertions) { 101 } else { 1 };

/// Goes through the lengths up to `max`. A debug build adds to its sample those beside each
/// multiple of `unit`, where code changes its course.
pub fn lengths(max: usize, unit: usize) -> impl Iterator<Item = usize> {
    (0..=max).filter(move |len| len.is_multiple_of(STRIDE) || (len + 1) % unit <= 2)
}

pub fn sample<T>(cases: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cases.step_by(STRIDE)
}
