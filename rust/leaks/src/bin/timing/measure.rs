//! Taking the samples.

use std::hint::black_box;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Fixed,
    Random,
}

/// Nanoseconds, each with the class of its input.
pub type Samples = Vec<(u64, Class)>;

/// The bytes from which an input is made: zeros in the fixed class.
pub struct Secret([u8; 64]);

impl Secret {
    pub fn first<const N: usize>(&self) -> [u8; N] {
        *self.0.first_chunk().expect("at most 64 bytes")
    }

    /// Returns `bytes`, changed at random in the random class.
    pub fn disturb(&self, bytes: &[u8]) -> Vec<u8> {
        bytes.iter().zip(self.0.iter().cycle()).map(|(byte, noise)| byte ^ noise).collect()
    }
}

pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("randomness");
    bytes
}

const BATCH: usize = 64;

/// Times `operation` on the inputs that `prepare` makes, for about `time` in all.
///
/// Each input of either class is made anew, and a batch is made before any of it is timed. So the
/// classes do not differ in where they lie in memory, or in what ran just before.
pub fn measure<I, T>(
    time: Duration,
    prepare: impl Fn(&Secret) -> I,
    operation: impl Fn(&mut I) -> T,
) -> Samples {
    let (mut samples, start) = (Vec::new(), Instant::now());
    // The first batch warms up, and is dropped.
    while samples.len() <= BATCH || start.elapsed() < time {
        let coins = random::<BATCH>().map(|coin| coin & 1);
        let secret = |coin: &u8| Secret(random().map(|byte| byte & coin.wrapping_neg()));
        let mut inputs: Vec<I> = coins.iter().map(|coin| prepare(&secret(coin))).collect();
        let mut times = [0; BATCH];
        for (input, time) in inputs.iter_mut().zip(&mut times) {
            let start = Instant::now();
            black_box(&operation(black_box(input)));
            *time = start.elapsed().as_nanos() as u64;
        }
        let classes = coins.map(|coin| if coin == 0 { Class::Fixed } else { Class::Random });
        samples.extend(times.into_iter().zip(classes));
    }
    samples.split_off(BATCH)
}
