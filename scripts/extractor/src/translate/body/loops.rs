//! Loops. The body becomes a definition from the roots that it changes, its *state*, to their next
//! values, and one of the model's combinators repeats it.

use super::frames::{Frame, FrameKind, Outcome, Target};
use super::places::{Path, Place, RootId};
use super::{Flow, State, Translator, Value, unless_diverged};
use crate::error::{Error, Result, unsupported};
use crate::lean::syntax::{Form, Shape, Statement, Term, Var, atom, model, product, tuple};
use crate::rust::body::{Expr, Label, Pattern};
use crate::rust::types::Ty;

/// What a `for` runs over.
enum Items {
    Range(Term, Term),
    List(Value),
}

/// What a translated body turned out to do.
struct Summary {
    label: Label,
    is_for: bool,
    state: Vec<RootId>,
    /// The type of the value that `break` carries, if the body has a `break` of this loop.
    breaks: Option<Ty>,
    /// The jumps that go beyond this loop, with the types of their values.
    escapes: Vec<(Target, Ty)>,
}

impl Summary {
    fn new(label: Label, is_for: bool, frame: &Frame, before: &State) -> Result<Self> {
        let mut summary =
            Self { label, is_for, state: Vec::new(), breaks: None, escapes: Vec::new() };
        for exit in &frame.exits {
            let Outcome::Jump { target, ty, state, .. } = &exit.outcome else { continue };
            Translator::check_references(before, state)?;
            let changed =
                before.values.iter().filter(|(root, var)| state.values.get(root) != Some(var));
            summary.state.extend(changed.map(|(&root, _)| root));
            if *target == Target::Break(label) {
                summary.breaks = Some(ty.clone());
            } else if *target != Target::Continue(label) && summary.escape(*target).is_none() {
                summary.escapes.push((*target, ty.clone()));
            }
        }
        summary.state.sort_unstable();
        summary.state.dedup();
        if summary.break_value().is_some() && !summary.escapes.is_empty() {
            return unsupported("a loop with both a `break` value and a jump beyond it");
        }
        Ok(summary)
    }

    fn escape(&self, target: Target) -> Option<usize> {
        self.escapes.iter().position(|(known, _)| *known == target)
    }

    fn break_value(&self) -> Option<&Ty> {
        self.breaks.as_ref().filter(|ty| **ty != Ty::UNIT)
    }

    /// Whether every turn leads to the next.
    fn is_simple(&self) -> bool {
        self.is_for && self.breaks.is_none() && self.escapes.is_empty()
    }

    /// Whether control can reach what follows the loop.
    fn goes_on(&self) -> bool {
        self.is_for || self.breaks.is_some()
    }

    /// Marks `value` as that of escape `index`: a sum over the escapes, in an `Option` if the loop
    /// can also end otherwise.
    fn tag(&self, index: usize, mut value: Term) -> Term {
        if index + 1 < self.escapes.len() {
            value = model("Sum.inl", [value]);
        }
        let value = (0..index).fold(value, |value, _| model("Sum.inr", [value]));
        if self.goes_on() { model("some", [value]) } else { value }
    }

    /// What the body returns for a jump, given the state's values.
    fn result(&self, target: Target, value: &Term, state: Term) -> Term {
        if target == Target::Continue(self.label) {
            return if self.is_simple() { state } else { model("cont", [state]) };
        }
        let extra = match self.escape(target) {
            Some(index) => Some(self.tag(index, value.clone())),
            None if !self.escapes.is_empty() => Some(model("none", [])),
            None => self.break_value().map(|_| value.clone()),
        };
        model("done", [tuple([state].into_iter().chain(extra).collect())])
    }
}

