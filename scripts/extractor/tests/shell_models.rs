//! The hand models of feature detection name the features that the Rust asks the processor for.

use std::collections::BTreeMap;

const RUST: &str = include_str!("../../../rust/src/arch/detect.rs");
const LEAN: &str = include_str!("../../../Aeneas/Core/Shell.lean");

/// For each `start` in `text`, the first word after it and the others before `end`, less `ignored`.
fn lists<'a>(
    text: &'a str,
    start: &str,
    end: &str,
    ignored: &[&str],
) -> BTreeMap<&'a str, Vec<&'a str>> {
    let list = |rest: &'a str| {
        let words = rest.split_once(end).unwrap().0.split(|c: char| !c.is_alphanumeric());
        let mut words = words.filter(|word| !word.is_empty() && !ignored.contains(word));
        (words.next().unwrap(), words.collect())
    };
    text.split(start).skip(1).map(list).collect()
}

#[test]
fn detection_is_modelled_with_the_same_features() {
    let in_rust = lists(RUST, "cpufeatures::new!(", ")", &[]);
    let in_lean = lists(LEAN, "def arch.detect.has_", ".all", &["Cpu", "Result", "Bool", "ok"]);
    assert!(!in_rust.is_empty());
    assert_eq!(in_rust, in_lean);
}
