//! Calls an intrinsic on many inputs, and prints the outcomes.

use crate::memory::faults;
use crate::values::{Input, Output, Source};
use std::hint::black_box;
use std::io::{self, Write};

/// The least number of cases for an intrinsic, and for each value of an immediate.
const CASES: usize = 96;
const CASES_FOR_IMMEDIATE: usize = 2;

/// The function pointers of an intrinsic for each value of its immediate, in order.
macro_rules! variants {
    ($Pointer:ty, $name:ident) => { [$name as $Pointer] };
    ($Pointer:ty, $name:ident, 1) => { [$name::<0> as $Pointer, $name::<1> as $Pointer] };
    ($Pointer:ty, $name:ident, 2) => { variants!(@row $Pointer, $name, 0, 0 1 2 3) };
    ($Pointer:ty, $name:ident, 4) => {
        variants!(@row $Pointer, $name, 0, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($Pointer:ty, $name:ident, 6) => { variants!(@rows $Pointer, $name, 0 1 2 3).concat() };
    ($Pointer:ty, $name:ident, 8) => {
        variants!(@rows $Pointer, $name, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15).concat()
    };
    (@rows $Pointer:ty, $name:ident, $($high:literal)*) => {
        [$(variants!(@row $Pointer, $name, $high, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)),*]
    };
    (@row $Pointer:ty, $name:ident, $high:literal, $($low:literal)*) => {
        [$($name::<{ 16 * $high + $low }> as $Pointer),*]
    };
}

/// Prints the cases of intrinsics that need the same features. Each is written with a `_` for
/// each argument, after `<BITS>` if it has an immediate of so many bits. The caller
/// supplies `detected!`.
macro_rules! run {
    ($printer:ident, [$($feature:tt),+]: $($name:ident $(<$bits:tt>)? ($($argument:tt),*))*) => {
        let features = &[$($feature),+];
        let present = $(detected!($feature))&&+;
        $($printer.print(
            &$crate::cases::Intrinsic { name: stringify!($name), features, present },
            &variants!(unsafe fn($($argument),*) -> _, $name $(, $bits)?),
        )?;)*
    };
}

pub(crate) use {run, variants};

pub struct Intrinsic {
    pub name: &'static str,
    pub features: &'static [&'static str],
    /// Whether this processor has the features.
    pub present: bool,
}

/// A pointer to an intrinsic.
pub trait Function: Copy {
    type Output: Output;

    /// Draws the arguments. Returns their text, and the call, which needs the features and stays
    /// in its slice only if the slice is long enough.
    fn prepare(self, source: &mut Source) -> (Vec<String>, impl Fn() -> Self::Output + use<Self>);
}

macro_rules! function {
    ($($argument:ident: $Type:ident),*) => {
        impl<$($Type: Input,)* R: Output> Function for unsafe fn($($Type),*) -> R {
            type Output = R;

            fn prepare(
                self,
                source: &mut Source,
            ) -> (Vec<String>, impl Fn() -> R + use<$($Type,)* R>) {
                $(let $argument = $Type::draw(source);)*
                // SAFETY: `Printer::outcome` checks the features, and tries a call with a pointer
                // in another process first. `black_box` keeps the compiler from computing the
                // result in the processor's place.
                let call = move || black_box(unsafe { black_box(self)($($argument.0),*) });
                (vec![$($argument.1),*], call)
            }
        }
    };
}

function!(a: A);
function!(a: A, b: B);
function!(a: A, b: B, c: C);

pub struct Printer {
    source: Source,
}

impl Printer {
    pub fn new() -> io::Result<Self> {
        Ok(Self { source: Source::new()? })
    }

    /// Prints the cases of an intrinsic, which has a variant for each value of its immediate.
    pub fn print<F: Function>(&mut self, intrinsic: &Intrinsic, variants: &[F]) -> io::Result<()> {
        let (name, features) = (intrinsic.name, intrinsic.features.join(","));
        let count = CASES.max(CASES_FOR_IMMEDIATE * variants.len());
        for index in 0..count {
            let immediate = index % variants.len();
            self.source.start_case(lane_bits(name), index, variants.len() > 1);
            let (mut arguments, call) = variants[immediate].prepare(&mut self.source);
            if variants.len() > 1 {
                arguments.insert(0, format!("i32:{immediate:x}"));
            }
            let outcome = self.outcome(intrinsic, call)?;
            writeln!(io::stdout(), "{name} {features} {} = {outcome}", arguments.join(" "))?;
        }
        Ok(())
    }

    fn outcome<R: Output>(
        &self,
        intrinsic: &Intrinsic,
        call: impl Fn() -> R,
    ) -> io::Result<String> {
        Ok(if !intrinsic.present {
            "unknown".into()
        } else if self.source.has_slice() && faults(&call)? {
            "fault".into()
        } else {
            call().text(&self.source)
        })
    }
}

/// The width, up to 64, of the lanes that the name of an intrinsic of x86-64 ends in. Those of
/// AArch64 have it in their types.
fn lane_bits(name: &str) -> u32 {
    let suffix = name.rsplit_once("_ep").map_or("", |(_, suffix)| suffix);
    suffix.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(64).min(64)
}
