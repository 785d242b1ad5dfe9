//! The hand models of feature detection name the features that the Rust asks the processor for.

use std::collections::BTreeMap;

const RUST: &str = include_str!("../../../rust/src/arch/detect.rs");
const LEAN: &str = include_str!("../../../Aeneas/Core/Shell.lean");

/// The features that each function `has_…` stands for, by the rest of its name.
type Features = BTreeMap<String, Vec<String>>;

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// The features in a list with commas, as Lean spells them.
fn list(text: &str) -> Vec<String> {
    text.split(',').map(|name| name.trim().trim_matches(['"', '.']).replace('.', "_")).collect()
}

/// The features that one condition of a function asks for, given the source `before` the function.
fn asked(condition: &str, before: &str) -> Vec<String> {
    if let Some(name) = condition.strip_suffix("::get()") {
        // The targets reuse names, so it is the last declaration that counts.
        let (_, rest) = before.rsplit_once(&format!("cpufeatures::new!({name},")).unwrap();
        return list(rest.split_once(')').unwrap().0);
    }
    match condition {
        // The code is compiled only for a target that has NEON.
        "has_neon()" | "ALLOWED.load(Relaxed)" => vec!["neon".into()],
        _ if condition.starts_with("allows(") => Vec::new(),
        _ => panic!("`{condition}` is no condition that this test knows"),
    }
}

fn in_rust(source: &str) -> Features {
    let function = |(offset, _)| {
        let (before, rest) = source.split_at(offset);
        let conditions = between(rest, "{", "}").split("&&");
        let features = conditions.flat_map(|condition| asked(condition.trim(), before));
        (between(rest, "has_", "(").to_owned(), features.collect())
    };
    source.match_indices("fn has_").map(function).collect()
}

fn in_lean() -> Features {
    let model = |rest| (between(rest, "has_", " ").to_owned(), list(between(rest, "([", "].all")));
    LEAN.split("def arch.detect.").skip(1).map(model).collect()
}

#[test]
fn detection_is_modelled_with_the_same_features() {
    assert_eq!(in_rust(RUST), in_lean());
}

#[test]
fn a_wrong_feature_on_either_target_is_found() {
    for (right, wrong) in [("\"popcnt\"", "\"lzcnt\""), ("sha3::get()", "sha2::get()")] {
        assert_ne!(in_rust(&RUST.replace(right, wrong)), in_lean(), "{wrong}");
    }
}
