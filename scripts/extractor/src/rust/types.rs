//! Types, and the constants that appear in them. Lifetimes are dropped.

use std::collections::BTreeMap;
use std::fmt;

/// An integer type, on a 64-bit target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int {
    pub name: &'static str,
    pub bits: u32,
}

impl Int {
    pub const U8: Self = Self { name: "u8", bits: 8 };
    pub const USIZE: Self = Self { name: "usize", bits: 64 };
    pub const ISIZE: Self = Self { name: "isize", bits: 64 };

    pub fn parse(text: &str) -> Option<Self> {
        const NAMES: [&str; 12] = [
            "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
        ];
        let name = NAMES.into_iter().find(|name| *name == text)?;
        Some(Self { name, bits: name[1..].parse().unwrap_or(64) })
    }

    pub fn signed(self) -> bool {
        self.name.starts_with('i')
    }

    /// The number that has the low bits of `value`. A `u128` of 2¹²⁷ or more stays negative.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits;
        if self.signed() {
            (value << unused) >> unused
        } else {
            ((value << unused).cast_unsigned() >> unused).cast_signed()
        }
    }

    /// The least and the greatest value, as [`wrap`](Self::wrap) gives them.
    pub fn limits(self) -> (i128, i128) {
        let least = if self.signed() { -1 << (self.bits - 1) } else { 0 };
        (least, self.wrap(!least))
    }
}

/// A definition, in this crate or another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Def {
    /// The other crate's name.
    pub foreign: Option<String>,
    /// Identifies the definition within its crate.
    pub index: u32,
    /// The path within its crate, such as `sha3::{impl#2}::update`.
    pub path: String,
}

impl Def {
    /// The last segment of the path.
    pub fn name(&self) -> &str {
        last_segment(&self.path)
    }

    /// A local path as it is; a foreign one with its crate and without its `{impl#N}`.
    pub fn key(&self) -> String {
        let Some(foreign) = &self.foreign else { return self.path.clone() };
        let segments = self.path.split("::").filter(|segment| !segment.starts_with("{impl#"));
        format!("{foreign}::{}", segments.collect::<Vec<_>>().join("::"))
    }
}

pub fn last_segment(path: &str) -> &str {
    path.rsplit_once("::").map_or(path, |(_, name)| name)
}

pub fn parent_path(path: &str) -> &str {
    path.rsplit_once("::").map_or("", |(parent, _)| parent)
}

/// A trait with its arguments, of which the first is `Self`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraitRef {
    pub path: String,
    pub args: Vec<Ty>,
}

/// A type or a const generic argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Int(Int),
    Bool,
    Str,
    Never,
    Tuple(Vec<Ty>),
    Array(Box<Ty>, Box<Ty>),
    Slice(Box<Ty>),
    Shared(Box<Ty>),
    Mutable(Box<Ty>),
    /// A struct or enum. One of `core` is named by its top module, as in `core::slice::Iter`.
    Adt(String, Vec<Ty>),
    Param(String),
    /// An associated type.
    Projection(TraitRef, String),
    Closure(u32),
    /// The type of one function.
    FnItem(Def, Vec<Ty>),
    /// Anything callable with these inputs and this output.
    Callable(Vec<Ty>, Box<Ty>),
    /// An integer or `bool` constant.
    Value(i128, Box<Ty>),
    /// A constant still to be computed.
    Unevaluated(Def, Vec<Ty>),
    /// Described in words; an error wherever it is used.
    Unsupported(String),
}

/// Values for generic parameters.
pub type Substitution = BTreeMap<String, Ty>;

impl Ty {
    pub const UNIT: Self = Self::Tuple(Vec::new());
    pub const USIZE: Self = Self::Int(Int::USIZE);

    /// Builds [`Ty::Adt`], giving a type of `core` one name however rustc spelt its path.
    pub fn adt(path: &str, args: Vec<Self>) -> Self {
        let path = match path.split("::").collect::<Vec<_>>()[..] {
            ["core" | "std", "core_arch", .., name] => format!("core::arch::{name}"),
            ["core" | "std", module, .., name] => format!("core::{module}::{name}"),
            _ => path.to_owned(),
        };
        Self::Adt(path, args)
    }

    /// The name, without `core::`, and the arguments of a struct or enum of `core`.
    pub fn as_core(&self) -> Option<(&str, &[Self])> {
        let Self::Adt(path, args) = self else { return None };
        Some((path.strip_prefix("core::")?, args))
    }

