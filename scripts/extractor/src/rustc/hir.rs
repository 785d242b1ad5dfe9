//! Reads declarations from `-Zunpretty=hir-tree`, in which rustc has resolved every path.

use super::attributes::Attributes;
use super::tree::{self, Node, malformed};
use super::type_text;
use crate::error::{Error, Result, Span};
use crate::rust::items::{Adt, Bound, Crate, Generics, Impl, Owner, Param, Trait, Value, Variant};
use crate::rust::types::{Def, Int, TraitRef, Ty};
use std::collections::BTreeMap;

pub fn read_items(dump: &str, attributes: &Attributes) -> Result<Crate> {
    let owners = tree::parse(dump, &["bodies", "parents"])?;
    let mut reader = Reader { items: BTreeMap::new(), attributes };
    for owner in owners.iter().filter(|owner| owner.head().ends_with("OwnerNodes")) {
        let (def, node) = (type_text::def(owner.head())?, owner.path(&["node", "node"])?);
        if matches!(node.head(), "Item" | "ImplItem" | "TraitItem") {
            let item = Item { def, node: node.child(0)?, parent: None };
            reader.items.insert(item.def.index, item);
        }
    }
    reader.link_members()?;

    let root = owners.first().and_then(|root| root.head().split([' ', '[']).nth(2));
    let name = root.ok_or_else(|| malformed("no crate"))?.to_owned();
    let mut krate = Crate { name, ..Crate::default() };
    for item in reader.items.values() {
        reader.add(item, &mut krate).map_err(|error| error.at(&item.span()))?;
    }
    Ok(krate)
}

struct Item<'a> {
    def: Def,
    node: &'a Node<'a>,
    /// The impl or trait that the item is a member of.
    parent: Option<u32>,
}

impl<'a> Item<'a> {
    fn span(&self) -> Span {
        self.node.span().unwrap_or_default()
    }

    fn kind(&self) -> Result<&'a Node<'a>> {
        let kind = self.node.field("kind")?;
        if kind.head() == "Impl" { kind.child(0) } else { Ok(kind) }
    }

    fn is(&self, kind: &str) -> bool {
        self.kind().is_ok_and(|node| node.head() == kind)
    }

    fn generics(&self) -> Option<&'a Node<'a>> {
        self.node.find("Generics").or_else(|_| self.kind()?.find("Generics")).ok()
    }

    /// The supertraits of a trait, and then its members, are its last two parts.
    fn trait_part(&self, from_end: usize) -> Result<&'a Node<'a>> {
        self.kind()?.children.iter().nth_back(from_end).ok_or_else(|| malformed("a trait"))
    }
}

struct Reader<'a> {
    items: BTreeMap<u32, Item<'a>>,
    attributes: &'a Attributes,
}

/// The name in `name#0`.
fn identifier(node: &Node) -> String {
    let text = node.head();
    text.rsplit_once('#').map_or(text, |(name, _)| name).trim_start_matches("r#").to_owned()
}

fn self_param() -> Ty {
    Ty::Param("Self".into())
}

impl<'a> Reader<'a> {
    fn link_members(&mut self) -> Result<()> {
        let mut links = Vec::new();
        for item in self.items.values() {
            links.extend(self.members(item)?.iter().map(|m| (m.def.index, item.def.index)));
        }
        for (member, parent) in links {
            self.items.entry(member).and_modify(|item| item.parent = Some(parent));
        }
        Ok(())
    }

