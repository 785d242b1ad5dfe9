//! Any sequence of calls on an incremental API gives what one call gives on the whole, even when
//! states are cloned and the backend changes on the way.

use digest::{Digest, ExtendableOutput, FixedOutputReset, KeyInit, Mac, XofReader};
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite, TAG_LEN, aead::AnyAead, kdf::AnyKdf, kem::AnyKem};
use qedcrypt::keys::Purpose;
use qedcrypt::{Backend, sha2 as our_sha2, sha3 as our_sha3};

use crate::data::Data;
use crate::fixtures;

const MAX_STEPS: usize = 40;

pub fn check(bytes: &[u8]) {
    macro_rules! sequences {
        ($($ours:ident $theirs:ident $Hash:ident),*) => {[
            $(hash::<$ours::$Hash, $theirs::$Hash> as fn(&mut Data<'_>),
            mac::<$ours::$Hash, $theirs::$Hash>,)*
            xof::<our_sha3::Shake128, shake::Shake128>,
            xof::<our_sha3::Shake256, shake::Shake256>, mu, hpke,
        ]};
    }
    let sequences = sequences!(
        our_sha2 sha2 Sha224, our_sha2 sha2 Sha256, our_sha2 sha2 Sha384, our_sha2 sha2 Sha512,
        our_sha2 sha2 Sha512_224, our_sha2 sha2 Sha512_256, our_sha3 sha3 Sha3_224,
        our_sha3 sha3 Sha3_256, our_sha3 sha3 Sha3_384, our_sha3 sha3 Sha3_512
    );
    let data = &mut Data::new(bytes);
    data.pick(&sequences)(data);
}

/// Runs `step` until the data ends, each time on any backend.
fn steps(data: &mut Data<'_>, mut step: impl FnMut(&mut Data<'_>)) {
    for _ in 0..=data.below(MAX_STEPS) {
        let _ = data.pick(Backend::ALL).force();
        step(data);
    }
}

/// Feeds `state` in pieces, at times going back to a clone, and has `agrees` check each prefix.
fn absorb<S: Clone>(
    data: &mut Data<'_>,
    mut state: S,
    update: impl Fn(&mut S, &[u8]),
    agrees: impl Fn(S, &[u8]),
) -> (S, Vec<u8>) {
    let (mut message, mut saved) = (Vec::new(), (state.clone(), Vec::new()));
    steps(data, |data| match data.below(8) {
        5 => saved = (state.clone(), message.clone()),
        6 => (state, message) = saved.clone(),
        7 => agrees(state.clone(), &message),
        _ => {
            let piece = data.up_to(1200);
            update(&mut state, &piece);
            message.extend(piece);
        }
    });
    agrees(state.clone(), &message);
    (state, message)
}

fn hash<Ours: Digest + FixedOutputReset + Clone, Theirs: Digest>(data: &mut Data<'_>) {
    let agrees =
        |hash: Ours, message: &[u8]| assert_eq!(hash.finalize()[..], Theirs::digest(message)[..]);
    let update = |hash: &mut Ours, piece: &[u8]| Digest::update(hash, piece);
    let mut used = absorb(data, Ours::new(), update, agrees).0;
    used.finalize_reset();
    absorb(data, used, update, agrees);
}

fn mac<Ours: qedcrypt::Hash, Theirs: Digest + digest::common::BlockSizeUser>(data: &mut Data<'_>) {
    let key = data.up_to(300);
    absorb(data, Hmac::<Ours>::new(&key), Hmac::update, |mac, message| {
        let theirs = hmac::SimpleHmac::<Theirs>::new_from_slice(&key).unwrap();
        mac.verify(&theirs.chain_update(message).finalize().into_bytes()).unwrap();
    });
}

fn xof<Ours, Theirs>(data: &mut Data<'_>)
where
    Ours: ExtendableOutput<Reader: Clone> + Default + Clone,
    Theirs: ExtendableOutput + Default,
{
    let (state, message) = absorb(data, Ours::default(), Ours::update, |_, _| ());
    let (mut reader, mut output) = (state.finalize_xof(), Vec::new());
    steps(data, |data| {
        let mut piece = data.up_to(1200);
        reader = reader.clone();
        reader.read(&mut piece);
        output.extend(piece);
    });
    let mut expected = vec![0; output.len()];
    Theirs::digest_xof(message, &mut expected);
    assert!(output == expected);
}

fn mu(data: &mut Data<'_>) {
    let key = fixtures::matching(data, |each| each.supports(Purpose::Signing)).key.public_key();
    let (context, mut tr) = (data.up_to(300), [0; 64]);
    let Ok(hasher) = key.mu_hasher(&context) else { return assert!(context.len() > 255) };
    shake::Shake256::digest_xof(key.as_bytes(), &mut tr);
    absorb(data, hasher, qedcrypt::mldsa::MuHasher::update, |hasher, message| {
        let mut expected = [0; 64];
        shake::Shake256::digest_xof(
            [&tr, &[0, context.len() as u8][..], &context, message].concat(),
            &mut expected,
        );
        assert_eq!(hasher.finalize().as_bytes(), &expected);
    });
}

/// A receiver opens the next message alone, whatever has failed on either side before.
fn hpke(data: &mut Data<'_>) {
    let aead = data.pick(&[AnyAead::Aes128Gcm, AnyAead::Aes256Gcm, AnyAead::ChaCha20Poly1305]);
    let suite =
        Suite::new(AnyKem::DhKemX25519, data.pick(&[AnyKdf::HkdfSha256, AnyKdf::Shake256]), aead);
    let key = suite.derive_key(&data.up_to(64));
    let (enc, mut sender) =
        suite.setup_sender_deterministic(&key.public_key(), b"", Mode::Base, &[2; 32]).unwrap();
    let mut receiver = suite.setup_receiver(&key, enc.as_bytes(), b"", Mode::Base).unwrap();
    let (mut sent, mut next) = (Vec::<[Vec<u8>; 2]>::new(), 0);
    steps(data, |data| match data.below(6) {
        0 | 1 => {
            let (given, aad) = (data.up_to(600), b"aad");
            let mut buffer = given.clone();
            match sender.seal_in_place(aad, &mut buffer) {
                Ok(()) => sent.push([given[..given.len() - TAG_LEN].to_vec(), buffer]),
                Err(_) => assert!(given.len() < TAG_LEN && buffer == given),
            }
        }
        2..5 if !sent.is_empty() => {
            let other = data.below(sent.len());
            let given = &sent[data.pick(&[next.min(sent.len() - 1), other])][1];
            let given = if data.rarely(3) { data.edited(given) } else { given.clone() };
            let expected =
                sent.get(next).filter(|[_, sealed]| *sealed == given).map(|[plain, _]| &plain[..]);
            let mut buffer = given.clone();
            assert_eq!(receiver.open_in_place(b"aad", &mut buffer).ok(), expected);
            assert!(expected.is_some() || buffer == given);
            next += usize::from(expected.is_some());
        }
        _ => {
            let (context, mut ours) = (data.up_to(100), data.up_to(9000));
            let mut theirs = ours.clone();
            assert_eq!(sender.export(&context, &mut ours), receiver.export(&context, &mut theirs));
            assert!(ours == theirs);
        }
    });
}
