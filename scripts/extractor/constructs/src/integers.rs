//! Operators, casts and methods of integers. The models are generic in the width, so two unsigned
//! and two signed types stand for all.

macro_rules! fallible {
    ($T:ty: $($name:ident($x:ident, $y:ident) = $value:expr;)*) => {$(
        fn $name(a: u64, b: u64, _: &mut [u8]) -> u64 {
            let ($x, $y) = (operand(a), operand(b));
            let value: $T = $value;
            shown(value)
        }
    )*};
}

macro_rules! common {
    ($T:ty) => {
        use crate::{digest, mix};

        /// `word`, extended with its sign, except that the least `i64` gives the least value.
        fn operand(word: u64) -> $T {
            if word == 1 << 63 { (1 as $T) << (<$T>::BITS - 1) } else { word as i64 as $T }
        }

        fn shown(value: $T) -> u64 {
            value as u64 ^ ((value as u128 >> 64) as u64).rotate_left(1)
        }

        fn optional(value: Option<$T>) -> u64 {
            value.map(shown).unwrap_or(0xdead)
        }

        fallible! { $T:
            add(x, y) = x + y;
            subtract(x, y) = x - y;
            multiply(x, y) = x * y;
            divide(x, y) = x / y;
            remainder(x, y) = x % y;
            shift_left(x, y) = x << y;
            shift_right(x, y) = x >> y as i8;
            power(x, y) = x.pow(y as u32 % 130);
            euclid(x, y) = x.rem_euclid(y);
        }

        fn bitwise(a: u64, b: u64, _: &mut [u8]) -> u64 {
            let (x, y, n) = (operand(a), operand(b), b as u32);
            let values = [
                x & y,
                x | y,
                x ^ y,
                !x,
                x.rotate_left(n),
                x.rotate_right(n),
                x.swap_bytes(),
                x.reverse_bits(),
            ];
            let counts = [x.count_ones(), x.leading_zeros(), x.trailing_zeros()];
            mix(&values.map(shown)) ^ mix(&counts.map(u64::from))
        }

        fn total_arithmetic(a: u64, b: u64, _: &mut [u8]) -> u64 {
            let (x, y, n) = (operand(a), operand(b), b as u32);
            let ((sum, carry), (difference, borrow)) = (x.overflowing_add(y), x.overflowing_sub(y));
            let wrapped =
                [x.wrapping_add(y), x.wrapping_sub(y), x.wrapping_mul(y), x.wrapping_neg()];
            let shifted = [x.wrapping_shl(n), x.wrapping_shr(n), sum, difference];
            let clamped =
                [x.saturating_add(y), x.saturating_sub(y), x.min(y), core::cmp::max(x, y)];
            let checked = [x.checked_add(y), x.checked_sub(y), x.checked_mul(y)].map(optional);
            let parts =
                [mix(&wrapped.map(shown)), mix(&shifted.map(shown)), mix(&clamped.map(shown))];
            mix(&[mix(&parts), mix(&checked), carry.into(), borrow as u64])
        }

        fn compare(a: u64, b: u64, _: &mut [u8]) -> u64 {
            let (x, y) = (operand(a), operand(b));
            let limits = [x == <$T>::MIN, x == <$T>::MAX, &x < &y];
            mix(&[x == y, x != y, x < y, x <= y, x > y, x >= y].map(u64::from))
                ^ mix(&limits.map(u64::from))
        }

        fn convert(a: u64, _: u64, _: &mut [u8]) -> u64 {
            let x = operand(a);
            let casts = [
                x as u8 as u64,
                x as i8 as u64,
                x as u32 as u64,
                x as i32 as u64,
                x as usize as u64,
            ];
            let checked = [
                u32::try_from(x as i64).is_ok(),
                i8::try_from(x).is_ok(),
                u16::try_from(x as u128).is_err(),
            ];
            let swapped =
                [<$T>::from_be_bytes(x.to_le_bytes()), <$T>::from_le_bytes(x.to_le_bytes())];
            mix(&[
                mix(&casts),
                mix(&checked.map(u64::from)),
                mix(&swapped.map(shown)),
                digest(&x.to_be_bytes()),
            ])
        }
    };
}

macro_rules! unsigned {
    ($module:ident, $T:ty) => {
        pub mod $module {
            common!($T);
            fallible! { $T:
                ceiling(x, y) = x.div_ceil(y);
                round_up(x, y) = x.next_multiple_of(y);
                divides(x, y) = x.is_multiple_of(y) as $T;
            }
            cases! {
                add subtract multiply divide remainder shift_left shift_right power euclid bitwise
                total_arithmetic compare convert ceiling round_up divides
            }
        }
    };
}

macro_rules! signed {
    ($module:ident, $T:ty) => {
        pub mod $module {
            common!($T);
            fallible! { $T:
                negate(x, _y) = -x;
                absolute(x, _y) = x.abs();
                magnitude(x, _y) = x.unsigned_abs() as $T;
            }
            cases! {
                add subtract multiply divide remainder shift_left shift_right power euclid bitwise
                total_arithmetic compare convert negate absolute magnitude
            }
        }
    };
}

unsigned!(on_u8, u8);
unsigned!(on_u64, u64);
signed!(on_i16, i16);
signed!(on_i128, i128);
