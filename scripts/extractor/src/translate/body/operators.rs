//! Operators and casts on integers and `bool`s. Whatever can overflow is in `Result`.

use super::places::Place;
use super::{Flow, Translator, Value};
use crate::error::{Result, unsupported};
use crate::lean::syntax::{Form, Term, atom, model};
use crate::rust::body::Operator;
use crate::rust::types::{Int, Ty};
use crate::translate::names::dotted;
use crate::translate::types::int_model;

impl Translator<'_> {
    /// Applies `operator` to operands of which the first has the type `ty`.
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        operands: [Term; 2],
        ty: &Ty,
    ) -> Result<Term> {
        use Operator::{
            Add, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Rem, Shl, Shr, Sub,
        };
        let form = match (operator, ty) {
            (Eq, Ty::Int(_) | Ty::Bool) => Form::Relation("="),
            (Ne, Ty::Int(_) | Ty::Bool) => Form::Relation("≠"),
            (BitAnd, Ty::Bool) => Form::And,
            (BitOr, Ty::Bool) => Form::Or,
            (BitXor, Ty::Bool) => Form::Infix("^^"),
            (Lt, Ty::Int(_)) => Form::Relation("<"),
            (Le, Ty::Int(_)) => Form::Relation("≤"),
            (Gt, Ty::Int(_)) => Form::Relation(">"),
            (Ge, Ty::Int(_)) => Form::Relation("≥"),
            (BitAnd, Ty::Int(_)) => Form::Infix("&&&"),
            (BitOr, Ty::Int(_)) => Form::Infix("|||"),
            (BitXor, Ty::Int(_)) => Form::Infix("^^^"),
            (Add, Ty::Int(_)) => Form::Infix("+"),
            (Sub, Ty::Int(_)) => Form::Infix("-"),
            (Mul, Ty::Int(_)) => Form::Infix("*"),
            (Div, Ty::Int(_)) => Form::Infix("/"),
            (Rem, Ty::Int(_)) => Form::Infix("%"),
            (Shl, Ty::Int(_)) => Form::Infix("<<<"),
            (Shr, Ty::Int(_)) => Form::Infix(">>>"),
            _ => return unsupported(format!("the operator `{operator:?}` on `{ty}`")),
        };
        let term = Term::Node(form, operands.into());
        let fallible = matches!(operator, Add | Sub | Mul | Div | Rem | Shl | Shr);
        if fallible { self.attempt(term, ty) } else { Ok(term) }
    }

    /// Translates `place operator= operand`.
    pub(super) fn update(
        &mut self,
        operator: Operator,
        place: Place,
        ty: &Ty,
        operand: Term,
    ) -> Flow<Value> {
        let place = self.narrow(place)?;
        let old = self.read(&place)?;
        let new = self.binary(operator, [old, operand], ty)?;
        self.write(place, new).map(|()| Value::UNIT)
    }

    pub(super) fn not(operand: Term, ty: &Ty) -> Term {
        if *ty == Ty::Bool {
            operand.negated()
        } else {
            Term::Node(Form::Prefix("~~~"), vec![operand])
        }
    }

    pub(super) fn negate(&mut self, operand: Term, ty: &Ty) -> Result<Term> {
        self.attempt(Term::Node(Form::Prefix("-."), vec![operand]), ty)
    }

    /// Translates `value as to`. An enum is cast through its discriminant.
    pub(super) fn cast(&self, value: Term, from: &Ty, to: &Ty) -> Result<Term> {
        let (name, target) = match (from, to) {
            _ if from == to => return Ok(value),
            (Ty::Int(from), Ty::Int(to)) => {
                (int_model(*from, if from.signed() == to.signed() { "cast" } else { "hcast" }), to)
            }
            (Ty::Bool, Ty::Int(to)) => (int_model(*to, "ofBool"), to),
            (Ty::Adt(path, args), Ty::Int(_)) => {
                let context = self.scope.context;
                let generics = context.adt_generics(self.scope.local_adt(from)?.0);
                context.discriminants.borrow_mut().insert(path.clone());
                let function = self.scope.instance(
                    format!("{}.discriminant", dotted(path)),
                    &generics,
                    args,
                )?;
                return self.cast(function.apply([value]), &Ty::Int(Int::ISIZE), to);
            }
            _ => return unsupported(format!("a cast from `{from}` to `{to}`")),
        };
        Ok(model(&name, [atom(target.bits), value]))
    }
}
