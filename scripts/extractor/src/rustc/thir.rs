//! Reads bodies from `-Zunpretty=thir-flat`, and restores the `for`, `?` and `if let` in them.

use super::tree::{self, Node, malformed};
use super::type_text;
use crate::error::Result;
use crate::rust::body::{
    Arm, Body, Expr, ExprKind, Label, Operator, Pattern, PatternKind, Statement,
};
use crate::rust::types::Ty;
use std::collections::BTreeMap;

pub fn read_bodies(dump: &str) -> Result<BTreeMap<u32, Body>> {
    let mut bodies = BTreeMap::new();
    for pair in tree::parse(dump, &["user_ty", "extra"])?.chunks(2) {
        let [name, thir] = pair else { return Err(malformed("a name without a body")) };
        bodies.insert(type_text::def(name.head())?.index, Reader(thir).body()?);
    }
    Ok(bodies)
}

/// One body's tables of expressions, arms, blocks and statements.
struct Reader<'a>(&'a Node<'a>);

impl<'a> Reader<'a> {
    fn body(&self) -> Result<Body> {
        // A closure's first parameter, which holds its captures, has no pattern.
        let mut params = Vec::new();
        for param in &self.0.field("params")?.children {
            params.extend(param.field("pat")?.optional().map(pattern).transpose()?);
        }
        let root = self.0.field("exprs")?.children.last().ok_or_else(|| malformed("no value"))?;
        Ok(Body { params, value: self.convert(root, 0)? })
    }

    fn entry(&self, table: &str, id: &Node) -> Result<&'a Node<'a>> {
        self.0.field(table)?.child(id.number()?)
    }

    fn expr(&self, id: &Node) -> Result<Expr> {
        self.convert(self.entry("exprs", id)?, 0)
    }

    fn exprs(&self, ids: &Node) -> Result<Vec<Expr>> {
        ids.children.iter().map(|id| self.expr(id)).collect()
    }

    fn expr_or_unit(&self, id: &Node) -> Result<Expr> {
        id.optional().map_or_else(|| Ok(plain(ExprKind::Tuple(Vec::new()))), |id| self.expr(id))
    }

    /// The entry that `id` names, inside any scopes around it.
    fn unscoped(&self, id: &Node) -> Result<&'a Node<'a>> {
        let kind = self.entry("exprs", id)?.field("kind")?;
        if kind.head() == "Scope" { self.unscoped(kind.field("value")?) } else { Ok(kind) }
    }

    /// Converts an entry. `scope` is the scope just around it, by which `break` names a loop.
    fn convert(&self, node: &Node, scope: Label) -> Result<Expr> {
        let ty = type_text::ty(&node.field("ty")?.flat());
        let kind = node.field("kind")?;
        let inner = |key, scope| self.convert(self.entry("exprs", kind.field(key)?)?, scope);
        let kind = match kind.head() {
            "Scope" => return inner("value", kind.field("region_scope")?.number()?),
            "Use" | "PlaceTypeAscription" | "ValueTypeAscription" => return inner("source", scope),
            "NeverToAny" => return Ok(Expr { ty, ..inner("source", scope)? }),
            "Loop" => ExprKind::Loop(scope, Box::new(inner("body", 0)?)),
            _ => self.kind(kind, &ty)?,
        };
        Ok(without_reborrow(Expr { kind, ty, span: node.span() }))
    }

