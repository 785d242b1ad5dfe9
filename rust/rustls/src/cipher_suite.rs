//! The cipher suites of TLS 1.3 (RFC 8446, appendix B.4).

use std::marker::PhantomData;

use qedcrypt::aes_gcm::{Aes128Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::sha2::{Sha256, Sha384};
use rustls::crypto::CipherSuiteCommon;
use rustls::crypto::tls13::HkdfUsingHmac;
use rustls::{CipherSuite, SupportedCipherSuite, Tls13CipherSuite};

use crate::hash::Function;
use crate::record::Protection;

/// Every suite, in order of preference.
pub static ALL: &[SupportedCipherSuite] =
    &[TLS13_AES_256_GCM_SHA384, TLS13_AES_128_GCM_SHA256, TLS13_CHACHA20_POLY1305_SHA256];

/// How many records an AES-GCM key protects before rustls replaces it. RFC 8446, section 5.5,
/// allows 2²⁴·⁵.
const GCM_RECORDS: u64 = 1 << 24;

macro_rules! suites {
    ($($(#[$doc:meta])* $NAME:ident: $Aead:ty, $Hash:ty, $records:expr;)*) => {$(
        $(#[$doc])*
        pub static $NAME: SupportedCipherSuite = SupportedCipherSuite::Tls13(&Tls13CipherSuite {
            common: CipherSuiteCommon {
                suite: CipherSuite::$NAME,
                hash_provider: &Function::<$Hash>(PhantomData),
                confidentiality_limit: $records,
            },
            hkdf_provider: &HkdfUsingHmac(&Function::<$Hash>(PhantomData)),
            aead_alg: &Protection::<$Aead>(PhantomData),
            quic: None,
        });
    )*};
}

suites! {
    /// AES-128-GCM with SHA-256.
    TLS13_AES_128_GCM_SHA256: Aes128Gcm, Sha256, GCM_RECORDS;
    /// AES-256-GCM with SHA-384.
    TLS13_AES_256_GCM_SHA384: Aes256Gcm, Sha384, GCM_RECORDS;
    /// ChaCha20-Poly1305 with SHA-256.
    TLS13_CHACHA20_POLY1305_SHA256: ChaCha20Poly1305, Sha256, u64::MAX;
}
