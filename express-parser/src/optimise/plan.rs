//! The optimised form of a schema's code.

use serde::{Deserialize, Serialize};

use crate::ir::{AttributeId, Builtin, EntityId, Operator, SymbolId, TypeId};

/// A position in [`Plan::routines`].
pub type RoutineId = u32;

/// A position in [`Routine::variables`].
pub type Local = u32;

/// All of a schema's code.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plan {
    /// The schema's functions in their own order, then its constants, then everything else.
    pub routines: Vec<Routine>,
    /// Sorted by [`Scope`].
    pub rules: Vec<Rule>,
    /// The routine of each derived attribute, sorted by attribute.
    pub derivations: Vec<(AttributeId, RoutineId)>,
    /// The types whose values may have a rule to pass, at any depth. Sorted.
    pub checked_types: Vec<TypeId>,
    /// The routines of SELF that give the lower and upper bound of a type, where an array's
    /// first index or an inverse attribute's cardinality is an expression. Sorted.
    pub computed_bounds: Vec<(TypeId, [RoutineId; 2])>,
}

/// One rule that a file must satisfy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    /// `entity.label`, `type.label` or `rule.label`.
    pub code: String,
    /// Its EXPRESS text.
    pub text: String,
    /// What it applies to.
    pub scope: Scope,
    /// How it is decided.
    pub kind: RuleKind,
}

/// What a rule applies to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Scope {
    /// Each instance of an entity.
    Entity(EntityId),
    /// Each value of a defined type.
    Type(TypeId),
    /// The population as a whole.
    Global,
}

/// How a rule is decided.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum RuleKind {
    /// The routine must not return FALSE.
    Where(RoutineId),
    /// Likewise, for aggregate bounds that are expressions.
    Bounds(RoutineId),
    /// No two instances may agree in these attributes.
    Unique(Vec<AttributeId>),
    /// This inverse attribute must keep its cardinality.
    Inverse(AttributeId),
}

/// A function, procedure, constant, derived attribute or rule.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Routine {
    /// The declaration's name; `owner.label` for a rule or attribute.
    pub name: String,
    /// What kind of declaration it comes from.
    pub origin: Origin,
    /// How calls of it are answered.
    pub strategy: Strategy,
    /// How many of the variables are parameters. SELF is a parameter.
    pub parameters: u32,
    /// The VAR parameters, whose last values go back to the caller.
    pub outputs: Vec<Local>,
    /// The names of all variables.
    pub variables: Vec<String>,
    /// What it does.
    pub body: Vec<Action>,
}

/// The kind of declaration that a routine comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// FUNCTION.
    Function,
    /// PROCEDURE.
    Procedure,
    /// CONSTANT, or a query that depends on the population alone.
    Constant,
    /// DERIVE.
    Derivation,
    /// One clause of a WHERE.
    Rule,
}

/// How calls of a routine are answered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strategy {
    /// By running it.
    Run,
    /// From memory, when the same instances were passed before.
    Memoise,
    /// By the runtime's own version of this very body.
    Native(Native),
    /// From memory, after the first call: it is a CONSTANT, which a file may name.
    Constant,
}

/// A function or rule of the STEP schemas that the runtime has a faster version of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Native {
    /// `using_items`.
    UsingItems,
    /// `using_representations`.
    UsingRepresentations,
    /// `item_in_context`.
    ItemInContext,
    /// `bag_to_set` and `list_to_set`.
    ToSet,
    /// `axis2_placement_3d.wr4`.
    AxesDiffer,
    /// `check_geometric_dimension`.
    DimensionsAgree,
    /// `unique_datum_system`, over the whole file.
    DatumSystemsDiffer,
    /// `unique_datum_system`, within each shape.
    DatumSystemsOfShapeDiffer,
    /// `dependently_instantiated`.
    AllDependent,
    /// `unique_gdt_element_id_constraint`, up to edition 3 of AP242.
    ElementIdsDiffer,
}

/// A statement.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Sets a variable. An assignment to a part of one computes the new whole.
    Assign(Local, Node),
    /// Runs the first arm whose test holds, or else the last list.
    Branch(Vec<(Test, Vec<Action>)>, Vec<Action>),
    /// REPEAT.
    Loop(Box<Loop>),
    /// Calls a procedure, then copies the arguments at the given positions to variables.
    Invoke(RoutineId, Vec<Node>, Vec<(u32, Local)>),
    /// RETURN.
    Return(Node),
    /// ESCAPE.
    Escape,
    /// SKIP.
    Skip,
}

/// A REPEAT statement.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Loop {
    /// The loop's variable, with its first value, last value and step.
    pub counter: Option<(Local, [Node; 3])>,
    /// WHILE.
    pub proceed: Option<Test>,
    /// UNTIL.
    pub stop: Option<Test>,
    /// What is repeated.
    pub body: Vec<Action>,
}

