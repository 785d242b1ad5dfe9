//! Every backend, the portable one included, gives what an independent crate gives.

use aead::{AeadInOut, KeyInit};
use aes::cipher::BlockCipherEncrypt;
use digest::{Digest, ExtendableOutput};
use ml_kem::{Decapsulate, KeyExport};
use qedcrypt::keys::{Algorithm, PrivateKey, PublicKey};
use qedcrypt::{Backend, aes_gcm as our_gcm, sha2 as our_sha2, sha3 as our_sha3};

use crate::data::Data;

pub fn check(bytes: &[u8]) {
    let data = &mut Data::new(bytes);
    let quick: [fn(&mut Data<'_>); _] = [
        hash::<our_sha2::Sha256, sha2::Sha256>,
        hash::<our_sha2::Sha512, sha2::Sha512>,
        hash::<our_sha3::Sha3_256, sha3::Sha3_256>,
        xof,
        kdf,
        block_cipher,
        aead::<our_gcm::Aes128Gcm, aes_gcm::Aes128Gcm>,
        aead::<our_gcm::Aes256Gcm, aes_gcm::Aes256Gcm>,
        aead::<qedcrypt::chacha20poly1305::ChaCha20Poly1305, chacha20poly1305::ChaCha20Poly1305>,
        one_time_mac,
        x25519,
    ];
    let slower: [fn(&mut Data<'_>); _] =
        [mlkem512, mlkem768, mlkem1024, xwing, mldsa44, mldsa65, mldsa87];
    match data.below(256) {
        0..224 => data.pick(&quick)(data),
        224..255 => data.pick(&slower)(data),
        _ => frodokem(data),
    }
}

#[track_caller]
fn on_each<T: PartialEq>(expected: T, ours: impl Fn() -> T) {
    for backend in Backend::ALL.iter().filter(|backend| backend.force().is_ok()) {
        assert!(ours() == expected, "{backend} differs");
    }
}

fn hash<Ours: Digest, Theirs: Digest>(data: &mut Data<'_>) {
    let message = data.up_to(3000);
    on_each(Theirs::digest(&message).to_vec(), || Ours::digest(&message).to_vec());
}

fn xof(data: &mut Data<'_>) {
    fn output<X: ExtendableOutput + Default>(message: &[u8], mut output: Vec<u8>) -> Vec<u8> {
        X::digest_xof(message, &mut output);
        output
    }
    let (message, buffer) = (data.up_to(1000), data.up_to(1000));
    on_each(output::<shake::Shake128>(&message, buffer.clone()), || {
        output::<our_sha3::Shake128>(&message, buffer.clone())
    });
}

fn kdf(data: &mut Data<'_>) {
    let [salt, ikm, info, buffer] = [200, 200, 200, 1000].map(|max| data.up_to(max));
    let mut expected = buffer.clone();
    hkdf::Hkdf::<sha2::Sha384>::new(Some(&salt), &ikm).expand(&info, &mut expected).unwrap();
    on_each(expected, || {
        let mut output = buffer.clone();
        qedcrypt::hkdf::Hkdf::<our_sha2::Sha384>::new(&salt, &ikm)
            .expand(&info, &mut output)
            .unwrap();
        output
    });
}

fn block_cipher(data: &mut Data<'_>) {
    let (key, plain) = (data.array::<24>(), data.up_to(1000).as_chunks::<16>().0.to_vec());
    let (theirs, mut expected) = (aes::Aes192::new(&key.into()), plain.clone());
    expected.iter_mut().for_each(|block| theirs.encrypt_block(block.into()));
    on_each([expected.clone(), plain.clone()], || {
        let (ours, mut forward, mut back) =
            (qedcrypt::aes::Aes192::new(&key), plain.clone(), expected.clone());
        ours.encrypt_blocks(&mut forward);
        ours.decrypt_blocks(&mut back);
        [forward, back]
    });
}

fn aead<Ours: AeadInOut + KeyInit, Theirs: AeadInOut + KeyInit>(data: &mut Data<'_>) {
    fn sealed<A: AeadInOut + KeyInit>([key, nonce, aad, message]: &[Vec<u8>; 4]) -> Vec<u8> {
        let (aead, nonce) = (A::new_from_slice(key).unwrap(), nonce[..].try_into().unwrap());
        let mut text = message.clone();
        let tag = aead.encrypt_inout_detached(nonce, aad, (&mut text[..]).into()).unwrap();
        let sealed = [&text[..], &tag].concat();
        aead.decrypt_inout_detached(nonce, aad, (&mut text[..]).into(), &tag).unwrap();
        assert!(text == *message);
        sealed
    }
    let inputs =
        [data.exactly(Ours::key_size()), data.exactly(12), data.up_to(1100), data.up_to(4200)];
    on_each(sealed::<Theirs>(&inputs), || sealed::<Ours>(&inputs));
}

fn one_time_mac(data: &mut Data<'_>) {
    let (key, base) = (data.array(), data.up_to(2000));
    let message = data.edited(&base);
    let expected = poly1305::Poly1305::new(&key.into()).compute_unpadded(&message);
    on_each(expected.into(), || qedcrypt::poly1305::mac(&key, &message));
}

fn x25519(data: &mut Data<'_>) {
    let (scalar, mut point) = (data.array(), data.array::<32>());
    point[0] ^= data.below(256) as u8;
    let expected = [point, x25519_dalek::X25519_BASEPOINT_BYTES]
        .map(|point| x25519_dalek::x25519(scalar, point));
    on_each(expected, || {
        let public = *qedcrypt::x25519::PrivateKey::new(&scalar).public_key().as_bytes();
        [qedcrypt::x25519::x25519(&scalar, &point), public]
    });
}

/// Returns the public key, an encapsulation's two results, and the decapsulation of `ciphertext`.
fn our_kem(
    algorithm: Algorithm,
    seed: &[u8],
    randomness: &[u8],
    ciphertext: &[u8],
) -> [Vec<u8>; 4] {
    let key = PrivateKey::from_seed(algorithm, seed).unwrap();
    let public = PublicKey::from_bytes(algorithm, key.public_key().as_bytes()).unwrap();
    let (sent, secret) = public.encapsulate_deterministic(randomness).unwrap();
    [public.as_bytes(), &sent, secret.as_bytes(), key.decapsulate(ciphertext).unwrap().as_bytes()]
        .map(<[u8]>::to_vec)
}

fn same_length(data: &mut Data<'_>, valid: &[u8]) -> Vec<u8> {
    let mut bytes = data.edited(valid);
    bytes.resize(valid.len(), 0xff);
    bytes
}

macro_rules! kems {
    ($($name:ident: $Set:ident, $Theirs:ty, seed $seed:literal, randomness $random:literal;)*) => {$(
        fn $name(data: &mut Data<'_>) {
            let (seed, randomness) = (data.array::<$seed>(), data.array::<$random>());
            let key = <$Theirs as KeyInit>::new(&seed.into());
            let public = ml_kem::kem::Decapsulator::encapsulation_key(&key);
            let (sent, secret) = public.encapsulate_deterministic(&randomness.into());
            let other = same_length(data, &sent);
            let received = key.decapsulate_slice(&other).unwrap();
            let expected = [&public.to_bytes()[..], &sent, &secret, &received].map(<[u8]>::to_vec);
            on_each(expected, || our_kem(Algorithm::$Set, &seed, &randomness, &other));
        }
    )*};
}

kems! {
    mlkem512: MlKem512, ml_kem::DecapsulationKey512, seed 64, randomness 32;
    mlkem768: MlKem768, ml_kem::DecapsulationKey768, seed 64, randomness 32;
    mlkem1024: MlKem1024, ml_kem::DecapsulationKey1024, seed 64, randomness 32;
    xwing: XWing, x_wing::DecapsulationKey, seed 32, randomness 64;
}

/// The other crate takes our key, as its own generation needs a generator.
fn frodokem(data: &mut Data<'_>) {
    let (algorithm, peer) = data.pick(&[
        (Algorithm::FrodoKem640Aes, frodo_kem::Algorithm::FrodoKem640Aes),
        (Algorithm::FrodoKem640Shake, frodo_kem::Algorithm::FrodoKem640Shake),
    ]);
    let (seed, randomness) = (data.array::<64>(), data.array::<48>());
    let key = PrivateKey::from_seed(algorithm, &seed).unwrap();
    let private = peer.decryption_key_from_bytes(key.to_expanded().unwrap()).unwrap();
    let public = peer.encryption_key_from_bytes(key.public_key().as_bytes()).unwrap();
    let (sent, secret) = peer.encapsulate(&public, &randomness[..16], &randomness[16..]).unwrap();
    let other = same_length(data, sent.value());
    let received =
        peer.decapsulate(&private, &peer.ciphertext_from_bytes(&other).unwrap()).unwrap().0;
    let expected =
        [public.value(), sent.value(), secret.value(), received.value()].map(<[u8]>::to_vec);
    on_each(expected, || our_kem(algorithm, &seed, &randomness, &other));
}

macro_rules! signers {
    ($($name:ident: $Set:ident;)*) => {$(
        fn $name(data: &mut Data<'_>) {
            let (seed, message, context) = (data.array::<32>(), data.up_to(300), data.up_to(255));
            let theirs = ml_dsa::ExpandedSigningKey::<ml_dsa::$Set>::from_seed(&seed.into());
            let public = theirs.verifying_key();
            let signed = theirs.sign_deterministic(&message, &context).unwrap().encode();
            let other = same_length(data, &signed);
            let parsed = ml_dsa::Signature::try_from(&other[..]);
            let verdict =
                parsed.is_ok_and(|parsed| public.verify_with_context(&message, &context, &parsed));
            on_each((public.encode().to_vec(), signed.to_vec(), verdict), || {
                let key = PrivateKey::from_seed(Algorithm::$Set, &seed).unwrap();
                let public = key.public_key();
                let mut hasher = public.mu_hasher(&context).unwrap();
                hasher.update(&message);
                let signed = key.sign_mu_with_randomness(&hasher.finalize(), &[0; 32]).unwrap();
                let verdict = public.verify(&message, &context, &other).is_ok();
                (public.as_bytes().to_vec(), signed, verdict)
            });
        }
    )*};
}

signers! {
    mldsa44: MlDsa44;
    mldsa65: MlDsa65;
    mldsa87: MlDsa87;
}
