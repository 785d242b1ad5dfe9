//! Puts requests to a Lean program, and compares its answers with Rust's.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Mutex;

/// A request, and Rust's answer to it. Aeneas/Tests/Requests.lean describes their form.
pub struct Case {
    pub request: String,
    pub expected: String,
}

impl Case {
    /// A case that must fail: this one's request, with the answer to `other`.
    pub fn crossed_with(self, other: Self) -> Self {
        Self { request: self.request, expected: other.expected }
    }
}

pub fn word(bytes: &[u8]) -> String {
    format!("x{}", hex::encode(bytes))
}

/// A request of a name and then byte strings.
pub fn request(name: &str, arguments: &[&[u8]]) -> String {
    arguments.iter().fold(name.to_owned(), |request, bytes| format!("{request} {}", word(bytes)))
}

/// The text of an outcome, or its error as Aeneas/Tests/Library/Outcomes.lean shows it.
pub fn outcome(outcome: Result<String, qedcrypt::Error>) -> String {
    outcome.unwrap_or_else(|error| format!("{error:?}"))
}

pub fn random_bytes(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| random.u8(..)).collect()
}

fn prove(args: &[&str]) -> String {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../prove");
    let output = Command::new(script).args(args).stderr(Stdio::inherit()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "scripts/prove {} failed:\n{text}", args.join(" "));
    text
}

/// Checks that the `main` of `module` agrees with Rust on all `cases`, and on none of `controls`.
pub fn compare(module: &str, cases: &[Case], controls: &[Case]) {
    // Tests share modules, so they build one at a time.
    static BUILDING: Mutex<()> = Mutex::new(());
    let building = BUILDING.lock();
    prove(&[module]);
    drop(building);

    let requests: String = cases.iter().chain(controls).map(|c| c.request.clone() + "\n").collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, requests).unwrap();
    let output = prove(&["--run", module, file.path().to_str().unwrap()]);
    let answers: Vec<_> = output.lines().collect();
    assert_eq!(answers.len(), cases.len() + controls.len(), "Lean left requests unanswered");

    let (answers, control_answers) = answers.split_at(cases.len());
    let found = disagreements(cases, answers);
    let first = found[..found.len().min(20)].join("\n");
    assert!(found.is_empty(), "{} of {} cases differ:\n{first}", found.len(), cases.len());
    assert_eq!(disagreements(controls, control_answers).len(), controls.len(), "a control passed");
    assert!(!control_answers.contains(&"malformed request"), "a control failed for another reason");
    println!("{module}: {} cases agree, and {} controls differ", cases.len(), controls.len());
}

fn disagreements(cases: &[Case], answers: &[&str]) -> Vec<String> {
    let different = cases.iter().zip(answers).filter(|(case, answer)| case.expected != **answer);
    let show = |(Case { request, expected }, answer): (&Case, _)| {
        format!("{request:.150}\n  Rust: {expected:.150}\n  Lean: {answer:.150}")
    };
    different.map(show).collect()
}
