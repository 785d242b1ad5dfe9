//! The `frodokem_*` operations.

use qedcrypt::frodokem::*;
use qedcrypt::sha3::Sha3_256;

use crate::case::{Case, Outcome, unknown_parameter_set};

/// Defines `$name` as `$generic` at the case's parameter set.
macro_rules! operation {
    ($name:ident, $generic:ident) => {
        pub fn $name(case: &Case) -> Outcome {
            match case.text("param")? {
                "FrodoKEM-640-AES" => $generic::<FrodoKem640Aes>(case),
                "FrodoKEM-976-AES" => $generic::<FrodoKem976Aes>(case),
                "FrodoKEM-1344-AES" => $generic::<FrodoKem1344Aes>(case),
                "FrodoKEM-640-SHAKE" => $generic::<FrodoKem640Shake>(case),
                "FrodoKEM-976-SHAKE" => $generic::<FrodoKem976Shake>(case),
                "FrodoKEM-1344-SHAKE" => $generic::<FrodoKem1344Shake>(case),
                "eFrodoKEM-640-AES" => $generic::<EphemeralFrodoKem640Aes>(case),
                "eFrodoKEM-976-AES" => $generic::<EphemeralFrodoKem976Aes>(case),
                "eFrodoKEM-1344-AES" => $generic::<EphemeralFrodoKem1344Aes>(case),
                "eFrodoKEM-640-SHAKE" => $generic::<EphemeralFrodoKem640Shake>(case),
                "eFrodoKEM-976-SHAKE" => $generic::<EphemeralFrodoKem976Shake>(case),
                "eFrodoKEM-1344-SHAKE" => $generic::<EphemeralFrodoKem1344Shake>(case),
                other => Err(unknown_parameter_set(other)),
            }
        }
    };
}

operation!(kem, exchange);
operation!(skcheck, check_secret_key);

/// Compares a result with the field `name`, or its SHA3-256 digest with the field `name_hash`.
fn expect_whole_or_hashed(case: &Case, name: &str, actual: &[u8]) -> Outcome {
    let hashed = format!("{name}_hash");
    if !case.has(&hashed) {
        return case.expect(name, actual);
    }
    case.expect(&hashed, &Sha3_256::digest(actual))?;
    case.expect_if_given(name, actual)
}

/// Generates a key, and runs an exchange in which each side parses what it is given.
fn exchange<P: ParameterSet>(case: &Case) -> Outcome {
    let generated = DecapsulationKey::<P>::from_seed_slice(&case.bytes("keygen_rand")?)?;
    let (pk, sk) = (generated.encapsulation_key().as_bytes(), generated.to_expanded());
    expect_whole_or_hashed(case, "pk", pk)?;
    expect_whole_or_hashed(case, "sk", sk.as_bytes())?;

    let public = EncapsulationKey::<P>::from_bytes(pk)?;
    let (ciphertext, sent) = public.encapsulate_deterministic_slice(&case.bytes("encaps_rand")?)?;
    expect_whole_or_hashed(case, "ct", ciphertext.as_bytes())?;
    case.expect("ss", sent.as_bytes().as_ref())?;

    let key = DecapsulationKey::<P>::from_expanded(sk.as_bytes())?;
    let mut ct = ciphertext.as_bytes().to_vec();
    case.expect("ss", key.decapsulate(&Ciphertext::from_bytes(&ct)?).as_bytes().as_ref())?;
    if case.has("ss_rejected") {
        ct[0] ^= 0x80;
        let rejected = key.decapsulate(&Ciphertext::from_bytes(&ct)?);
        case.expect("ss_rejected", rejected.as_bytes().as_ref())?;
    }
    Ok(())
}

fn check_secret_key<P: ParameterSet>(case: &Case) -> Outcome {
    let key = DecapsulationKey::<P>::from_expanded(&case.bytes("sk")?)?;
    case.expect("sk", key.to_expanded().as_bytes())
}
