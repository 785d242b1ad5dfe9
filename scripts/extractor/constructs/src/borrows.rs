//! Mutable references: passed, returned, stored, split and matched on.

use crate::{digest, mix};

cases! {
    arguments fields nested_indices two_phase returned returned_pair chosen_field split
    in_arrays in_options patterns repointed shared_cursor loan_across_branch loan_before_loop
    loan_in_loop memory
}

#[derive(Clone, Copy)]
struct Counter {
    calls: u64,
    cells: [u64; 3],
    pair: (u64, [u8; 2]),
}

impl Counter {
    fn new(a: u64, b: u64) -> Self {
        Self { calls: 0, cells: [a, b, a ^ b], pair: (b, [1, 2]) }
    }

    fn absorb(&mut self, value: u64) -> u64 {
        self.calls += 1;
        self.cells[0] = mix(&[self.cells[0], value]);
        self.calls
    }

    /// Changes `self` even if the caller never writes to the cell.
    fn cell(&mut self, index: usize) -> &mut u64 {
        self.calls += 1;
        &mut self.cells[index]
    }

    fn ends(&mut self) -> (&mut u64, &mut u8) {
        (&mut self.calls, &mut self.pair.1[1])
    }

    fn pick(&mut self, first: bool) -> &mut u64 {
        if first { &mut self.pair.0 } else { self.cell(2) }
    }

    fn shown(&self) -> u64 {
        mix(&[self.calls, mix(&self.cells), self.pair.0, digest(&self.pair.1)])
    }
}

fn arguments(mut a: u64, mut b: u64, bytes: &mut [u8]) -> u64 {
    fn step(x: &mut u64, y: &mut u64, log: &mut [u8]) -> bool {
        *x ^= *y;
        *y = y.wrapping_add(1);
        log.fill(*x as u8);
        *x > *y
    }
    let first = step(&mut a, &mut b, &mut bytes[1..]);
    let second = step(&mut b, &mut 5, &mut [0; 2]);
    mix(&[a, b, first as u64, second as u64])
}

fn fields(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut counter = Counter::new(a, b);
    let (cell, byte) = (&mut counter.cells[1], &mut counter.pair.1[0]);
    counter.calls = 4;
    *cell ^= counter.pair.0 >> 1;
    *byte += 1;
    let again = &mut *cell;
    *again ^= 16;
    *cell ^= 32;
    counter.shown()
}

fn nested_indices(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut grid = [[Counter::new(1, 2); 3]; 4];
    grid[a as usize][b as usize].cells[1] += 5;
    grid[1][2].pair.1[a as usize % 2] = 9;
    let _ = grid[0][a as usize];
    grid[2] = grid[a as usize];
    mix(&grid.map(|row| mix(&row.map(|counter| counter.shown()))))
}

fn two_phase(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut counters = [Counter::new(a, 1), Counter::new(b, 2)];
    let mut single = counters[0];
    single.absorb(single.cells[0]);
    counters[a as usize % 2].absorb(counters[b as usize % 2].cells[0]);
    mix(&[single.shown(), counters[0].shown(), counters[1].shown()])
}

fn returned(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut counter = Counter::new(a, b);
    *counter.cell(a as usize) ^= 7;
    let seen = *counter.cell(1);
    counter.cell(0);
    mix(&[seen, counter.shown()])
}

fn returned_pair(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    fn longer<'a>(x: &'a mut [u8], y: &'a mut [u8]) -> &'a mut [u8] {
        y[0] = 8;
        if x.len() > y.len() { x } else { &mut y[1..] }
    }
    let (mut counter, mut spare) = (Counter::new(a, b), [1; 6]);
    let (calls, byte) = counter.ends();
    *byte = a as u8;
    *calls = b;
    longer(bytes, &mut spare)[2] = 200;
    mix(&[counter.shown(), digest(&spare)])
}

fn chosen_field(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut counter = Counter::new(a, b);
    *counter.pick(a < b) = 55;
    counter.shown()
}

fn split(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let (low, high) = bytes.split_at_mut(a as usize);
    let (middle, top) = high.split_at_mut(b as usize);
    for i in 0..low.len().min(top.len()) {
        (low[i], top[i]) = (top[i], low[i] ^ 1);
    }
    middle.fill(low.len() as u8);
    digest(bytes)
}

