//! What the inputs of all operations are made from.

use shake::{ExtendableOutput, Shake128, Update, XofReader};

/// How many different keys a timed pass goes through. With a single key, the branch predictor
/// learns which candidates the sampling of its matrix rejects.
pub const KEYS: usize = 32;

/// The length of a long message, in bytes.
pub const MESSAGE_LEN: usize = 16384;

/// The associated data of every sealed message, as long as a TLS 1.2 header.
pub const AAD: &[u8] = b"thirteen byte";

/// A long message. Every library gets one that starts a cache line.
#[repr(align(64))]
pub struct Message(pub [u8; MESSAGE_LEN]);

impl Message {
    pub fn new() -> Box<Self> {
        Box::new(Self(shake128(b"message")))
    }
}

/// Returns the first `N` bytes of SHAKE128.
pub fn shake128<const N: usize>(input: &[u8]) -> [u8; N] {
    let mut output = [0; N];
    Shake128::default().chain(input).finalize_xof().read(&mut output);
    output
}

/// Returns [`KEYS`] different seeds for a `purpose`.
pub fn seeds<const N: usize>(purpose: &str) -> Vec<[u8; N]> {
    seeds_up_to(KEYS, purpose)
}

/// Returns `count` different seeds for a `purpose`.
pub fn seeds_up_to<const N: usize>(count: usize, purpose: &str) -> Vec<[u8; N]> {
    (0..count).map(|index| shake128(format!("{purpose} {index}").as_bytes())).collect()
}

/// Views an input as the array that a library asks for.
pub fn array<const N: usize>(bytes: &[u8]) -> &[u8; N] {
    bytes.try_into().expect("the input has the algorithm's length")
}
