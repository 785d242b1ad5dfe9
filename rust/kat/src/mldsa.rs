//! The `mldsa_*` operations.

use qedcrypt::mldsa::{
    MlDsa44, MlDsa65, MlDsa87, Mu, ParameterSet, PreHash, Signature, SigningKey, VerifyingKey,
};
use qedcrypt::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::case::{Case, Failure, Outcome, unknown_parameter_set};

/// Defines `$name` as `$generic` at the case's parameter set.
macro_rules! operation {
    ($name:ident, $generic:ident) => {
        pub fn $name(case: &Case) -> Outcome {
            match case.text("param")? {
                "ML-DSA-44" => $generic::<MlDsa44>(case),
                "ML-DSA-65" => $generic::<MlDsa65>(case),
                "ML-DSA-87" => $generic::<MlDsa87>(case),
                other => Err(unknown_parameter_set(other)),
            }
        }
    };
}

operation!(keygen, generate);
operation!(skcheck, check_signing_key);
operation!(sign, make_signature);
operation!(verify, check_signature);
operation!(accumulated, accumulate);

fn generate<P: ParameterSet>(case: &Case) -> Outcome {
    let key = SigningKey::<P>::from_seed_slice(&case.bytes("seed")?)?;
    case.expect("pk", key.verifying_key().as_bytes())?;
    case.expect("sk", key.to_expanded().as_bytes())
}

fn check_signing_key<P: ParameterSet>(case: &Case) -> Outcome {
    let key = SigningKey::<P>::from_expanded(&case.bytes("sk")?)?;
    case.expect("sk", key.to_expanded().as_bytes())
}

fn make_signature<P: ParameterSet>(case: &Case) -> Outcome {
    let key = SigningKey::<P>::from_expanded(&case.bytes("sk")?)?;
    let (mu, randomness) = (mu(case, key.verifying_key())?, case.array("rnd")?);
    let signature = if case.text("interface")? == "pure" {
        key.sign_with_randomness(&case.bytes("msg")?, &case.bytes("ctx")?, &randomness)?
    } else {
        key.sign_mu_with_randomness(&mu, &randomness)?
    };
    case.expect("sig", signature.as_bytes())
}

fn check_signature<P: ParameterSet>(case: &Case) -> Outcome {
    let key = VerifyingKey::<P>::from_bytes(&case.bytes("pk")?)?;
    let (mu, signature) = (mu(case, &key)?, Signature::from_bytes(&case.bytes("sig")?)?);
    if case.text("interface")? == "pure" {
        Ok(key.verify(&case.bytes("msg")?, &case.bytes("ctx")?, &signature)?)
    } else {
        Ok(key.verify_mu(&mu, &signature)?)
    }
}

/// Returns the μ of what the case signs or verifies.
fn mu<P: ParameterSet>(case: &Case, key: &VerifyingKey<P>) -> Outcome<Mu> {
    let mu = match case.text("interface")? {
        "pure" => Mu::of_message(key, &case.bytes("msg")?, &case.bytes("ctx")?)?,
        "prehash" => {
            let (hash, digest) = digest(case.text("hash")?, &case.bytes("msg")?)?;
            Mu::of_digest(key, hash, &digest, &case.bytes("ctx")?)?
        }
        // The library does not offer the internal functions, which take M′ as it stands.
        "internal" => {
            let tr = xof::<64>(Shake256::digest, key.as_bytes());
            Mu::new(&xof(Shake256::digest, &[&tr[..], &case.bytes("msg")?].concat()))
        }
        "mu" => Mu::new(&case.array("mu")?),
        other => return Err(Failure::Malformed(format!("unknown interface `{other}`"))),
    };
    case.expect_if_given("mu", mu.as_bytes())?;
    Ok(mu)
}

fn digest(hash: &str, message: &[u8]) -> Outcome<(PreHash, Vec<u8>)> {
    Ok(match hash {
        "SHA-224" => (PreHash::Sha224, Sha224::digest(message).into()),
        "SHA-256" => (PreHash::Sha256, Sha256::digest(message).into()),
        "SHA-384" => (PreHash::Sha384, Sha384::digest(message).into()),
        "SHA-512" => (PreHash::Sha512, Sha512::digest(message).into()),
        "SHA-512/224" => (PreHash::Sha512_224, Sha512_224::digest(message).into()),
        "SHA-512/256" => (PreHash::Sha512_256, Sha512_256::digest(message).into()),
        "SHA3-224" => (PreHash::Sha3_224, Sha3_224::digest(message).into()),
        "SHA3-256" => (PreHash::Sha3_256, Sha3_256::digest(message).into()),
        "SHA3-384" => (PreHash::Sha3_384, Sha3_384::digest(message).into()),
        "SHA3-512" => (PreHash::Sha3_512, Sha3_512::digest(message).into()),
        "SHAKE128" => (PreHash::Shake128, xof::<32>(Shake128::digest, message).into()),
        "SHAKE256" => (PreHash::Shake256, xof::<64>(Shake256::digest, message).into()),
        other => return Err(Failure::Malformed(format!("unknown hash `{other}`"))),
    })
}

fn xof<const N: usize>(function: fn(&[u8], &mut [u8]), input: &[u8]) -> [u8; N] {
    let mut output = [0; N];
    function(input, &mut output);
    output
}

/// Draws many keys from one SHAKE128 stream, and hashes them and a signature each with another.
fn accumulate<P: ParameterSet>(case: &Case) -> Outcome {
    let mut source = Shake128::new().finalize();
    let mut results = Shake128::new();
    let mut seed = [0; 32];
    for _ in 0..case.number("iterations")? {
        source.read(&mut seed);
        let key = SigningKey::<P>::from_seed(&seed);
        let signature = key.sign_deterministic(b"", b"")?;
        key.verifying_key().verify(b"", b"", &signature)?;
        results.update(key.verifying_key().as_bytes());
        results.update(signature.as_bytes());
    }
    let mut digest = [0; 32];
    results.finalize().read(&mut digest);
    case.expect("digest", &digest)
}
