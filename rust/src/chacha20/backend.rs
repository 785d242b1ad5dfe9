//! What ChaCha20 needs of a processor, and the code that each one runs.

use super::rounds::{self, State};
use crate::arch::{Portable, U32x1, entries};
use crate::storage::wipe;

/// The greatest [`ChaCha20::BATCH_LEN`].
pub(crate) const MAX_BATCH_LEN: usize = 1024;

/// A token that can run ChaCha20.
pub(crate) trait ChaCha20: Copy {
    /// How many bytes of key stream are made at once: some whole blocks.
    const BATCH_LEN: usize;

    /// XORs the key stream into `batches`, which are whole, and moves the counter past them.
    fn apply_batches(self, state: &mut State, batches: &mut [u8]);

    /// XORs the key stream into `text`. The state is then spent.
    #[inline]
    fn apply_keystream(self, state: &mut State, text: &mut [u8]) {
        let (batches, tail) = text.split_at_mut(text.len() - text.len() % Self::BATCH_LEN);
        self.apply_batches(state, batches);
        if !tail.is_empty() {
            let mut batch = [0; MAX_BATCH_LEN];
            batch[..tail.len()].copy_from_slice(tail);
            self.apply_batches(state, &mut batch[..Self::BATCH_LEN]);
            tail.copy_from_slice(&batch[..tail.len()]);
            wipe(&mut batch);
        }
    }
}

macro_rules! backend {
    ($Token:ident, $V:ty, $batch_len:literal) => {
        impl ChaCha20 for $Token {
            const BATCH_LEN: usize = $batch_len;

            entries! { $Token:
                fn apply_batches(token, state: &mut State, batches: &mut [u8]) {
                    rounds::apply_batches::<$V>(token, state, batches);
                }
            }
        }
    };
}

backend!(Portable, U32x1, 64);

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{ChaCha20, State, entries, rounds};
    use crate::arch::x86::{Avx2, Avx512, U32x8, U32x16};

    backend!(Avx2, U32x8, 512);
    backend!(Avx512, U32x16, 1024);
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod aarch64 {
    use super::{ChaCha20, State, entries, rounds};
    use crate::arch::aarch64::{Neon, Reg};

    backend!(Neon, Reg, 256);
}
