//! `info`.

use std::io::Read;

use clap::{Args, ValueHint};
use qedcrypt::Backend;
use qedcrypt::hpke::{aead::AnyAead, kdf::AnyKdf};
use qedcrypt::keys::{self, Key, KeyFile, Purpose};
use qedcrypt::sha2::Sha256;

use super::seal::blame_input;
use crate::failure::{Failure, Outcome, Status};
use crate::input::{Input, Source};
use crate::output::print;
use crate::sealed::{self, MAGIC, Parameters};

/// Describe a key or a sealed file, or else the backends in use
#[derive(Args)]
#[command(after_help = "\
Examples:
  qedcrypt info key.pem
  qedcrypt info report.sealed
  qedcrypt info")]
pub struct Info {
    /// A key or a sealed file
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: Option<Source>,
}

type Facts = Vec<(&'static str, String)>;

pub fn run(info: &Info) -> Outcome {
    let facts = info.file.as_ref().map_or_else(|| Ok(backends()), describe)?;
    print(facts.iter().map(|(name, value)| format!("{name}: {value}\n")).collect::<String>())
}

fn backends() -> Facts {
    let available = Backend::ALL.iter().filter(|backend| backend.is_available());
    vec![
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("architecture", std::env::consts::ARCH.into()),
        ("backend", Backend::current().to_string()),
        ("available", available.map(|backend| backend.name()).collect::<Vec<_>>().join(", ")),
    ]
}

fn describe(source: &Source) -> Outcome<Facts> {
    let (mut input, mut start) = (source.open()?, [0; MAGIC.len()]);
    let len = input.fill(&mut start)?;
    if start == *MAGIC {
        return describe_sealed(source, input);
    }
    match Key::from_reader(start[..len].chain(input)) {
        Ok(key) => Ok(describe_key(&key)),
        Err(keys::Error::NoKey | keys::Error::TooLarge) => {
            let cause = "this is neither a sealed file nor a key file, which has at most 1 MiB";
            Err(Failure::about(Status::BadInput, source, cause))
        }
        Err(error) => Err(Failure::key(source, error)),
    }
}

fn describe_key(key: &Key) -> Facts {
    let commands = [
        (Purpose::Hpke, "seal, open"),
        (Purpose::Encapsulation, "encaps, decaps"),
        (Purpose::Signing, "sign, verify"),
    ];
    let uses = commands.iter().filter(|(purpose, _)| key.algorithm().supports(*purpose));
    let fingerprint = base16ct::lower::encode_string(&Sha256::digest(key.public_key().as_bytes()));
    let mut facts = vec![
        ("type", if matches!(key, Key::Private(_)) { "private key" } else { "public key" }.into()),
        ("algorithm", key.algorithm().to_string()),
        ("commands", uses.map(|(_, names)| *names).collect::<Vec<_>>().join(", ")),
        ("public key SHA-256", fingerprint),
    ];
    if let Key::Private(private) = key {
        facts.push(("has its seed", if private.seed().is_some() { "yes" } else { "no" }.into()));
    }
    facts
}

/// Reads on from the magic. Without the key, none of this is authenticated.
fn describe_sealed(source: &Source, mut input: Input) -> Outcome<Facts> {
    let parameters = Parameters::read(&mut MAGIC.chain(&mut input));
    let parameters = parameters.map_err(|error| blame_input(source, error))?;
    let suite = parameters.suite;
    let mut facts = vec![
        ("type", "sealed file".into()),
        ("format version", sealed::VERSION.to_string()),
        ("key algorithm", sealed::kem_name(suite.kem).into()),
        ("KDF", kdf_name(suite.kdf).into()),
        ("AEAD", aead_name(suite.aead).into()),
        ("chunk size", format!("{} bytes", parameters.chunk_len)),
    ];
    if let Some(len) = input.remaining() {
        let len = parameters.plaintext_len(len);
        let len = len.ok_or_else(|| blame_input(source, sealed::Error::Truncated))?;
        facts.push(("content size", format!("{len} bytes")));
    }
    Ok(facts)
}

fn kdf_name(kdf: AnyKdf) -> &'static str {
    match kdf {
        AnyKdf::HkdfSha256 => "HKDF-SHA256",
        AnyKdf::HkdfSha384 => "HKDF-SHA384",
        AnyKdf::HkdfSha512 => "HKDF-SHA512",
        AnyKdf::Shake128 => "SHAKE128",
        AnyKdf::Shake256 => "SHAKE256",
        _ => "another",
    }
}

fn aead_name(aead: AnyAead) -> &'static str {
    match aead {
        AnyAead::Aes128Gcm => "AES-128-GCM",
        AnyAead::Aes256Gcm => "AES-256-GCM",
        AnyAead::ChaCha20Poly1305 => "ChaCha20-Poly1305",
        _ => "another",
    }
}
