//! What the AEAD needs of a processor, and the code that each one runs.

use crate::arch::Portable;
use crate::chacha20::{self, ChaCha20};
use crate::poly1305::{self, Poly1305};

/// A token that can run the cipher and the authenticator over a message.
///
/// The key stream is `ready`, which is whole blocks, and then that of `stream`. What `mac` absorbs
/// is padded with zeros to whole blocks.
pub(super) trait Stitch: ChaCha20 + Poly1305 {
    /// XORs the key stream into `text`, and then absorbs it.
    fn encrypt(
        self,
        ready: &[u8],
        stream: &mut chacha20::State,
        mac: &mut poly1305::State,
        text: &mut [u8],
    );

    /// Absorbs `text`, and then XORs the key stream into it.
    fn decrypt(
        self,
        ready: &[u8],
        stream: &mut chacha20::State,
        mac: &mut poly1305::State,
        text: &mut [u8],
    );
}

/// XORs `ready` into the start of `text`, and returns how many bytes that took.
#[inline]
pub(super) fn apply_ready(ready: &[u8], text: &mut [u8]) -> usize {
    let len = text.len().min(ready.len());
    for i in 0..len {
        text[i] ^= ready[i];
    }
    len
}

/// Absorbs `data`, padded with zeros to whole blocks.
#[inline]
pub(super) fn absorb_padded<B: Poly1305>(backend: B, mac: &mut poly1305::State, data: &[u8]) {
    let (blocks, tail) = data.as_chunks::<16>();
    if !blocks.is_empty() {
        backend.absorb(mac, blocks);
    }
    if !tail.is_empty() {
        let mut padded = [0; 16];
        padded[..tail.len()].copy_from_slice(tail);
        mac.absorb(&padded, 1);
    }
}

/// Runs the two in passes of their own.
macro_rules! in_two_passes {
    ($Token:ty) => {
        impl Stitch for $Token {
            fn encrypt(
                self,
                ready: &[u8],
                stream: &mut chacha20::State,
                mac: &mut poly1305::State,
                text: &mut [u8],
            ) {
                let done = apply_ready(ready, text);
                self.apply_keystream(stream, &mut text[done..]);
                absorb_padded(self, mac, text);
            }

            fn decrypt(
                self,
                ready: &[u8],
                stream: &mut chacha20::State,
                mac: &mut poly1305::State,
                text: &mut [u8],
            ) {
                absorb_padded(self, mac, text);
                let done = apply_ready(ready, text);
                self.apply_keystream(stream, &mut text[done..]);
            }
        }
    };
}

in_two_passes!(Portable);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
in_two_passes!(crate::arch::x86::Avx512);
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
in_two_passes!(crate::arch::aarch64::Neon);
