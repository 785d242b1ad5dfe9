//! `Debug` output. None shows a secret.

use core::fmt::{Debug, Display, Formatter, Result};

/// Shows the name of each type, and nothing of its value.
macro_rules! debug_name_only {
    ($($($Name:ident)::+ $(<$($T:ident: $Bound:ident),*>)?),*) => {$(
        impl$(<$($T: $Bound),*>)? Debug for $($Name)::+ $(<$($T),*>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                write!(f, "{} {{ .. }}", stringify!($($Name)::+))
            }
        }
    )*};
}

/// Shows the name of each type, and its bytes.
macro_rules! debug_bytes {
    ($($Name:ty),*) => {$(
        impl Debug for $Name {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                write!(f, "{}({})", stringify!($Name), Hex(self.as_bytes()))
            }
        }
    )*};
}

struct Hex<'a>(&'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

#[cfg(any(feature = "aes-gcm", feature = "chacha20poly1305"))]
mod aead {
    use super::*;
    use crate::Tag;

    debug_bytes!(Tag);
}

#[cfg(feature = "aes")]
mod aes {
    use super::*;
    use crate::aes::{Aes128, Aes192, Aes256};

    debug_name_only!(Aes128, Aes192, Aes256);
}

#[cfg(feature = "aes-gcm")]
mod aes_gcm {
    use super::*;
    use crate::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};

    debug_name_only!(Aes128Gcm, Aes192Gcm, Aes256Gcm);
}

#[cfg(feature = "chacha20poly1305")]
mod chacha20poly1305 {
    use super::*;
    use crate::chacha20poly1305::ChaCha20Poly1305;

    debug_name_only!(ChaCha20Poly1305);
}

#[cfg(feature = "frodokem")]
mod frodokem {
    use super::*;
    use crate::frodokem;

    impl<P: frodokem::ParameterSet> Debug for frodokem::DecapsulationKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "DecapsulationKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: frodokem::ParameterSet> Debug for frodokem::ExpandedKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "ExpandedKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: frodokem::ParameterSet> Debug for frodokem::SharedSecret<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "SharedSecret<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: frodokem::ParameterSet> Debug for frodokem::EncapsulationKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "EncapsulationKey<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }

    impl<P: frodokem::ParameterSet> Debug for frodokem::Ciphertext<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "Ciphertext<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }
}

#[cfg(feature = "hkdf")]
mod hkdf {
    use super::*;
    use crate::{Hash, hkdf::Hkdf};

    debug_name_only!(Hkdf<H: Hash>);
}

#[cfg(feature = "hmac")]
mod hmac {
    use super::*;
    use crate::{Hash, hmac::Hmac};

    debug_name_only!(Hmac<H: Hash>);
}

#[cfg(feature = "hpke")]
mod hpke {
    use super::*;
    use crate::hpke::{Encapsulation, Mode, Psk, Receiver, Sender, aead::Aead, kdf::Kdf};

    debug_name_only!(Sender<F: Kdf, A: Aead>, Receiver<F: Kdf, A: Aead>);
    debug_bytes!(Encapsulation);

    impl Debug for Psk<'_> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            f.write_str("Psk { .. }")
        }
    }

    impl<Key> Debug for Mode<'_, Key> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            f.write_str(match self {
                Self::Base => "Base",
                Self::Psk(_) => "Psk(..)",
                Self::Auth(_) => "Auth(..)",
                Self::AuthPsk(..) => "AuthPsk(..)",
            })
        }
    }
}

#[cfg(feature = "mldsa")]
mod mldsa {
    use super::*;
    use crate::mldsa;

    debug_name_only!(mldsa::Mu, mldsa::MuHasher);

    impl<P: mldsa::ParameterSet> Debug for mldsa::SignedMessage<'_, P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            f.write_str("SignedMessage { .. }")
        }
    }

    impl<P: mldsa::ParameterSet> Debug for mldsa::SigningKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "SigningKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: mldsa::ParameterSet> Debug for mldsa::ExpandedKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "ExpandedKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: mldsa::ParameterSet> Debug for mldsa::VerifyingKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "VerifyingKey<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }

    impl<P: mldsa::ParameterSet> Debug for mldsa::Signature<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "Signature<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }
}

#[cfg(feature = "mlkem")]
mod mlkem {
    use super::*;
    use crate::mlkem::{
        Ciphertext, DecapsulationKey, EncapsulationKey, ExpandedKey, ParameterSet, SharedSecret,
    };

    debug_name_only!(SharedSecret);

    impl<P: ParameterSet> Debug for DecapsulationKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "DecapsulationKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: ParameterSet> Debug for ExpandedKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "ExpandedKey<{}> {{ .. }}", P::NAME)
        }
    }

    impl<P: ParameterSet> Debug for EncapsulationKey<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "EncapsulationKey<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }

    impl<P: ParameterSet> Debug for Ciphertext<P> {
        fn fmt(&self, f: &mut Formatter<'_>) -> Result {
            write!(f, "Ciphertext<{}>({})", P::NAME, Hex(self.as_bytes()))
        }
    }
}

#[cfg(feature = "sha2")]
mod sha2 {
    use super::*;
    use crate::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};

    debug_name_only!(Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256);
}

#[cfg(feature = "sha3")]
mod sha3 {
    use super::*;
    use crate::sha3::{
        Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake128Reader, Shake256, Shake256Reader,
    };

    debug_name_only!(Sha3_224, Sha3_256, Sha3_384, Sha3_512);
    debug_name_only!(Shake128, Shake128Reader, Shake256, Shake256Reader);
}

#[cfg(feature = "x25519")]
mod x25519 {
    use super::*;
    use crate::x25519;

    debug_name_only!(x25519::PrivateKey, x25519::SharedSecret);
    debug_bytes!(x25519::PublicKey);
}

#[cfg(feature = "xwing")]
mod xwing {
    use super::*;
    use crate::xwing;

    debug_name_only!(xwing::DecapsulationKey);
    debug_bytes!(xwing::EncapsulationKey, xwing::Ciphertext);
}
