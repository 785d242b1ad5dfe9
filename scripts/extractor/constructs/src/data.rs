//! Structs, enums, options, results, constants and derived impls.

use crate::{digest, mix};
use core::marker::PhantomData;

cases! {
    structs tuples enums discriminants derived_equality derived_clone derived_default options
    results constants tables const_blocks operators
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Point {
    x: u64,
    y: u64,
}

impl Point {
    /// A method with the name of a field.
    fn x(self) -> u64 {
        self.x ^ 1
    }
}

#[derive(Clone, Default, PartialEq)]
struct Tagged<T>(T, PhantomData<u8>);

#[derive(Clone, Default, PartialEq)]
struct Bundle {
    items: [Tagged<u64>; 2],
    extra: Option<Tagged<Point>>,
    pair: (Tagged<bool>, u8, Point),
}

#[derive(Clone, PartialEq)]
enum Event<T> {
    Idle,
    Moved(Point, bool),
    Carried { load: T },
}

#[derive(Clone, Copy, Default, PartialEq)]
#[repr(u8)]
enum Level {
    Low = 2,
    #[default]
    Middle,
    High = 2 * 100,
}

fn event(a: u64, b: u64) -> Event<Option<u64>> {
    match a % 3 {
        0 => Event::Idle,
        1 => Event::Moved(Point { x: a, y: b }, b % 2 == 0),
        _ => Event::Carried { load: b.checked_sub(2) },
    }
}

fn bundle(a: u64, b: u64) -> Bundle {
    let mut bundle = Bundle::default();
    bundle.items[a as usize % 2].0 = b % 2;
    bundle.extra = b.checked_sub(3).map(|x| Tagged(Point { x, y: 0 }, PhantomData));
    bundle.pair.2.y = a / 4;
    bundle
}

fn structs(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut point = Point { y: a, x: b };
    let other = Point { x: 3, ..point };
    point.y ^= 4;
    let Point { x, y: height } = point;
    mix(&[x, height, other.x(), other.y])
}

fn tuples(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut nested = (a, (b, (), 3u8), (a ^ b,));
    nested.1.2 += 1;
    nested.2.0 ^= 1;
    let (first, (second, (), third), (fourth,)) = nested;
    mix(&[first, second, third.into(), fourth, nested.1.0])
}

fn enums(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let event = event(a, b);
    let busy = matches!(event, Event::Moved(..) | Event::Carried { .. });
    let value = match &event {
        Event::Moved(Point { x, .. }, true) => *x,
        Event::Moved(point, false) => point.y,
        Event::Carried { load: Some(load) } => *load,
        Event::Idle | Event::Carried { load: None } => 9,
    };
    mix(&[value, busy as u64])
}

fn discriminants(a: u64, _: u64, _: &mut [u8]) -> u64 {
    let level = [Level::Low, Level::default(), Level::High][a as usize];
    mix(&[level as u64, level as i8 as u64, Level::Middle as u64, (level == Level::Low) as u64])
}

fn derived_equality(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let points = [Point { x: a, y: 1 }, Point { x: b, y: 1 }];
    let slices = points[..1] == points[a as usize % 2..];
    mix(&[event(a, 2) == event(b, a), bundle(a, b) != bundle(b, a), slices].map(u64::from))
}

/// Counts the clones between it and the original.
struct Generation(u64);

impl Clone for Generation {
    fn clone(&self) -> Self {
        Self(self.0 + 1)
    }
}

fn derived_clone(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let original = Tagged(([Generation(a), Generation(1)], Some(Generation(b))), PhantomData);
    let Tagged(([first, second], third), _) = original.clone();
    let same = bundle(a, b).clone() == bundle(a, b) && event(a, b).clone() == event(a, b);
    mix(&[first.0, second.0, third.unwrap().0, same as u64])
}

fn derived_default(_: u64, _: u64, _: &mut [u8]) -> u64 {
    let Bundle { items, extra, pair } = Default::default();
    mix(&[items[1].0, extra.is_some() as u64, pair.0.0 as u64, pair.2.x, u64::default()])
}

fn options(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let value = a.checked_sub(b);
    let tests = [value.is_some(), value.is_none(), value == Some(1), value.as_ref().is_some()];
    let wrapped = value.map(Generation).map(|generation| 12 / generation.0);
    mix(&[mix(&tests.map(u64::from)), wrapped.unwrap_or(3), b.checked_sub(1).unwrap()])
}

fn results(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let value: Result<u64, u8> = a.checked_sub(b).ok_or(b as u8);
    let changed = match value.map(|x| x ^ 1).map_err(u64::from) {
        Ok(x) => x,
        Err(code) => code << 8,
    };
    let tests = [value.is_ok(), value.is_err(), value.ok().is_some()];
    mix(&[changed, mix(&tests.map(u64::from)), u8::try_from(a).unwrap().into()])
}

const fn packed_len(bits: usize) -> usize {
    let total = 3 * bits;
    if total > 8 { total.div_ceil(8).next_multiple_of(2) } else { 1 }
}

type Packed = [u8; packed_len(7)];

const NEGATIVE: i16 = -(1 << 14) * 2 / 3 % 1000;
const WIDE: u128 = u128::MAX - 5;
const MASK: u32 = !0 >> 4 ^ (-1i8 as u32 & 0xf0 | 2u32.pow(3));
const ORIGIN: Point = Point { x: 1, y: MASK as u64 };
const BITS: [u32; 4] = [i8::BITS, u32::BITS, usize::BITS, u128::BITS];
const _: () = assert!(NEGATIVE < 0);

struct Holder {
    packed: Packed,
}

fn constants(a: u64, _: u64, _: &mut [u8]) -> u64 {
    let holder = Holder { packed: [a as u8; packed_len(7)] };
    let numbers = [NEGATIVE as u64, (WIDE >> 64) as u64, WIDE as u64, ORIGIN.y, b'a'.into()];
    mix(&[mix(&numbers), mix(&BITS.map(u64::from)), digest(&holder.packed)])
}

const fn powers<const N: usize>(base: u64) -> [u64; N] {
    let mut table = [1; N];
    let mut i = 1;
    while i < N {
        table[i] = table[i - 1] * base % 3329;
        i += 1;
    }
    table
}

const POWERS: [u64; 6] = powers(17);
static SQUARES: [u64; 5] = powers(POWERS[2]);

fn tables(a: u64, b: u64, _: &mut [u8]) -> u64 {
    POWERS[a as usize] * SQUARES[b as usize]
}

fn const_blocks(a: u64, _: u64, _: &mut [u8]) -> u64 {
    fn pick<const N: usize>(index: usize) -> u64 {
        const { assert!(N > 0) };
        let table = const { powers::<N>(3) };
        table[index] + const { N as u64 * 2 }
    }
    mix(&[pick::<4>(a as usize), const { 6 * 7 }, [const { Generation(2) }; 2][1].0])
}

impl core::ops::Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self::Output {
        Self { x: self.x + other.x, y: self.y ^ other.y }
    }
}

impl core::ops::BitXorAssign<u64> for Point {
    fn bitxor_assign(&mut self, mask: u64) {
        self.y ^= mask;
    }
}

fn operators(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut point = Point { x: a, y: b } + Point { x: b, y: 1 };
    point ^= 6;
    point.x >>= &1u8;
    mix(&[point.x, point.y, &a & &b, !&a, -&(b as i8) as u64])
}
