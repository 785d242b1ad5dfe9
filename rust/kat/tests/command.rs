//! The runner as a command: what it counts, what it says and how it exits.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

struct Run {
    succeeded: bool,
    text: String,
}

impl Run {
    fn of(arguments: &[&Path]) -> Self {
        let output = Command::new(env!("CARGO_BIN_EXE_qedcrypt-kat")).args(arguments).output();
        let output = output.expect("the runner starts");
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!text.contains("panicked"), "{text}");
        Self { succeeded: output.status.success(), text }
    }

    fn of_file(name: &str, lines: &[String]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), lines.join("\n")).unwrap();
        Self::of(&[folder.path()])
    }

    fn last_line(&self) -> &str {
        self.text.lines().last().unwrap_or_default()
    }

    #[track_caller]
    fn assert_fails_with(&self, words: &[&str]) {
        assert!(!self.succeeded, "{}", self.text);
        for word in words {
            assert!(self.text.contains(word), "no `{word}` in:\n{}", self.text);
        }
    }
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// SHA3-256 of the empty message, with `changes` made; a null removes a field.
fn empty_hash(changes: Value) -> String {
    let mut case = json!({
        "id": "empty", "param": "SHA3-256", "msg": "",
        "md": "a7ffc6f8bf1ed76651c14756a061d662f580ff4de43b49fa82d80a4b80f8434a",
    });
    let fields = case.as_object_mut().unwrap();
    fields.extend(changes.as_object().unwrap().clone());
    fields.retain(|_, value| !value.is_null());
    case.to_string()
}

/// The first case of each committed file that satisfies `wanted`, with the file's name.
fn committed_cases(wanted: impl Fn(&Value) -> bool) -> Vec<(String, Value)> {
    let files = fs::read_dir(repository().join("KAT/vectors")).unwrap();
    let first = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let case = text.lines().map(|line| serde_json::from_str(line).unwrap()).find(&wanted)?;
        Some((path.file_name()?.to_str()?.to_owned(), case))
    };
    let cases: Vec<_> = files.filter_map(|entry| first(entry.unwrap().path())).collect();
    assert!(!cases.is_empty(), "KAT/vectors has no such case");
    cases
}

#[test]
fn the_committed_answers_pass() {
    let run = Run::of(&[&repository().join("KAT")]);
    assert!(run.succeeded, "{}", run.text);
    assert!(run.last_line().ends_with(" passed, 0 failed, 0 skipped"), "{}", run.text);
}

#[test]
fn a_case_counts_once_whatever_the_number_of_backends() {
    let run = Run::of_file("sha3_hash_x.jsonl", &[empty_hash(json!({}))]);
    assert!(run.succeeded);
    assert_eq!(run.last_line(), "1 passed, 0 failed, 0 skipped");
}

const EXPECTED_FIELDS: [&str; 27] = [
    "md",
    "out",
    "ek",
    "dk",
    "ct",
    "ss",
    "tag",
    "prk",
    "okm",
    "shared",
    "pk",
    "sk",
    "sig",
    "pk_hash",
    "sk_hash",
    "ct_hash",
    "ss_rejected",
    "sk_r",
    "pk_r",
    "sk_s",
    "pk_s",
    "sk_e",
    "pk_e",
    "enc",
    "ct_0",
    "ct_1",
    "export_out_0",
];

/// Whether the file `name` takes as an input a field that other operations produce.
fn is_input(field: &str, name: &str) -> bool {
    match field {
        "ek" | "dk" => !name.starts_with("mlkem_keygen_"),
        "pk" => name.starts_with("x25519_") || name.starts_with("mldsa_verify_"),
        "sk" => !name.starts_with("mldsa_keygen_"),
        "sig" => !name.starts_with("mldsa_sign_"),
        _ => false,
    }
}

#[test]
fn every_expected_value_is_compared() {
    for field in EXPECTED_FIELDS {
        for (name, mut case) in committed_cases(|c| c[field].is_string() && c["valid"] != false) {
            if is_input(field, &name) {
                continue;
            }
            let mut bytes = hex::decode(case[field].as_str().unwrap()).unwrap();
            match bytes.last_mut() {
                Some(last) => *last ^= 1,
                None => bytes.push(0),
            }
            case[field] = hex::encode(bytes).into();
            let run = Run::of_file(&name, &[case.to_string()]);
            run.assert_fails_with(&[&name, case["id"].as_str().unwrap(), "wrong `"]);
            assert_eq!(run.last_line(), "0 passed, 1 failed, 0 skipped");
        }
    }
}

