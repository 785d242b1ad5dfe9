//! The command, on small projects: what it refuses, and what `--check` finds.

use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// Code outside the subset, a line each, and words that the error for that line must have.
const UNSUPPORTED: [(&str, &str); 28] = [
    ("pub fn float(x: f32) -> f32 { x }", "the type `f32`"),
    ("pub fn pointer(p: *const u8) -> u8 { unsafe { *p } }", "the type `*const u8`"),
    ("pub fn address(s: &[u8]) -> usize { s.as_ptr() as usize }", "`core::slice::as_ptr`"),
    ("pub fn assembly() { unsafe { core::arch::asm!(\"nop\") } }", "inline assembly"),
    ("pub fn object(_: &dyn core::fmt::Debug) {}", "the type `dyn"),
    ("pub fn callback(f: fn(u8) -> u8) -> u8 { f(1) }", "fn(u8) -> u8"),
    ("pub fn transmute(x: u32) -> i32 { unsafe { core::mem::transmute(x) } }", "transmute"),
    ("pub fn no_model(x: u8) -> u8 { x.isqrt() }", "`core::num::isqrt` on `u8`"),
    ("pub fn lazy(s: &[u8]) -> usize { s.iter().filter(|x| **x > 1).count() }", "filter"),
    ("pub fn endless() { for _ in 0u8.. {} }", "iterating over `core::ops::RangeFrom<u8>`"),
    (
        "pub fn counter() -> [u8; 2] { let mut n = 0; core::array::from_fn(|_| { n += 1; n }) }",
        "changes a captured",
    ),
    (
        "pub fn cursor(mut s: &mut [u8]) { while !s.is_empty() { s = &mut s[1..]; } }",
        "pointing a `&mut`",
    ),
    (
        "pub fn either(c: bool, a: &mut u8, b: &mut u8) { *(if c { a } else { b }) = 1; }",
        "holds a `&mut`",
    ),
    ("pub fn exchange(s: &mut [&mut u8]) { s.swap(0, 1); }", "moving a `&mut`"),
    ("pub fn overwrite<'a>(s: &mut [&'a mut u8], r: &'a mut u8) { s[0] = r; }", "storing a `&mut`"),
    (
        "fn same<T>(x: T) -> T { x } pub fn generic(r: &mut u8) { *same(r) = 1; }",
        "as a generic argument",
    ),
    ("pub struct Writer<'a>(pub &'a mut [u8]);", "a field of type `&mut [u8]`"),
    ("pub struct Shared(pub core::cell::Cell<u8>);", "the type `core::cell::Cell<u8>`"),
    ("pub struct Guard; impl Drop for Guard { fn drop(&mut self) {} }", "`Drop` outside the shell"),
    (
        "#[derive(Copy)] struct O(u8); impl Clone for O { fn clone(&self) -> O { O(0) } }",
        "is not `*self`",
    ),
    ("pub static mut GLOBAL: u8 = 0;", "`static mut`"),
    ("pub union Bits { pub word: u32 }", "a union"),
    ("pub fn block() -> u8 { 'out: { break 'out 1 } }", "a labelled block"),
    ("pub fn chain(o: Option<u8>) { if let Some(x) = o && x > 1 {} }", "`let` chain"),
    ("pub fn guard(o: Option<u8>) -> bool { matches!(o, Some(x) if x > 1) }", "a guard"),
    ("pub fn slice(s: &[u8]) -> bool { matches!(s, [_, _]) }", "a slice pattern"),
    ("pub fn escape(o: Option<u8>) -> Option<u8> { panic!(\"{}\", o?) }", "a panic's message"),
    (
        "mod shell { pub fn hidden() {} } pub fn calls_shell() { shell::hidden() }",
        "`shell::hidden`, which has no model",
    ),
];

