//! ChaCha20 in AVX2's registers, with scalar Poly1305 between its rounds.
//!
//! The rounds keep the vector units busy and leave the integer ones idle. A batch is encrypted while
//! the one before it is absorbed, and decrypted while the one after it is.

use super::backend::{Stitch, absorb_padded, apply_ready};
use crate::arch::x86::{Avx2, U32x8};
use crate::arch::{barrier, entries};
use crate::chacha20::{self, ChaCha20, rounds};
use crate::poly1305;
use crate::storage::wipe;

const BATCH_LEN: usize = Avx2::BATCH_LEN;

impl Stitch for Avx2 {
    fn encrypt(
        self,
        ready: &[u8],
        stream: &mut chacha20::State,
        mac: &mut poly1305::State,
        text: &mut [u8],
    ) {
        let mut absorbed = 0;
        for start in (apply_ready(ready, text)..text.len()).step_by(BATCH_LEN) {
            let (before, rest) = text.split_at_mut(start);
            let len = rest.len().min(BATCH_LEN);
            self.apply_beside(stream, &mut rest[..len], mac, before[absorbed..].as_chunks().0);
            absorbed = start;
        }
        absorb_padded(self, mac, &text[absorbed..]);
    }

    fn decrypt(
        self,
        ready: &[u8],
        stream: &mut chacha20::State,
        mac: &mut poly1305::State,
        text: &mut [u8],
    ) {
        absorb_padded(self, mac, &text[..text.len().min(ready.len() + BATCH_LEN)]);
        for start in (apply_ready(ready, text)..text.len()).step_by(BATCH_LEN) {
            let len = (text.len() - start).min(BATCH_LEN);
            let (batch, after) = text[start..].split_at_mut(len);
            let (blocks, tail) = after[..after.len().min(BATCH_LEN)].as_chunks();
            self.apply_beside(stream, batch, mac, blocks);
            absorb_padded(self, mac, tail);
        }
    }
}

impl Avx2 {
    /// XORs the next batch of key stream into `text`, which is no longer, and absorbs `blocks`.
    #[inline]
    fn apply_beside(
        self,
        stream: &mut chacha20::State,
        text: &mut [u8],
        mac: &mut poly1305::State,
        blocks: &[[u8; 16]],
    ) {
        if text.len() == BATCH_LEN {
            self.apply_batch_beside(stream, text, mac, blocks);
        } else {
            let mut batch = [0; BATCH_LEN];
            self.apply_batch_beside(stream, &mut batch, mac, blocks);
            apply_ready(&batch, text);
            wipe(&mut batch);
        }
    }

    entries! { Avx2:
        fn apply_batch_beside(
            token,
            stream: &mut chacha20::State,
            batch: &mut [u8],
            mac: &mut poly1305::State,
            blocks: &[[u8; 16]],
        ) {
            barrier::align_frame();
            let (threes, _) = blocks.as_chunks::<3>();
            let stitched = threes.len().min(10);
            let mut x = rounds::spread::<U32x8>(token, stream);
            for three in &threes[..stitched] {
                mac.absorb(&three[0], 1);
                rounds::column_round(&mut x);
                mac.absorb(&three[1], 1);
                rounds::diagonal_round(&mut x);
                mac.absorb(&three[2], 1);
            }
            rounds::double_rounds(&mut x, 10 - stitched);
            for block in &blocks[3 * stitched..] {
                mac.absorb(block, 1);
            }
            rounds::finish(token, x, stream, batch);
        }
    }
}
