//! The functions of the crate `constructs`. A panic in Rust must be a `fail` in Lean.

use crate::lean::{Case, compare, random_bytes, word};
use constructs::{borrows, control, data, generics, integers, iterators, slices};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

type Input = (u64, u64, Vec<u8>);

const INTEGER_MODULES: [(&str, &[&str]); 4] = [
    ("integers/on_u8/", integers::on_u8::NAMES),
    ("integers/on_u64/", integers::on_u64::NAMES),
    ("integers/on_i16/", integers::on_i16::NAMES),
    ("integers/on_i128/", integers::on_i128::NAMES),
];

const OTHER_MODULES: [(&str, &[&str]); 6] = [
    ("borrows/", borrows::NAMES),
    ("control/", control::NAMES),
    ("data/", data::NAMES),
    ("generics/", generics::NAMES),
    ("iterators/", iterators::NAMES),
    ("slices/", slices::NAMES),
];

thread_local! {
    /// Whether a panic on this thread is an outcome, and so is not reported.
    static PANIC_IS_OUTCOME: Cell<bool> = const { Cell::new(false) };
}

fn case(module: &str, name: &str, (a, b, bytes): &Input) -> Case {
    let mut after = bytes.clone();
    PANIC_IS_OUTCOME.set(true);
    let run = AssertUnwindSafe(|| constructs::run(module, name, *a, *b, &mut after));
    let outcome = panic::catch_unwind(run);
    PANIC_IS_OUTCOME.set(false);
    Case {
        request: format!("{module} {name} {a} {b} {}", word(bytes)),
        expected: outcome.map_or("panic".into(), |value| format!("{value} {}", word(&after))),
    }
}

/// Every pair of edges of a type of `bits` bits, and some random pairs of every size.
fn integer_inputs(bits: u32, random: &mut fastrand::Rng) -> Vec<Input> {
    let (width, sign) = (u64::from(bits), 1 << (bits.min(64) - 1));
    let edges = [0, 1, 2, width - 1, width, sign - 1, sign, u64::MAX];
    let mut pairs: Vec<_> = edges.iter().flat_map(|&a| edges.map(|b| (a, b))).collect();
    let mut any = || (random.i64(..) >> random.u32(..64)).cast_unsigned();
    pairs.extend((0..16).map(|_| (any(), any())));
    pairs.into_iter().map(|(a, b)| (a, b, Vec::new())).collect()
}

/// Every pair of small numbers, the largest numbers, and every small length of the bytes.
fn other_inputs(random: &mut fastrand::Rng) -> Vec<Input> {
    let mut shapes: Vec<_> = (0..6).flat_map(|a| (0..6).map(move |b| (a, b, 7))).collect();
    shapes.extend([(u64::MAX, 1, 4), (1, u64::MAX, 4), (u64::MAX, u64::MAX, 4)]);
    for length in 0..10 {
        shapes.push((length.max(1) - 1, length, length));
        shapes.push((random.u64(..=length + 1), random.u64(..=length + 1), length));
    }
    shapes.extend((0..4).map(|_| (random.u64(..), random.u64(..), 12)));
    shapes.into_iter().map(|(a, b, length)| (a, b, random_bytes(random, length as usize))).collect()
}

#[test]
fn each_construct_behaves_as_in_rust() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !PANIC_IS_OUTCOME.get() {
            report(panic);
        }
    }));

    let mut random = fastrand::Rng::with_seed(1);
    let mut cases = Vec::new();
    for (module, names) in INTEGER_MODULES.into_iter().chain(OTHER_MODULES) {
        let bits = module.trim_matches(|c: char| !c.is_ascii_digit()).parse();
        for name in names {
            let inputs = match bits {
                Ok(bits) => integer_inputs(bits, &mut random),
                Err(_) => other_inputs(&mut random),
            };
            let new: Vec<_> = inputs.iter().map(|input| case(module, name, input)).collect();
            assert!(new.iter().any(|case| case.expected != "panic"), "{name} never returns");
            cases.extend(new);
        }
    }
    let panics = cases.iter().filter(|case| case.expected == "panic").count();
    println!("{panics} cases panic");
    assert!(panics > 0, "overflow checks and debug assertions must be on");

    let add = |a, b| case("integers/on_u8/", "add", &(a, b, Vec::new()));
    let swap = |b| case("slices/", "swap", &(0, b, vec![1, 2, 3]));
    let controls = [
        add(1, 1).crossed_with(add(1, 2)),
        add(255, 0).crossed_with(add(255, 1)),
        add(255, 1).crossed_with(add(255, 0)),
        swap(1).crossed_with(swap(2)),
    ];
    compare("Aeneas.Tests.Constructs.Main", &cases, &controls);
}
