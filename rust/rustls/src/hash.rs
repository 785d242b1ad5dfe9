//! The transcript's hash, and the key schedule's HMAC.

use std::marker::PhantomData;

use qedcrypt::hmac::Hmac;
use qedcrypt::sha2::{Sha256, Sha384};
use rustls::crypto::hash::{self, HashAlgorithm, Output};
use rustls::crypto::hmac::{self, Tag};

/// The hash `H`, and HMAC with it.
pub(crate) struct Function<H>(pub(crate) PhantomData<H>);

struct Transcript<H>(H);

macro_rules! hashes {
    ($($Hash:ty: $id:ident),*) => {$(
        impl hash::Hash for Function<$Hash> {
            fn start(&self) -> Box<dyn hash::Context> {
                Box::new(Transcript(<$Hash>::new()))
            }

            fn hash(&self, data: &[u8]) -> Output {
                Output::new(&<$Hash>::digest(data))
            }

            fn output_len(&self) -> usize {
                <$Hash as qedcrypt::Hash>::DIGEST_LEN
            }

            fn algorithm(&self) -> HashAlgorithm {
                HashAlgorithm::$id
            }
        }

        impl hash::Context for Transcript<$Hash> {
            fn fork_finish(&self) -> Output {
                Output::new(&self.0.clone().finalize())
            }

            fn fork(&self) -> Box<dyn hash::Context> {
                Box::new(Self(self.0.clone()))
            }

            fn finish(self: Box<Self>) -> Output {
                self.fork_finish()
            }

            fn update(&mut self, data: &[u8]) {
                self.0.update(data);
            }
        }
    )*};
}

hashes!(Sha256: SHA256, Sha384: SHA384);

impl<H: qedcrypt::Hash> hmac::Hmac for Function<H> {
    fn with_key(&self, key: &[u8]) -> Box<dyn hmac::Key> {
        Box::new(Key(Hmac::<H>::new(key)))
    }

    fn hash_output_len(&self) -> usize {
        H::DIGEST_LEN
    }
}

struct Key<H: qedcrypt::Hash>(Hmac<H>);

impl<H: qedcrypt::Hash> hmac::Key for Key<H> {
    fn sign_concat(&self, first: &[u8], middle: &[&[u8]], last: &[u8]) -> Tag {
        let mut hmac = self.0.clone();
        for part in [first].iter().chain(middle).chain([&last]) {
            hmac.update(part);
        }
        Tag::new(hmac.finalize().as_ref())
    }

    fn tag_len(&self) -> usize {
        H::DIGEST_LEN
    }
}
