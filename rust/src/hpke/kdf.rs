//! The key derivation functions, and the key schedule under each.
//!
//! With a SHAKE, `info`, a pre-shared key, its identifier and an export are each limited to 65,535
//! bytes. With an HKDF, an export is limited to 255 digests.

use super::labeled::{self, Xof, check_prefixable, length_prefix};
use crate::hkdf::Hkdf;
use crate::hmac::Hmac;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Hash, Input, sha2, sha3};
use core::fmt::Debug;
use sealed::{Inputs, Operations, Secrets};

/// One of this module's KDFs, or [`AnyKdf`]. No other type can implement it.
pub trait Kdf: Operations + Debug + Send + Sync + 'static {
    /// Returns the `kdf_id`.
    fn id(self) -> u16;
}

pub(super) mod sealed {
    use crate::Error;
    use crate::hpke::Psk;

    /// What the key schedule takes.
    pub struct Inputs<'a> {
        pub(in crate::hpke) suite_id: &'a [u8],
        pub(in crate::hpke) mode: u8,
        pub(in crate::hpke) shared_secret: &'a [u8],
        pub(in crate::hpke) info: &'a [u8],
        pub(in crate::hpke) psk: Psk<'a>,
        /// Nk, at most 32.
        pub(in crate::hpke) key_len: usize,
        /// Nn, at most 12.
        pub(in crate::hpke) nonce_len: usize,
    }

    /// What it gives, each at the start of its array. Wiped on drop.
    pub struct Secrets {
        pub(crate) key: [u8; 32],
        pub(crate) base_nonce: [u8; 12],
        pub(crate) exporter: [u8; 64],
    }

    pub trait Operations: Copy {
        /// `CombineSecrets`.
        #[doc(hidden)]
        fn combine(self, inputs: &Inputs<'_>, secrets: &mut Secrets) -> Result<(), Error>;

        /// `Context.Export`.
        #[doc(hidden)]
        fn export(
            self,
            suite_id: &[u8],
            secrets: &Secrets,
            context: &[u8],
            output: &mut [u8],
        ) -> Result<(), Error>;
    }
}

/// `CombineSecrets_TwoStage`.
fn combine_two_stage<H: Hash>(inputs: &Inputs<'_>, secrets: &mut Secrets) -> Result<(), Error> {
    let (id, unsalted) = (inputs.suite_id, Hmac::<H>::new(&[]));
    let (mut psk_id_hash, mut info_hash) = (H::Digest::ZERO, H::Digest::ZERO);
    labeled::extract(&unsalted, id, b"psk_id_hash", inputs.psk.id, &mut psk_id_hash);
    labeled::extract(&unsalted, id, b"info_hash", inputs.info, &mut info_hash);
    let context = [&[inputs.mode], psk_id_hash.as_slice(), info_hash.as_slice()];
    let secret = labeled::extract_key::<H>(id, inputs.shared_secret, b"secret", inputs.psk.key);
    labeled::expand(&secret, id, b"key", context, &mut secrets.key[..inputs.key_len])?;
    let base_nonce = &mut secrets.base_nonce[..inputs.nonce_len];
    labeled::expand(&secret, id, b"base_nonce", context, base_nonce)?;
    labeled::expand(&secret, id, b"exp", context, &mut secrets.exporter[..H::DIGEST_LEN])
}

/// `CombineSecrets_OneStage`, for a KDF whose Nh is `strength`.
fn combine_one_stage<X: Xof>(
    strength: usize,
    inputs: &Inputs<'_>,
    secrets: &mut Secrets,
) -> Result<(), Error> {
    let (psk, shared, info) = (inputs.psk, inputs.shared_secret, inputs.info);
    check_prefixable(Input::Psk, psk.key)?;
    check_prefixable(Input::PskId, psk.id)?;
    check_prefixable(Input::Info, info)?;
    let mut secret = [0; 32 + 12 + 64];
    let (key_end, nonce_end) = (inputs.key_len, inputs.key_len + inputs.nonce_len);
    labeled::derive::<X>(
        inputs.suite_id,
        &[&length_prefix(psk.key), psk.key, &length_prefix(shared), shared],
        b"secret",
        &[&[inputs.mode], &length_prefix(psk.id), psk.id, &length_prefix(info), info],
        &mut secret[..nonce_end + strength],
    );
    secrets.key[..key_end].copy_from_slice(&secret[..key_end]);
    secrets.base_nonce[..inputs.nonce_len].copy_from_slice(&secret[key_end..nonce_end]);
    secrets.exporter[..strength].copy_from_slice(&secret[nonce_end..nonce_end + strength]);
    wipe(&mut secret);
    Ok(())
}

