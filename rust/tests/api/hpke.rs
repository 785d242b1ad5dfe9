//! HPKE against the `hpke` crate, and suites chosen by type against those chosen at run time.

use std::convert::Infallible;

use hpke::rand_core::{TryCryptoRng, TryRng, utils::next_word_via_fill};
use hpke::{Deserializable, OpModeR, OpModeS, PskBundle, Serializable};
use qedcrypt::hpke::aead::{self, Aead};
use qedcrypt::hpke::kdf::{self, Kdf};
use qedcrypt::hpke::kem::{DhKemX25519, Kem};
use qedcrypt::hpke::{Mode, Psk, Suite, TAG_LEN};
use qedcrypt::mlkem::{MlKem512, MlKem768, MlKem1024};
use qedcrypt::xwing::XWing;

use crate::backends::on_each_backend;
use crate::random::Random;

/// The identifiers of a KEM, a KDF and an AEAD.
type Ids = (u16, u16, u16);

const DHKEM: u16 = 0x0020;
const EXPORT_ONLY: u16 = 0xffff;

/// A key pair, as bytes.
#[derive(Debug, PartialEq)]
struct Keys {
    private: Vec<u8>,
    public: Vec<u8>,
}

impl Keys {
    fn derive(suite: &Suite, ikm: &[u8]) -> Self {
        let key = suite.derive_key(ikm);
        let public = key.public_key().as_bytes().to_vec();
        Self { private: key.as_bytes().unwrap().to_vec(), public }
    }
}

/// The inputs of both sides.
struct Session {
    ikm: Vec<u8>,
    recipient: Keys,
    author: Option<Keys>,
    /// The key and its identifier.
    psk: Option<[Vec<u8>; 2]>,
    info: Vec<u8>,
    randomness: Vec<u8>,
    /// Each message, after its associated data.
    messages: Vec<[Vec<u8>; 2]>,
    export_context: Vec<u8>,
    export_len: usize,
}

/// What the sender makes.
#[derive(Debug, PartialEq)]
struct Sent {
    enc: Vec<u8>,
    ciphertexts: Vec<Vec<u8>>,
    exported: Vec<u8>,
}

fn mode<'a, Key>(author: Option<&'a Key>, psk: Option<&'a [Vec<u8>; 2]>) -> Mode<'a, Key> {
    match (author, psk.map(|[key, id]| Psk::new(key, id).unwrap())) {
        (None, None) => Mode::Base,
        (None, Some(psk)) => Mode::Psk(psk),
        (Some(key), None) => Mode::Auth(key),
        (Some(key), Some(psk)) => Mode::AuthPsk(key, psk),
    }
}

impl Session {
    /// Returns a session in each mode that the KEM has.
    fn each_mode((kem, kdf, aead): Ids) -> impl Iterator<Item = Self> {
        let suite = Suite::from_ids(kem, kdf, aead).unwrap();
        let mut random = Random::new(u64::from(kem) << 32 | u64::from(kdf) << 16 | u64::from(aead));
        (0..if kem == DHKEM { 4 } else { 2 }).map(move |mode| {
            let randomness = random.bytes(suite.kem.randomness_len());
            let mut bytes = |min| {
                let more = if random.below(4) == 0 { 0 } else { random.below(300) };
                random.bytes(min + more)
            };
            let (ikm, count) = (bytes(32), if aead == EXPORT_ONLY { 0 } else { 3 });
            Self {
                recipient: Keys::derive(&suite, &ikm),
                ikm,
                author: (mode & 2 != 0).then(|| Keys::derive(&suite, &bytes(32))),
                psk: (mode & 1 != 0).then(|| [bytes(32), bytes(1)]),
                info: bytes(0),
                randomness,
                messages: (0..count).map(|_| [bytes(0), bytes(0)]).collect(),
                export_context: bytes(0),
                export_len: bytes(0).len(),
            }
        })
    }

