//! ML-DSA.

use qedcrypt::keys::{Algorithm, PrivateKey};
use qedcrypt::mldsa::{MlDsa65, Mu, PreHash, SigningKey};

use super::expanded::Layout;
use crate::secrets::{expect_secret, published, secret};

/// Bytes of a signature that lie in its response z, for every parameter set.
pub const RESPONSE: std::ops::Range<usize> = 64..2000;

/// Every operation, on keys whose algorithm is chosen at run time.
pub fn any(algorithm: Algorithm) {
    let generated = PrivateKey::generate(algorithm).expect("randomness");
    expect_secret(generated.seed().expect("a seed"));
    let mut expanded = generated.to_expanded().expect("an expanded form");
    Layout::of(&generated, expanded.len()).separate(&mut expanded);
    let imported = PrivateKey::from_expanded(algorithm, &expanded).expect("a valid key");

    // Several signatures, so that attempts are rejected too.
    for key in [&generated, &imported, &generated, &imported] {
        let message = secret::<40>();
        let signature = key.sign(&message, b"").expect("a signature");
        // The response is public only once it is sent. Its mark shows that y kept its own.
        expect_secret(&signature[RESPONSE]);
        let (message, signature) = (published(&message), published(&signature));
        generated.public_key().verify(&message, b"", &signature).expect("a valid signature");
    }
}

/// The other ways to sign, with a typed key, whose generic code is compiled here.
pub fn typed() {
    let mut slot = Box::new(None);
    SigningKey::<MlDsa65>::from_seed_in_place(&secret(), &mut slot);
    let key = (*slot).as_ref().expect("a key");
    let mu = Mu::of_digest(key.verifying_key(), PreHash::Sha512, &secret::<64>(), b"context");
    for signature in [key.sign_deterministic(b"", b""), key.sign_mu(&mu.expect("a digest"))] {
        expect_secret(&signature.expect("a signature").as_bytes()[RESPONSE]);
    }
}
