//! The scalar code, compiled with `andn` and `rorx`.

use crate::arch::{entries, x86::Bmi};
use crate::keccak::{BATCH, Keccak, State, scalar};

impl Keccak for Bmi {
    entries! { Bmi:
        fn permute(_token, state: &mut State) {
            scalar::permute(state);
        }

        fn absorb_blocks<const RATE: usize>(_token, state: &mut State, blocks: &[[u8; RATE]]) {
            scalar::absorb_blocks(state, blocks);
        }
    }

    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]) {
        scalar::permute_each(states, &wanted, |state| self.permute(state));
    }
}
