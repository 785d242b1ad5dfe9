//! Traits and generics.

use crate::{digest, mix};

cases! {
    dispatch defaults associated_constants associated_types fixed_types generic_methods
    blanket_impls const_generics
}

trait Named {
    const ID: u64;
    const DOUBLE: u64 = 2 * Self::ID;
    const TRIPLE: u64 = 3 * Self::ID;

    fn name(&self) -> u64;

    /// No impl overrides this.
    fn greeting(&self) -> u64 {
        mix(&[self.name(), Self::ID])
    }

    /// One impl overrides this.
    fn farewell<T: Summary>(&self, other: &T) -> u64 {
        mix(&[self.greeting(), other.summary()])
    }
}

trait Buffer<T>: Copy {
    const ZERO: Self;

    fn as_slice(&self) -> &[T];
    fn as_mut_slice(&mut self) -> &mut [T];
}

trait Scheme: Named {
    type Key: Buffer<u8>;

    fn rotate<const BITS: u32>(value: u64) -> u64;
}

struct Alpha;
struct Beta(u64);
struct Wrapper<T, const N: usize>(T);

impl Named for Alpha {
    const ID: u64 = 1;

    fn name(&self) -> u64 {
        10
    }
}

impl Named for Beta {
    const ID: u64 = 2;
    const TRIPLE: u64 = 7;

    fn name(&self) -> u64 {
        self.0 + 1
    }

    fn farewell<U: Summary>(&self, other: &U) -> u64 {
        self.greeting() ^ other.summary()
    }
}

impl<T: Named, const N: usize> Named for Wrapper<T, N> {
    const ID: u64 = T::ID + N as u64;

    fn name(&self) -> u64 {
        self.0.name() ^ 0x100
    }
}

impl<const N: usize> Buffer<u8> for [u8; N] {
    const ZERO: Self = [0; N];

    fn as_slice(&self) -> &[u8] {
        self
    }

    fn as_mut_slice(&mut self) -> &mut [u8] {
        self
    }
}

impl Scheme for Alpha {
    type Key = [u8; 2];

    fn rotate<const BITS: u32>(value: u64) -> u64 {
        value.rotate_left(BITS)
    }
}

impl Scheme for Beta {
    type Key = [u8; Self::DOUBLE as usize];

    fn rotate<const BITS: u32>(value: u64) -> u64 {
        value.rotate_right(BITS)
    }
}

fn dispatch(a: u64, _: u64, _: &mut [u8]) -> u64 {
    fn of(item: &impl Named) -> u64 {
        item.name()
    }
    mix(&[Alpha.name(), of(&Beta(a)), of(&Wrapper::<_, 1>(Wrapper::<_, 2>(Alpha)))])
}

fn defaults(a: u64, b: u64, _: &mut [u8]) -> u64 {
    fn part<A, B>(first: A, second: B) -> u64
    where
        A: Named,
        B: Named,
    {
        mix(&[first.greeting(), first.farewell(&second), second.farewell(&first)])
    }
    mix(&[part(Alpha, Beta(a)), part(Wrapper::<_, 3>(Beta(b)), Alpha), Alpha.farewell(&Alpha)])
}

fn associated_constants(_: u64, _: u64, _: &mut [u8]) -> u64 {
    fn all<T: Named>() -> u64 {
        mix(&[T::ID, T::DOUBLE, T::TRIPLE])
    }
    mix(&[all::<Alpha>(), all::<Beta>(), all::<Wrapper<Beta, 5>>(), Alpha::TRIPLE, Beta::DOUBLE])
}

struct Keyed<S: Scheme> {
    key: S::Key,
}

impl<S: Scheme> Keyed<S> {
    fn new(index: usize) -> Self {
        let mut keyed = Self { key: <S as Scheme>::Key::ZERO };
        keyed.key.as_mut_slice()[index] = S::ID as u8;
        keyed
    }
}

fn associated_types(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let (alpha, beta) = (Keyed::<Alpha>::new(a as usize), Keyed::<Beta>::new(b as usize));
    mix(&[digest(Buffer::as_slice(&alpha.key)), digest(&beta.key), (beta.key[0] + 1).into()])
}

trait Lanes: Copy {
    type Token: Copy;

    fn splat(token: Self::Token, value: u64) -> Self;
    fn total(self) -> u64;
}

trait Machine: Copy {
    type Narrow: Lanes<Token = Self>;
    type Any: Lanes;

    fn other(self) -> <Self::Any as Lanes>::Token;
}

impl Lanes for (u64, u64) {
    type Token = u8;

    fn splat(token: u8, value: u64) -> Self {
        (value, token.into())
    }

    fn total(self) -> u64 {
        self.0 + self.1
    }
}

impl Machine for u8 {
    type Narrow = (u64, u64);
    type Any = (u64, u64);

    fn other(self) -> u8 {
        !self
    }
}

fn fixed_types(a: u64, b: u64, _: &mut [u8]) -> u64 {
    fn open<V: Lanes>(token: V::Token, value: u64) -> u64 {
        V::splat(token, value).total()
    }
    fn fixed<V: Lanes<Token = u8>>(value: u64) -> u64 {
        V::splat(3, value).total()
    }
    fn on<M: Machine>(machine: M, value: u64) -> u64 {
        mix(&[open::<M::Narrow>(machine, value), open::<M::Any>(machine.other(), value)])
    }
    mix(&[on(b as u8, a), fixed::<(u64, u64)>(a)])
}

fn generic_methods(a: u64, _: u64, _: &mut [u8]) -> u64 {
    fn both<S: Scheme, const BITS: u32>(value: u64) -> u64 {
        S::rotate::<BITS>(value) ^ S::rotate::<{ 2 + 3 }>(S::TRIPLE)
    }
    mix(&[both::<Alpha, 1>(a), both::<Beta, 9>(a)])
}

trait Summary {
    fn summary(&self) -> u64;
}

impl<T: Named> Summary for T {
    fn summary(&self) -> u64 {
        self.name() ^ T::DOUBLE
    }
}

fn blanket_impls(a: u64, b: u64, _: &mut [u8]) -> u64 {
    fn indirect<T: Named>(item: T) -> u64 {
        item.summary()
    }
    fn same<T: Clone + PartialEq + Default>(x: &T, y: &T) -> bool {
        x.clone() == *y || *x == T::default()
    }
    mix(&[Alpha.summary(), indirect(Beta(a)), same(&a, &b) as u64, same(&[a], &[3]) as u64])
}

impl<T, const N: usize> Wrapper<T, N> {
    const SQUARE: usize = N * N;
}

fn const_generics(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    fn head<const N: usize, const FLIP: bool, const BIAS: i8>(bytes: &[u8]) -> [u8; N] {
        core::array::from_fn(|i| bytes[if FLIP { N - 1 - i } else { i }] ^ BIAS as u8)
    }
    let heads = [digest(&head::<3, true, -2>(bytes)), digest(&head::<1, false, 5>(bytes))];
    mix(&[mix(&heads), a + Wrapper::<u8, 6>::SQUARE as u64])
}
