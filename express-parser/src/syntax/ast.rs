//! The syntax tree: what the text says, with names in lower case and not yet resolved.
//!
//! A `span` is the bytes of its file that a declaration takes, for the linker to copy.

use std::ops::Range;

use crate::diagnostic::Position;
use crate::ir::{AggregateKind, Operator};

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub at: Position,
}

pub struct Schema<'s> {
    pub name: Name,
    pub span: Range<usize>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration<'s>>,
}

pub struct Interface {
    /// USE FROM, not REFERENCE FROM.
    pub is_use: bool,
    pub schema: Name,
    /// Each item with its new name. None listed means all.
    pub items: Vec<(Name, Option<Name>)>,
}

pub enum Declaration<'s> {
    Entity(Entity<'s>),
    Type(TypeDecl<'s>),
    Function(Algorithm<'s>),
    Rule(Rule<'s>),
    Constant(Constant<'s>),
    SubtypeConstraint(Name, SubtypeConstraint),
}

pub struct Constant<'s> {
    pub name: Name,
    pub span: Range<usize>,
    pub ty: Type,
    pub value: Formula<'s>,
}

pub struct TypeDecl<'s> {
    pub name: Name,
    pub span: Range<usize>,
    pub underlying: Underlying,
    pub where_rules: Vec<WhereRule<'s>>,
}

pub enum Underlying {
    Concrete(Type),
    Constructed(Constructed),
}

/// A SELECT or an ENUMERATION.
#[derive(Default)]
pub struct Constructed {
    pub span: Range<usize>,
    pub is_select: bool,
    pub extensible: bool,
    pub entities_only: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Clone)]
pub struct Type {
    /// Outermost first.
    pub aggregations: Vec<Aggregation>,
    pub base: BaseType,
}

#[derive(Clone)]
pub struct Aggregation {
    pub kind: AggregateKind,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
}

#[derive(Clone)]
pub enum BaseType {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Generic,
    GenericEntity,
    Named(Name),
}

#[derive(Clone)]
pub struct Width {
    pub length: Expr,
    pub fixed: bool,
}

pub struct Entity<'s> {
    pub name: Name,
    pub span: Range<usize>,
    pub constraint: SubtypeConstraint,
    /// From the end of the name up to SUBTYPE OF or the semicolon.
    pub constraint_span: Range<usize>,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<Attribute<'s>>,
    pub unique_rules: Vec<UniqueRule<'s>>,
    pub where_rules: Vec<WhereRule<'s>>,
}

#[derive(Default)]
pub struct SubtypeConstraint {
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub expression: Option<SubtypeExpr>,
}

pub enum SubtypeExpr {
    Entity(Name),
    OneOf(Vec<SubtypeExpr>),
    And(Vec<SubtypeExpr>),
    AndOr(Vec<SubtypeExpr>),
}

/// `name`, or `SELF\group.name RENAMED renamed`.
pub struct AttributeName {
    pub group: Option<Name>,
    pub name: Name,
    pub renamed: Option<Name>,
}

impl AttributeName {
    /// The name that the attribute has from here on.
    pub fn current(&self) -> &Name {
        self.renamed.as_ref().unwrap_or(&self.name)
    }
}

pub struct Attribute<'s> {
    pub name: AttributeName,
    pub ty: Type,
    pub kind: AttributeKind<'s>,
}

pub enum AttributeKind<'s> {
    Explicit {
        optional: bool,
    },
    Derived(Formula<'s>),
    Inverse {
        entity: Option<Name>,
        attribute: Name,
    },
}

pub struct UniqueRule<'s> {
    pub label: Option<Name>,
    pub text: &'s str,
    pub attributes: Vec<AttributeName>,
}

pub struct WhereRule<'s> {
    pub label: Option<Name>,
    pub formula: Formula<'s>,
}

pub struct Formula<'s> {
    pub text: &'s str,
    pub expr: Expr,
}

/// A FUNCTION, a PROCEDURE, or the part of a RULE before WHERE.
pub struct Algorithm<'s> {
    pub name: Name,
    pub span: Range<usize>,
    pub text: &'s str,
    pub parameters: Vec<Variable>,
    pub result: Option<Type>,
    pub declarations: Vec<Declaration<'s>>,
    pub locals: Vec<Variable>,
    pub body: Vec<Statement>,
}

pub struct Rule<'s> {
    pub algorithm: Algorithm<'s>,
    pub entities: Vec<Name>,
    pub where_rules: Vec<WhereRule<'s>>,
}

pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub by_reference: bool,
    pub initial: Option<Expr>,
}

pub enum Statement {
    Assign(Expr, Expr),
    Call(Name, Vec<Expr>),
    Alias(Name, Expr, Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Position, Option<Expr>),
    Escape(Position),
    Skip(Position),
}

#[derive(Default)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

pub struct Counter {
    pub variable: Name,
    pub from: Expr,
    pub to: Expr,
    pub step: Option<Expr>,
}

#[derive(Clone)]
pub struct Expr {
    pub at: Position,
    /// The levels of the tree from here down.
    pub height: usize,
    pub kind: ExprKind,
}

#[derive(Clone)]
pub enum ExprKind {
    Indeterminate,
    Integer(i64),
    Real(f64),
    String(String),
    Bits(String),
    Name(Name),
    Call(Name, Vec<Expr>),
    Attribute(Box<Expr>, Name),
    Group(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<[Expr; 3]>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// The low bound, the item and the high bound, and the operators between them.
    Interval(Box<[Expr; 3]>, [Operator; 2]),
    Aggregate(Vec<(Expr, Option<Expr>)>),
    Query(Name, Box<Expr>, Box<Expr>),
}

impl ExprKind {
    /// The height of the highest operand.
    pub fn operand_height(&self) -> usize {
        let highest = |all: &[Expr]| all.iter().map(|expr| expr.height).max().unwrap_or(0);
        match self {
            Self::Indeterminate
            | Self::Integer(_)
            | Self::Real(_)
            | Self::String(_)
            | Self::Bits(_)
            | Self::Name(_) => 0,
            Self::Attribute(a, _) | Self::Group(a, _) | Self::Not(a) | Self::Negate(a) => a.height,
            Self::Index(a, b) | Self::Binary(_, a, b) | Self::Query(_, a, b) => {
                a.height.max(b.height)
            }
            Self::Slice(all) => highest(&all[..]),
            Self::Interval(all, _) => highest(&all[..]) + 1,
            Self::Call(_, all) => highest(all),
            Self::Aggregate(elements) => elements
                .iter()
                .flat_map(|(element, count)| count.iter().chain([element]))
                .map(|expr| expr.height)
                .max()
                .unwrap_or(0),
        }
    }
}
