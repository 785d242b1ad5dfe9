//! What HPKE refuses, and what it leaves unchanged then. Sequence numbers past 2³² and at their
//! limit are out of the API's reach, and are tested in `src/hpke/context.rs`.

use qedcrypt::hpke::aead::{Aead, AnyAead};
use qedcrypt::hpke::kdf::{AnyKdf, Kdf};
use qedcrypt::hpke::kem::{AnyKem, AnyPrivateKey, AnyPublicKey, Kem};
use qedcrypt::hpke::{Mode, Psk, Receiver, Sender, Suite};
use qedcrypt::mlkem::DecapsulationKey;
use qedcrypt::{Error, Input};

use crate::backends::on_each_backend;
use crate::x25519::low_order_points;

const DHKEM: u16 = 0x0020;
const KEMS: [u16; 5] = [DHKEM, 0x0040, 0x0041, 0x0042, 0x647a];
const BUFFER: [u8; 40] = [0xa5; 40];

/// A suite and the recipient's keys.
struct Party {
    suite: Suite,
    key: Box<AnyPrivateKey>,
    public: Box<AnyPublicKey>,
    randomness: Vec<u8>,
}

impl Party {
    fn new(kem: u16, kdf: u16, aead: u16) -> Self {
        let suite = Suite::from_ids(kem, kdf, aead).unwrap();
        let key = Box::new(suite.derive_key(&[1; 32]));
        let randomness = vec![2; suite.kem.randomness_len()];
        Self { suite, public: Box::new(key.public_key()), key, randomness }
    }

    fn sender(&self, info: &[u8], mode: Mode<AnyPrivateKey>) -> (Vec<u8>, Sender<AnyKdf, AnyAead>) {
        let setup =
            self.suite.setup_sender_deterministic(&self.public, info, mode, &self.randomness);
        setup.map(|(enc, sender)| (enc.as_bytes().to_vec(), sender)).unwrap()
    }

    fn contexts(&self) -> (Sender<AnyKdf, AnyAead>, Receiver<AnyKdf, AnyAead>) {
        let (enc, sender) = self.sender(b"", Mode::Base);
        (sender, self.suite.setup_receiver(&self.key, &enc, b"", Mode::Base).unwrap())
    }

    /// Every way to send gives `error`, and writes nothing.
    #[track_caller]
    fn assert_cannot_send(&self, info: &[u8], mode: Mode<AnyPrivateKey>, error: Error) {
        let (Self { suite, public, randomness, .. }, mut buffer) = (self, BUFFER);
        let errors = [
            suite.setup_sender_deterministic(public, info, mode, randomness).err(),
            suite.seal_deterministic(public, info, mode, b"", &mut buffer, randomness).err(),
            suite.send_export_deterministic(public, info, mode, b"", &mut buffer, randomness).err(),
        ];
        assert_eq!((errors, buffer), ([Some(error); 3], BUFFER));
    }

    /// Every way to receive gives `error`, and writes nothing.
    #[track_caller]
    fn assert_cannot_receive(
        &self,
        enc: &[u8],
        info: &[u8],
        mode: Mode<AnyPublicKey>,
        error: Error,
    ) {
        let (Self { suite, key, .. }, mut buffer) = (self, BUFFER);
        let errors = [
            suite.setup_receiver(key, enc, info, mode).err(),
            suite.open(key, enc, info, mode, b"", &mut buffer).err(),
            suite.receive_export(key, enc, info, mode, b"", &mut buffer).err(),
        ];
        assert_eq!((errors, buffer), ([Some(error); 3], BUFFER));
    }

    /// An encapsulation of the right length, which no KEM refuses.
    fn any_enc(&self) -> Vec<u8> {
        vec![9; self.suite.kem.encapsulation_len()]
    }
}

