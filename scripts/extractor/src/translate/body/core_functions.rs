//! The functions of `core` that have models, in Aeneas/Std/ and Aeneas/Core/.
//!
//! A model takes the function's const generic arguments and then its inputs. One that returns a
//! mutable borrow is the shared version `f`, with an `f_back` that takes the same arguments and the
//! borrow's last value, and rebuilds the lender.

use super::calls::Input;
use super::places::{Path, Place, Step, sequence_model};
use super::{Flow, Translator, Value};
use crate::error::{Error, unsupported};
use crate::lean::syntax::{Form, Term, atom, model, tuple};
use crate::rust::body::Operator;
use crate::rust::types::{TraitRef, Ty, last_segment, parent_path};
use crate::translate::dictionaries::{Reference, is_plain};
use crate::translate::types::{int_model, scalar};

/// Functions of `core` by their module, and the namespace that has their models under the same
/// names. `Int` is `UScalar` or `IScalar`, `!` marks a model in `Result`, and `&` one with a `_back`.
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

/// Functions that are modelled as another, or as the identity.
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

/// How to call a model.
struct Model {
    name: String,
    /// What comes before the inputs.
    leading: Vec<Term>,
    fallible: bool,
}

impl Model {
    fn pure(name: &str) -> Self {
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
        let missing = || {
            let on = inputs.first().map_or(String::new(), |(_, ty)| format!(" on `{ty}`"));
            Error::unsupported(format!("`{key}`{on}, which has no model"))
        };
        let missing = missing();
        let name = key.strip_prefix("core::").ok_or_else(|| missing.clone())?;
        let name =
            ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, other)| other);
        let value = match (name, args) {
            ("option::copied", _) | ("convert::identity", _) => Some(inputs.remove(0).0),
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

    fn apply_model(&mut self, found: Model, inputs: Vec<Input>, output: &Ty) -> Flow<Value> {
        let Model { name, leading: mut args, fallible } = found;
        if !output.lends() {
            if inputs.iter().any(|(_, ty)| ty.lends() && ty.referent().lends()) {
                return unsupported(format!(
                    "moving a `&mut` with `{}`",
                    last_segment(&name.replace('.', "::"))
                ));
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
    fn borrow_through(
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

    /// The list of what iterating over `value`, of type `ty`, yields.
    pub(super) fn items(&mut self, value: Value, ty: &Ty) -> Flow<Value> {
        let Some(item) = ty.item() else { return unsupported(format!("iterating over `{ty}`")) };
        match (&value, ty.as_core()) {
            (
                Value::Pure(range),
                Some((name @ ("ops::Range" | "ops::RangeInclusive"), [Ty::Int(int)])),
            ) => {
                let name =
                    int_model(*int, if name == "ops::Range" { "range" } else { "range_inclusive" });
                Ok(Value::Pure(model(&name, [0, 1].map(|end| range.clone().component(end, 2)))))
            }
            (_, Some(_)) => Ok(value),
            (_, None) => {
                let list = Ty::adt("core::array::IntoIter", vec![item, Ty::UNIT]);
                let name = sequence_model(ty, "iter")?.0;
                self.apply_model(Model::pure(&name), vec![(value, ty.clone())], &list)
            }
        }
    }

    /// Views an array as a slice.
    pub(super) fn unsize(&mut self, (array, ty): Input, output: &Ty) -> Flow<Value> {
        if !matches!((ty.referent(), output.referent()), (Ty::Array(..), Ty::Slice(_))) {
            return unsupported(format!("a coercion from `{ty}` to `{output}`"));
        }
        let Value::Lent(path) = array else {
            return Ok(Value::Pure(model("Array.to_slice", [self.current_value(&array)?])));
        };
        let old = self.take(&path)?.0;
        self.borrow_through(model("Array.to_slice", [old.clone()]), false, output, &|new| {
            vec![(path.clone(), model("Array.from_slice", [old.clone(), new.clone()]))]
        })
    }

    /// Indexes an array or a slice by a `usize` or by a range.
    fn index(&mut self, mut inputs: Vec<Input>, output: &Ty) -> Flow<Value> {
        let ((index, index_ty), (sequence, ty)) = (inputs.remove(1), inputs.remove(0));
        let index = self.current_value(&index)?;
        if index_ty == Ty::USIZE {
            let mut place = Place::new(sequence, &ty);
            place.steps.push(Step::Index(index));
            return Ok(if output.lends() {
                Value::Lent(self.lend(place)?)
            } else {
                Value::Pure(self.read(&place)?)
            });
        }
        let whole = match &sequence {
            Value::Pure(term) => self.share(term.clone(), &ty)?,
            Value::Lent(path) => self.take(path)?.0,
        };
        let length = match ty.referent() {
            Ty::Array(_, length) => self.scope.ty(length)?,
            _ => model("Slice.len", [whole.clone()]),
        };
        let [zero, one] = [0, 1].map(|value| scalar(value, &Ty::USIZE));
        let kind = index_ty.as_core().map_or("", |(name, _)| name);
        let (low, mut high) = match kind {
            "ops::Range" | "ops::RangeInclusive" => {
                (index.clone().component(0, 2), index.component(1, 2))
            }
            "ops::RangeFrom" => (index, length),
            "ops::RangeTo" | "ops::RangeToInclusive" => (zero, index),
            "ops::RangeFull" => (zero, length),
            _ => return unsupported(format!("indexing by `{index_ty}`")),
        };
        if kind.ends_with("Inclusive") {
            high = self.binary(Operator::Add, [high, one], &Ty::USIZE)?;
        }
        let part = model(&sequence_model(&ty, "subslice")?.0, [whole.clone(), low.clone(), high]);
        let Value::Lent(path) = sequence else {
            return Ok(Value::Pure(self.attempt(part, output)?));
        };
        let restore = sequence_model(&ty, "setSlice")?.0;
        self.borrow_through(part, true, output, &|new| {
            vec![(path.clone(), model(&restore, [whole.clone(), low.clone(), new.clone()]))]
        })
    }

    /// Translates `To::from(value)`.
    pub(super) fn convert(&mut self, value: Value, from: &Ty, to: &Ty) -> Flow<Value> {
        let args = [to.clone(), from.clone()];
        self.apply_foreign("core::convert::From::from", &args, vec![(value, from.clone())], to)
    }

    /// A method of one of `core`'s traits, at a type for which the crate does not implement it.
    fn trait_method(
        &mut self,
        name: &str,
        args: &[Ty],
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Option<Value>> {
        let method = last_segment(name);
        let through_dictionary = |this: &mut Self, args: Vec<Ty>, method: &str, inputs| {
            let goal = TraitRef { path: format!("core::{}", parent_path(name)), args };
            let term = this.scope.dictionary(&goal)?.field(method);
            this.invoke(Reference { term, fallible: true, has_value: true }, inputs, output)
        };
        let mut operands = Vec::new();
        for (value, _) in &inputs {
            operands.push(self.current_value(value)?);
        }
        let scalars = args.iter().all(|arg| matches!(arg.referent(), Ty::Int(_) | Ty::Bool));
        let is_operator =
            ["ops::arith::", "ops::bit::", "cmp::Partial"].iter().any(|m| name.starts_with(m));
        let term = match (name, args) {
            ("convert::From::from", [to, from]) if to == from => {
                return Ok(Some(inputs[0].0.clone()));
            }
            ("convert::From::from", [to, from]) if scalars => {
                self.cast(tuple(operands), from, to)?
            }
            ("clone::Clone::clone", [ty]) if self.scope.assumptions.is_copy(ty) => tuple(operands),
            ("default::Default::default", [ty]) if scalars => scalar(0, ty),
            ("clone::Clone::clone" | "default::Default::default", _) => {
                return through_dictionary(self, args.to_vec(), method, inputs).map(Some);
            }
            ("ops::bit::Not::not", _) if scalars => Self::not(tuple(operands), output),
            ("ops::arith::Neg::neg", _) if scalars => self.negate(tuple(operands), output)?,
            (_, [ty, _]) if scalars && is_operator => {
                let operator = Operator::parse(method.trim_end_matches("_assign"));
                let (Some(operator), Ok([left, right])) = (operator, <[_; 2]>::try_from(operands))
                else {
                    return Ok(None);
                };
                if method.ends_with("_assign") {
                    return self
                        .update(operator, Place::new(inputs[0].0.clone(), ty), ty, right)
                        .map(Some);
                }
                self.binary(operator, [left, right], ty.referent())?
            }
            ("cmp::PartialEq::eq" | "cmp::PartialEq::ne", [left, right]) => {
                let (left, right) = (left.referent(), right.referent());
                let equal = if is_plain(left) && is_plain(right) {
                    self.plain_equality(operands, left, right)?
                } else {
                    let inputs = operands
                        .into_iter()
                        .map(|term| (Value::Pure(term), left.clone()))
                        .collect();
                    let equal =
                        through_dictionary(self, vec![left.clone(), right.clone()], "eq", inputs)?;
                    self.current_value(&equal)?
                };
                if method == "eq" { equal } else { equal.negated() }
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::Pure(term)))
    }

    /// `==` on integers and `bool`s in arrays, slices, tuples and options.
    fn plain_equality(&self, mut operands: Vec<Term>, left: &Ty, right: &Ty) -> Flow<Term> {
        if left != right {
            if sequence_model(left, "")?.1 != sequence_model(right, "")?.1 {
                return unsupported(format!("comparing `{left}` with `{right}`"));
            }
            operands = operands.into_iter().map(|operand| operand.field("val")).collect();
        }
        Ok(Term::Node(Form::Relation("="), operands))
    }
}

/// The namespace and the entry in [`MODELS`] of a function of `core`.
fn listed(module: &str, function: &str) -> Option<(&'static str, &'static str)> {
    let (_, namespace, entries) = MODELS.iter().find(|(listed, ..)| *listed == module)?;
    let mut entries = entries.split_whitespace();
    Some((namespace, entries.find(|entry| entry.trim_end_matches(['!', '&']) == function)?))
}
