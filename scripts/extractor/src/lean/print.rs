//! Writes a declaration as text, choosing names so that none hides another that is needed.

use super::syntax::{Declaration, Form, Shape, Statement, Term, Var};
use super::wrap::{WIDTH, wrap};
use std::collections::{BTreeMap, BTreeSet};

/// Words that Lean reserves and Rust does not.
const KEYWORDS: &str = "Prop Sort Type abbrev at attribute axiom by calc catch class def deriving \
    do end example exists export extends finally forall from fun have import include inductive \
    infix infixl infixr initialize instance lemma local macro meta mutual namespace nat_lit nofun \
    nomatch noncomputable nonrec notation omit opaque open partial postfix prefix private \
    protected public repeat scoped seal section show sorry structure suffices syntax then theorem \
    try universe unless unseal until using variable with";

/// Constructors that are in scope everywhere, which a pattern would not take for variables.
const CONSTRUCTORS: [&str; 7] = ["ok", "fail", "cont", "done", "some", "none", "decide"];

/// What the declarations around the one being printed tell the printer.
pub struct Surroundings<'a> {
    /// The crate's namespace.
    pub namespace: &'a str,
    /// Every name in the crate's namespace, and every prefix of one.
    pub names: &'a BTreeSet<String>,
    /// The folder that source files are shown as being in.
    pub source_folder: &'a str,
}

pub fn declaration(
    declaration: &Declaration,
    takes_cpu: bool,
    surroundings: &Surroundings,
) -> Result<String, String> {
    let mut printer = Printer::new(declaration, surroundings)?;
    let origin = &declaration.origin;
    let source =
        format!("({}/{}:{})", surroundings.source_folder, origin.span.file, origin.span.line);
    let separator = if origin.description.len() + source.len() + 8 > WIDTH { "\n" } else { " " };
    let doc = format!("/-- {}{separator}{source} -/", origin.description);
    printer.declaration(declaration, takes_cpu);
    Ok(format!("{doc}\n{}", printer.text))
}

/// `name`, as an identifier.
pub fn escape(name: &str) -> String {
    let reserved = KEYWORDS.split_whitespace().any(|keyword| keyword == name);
    if reserved { format!("«{name}»") } else { name.to_owned() }
}

fn first_segment(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

fn ids<'t>(terms: impl IntoIterator<Item = &'t Term>) -> BTreeSet<u64> {
    terms.into_iter().flat_map(Term::vars).map(|var| var.id()).collect()
}

struct Printer<'a> {
    namespace: &'a str,
    /// First segments that Lean would not look up in the crate's namespace from here.
    hidden: BTreeSet<String>,
    /// Names that no variable may take.
    reserved: BTreeSet<String>,
    names: BTreeMap<u64, String>,
    /// The variable that each name stands for at this point.
    scope: BTreeMap<String, u64>,
    text: String,
}

impl<'a> Printer<'a> {
    fn new(declaration: &Declaration, surroundings: &Surroundings<'a>) -> Result<Self, String> {
        let mut printer = Self {
            namespace: surroundings.namespace,
            hidden: declaration.members().into_iter().collect(),
            reserved: CONSTRUCTORS.map(str::to_owned).into(),
            names: BTreeMap::new(),
            scope: BTreeMap::new(),
            text: String::new(),
        };
        printer.reserved.extend(declaration.members());
        printer.reserved.insert(surroundings.namespace.to_owned());
        let name = &declaration.name;
        let prefixes: Vec<_> = name.match_indices('.').map(|(end, _)| &name[..=end]).collect();
        let mut clash = None;
        declaration.walk(&mut |term| {
            let (Term::Item(used) | Term::Model(used)) = term else { return };
            let first = first_segment(used);
            let declared = |prefix: &str| surroundings.names.contains(&format!("{prefix}{first}"));
            if prefixes.iter().any(|prefix| declared(prefix)) {
                printer.hidden.insert(first.to_owned());
            }
            if matches!(term, Term::Model(_)) && (printer.hidden.contains(first) || declared("")) {
                clash = Some(first.to_owned());
            }
            printer.reserved.insert(first.to_owned());
        });
        clash.map_or(Ok(printer), Err)
    }

