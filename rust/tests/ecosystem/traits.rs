//! Each generic function runs with our type and with RustCrypto's, and must give the same.

use std::convert::Infallible;

use aead::{AeadInOut, KeyInit};
use digest::common::BlockSizeUser;
use digest::const_oid::AssociatedOid;
use digest::{Digest, ExtendableOutputReset, FixedOutputReset, Mac, XofReader};
use kem::{Decapsulate, Encapsulate, Generate, Kem, KeyExport, TryKeyInit};
use pkcs8::{DecodePrivateKey, DecodePublicKey, EncodePrivateKey, EncodePublicKey, LineEnding};
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::{frodokem, mldsa, mlkem, x25519, xwing};
use rand_core::{TryCryptoRng, TryRng, utils::next_word_via_fill};
use signature::{
    Keypair, MultipartSigner, MultipartVerifier, RandomizedSigner, SignatureEncoding, Signer,
    Verifier,
};
use zeroize::{Zeroize, ZeroizeOnDrop};

/// Gives the bytes 0, 1, 2, …
#[derive(Default)]
struct Counter(u8);

impl TryRng for Counter {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for byte in bytes {
            (*byte, self.0) = (self.0, self.0.wrapping_add(1));
        }
        Ok(())
    }
}

impl TryCryptoRng for Counter {}

fn counting<const N: usize>(start: u8) -> [u8; N] {
    std::array::from_fn(|i| start + i as u8)
}

const MESSAGE: [u8; 300] = [0xa5; 300];

macro_rules! same {
    ($function:ident: $($Ours:ty, $Theirs:ty;)*) => {
        $(assert_eq!($function::<$Ours>(), $function::<$Theirs>(), stringify!($Ours));)*
    };
}

#[test]
fn hashes_and_macs() {
    fn digests<H: Digest + FixedOutputReset + BlockSizeUser + AssociatedOid>() -> Vec<Vec<u8>> {
        let mut hash = H::new_with_prefix(b"dropped");
        Digest::reset(&mut hash);
        Digest::update(&mut hash, MESSAGE);
        let first = hash.finalize_reset().to_vec();
        let second = hash.chain_update(b"more").finalize().to_vec();
        vec![first, second, vec![H::block_size() as u8], H::OID.as_bytes().to_vec()]
    }
    fn tags<M: Mac + KeyInit + Clone>() -> Vec<Vec<u8>> {
        let keyed = [M::new(&Default::default()), M::new_from_slice(&MESSAGE).unwrap()];
        let tag = |mac: M| {
            let tag = mac.clone().chain_update(MESSAGE).finalize().into_bytes();
            mac.clone().chain_update(MESSAGE).verify(&tag).unwrap();
            mac.verify(&tag).unwrap_err();
            tag.to_vec()
        };
        keyed.map(tag).into()
    }
    macro_rules! each {
        ($($module:ident::$Hash:ident),*) => {$(
            same!(digests: qedcrypt::$module::$Hash, $module::$Hash;);
            same!(tags: qedcrypt::hmac::Hmac<qedcrypt::$module::$Hash>, hmac::SimpleHmac<$module::$Hash>;);
        )*};
    }
    each!(
        sha2::Sha224,
        sha2::Sha256,
        sha2::Sha384,
        sha2::Sha512,
        sha2::Sha512_224,
        sha2::Sha512_256
    );
    each!(sha3::Sha3_224, sha3::Sha3_256, sha3::Sha3_384, sha3::Sha3_512);
    // Their HMAC takes our hash.
    same!(tags: hmac::SimpleHmac<qedcrypt::sha2::Sha384>, hmac::Hmac<sha2::Sha384>;);
}

#[test]
fn extendable_output_functions() {
    fn outputs<X: ExtendableOutputReset + Default>() -> [u8; 500] {
        let (mut xof, mut output) = (X::default().chain(MESSAGE), [0; 500]);
        let mut reader = xof.finalize_xof_reset();
        reader.read(&mut output[..7]);
        reader.read(&mut output[7..400]);
        xof.chain(b"more").finalize_xof_into(&mut output[400..]);
        output
    }
    same!(outputs: qedcrypt::sha3::Shake128, shake::Shake128; qedcrypt::sha3::Shake256, shake::Shake256;);
}

