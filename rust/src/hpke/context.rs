//! The two sides' contexts (RFC 9180, sections 5.2 and 5.3).

use super::aead::Aead;
use super::aead::sealed::SealingKey;
use super::kdf::Kdf;
use super::kdf::sealed::{Inputs, Secrets};
use super::{Psk, TAG_LEN};
use crate::aead::in_place;
use crate::{Error, Input, Tag};

/// The sequence number at which `IncrementSeq` fails, and which no message gets.
const SEQUENCE_LIMIT: u128 = (1 << 96) - 1;

/// What both sides keep.
pub(super) struct Context<F: Kdf, A: Aead> {
    kdf: F,
    suite_id: [u8; 10],
    secrets: Secrets,
    key: A::Key,
    sequence: u128,
}

impl<F: Kdf, A: Aead> Context<F, A> {
    /// `KeySchedule`. A [`Mode`](super::Mode) always passes `VerifyPSKInputs`.
    pub(super) fn new(
        (kem_id, kdf, aead): (u16, F, A),
        mode: u8,
        shared_secret: &[u8],
        info: &[u8],
        psk: Psk<'_>,
    ) -> Result<Self, Error> {
        let mut suite_id = *b"HPKE\0\0\0\0\0\0";
        suite_id[4..6].copy_from_slice(&kem_id.to_be_bytes());
        suite_id[6..8].copy_from_slice(&kdf.id().to_be_bytes());
        suite_id[8..].copy_from_slice(&aead.id().to_be_bytes());
        let (key_len, nonce_len) = aead.lengths();
        let inputs =
            Inputs { suite_id: &suite_id, mode, shared_secret, info, psk, key_len, nonce_len };
        let mut secrets = Secrets { key: [0; 32], base_nonce: [0; 12], exporter: [0; 64] };
        kdf.combine(&inputs, &mut secrets)?;
        Ok(Self { kdf, suite_id, key: aead.key(&secrets.key), secrets, sequence: 0 })
    }

    /// `ComputeNonce` for the next message, unless `IncrementSeq` would then fail.
    fn next_nonce(&self) -> Result<[u8; 12], Error> {
        if self.sequence >= SEQUENCE_LIMIT {
            return Err(Error::SequenceExhausted);
        }
        let (mut nonce, sequence) = (self.secrets.base_nonce, self.sequence.to_be_bytes());
        for i in 0..12 {
            nonce[i] ^= sequence[4 + i];
        }
        Ok(nonce)
    }

    fn export(&self, context: &[u8], output: &mut [u8]) -> Result<(), Error> {
        self.kdf.export(&self.suite_id, &self.secrets, context, output)
    }
}

/// The sender's context, which seals messages in order. Wiped on drop.
///
/// It cannot be cloned, as the copy would use the same nonces.
pub struct Sender<F: Kdf, A: Aead>(pub(super) Context<F, A>);

impl<F: Kdf, A: Aead> Sender<F, A> {
    /// Encrypts the next message, and returns the tag that authenticates it and `aad`.
    ///
    /// # Errors
    ///
    /// [`Error::SequenceExhausted`] after 2⁹⁶ − 1 messages, [`Error::ExportOnly`] if the suite has
    /// no AEAD, and [`Error::TooLong`] past the AEAD's limits. Nothing changes then.
    pub fn seal_detached(&mut self, aad: &[u8], message: &mut [u8]) -> Result<Tag, Error> {
        let tag = self.0.key.seal(&self.0.next_nonce()?, aad, message)?;
        self.0.sequence += 1;
        Ok(tag)
    }

    in_place!(seal: self: &mut Self, (), TAG_LEN);

    /// Fills `output` with the secret that both sides derive for `context` and this length.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] past the [KDF's limit](super::kdf). Nothing is written then.
    pub fn export(&self, context: &[u8], output: &mut [u8]) -> Result<(), Error> {
        self.0.export(context, output)
    }
}

/// The receiver's context, which opens messages in the order that they were sealed. Wiped on drop.
pub struct Receiver<F: Kdf, A: Aead>(pub(super) Context<F, A>);

impl<F: Kdf, A: Aead> Receiver<F, A> {
    /// Checks `tag`, in constant time, and decrypts the next message.
    ///
    /// # Errors
    ///
    /// Those of [`Sender::seal_detached`], [`Error::WrongLength`] unless `tag` has 16 bytes, and
    /// [`Error::AuthenticationFailed`] if it is wrong. After any error, `message` holds the
    /// ciphertext as it was given, and the context still waits for the same message.
    pub fn open_detached(
        &mut self,
        aad: &[u8],
        message: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        self.0.key.open(&self.0.next_nonce()?, aad, message, tag)?;
        self.0.sequence += 1;
        Ok(())
    }

    in_place!(open: self: &mut Self, (), TAG_LEN);

    /// Fills `output` with the secret that both sides derive for `context` and this length.
    ///
    /// Whoever replays an encapsulation makes this give the same secret again.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] past the [KDF's limit](super::kdf). Nothing is written then.
    pub fn export(&self, context: &[u8], output: &mut [u8]) -> Result<(), Error> {
        self.0.export(context, output)
    }
}

#[cfg(test)]
mod tests {
    use super::{Context, Receiver, SEQUENCE_LIMIT, Sender};
    use crate::hpke::{Mode, aead::Aes128Gcm, kdf::HkdfSha256};
    use crate::{Error, aes_gcm};

    fn context_at(sequence: u128) -> Context<HkdfSha256, Aes128Gcm> {
        let (mode, _, psk) = Mode::<()>::Base.parts();
        let mut context =
            Context::new((0x41, HkdfSha256, Aes128Gcm), mode, &[1; 32], b"", psk).unwrap();
        context.sequence = sequence;
        context
    }

    #[test]
    fn every_bit_of_the_sequence_number_reaches_the_nonce() {
        for start in [(1 << 32) - 1, (1 << 64) - 1, SEQUENCE_LIMIT - 2] {
            let (mut sender, mut receiver) =
                (Sender(context_at(start)), Receiver(context_at(start)));
            let key = aes_gcm::Aes128Gcm::from_slice(&sender.0.secrets.key[..16]).unwrap();
            let mut base = [0; 16];
            base[4..].copy_from_slice(&sender.0.secrets.base_nonce);
            for sequence in [start, start + 1] {
                let nonce = (u128::from_be_bytes(base) ^ sequence).to_be_bytes();
                let expected = key.seal_detached(&nonce[4..], b"", &mut []).unwrap();
                assert_eq!(sender.seal_detached(b"", &mut []), Ok(expected));
                assert_eq!(receiver.open_detached(b"", &mut [], expected.as_bytes()), Ok(()));
            }
        }
    }

    #[test]
    fn an_exhausted_context_stays_so_and_writes_nothing() {
        let mut sender = Sender(context_at(SEQUENCE_LIMIT - 1));
        let mut receiver = Receiver(context_at(SEQUENCE_LIMIT - 1));
        let mut buffer = [0; 20];
        sender.seal_in_place(b"", &mut buffer).unwrap();
        receiver.open_in_place(b"", &mut buffer).unwrap();
        let before = buffer;
        for _ in 0..2 {
            assert_eq!(sender.seal_in_place(b"", &mut buffer), Err(Error::SequenceExhausted));
            assert_eq!(receiver.open_in_place(b"", &mut buffer), Err(Error::SequenceExhausted));
            assert_eq!(buffer, before);
        }
    }
}
