//! The operations of X25519, X-Wing and HPKE.

use qedcrypt::hpke::kem::{AnyKem, AnyPrivateKey};
use qedcrypt::hpke::{Mode, Psk, Suite, TAG_LEN};
use qedcrypt::mlkem::{self, SharedSecret};
use qedcrypt::{Error, x25519, xwing};

use crate::case::{Case, Failure, Outcome, compare, unknown_parameter_set};

/// The highest sequence number that a case may name, as each earlier one has to be used up.
const MAX_SEQUENCE: usize = 1 << 16;

pub fn x25519(case: &Case) -> Outcome {
    case.require_parameter_set("X25519")?;
    let (private, public) = (case.array("sk")?, case.array("pk")?);
    case.expect("shared", &x25519::x25519(&private, &public))?;
    let exchanged = x25519::PrivateKey::new(&private).exchange(&x25519::PublicKey::new(&public));
    match (case.flag("all_zero")?, exchanged) {
        (false, secret) => case.expect("shared", secret?.as_bytes()),
        (true, Err(Error::ZeroSharedSecret)) => Ok(()),
        (true, _) => Err(Failure::Wrong("key exchange did not refuse the secret".to_owned())),
    }
}

pub fn xwing(case: &Case) -> Outcome {
    case.require_parameter_set("MLKEM768-X25519")?;
    let key = xwing::DecapsulationKey::from_seed_slice(&case.bytes("sk")?)?;
    case.expect("pk", key.encapsulation_key().as_bytes())?;
    let public = xwing::EncapsulationKey::from_bytes(&case.bytes("pk")?)?;
    let (ciphertext, secret) = public.encapsulate_deterministic(&case.array("encaps_rand")?);
    case.expect("ct", ciphertext.as_bytes())?;
    case.expect("ss", secret.as_bytes())?;
    case.expect(
        "ss",
        key.decapsulate(&xwing::Ciphertext::from_bytes(&case.bytes("ct")?)?).as_bytes(),
    )
}

/// Runs both sides of a context. The library shows none of the key schedule's values, but every
/// ciphertext and export depends on them.
pub fn context(case: &Case) -> Outcome {
    let suite = suite_of(case)?;
    let number = case.number("mode")?;
    let recipient = key_of(case, &suite, "r")?;
    let author = if matches!(number, 2 | 3) { Some(key_of(case, &suite, "s")?) } else { None };
    if case.has("sk_e") {
        key_of(case, &suite, "e")?;
    }
    let psk = if matches!(number, 1 | 3) {
        Some([case.bytes("psk")?, case.bytes("psk_id")?])
    } else {
        None
    };
    let psk = psk.as_ref().map(|[key, id]| Psk::new(key, id)).transpose()?;
    if number > 3 {
        return Err(Failure::Malformed("field `mode` is outside 0..=3".to_owned()));
    }

    let (info, randomness) = (case.bytes("info")?, case.bytes("ikm_e")?);
    let public = suite.public_key_from_bytes(&case.bytes("pk_r")?)?;
    let (enc, mut sender) = suite.setup_sender_deterministic(
        &public,
        &info,
        mode(author.as_ref(), psk),
        &randomness,
    )?;
    let enc = enc.as_bytes();
    case.expect("enc", enc)?;
    if let Some(secret) = decapsulate(&recipient, enc)? {
        case.expect_if_given("shared_secret", secret.as_bytes())?;
    }
    let author = author.as_ref().map(AnyPrivateKey::public_key);
    let mut receiver = suite.setup_receiver(&recipient, enc, &info, mode(author.as_ref(), psk))?;

    let mut next = 0;
    for n in case.indices(&["aad_", "pt_", "ct_"]) {
        if n > MAX_SEQUENCE {
            return Err(Failure::Malformed(format!("message {n} is past {MAX_SEQUENCE}")));
        }
        for _left_out in next..n {
            let tag = sender.seal_detached(&[], &mut [])?;
            receiver.open_detached(&[], &mut [], tag.as_bytes())?;
        }
        next = n + 1;
        let aad = case.bytes(&format!("aad_{n}"))?;
        let mut buffer = [case.bytes(&format!("pt_{n}"))?, vec![0; TAG_LEN]].concat();
        sender.seal_in_place(&aad, &mut buffer)?;
        case.expect(&format!("ct_{n}"), &buffer)?;
        case.expect(&format!("pt_{n}"), receiver.open_in_place(&aad, &mut buffer)?)?;
    }

    for n in case.indices(&["export_ctx_", "export_len_", "export_out_"]) {
        let context = case.bytes(&format!("export_ctx_{n}"))?;
        let mut sent = vec![0; case.output_len(&format!("export_len_{n}"), 0)?];
        let mut received = sent.clone();
        sender.export(&context, &mut sent)?;
        receiver.export(&context, &mut received)?;
        case.expect(&format!("export_out_{n}"), &sent)?;
        case.expect(&format!("export_out_{n}"), &received)?;
    }
    Ok(())
}

