//! Branches, loops, jumps, panics and the order of evaluation.

use crate::mix;

cases! {
    branches early_return short_circuit integer_match guards late_initialisation evaluation_order
    while_loop loop_value break_and_continue labelled_jumps return_from_loops two_escapes
    ranges question_marks coerced_question_mark let_else assertions never_type shadowing
}

fn branches(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let (mut x, mut y) = (a, b);
    if a < b {
        x ^= 5;
    } else if a == b {
        y = 9;
        bytes[0] = 1;
    }
    let z = if x % 2 == 0 {
        y ^= x;
        x / 2
    } else {
        7
    };
    mix(&[x, y, z, if a > 2 { a } else { b }])
}

fn early_return(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let mut x = a;
    if a > 1 {
        bytes[0] ^= 1;
        if b == 2 {
            return 100;
        }
        x -= 2;
        if b == 3 {
            if a == 3 {
                return 300;
            }
            x ^= 64;
        }
    }
    if bytes.is_empty() {
        return x;
    }
    bytes[0] ^= 2;
    mix(&[x, b])
}

fn short_circuit(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let mut calls = 0;
    let first = b != 0 && a / b > 1;
    let second = a == 0 || {
        calls += 1;
        bytes[a as usize % 4] > 9
    };
    let eager = (first & second) | (first ^ !second);
    mix(&[first as u64, second as u64, eager as u64, calls, (first == second) as u64])
}

fn integer_match(a: u64, b: u64, _: &mut [u8]) -> u64 {
    const FIVE: u64 = 5;
    let first = match a {
        0 | 2 => 10,
        FIVE => 11,
        n @ 3..=6 => n,
        100.. => 12,
        _ => 13,
    };
    let second = match (a as i8, b % 2 == 0) {
        (..0, true) => 1,
        (-1, _) => 2,
        (0..3, false) => 3,
        (n, _) => n as u64,
    };
    mix(&[first, second, matches!(b, 1 | 4) as u64])
}

fn guards(a: u64, b: u64, _: &mut [u8]) -> u64 {
    match a {
        1..=4 if 8 / b == 2 => 1,
        n if n == b => 2,
        n if n > 5 => n,
        _ => 4,
    }
}

fn late_initialisation(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let (x, mut y, only_here);
    if a < b {
        only_here = 3;
        (x, y) = (a, only_here);
    } else {
        [x, y] = [b, a];
    }
    y ^= 1;
    mix(&[x, y])
}

fn evaluation_order(mut a: u64, mut b: u64, bytes: &mut [u8]) -> u64 {
    (a, b) = (b, a);
    let before = mix(&[
        a,
        {
            a ^= 3;
            a
        },
        a,
    ]);
    let mut i = 0;
    bytes[{
        i += 1;
        i
    }] = i as u8 + 40;
    b ^= {
        b = b.wrapping_add(1);
        8
    };
    mix(&[before, b])
}

fn while_loop(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let (mut x, mut y, mut steps) = (a, b, 0);
    while y != 0 {
        (x, y) = (y, x % y);
        steps += 1;
    }
    mix(&[x, steps])
}

fn loop_value(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut x = a;
    let found = loop {
        if x < 3 {
            break x ^ b;
        }
        x /= 3;
    };
    loop {
        x += 1;
        if x > 4 {
            return mix(&[found, x]);
        }
    }
}

fn break_and_continue(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let mut sum = 0;
    for i in 0..bytes.len() {
        if i as u64 == a {
            continue;
        }
        if i % 2 == 0 {
            if i as u64 == b {
                break;
            }
            bytes[i] = 0;
        }
        sum += u64::from(bytes[i]);
    }
    sum
}

fn labelled_jumps(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut trace = 0;
    'outer: for i in 0..4 {
        let mut j = 0;
        while j < 4 {
            j += 1;
            trace = mix(&[trace, i, j]);
            if j == a {
                continue 'outer;
            }
            if i + j == b {
                break 'outer;
            }
        }
        trace ^= 1;
    }
    trace
}

