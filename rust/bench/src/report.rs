//! The results as a table for people, or as tab-separated lines for programs.

use crate::inputs::KEYS;
use crate::suite::distinct;
use crate::timing::{ROUNDS, Time};

const FRODOKEM_NOTE: &str = "FrodoKEM is timed over one key, and its only peer here is a weak one: \
    the authors' AVX2 C beats that by about 5 times, and in key generation by 1.3 to 2.5.\n";

pub fn tsv(times: &[Time]) -> String {
    let line = |t: &Time| format!("{}\t{}\t{:.0}\n", t.operation, t.library, t.nanoseconds);
    times.iter().map(line).collect()
}

/// A Markdown table with a row for each operation and a column for each library.
pub fn table(times: &[Time]) -> String {
    let libraries = distinct(times.iter().map(|time| time.library.as_str()));
    let header = ["operation", "ratio", "fastest peer"].iter().chain(&libraries);
    let mut rows = vec![header.map(|title| title.to_string()).collect()];
    let operations = times.chunk_by(|a, b| a.operation == b.operation);
    rows.extend(operations.map(|times| row(times, &libraries)));
    let has_frodokem = times.iter().any(|time| time.operation.starts_with("frodo"));
    let note = if has_frodokem { FRODOKEM_NOTE } else { "" };
    format!(
        "Processor: {}\n\
         Times in µs: the minimum over {ROUNDS} interleaved rounds; public-key operations over {KEYS} keys.\n\
         Ratio: the fastest peer's time divided by qedcrypt's.\n{note}\n{}",
        processor(),
        align(&rows)
    )
}

/// The cells for one operation.
fn row(times: &[Time], libraries: &[&str]) -> Vec<String> {
    let time_of = |library: &str| times.iter().find(|time| time.library == library);
    let peers = times.iter().filter(|time| time.is_peer);
    let fastest = peers.min_by(|a, b| a.nanoseconds.total_cmp(&b.nanoseconds));
    let ratio = fastest
        .zip(time_of("qedcrypt"))
        .map(|(peer, ours)| format!("{:.2}", peer.nanoseconds / ours.nanoseconds));

    let mut cells =
        vec![Some(times[0].operation.clone()), ratio, fastest.map(|peer| peer.library.clone())];
    for library in libraries {
        cells.push(time_of(library).map(|time| microseconds(time.nanoseconds)));
    }
    cells.into_iter().map(|cell| cell.unwrap_or_else(|| "-".to_owned())).collect()
}

fn microseconds(nanoseconds: f64) -> String {
    format!("{:.1$}", nanoseconds / 1e3, if nanoseconds < 1e3 { 3 } else { 2 })
}

/// Pads the cells into columns, the first to the left and the rest to the right.
fn align(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let mut text = String::new();
    for (index, row) in rows.iter().enumerate() {
        text += &format!("| {:<1$} |", row[0], width(0));
        for (column, cell) in row.iter().enumerate().skip(1) {
            text += &format!(" {cell:>0$} |", width(column));
        }
        text += "\n";
        if index == 0 {
            text += &format!("|{}|", "-".repeat(width(0) + 2));
            for column in 1..row.len() {
                text += &format!("{}:|", "-".repeat(width(column) + 1));
            }
            text += "\n";
        }
    }
    text
}

/// The processor's name. Virtual machines shorten it, so the family and model go with it.
fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        _ => match (field("CPU implementer"), field("CPU part")) {
            (Some(implementer), Some(part)) => {
                format!("Arm implementer {implementer}, part {part}")
            }
            _ => format!("unidentified {}", std::env::consts::ARCH),
        },
    }
}
