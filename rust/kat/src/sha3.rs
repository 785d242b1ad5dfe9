//! The `sha3_*` and `shake_*` operations.

use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::case::{Case, Failure, Outcome, unknown_parameter_set};

/// The steps from one Monte Carlo checkpoint to the next.
const MONTE_CARLO_STEPS: usize = 1000;

/// The longest output that a case may ask for, so that a mistyped length is a plain failure.
const MAX_OUTPUT_LEN: usize = 1 << 24;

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

fn output_len(case: &Case, name: &str, min: usize) -> Outcome<usize> {
    let len = case.number(name)?;
    if (min..=MAX_OUTPUT_LEN).contains(&len) {
        Ok(len)
    } else {
        Err(Failure::Malformed(format!("field `{name}` is outside {min}..={MAX_OUTPUT_LEN}")))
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
    let mut output = vec![0; output_len(case, "out_len", 0)?];
    xof_of(case)?(&case.bytes("msg")?, &mut output);
    case.expect("out", &output)
}

/// The start of each output is the next message, and its last two bytes give the next length.
pub fn xof_monte_carlo(case: &Case) -> Outcome {
    let xof = xof_of(case)?;
    let min_len = output_len(case, "min_len", 2)?;
    let max_len = output_len(case, "max_len", min_len)?;
    let mut len = output_len(case, "first_len", 2)?;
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
