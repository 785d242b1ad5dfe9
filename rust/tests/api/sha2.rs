//! SHA-2 against RustCrypto, however the input is cut.

use qedcrypt::sha2::{Sha256, Sha512};
use sha2::Digest;

use crate::backends::across_backends;
use crate::random::Random;

// SHA-512's vector code takes four blocks at a time.
hash_tests!(sha224, sha2::Sha224, block = 64, blocks = 8);
hash_tests!(sha256, sha2::Sha256, block = 64, blocks = 8);
hash_tests!(sha384, sha2::Sha384, block = 128, blocks = 18);
hash_tests!(sha512, sha2::Sha512, block = 128, blocks = 18);
hash_tests!(sha512_224, sha2::Sha512_224, block = 128, blocks = 18);
hash_tests!(sha512_256, sha2::Sha512_256, block = 128, blocks = 18);

#[test]
fn a_hash_begun_under_one_backend_ends_under_another() {
    let message = Random::new(1).bytes(1500);
    let (first, second) = message.split_at(700);
    across_backends(
        || {
            let (mut short, mut long) = (Sha256::new(), Sha512::new());
            short.update(first);
            long.update(first);
            (short, long)
        },
        |(mut short, mut long)| {
            short.update(second);
            long.update(second);
            assert_eq!(short.finalize()[..], sha2::Sha256::digest(&message)[..]);
            assert_eq!(long.finalize()[..], sha2::Sha512::digest(&message)[..]);
        },
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "hashes 512 MiB")]
fn a_length_in_bits_past_2_to_the_32() {
    let piece = Random::new(2).bytes((1 << 16) + 1);
    let (mut ours, mut theirs) = (Sha256::new(), sha2::Sha256::new());
    for _ in 0..1 << 13 {
        ours.update(&piece);
        theirs.update(&piece);
    }
    assert_eq!(ours.finalize()[..], theirs.finalize()[..]);
}
