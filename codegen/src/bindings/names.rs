//! EXPRESS names as Rust identifiers.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use stepwright_express::ir::{EntityId, Schema, SymbolId, TypeId};

use super::Spellings;

/// What generated code means by these must not be shadowed.
const RESERVED_TYPES: [&str; 10] = [
    "Self", "Option", "Some", "None", "Result", "Vec", "String", "From", "Schema", "Instance",
];

/// Keywords that cannot be raw identifiers, and methods that every entity must keep.
const RESERVED_METHODS: [&str; 8] = [
    "self", "super", "crate", "instance", "is", "cast", "users", "clone",
];

const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// Hands out distinct type or variant names. A taken one gets an underscore after it.
pub(super) struct Scope(HashSet<String>);

impl Scope {
    pub(super) fn of_variants() -> Self {
        Self(HashSet::from(["Self".to_owned()]))
    }

    pub(super) fn declare(&mut self, name: &str) -> String {
        // A nested declaration is named `outer.inner`, which this joins too.
        let mut identifier = name.to_upper_camel_case();
        while !self.0.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }
}

/// The Rust names of entities and named types, and the words of the other names.
#[derive(PartialEq)]
pub(super) struct Names {
    entities: Vec<String>,
    types: Vec<String>,
    /// Attributes and enumeration items, in snake case.
    symbols: Vec<String>,
}

impl Names {
    /// Words break at underscores, and with `spellings` also at the schema's capitals.
    pub(super) fn new(schema: &Schema, spellings: Option<&Spellings>) -> Self {
        let none = Spellings::default();
        let spellings = spellings.unwrap_or(&none);
        let mut scope = Scope(RESERVED_TYPES.map(str::to_owned).into());
        let mut declare = |name: &str| scope.declare(spellings.declaration(name));
        let entities = schema
            .entities
            .iter()
            .map(|entity| declare(&entity.name))
            .collect();
        let named = schema.types.iter().map_while(|ty| ty.name.as_deref());
        let types = named.map(declare).collect();
        let symbols = schema
            .symbols
            .iter()
            .map(|name| match spellings.member(name) {
                same if same == name => name.clone(),
                mixed => mixed.to_snake_case(),
            });
        Self {
            entities,
            types,
            symbols: symbols.collect(),
        }
    }

    pub(super) fn symbol(&self, symbol: SymbolId) -> &str {
        &self.symbols[symbol.index()]
    }

    pub(super) fn entity(&self, entity: EntityId) -> &str {
        &self.entities[entity.index()]
    }

    pub(super) fn ty(&self, named: TypeId) -> &str {
        &self.types[named.index()]
    }
}

impl Spellings {
    /// Whether keeping the schema's word breaks changes any Rust name.
    #[cfg(feature = "format")]
    pub(crate) fn break_words(&self, schema: &Schema) -> bool {
        Names::new(schema, Some(self)) != Names::new(schema, None)
    }
}

/// The name of an accessor or field.
pub(super) fn member(name: &str) -> String {
    let name = name.replace('.', "_");
    if RESERVED_METHODS.contains(&name.as_str()) {
        name + "_"
    } else if KEYWORDS.binary_search(&name.as_str()).is_ok() {
        format!("r#{name}")
    } else {
        name
    }
}
