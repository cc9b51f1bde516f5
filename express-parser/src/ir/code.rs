//! Expressions and statements.

use serde::{Deserialize, Serialize};

use super::{AttributeId, ConstantId, EntityId, FunctionId, Place, SymbolId, TypeId, VariableId};

/// An expression, with every name resolved.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Expr {
    /// `?`.
    Indeterminate,
    /// An integer literal.
    Integer(i64),
    /// A real literal, PI or CONST_E.
    Real(f64),
    /// TRUE, FALSE, or UNKNOWN as `None`.
    Logical(Option<bool>),
    /// A string literal, decoded.
    String(String),
    /// A binary literal, as the characters `0` and `1`.
    Bits(String),
    /// An enumeration item, and a type that declares it.
    Item(TypeId, SymbolId),
    /// SELF. A bare attribute name is an [`Expr::Attribute`] of this.
    This,
    /// A variable.
    Variable(VariableId),
    /// A constant.
    Constant(ConstantId),
    /// All instances of an entity.
    Extent(EntityId),
    /// `base.attribute`.
    Attribute(Box<Expr>, AttributeRef),
    /// `base\entity`.
    Group(Box<Expr>, EntityId),
    /// `base[index]`.
    Index(Box<Expr>, Box<Expr>),
    /// `base[from:to]`.
    Slice(Box<Expr>, Box<Expr>, Box<Expr>),
    /// NOT.
    Not(Box<Expr>),
    /// Unary minus.
    Negate(Box<Expr>),
    /// An operator between two operands. An interval is two comparisons in [`Operator::Interval`].
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `[element : repetitions, ...]`.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// `QUERY(variable <* source | condition)`.
    Query(VariableId, Box<Expr>, Box<Expr>),
    /// A call of a built-in function.
    Builtin(Builtin, Vec<Expr>),
    /// A call of one of the schema's functions.
    Call(FunctionId, Vec<Expr>),
    /// An entity constructor, with its arguments as written.
    Construct(EntityId, Vec<Expr>),
    /// `defined_type(value)`, and the conversion of a value to the type that it is assigned to.
    Convert(TypeId, Box<Expr>),
}

/// The attribute that a qualifier names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum AttributeRef {
    /// The operand's static type has it: this is its first declaration.
    Declared(AttributeId),
    /// It depends on the value: a member of a SELECT, a subtype or a GENERIC.
    Named(SymbolId),
}

/// An operator between two operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant is the operator of that name")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Power,
    And,
    Or,
    Xor,
    /// Joins the two comparisons of `{low < item < high}`: UNKNOWN if either is.
    Interval,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `:=:`.
    Same,
    /// `:<>:`.
    NotSame,
    In,
    Like,
    /// `||`.
    Combine,
}

/// A built-in function of ISO 10303-11, clause 15.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant is the function of that name")]
pub enum Builtin {
    Abs,
    Acos,
    Asin,
    Atan,
    Blength,
    Cos,
    Exists,
    Exp,
    Format,
    Hibound,
    Hiindex,
    Length,
    Lobound,
    Log,
    Log2,
    Log10,
    Loindex,
    Nvl,
    Odd,
    Rolesof,
    Sin,
    Sizeof,
    Sqrt,
    Tan,
    Typeof,
    Usedin,
    Value,
    ValueIn,
    ValueUnique,
}

/// A statement. BEGIN blocks are flattened, and an ALIAS is replaced by what it names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Statement {
    /// `place := value`.
    Assign(Place, Expr),
    /// IF, with its THEN and ELSE parts.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// CASE, with its selector, its labelled actions and OTHERWISE.
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    /// REPEAT.
    Repeat(Box<Repeat>),
    /// A call of one of the schema's procedures.
    Call(FunctionId, Vec<Argument>),
    /// `INSERT(list, element, position)`.
    Insert(Place, Expr, Expr),
    /// `REMOVE(list, position)`.
    Remove(Place, Expr),
    /// RETURN.
    Return(Option<Expr>),
    /// ESCAPE.
    Escape,
    /// SKIP.
    Skip,
}

/// An argument of a procedure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Argument {
    /// Passed by value.
    Value(Expr),
    /// Passed to a VAR parameter.
    Reference(Place),
}

/// A REPEAT statement.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Repeat {
    /// `variable := from TO to BY step`.
    pub counter: Option<Counter>,
    /// WHILE.
    pub while_condition: Option<Expr>,
    /// UNTIL.
    pub until_condition: Option<Expr>,
    /// What is repeated.
    pub body: Vec<Statement>,
}

/// The increment control of a REPEAT.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Counter {
    /// The loop's variable.
    pub variable: VariableId,
    /// Its first value.
    pub from: Expr,
    /// Its last value.
    pub to: Expr,
    /// BY, or 1.
    pub step: Expr,
}
