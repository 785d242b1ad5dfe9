//! Rust types as Lean types. A reference becomes what it refers to, and an iterator a list.

use super::Context;
use super::names::dotted;
use super::scope::Scope;
use crate::error::{Result, unsupported};
use crate::lean::syntax::{Term, arrow, atom, model, product};
use crate::rust::items::{Adt, Generics};
use crate::rust::types::{Int, Ty};

/// The literal of an integer type or of `bool` with the bits of `value`.
pub fn scalar(value: i128, ty: &Ty) -> Term {
    match ty {
        Ty::Int(int) if !int.signed() && value.cast_unsigned() >> 32 != 0 => {
            atom(format!("{:#x}#{}", value.cast_unsigned(), int.name))
        }
        Ty::Int(int) if value < 0 => atom(format!("({value})#{}", int.name)),
        Ty::Int(int) => atom(format!("{value}#{}", int.name)),
        _ => atom(value == 1),
    }
}

/// The model's `name` in the namespace of `int`'s signedness.
pub fn int_model(int: Int, name: &str) -> String {
    format!("{}Scalar.{name}", if int.signed() { 'I' } else { 'U' })
}

/// The parts of a type that Lean sees as a tuple. Ranges are the tuples of their ends.
pub fn components(ty: &Ty) -> Option<Vec<Ty>> {
    if let Ty::Tuple(parts) = ty {
        return Some(parts.clone());
    }
    match ty.as_core()? {
        ("ops::Range" | "ops::RangeInclusive", [end]) => Some(vec![end.clone(), end.clone()]),
        ("ops::RangeFrom" | "ops::RangeTo" | "ops::RangeToInclusive", ends) => Some(ends.to_vec()),
        ("ops::RangeFull" | "marker::PhantomData", _)
        | ("array::TryFromSliceError" | "num::TryFromIntError", _) => Some(Vec::new()),
        _ => None,
    }
}

/// The bits in a NEON vector of integers or polynomials, such as `int16x8_t`, if `ty` is one.
pub fn neon_width(ty: &Ty) -> Option<u32> {
    let name = ty.as_core()?.0.strip_prefix("arch::")?.strip_suffix("_t")?;
    let shape = ["int", "uint", "poly"].iter().find_map(|kind| name.strip_prefix(kind))?;
    let (bits, lanes) = shape.split_once('x')?;
    Some(bits.parse::<u32>().ok()? * lanes.parse::<u32>().ok()?)
}

impl Context<'_> {
    /// The generics of a struct or enum, with only the bounds that its fields could need.
    pub(super) fn adt_generics(&self, adt: &Adt) -> Generics {
        let mut generics = adt.generics.clone();
        generics.bounds.retain(|bound| self.krate.traits.contains_key(&bound.trait_ref.path));
        generics
    }
}