    fn send<K: Kem, F: Kdf, A: Aead>(&self, suite: Suite<K, F, A>) -> Sent {
        let recipient = suite.public_key_from_bytes(&self.recipient.public).unwrap();
        let author =
            self.author.as_ref().map(|keys| suite.private_key_from_bytes(&keys.private).unwrap());
        let mode = mode(author.as_ref(), self.psk.as_ref());
        let (enc, mut sender) = suite
            .setup_sender_deterministic(&recipient, &self.info, mode, &self.randomness)
            .unwrap();
        assert_eq!(enc.as_bytes().len(), suite.kem.encapsulation_len());
        let seal = |[aad, message]: &[Vec<u8>; 2]| {
            let mut buffer = [message, &[0; TAG_LEN][..]].concat();
            sender.seal_in_place(aad, &mut buffer).unwrap();
            buffer
        };
        let ciphertexts = self.messages.iter().map(seal).collect();
        let mut exported = vec![0xa5; self.export_len];
        sender.export(&self.export_context, &mut exported).unwrap();
        Sent { enc: enc.as_bytes().to_vec(), ciphertexts, exported }
    }

    fn receive<K: Kem, F: Kdf, A: Aead>(&self, suite: Suite<K, F, A>, sent: &Sent) {
        let key = suite.private_key_from_bytes(&self.recipient.private).unwrap();
        assert_eq!(suite.private_key_to_bytes(&key), Some(&self.recipient.private[..]));
        assert_eq!(suite.public_key_to_bytes(&suite.public_key(&key)), self.recipient.public);
        let author =
            self.author.as_ref().map(|keys| suite.public_key_from_bytes(&keys.public).unwrap());
        let mode = mode(author.as_ref(), self.psk.as_ref());
        let mut receiver = suite.setup_receiver(&key, &sent.enc, &self.info, mode).unwrap();
        for ([aad, message], ciphertext) in self.messages.iter().zip(&sent.ciphertexts) {
            assert_eq!(receiver.open_in_place(aad, &mut ciphertext.clone()), Ok(&message[..]));
        }
        let mut exported = vec![0xa5; self.export_len];
        receiver.export(&self.export_context, &mut exported).unwrap();
        assert_eq!(exported, sent.exported);
    }

    fn their_psk(&self) -> Option<PskBundle<'_>> {
        self.psk.as_ref().map(|[key, id]| PskBundle::new(key, id).unwrap())
    }

    fn they_send<K: hpke::Kem, F: hpke::kdf::Kdf, A: hpke::aead::Aead>(&self) -> Sent {
        let (private, recipient) = K::derive_keypair(&self.ikm);
        assert_eq!(private.to_bytes()[..], self.recipient.private);
        assert_eq!(recipient.to_bytes()[..], self.recipient.public);
        let author = self.author.as_ref().map(|keys| (parse(&keys.private), parse(&keys.public)));
        let mode = match (author, self.their_psk()) {
            (None, None) => OpModeS::Base,
            (None, Some(psk)) => OpModeS::Psk(psk),
            (Some(keys), None) => OpModeS::Auth(keys),
            (Some(keys), Some(psk)) => OpModeS::AuthPsk(keys, psk),
        };
        let source = &mut Replay(&self.randomness);
        let (enc, mut sender) =
            hpke::setup_sender_with_rng::<A, F, K>(&mode, &recipient, &self.info, source).unwrap();
        let seal = |[aad, message]: &[Vec<u8>; 2]| sender.seal(message, aad).unwrap();
        let ciphertexts = self.messages.iter().map(seal).collect();
        let mut exported = vec![0; self.export_len];
        sender.export(&self.export_context, &mut exported).unwrap();
        Sent { enc: enc.to_bytes().to_vec(), ciphertexts, exported }
    }

    fn they_receive<K: hpke::Kem, F: hpke::kdf::Kdf, A: hpke::aead::Aead>(&self, sent: &Sent) {
        let mode = match (self.author.as_ref().map(|keys| parse(&keys.public)), self.their_psk()) {
            (None, None) => OpModeR::Base,
            (None, Some(psk)) => OpModeR::Psk(psk),
            (Some(key), None) => OpModeR::Auth(key),
            (Some(key), Some(psk)) => OpModeR::AuthPsk(key, psk),
        };
        let (key, enc) = (parse(&self.recipient.private), parse(&sent.enc));
        let mut receiver = hpke::setup_receiver::<A, F, K>(&mode, &key, &enc, &self.info).unwrap();
        for ([aad, message], ciphertext) in self.messages.iter().zip(&sent.ciphertexts) {
            assert_eq!(receiver.open(ciphertext, aad).as_ref(), Ok(message));
        }
        let mut exported = vec![0; self.export_len];
        receiver.export(&self.export_context, &mut exported).unwrap();
        assert_eq!(exported, sent.exported);
    }
}

