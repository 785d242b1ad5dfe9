//! Interleaved rounds, of which each entry's fastest pass counts.

use std::io::{IsTerminal, stderr};
use std::time::Instant;

use crate::suite::{Entry, Output, Suite, distinct};

/// The entries take turns in each round, so that a slow spell of the machine hits all alike.
pub const ROUNDS: usize = 60;

/// Passes in a row within a round. The first of them warms the caches.
const PASSES: usize = 3;

/// One library's best time for one operation.
pub struct Time {
    pub operation: String,
    pub library: String,
    pub is_peer: bool,
    pub nanoseconds: f64,
}

/// Returns the mean time of an operation over one pass through its inputs, in nanoseconds.
fn pass(entry: &Entry) -> f64 {
    let mut run = entry.run.borrow_mut();
    let start = Instant::now();
    for index in 0..entry.inputs {
        run(index, &mut Output::Discard);
    }
    start.elapsed().as_secs_f64() * 1e9 / (entry.inputs * entry.elements) as f64
}

/// Times the suite. The result is grouped by operation.
pub fn measure(suite: &Suite) -> Vec<Time> {
    let operations = distinct(suite.entries.iter().map(|entry| entry.operation.as_str()));
    let mut best: Vec<_> = suite.entries.iter().map(|entry| (entry, f64::INFINITY)).collect();
    best.sort_by_key(|(entry, _)| operations.iter().position(|name| *name == entry.operation));

    for round in 1..=ROUNDS {
        show_progress(&format!("round {round} of {ROUNDS}"));
        for (entry, nanoseconds) in &mut best {
            if round % entry.interval != 0 {
                continue;
            }
            entry.library.activate();
            // A long pass warms the caches itself.
            for _ in 0..if entry.interval == 1 { PASSES } else { 1 } {
                *nanoseconds = nanoseconds.min(pass(entry));
            }
        }
    }
    show_progress("");

    let same_row = |a: &(&Entry, f64), b: &(&Entry, f64)| {
        a.0.operation == b.0.operation && a.0.library.name == b.0.library.name
    };
    best.chunk_by(same_row)
        .map(|routes| Time {
            operation: routes[0].0.operation.clone(),
            library: routes[0].0.library.name.clone(),
            is_peer: routes[0].0.library.is_peer(),
            nanoseconds: routes.iter().map(|route| route.1).fold(f64::INFINITY, f64::min),
        })
        .collect()
}

fn show_progress(text: &str) {
    if stderr().is_terminal() {
        eprint!("{text:20}\r");
    }
}
