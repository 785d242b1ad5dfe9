//! Drawing the random bytes of ML-KEM's batch calls, a run of elements at a time.

use crate::Error;
use crate::error::check_count;
use crate::mlkem::{DecapsulationKey, Encapsulated, EncapsulationKey, ParameterSet};
use zeroize::Zeroizing;

/// How many elements' bytes are drawn at once: a multiple of the lanes.
const RUN: usize = 32;

/// Fills `keys` from seeds that `source` gives.
pub(super) fn generate<P: ParameterSet>(
    source: impl FnMut(&mut [u8]) -> Result<(), Error>,
    keys: &mut [Option<DecapsulationKey<P>>],
) -> Result<(), Error> {
    in_runs(source, keys, |_, seeds, run| DecapsulationKey::from_seed_batch(seeds, run))
}

/// Encapsulates to each of `keys`, with randomness that `source` gives.
pub(super) fn encapsulate<P: ParameterSet>(
    source: impl FnMut(&mut [u8]) -> Result<(), Error>,
    keys: &[&[u8]],
    results: &mut [Option<Encapsulated<P>>],
) -> Result<(), Error> {
    check_count(keys.len(), results.len())?;
    in_runs(source, results, |start, m, run| {
        EncapsulationKey::encapsulate_batch_deterministic(&keys[start..][..run.len()], m, run)
    })
}

/// Gives `operation` the index of each run's first slot, `N` random bytes for each slot, and the
/// run. After a failure all slots are empty, so that none is taken for a new result.
fn in_runs<const N: usize, T>(
    mut source: impl FnMut(&mut [u8]) -> Result<(), Error>,
    slots: &mut [Option<T>],
    operation: impl Fn(usize, &[[u8; N]], &mut [Option<T>]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut random = Zeroizing::new([[0; N]; RUN]);
    let outcome = slots.chunks_mut(RUN).enumerate().try_for_each(|(n, run)| {
        let random = &mut random[..run.len()];
        source(random.as_flattened_mut())?;
        operation(RUN * n, random, run)
    });
    if outcome.is_err() {
        slots.fill_with(|| None);
    }
    outcome
}
