//! The `sha2_*`, `hmac_*` and `hkdf_*` operations.

use qedcrypt::Hash;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512};

use crate::case::{Case, Failure, MONTE_CARLO_STEPS, Outcome, unknown_parameter_set};

type Digest = fn(&[u8]) -> Vec<u8>;

fn digest_of(case: &Case) -> Outcome<Digest> {
    match case.text("param")? {
        "SHA-224" => Ok(|message| Sha224::digest(message).to_vec()),
        "SHA-256" => Ok(|message| Sha256::digest(message).to_vec()),
        "SHA-384" => Ok(|message| Sha384::digest(message).to_vec()),
        "SHA-512" => Ok(|message| Sha512::digest(message).to_vec()),
        "SHA-512/224" => Ok(|message| Sha512_224::digest(message).to_vec()),
        "SHA-512/256" => Ok(|message| Sha512_256::digest(message).to_vec()),
        other => Err(unknown_parameter_set(other)),
    }
}

pub fn hash(case: &Case) -> Outcome {
    case.expect("md", &digest_of(case)?(&case.bytes("msg")?))
}

/// Each message is the last three digests, which start as the seed.
pub fn hash_monte_carlo(case: &Case) -> Outcome {
    let (digest, seed) = (digest_of(case)?, case.bytes("seed")?);
    let mut last = [seed.clone(), seed.clone(), seed];
    for _ in 0..MONTE_CARLO_STEPS {
        last[0] = digest(&last.concat());
        last.rotate_left(1);
    }
    case.expect("md", &last[2])
}

/// Defines `$name` as `$generic` at the case's hash.
macro_rules! operation {
    ($name:ident, $generic:ident) => {
        pub fn $name(case: &Case) -> Outcome {
            match case.text("param")? {
                Sha224::NAME => $generic::<Sha224>(case),
                Sha256::NAME => $generic::<Sha256>(case),
                Sha384::NAME => $generic::<Sha384>(case),
                Sha512::NAME => $generic::<Sha512>(case),
                Sha512_224::NAME => $generic::<Sha512_224>(case),
                Sha512_256::NAME => $generic::<Sha512_256>(case),
                Sha3_224::NAME => $generic::<Sha3_224>(case),
                Sha3_256::NAME => $generic::<Sha3_256>(case),
                Sha3_384::NAME => $generic::<Sha3_384>(case),
                Sha3_512::NAME => $generic::<Sha3_512>(case),
                other => Err(unknown_parameter_set(other)),
            }
        }
    };
}

operation!(hmac, authenticate);
operation!(hkdf, derive);

/// The case's tag may be the start of the MAC.
fn authenticate<H: Hash>(case: &Case) -> Outcome {
    let (key, message, tag) = (case.bytes("key")?, case.bytes("msg")?, case.bytes("tag")?);
    let mac = Hmac::<H>::mac(&key, &message);
    let start = &mac.as_ref()[..tag.len().min(H::DIGEST_LEN)];
    case.expect("tag", start)?;

    let mut hmac = Hmac::<H>::new(&key);
    hmac.update(&message);
    match tag.len() {
        16 => Ok(hmac.verify_truncated::<16>(&case.array("tag")?)?),
        len if len == 0 || len >= H::DIGEST_LEN => Ok(hmac.verify(&tag)?),
        // The library takes a shorter length as a constant, so the others are compared here.
        _ if start == tag => Ok(()),
        _ => Err(Failure::Rejected("`tag` is not the start of the MAC".to_owned())),
    }
}

fn derive<H: Hash>(case: &Case) -> Outcome {
    let (salt, ikm, info) = (case.bytes("salt")?, case.bytes("ikm")?, case.bytes("info")?);
    let prk = Hkdf::<H>::extract(&salt, &ikm);
    case.expect_if_given("prk", prk.as_ref())?;
    for hkdf in [Hkdf::<H>::new(&salt, &ikm), Hkdf::from_prk(prk.as_ref())?] {
        let mut output = vec![0; case.output_len("out_len", 0)?];
        hkdf.expand(&info, &mut output)?;
        case.expect("okm", &output)?;
    }
    Ok(())
}
