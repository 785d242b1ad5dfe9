//! Messages and `Debug` output. None shows a secret.

use crate::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, ExpandedKey, ParameterSet, SharedSecret,
};
use crate::sha3::{
    Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake128Reader, Shake256, Shake256Reader,
};
use crate::{Backend, Error, Input};
use core::fmt::{Debug, Display, Formatter, Result};

impl core::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::WrongLength { input, expected, actual } => {
                write!(f, "the {input} has length {actual}, but must have {expected} bytes")
            }
            Self::UnreducedCoefficient { input } => {
                write!(f, "the {input} has a coefficient that is not below the modulus")
            }
            Self::KeyHashMismatch => {
                f.write_str("the hash in the private key does not match its public part")
            }
            Self::RandomSource => f.write_str("the operating system's random source failed"),
            Self::BackendUnavailable { backend } => {
                write!(f, "this processor cannot run the {backend} backend")
            }
        }
    }
}

impl Display for Input {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(match self {
            Self::Seed => "seed",
            Self::EncapsulationKey => "encapsulation key",
            Self::DecapsulationKey => "decapsulation key",
            Self::Ciphertext => "ciphertext",
        })
    }
}

impl Display for Backend {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(self.name())
    }
}

macro_rules! debug_name_only {
    ($($Name:ident),*) => {$(
        impl Debug for $Name {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                f.debug_struct(stringify!($Name)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_name_only!(Sha3_224, Sha3_256, Sha3_384, Sha3_512);
debug_name_only!(Shake128, Shake128Reader, Shake256, Shake256Reader, SharedSecret);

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

struct Hex<'a>(&'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}
