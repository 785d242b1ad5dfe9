//! The functions of `core` that have models, in Aeneas/Std/ and Aeneas/Core/.
//!
//! A model takes the function's const generic arguments and then its inputs. One that returns a
//! mutable borrow is the shared version `f`, with an `f_back` that takes the same arguments and the
//! borrow's last value, and rebuilds the lender.

use super::calls::Input;
use super::places::Path;
use super::{Flow, Translator, Value};
use crate::error::{Error, Result, unsupported};
use crate::lean::syntax::{Term, atom, model};
use crate::rust::types::{Ty, last_segment, parent_path};
use crate::translate::dictionaries::Reference;
use crate::translate::types::{int_model, neon_width};

/// Functions of `core` by their module, and the namespace that has their models under the same
/// names. `Int` is `UScalar` or `IScalar`. `!` marks a model in `Result`, and `&` one that has a
/// `_back`.
const MODELS: [(&str, &str, &str); 8] = [
    (
        "num",
        "Int",
        "wrapping_add wrapping_sub wrapping_mul wrapping_neg wrapping_shl wrapping_shr rotate_left \
         rotate_right reverse_bits swap_bytes count_ones leading_zeros trailing_zeros checked_add \
         checked_sub checked_mul overflowing_add overflowing_sub saturating_add saturating_sub \
         abs! unsigned_abs pow! div_ceil! next_multiple_of! is_multiple_of rem_euclid!",
    ),
    (
        "slice",
        "Slice",
        "len is_empty iter& first& last& split_at!& chunks!& chunks_exact!& as_chunks!& \
         as_flattened!& first_chunk& last_chunk& split_first_chunk& copy_from_slice! swap! reverse",
    ),
    ("array", "Array", "from_fn! map!"),
    ("option", "Option", "is_some is_none unwrap!& unwrap_or ok_or& take"),
    ("result", "Except", "is_ok is_err unwrap!& unwrap_or map_err!"),
    ("mem", "Mem", "swap replace"),
    (ITERATOR, "Iter", "enumerate& rev& step_by!& take& skip& zip& copied fold! next"),
    ("cmp", "Int", "min max"),
];

const ITERATOR: &str = "iter::traits::iterator::Iterator";

/// Functions that are modelled as another. References are transparent, so `as_ref` is `copied`.
const ALIASES: [(&str, &str); 17] = [
    ("cmp::Ord::min", "cmp::min"),
    ("cmp::Ord::max", "cmp::max"),
    ("slice::iter_mut", "slice::iter"),
    ("slice::first_mut", "slice::first"),
    ("slice::last_mut", "slice::last"),
    ("slice::split_at_mut", "slice::split_at"),
    ("slice::chunks_mut", "slice::chunks"),
    ("slice::chunks_exact_mut", "slice::chunks_exact"),
    ("slice::as_chunks_mut", "slice::as_chunks"),
    ("slice::as_flattened_mut", "slice::as_flattened"),
    ("slice::first_chunk_mut", "slice::first_chunk"),
    ("slice::last_chunk_mut", "slice::last_chunk"),
    ("slice::split_first_chunk_mut", "slice::split_first_chunk"),
    ("array::as_mut_slice", "array::as_slice"),
    ("ops::index::IndexMut::index_mut", "ops::index::Index::index"),
    ("option::as_ref", "option::copied"),
    ("option::as_mut", "option::copied"),
];

/// The signature of the function that the model at `key` takes, given its generic arguments.
pub fn function_argument(key: &str, args: &[Ty]) -> Option<Ty> {
    let (input, output) = match (key.strip_prefix("core::")?, args) {
        ("array::from_fn", [output, ..]) => (&Ty::USIZE, output),
        ("array::map", [input, _, _, output]) | ("result::map_err", [_, input, output, _]) => {
            (input, output)
        }
        ("option::map", [input, output, _]) | ("result::map", [input, _, output, _]) => {
            (input, output)
        }
        _ => return None,
    };
    Some(Ty::Callable(vec![input.clone()], Box::new(output.clone())))
}

/// `value` as a NEON vector. All those of one size are one type in the model, with lane 0 in the
/// low bits, which is their layout on a little-endian target.
fn transmute(value: Term, from: &Ty, to: &Ty) -> Result<Term> {
    match (from, neon_width(to)) {
        (Ty::Int(int), Some(128)) if int.name == "u128" => Ok(value.field("bv")),
        (_, Some(width)) if neon_width(from) == Some(width) => Ok(value),
        _ => unsupported(format!("a `transmute` from `{from}` to `{to}`")),
    }
}