    /// The type behind any references.
    pub fn referent(&self) -> &Self {
        match self {
            Self::Shared(inner) | Self::Mutable(inner) => inner.referent(),
            _ => self,
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Tuple(parts)
            | Self::Adt(_, parts)
            | Self::Projection(TraitRef { args: parts, .. }, _)
            | Self::FnItem(_, parts)
            | Self::Unevaluated(_, parts) => parts.iter().collect(),
            Self::Array(element, length) => vec![element, length],
            Self::Slice(inner) | Self::Shared(inner) | Self::Mutable(inner) => vec![inner],
            Self::Callable(inputs, output) => inputs.iter().chain([&**output]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Tuple(parts)
            | Self::Adt(_, parts)
            | Self::Projection(TraitRef { args: parts, .. }, _)
            | Self::FnItem(_, parts)
            | Self::Unevaluated(_, parts) => parts.iter_mut().collect(),
            Self::Array(element, length) => vec![element, length],
            Self::Slice(inner) | Self::Shared(inner) | Self::Mutable(inner) => vec![inner],
            Self::Callable(inputs, output) => inputs.iter_mut().chain([&mut **output]).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds of the type or of any type within it.
    pub fn mentions(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.mentions(test))
    }

    #[must_use]
    pub fn substitute(&self, values: &Substitution) -> Self {
        let mut result = self.clone();
        result.substitute_in_place(values);
        result
    }

    fn substitute_in_place(&mut self, values: &Substitution) {
        if let Self::Param(name) = self {
            if let Some(value) = values.get(name) {
                *self = value.clone();
            }
        } else {
            self.parts_mut().into_iter().for_each(|part| part.substitute_in_place(values));
        }
    }

    /// Whether a value of the type can write to something that it does not own.
    pub fn lends(&self) -> bool {
        match self {
            Self::Mutable(_) => true,
            Self::Adt(path, _) if path.starts_with("core::slice::") => path.ends_with("Mut"),
            Self::Tuple(_) | Self::Array(..) | Self::Slice(_) | Self::Adt(..) => {
                self.parts().into_iter().any(Self::lends)
            }
            _ => false,
        }
    }

    /// What iterating over the type yields, if it is one of the supported iterables.
    pub fn item(&self) -> Option<Self> {
        let element = |sequence: &Self| match sequence {
            Self::Array(element, _) | Self::Slice(element) => Some(element.clone()),
            _ => None,
        };
        let slice = |element: &Self| Box::new(Self::Slice(Box::new(element.clone())));
        match self {
            Self::Array(element, _) => return Some((**element).clone()),
            Self::Shared(sequence) => return element(sequence).map(Self::Shared),
            Self::Mutable(sequence) => return element(sequence).map(Self::Mutable),
            _ => {}
        }
        Some(match self.as_core()? {
            ("ops::Range" | "ops::RangeInclusive", [int @ Self::Int(_)]) => int.clone(),
            ("array::IntoIter", [element, _]) => element.clone(),
            ("slice::Iter", [element]) => Self::Shared(Box::new(element.clone())),
            ("slice::IterMut", [element]) => Self::Mutable(Box::new(element.clone())),
            ("slice::Chunks" | "slice::ChunksExact", [element]) => Self::Shared(slice(element)),
            ("slice::ChunksMut" | "slice::ChunksExactMut", [element]) => {
                Self::Mutable(slice(element))
            }
            ("iter::Zip", [left, right]) => Self::Tuple(vec![left.item()?, right.item()?]),
            ("iter::Enumerate", [inner]) => Self::Tuple(vec![Self::USIZE, inner.item()?]),
            ("iter::Rev" | "iter::StepBy" | "iter::Take" | "iter::Skip", [inner]) => {
                inner.item()?
            }
            ("iter::Copied", [inner]) => inner.item()?.referent().clone(),
            _ => return None,
        })
    }
}

impl TraitRef {
    #[must_use]
    pub fn substitute(&self, values: &Substitution) -> Self {
        let args = self.args.iter().map(|arg| arg.substitute(values)).collect();
        Self { path: self.path.clone(), args }
    }
}

fn list(types: &[Ty]) -> String {
    types.iter().map(Ty::to_string).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for TraitRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.args[0], Ty::Adt(self.path.clone(), self.args[1..].to_vec()))
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => f.write_str(int.name),
            Self::Bool => f.write_str("bool"),
            Self::Str => f.write_str("str"),
            Self::Never => f.write_str("!"),
            Self::Tuple(parts) => write!(f, "({})", list(parts)),
            Self::Array(element, length) => write!(f, "[{element}; {length}]"),
            Self::Slice(element) => write!(f, "[{element}]"),
            Self::Shared(inner) => write!(f, "&{inner}"),
            Self::Mutable(inner) => write!(f, "&mut {inner}"),
            Self::Adt(path, args) if args.is_empty() => f.write_str(path),
            Self::Adt(path, args) => write!(f, "{path}<{}>", list(args)),
            Self::Param(text) | Self::Unsupported(text) => f.write_str(text),
            Self::Projection(owner, name) => write!(f, "{}::{name}", owner.args[0]),
            Self::Closure(_) => f.write_str("closure"),
            Self::FnItem(def, _) | Self::Unevaluated(def, _) => f.write_str(&def.key()),
            Self::Callable(inputs, output) => write!(f, "Fn({}) -> {output}", list(inputs)),
            Self::Value(value, _) => write!(f, "{value}"),
        }
    }
}
