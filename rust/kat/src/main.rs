//! Runs known-answer files through the library, on every backend that the processor has.

mod case;
mod ciphers;
mod files;
mod frodokem;
mod hpke;
mod mldsa;
mod mlkem;
mod runner;
mod sha2;
mod sha3;
mod skips;

use std::path::PathBuf;
use std::process::ExitCode;

use qedcrypt::Backend;

use runner::Runner;
use skips::Skips;

const USAGE: &str = "usage: qedcrypt-kat [--expect-backend NAME] PATH...

Runs <algorithm>_<operation>_<source>.jsonl files, or folders of them, through the library.

  --expect-backend NAME  fail unless the library chooses this backend by itself";

fn run() -> Result<bool, String> {
    let mut paths = Vec::new();
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match &*argument.to_string_lossy() {
            "-h" | "--help" => {
                println!("{USAGE}");
                return Ok(true);
            }
            "--expect-backend" => {
                let name = arguments.next().ok_or("--expect-backend needs a backend's name")?;
                expect_backend(&name.to_string_lossy())?;
            }
            option if option.starts_with('-') => {
                return Err(format!("unknown option {option}\n{USAGE}"));
            }
            _ => paths.push(PathBuf::from(&argument)),
        }
    }
    if paths.is_empty() {
        return Err(format!("no file or folder given\n{USAGE}"));
    }

    let mut runner = Runner::new(Skips::committed()?);
    println!("backends: {}", runner.backend_names().join(", "));
    for path in &paths {
        runner.run_path(path);
    }
    println!("{}", runner.total);
    Ok(runner.total.passed > 0 && runner.total.failed == 0)
}

fn expect_backend(name: &str) -> Result<(), String> {
    let chosen = Backend::current().name();
    if chosen == name {
        Ok(())
    } else {
        Err(format!("the library chose the {chosen} backend, not {name}"))
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}
