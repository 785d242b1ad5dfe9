//! Any sequence of C calls, with null pointers, any lengths and overlapping buffers: none panics,
//! writes past its buffer or breaks the header's conventions.

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use qedcrypt_ffi::aead::*;
use qedcrypt_ffi::hash::*;
use qedcrypt_ffi::hpke::*;
use qedcrypt_ffi::kem::*;
use qedcrypt_ffi::keys::*;
use qedcrypt_ffi::mac::*;
use qedcrypt_ffi::primitives::*;
use qedcrypt_ffi::qedcrypt_wipe;
use qedcrypt_ffi::signature::*;
use qedcrypt_ffi::status::*;

use crate::data::Data;

const MAX_CALLS: usize = 60;

const HASHES: &[u32] = &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const AEADS: &[u32] = &[21, 22, 23, 24, QEDCRYPT_EXPORT_ONLY];
const KEYS: &[u32] = &[101, 102, 103, 104, 105, 106, 107, 107, 107, 108, 108, 115];
const ENCODINGS: &[u32] = &[QEDCRYPT_PEM, QEDCRYPT_DER];
const FORMS: &[u32] = &[0, QEDCRYPT_FORM_SEED, QEDCRYPT_FORM_EXPANDED, QEDCRYPT_FORM_BOTH];
const LENGTHS: &[usize] = &[32, 12, 32, 64, 16, 0, 24, 48];

/// Follows each output, to show an overrun where there is no sanitiser.
const GUARD: [u8; 16] = [0xa5; 16];

/// The latest object of a kind, or null.
struct Slot<T>(*mut T, unsafe extern "C" fn(*mut T));

impl<T> Drop for Slot<T> {
    fn drop(&mut self) {
        // SAFETY: it is null, or the library's and ours alone.
        unsafe { self.1(self.0) }
    }
}

struct Output {
    bytes: Vec<u8>,
    capacity: usize,
    /// Boxed, so that its address lasts. `None` for an output that is filled.
    len: Option<Box<usize>>,
}

/// The memory of the arguments.
struct Arguments<'a> {
    data: Data<'a>,
    inputs: Vec<Vec<u8>>,
    outputs: Vec<Output>,
    /// What earlier calls wrote, which makes good input for later ones.
    results: Vec<Vec<u8>>,
}

impl Arguments<'_> {
    fn id(&mut self, known: &[u32]) -> u32 {
        if self.data.rarely(20) {
            self.data.pick(&[0, 13, 121, u32::MAX])
        } else {
            self.data.pick(known)
        }
    }

    fn object<T>(&mut self, slot: &Slot<T>) -> *mut T {
        if self.data.rarely(30) { null_mut() } else { slot.0 }
    }

    fn input(&mut self) -> (*const u8, usize) {
        let data = &mut self.data;
        let bytes = match data.below(40) {
            37 => return (null(), data.pick(&[0, 1, usize::MAX])),
            38 => return (GUARD.as_ptr(), usize::MAX - data.below(100)),
            0..14 if !self.results.is_empty() => {
                let result =
                    &self.results[self.results.len() - 1 - data.below(self.results.len().min(3))];
                if data.rarely(3) { data.edited(result) } else { result.clone() }
            }
            0..32 => {
                let len = data.pick(LENGTHS);
                data.exactly(len)
            }
            _ => data.up_to(2000),
        };
        self.inputs.push(bytes);
        let bytes = self.inputs.last_mut().expect("it was pushed");
        (bytes.as_mut_ptr().cast_const(), bytes.len())
    }

    fn buffer(&mut self, capacity: usize, has_len: bool) -> (*mut u8, *mut usize) {
        let bytes = [&vec![0; capacity][..], &GUARD].concat();
        self.outputs.push(Output { bytes, capacity, len: has_len.then(|| capacity.into()) });
        let Output { bytes, len, .. } = self.outputs.last_mut().expect("it was pushed");
        (bytes.as_mut_ptr(), len.as_deref_mut().map_or(null_mut(), std::ptr::from_mut))
    }

    fn output(&mut self) -> (*mut u8, *mut usize) {
        let short = self.data.below(70);
        let capacity = self.data.pick(&[30_000, 30_000, 30_000, short]);
        let (start, len) = self.buffer(capacity, true);
        match (self.data.below(40), self.inputs.last_mut()) {
            (38, _) => (null_mut(), len),
            (39, _) => (start, null_mut()),
            (30..38, Some(input)) => {
                let offset = self.data.below(input.len().min(2) + 1);
                let output = self.outputs.last_mut().expect("it was pushed");
                output.capacity = output.capacity.min(input.len() - offset);
                // SAFETY: `len` is the box above, and `offset` is within the input.
                unsafe {
                    len.write(output.capacity);
                    (input.as_mut_ptr().add(offset), len)
                }
            }
            _ => (start, len),
        }
    }

    fn filled(&mut self) -> (*mut u8, usize) {
        let len = self.data.pick(&[32, 0, 1, 500, 20_000]);
        (if self.data.rarely(30) { null_mut() } else { self.buffer(len, false).0 }, len)
    }

    fn options(&mut self) -> HpkeOptions {
        let (kdf, aead, (info, info_len)) =
            (self.id(&[1, 2, 3, 11, 12]), self.id(AEADS), self.input());
        let has_psk = self.data.rarely(4);
        let [(psk, psk_len), (psk_id, psk_id_len)] =
            [(); 2].map(|()| if has_psk { self.input() } else { (null(), 0) });
        HpkeOptions { kdf, aead, info, info_len, psk, psk_len, psk_id, psk_id_len }
    }

    fn settle(&mut self, status: Status) {
        // SAFETY: the library returns a string that ends.
        let message = unsafe { CStr::from_ptr(qedcrypt_last_error()) };
        assert!((QEDCRYPT_OK..QEDCRYPT_ERROR_INTERNAL).contains(&status), "{message:?}");
        assert!(status == QEDCRYPT_OK || !message.is_empty());
        let needs_more =
            |output: &Output| output.len.as_deref().is_some_and(|&len| len > output.capacity);
        assert_eq!(self.outputs.iter().any(needs_more), status == QEDCRYPT_ERROR_BUFFER_TOO_SMALL);
        for Output { bytes, capacity, len } in self.outputs.drain(..) {
            assert!(bytes.ends_with(&GUARD));
            if status == QEDCRYPT_OK {
                self.results.push(bytes[..len.map_or(capacity, |len| *len)].to_vec());
            }
        }
        self.inputs.clear();
    }
}

