//! Requests for X25519 and HPKE, and through HPKE for X-Wing.

use crate::lean::{Case, outcome, random_bytes, request, word};
use fastrand::Rng;
use qedcrypt::hpke::kem::Kem;
use qedcrypt::hpke::{Mode, Psk, Suite};
use qedcrypt::x25519::{PrivateKey, PublicKey};

const PSK: [&[u8]; 2] = [b"a pre-shared key of thirty-two B", b"its id"];

/// A public key, and an exchange.
pub fn x25519(random: &mut Rng) -> Case {
    let (private, peer) = (random_bytes(random, 32), random_bytes(random, 32));
    let key = PrivateKey::from_bytes(&private).unwrap();
    let secret = key.exchange(&PublicKey::from_bytes(&peer).unwrap()).unwrap();
    let expected = format!("{} {}", word(key.public_key().as_bytes()), word(secret.as_bytes()));
    Case { request: request("x25519", &[&private, &peer]), expected }
}

/// Returns a mode, and the two words for it.
fn mode<Key>(with_psk: bool) -> (Mode<'static, Key>, [&'static [u8]; 2]) {
    if with_psk {
        (Mode::Psk(Psk::new(PSK[0], PSK[1]).unwrap()), PSK)
    } else {
        (Mode::Base, [b""; 2])
    }
}

fn name(operation: &str, [kem, kdf, aead]: [u16; 3]) -> String {
    format!("hpke {kem} {kdf} {aead} {operation}")
}

/// Parses a public key, sets up a sender, seals two messages, and exports a secret.
pub fn seal(random: &mut Rng, ids: [u16; 3], with_psk: bool) -> Case {
    let suite = Suite::from_ids(ids[0], ids[1], ids[2]).unwrap();
    let public = suite.derive_key(&random_bytes(random, 32)).public_key();
    let (randomness, buffer) = (random_bytes(random, suite.kem.randomness_len()), [7; 20]);
    let (mode, [psk, psk_id]) = mode(with_psk);
    let (enc, mut sender) =
        suite.setup_sender_deterministic(&public, b"info", mode, &randomness).unwrap();
    let (mut first, mut second, mut exported) = (buffer, buffer, buffer);
    sender.seal_in_place(b"info", &mut first).unwrap();
    sender.seal_in_place(b"info", &mut second).unwrap();
    sender.export(b"info", &mut exported).unwrap();
    let arguments = [psk, psk_id, b"info", public.as_bytes(), &randomness, &buffer];
    let expected = [enc.as_bytes(), &first, &second, &exported].map(word).join(" ");
    Case { request: request(&name("seal", ids), &arguments), expected }
}

/// Derives a key, and opens one message with it.
pub fn open(random: &mut Rng, ids: [u16; 3], with_psk: bool) -> Case {
    let suite = Suite::from_ids(ids[0], ids[1], ids[2]).unwrap();
    let (ikm, mut buffer) = (random_bytes(random, 32), random_bytes(random, 25));
    let (public, expected) = (suite.derive_key(&ikm).public_key(), word(&buffer[..9]));
    let randomness = random_bytes(random, suite.kem.randomness_len());
    let (mode, [psk, psk_id]) = mode(with_psk);
    let enc = suite
        .seal_deterministic(&public, b"info", mode, b"info", &mut buffer, &randomness)
        .unwrap();
    let arguments = [psk, psk_id, b"info", &ikm, enc.as_bytes(), &buffer];
    Case { request: request(&name("open", ids), &arguments), expected }
}

/// Errors that are found before any arithmetic.
pub fn errors() -> Vec<Case> {
    let case = |ids: [u16; 3], psk: &[u8], public: &[u8]| {
        let error = Suite::from_ids(ids[0], ids[1], ids[2]).and_then(|suite| {
            let public = suite.public_key_from_bytes(public)?;
            let mode = if psk.is_empty() { Mode::Base } else { Mode::Psk(Psk::new(psk, b"")?) };
            suite.setup_sender_deterministic(&public, b"", mode, b"").map(|_| String::new())
        });
        assert!(error.is_err());
        let request = request(&name("seal", ids), &[psk, b"", b"", public, b"", b""]);
        Case { request, expected: outcome(error) }
    };
    vec![
        case([0x10, 1, 1], b"", b""),
        case([0x20, 4, 1], b"", b""),
        case([0x20, 1, 4], b"", b""),
        case([0x647a, 1, 1], b"", &[0; 1184]),
        case([0x20, 1, 1], b"no id", &[9; 32]),
        case([0x20, 1, 1], b"", &[9; 32]),
    ]
}
