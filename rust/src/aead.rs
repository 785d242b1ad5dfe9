//! What the two AEADs share.

use crate::error::check_minimum;
use crate::{Error, Input, ct};

/// The length of a whole tag, in bytes.
pub(crate) const TAG_LEN: usize = 16;

/// The tag that authenticates a ciphertext: 16 bytes, unless an AES-GCM key was set to fewer.
#[derive(Clone, Copy)]
pub struct Tag {
    bytes: [u8; TAG_LEN],
    len: usize,
}

impl Tag {
    /// Returns the bytes to send.
    #[must_use]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Takes the first `len` of `bytes`.
    #[inline]
    pub(crate) fn new(bytes: [u8; TAG_LEN], len: usize) -> Self {
        Self { bytes, len }
    }
}

impl PartialEq for Tag {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl Eq for Tag {}

/// Returns the length of the message in a `buffer` that ends with a tag, or with room for one.
#[inline]
pub(crate) fn message_len(input: Input, buffer: &[u8], tag_len: usize) -> Result<usize, Error> {
    check_minimum(input, buffer, tag_len)?;
    Ok(buffer.len() - tag_len)
}

/// Defines `seal_in_place` and `open_in_place` from `seal_detached` and `open_detached`.
/// `$tag_len` is the length of the tags of `$this`, and `$arg` are the parameters before `aad`.
macro_rules! in_place {
    (seal: $this:ident: $This:ty, ($($arg:ident: $Arg:ty),*), $tag_len:expr) => {
        /// Encrypts the start of `buffer`, and writes the tag over its end. So `buffer` is the
        /// message, then as many spare bytes as a tag has.
        ///
        /// # Errors
        ///
        /// [`Error::TooShort`] if there is no room for a tag, and those of
        /// [`seal_detached`](Self::seal_detached). The buffer is then unchanged.
        pub fn seal_in_place(
            $this: $This,
            $($arg: $Arg,)*
            aad: &[u8],
            buffer: &mut [u8],
        ) -> Result<(), Error> {
            let len = $crate::aead::message_len(Input::Buffer, buffer, $tag_len)?;
            let tag = $this.seal_detached($($arg,)* aad, &mut buffer[..len])?;
            buffer[len..].copy_from_slice(tag.as_bytes());
            Ok(())
        }
    };
    (open: $this:ident: $This:ty, ($($arg:ident: $Arg:ty),*), $tag_len:expr) => {
        /// Checks and decrypts `buffer`, which is a ciphertext and then its tag. Returns the
        /// message, which is the start of `buffer`.
        ///
        /// # Errors
        ///
        /// [`Error::TooShort`] if `buffer` is shorter than a tag, and those of
        /// [`open_detached`](Self::open_detached). The buffer is then unchanged.
        pub fn open_in_place<'a>(
            $this: $This,
            $($arg: $Arg,)*
            aad: &[u8],
            buffer: &'a mut [u8],
        ) -> Result<&'a [u8], Error> {
            let len = $crate::aead::message_len(Input::Ciphertext, buffer, $tag_len)?;
            let (message, tag) = buffer.split_at_mut(len);
            $this.open_detached($($arg,)* aad, message, tag)?;
            Ok(&buffer[..len])
        }
    };
}
pub(crate) use in_place;