/// A project whose library is `source`.
fn project(source: &str) -> TempDir {
    let root = TempDir::new().unwrap();
    for (folder, name, source) in
        [("rust", "qedcrypt", source), ("scripts/extractor", "constructs", "")]
    {
        let manifest = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n");
        write(&root.path().join(folder).join("Cargo.toml"), &manifest);
        write(&root.path().join(folder).join("src/lib.rs"), &format!("#![no_std] {source}"));
    }
    write(&root.path().join("Aeneas/Core/Shell.lean"), "");
    root
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn extract(root: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qedcrypt-extractor"));
    command.arg("--root").arg(root.path());
    command
}

fn succeeds(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The messages of a command that must fail without a panic.
fn errors(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{messages}");
    messages
}

#[test]
fn an_unsupported_construct_is_an_error_at_its_line() {
    let root = project(&UNSUPPORTED.map(|(code, _)| code).join("\n"));
    let messages = errors(&mut extract(&root));
    for (line, (code, words)) in (1..).zip(UNSUPPORTED) {
        let start = format!("error: rust/src/lib.rs:{line}: unsupported: ");
        let found =
            messages.lines().any(|error| error.starts_with(&start) && error.contains(words));
        assert!(found, "no error with \"{words}\" for line {line}, `{code}`, in:\n{messages}");
    }
    assert!(!root.path().join("Aeneas/Extracted").exists());
}

#[test]
fn an_error_names_the_line_of_the_expression() {
    let root = project("pub fn f(x: u8) -> u8 {\nlet y = x ^ 1;\nassert!(y.isqrt() > 0);\ny\n}");
    assert!(
        errors(&mut extract(&root)).contains("rust/src/lib.rs:3: unsupported: `core::num::isqrt`")
    );
}

#[test]
fn recursion_is_an_error() {
    let root = project("pub fn ping() { pong() }\npub fn pong() { ping() }");
    assert!(
        errors(&mut extract(&root))
            .contains("lib.rs:1: unsupported: recursion, through ping, pong")
    );
}

#[test]
fn an_ambiguous_impl_is_an_error() {
    let root = project(
        "pub trait Marked {} pub trait Named { fn name() {} } pub struct Plain;
         impl<T: Marked> Named for T {} impl Named for Plain {}
         pub fn name() { Plain::name() }",
    );
    assert!(
        errors(&mut extract(&root))
            .contains("lib.rs:3: unsupported: `Plain: Named`, which several")
    );
}

#[test]
fn code_that_does_not_compile_gets_the_compilers_error() {
    let root = project("pub fn f() -> u8 { true }");
    assert!(errors(&mut extract(&root)).contains("mismatched types"));
}

/// The translation of `&mut` relies on the borrow checker.
#[test]
fn code_that_borrows_wrongly_gets_the_compilers_error() {
    let root = project("pub fn f(a: &mut [u8]) { let x = &mut a[0]; let y = a[0]; *x = y; }");
    assert!(errors(&mut extract(&root)).contains("mutably borrowed"));
}

#[cfg(unix)]
#[test]
fn an_untested_compiler_is_refused() {
    use std::os::unix::fs::PermissionsExt;
    let root = project("");
    let rustc = root.path().join("rustc");
    write(&rustc, "#!/bin/sh\necho 'rustc 1.97.0 (0123abcde 2026-07-07)'\n");
    fs::set_permissions(&rustc, fs::Permissions::from_mode(0o755)).unwrap();
    let messages = errors(extract(&root).env("RUSTC", rustc));
    assert!(messages.contains("1.95 and 1.96 only, but found `rustc 1.97.0"), "{messages}");
}

#[test]
fn a_target_feature_function_requires_its_features() {
    let root = project(
        "pub fn outer() {
             #[target_feature(enable = \"sse4.1,avx2\")] fn inner() {}
             unsafe { inner() }
         }
         pub fn other() {}",
    );
    succeeds(&mut extract(&root));
    let model = fs::read_to_string(root.path().join("Aeneas/Extracted/Lib.lean")).unwrap();
    assert!(
        model.contains("def outer.inner [Cpu] : Result Unit := do\n  Cpu.require [.sse4_1, .avx2]")
    );
    assert!(model.contains("def outer [Cpu] :") && model.contains("def other :"), "{model}");
}

#[test]
fn check_finds_a_stale_model_and_changes_nothing() {
    let root = project("pub fn f() -> u8 { 1 }");
    let (model, stray) = (
        root.path().join("Aeneas/Extracted/Lib.lean"),
        root.path().join("Aeneas/Extracted/Old.lean"),
    );
    assert!(errors(extract(&root).arg("--check")).contains("Lib.lean is out of date"));
    succeeds(&mut extract(&root));
    succeeds(extract(&root).arg("--check"));

    write(&root.path().join("rust/src/lib.rs"), "pub fn f() -> u8 { 2 }");
    write(&stray, "");
    let messages = errors(extract(&root).arg("--check"));
    assert!(
        messages.contains("Lib.lean is out of date")
            && messages.contains("Old.lean is out of date")
    );
    assert!(fs::read_to_string(&model).unwrap().contains("1#u8") && stray.exists());

    succeeds(&mut extract(&root));
    assert!(fs::read_to_string(&model).unwrap().contains("2#u8") && !stray.exists());
}
