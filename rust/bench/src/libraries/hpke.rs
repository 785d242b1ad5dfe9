//! Single-shot HPKE in the base mode, with ML-KEM-768, HKDF-SHA256 and AES-128-GCM.
//!
//! Each call leaves its input as it was, so a library that works in place first copies it.

use std::convert::Infallible;
use std::hint::black_box;
use std::sync::LazyLock;

use hpke::aead::{AeadTag, AesGcm128};
use hpke::kdf::HkdfSha256;
use hpke::kem::MlKem768;
use hpke::rand_core::{TryCryptoRng, TryRng};
use hpke::{Deserializable, Kem, OpModeR, OpModeS, Serializable};

use crate::inputs::{AAD, KEYS, MESSAGE_LEN, Message, seeds};
use crate::scope::is_built;
use crate::suite::{Library, Output, Suite};

const INFO: &[u8] = b"benchmark";
const RANDOMNESS: [u8; 32] = [0x5a; 32];
const SEALED_LEN: usize = MESSAGE_LEN + 16;

type PrivateKey = <MlKem768 as Kem>::PrivateKey;
type PublicKey = <MlKem768 as Kem>::PublicKey;

/// Room for a message and its tag.
#[repr(align(64))]
struct Buffer([u8; SEALED_LEN]);

/// One key pair and one message to it, as the `hpke` crate computes them.
struct Exchange {
    seed: [u8; 64],
    public: Vec<u8>,
    enc: Vec<u8>,
    sealed: Vec<u8>,
}

static MESSAGE: LazyLock<Box<Message>> = LazyLock::new(Message::new);

static EXCHANGES: LazyLock<Vec<Exchange>> = LazyLock::new(|| {
    // A static is compiled even if nothing uses it.
    if const { !is_built("hpke") } {
        return Vec::new();
    }
    let exchange = |seed: [u8; 64]| {
        let public = MlKem768::sk_to_pk(&PrivateKey::from_bytes(&seed).expect("a key"));
        let (enc, sealed) = hpke::single_shot_seal_with_rng::<AesGcm128, HkdfSha256, MlKem768>(
            &OpModeS::Base,
            &public,
            INFO,
            &MESSAGE.0,
            AAD,
            &mut Fixed,
        )
        .expect("a ciphertext");
        Exchange { seed, public: public.to_bytes().to_vec(), enc: enc.to_bytes().to_vec(), sealed }
    };
    seeds("hpke").into_iter().map(exchange).collect()
});

/// Gives the bytes of [`RANDOMNESS`] to a library that asks for a generator.
struct Fixed;

impl TryRng for Fixed {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(u32::from_le_bytes([RANDOMNESS[0]; 4]))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from_le_bytes([RANDOMNESS[0]; 8]))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(RANDOMNESS[0]);
        Ok(())
    }
}

impl TryCryptoRng for Fixed {}

/// Says whether `results` are an `enc` and a ciphertext that the `hpke` crate opens.
fn opens(index: usize, results: &[Vec<u8>]) -> bool {
    let [enc, sealed] = results else { return false };
    let key = PrivateKey::from_bytes(&EXCHANGES[index].seed).expect("a key");
    let opened = Deserializable::from_bytes(enc).and_then(|enc| {
        hpke::single_shot_open::<AesGcm128, HkdfSha256, MlKem768>(
            &OpModeR::Base,
            &key,
            &enc,
            INFO,
            sealed,
            AAD,
        )
    });
    opened.is_ok_and(|message| message == MESSAGE.0)
}

impl Suite {
    /// Adds one library's calls, on its private key `S` and its public key `P`.
    fn hpke<S: 'static, P: 'static>(
        &mut self,
        library: &Library,
        from_seed: impl Fn(&[u8]) -> S + 'static,
        parse: impl Fn(&[u8]) -> P + 'static,
        seal: impl Fn(&P, &mut Buffer, &mut Output) + Clone + 'static,
        open: impl Fn(&S, &Exchange, &mut Buffer, &mut Output) + Clone + 'static,
    ) {
        let x = |index: usize| black_box(&EXCHANGES[index]);
        let public: Vec<_> = EXCHANGES.iter().map(|x| parse(&x.public)).collect();
        let private: Vec<_> = EXCHANGES.iter().map(|x| from_seed(&x.seed)).collect();
        let buffer = || Box::new(Buffer([0; SEALED_LEN]));
        let is_message = |_, results: &[Vec<u8>]| results == [MESSAGE.0];

        let (mut room, call) = (buffer(), seal.clone());
        let run = move |i, output: &mut Output| call(&parse(&x(i).public), &mut room, output);
        self.add(&format!("hpke-seal/{MESSAGE_LEN}/bytes"), library, KEYS, run, opens);
        let mut room = buffer();
        let run = move |i: usize, output: &mut Output| seal(&public[i], &mut room, output);
        self.add(&format!("hpke-seal/{MESSAGE_LEN}/parsed"), library, KEYS, run, opens);
        let (mut room, call) = (buffer(), open.clone());
        let run =
            move |i, output: &mut Output| call(&from_seed(&x(i).seed), x(i), &mut room, output);
        self.add(&format!("hpke-open/{MESSAGE_LEN}/seed"), library, KEYS, run, is_message);
        let mut room = buffer();
        let run = move |i: usize, output: &mut Output| open(&private[i], x(i), &mut room, output);
        self.add(&format!("hpke-open/{MESSAGE_LEN}/parsed"), library, KEYS, run, is_message);
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        ours(suite, library);
    }
    hpke_crate(suite);
    #[cfg(feature = "all-peers")]
    if super::runs_vector_peers() {
        hpke_rs(suite);
    }
}

