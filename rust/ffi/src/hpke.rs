//! HPKE. The KEM is that of the recipient's key: X-Wing, ML-KEM or X25519.

use qedcrypt::hpke::aead::AnyAead;
use qedcrypt::hpke::kdf::AnyKdf;
use qedcrypt::hpke::kem::{AnyKem, Kem};
use qedcrypt::hpke::{Mode, Psk, Receiver, Sender, Suite, TAG_LEN};
use qedcrypt::keys::{self, Purpose};

use crate::aead;
use crate::algorithms::from_id;
use crate::boundary::{
    Buffer, Movable, bytes, call, create, filled, free, object, object_mut, optional,
};
use crate::keys::{PrivateKey, PublicKey};
use crate::status::{Failure, Outcome, Status};

/// In place of an AEAD: the context only exports secrets.
pub const QEDCRYPT_EXPORT_ONLY: u32 = 0xffff;

/// What both sides of HPKE must agree on, beyond their keys.
#[repr(C)]
pub struct HpkeOptions {
    /// QEDCRYPT_SHA256, QEDCRYPT_SHA384 or QEDCRYPT_SHA512 for HKDF with that hash, or else
    /// QEDCRYPT_SHAKE128 or QEDCRYPT_SHAKE256.
    pub kdf: u32,
    /// An AEAD, or QEDCRYPT_EXPORT_ONLY.
    pub aead: u32,
    /// What the context is for.
    pub info: *const u8,
    /// Its length.
    pub info_len: usize,
    /// A pre-shared key with at least 32 bytes of entropy, or none.
    pub psk: *const u8,
    /// Its length.
    pub psk_len: usize,
    /// The pre-shared key's identifier, which is empty only if the key is.
    pub psk_id: *const u8,
    /// Its length.
    pub psk_id_len: usize,
}

impl HpkeOptions {
    fn suite(&self, kem: AnyKem) -> Outcome<Suite> {
        let kdf = match self.kdf {
            crate::hash::QEDCRYPT_SHA256 => AnyKdf::HkdfSha256,
            crate::hash::QEDCRYPT_SHA384 => AnyKdf::HkdfSha384,
            crate::hash::QEDCRYPT_SHA512 => AnyKdf::HkdfSha512,
            crate::hash::QEDCRYPT_SHAKE128 => AnyKdf::Shake128,
            crate::hash::QEDCRYPT_SHAKE256 => AnyKdf::Shake256,
            id => return Err(Failure::unknown("a KDF of HPKE", id)),
        };
        let aead = match self.aead {
            aead::QEDCRYPT_AES_128_GCM => AnyAead::Aes128Gcm,
            aead::QEDCRYPT_AES_256_GCM => AnyAead::Aes256Gcm,
            aead::QEDCRYPT_CHACHA20_POLY1305 => AnyAead::ChaCha20Poly1305,
            QEDCRYPT_EXPORT_ONLY => AnyAead::ExportOnly,
            id => return Err(Failure::unknown("an AEAD of HPKE", id)),
        };
        Ok(Suite::new(kem, kdf, aead))
    }

    unsafe fn mode<'a, K>(&self, sender: Option<&'a K>) -> Outcome<Mode<'a, K>> {
        let key = bytes("psk", self.psk, self.psk_len)?;
        let id = bytes("psk_id", self.psk_id, self.psk_id_len)?;
        Ok(match (sender, key.is_empty() && id.is_empty()) {
            (None, true) => Mode::Base,
            (None, false) => Mode::Psk(Psk::new(key, id)?),
            (Some(sender), true) => Mode::Auth(sender),
            (Some(sender), false) => Mode::AuthPsk(sender, Psk::new(key, id)?),
        })
    }

    unsafe fn sender(
        &self,
        recipient: &PublicKey,
        sender: Option<&PrivateKey>,
        randomness: Option<&[u8]>,
        enc: Buffer,
    ) -> Outcome<HpkeSender> {
        let recipient = recipient.0.to_hpke()?;
        let sender = sender.map(|key| key.0.to_hpke()).transpose()?;
        let (suite, mode) = (self.suite(recipient.kem())?, self.mode(sender.as_ref())?);
        let info = bytes("info", self.info, self.info_len)?;
        enc.reserve(suite.kem.encapsulation_len())?;
        let (encapsulation, context) = match randomness {
            None => suite.setup_sender(&recipient, info, mode),
            Some(random) => suite.setup_sender_deterministic(&recipient, info, mode, random),
        }?;
        enc.put(encapsulation.as_bytes())?;
        Ok(HpkeSender(context))
    }
}

/// The sender's context, which seals messages in order.
pub struct HpkeSender(Sender<AnyKdf, AnyAead>);

/// The receiver's context, which opens messages in the order that they were sealed.
pub struct HpkeReceiver(Receiver<AnyKdf, AnyAead>);