    fn declaration(&mut self, declaration: &Declaration, takes_cpu: bool) {
        let mut needed = BTreeSet::new();
        declaration.walk(&mut |term| {
            if let Term::Var(var) = term {
                needed.insert(var.id());
            }
        });
        let mut words = vec![escape(&declaration.name)];
        words.extend(takes_cpu.then(|| "[Cpu]".to_owned()));
        words.extend(declaration.binders.iter().map(|var| self.binder(var, &needed)));
        let head = words.join(" ");
        match &declaration.shape {
            Shape::Fallible { ty, body } => {
                let ty = self.term(ty);
                self.line(0, &format!("def {head} : {ty} := do"));
                self.block(2, body);
            }
            Shape::Pure { ty, body } => {
                let ty = self.term(ty);
                self.line(0, &format!("def {head} : {ty} :="));
                self.block(2, body);
            }
            Shape::Abbreviation(body) => {
                let body = self.term(body);
                self.line(0, &format!("abbrev {head} := {body}"));
            }
            Shape::Dictionary { ty, fields } => {
                let ty = self.term(ty);
                self.line(0, &format!("@[reducible] def {head} : {ty} where"));
                for (name, value) in fields {
                    let value = self.term(value);
                    self.line(2, &format!("{} := {value}", escape(name)));
                }
            }
            Shape::Structure(fields) => {
                self.line(0, &format!("structure {head} where"));
                for field in fields {
                    let name = field.hint().unwrap_or_default();
                    let ty = self.term(field.ty());
                    self.line(2, &format!("{} : {ty}", escape(&name)));
                    self.scope.insert(name.clone(), field.id());
                    self.names.insert(field.id(), name);
                }
            }
            Shape::Inductive(constructors) => {
                self.line(0, &format!("inductive {head} : Type where"));
                for (name, fields) in constructors {
                    let scope = self.scope.clone();
                    needed.extend(fields.iter().map(Var::id));
                    let mut words = vec![escape(name)];
                    words.extend(fields.iter().map(|field| self.binder(field, &needed)));
                    self.line(2, &format!("| {}", words.join(" ")));
                    self.scope = scope;
                }
            }
        }
    }

    fn line(&mut self, indent: usize, line: &str) {
        self.text += &wrap(indent, line);
    }

    /// Names `var`, hiding no variable that is `needed` afterwards. An unneeded one is marked `_`.
    fn bind(&mut self, var: &Var, needed: &dyn Fn(u64) -> bool) -> String {
        let hint = var.hint().unwrap_or_else(|| "t".into());
        let marked = needed(var.id()) || hint.starts_with('_');
        let stem = if marked { hint } else { format!("_{hint}") };
        let mut name = stem.clone();
        for number in 1.. {
            if !self.reserved.contains(&name) && !self.scope.get(&name).is_some_and(|&v| needed(v))
            {
                break;
            }
            let separator = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
            name = format!("{stem}{separator}{number}");
        }
        self.scope.insert(name.clone(), var.id());
        self.names.insert(var.id(), name.clone());
        escape(&name)
    }

    fn binder(&mut self, var: &Var, needed: &BTreeSet<u64>) -> String {
        let ty = self.term(var.ty());
        let name = self.bind(var, &|id| needed.contains(&id));
        if var.is_implicit() { format!("{{{name} : {ty}}}") } else { format!("({name} : {ty})") }
    }

    fn pattern(&mut self, pattern: &Term, needed: &dyn Fn(u64) -> bool) -> String {
        for var in pattern.vars() {
            if needed(var.id()) {
                self.bind(&var, needed);
            } else {
                self.names.insert(var.id(), "_".into());
            }
        }
        self.term(pattern)
    }

