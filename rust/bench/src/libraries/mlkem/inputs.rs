//! The ML-KEM inputs that every library gets, with the results that RustCrypto computes for them.

use ml_kem::{Decapsulate, KeyExport};

use crate::inputs::shake128;

/// One ML-KEM key pair, and one encapsulation to it.
pub struct Exchange {
    pub seed: [u8; 64],
    pub randomness: [u8; 32],
    pub encapsulation_key: Vec<u8>,
    pub expanded_key: Vec<u8>,
    pub ciphertext: Vec<u8>,
    pub secret: Vec<u8>,
}

/// The inputs for one ML-KEM parameter set.
pub struct KemInputs {
    /// The start of the operations' names.
    pub name: &'static str,
    pub exchanges: Vec<Exchange>,
    /// Says whether bytes are a valid encapsulation key.
    pub is_encapsulation_key: fn(&[u8]) -> bool,
    /// Decapsulates with the key of a seed; `None` if the ciphertext has the wrong length.
    pub decapsulate: fn(&[u8; 64], &[u8]) -> Option<Vec<u8>>,
}

impl KemInputs {
    /// Converts every exchange ahead of the timing, for operations that start from an object.
    pub fn prepare<T>(&self, convert: impl Fn(&Exchange) -> T) -> Vec<T> {
        self.exchanges.iter().map(convert).collect()
    }
}

macro_rules! kem_inputs {
    ($name:ident, $set:ident) => {
        pub fn $name(keys: usize) -> KemInputs {
            use ml_kem::$set::{DecapsulationKey, EncapsulationKey};

            let exchange = |index| {
                let seed = shake128(format!("seed {index}").as_bytes());
                let randomness = shake128(format!("randomness {index}").as_bytes());
                let key = DecapsulationKey::from_seed(seed.into());
                let public = key.encapsulation_key();
                let (ciphertext, secret) = public.encapsulate_deterministic(&randomness.into());
                #[expect(deprecated, reason = "the expanded form is one of the inputs")]
                let expanded_key = ml_kem::ExpandedKeyEncoding::to_expanded_bytes(&key).to_vec();
                Exchange {
                    seed,
                    randomness,
                    encapsulation_key: public.to_bytes().to_vec(),
                    expanded_key,
                    ciphertext: ciphertext.to_vec(),
                    secret: secret.to_vec(),
                }
            };
            KemInputs {
                name: stringify!($name),
                exchanges: (0..keys).map(exchange).collect(),
                is_encapsulation_key: |bytes| {
                    bytes.try_into().is_ok_and(|key| EncapsulationKey::new(key).is_ok())
                },
                decapsulate: |seed, ciphertext| {
                    let key = DecapsulationKey::from_seed((*seed).into());
                    Some(key.decapsulate(ciphertext.try_into().ok()?).to_vec())
                },
            }
        }
    };
}

kem_inputs!(mlkem512, ml_kem_512);
kem_inputs!(mlkem768, ml_kem_768);
kem_inputs!(mlkem1024, ml_kem_1024);
