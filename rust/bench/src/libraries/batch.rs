//! The `batch-` rows. The time is for one element, and the peer is qedcrypt's own single call.

use std::hint::black_box;

use qedcrypt::sha3::Sha3_256;
use sha3::Digest;

use crate::inputs::seeds_up_to;
use crate::suite::{Library, Output, SINGLE, Suite};

/// How many elements a batch has. No two share a key or a message.
pub const ELEMENTS: usize = 64;

/// Returns room for the results of a batch.
pub fn slots<T>() -> Vec<Option<T>> {
    (0..ELEMENTS).map(|_| None).collect()
}

impl Suite {
    /// Adds a batch call and the single call on each backend. `whole` writes to what `room` has
    /// made, over the results of the pass before. Both must output `expected` in all.
    pub(super) fn batch<T: 'static>(
        &mut self,
        operation: &str,
        expected: Vec<Vec<u8>>,
        room: fn() -> Vec<T>,
        whole: impl Fn(&mut [T], &mut Output) + Copy + 'static,
        single: impl Fn(usize, &mut Output) + Copy + 'static,
    ) {
        let (operation, expected) = (&format!("batch-{operation}"), &*expected.leak());
        let accepts = move |_, results: &[Vec<u8>]| results == expected;
        for library in Library::ours() {
            let mut room = room();
            self.add(operation, &library, 1, move |_, output| whole(&mut room, output), accepts);
            self.divide_last(ELEMENTS);

            let library = Library { name: library.name.replace("qedcrypt", SINGLE), ..library };
            let run = move |_, output: &mut Output| {
                (0..ELEMENTS).for_each(|index| single(black_box(index), output));
            };
            self.add(operation, &library, 1, run, accepts);
            self.divide_last(ELEMENTS);
        }
    }
}

pub fn add(suite: &mut Suite) {
    super::mlkem::add_batches(suite);
    super::mldsa::add_batches(suite);

    let messages = seeds_up_to::<1024>(ELEMENTS, "message").leak();
    let messages = &*Vec::from_iter(messages.iter().map(|message| &message[..])).leak();
    suite.batch(
        "sha3-256/1024",
        messages.iter().map(|message| sha3::Sha3_256::digest(message).to_vec()).collect(),
        || vec![[0; 32]; ELEMENTS],
        move |digests, output| {
            Sha3_256::digest_batch(black_box(messages), digests).expect("one count");
            digests.iter().for_each(|digest| output.put(digest));
        },
        move |index, output| output.put(&Sha3_256::digest(messages[index])),
    );
}
