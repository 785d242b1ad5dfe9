//! Turns the fuzzer's bytes into choices. Once they run out, every choice is the first.

use arbitrary::Unstructured;

pub struct Data<'a>(Unstructured<'a>);

impl<'a> Data<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn rest(self) -> &'a [u8] {
        self.0.take_rest()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.choose_index(bound).unwrap_or(0)
    }

    /// Is true once in `times`.
    pub fn rarely(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        self.exactly(N).try_into().expect("it has N bytes")
    }

    /// Returns the fuzzer's own bytes, a repeated byte, or a stream from a short seed.
    pub fn exactly(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; len];
        match self.below(4) {
            0 => self.0.fill_buffer(&mut bytes[..len.min(64)]).expect("it pads with zeros"),
            1 => bytes.fill(self.pick(&[0xff, 0, 0x80, 1])),
            _ => fastrand::Rng::with_seed(self.below(1 << 16) as u64).fill(&mut bytes),
        }
        bytes
    }

    pub fn up_to(&mut self, max: usize) -> Vec<u8> {
        let max = self.pick(&[max.min(40), max.min(300), max]);
        let len = self.below(max + 1);
        self.exactly(len)
    }

    /// Returns `valid` after a few edits, or none. Most keep its length, to get past that check.
    pub fn edited(&mut self, valid: &[u8]) -> Vec<u8> {
        let mut bytes = valid.to_vec();
        for _ in 0..self.below(4) {
            let len = bytes.len();
            // Headers, hints and hashes are near the ends.
            let at = match self.below(3) {
                0 => self.below(len + 1),
                1 => self.below(len.min(40) + 1),
                _ => len - self.below(len.min(100) + 1),
            };
            let end = len.min(at + self.pick(&[1, 2, 3, 32, 400, 100_000]));
            match self.below(10) {
                0..4 => bytes[at..len.min(at + 1)]
                    .iter_mut()
                    .for_each(|byte| *byte ^= 1 << self.below(8)),
                4..7 => bytes[at..end].copy_from_slice(&self.exactly(end - at)),
                7 => drop(bytes.drain(at..end)),
                8 => drop(bytes.splice(at..at, self.up_to(40))),
                _ => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            }
        }
        bytes
    }
}
