//! More than 2³² bytes in one call, against RustCrypto, on the widest backend.
//!
//! These take a minute and 4 GiB of memory: `cargo test --release --test api long -- --ignored`.

use aes_gcm::aead::{AeadInOut, KeyInit};
use qedcrypt::aes_gcm::Aes128Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::Shake128;
use sha2::Digest;
use shake::{ExtendableOutput, Update, XofReader};

use crate::limits::with_zeros;

/// Past a whole batch of every algorithm, and no multiple of any block.
const LEN: usize = (1 << 32) + 2051;

macro_rules! hash_test {
    ($name:ident, $Hasher:ident) => {
        #[test]
        #[ignore = "hashes 4 GiB"]
        fn $name() {
            with_zeros(LEN, |zeros| {
                let mut ours = $Hasher::new();
                ours.update(b"first");
                ours.update(zeros);
                ours.update(b"last");
                let theirs = sha2::$Hasher::new().chain_update(b"first").chain_update(zeros);
                assert_eq!(ours.finalize()[..], theirs.chain_update(b"last").finalize()[..]);
            });
        }
    };
}

hash_test!(sha256, Sha256);
hash_test!(sha512, Sha512);

/// SHA-3 absorbs with the same code.
#[test]
#[ignore = "hashes 4 GiB"]
fn shake_input() {
    with_zeros(LEN, |zeros| {
        let (mut ours, mut theirs) = ([0; 32], [0; 32]);
        Shake128::digest(zeros, &mut ours);
        shake::Shake128::digest_xof(zeros, &mut theirs);
        assert_eq!(ours, theirs);
    });
}

#[test]
#[ignore = "authenticates 4 GiB"]
fn associated_data() {
    macro_rules! check {
        ($ours:expr, $theirs:expr, $aad:ident) => {
            let tag = $ours.seal_detached(&[2; 12], $aad, &mut [3; 50]).unwrap();
            let text = &mut [3; 50][..];
            let expected = $theirs.encrypt_inout_detached(&[2; 12].into(), $aad, text.into());
            assert_eq!(tag.as_bytes(), &expected.unwrap()[..]);
        };
    }
    with_zeros(LEN, |aad| {
        check!(Aes128Gcm::new(&[1; 16]), aes_gcm::Aes128Gcm::new(&[1; 16].into()), aad);
        let theirs = chacha20poly1305::ChaCha20Poly1305::new(&[1; 32].into());
        check!(ChaCha20Poly1305::new(&[1; 32]), theirs, aad);
    });
}

/// One test, so that there is one buffer.
#[test]
#[ignore = "takes 4 GiB of memory"]
fn messages_and_output() {
    let mut text = vec![0; LEN];
    macro_rules! check {
        ($ours:expr, $theirs:expr) => {
            let expected =
                $theirs.encrypt_inout_detached(&[2; 12].into(), b"", (&mut text[..]).into());
            let expected = expected.unwrap();
            assert_eq!($ours.open_detached(&[2; 12], b"", &mut text, &expected), Ok(()));
            assert!(text.chunks(4096).all(|page| page == &[0; 4096][..page.len()]));
            let tag = $ours.seal_detached(&[2; 12], b"", &mut text).unwrap();
            assert_eq!(tag.as_bytes(), &expected[..]);
            text.fill(0);
        };
    }
    check!(Aes128Gcm::new(&[1; 16]), aes_gcm::Aes128Gcm::new(&[1; 16].into()));
    let theirs = chacha20poly1305::ChaCha20Poly1305::new(&[1; 32].into());
    check!(ChaCha20Poly1305::new(&[1; 32]), theirs);

    Shake128::digest(b"seed", &mut text);
    let mut theirs = shake::Shake128::default().chain(b"seed").finalize_xof();
    for page in text.chunks(4096) {
        let expected = &mut [0; 4096][..page.len()];
        theirs.read(expected);
        assert!(page == expected);
    }
}
