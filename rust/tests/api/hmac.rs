//! HMAC and HKDF against RustCrypto, with every hash.

use hmac::{KeyInit, Mac};
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::{Error, Hash, Input};

use crate::backends::{across_backends, on_each_backend};
use crate::effort::{lengths, sample};
use crate::hashing::cut;
use crate::random::Random;

trait Reference: Hash {
    fn reference_mac(key: &[u8], message: &[u8]) -> Vec<u8>;

    /// Returns the pseudorandom key and the output.
    fn reference_derive(salt: &[u8], ikm: &[u8], info: &[u8], len: usize) -> (Vec<u8>, Vec<u8>);
}

macro_rules! tests {
    ($($module:ident: $family:ident::$name:ident),+ $(,)?) => {$(
        impl Reference for qedcrypt::$family::$name {
            fn reference_mac(key: &[u8], message: &[u8]) -> Vec<u8> {
                let mac = hmac::SimpleHmac::<$family::$name>::new_from_slice(key).unwrap();
                mac.chain_update(message).finalize().into_bytes().to_vec()
            }

            fn reference_derive(
                salt: &[u8],
                ikm: &[u8],
                info: &[u8],
                len: usize,
            ) -> (Vec<u8>, Vec<u8>) {
                let salt = Some(salt).filter(|salt| !salt.is_empty());
                let (prk, hkdf) = hkdf::SimpleHkdf::<$family::$name>::extract(salt, ikm);
                let mut output = vec![0; len];
                hkdf.expand(info, &mut output).unwrap();
                (prk.to_vec(), output)
            }
        }

        tests!(@each $module, qedcrypt::$family::$name:
            every_length_of_key_and_message,
            every_cut_in_two,
            only_the_right_tag_is_accepted,
            every_length_of_salt_info_and_output,
            the_output_ends_at_255_digests
        );
    )+};
    (@each $module:ident, $Hash:ty: $($test:ident),+) => {
        mod $module {$(
            #[test]
            fn $test() {
                super::on_each_backend(super::$test::<$Hash>);
            }
        )+}
    };
}

tests! {
    sha224: sha2::Sha224,
    sha256: sha2::Sha256,
    sha384: sha2::Sha384,
    sha512: sha2::Sha512,
    sha512_224: sha2::Sha512_224,
    sha512_256: sha2::Sha512_256,
    sha3_224: sha3::Sha3_224,
    sha3_256: sha3::Sha3_256,
    sha3_384: sha3::Sha3_384,
    sha3_512: sha3::Sha3_512,
}

fn every_length_of_key_and_message<H: Reference>() {
    let (mut random, max) = (Random::new(1), 3 * H::BLOCK_LEN);
    for len in lengths(max, H::BLOCK_LEN) {
        let (key, message) = (random.bytes(len), random.bytes(max - len));
        let tag = Hmac::<H>::mac(&key, &message);
        assert_eq!(tag.as_ref(), H::reference_mac(&key, &message), "a key of {len} bytes");
    }
}

fn every_cut_in_two<H: Reference>() {
    let message = Random::new(2).bytes(2 * H::BLOCK_LEN + 1);
    let (keyed, expected) = (Hmac::<H>::new(b"key"), H::reference_mac(b"key", &message));
    for at in sample(0..=message.len()) {
        let mut hmac = keyed.clone();
        hmac.update(&message[..at]);
        hmac.update(&message[at..]);
        assert_eq!(hmac.finalize().as_ref(), expected, "cut at {at}");
    }
}