    fn kind(&self, node: &Node, ty: &Ty) -> Result<ExprKind> {
        let part = |key| self.expr(node.field(key)?).map(Box::new);
        let word = |key| node.field(key).map(Node::head);
        let def = |key| type_text::def(word(key)?);
        let operator = || {
            let name = word("op")?.trim_end_matches("Assign");
            Operator::parse(name).ok_or_else(|| malformed(format!("the operator `{name}`")))
        };
        Ok(match node.head() {
            "VarRef" => ExprKind::Local(node.field("id")?.number()?),
            "UpvarRef" => ExprKind::Local(node.field("var_hir_id")?.number()?),
            "Deref" => ExprKind::Deref(part("arg")?),
            "Field" => ExprKind::Field(part("lhs")?, node.field("name")?.number()?),
            "Index" => ExprKind::Index(part("lhs")?, part("index")?),
            "Borrow" => {
                ExprKind::Borrow { mutable: word("borrow_kind")? == "Mut", place: part("arg")? }
            }
            "Literal" => literal(node.path(&["lit", "node"])?, word("neg")? == "true", ty)?,
            "NonHirLiteral" => ExprKind::Scalar(scalar(node.field("lit")?, ty)?),
            "ZstLiteral" => ExprKind::Function,
            "Closure" => {
                ExprKind::Closure(type_text::def(node.child(0)?.field("closure_id")?.head())?.index)
            }
            "NamedConst" => ExprKind::Constant(
                def("def_id")?,
                type_text::arguments(&node.field("args")?.flat()),
            ),
            "StaticRef" => ExprKind::Constant(def("def_id")?, Vec::new()),
            "ConstParam" => ExprKind::ConstParam(type_text::ty(word("param")?)),
            "ConstBlock" => ExprKind::ConstBlock(def("did")?.index),
            "Tuple" => ExprKind::Tuple(self.exprs(node.field("fields")?)?),
            "Array" => ExprKind::Array(self.exprs(node.field("fields")?)?),
            "Repeat" => ExprKind::Repeat(part("value")?),
            "Adt" => self.adt(node.child(0)?)?,
            "Call" => self.call(node)?,
            "Binary" => ExprKind::Binary(operator()?, part("lhs")?, part("rhs")?),
            "LogicalOp" if word("op")? == "And" => ExprKind::And(part("lhs")?, part("rhs")?),
            "LogicalOp" if word("op")? == "Or" => ExprKind::Or(part("lhs")?, part("rhs")?),
            "Unary" if word("op")? == "Not" => ExprKind::Not(part("arg")?),
            "Unary" if word("op")? == "Neg" => ExprKind::Negate(part("arg")?),
            "Cast" => ExprKind::Cast(part("source")?),
            "PointerCoercion" if word("cast")? == "Unsize" => ExprKind::Unsize(part("source")?),
            "Assign" => ExprKind::Assign(part("lhs")?, part("rhs")?),
            "AssignOp" => ExprKind::Update(operator()?, part("lhs")?, part("rhs")?),
            "Block" => self.block(node.field("block")?)?,
            "If" => self.conditional(node)?,
            "Match" => self.matching(node)?,
            "Break" => ExprKind::Break(
                node.field("label")?.number()?,
                Box::new(self.expr_or_unit(node.field("value")?)?),
            ),
            "Continue" => ExprKind::Continue(node.field("label")?.number()?),
            "Return" => ExprKind::Return(Box::new(self.expr_or_unit(node.field("value")?)?)),
            other => ExprKind::Unsupported(match other {
                "Let" => "a `let` chain or a `let` guard".into(),
                "RawBorrow" => "a raw pointer".into(),
                "PointerCoercion" => "a coercion to a pointer".into(),
                "InlineAsm" => "inline assembly".into(),
                _ => format!("the expression `{other}`"),
            }),
        })
    }

    fn adt(&self, node: &Node) -> Result<ExprKind> {
        let mut fields = Vec::new();
        for field in &node.field("fields")?.children {
            fields.push((field.field("name")?.number()?, self.expr(field.field("expr")?)?));
        }
        let base = match node.field("base")?.children.first() {
            Some(base) => Some(Box::new(self.expr(base.field("base")?)?)),
            None => None,
        };
        Ok(ExprKind::Adt { variant: node.field("variant_index")?.number()?, fields, base })
    }

    fn call(&self, node: &Node) -> Result<ExprKind> {
        let callee = self.expr(node.field("fun")?)?;
        let args = self.exprs(node.field("args")?)?;
        if !matches!(&callee.ty, Ty::FnItem(def, _) if def.key().starts_with("core::panicking::")) {
            return Ok(ExprKind::Call(Box::new(callee), args));
        }
        // The message is not translated, which is sound unless computing it escapes the panic.
        let message = format!("{args:?}");
        if ["Return(", "Break(", "Continue(", "Try("].iter().any(|jump| message.contains(jump)) {
            return Ok(ExprKind::Unsupported("a jump out of a panic's message".into()));
        }
        Ok(ExprKind::Panic)
    }

    fn block(&self, id: &Node) -> Result<ExprKind> {
        let block = self.entry("blocks", id)?;
        if block.field("targeted_by_break")?.head() == "true" {
            return Ok(ExprKind::Unsupported("a labelled block".into()));
        }
        let optional = |id: &Node| id.optional().map(|id| self.expr(id)).transpose();
        let mut statements = Vec::new();
        for id in &block.field("stmts")?.children {
            let node = self.entry("stmts", id)?.field("kind")?;
            statements.push(if node.head() == "Expr" {
                Statement::Expr(self.expr(node.field("expr")?)?)
            } else {
                let otherwise = node.field("else_block")?.optional().map(|id| self.block(id));
                Statement::Let {
                    pattern: pattern(node.field("pattern")?)?,
                    value: optional(node.field("initializer")?)?.map(Box::new),
                    otherwise: otherwise.transpose()?.map(plain).map(Box::new),
                }
            });
        }
        let last = optional(block.field("expr")?)?;
        Ok(if only_panics(&statements, last.as_ref()) {
            ExprKind::Panic
        } else {
            ExprKind::Block(statements, last.map(Box::new))
        })
    }