#[test]
fn only_the_listed_identifiers_are_known() {
    let check = |input, known: &[u16], parse: fn(u16) -> Result<u16, Error>| {
        for id in 0..=u16::MAX {
            let unknown = Error::UnknownAlgorithm { input, id };
            assert_eq!(parse(id), if known.contains(&id) { Ok(id) } else { Err(unknown) });
        }
    };
    check(Input::KemId, &KEMS, |id| Ok(Suite::from_ids(id, 1, 1)?.kem.id()));
    check(Input::KdfId, &[1, 2, 3, 0x10, 0x11], |id| Ok(Suite::from_ids(DHKEM, id, 1)?.kdf.id()));
    check(Input::AeadId, &[1, 2, 3, 0xffff], |id| Ok(Suite::from_ids(DHKEM, 1, id)?.aead.id()));
}

#[test]
fn a_psk_and_its_identifier_need_each_other() {
    let empty = |input| Some(Error::TooShort { input, minimum: 1, actual: 0 });
    assert_eq!(Psk::new(&[1; 32], b"").err(), empty(Input::PskId));
    assert_eq!(Psk::new(b"", b"id").err(), empty(Input::Psk));
    assert_eq!(Psk::new(b"", b"").err(), empty(Input::Psk));
}

#[test]
fn an_export_only_context_neither_seals_nor_opens() {
    let party = Party::new(DHKEM, 1, 0xffff);
    let (Party { suite, key, public, randomness }, enc) = (&party, party.any_enc());
    let ((mut sender, mut receiver), mut buffer) = (party.contexts(), BUFFER);
    let errors = [
        sender.seal_detached(b"", &mut buffer).err(),
        sender.seal_in_place(b"", &mut buffer).err(),
        receiver.open_detached(b"", &mut buffer, &[0; 16]).err(),
        receiver.open_in_place(b"", &mut buffer).err(),
        suite.seal_deterministic(public, b"", Mode::Base, b"", &mut buffer, randomness).err(),
        suite.open(key, &enc, b"", Mode::Base, b"", &mut buffer).err(),
    ];
    assert_eq!((errors, buffer), ([Some(Error::ExportOnly); 6], BUFFER));
}

#[test]
fn a_failure_uses_no_sequence_number() {
    on_each_backend(|| {
        for aead in 1..=3 {
            let (mut sender, mut receiver) = Party::new(DHKEM, 1, aead).contexts();
            let [mut first, mut second] = [(); 2].map(|()| {
                let error = Error::TooShort { input: Input::Buffer, minimum: 16, actual: 15 };
                assert_eq!(sender.seal_in_place(b"aad", &mut [0; 15]), Err(error));
                let mut buffer = BUFFER;
                sender.seal_in_place(b"aad", &mut buffer).unwrap();
                buffer
            });
            let mut damaged = first;
            damaged[0] ^= 1;
            let replayed = first;

            let refuse = |receiver: &mut Receiver<_, _>, aad: &[u8], sealed: [u8; 40]| {
                let mut buffer = sealed;
                assert_eq!(
                    receiver.open_in_place(aad, &mut buffer),
                    Err(Error::AuthenticationFailed)
                );
                assert_eq!(buffer, sealed);
            };
            refuse(&mut receiver, b"aad", damaged);
            refuse(&mut receiver, b"other", first);
            refuse(&mut receiver, b"aad", second);
            let error = Error::WrongLength { input: Input::Tag, expected: 16, actual: 12 };
            assert_eq!(receiver.open_detached(b"aad", &mut [], &[0; 12]), Err(error));
            let error = Error::TooShort { input: Input::Ciphertext, minimum: 16, actual: 0 };
            assert_eq!(receiver.open_in_place(b"aad", &mut []), Err(error));

            assert_eq!(receiver.open_in_place(b"aad", &mut first), Ok(&BUFFER[..24]));
            refuse(&mut receiver, b"aad", replayed);
            assert_eq!(receiver.open_in_place(b"aad", &mut second), Ok(&BUFFER[..24]));
        }
    });
}

