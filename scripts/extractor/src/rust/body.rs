//! Typed bodies of functions, closures and constants, with every implicit step written out.

use super::types::{Def, Ty};
use crate::error::Span;

/// Identifies a local variable within a function and its closures.
pub type LocalId = u32;

/// Identifies a loop within a function.
pub type Label = u32;

#[derive(Debug)]
pub struct Body {
    pub params: Vec<Pattern>,
    pub value: Expr,
}

impl Body {
    /// Whether the body is `{ *parameter }`.
    pub fn only_dereferences(&self) -> bool {
        let ExprKind::Block(statements, Some(last)) = &self.value.kind else { return false };
        let ExprKind::Deref(reference) = &last.kind else { return false };
        statements.is_empty() && matches!(reference.kind, ExprKind::Local(_))
    }
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    /// Absent in the expansion of another crate's macro.
    pub span: Option<Span>,
}

#[derive(Debug)]
pub enum ExprKind {
    Local(LocalId),
    Deref(Box<Expr>),
    Field(Box<Expr>, usize),
    Index(Box<Expr>, Box<Expr>),
    Borrow {
        mutable: bool,
        place: Box<Expr>,
    },
    /// An integer, as `Int::wrap` gives it, or a `bool`.
    Scalar(i128),
    Bytes(Vec<u8>),
    /// A string, in quotes.
    Text(String),
    /// A function; the type says which.
    Function,
    Closure(u32),
    /// A constant or a static.
    Constant(Def, Vec<Ty>),
    ConstParam(Ty),
    ConstBlock(u32),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Repeat(Box<Expr>),
    Adt {
        variant: usize,
        fields: Vec<(usize, Expr)>,
        base: Option<Box<Expr>>,
    },
    Call(Box<Expr>, Vec<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Cast(Box<Expr>),
    Unsize(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    Update(Operator, Box<Expr>, Box<Expr>),
    Block(Vec<Statement>, Option<Box<Expr>>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    /// The `?` operator, with the type that the function returns.
    Try(Box<Expr>, Ty),
    Loop(Label, Box<Expr>),
    For {
        label: Label,
        items: Box<Expr>,
        pattern: Box<Pattern>,
        body: Box<Expr>,
    },
    Break(Label, Box<Expr>),
    Continue(Label),
    Return(Box<Expr>),
    Panic,
    /// Described in words; an error if it is translated.
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Operator {
    /// Reads the name of an operator or of its trait's method, in any case.
    pub fn parse(name: &str) -> Option<Self> {
        Some(match name.to_lowercase().as_str() {
            "add" => Self::Add,
            "sub" => Self::Sub,
            "mul" => Self::Mul,
            "div" => Self::Div,
            "rem" => Self::Rem,
            "shl" => Self::Shl,
            "shr" => Self::Shr,
            "bitand" => Self::BitAnd,
            "bitor" => Self::BitOr,
            "bitxor" => Self::BitXor,
            "eq" => Self::Eq,
            "ne" => Self::Ne,
            "lt" => Self::Lt,
            "le" => Self::Le,
            "gt" => Self::Gt,
            "ge" => Self::Ge,
            _ => return None,
        })
    }
}

#[derive(Debug)]
pub enum Statement {
    Expr(Expr),
    Let { pattern: Pattern, value: Option<Box<Expr>>, otherwise: Option<Box<Expr>> },
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
}

#[derive(Debug)]
pub enum PatternKind {
    Wild,
    /// A variable. Its type is a reference to the pattern's if it binds by reference.
    Binding {
        id: LocalId,
        name: String,
        ty: Ty,
        inner: Option<Box<Pattern>>,
    },
    Deref(Box<Pattern>),
    /// A tuple or a struct.
    Fields(Vec<(usize, Pattern)>),
    Variant(usize, Vec<(usize, Pattern)>),
    /// An array: its first elements and its last.
    Array(Vec<Pattern>, Vec<Pattern>),
    Scalar(i128),
    Range {
        low: Option<i128>,
        high: Option<i128>,
        inclusive: bool,
    },
    Or(Vec<Pattern>),
    Unsupported(String),
}

impl Pattern {
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            PatternKind::Binding { inner: Some(inner), .. } | PatternKind::Deref(inner) => {
                vec![inner]
            }
            PatternKind::Fields(fields) | PatternKind::Variant(_, fields) => {
                fields.iter().map(|(_, pattern)| pattern).collect()
            }
            PatternKind::Array(first, last) => first.iter().chain(last).collect(),
            PatternKind::Or(choices) => choices.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds of the pattern or of any within it.
    pub fn contains(&self, test: &dyn Fn(&PatternKind) -> bool) -> bool {
        test(&self.kind) || self.parts().into_iter().any(|part| part.contains(test))
    }

    pub fn has_variant(&self) -> bool {
        self.contains(&|kind| matches!(kind, PatternKind::Variant(..)))
    }

    pub fn is_refutable(&self) -> bool {
        use PatternKind::{Or, Range, Scalar, Unsupported, Variant};
        self.contains(&|kind| {
            matches!(kind, Variant(..) | Scalar(_) | Range { .. } | Or(_) | Unsupported(_))
        })
    }

    /// Whether a variable of the pattern can write to the matched place.
    pub fn lends(&self) -> bool {
        self.contains(&|kind| matches!(kind, PatternKind::Binding { ty, .. } if ty.lends()))
    }
}
