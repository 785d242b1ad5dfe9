//! SHA-2, SHA-3 and SHAKE, each on one long message. SHAKE128 gives 32 bytes.

use std::hint::black_box;

use sha3::Digest;
use shake::ExtendableOutput;

use crate::inputs::{MESSAGE_LEN, Message, shake128};
use crate::scope::HAS_OPENSSL;
use crate::suite::{Library, Output, Suite};

/// How many times a timed pass hashes the message.
const HASHES: usize = 8;

#[derive(Clone, Copy)]
enum Function {
    Sha256,
    Sha512,
    Sha3_256,
    Shake128,
}

use Function::{Sha3_256, Sha256, Sha512, Shake128};

impl Suite {
    fn hash(
        &mut self,
        library: &Library,
        function: Function,
        run: impl Fn(&[u8], &mut Output) + 'static,
    ) {
        let message = Message::new();
        let (name, expected) = match function {
            Sha256 => ("sha256", sha2::Sha256::digest(message.0).to_vec()),
            Sha512 => ("sha512", sha2::Sha512::digest(message.0).to_vec()),
            Sha3_256 => ("sha3-256", sha3::Sha3_256::digest(message.0).to_vec()),
            Shake128 => ("shake128", shake128::<32>(&message.0).to_vec()),
        };
        self.add(
            &format!("{name}/{MESSAGE_LEN}"),
            library,
            HASHES,
            move |_, output| run(black_box(&message.0), output),
            move |_, results| results == [&expected[..]],
        );
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        ours(suite, library);
    }
    #[cfg(feature = "all-peers")]
    {
        aws_lc(suite, &Library::peer("aws-lc-rs"));
        if super::runs_vector_peers() {
            graviola(suite, &Library::peer("graviola"));
            libcrux(suite, &Library::peer("libcrux"));
        }
    }
    rustcrypto(suite, &Library::peer("rustcrypto"));
    if const { HAS_OPENSSL } {
        openssl(suite, &Library::peer("openssl"));
    }
}

fn ours(suite: &mut Suite, library: &Library) {
    use qedcrypt::{sha2, sha3};

    suite.hash(library, Sha256, |message, output| output.put(&sha2::Sha256::digest(message)));
    suite.hash(library, Sha512, |message, output| output.put(&sha2::Sha512::digest(message)));
    suite.hash(library, Sha3_256, |message, output| output.put(&sha3::Sha3_256::digest(message)));
    suite.hash(library, Shake128, |message, output| {
        let mut digest = [0; 32];
        sha3::Shake128::digest(message, &mut digest);
        output.put(&digest);
    });
}

/// It has no SHAKE.
#[cfg(feature = "all-peers")]
fn aws_lc(suite: &mut Suite, library: &Library) {
    use aws_lc_rs::digest::{SHA3_256, SHA256, SHA512, digest};

    suite.hash(library, Sha256, |message, output| output.put(digest(&SHA256, message).as_ref()));
    suite.hash(library, Sha512, |message, output| output.put(digest(&SHA512, message).as_ref()));
    suite
        .hash(library, Sha3_256, |message, output| output.put(digest(&SHA3_256, message).as_ref()));
}

#[cfg(feature = "all-peers")]
fn graviola(suite: &mut Suite, library: &Library) {
    use graviola::hashing::{self, Hash, sha3};

    suite.hash(library, Sha256, |message, output| {
        output.put(hashing::Sha256::hash(message).as_ref())
    });
    suite.hash(library, Sha512, |message, output| {
        output.put(hashing::Sha512::hash(message).as_ref())
    });
    suite.hash(library, Sha3_256, |message, output| {
        let mut context = sha3::Sha3_256Context::new();
        context.update(message);
        output.put(&context.finish());
    });
    suite.hash(library, Shake128, |message, output| {
        let mut digest = [0; 32];
        sha3::Shake128::new(&[message]).read(&mut digest);
        output.put(&digest);
    });
}

#[cfg(feature = "all-peers")]
fn libcrux(suite: &mut Suite, library: &Library) {
    suite.hash(library, Sha256, |message, output| output.put(&libcrux_sha2::sha256(message)));
    suite.hash(library, Sha512, |message, output| output.put(&libcrux_sha2::sha512(message)));
    suite.hash(library, Sha3_256, |message, output| output.put(&libcrux_sha3::sha256(message)));
    suite.hash(library, Shake128, |message, output| {
        output.put(&libcrux_sha3::shake128::<32>(message));
    });
}

fn openssl(suite: &mut Suite, library: &Library) {
    use crate::openssl::Digest;

    for (function, name) in [(Sha256, c"SHA2-256"), (Sha512, c"SHA2-512"), (Sha3_256, c"SHA3-256")]
    {
        let context = Digest::new(name);
        suite.hash(library, function, move |message, output| {
            output.put(context.hash(message, &mut [0; 64]));
        });
    }
    let context = Digest::new(c"SHAKE-128");
    suite.hash(library, Shake128, move |message, output| {
        let mut digest = [0; 32];
        context.squeeze(message, &mut digest);
        output.put(&digest);
    });
}

fn rustcrypto(suite: &mut Suite, library: &Library) {
    suite.hash(library, Sha256, |message, output| output.put(&sha2::Sha256::digest(message)));
    suite.hash(library, Sha512, |message, output| output.put(&sha2::Sha512::digest(message)));
    suite.hash(library, Sha3_256, |message, output| output.put(&sha3::Sha3_256::digest(message)));
    suite.hash(library, Shake128, |message, output| {
        let mut digest = [0; 32];
        shake::Shake128::digest_xof(message, &mut digest);
        output.put(&digest);
    });
}