/// `Context.Export_TwoStage`.
fn export_two_stage<H: Hash>(
    suite_id: &[u8],
    secrets: &Secrets,
    context: &[u8],
    output: &mut [u8],
) -> Result<(), Error> {
    let exporter = Hkdf::<H>::from_prk(&secrets.exporter[..H::DIGEST_LEN])?;
    labeled::expand(&exporter, suite_id, b"sec", [context, &[], &[]], output)
}

/// `Context.Export_OneStage`, for a KDF whose Nh is `strength`.
fn export_one_stage<X: Xof>(
    strength: usize,
    suite_id: &[u8],
    secrets: &Secrets,
    context: &[u8],
    output: &mut [u8],
) -> Result<(), Error> {
    check_prefixable(Input::Output, output)?;
    labeled::derive::<X>(suite_id, &[&secrets.exporter[..strength]], b"sec", &[context], output);
    Ok(())
}

/// Defines each KDF as a type and as a variant of [`AnyKdf`].
macro_rules! kdfs {
    ($(
        $(#[$doc:meta])*
        $Name:ident = $id:literal: $combine:ident, $export:ident, $Base:ty $(, $strength:literal)?;
    )*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct $Name;

            impl Kdf for $Name {
                fn id(self) -> u16 {
                    $id
                }
            }

            impl Operations for $Name {
                fn combine(self, inputs: &Inputs<'_>, secrets: &mut Secrets) -> Result<(), Error> {
                    $combine::<$Base>($($strength,)? inputs, secrets)
                }

                fn export(
                    self,
                    suite_id: &[u8],
                    secrets: &Secrets,
                    context: &[u8],
                    output: &mut [u8],
                ) -> Result<(), Error> {
                    $export::<$Base>($($strength,)? suite_id, secrets, context, output)
                }
            }
        )*

        /// A KDF that is chosen at run time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AnyKdf {
            $($(#[$doc])* $Name,)*
        }

        impl AnyKdf {
            /// Returns the KDF of this `kdf_id`.
            ///
            /// # Errors
            ///
            /// [`Error::UnknownAlgorithm`] if this library has none.
            pub fn from_id(id: u16) -> Result<Self, Error> {
                match id {
                    $($id => Ok(Self::$Name),)*
                    _ => Err(Error::UnknownAlgorithm { input: Input::KdfId, id }),
                }
            }
        }

        impl Kdf for AnyKdf {
            fn id(self) -> u16 {
                match self {
                    $(Self::$Name => $id,)*
                }
            }
        }

        impl Operations for AnyKdf {
            fn combine(self, inputs: &Inputs<'_>, secrets: &mut Secrets) -> Result<(), Error> {
                match self {
                    $(Self::$Name => $Name.combine(inputs, secrets),)*
                }
            }

            fn export(
                self,
                suite_id: &[u8],
                secrets: &Secrets,
                context: &[u8],
                output: &mut [u8],
            ) -> Result<(), Error> {
                match self {
                    $(Self::$Name => $Name.export(suite_id, secrets, context, output),)*
                }
            }
        }
    };
}

kdfs! {
    /// HKDF-SHA256, `0x0001`.
    HkdfSha256 = 0x0001: combine_two_stage, export_two_stage, sha2::Sha256;
    /// HKDF-SHA384, `0x0002`.
    HkdfSha384 = 0x0002: combine_two_stage, export_two_stage, sha2::Sha384;
    /// HKDF-SHA512, `0x0003`.
    HkdfSha512 = 0x0003: combine_two_stage, export_two_stage, sha2::Sha512;
    /// SHAKE128, `0x0010`.
    Shake128 = 0x0010: combine_one_stage, export_one_stage, sha3::Shake128, 32;
    /// SHAKE256, `0x0011`.
    Shake256 = 0x0011: combine_one_stage, export_one_stage, sha3::Shake256, 64;
}