#[test]
fn a_wrong_accumulated_digest_fails() {
    let case =
        json!({"id": "a", "param": "ML-KEM-512", "iterations": 1, "digest": "00".repeat(32)});
    let run = Run::of_file("mlkem_accumulated_x.jsonl", &[case.to_string()]);
    run.assert_fails_with(&["case a", "wrong `digest`"]);
}

#[test]
fn validity_must_match() {
    for (valid, message) in [(true, "an invalid input was accepted"), (false, "rejected: ")] {
        for (name, mut case) in committed_cases(|case| case["valid"] == valid) {
            case["valid"] = (!valid).into();
            // A MAC is compared with its tag before the library is asked to check that.
            let is_wrong_mac = !valid && name.starts_with("hmac_");
            let message = if is_wrong_mac { "wrong `tag`" } else { message };
            Run::of_file(&name, &[case.to_string()]).assert_fails_with(&[&name, message]);
        }
    }
}

#[test]
fn a_bad_case_is_named_and_the_rest_still_run() {
    let bad_lines = [
        (empty_hash(json!({"md": "a7ff"})), "case empty, on portable: wrong `md`: 32 bytes"),
        (empty_hash(json!({"md": null})), "case empty: missing field `md`"),
        (empty_hash(json!({"msg": null, "valid": false})), "case empty: missing field `msg`"),
        (empty_hash(json!({"id": null})), "missing field `id`"),
        (empty_hash(json!({"msg": "abc"})), "case empty: field `msg` is not bytes in hex"),
        (empty_hash(json!({"valid": "no"})), "case empty: field `valid` is not true or false"),
        (empty_hash(json!({"param": "SHA3-1"})), "case empty: unknown parameter set `SHA3-1`"),
        ("{\"id\": ".to_owned(), "not a JSON object"),
        ("[]".to_owned(), "not a JSON object"),
    ];
    for (line, message) in bad_lines {
        let good = empty_hash(json!({}));
        let run = Run::of_file("sha3_hash_x.jsonl", &[good.clone(), line, good]);
        run.assert_fails_with(&[&format!("sha3_hash_x.jsonl:2: {message}")]);
        assert_eq!(run.last_line(), "2 passed, 1 failed, 0 skipped");
    }
}

#[test]
fn impossible_lengths_are_failures() {
    let case = json!({"id": "n", "param": "SHAKE128", "msg": "", "out_len": u64::MAX, "out": ""});
    Run::of_file("shake_xof_x.jsonl", &[case.to_string()]).assert_fails_with(&["`out_len`"]);

    let case = json!({
        "id": "n", "param": "SHAKE128", "seed": "", "out": "",
        "first_len": 16, "min_len": 16, "max_len": 15,
    });
    Run::of_file("shake_monte_x.jsonl", &[case.to_string()]).assert_fails_with(&["`max_len`"]);
}

#[test]
fn a_skip_without_a_committed_reason_is_a_failure() {
    let run = Run::of_file("sha3_unknown_x.jsonl", &[empty_hash(json!({}))]);
    run.assert_fails_with(&["sha3_unknown_x.jsonl", "KAT/skips.txt"]);
    assert_eq!(run.last_line(), "0 passed, 1 failed, 0 skipped");
}

#[test]
fn only_a_listed_hpke_suite_is_skipped() {
    let (name, case) = committed_cases(|case| case["kdf_id"].is_number()).remove(0);
    let lines = [18, 0x7777].map(|kdf_id| {
        let mut case = case.clone();
        case["kdf_id"] = kdf_id.into();
        case.to_string()
    });
    let run = Run::of_file(&name, &[case.to_string(), lines[0].clone(), lines[1].clone()]);
    run.assert_fails_with(&["TurboSHAKE", "0x7777 is unknown"]);
    assert_eq!(run.last_line(), "1 passed, 1 failed, 1 skipped");
}

#[test]
fn nothing_to_run_is_a_failure() {
    Run::of(&[]).assert_fails_with(&["usage"]);
    Run::of(&[Path::new("absent.jsonl")]).assert_fails_with(&["absent.jsonl", "1 failed"]);
    Run::of_file("sha3_hash_x.jsonl", &[]).assert_fails_with(&["sha3_hash_x.jsonl", "no case"]);
    Run::of_file("notes.txt", &[]).assert_fails_with(&["no .jsonl file"]);
}

#[test]
fn an_unexpected_backend_is_a_failure() {
    let arguments = ["--expect-backend", "abacus", "KAT"].map(Path::new);
    Run::of(&arguments).assert_fails_with(&["not abacus"]);
}
