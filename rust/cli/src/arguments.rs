//! The subcommands, and the help that is not about one option.

use clap::{Parser, Subcommand};

use crate::commands::{hash, info, kem, keys, seal, sign};

const EXAMPLES: &str = "\
Examples:
  qedcrypt keygen x-wing -o key.pem --public key.pub
  qedcrypt seal -k key.pub report.pdf -o report.sealed
  qedcrypt open -k key.pem report.sealed -o copy.pdf

  qedcrypt keygen ml-dsa-65 -o signer.pem --public signer.pub
  qedcrypt sign -k signer.pem report.pdf -o report.sig
  qedcrypt verify -k signer.pub -s report.sig report.pdf

A file that is left out, or `-`, is standard input or output.

Exit status:
  0    success
  1    a signature, a checksum or a sealed file is not authentic
  2    the command line is wrong
  3    a file cannot be read or written
  4    a key is malformed, or of the wrong kind
  5    another input is malformed
  6    an output exists, and there is no --force
  7    the system gave no randomness
  141  the output's pipe was closed";

/// Hash, sign and encrypt files with post-quantum cryptography
#[derive(Parser)]
#[command(name = "qedcrypt", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Hash(hash::Hash),
    Keygen(keys::Keygen),
    Pubkey(keys::Pubkey),
    Encaps(kem::Encaps),
    Decaps(kem::Decaps),
    Sign(sign::Sign),
    Verify(sign::Verify),
    Seal(seal::Seal),
    Open(seal::Open),
    Info(info::Info),
    /// Print the script that completes this command in a shell
    #[command(after_help = "\
Examples:
  source <(qedcrypt completions bash)
  qedcrypt completions fish > ~/.config/fish/completions/qedcrypt.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
