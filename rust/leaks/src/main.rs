//! Runs one of the leak checks. Use it through `scripts/leaks`, which builds it as each needs.

use std::process::ExitCode;

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn run() -> Result<(), String> {
    use qedcrypt_leaks::{taint, trace};

    match std::env::args_os().nth(1).as_ref().and_then(|argument| argument.to_str()) {
        Some("taint") => taint::check_operations(),
        Some("taint-controls") => taint::check_controls(),
        Some("trace") => trace::check(),
        _ => Err("usage: qedcrypt-leaks taint|taint-controls|trace".to_owned()),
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