    /// The item of this crate that `node` refers to.
    fn item(&self, node: &Node) -> Result<&Item<'a>> {
        let def = type_text::def(&node.flat())?;
        let found = self.items.get(&def.index).filter(|_| def.foreign.is_none());
        found.ok_or_else(|| malformed(format!("no item `{}`", def.key())))
    }

    fn members(&self, item: &Item) -> Result<Vec<&Item<'a>>> {
        let ids = match item.kind()?.head() {
            "Impl" => item.kind()?.field("items")?,
            "Trait" => item.trait_part(0)?,
            _ => return Ok(Vec::new()),
        };
        ids.children.iter().map(|id| self.item(id)).collect()
    }

    fn add(&self, item: &Item, krate: &mut Crate) -> Result<()> {
        let def = item.def.clone();
        let kind = item.kind()?;
        let rejected = |what: &str| (def.clone(), Error::unsupported(what).at(&item.span()));
        match kind.head() {
            "Mod" => drop(krate.modules.insert(def.path)),
            "Struct" | "Enum" => drop(krate.adts.insert(def.path, self.adt(item)?)),
            "Trait" => drop(krate.traits.insert(def.path, self.declaration(item)?)),
            "Impl" => drop(krate.impls.insert(def.index, self.implementation(item)?)),
            "Static" if kind.find("Mut").is_ok() => krate.rejected.push(rejected("a `static mut`")),
            "Fn" | "Const" | "Static" => drop(krate.values.insert(def.index, self.value(item)?)),
            "Type" if !self.generics(item)?.params.is_empty() => {
                krate.rejected.push(rejected("a generic associated type"));
            }
            "Type" | "TyAlias" | "Use" | "Macro" | "ExternCrate" => {}
            "Union" => krate.rejected.push(rejected("a union")),
            "ForeignMod" => krate.rejected.push(rejected("an `extern` block")),
            other => krate.rejected.push(rejected(&format!("the item `{other}`"))),
        }
        Ok(())
    }

    fn adt(&self, item: &Item) -> Result<Adt> {
        let variant = |name: String, data: &Node, discriminant| {
            let list = data.field("fields").or_else(|_| data.child(0))?;
            let mut fields = Vec::new();
            for field in list.children.iter().filter(|field| field.head() == "FieldDef") {
                fields
                    .push((identifier(field.field("ident")?), self.ty(field.field("ty")?, item)?));
            }
            Ok::<_, Error>(Variant { name, fields, discriminant })
        };
        let (is_enum, contents) = (item.is("Enum"), item.kind()?.child(2)?);
        let mut variants = Vec::new();
        if is_enum {
            for node in &contents.field("variants")?.children {
                let value = node.field("disr_expr")?.optional();
                let value = value.map(|v| type_text::def(v.field("def_id")?.head())).transpose()?;
                variants.push(variant(
                    identifier(node.field("ident")?),
                    node.field("data")?,
                    value,
                )?);
            }
        } else {
            variants.push(variant("mk".into(), contents, None)?);
        }
        let generics = self.generics(item)?;
        Ok(Adt { def: item.def.clone(), span: item.span(), generics, is_enum, variants })
    }

    fn declaration(&self, item: &Item) -> Result<Trait> {
        let params = vec![Param { name: "Self".into(), const_ty: None }];
        let bounds = self.bounds(item.trait_part(1)?, &self_param(), item)?;
        let mut generics = Generics { params, bounds }.followed_by(&self.generics(item)?);
        let identity = TraitRef { path: item.def.path.clone(), args: generics.identity() };
        let (mut types, mut values) = (Vec::new(), Vec::new());
        for member in self.members(item)? {
            if member.is("Type") {
                let name = member.def.name().to_owned();
                let subject = Ty::Projection(identity.clone(), name.clone());
                generics.bounds.extend(self.bounds(member.kind()?.child(0)?, &subject, member)?);
                types.push(name);
            } else {
                values.push(member.def.index);
            }
        }
        Ok(Trait { def: item.def.clone(), span: item.span(), generics, types, values })
    }

    fn implementation(&self, item: &Item) -> Result<Impl> {
        let (mut types, mut values) = (BTreeMap::new(), Vec::new());
        for member in self.members(item)? {
            if member.is("Type") {
                let ty = self.ty(member.kind()?.child(0)?, member)?;
                types.insert(member.def.name().to_owned(), ty);
            } else {
                values.push(member.def.index);
            }
        }
        Ok(Impl {
            def: item.def.clone(),
            span: item.span(),
            generics: self.generics(item)?,
            self_ty: self.self_ty(item)?,
            trait_ref: self.implemented(item)?,
            derived: self.attributes.derived.contains(&item.def.path),
            types,
            values,
        })
    }

    /// What `Self` means in an impl, a struct or an enum.
    fn self_ty(&self, item: &Item) -> Result<Ty> {
        if item.is("Impl") {
            return self.ty(item.kind()?.field("self_ty")?, item);
        }
        Ok(Ty::adt(&item.def.path, self.params(item)?.identity()))
    }

    fn implemented(&self, item: &Item) -> Result<Option<TraitRef>> {
        let Some(header) = item.kind()?.field("of_trait")?.optional() else { return Ok(None) };
        self.trait_ref(header.path(&["trait_ref", "path"])?, &self.self_ty(item)?, item).map(Some)
    }

    fn value(&self, item: &Item) -> Result<Value> {
        let kind = item.kind()?;
        let features = self.attributes.features.get(&item.def.index).cloned().unwrap_or_default();
        let (inputs, output) = if let Ok(signature) = kind.find("FnSig") {
            let safety = signature.path(&["header", "safety"])?.head();
            if safety == "SafeTargetFeatures" && features.is_empty() {
                return Err(malformed("the features of this function"));
            }
            let inputs = self.types(signature.path(&["decl", "inputs"])?, item)?;
            let output = signature.path(&["decl", "output"])?.find("Ty");
            (Some(inputs), output.map_or(Ok(Ty::UNIT), |ty| self.ty(ty, item))?)
        } else {
            (None, self.ty(kind.find("Ty")?, item)?)
        };
        let owner = match item.parent.map(|index| &self.items[&index]) {
            None => Owner::Module,
            Some(parent) if parent.is("Impl") => Owner::Impl(parent.def.index),
            Some(parent) => Owner::Trait(parent.def.path.clone()),
        };
        let (def, span, generics) = (item.def.clone(), item.span(), self.generics(item)?);
        Ok(Value { def, span, owner, generics, inputs, output, features })
    }

    /// The item's own parameters, without their bounds.
    fn params(&self, item: &Item) -> Result<Generics> {
        let mut generics = Generics::default();
        let Some(node) = item.generics() else { return Ok(generics) };
        for param in &node.field("params")?.children {
            let kind = param.field("kind")?;
            if kind.head() != "Lifetime" {
                let name = identifier(param.field("name")?.child(0)?);
                let const_ty = kind.field("ty").ok().map(|ty| self.ty(ty, item)).transpose()?;
                generics.params.push(Param { name, const_ty });
            }
        }
        Ok(generics)
    }

    /// The subject and the bounds of each predicate of `item` that bounds a type.
    fn predicates(item: &Item<'a>) -> Result<Vec<(&'a Node<'a>, &'a Node<'a>)>> {
        let mut predicates = Vec::new();
        let Some(generics) = item.generics() else { return Ok(predicates) };
        for predicate in &generics.field("predicates")?.children {
            if let Ok(bound) = predicate.field("kind")?.find("WhereBoundPredicate") {
                predicates.push((bound.field("bounded_ty")?, bound.field("bounds")?));
            }
        }
        Ok(predicates)
    }

    fn generics(&self, item: &Item) -> Result<Generics> {
        let mut generics = self.params(item)?;
        for (subject, bounds) in Reader::predicates(item)? {
            generics.bounds.extend(self.bounds(bounds, &self.ty(subject, item)?, item)?);
        }
        // A bound that mentions an associated type comes after those that may declare it.
        generics.bounds.sort_by_key(|bound| {
            let mut types =
                bound.trait_ref.args.iter().chain(bound.equalities.iter().map(|e| &e.1));
            types.any(|ty| ty.mentions(&|ty| matches!(ty, Ty::Projection(..))))
        });
        Ok(generics)
    }

    /// The paths of the traits in a list of bounds.
    fn bound_paths<'n>(list: &'n Node<'n>) -> Result<Vec<&'n Node<'n>>> {
        let traits = list.children.iter().filter(|bound| bound.head() == "Trait");
        traits.map(|bound| bound.child(0)?.path(&["trait_ref", "path"])).collect()
    }

    fn bounds(&self, list: &Node, subject: &Ty, scope: &Item) -> Result<Vec<Bound>> {
        let mut bounds = Vec::new();
        for path in Self::bound_paths(list)? {
            let mut equalities = Vec::new();
            for constraint in Self::segment_part(path, 0, "constraints")? {
                let ty = match constraint.path(&["kind", "term"]) {
                    Ok(term) => self.ty(term.child(0)?, scope)?,
                    Err(_) => Ty::Unsupported("Trait<Type: Bound>".into()),
                };
                equalities.push((identifier(constraint.field("ident")?), ty));
            }
            bounds.push(Bound { trait_ref: self.trait_ref(path, subject, scope)?, equalities });
        }
        Ok(bounds)
    }

    /// The `args` or the `constraints` of a segment of `path`, counted from its end.
    fn segment_part<'n>(path: &'n Node, from_end: usize, key: &str) -> Result<&'n [Node<'n>]> {
        let segment = path.field("segments")?.children.iter().nth_back(from_end);
        match segment.ok_or_else(|| malformed("a path"))?.field("args")?.optional() {
            Some(args) => Ok(&args.field(key)?.children),
            None => Ok(&[]),
        }
    }

    fn arguments(&self, path: &Node, from_end: usize, scope: &Item) -> Result<Vec<Ty>> {
        let args = Self::segment_part(path, from_end, "args")?.iter();
        args.filter(|arg| arg.head() != "Lifetime").map(|a| self.ty(a.child(0)?, scope)).collect()
    }

    fn trait_ref(&self, path: &Node, subject: &Ty, scope: &Item) -> Result<TraitRef> {
        let name = type_text::def(&path.field("res")?.flat())?.key();
        let mut args = [vec![subject.clone()], self.arguments(path, 0, scope)?].concat();
        // The binary operators' second parameter defaults to `Self`.
        let unary = ["::Neg", "::Not"].iter().any(|suffix| name.ends_with(suffix));
        let modules = ["core::cmp::Partial", "core::ops::arith::", "core::ops::bit::"];
        if args.len() == 1 && !unary && modules.iter().any(|prefix| name.starts_with(prefix)) {
            args.push(subject.clone());
        }
        Ok(TraitRef { path: name, args })
    }

    fn types(&self, list: &Node, scope: &Item) -> Result<Vec<Ty>> {
        list.children.iter().map(|ty| self.ty(ty, scope)).collect()
    }

    /// Reads a type or a const argument written within `scope`.
    fn ty(&self, node: &Node, scope: &Item) -> Result<Ty> {
        let kind = node.field("kind")?;
        let part = |index| self.ty(kind.child(index)?, scope).map(Box::new);
        Ok(match kind.head() {
            "Never" => Ty::Never,
            "Tup" => Ty::Tuple(self.types(kind.child(0)?, scope)?),
            "Slice" => Ty::Slice(part(0)?),
            "Array" => Ty::Array(part(0)?, part(1)?),
            "Ref" => {
                let target = kind.child(1)?;
                let referent = Box::new(self.ty(target.field("ty")?, scope)?);
                let mutable = target.field("mutbl")?.head() == "Mut";
                if mutable { Ty::Mutable(referent) } else { Ty::Shared(referent) }
            }
            "Anon" => {
                Ty::Unevaluated(type_text::def(kind.child(0)?.field("def_id")?.head())?, Vec::new())
            }
            "Path" => {
                let path = kind.child(0)?;
                if path.head() == "TypeRelative" {
                    self.relative(
                        path.child(0)?,
                        &identifier(path.child(1)?.field("ident")?),
                        scope,
                    )?
                } else {
                    self.resolved(path.child(0)?.optional(), path.child(1)?, scope)?
                }
            }
            "Ptr" => Ty::Unsupported("*const T".into()),
            "OpaqueDef" => Ty::Unsupported("impl Trait".into()),
            "TraitObject" => Ty::Unsupported("dyn Trait".into()),
            "FnPtr" => Ty::Unsupported("fn(…)".into()),
            other => Ty::Unsupported(other.into()),
        })
    }

    /// Reads a path, or `<subject as Trait>::Name`.
    fn resolved(&self, subject: Option<&Node>, path: &Node, scope: &Item) -> Result<Ty> {
        let target = path.field("res")?;
        let def = || type_text::def(&target.flat());
        let kind = if target.head() == "Def" { target.child(0)? } else { target };
        Ok(match (kind.head(), subject) {
            ("PrimTy", _) => {
                let kind = target.child(0)?;
                let name = kind.children.first().unwrap_or(kind).head().to_lowercase();
                Int::parse(&name).map_or_else(|| type_text::ty(&name), Ty::Int)
            }
            ("SelfTyParam", _) => self_param(),
            ("SelfTyAlias", _) => self.self_ty(self.item(target)?)?,
            ("TyParam" | "ConstParam", _) => {
                Ty::Param(identifier(path.field("segments")?.child(0)?.field("ident")?))
            }
            ("Struct" | "Enum", _) => Ty::adt(&def()?.key(), self.arguments(path, 0, scope)?),
            ("TyAlias", _) if def()?.foreign.is_none() => {
                let (alias, args) = (self.item(target)?, self.arguments(path, 0, scope)?);
                let params = self.params(alias)?;
                if params.params.len() != args.len() {
                    return Ok(Ty::Unsupported(format!("{} with default arguments", def()?.key())));
                }
                self.ty(alias.kind()?.find("Ty")?, alias)?.substitute(&params.substitution(&args))
            }
            ("AssocTy", Some(subject)) => {
                let args = [vec![self.ty(subject, scope)?], self.arguments(path, 1, scope)?];
                let key = def()?.key();
                let (owner, name) = key.rsplit_once("::").ok_or_else(|| malformed(&key))?;
                Ty::Projection(TraitRef { path: owner.into(), args: args.concat() }, name.into())
            }
            _ => Ty::Unsupported(def()?.key()),
        })
    }

    /// Reads `base::name`, where rustc has checked that one bound on `base` declares `name`.
    fn relative(&self, base: &Node, name: &str, scope: &Item) -> Result<Ty> {
        let subject = self.ty(base, scope)?;
        let mut candidates = Vec::new();
        for item in
            [Some(scope), scope.parent.map(|index| &self.items[&index])].into_iter().flatten()
        {
            if item.is("Trait") && subject == self_param() {
                let args = [vec![self_param()], self.params(item)?.identity()].concat();
                candidates.push(TraitRef { path: item.def.path.clone(), args });
            }
            if item.is("Impl") && base.flat().contains("SelfTyAlias") {
                let mut members = self.members(item)?.into_iter();
                if let Some(own) = members.find(|m| m.is("Type") && m.def.name() == name) {
                    return self.ty(own.kind()?.child(0)?, own);
                }
                candidates.extend(self.implemented(item)?);
            }
            for (bounded, bounds) in Reader::predicates(item)? {
                if !bounded.flat().contains("TypeRelative") && self.ty(bounded, item)? == subject {
                    candidates.extend(self.simple_bounds(bounds, &subject, item)?);
                }
            }
        }
        while let Some(candidate) = candidates.pop() {
            let mut traits = self.items.values().filter(|item| item.is("Trait"));
            let Some(item) = traits.find(|item| item.def.path == candidate.path) else { continue };
            if self.members(item)?.iter().any(|m| m.is("Type") && m.def.name() == name) {
                return Ok(Ty::Projection(candidate, name.to_owned()));
            }
            let mut values = self.params(item)?.substitution(&candidate.args[1..]);
            values.insert("Self".into(), subject.clone());
            let supertraits = self.simple_bounds(item.trait_part(1)?, &self_param(), item)?;
            candidates.extend(supertraits.iter().map(|parent| parent.substitute(&values)));
        }
        Ok(Ty::Unsupported(format!("{subject}::{name}")))
    }

    /// The bounds in `list` that can be read without resolving another `base::name`.
    fn simple_bounds(&self, list: &Node, subject: &Ty, scope: &Item) -> Result<Vec<TraitRef>> {
        let mut bounds = Vec::new();
        for path in Self::bound_paths(list)? {
            let args = Self::segment_part(path, 0, "args")?;
            if !args.iter().any(|arg| arg.flat().contains("TypeRelative")) {
                bounds.push(self.trait_ref(path, subject, scope)?);
            }
        }
        Ok(bounds)
    }
}
