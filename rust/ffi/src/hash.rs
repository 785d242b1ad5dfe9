//! SHA-2, SHA-3 and SHAKE.

use qedcrypt::{sha2, sha3};

use crate::boundary::{Buffer, bytes, call, create, filled, free, object_mut};
use crate::status::{Failure, Outcome, QEDCRYPT_ERROR_STATE, Status};

/// SHA-256.
pub const QEDCRYPT_SHA256: u32 = 1;
/// SHA-384.
pub const QEDCRYPT_SHA384: u32 = 2;
/// SHA-512.
pub const QEDCRYPT_SHA512: u32 = 3;
/// SHA-224.
pub const QEDCRYPT_SHA224: u32 = 4;
/// SHA-512/224.
pub const QEDCRYPT_SHA512_224: u32 = 5;
/// SHA-512/256.
pub const QEDCRYPT_SHA512_256: u32 = 6;
/// SHA3-224.
pub const QEDCRYPT_SHA3_224: u32 = 7;
/// SHA3-256.
pub const QEDCRYPT_SHA3_256: u32 = 8;
/// SHA3-384.
pub const QEDCRYPT_SHA3_384: u32 = 9;
/// SHA3-512.
pub const QEDCRYPT_SHA3_512: u32 = 10;
/// SHAKE128, for the `xof` functions.
pub const QEDCRYPT_SHAKE128: u32 = 11;
/// SHAKE256, for the `xof` functions.
pub const QEDCRYPT_SHAKE256: u32 = 12;
/// The length of the longest digest.
pub const QEDCRYPT_MAX_DIGEST_LEN: usize = 64;

/// Evaluates `$body`, an `Outcome`, with `$H` as the hash of fixed length that `$id` names.
macro_rules! with_hash {
    ($id:expr, $H:ident => $body:expr) => {
        with_hash!($id, $H => $body;
            QEDCRYPT_SHA224 sha2::Sha224, QEDCRYPT_SHA256 sha2::Sha256,
            QEDCRYPT_SHA384 sha2::Sha384, QEDCRYPT_SHA512 sha2::Sha512,
            QEDCRYPT_SHA512_224 sha2::Sha512_224, QEDCRYPT_SHA512_256 sha2::Sha512_256,
            QEDCRYPT_SHA3_224 sha3::Sha3_224, QEDCRYPT_SHA3_256 sha3::Sha3_256,
            QEDCRYPT_SHA3_384 sha3::Sha3_384, QEDCRYPT_SHA3_512 sha3::Sha3_512)
    };
    ($id:expr, $H:ident => $body:expr; $($ID:ident $module:ident::$Hash:ident),*) => {
        match $id {
            $(crate::hash::$ID => {
                type $H = qedcrypt::$module::$Hash;
                $body
            })*
            id => Err(crate::status::Failure::unknown("a hash of fixed length", id)),
        }
    };
}
pub(crate) use with_hash;

trait Hashing: Send + Sync {
    fn update(&mut self, input: &[u8]);
    fn finish(&mut self, digest: Buffer) -> Outcome;
}

macro_rules! hashing {
    ($($Hash:ty),*) => {$(
        impl Hashing for $Hash {
            fn update(&mut self, input: &[u8]) {
                self.update(input);
            }

            fn finish(&mut self, digest: Buffer) -> Outcome {
                digest.reserve(<Self as qedcrypt::Hash>::DIGEST_LEN)?;
                digest.put(&std::mem::take(self).finalize())
            }
        }
    )*};
}

hashing!(sha2::Sha224, sha2::Sha256, sha2::Sha384, sha2::Sha512, sha2::Sha512_224);
hashing!(sha2::Sha512_256, sha3::Sha3_224, sha3::Sha3_256, sha3::Sha3_384, sha3::Sha3_512);

/// A hash in progress.
pub struct Hasher(Box<dyn Hashing>);

/// Writes the digest of `input`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hash(
    hash: u32,
    input: *const u8,
    input_len: usize,
    digest: *mut u8,
    digest_len: *mut usize,
) -> Status {
    call(|| {
        let input = bytes("input", input, input_len)?;
        let digest = Buffer::new("digest", digest, digest_len)?;
        with_hash!(hash, H => digest.put(&H::digest(input)))
    })
}

/// Starts to hash an empty message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hasher_new(hash: u32, result: *mut *mut Hasher) -> Status {
    create(result, || with_hash!(hash, H => Ok(Hasher(Box::new(H::new())))))
}

/// Appends `input` to the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hasher_update(
    hasher: *mut Hasher,
    input: *const u8,
    input_len: usize,
) -> Status {
    call(|| {
        object_mut("hasher", hasher)?.0.update(bytes("input", input, input_len)?);
        Ok(())
    })
}

/// Writes the digest, and starts again with an empty message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hasher_finish(
    hasher: *mut Hasher,
    digest: *mut u8,
    digest_len: *mut usize,
) -> Status {
    call(|| object_mut("hasher", hasher)?.0.finish(Buffer::new("digest", digest, digest_len)?))
}

/// Wipes and frees a hasher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hasher_free(hasher: *mut Hasher) {
    free(hasher);
}

/// SHAKE in progress: first it takes input, and then it gives output.
pub struct Xof(Phase);

enum Phase {
    Absorbing128(sha3::Shake128),
    Absorbing256(sha3::Shake256),
    Squeezing128(sha3::Shake128Reader),
    Squeezing256(sha3::Shake256Reader),
}

impl Phase {
    fn new(xof: u32) -> Outcome<Self> {
        match xof {
            QEDCRYPT_SHAKE128 => Ok(Self::Absorbing128(sha3::Shake128::new())),
            QEDCRYPT_SHAKE256 => Ok(Self::Absorbing256(sha3::Shake256::new())),
            _ => Err(Failure::unknown("SHAKE128 or SHAKE256", xof)),
        }
    }

    fn update(&mut self, input: &[u8]) -> Outcome {
        match self {
            Self::Absorbing128(shake) => shake.update(input),
            Self::Absorbing256(shake) => shake.update(input),
            _ => return Err(Failure::new(QEDCRYPT_ERROR_STATE, "no input may follow output")),
        }
        Ok(())
    }

    fn read(&mut self, output: &mut [u8]) {
        *self = match self {
            Self::Absorbing128(shake) => Self::Squeezing128(shake.clone().finalize()),
            Self::Absorbing256(shake) => Self::Squeezing256(shake.clone().finalize()),
            Self::Squeezing128(reader) => return reader.read(output),
            Self::Squeezing256(reader) => return reader.read(output),
        };
        self.read(output);
    }
}

/// Fills `output` with the start of SHAKE's output for `input`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_xof(
    xof: u32,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        let mut phase = Phase::new(xof)?;
        phase.update(bytes("input", input, input_len)?)?;
        phase.read(filled("output", output, output_len, &[])?);
        Ok(())
    })
}

/// Starts SHAKE on an empty message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_xof_new(xof: u32, result: *mut *mut Xof) -> Status {
    create(result, || Phase::new(xof).map(Xof))
}

/// Appends `input` to the message. After a read, this gives QEDCRYPT_ERROR_STATE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_xof_update(
    state: *mut Xof,
    input: *const u8,
    input_len: usize,
) -> Status {
    call(|| object_mut("state", state)?.0.update(bytes("input", input, input_len)?))
}

/// Fills `output` with the next bytes of the output.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_xof_read(
    state: *mut Xof,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        object_mut("state", state)?.0.read(filled("output", output, output_len, &[])?);
        Ok(())
    })
}

/// Wipes and frees a state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_xof_free(state: *mut Xof) {
    free(state);
}
