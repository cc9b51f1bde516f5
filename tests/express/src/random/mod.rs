//! Seeded random schemas. The build script compiles them, and the tests make the same ones again.

mod algorithms;
mod code;
mod declarations;
mod spelling;

pub use declarations::schema;

/// How many WHERE clauses each schema has, at least.
pub const RULES_PER_SCHEMA: usize = 100;

/// A schema. Its declarations are named by a letter and their position, such as `e2` or `a7`.
#[derive(Default)]
pub struct Schema {
    /// Its name, in upper case.
    pub name: String,
    /// Defined types over INTEGER, each after the one that it is defined as.
    pub types: Vec<DefinedType>,
    /// The SELECT admits `t0`, its specialisations, and instances of this entity.
    pub selected: usize,
    /// Each after its supertype.
    pub entities: Vec<Entity>,
    /// The attributes of all entities.
    pub attributes: Vec<Attribute>,
    /// Each calls only those before it.
    pub functions: Vec<Algorithm>,
    /// Global rules.
    pub rules: Vec<Algorithm>,
}

/// A TYPE.
pub struct DefinedType {
    /// The type that it is defined as, unless that is INTEGER.
    pub base: Option<usize>,
    /// Its WHERE clauses.
    pub clauses: Vec<Expr>,
}

/// An ENTITY.
#[derive(Default)]
pub struct Entity {
    /// What it is a SUBTYPE OF.
    pub supertype: Option<usize>,
    /// Inherited attributes, each with the defined type that it is redeclared with.
    pub redeclared: Vec<(usize, usize)>,
    /// The attributes of its UNIQUE rule, if it has one.
    pub key: Vec<usize>,
    /// Its WHERE clauses.
    pub clauses: Vec<Expr>,
}

/// An attribute.
pub struct Attribute {
    /// The entity that declares it.
    pub entity: usize,
    /// Its type.
    pub ty: Type,
    /// Where its value comes from.
    pub source: Source,
    /// The attribute that gives an array's first index, or else an aggregate's greatest size.
    pub bound: Option<usize>,
}

/// Where an attribute's value comes from.
pub enum Source {
    /// The file, which must give it.
    Required,
    /// The file, which may give `$`.
    Optional,
    /// A formula.
    Derived(Expr),
    /// The users by this attribute.
    Inverse(usize),
}

/// A FUNCTION or a global RULE.
#[derive(Default)]
pub struct Algorithm {
    /// The types of the parameters, which are the first variables.
    pub parameters: Vec<Type>,
    /// The types and first values of the next variables.
    pub locals: Vec<(Type, Expr)>,
    /// Its statements.
    pub body: Vec<Statement>,
    /// A function's type.
    pub result: Option<Type>,
    /// A rule's WHERE clauses.
    pub clauses: Vec<Expr>,
}

/// The type of an attribute, a variable or an expression.
#[derive(Debug, Clone, PartialEq)]
#[expect(missing_docs, reason = "each variant is the type of that name")]
pub enum Type {
    Integer,
    Logical,
    Text,
    Entity(usize),
    Select,
    Aggregate(Kind, Box<Type>),
}

/// The kind of an aggregate. An array has two elements.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "each variant is the kind of that name")]
pub enum Kind {
    Array,
    Bag,
    List,
    Set,
}

/// A name that TYPEOF may hold.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "each variant is a declaration of that kind")]
pub enum TypeName {
    Entity(usize),
    Defined(usize),
    Select,
}

/// An expression.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "each variant is the construct of that name")]
pub enum Expr {
    Unset,
    Integer(i64),
    Logical(Option<bool>),
    Text(&'static str),
    This,
    /// Variables are numbered by their depth in the scope.
    Variable(usize),
    Extent(usize),
    /// With whether it is reached through a group qualifier.
    Attribute(Box<Expr>, usize, bool),
    Index(Box<[Expr; 2]>),
    /// NOT, unary minus, or a built-in function of one argument.
    Unary(&'static str, Box<Expr>),
    /// An operator, or NVL.
    Binary(&'static str, Box<[Expr; 2]>),
    /// `+` or `-` between an aggregate and one element.
    WithElement(&'static str, Box<[Expr; 2]>),
    Interval(Box<[Expr; 3]>),
    /// With the kind that it takes from the place where it stands.
    Initialiser(Kind, Vec<Expr>),
    Query(usize, Box<[Expr; 2]>),
    Call(usize, Vec<Expr>),
    UsedIn(Box<Expr>, Option<usize>),
    HasType(Box<Expr>, TypeName),
    CountTypes(Box<Expr>, Vec<TypeName>),
}

/// A statement.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "each variant is the statement of that name")]
pub enum Statement {
    Assign(usize, Expr),
    /// `variable[1] := value`.
    AssignFirst(usize, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The counter, its last value, WHILE, UNTIL and the body.
    Repeat(usize, Expr, Option<Expr>, Option<Expr>, Vec<Statement>),
    Return(Expr),
    Escape,
    Skip,
}

impl Schema {
    /// An entity, then its supertypes.
    pub fn lineage(&self, entity: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(entity), |&own| self.entities[own].supertype)
    }

    /// A defined type, then those that it is defined as.
    pub fn definitions(&self, ty: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(ty), |&own| self.types[own].base)
    }

    /// Whether a value of one type may stand where the other is wanted.
    pub fn fits(&self, own: &Type, wanted: &Type) -> bool {
        match (own, wanted) {
            (Type::Entity(own), Type::Entity(wanted)) => self.lineage(*own).any(|e| e == *wanted),
            (Type::Aggregate(kind, own), Type::Aggregate(wanted_kind, wanted)) => {
                kind == wanted_kind && self.fits(own, wanted)
            }
            _ => own == wanted,
        }
    }
}

impl Attribute {
    /// Whether the file holds its value.
    pub fn is_stored(&self) -> bool {
        matches!(self.source, Source::Required | Source::Optional)
    }

    /// The entity that its value or its elements are instances of.
    pub fn target(&self) -> Option<usize> {
        match &self.ty {
            Type::Entity(entity) => Some(*entity),
            Type::Aggregate(_, element) if let Type::Entity(entity) = **element => Some(entity),
            _ => None,
        }
    }
}

impl Type {
    fn within(self, kind: Kind) -> Self {
        Self::Aggregate(kind, Box::new(self))
    }
}