#[test]
fn aeads() {
    fn sealed<A: AeadInOut + KeyInit>() -> Vec<u8> {
        let aead = A::new_from_slice(&counting::<32>(0)[..A::key_size()]).unwrap();
        let (nonce, mut text) = (counting::<12>(9)[..].try_into().unwrap(), [0; MESSAGE.len()]);
        let apart = aead::inout::InOutBuf::new(&MESSAGE, &mut text).unwrap();
        let tag = aead.encrypt_inout_detached(&nonce, b"aad", apart).unwrap();
        let sealed = [&text[..], &tag].concat();
        aead.decrypt_inout_detached(&nonce, b"bad", (&mut text[..]).into(), &tag).unwrap_err();
        aead.decrypt_inout_detached(&nonce, b"aad", (&mut text[..]).into(), &tag).unwrap();
        assert_eq!(text, MESSAGE);
        sealed
    }
    same! { sealed:
        qedcrypt::aes_gcm::Aes128Gcm, aes_gcm::Aes128Gcm;
        qedcrypt::aes_gcm::Aes192Gcm, aes_gcm::AesGcm<aes::Aes192, aead::consts::U12>;
        qedcrypt::aes_gcm::Aes256Gcm, aes_gcm::Aes256Gcm;
        qedcrypt::chacha20poly1305::ChaCha20Poly1305, chacha20poly1305::ChaCha20Poly1305;
    }
    let short = qedcrypt::aes_gcm::Aes128Gcm::with_tag_len(&[0; 16], 12).unwrap();
    let mut text = MESSAGE;
    short.encrypt_inout_detached(&Default::default(), b"", (&mut text[..]).into()).unwrap_err();
    assert_eq!(text, MESSAGE);
}

fn exchange<K: Kem<DecapsulationKey: Decapsulate>>() -> [Vec<u8>; 3] {
    let rng = &mut Counter::default();
    let (private, public) = K::generate_keypair_from_rng(rng);
    let parsed = K::EncapsulationKey::new(&public.to_bytes()).unwrap();
    let (ciphertext, sent) = parsed.encapsulate_with_rng(rng);
    assert_eq!(private.decapsulate(&ciphertext), sent);
    [public.to_bytes().to_vec(), ciphertext.to_vec(), sent.to_vec()]
}

#[test]
fn kems() {
    same! { exchange:
        mlkem::MlKem512, ml_kem::MlKem512;
        mlkem::MlKem768, ml_kem::MlKem768;
        mlkem::MlKem1024, ml_kem::MlKem1024;
        xwing::XWing, x_wing::XWingKem;
    }
    let unreduced = mlkem::EncapsulationKey::<mlkem::MlKem512>::new_from_slice(&[0xff; 800]);
    assert!(unreduced.is_err());
}

/// The `frodo-kem` crate lacks these traits, so the typed calls stand in for it.
#[test]
fn frodokem_has_the_kem_traits() {
    fn check<P: frodokem::ParameterSet + Kem<DecapsulationKey: Decapsulate>>() {
        let rng = &mut Counter::default();
        let key = frodokem::DecapsulationKey::<P>::generate_using(rng).unwrap();
        let public = key.encapsulation_key();
        let (ciphertext, secret) = public.encapsulate_using(rng).unwrap();
        assert!(
            exchange::<P>()
                == [public.as_bytes(), ciphertext.as_bytes(), secret.as_bytes().as_ref()]
        );
    }
    macro_rules! each {
        ($($Set:ident),*) => { $(check::<frodokem::$Set>();)* };
    }
    each!(FrodoKem640Aes, EphemeralFrodoKem640Aes);
    if !cfg!(debug_assertions) {
        each!(FrodoKem976Aes, FrodoKem1344Aes, EphemeralFrodoKem976Aes, EphemeralFrodoKem1344Aes);
    }
}

