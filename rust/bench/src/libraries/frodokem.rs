//! FrodoKEM's salted sets. No branch depends on a key, so a pass has only one.
//!
//! Encapsulation starts from the encoded key, since the peer hashes its key each time.
//! Decapsulation starts from each library's key object.

use std::convert::Infallible;
use std::hint::black_box;
use std::rc::Rc;

use frodo_kem::Algorithm;
use hpke::rand_core::{TryCryptoRng, TryRng, utils::next_word_via_fill};
use qedcrypt::frodokem::*;

use crate::inputs::shake128;
use crate::scope::is_built;
use crate::suite::{Library, Output, Suite};

/// A random source that gives the start of these bytes at each call.
struct Seed<'a>(&'a [u8]);

impl TryRng for Seed<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.copy_from_slice(&self.0[..bytes.len()]);
        Ok(())
    }
}

impl TryCryptoRng for Seed<'_> {}

/// One key pair and one encapsulation to it, as RustCrypto computes them.
struct Exchange {
    name: &'static str,
    seed: Vec<u8>,
    randomness: Vec<u8>,
    public: frodo_kem::EncryptionKey,
    private: frodo_kem::DecryptionKey,
    ciphertext: frodo_kem::Ciphertext,
    secret: frodo_kem::SharedSecret,
}

impl Suite {
    /// Adds one library's way to do an operation of the exchange `x`.
    fn frodokem(
        &mut self,
        operation: &str,
        library: &Library,
        x: &Rc<Exchange>,
        run: impl Fn(&Exchange, &mut Output) + 'static,
    ) {
        let expected: Vec<Vec<u8>> = match operation {
            "keygen" => vec![x.public.value().into()],
            "encaps" => vec![x.ciphertext.value().into(), x.secret.value().into()],
            _ => vec![x.secret.value().into()],
        };
        let (name, x) = (format!("{}-{operation}", x.name), Rc::clone(x));
        let run = move |_, output: &mut Output| run(black_box(&x), output);
        self.add(&name, library, 1, run, move |_, results| results == expected);
    }
}

pub fn add(suite: &mut Suite) {
    macro_rules! add {
        ($name:literal, $Set:ident) => {
            if const { is_built($name) } {
                add_set::<$Set>(suite, $name, Algorithm::$Set);
            }
        };
    }
    add!("frodo640-aes", FrodoKem640Aes);
    add!("frodo640-shake", FrodoKem640Shake);
    add!("frodo976-aes", FrodoKem976Aes);
    add!("frodo976-shake", FrodoKem976Shake);
    add!("frodo1344-aes", FrodoKem1344Aes);
    add!("frodo1344-shake", FrodoKem1344Shake);
}

fn add_set<P: ParameterSet>(suite: &mut Suite, name: &'static str, peer: Algorithm) {
    let seed = shake128::<112>(b"frodokem seed")[..P::SEED_LEN].to_vec();
    let randomness = shake128::<96>(b"frodokem randomness")[..P::RANDOMNESS_LEN].to_vec();
    let (public, private) = peer.generate_keypair(&mut Seed(&seed));
    let (u, salt) = randomness.split_at(P::SHARED_SECRET_LEN);
    let (ciphertext, secret) = peer.encapsulate(&public, u, salt).expect("a secret");
    let x = &Rc::new(Exchange { name, seed, randomness, public, private, ciphertext, secret });

    let key = DecapsulationKey::<P>::from_seed_slice(&x.seed).expect("a seed");
    for library in &Library::ours() {
        suite.frodokem("keygen", library, x, |x, output| {
            let key = &DecapsulationKey::<P>::from_seed_slice(&x.seed);
            output.put(black_box(key).as_ref().expect("a seed").encapsulation_key().as_bytes());
        });
        suite.frodokem("encaps", library, x, |x, output| {
            let key = EncapsulationKey::<P>::from_bytes(x.public.value()).expect("a valid key");
            let sent = key.encapsulate_deterministic_slice(&x.randomness);
            let (ciphertext, secret) = sent.as_ref().expect("a secret");
            output.put(ciphertext.as_bytes());
            output.put(secret.as_bytes().as_ref());
        });
        let key = key.clone();
        suite.frodokem("decaps", library, x, move |x, output| {
            let ciphertext = Ciphertext::from_bytes(x.ciphertext.value()).expect("a ciphertext");
            output.put(key.decapsulate(&ciphertext).as_bytes().as_ref());
        });
    }

    let library = &Library::peer("rustcrypto");
    suite.frodokem("keygen", library, x, move |x, output| {
        output.put(black_box(&peer.generate_keypair(&mut Seed(&x.seed))).0.value());
    });
    suite.frodokem("encaps", library, x, move |x, output| {
        let (u, salt) = x.randomness.split_at(P::SHARED_SECRET_LEN);
        let (ciphertext, secret) = peer.encapsulate(&x.public, u, salt).expect("a secret");
        output.put(ciphertext.value());
        output.put(secret.value());
    });
    suite.frodokem("decaps", library, x, move |x, output| {
        output.put(peer.decapsulate(&x.private, &x.ciphertext).expect("a secret").0.value());
    });
}
