//! `keygen` and `pubkey`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use qedcrypt::keys::{self, Algorithm, Encoding, Key, KeyFile, PrivateKey};

use crate::failure::{Failure, Outcome, Status};
use crate::input::Source;
use crate::output::{Content, Destination, Target, commit_all};

/// Generate a private key
#[derive(Args)]
#[command(after_help = "\
Take x-wing to seal files, and ml-dsa-65 to sign them. The key is not encrypted, and its file has
mode 0600. An efrodokem key must be given fewer than 256 ciphertexts in all.

Examples:
  qedcrypt keygen x-wing -o key.pem --public key.pub
  qedcrypt keygen ml-dsa-65 --form both --der -o signer.der")]
pub struct Keygen {
    /// The algorithm
    #[arg(value_parser = algorithms(), ignore_case = true)]
    algorithm: Algorithm,

    #[command(flatten)]
    destination: Destination,

    /// Also write the public key
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    public: Option<Target>,

    /// What the private key's file holds
    #[arg(long, default_value = "seed")]
    form: Form,

    /// Write DER, not PEM
    #[arg(long)]
    der: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    Seed,
    Expanded,
    Both,
}

fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    let value = |algorithm: &Algorithm| {
        let name = algorithm.name().to_lowercase();
        PossibleValue::new(name.clone()).alias(name.replace('-', ""))
    };
    PossibleValuesParser::new(Algorithm::ALL.iter().map(value)).try_map(|name| name.parse())
}

fn encoding(der: bool) -> Encoding {
    if der { Encoding::Der } else { Encoding::Pem }
}

pub fn generate(keygen: &Keygen) -> Outcome {
    let Keygen { algorithm, destination, der, .. } = keygen;
    let failed = |error| match error {
        keys::Error::MissingForm { .. } => Failure::about(Status::Usage, algorithm, error),
        _ => Failure::key(algorithm, error),
    };
    let form = match keygen.form {
        Form::Seed => keys::Form::Seed,
        Form::Expanded => keys::Form::Expanded,
        Form::Both => keys::Form::Both,
    };
    let key = PrivateKey::generate(*algorithm).map_err(failed)?;
    let private = key.to_file_bytes_as(form, encoding(*der)).map_err(failed)?;
    let public = key.public_key().to_file_bytes(encoding(*der)).map_err(failed)?;

    let mut outputs = vec![(destination.create(Content::key(true, *der), &[])?, &private[..])];
    if let Some(target) = &keygen.public {
        // If only one of the two can be replaced, it must not be the old private key.
        outputs.insert(
            0,
            (destination.create_other(target, Content::key(false, *der), &[])?, &public),
        );
    }
    commit_all(outputs)
}

/// Write the public key of a key
#[derive(Args)]
#[command(after_help = "\
Examples:
  qedcrypt pubkey key.pem -o key.pub
  qedcrypt pubkey --der < key.pub > key.der")]
pub struct Pubkey {
    /// A private key, or a public key to convert
    #[arg(value_name = "KEY", default_value = "-", value_hint = ValueHint::FilePath)]
    file: Source,

    /// The same as KEY
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with = "file")]
    key: Option<Source>,

    #[command(flatten)]
    destination: Destination,

    /// Write DER, not PEM
    #[arg(long)]
    der: bool,
}

pub fn public(pubkey: &Pubkey) -> Outcome {
    let source = pubkey.key.as_ref().unwrap_or(&pubkey.file);
    let key: Key = source.key()?;
    let file = key.public_key().to_file_bytes(encoding(pubkey.der));
    let file = file.map_err(|error| Failure::key(source, error))?;
    pubkey.destination.create(Content::key(false, pubkey.der), &[source])?.finish(&file)
}
