//! The compression function, once for both sizes of word (FIPS 180-4, sections 6.2.2 and 6.4.2).

use crate::storage::Zero;
use crate::unroll::unroll;

/// A word of SHA-256 or of SHA-512, with the functions of section 4.1.
pub(crate) trait Word: Zero + Copy {
    /// The size, in bytes.
    const BYTES: usize;

    /// Reads a big-endian word from the start of `from`.
    fn load(from: &[u8]) -> Self;

    /// Writes the word, big-endian, at the start of `to`.
    fn store(self, to: &mut [u8]);

    /// Returns the sum, wrapping.
    fn add(self, b: Self) -> Self;

    fn ch(self, y: Self, z: Self) -> Self;
    fn maj(self, y: Self, z: Self) -> Self;
    fn big_sigma0(self) -> Self;
    fn big_sigma1(self) -> Self;
    fn sigma0(self) -> Self;
    fn sigma1(self) -> Self;
}

macro_rules! word {
    (
        $W:ident, $bytes:literal:
        big_sigma0 $a0:literal $a1:literal $a2:literal,
        big_sigma1 $e0:literal $e1:literal $e2:literal,
        sigma0 $s0:literal $s1:literal $s2:literal,
        sigma1 $t0:literal $t1:literal $t2:literal
    ) => {
        impl Word for $W {
            const BYTES: usize = $bytes;

            #[inline(always)]
            fn load(from: &[u8]) -> Self {
                let mut bytes = [0; $bytes];
                bytes.copy_from_slice(&from[..$bytes]);
                Self::from_be_bytes(bytes)
            }

            #[inline(always)]
            fn store(self, to: &mut [u8]) {
                to[..$bytes].copy_from_slice(&self.to_be_bytes());
            }

            #[inline(always)]
            fn add(self, b: Self) -> Self {
                self.wrapping_add(b)
            }

            #[inline(always)]
            fn ch(self, y: Self, z: Self) -> Self {
                z ^ (self & (y ^ z))
            }

            /// One round's `self ^ y` is the next one's `y ^ z`, and is computed once.
            #[inline(always)]
            fn maj(self, y: Self, z: Self) -> Self {
                y ^ ((self ^ y) & (y ^ z))
            }

            #[inline(always)]
            fn big_sigma0(self) -> Self {
                self.rotate_right($a0) ^ self.rotate_right($a1) ^ self.rotate_right($a2)
            }

            #[inline(always)]
            fn big_sigma1(self) -> Self {
                self.rotate_right($e0) ^ self.rotate_right($e1) ^ self.rotate_right($e2)
            }

            #[inline(always)]
            fn sigma0(self) -> Self {
                self.rotate_right($s0) ^ self.rotate_right($s1) ^ (self >> $s2)
            }

            #[inline(always)]
            fn sigma1(self) -> Self {
                self.rotate_right($t0) ^ self.rotate_right($t1) ^ (self >> $t2)
            }
        }
    };
}

word!(u32, 4: big_sigma0 2 13 22, big_sigma1 6 11 25, sigma0 7 18 3, sigma1 17 19 10);
word!(u64, 8: big_sigma0 28 34 39, big_sigma1 14 18 41, sigma0 1 8 7, sigma1 19 61 6);

/// Returns the working variables `[a, …, h]` after a round whose `K + W` is `input`.
#[inline(always)]
pub(super) fn round<W: Word>(v: [W; 8], input: W) -> [W; 8] {
    let t1 = v[7].add(input).add(v[4].ch(v[5], v[6])).add(v[4].big_sigma1());
    let t2 = v[0].maj(v[1], v[2]).add(v[0].big_sigma0());
    [t1.add(t2), v[0], v[1], v[2], v[3].add(t1), v[4], v[5], v[6]]
}

/// Adds the working variables to the hash value.
#[inline(always)]
pub(super) fn accumulate<W: Word>(state: &mut [W; 8], v: &[W; 8]) {
    for i in 0..8 {
        state[i] = state[i].add(v[i]);
    }
}

/// Updates the hash value with one block of 16 words, in a round for each constant of `k`.
#[inline(always)]
pub(super) fn compress<W: Word>(state: &mut [W; 8], block: &[u8], k: &[W]) {
    let (k, _) = k.as_chunks::<16>();
    let mut v = *state;
    // The last sixteen words of the schedule, each at its index modulo 16.
    let mut w = [W::ZERO; 16];
    unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
        w[i] = W::load(&block[i * W::BYTES..]);
        v = round(v, k[0][i].add(w[i]));
    });
    for k in &k[1..] {
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
            v = round(v, k[i].add(next_word(&mut w, i)));
        });
    }
    accumulate(state, &v);
}

/// Replaces `w[i]` by the word of the schedule that comes sixteen later, and returns that.
#[inline(always)]
fn next_word<W: Word>(w: &mut [W; 16], i: usize) -> W {
    w[i] = w[i].add(w[(i + 1) % 16].sigma0()).add(w[(i + 9) % 16]).add(w[(i + 14) % 16].sigma1());
    w[i]
}
