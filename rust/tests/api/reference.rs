//! ML-KEM as RustCrypto computes it, on plain bytes.

use ml_kem::{Decapsulate, KeyExport};
use qedcrypt::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};

pub trait Reference: ParameterSet {
    /// The rank of the module, `k` in FIPS 203.
    const RANK: usize;

    /// Returns the encapsulation key and the expanded decapsulation key.
    fn reference_keys(seed: &[u8; 64]) -> (Vec<u8>, Vec<u8>);

    /// Returns the ciphertext and the shared secret.
    fn reference_encapsulate(key: &[u8], message: &[u8; 32]) -> (Vec<u8>, [u8; 32]);

    fn reference_decapsulate(expanded_key: &[u8], ciphertext: &[u8]) -> [u8; 32];
}

macro_rules! reference {
    ($set:ident, $module:ident, $rank:literal) => {
        #[expect(deprecated, reason = "ml-kem discourages the expanded form of a key")]
        impl Reference for $set {
            const RANK: usize = $rank;

            fn reference_keys(seed: &[u8; 64]) -> (Vec<u8>, Vec<u8>) {
                let key = ml_kem::$module::DecapsulationKey::from_seed((*seed).into());
                let expanded = ml_kem::ExpandedKeyEncoding::to_expanded_bytes(&key);
                (key.encapsulation_key().to_bytes().to_vec(), expanded.to_vec())
            }

            fn reference_encapsulate(key: &[u8], message: &[u8; 32]) -> (Vec<u8>, [u8; 32]) {
                let key = ml_kem::$module::EncapsulationKey::new(key.try_into().unwrap()).unwrap();
                let (ciphertext, secret) = key.encapsulate_deterministic(message.into());
                (ciphertext.to_vec(), secret.into())
            }

            fn reference_decapsulate(expanded_key: &[u8], ciphertext: &[u8]) -> [u8; 32] {
                let expanded_key = expanded_key.try_into().unwrap();
                let key = ml_kem::$module::DecapsulationKey::from_expanded(expanded_key).unwrap();
                key.decapsulate(ciphertext.try_into().unwrap()).into()
            }
        }
    };
}

reference!(MlKem512, ml_kem_512, 2);
reference!(MlKem768, ml_kem_768, 3);
reference!(MlKem1024, ml_kem_1024, 4);

/// Makes a key and exchanges a secret with it by every route, comparing each step with RustCrypto.
pub fn assert_exchange_matches<P: Reference>(seed: &[u8; 64], message: &[u8; 32]) {
    let (public, expanded) = P::reference_keys(seed);
    let (ciphertext, secret) = P::reference_encapsulate(&public, message);
    let received = Ciphertext::from_bytes(&ciphertext).unwrap();

    let generated = DecapsulationKey::<P>::from_seed(seed);
    let imported = DecapsulationKey::<P>::from_expanded(&expanded).unwrap();
    let parsed = EncapsulationKey::<P>::from_bytes(&public).unwrap();
    for key in [&generated, &imported] {
        assert_eq!(key.to_expanded().as_bytes(), expanded, "seed {seed:?}");
        assert_eq!(key.decapsulate(&received).as_bytes(), &secret, "seed {seed:?}");
    }
    for key in [generated.encapsulation_key(), imported.encapsulation_key(), &parsed] {
        let (sent, shared) = key.encapsulate_deterministic(message);
        assert_eq!(key.as_bytes(), public, "seed {seed:?}");
        assert_eq!(sent.as_bytes(), ciphertext, "seed {seed:?}");
        assert_eq!(shared.as_bytes(), &secret, "seed {seed:?}");
    }
}
