//! Reads types and definitions as rustc's `{:?}` writes them.

use super::tree::malformed;
use crate::error::Result;
use crate::rust::types::{Def, Int, TraitRef, Ty, parent_path};

/// Reads the first `DefId(0:13 ~ name[d659]::module::item)` in `text`.
pub fn def(text: &str) -> Result<Def> {
    let parse = || {
        let inside = bracketed(&text[text.find("DefId(")? + "DefId".len()..])?;
        let (numbers, full_path) = inside.split_once(" ~ ")?;
        let (krate, index) = numbers.split_once(':')?;
        let (name, rest) = full_path.split_once('[')?;
        Some(Def {
            foreign: (krate != "0").then(|| name.to_owned()),
            index: index.parse().ok()?,
            path: rest.split_once("]::").map_or("", |(_, path)| path).to_owned(),
        })
    };
    parse().ok_or_else(|| malformed(format!("the definition `{text}`")))
}

/// Reads a type or a const argument.
pub fn ty(text: &str) -> Ty {
    known_ty(text).unwrap_or_else(|| Ty::Unsupported(text.replace("'{erased} ", "")))
}

/// Reads `[A, B, …]`, leaving out lifetimes.
pub fn arguments(text: &str) -> Vec<Ty> {
    let parts = split(bracketed(text).unwrap_or_default(), ',');
    parts.into_iter().filter(|part| !part.starts_with('\'')).map(ty).collect()
}

fn known_ty(text: &str) -> Option<Ty> {
    let boxed = |text| Box::new(ty(text));
    if let Some(reference) = text.strip_prefix('&') {
        let lifetime = *split(reference, ' ').first()?;
        let referent = reference[lifetime.len()..].trim_start();
        return Some(match referent.strip_prefix("mut ") {
            Some(referent) => Ty::Mutable(boxed(referent)),
            None => Ty::Shared(boxed(referent)),
        });
    }
    if let Some((name, index)) = text.rsplit_once("/#")
        && index.parse::<u32>().is_ok()
        && !text.starts_with('*')
    {
        return Some(Ty::Param(name.to_owned()));
    }
    if let Some((digits, suffix)) = text.rsplit_once('_')
        && let (Ok(value), Some(int)) = (digits.parse(), Int::parse(suffix))
    {
        return Some(Ty::Value(value, Box::new(Ty::Int(int))));
    }
    let (head, rest) = text.split_at(text.find(['(', '[', '{', '<']).unwrap_or(text.len()));
    let inside = bracketed(rest).unwrap_or_default();
    Some(match (head.trim_end(), rest.chars().next()) {
        ("bool", None) => Ty::Bool,
        ("str", None) => Ty::Str,
        ("!", None) => Ty::Never,
        ("true" | "false", None) => Ty::Value((head == "true").into(), Box::new(Ty::Bool)),
        ("char" | "f16" | "f32" | "f64" | "f128", None) | ("fn", _) => return None,
        ("", Some('(')) => Ty::Tuple(arguments(rest)),
        ("", Some('[')) => match split(inside, ';')[..] {
            [element] => Ty::Slice(boxed(element)),
            [element, length] => Ty::Array(boxed(element), boxed(length)),
            _ => return None,
        },
        ("Closure", Some('(')) => Ty::Closure(def(inside).ok()?.index),
        ("FnDef", Some('(')) => {
            Ty::FnItem(def(inside).ok()?, arguments(split(inside, ',').get(1)?))
        }
        ("UnevaluatedConst", Some('{')) => {
            let (def, args) = def_and_arguments(inside)?;
            Ty::Unevaluated(def, args)
        }
        ("Alias", Some('(')) => {
            let (def, args) = def_and_arguments(bracketed(&inside[inside.find('{')?..])?)?;
            if def.name().starts_with("{opaque") {
                return Some(Ty::Unsupported("impl Trait".into()));
            }
            let path = parent_path(&def.key()).to_owned();
            Ty::Projection(TraitRef { path, args }, def.name().to_owned())
        }
        (path, None | Some('<')) if is_path(path) => {
            Int::parse(path).map_or_else(|| Ty::adt(path, arguments(rest)), Ty::Int)
        }
        _ => return None,
    })
}

fn is_path(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == ':')
}

/// Reads fields, of which one is `args` and another holds a definition.
fn def_and_arguments(fields: &str) -> Option<(Def, Vec<Ty>)> {
    let fields = split(fields, ',');
    let args = fields.iter().find_map(|field| field.strip_prefix("args: "))?;
    let mut others = fields.iter().filter(|field| !field.starts_with("args: "));
    Some((others.find_map(|field| def(field).ok())?, arguments(args)))
}

/// Each character of `text`, with its offset and the number of brackets open after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    text.char_indices().scan(0, move |depth, (offset, c)| {
        match c {
            '(' | '[' | '{' | '<' => *depth += 1,
            '>' if text[..offset].ends_with('-') => {}
            ')' | ']' | '}' | '>' => *depth -= 1,
            _ => {}
        }
        Some((offset, c, *depth))
    })
}

/// What lies between the bracket that starts `text` and its match.
fn bracketed(text: &str) -> Option<&str> {
    let (end, ..) = depths(text).find(|&(_, _, depth)| depth == 0)?;
    text.get(1..end)
}

/// Splits `text` at each `separator` outside brackets.
fn split(text: &str, separator: char) -> Vec<&str> {
    let ends = depths(text).filter(|&(_, c, depth)| c == separator && depth == 0);
    let mut start = 0;
    let mut parts = Vec::new();
    for end in ends.map(|(offset, ..)| offset).chain([text.len()]) {
        parts.push(text[start..end].trim());
        start = end + 1;
    }
    parts.retain(|part| !part.is_empty());
    parts
}
