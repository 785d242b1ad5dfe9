//! Functions, closures and loop bodies, which become Lean definitions, and the jumps out of them.

use super::places::{Path, Place, RootId};
use super::{Flow, State, Stop, Translator, Value, unless_diverged};
use crate::error::{Result, unsupported};
use crate::lean::syntax::{
    Declaration, Form, Origin, Shape, Term, Var, abstraction, model, ok, tuple,
};
use crate::rust::body::{Body, Expr, Label, PatternKind};
use crate::rust::types::Ty;

/// Where a jump goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Return,
    Break(Label),
    Continue(Label),
}

/// The types of a function's inputs and of its output.
pub type Signature = (Vec<Ty>, Ty);

/// A Lean definition under construction.
pub struct Frame {
    pub kind: FrameKind,
    /// The block that the definition's body starts in.
    pub start: usize,
    /// A block that will hold just the type that the definition returns in `Result`.
    pub result_type: usize,
    /// Loans before this one were made outside.
    pub first_loan: usize,
    pub exits: Vec<Exit>,
}

#[derive(Clone)]
pub enum FrameKind {
    /// A function or closure, with the roots of its mutable arguments.
    Routine { lent: Vec<RootId>, has_value: bool },
    /// A loop's body, with the root of its item if that is mutable.
    Loop { item: Option<RootId> },
}

/// An end of a path through a frame. Its last term waits until all the others are known.
pub struct Exit {
    pub block: usize,
    pub outcome: Outcome,
    /// Whether it lies in a choice that others of whose paths go on, and so is marked `done`.
    pub in_choice: bool,
}

pub enum Outcome {
    /// What the definition returns.
    Ready(Term),
    /// A jump out of a turn of a loop.
    Jump { target: Target, value: Term, ty: Ty, state: State },
}

/// A translated function or closure.
pub struct Routine {
    pub params: Vec<Var>,
    pub ty: Term,
    pub body: Term,
}

/// Translates the inside of a function, given the places of its inputs.
type Inside<'t, 'a> = &'t dyn Fn(&mut Translator<'a>, Vec<Place>) -> Flow<Value>;

