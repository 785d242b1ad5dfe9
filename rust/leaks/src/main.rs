//! Runs one of the leak checks. Use it through `scripts/leaks`, which builds it as they need.

use std::process::ExitCode;

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn run() -> Result<(), String> {
    use qedcrypt_leaks::{scenarios::Selection, taint, trace};
    use qedcrypt_stepper::Method;

    const USAGE: &str = "usage: qedcrypt-leaks taint|taint-controls|trace|trap [--all] [FILTER...]";

    let mut arguments = std::env::args().skip(1);
    let check = arguments.next().ok_or(USAGE)?;
    let selection = Selection::from_arguments(arguments)?;
    match check.as_str() {
        "taint" => taint::check(&selection),
        "taint-controls" => taint::check_controls(),
        "trace" => trace::check(&selection, Method::Displaced),
        "trap" => trace::check(&selection, Method::Trap),
        _ => Err(USAGE.to_owned()),
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
fn run() -> Result<(), String> {
    Err("the leak checks need Linux on x86-64".to_owned())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
