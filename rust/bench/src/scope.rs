//! What is compiled in. `scripts/bench --count` leaves out what it will not run, so that the
//! program builds sooner, and starts sooner under an emulator.

/// The starts of the names of the operations to build, separated by commas.
const ONLY: Option<&str> = option_env!("QEDCRYPT_BENCH_ONLY");

pub const IS_WHOLE: bool = ONLY.is_none();

/// Whether the peers are wanted. Only those that are slow to compile are left out if not.
pub const HAS_PEERS: bool = option_env!("QEDCRYPT_BENCH_NO_PEERS").is_none();

/// Whether OpenSSL is linked; see `build.rs`.
pub const HAS_OPENSSL: bool = option_env!("QEDCRYPT_BENCH_OPENSSL").is_some();

/// Whether this is the build of `scripts/bench --software`, in which qedcrypt stays portable.
pub const IS_SOFTWARE: bool = option_env!("QEDCRYPT_BENCH_SOFTWARE").is_some();

/// Says whether an operation whose name starts with `family` may be wanted.
pub const fn is_built(family: &str) -> bool {
    let Some(list) = ONLY else { return true };
    let (list, family) = (list.as_bytes(), family.as_bytes());
    let (mut index, mut start, mut agrees) = (0, 0, true);
    while index < list.len() {
        if list[index] == b',' {
            if agrees {
                return true;
            }
            (start, agrees) = (index + 1, true);
        } else if index - start < family.len() {
            agrees &= list[index] == family[index - start];
        }
        index += 1;
    }
    agrees
}
