//! `encaps` and `decaps`.

use clap::{Args, ValueHint};
use qedcrypt::keys::{self, Key, PrivateKey, SharedSecret};
use zeroize::Zeroizing;

use crate::failure::{Failure, Outcome, Status};
use crate::input::{Source, check_distinct};
use crate::output::{Content, Destination, Target, commit_all};

/// Make a shared secret, and the ciphertext that carries it to a key's owner
#[derive(Args)]
#[command(after_help = "\
The ciphertext goes to --output, and the secret to --secret. At least one must be a file.

Examples:
  qedcrypt encaps -k key.pub -o ciphertext.bin
  qedcrypt encaps -k key.pub -o ciphertext.bin --secret secret.bin --raw")]
pub struct Encaps {
    /// The receiver's public key
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Source,

    #[command(flatten)]
    destination: Destination,

    /// Where to write the secret
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    secret: Target,

    /// Write the secret as bytes, not as a line of hexadecimal
    #[arg(long)]
    raw: bool,
}

/// Recover the shared secret that a ciphertext carries
#[derive(Args)]
#[command(after_help = "\
A changed ciphertext, or another key, gives an unrelated secret and no error.

Examples:
  qedcrypt decaps -k key.pem ciphertext.bin
  qedcrypt decaps -k key.pem --raw -o secret.bin < ciphertext.bin")]
pub struct Decaps {
    /// The ciphertext
    #[arg(value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    ciphertext: Source,

    /// The private key
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Source,

    #[command(flatten)]
    destination: Destination,

    /// Write the secret as bytes, not as a line of hexadecimal
    #[arg(long)]
    raw: bool,
}

fn encode(secret: &SharedSecret, raw: bool) -> Zeroizing<Vec<u8>> {
    let bytes = secret.as_bytes();
    if raw {
        return bytes.to_vec().into();
    }
    let mut line = Zeroizing::new(vec![b'\n'; 2 * bytes.len() + 1]);
    base16ct::lower::encode(bytes, &mut line).expect("the line has room");
    line
}

pub fn encapsulate(encaps: &Encaps) -> Outcome {
    let Encaps { key, destination, raw, .. } = encaps;
    let encapsulated = key.key::<Key>()?.public_key().encapsulate();
    let (ciphertext, secret) = encapsulated.map_err(|error| Failure::key(key, error))?;
    let for_secret = destination.create_other(&encaps.secret, Content::key(true, *raw), &[key])?;
    let for_ciphertext = destination.create(Content::BINARY, &[key])?;
    commit_all(vec![(for_ciphertext, &ciphertext), (for_secret, &encode(&secret, *raw))])
}

pub fn decapsulate(decaps: &Decaps) -> Outcome {
    let Decaps { ciphertext, key, destination, raw } = decaps;
    check_distinct(&[key, ciphertext])?;
    let private: PrivateKey = key.key()?;
    let secret =
        private.decapsulate(&ciphertext.small("ciphertext")?).map_err(|error| match error {
            keys::Error::Algorithm(cause) => {
                let cause = format_args!("{cause} (the key is for {})", private.algorithm());
                Failure::about(Status::BadInput, ciphertext, cause)
            }
            _ => Failure::key(key, error),
        })?;
    destination.create(Content::key(true, *raw), &[key, ciphertext])?.finish(&encode(&secret, *raw))
}
