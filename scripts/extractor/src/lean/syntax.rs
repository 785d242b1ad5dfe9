//! Lean terms and declarations.
//!
//! A variable is bound once in a declaration and is known by its number. It gets a name only when
//! printed, so moving or substituting a term never captures anything.

use crate::error::Span;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Debug)]
pub struct Var(Rc<VarInfo>);

#[derive(Debug)]
struct VarInfo {
    id: u64,
    hint: RefCell<Option<String>>,
    ty: Term,
    implicit: bool,
}

static NEXT_VAR: AtomicU64 = AtomicU64::new(0);

impl Var {
    /// A new variable. One without a hint for its name is a temporary.
    pub fn new(hint: Option<&str>, ty: Term) -> Self {
        Self::create(hint, ty, false)
    }

    /// A new parameter that Lean infers.
    pub fn implicit(hint: &str, ty: Term) -> Self {
        Self::create(Some(hint), ty, true)
    }

    fn create(hint: Option<&str>, ty: Term, implicit: bool) -> Self {
        let id = NEXT_VAR.fetch_add(1, Ordering::Relaxed);
        Self(Rc::new(VarInfo { id, hint: RefCell::new(hint.map(str::to_owned)), ty, implicit }))
    }

    /// A number above that of every variable so far, and at most that of any later one.
    pub fn next_id() -> u64 {
        NEXT_VAR.load(Ordering::Relaxed)
    }

    pub fn id(&self) -> u64 {
        self.0.id
    }

    pub fn hint(&self) -> Option<String> {
        self.0.hint.borrow().clone()
    }

    /// Gives a temporary a name.
    pub fn suggest(&self, hint: &str) {
        self.0.hint.borrow_mut().get_or_insert_with(|| hint.to_owned());
    }

    pub fn ty(&self) -> &Term {
        &self.0.ty
    }

    pub fn is_implicit(&self) -> bool {
        self.0.implicit
    }

    pub fn term(&self) -> Term {
        Term::Var(self.clone())
    }

    /// `(x : T)`.
    pub fn binder(&self) -> Term {
        self.term().typed(self.ty().clone())
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

/// A term, a type or a pattern.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(Var),
    /// An extracted declaration or one of its constructors.
    Item(String),
    /// A declaration of Lean or of the models in `Aeneas/`.
    Model(String),
    /// A literal, written out.
    Atom(String),
    Node(Form, Vec<Term>),
    Do(Vec<Statement>, Box<Term>),
    /// A part that is still being built, by its number.
    Pending(usize),
}

/// How a node's parts are put together.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// A function and its arguments.
    Apply,
    Infix(&'static str),
    Prefix(&'static str),
    /// A comparison. It and the next three are a `Prop` in a condition and a `Bool` elsewhere.
    Relation(&'static str),
    And,
    Or,
    Not,
    /// `massert` of a condition.
    Assert,
    Tuple,
    List,
    Field(String),
    /// The values of these fields, then the structure's type.
    Record(Vec<String>),
    /// A structure, a new value for this field, and perhaps the structure's type.
    With(String),
    /// A term and its type.
    Typed,
    /// Variables, then a body.
    Lambda,
    /// Typed variables, then a type.
    Pi,
    /// A condition and two pure terms.
    Select,
    /// A condition and two computations.
    If,
    /// A term, then patterns and computations in turn.
    Match,
    /// Patterns that share an arm.
    Alternatives,
}

/// `let pattern ← value` if it is fallible, and `let pattern := value` if not.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub pattern: Term,
    pub value: Term,
    pub fallible: bool,
}

/// The model's `name`, applied to `args`.
pub fn model(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::Model(name.to_owned()).apply(args)
}

pub fn atom(text: impl ToString) -> Term {
    Term::Atom(text.to_string())
}

pub fn ok(value: Term) -> Term {
    model("ok", [value])
}

/// The tuple of `parts`. That of one part is the part itself.
pub fn tuple(mut parts: Vec<Term>) -> Term {
    if parts.len() == 1 { parts.remove(0) } else { Term::Node(Form::Tuple, parts) }
}

/// The type of a [`tuple`].
pub fn product(mut parts: Vec<Term>) -> Term {
    match parts.len() {
        0 => model("Unit", []),
        1 => parts.remove(0),
        _ => Term::Node(Form::Infix("×"), parts),
    }
}

/// The type of functions from `inputs`, one at a time, to `output`.
pub fn arrow(mut inputs: Vec<Term>, output: Term) -> Term {
    if inputs.is_empty() {
        return output;
    }
    inputs.push(output);
    Term::Node(Form::Infix("→"), inputs)
}

/// `body` under `binders`, as a [`Form::Lambda`] or a [`Form::Pi`].
pub fn abstraction(form: Form, binders: &[Var], body: Term) -> Term {
    let part = if form == Form::Pi { Var::binder } else { Var::term };
    if binders.is_empty() {
        return body;
    }
    Term::Node(form, binders.iter().map(part).chain([body]).collect())
}

impl Term {
    pub const UNIT: Self = Self::Node(Form::Tuple, Vec::new());

    #[must_use]
    pub fn apply(self, args: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = match self {
            Self::Node(Form::Apply, parts) => parts,
            head => vec![head],
        };
        parts.extend(args);
        if parts.len() == 1 { parts.remove(0) } else { Self::Node(Form::Apply, parts) }
    }

    #[must_use]
    pub fn typed(self, ty: Self) -> Self {
        Self::Node(Form::Typed, vec![self, ty])
    }

    #[must_use]
    pub fn field(self, name: &str) -> Self {
        Self::Node(Form::Field(name.to_owned()), vec![self])
    }

    /// Part `index` of a [`tuple`] of `count` parts.
    #[must_use]
    pub fn component(self, index: usize, count: usize) -> Self {
        match self {
            Self::Node(Form::Tuple, mut parts) if count > 1 => parts.swap_remove(index),
            whole => {
                let rest = (0..index).fold(whole, |term, _| term.field("2"));
                if index + 1 == count { rest } else { rest.field("1") }
            }
        }
    }

    /// The negation of a condition.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Node(Form::Not, mut parts) => parts.remove(0),
            Self::Node(Form::Relation("="), parts) => Self::Node(Form::Relation("≠"), parts),
            Self::Node(Form::Relation("≠"), parts) => Self::Node(Form::Relation("="), parts),
            other => Self::Node(Form::Not, vec![other]),
        }
    }

