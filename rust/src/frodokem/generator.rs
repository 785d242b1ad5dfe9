//! `Gen(seedA)`: the public matrix A, eight rows at a time.

use super::matrix::{Tile, WIDTH, read_words};
use super::params::SEED_A_LEN;
use super::shake::SHAKE128_RATE;
use crate::aes::{RoundKeys, bitsliced};
use crate::arch::{Portable, dispatch, entries};
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX, State};
use crate::storage::Zero;

/// What it takes to make any rows of A.
pub(super) struct Generator {
    uses_aes: bool,
    seed: [u8; SEED_A_LEN],
    /// The expansion of `seed`, if `uses_aes`.
    keys: RoundKeys,
}

impl Generator {
    pub(super) fn new(uses_aes: bool, seed_a: &[u8]) -> Self {
        let mut generator = Self { uses_aes, seed: [0; SEED_A_LEN], keys: RoundKeys::BLANK };
        generator.seed.copy_from_slice(seed_a);
        if uses_aes {
            generator.keys.expand(&generator.seed);
        }
        generator
    }

    /// Sets `strip` to the eight rows of A from number `first`. Spare columns continue the rows.
    pub(super) fn rows<K: Keccak>(&self, keccak: K, first: usize, strip: &mut [Tile]) {
        if self.uses_aes {
            aes_rows(&self.keys, first, strip);
        } else {
            shake_rows(keccak, &self.seed, first, strip);
        }
    }
}

/// Sets each row i of `strip` to the start of `SHAKE128(first + i ‖ seed)`.
fn shake_rows<K: Keccak>(keccak: K, seed: &[u8; SEED_A_LEN], first: usize, strip: &mut [Tile]) {
    let mut states = [State::ZERO; BATCH];
    for i in 0..8 {
        states[i].0[..2].copy_from_slice(&((first + i) as u16).to_le_bytes());
        states[i].0[2..2 + SEED_A_LEN].copy_from_slice(seed);
        states[i].0[2 + SEED_A_LEN] = SHAKE_SUFFIX;
        states[i].0[SHAKE128_RATE - 1] = 0x80;
    }
    // Four entries, or eight bytes, are the most that divide both a block and a row of a tile.
    let mut used = SHAKE128_RATE;
    for tile in strip {
        for j in 0..WIDTH / 4 {
            if used >= SHAKE128_RATE {
                keccak.permute_batch(&mut states, [true; BATCH]);
                used = 0;
            }
            for i in 0..8 {
                read_words(&states[i].0[used..], &mut tile.0[i][4 * j..4 * j + 4]);
            }
            used += 8;
        }
    }
}

/// A processor's AES instructions do not follow from its vectors, so they have their own dispatch.
fn aes_rows(keys: &RoundKeys, first: usize, strip: &mut [Tile]) {
    dispatch!(Vaes512, Vaes256, AesNi | NeonAes; cipher => cipher.encrypt_indices(keys, first, strip));
}

/// A token that can make rows of A with AES.
trait AesRows: Copy {
    /// For each j that 8 divides, sets the eight entries of `strip` from row i and column j to the
    /// encryption of `index_block(first + i, j)`.
    fn encrypt_indices(self, keys: &RoundKeys, first: usize, strip: &mut [Tile]);
}

/// Returns the block `i ‖ j ‖ 0 ‖ … ‖ 0` of 16-bit words, for indices below 2¹⁶.
#[inline(always)]
fn index_block(i: usize, j: usize) -> [u8; 16] {
    ((i | (j << 16)) as u128).to_le_bytes()
}

/// Returns the blocks for the row i of a tile whose first column is j.
#[inline(always)]
fn index_blocks(i: usize, j: usize) -> [[u8; 16]; 4] {
    [index_block(i, j), index_block(i, j + 8), index_block(i, j + 16), index_block(i, j + 24)]
}

impl AesRows for Portable {
    entries! { Portable:
        fn encrypt_indices(_token, keys: &RoundKeys, first: usize, strip: &mut [Tile]) {
            let keys = bitsliced::Keys::new(keys);
            for t in 0..strip.len() {
                for i in 0..8 {
                    let mut blocks = index_blocks(first + i, WIDTH * t);
                    keys.encrypt(blocks.as_flattened_mut());
                    read_words(blocks.as_flattened(), &mut strip[t].0[i]);
                }
            }
        }
    }
}

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod blocks {
    use super::{AesRows, RoundKeys, Tile, WIDTH, entries, index_block, index_blocks, read_words};
    use crate::aes::vector;
    use crate::arch::BlockLanes;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    use crate::arch::aarch64::{Block, NeonAes};
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    use crate::arch::x86::{AesNi, Block1, Block2, Block4, Vaes256, Vaes512};

    /// [`AesRows::encrypt_indices`], with a vector for each row.
    #[inline(always)]
    fn encrypt_indices<V: BlockLanes>(
        token: V::Token,
        keys: &RoundKeys,
        first: usize,
        strip: &mut [Tile],
    ) {
        let down = V::splat(token, &index_block(1, 0));
        let right = V::splat(token, &index_block(0, 8 * V::LANES));
        let mut top = V::load(token, index_blocks(first, 0).as_flattened());
        let mut bytes = [[0; 2 * WIDTH]; 8];
        for tile in strip {
            for part in 0..4 / V::LANES {
                let mut state = [top; 8];
                for i in 1..8 {
                    state[i] = state[i - 1].add_words(down);
                }
                vector::encrypt(token, keys, &mut state);
                for i in 0..8 {
                    state[i].store(&mut bytes[i][16 * V::LANES * part..]);
                }
                top = top.add_words(right);
            }
            read_words(bytes.as_flattened(), tile.0.as_flattened_mut());
        }
    }

    macro_rules! aes_rows {
        ($Token:ident, $V:ty) => {
            impl AesRows for $Token {
                entries! { $Token:
                    fn encrypt_indices(token, keys: &RoundKeys, first: usize, strip: &mut [Tile]) {
                        encrypt_indices::<$V>(token, keys, first, strip);
                    }
                }
            }
        };
    }

    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    aes_rows!(AesNi, Block1);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    aes_rows!(Vaes256, Block2);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    aes_rows!(Vaes512, Block4);
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    aes_rows!(NeonAes, Block);
}
