//! The private key and decapsulation.

use super::backend::{MatrixBackend, with_backend};
use super::matrix::{read_row, write_row};
use super::params::MAX_SECRET_LEN;
use super::shake::hash;
use super::{Ciphertext, EncapsulationKey, ExpandedKey, ParameterSet, SharedSecret, pke};
use crate::error::check_length;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared, ct, moved};

/// A private key, together with its public key. Wiped on drop.
///
/// Store it as its seed, of 48 to 112 bytes. The expanded form is for software that knows no other.
///
/// ```
/// # #[cfg(feature = "os-random")] {
/// use qedcrypt::frodokem::{DecapsulationKey, FrodoKem640Aes};
///
/// let key = FrodoKem640Aes::generate()?;
/// let seed = key.seed().expect("a generated key has a seed");
/// let loaded = DecapsulationKey::<FrodoKem640Aes>::from_seed(seed);
/// assert_eq!(loaded.encapsulation_key(), key.encapsulation_key());
///
/// let expanded = key.to_expanded();
/// let imported = DecapsulationKey::<FrodoKem640Aes>::from_expanded(expanded.as_bytes())?;
/// assert_eq!(imported.encapsulation_key(), key.encapsulation_key());
/// assert!(imported.seed().is_none());
/// # }
/// # Ok::<(), qedcrypt::Error>(())
/// ```
#[derive(Clone)]
pub struct DecapsulationKey<P: ParameterSet> {
    public: EncapsulationKey<P>,
    /// Sᵀ, with entries from −d to d.
    pub(crate) st: P::Strip,
    /// `s ‖ seedSE ‖ z`. Without `has_seed`, only s is known, and the rest is left zero.
    pub(crate) seed: P::Seed,
    has_seed: bool,
}

impl<P: ParameterSet> DecapsulationKey<P> {
    /// Derives the key from the seed `s ‖ seedSE ‖ z` (the draft's `KeyGenInternal`).
    ///
    /// A new seed must come from a cryptographic random source, and serve one parameter set only.
    #[must_use]
    pub fn from_seed(seed: &P::Seed) -> Self {
        let mut key = Self::BLANK;
        cleared!(FrodoKeyGen<P>, backend => key.derive(backend, seed.as_slice()));
        moved!(key)
    }

    /// Does as [`from_seed`](Self::from_seed), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are [`P::SEED_LEN`](ParameterSet::SEED_LEN) bytes.
    pub fn from_seed_slice(seed: &[u8]) -> Result<Self, Error> {
        check_length(Input::Seed, seed, P::SEED_LEN)?;
        let mut key = Self::BLANK;
        cleared!(FrodoKeyGen<P>, backend => key.derive(backend, seed));
        Ok(moved!(key))
    }

    /// Does as [`from_seed`](Self::from_seed), and builds the key in `slot`, dropping any that was
    /// there. In a release build, no copy of the key is then made on the stack.
    ///
    /// ```
    /// use qedcrypt::frodokem::{DecapsulationKey, FrodoKem640Aes};
    ///
    /// # let seed = [7; 64];
    /// let mut slot = Box::new(None);
    /// DecapsulationKey::<FrodoKem640Aes>::from_seed_in_place(&seed, &mut slot);
    /// assert!(slot.is_some());
    /// ```
    pub fn from_seed_in_place(seed: &P::Seed, slot: &mut Option<Self>) {
        *slot = const { Some(Self::BLANK) };
        if let Some(key) = slot {
            cleared!(FrodoKeyGen<P>, backend => key.derive(backend, seed.as_slice()));
        }
    }

