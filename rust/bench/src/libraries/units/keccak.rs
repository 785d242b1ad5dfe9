//! Keccak-f[1600], in one chain and in independent ones.
//!
//! Only RustCrypto exposes the bare permutation. The others hash long messages side by side; their
//! single chains are the rows of SHA3-256 and SHAKE128.

use std::hint::black_box;

use keccak::{Backend, BackendClosure, Keccak, ParState1600, State1600};
use sha3::Digest;

use crate::inputs::{MESSAGE_LEN, Message};
use crate::suite::{Library, Output, Suite};

/// The permutations that a message takes at a rate of 136 bytes.
const CHAIN: usize = MESSAGE_LEN / 136 + 1;

/// How many chains run side by side. Every library's width divides it.
const CHAINS: usize = 8;

const CALLS: usize = 4;

impl Suite {
    /// Adds a way to run [`CHAINS`] chains, each of which must output `expected`.
    fn chains(&mut self, library: &Library, expected: &[u8], run: fn(&[u8], &mut Output)) {
        let (message, expected) = (Message::new(), vec![expected.to_vec(); CHAINS]);
        self.add(
            &format!("unit-keccak-parallel/{}", CHAINS * CHAIN),
            library,
            CALLS,
            move |_, output| run(black_box(&message.0), output),
            move |_, results| results == expected,
        );
    }
}

pub fn add(suite: &mut Suite) {
    let digest = sha3::Sha3_256::digest(Message::new().0);
    for library in &Library::ours() {
        suite.chains(library, &digest, |message, output| {
            let mut digests = [[0; 32]; CHAINS];
            qedcrypt::sha3::Sha3_256::digest_batch(&[message; CHAINS], &mut digests)
                .expect("one count");
            digests.iter().for_each(|digest| output.put(digest));
        });
    }
    #[cfg(feature = "all-peers")]
    if crate::libraries::runs_vector_peers() {
        libcrux(suite);
    }

    let (library, lane) = (&Library::peer("rustcrypto"), one_chain());
    suite.chains(library, &lane, |_, output| Keccak::new().with_backend(AllChains(output)));
    let run = |_, output: &mut Output| output.put(&one_chain());
    let accepts = move |_, results: &[Vec<u8>]| results == [lane];
    suite.add(&format!("unit-keccak-serial/{CHAIN}"), library, CALLS, run, accepts);
}

#[cfg(feature = "all-peers")]
fn libcrux(suite: &mut Suite) {
    use shake::ExtendableOutput;

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn four(m: &[u8], [a, b, c, d]: &mut [[u8; 32]; 4]) {
        libcrux_sha3::avx2::x4::shake256(m, m, m, m, a, b, c, d);
    }
    #[cfg(target_arch = "aarch64")]
    unsafe fn four(m: &[u8], [a, b, c, d]: &mut [[u8; 32]; 4]) {
        libcrux_sha3::neon::x2::shake256(m, m, a, b);
        libcrux_sha3::neon::x2::shake256(m, m, c, d);
    }

    let mut expected = [0; 32];
    shake::Shake256::digest_xof(Message::new().0, &mut expected);
    suite.chains(&Library::peer("libcrux"), &expected, |message, output| {
        for _ in 0..CHAINS / 4 {
            let mut digests = [[0; 32]; 4];
            // SAFETY: the caller has detected the features of the vector peers.
            unsafe { four(black_box(message), &mut digests) };
            digests.iter().for_each(|digest| output.put(digest));
        }
    });
}

/// Returns the first lane after a chain from the zero state.
fn one_chain() -> [u8; 8] {
    let mut state: State1600 = black_box([0; 25]);
    Keccak::new().with_f1600(|permute| (0..CHAIN).for_each(|_| permute(&mut state)));
    state[0].to_le_bytes()
}

/// Outputs the same for each of the chains, run as many at once as the backend can.
struct AllChains<'a>(&'a mut Output);

impl BackendClosure for AllChains<'_> {
    #[inline(always)]
    fn call_once<B: Backend>(self) {
        let (permute, zero) = (B::get_par_f1600(), ParState1600::<B>::default());
        for _ in 0..CHAINS / zero.len() {
            let mut states = black_box(zero.clone());
            for _ in 0..CHAIN {
                permute(&mut states);
            }
            black_box(&states).iter().for_each(|state| self.0.put(&state[0].to_le_bytes()));
        }
    }
}
