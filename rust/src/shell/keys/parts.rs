//! Taking each typed key apart, and putting it together with the checks that a file gets.

use super::file::Writer;
use super::stored::{Secret, Stored};
use super::{Algorithm, Error, Form};
use crate::{ct, frodokem, mldsa, mlkem, x25519, xwing};

pub(super) trait PublicParts: Sized {
    const ALGORITHM: Algorithm;

    fn from_bytes(bytes: &[u8]) -> Result<Self, crate::Error>;

    fn bytes(&self) -> &[u8];

    fn load(stored: &Stored<'_>) -> Result<Self, Error> {
        check_algorithm(Self::ALGORITHM, stored.algorithm)?;
        match stored.public {
            Some(bytes) if !stored.is_private() => Ok(Self::from_bytes(bytes)?),
            _ => Err(Error::NotPublic),
        }
    }

    fn stored(&self) -> Stored<'_> {
        Stored { public: Some(self.bytes()), ..Stored::of(Self::ALGORITHM) }
    }
}

pub(super) type Parser<K> = fn(&[u8]) -> Result<K, crate::Error>;

pub(super) trait PrivateParts: Sized {
    type Public: PublicParts;

    const SEED_LEN: usize;

    fn from_seed(seed: &[u8]) -> Result<Self, crate::Error>;

    /// The parser of the expanded form, if the algorithm has one.
    const FROM_EXPANDED: Option<Parser<Self>> = None;

    /// Checks what that parser does not.
    fn check_expanded(&self) -> Result<(), crate::Error> {
        Ok(())
    }

    fn seed(&self) -> Option<&[u8]>;

    fn expanded(&self) -> Option<Secret> {
        None
    }

    fn public(&self) -> &Self::Public;

    fn load(stored: &Stored<'_>) -> Result<Self, Error> {
        let (parse, bytes) = Self::source(stored)?;
        let key = parse(bytes)?;
        key.check(stored)?;
        Ok(key)
    }

    /// Returns the part to make the key from, which is the seed if there is one, and its parser.
    fn source<'a>(stored: &Stored<'a>) -> Result<(Parser<Self>, &'a [u8]), Error> {
        check_algorithm(Self::Public::ALGORITHM, stored.algorithm)?;
        match (stored.seed, stored.expanded, Self::FROM_EXPANDED) {
            (Some(seed), ..) => Ok((Self::from_seed, seed)),
            (None, Some(expanded), Some(parse)) => Ok((parse, expanded)),
            (None, Some(_), None) => Err(Error::MissingForm { form: Form::Expanded }),
            (None, None, _) => Err(Error::NotPrivate),
        }
    }

    /// Checks the key that was made from `stored` against every other part of it.
    #[inline(never)]
    fn check(&self, stored: &Stored<'_>) -> Result<(), crate::Error> {
        match (stored.seed, stored.expanded) {
            (Some(_), Some(expanded)) => {
                check_same(expanded, &self.expanded().unwrap_or_default())?
            }
            (None, _) => self.check_expanded()?,
            (Some(_), None) => {}
        }
        stored.public.map_or(Ok(()), |public| check_same(public, self.public().bytes()))
    }

    /// Returns what `write` makes of the key in `form`, by default its seed if it has one.
    fn store(&self, form: Option<Form>, write: Writer<'_>) -> Result<Secret, Error> {
        let form = form.unwrap_or(if self.seed().is_some() { Form::Seed } else { Form::Expanded });
        let mut stored = Stored::of(Self::Public::ALGORITHM);
        if form != Form::Expanded {
            stored.seed = Some(self.seed().ok_or(Error::MissingForm { form: Form::Seed })?);
        }
        if form == Form::Seed {
            return write(stored);
        }
        let expanded = self.expanded().ok_or(Error::MissingForm { form: Form::Expanded })?;
        write(Stored { expanded: Some(&expanded), ..stored })
    }
}

pub(super) fn check_algorithm(expected: Algorithm, actual: Algorithm) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::WrongAlgorithm { expected, actual }) }
}

fn check_same(stored: &[u8], computed: &[u8]) -> Result<(), crate::Error> {
    // The caller is told by the error. Where they differ stays hidden.
    let is_same = stored.len() == computed.len() && ct::verify(stored, computed);
    if is_same { Ok(()) } else { Err(crate::Error::InconsistentKey) }
}

