//! The `mlkem_*` operations.

use qedcrypt::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};
use qedcrypt::sha3::Shake128;

use crate::case::{Case, Failure, Outcome, unknown_parameter_set};

/// Defines `$name` as `$generic` at the case's parameter set.
macro_rules! operation {
    ($name:ident, $generic:ident) => {
        pub fn $name(case: &Case) -> Outcome {
            match case.text("param")? {
                "ML-KEM-512" => $generic::<MlKem512>(case),
                "ML-KEM-768" => $generic::<MlKem768>(case),
                "ML-KEM-1024" => $generic::<MlKem1024>(case),
                other => Err(unknown_parameter_set(other)),
            }
        }
    };
}

operation!(keygen, generate);
operation!(encaps, encapsulate);
operation!(decaps, decapsulate);
operation!(ekcheck, check_encapsulation_key);
operation!(dkcheck, check_decapsulation_key);
operation!(accumulated, accumulate);

/// The key of the case's seed, which is given whole or as its halves `d` and `z`.
fn key_from_seed<P: ParameterSet>(case: &Case) -> Outcome<DecapsulationKey<P>> {
    let seed = if case.has("seed") {
        case.bytes("seed")?
    } else {
        [case.array::<32>("d")?, case.array("z")?].concat()
    };
    Ok(DecapsulationKey::from_seed_slice(&seed)?)
}

fn generate<P: ParameterSet>(case: &Case) -> Outcome {
    let key = key_from_seed::<P>(case)?;
    case.expect("ek", key.encapsulation_key().as_bytes())?;
    case.expect("dk", key.to_expanded().as_bytes())
}

fn encapsulate<P: ParameterSet>(case: &Case) -> Outcome {
    let key = EncapsulationKey::<P>::from_bytes(&case.bytes("ek")?)?;
    let (ciphertext, secret) = key.encapsulate_deterministic(&case.array("m")?);
    case.expect("ct", ciphertext.as_bytes())?;
    case.expect("ss", secret.as_bytes())
}

fn decapsulate<P: ParameterSet>(case: &Case) -> Outcome {
    let key = if case.has("seed") && !case.has("dk") {
        key_from_seed::<P>(case)?
    } else {
        DecapsulationKey::from_expanded(&case.bytes("dk")?)?
    };
    let ciphertext = Ciphertext::from_bytes(&case.bytes("ct")?)?;
    case.expect("ss", key.decapsulate(&ciphertext).as_bytes())
}

fn check_encapsulation_key<P: ParameterSet>(case: &Case) -> Outcome {
    let key = EncapsulationKey::<P>::from_bytes(&case.bytes("ek")?)?;
    case.expect("ek", key.as_bytes())
}

fn check_decapsulation_key<P: ParameterSet>(case: &Case) -> Outcome {
    let key = DecapsulationKey::<P>::from_expanded(&case.bytes("dk")?)?;
    case.expect("dk", key.to_expanded().as_bytes())
}

/// Draws many exchanges from one SHAKE128 stream, and hashes their results with another.
fn accumulate<P: ParameterSet>(case: &Case) -> Outcome {
    let mut source = Shake128::new().finalize();
    let mut results = Shake128::new();
    let (mut seed, mut message, mut random) = ([0; 64], [0; 32], vec![0; P::CIPHERTEXT_LEN]);
    for _ in 0..case.number("iterations")? {
        source.read(&mut seed);
        source.read(&mut message);
        source.read(&mut random);
        let key = DecapsulationKey::<P>::from_seed(&seed);
        let (ciphertext, secret) = key.encapsulation_key().encapsulate_deterministic(&message);
        if key.decapsulate(&ciphertext) != secret {
            return Err(Failure::Wrong("the two sides got different secrets".to_owned()));
        }
        results.update(key.encapsulation_key().as_bytes());
        results.update(ciphertext.as_bytes());
        results.update(secret.as_bytes());
        results.update(key.decapsulate(&Ciphertext::from_bytes(&random)?).as_bytes());
    }
    let mut digest = [0; 32];
    results.finalize().read(&mut digest);
    case.expect("digest", &digest)
}