fn suite_of(case: &Case) -> Outcome<Suite> {
    let suite = Suite::from_ids(
        case.integer("kem_id")?,
        case.integer("kdf_id")?,
        case.integer("aead_id")?,
    )?;
    let named = match case.text("param")? {
        "DHKEM-X25519" => AnyKem::DhKemX25519,
        "ML-KEM-512" => AnyKem::MlKem512,
        "ML-KEM-768" => AnyKem::MlKem768,
        "ML-KEM-1024" => AnyKem::MlKem1024,
        "MLKEM768-X25519" => AnyKem::XWing,
        other => return Err(unknown_parameter_set(other)),
    };
    if named != suite.kem {
        return Err(Failure::Malformed("`param` and `kem_id` name different KEMs".to_owned()));
    }
    Ok(suite)
}

/// Derives the key of the recipient, sender or ephemeral `party`, and returns the case's own.
fn key_of(case: &Case, suite: &Suite, party: &str) -> Outcome<AnyPrivateKey> {
    let derived = suite.derive_key(&case.bytes(&format!("ikm_{party}"))?);
    let name = format!("sk_{party}");
    let mut bytes = case.bytes(&name)?;
    let parsed = suite.private_key_from_bytes(&bytes)?;
    if suite.kem == AnyKem::DhKemX25519 {
        // RFC 9180 has the key serialized clamped (section 7.1.2), though its own vectors do not.
        bytes[0] &= 248;
        bytes[31] = bytes[31] & 127 | 64;
    }
    for key in [&derived, &parsed] {
        compare(&name, &bytes, key.as_bytes().unwrap_or_default())?;
        case.expect(&format!("pk_{party}"), key.public_key().as_bytes())?;
    }
    Ok(parsed)
}

fn mode<'a, Key>(author: Option<&'a Key>, psk: Option<Psk<'a>>) -> Mode<'a, Key> {
    match (author, psk) {
        (None, None) => Mode::Base,
        (None, Some(psk)) => Mode::Psk(psk),
        (Some(key), None) => Mode::Auth(key),
        (Some(key), Some(psk)) => Mode::AuthPsk(key, psk),
    }
}

/// Returns the KEM's shared secret, unless it is DHKEM, which the library has only within HPKE.
fn decapsulate(key: &AnyPrivateKey, enc: &[u8]) -> Outcome<Option<SharedSecret>> {
    Ok(Some(match key {
        AnyPrivateKey::MlKem512(key) => key.decapsulate(&mlkem::Ciphertext::from_bytes(enc)?),
        AnyPrivateKey::MlKem768(key) => key.decapsulate(&mlkem::Ciphertext::from_bytes(enc)?),
        AnyPrivateKey::MlKem1024(key) => key.decapsulate(&mlkem::Ciphertext::from_bytes(enc)?),
        AnyPrivateKey::XWing(key) => key.decapsulate(&xwing::Ciphertext::from_bytes(enc)?),
        _ => return Ok(None),
    }))
}
