//! A release build goes through every case. A debug build, which checks for overflow but is
//! hundreds of times slower, goes through a sample. So does any with `QEDCRYPT_TEST_SAMPLE` set.

use std::env;
use std::sync::LazyLock;

pub fn is_sampled() -> bool {
    static IS_ASKED: LazyLock<bool> =
        LazyLock::new(|| env::var_os("QEDCRYPT_TEST_SAMPLE").is_some());
    cfg!(debug_assertions) || *IS_ASKED
}

/// Returns the first number for a sample, and otherwise the second.
pub fn rounds(sampled: usize, all: usize) -> usize {
    if is_sampled() { sampled } else { all }
}

/// Prime, so that a sample meets every position within a byte, a word and a vector.
fn stride() -> usize {
    rounds(101, 1)
}

/// Goes through the lengths up to `max`. A sample also has those beside each multiple of `unit`,
/// where code changes its course.
pub fn lengths(max: usize, unit: usize) -> impl Iterator<Item = usize> {
    (0..=max).filter(move |len| len.is_multiple_of(stride()) || (len + 1) % unit <= 2)
}

pub fn sample<T>(cases: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cases.step_by(stride())
}