impl Scope<'_> {
    pub fn types(&self, types: &[Ty]) -> Result<Vec<Term>> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// A type, or the value of a const argument.
    pub fn ty(&self, ty: &Ty) -> Result<Term> {
        let ty = self.assumptions.normalize(ty)?;
        if let Some(parts) = components(&ty) {
            return Ok(product(self.types(&parts)?));
        }
        Ok(match &ty {
            Ty::Int(int) => model(&(int.name[..1].to_uppercase() + &int.name[1..]), []),
            Ty::Bool => model("Bool", []),
            Ty::Str => model("String", []),
            Ty::Never => model("Empty", []),
            Ty::Array(element, length) => model("Array", [self.ty(element)?, self.ty(length)?]),
            Ty::Slice(element) => model("Slice", [self.ty(element)?]),
            Ty::Shared(inner) | Ty::Mutable(inner) => self.ty(inner)?,
            Ty::Value(value, ty) => scalar(*value, ty),
            Ty::Param(name) if self.params.contains_key(name) => self.params[name].clone(),
            Ty::Projection(owner, name) => self.dictionary(owner)?.field(name),
            Ty::Callable(inputs, output) => self.function_type(inputs, output)?,
            Ty::Adt(path, args) => match self.context.krate.adts.get(path) {
                Some(adt) => {
                    self.context.used_adts.borrow_mut().insert(path.clone());
                    self.instance(dotted(path), &self.context.adt_generics(adt), args)?
                }
                None => self.core_type(&ty)?,
            },
            Ty::FnItem(..) => return unsupported(format!("the function `{ty}` as a value")),
            _ => return unsupported(format!("the type `{ty}`")),
        })
    }

    fn core_type(&self, ty: &Ty) -> Result<Term> {
        if let Some(item) = ty.item() {
            return Ok(model("List", [self.ty(&item)?]));
        }
        if let Some(width) = neon_width(ty) {
            return Ok(model(&format!("AArch64.V{width}"), []));
        }
        Ok(match ty.as_core() {
            Some(("option::Option", [value])) => model("Option", [self.ty(value)?]),
            Some(("result::Result", [value, error])) => {
                model("Except", [self.ty(error)?, self.ty(value)?])
            }
            Some(("convert::Infallible", _)) => model("Empty", []),
            Some(("arch::__m128i", _)) => model("X86.M128", []),
            Some(("arch::__m256i", _)) => model("X86.M256", []),
            Some(("arch::__m512i", _)) => model("X86.M512", []),
            _ => return unsupported(format!("the type `{ty}`")),
        })
    }

    /// What a function returns in `Result`: its value, unless that is `()`, and the last values of
    /// its mutable arguments. If the value borrows from them, a function from its last value to
    /// theirs takes their place.
    pub fn outcome_type(&self, inputs: &[Ty], output: &Ty) -> Result<Term> {
        let lent = inputs.iter().filter(|input| input.lends()).map(|input| self.ty(input));
        let mut parts = lent.collect::<Result<Vec<_>>>()?;
        if output.lends() {
            parts = vec![arrow(vec![self.ty(output)?], product(parts))];
        }
        if *output != Ty::UNIT {
            parts.insert(0, self.ty(output)?);
        }
        Ok(product(parts))
    }

    pub fn function_type(&self, inputs: &[Ty], output: &Ty) -> Result<Term> {
        Ok(arrow(self.types(inputs)?, model("Result", [self.outcome_type(inputs, output)?])))
    }

    /// The types of the fields of a tuple, a struct, or one variant of an enum.
    pub fn field_types(&self, ty: &Ty, variant: usize) -> Result<Vec<Ty>> {
        match (ty.as_core(), variant) {
            (Some(("option::Option", _)), 0) => return Ok(Vec::new()),
            (Some(("option::Option", args)), _) => return Ok(args.to_vec()),
            (Some(("result::Result", args)), _) => return Ok(vec![args[variant].clone()]),
            _ => {}
        }
        if let Some(parts) = components(ty) {
            return Ok(parts);
        }
        let (adt, args) = self.local_adt(ty)?;
        let values = adt.generics.substitution(args);
        let fields = adt.variants[variant].fields.iter();
        fields.map(|(_, field)| self.assumptions.normalize(&field.substitute(&values))).collect()
    }

    /// One variant of a tuple, struct or enum applied to `fields`, as a pattern or a term.
    pub fn constructor(&self, ty: &Ty, variant: usize, fields: Vec<Term>) -> Result<Term> {
        Ok(match ty.as_core() {
            Some(("option::Option", _)) => model(["none", "some"][variant], fields),
            Some(("result::Result", _)) => model(["Except.ok", "Except.error"][variant], fields),
            _ if components(ty).is_some() => crate::lean::syntax::tuple(fields),
            _ => {
                let adt = self.local_adt(ty)?.0;
                let name = format!("{}.{}", dotted(&adt.def.path), adt.variants[variant].name);
                Term::Item(name).apply(fields)
            }
        })
    }

    /// The crate's struct or enum that `ty` is, with its arguments.
    pub fn local_adt<'t>(&self, ty: &'t Ty) -> Result<(&Adt, &'t [Ty])> {
        match ty {
            Ty::Adt(path, args) if self.context.krate.adts.contains_key(path) => {
                Ok((&self.context.krate.adts[path], args))
            }
            _ => unsupported(format!("the type `{ty}`")),
        }
    }

    /// The Lean name of field `index` of a struct.
    pub fn field_name(&self, ty: &Ty, index: usize) -> Result<String> {
        let adt = self.local_adt(ty)?.0;
        Ok(self.context.field_name(adt, &adt.variants[0].fields[index].0))
    }
}
