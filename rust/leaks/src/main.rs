//! Runs one of the leak checks. Use it through `scripts/leaks`, which builds it as they need.

use std::process::ExitCode;

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn run() -> Result<(), String> {
    use qedcrypt_leaks::{scenarios::Selection, taint, trace::stepped};
    use qedcrypt_stepper::Method;

    const USAGE: &str = "usage: qedcrypt-leaks taint|taint-controls|trace|trap [--all] [FILTER...]";

    let mut arguments = std::env::args().skip(1);
    let check = arguments.next().ok_or(USAGE)?;
    let selection = Selection::from_arguments(arguments)?;
    match check.as_str() {
        "taint" => taint::check(&selection),
        "taint-controls" => taint::check_controls(),
        "trace" => stepped::check(&selection, Method::Displaced),
        "trap" => stepped::check(&selection, Method::Trap),
        _ => Err(USAGE.to_owned()),
    }
}

#[cfg(all(target_arch = "aarch64", target_os = "linux"))]
fn run() -> Result<(), String> {
    use qedcrypt::Backend;
    use qedcrypt_leaks::{scenarios::Selection, trace::emulated};

    let mut arguments = std::env::args().skip(1);
    let backend = match arguments.next().as_deref() {
        Some("neon") => Backend::Neon,
        Some("portable") => Backend::Portable,
        _ => return Err("usage: qedcrypt-leaks neon|portable [--all] [FILTER...]".to_owned()),
    };
    emulated::check(&Selection::from_arguments(arguments)?, backend)
}

#[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_os = "linux")))]
fn run() -> Result<(), String> {
    Err("the leak checks need Linux on x86-64 or AArch64".to_owned())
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