/// How to call a model.
pub struct Model {
    name: String,
    /// What comes before the inputs.
    leading: Vec<Term>,
    fallible: bool,
}

impl Model {
    pub fn pure(name: &str) -> Self {
        Self { name: name.to_owned(), leading: Vec::new(), fallible: false }
    }

    fn fallible(name: &str) -> Self {
        Self { fallible: true, ..Self::pure(name) }
    }
}

impl Translator<'_> {
    pub(super) fn apply_core(
        &mut self,
        key: &str,
        args: &[Ty],
        mut inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let on = inputs.first().map_or(String::new(), |(_, ty)| format!(" on `{ty}`"));
        let missing = Error::unsupported(format!("`{key}`{on}, which has no model"));
        let name = key.strip_prefix("core::").ok_or_else(|| missing.clone())?;
        let name =
            ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, other)| other);
        let value = match (name, args) {
            ("option::copied", _) => Some(inputs.remove(0).0),
            ("option::expect" | "result::expect", _) => {
                inputs.truncate(1);
                return self.apply_core(&key.replace("expect", "unwrap"), args, inputs, output);
            }
            ("array::as_slice", _) => Some(self.unsize(inputs.remove(0), output)?),
            ("ops::index::Index::index", _) => Some(self.index(inputs, output)?),
            ("ops::range::new", _) => Some(self.construct(output, 0, inputs)?),
            ("iter::traits::collect::IntoIterator::into_iter", [ty]) if ty != output => {
                Some(self.items(inputs.remove(0).0, ty)?)
            }
            ("iter::traits::collect::IntoIterator::into_iter", _) => Some(inputs.remove(0).0),
            ("convert::Into::into", [from, to]) => {
                Some(self.convert(inputs.remove(0).0, from, to)?)
            }
            ("convert::TryInto::try_into", [from, to]) => {
                let args = [to.clone(), from.clone()];
                Some(self.apply_foreign(
                    "core::convert::TryFrom::try_from",
                    &args,
                    inputs,
                    output,
                )?)
            }
            ("intrinsics::discriminant_value", [ty]) => {
                let value = self.current_value(&inputs[0].0)?;
                Some(Value::Pure(self.cast(value, ty, output)?))
            }
            ("intrinsics::transmute", [from, to]) => {
                Some(Value::Pure(transmute(self.current_value(&inputs[0].0)?, from, to)?))
            }
            ("intrinsics::unreachable", _) => return self.panic(),
            _ => match self.find_model(name, args, &mut inputs, output)? {
                Some(found) => Some(self.apply_model(found, inputs, output)?),
                None => self.trait_method(name, args, inputs, output)?,
            },
        };
        value.ok_or(missing.into())
    }

    /// The model of `name`. Adapts `inputs` to it.
    fn find_model(
        &mut self,
        name: &str,
        args: &[Ty],
        inputs: &mut Vec<Input>,
        output: &Ty,
    ) -> Flow<Option<Model>> {
        let (module, function) = (parent_path(name), last_segment(name));
        let first = inputs.first().map_or(Ty::UNIT, |(_, ty)| ty.clone());
        let with =
            |name: &str, leading| Some(Model { leading: vec![leading], ..Model::pure(name) });
        Ok(match (name, &first, output) {
            ("num::to_le_bytes" | "num::to_be_bytes", Ty::Int(int), Ty::Array(_, length)) => {
                inputs.push((Value::Pure(self.scope.ty(length)?), Ty::USIZE));
                Some(Model::pure(&int_model(*int, function)))
            }
            ("num::from_le_bytes" | "num::from_be_bytes", _, Ty::Int(int)) => {
                with(&int_model(*int, function), atom(int.bits))
            }
            ("slice::fill", ..) if self.scope.assumptions.is_copy(&args[0]) => {
                Some(Model::pure("Slice.fill"))
            }
            ("slice::get" | "slice::get_mut", ..) if args[1] == Ty::USIZE => {
                Some(Model::pure("Slice.get"))
            }
            ("option::map", ..) if !output.lends() => Some(Model::fallible("Option.map_with")),
            ("result::map", ..) if !output.lends() => Some(Model::fallible("Except.map_with")),
            ("result::ok", ..) => Some(Model::pure("Except.into_option")),
            ("convert::TryFrom::try_from", ..) => match (args[0].referent(), args[1].referent()) {
                (Ty::Array(_, length), Ty::Slice(_)) if args[0].lends() == args[1].lends() => {
                    with("Slice.try_into", self.scope.ty(length)?)
                }
                (Ty::Int(to), Ty::Int(from))
                    if output.parts()[1].to_string().ends_with("IntError") =>
                {
                    let name = if to.signed() { "try_into_signed" } else { "try_into_unsigned" };
                    with(&int_model(*from, name), atom(to.bits))
                }
                _ => None,
            },
            _ => {
                let Some((namespace, entry)) = listed(module, function) else { return Ok(None) };
                if output.lends() && !entry.ends_with('&') {
                    return Ok(None);
                }
                let name = match (namespace, first.referent()) {
                    ("Int", Ty::Int(int)) => int_model(*int, function),
                    ("Int", _) => return Ok(None),
                    _ => format!("{namespace}.{function}"),
                };
                if module == ITERATOR && !self.prepare_iterators(function, inputs)? {
                    return Ok(None);
                }
                let leading = self.const_arguments(&name, args)?;
                Some(Model { name, leading, fallible: entry.contains('!') })
            }
        })
    }

    /// The const generic argument of the models that have one. It is always the second.
    fn const_arguments(&self, name: &str, args: &[Ty]) -> Flow<Vec<Term>> {
        let takes_length =
            name == "Array.from_fn" || name.ends_with("_chunk") || name == "Slice.as_chunks";
        Ok(if takes_length { vec![self.scope.ty(&args[1])?] } else { Vec::new() })
    }

    /// Turns the iterables among `inputs` into lists, and says whether `function` supports them.
    fn prepare_iterators(&mut self, function: &str, inputs: &mut [Input]) -> Flow<bool> {
        if function == "next" {
            // A range is a pair until it is used up, and so cannot be advanced.
            let iterator = inputs[0].1.referent();
            let is_range =
                matches!(iterator.as_core(), Some((name, _)) if name.starts_with("ops::"));
            return Ok(iterator.item().is_some() && !is_range);
        }
        let count = if function == "zip" { 2 } else { 1 };
        for (value, ty) in &mut inputs[..count] {
            *value = self.items(value.clone(), ty)?;
        }
        Ok(true)
    }

    pub(super) fn apply_model(
        &mut self,
        found: Model,
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let Model { name, leading: mut args, fallible } = found;
        if !output.lends() {
            if inputs.iter().any(|(_, ty)| ty.lends() && ty.referent().lends()) {
                return unsupported(format!("moving a `&mut` with `{name}`"));
            }
            let callee =
                Reference { term: model(&name, args), fallible, has_value: *output != Ty::UNIT };
            return self.invoke(callee, inputs, output);
        }
        let mut lenders = Vec::new();
        for (position, (value, ty)) in inputs.into_iter().enumerate() {
            let term = match value {
                Value::Pure(term) if ty.item().is_some() => term,
                Value::Pure(term) => self.share(term, &ty)?,
                Value::Lent(path) => self.take(&lenders.push_mut((position, path)).1)?.0,
            };
            args.push(term);
        }
        self.borrow_through(model(&name, args.clone()), fallible, output, &|new| {
            let back =
                |position| format!("{name}_back{}", if position == 0 { "" } else { "_right" });
            let all = || args.iter().chain([new]).cloned();
            lenders
                .iter()
                .map(|(position, path)| (path.clone(), model(&back(*position), all())))
                .collect()
        })
    }

    /// A loan of `value`, where `lenders` gives the lenders' values in terms of its last one.
    pub(super) fn borrow_through(
        &mut self,
        value: Term,
        fallible: bool,
        ty: &Ty,
        lenders: &dyn Fn(&Term) -> Vec<(Path, Term)>,
    ) -> Flow<Value> {
        let (root, var) = self.open_root(None, ty)?;
        if fallible {
            self.run(var.term(), value)
        } else {
            self.define(var.term(), value)
        }
        self.open_loan(&[root], lenders(&var.term()))?;
        Ok(Value::Lent(Path::whole(root)))
    }
}

/// The namespace and the entry in [`MODELS`] of a function of `core`.
fn listed(module: &str, function: &str) -> Option<(&'static str, &'static str)> {
    let (_, namespace, entries) = MODELS.iter().find(|(listed, ..)| *listed == module)?;
    let mut entries = entries.split_whitespace();
    Some((namespace, entries.find(|entry| entry.trim_end_matches(['!', '&']) == function)?))
}
