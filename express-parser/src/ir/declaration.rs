//! Entities, types, functions and rules.

use serde::{Deserialize, Serialize};

use super::{AttributeId, EntityId, Expr, SchemaId, Statement, SymbolId, TypeId, VariableId};

/// An ENTITY.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    /// Its name.
    pub name: String,
    /// The schema whose name TYPEOF puts before its own.
    pub schema: SchemaId,
    /// Whether the entity or a SUBTYPE_CONSTRAINT declares it ABSTRACT.
    pub is_abstract: bool,
    /// Direct supertypes, in the order of SUBTYPE OF.
    pub supertypes: Vec<EntityId>,
    /// SUPERTYPE OF, and the expression of each SUBTYPE_CONSTRAINT for this entity.
    pub constraints: Vec<SubtypeExpr>,
    /// Each TOTAL_OVER list: an instance must be of one of its entities.
    pub total_over: Vec<Vec<EntityId>>,
    /// Own attributes in source order, redeclarations included.
    pub attributes: Vec<AttributeId>,
    /// Own UNIQUE rules.
    pub unique_rules: Vec<UniqueRule>,
    /// Own WHERE rules.
    pub where_rules: Vec<WhereRule>,
}

/// Which subtypes may meet in one instance.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum SubtypeExpr {
    /// One subtype.
    Entity(EntityId),
    /// At most one of these.
    OneOf(Vec<SubtypeExpr>),
    /// All of these or none.
    And(Vec<SubtypeExpr>),
    /// Any of these.
    AndOr(Vec<SubtypeExpr>),
}

/// An explicit, derived or inverse attribute.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Attribute {
    /// Its name: the new one, if it is RENAMED.
    pub name: SymbolId,
    /// The entity that declares it.
    pub entity: EntityId,
    /// Its declared type.
    pub ty: TypeId,
    /// For `SELF\e.a`, the first declaration of `a`, never another redeclaration.
    pub redeclares: Option<AttributeId>,
    /// Where its value comes from.
    pub kind: AttributeKind,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum AttributeKind {
    /// The instance holds it.
    Explicit {
        /// Whether it is OPTIONAL.
        optional: bool,
    },
    /// DERIVE.
    Derived(Formula),
    /// INVERSE. The attribute's type is `source`, or a SET or BAG of it.
    Inverse {
        /// The entity that refers to this one.
        source: EntityId,
        /// The first declaration of the attribute that it refers by.
        attribute: AttributeId,
    },
}

/// A TYPE, or a type that is spelled out where it is used.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Type {
    /// The name of a TYPE.
    pub name: Option<String>,
    /// The schema whose name TYPEOF puts before its own.
    pub schema: SchemaId,
    /// What its values are.
    pub kind: TypeKind,
    /// Own WHERE rules.
    pub where_rules: Vec<WhereRule>,
}

/// What the values of a type are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum TypeKind {
    /// INTEGER.
    Integer,
    /// REAL, of any precision.
    Real,
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING.
    String(Option<Width>),
    /// BINARY.
    Binary(Option<Width>),
    /// Instances of an entity.
    Entity(EntityId),
    /// `TYPE a = b;` where `b` is a named type.
    Defined(TypeId),
    /// ENUMERATION, with the items that BASED_ON brings in either direction.
    Enumeration(Vec<SymbolId>),
    /// SELECT, with the members that BASED_ON brings in either direction.
    Select(Vec<TypeId>),
    /// ARRAY, BAG, LIST, SET or AGGREGATE.
    Aggregate(Box<Aggregate>),
    /// GENERIC.
    Generic,
    /// GENERIC_ENTITY.
    GenericEntity,
}

/// The width of a STRING or BINARY.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Width {
    /// The most characters or bits.
    pub length: u32,
    /// Whether it is FIXED.
    pub fixed: bool,
}

/// An aggregate type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Aggregate {
    /// Which kind.
    pub kind: AggregateKind,
    /// The least size, or an ARRAY's first index. Zero where no bounds are given.
    pub lower: Bound,
    /// The greatest size, or an ARRAY's last index.
    pub upper: Bound,
    /// OF UNIQUE.
    pub unique: bool,
    /// OF OPTIONAL.
    pub optional: bool,
    /// The type of its elements.
    pub element: TypeId,
}

/// The kind of an aggregate type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum AggregateKind {
    /// ARRAY.
    Array,
    /// BAG.
    Bag,
    /// LIST.
    List,
    /// SET.
    Set,
    /// AGGREGATE, and an ARRAY parameter with no bounds: the argument keeps its own form.
    Any,
}

/// One bound of an aggregate type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Bound {
    /// Known when the schema is compiled.
    Fixed(i64),
    /// `?`.
    Open,
    /// Over SELF in an attribute's type, over the variables of the function in a variable's.
    Computed(Expr),
}

/// A parameter, a LOCAL, or the variable of a REPEAT or QUERY.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    /// Its name, which another variable of the same function may share.
    pub name: String,
    /// Its declared or inferred type; GENERIC where that is not known.
    pub ty: TypeId,
    /// Whether it is a VAR parameter.
    pub by_reference: bool,
}

/// An expression that stands alone, with the variables of its queries.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    /// Its source text.
    pub text: String,
    /// The variables of its queries. Empty in a global rule, which holds them itself.
    pub variables: Vec<Variable>,
    /// Its value.
    pub expr: Expr,
}

/// One clause of a WHERE.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WhereRule {
    /// Its label, or `wr` and its position from 1.
    pub label: String,
    /// What must not be FALSE.
    pub formula: Formula,
}

/// One clause of a UNIQUE.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct UniqueRule {
    /// Its label, or `ur` and its position from 1.
    pub label: String,
    /// Its source text, without the label.
    pub text: String,
    /// The first declarations of the attributes that form the key.
    pub attributes: Vec<AttributeId>,
}

/// A FUNCTION or PROCEDURE.
///
/// A nested one is lifted out and named `outer.inner`. The variables that it shares with its
/// parent become further parameters, VAR ones where a procedure assigns to them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its source text.
    pub text: String,
    /// How many of the variables are parameters.
    pub parameters: u32,
    /// The parameters, then all other variables, which start as `?`.
    pub variables: Vec<Variable>,
    /// The result's type; none for a procedure.
    pub result: Option<TypeId>,
    /// The initialisers of the LOCALs as assignments, then the statements.
    pub body: Vec<Statement>,
}

/// A CONSTANT.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Constant {
    /// Its name; `outer.name` inside a function or rule.
    pub name: String,
    /// Its declared type.
    pub ty: TypeId,
    /// Its value.
    pub formula: Formula,
}

/// A global RULE.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GlobalRule {
    /// Its name.
    pub name: String,
    /// Its source text.
    pub text: String,
    /// The entities after FOR.
    pub entities: Vec<EntityId>,
    /// The variables of the body and of all clauses.
    pub variables: Vec<Variable>,
    /// The initialisers of the LOCALs as assignments, then the statements.
    pub body: Vec<Statement>,
    /// The clauses, evaluated after the body.
    pub where_rules: Vec<WhereRule>,
}

/// The left side of an assignment, or the argument for a VAR parameter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// The variable that changes.
    pub variable: VariableId,
    /// The way from it to the part that changes. Group qualifiers are resolved away.
    pub path: Vec<Step>,
}

/// One qualifier of a [`Place`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// `[index]`.
    Index(Expr),
    /// `.attribute`.
    Attribute(super::AttributeRef),
}