#[test]
fn a_message_opens_only_with_all_the_senders_inputs() {
    let party = Party::new(DHKEM, 1, 1);
    let (suite, author) = (party.suite, party.suite.derive_key(&[3; 32]));
    let (public, psk) = (author.public_key(), Psk::new(&[4; 32], b"id").unwrap());
    let ((enc, mut sender), mut sealed) =
        (party.sender(b"info", Mode::AuthPsk(&author, psk)), BUFFER);
    sender.seal_in_place(b"", &mut sealed).unwrap();
    let open = |key, enc: &[u8], info: &[u8], mode| {
        suite.open(key, enc, info, mode, b"", &mut sealed.clone()).err()
    };
    let right = Mode::AuthPsk(&public, psk);
    assert_eq!(open(&party.key, &enc, b"info", right), None);

    let refused = Some(Error::AuthenticationFailed);
    assert_eq!(open(&author, &enc, b"info", right), refused);
    assert_eq!(open(&party.key, &enc, b"other", right), refused);
    // This encodes the same point.
    let changed = [&enc[..31], &[enc[31] ^ 0x80]].concat();
    assert_eq!(open(&party.key, &changed, b"info", right), refused);
    for mode in [
        Mode::Base,
        Mode::Psk(psk),
        Mode::Auth(&public),
        Mode::AuthPsk(&party.public, psk),
        Mode::AuthPsk(&public, Psk::new(&[5; 32], b"id").unwrap()),
        Mode::AuthPsk(&public, Psk::new(&[4; 32], b"other").unwrap()),
    ] {
        assert_eq!(open(&party.key, &enc, b"info", mode), refused, "{mode:?}");
    }
}

#[test]
fn dhkem_refuses_a_point_of_low_order_in_every_role() {
    let (mut party, error) = (Party::new(DHKEM, 1, 1), Error::ZeroSharedSecret);
    for point in low_order_points() {
        *party.public = party.suite.public_key_from_bytes(&point).unwrap();
        party.assert_cannot_send(b"", Mode::Base, error);
        party.assert_cannot_receive(&point, b"", Mode::Base, error);
        party.assert_cannot_receive(&party.any_enc(), b"", Mode::Auth(&party.public), error);
    }
    party.assert_cannot_send(b"", Mode::Auth(&party.key), error);
}

#[test]
fn only_dhkem_authenticates_a_senders_key() {
    let (psk, error) = (Psk::new(&[4; 32], b"id").unwrap(), Error::UnsupportedAuthMode);
    for party in KEMS[1..].iter().map(|&kem| Party::new(kem, 1, 1)) {
        party.assert_cannot_send(b"", Mode::Auth(&party.key), error);
        party.assert_cannot_send(b"", Mode::AuthPsk(&party.key, psk), error);
        party.assert_cannot_receive(&party.any_enc(), b"", Mode::Auth(&party.public), error);
        party.assert_cannot_receive(
            &party.any_enc(),
            b"",
            Mode::AuthPsk(&party.public, psk),
            error,
        );
    }
}

#[test]
fn a_key_of_another_kem_is_refused() {
    let parties = KEMS.map(|kem| Party::new(kem, 1, 1));
    for (party, expected) in parties.iter().zip(KEMS) {
        assert_eq!((party.key.kem(), party.public.kem()), (party.suite.kem, party.suite.kem));
        for (other, actual) in parties.iter().zip(KEMS).filter(|&(_, kem)| kem != expected) {
            let (error, enc) = (Error::WrongKem { expected, actual }, party.any_enc());
            party.assert_cannot_send(b"", Mode::Auth(&other.key), error);
            party.assert_cannot_receive(&enc, b"", Mode::Auth(&other.public), error);

            let (key, public) = (other.key.clone(), other.public.clone());
            let mixed = Party { key, public, randomness: party.randomness.clone(), ..*party };
            mixed.assert_cannot_send(b"", Mode::Base, error);
            mixed.assert_cannot_receive(&enc, b"", Mode::Base, error);
        }
    }
}

