//! The KEM from Diffie-Hellman (RFC 9180, sections 4.1 and 7.1.3).

use super::sealed::Operations;
use super::{Encapsulation, Kem, suite_id};
use crate::error::{check_length, sized};
use crate::hkdf::Hkdf;
use crate::hpke::labeled;
use crate::mlkem::SharedSecret;
use crate::sha2::Sha256;
use crate::storage::wipe;
use crate::x25519::{PrivateKey, PublicKey, clamp};
use crate::{Error, Input, cleared};

const ID: u16 = 0x0020;

/// DHKEM(X25519, HKDF-SHA256). It is not post-quantum.
///
/// The private keys that a suite derives or parses are clamped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DhKemX25519;

impl Kem for DhKemX25519 {
    fn id(self) -> u16 {
        ID
    }

    fn encapsulation_len(self) -> usize {
        32
    }

    fn randomness_len(self) -> usize {
        32
    }
}

impl Operations for DhKemX25519 {
    type PrivateKey = PrivateKey;
    type PublicKey = PublicKey;

    fn derive_key(self, ikm: &[u8]) -> PrivateKey {
        cleared!(DhKemKeyGen, {
            let prk = labeled::extract_key(&suite_id(ID), &[], b"dkp_prk", ikm);
            clamped_key(&expand(&prk, b"sk", [&[], &[], &[]]).0)
        })
    }

    fn public_of(key: &PrivateKey) -> PublicKey {
        *key.public_key()
    }

    fn public_bytes(key: &PublicKey) -> &[u8] {
        key.as_bytes()
    }

    fn private_bytes(key: &PrivateKey) -> Option<&[u8]> {
        Some(key.as_bytes())
    }

    fn parse_private(self, bytes: &[u8]) -> Result<PrivateKey, Error> {
        cleared!(Returned<PrivateKey>, Ok(clamped_key(sized(Input::PrivateKey, bytes)?)))
    }

    fn parse_public(self, bytes: &[u8]) -> Result<PublicKey, Error> {
        PublicKey::from_bytes(bytes)
    }

    fn encap(
        self,
        recipient: &PublicKey,
        sender: Option<&PrivateKey>,
        randomness: &[u8],
        enc: &mut Encapsulation,
    ) -> Result<SharedSecret, Error> {
        check_length(Input::Randomness, randomness, 32)?;
        let ephemeral = self.derive_key(randomness);
        let (pk_e, pk_r) = (ephemeral.public_key().as_bytes(), recipient.as_bytes());
        enc.set(pk_e);
        let dh = ephemeral.exchange(recipient)?;
        Ok(match sender {
            None => extract_and_expand(&dh.0, &[], [pk_e, pk_r, &[]]),
            Some(key) => {
                let context: [&[u8]; 3] = [pk_e, pk_r, key.public_key().as_bytes()];
                extract_and_expand(&dh.0, &key.exchange(recipient)?.0, context)
            }
        })
    }

    fn decap(
        self,
        key: &PrivateKey,
        sender: Option<&PublicKey>,
        enc: &[u8],
    ) -> Result<SharedSecret, Error> {
        let dh = key.exchange(&PublicKey::new(sized(Input::Encapsulation, enc)?))?;
        let pk_r = key.public_key().as_bytes();
        Ok(match sender {
            None => extract_and_expand(&dh.0, &[], [enc, pk_r, &[]]),
            Some(pk_s) => {
                extract_and_expand(&dh.0, &key.exchange(pk_s)?.0, [enc, pk_r, pk_s.as_bytes()])
            }
        })
    }
}

/// Returns the key of `bytes`, clamped, as section 7.1.2 has it serialized.
fn clamped_key(bytes: &[u8; 32]) -> PrivateKey {
    let mut scalar = clamp(bytes);
    let key = PrivateKey::new(&scalar);
    wipe(&mut scalar);
    key
}

/// `ExtractAndExpand(first ‖ second, kem_context)`, where `second` has 32 bytes or none.
fn extract_and_expand(first: &[u8; 32], second: &[u8], kem_context: [&[u8]; 3]) -> SharedSecret {
    let (mut dh, len) = ([0; 64], 32 + second.len());
    dh[..32].copy_from_slice(first);
    dh[32..len].copy_from_slice(second);
    let prk = labeled::extract_key(&suite_id(ID), &[], b"eae_prk", &dh[..len]);
    wipe(&mut dh);
    expand(&prk, b"shared_secret", kem_context)
}

/// `LabeledExpand(prk, label, info, 32)`.
fn expand(prk: &Hkdf<Sha256>, label: &[u8], info: [&[u8]; 3]) -> SharedSecret {
    let mut secret = SharedSecret([0; 32]);
    let outcome = labeled::expand(prk, &suite_id(ID), label, info, &mut secret.0);
    debug_assert!(outcome.is_ok(), "one digest is within HKDF's limit");
    secret
}