    /// Writes the lines of a computation, or of a pure term after its `let`s.
    fn block(&mut self, indent: usize, block: &Term) {
        let scope = self.scope.clone();
        match block {
            Term::Do(statements, last) => {
                let mut last_use = BTreeMap::new();
                for (index, value) in
                    statements.iter().map(|s| &s.value).chain([&**last]).enumerate()
                {
                    last_use.extend(value.vars().iter().map(|var| (var.id(), index)));
                }
                for (index, statement) in statements.iter().enumerate() {
                    self.statement(indent, statement, &|id| last_use.get(&id) > Some(&index));
                }
                self.block(indent, last);
            }
            Term::Node(Form::If, _) => self.conditional(indent, "if", block),
            Term::Node(Form::Match, parts) => {
                let scrutinee = self.term(&parts[0]);
                self.line(indent, &format!("match {scrutinee} with"));
                for arm in parts[1..].chunks(2) {
                    let needed = ids(&arm[1..]);
                    let pattern = self.pattern(&arm[0], &|id| needed.contains(&id));
                    self.line(indent, &format!("| {pattern} =>"));
                    self.block(indent + 2, &arm[1]);
                    self.scope = scope.clone();
                }
            }
            _ => {
                let text = self.term(block);
                self.line(indent, &text);
            }
        }
        self.scope = scope;
    }

    fn conditional(&mut self, indent: usize, keyword: &str, term: &Term) {
        let Term::Node(Form::If, parts) = term else {
            self.line(indent, "else");
            return self.block(indent + 2, term);
        };
        let test = self.condition(&parts[0]);
        self.line(indent, &format!("{keyword} {test} then"));
        self.block(indent + 2, &parts[1]);
        self.conditional(indent, "else if", &parts[2]);
    }

    fn statement(&mut self, indent: usize, statement: &Statement, needed: &dyn Fn(u64) -> bool) {
        let arrow = if statement.fallible { "←" } else { ":=" };
        if let Term::Node(Form::Typed, parts) = &statement.value
            && statement.fallible
        {
            // In parentheses, a choice is one term, and `do` makes no join point after it.
            let outer = std::mem::take(&mut self.text);
            self.block(indent + 2, &parts[0]);
            let (inner, ty) = (std::mem::replace(&mut self.text, outer), self.term(&parts[1]));
            let pattern = self.pattern(&statement.pattern, needed);
            let pattern = if pattern == "()" { "_" } else { &pattern };
            self.line(indent, &format!("let {pattern} {arrow} (do"));
            self.text.push_str(&inner);
            return self.line(indent + 2, &format!(": {ty})"));
        }
        let value = self.term(&statement.value);
        if statement.pattern == Term::UNIT {
            return self.line(indent, &value);
        }
        let pattern = self.pattern(&statement.pattern, needed);
        self.line(indent, &format!("let {pattern} {arrow} {value}"));
    }

    fn join(&mut self, parts: &[Term], separator: &str, print: Print<'a>) -> String {
        parts.iter().map(|part| print(self, part)).collect::<Vec<_>>().join(separator)
    }

    /// A `bool`, as a `Prop` where that is natural.
    fn condition(&mut self, term: &Term) -> String {
        match term {
            Term::Node(Form::Relation(symbol), parts) => {
                self.join(parts, &format!(" {symbol} "), Self::operand)
            }
            Term::Node(Form::And, parts) => self.join(parts, " ∧ ", Self::inner_condition),
            Term::Node(Form::Or, parts) => self.join(parts, " ∨ ", Self::inner_condition),
            Term::Node(Form::Not, parts) => format!("¬ {}", self.inner_condition(&parts[0])),
            _ => self.operand(term),
        }
    }

    fn inner_condition(&mut self, term: &Term) -> String {
        let text = self.condition(term);
        if matches!(term, Term::Node(Form::And | Form::Or, _)) { format!("({text})") } else { text }
    }

    /// A term beside an operator.
    fn operand(&mut self, term: &Term) -> String {
        if matches!(term, Term::Node(Form::Apply, _)) {
            self.term(term)
        } else {
            self.argument(term)
        }
    }

