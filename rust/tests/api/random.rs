//! Seeded test inputs: every run sees the same ones.

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.0.u8(..))
    }

    pub fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.0.u8(..)).collect()
    }

    /// Returns bytes whose little-endian 32-bit words are mostly at, or beside, 0 and 2³² − 1.
    pub fn extreme(&mut self, len: usize) -> Vec<u8> {
        let word = || match self.below(8) {
            0..2 => 0,
            2..5 => u32::MAX,
            5 => self.0.u32(..40),
            6 => !self.0.u32(..40),
            _ => self.0.u32(..),
        };
        std::iter::repeat_with(word).flat_map(u32::to_le_bytes).take(len).collect()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    /// Returns lengths that add up to `total`, many of them empty, short or close to `rate`.
    pub fn pieces(&mut self, mut total: usize, rate: usize) -> Vec<usize> {
        let mut lengths = Vec::new();
        while total > 0 {
            let len = match self.below(4) {
                0 => 0,
                1 => self.below(17),
                2 => rate - 1 + self.below(3),
                _ => self.below(3 * rate),
            };
            lengths.push(len.min(total));
            total -= len.min(total);
        }
        lengths
    }
}