#[test]
fn an_input_of_the_wrong_length_is_refused() {
    let wrong = |expected: usize| [0, expected - 1, expected + 1].map(|actual| (expected, actual));
    for mut party in KEMS.map(|kem| Party::new(kem, 1, 1)) {
        let suite = party.suite;
        for (expected, actual) in wrong(suite.kem.encapsulation_len()) {
            let error = Error::WrongLength { input: Input::Encapsulation, expected, actual };
            party.assert_cannot_receive(&vec![9; actual], b"", Mode::Base, error);
        }
        for (expected, actual) in wrong(suite.kem.randomness_len()) {
            party.randomness.resize(actual, 2);
            let error = Error::WrongLength { input: Input::Randomness, expected, actual };
            party.assert_cannot_send(b"", Mode::Base, error);
        }
        let (private, public) = match suite.kem {
            AnyKem::DhKemX25519 => (Input::PrivateKey, Input::PublicKey),
            _ => (Input::Seed, Input::EncapsulationKey),
        };
        for (expected, actual) in wrong(party.key.as_bytes().unwrap().len()) {
            let error = Error::WrongLength { input: private, expected, actual };
            assert_eq!(suite.private_key_from_bytes(&vec![0; actual]).err(), Some(error));
        }
        for (expected, actual) in wrong(party.public.as_bytes().len()) {
            let error = Error::WrongLength { input: public, expected, actual };
            assert_eq!(suite.public_key_from_bytes(&vec![0; actual]).err(), Some(error));
        }
    }
}

#[test]
fn an_export_ends_at_the_kdfs_limit() {
    for (kdf, max) in [(1, 255 * 32), (2, 255 * 48), (3, 255 * 64), (0x10, 0xffff), (0x11, 0xffff)]
    {
        let (sender, receiver) = Party::new(DHKEM, kdf, 1).contexts();
        let mut output = vec![0xa5; max + 1];
        let error = Error::TooLong { input: Input::Output, maximum: max as u64, actual: max + 1 };
        assert_eq!(sender.export(b"", &mut output), Err(error));
        assert_eq!(receiver.export(b"", &mut output), Err(error));
        assert!(output.iter().all(|&byte| byte == 0xa5));
        assert_eq!(sender.export(b"", &mut output[..max]), Ok(()));
    }
}

#[test]
fn only_a_shake_limits_its_inputs() {
    let (long, short) = (&vec![7; 0x1_0000][..], &[7; 32][..]);
    for (input, info, key, id) in [
        (Input::Info, long, short, short),
        (Input::Psk, short, long, short),
        (Input::PskId, short, short, long),
    ] {
        let error = Error::TooLong { input, maximum: 0xffff, actual: long.len() };
        let psk = Psk::new(key, id).unwrap();
        for party in [0x10, 0x11].map(|kdf| Party::new(DHKEM, kdf, 1)) {
            party.assert_cannot_send(info, Mode::Psk(psk), error);
            party.assert_cannot_receive(&party.any_enc(), info, Mode::Psk(psk), error);
        }
        Party::new(DHKEM, 1, 1).sender(info, Mode::Psk(psk));
        let shorter = Psk::new(&key[1..], &id[1..]).unwrap();
        Party::new(DHKEM, 0x10, 1).sender(&info[1..], Mode::Psk(shorter));
    }
}

#[test]
fn a_loaded_key_gives_back_its_seed_or_its_clamped_scalar() {
    for party in KEMS.map(|kem| Party::new(kem, 1, 1)) {
        let mut bytes = vec![0xff; party.key.as_bytes().unwrap().len()];
        let loaded = party.suite.private_key_from_bytes(&bytes).unwrap();
        if party.suite.kem == AnyKem::DhKemX25519 {
            (bytes[0], bytes[31]) = (0xf8, 0x7f);
        }
        assert_eq!(loaded.as_bytes(), Some(&bytes[..]));
        if let AnyPrivateKey::MlKem768(key) = &*party.key {
            let key = DecapsulationKey::from_expanded(key.to_expanded().as_bytes()).unwrap();
            assert_eq!(AnyPrivateKey::MlKem768(key).as_bytes(), None);
        }
    }
}