#[test]
fn signatures() {
    fn signed<K, S>() -> Vec<u8>
    where
        K: Generate + Signer<S> + MultipartSigner<S> + Keypair,
        K::VerifyingKey: Verifier<S> + MultipartVerifier<S> + KeyExport,
        S: SignatureEncoding,
    {
        let key = K::generate_from_rng(&mut Counter::default());
        let (public, bytes) = (key.verifying_key(), key.sign(&MESSAGE).to_bytes());
        let parts = [&MESSAGE[..9], &MESSAGE[9..]];
        assert_eq!(key.multipart_sign(&parts).to_bytes().as_ref(), bytes.as_ref());
        let signature = S::try_from(bytes.as_ref()).ok().unwrap();
        public.verify(&MESSAGE, &signature).unwrap();
        public.multipart_verify(&parts, &signature).unwrap();
        public.verify(parts[0], &signature).unwrap_err();
        assert!(S::try_from(&bytes.as_ref()[1..]).is_err());
        [&public.to_bytes()[..], bytes.as_ref()].concat()
    }
    fn hedged<S: SignatureEncoding>(key: &impl RandomizedSigner<S>) -> Vec<u8> {
        key.sign_with_rng(&mut Counter(7), &MESSAGE).to_bytes().as_ref().to_vec()
    }
    macro_rules! each {
        ($($Set:ident),*) => {$(
            assert!(signed::<mldsa::SigningKey<mldsa::$Set>, _>() == signed::<ml_dsa::SigningKey<ml_dsa::$Set>, _>());
            let theirs = ml_dsa::ExpandedSigningKey::<ml_dsa::$Set>::from_seed(&[3; 32].into());
            assert!(hedged(&mldsa::SigningKey::<mldsa::$Set>::from_seed(&[3; 32])) == hedged(&theirs));
        )*};
    }
    let test = std::thread::Builder::new().stack_size(16 << 20).spawn(|| {
        each!(MlDsa44, MlDsa65, MlDsa87);
    });
    test.unwrap().join().unwrap();
}

#[test]
fn pkcs8_and_spki() {
    fn files<K: DecodePrivateKey + EncodePrivateKey, P: DecodePublicKey + EncodePublicKey>(
        key: &qedcrypt::keys::PrivateKey,
    ) -> [String; 2] {
        let [private, public] = [crate::pem(key), crate::pem(key.public_key())];
        assert!(K::from_pkcs8_pem(&crate::pem(&crate::key(X25519))).is_err());
        [
            K::from_pkcs8_pem(&private).unwrap().to_pkcs8_pem(LineEnding::LF).unwrap().to_string(),
            P::from_public_key_pem(&public).unwrap().to_public_key_pem(LineEnding::LF).unwrap(),
        ]
    }
    use qedcrypt::keys::Algorithm::{MlDsa44, MlKem768, X25519};
    let key = crate::key(MlKem768);
    assert_eq!(
        files::<mlkem::DecapsulationKey<mlkem::MlKem768>, mlkem::EncapsulationKey<mlkem::MlKem768>>(
            &key
        ),
        files::<ml_kem::DecapsulationKey768, ml_kem::EncapsulationKey768>(&key),
    );
    let key = crate::key(MlDsa44);
    assert_eq!(
        files::<mldsa::SigningKey<mldsa::MlDsa44>, mldsa::VerifyingKey<mldsa::MlDsa44>>(&key),
        files::<ml_dsa::SigningKey<ml_dsa::MlDsa44>, ml_dsa::VerifyingKey<ml_dsa::MlDsa44>>(&key),
    );
}

#[test]
fn a_generator_gives_the_deterministic_calls_its_next_bytes() {
    let rng = &mut Counter::default();
    let key = mlkem::DecapsulationKey::<mlkem::MlKem512>::generate_using(rng).unwrap();
    assert_eq!(key.seed(), Some(&counting(0)));
    assert_eq!(x25519::PrivateKey::generate_using(rng).unwrap().as_bytes(), &counting(64));
    assert_eq!(xwing::DecapsulationKey::generate_using(rng).unwrap().seed(), &counting(96));
    let key = mldsa::SigningKey::<mldsa::MlDsa44>::generate_using(rng).unwrap();
    assert_eq!(key.seed(), Some(&counting(128)));
    assert_eq!(
        key.sign_using(rng, b"m", b"c"),
        key.sign_with_randomness(b"m", b"c", &counting(160))
    );

    let (suite, rng) = (Suite::from_ids(0x647a, 1, 1).unwrap(), &mut Counter::default());
    let public = suite.generate_key_using(rng).unwrap().public_key();
    assert_eq!(public, suite.derive_key(&counting::<64>(0)).public_key());
    assert_eq!(
        suite.setup_sender_using(rng, &public, b"", Mode::Base).unwrap().0,
        suite.setup_sender_deterministic(&public, b"", Mode::Base, &counting::<64>(64)).unwrap().0,
    );
}

#[test]
fn secrets_can_be_wiped_early() {
    fn wiped<T: Zeroize + ZeroizeOnDrop>(mut secret: T) -> T {
        secret.zeroize();
        secret
    }
    let key = mlkem::DecapsulationKey::<mlkem::MlKem512>::from_seed(&[1; 64]);
    assert!(wiped(key.to_expanded()).as_bytes().iter().all(|&byte| byte == 0));
    let secret = key.encapsulation_key().encapsulate_deterministic(&[2; 32]).1;
    assert_eq!(wiped(secret).as_bytes(), &[0; 32]);
}
