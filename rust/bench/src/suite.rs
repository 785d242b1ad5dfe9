//! The list of what is timed: each entry is one library's way to do one operation.

use std::cell::RefCell;
use std::hint::black_box;

use qedcrypt::Backend;

use crate::scope;

/// In a `batch-` row, the name of qedcrypt's single calls, which stand as the peer.
pub const SINGLE: &str = "single";

/// Who does an operation.
#[derive(Clone)]
pub struct Library {
    pub name: String,
    /// The backend to force first; `None` for a peer.
    pub backend: Option<Backend>,
    /// Whether the library draws its own randomness, so that its results cannot be foreseen.
    pub own_randomness: bool,
}

impl Library {
    pub fn peer(name: &str) -> Self {
        Self { name: name.to_owned(), backend: None, own_randomness: false }
    }

    /// Returns qedcrypt on the backend that it chooses, and then on each that the processor has.
    pub fn ours() -> Vec<Self> {
        if scope::IS_SOFTWARE {
            return vec![Self { backend: Some(Backend::Portable), ..Self::peer("qedcrypt") }];
        }
        let available = || Backend::ALL.iter().rev().filter(|backend| backend.is_available());
        let chosen = available().take(1).map(|backend| ("qedcrypt".to_owned(), backend));
        let forced = available().map(|backend| (format!("qedcrypt-{}", backend.name()), backend));
        let library =
            |(name, &backend)| Self { name, backend: Some(backend), own_randomness: false };
        chosen.chain(forced).map(library).collect()
    }

    /// Says whether the ratio of a row may be to this library.
    pub fn is_peer(&self) -> bool {
        self.backend.is_none() || self.name == SINGLE
    }

    /// Makes this the library that the next calls run.
    pub fn activate(&self) {
        if let Some(backend) = self.backend {
            backend.force().expect("only available backends are listed");
        }
    }
}

/// Takes an operation's results, so that the very code that is timed is also checked.
pub enum Output {
    Discard,
    Record(Vec<Vec<u8>>),
}

impl Output {
    pub fn is_recorded(&self) -> bool {
        matches!(self, Self::Record(_))
    }

    #[inline]
    pub fn put(&mut self, bytes: &[u8]) {
        let bytes = black_box(bytes);
        if let Self::Record(results) = self {
            results.push(bytes.to_vec());
        }
    }
}

type Run = RefCell<Box<dyn FnMut(usize, &mut Output)>>;
type Accepts = Box<dyn Fn(usize, &[Vec<u8>]) -> bool>;

pub struct Entry {
    pub operation: String,
    pub library: Library,
    /// The number of inputs in a pass.
    pub inputs: usize,
    /// The number of elements in an input. The time is for one.
    pub elements: usize,
    /// Does the operation on the input of an index.
    pub run: Run,
    /// The entry is timed in one round of this many.
    pub interval: usize,
    /// Returns the indices over which instructions are counted.
    pub sample: Box<dyn Fn() -> Vec<usize>>,
    accepts: Accepts,
}

impl Entry {
    /// Runs the operation on the input of an index, and checks its results.
    pub fn check(&self, index: usize) -> Result<(), String> {
        let mut output = Output::Record(Vec::new());
        self.run.borrow_mut()(index, &mut output);
        if matches!(output, Output::Record(results) if (self.accepts)(index, &results)) {
            return Ok(());
        }
        let (library, operation) = (&self.library.name, &self.operation);
        Err(format!("{library} gives a wrong result for {operation}, input {index}"))
    }
}

/// A library may have several entries for an operation; its fastest one counts.
#[derive(Default)]
pub struct Suite {
    pub entries: Vec<Entry>,
}

impl Suite {
    /// Adds an operation. A pass runs it on each index below `inputs`, and `accepts` says whether
    /// the results for an index are right.
    pub fn add(
        &mut self,
        operation: &str,
        library: &Library,
        inputs: usize,
        run: impl FnMut(usize, &mut Output) + 'static,
        accepts: impl Fn(usize, &[Vec<u8>]) -> bool + 'static,
    ) {
        self.entries.push(Entry {
            operation: operation.to_owned(),
            library: library.clone(),
            inputs,
            elements: 1,
            run: RefCell::new(Box::new(run)),
            interval: 1,
            sample: Box::new(move || (0..inputs).collect()),
            accepts: Box::new(accepts),
        });
    }

    /// Times the entry added last, whose pass is long, in only one round of each `interval`.
    pub fn thin_out_last(&mut self, interval: usize) {
        self.entries.last_mut().expect("an entry was added").interval = interval;
    }

    /// Says that each input of the entry added last is a batch of `elements`.
    pub fn divide_last(&mut self, elements: usize) {
        self.entries.last_mut().expect("an entry was added").elements = elements;
    }

    /// Has the instructions of the entry added last counted over other indices than a pass's.
    pub fn sample_last(&mut self, sample: impl Fn() -> Vec<usize> + 'static) {
        self.entries.last_mut().expect("an entry was added").sample = Box::new(sample);
    }

    /// Keeps the operations whose names start with one of the filters; all, if there is none.
    pub fn select(&mut self, filters: &[String]) -> Result<(), String> {
        let operations = distinct(self.entries.iter().map(|entry| entry.operation.as_str()));
        for filter in filters {
            if !operations.iter().any(|name| name.starts_with(filter)) {
                let names = if scope::IS_WHOLE {
                    format!("they are:\n  {}", operations.join("\n  "))
                } else {
                    "docs/testing.md lists them".to_owned()
                };
                return Err(format!("no operation starts with `{filter}`; {names}"));
            }
        }
        if !filters.is_empty() {
            self.entries
                .retain(|entry| filters.iter().any(|filter| entry.operation.starts_with(filter)));
        }
        Ok(())
    }

    /// Runs every entry on every input, and checks its results.
    pub fn check_agreement(&self) -> Result<(), String> {
        for entry in &self.entries {
            entry.library.activate();
            (0..entry.inputs).try_for_each(|index| entry.check(index))?;
        }
        Ok(())
    }
}

/// Returns each name once, in the order of first appearance.
pub fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = Vec::new();
    for name in names {
        if !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen
}