fn only_the_right_tag_is_accepted<H: Reference>() {
    let (hmac, tag) = (Hmac::<H>::new(b"key"), H::reference_mac(b"key", b""));
    let verify = |tag: &[u8]| hmac.clone().verify(tag);
    let verify_start = |tag: &[u8]| hmac.clone().verify_truncated(tag.first_chunk::<10>().unwrap());
    assert_eq!((verify(&tag), verify_start(&tag)), (Ok(()), Ok(())));
    for bit in sample((0..8 * tag.len()).rev()) {
        let mut wrong = tag.clone();
        wrong[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(verify(&wrong), Err(Error::AuthenticationFailed));
        assert_eq!(verify_start(&wrong).err(), (bit < 80).then_some(Error::AuthenticationFailed));
    }

    let (input, expected, longer) = (Input::Tag, H::DIGEST_LEN, [tag, vec![0; 65]].concat());
    for actual in (0..longer.len()).filter(|&len| len != expected) {
        assert_eq!(verify(&longer[..actual]), Err(Error::WrongLength { input, expected, actual }));
    }
    assert_eq!(
        hmac.clone().verify_truncated(longer.first_chunk::<9>().unwrap()),
        Err(Error::TooShort { input, minimum: 10, actual: 9 })
    );
    assert_eq!(
        hmac.verify_truncated(longer.first_chunk::<65>().unwrap()),
        Err(Error::TooLong { input, maximum: expected as u64, actual: 65 })
    );
}

fn every_length_of_salt_info_and_output<H: Reference>() {
    let (mut random, max) = (Random::new(3), 2 * H::BLOCK_LEN + 1);
    for len in sample(0..=max) {
        let (salt, ikm, info) = (random.bytes(len), random.bytes(len), random.bytes(max - len));
        let (prk, expected) = H::reference_derive(&salt, &ikm, &info, len);
        assert_eq!(Hkdf::<H>::extract(&salt, &ikm).as_ref(), prk, "{len} bytes");

        let mut output = vec![0xa5; len];
        Hkdf::<H>::new(&salt, &ikm).expand(&info, &mut output).unwrap();
        assert_eq!(output, expected, "{len} bytes");

        let parts = cut(&info, &random.pieces(info.len(), H::BLOCK_LEN));
        output.fill(0xa5);
        Hkdf::<H>::from_prk(&prk).unwrap().expand_parts(&parts, &mut output).unwrap();
        assert_eq!(output, expected, "{len} bytes");
    }
    let (input, minimum, actual) = (Input::Key, H::DIGEST_LEN, H::DIGEST_LEN - 1);
    let refusal = Hkdf::<H>::from_prk(&vec![0; actual]).err();
    assert_eq!(refusal, Some(Error::TooShort { input, minimum, actual }));
}

fn the_output_ends_at_255_digests<H: Reference>() {
    let (hkdf, max) = (Hkdf::<H>::new(b"", b"ikm"), 255 * H::DIGEST_LEN);
    let mut output = vec![0xa5; max + 1];
    let error = Error::TooLong { input: Input::Output, maximum: max as u64, actual: max + 1 };
    assert_eq!(hkdf.expand(b"info", &mut output), Err(error));
    assert_eq!(hkdf.expand_parts(&[], &mut output), Err(error));
    assert!(output.iter().all(|&byte| byte == 0xa5));

    // The loop is the same for every hash, and SHA-3 is slow in a debug build.
    if !(crate::effort::is_sampled() && H::NAME.starts_with("SHA3")) {
        hkdf.expand(b"info", &mut output[..max]).unwrap();
        assert_eq!(output[..max], H::reference_derive(b"", b"ikm", b"info", max).1);
    }
}

#[test]
fn a_key_made_under_one_backend_works_under_another() {
    use qedcrypt::sha2::{Sha256, Sha384};

    across_backends(
        || (Hmac::<Sha256>::new(b"key"), Hkdf::<Sha384>::new(b"salt", b"ikm")),
        |(hmac, hkdf)| {
            assert_eq!(hmac.verify(&Sha256::reference_mac(b"key", b"")), Ok(()));
            let mut output = [0; 100];
            hkdf.expand(b"info", &mut output).unwrap();
            assert_eq!(output[..], Sha384::reference_derive(b"salt", b"ikm", b"info", 100).1);
        },
    );
}
