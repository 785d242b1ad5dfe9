//! ML-DSA beside RustCrypto's crate, on seeded random inputs.

use ml_dsa::{ExpandedSigningKey, MlDsaParams};
use qedcrypt::mldsa::{
    MlDsa44, MlDsa65, MlDsa87, Mu, MuHasher, ParameterSet, PreHash, Signature, SigningKey,
    VerifyingKey,
};
use qedcrypt::{Error, Input};

use crate::backends::across_backends;
use crate::random::Random;

/// A parameter set, with its twin in the other crate and its row of FIPS 204, Table 1.
pub trait Dsa: ParameterSet {
    type Twin: MlDsaParams;
    const ROWS: usize;
    const COLUMNS: usize;
    const SECRET_BOUND: usize;
    const MAX_HINTS: usize;
    const Z_BITS: usize;
    const Z_BOUND: i64;
    /// (q − 1) / 2γ₂.
    const HIGH_VALUES: i64;
}

macro_rules! dsa {
    ($($Set:ident: $k:literal $l:literal $eta:literal $omega:literal $bits:literal $beta:literal
        $values:literal;)*) => {$(
        impl Dsa for $Set {
            type Twin = ml_dsa::$Set;
            const ROWS: usize = $k;
            const COLUMNS: usize = $l;
            const SECRET_BOUND: usize = $eta;
            const MAX_HINTS: usize = $omega;
            const Z_BITS: usize = $bits;
            const Z_BOUND: i64 = (1 << ($bits - 1)) - $beta;
            const HIGH_VALUES: i64 = $values;
        }
    )*};
}

dsa! {
    MlDsa44: 4 4 2 80 18 78 44;
    MlDsa65: 6 5 4 55 20 196 16;
    MlDsa87: 8 7 2 75 20 120 16;
}

for_every_dsa_set!(
    keys_and_signatures_cross_both_ways,
    a_message_can_come_in_any_pieces,
    prehashing_signs_the_identifier_and_the_digest,
    keys_can_be_built_in_place,
);

fn rounds() -> usize {
    crate::effort::rounds(1, 100)
}

fn keys_and_signatures_cross_both_ways<P: Dsa>() {
    let mut random = Random::new(1);
    for _ in 0..rounds() {
        let (seed, randomness) = (random.array(), random.array());
        let (message_len, context_len) = (random.below(300), random.below(256));
        let (message, context) = (random.bytes(message_len), random.bytes(context_len));
        let theirs = Box::new(ExpandedSigningKey::<P::Twin>::from_seed(&seed.into()));
        #[expect(deprecated, reason = "the expanded form is under test")]
        let expanded = theirs.to_expanded();

        let key = Box::new(SigningKey::<P>::from_seed(&seed));
        assert_eq!(key.seed(), Some(&seed));
        assert_eq!(key.verifying_key().as_bytes(), &theirs.verifying_key().encode()[..]);
        assert_eq!(key.to_expanded().as_bytes(), &expanded[..]);
        let imported = Box::new(SigningKey::<P>::from_expanded(&expanded).unwrap());
        assert_eq!((imported.seed(), imported.verifying_key()), (None, key.verifying_key()));

        let signature = imported.sign_with_randomness(&message, &context, &randomness).unwrap();
        let formatted = [&[0, context.len() as u8][..], &context, &message];
        let expected = theirs.sign_internal(&formatted, &randomness.into());
        assert_eq!(signature.as_bytes(), &expected.encode()[..]);
        let received = signature.as_bytes().try_into().unwrap();
        assert!(theirs.verifying_key().verify_with_context(&message, &context, &received));

        let sent = theirs.sign_deterministic(&message, &context).unwrap().encode();
        let signature = Signature::from_bytes(&sent).unwrap();
        assert_eq!(key.sign_deterministic(&message, &context).unwrap(), signature);
        let public = VerifyingKey::<P>::from_bytes(key.verifying_key().as_bytes()).unwrap();
        assert_eq!(public.verify(&message, &context, &signature), Ok(()));
    }
}

