//! Declarations from OpenSSL's `core.h`, `evp.h` and `provider.h`.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::marker::PhantomData;
use std::ptr::null;

/// Any of OpenSSL's opaque objects.
pub type Object = *mut c_void;

pub const EVP_PKEY_PUBLIC_KEY: c_int = 0x86;
pub const EVP_PKEY_KEYPAIR: c_int = 0x87;
pub const EVP_CTRL_AEAD_GET_TAG: c_int = 0x10;

/// `OSSL_PARAM`, for OpenSSL to read.
#[repr(C)]
pub struct Param<'a> {
    key: *const c_char,
    data_type: c_uint,
    data: *const u8,
    data_size: usize,
    return_size: usize,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Param<'a> {
    const END: Self = Self {
        key: null(),
        data_type: 0,
        data: null(),
        data_size: 0,
        return_size: usize::MAX,
        borrow: PhantomData,
    };

    /// Returns a terminated list of one octet string.
    pub fn list(name: &'static CStr, bytes: &'a [u8]) -> [Self; 2] {
        const OCTET_STRING: c_uint = 5;
        let (key, data, data_size) = (name.as_ptr(), bytes.as_ptr(), bytes.len());
        [Self { key, data_type: OCTET_STRING, data, data_size, ..Self::END }, Self::END]
    }
}

#[track_caller]
pub fn succeeded(status: c_int) {
    assert!(status > 0, "a call to OpenSSL failed");
}

#[track_caller]
pub fn made(object: Object) -> Object {
    assert!(!object.is_null(), "OpenSSL made no object");
    object
}

unsafe extern "C" {
    pub fn OSSL_PROVIDER_load(library: Object, name: *const c_char) -> Object;
    pub fn OSSL_PROVIDER_add_conf_parameter(
        provider: Object,
        name: *const c_char,
        value: *const c_char,
    ) -> c_int;

    pub fn EVP_MD_fetch(library: Object, name: *const c_char, query: *const c_char) -> Object;
    pub fn EVP_MD_CTX_new() -> Object;
    pub fn EVP_DigestInit_ex2(context: Object, digest: Object, params: *const Param) -> c_int;
    pub fn EVP_DigestUpdate(context: Object, input: *const u8, len: usize) -> c_int;
    pub fn EVP_DigestFinal_ex(context: Object, output: *mut u8, len: *mut c_uint) -> c_int;
    pub fn EVP_DigestFinalXOF(context: Object, output: *mut u8, len: usize) -> c_int;

    pub fn EVP_CIPHER_fetch(library: Object, name: *const c_char, query: *const c_char) -> Object;
    pub fn EVP_CIPHER_get_key_length(cipher: Object) -> c_int;
    pub fn EVP_CIPHER_CTX_new() -> Object;
    pub fn EVP_CIPHER_CTX_ctrl(context: Object, kind: c_int, len: c_int, data: *mut u8) -> c_int;
    pub fn EVP_EncryptInit_ex2(
        context: Object,
        cipher: Object,
        key: *const u8,
        nonce: *const u8,
        params: *const Param,
    ) -> c_int;
    pub fn EVP_EncryptUpdate(
        context: Object,
        output: *mut u8,
        written: *mut c_int,
        input: *const u8,
        len: c_int,
    ) -> c_int;
    pub fn EVP_EncryptFinal_ex(context: Object, output: *mut u8, written: *mut c_int) -> c_int;

    pub fn EVP_SIGNATURE_fetch(
        library: Object,
        name: *const c_char,
        query: *const c_char,
    ) -> Object;
    pub fn EVP_PKEY_CTX_new_from_name(
        library: Object,
        name: *const c_char,
        query: *const c_char,
    ) -> Object;
    pub fn EVP_PKEY_CTX_new_from_pkey(library: Object, key: Object, query: *const c_char)
    -> Object;
    pub fn EVP_PKEY_CTX_set_params(context: Object, params: *const Param) -> c_int;
    pub fn EVP_PKEY_CTX_free(context: Object);
    pub fn EVP_PKEY_free(key: Object);
    pub fn EVP_PKEY_keygen_init(context: Object) -> c_int;
    pub fn EVP_PKEY_generate(context: Object, key: *mut Object) -> c_int;
    pub fn EVP_PKEY_fromdata_init(context: Object) -> c_int;
    pub fn EVP_PKEY_fromdata(
        context: Object,
        key: *mut Object,
        selection: c_int,
        params: *const Param,
    ) -> c_int;
    pub fn EVP_PKEY_get_raw_public_key(key: Object, output: *mut u8, len: *mut usize) -> c_int;
    pub fn EVP_PKEY_encapsulate_init(context: Object, params: *const Param) -> c_int;
    pub fn EVP_PKEY_encapsulate(
        context: Object,
        ciphertext: *mut u8,
        ciphertext_len: *mut usize,
        secret: *mut u8,
        secret_len: *mut usize,
    ) -> c_int;
    pub fn EVP_PKEY_decapsulate_init(context: Object, params: *const Param) -> c_int;
    pub fn EVP_PKEY_decapsulate(
        context: Object,
        secret: *mut u8,
        secret_len: *mut usize,
        ciphertext: *const u8,
        ciphertext_len: usize,
    ) -> c_int;
    pub fn EVP_PKEY_sign_message_init(
        context: Object,
        scheme: Object,
        params: *const Param,
    ) -> c_int;
    pub fn EVP_PKEY_sign(
        context: Object,
        signature: *mut u8,
        signature_len: *mut usize,
        message: *const u8,
        message_len: usize,
    ) -> c_int;
    pub fn EVP_PKEY_verify_message_init(
        context: Object,
        scheme: Object,
        params: *const Param,
    ) -> c_int;
    pub fn EVP_PKEY_verify(
        context: Object,
        signature: *const u8,
        signature_len: usize,
        message: *const u8,
        message_len: usize,
    ) -> c_int;
    pub fn EVP_PKEY_derive_init(context: Object) -> c_int;
    pub fn EVP_PKEY_derive_set_peer_ex(context: Object, peer: Object, validate: c_int) -> c_int;
    pub fn EVP_PKEY_derive(context: Object, secret: *mut u8, len: *mut usize) -> c_int;
}
