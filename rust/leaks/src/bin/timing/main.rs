//! Times each operation with a fixed secret and with random ones, in random order, and tests
//! whether the two classes differ. Run it with `scripts/leaks --timing`.

mod cases;
mod measure;
mod welch;

use std::process::ExitCode;
use std::time::Duration;

use qedcrypt::Backend;

use cases::CASES;
use measure::Class;

/// A |t| beyond this is taken for a leak. Chance alone stays below about 4.5.
const THRESHOLD: f64 = 10.0;

const USAGE: &str = "usage: scripts/leaks --timing [--backend NAME] [--seconds N] [CASE...]";

fn run() -> Result<(), String> {
    let (mut time, mut filters) = (Duration::from_secs(3), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--backend" => {
                let name = arguments.next().ok_or(USAGE)?;
                let backend = Backend::ALL.iter().find(|backend| backend.name() == name);
                let backend = backend.ok_or(format!("no backend is named `{name}`"))?;
                backend.force().map_err(|error| error.to_string())?;
            }
            "--seconds" => {
                let seconds = arguments.next().and_then(|text| text.parse().ok());
                time = seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()).ok_or(USAGE)?;
            }
            start if CASES.iter().any(|(name, _)| name.starts_with(start)) => {
                filters.push(argument)
            }
            _ => return Err(format!("no case's name starts with `{argument}`\n{USAGE}")),
        }
    }

    println!("{:<44}{:>10}{:>12}{:>8}", Backend::current().name(), "samples", "median ns", "|t|");
    let report = |name: &str, mut samples: Vec<(u64, Class)>| {
        samples.sort_unstable();
        let (t, median) = (welch::greatest_t(&samples), samples[samples.len() / 2].0);
        println!("{name:<44}{:>10}{median:>12}{t:>8.1}", samples.len());
        t > THRESHOLD
    };
    if !report("Control: a comparison that stops early", cases::control(time)) {
        return Err("the leaky control was missed, so this machine is too noisy".to_owned());
    }
    let mut suspects = Vec::new();
    for &(name, case) in CASES {
        let is_chosen = filters.is_empty() || filters.iter().any(|start| name.starts_with(start));
        if is_chosen && report(name, case(time)) {
            suspects.push(name);
        }
    }
    if suspects.is_empty() {
        return Ok(());
    }
    Err(format!("the time depends on the class of the secret in: {}", suspects.join("; ")))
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
