//! SHA-2, SHA-3, HMAC and HKDF.

use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};
use qedcrypt::{Error, Hash};

use crate::secrets::{expect_secret, published, secret};

pub fn digests() {
    let message = secret::<2000>();
    macro_rules! absorbed {
        ($hasher:ident) => {{
            let mut hasher = $hasher::new();
            for piece in [&message[..3], &message[3..400], &message[400..]] {
                hasher.update(piece);
            }
            hasher
        }};
    }
    macro_rules! hash {
        ($($hasher:ident),+) => {$(
            expect_secret(&$hasher::digest(&message[..1]));
            expect_secret(&$hasher::digest(&message));
            expect_secret(&absorbed!($hasher).finalize());
        )+};
    }
    macro_rules! xof {
        ($($hasher:ident),+) => {$(
            let mut output = [0; 500];
            $hasher::digest(&message, &mut output);
            expect_secret(&output);
            let mut reader = absorbed!($hasher).finalize();
            for len in [3, 40, 500] {
                let mut output = vec![0; len];
                reader.read(&mut output);
                expect_secret(&output);
            }
        )+};
    }
    hash!(Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256);
    hash!(Sha3_224, Sha3_256, Sha3_384, Sha3_512);
    xof!(Shake128, Shake256);
}

/// A whole group whose lanes end at different blocks, and then one message alone.
pub fn batches() {
    let message = secret::<300>();
    let inputs = [1, 71, 72, 135, 136, 144, 200, 300, 104].map(|len| &message[..len]);
    macro_rules! hash {
        ($($hasher:ident),+) => {$(
            let mut digests = [[0; _]; 9];
            $hasher::digest_batch(&inputs, &mut digests).expect("nine inputs");
            digests.iter().for_each(|digest| expect_secret(digest));
        )+};
    }
    hash!(Sha3_224, Sha3_256, Sha3_384, Sha3_512);
}

pub fn hmac_and_hkdf() {
    let scenarios = [
        keyed::<Sha224>,
        keyed::<Sha256>,
        keyed::<Sha384>,
        keyed::<Sha512>,
        keyed::<Sha512_224>,
        keyed::<Sha512_256>,
        keyed::<Sha3_224>,
        keyed::<Sha3_256>,
        keyed::<Sha3_384>,
        keyed::<Sha3_512>,
    ];
    for scenario in scenarios {
        scenario();
    }
}

fn keyed<H: Hash>() {
    let key = secret::<200>();
    for key in [&key[..32], &key] {
        let mut hmac = Hmac::<H>::new(key);
        hmac.update(b"message");
        expect_secret(hmac.clone().finalize().as_ref());
        let mut tag = published(Hmac::<H>::mac(key, b"message").as_ref());
        for verdict in [Ok(()), Err(Error::AuthenticationFailed)] {
            assert_eq!(hmac.clone().verify(&tag), verdict);
            assert_eq!(
                hmac.clone().verify_truncated::<16>(tag.first_chunk().expect("a tag")),
                verdict
            );
            tag[0] ^= 1;
        }
    }

    for (salt, ikm) in [(&[][..], &key[..]), (&key, b"public")] {
        let prk = Hkdf::<H>::extract(salt, ikm);
        expect_secret(prk.as_ref());
        for hkdf in [Hkdf::<H>::new(salt, ikm), Hkdf::from_prk(prk.as_ref()).expect("a key")] {
            let mut output = [0; 150];
            hkdf.expand(b"info", &mut output).expect("a short output");
            expect_secret(&output);
        }
    }
}