/// Calls a function with an argument, or a pair of them, for each word.
macro_rules! call {
    ($a:ident, $f:ident [$($done:expr),*]) => {{
        // SAFETY: each pointer is null or valid for its length, unless that length is impossible.
        let status = unsafe { $f($($done),*) };
        $a.settle(status);
    }};
    ($a:ident, $f:ident [$($done:expr),*] new($slot:ident)) => {{
        let mut made = std::ptr::dangling_mut();
        // SAFETY: as above.
        let status = unsafe { $f($($done,)* &raw mut made) };
        $a.settle(status);
        assert_eq!(made.is_null(), status != QEDCRYPT_OK);
        if !made.is_null() {
            $slot = Slot(made, $slot.1);
        }
    }};
    ($a:ident, $f:ident [$($done:expr),*] ($value:expr) $($rest:tt)*) => {{
        let value = $value;
        call!($a, $f [$($done,)* value] $($rest)*)
    }};
    ($a:ident, $f:ident [$($done:expr),*] [$slot:ident] $($rest:tt)*) => {
        call!($a, $f [$($done),*] ($a.object(&$slot)) $($rest)*)
    };
    ($a:ident, $f:ident [$($done:expr),*] $pair:ident $($rest:tt)*) => {{
        let pair = $a.$pair();
        call!($a, $f [$($done,)* pair.0, pair.1] $($rest)*)
    }};
}

/// Makes one of the calls.
macro_rules! any_call {
    ($a:ident: $($f:ident($($argument:tt)*);)*) => {{
        let name = $a.data.pick(&[$(stringify!($f)),*]);
        $(if name == stringify!($f) {
            call!($a, $f [] $($argument)*)
        })*
    }};
}

