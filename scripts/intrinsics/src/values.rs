//! Seeded inputs that favour the edges, and the text of values.

use crate::memory::GuardedPage;
use fastrand::Rng;
use std::io;

/// The source of the arguments of one call after another.
pub struct Source {
    pub rng: Rng,
    page: GuardedPage,
    /// The number of the case, among those of its intrinsic.
    pub index: usize,
    pub lane_bits: u32,
    /// In the first cases, two bits for each argument pick an extreme for all of its lanes.
    extremes: Option<usize>,
    /// How many bytes a mask of this case reaches over.
    pub reach: usize,
    /// The element and the size in bytes of this case's slice.
    slice: Option<((&'static str, usize), usize)>,
}

impl Source {
    pub fn new() -> io::Result<Self> {
        let (rng, page) = (Rng::with_seed(203), GuardedPage::new()?);
        Ok(Self { rng, page, index: 0, lane_bits: 64, extremes: None, reach: 0, slice: None })
    }

    pub fn start_case(&mut self, lane_bits: u32, index: usize, has_immediate: bool) {
        self.index = index;
        self.lane_bits = lane_bits;
        // An immediate has few cases, and lanes that are all alike would waste them.
        self.extremes = (index < 16 && !has_immediate).then_some(index);
        self.reach =
            [0, 1, 63, 64].get(index / 3).copied().unwrap_or_else(|| self.rng.usize(..=64));
        self.slice = None;
    }

    pub fn has_slice(&self) -> bool {
        self.slice.is_some()
    }

    /// Returns a lane of `bits` bits: any value, one at an edge, or a small count or index. The
    /// last style is a count of either sign in the low byte, which is all that NEON reads.
    fn lane(&mut self, bits: u32, style: u32) -> u64 {
        let (width, sign) = (u64::from(bits), 1 << (bits - 1));
        let counts = [0, 1, width - 1, width, width + 1];
        let edges = [0, 1, u64::MAX, sign, sign - 1, sign + 1, 127, 128, !127, !128];
        match style {
            0 => self.rng.u64(..),
            1 => edges[self.rng.usize(..edges.len())],
            2 => counts[self.rng.usize(..counts.len())],
            3 => self.rng.u64(..width),
            4 => self.rng.u64(..width) | 1 << self.rng.u32(..bits),
            5 => counts[self.rng.usize(..counts.len())].wrapping_neg(),
            _ => self.rng.u64(..) << 8 | self.rng.u64(..2 * width).wrapping_sub(width) & 0xff,
        }
    }

    /// Returns the little-endian bytes of an argument with lanes of `bits` bits.
    pub fn bytes<const N: usize>(&mut self, bits: u32) -> [u8; N] {
        const STYLES: u32 = 7;
        let sign = 1 << (bits - 1);
        let extreme = self.extremes.map(|choice| [0, u64::MAX, sign, sign - 1][choice % 4]);
        self.extremes = self.extremes.map(|choice| choice / 4);
        // An argument's lanes are all random, all special, or of both kinds.
        let mixture = [0..1, 0..STYLES, 1..STYLES][self.rng.usize(..3)].clone();
        let mut bytes = [0; N];
        for lane in bytes.chunks_exact_mut(bits as usize / 8) {
            let style = self.rng.u32(mixture.clone());
            let value = extreme.unwrap_or_else(|| self.lane(bits, style));
            lane.copy_from_slice(&value.to_le_bytes()[..lane.len()]);
        }
        bytes
    }

    /// Returns a slice of random elements. By turns it is one element shorter than `size` bytes,
    /// as long, and longer.
    pub fn slice(&mut self, element: (&'static str, usize), size: usize) -> (*mut u8, String) {
        let size = [size.saturating_sub(element.1), size, size + 3 * element.1][self.index % 3];
        let bytes: Vec<u8> = (0..size).map(|_| self.rng.u8(..)).collect();
        self.slice = Some((element, size));
        (self.page.place(&bytes), self.slice_text())
    }

    fn slice_text(&self) -> String {
        let ((name, width), size) = self.slice.expect("the case has a slice");
        let elements: Vec<String> = self.page.tail(size).chunks(width).map(hex).collect();
        format!("[{name}]:{}", elements.join(","))
    }
}

/// The number with these little-endian bytes.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().rev().map(|byte| format!("{byte:02x}")).collect()
}

pub trait Input: Copy {
    /// Returns an argument and its text.
    fn draw(source: &mut Source) -> (Self, String);
}

pub trait Output {
    fn text(self, source: &Source) -> String;
}

/// Makes inputs and outputs of types that are plain bits. Each comes with its name in a case, and
/// the width of its lanes unless the intrinsic's name gives that.
macro_rules! plain {
    ($($Type:ty, $name:literal, $lane_bits:expr;)*) => {$(
        impl $crate::values::Input for $Type {
            fn draw(source: &mut Source) -> (Self, String) {
                let lane_bits = $lane_bits.unwrap_or(source.lane_bits);
                let bytes: [u8; size_of::<$Type>()] = source.bytes(lane_bits);
                // SAFETY: any bytes are a value of the type.
                let value: Self = unsafe { std::mem::transmute_copy(&bytes) };
                (value, $crate::values::Output::text(value, source))
            }
        }

        impl $crate::values::Output for $Type {
            fn text(self, _source: &Source) -> String {
                // SAFETY: the type has no padding.
                let bytes: [u8; size_of::<$Type>()] = unsafe { std::mem::transmute_copy(&self) };
                format!("{}:{}", $name, $crate::values::hex(&bytes))
            }
        }
    )*};
}

pub(crate) use plain;

/// What an intrinsic's pointer points to.
pub trait Pointee {
    /// Returns the address of a slice, and its text.
    fn draw_slice(source: &mut Source) -> (*mut u8, String);
}

/// Gives each type the function that draws its slices.
macro_rules! pointees {
    ($($Type:ty => $draw:expr;)*) => {$(
        impl $crate::values::Pointee for $Type {
            fn draw_slice(source: &mut Source) -> (*mut u8, String) {
                $draw(source)
            }
        }
    )*};
}

pub(crate) use pointees;

impl<T: Pointee> Input for *mut T {
    fn draw(source: &mut Source) -> (Self, String) {
        let (address, text) = T::draw_slice(source);
        (address.cast(), text)
    }
}

impl<T: Pointee> Input for *const T {
    fn draw(source: &mut Source) -> (Self, String) {
        let (address, text) = T::draw_slice(source);
        (address.cast(), text)
    }
}

/// The outcome of a store is its slice.
impl Output for () {
    fn text(self, source: &Source) -> String {
        source.slice_text()
    }
}