/// Calls `$macro` with the pair of types of each family of algorithms that has an object
/// identifier, and with `all`, of FrodoKEM too. Each pair comes after its generic parameters.
macro_rules! for_each_family {
    ($macro:ident, all) => {
        for_each_family!($macro);
        $macro!([P: crate::frodokem::ParameterSet]
            crate::frodokem::DecapsulationKey<P>, crate::frodokem::EncapsulationKey<P>);
    };
    ($macro:ident) => {
        $macro!([P: crate::mlkem::ParameterSet]
            crate::mlkem::DecapsulationKey<P>, crate::mlkem::EncapsulationKey<P>);
        $macro!([P: crate::mldsa::ParameterSet]
            crate::mldsa::SigningKey<P>, crate::mldsa::VerifyingKey<P>);
        $macro!([] crate::x25519::PrivateKey, crate::x25519::PublicKey);
        $macro!([] crate::xwing::DecapsulationKey, crate::xwing::EncapsulationKey);
    };
}
pub(super) use for_each_family;

macro_rules! public_parts {
    ($($Key:ty $(where $P:ident: $Set:path)?, $algorithm:expr;)*) => {$(
        impl$(<$P: $Set>)? PublicParts for $Key {
            const ALGORITHM: Algorithm = $algorithm;

            fn from_bytes(bytes: &[u8]) -> Result<Self, crate::Error> {
                Self::from_bytes(bytes)
            }

            fn bytes(&self) -> &[u8] {
                self.as_bytes()
            }
        }
    )*};
}

public_parts! {
    mlkem::EncapsulationKey<P> where P: mlkem::ParameterSet, Algorithm::of_set(P::NAME);
    mldsa::VerifyingKey<P> where P: mldsa::ParameterSet, Algorithm::of_set(P::NAME);
    frodokem::EncapsulationKey<P> where P: frodokem::ParameterSet, Algorithm::of_set(P::NAME);
    x25519::PublicKey, Algorithm::X25519;
    xwing::EncapsulationKey, Algorithm::XWing;
}

/// The methods of an algorithm with an expanded form.
macro_rules! seed_or_expanded {
    ($public:ident) => {
        const FROM_EXPANDED: Option<Parser<Self>> = Some(Self::from_expanded);

        fn from_seed(seed: &[u8]) -> Result<Self, crate::Error> {
            Self::from_seed_slice(seed)
        }

        fn seed(&self) -> Option<&[u8]> {
            self.seed().map(AsRef::as_ref)
        }

        fn expanded(&self) -> Option<Secret> {
            Some(self.to_expanded().as_bytes().to_vec().into())
        }

        fn public(&self) -> &Self::Public {
            self.$public()
        }
    };
}

impl<P: mlkem::ParameterSet> PrivateParts for mlkem::DecapsulationKey<P> {
    type Public = mlkem::EncapsulationKey<P>;
    const SEED_LEN: usize = 64;
    seed_or_expanded!(encapsulation_key);

    /// Tries one encapsulation and decapsulation, as ML-KEM's own checks do not tie the private
    /// part to the public one. The secret is thrown away, so its randomness can be fixed.
    fn check_expanded(&self) -> Result<(), crate::Error> {
        let (ciphertext, sent) = self.encapsulation_key().encapsulate_deterministic(&[0x5a; 32]);
        check_same(sent.as_bytes(), self.decapsulate(&ciphertext).as_bytes())
    }
}

impl<P: mldsa::ParameterSet> PrivateParts for mldsa::SigningKey<P> {
    type Public = mldsa::VerifyingKey<P>;
    const SEED_LEN: usize = 32;
    seed_or_expanded!(verifying_key);
}

impl<P: frodokem::ParameterSet> PrivateParts for frodokem::DecapsulationKey<P> {
    type Public = frodokem::EncapsulationKey<P>;
    const SEED_LEN: usize = P::SEED_LEN;
    seed_or_expanded!(encapsulation_key);
}

impl PrivateParts for x25519::PrivateKey {
    type Public = x25519::PublicKey;
    const SEED_LEN: usize = 32;

    fn from_seed(seed: &[u8]) -> Result<Self, crate::Error> {
        Self::from_bytes(seed)
    }

    fn seed(&self) -> Option<&[u8]> {
        Some(self.as_bytes())
    }

    fn public(&self) -> &Self::Public {
        self.public_key()
    }
}

impl PrivateParts for xwing::DecapsulationKey {
    type Public = xwing::EncapsulationKey;
    const SEED_LEN: usize = 32;

    fn from_seed(seed: &[u8]) -> Result<Self, crate::Error> {
        Self::from_seed_slice(seed)
    }

    fn seed(&self) -> Option<&[u8]> {
        Some(self.seed())
    }

    fn public(&self) -> &Self::Public {
        self.encapsulation_key()
    }
}
