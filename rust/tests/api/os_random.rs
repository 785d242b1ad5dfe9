//! The functions that draw on the operating system's randomness, when it works and when it fails.

#![allow(unsafe_code, reason = "the standard library cannot make a system call fail")]

use std::{io, thread};

use qedcrypt::frodokem::{self, FrodoKem640Aes};
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::mldsa::MlDsa44;
use qedcrypt::mlkem::{DecapsulationKey, EncapsulationKey, MlKem768};
use qedcrypt::xwing::XWing;
use qedcrypt::{Error, x25519};

/// Makes `getrandom` fail with `EIO`, on this thread alone.
fn break_random_source() {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, c_ulong};

    let step = |code: u32, k, jf| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    let mut steps = [
        // The number of the call comes first in what a filter is given.
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, libc::SYS_getrandom as u32, 1),
        step(BPF_RET | BPF_K, libc::SECCOMP_RET_ERRNO | libc::EIO as u32, 0),
        step(BPF_RET | BPF_K, libc::SECCOMP_RET_ALLOW, 0),
    ];
    let program = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    let (on, unused, mode): (c_ulong, c_ulong, c_ulong) = (1, 0, libc::SECCOMP_MODE_FILTER.into());
    // SAFETY: the kernel only reads the program, which outlives the call.
    let installed = unsafe {
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, on, unused, unused, unused) == 0
            && libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program) == 0
    };
    assert!(installed, "no seccomp filter: {}", io::Error::last_os_error());
}

#[test]
fn a_failing_source_is_an_error_and_nothing_is_written() {
    let (mlkem, xwing) = (MlKem768::generate().unwrap(), XWing::generate().unwrap());
    let signer = MlDsa44::generate().unwrap();
    let suite = Suite::from_ids(0x0020, 1, 1).unwrap();
    let (public, mut buffer) = (suite.generate_key().unwrap().public_key(), [0xa5; 40]);
    let frodokem = frodokem::EncapsulationKey::<FrodoKem640Aes>::from_bytes(&[0; 9616]).unwrap();
    let attempts = || {
        break_random_source();
        // A C library that answers without the kernel is not affected.
        // SAFETY: the buffer has the length given.
        if unsafe { libc::getrandom([0_u8; 1].as_mut_ptr().cast(), 1, 0) } == 1 {
            return eprintln!("NOT CHECKED: this C library's getrandom makes no system call");
        }
        let (mut keys, mut results) = ([Some(mlkem.clone())], [Some(Err(Error::ExportOnly))]);
        let errors = [
            DecapsulationKey::generate_batch(&mut keys).err(),
            EncapsulationKey::<MlKem768>::encapsulate_batch(&[b""], &mut results).err(),
            MlKem768::generate().err(),
            mlkem.encapsulation_key().encapsulate().err(),
            x25519::PrivateKey::generate().err(),
            XWing::generate().err(),
            xwing.encapsulation_key().encapsulate().err(),
            MlDsa44::generate().err(),
            signer.sign(b"", b"").err(),
            suite.generate_key().err(),
            suite.setup_sender(&public, b"", Mode::Base).err(),
            suite.seal(&public, b"", Mode::Base, b"", &mut buffer).err(),
            suite.send_export(&public, b"", Mode::Base, b"", &mut buffer).err(),
            FrodoKem640Aes::generate().err(),
            frodokem.encapsulate().err(),
        ];
        assert_eq!((errors, buffer), ([Some(Error::RandomSource); _], [0xa5; 40]));
        assert!(keys[0].is_none() && results[0].is_none());

        #[cfg(feature = "pkcs8")]
        {
            use qedcrypt::keys::{Algorithm, Error::Algorithm as Failed, PrivateKey};

            let generated = Algorithm::ALL.iter().map(|&one| PrivateKey::generate(one).err());
            let encapsulated = PrivateKey::from(&mlkem).public_key().encapsulate().err();
            let signed = PrivateKey::from(&signer).sign(b"", b"").err();
            for error in generated.chain([encapsulated, signed]) {
                assert!(matches!(error, Some(Failed(Error::RandomSource))), "{error:?}");
            }
        }
    };
    thread::scope(|scope| scope.spawn(attempts).join()).unwrap();
}

#[test]
fn x25519_and_xwing_never_repeat() {
    let [alice, bob] = [(); 2].map(|()| x25519::PrivateKey::generate().unwrap());
    assert_ne!(alice.public_key(), bob.public_key());

    let key = XWing::generate().unwrap();
    assert_ne!(key.seed(), XWing::generate().unwrap().seed());
    let [first, second] = [(); 2].map(|()| key.encapsulation_key().encapsulate().unwrap());
    assert_eq!(key.decapsulate(&first.0), first.1);
    let [first, second] = [&first.0, &second.0].map(|sent| sent.as_bytes().split_at(1088));
    assert!(first.0 != second.0 && first.1 != second.1);
}

#[test]
fn hpke_never_repeats() {
    for kem in [0x0020, 0x0040, 0x0041, 0x0042, 0x647a] {
        let suite = Suite::from_ids(kem, 1, 1).unwrap();
        let key = suite.generate_key().unwrap();
        assert_ne!(key.as_bytes(), suite.generate_key().unwrap().as_bytes());
        let public = key.public_key();

        let mut buffer = [7; 20];
        let first = suite.seal(&public, b"info", Mode::Base, b"aad", &mut buffer).unwrap();
        let opened = suite.open(&key, first.as_bytes(), b"info", Mode::Base, b"aad", &mut buffer);
        assert_eq!(opened, Ok(&[7; 4][..]));

        let (mut sent, mut received) = ([0; 32], [1; 32]);
        let second = suite.send_export(&public, b"info", Mode::Base, b"use", &mut sent).unwrap();
        suite
            .receive_export(&key, second.as_bytes(), b"info", Mode::Base, b"use", &mut received)
            .unwrap();
        assert_eq!(sent, received);

        let (third, _) = suite.setup_sender(&public, b"info", Mode::Base).unwrap();
        assert!(first != second && second != third && third != first);
    }
}

#[test]
fn mldsa_never_repeats() {
    let key = MlDsa44::generate().unwrap();
    assert_ne!(key.seed(), MlDsa44::generate().unwrap().seed());
    let [first, second] = [(); 2].map(|()| key.sign(b"message", b"context").unwrap());
    assert_ne!(first, second);
    assert_eq!(key.verifying_key().verify(b"message", b"context", &first), Ok(()));
}

#[test]
fn frodokem_never_repeats() {
    crate::backends::on_widest_backend(|| {
        let [key, other] = [(); 2].map(|()| FrodoKem640Aes::generate().unwrap());
        let parts = key.seed().unwrap().chunks(16).zip(other.seed().unwrap().chunks(16));
        parts.for_each(|(first, second)| assert_ne!(first, second));

        let [first, second] = [(); 2].map(|()| key.encapsulation_key().encapsulate().unwrap());
        assert_eq!(key.decapsulate(&first.0), first.1);
        let [first, second] = [&first.0, &second.0].map(|sent| sent.as_bytes().split_at(9736));
        assert!(first.0 != second.0 && first.1 != second.1);
    });
}