impl<'a> Translator<'a> {
    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("an expression lies in a function")
    }

    pub(super) fn exit_count(&mut self) -> usize {
        self.frame().exits.len()
    }

    /// Translates the inside of a frame, and then returns to the point and state before it.
    ///
    /// `inside` calls [`open_frame`](Self::open_frame) first. A loan from outside cannot be settled
    /// within a frame, so if that is needed, the loan ends before the frame and `inside` runs anew.
    pub(super) fn enclose<T>(&mut self, inside: &dyn Fn(&mut Self) -> Flow<T>) -> Flow<(T, Frame)> {
        loop {
            let (current, state, parts) = (self.current, self.state.clone(), self.parts.clone());
            let (depth, span) = (self.frames.len(), self.span.clone());
            let outcome = inside(self);
            let frame = self.frames.drain(depth..).next();
            (self.current, self.state) = (current, state);
            match outcome {
                Err(Stop::LoanInTheWay(id)) => {
                    (self.parts, self.span) = (parts, span);
                    self.end_loan(id)?;
                }
                other => return Ok((other?, frame.expect("the frame was opened"))),
            }
        }
    }

    pub(super) fn open_frame(&mut self, kind: FrameKind) {
        let (start, result_type, first_loan) = (self.new_block(), self.new_block(), self.next_loan);
        self.frames.push(Frame { kind, start, result_type, first_loan, exits: Vec::new() });
        self.current = start;
    }

    /// The body of a frame that returns `ty`, where `result` gives what each exit returns.
    pub(super) fn close_frame(
        &mut self,
        frame: Frame,
        ty: Term,
        result: &dyn Fn(&Outcome) -> Result<Term>,
    ) -> Result<Term> {
        self.blocks[frame.result_type].last = Some(ty);
        for exit in &frame.exits {
            let value = result(&exit.outcome)?;
            let value = if exit.in_choice { model("done", [value]) } else { value };
            self.blocks[exit.block].last = Some(ok(value));
        }
        Ok(self.assemble_and_simplify(frame.start))
    }

    /// Ends the current path.
    pub(super) fn exit<T>(&mut self, outcome: Outcome) -> Flow<T> {
        let block = self.current;
        self.frame().exits.push(Exit { block, outcome, in_choice: false });
        Err(Stop::Diverged)
    }

    /// Ends the current path with a jump that carries `value`, of type `ty`.
    pub(super) fn jump(&mut self, target: Target, value: Value, ty: &Ty) -> Flow<Value> {
        let (kind, first_loan) = (self.frame().kind.clone(), self.frame().first_loan);
        let outcome = match (kind, value) {
            (FrameKind::Routine { lent, has_value }, value) => {
                let mut parts = Vec::from_iter(has_value.then_some(self.current_value(&value)?));
                match value {
                    Value::Pure(_) => parts.extend(self.last_values(&lent, first_loan)?),
                    Value::Lent(path) => parts.push(self.backward_function(&path, ty, &lent)?),
                }
                Outcome::Jump {
                    target,
                    value: tuple(parts),
                    ty: ty.clone(),
                    state: self.state.clone(),
                }
            }
            (FrameKind::Loop { .. }, Value::Pure(value)) => {
                self.end_loans_since(first_loan)?;
                Outcome::Jump { target, value, ty: ty.clone(), state: self.state.clone() }
            }
            (FrameKind::Loop { .. }, Value::Lent(_)) => {
                return unsupported("a `&mut` that leaves a loop");
            }
        };
        self.exit(outcome)
    }

    fn last_values(&mut self, roots: &[RootId], first_loan: usize) -> Flow<Vec<Term>> {
        self.end_loans_since(first_loan)?;
        roots.iter().map(|&root| Ok(self.var_of(root)?.term())).collect()
    }

    /// The function from the last value of the returned borrow at `path` to those of `lent`.
    fn backward_function(&mut self, path: &Path, ty: &Ty, lent: &[RootId]) -> Flow<Term> {
        let (outer, inner) = (self.current, self.new_block());
        self.current = inner;
        let new = Var::new(Some("new"), self.scope.ty(ty)?);
        self.overwrite(path, new.term())?;
        let first_loan = self.frame().first_loan;
        let mut body = tuple(self.last_values(lent, first_loan)?);
        // Rebuilding a lender takes only pure `let`s of single variables.
        for step in self.blocks[inner].statements.iter().rev() {
            body.substitute(&|var| (var.term() == step.pattern).then(|| step.value.clone()));
        }
        self.current = outer;
        Ok(abstraction(Form::Lambda, &[new], body))
    }

    /// Fails if a variable of `before` refers to something else in `after`.
    pub(super) fn check_references(before: &State, after: &State) -> Result<()> {
        if before.locals.iter().any(|(id, path)| after.locals.get(id) != Some(path)) {
            return unsupported("pointing a `&mut` variable elsewhere in a loop or a branch");
        }
        Ok(())
    }

    pub(super) fn signature(&self, body: &Body) -> Result<Signature> {
        let inputs = body.params.iter().map(|param| self.ty(&param.ty)).collect::<Result<_>>()?;
        Ok((inputs, self.ty(&body.value.ty)?))
    }

    /// Translates a function or closure. `inside` returns its value or jumps.
    pub(super) fn routine(
        &mut self,
        (inputs, output): &Signature,
        has_value: bool,
        inside: Inside<'_, 'a>,
    ) -> Flow<Routine> {
        let (params, frame) = self.enclose(&|this| {
            let (mut params, mut places, mut lent) = (Vec::new(), Vec::new(), Vec::new());
            for input in inputs {
                let (root, var) = this.open_root(None, input)?;
                lent.extend(input.lends().then_some(root));
                places.push(Place::new(Value::Lent(Path::whole(root)), input));
                params.push(var);
            }
            this.open_frame(FrameKind::Routine { lent, has_value });
            let value = inside(this, places);
            unless_diverged(value.and_then(|value| this.jump(Target::Return, value, output)))?;
            Ok(params)
        })?;
        // A value declared as `T` stays in the outcome even where `T` is `()`.
        let declared =
            if has_value && *output == Ty::UNIT { &Ty::Shared(Box::new(Ty::UNIT)) } else { output };
        let ty = self.scope.outcome_type(inputs, declared)?;
        let before = self.state.clone();
        let body = self.close_frame(frame, ty.clone(), &|outcome| match outcome {
            Outcome::Ready(value) => Ok(value.clone()),
            Outcome::Jump { value, state, .. } => {
                if before.values.iter().any(|(root, var)| state.values.get(root) != Some(var)) {
                    return unsupported("a closure that changes a captured variable");
                }
                Self::check_references(&before, state).map(|()| value.clone())
            }
        })?;
        Ok(Routine { params, ty: model("Result", [ty]), body })
    }

    pub(super) fn function_body(&mut self, body: &Body, inputs: Vec<Place>) -> Flow<Value> {
        for (pattern, input) in body.params.iter().zip(inputs) {
            if let (PatternKind::Binding { name, .. }, Value::Lent(path)) =
                (&pattern.kind, &input.base)
            {
                self.var_of(path.root)?.suggest(name);
            }
            self.bind(pattern, input)?;
        }
        self.finish_with(&body.value)
    }

    /// Returns the value of `expr`.
    pub(super) fn finish_with(&mut self, expr: &Expr) -> Flow<Value> {
        self.evaluate(expr, Some(Target::Return))
    }

    /// The next name for a part of this `kind`, such as `f.loop0`.
    pub(super) fn part_name(&mut self, kind: &'static str) -> String {
        let count = self.parts.counts.entry(kind).or_default();
        *count += 1;
        format!("{}.{kind}{}", self.definition.name, *count - 1)
    }

    /// Declares a part of the body, and returns it applied to the generics and to what it captures:
    /// the variables before `first_var` that are not in `rebound`.
    pub(super) fn lift(
        &mut self,
        (name, noun): (String, &str),
        (first_var, rebound): (u64, &[Var]),
        params: Vec<Var>,
        shape: Shape,
    ) -> Term {
        let Origin { description, module, .. } = self.definition.origin.clone();
        let description = format!("{noun} in {description}");
        let origin = Origin { description, module, span: self.span.clone() };
        let mut declaration =
            Declaration { name: name.clone(), origin, binders: Vec::new(), shape };

        let mut captured: Vec<_> =
            declaration.contents().into_iter().flat_map(Term::vars).collect();
        let generics = &self.scope.binders;
        captured.retain(|var| {
            var.id() < first_var && !generics.contains(var) && !rebound.contains(var)
        });
        captured.sort_by_key(Var::id);
        captured.dedup();
        let outer = [generics.clone(), captured].concat();
        let call = Term::Item(name).apply(outer.iter().filter(|v| !v.is_implicit()).map(Var::term));
        declaration.binders = [outer, params].concat();
        self.parts.declarations.push(declaration);
        call
    }

    /// Declares a closure, and returns it applied to what it captures.
    pub(super) fn closure(&mut self, signature: &Signature, inside: Inside<'_, 'a>) -> Flow<Term> {
        if signature.0.is_empty() {
            return unsupported("a closure without parameters");
        }
        let name = self.part_name("closure");
        let Routine { params, ty, body } =
            self.routine(signature, signature.1 != Ty::UNIT, inside)?;
        let first_var = params[0].id();
        Ok(self.lift((name, "A closure"), (first_var, &[]), params, Shape::Fallible { ty, body }))
    }

    /// Declares a `const` block, and returns its value.
    pub(super) fn const_block(&mut self, expr: &Expr) -> Flow<Term> {
        let name = self.part_name("const");
        let shape = self.constant(expr)?;
        let fallible = matches!(shape, Shape::Fallible { .. });
        let term = self.lift((name, "A `const` block"), (0, &[]), Vec::new(), shape);
        Ok(if fallible { self.attempt(term, &self.ty(&expr.ty)?)? } else { term })
    }
}
