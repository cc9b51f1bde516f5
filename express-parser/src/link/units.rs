//! The declarations directly in the schemas. The linker takes or leaves each as a whole.

use std::ops::{Index, Range};

use rustc_hash::FxHashMap;
use stepwright_slices::Order;

use crate::Source;
use crate::diagnostic::Position;
use crate::ir::{self, ConstantId, EntityId, FunctionId, SchemaId, TypeId};
use crate::resolve::{Declarations, Item, Mention};
use crate::syntax::ast::{Constructed, Name, Underlying};

/// A position in [`Units::all`].
pub type UnitId = usize;

pub struct Unit<'a> {
    pub item: Item,
    pub name: &'a Name,
    pub schema: SchemaId,
    /// Its text, in the file of its name.
    pub span: Range<usize>,
    /// The part of that which lists subtypes, members or items, and is written anew.
    pub list: Option<Range<usize>>,
}

pub struct Units<'a> {
    pub sources: &'a [Source],
    pub declared: &'a Declarations<'a>,
    pub resolved: &'a ir::Schema,
    /// Constants, types, entities, functions and rules: the order of a long form.
    pub all: Vec<Unit<'a>>,
    ids: FxHashMap<Item, UnitId>,
    /// Sorted by position.
    mentions: Vec<(Position, Mention)>,
}

impl<'a> Units<'a> {
    pub fn new(
        sources: &'a [Source],
        declared: &'a Declarations<'a>,
        resolved: &'a ir::Schema,
        mut mentions: Vec<(Position, Mention)>,
    ) -> Self {
        let mut all = Vec::new();
        let mut add = |item, scope: usize, name, span: &Range<usize>, list| {
            let (schema, span) = (declared.scopes[scope].schema, span.clone());
            if scope == schema.index() {
                all.push(Unit {
                    item,
                    name,
                    schema,
                    span,
                    list,
                });
            }
        };
        for (id, it) in (0..).map(ConstantId).zip(&declared.constants) {
            add(
                Item::Constant(id),
                it.scope,
                &it.ast.name,
                &it.ast.span,
                None,
            );
        }
        for (id, it) in (0..).map(TypeId).zip(&declared.types) {
            let list = match &it.ast.underlying {
                Underlying::Constructed(constructed) => Some(constructed.span.clone()),
                Underlying::Concrete(_) => None,
            };
            add(Item::Type(id), it.scope, &it.ast.name, &it.ast.span, list);
        }
        for (id, it) in (0..).map(EntityId).zip(&declared.entities) {
            let list = Some(it.ast.constraint_span.clone());
            add(Item::Entity(id), it.scope, &it.ast.name, &it.ast.span, list);
        }
        let functions = (0..).map(FunctionId).zip(&declared.functions);
        let functions = functions.map(|(id, it)| (Item::Function(id), it.scope, it.ast));
        let rules = (0..).zip(&declared.rules);
        let rules = rules.map(|(id, it)| (Item::Rule(id), it.scope, &it.ast.algorithm));
        for (item, inside, ast) in functions.chain(rules) {
            let scope = declared.scopes[inside].parent.unwrap_or(inside);
            add(item, scope, &ast.name, &ast.span, None);
        }
        mentions.order_by_key(|(at, _)| *at);
        Self {
            sources,
            declared,
            resolved,
            ids: all.iter().map(|unit| unit.item).zip(0..).collect(),
            all,
            mentions,
        }
    }

    /// None for what is declared inside an algorithm.
    pub fn id(&self, item: Item) -> Option<UnitId> {
        self.ids.get(&item).copied()
    }

    /// The unit of a SELECT's member.
    pub fn member(&self, ty: TypeId) -> Option<UnitId> {
        match self.resolved.types[ty.index()].kind {
            ir::TypeKind::Entity(entity) if ty.index() >= self.declared.types.len() => {
                self.id(Item::Entity(entity))
            }
            _ => self.id(Item::Type(ty)),
        }
    }

    /// The declaration of a SELECT or an ENUMERATION.
    pub fn constructed(&self, ty: TypeId) -> Option<&'a Constructed> {
        match &self.declared.types[ty.index()].ast.underlying {
            Underlying::Constructed(constructed) => Some(constructed),
            Underlying::Concrete(_) => None,
        }
    }

    /// The type that `ty` is BASED_ON.
    pub fn base(&self, ty: TypeId) -> Option<TypeId> {
        let name = self.constructed(ty)?.based_on.as_ref()?;
        let scope = self.declared.types[ty.index()].scope;
        match self.declared.lookup(scope, &name.text)? {
            Item::Type(base) => Some(base),
            _ => None,
        }
    }

    /// What the text of a unit mentions, outside its list.
    pub fn mentions(&self, id: UnitId) -> impl Iterator<Item = &(Position, Mention)> {
        let Unit {
            name, span, list, ..
        } = &self.all[id];
        let [first, last] = [span.start, span.end].map(|offset| {
            let bound = Position { offset, ..name.at };
            self.mentions.partition_point(|(at, _)| *at < bound)
        });
        let is_listed = |at: &Position| list.as_ref().is_some_and(|it| it.contains(&at.offset));
        (self.mentions[first..last].iter()).filter(move |(at, _)| !is_listed(at))
    }
}

impl<'a> Index<UnitId> for Units<'a> {
    type Output = Unit<'a>;

    fn index(&self, id: UnitId) -> &Unit<'a> {
        &self.all[id]
    }
}