fn parse<T: Deserializable>(bytes: &[u8]) -> T {
    T::from_bytes(bytes).unwrap()
}

/// A random source that gives these bytes, so that both libraries must send the very same.
pub struct Replay<'a>(pub &'a [u8]);

impl TryRng for Replay<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.copy_from_slice(self.0.split_off(..bytes.len()).unwrap());
        Ok(())
    }
}

impl TryCryptoRng for Replay<'_> {}

/// A suite of the `hpke` crate.
struct Peer {
    ids: Ids,
    send: fn(&Session) -> Sent,
    receive: fn(&Session, &Sent),
}

impl Peer {
    fn of<K: hpke::Kem, F: hpke::kdf::Kdf, A: hpke::aead::Aead>() -> Self {
        let ids = (K::KEM_ID, F::KDF_ID, A::AEAD_ID);
        Self { ids, send: Session::they_send::<K, F, A>, receive: Session::they_receive::<K, F, A> }
    }

    fn each_aead<K: hpke::Kem, F: hpke::kdf::Kdf>() -> [Self; 4] {
        [
            Self::of::<K, F, hpke::aead::AesGcm128>(),
            Self::of::<K, F, hpke::aead::AesGcm256>(),
            Self::of::<K, F, hpke::aead::ChaCha20Poly1305>(),
            Self::of::<K, F, hpke::aead::ExportOnlyAead>(),
        ]
    }
}

fn messages_open_both_ways<K: hpke::Kem>() {
    let mut peers = [
        Peer::each_aead::<K, hpke::kdf::HkdfSha256>(),
        Peer::each_aead::<K, hpke::kdf::HkdfSha384>(),
        Peer::each_aead::<K, hpke::kdf::HkdfSha512>(),
        Peer::each_aead::<K, hpke::kdf::KdfShake128>(),
        Peer::each_aead::<K, hpke::kdf::KdfShake256>(),
    ];
    peers.iter_mut().enumerate().for_each(|(at, row)| row.rotate_left(at % 4));
    // A sample has 5 of the 20 suites, among which is each KDF and each AEAD.
    for peer in peers.as_flattened().iter().step_by(crate::effort::rounds(4, 1)) {
        let suite = Suite::from_ids(peer.ids.0, peer.ids.1, peer.ids.2).unwrap();
        assert_eq!((suite.kem.id(), suite.kdf.id(), suite.aead.id()), peer.ids);
        for session in Session::each_mode(peer.ids) {
            let theirs = (peer.send)(&session);
            on_each_backend(|| {
                assert_eq!(session.send(suite), theirs, "{suite:?}");
                session.receive(suite, &theirs);
            });
            (peer.receive)(&session, &session.send(suite));
        }
    }
}

// The `hpke` crate has no ML-KEM-512.

#[test]
fn dhkem_messages_open_both_ways() {
    messages_open_both_ways::<hpke::kem::X25519HkdfSha256>();
}

#[test]
fn mlkem768_messages_open_both_ways() {
    messages_open_both_ways::<hpke::kem::MlKem768>();
}

#[test]
fn mlkem1024_messages_open_both_ways() {
    messages_open_both_ways::<hpke::kem::MlKem1024>();
}

