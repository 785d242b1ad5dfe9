//! A few messages whose signatures take as many attempts on average as FIPS 204 expects.
//!
//! An emulator is too slow for every library to sign all the messages, and a library that draws
//! its own randomness can be compared only at the true mean.

use qedcrypt::mldsa::{ParameterSet, SigningKey};
use shake::{ExtendableOutput, Shake256, Update, XofReader};

use super::inputs::{DsaInputs, RANDOMNESS};
use crate::inputs::KEYS;

const FEWEST_MESSAGES: usize = 64;

/// The largest β of any parameter set, which bounds each coefficient of z − y.
const BETA: u32 = 196;

/// What is needed of a parameter set, from FIPS 204, Table 1.
pub struct Shape {
    expected_attempts: f64,
    commitment_hash_len: usize,
    /// The bits of a packed coefficient of y or z.
    bits: usize,
    l: usize,
}

pub const MLDSA44: Shape =
    Shape { expected_attempts: 4.25, commitment_hash_len: 32, bits: 18, l: 4 };
pub const MLDSA65: Shape =
    Shape { expected_attempts: 5.1, commitment_hash_len: 48, bits: 20, l: 5 };
pub const MLDSA87: Shape =
    Shape { expected_attempts: 3.85, commitment_hash_len: 64, bits: 20, l: 7 };

/// Returns the indices of messages whose attempts add up to the expected number, within a half.
pub fn choose<P: ParameterSet>(inputs: &DsaInputs, shape: &Shape) -> Vec<usize> {
    let keys = inputs.prepare(|x| SigningKey::<P>::from_seed(&x.seed));
    let (mut sample, mut excess) = (Vec::new(), 0.0_f64);
    for (index, message) in inputs.messages.iter().enumerate() {
        let signature = keys[index % KEYS].sign_with_randomness(message, b"", &RANDOMNESS);
        let signature = signature.expect("a signature");
        let key = &inputs.signers[index % KEYS].expanded_key;
        let step =
            attempts(shape, key, message, signature.as_bytes()) as f64 - shape.expected_attempts;
        if sample.len() < FEWEST_MESSAGES || (excess + step).abs() < excess.abs() {
            sample.push(index);
            excess += step;
        }
        if sample.len() >= FEWEST_MESSAGES && excess.abs() <= 0.5 {
            return sample;
        }
    }
    unreachable!("the messages are fixed, and are enough")
}

/// Finds the attempt that gave a signature: the one whose mask y starts close to its z.
fn attempts(shape: &Shape, expanded_key: &[u8], message: &[u8], signature: &[u8]) -> usize {
    let (k, tr) = (&expanded_key[32..64], &expanded_key[64..128]);
    let mu: [u8; 64] = shake256(&[tr, &[0, 0], message]);
    let seed: [u8; 64] = shake256(&[k, &RANDOMNESS, &mu]);
    let z = *signature[shape.commitment_hash_len..].first_chunk().expect("a whole signature");
    let coefficient = |packed: [u8; 16], index: usize| {
        (u128::from_le_bytes(packed) >> (index * shape.bits)) as u32 & ((1 << shape.bits) - 1)
    };
    let earlier = (0..=u16::MAX).step_by(shape.l).position(|kappa| {
        let y = shake256(&[&seed, &kappa.to_le_bytes()]);
        (0..6).all(|index| coefficient(y, index).abs_diff(coefficient(z, index)) <= BETA)
    });
    1 + earlier.expect("a right signature comes from one of the masks")
}

fn shake256<const N: usize>(parts: &[&[u8]]) -> [u8; N] {
    let mut output = [0; N];
    parts.iter().fold(Shake256::default(), Update::chain).finalize_xof().read(&mut output);
    output
}
