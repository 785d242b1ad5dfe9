//! `sign` and `verify`.

use std::ffi::OsString;

use clap::{Args, ValueHint};
use qedcrypt::keys::{self, Key, PrivateKey, PublicKey};
use qedcrypt::mldsa::{Mu, MuHasher};

use crate::failure::{Failure, Outcome, Status};
use crate::input::{Source, check_distinct};
use crate::output::{Content, Destination, print};

/// What is signed.
#[derive(Args)]
struct Message {
    /// The message
    #[arg(value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    file: Source,

    /// Up to 255 bytes that say what the signature is for; both sides must give the same
    #[arg(short, long, value_name = "TEXT")]
    context: Option<OsString>,
}

impl Message {
    fn start(&self, key: &PublicKey, source: &Source) -> Outcome<MuHasher> {
        let context = self.context.as_deref().unwrap_or_default();
        key.mu_hasher(context.as_encoded_bytes()).map_err(|error| match error {
            keys::Error::Algorithm(cause) => Failure::new(Status::Usage, cause),
            _ => Failure::key(source, error),
        })
    }

    fn finish(&self, mut hasher: MuHasher) -> Outcome<Mu> {
        self.file.open()?.drain(|piece| hasher.update(piece))?;
        Ok(hasher.finalize())
    }
}

/// Sign a file with ML-DSA
#[derive(Args)]
#[command(after_help = "\
Examples:
  qedcrypt sign -k signer.pem report.pdf -o report.sig
  tar c src | qedcrypt sign -k signer.pem --context backup -o src.sig")]
pub struct Sign {
    /// The private key
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Source,

    #[command(flatten)]
    message: Message,

    #[command(flatten)]
    destination: Destination,

    /// Use no randomness, so that a message always gets the same signature
    #[arg(long)]
    deterministic: bool,
}

pub fn sign(sign: &Sign) -> Outcome {
    let Sign { key, message, destination, deterministic } = sign;
    check_distinct(&[key, &message.file])?;
    let private: PrivateKey = key.key()?;
    let hasher = message.start(private.public_key(), key)?;
    let output = destination.create(Content::BINARY, &[key, &message.file])?;
    let mu = message.finish(hasher)?;
    let signature = if *deterministic {
        private.sign_mu_with_randomness(&mu, &[0; 32])
    } else {
        private.sign_mu(&mu)
    };
    output.finish(&signature.map_err(|error| Failure::key(key, error))?)
}

/// Check a file's signature
#[derive(Args)]
#[command(after_help = "\
The exit status is 0 only if the signature is valid.

Examples:
  qedcrypt verify -k signer.pub -s report.sig report.pdf
  tar c src | qedcrypt verify -k signer.pub -s src.sig --context backup")]
pub struct Verify {
    /// The signer's public key
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Source,

    /// The signature
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    signature: Source,

    #[command(flatten)]
    message: Message,

    /// Print nothing if the signature is valid
    #[arg(short, long)]
    quiet: bool,
}

pub fn verify(verify: &Verify) -> Outcome {
    let Verify { key, signature, message, quiet } = verify;
    check_distinct(&[key, signature, &message.file])?;
    let loaded: Key = key.key()?;
    let hasher = message.start(loaded.public_key(), key)?;
    let bytes = signature.small("signature")?;
    match loaded.public_key().verify_mu(&message.finish(hasher)?, &bytes) {
        Ok(()) if *quiet => Ok(()),
        Ok(()) => print(format!("{}: OK\n", message.file)),
        Err(cause @ keys::Error::Algorithm(qedcrypt::Error::InvalidSignature)) => {
            Err(Failure::about(Status::NotAuthentic, &message.file, cause))
        }
        Err(cause) => {
            let cause = format_args!("{cause} (the key is for {})", loaded.algorithm());
            Err(Failure::about(Status::BadInput, signature, cause))
        }
    }
}