impl Translator<'_> {
    pub(super) fn for_loop(
        &mut self,
        label: Label,
        items: &Expr,
        pattern: &Pattern,
        body: &Expr,
    ) -> Flow<Value> {
        let (value, ty) = (self.value(items)?, self.ty(&items.ty)?);
        let items = match (value, ty.as_core()) {
            (Value::Pure(range), Some(("ops::Range", [Ty::Int(int)]))) if !int.signed() => {
                Items::Range(range.clone().component(0, 2), range.component(1, 2))
            }
            (value, _) => Items::List(self.items(value, &ty)?),
        };
        self.repeat(label, Some((items, pattern)), body)
    }

    pub(super) fn plain_loop(&mut self, label: Label, body: &Expr) -> Flow<Value> {
        self.repeat(label, None, body)
    }

    fn repeat(
        &mut self,
        label: Label,
        source: Option<(Items, &Pattern)>,
        body: &Expr,
    ) -> Flow<Value> {
        let (name, span) = (self.part_name("loop"), self.span.clone());
        let ((first_var, item), frame) = self.enclose(&|this| {
            let first_var = Var::next_id();
            let mut item = None;
            this.open_frame(FrameKind::Loop { item: None });
            if let Some((_, pattern)) = source {
                let ty = this.ty(&pattern.ty)?;
                let (root, var) = this.open_root(None, &ty)?;
                this.frame().kind = FrameKind::Loop { item: ty.lends().then_some(root) };
                this.bind(pattern, Place::new(Value::Lent(Path::whole(root)), &ty))?;
                item = Some(var);
            }
            unless_diverged(this.evaluate(body, Some(Target::Continue(label))))?;
            Ok((first_var, item))
        })?;
        self.span = span;
        let summary = Summary::new(label, source.is_some(), &frame, &self.state)?;
        let state: Vec<_> =
            summary.state.iter().map(|root| self.state.values[root].clone()).collect();
        let (param, shape) = self.turn(frame, &summary, &state)?;
        let params = item.into_iter().chain([param]).collect();
        let turn = self.lift((name, "The body of a loop"), (first_var, &state), params, shape);
        let start = tuple(state.iter().map(Var::term).collect());
        self.run_loop(&summary, source.map(|(items, _)| items), start, turn)
    }

    /// The type of what accompanies the state when the loop is left, if anything does.
    fn extra_type(&self, summary: &Summary) -> Result<Option<Term>> {
        let types = summary.escapes.iter().map(|(_, ty)| self.scope.ty(ty));
        let types = types.collect::<Result<Vec<_>>>()?.into_iter().rev();
        match types.reduce(|rest, first| model("Sum", [first, rest])) {
            Some(sum) => Ok(Some(if summary.goes_on() { model("Option", [sum]) } else { sum })),
            None => summary.break_value().map(|ty| self.scope.ty(ty)).transpose(),
        }
    }

    /// The parameter for the state, and the definition of one turn.
    fn turn(&mut self, frame: Frame, summary: &Summary, state: &[Var]) -> Result<(Var, Shape)> {
        let state_ty = product(state.iter().map(|var| var.ty().clone()).collect());
        let mut ty = state_ty.clone();
        if !summary.is_simple() {
            let left = product([ty.clone()].into_iter().chain(self.extra_type(summary)?).collect());
            ty = model("ControlFlow", [ty, left]);
        }
        let item = if let FrameKind::Loop { item } = frame.kind { item } else { None };
        if let Some(root) = item {
            ty = product(vec![self.scope.ty(&self.roots[root].ty)?, ty]);
        }
        let param = match state {
            [only] => only.clone(),
            _ => {
                let param = Var::new(Some("state"), state_ty);
                let pattern = tuple(state.iter().map(Var::term).collect());
                let unpack = Statement { pattern, value: param.term(), fallible: false };
                self.blocks[frame.start].statements.insert(0, unpack);
                param
            }
        };
        let body = self.close_frame(frame, ty.clone(), &|outcome| {
            let (target, value, state) = match outcome {
                Outcome::Ready(result) => return Ok(result.clone()),
                Outcome::Jump { target, value, state, .. } => (*target, value, state),
            };
            let last = |root: &RootId| {
                let lost = || Error::unsupported("a variable that a turn of a loop leaves unset");
                state.values.get(root).map(Var::term).ok_or_else(lost)
            };
            let next = tuple(summary.state.iter().map(last).collect::<Result<_>>()?);
            let item = item.as_ref().map(last).transpose()?;
            Ok(tuple(item.into_iter().chain([summary.result(target, value, next)]).collect()))
        })?;
        Ok((param, Shape::Fallible { ty: model("Result", [ty]), body }))
    }

    /// Applies the combinator to the first state and to `turn`, and takes its result apart.
    fn run_loop(
        &mut self,
        summary: &Summary,
        items: Option<Items>,
        start: Term,
        turn: Term,
    ) -> Flow<Value> {
        let mut lender = None;
        let (stem, mut args) = match items {
            None => ("loop", Vec::new()),
            Some(Items::Range(low, high)) => ("forRange", vec![low, high]),
            Some(Items::List(Value::Pure(list))) => ("forList", vec![list]),
            Some(Items::List(Value::Lent(path))) => {
                let (list, ty) = self.take(&path)?;
                lender = Some((path, self.temporary(&ty)?.term()));
                ("forListMut", vec![list])
            }
        };
        args.extend([start, turn]);
        let may_leave = summary.is_for && !summary.is_simple();
        let call = model(&format!("{stem}{}", if may_leave { "Break" } else { "" }), args);

        let state = summary.state.iter().map(|&root| self.renew(root).map(|var| var.term()));
        let state = tuple(state.collect::<Result<_>>()?);
        let extra = self.extra_type(summary)?.map(|ty| Var::new(None, ty).term());
        let left = tuple([state].into_iter().chain(extra.clone()).collect());
        let result = if may_leave { Var::new(None, atom("_")).term() } else { left.clone() };
        let list = lender.iter().map(|(_, list)| list.clone());
        self.run(tuple(list.chain([result.clone()]).collect()), call);
        if may_leave {
            let merge = if extra.is_some() { "ControlFlow.exit" } else { "ControlFlow.state" };
            self.define(left, model(merge, [result]));
        }
        if let Some((path, list)) = lender {
            self.overwrite(&path, list)?;
        }
        match extra {
            Some(extra) if !summary.escapes.is_empty() => self.resume_escapes(summary, extra),
            Some(value) => Ok(Value::Pure(value)),
            None if summary.goes_on() => Ok(Value::UNIT),
            // The loop never returns.
            None => self.panic(),
        }
    }

    /// Takes up the jump, if any, by which the loop was left.
    fn resume_escapes(&mut self, summary: &Summary, extra: Term) -> Flow<Value> {
        if let ([(target, ty)], false) = (&summary.escapes[..], summary.goes_on()) {
            return self.jump(*target, Value::Pure(extra), ty);
        }
        let mut choice = self.open_choice();
        let mut parts = vec![extra];
        for (index, (target, ty)) in summary.escapes.iter().enumerate() {
            let value = self.temporary(ty)?.term();
            parts.push(summary.tag(index, value.clone()));
            parts.push(
                self.arm(&mut choice, &|this| this.jump(*target, Value::Pure(value.clone()), ty))?,
            );
        }
        if summary.goes_on() {
            parts.extend([model("none", []), self.arm(&mut choice, &|_| Ok(Value::UNIT))?]);
        }
        self.close_choice(choice, Term::Node(Form::Match, parts), &Ty::UNIT)
    }
}
