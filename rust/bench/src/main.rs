//! Times qedcrypt beside its peers in one run. See `docs/testing.md` for the method.

mod inputs;
mod libraries;
mod marked;
mod openssl;
mod report;
mod scope;
mod suite;
mod timing;

use std::io::{self, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: scripts/bench [--tsv] [FILTER...]
       scripts/bench --software [--tsv] [FILTER...]
       scripts/bench --count [OPTION...] [FILTER...]
       scripts/bench --report FILE
       scripts/bench --cost [LIBRARY...]

Times qedcrypt beside aws-lc-rs, graviola, libcrux, OpenSSL, RustCrypto, dalek, hpke and hpke-rs.

  FILTER      the start of an operation's name, such as mlkem768 or sha3-256
  --tsv       print operation<TAB>library<TAB>nanoseconds instead of a table
  --software  time the portable backend beside RustCrypto's software-only build
  --count     count AArch64 instructions under qemu instead; see --count --help
  --report    turn the output of --tsv into tables with targets and floors
  --cost      measure the size and the build time of an ML-KEM-768 program";

fn run() -> Result<String, String> {
    let (mut tsv, mut marked) = (false, false);
    let mut filters = Vec::new();
    for argument in std::env::args_os().skip(1) {
        match &*argument.to_string_lossy() {
            "--tsv" => tsv = true,
            "--marked" => marked = true,
            "-h" | "--help" => return Ok(format!("{USAGE}\n")),
            option if option.starts_with('-') => {
                return Err(format!("unknown option {option}\n{USAGE}"));
            }
            filter => filters.push(filter.to_owned()),
        }
    }

    let mut suite = libraries::suite();
    suite.select(&filters)?;
    if marked {
        return marked::run(&suite);
    }
    suite.check_agreement()?;
    let times = timing::measure(&suite);
    Ok(if tsv { report::tsv(&times) } else { report::table(&times) })
}

fn main() -> ExitCode {
    let printed = run().and_then(|text| {
        let written = io::stdout().write_all(text.as_bytes());
        written.map_err(|error| format!("cannot print the results: {error}"))
    });
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