    /// A term after a function.
    fn argument(&mut self, term: &Term) -> String {
        let text = self.term(term);
        match term {
            Term::Node(Form::Tuple | Form::List | Form::Field(_) | Form::Typed, _)
            | Term::Node(Form::Record(_) | Form::With(_), _) => text,
            Term::Node(..) => format!("({text})"),
            _ => text,
        }
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Var(var) => {
                let name = &self.names[&var.id()];
                let in_scope = name == "_" || self.scope.get(name) == Some(&var.id());
                assert!(in_scope, "`{name}` stands for another variable here");
                escape(name)
            }
            Term::Item(name) if self.hidden.contains(first_segment(name)) => {
                format!("{}.{name}", self.namespace)
            }
            Term::Item(name) => escape(name),
            Term::Model(text) | Term::Atom(text) => text.clone(),
            Term::Node(form, parts) => self.node(term, form, parts),
            Term::Do(..) | Term::Pending(_) => unreachable!("a block is never part of a term"),
        }
    }

    fn node(&mut self, whole: &Term, form: &Form, parts: &[Term]) -> String {
        match form {
            Form::Apply => self.join(parts, " ", Self::argument),
            Form::Infix(symbol) => self.join(parts, &format!(" {symbol} "), Self::operand),
            Form::Prefix(symbol) => format!("{symbol} {}", self.argument(&parts[0])),
            Form::Relation(_) => format!("decide ({})", self.condition(whole)),
            Form::And => self.join(parts, " && ", Self::operand),
            Form::Or => self.join(parts, " || ", Self::operand),
            Form::Not => format!("!{}", self.argument(&parts[0])),
            Form::Assert => format!("massert ({})", self.condition(&parts[0])),
            Form::Tuple => format!("({})", self.join(parts, ", ", Self::term)),
            Form::List => format!("[{}]", self.join(parts, ", ", Self::term)),
            Form::Field(name) => match &parts[0] {
                Term::Var(_) | Term::Node(..) => format!("{}.{name}", self.argument(&parts[0])),
                global => format!("({}).{name}", self.term(global)),
            },
            Form::Record(names) => {
                let fields = names.iter().zip(parts);
                let fields: Vec<_> = fields
                    .map(|(name, v)| format!("{} := {}", escape(name), self.term(v)))
                    .collect();
                format!("{{ {} : {} }}", fields.join(", "), self.term(&parts[names.len()]))
            }
            Form::With(name) => {
                let (old, value) =
                    (self.term(&parts[0]), self.join(&parts[1..], " : ", Self::term));
                format!("{{ {old} with {} := {value} }}", escape(name))
            }
            Form::Typed => format!("({})", self.join(parts, " : ", Self::term)),
            Form::Lambda | Form::Pi => self.abstraction(form, parts),
            Form::Select => {
                let test = self.condition(&parts[0]);
                format!("if {test} then {}", self.join(&parts[1..], " else ", Self::operand))
            }
            Form::Alternatives => self.join(parts, " | ", Self::term),
            Form::If | Form::Match => unreachable!("a computation is never part of a term"),
        }
    }

    fn abstraction(&mut self, form: &Form, parts: &[Term]) -> String {
        let scope = self.scope.clone();
        let (binders, body) = parts.split_at(parts.len() - 1);
        let mut words = Vec::new();
        for (index, binder) in binders.iter().enumerate() {
            let var = &binder.vars()[0];
            let needed = ids(&parts[index + 1..]);
            words.push(if *form == Form::Pi {
                format!("{} →", self.binder(var, &needed))
            } else {
                let name = self.bind(var, &|id| needed.contains(&id));
                if var.is_implicit() { format!("{{{name}}}") } else { name }
            });
        }
        let (words, body) = (words.join(" "), self.term(&body[0]));
        self.scope = scope;
        if *form == Form::Pi { format!("{words} {body}") } else { format!("fun {words} => {body}") }
    }
}

type Print<'a> = fn(&mut Printer<'a>, &Term) -> String;
