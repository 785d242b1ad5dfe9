//! The command, on small projects: what it refuses, how it merges the targets, and what `--check`
//! finds.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// Code outside the subset, a line each, and words that the error for that line must have.
const UNSUPPORTED: [(&str, &str); 30] = [
    ("pub fn float(x: f32) -> f32 { x }", "the type `f32`"),
    ("pub fn pointer(p: *const u8) -> u8 { unsafe { *p } }", "the type `*const u8`"),
    ("pub fn address(s: &[u8]) -> usize { s.as_ptr() as usize }", "`core::slice::as_ptr`"),
    ("pub fn assembly() { unsafe { core::arch::asm!(\"nop\") } }", "inline assembly"),
    ("pub fn object(_: &dyn core::fmt::Debug) {}", "the type `dyn"),
    ("pub fn callback(f: fn(u8) -> u8) -> u8 { f(1) }", "fn(u8) -> u8"),
    ("pub fn transmute(x: u32) -> i32 { unsafe { core::mem::transmute(x) } }", "transmute"),
    (
        "ARM pub fn bits(v: core::arch::aarch64::uint8x16_t) -> u128 { \
         unsafe { core::mem::transmute(v) } }",
        "a `transmute` from `core::arch::uint8x16_t` to `u128`",
    ),
    ("ARM pub fn pair(_: core::arch::aarch64::uint8x8x2_t) {}", "uint8x8x2_t"),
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

/// Items that must not differ between the targets, a line each, and words of the error.
const DIFFERENCES: [(&str, &str); 10] = [
    ("pub struct Wide { X86 pub a: u8, ARM pub a: u16 }", "`Wide` differs"),
    ("pub struct Named { X86 pub a: u8, ARM pub b: u8 }", "`Named` differs"),
    ("pub enum Choice { A, ARM B }", "`Choice` differs"),
    ("pub trait Shared { X86 fn extra(); }", "`Shared` differs"),
    ("pub const WIDTH: u8 = if cfg!(target_arch = \"x86_64\") { 32 } else { 16 };", "`WIDTH`"),
    ("pub fn quiet() -> bool { cfg!(target_arch = \"x86_64\") }", "calls a token's `detect`"),
    ("pub fn swapped(a: u8, b: u8) -> u8 { X86 let c = a; ARM let c = b; c }", "`swapped` differs"),
    ("pub fn wider(X86 _: u8) { X86 arch::x86::Wide::detect(); }", "another signature"),
    (
        "pub fn part() { X86 arch::x86::Wide::detect(); for i in 0..2 { X86 assert!(i < 2); } }",
        "`part.loop0` differs",
    ),
    ("X86 pub fn twin() { arch::x86::Wide::detect(); }", "another item, at line 11"),
];

/// A token for each target.
const TOKENS: &str = "pub mod arch {
    X86 pub mod x86 { pub struct Wide; impl Wide { pub fn detect() -> bool { true } } }
    ARM pub mod aarch64 { pub struct Neon; impl Neon { pub fn detect() -> bool { true } } }
}";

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
    let cross = Path::new(env!("CARGO_MANIFEST_DIR")).join("../cross");
    symlink(cross, root.path().join("scripts/cross")).unwrap();
    root
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn write_script(path: &Path, commands: &str) {
    write(path, &format!("#!/bin/sh\n{commands}\n"));
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

/// `source`, with `X86` and `ARM` as the attributes that keep an item for one target.
fn for_targets(source: &str) -> String {
    let source = source.replace("X86", "#[cfg(target_arch = \"x86_64\")]");
    source.replace("ARM", "#[cfg(target_arch = \"aarch64\")]")
}

/// The model of the root module of the library `source`, without its comments.
fn model(source: &str) -> String {
    let root = project(source);
    succeeds(&mut extract(&root));
    let text = fs::read_to_string(root.path().join("Aeneas/Extracted/Lib.lean")).unwrap();
    text.lines().filter(|line| !line.starts_with("/--")).map(|line| format!("{line}\n")).collect()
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

/// Checks that each line of code, followed by `rest`, gets an error that has its words.
fn assert_refused(lines: &[(&str, &str)], rest: &str, kind: &str) {
    let source: Vec<_> = lines.iter().map(|(code, _)| *code).chain([rest]).collect();
    let root = project(&for_targets(&source.join("\n")));
    let messages = errors(&mut extract(&root));
    for (line, (code, words)) in (1..).zip(lines) {
        let start = format!("error: rust/src/lib.rs:{line}: {kind}");
        let found =
            messages.lines().any(|error| error.starts_with(&start) && error.contains(words));
        assert!(found, "no error with \"{words}\" for line {line}, `{code}`, in:\n{messages}");
    }
    assert!(!root.path().join("Aeneas/Extracted").exists());
}

#[test]
fn an_unsupported_construct_is_an_error_at_its_line() {
    assert_refused(&UNSUPPORTED, "", "unsupported: ");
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

#[test]
fn an_untested_compiler_is_refused() {
    let root = project("");
    let rustc = root.path().join("rustc");
    write_script(&rustc, "echo 'rustc 1.97.0 (0123abcde 2026-07-07)'");
    let messages = errors(extract(&root).env("RUSTC", rustc));
    assert!(messages.contains("1.95 and 1.96 only, but found `rustc 1.97.0"), "{messages}");
}

#[test]
fn a_target_without_a_compiler_is_an_error() {
    let root = project("");
    let (rustc, cross) = (root.path().join("rustc"), root.path().join("scripts/cross"));
    write_script(&rustc, r#"case "$*" in *aarch64*) echo missing ;; *) exec rustc "$@" ;; esac"#);
    fs::remove_file(&cross).unwrap();
    write_script(&cross, "echo 'this needs Debian' >&2; exit 1");
    let messages = errors(extract(&root).env("RUSTC", rustc));
    assert!(messages.contains("`rustup target add aarch64-unknown-linux-gnu`"), "{messages}");
    assert!(messages.contains("this needs Debian"), "{messages}");
}

#[test]
fn a_target_feature_function_requires_its_features() {
    let model = model(&for_targets(
        "X86 pub fn outer() {
             #[target_feature(enable = \"sse4.1,avx2\")] fn inner() {}
             unsafe { inner() }
         }
         pub fn other() {}",
    ));
    assert!(
        model.contains("def outer.inner [Cpu] : Result Unit := do\n  Cpu.require [.sse4_1, .avx2]")
    );
    assert!(model.contains("def outer [Cpu] :") && model.contains("def other :"), "{model}");
}

#[test]
fn only_a_function_that_dispatches_may_differ() {
    assert_refused(&DIFFERENCES, &format!("ARM pub fn twin() {{}} {TOKENS}"), "");
}

#[test]
fn one_target_cannot_use_the_code_of_the_other() {
    let line = "pub struct S; pub trait T {} pub fn g<A: T>() {} pub fn f() { g::<S>() }";
    let impls = "X86 impl T for S {} mod shell { ARM impl crate::T for crate::S {} }";
    assert_refused(&[(line, "`S.T`, which is not extracted")], impls, "unsupported: ");
}

#[test]
fn the_targets_are_merged() {
    let source = "pub fn same(x: u8) -> u8 { x }
        X86 pub fn left(x: u8) -> u8 { x }
        ARM pub fn right(x: u8) -> u8 { x }
        pub fn choose(x: u8) -> u8 {
            let y = same(x);
            if y == 0 { return 1; }
            X86 if arch::x86::Wide::detect() { return left(y); }
            ARM if arch::aarch64::Neon::detect() { return right(y); }
            x
        }
        pub fn caller() -> u8 { choose(2) }
        pub trait Kernel { fn run() -> u8 { 0 } }
        impl Kernel for u8 {}
        ARM impl Kernel for u16 { fn run() -> u8 { 1 } }";
    let model = model(&for_targets(&format!("{source} {TOKENS}")));
    let choose = "def choose [Cpu] (x : U8) : Result U8 := do
  let y ← same x
  if y = 0#u8 then
    ok 1#u8
  else
    match Cpu.target with
    | .x86_64 =>
      let t ← arch.x86.Wide.detect
      if t then
        left y
      else
        ok x
    | .aarch64 =>
      let t ← arch.aarch64.Neon.detect
      if t then
        right y
      else
        ok x
";
    // An override on one target makes the method a field on both.
    let kernel = "structure Kernel (_Self : Type) where\n  run : Result U8";
    for text in ["def same (", "def left (", "def right (", "def caller [Cpu]", choose, kernel] {
        assert_eq!(model.matches(text).count(), 1, "`{text}` in:\n{model}");
    }
}

#[test]
fn neon_is_translated() {
    let model = model(&for_targets(
        "ARM use core::{arch::aarch64::*, mem::transmute};
         ARM pub unsafe fn copy(from: &[i16], to: &mut [u8]) {
             unsafe { vst1q_u8(to.as_mut_ptr(), transmute(vld1q_s16(from.as_ptr()))) }
         }
         ARM pub unsafe fn high(a: u64) -> uint64x1_t {
             unsafe { vget_high_u64(vshrq_n_u64::<3>(transmute(vmull_p64(a, a)))) }
         }",
    ));
    let expected = [
        "import Aeneas.Intrinsics.AArch64",
        "let t ← AArch64.vld1q_s16 «from»\n  AArch64.vst1q_u8 to t\n",
        "def high [Cpu] (a : U64) : Result AArch64.V64",
        "let t ← AArch64.vmull_p64 a a\n  let t ← AArch64.vshrq_n_u64 3#i32 t.bv\n",
    ];
    for text in expected {
        assert!(model.contains(text), "`{text}` in:\n{model}");
    }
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
