//! Translates the body of a function or constant, by running it on symbols.
//!
//! The translator walks the body in the order of evaluation and appends a Lean `let` for each step
//! to the current block. Its state says which Lean variable holds each Rust variable's value.

mod branches;
mod calls;
mod core_functions;
mod core_traits;
mod expressions;
mod frames;
mod loans;
mod loops;
mod operators;
mod patterns;
mod places;
mod sequences;

use super::scope::Scope;
use super::types::scalar;
use crate::error::{Error, Result, Span};
use crate::lean::simplify::simplify;
use crate::lean::syntax::{Declaration, Form, Origin, Shape, Statement, Term, Var, atom, model};
use crate::rust::body::{Expr, LocalId};
use crate::rust::fold;
use crate::rust::items::{Crate, Value as Item};
use crate::rust::types::{Substitution, Ty};
use frames::Frame;
use loans::Loan;
use places::{Path, Root, RootId};
use std::collections::BTreeMap;

/// A function or constant to translate.
pub struct Definition<'a> {
    pub name: String,
    pub origin: Origin,
    pub value: &'a Item,
    pub scope: Scope<'a>,
    /// What the body's generic parameters stand for, where not for themselves.
    pub generics: Substitution,
}

/// The declarations of the definition's loops, closures and `const` blocks, and then its own.
pub fn translate(definition: &Definition) -> Result<Vec<Declaration>> {
    let mut translator = Translator {
        definition,
        scope: &definition.scope,
        krate: definition.scope.assumptions.krate,
        span: definition.value.span.clone(),
        blocks: vec![Block::default()],
        current: 0,
        roots: Vec::new(),
        state: State::default(),
        next_loan: 0,
        frames: Vec::new(),
        parts: Parts::default(),
    };
    match translator.definition() {
        Ok(declaration) => Ok([translator.parts.declarations, vec![declaration]].concat()),
        Err(Stop::Error(error)) => Err(error.at(&translator.span)),
        Err(Stop::Diverged | Stop::LoanInTheWay(_)) => unreachable!("a frame handles these"),
    }
}

/// The value of a Rust expression.
#[derive(Clone)]
enum Value {
    Pure(Term),
    /// A value that is or holds a `&mut`. What it refers to is kept at this path.
    Lent(Path),
}

impl Value {
    const UNIT: Self = Self::Pure(Term::UNIT);
}

/// Why the translation of an expression gave no value.
enum Stop {
    /// Control does not go on from here; the current block is finished.
    Diverged,
    /// This loan must end before the loop or closure that is being translated starts.
    LoanInTheWay(usize),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Flow<T> = std::result::Result<T, Stop>;

/// Accepts that control did not go on.
fn unless_diverged<T>(outcome: Flow<T>) -> Flow<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Diverged) => Ok(None),
        Err(stop) => Err(stop),
    }
}

/// A `do` block under construction. [`Term::Pending`] refers to one.
#[derive(Default)]
struct Block {
    statements: Vec<Statement>,
    last: Option<Term>,
}

/// What is known at a point of the body.
#[derive(Clone, Default)]
struct State {
    /// The variable that holds each initialised root. No two roots share one.
    values: BTreeMap<RootId, Var>,
    /// Where each Rust variable is kept.
    locals: BTreeMap<LocalId, Path>,
    loans: Vec<Loan>,
}

/// The parts of the body that have become declarations of their own.
#[derive(Clone, Default)]
struct Parts {
    declarations: Vec<Declaration>,
    /// How many of each kind have been named.
    counts: BTreeMap<&'static str, usize>,
}

struct Translator<'a> {
    definition: &'a Definition<'a>,
    scope: &'a Scope<'a>,
    krate: &'a Crate,
    /// The innermost expression being translated that has a place in the crate.
    span: Span,
    blocks: Vec<Block>,
    current: usize,
    roots: Vec<Root>,
    state: State,
    next_loan: usize,
    /// The function, and the loops and closures in it, around the current point.
    frames: Vec<Frame>,
    parts: Parts,
}