/// A question with two answers. Three-valued logic is left behind where only one of its values
/// matters, as in IF, QUERY and WHERE.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Test {
    /// Known when the schema is compiled.
    Fixed(bool),
    /// The value is exactly this one of TRUE and FALSE.
    Is(Box<Node>, bool),
    /// EXISTS.
    Exists(Box<Node>),
    /// TYPEOF holds this name.
    Has(Box<Node>, TypeName),
    /// The test does not hold.
    Not(Box<Test>),
    /// All hold; stops at the first that does not.
    All(Vec<Test>),
    /// One holds; stops at the first that does.
    Any(Vec<Test>),
    /// Holds, and evaluates nothing. While a broken global rule is run again for its offenders,
    /// it notes these instances, or aggregates of them, and does not hold.
    Offends(Vec<Node>),
    /// The whole condition of a query, which depends on nothing but the element. The runtime keeps
    /// its precedents under this number.
    ByPrecedent(u32, Box<Test>),
}

/// A name that TYPEOF may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum TypeName {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
}

/// An expression.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Node {
    /// `?`.
    Unset,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// TRUE, FALSE, or UNKNOWN as `None`.
    Logical(Option<bool>),
    /// A string.
    Text(String),
    /// A binary, as the characters `0` and `1`.
    Bits(String),
    /// An enumeration item.
    Item(TypeId, SymbolId),
    /// A variable.
    Variable(Local),
    /// All instances of an entity.
    Extent(EntityId),
    /// TRUE if the test holds, else FALSE.
    Truth(Test),
    /// AND, which does not evaluate its right side after FALSE.
    And(Box<[Node; 2]>),
    /// OR, which does not evaluate its right side after TRUE.
    Or(Box<[Node; 2]>),
    /// An operation of the runtime on operands that are all evaluated, in order.
    Apply(Operation, Vec<Node>),
    /// QUERY.
    Query(Box<Query>),
    /// `SIZEOF(QUERY(...))`, which may stop at this many hits.
    Count(Box<Query>, Option<u32>),
    /// A call of a function or the value of a constant.
    Call(RoutineId, Vec<Node>),
}

/// `QUERY(variable <* source | test)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// Takes each element in turn.
    pub variable: Local,
    /// The aggregate.
    pub source: Node,
    /// Selects elements.
    pub test: Test,
}

/// An operation of the runtime.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Operation {
    /// An operator between two operands, other than AND and OR.
    Binary(Operator),
    /// A built-in function.
    Builtin(Builtin),
    /// NOT.
    Not,
    /// Unary minus.
    Negate,
    /// Reads an attribute by its first declaration.
    Attribute(AttributeId),
    /// Reads an attribute by its name.
    Named(SymbolId),
    /// `\entity`, on the way to an attribute.
    Group(EntityId),
    /// `\entity` as a partial value, with that entity's own attributes only.
    Partial(EntityId),
    /// `base[index]`.
    Index,
    /// `base[from:to]`.
    Slice,
    /// An aggregate initialiser of any number of operands.
    Aggregate,
    /// Adds an element to an initialiser a number of times.
    Repeat,
    /// An entity constructor of any number of operands.
    Construct(EntityId),
    /// Gives a value the form of a declared type.
    Convert(TypeId),
    /// Gives an array its first index.
    Rebase,
    /// An aggregate's copy that shares its elements' storage with no other value.
    Unshare,
    /// A copy of an aggregate with one element replaced.
    WithElement,
    /// Replaces one element of an unshared aggregate, and returns that aggregate.
    SetElement,
    /// A copy of an entity value with one attribute replaced.
    WithAttribute(AttributeId),
    /// Likewise, by the attribute's name.
    WithNamed(SymbolId),
    /// The list after INSERT.
    Insert,
    /// The list after REMOVE.
    Remove,
    /// `SIZEOF([...] * TYPEOF(operand))`.
    CountTypes(Vec<TypeName>),
    /// `USEDIN(operand, '')`.
    Users,
    /// USEDIN with a role that is known.
    UsedIn(EntityId, AttributeId),
    /// The part of an entity's extent that can hold the operand in this attribute.
    Referrers(EntityId, AttributeId),
    /// The part of an entity's extent that can be a context of the operand.
    Contexts(EntityId),
    /// Gives their first index to the arrays that lie a number of levels inside an aggregate.
    RebaseRows,
    /// The elements of an aggregate as a list.
    AsList,
    /// The size of what this function, a [`Native::ToSet`], makes of the operand.
    CountDistinct(RoutineId),
}

impl Test {
    /// Whether it is there only to name the offenders of a global rule.
    pub fn is_for_offenders(&self) -> bool {
        match self {
            Self::Offends(_) => true,
            Self::All(parts) => {
                matches!(parts.last(), Some(Self::Not(last)) if last.is_for_offenders())
            }
            _ => false,
        }
    }
}

impl Node {
    pub(super) fn apply<const N: usize>(operation: Operation, operands: [Node; N]) -> Self {
        Self::Apply(operation, operands.into())
    }
}
