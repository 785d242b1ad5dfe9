//! The methods of `core`'s traits: conversions, operators, `Clone`, `PartialEq` and `Default`.

use super::calls::Input;
use super::places::{Place, sequence_model};
use super::{Flow, Translator, Value};
use crate::error::unsupported;
use crate::lean::syntax::{Form, Term, tuple};
use crate::rust::body::Operator;
use crate::rust::types::{TraitRef, Ty, last_segment, parent_path};
use crate::translate::dictionaries::{Reference, is_plain};
use crate::translate::types::scalar;

impl Translator<'_> {
    /// Translates `To::from(value)`.
    pub(super) fn convert(&mut self, value: Value, from: &Ty, to: &Ty) -> Flow<Value> {
        let args = [to.clone(), from.clone()];
        self.apply_foreign("core::convert::From::from", &args, vec![(value, from.clone())], to)
    }

    /// A method of one of `core`'s traits, at a type for which the crate does not implement it.
    pub(super) fn trait_method(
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