    fn conditional(&self, node: &Node) -> Result<ExprKind> {
        let yes = self.expr(node.field("then")?)?;
        let no = self.expr_or_unit(node.field("else_opt")?)?;
        let test = self.unscoped(node.field("cond")?)?;
        if test.head() != "Let" {
            let test = self.expr(node.field("cond")?)?;
            return Ok(ExprKind::If(Box::new(test), Box::new(yes), Box::new(no)));
        }
        let matched = pattern(test.field("pat")?)?;
        let other = Pattern { kind: PatternKind::Wild, ty: matched.ty.clone() };
        let arms = [(matched, yes), (other, no)];
        let arms = arms.map(|(pattern, body)| Arm { pattern, guard: None, body });
        Ok(ExprKind::Match(Box::new(self.expr(test.field("expr")?)?), arms.into()))
    }

    fn matching(&self, node: &Node) -> Result<ExprKind> {
        let scrutinee = self.expr(node.field("scrutinee")?)?;
        let mut arms = Vec::new();
        for id in &node.field("arms")?.children {
            let arm = self.entry("arms", id)?;
            arms.push(Arm {
                pattern: pattern(arm.field("pattern")?)?,
                guard: arm.field("guard")?.optional().map(|id| self.expr(id)).transpose()?,
                body: self.expr(arm.field("body")?)?,
            });
        }
        match node.field("match_source")?.head() {
            "ForLoopDesugar" if arms.len() == 1 => {
                for_loop(scrutinee, arms).ok_or_else(|| malformed("a `for` loop"))
            }
            "TryDesugar" => question_mark(scrutinee, arms).ok_or_else(|| malformed("a `?`")),
            _ => Ok(ExprKind::Match(Box::new(scrutinee), arms)),
        }
    }
}

fn plain(kind: ExprKind) -> Expr {
    Expr { kind, ty: Ty::UNIT, span: None }
}

/// Undoes the `&mut *` that rustc puts around a block or a choice whose value is a reference.
fn without_reborrow(mut expr: Expr) -> Expr {
    if let ExprKind::Borrow { place, .. } = &mut expr.kind
        && let ExprKind::Deref(inner) = &mut place.kind
        && inner.ty == expr.ty
        && matches!(inner.kind, ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Match(..))
    {
        return std::mem::replace(inner, plain(ExprKind::Panic));
    }
    expr
}

/// Whether a block does nothing before it panics, but name the kind of `assert_eq!` that failed.
fn only_panics(statements: &[Statement], last: Option<&Expr>) -> bool {
    let names_kind = |statement: &&Statement| {
        matches!(statement, Statement::Let { pattern, .. }
            if pattern.ty == Ty::adt("core::panicking::AssertKind", Vec::new()))
    };
    let first = match statements.iter().find(|statement| !names_kind(statement)) {
        Some(Statement::Expr(first)) => Some(first),
        Some(Statement::Let { .. }) => None,
        None => last,
    };
    first.is_some_and(|first| matches!(first.kind, ExprKind::Panic))
}

fn sole_argument(call: Expr) -> Option<Box<Expr>> {
    let ExprKind::Call(_, mut args) = call.kind else { return None };
    args.pop().map(Box::new)
}

/// Undoes `match into_iter(items) { it => loop { match next(&mut it) { … Some(p) => body } } }`.
fn for_loop(scrutinee: Expr, mut arms: Vec<Arm>) -> Option<ExprKind> {
    let ExprKind::Loop(label, turn) = arms.pop()?.body.kind else { return None };
    let ExprKind::Block(mut statements, None) = turn.kind else { return None };
    let Statement::Expr(step) = statements.pop()? else { return None };
    let ExprKind::Match(_, mut arms) = step.kind else { return None };
    let Arm { pattern, body, .. } = arms.pop()?;
    let PatternKind::Variant(1, mut fields) = pattern.kind else { return None };
    let (items, pattern) = (sole_argument(scrutinee)?, Box::new(fields.pop()?.1));
    Some(ExprKind::For { label, items, pattern, body: Box::new(body) })
}

