//! Arrays and slices.

use crate::{digest, mix};

cases! {
    index range range_from range_to range_inclusive ranges_of_arrays copy swap ends chunks_at_ends
    as_chunks flattened conversions comparisons construction long_table
}

fn index(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    bytes[a as usize] = core::ops::Index::index(&*bytes, b as usize) ^ 1;
    bytes.len() as u64
}

fn range(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let seen = digest(&bytes[a as usize..b as usize]);
    bytes[a as usize..b as usize].reverse();
    seen
}

fn range_from(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    bytes[a as usize..].fill(1);
    digest(&bytes[..])
}

fn range_to(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    bytes[..a as usize].fill(2);
    digest(&bytes[..=b as usize])
}

fn range_inclusive(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    bytes[a as usize..=b as usize].fill(3);
    0
}

fn ranges_of_arrays(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut array = *b"abcde";
    array[a as usize..][..b as usize].fill(0);
    array[..].reverse();
    array.as_mut_slice()[0] ^= 1;
    mix(&[digest(&array[1..=3]), digest(array.as_slice())])
}

fn copy(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    bytes[..a as usize].copy_from_slice(&[9, 8, 7, 6, 5][..b as usize]);
    0
}

fn swap(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    bytes.swap(a as usize, b as usize);
    0
}

fn ends(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let seen = [bytes.first(), bytes.last(), bytes.get(a as usize)];
    let seen = mix(&seen.map(|byte| byte.copied().map(u64::from).unwrap_or(256)));
    if let Some(byte) = bytes.first_mut() {
        *byte ^= 1;
    }
    if let Some(byte) = bytes.last_mut() {
        *byte ^= 2;
    }
    *bytes.get_mut(a as usize).expect("in bounds") ^= 4;
    seen
}

fn chunks_at_ends(_: u64, _: u64, bytes: &mut [u8]) -> u64 {
    if let Some(chunk) = bytes.first_chunk_mut::<2>() {
        *chunk = [chunk[1], 0];
    }
    if let Some(chunk) = bytes.last_chunk_mut::<3>() {
        chunk.reverse();
    }
    if let Some((chunk, rest)) = bytes.split_first_chunk_mut::<4>() {
        rest.fill(chunk[3]);
        chunk[2] = 1;
    }
    match (bytes.first_chunk::<4>(), bytes.last_chunk::<1>(), bytes.split_first_chunk::<5>()) {
        (Some(word), _, Some((_, rest))) => mix(&[u32::from_le_bytes(*word).into(), digest(rest)]),
        (_, Some([last]), _) => u64::from(*last),
        _ => 0,
    }
}

fn as_chunks(_: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let (triples, rest) = bytes.as_chunks_mut::<3>();
    for triple in triples {
        triple.swap(0, 2);
    }
    rest.fill(0);
    let (pairs, rest) = bytes.as_chunks::<2>();
    pairs.iter().fold(digest(rest), |mixed, pair| mix(&[mixed, u16::from_be_bytes(*pair).into()]))
}

fn flattened(a: u64, _: u64, _: &mut [u8]) -> u64 {
    let mut rows = [[1, 2], [3, 4], [5, 6]];
    rows.as_flattened_mut()[a as usize] = 0;
    mix(&[digest(rows[1..].as_flattened()), digest(&rows[0])])
}

fn conversions(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let copied = <[u8; 2]>::try_from(&bytes[..a as usize % 4]).unwrap_or([9, 9]);
    let borrowed: Result<&[u8; 3], _> = bytes[..b as usize % 4].try_into();
    let seen = borrowed.map(|array| digest(array)).unwrap_or(1);
    let lent: &mut [u8; 2] = (&mut bytes[1..b as usize]).try_into().expect("two bytes");
    *lent = copied;
    seen
}

fn comparisons(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let (x, y) = ([a as u8, 1], [b as u8, 1]);
    let part = &bytes[..bytes.len().min(2)];
    mix(&[x == y, x[..] != y[..1], part == x, part == bytes, (a, x) == (b, y)].map(u64::from))
}

fn construction(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let empty: [u8; 0] = [];
    let made: [u64; 4] = core::array::from_fn(|i| a / (b + i as u64) + u64::from(bytes[i]));
    let [first, _, .., last] = made;
    mix(&[digest(&empty), mix(&made), mix(&[a; 3]), first ^ last, made.len() as u64])
}

fn long_table(a: u64, _: u64, _: &mut [u8]) -> u64 {
    const TABLE: [u16; 81] = [
        0, 65535, 1, 17611, 8271, 33432, 15455, 64937, 58915, 61898, 49756, 27519, 12302, 63944,
        3715, 51093, 56723, 276, 58377, 34908, 29984, 13399, 41606, 4009, 2925, 3335, 1206, 49965,
        28390, 55327, 3806, 29057, 57394, 64987, 30550, 45311, 30260, 28676, 60241, 37982, 2816,
        54549, 13107, 24367, 38848, 15845, 43607, 55326, 24883, 39763, 37245, 65452, 51557, 4525,
        62944, 31816, 52990, 54304, 22676, 48119, 49113, 11333, 57535, 14146, 21456, 51544, 48565,
        64185, 3876, 61514, 5699, 40439, 51589, 22328, 22097, 29745, 1612, 26151, 30431, 53012, 7,
    ];
    mix(&[mix(&TABLE.map(u64::from)), u64::from(TABLE[a as usize % 83])])
}