impl Translator<'_> {
    fn definition(&mut self) -> Flow<Declaration> {
        let Definition { name, origin, value, scope, .. } = self.definition;
        let body = self.krate.body(value.def.index)?;
        let (params, shape) = if value.inputs.is_some() {
            let has_value = value.output != Ty::UNIT;
            let routine = self.routine(&self.signature(body)?, has_value, &|this, inputs| {
                this.require_features(&value.features);
                this.function_body(body, inputs)
            })?;
            (routine.params, Shape::Fallible { ty: routine.ty, body: routine.body })
        } else {
            let shape = self.constant(&body.value)?;
            if matches!(shape, Shape::Fallible { .. }) {
                scope.context.fallible_constants.borrow_mut().insert(name.clone());
            }
            (Vec::new(), shape)
        };
        let binders = [scope.binders.clone(), params].concat();
        Ok(Declaration { name: name.clone(), origin: origin.clone(), binders, shape })
    }

    fn require_features(&mut self, features: &[String]) {
        if !features.is_empty() {
            let names = features.iter().map(|name| atom(format!(".{}", name.replace('.', "_"))));
            self.run(Term::UNIT, model("Cpu.require", [Term::Node(Form::List, names.collect())]));
        }
    }

    /// The definition of a constant, which is in `Result` only if a step of it can fail.
    fn constant(&mut self, expr: &Expr) -> Flow<Shape> {
        let ty = self.ty(&expr.ty)?;
        let generics = self.definition.generics.clone();
        if let Some(Ty::Value(value, _)) = fold::expression(&self.scope.assumptions, expr, generics)
        {
            return Ok(Shape::Pure { ty: self.scope.ty(&ty)?, body: scalar(value, &ty) });
        }
        let routine =
            self.routine(&(Vec::new(), ty.clone()), true, &|this, _| this.finish_with(expr))?;
        let pure = match &routine.body {
            Term::Do(steps, last) if steps.iter().all(|step| !step.fallible) => {
                last.as_ok().map(|value| Term::Do(steps.clone(), Box::new(value.clone())))
            }
            other => other.as_ok().cloned(),
        };
        Ok(match pure {
            Some(body) => Shape::Pure { ty: self.scope.ty(&ty)?, body },
            None => Shape::Fallible { ty: routine.ty, body: routine.body },
        })
    }

    /// A type of the body, in the terms of the scope, with each closure as its signature.
    fn ty(&self, ty: &Ty) -> Result<Ty> {
        let mut ty = ty.substitute(&self.definition.generics);
        self.open_closures(&mut ty)?;
        self.scope.assumptions.normalize(&ty)
    }

    fn open_closures(&self, ty: &mut Ty) -> Result<()> {
        let Ty::Closure(index) = *ty else {
            return ty.parts_mut().into_iter().try_for_each(|part| self.open_closures(part));
        };
        let (inputs, output) = self.signature(self.krate.body(index)?)?;
        *ty = Ty::Callable(inputs, Box::new(output));
        Ok(())
    }

    fn temporary(&self, ty: &Ty) -> Result<Var> {
        Ok(Var::new(None, self.scope.ty(ty)?))
    }

    /// Appends `let pattern := value`.
    fn define(&mut self, pattern: Term, value: Term) {
        self.blocks[self.current].statements.push(Statement { pattern, value, fallible: false });
    }

    /// Appends `let pattern ← value`.
    fn run(&mut self, pattern: Term, value: Term) {
        self.blocks[self.current].statements.push(Statement { pattern, value, fallible: true });
    }

    /// Runs a computation whose value has the type `ty`, and returns that value.
    fn attempt(&mut self, computation: Term, ty: &Ty) -> Result<Term> {
        let result = self.temporary(ty)?.term();
        self.run(result.clone(), computation);
        Ok(result)
    }

    /// `term` in a form that is cheap to repeat.
    fn share(&mut self, term: Term, ty: &Ty) -> Result<Term> {
        if matches!(term, Term::Var(_) | Term::Atom(_) | Term::Node(Form::Tuple, _)) {
            return Ok(term);
        }
        let shared = self.temporary(ty)?.term();
        self.define(shared.clone(), term);
        Ok(shared)
    }

    /// Ends the current block with a panic.
    fn panic<T>(&mut self) -> Flow<T> {
        self.blocks[self.current].last = Some(model("fail", [atom(".panic")]));
        Err(Stop::Diverged)
    }

    fn new_block(&mut self) -> usize {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    /// The finished block `index`, with the blocks within it.
    fn assemble(&self, index: usize) -> Term {
        let Block { statements, last } = &self.blocks[index];
        let last = last.clone().expect("every path through a block has an end");
        let mut term = Term::Do(statements.clone(), Box::new(last));
        term.rewrite(&mut |part| {
            if let Term::Pending(inner) = *part {
                *part = self.assemble(inner);
            }
        });
        term
    }

    fn assemble_and_simplify(&self, index: usize) -> Term {
        let mut term = self.assemble(index);
        simplify(&mut term);
        term
    }
}
