//! X-Wing, with the operations named as ML-KEM's are.

use std::hint::black_box;
use std::sync::LazyLock;

use x_wing::{Decapsulate, Decapsulator, KeyExport};

use crate::inputs::{KEYS, array, seeds};
use crate::scope::is_built;
use crate::suite::{Library, Output, Suite};

/// One key pair and one encapsulation to it, as RustCrypto computes them.
struct Exchange {
    seed: [u8; 32],
    randomness: [u8; 64],
    public: Vec<u8>,
    ciphertext: Vec<u8>,
    secret: Vec<u8>,
}

static EXCHANGES: LazyLock<Vec<Exchange>> = LazyLock::new(|| {
    // A static is compiled even if nothing uses it.
    if const { !is_built("xwing") } {
        return Vec::new();
    }
    let exchange = |(seed, randomness): ([u8; 32], [u8; 64])| {
        let key = x_wing::DecapsulationKey::from(seed);
        let public = key.encapsulation_key();
        let (ciphertext, secret) = public.encapsulate_deterministic(&randomness.into());
        let (public, ciphertext) = (public.to_bytes().to_vec(), ciphertext.to_vec());
        Exchange { seed, randomness, public, ciphertext, secret: secret.to_vec() }
    };
    seeds("xwing").into_iter().zip(seeds("eseed")).map(exchange).collect()
});

/// One library's calls, on its private key `S` and its public key `P`.
struct Calls<S, P> {
    from_seed: fn(&[u8; 32]) -> S,
    keygen: fn(&[u8; 32], &mut Output),
    parse: fn(&[u8]) -> P,
    encapsulate: fn(&P, &[u8; 64], &mut Output),
    decapsulate: fn(&S, &[u8], &mut Output),
}

impl Suite {
    fn xwing<S: 'static, P: 'static>(&mut self, library: &Library, calls: Calls<S, P>) {
        let Calls { from_seed, keygen, parse, encapsulate, decapsulate } = calls;
        let x = |index: usize| black_box(&EXCHANGES[index]);
        let public: Vec<_> = EXCHANGES.iter().map(|x| parse(&x.public)).collect();
        let private: Vec<_> = EXCHANGES.iter().map(|x| from_seed(&x.seed)).collect();
        let made = move |i, results: &[Vec<u8>]| results == [&x(i).public[..]];
        let sent = move |i, results: &[Vec<u8>]| results == [&x(i).ciphertext[..], &x(i).secret];
        let received = move |i, results: &[Vec<u8>]| results == [&x(i).secret[..]];

        let run = move |i, output: &mut Output| keygen(&x(i).seed, output);
        self.add("xwing-keygen", library, KEYS, run, made);
        let run = move |i, output: &mut Output| {
            encapsulate(&parse(&x(i).public), &x(i).randomness, output);
        };
        self.add("xwing-encaps/bytes", library, KEYS, run, sent);
        let run = move |i: usize, output: &mut Output| {
            encapsulate(&public[i], &x(i).randomness, output);
        };
        self.add("xwing-encaps/parsed", library, KEYS, run, sent);
        let run = move |i, output: &mut Output| {
            decapsulate(&from_seed(&x(i).seed), &x(i).ciphertext, output);
        };
        self.add("xwing-decaps/seed", library, KEYS, run, received);
        let run = move |i: usize, output: &mut Output| {
            decapsulate(&private[i], &x(i).ciphertext, output);
        };
        self.add("xwing-decaps/parsed", library, KEYS, run, received);
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        suite.xwing(library, ours());
    }
    #[cfg(feature = "all-peers")]
    if super::runs_vector_peers() {
        suite.xwing(&Library::peer("libcrux"), libcrux());
    }
    suite.xwing(&Library::peer("rustcrypto"), rustcrypto());
}

fn ours() -> Calls<qedcrypt::xwing::DecapsulationKey, qedcrypt::xwing::EncapsulationKey> {
    use qedcrypt::xwing::{Ciphertext, DecapsulationKey, EncapsulationKey};

    Calls {
        from_seed: DecapsulationKey::from_seed,
        keygen: |seed, output| {
            let key = DecapsulationKey::from_seed(seed);
            output.put(black_box(&key).encapsulation_key().as_bytes());
        },
        parse: |bytes| EncapsulationKey::from_bytes(bytes).expect("a valid key"),
        encapsulate: |key, randomness, output| {
            let (ciphertext, secret) = &key.encapsulate_deterministic(randomness);
            output.put(ciphertext.as_bytes());
            output.put(secret.as_bytes());
        },
        decapsulate: |key, bytes, output| {
            let ciphertext = Ciphertext::from_bytes(bytes).expect("a ciphertext");
            output.put(key.decapsulate(&ciphertext).as_bytes());
        },
    }
}

#[cfg(feature = "all-peers")]
fn libcrux() -> Calls<libcrux_kem::PrivateKey, libcrux_kem::PublicKey> {
    use libcrux_kem::Algorithm::XWingKemDraft06;
    use libcrux_kem::{Ct, PrivateKey, PublicKey, key_gen_derand};

    Calls {
        from_seed: |seed| PrivateKey::decode(XWingKemDraft06, seed).expect("a key"),
        keygen: |seed, output| {
            output.put(&key_gen_derand(XWingKemDraft06, seed).expect("a key").1.encode());
        },
        parse: |bytes| PublicKey::decode(XWingKemDraft06, bytes).expect("a valid key"),
        encapsulate: |key, randomness, output| {
            let (secret, ciphertext) = key.encapsulate_derand(randomness).expect("a secret");
            output.put(&ciphertext.encode());
            output.put(&secret.encode());
        },
        decapsulate: |key, bytes, output| {
            let ciphertext = Ct::decode(XWingKemDraft06, bytes).expect("a ciphertext");
            output.put(&ciphertext.decapsulate(key).expect("a secret").encode());
        },
    }
}

fn rustcrypto() -> Calls<x_wing::DecapsulationKey, x_wing::EncapsulationKey> {
    Calls {
        from_seed: |seed| (*seed).into(),
        keygen: |seed, output| {
            let key = x_wing::DecapsulationKey::from(*seed);
            output.put(&black_box(&key).encapsulation_key().to_bytes());
        },
        parse: |bytes| bytes.try_into().expect("a valid key"),
        encapsulate: |key, randomness, output| {
            let (ciphertext, secret) = &key.encapsulate_deterministic(randomness.into());
            output.put(ciphertext);
            output.put(secret);
        },
        decapsulate: |key, bytes, output| output.put(&key.decapsulate(array(bytes).into())),
    }
}
