//! Key expansion (FIPS 197, section 5.2).

use super::backend::Expander;
use crate::arch::dispatch;

/// The first bytes of `Rcon[1]` to `Rcon[10]`.
const RCON: [u8; 10] = [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x1b, 0x36];

/// The round keys as the standard has them, on every backend. Wiped on drop.
#[derive(Clone)]
#[repr(align(16))]
pub(crate) struct RoundKeys {
    /// The first `rounds + 1` are in use.
    pub(crate) keys: [[u8; 16]; 15],
    /// Nr: 10, 12 or 14.
    pub(crate) rounds: usize,
}

impl RoundKeys {
    /// Storage to be filled with a key.
    pub(crate) const BLANK: Self = Self { keys: [[0; 16]; 15], rounds: 10 };

    /// Takes a key of 16, 24 or 32 bytes.
    pub(crate) fn expand<const LEN: usize>(&mut self, key: &[u8; LEN]) {
        dispatch!(AesNi | NeonAes; expander => expander.expand(key, self));
    }

    /// Algorithm 2, `KeyExpansion(key)`. Words are little-endian, so `RotWord` rotates right.
    #[inline(always)]
    pub(super) fn expand_with<const LEN: usize>(
        &mut self,
        key: &[u8; LEN],
        sub_word: impl Fn(u32) -> u32,
    ) {
        let nk = LEN / 4;
        self.rounds = nk + 6;
        let bytes = self.keys.as_flattened_mut();
        bytes[..LEN].copy_from_slice(key);
        let (w, _) = bytes.as_chunks_mut::<4>();
        let mut temp = u32::from_le_bytes(w[nk - 1]);
        for i in nk..4 * (nk + 7) {
            if i % nk == 0 {
                temp = sub_word(temp).rotate_right(8) ^ u32::from(RCON[i / nk - 1]);
            } else if nk > 6 && i % nk == 4 {
                temp = sub_word(temp);
            }
            temp ^= u32::from_le_bytes(w[i - nk]);
            w[i] = temp.to_le_bytes();
        }
    }
}