#[test]
fn xwing_messages_open_both_ways() {
    messages_open_both_ways::<hpke::kem::XWing>();
}

fn check_typed<K: Kem, F: Kdf, A: Aead>(kem: K, kdf: F, aead: A) {
    let typed = Suite::new(kem, kdf, aead);
    let chosen = Suite::from_ids(kem.id(), kdf.id(), aead.id()).unwrap();
    for session in Session::each_mode((kem.id(), kdf.id(), aead.id())) {
        let sent = session.send(chosen);
        assert_eq!(session.send(typed), sent, "{typed:?}");
        session.receive(typed, &sent);
    }
}

/// Each algorithm is in one of these suites at least.
#[test]
fn a_suite_by_type_agrees_with_the_suite_of_its_identifiers() {
    check_typed(DhKemX25519, kdf::HkdfSha256, aead::Aes128Gcm);
    check_typed(MlKem512, kdf::Shake128, aead::ChaCha20Poly1305);
    check_typed(MlKem768, kdf::HkdfSha384, aead::ExportOnly);
    check_typed(MlKem1024, kdf::HkdfSha512, aead::Aes256Gcm);
    check_typed(XWing, kdf::Shake256, aead::Aes256Gcm);
}

#[test]
fn a_single_shot_is_the_start_of_a_context() {
    let suite = Suite::from_ids(DHKEM, 0x0001, 0x0003).unwrap();
    for session in Session::each_mode((DHKEM, 0x0001, 0x0003)) {
        let Session { info, randomness, export_context: context, .. } = &session;
        let (sent, [aad, message]) = (session.send(suite), &session.messages[0]);
        let key = suite.derive_key(&session.ikm);
        let author = session
            .author
            .as_ref()
            .map(|keys| suite.private_key_from_bytes(&keys.private).unwrap());
        let (public, public_author) =
            (key.public_key(), author.as_ref().map(|key| key.public_key()));
        let sending = mode(author.as_ref(), session.psk.as_ref());
        let receiving = mode(public_author.as_ref(), session.psk.as_ref());

        let mut buffer = [message, &[0; TAG_LEN][..]].concat();
        let enc = suite.seal_deterministic(&public, info, sending, aad, &mut buffer, randomness);
        assert_eq!((enc.unwrap().as_bytes(), &buffer), (&sent.enc[..], &sent.ciphertexts[0]));
        assert_eq!(
            suite.open(&key, &sent.enc, info, receiving, aad, &mut buffer),
            Ok(&message[..])
        );

        let mut output = vec![0; session.export_len];
        let enc = suite.send_export_deterministic(
            &public,
            info,
            sending,
            context,
            &mut output,
            randomness,
        );
        assert_eq!((enc.unwrap().as_bytes(), &output), (&sent.enc[..], &sent.exported));
        output.fill(0);
        suite.receive_export(&key, &sent.enc, info, receiving, context, &mut output).unwrap();
        assert_eq!(output, sent.exported);
    }
}

/// A SHAKE's inputs have their lengths in two bytes, and an export has its own under every KDF.
#[test]
fn the_longest_inputs_and_exports_agree() {
    use hpke::kdf::{HkdfSha512, KdfShake128};
    type Theirs = hpke::kem::X25519HkdfSha256;

    for (peer, export_len) in [
        (Peer::of::<Theirs, KdfShake128, hpke::aead::AesGcm128>(), 0xffff),
        (Peer::of::<Theirs, HkdfSha512, hpke::aead::AesGcm128>(), 255 * 64),
    ] {
        let mut session = Session::each_mode(peer.ids).nth(1).unwrap();
        (session.info, session.export_len) = (vec![1; 60_000], export_len);
        session.psk = Some([vec![2; 1000], vec![3; 1000]]);
        let suite = Suite::from_ids(peer.ids.0, peer.ids.1, peer.ids.2).unwrap();
        assert!(session.send(suite) == (peer.send)(&session), "{suite:?}");
    }
}
