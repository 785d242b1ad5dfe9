//! ML-KEM and X-Wing as KEMs of HPKE (draft-ietf-hpke-pq-04, sections 3 and 4).

use super::sealed::Operations;
use super::{Encapsulation, Kem, suite_id};
use crate::error::{check_length, sized};
use crate::hpke::labeled;
use crate::mlkem::{self, MlKem512, MlKem768, MlKem1024, ParameterSet, SharedSecret};
use crate::sha3::Shake256;
use crate::storage::wipe;
use crate::xwing::{self, XWing};
use crate::{Error, Input};

macro_rules! kem {
    (
        $Kem:ident = $id:literal in $module:ident $(<$P:ident>)?:
        seed $seed:literal, randomness $randomness:literal, stored |$key:ident| $stored:expr
    ) => {
        impl Kem for $Kem {
            fn id(self) -> u16 {
                $id
            }

            fn encapsulation_len(self) -> usize {
                Self::CIPHERTEXT_LEN
            }

            fn randomness_len(self) -> usize {
                $randomness
            }
        }

        impl Operations for $Kem {
            type PrivateKey = $module::DecapsulationKey$(<$P>)?;
            type PublicKey = $module::EncapsulationKey$(<$P>)?;

            fn derive_key(self, ikm: &[u8]) -> Self::PrivateKey {
                let (mut seed, id) = ([0; $seed], suite_id($id));
                labeled::derive::<Shake256>(&id, &[ikm], b"DeriveKeyPair", &[], &mut seed);
                let key = Self::PrivateKey::from_seed(&seed);
                wipe(&mut seed);
                key
            }

            fn public_of(key: &Self::PrivateKey) -> Self::PublicKey {
                key.encapsulation_key().clone()
            }

            fn public_bytes(key: &Self::PublicKey) -> &[u8] {
                key.as_bytes()
            }

            fn private_bytes(key: &Self::PrivateKey) -> Option<&[u8]> {
                let $key = key;
                Some($stored)
            }

            fn parse_private(self, bytes: &[u8]) -> Result<Self::PrivateKey, Error> {
                Self::PrivateKey::from_seed_slice(bytes)
            }

            fn parse_public(self, bytes: &[u8]) -> Result<Self::PublicKey, Error> {
                Self::PublicKey::from_bytes(bytes)
            }

            fn encap(
                self,
                recipient: &Self::PublicKey,
                sender: Option<&Self::PrivateKey>,
                randomness: &[u8],
                enc: &mut Encapsulation,
            ) -> Result<SharedSecret, Error> {
                if sender.is_some() {
                    return Err(Error::UnsupportedAuthMode);
                }
                let randomness = sized(Input::Randomness, randomness)?;
                let (ciphertext, secret) = recipient.encapsulate_deterministic(randomness);
                enc.set(ciphertext.as_bytes());
                Ok(secret)
            }

            fn decap(
                self,
                key: &Self::PrivateKey,
                sender: Option<&Self::PublicKey>,
                enc: &[u8],
            ) -> Result<SharedSecret, Error> {
                if sender.is_some() {
                    return Err(Error::UnsupportedAuthMode);
                }
                check_length(Input::Encapsulation, enc, Self::CIPHERTEXT_LEN)?;
                Ok(key.decapsulate(&$module::Ciphertext::from_bytes(enc)?))
            }
        }
    };
}

kem!(MlKem512 = 0x0040 in mlkem<MlKem512>: seed 64, randomness 32, stored |key| key.seed()?);
kem!(MlKem768 = 0x0041 in mlkem<MlKem768>: seed 64, randomness 32, stored |key| key.seed()?);
kem!(MlKem1024 = 0x0042 in mlkem<MlKem1024>: seed 64, randomness 32, stored |key| key.seed()?);
kem!(XWing = 0x647a in xwing: seed 32, randomness 64, stored |key| key.seed());
