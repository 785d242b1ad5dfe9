//! Post-quantum key exchange and the TLS 1.3 cipher suites for [rustls], from [qedcrypt].
//!
//! Certificates need RSA or elliptic-curve signatures, which qedcrypt lacks. So [`provider`] takes
//! those, and the random source, from another provider.
//!
//! ```
//! let provider = qedcrypt_rustls::provider(rustls::crypto::aws_lc_rs::default_provider());
//! let config = rustls::ClientConfig::builder_with_provider(provider.into())
//!     .with_safe_default_protocol_versions()?
//!     .with_root_certificates(rustls::RootCertStore::empty())
//!     .with_no_client_auth();
//! # Ok::<(), rustls::Error>(())
//! ```

pub mod cipher_suite;
mod hash;
pub mod kx_group;
mod record;

use rustls::crypto::CryptoProvider;

/// Returns `base` with its key exchanges and cipher suites replaced by
/// [`kx_group::ALL`] and [`cipher_suite::ALL`]. It speaks TLS 1.3 alone, and not QUIC.
#[must_use]
pub fn provider(base: CryptoProvider) -> CryptoProvider {
    CryptoProvider {
        cipher_suites: cipher_suite::ALL.to_vec(),
        kx_groups: kx_group::ALL.to_vec(),
        ..base
    }
}
