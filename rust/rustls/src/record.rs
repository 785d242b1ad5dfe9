//! Record protection (RFC 8446, section 5.2).

use std::marker::PhantomData;

use qedcrypt::aes_gcm::{Aes128Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use rustls::crypto::cipher::{
    AeadKey, InboundOpaqueMessage, InboundPlainMessage, Iv, MessageDecrypter, MessageEncrypter,
    Nonce, OutboundOpaqueMessage, OutboundPlainMessage, PrefixedPayload, Tls13AeadAlgorithm,
    UnsupportedOperationError, make_tls13_aad,
};
use rustls::{ConnectionTrafficSecrets, ContentType, Error, ProtocolVersion};

const TAG_LEN: usize = 16;

/// Record protection with the AEAD `A`.
pub(crate) struct Protection<A>(pub(crate) PhantomData<A>);

/// One direction's key.
struct Direction<A> {
    key: A,
    iv: Iv,
}

macro_rules! aeads {
    ($($Aead:ident, key $len:literal, $Secrets:ident;)*) => {$(
        impl Direction<$Aead> {
            fn new(key: &AeadKey, iv: Iv) -> Box<Self> {
                let key = $Aead::from_slice(key.as_ref()).expect("rustls gives `key_len` bytes");
                Box::new(Self { key, iv })
            }
        }

        impl Tls13AeadAlgorithm for Protection<$Aead> {
            fn encrypter(&self, key: AeadKey, iv: Iv) -> Box<dyn MessageEncrypter> {
                Direction::<$Aead>::new(&key, iv)
            }

            fn decrypter(&self, key: AeadKey, iv: Iv) -> Box<dyn MessageDecrypter> {
                Direction::<$Aead>::new(&key, iv)
            }

            fn key_len(&self) -> usize {
                $len
            }

            fn extract_keys(
                &self,
                key: AeadKey,
                iv: Iv,
            ) -> Result<ConnectionTrafficSecrets, UnsupportedOperationError> {
                Ok(ConnectionTrafficSecrets::$Secrets { key, iv })
            }
        }

        impl MessageEncrypter for Direction<$Aead> {
            fn encrypt(
                &mut self,
                message: OutboundPlainMessage<'_>,
                sequence: u64,
            ) -> Result<OutboundOpaqueMessage, Error> {
                let len = self.encrypted_payload_len(message.payload.len());
                let mut record = PrefixedPayload::with_capacity(len);
                record.extend_from_chunks(&message.payload);
                record.extend_from_slice(&[message.typ.into()]);
                record.extend_from_slice(&[0; TAG_LEN]);
                let (nonce, aad) = (Nonce::new(&self.iv, sequence), make_tls13_aad(len));
                let sealed = self.key.seal_in_place(&nonce.0, &aad, record.as_mut());
                sealed.map_err(|_| Error::EncryptError)?;
                // Every protected record looks like TLS 1.2's application data.
                let (kind, version) = (ContentType::ApplicationData, ProtocolVersion::TLSv1_2);
                Ok(OutboundOpaqueMessage::new(kind, version, record))
            }

            fn encrypted_payload_len(&self, payload_len: usize) -> usize {
                payload_len + 1 + TAG_LEN
            }
        }

        impl MessageDecrypter for Direction<$Aead> {
            fn decrypt<'a>(
                &mut self,
                mut record: InboundOpaqueMessage<'a>,
                sequence: u64,
            ) -> Result<InboundPlainMessage<'a>, Error> {
                let nonce = Nonce::new(&self.iv, sequence);
                let aad = make_tls13_aad(record.payload.len());
                let opened = self.key.open_in_place(&nonce.0, &aad, &mut record.payload);
                let len = opened.map_err(|_| Error::DecryptError)?.len();
                record.payload.truncate(len);
                record.into_tls13_unpadded_message()
            }
        }
    )*};
}

aeads! {
    Aes128Gcm, key 16, Aes128Gcm;
    Aes256Gcm, key 32, Aes256Gcm;
    ChaCha20Poly1305, key 32, Chacha20Poly1305;
}
