//! The `qedcrypt` command. `docs/command.md` is its manual.

mod arguments;
mod checksums;
mod commands;
mod failure;
mod hashes;
mod input;
mod output;
mod sealed;
mod staging;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use commands::{hash, info, kem, keys, seal, sign};
use failure::Outcome;

fn run(command: Command) -> Outcome {
    match command {
        Command::Hash(arguments) => hash::run(&arguments),
        Command::Keygen(arguments) => keys::generate(&arguments),
        Command::Pubkey(arguments) => keys::public(&arguments),
        Command::Encaps(arguments) => kem::encapsulate(&arguments),
        Command::Decaps(arguments) => kem::decapsulate(&arguments),
        Command::Sign(arguments) => sign::sign(&arguments),
        Command::Verify(arguments) => sign::verify(&arguments),
        Command::Seal(arguments) => seal::seal(&arguments),
        Command::Open(arguments) => seal::open(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "qedcrypt", &mut script);
            output::print(script)
        }
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => (failure.report() as u8).into(),
    }
}