    /// `value`, if the term is `ok value`.
    pub fn as_ok(&self) -> Option<&Self> {
        let Self::Node(Form::Apply, parts) = self else { return None };
        matches!(&parts[0], Self::Model(name) if name == "ok").then(|| &parts[1])
    }

    /// Calls `visit` on the term and on each term within it, patterns included.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        match self {
            Self::Node(_, parts) => parts.iter().for_each(|part| part.walk(visit)),
            Self::Do(statements, last) => {
                for statement in statements {
                    statement.pattern.walk(visit);
                    statement.value.walk(visit);
                }
                last.walk(visit);
            }
            _ => {}
        }
    }

    /// Lets `change` alter each term within this one, inner terms first, and then this one.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self)) {
        match self {
            Self::Node(_, parts) => parts.iter_mut().for_each(|part| part.rewrite(change)),
            Self::Do(statements, last) => {
                for statement in statements {
                    statement.pattern.rewrite(change);
                    statement.value.rewrite(change);
                }
                last.rewrite(change);
            }
            _ => {}
        }
        change(self);
    }

    /// Replaces each variable for which `value_of` has a term.
    pub fn substitute(&mut self, value_of: &dyn Fn(&Var) -> Option<Self>) {
        self.rewrite(&mut |term| {
            if let Self::Var(var) = term
                && let Some(value) = value_of(var)
            {
                *term = value;
            }
        });
    }

    /// Every occurrence of a variable, in order.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.walk(&mut |term| {
            if let Self::Var(var) = term {
                vars.push(var.clone());
            }
        });
        vars
    }
}

#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its name within the crate's namespace.
    pub name: String,
    pub origin: Origin,
    pub binders: Vec<Var>,
    pub shape: Shape,
}

/// What a declaration was translated from.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The words that open its documentation.
    pub description: String,
    /// The path of the module whose file holds it.
    pub module: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// A computation in `Result`.
    Fallible {
        ty: Term,
        body: Term,
    },
    Pure {
        ty: Term,
        body: Term,
    },
    Abbreviation(Term),
    /// A value of a structure, by its fields.
    Dictionary {
        ty: Term,
        fields: Vec<(String, Term)>,
    },
    Structure(Vec<Var>),
    Inductive(Vec<(String, Vec<Var>)>),
}

impl Declaration {
    /// The names of its fields or constructors.
    pub fn members(&self) -> Vec<String> {
        match &self.shape {
            Shape::Structure(fields) => {
                fields.iter().filter_map(Var::hint).chain(["mk".to_owned()]).collect()
            }
            Shape::Inductive(constructors) => constructors.iter().map(|c| c.0.clone()).collect(),
            _ => Vec::new(),
        }
    }

    /// Every term in it after its binders.
    pub fn contents(&self) -> Vec<&Term> {
        match &self.shape {
            Shape::Fallible { ty, body } | Shape::Pure { ty, body } => vec![ty, body],
            Shape::Abbreviation(body) => vec![body],
            Shape::Dictionary { ty, fields } => fields.iter().map(|f| &f.1).chain([ty]).collect(),
            Shape::Structure(fields) => fields.iter().map(Var::ty).collect(),
            Shape::Inductive(constructors) => {
                constructors.iter().flat_map(|c| &c.1).map(Var::ty).collect()
            }
        }
    }

    pub fn walk(&self, visit: &mut dyn FnMut(&Term)) {
        self.binders.iter().map(Var::ty).chain(self.contents()).for_each(|term| term.walk(visit));
    }
}
