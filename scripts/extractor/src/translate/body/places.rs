//! Reading and writing Rust's places.
//!
//! A *root* is a cell that the translator tracks: a variable, a temporary, or what a loan has lent.
//! References are transparent, so `*r` is the same place as `r`.

use super::{Flow, Translator, Value};
use crate::error::{Error, Result, unsupported};
use crate::lean::syntax::{Form, Term, Var, model, tuple};
use crate::rust::body::{Expr, ExprKind};
use crate::rust::types::Ty;
use crate::translate::types::components;

pub type RootId = usize;

pub struct Root {
    pub name: Option<String>,
    pub ty: Ty,
}

/// A root, or a field of a field of one.
#[derive(Clone, PartialEq)]
pub struct Path {
    pub root: RootId,
    pub fields: Vec<usize>,
}

impl Path {
    pub fn whole(root: RootId) -> Self {
        Self { root, fields: Vec::new() }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.root == other.root && self.fields.iter().zip(&other.fields).all(|(a, b)| a == b)
    }
}

#[derive(Clone)]
pub struct Place {
    /// A path, or a value that nothing can change.
    pub base: Value,
    pub base_ty: Ty,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub enum Step {
    Field(usize),
    Index(Term),
}

impl Place {
    pub fn new(base: Value, ty: &Ty) -> Self {
        Self { base, base_ty: ty.clone(), steps: Vec::new() }
    }

    /// A field of the place, as part of its path while there is no index before it.
    pub fn field(mut self, index: usize) -> Self {
        match &mut self.base {
            Value::Lent(path) if self.steps.is_empty() => path.fields.push(index),
            _ => self.steps.push(Step::Field(index)),
        }
        self
    }
}

/// The model's function `name` for an array or a slice, and the type of the elements.
pub fn sequence_model(ty: &Ty, name: &str) -> Result<(String, Ty)> {
    match ty.referent() {
        Ty::Array(element, _) => Ok((format!("Array.{name}"), (**element).clone())),
        Ty::Slice(element) => Ok((format!("Slice.{name}"), (**element).clone())),
        other => unsupported(format!("indexing `{other}`")),
    }
}

impl Translator<'_> {
    /// A root without a value yet.
    pub(super) fn declare_root(&mut self, name: Option<&str>, ty: &Ty) -> RootId {
        self.roots.push(Root { name: name.map(str::to_owned), ty: ty.clone() });
        self.roots.len() - 1
    }

    /// A root held by a new variable, which the caller must bind.
    pub(super) fn open_root(&mut self, name: Option<&str>, ty: &Ty) -> Result<(RootId, Var)> {
        let root = self.declare_root(name, ty);
        Ok((root, self.renew(root)?))
    }

    /// Gives `root` a new variable, which the caller must bind.
    pub(super) fn renew(&mut self, root: RootId) -> Result<Var> {
        let Root { name, ty } = &self.roots[root];
        let var = Var::new(name.as_deref(), self.scope.ty(ty)?);
        self.state.values.insert(root, var.clone());
        Ok(var)
    }

    /// A new root that holds `value`.
    pub(super) fn store(&mut self, name: Option<&str>, value: Term, ty: &Ty) -> Result<Path> {
        let (root, var) = self.open_root(name, ty)?;
        self.define(var.term(), value);
        Ok(Path::whole(root))
    }

    pub(super) fn var_of(&self, root: RootId) -> Result<Var> {
        self.state.values.get(&root).cloned().ok_or_else(|| {
            let name = self.roots[root].name.as_deref().unwrap_or("a reference");
            Error::unsupported(format!("a use of `{name}` where its value cannot be followed"))
        })
    }

    /// The place that `expr` denotes. Any other expression is evaluated to a temporary one.
    pub(super) fn place(&mut self, expr: &Expr) -> Flow<Place> {
        Ok(match &expr.kind {
            ExprKind::Local(id) => {
                let path = self.state.locals.get(id).cloned();
                let path =
                    path.ok_or_else(|| Error::unsupported("a `&mut` bound after its `let`"))?;
                Place::new(Value::Lent(path), &self.ty(&expr.ty)?)
            }
            ExprKind::Deref(pointer) if matches!(pointer.ty, Ty::Unsupported(_)) => {
                return unsupported("a raw pointer");
            }
            ExprKind::Deref(reference) => self.place(reference)?,
            ExprKind::Field(owner, index) => self.place(owner)?.field(*index),
            ExprKind::Index(sequence, index) => {
                let mut place = self.place(sequence)?;
                // Rust has checked the earlier indices by now, and the model has not.
                let exits = self.exit_count();
                let (index, ty) = (self.term(index)?, Ty::USIZE);
                if self.exit_count() != exits && !place.steps.is_empty() {
                    return unsupported("a jump out of a second index");
                }
                place.steps.push(Step::Index(self.share(index, &ty)?));
                place
            }
            _ => Place::new(self.value(expr)?, &self.ty(&expr.ty)?),
        })
    }

    /// Field `index` of `whole`, and its type.
    pub(super) fn project(&self, whole: Term, ty: &Ty, index: usize) -> Result<(Term, Ty)> {
        let ty = ty.referent();
        let mut fields = self.scope.field_types(ty, 0)?;
        let term = if components(ty).is_some() {
            whole.component(index, fields.len())
        } else {
            whole.field(&self.scope.field_name(ty, index)?)
        };
        Ok((term, fields.swap_remove(index)))
    }

