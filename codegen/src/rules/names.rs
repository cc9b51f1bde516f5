//! Rust names for the ids in a plan.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use stepwright_express::ir::{AttributeId, EntityId, Schema, SymbolId, TypeId};
use stepwright_express::optimise::{Origin, Plan, Routine, RoutineId};

/// Rust's keywords, and the names that generated functions use themselves.
const TAKEN: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield cx arguments counter left";

/// Gives out identifiers, each once.
#[derive(Default)]
struct Scope(HashSet<String>);

impl Scope {
    fn fresh(&mut self, wanted: &str) -> Ident {
        let mut base = wanted.replace('.', "_");
        if TAKEN.split(' ').any(|word| word == base) || base == "SELF" {
            base.push('_');
        }
        let mut name = base.clone();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{base}_{number}");
        }
        Ident::new(&name, Span::call_site())
    }
}

/// A module of constants, which holds only those that code refers to.
struct Table {
    module: Ident,
    ty: Ident,
    used: RefCell<(Scope, BTreeMap<u32, Ident>)>,
}

impl Table {
    fn new(module: &str, ty: &str) -> Self {
        Self {
            module: Ident::new(module, Span::call_site()),
            ty: Ident::new(ty, Span::call_site()),
            used: RefCell::default(),
        }
    }

    fn path(&self, id: u32, name: impl FnOnce() -> String) -> TokenStream {
        let (scope, constants) = &mut *self.used.borrow_mut();
        let constant = constants
            .entry(id)
            .or_insert_with(|| scope.fresh(&name().to_ascii_uppercase()));
        let module = &self.module;
        quote!(#module::#constant)
    }

    fn definition(&self) -> Option<TokenStream> {
        let Self { module, ty, used } = self;
        let (_, constants) = &*used.borrow();
        let lines = constants.iter().map(|(&id, constant)| {
            let id = Literal::u32_unsuffixed(id);
            if ty == "RoutineId" {
                quote!(pub const #constant: #ty = #id;)
            } else {
                quote!(pub const #constant: #ty = #ty(#id);)
            }
        });
        (!constants.is_empty()).then(|| quote!(mod #module { use super::#ty; #(#lines)* }))
    }
}

pub(super) struct Names<'s> {
    schema: &'s Schema,
    plan: &'s Plan,
    functions: Vec<Ident>,
    entities: Table,
    attributes: Table,
    symbols: Table,
    types: Table,
    routines: Table,
}

impl<'s> Names<'s> {
    pub(super) fn new(schema: &'s Schema, plan: &'s Plan) -> Self {
        let mut scope = Scope::default();
        let functions = plan.routines.iter().map(|routine| {
            let prefix = match routine.origin {
                Origin::Rule => "check_",
                Origin::Derivation => "derive_",
                Origin::Function | Origin::Procedure | Origin::Constant => "",
            };
            scope.fresh(&format!("{prefix}{}", routine.name))
        });
        Self {
            schema,
            plan,
            functions: functions.collect(),
            entities: Table::new("entity", "EntityId"),
            attributes: Table::new("attribute", "AttributeId"),
            symbols: Table::new("symbol", "SymbolId"),
            types: Table::new("ty", "TypeId"),
            routines: Table::new("routine", "RoutineId"),
        }
    }

    pub(super) fn function(&self, id: usize) -> Ident {
        self.functions[id].clone()
    }

    pub(super) fn entity(&self, id: EntityId) -> TokenStream {
        self.entities
            .path(id.0, || self.schema.entities[id.index()].name.clone())
    }

    pub(super) fn attribute(&self, id: AttributeId) -> TokenStream {
        self.attributes.path(id.0, || {
            let attribute = &self.schema.attributes[id.index()];
            let entity = &self.schema.entities[attribute.entity.index()].name;
            format!("{entity}_{}", self.schema.symbols[attribute.name.index()])
        })
    }

    pub(super) fn symbol(&self, id: SymbolId) -> TokenStream {
        self.symbols
            .path(id.0, || self.schema.symbols[id.index()].clone())
    }

    pub(super) fn ty(&self, id: TypeId) -> TokenStream {
        self.types.path(id.0, || self.spelled(id))
    }

    fn spelled(&self, id: TypeId) -> String {
        use stepwright_express::ir::TypeKind::{Aggregate, Entity};
        let ty = &self.schema.types[id.index()];
        match (&ty.name, &ty.kind) {
            (Some(name), _) => name.clone(),
            (_, Entity(entity)) => self.schema.entities[entity.index()].name.clone(),
            (_, Aggregate(of)) => format!("{:?}_of_{}", of.kind, self.spelled(of.element)),
            (_, simple) => format!("{simple:?}")
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect(),
        }
    }

    pub(super) fn routine(&self, id: RoutineId) -> TokenStream {
        self.routines
            .path(id, || self.plan.routines[id as usize].name.clone())
    }

    /// The modules of constants, once all code is generated.
    pub(super) fn constants(&self) -> impl Iterator<Item = TokenStream> {
        let tables = [
            &self.entities,
            &self.attributes,
            &self.symbols,
            &self.types,
            &self.routines,
        ];
        tables.into_iter().filter_map(Table::definition)
    }
}

/// An identifier for each of a routine's variables.
pub(super) fn variables(routine: &Routine) -> Vec<Ident> {
    let mut scope = Scope::default();
    let names = routine.variables.iter();
    names
        .map(|name| scope.fresh(if name == "SELF" { "this" } else { name }))
        .collect()
}
