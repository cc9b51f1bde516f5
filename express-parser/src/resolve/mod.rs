//! From the syntax tree to the IR: resolves names and infers types.
//!
//! The shapes of all declarations come first, with bounds that are not literals left open. Only
//! then are expressions read, since any of them may mention any declaration.

mod algorithm;
mod body;
mod call;
mod entity;
mod expression;
mod graph;
mod interface;
mod mention;
mod scope;
mod statement;
mod strings;
mod types;

use rustc_hash::FxHashMap;
use stepwright_slices::Order;

use crate::diagnostic::{Code, Position, Report};
use crate::ir::{self, AttributeId, EntityId, SymbolId, TypeId};
use crate::syntax::ast::{self, Name};
pub use mention::Mention;
use scope::ScopeId;
pub use scope::{Declarations, Item};

struct Resolver<'a> {
    declared: &'a Declarations<'a>,
    report: &'a mut Report,
    schema: ir::Schema,
    symbols: FxHashMap<&'a str, SymbolId>,
    anonymous: FxHashMap<types::Key, TypeId>,
    /// For each entity, itself and its supertypes, sorted.
    ancestors: Vec<Vec<EntityId>>,
    /// For each entity, a number that it shares with all that SUBTYPE OF connects it to.
    families: Vec<usize>,
    /// For each symbol, the attributes of that name.
    attributes_named: Vec<Vec<AttributeId>>,
    /// For each symbol, the enumerations that declare such an item.
    enumerations_with: Vec<Vec<TypeId>>,
    /// What a qualifier means on a type, and whether values of the type can have it at all.
    qualifiers: FxHashMap<(TypeId, SymbolId), entity::Qualifier>,
    /// For each function, the variables of enclosing algorithms that it needs.
    captures: Vec<Vec<body::Capture>>,
    mentions: Vec<(Position, Mention)>,
}

/// All the declarations as one IR, with what their text mentions, unless there are errors.
pub fn resolve<'a>(
    declared: &'a Declarations<'a>,
    report: &mut Report,
) -> Option<(ir::Schema, Vec<(Position, Mention)>)> {
    if report.has_errors() {
        return None;
    }
    let mut resolver = Resolver::new(declared, report);
    resolver.declare_types()?;
    resolver.declare_entities()?;
    resolver.declare_algorithms();
    resolver.define_constants()?;
    resolver.define_types();
    resolver.define_entities();
    resolver.define_algorithms();
    (!resolver.report.has_errors()).then_some((resolver.schema, resolver.mentions))
}

impl<'a> Resolver<'a> {
    fn new(declared: &'a Declarations<'a>, report: &'a mut Report) -> Self {
        let attributes = declared
            .entities
            .iter()
            .flat_map(|entity| &entity.ast.attributes);
        let items = declared
            .types
            .iter()
            .flat_map(|ty| match &ty.ast.underlying {
                ast::Underlying::Constructed(constructed) if !constructed.is_select => {
                    &constructed.items[..]
                }
                _ => &[],
            });
        let names = attributes
            .map(|attribute| attribute.name.current())
            .chain(items);
        let mut names: Vec<&str> = names.map(|name| name.text.as_str()).collect();
        names.order();
        names.dedup();
        Self {
            declared,
            report,
            schema: ir::Schema {
                schemas: declared
                    .schemas
                    .iter()
                    .map(|schema| schema.name.text.clone())
                    .collect(),
                symbols: names.iter().map(|name| (*name).to_owned()).collect(),
                ..ir::Schema::default()
            },
            anonymous: FxHashMap::default(),
            ancestors: Vec::new(),
            families: Vec::new(),
            attributes_named: vec![Vec::new(); names.len()],
            enumerations_with: vec![Vec::new(); names.len()],
            qualifiers: FxHashMap::default(),
            captures: vec![Vec::new(); declared.functions.len()],
            mentions: Vec::new(),
            symbols: names.into_iter().zip((0..).map(SymbolId)).collect(),
        }
    }

    fn symbol(&self, name: &str) -> Option<SymbolId> {
        self.symbols.get(name).copied()
    }

    /// Reports that `name`, which stands for `found`, is not the `wanted` kind of thing.
    fn unresolved(&mut self, name: &Name, found: Option<Item>, wanted: &str) {
        let Name { text, at } = name;
        match found {
            None => self
                .report
                .error(Code::Undeclared, *at, format!("`{text}` is not declared")),
            Some(_) => self
                .report
                .error(Code::Misuse, *at, format!("`{text}` is not {wanted}")),
        }
    }

    fn entity_named(&mut self, scope: ScopeId, name: &Name) -> Option<EntityId> {
        let found = self.mentioned(scope, name);
        if let Some(Item::Entity(entity)) = found {
            return Some(entity);
        }
        self.unresolved(name, found, "an entity");
        None
    }

    /// An entity in a constructor or a group. Published short forms name supertypes there that
    /// they interface only implicitly, so one that a single other schema has is accepted.
    fn partial_entity(&mut self, scope: ScopeId, name: &Name) -> Option<EntityId> {
        let declared = self.declared;
        let anywhere =
            (0..declared.schemas.len()).filter_map(|schema| declared.local(schema, &name.text));
        if declared.lookup(scope, &name.text).is_none()
            && let [Item::Entity(entity)] = distinct(anywhere)[..]
        {
            let message = format!(
                "`{}` is not interfaced into this schema: add it to a REFERENCE FROM",
                name.text
            );
            self.report.warn(Code::Undeclared, name.at, message);
            self.mention(name.at, Mention::Name(Item::Entity(entity)));
            return Some(entity);
        }
        self.entity_named(scope, name)
    }

    fn entities_named(&mut self, scope: ScopeId, names: &[Name]) -> Vec<EntityId> {
        distinct(
            names
                .iter()
                .filter_map(|name| self.entity_named(scope, name)),
        )
    }
}

/// The first occurrence of each value.
fn distinct<T: Copy + Eq + std::hash::Hash>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    values
        .into_iter()
        .filter(|value| seen.insert(*value))
        .collect()
}