fn return_from_loops(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    for round in 0..3 {
        for byte in bytes.iter_mut() {
            *byte = byte.wrapping_add(round);
            if u64::from(*byte % 8) == a {
                return round.into();
            }
        }
    }
    99
}

fn two_escapes(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut count = 0;
    'outer: loop {
        loop {
            count += 1;
            if count == a {
                return 1000;
            }
            if count == b || count > 5 {
                break 'outer;
            }
        }
    }
    count
}

fn ranges(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut trace = 0;
    for i in (a % 8) as i32 - 4..(b % 8) as i32 - 2 {
        trace = mix(&[trace, i as u64]);
    }
    for i in (250 + a % 6) as u8..=(250 + b % 6) as u8 {
        trace = mix(&[trace, i.into()]);
    }
    for i in -2..=(a % 4) as i8 - 3 {
        trace = mix(&[trace, i as u64]);
    }
    let span = a % 5..b % 5;
    trace ^= span.start + 2 * span.end;
    for _ in span {
        assert!(a != 3);
    }
    trace
}

struct Small(u8);
struct Large(u64);

impl From<Small> for Large {
    fn from(small: Small) -> Self {
        Self(u64::from(small.0) + 1000)
    }
}

fn question_marks(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    fn halve(x: u64) -> Result<u64, Small> {
        if x % 2 == 0 { Ok(x / 2) } else { Err(Small(x as u8)) }
    }
    fn both(a: u64, b: u64, bytes: &mut [u8]) -> Result<u64, Large> {
        let x = halve(a)?;
        *bytes.first_mut().ok_or(Large(7))? = 3;
        Ok(x ^ halve(halve(b)?)?)
    }
    fn sum(a: u64, b: u64) -> Option<u64> {
        a.checked_add(b)?.checked_sub(3)
    }
    match both(a, b, bytes) {
        Ok(x) => mix(&[x, sum(a, b).unwrap_or(77)]),
        Err(Large(code)) => code,
    }
}

fn coerced_question_mark(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    fn two_from(bytes: &[u8], start: usize) -> Option<&[u8]> {
        Some(bytes[start..].first_chunk::<2>()?)
    }
    two_from(bytes, a as usize % 9).map(crate::digest).unwrap_or(1)
}

fn let_else(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let Some(difference) = a.checked_sub(b) else { return 1 };
    let 0..=3 = difference else { return 2 };
    let mut total = difference;
    if let Some(&byte) = bytes.get(a as usize) {
        total += u64::from(byte);
    }
    let Some(last) = bytes.last_mut() else { panic!("no bytes") };
    *last = total as u8;
    total
}

fn assertions(a: u64, b: u64, _: &mut [u8]) -> u64 {
    assert!(a != 1, "a is {a}");
    debug_assert!(a != 2 && b != 2);
    assert_ne!(a, 3);
    debug_assert_eq!(b == 3, false, "b is {}", b);
    match b {
        4 => unreachable!(),
        5 => todo!(),
        _ => a,
    }
}

fn never_type(a: u64, b: u64, _: &mut [u8]) -> u64 {
    fn refuse(code: u64) -> ! {
        panic!("{code}")
    }
    let x = if a == b { refuse(a) } else { a ^ b };
    x / 2
}

/// Names that Lean reserves, or that the translation uses.
fn shadowing(from: u64, ok: u64, _: &mut [u8]) -> u64 {
    let (t, t1, state) = (from ^ 1, ok ^ 2, from ^ ok);
    let (mut fun, mut mix) = (t, t1);
    let end = {
        let t = t ^ 8;
        t.wrapping_add(t1)
    };
    for some in 0..2 {
        let r#type = fun;
        fun = mix ^ state ^ some;
        mix = r#type;
    }
    crate::mix(&[t, t1, end, fun, mix])
}
