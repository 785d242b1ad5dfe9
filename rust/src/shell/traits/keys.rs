//! The traits for keys that the `kem` and `signature` crates share.

use hybrid_array::{Array, ArraySize};

/// Copies `bytes`, whose length the parameter set fixes as `N`.
pub(super) fn array<N: ArraySize>(bytes: &[u8]) -> Array<u8, N> {
    let mut array = Array::default();
    array.copy_from_slice(bytes);
    array
}

/// Makes a private key from its seed, given or drawn.
///
/// There is no `KeyExport`, as it cannot fail and a key that came in expanded form has no seed.
macro_rules! private_key {
    ($Key:ty, seed $Size:ty) => {
        impl KeySizeUser for $Key {
            type KeySize = $Size;
        }

        impl KeyInit for $Key {
            fn new(seed: &Key<Self>) -> Self {
                Self::from_seed(&seed.0)
            }
        }

        impl Generate for $Key {
            fn try_generate_from_rng<R: TryCryptoRng + ?Sized>(
                rng: &mut R,
            ) -> Result<Self, R::Error> {
                let mut seed = Zeroizing::new(Key::<Self>::default().0);
                rng.try_fill_bytes(&mut *seed)?;
                Ok(Self::from_seed(&seed))
            }
        }
    };
}
pub(super) use private_key;

/// Parses and encodes a public key.
macro_rules! public_key {
    ($Key:ty, $Size:ty) => {
        impl KeySizeUser for $Key {
            type KeySize = $Size;
        }

        impl TryKeyInit for $Key {
            fn new(bytes: &Key<Self>) -> Result<Self, InvalidKey> {
                Self::from_bytes(bytes).map_err(|_| InvalidKey)
            }
        }

        impl KeyExport for $Key {
            fn to_bytes(&self) -> Key<Self> {
                array(self.as_bytes())
            }
        }
    };
}
pub(super) use public_key;