fn ours(suite: &mut Suite, library: &Library) {
    use qedcrypt::hpke::{self, Mode, aead, kdf};

    let ours = hpke::Suite::new(qedcrypt::mlkem::MlKem768, kdf::HkdfSha256, aead::Aes128Gcm);
    suite.hpke(
        library,
        move |seed| ours.private_key_from_bytes(seed).expect("a key"),
        move |bytes| ours.public_key_from_bytes(bytes).expect("a valid key"),
        move |key, Buffer(buffer), output| {
            buffer[..MESSAGE_LEN].copy_from_slice(&MESSAGE.0);
            let enc = ours.seal_deterministic(key, INFO, Mode::Base, AAD, buffer, &RANDOMNESS);
            output.put(enc.as_ref().expect("a ciphertext").as_bytes());
            output.put(buffer);
        },
        move |key, x, Buffer(buffer), output| {
            buffer.copy_from_slice(&x.sealed);
            output.put(ours.open(key, &x.enc, INFO, Mode::Base, AAD, buffer).expect("a message"));
        },
    );
}

fn hpke_crate(suite: &mut Suite) {
    use hpke::inout::InOutBuf;
    use hpke::single_shot_open_inout_detached as open;
    use hpke::single_shot_seal_inout_detached_with_rng as seal;

    suite.hpke(
        &Library::peer("hpke"),
        |seed| PrivateKey::from_bytes(seed).expect("a key"),
        |bytes| PublicKey::from_bytes(bytes).expect("a valid key"),
        |key, Buffer(buffer), output| {
            let text = InOutBuf::new(&MESSAGE.0, &mut buffer[..MESSAGE_LEN]).expect("one length");
            let sealed = seal::<AesGcm128, HkdfSha256, MlKem768>(
                &OpModeS::Base,
                key,
                INFO,
                text,
                AAD,
                &mut Fixed,
            );
            let (enc, tag) = sealed.as_ref().expect("a ciphertext");
            tag.write_exact(&mut buffer[MESSAGE_LEN..]);
            output.put(&enc.to_bytes());
            output.put(buffer);
        },
        |key, x, Buffer(buffer), output| {
            let ((sealed, tag), message) =
                (x.sealed.split_at(MESSAGE_LEN), &mut buffer[..MESSAGE_LEN]);
            let enc = Deserializable::from_bytes(&x.enc).expect("an encapsulation");
            let tag = AeadTag::from_bytes(tag).expect("a tag");
            let text = InOutBuf::new(sealed, message).expect("one length");
            open::<AesGcm128, HkdfSha256, MlKem768>(
                &OpModeR::Base,
                key,
                &enc,
                INFO,
                text,
                AAD,
                &tag,
            )
            .expect("a message");
            output.put(message);
        },
    );
}

/// With libcrux as its provider. It draws its own randomness, and its keys are only bytes.
#[cfg(feature = "all-peers")]
fn hpke_rs(suite: &mut Suite) {
    use hpke_rs::hpke_types::{AeadAlgorithm, KdfAlgorithm, KemAlgorithm};
    use hpke_rs::{Hpke, HpkePrivateKey, HpkePublicKey, Mode, libcrux::HpkeLibcrux};
    use std::{cell::RefCell, rc::Rc};

    let (kem, kdf) = (KemAlgorithm::MlKem768, KdfAlgorithm::HkdfSha256);
    let theirs = Hpke::<HpkeLibcrux>::new(Mode::Base, kem, kdf, AeadAlgorithm::Aes128Gcm);
    let sender = Rc::new(RefCell::new(theirs));
    let receiver = Rc::clone(&sender);
    suite.hpke(
        &Library::peer("hpke-rs"),
        |seed| HpkePrivateKey::new(seed.to_vec()),
        |bytes| HpkePublicKey::new(bytes.to_vec()),
        move |key, _, output| {
            let sealed = sender.borrow_mut().seal(key, INFO, AAD, &MESSAGE.0, None, None, None);
            let (enc, sealed) = sealed.expect("a ciphertext");
            output.put(&enc);
            output.put(&sealed);
        },
        move |key, x, _, output| {
            let opened =
                receiver.borrow().open(&x.enc, key, INFO, AAD, &x.sealed, None, None, None);
            output.put(&opened.expect("a message"));
        },
    );
}