    /// `whole` with `value` at `fields`.
    fn replace(&self, whole: Term, ty: &Ty, fields: &[usize], value: Term) -> Result<Term> {
        let Some((&index, rest)) = fields.split_first() else { return Ok(value) };
        let (old, field_ty) = self.project(whole.clone(), ty, index)?;
        let new = self.replace(old, &field_ty, rest, value)?;
        let Some(parts) = components(ty.referent()) else {
            if self.scope.field_types(ty.referent(), 0)?.len() == 1 {
                return self.assemble_value(ty.referent(), 0, vec![new]);
            }
            let name = self.scope.field_name(ty.referent(), index)?;
            // Lean may not infer the arguments of the structure's type.
            let generic = !ty.referent().parts().is_empty();
            let ty = generic.then(|| self.scope.ty(ty)).transpose()?;
            return Ok(Term::Node(Form::With(name), [whole, new].into_iter().chain(ty).collect()));
        };
        let mut all: Vec<_> =
            (0..parts.len()).map(|i| whole.clone().component(i, parts.len())).collect();
        all[index] = new;
        Ok(tuple(all))
    }

    /// What is at `path` and its type, without regard to loans.
    pub(super) fn get(&self, path: &Path) -> Result<(Term, Ty)> {
        let start = (self.var_of(path.root)?.term(), self.roots[path.root].ty.clone());
        path.fields.iter().try_fold(start, |(term, ty), &index| self.project(term, &ty, index))
    }

    /// Sets what is at `path`, without regard to loans.
    pub(super) fn put(&mut self, path: &Path, mut value: Term) -> Result<()> {
        if !path.fields.is_empty() {
            let whole = self.var_of(path.root)?.term();
            value = self.replace(whole, &self.roots[path.root].ty, &path.fields, value)?;
        }
        let var = self.renew(path.root)?;
        self.define(var.term(), value);
        Ok(())
    }

    /// What `value` is or refers to now.
    pub(super) fn current_value(&mut self, value: &Value) -> Flow<Term> {
        match value {
            Value::Pure(term) => Ok(term.clone()),
            Value::Lent(path) => {
                self.refresh(path)?;
                Ok(self.get(path)?.0)
            }
        }
    }

    pub(super) fn read(&mut self, place: &Place) -> Flow<Term> {
        let mut term = self.current_value(&place.base)?;
        let mut ty = match &place.base {
            Value::Pure(_) => place.base_ty.clone(),
            Value::Lent(path) => self.get(path)?.1,
        };
        for step in &place.steps {
            (term, ty) = match step {
                Step::Field(index) => self.project(term, &ty, *index)?,
                Step::Index(index) => {
                    let (name, element) = sequence_model(&ty, "index_usize")?;
                    (self.attempt(model(&name, [term, index.clone()]), &element)?, element)
                }
            };
        }
        Ok(term)
    }

    /// Borrows `place` mutably. Each index on the way becomes a loan of that element.
    pub(super) fn lend(&mut self, place: Place) -> Flow<Path> {
        let mut path = match place.base {
            Value::Pure(term) => self.store(None, term, &place.base_ty)?,
            Value::Lent(path) => path,
        };
        for step in place.steps {
            match step {
                Step::Field(index) => path.fields.push(index),
                Step::Index(index) => {
                    let (sequence, ty) = self.take(&path)?;
                    let (get, element) = sequence_model(&ty, "index_usize")?;
                    let (root, var) = self.open_root(None, &element)?;
                    self.run(var.term(), model(&get, [sequence.clone(), index.clone()]));
                    let restored =
                        model(&sequence_model(&ty, "set")?.0, [sequence, index, var.term()]);
                    self.open_loan(&[root], vec![(path, restored)])?;
                    path = Path::whole(root);
                }
            }
        }
        Ok(path)
    }

    /// The same place, with no index but its last step.
    pub(super) fn narrow(&mut self, mut place: Place) -> Flow<Place> {
        let last = place.steps.pop_if(|step| matches!(step, Step::Index(_)));
        let base_ty = place.base_ty.clone();
        Ok(Place {
            base: Value::Lent(self.lend(place)?),
            base_ty,
            steps: last.into_iter().collect(),
        })
    }

    pub(super) fn write(&mut self, mut place: Place, mut value: Term) -> Flow<()> {
        let last = place.steps.pop_if(|step| matches!(step, Step::Index(_)));
        let path = self.lend(place)?;
        if let Some(Step::Index(index)) = last {
            let (sequence, ty) = self.take(&path)?;
            let update = model(&sequence_model(&ty, "update")?.0, [sequence, index, value]);
            value = self.attempt(update, &ty)?;
        }
        self.overwrite(&path, value)
    }

    pub(super) fn overwrite(&mut self, path: &Path, value: Term) -> Flow<()> {
        self.reclaim(path)?;
        Ok(self.put(path, value)?)
    }

    /// What is at `path` and its type, for a caller that will change it or lend it.
    pub(super) fn take(&mut self, path: &Path) -> Flow<(Term, Ty)> {
        self.reclaim(path)?;
        Ok(self.get(path)?)
    }
}
