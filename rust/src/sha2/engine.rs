//! Cutting a message into blocks, and padding it (FIPS 180-4, sections 5.1 and 5.2).

use super::compress::Compress;

/// A hash in progress, on words `W` and blocks of `BLOCK` bytes. Wiped on drop.
#[derive(Clone)]
pub(crate) struct Engine<W: Compress, const BLOCK: usize> {
    pub(crate) state: [W; 8],
    /// Starts with the `length % BLOCK` bytes that are not yet compressed.
    pub(crate) buffer: [u8; BLOCK],
    /// The length of the message, in bytes.
    length: u128,
}

impl<W: Compress, const BLOCK: usize> Engine<W, BLOCK> {
    #[inline]
    pub(super) const fn new(initial: [W; 8]) -> Self {
        Self { state: initial, buffer: [0; BLOCK], length: 0 }
    }

    /// Appends `input` to the message.
    #[inline]
    pub(super) fn update(&mut self, input: &[u8]) {
        let buffered = self.buffered();
        self.length = self.length.wrapping_add(input.len() as u128);
        let mut rest = input;
        if buffered != 0 {
            let room = BLOCK - buffered;
            if rest.len() < room {
                self.buffer[buffered..buffered + rest.len()].copy_from_slice(rest);
                return;
            }
            self.buffer[buffered..].copy_from_slice(&rest[..room]);
            W::compress(&mut self.state, &self.buffer);
            rest = &rest[room..];
        }
        let (blocks, tail) = rest.split_at(rest.len() - rest.len() % BLOCK);
        if !blocks.is_empty() {
            W::compress(&mut self.state, blocks);
        }
        self.buffer[..tail.len()].copy_from_slice(tail);
    }

    /// Pads the message, and fills `digest` from the start of the hash value. Nothing may follow.
    #[inline]
    pub(super) fn finish(&mut self, digest: &mut [u8]) {
        let buffered = self.buffered();
        let field = BLOCK / 8;
        self.buffer[buffered..].fill(0);
        self.buffer[buffered] = 0x80;
        if buffered >= BLOCK - field {
            W::compress(&mut self.state, &self.buffer);
            self.buffer = [0; BLOCK];
        }
        let bits = self.length.wrapping_mul(8).to_be_bytes();
        self.buffer[BLOCK - field..].copy_from_slice(&bits[16 - field..]);
        W::compress(&mut self.state, &self.buffer);
        for i in 0..8 {
            self.state[i].store(&mut self.buffer[i * W::BYTES..]);
        }
        digest.copy_from_slice(&self.buffer[..digest.len()]);
    }

    #[inline(always)]
    fn buffered(&self) -> usize {
        (self.length % BLOCK as u128) as usize
    }
}
