//! The `sha3_*` and `shake_*` operations.

use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::case::{Case, MONTE_CARLO_STEPS, Outcome, unknown_parameter_set};

type Hash = fn(&[u8]) -> Vec<u8>;
type Xof = fn(&[u8], &mut [u8]);

fn hash_of(case: &Case) -> Outcome<Hash> {
    match case.text("param")? {
        "SHA3-224" => Ok(|message| Sha3_224::digest(message).to_vec()),
        "SHA3-256" => Ok(|message| Sha3_256::digest(message).to_vec()),
        "SHA3-384" => Ok(|message| Sha3_384::digest(message).to_vec()),
        "SHA3-512" => Ok(|message| Sha3_512::digest(message).to_vec()),
        other => Err(unknown_parameter_set(other)),
    }
}

fn xof_of(case: &Case) -> Outcome<Xof> {
    match case.text("param")? {
        "SHAKE128" => Ok(Shake128::digest),
        "SHAKE256" => Ok(Shake256::digest),
        other => Err(unknown_parameter_set(other)),
    }
}

pub fn hash(case: &Case) -> Outcome {
    case.expect("md", &hash_of(case)?(&case.bytes("msg")?))
}

/// Hashes the seed again and again.
pub fn hash_monte_carlo(case: &Case) -> Outcome {
    let hash = hash_of(case)?;
    let digest = (0..MONTE_CARLO_STEPS).fold(case.bytes("seed")?, |digest, _| hash(&digest));
    case.expect("md", &digest)
}

pub fn xof(case: &Case) -> Outcome {
    let mut output = vec![0; case.output_len("out_len", 0)?];
    xof_of(case)?(&case.bytes("msg")?, &mut output);
    case.expect("out", &output)
}

/// The start of each output is the next message, and its last two bytes give the next length.
pub fn xof_monte_carlo(case: &Case) -> Outcome {
    let xof = xof_of(case)?;
    let min_len = case.output_len("min_len", 2)?;
    let max_len = case.output_len("max_len", min_len)?;
    let mut len = case.output_len("first_len", 2)?;
    let mut output = case.bytes("seed")?;
    for _ in 0..MONTE_CARLO_STEPS {
        let mut message = output;
        message.resize(16, 0);
        output = vec![0; len];
        xof(&message, &mut output);
        let last = u16::from_be_bytes([output[len - 2], output[len - 1]]);
        len = min_len + usize::from(last) % (max_len - min_len + 1);
    }
    case.expect("out", &output)
}
