//! Copying less than a vector, for processors that have no masked loads and stores.

/// Copies 1 to 32 bytes. A call to `memcpy` would spill every vector register.
#[inline(always)]
pub(super) fn copy_short(to: &mut [u8], from: &[u8]) {
    match from.len() {
        16.. => copy_ends::<16>(to, from),
        8.. => copy_ends::<8>(to, from),
        4.. => copy_ends::<4>(to, from),
        2.. => copy_ends::<2>(to, from),
        _ => to[0] = from[0],
    }
}

/// Copies the first `N` bytes and the last `N`.
#[inline(always)]
fn copy_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
    let last = from.len() - N;
    let mut ends = [[0; N]; 2];
    ends[0].copy_from_slice(&from[..N]);
    ends[1].copy_from_slice(&from[last..last + N]);
    to[..N].copy_from_slice(&ends[0]);
    to[last..last + N].copy_from_slice(&ends[1]);
}
