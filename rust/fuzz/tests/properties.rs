//! Each property on seeded inputs, under a cap on memory and on time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use qedcrypt::keys::{KeyFile, MAX_FILE_LEN, PrivateKey};
use qedcrypt_fuzz::{backends, c_api, decoders, key_files, sealed_files, sequences};

/// The most that a case may hold at once. A sealed file's longest chunk takes half of it.
const MEMORY_CAP: isize = 8 << 20;

/// This only tells a hang. The slowest case takes a small part of a second.
const TIME_CAP: Duration = Duration::from_secs(120);

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it hands every call to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get() + layout.size().cast_signed());
        PEAK.set(PEAK.get().max(HELD.get()));
        // SAFETY: as for the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size().cast_signed());
        // SAFETY: as for the caller.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Runs `check` on each input, and says which was the first to fail, and how.
fn run(check: fn(&[u8]), inputs: Vec<Vec<u8>>, time_cap: Duration) -> Result<(), String> {
    // Some properties force a backend, which holds for all threads.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let (count, (report, reports)) = (inputs.len(), channel());
    let worker = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
        for input in &inputs {
            let before = HELD.get();
            PEAK.set(before);
            check(input);
            let _ = report.send(PEAK.get() - before);
        }
    });
    worker.unwrap();
    (0..count).try_for_each(|case| match reports.recv_timeout(time_cap) {
        Ok(..=MEMORY_CAP) => Ok(()),
        Ok(held) => Err(format!("case {case} held {held} bytes")),
        Err(RecvTimeoutError::Timeout) => Err(format!("case {case} hangs")),
        Err(RecvTimeoutError::Disconnected) => Err(format!("case {case} panicked")),
    })
}

fn seeded(count: u64) -> Vec<Vec<u8>> {
    let input = |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        (0..rng.usize(..1000)).map(|_| rng.u8(..)).collect()
    };
    (0..count).map(input).collect()
}

macro_rules! properties {
    ($($test:ident: $module:ident, $cases:literal;)*) => {$(
        #[test]
        fn $test() {
            run($module::check, seeded($cases), TIME_CAP).unwrap();
        }
    )*};
}

properties! {
    backends_agree: backends, 1000;
    c_calls_keep_their_contract: c_api, 1000;
    decoders_are_strict: decoders, 3000;
    incremental_calls_add_up: sequences, 2000;
    key_files_load_or_are_refused: key_files, 3000;
    sealed_files_open_only_whole: sealed_files, 5000;
}

/// A reader that went over the file again for each marker would not end within the cap.
#[test]
fn the_largest_key_files_stay_within_the_caps() {
    let block = "-----BEGIN PRIVATE KEY-----\nMAA=\n-----END PRIVATE KEY-----\n";
    let pieces =
        ["-----BEGIN ", "-----BEGIN A-----", "-----BEGIN PRIVATE KEY-----", "-", "\\", "0", block];
    let files = pieces.map(|piece| piece.repeat(MAX_FILE_LEN / piece.len()).into_bytes());
    run(|file| drop(PrivateKey::from_file_bytes(file).unwrap_err()), files.into(), TIME_CAP)
        .unwrap();
}

#[test]
fn the_caps_catch_planted_faults() {
    let verdict = |check, time_cap| run(check, seeded(2), time_cap).unwrap_err();
    assert!(verdict(|input| assert!(input.len() > 1000), TIME_CAP).contains("panicked"));
    assert!(
        verdict(|_| drop(std::hint::black_box(vec![1_u8; 9 << 20])), TIME_CAP).contains("held")
    );
    assert!(
        verdict(
            |_| loop {
                std::thread::park()
            },
            Duration::from_millis(50)
        )
        .contains("hangs")
    );
}

#[test]
fn every_c_function_that_can_fail_is_called() {
    let (header, calls) =
        (include_str!("../../ffi/include/qedcrypt.h"), include_str!("../src/c_api.rs"));
    let names: Vec<_> = header
        .lines()
        .filter_map(|line| line.strip_prefix("qedcrypt_status ")?.split_once('('))
        .collect();
    assert!(names.len() > 50);
    for (name, _) in names {
        assert!(
            calls.contains(&format!("{name}(")) || calls.contains(&format!("{name} [")),
            "{name}"
        );
    }
}
