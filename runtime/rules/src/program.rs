//! A schema's code, as tables.

use std::fmt;

use stepwright_model::schema::{AttributeId, Dictionary, EntityId, TypeId};

use crate::eval::{Cx, Value};

/// The rules, derived attributes and functions of one schema, compiled or interpreted.
#[derive(Clone, Copy)]
pub struct Program {
    tables: Tables,
    computed_bounds: &'static [(TypeId, [RoutineId; 2])],
}

impl Program {
    #[doc(hidden)]
    pub const fn new(tables: Tables) -> Self {
        Self {
            tables,
            computed_bounds: &[],
        }
    }

    /// Adds the routines of SELF that give the lower and upper bound of some types, sorted.
    #[doc(hidden)]
    #[must_use]
    pub const fn with_computed_bounds(
        mut self,
        bounds: &'static [(TypeId, [RoutineId; 2])],
    ) -> Self {
        self.computed_bounds = bounds;
        self
    }

    pub(crate) fn computed_bounds(&self, ty: TypeId) -> Option<[RoutineId; 2]> {
        let found = self
            .computed_bounds
            .binary_search_by_key(&ty, |(own, _)| *own);
        found.ok().map(|position| self.computed_bounds[position].1)
    }

    #[doc(hidden)]
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The declarations that a model must be bound to for this program.
    pub fn dictionary(&self) -> &'static Dictionary {
        self.tables.dictionary
    }

    /// Whether the code is Rust functions, and not run by the interpreter.
    pub fn is_compiled(&self) -> bool {
        matches!(self.tables.code, Code::Compiled(_))
    }

    /// The code of every rule.
    pub fn rule_codes(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.tables.rules.iter().map(|rule| rule.code)
    }

    /// The EXPRESS text of the rule with this code.
    pub fn rule_text(&self, code: &str) -> Option<&'static str> {
        self.rule(code).map(|rule| rule.text)
    }

    /// The routine that decides a WHERE clause.
    #[doc(hidden)]
    pub fn routine_of(&self, code: &str) -> Option<RoutineId> {
        match self.rule(code)?.kind {
            RuleKind::Where(routine) => Some(routine),
            _ => None,
        }
    }

    pub(crate) fn rule(&self, code: &str) -> Option<&'static Rule> {
        self.tables.rules.iter().find(|rule| rule.code == code)
    }

    /// The positions in the table of the rules with this scope.
    pub(crate) fn rules_of(&self, scope: Scope) -> std::ops::Range<usize> {
        let rules = self.tables.rules;
        let start = rules.partition_point(|rule| rule.scope < scope);
        let count = rules[start..]
            .iter()
            .take_while(|r| r.scope == scope)
            .count();
        start..start + count
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Program({})", self.dictionary().name())
    }
}

/// A position in [`Tables::routines`].
pub type RoutineId = u32;

/// A compiled routine. It leaves the last values of its VAR parameters among the arguments.
pub type Function = fn(&Cx<'_>, &mut [Value]) -> Value;

/// The parts of a [`Program`].
#[derive(Clone, Copy)]
pub struct Tables {
    /// The schema's declarations.
    pub dictionary: &'static Dictionary,
    /// Functions, constants, derived attributes and rule clauses.
    pub routines: &'static [Routine],
    /// Sorted by scope.
    pub rules: &'static [Rule],
    /// The routine of each derived attribute, sorted by attribute.
    pub derivations: &'static [(AttributeId, RoutineId)],
    /// The types whose values may have a rule to pass, at any depth.
    pub checked_types: &'static [TypeId],
    /// The serialised plans that [`Routine::plan`] points into.
    pub plans: &'static [u8],
    /// What runs a routine.
    pub code: Code,
}

/// What runs a routine.
#[derive(Clone, Copy)]
pub enum Code {
    /// One Rust function for each routine.
    Compiled(&'static [Function]),
    /// An interpreter of the routines' plans.
    Interpreted(&'static dyn Interpreter),
}

/// Runs routines from their plans.
pub trait Interpreter: Sync {
    /// Does what the routine's compiled [`Function`] would.
    fn run(&self, routine: RoutineId, cx: &Cx<'_>, arguments: &mut [Value]) -> Value;
}

/// What the engine knows of a routine.
#[derive(Debug, Clone, Copy)]
pub struct Routine {
    /// The name of its declaration.
    pub name: &'static str,
    /// How calls of it are answered.
    pub strategy: Strategy,
    /// The start and end of its plan. A compiled program keeps it to explain violations.
    pub plan: (u32, u32),
}

/// How calls of a routine are answered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// By running it.
    Run,
    /// From memory, when the same instances were passed before.
    Memoise,
    /// By the runtime's own version.
    Native(Native),
    /// From memory, after the first call: it is a CONSTANT, which a file may name.
    Constant,
}

/// A function or rule of the STEP schemas that the runtime has a faster version of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

/// One rule that a file must satisfy.
#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// `entity.label`, `type.label` or `rule.label`.
    pub code: &'static str,
    /// Its EXPRESS text.
    pub text: &'static str,
    /// What it applies to.
    pub scope: Scope,
    /// How it is decided.
    pub kind: RuleKind,
}

/// What a rule applies to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Each instance of an entity.
    Entity(EntityId),
    /// Each value of a defined type.
    Type(TypeId),
    /// The population as a whole.
    Global,
}

/// How a rule is decided.
#[derive(Debug, Clone, Copy)]
pub enum RuleKind {
    /// The routine must not return FALSE.
    Where(RoutineId),
    /// Likewise, for aggregate bounds that are expressions.
    Bounds(RoutineId),
    /// No two instances may agree in these attributes.
    Unique(&'static [AttributeId]),
    /// This inverse attribute must keep its cardinality.
    Inverse(AttributeId),
}
