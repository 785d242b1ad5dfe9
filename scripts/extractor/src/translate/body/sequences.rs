//! Arrays and slices as wholes: iterating over one, viewing it as a slice, and taking a part.

use super::calls::Input;
use super::core_functions::Model;
use super::places::{Place, Step, sequence_model};
use super::{Flow, Translator, Value};
use crate::error::unsupported;
use crate::lean::syntax::model;
use crate::rust::body::Operator;
use crate::rust::types::Ty;
use crate::translate::types::{int_model, scalar};

impl Translator<'_> {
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
    pub(super) fn index(&mut self, mut inputs: Vec<Input>, output: &Ty) -> Flow<Value> {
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
}