fn in_arrays(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    fn stamp<const N: usize>(outputs: [&mut [u8]; N], value: u8) {
        for i in 0..N {
            outputs[i][0] = value ^ i as u8;
        }
        for output in outputs {
            output[1] ^= 1;
        }
    }
    fn reverse_all(outputs: &mut [&mut [u8]]) {
        for output in outputs.iter_mut() {
            output.reverse();
        }
    }
    let mut spare = [1, 2, 3];
    stamp([&mut *bytes, &mut spare], a as u8);
    reverse_all(&mut [&mut spare[1..], bytes]);
    digest(&spare)
}

fn in_options(mut a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    fn bump(target: Option<&mut u64>) {
        if let Some(value) = target {
            *value ^= 256;
        }
    }
    fn find(bytes: &mut [u8], index: usize) -> Result<&mut u8, ()> {
        Ok(bytes.get_mut(index).ok_or(())?)
    }
    bump(Some(&mut a));
    bump(None);
    let mut slot = b.checked_sub(2);
    bump(slot.as_mut());
    if let Some(byte) = find(bytes, b as usize).ok() {
        *byte = 0;
    }
    *find(bytes, 1).unwrap() ^= 4;
    mix(&[a, slot.unwrap_or(1)])
}

enum Shape {
    Line(u64),
    Box { width: u64, height: u64 },
}

fn patterns(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut shape = if a < b { Shape::Line(a) } else { Shape::Box { width: a, height: b } };
    match &mut shape {
        Shape::Line(length) => *length ^= 1,
        Shape::Box { height, .. } => *height ^= 2,
    }
    let mut counter = Counter::new(a, b);
    let Counter { cells: [first, .., last], pair: (number, _), .. } = &mut counter;
    core::mem::swap(first, last);
    *number ^= *first;
    let (ref mut calls, copied) = (counter.calls, counter.pair.0);
    *calls += 1;
    let size = match shape {
        Shape::Line(length) => length,
        Shape::Box { width, height } => mix(&[width, height]),
    };
    mix(&[size, *calls, copied, counter.shown()])
}

fn repointed(mut a: u64, mut b: u64, bytes: &mut [u8]) -> u64 {
    let mut target = &mut a;
    *target ^= 1;
    target = &mut b;
    *target ^= 2;
    let mut rest = &mut *bytes;
    rest = &mut rest[1..];
    rest = &mut rest[1..];
    rest[0] = 77;
    mix(&[a, b])
}

fn shared_cursor(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    fn advance<'a>(cursor: &mut &'a [u8], count: usize) -> &'a [u8] {
        let (head, tail) = cursor.split_at(count);
        *cursor = tail;
        head
    }
    let (mut rest, mut trace) = (&*bytes, 0);
    while !rest.is_empty() {
        trace = mix(&[trace, digest(advance(&mut rest, 1 + a as usize % 3))]);
    }
    trace
}

fn loan_across_branch(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut cells = [1, 2, 3];
    let cell = &mut cells[a as usize % 3];
    *cell = 10;
    let mut seen = 0;
    if b == 1 {
        *cell = 20;
        seen = mix(&cells);
    } else if b == 2 {
        *cell = 30;
        cells[0] += 1;
    } else if b == 3 {
        *cell = 40;
        return mix(&cells);
    }
    mix(&[seen, mix(&cells)])
}

fn loan_before_loop(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let head = &mut bytes[..2];
    head[1] = a as u8;
    let mut trace = 0;
    for i in 0..3 {
        trace = mix(&[trace, bytes[i].into()]);
    }
    let tail = &mut bytes[2..];
    tail[0] = 1;
    mix(&core::array::from_fn::<_, 3, _>(|i| trace ^ u64::from(bytes[i])))
}

fn loan_in_loop(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let window = &mut bytes[1..];
    for i in 0..window.len() {
        let byte = &mut window[i];
        *byte ^= 1;
        if i as u64 == a {
            return 1;
        }
        if i as u64 == b {
            break;
        }
        *byte ^= 2;
    }
    digest(bytes)
}

fn memory(mut a: u64, b: u64, _: &mut [u8]) -> u64 {
    let mut counter = Counter::new(b, 3);
    core::mem::swap(&mut a, &mut counter.cells[1]);
    let old = core::mem::replace(&mut counter.cells[0], 9);
    let mut slot = b.checked_sub(1);
    let taken = slot.take();
    mix(&[a, old, counter.shown(), taken.unwrap_or(5), slot.is_none() as u64])
}
