//! Private and public keys of every algorithm, and their files.

use std::ffi::{CStr, c_char};
use std::path::PathBuf;

use qedcrypt::keys::{self, Encoding, Form, KeyFile};

use crate::algorithms::{from_id, id};
use crate::boundary::{Buffer, bytes, call, create, free, object, optional, text};
use crate::status::{Failure, Outcome, Status};

/// A key file as text.
pub const QEDCRYPT_PEM: u32 = 201;
/// A key file as binary.
pub const QEDCRYPT_DER: u32 = 202;
/// A private key's file holds its seed, or the expanded key if that is all it came with.
pub const QEDCRYPT_FORM_DEFAULT: u32 = 0;
/// It holds the seed.
pub const QEDCRYPT_FORM_SEED: u32 = 211;
/// It holds the expanded key. X25519 and X-Wing have none.
pub const QEDCRYPT_FORM_EXPANDED: u32 = 212;
/// It holds both.
pub const QEDCRYPT_FORM_BOTH: u32 = 213;

/// A private key of any algorithm.
pub struct PrivateKey(pub(crate) keys::PrivateKey);

/// A public key of any algorithm.
pub struct PublicKey(pub(crate) keys::PublicKey);

fn encoding_of(encoding: u32) -> Outcome<Encoding> {
    match encoding {
        QEDCRYPT_PEM => Ok(Encoding::Pem),
        QEDCRYPT_DER => Ok(Encoding::Der),
        _ => Err(Failure::unknown("QEDCRYPT_PEM or QEDCRYPT_DER", encoding)),
    }
}

fn path_of(path: &CStr) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes()).into();
    #[cfg(not(unix))]
    return path.to_string_lossy().into_owned().into();
}

/// Generates a key from the operating system's randomness.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_generate(
    algorithm: u32,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || Ok(PrivateKey(keys::PrivateKey::generate(from_id(algorithm)?)?)))
}

/// Derives a key from its seed. For X25519, that is the key itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_from_seed(
    algorithm: u32,
    seed: *const u8,
    seed_len: usize,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || {
        let seed = bytes("seed", seed, seed_len)?;
        Ok(PrivateKey(keys::PrivateKey::from_seed(from_id(algorithm)?, seed)?))
    })
}

/// Parses and checks a key in its standard's expanded form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_from_expanded(
    algorithm: u32,
    expanded: *const u8,
    expanded_len: usize,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || {
        let expanded = bytes("expanded", expanded, expanded_len)?;
        Ok(PrivateKey(keys::PrivateKey::from_expanded(from_id(algorithm)?, expanded)?))
    })
}

/// Parses and checks the contents of a key file, in PEM or DER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_decode(
    file: *const u8,
    file_len: usize,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || Ok(PrivateKey(KeyFile::from_file_bytes(bytes("file", file, file_len)?)?)))
}

/// Does as qedcrypt_private_key_decode for the file at `path`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_read(
    path: *const c_char,
    result: *mut *mut PrivateKey,
) -> Status {
    create(result, || Ok(PrivateKey(KeyFile::read(path_of(text("path", path)?))?)))
}

/// Returns the key's algorithm, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_algorithm(key: *const PrivateKey) -> u32 {
    optional(key).map_or(0, |key| id(key.0.algorithm()))
}

/// Makes a copy of the key's public key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_public(
    key: *const PrivateKey,
    result: *mut *mut PublicKey,
) -> Status {
    create(result, || Ok(PublicKey(object("key", key)?.0.public_key().clone())))
}

/// Writes the seed. A key that came in expanded form alone has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_seed(
    key: *const PrivateKey,
    seed: *mut u8,
    seed_len: *mut usize,
) -> Status {
    call(|| {
        let (key, seed) = (object("key", key)?, Buffer::new("seed", seed, seed_len)?);
        seed.put(key.0.seed().ok_or(keys::Error::MissingForm { form: Form::Seed })?)
    })
}

/// Writes the key in its standard's expanded form. X25519 and X-Wing have none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_expanded(
    key: *const PrivateKey,
    expanded: *mut u8,
    expanded_len: *mut usize,
) -> Status {
    call(|| {
        let (key, expanded) =
            (object("key", key)?, Buffer::new("expanded", expanded, expanded_len)?);
        expanded.put(&key.0.to_expanded().ok_or(keys::Error::MissingForm { form: Form::Expanded })?)
    })
}

/// Writes the contents of a key file. No zero byte ends PEM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_encode(
    key: *const PrivateKey,
    encoding: u32,
    form: u32,
    file: *mut u8,
    file_len: *mut usize,
) -> Status {
    call(|| {
        let (key, encoding) = (&object("key", key)?.0, encoding_of(encoding)?);
        Buffer::new("file", file, file_len)?.put(&match form {
            QEDCRYPT_FORM_DEFAULT => key.to_file_bytes(encoding),
            QEDCRYPT_FORM_SEED => key.to_file_bytes_as(Form::Seed, encoding),
            QEDCRYPT_FORM_EXPANDED => key.to_file_bytes_as(Form::Expanded, encoding),
            QEDCRYPT_FORM_BOTH => key.to_file_bytes_as(Form::Both, encoding),
            _ => return Err(Failure::unknown("a private key's form", form)),
        }?)
    })
}

/// Wipes and frees a key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_private_key_free(key: *mut PrivateKey) {
    free(key);
}

/// Parses and checks a key in its standard's encoding, with no file around it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_from_bytes(
    algorithm: u32,
    raw: *const u8,
    raw_len: usize,
    result: *mut *mut PublicKey,
) -> Status {
    create(result, || {
        let raw = bytes("raw", raw, raw_len)?;
        Ok(PublicKey(keys::PublicKey::from_bytes(from_id(algorithm)?, raw)?))
    })
}

/// Parses and checks the contents of a key file, in PEM or DER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_decode(
    file: *const u8,
    file_len: usize,
    result: *mut *mut PublicKey,
) -> Status {
    create(result, || Ok(PublicKey(KeyFile::from_file_bytes(bytes("file", file, file_len)?)?)))
}

/// Does as qedcrypt_public_key_decode for the file at `path`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_read(
    path: *const c_char,
    result: *mut *mut PublicKey,
) -> Status {
    create(result, || Ok(PublicKey(KeyFile::read(path_of(text("path", path)?))?)))
}

/// Returns the key's algorithm, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_algorithm(key: *const PublicKey) -> u32 {
    optional(key).map_or(0, |key| id(key.0.algorithm()))
}

/// Writes the key in its standard's encoding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_bytes(
    key: *const PublicKey,
    raw: *mut u8,
    raw_len: *mut usize,
) -> Status {
    call(|| Buffer::new("raw", raw, raw_len)?.put(object("key", key)?.0.as_bytes()))
}

/// Writes the contents of a key file. No zero byte ends PEM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_encode(
    key: *const PublicKey,
    encoding: u32,
    file: *mut u8,
    file_len: *mut usize,
) -> Status {
    call(|| {
        let (key, file) = (object("key", key)?, Buffer::new("file", file, file_len)?);
        file.put(&key.0.to_file_bytes(encoding_of(encoding)?)?)
    })
}

/// Frees a key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_public_key_free(key: *mut PublicKey) {
    free(key);
}
