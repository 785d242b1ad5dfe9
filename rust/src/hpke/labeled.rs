//! The labeled forms of the KDFs (draft-ietf-hpke-hpke-02, section 4).

use crate::error::check_maximum;
use crate::hkdf::Hkdf;
use crate::hmac::Hmac;
use crate::sha3::{Shake128, Shake256};
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Hash, Input};

const VERSION: &[u8] = b"HPKE-v1";

/// Writes `LabeledExtract(salt, label, ikm)`, where `salted` is a fresh HMAC under the salt.
pub(super) fn extract<H: Hash>(
    salted: &Hmac<H>,
    suite_id: &[u8],
    label: &[u8],
    ikm: &[u8],
    prk: &mut H::Digest,
) {
    let mut hmac = salted.clone();
    for part in [VERSION, suite_id, label, ikm] {
        hmac.update(part);
    }
    hmac.finalize_into(prk.as_mut_slice());
}

/// Returns `LabeledExtract(salt, label, ikm)`, ready to be expanded.
pub(super) fn extract_key<H: Hash>(
    suite_id: &[u8],
    salt: &[u8],
    label: &[u8],
    ikm: &[u8],
) -> Hkdf<H> {
    let mut prk = H::Digest::ZERO;
    extract(&Hmac::<H>::new(salt), suite_id, label, ikm, &mut prk);
    let key = Hkdf(Hmac::new(prk.as_slice()));
    wipe(&mut prk);
    key
}

/// Fills `output` with `LabeledExpand(prk, label, info, L)`, where `info` is given in three parts.
pub(super) fn expand<H: Hash>(
    prk: &Hkdf<H>,
    suite_id: &[u8],
    label: &[u8],
    info: [&[u8]; 3],
    output: &mut [u8],
) -> Result<(), Error> {
    // HKDF refuses any output whose length does not fit in two bytes.
    let len = length_prefix(output);
    prk.expand_parts(&[&len, VERSION, suite_id, label, info[0], info[1], info[2]], output)
}

/// Returns `I2OSP(len(bytes), 2)`, for a length that [`check_prefixable`] accepts.
pub(super) fn length_prefix(bytes: &[u8]) -> [u8; 2] {
    (bytes.len() as u16).to_be_bytes()
}

/// Fails unless the length of `bytes` fits in two bytes.
pub(super) fn check_prefixable(input: Input, bytes: &[u8]) -> Result<(), Error> {
    check_maximum(input, bytes, u64::from(u16::MAX))
}

/// An extendable-output function, as a one-stage KDF.
pub(super) trait Xof {
    /// Fills `output` with `Derive` of the concatenation of all the parts.
    fn derive(parts: [&[&[u8]]; 3], output: &mut [u8]);
}

macro_rules! xof {
    ($($Shake:ident),*) => {$(
        impl Xof for $Shake {
            fn derive(parts: [&[&[u8]]; 3], output: &mut [u8]) {
                let mut shake = Self::new();
                for group in parts {
                    for part in group {
                        shake.update(part);
                    }
                }
                shake.finalize().read(output);
            }
        }
    )*};
}

xof!(Shake128, Shake256);

/// Fills `output`, which has fewer than 2¹⁶ bytes, with `LabeledDerive(ikm, label, context, L)`.
/// Both `ikm` and `context` are given in parts.
pub(super) fn derive<X: Xof>(
    suite_id: &[u8],
    ikm: &[&[u8]],
    label: &[u8],
    context: &[&[u8]],
    output: &mut [u8],
) {
    let (label_len, len) = (length_prefix(label), length_prefix(output));
    X::derive([ikm, &[VERSION, suite_id, &label_len, label, &len], context], output);
}
