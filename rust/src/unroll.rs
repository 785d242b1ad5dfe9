//! Loops that are written out, so that the compiler keeps their arrays in registers.

/// Runs `$body` with `$i` bound to each of the listed values in turn.
macro_rules! unroll {
    ($i:ident in [$($value:literal),*] $body:block) => {$({
        let $i: usize = $value;
        $body
    })*};
}
pub(crate) use unroll;