/// HPKE's DeriveKeyPair. `ikm` needs at least 32 bytes of entropy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_derive_key(
    algorithm: u32,
    ikm: *const u8,
    ikm_len: usize,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || {
        let algorithm = from_id(algorithm)?;
        let lacks = keys::Error::WrongPurpose { algorithm, purpose: Purpose::Hpke };
        // The key depends on the KEM alone.
        let suite =
            Suite::new(algorithm.hpke_kem().ok_or(lacks)?, AnyKdf::HkdfSha256, AnyAead::ExportOnly);
        let key = suite.derive_key(bytes("ikm", ikm, ikm_len)?);
        Ok(PrivateKey(keys::PrivateKey::from_seed(algorithm, key.as_bytes().unwrap_or_default())?))
    })
}

/// Starts to send to `recipient`, and writes the `enc` that the receiver needs. `sender` is NULL,
/// or with X25519 the key that authenticates the sender.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_sender_new(
    options: *const HpkeOptions,
    recipient: *const PublicKey,
    sender: *const PrivateKey,
    enc: *mut u8,
    enc_len: *mut usize,
    result: *mut *mut HpkeSender,
) -> Status {
    create(result, || {
        let (recipient, enc) = (object("recipient", recipient)?, Buffer::new("enc", enc, enc_len)?);
        object("options", options)?.sender(recipient, optional(sender), None, enc)
    })
}

/// Does the same with the caller's randomness, which must be secret and used once: 64 bytes for
/// X-Wing, and 32 for the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_sender_new_deterministic(
    options: *const HpkeOptions,
    recipient: *const PublicKey,
    sender: *const PrivateKey,
    randomness: *const u8,
    randomness_len: usize,
    enc: *mut u8,
    enc_len: *mut usize,
    result: *mut *mut HpkeSender,
) -> Status {
    create(result, || {
        let (recipient, enc) = (object("recipient", recipient)?, Buffer::new("enc", enc, enc_len)?);
        let randomness = bytes("randomness", randomness, randomness_len)?;
        object("options", options)?.sender(recipient, optional(sender), Some(randomness), enc)
    })
}

/// Seals the next message, with the buffers of qedcrypt_aead_seal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_seal(
    context: *mut HpkeSender,
    aad: *const u8,
    aad_len: usize,
    message: *const u8,
    message_len: usize,
    sealed: *mut u8,
    sealed_len: *mut usize,
) -> Status {
    call(|| {
        let (context, aad) = (object_mut("context", context)?, bytes("aad", aad, aad_len)?);
        let message = Movable::new("message", message, message_len)?;
        Buffer::new("sealed", sealed, sealed_len)?
            .transform(message, TAG_LEN, &[aad], |buffer| context.0.seal_in_place(aad, buffer))
    })
}

/// Fills `output` with the secret that both sides derive for `label` and this length. `output` may
/// not overlap `label`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_sender_export(
    context: *const HpkeSender,
    label: *const u8,
    label_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        let (context, label) = (object("context", context)?, bytes("label", label, label_len)?);
        Ok(context.0.export(label, filled("output", output, output_len, &[label])?)?)
    })
}

/// Wipes and frees a context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_sender_free(context: *mut HpkeSender) {
    free(context);
}

/// Starts to receive from the sender of `enc`. `sender` is NULL, or the key that authenticates it.
/// A wrong key, `enc` or option is not found here, but when a message fails to open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_receiver_new(
    options: *const HpkeOptions,
    recipient: *const PrivateKey,
    sender: *const PublicKey,
    enc: *const u8,
    enc_len: usize,
    result: *mut *mut HpkeReceiver,
) -> Status {
    create(result, || {
        let (options, key) =
            (object("options", options)?, object("recipient", recipient)?.0.to_hpke()?);
        let sender = optional(sender).map(|key| key.0.to_hpke()).transpose()?;
        let (suite, mode) = (options.suite(key.kem())?, options.mode(sender.as_ref())?);
        let (enc, info) =
            (bytes("enc", enc, enc_len)?, bytes("info", options.info, options.info_len)?);
        Ok(HpkeReceiver(suite.setup_receiver(&key, enc, info, mode)?))
    })
}

/// Opens the next message, with the buffers of qedcrypt_aead_open. After an error, the context
/// still waits for the same message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_open(
    context: *mut HpkeReceiver,
    aad: *const u8,
    aad_len: usize,
    sealed: *const u8,
    sealed_len: usize,
    message: *mut u8,
    message_len: *mut usize,
) -> Status {
    call(|| {
        let (context, aad) = (object_mut("context", context)?, bytes("aad", aad, aad_len)?);
        let (text, tag) = Movable::new("sealed", sealed, sealed_len)?.split_tag(TAG_LEN)?;
        Buffer::new("message", message, message_len)?
            .transform(text, 0, &[aad], |text| context.0.open_detached(aad, text, &tag))
    })
}

/// Does as qedcrypt_hpke_sender_export, for the receiver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_receiver_export(
    context: *const HpkeReceiver,
    label: *const u8,
    label_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        let (context, label) = (object("context", context)?, bytes("label", label, label_len)?);
        Ok(context.0.export(label, filled("output", output, output_len, &[label])?)?)
    })
}

/// Wipes and frees a context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hpke_receiver_free(context: *mut HpkeReceiver) {
    free(context);
}