pub fn check(bytes: &[u8]) {
    let mut a =
        Arguments { data: Data::new(bytes), inputs: vec![], outputs: vec![], results: vec![] };
    let (mut hasher, mut xof) =
        (Slot(null_mut(), qedcrypt_hasher_free), Slot(null_mut(), qedcrypt_xof_free));
    let (mut hmac, mut mu) =
        (Slot(null_mut(), qedcrypt_hmac_free), Slot(null_mut(), qedcrypt_mu_hasher_free));
    let (mut aead, mut aes) =
        (Slot(null_mut(), qedcrypt_aead_free), Slot(null_mut(), qedcrypt_aes_free));
    let mut private = Slot(null_mut(), qedcrypt_private_key_free);
    let mut public = Slot(null_mut(), qedcrypt_public_key_free);
    let mut sender = Slot(null_mut(), qedcrypt_hpke_sender_free);
    let mut receiver = Slot(null_mut(), qedcrypt_hpke_receiver_free);

    // One family at a time, so that calls find the objects that they need.
    let family = a.data.below(4);
    if family > 0 {
        call!(a, qedcrypt_private_key_generate [] (a.id(KEYS)) new(private));
        call!(a, qedcrypt_private_key_public [] [private] new(public));
    }
    for _ in 0..MAX_CALLS {
        if a.data.is_empty() {
            break;
        }
        let is_auth = a.data.rarely(4);
        match family {
            0 => any_call! { a:
                qedcrypt_wipe(filled);
                qedcrypt_hash((a.id(HASHES)) input output);
                qedcrypt_hasher_new((a.id(HASHES)) new(hasher));
                qedcrypt_hasher_update([hasher] input);
                qedcrypt_hasher_finish([hasher] output);
                qedcrypt_xof((a.id(&HASHES[9..])) input filled);
                qedcrypt_xof_new((a.id(&HASHES[9..])) new(xof));
                qedcrypt_xof_update([xof] input);
                qedcrypt_xof_read([xof] filled);
                qedcrypt_hmac((a.id(HASHES)) input input output);
                qedcrypt_hmac_verify((a.id(HASHES)) input input input);
                qedcrypt_hmac_new((a.id(HASHES)) input new(hmac));
                qedcrypt_hmac_update([hmac] input);
                qedcrypt_hmac_finish([hmac] output);
                qedcrypt_hmac_finish_verify([hmac] input);
                qedcrypt_hkdf((a.id(HASHES)) input input input filled);
                qedcrypt_hkdf_extract((a.id(HASHES)) input input output);
                qedcrypt_hkdf_expand((a.id(HASHES)) input input filled);
                qedcrypt_aead_new((a.id(AEADS)) input (a.data.pick(&[16, 16, 16, 4, 0, usize::MAX])) new(aead));
                qedcrypt_aead_seal([aead] input input input output);
                qedcrypt_aead_open([aead] input input input output);
                qedcrypt_aes_new(input new(aes));
                qedcrypt_aes_encrypt([aes] input output);
                qedcrypt_aes_decrypt([aes] input output);
                qedcrypt_chacha20(input input (a.id(&[0, u32::MAX - 1])) input output);
                qedcrypt_poly1305(input input output);
                qedcrypt_poly1305_verify(input input input);
            },
            1 => any_call! { a:
                qedcrypt_private_key_from_seed((a.id(KEYS)) input new(private));
                qedcrypt_private_key_from_expanded((a.id(KEYS)) input new(private));
                qedcrypt_private_key_decode(input new(private));
                qedcrypt_private_key_read((a.data.pick(&[null(), c"".as_ptr()])) new(private));
                qedcrypt_private_key_public([private] new(public));
                qedcrypt_private_key_seed([private] output);
                qedcrypt_private_key_expanded([private] output);
                qedcrypt_private_key_encode([private] (a.id(ENCODINGS)) (a.id(FORMS)) output);
                qedcrypt_public_key_from_bytes((a.id(KEYS)) input new(public));
                qedcrypt_public_key_decode(input new(public));
                qedcrypt_public_key_read((a.data.pick(&[null(), c"".as_ptr()])) new(public));
                qedcrypt_public_key_bytes([public] output);
                qedcrypt_public_key_encode([public] (a.id(ENCODINGS)) output);
            },
            2 => any_call! { a:
                qedcrypt_encapsulate([public] output output);
                qedcrypt_encapsulate_deterministic([public] input output output);
                qedcrypt_decapsulate([private] input output);
                qedcrypt_x25519_exchange([private] [public] output);
                qedcrypt_sign([private] input input output);
                qedcrypt_verify([public] input input input);
                qedcrypt_mu_hasher_new([public] input new(mu));
                qedcrypt_mu_hasher_update([mu] input);
                qedcrypt_mu_hasher_value([mu] output);
                qedcrypt_mu_of_digest([public] (a.id(HASHES)) input input output);
                qedcrypt_sign_mu([private] input output);
                qedcrypt_sign_mu_with_randomness([private] input input output);
                qedcrypt_verify_mu([public] input input);
            },
            _ => any_call! { a:
                qedcrypt_hpke_derive_key((a.id(KEYS)) input new(private));
                qedcrypt_hpke_sender_new(
                    (&a.options()) [public] (if is_auth { private.0 } else { null_mut() }) output new(sender)
                );
                qedcrypt_hpke_sender_new_deterministic((&a.options()) [public] (null()) input output new(sender));
                qedcrypt_hpke_seal([sender] input input output);
                qedcrypt_hpke_sender_export([sender] input filled);
                qedcrypt_hpke_receiver_new(
                    (&a.options()) [private] (if is_auth { public.0 } else { null_mut() }) input new(receiver)
                );
                qedcrypt_hpke_open([receiver] input input output);
                qedcrypt_hpke_receiver_export([receiver] input filled);
            },
        }
    }
}