    /// Parses a key in the draft's expanded form.
    ///
    /// The draft asks for no check. This makes three, which each generated key passes, and so takes
    /// about as long as generating one.
    ///
    /// # Errors
    ///
    /// In this order: [`Error::WrongLength`] unless there are
    /// [`P::EXPANDED_KEY_LEN`](ParameterSet::EXPANDED_KEY_LEN) bytes,
    /// [`Error::CoefficientOutOfRange`] if the error distribution cannot give some entry of S,
    /// [`Error::KeyHashMismatch`] if the stored hash is not that of the public part, and
    /// [`Error::InconsistentKey`] if that distribution cannot give some entry of `B − A · S`.
    pub fn from_expanded(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::DecapsulationKey, bytes, P::EXPANDED_KEY_LEN)?;
        let mut key = Self::BLANK;
        cleared!(FrodoKeyGen<P>, backend => key.decode(backend, bytes))?;
        Ok(moved!(key))
    }

    /// Returns the seed, unless the key was parsed from the expanded form, which lacks it.
    #[must_use]
    pub fn seed(&self) -> Option<&P::Seed> {
        if self.has_seed { Some(&self.seed) } else { None }
    }

    /// Returns the key in the draft's expanded form, `s ‖ seedA ‖ b ‖ Sᵀ ‖ pkh`.
    #[must_use]
    pub fn to_expanded(&self) -> ExpandedKey<P> {
        let mut expanded = ExpandedKey::<P>(Zero::ZERO);
        cleared!(FrodoExport, self.encode(expanded.0.as_mut_slice()));
        moved!(expanded)
    }

    /// Returns the public key.
    #[must_use]
    pub fn encapsulation_key(&self) -> &EncapsulationKey<P> {
        &self.public
    }

    /// Returns the secret that `ciphertext` carries.
    ///
    /// A ciphertext that was changed, or made for another key, gives an unrelated secret and no
    /// error. This *implicit rejection* takes the same time as success.
    #[must_use]
    pub fn decapsulate(&self, ciphertext: &Ciphertext<P>) -> SharedSecret<P> {
        cleared!(FrodoDecaps<P>, backend => self.decapsulate_on(backend, ciphertext.as_bytes()))
    }

    /// Storage to be filled with a key.
    const BLANK: Self =
        Self { public: EncapsulationKey::BLANK, st: Zero::ZERO, seed: Zero::ZERO, has_seed: false };

    /// `KeyGenInternal(s, seedSE, z)`, in a blank key.
    fn derive<B: MatrixBackend>(&mut self, backend: B, seed: &[u8]) {
        let (seed_se, z) = seed[P::SHARED_SECRET_LEN..].split_at(P::SEED_SE_LEN);
        let pk = self.public.bytes.as_mut_slice();
        pke::key_gen::<P, B>(backend, seed_se, z, pk, self.st.as_mut_slice());
        self.public.compute_hash(backend);
        self.seed.as_mut_slice().copy_from_slice(seed);
        self.has_seed = true;
    }

    /// Fills a blank key from expanded `bytes` of the right length.
    fn decode<B: MatrixBackend>(&mut self, backend: B, bytes: &[u8]) -> Result<(), Error> {
        let (s, rest) = bytes.split_at(P::SHARED_SECRET_LEN);
        let (pk, rest) = rest.split_at(P::ENCAPSULATION_KEY_LEN);
        let (st, pkh) = rest.split_at(16 * P::N);
        for i in 0..8 {
            read_row(&st[2 * P::N * i..2 * P::N * (i + 1)], i, self.st.as_mut_slice());
        }
        if !pke::secret_is_small::<P>(self.st.as_slice()) {
            return Err(Error::CoefficientOutOfRange { input: Input::DecapsulationKey });
        }
        self.public.bytes.as_mut_slice().copy_from_slice(pk);
        self.public.compute_hash(backend);
        if ct::equal_mask(self.public.hash.as_slice(), pkh) == 0 {
            return Err(Error::KeyHashMismatch);
        }
        if !pke::error_is_small::<P, B>(backend, pk, self.st.as_slice()) {
            return Err(Error::InconsistentKey);
        }
        self.seed.as_mut_slice()[..P::SHARED_SECRET_LEN].copy_from_slice(s);
        Ok(())
    }

    /// Writes the expanded form.
    fn encode(&self, bytes: &mut [u8]) {
        let (s, rest) = bytes.split_at_mut(P::SHARED_SECRET_LEN);
        let (pk, rest) = rest.split_at_mut(P::ENCAPSULATION_KEY_LEN);
        let (st, pkh) = rest.split_at_mut(16 * P::N);
        s.copy_from_slice(&self.seed.as_slice()[..P::SHARED_SECRET_LEN]);
        pk.copy_from_slice(self.public.as_bytes());
        for i in 0..8 {
            write_row(self.st.as_slice(), i, &mut st[2 * P::N * i..2 * P::N * (i + 1)]);
        }
        pkh.copy_from_slice(self.public.hash.as_slice());
    }

    /// The draft's "Decapsulation".
    fn decapsulate_on<B: MatrixBackend>(&self, backend: B, c: &[u8]) -> SharedSecret<P> {
        let len = P::SHARED_SECRET_LEN;
        let (c1_and_c2, salt) = c.split_at(P::CIPHERTEXT_LEN - P::SALT_LEN);
        let mut randomness = P::Randomness::ZERO;
        let u = &mut randomness.as_mut_slice()[..len];
        pke::decrypt::<P, B>(backend, self.st.as_slice(), c1_and_c2, u);
        randomness.as_mut_slice()[len..].copy_from_slice(salt);

        let mut c_again = P::CiphertextBytes::ZERO;
        let (mut k, mut s) = ([0; MAX_SECRET_LEN], [0; MAX_SECRET_LEN]);
        self.public.encrypt(backend, randomness.as_slice(), c_again.as_mut_slice(), &mut k[..len]);
        s[..len].copy_from_slice(&self.seed.as_slice()[..len]);
        // The draft compares the matrices, which are equal modulo q exactly when they pack alike.
        let mut k_hat = ct::select(ct::equal_mask(c, c_again.as_slice()), &k, &s);

        let mut ss = SharedSecret::<P>(Zero::ZERO);
        hash::<P, B>(backend, c, &k_hat[..len], ss.0.as_mut_slice());
        wipe(&mut randomness);
        wipe(&mut c_again);
        wipe(&mut k);
        wipe(&mut s);
        wipe(&mut k_hat);
        ss
    }
}
