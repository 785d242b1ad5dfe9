//! The command's sealed file opens only if it is unchanged, and gives nothing but a start of the
//! plaintext otherwise.

#[path = "../../cli/src/sealed.rs"]
#[expect(dead_code, reason = "the command uses the rest")]
mod sealed;

use std::io::{self, Read};

use qedcrypt::hpke::{TAG_LEN, aead::AnyAead, kem::Kem};
use qedcrypt::keys::Purpose;

use crate::data::Data;
use crate::fixtures;

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

pub fn check(bytes: &[u8]) {
    let mut data = Data::new(bytes);
    let key =
        fixtures::matching(&mut data, |each| each.supports(Purpose::Hpke)).key.to_hpke().unwrap();
    let aead = data.pick(&[AnyAead::Aes256Gcm, AnyAead::ChaCha20Poly1305]);
    let (chunk_len, step) = (data.pick(&[1, 16, 33, 256]), data.pick(&[usize::MAX, 1, 7]));
    let (plaintext, mut valid) = (data.up_to(6 * chunk_len), Vec::new());
    sealed::seal(
        &key.public_key(),
        aead,
        chunk_len as u32,
        &mut Trickle(&plaintext, step),
        &mut valid,
    )
    .unwrap();

    let (header, body) = valid.split_at(27 + key.kem().encapsulation_len() + TAG_LEN);
    let file = match data.below(4) {
        0 | 1 => data.edited(&valid),
        2 => {
            let chunks: Vec<_> = body.chunks(chunk_len + TAG_LEN).collect();
            let shuffled: Vec<_> = (0..data.below(9)).map(|_| data.pick(&chunks)).collect();
            [header, &shuffled.concat()].concat()
        }
        _ => [&header[..data.pick(&[0, 17, 23, 27, header.len()])], data.rest()].concat(),
    };

    let mut opened = Vec::new();
    match sealed::open(&key, &mut Trickle(&file, step), &mut opened) {
        Ok(()) => assert!(file == valid && opened == plaintext),
        Err(error) => assert!(file != valid && plaintext.starts_with(&opened), "{error}"),
    }
    let mut rest = &file[..];
    if let Ok(parameters) = sealed::Parameters::read(&mut rest) {
        let len = parameters.plaintext_len(rest.len() as u64);
        assert!(file != valid || len == Some(plaintext.len() as u64));
    }
}