/// Undoes `match branch(operand) { Break(r) => return from_residual(r), Continue(v) => v }`.
fn question_mark(scrutinee: Expr, mut arms: Vec<Arm>) -> Option<ExprKind> {
    let mut result = arms.pop()?.body;
    let ExprKind::Return(value) = &arms.first()?.body.kind else { return None };
    // A coercion of the result is applied to `v`, within its arm.
    let mut v = &mut result;
    while !matches!(v.kind, ExprKind::Local(_)) {
        v = match &mut v.kind {
            ExprKind::Unsize(inner) | ExprKind::Deref(inner) => inner,
            ExprKind::Borrow { place, .. } => place,
            _ => return None,
        };
    }
    v.kind = ExprKind::Try(sole_argument(scrutinee)?, value.ty.clone());
    Some(result.kind)
}

fn literal(node: &Node, negated: bool, ty: &Ty) -> Result<ExprKind> {
    Ok(match (node.head(), ty) {
        ("Int" | "Byte", Ty::Int(int)) => {
            let value = node.child(0)?.number::<u128>()?.cast_signed();
            ExprKind::Scalar(int.wrap(if negated { value.wrapping_neg() } else { value }))
        }
        ("Bool", _) => ExprKind::Scalar((node.child(0)?.head() == "true").into()),
        ("ByteStr", _) => {
            let bytes = node.child(0)?.children.iter().map(Node::number);
            ExprKind::Bytes(bytes.collect::<Result<_>>()?)
        }
        ("Str", _) => ExprKind::Text(node.child(0)?.head().to_owned()),
        _ => ExprKind::Unsupported(format!("a literal of type `{ty}`")),
    })
}

/// Reads the bits in `0x1f`, `Leaf(0x1f)` or the like as a value of type `ty`.
fn scalar(node: &Node, ty: &Ty) -> Result<i128> {
    let text = node.flat();
    let digits = text.rsplit_once("0x").map_or("", |(_, rest)| rest.trim_end_matches([')', ' ']));
    let bits = u128::from_str_radix(digits, 16).map_err(|_| malformed(&text))?.cast_signed();
    Ok(if let Ty::Int(int) = ty { int.wrap(bits) } else { bits })
}

fn pattern(node: &Node) -> Result<Pattern> {
    let ty = type_text::ty(&node.field("ty")?.flat());
    let node = node.field("kind")?;
    let list = |key| node.field(key)?.children.iter().map(pattern).collect::<Result<Vec<_>>>();
    let optional = |key| node.field(key)?.optional().map(pattern).transpose();
    let fields = || {
        let field = |f: &Node| Ok((f.field("field")?.number()?, pattern(f.field("pattern")?)?));
        node.field("subpatterns")?.children.iter().map(field).collect::<Result<Vec<_>>>()
    };
    let is_scalar = matches!(ty, Ty::Int(_) | Ty::Bool);
    let kind = match node.head() {
        "Wild" => PatternKind::Wild,
        "Binding" => PatternKind::Binding {
            id: node.field("var")?.number()?,
            name: node.field("name")?.head().trim_matches('"').to_owned(),
            ty: type_text::ty(&node.field("ty")?.flat()),
            inner: optional("subpattern")?.map(Box::new),
        },
        "Deref" => PatternKind::Deref(Box::new(pattern(node.field("subpattern")?)?)),
        "Leaf" => PatternKind::Fields(fields()?),
        "Variant" => PatternKind::Variant(node.field("variant_index")?.number()?, fields()?),
        "Array" => match optional("slice")?.map(|rest| rest.kind) {
            None | Some(PatternKind::Wild) => PatternKind::Array(list("prefix")?, list("suffix")?),
            Some(_) => PatternKind::Unsupported("a name for the rest of an array".into()),
        },
        "Constant" if is_scalar => {
            PatternKind::Scalar(scalar(node.path(&["value", "valtree"])?, &ty)?)
        }
        "Range" if is_scalar => {
            let range = node.child(0)?;
            let end = |key| range.field(key)?.children.first().map(|n| scalar(n, &ty)).transpose();
            let inclusive = range.field("end")?.head() == "Included";
            PatternKind::Range { low: end("lo")?, high: end("hi")?, inclusive }
        }
        "Or" => PatternKind::Or(list("pats")?),
        other => PatternKind::Unsupported(format!("a {} pattern on `{ty}`", other.to_lowercase())),
    };
    Ok(Pattern { kind, ty })
}
