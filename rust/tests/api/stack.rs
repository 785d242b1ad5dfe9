//! The stack that ML-KEM operations take in a release build.
//!
//! To print the figures: `cargo test --release --test api stack -- --nocapture`.

#![allow(unsafe_code, reason = "the standard library cannot start a thread on a given stack")]

use std::ffi::c_void;
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ptr;

use qedcrypt::Backend;
use qedcrypt::mlkem::{DecapsulationKey, EncapsulationKey, MlKem1024};

use crate::backends::on_each_backend;

const LIMIT: usize = 64 * 1024;
const STACK_LEN: usize = 4 << 20;
const PAINT: u8 = 0xc7;

struct Job<'a> {
    operation: &'a (dyn Fn() + Sync),
    /// An address in the frame that calls the operation.
    top: usize,
}

extern "C" fn run_job(job: *mut c_void) -> *mut c_void {
    // SAFETY: `depth` passes a `Job`, and leaves it alone until this thread has ended.
    let job = unsafe { &mut *job.cast::<Job>() };
    let marker = 0_u8;
    job.top = ptr::from_ref(black_box(&marker)).addr();
    black_box(job.operation)();
    ptr::null_mut()
}

/// Runs an operation on a painted stack, and returns how far below its caller it wrote.
/// The operation's result lives on that stack, so it counts.
fn depth<T>(operation: impl Fn() -> T + Sync) -> usize {
    let operation = || {
        black_box(&operation());
    };
    let mut job = Job { operation: &operation, top: 0 };
    let mut stack = vec![PAINT; STACK_LEN];
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each call initialises what the next one reads, and the thread is joined before its
    // stack and its job are touched again.
    unsafe {
        let (attributes, base) = (attributes.as_mut_ptr(), stack.as_mut_ptr().cast());
        let job = (&raw mut job).cast();
        assert_eq!(libc::pthread_attr_init(attributes), 0);
        assert_eq!(libc::pthread_attr_setstack(attributes, base, STACK_LEN), 0);
        assert_eq!(libc::pthread_create(thread.as_mut_ptr(), attributes, run_job, job), 0);
        assert_eq!(libc::pthread_join(thread.assume_init(), ptr::null_mut()), 0);
        assert_eq!(libc::pthread_attr_destroy(attributes), 0);
    }
    let deepest = stack.iter().find(|&&byte| byte != PAINT).unwrap();
    job.top - ptr::from_ref(deepest).addr()
}

#[test]
#[cfg_attr(debug_assertions, ignore = "measured in a release build")]
fn the_measure_sees_a_frame_of_known_size() {
    let measured = depth(|| {
        black_box(&mut [0_u8; LIMIT]);
    });
    assert!((LIMIT..LIMIT + 1024).contains(&measured), "{measured} bytes");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "measured in a release build")]
fn mlkem1024_takes_at_most_64_kib() {
    type Private = DecapsulationKey<MlKem1024>;
    type Public = EncapsulationKey<MlKem1024>;

    let mut too_deep = Vec::new();
    on_each_backend(|| {
        let (seed, message) = black_box((&[1; 64], &[2; 32]));
        let key = Private::from_seed(seed);
        let (public, expanded) = (key.encapsulation_key(), key.to_expanded());
        let (ciphertext, _) = public.encapsulate_deterministic(message);
        let depths = [
            #[cfg(feature = "os-random")]
            ("generate", depth(Private::generate)),
            ("from_seed", depth(|| Private::from_seed(seed))),
            ("from_seed_slice", depth(|| Private::from_seed_slice(seed))),
            ("from_expanded", depth(|| Private::from_expanded(expanded.as_bytes()))),
            ("to_expanded", depth(|| key.to_expanded())),
            ("EncapsulationKey::from_bytes", depth(|| Public::from_bytes(public.as_bytes()))),
            #[cfg(feature = "os-random")]
            ("encapsulate", depth(|| public.encapsulate())),
            ("encapsulate_deterministic", depth(|| public.encapsulate_deterministic(message))),
            ("decapsulate", depth(|| key.decapsulate(&ciphertext))),
        ];
        let backend = Backend::current().name();
        for (operation, bytes) in depths {
            println!("{backend:9} {operation:29} {bytes:6} bytes");
            if bytes > LIMIT {
                too_deep.push((backend, operation, bytes));
            }
        }
    });
    assert!(too_deep.is_empty(), "over {LIMIT} bytes: {too_deep:?}");
}