fn a_message_can_come_in_any_pieces<P: Dsa>() {
    let mut random = Random::new(2);
    let key = SigningKey::<P>::from_seed(&random.array());
    let (public, message) = (key.verifying_key(), random.bytes(700));
    let whole = Mu::of_message(public, &message, b"context").unwrap();
    for _ in 0..rounds() {
        let (mut hasher, mut rest) = (MuHasher::new(public, b"context").unwrap(), &message[..]);
        for len in random.pieces(message.len(), 136) {
            hasher.update(rest.split_off(..len).unwrap());
        }
        assert_eq!(hasher.finalize().as_bytes(), whole.as_bytes());
    }
    let signature = key.sign_mu_deterministic(&Mu::new(whole.as_bytes())).unwrap();
    assert_eq!(public.verify(&message, b"context", &signature), Ok(()));
    assert_eq!(public.verify_mu(&whole, &signature), Ok(()));
}

fn prehashing_signs_the_identifier_and_the_digest<P: Dsa>() {
    use PreHash::*;
    // In the order of their identifiers in NIST's register.
    let hashes = [
        Sha256, Sha384, Sha512, Sha224, Sha512_224, Sha512_256, Sha3_224, Sha3_256, Sha3_384,
        Sha3_512, Shake128, Shake256,
    ];
    let lengths = [32, 48, 64, 28, 28, 32, 28, 32, 48, 64, 32, 64];
    let key = SigningKey::<P>::from_seed(&[3; 32]);
    let public = key.verifying_key();
    let theirs = ml_dsa::VerifyingKey::<P::Twin>::decode(public.as_bytes().try_into().unwrap());
    for ((hash, expected), arc) in hashes.into_iter().zip(lengths).zip(1..).take(rounds()) {
        let digest = Random::new(arc.into()).bytes(expected);
        let signature =
            key.sign_mu_deterministic(&Mu::of_digest(public, hash, &digest, b"c").unwrap());
        let signature = signature.unwrap();
        let formatted = [b"\x01\x01c\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02", &[arc][..], &digest];
        let received = signature.as_bytes().try_into().unwrap();
        assert!(theirs.verify_internal(&formatted.concat(), &received));
        assert_eq!(public.verify(&digest, b"c", &signature), Err(Error::InvalidSignature));

        let error = Error::WrongLength { input: Input::Digest, expected, actual: expected - 1 };
        assert_eq!(Mu::of_digest(public, hash, &digest[1..], b"").err(), Some(error));
    }
}

fn keys_can_be_built_in_place<P: Dsa>() {
    let (mut private, mut public) = (Box::new(None), Box::new(None));
    for seed in [[4; 32], [5; 32]] {
        SigningKey::<P>::from_seed_in_place(&seed, &mut private);
        let key = (*private).as_ref().unwrap();
        let expected = SigningKey::<P>::from_seed(&seed).to_expanded();
        assert_eq!((key.seed(), key.to_expanded().as_bytes()), (Some(&seed), expected.as_bytes()));

        VerifyingKey::<P>::from_bytes_in_place(key.verifying_key().as_bytes(), &mut public)
            .unwrap();
        assert!(VerifyingKey::from_bytes_in_place(b"short", &mut public).is_err());
        let signature = key.sign_deterministic(b"", b"").unwrap();
        assert_eq!((*public).as_ref().unwrap().verify(b"", b"", &signature), Ok(()));
    }
}

#[test]
fn a_key_made_under_one_backend_works_under_another() {
    let make = || Box::new(SigningKey::<MlDsa44>::from_seed(&[6; 32]));
    let expected = make().sign_deterministic(b"", b"").unwrap();
    across_backends(make, |key| {
        assert_eq!(key.sign_deterministic(b"", b"").unwrap(), expected);
        assert_eq!(key.verifying_key().verify(b"", b"", &expected), Ok(()));
    });
}
