//! What USE FROM and REFERENCE FROM make visible in each schema (ISO 10303-11, 11.1 to 11.3).
//!
//! In a tree of modules, each schema sees most of the names below it. So a name with its meaning
//! is stored once, as a binding, and a schema has one bit for each binding.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Declarations, Item, ScopeId};
use crate::diagnostic::{Code, Report};
use crate::syntax::ast::{Interface, Name};

/// A position in [`Interfaces::bindings`].
type BindingId = usize;

/// A clause with no list, or one item of a list.
struct Import<'a> {
    schema: ScopeId,
    from: ScopeId,
    interface: &'a Interface,
    item: Option<&'a (Name, Option<Name>)>,
}

#[derive(Default)]
pub struct Interfaces<'a> {
    bindings: Vec<(&'a str, Item)>,
    named: FxHashMap<&'a str, Vec<BindingId>>,
    /// The bindings that USE can take: entities and types.
    usable: FixedBitSet,
    /// For each schema, what it declares or interfaces.
    visible: Vec<FixedBitSet>,
    /// For each schema, what a clause with no list takes from it: what it declares or USEs.
    exported: Vec<FixedBitSet>,
}

impl<'a> Interfaces<'a> {
    /// Follows the clauses until nothing new arrives, since they may form cycles.
    pub fn follow(declared: &Declarations<'a>, report: &mut Report) -> Self {
        let mut this = Self::of_own_declarations(declared);
        // Where the lists form cycles, the clauses without one must still be in order: it is
        // along those that names travel far.
        let order = interfaced_first(declared, 0..declared.schemas.len(), |_| true);
        let order = interfaced_first(declared, order.into_iter(), |it| it.items.is_empty());
        let mut open = Vec::new();
        for &schema in &order {
            for (from, interface) in declared.interfaces_of(schema) {
                let whole = interface.items.is_empty().then_some(None);
                let items = interface.items.iter().map(Some).chain(whole);
                open.extend(items.map(|item| Import {
                    schema,
                    from,
                    interface,
                    item,
                }));
            }
        }
        let mut before = 0;
        loop {
            open.retain(|import| !this.import(import));
            let sets = this.visible.iter().chain(&this.exported);
            let count: usize = sets.map(|set| set.count_ones(..)).sum();
            if std::mem::replace(&mut before, count) == count {
                break;
            }
        }
        this.report_faulty_items(&open, report);
        this.report_clashes(declared, &order, report);
        this
    }

    pub fn lookup(&self, schema: ScopeId, name: &str) -> Option<Item> {
        Some(self.bindings[self.binding(schema, name)?].1)
    }

    /// Each name that `schema` declares or interfaces, with its meaning.
    pub fn visible_in(&self, schema: ScopeId) -> impl Iterator<Item = (&'a str, Item)> {
        self.visible[schema].ones().map(|id| self.bindings[id])
    }

    fn of_own_declarations(declared: &Declarations<'a>) -> Self {
        let scopes = &declared.scopes[..declared.schemas.len()];
        let clauses = declared.schemas.iter().flat_map(|it| &it.interfaces);
        let listed = clauses.flat_map(|interface| &interface.items);
        let renamed = listed.filter(|(_, rename)| rename.is_some()).count();
        let own: usize = scopes.iter().map(|scope| scope.names.len()).sum();
        let none = FixedBitSet::with_capacity(own + renamed);
        let mut this = Self {
            visible: vec![none.clone(); scopes.len()],
            exported: vec![none.clone(); scopes.len()],
            usable: none,
            ..Self::default()
        };
        for (schema, scope) in scopes.iter().enumerate() {
            for (name, item) in &scope.names {
                let id = this.bind(name, *item);
                this.visible[schema].insert(id);
                this.exported[schema].set(id, !matches!(item, Item::Rule(_)));
            }
        }
        this
    }

    fn binding(&self, schema: ScopeId, name: &str) -> Option<BindingId> {
        let visible = self.visible.get(schema)?;
        let mut named = self.named.get(name)?.iter().copied();
        named.find(|id| visible.contains(*id))
    }

    fn bind(&mut self, name: &'a str, item: Item) -> BindingId {
        let named = self.named.entry(name).or_default();
        if let Some(known) = named.iter().find(|id| self.bindings[**id].1 == item) {
            return *known;
        }
        let id = self.bindings.len();
        named.push(id);
        self.bindings.push((name, item));
        if item.is_named_type() {
            self.usable.grow_and_insert(id);
        }
        id
    }

    /// Brings what has reached the other schema so far, and tells whether that is all there will be.
    fn import(&mut self, import: &Import<'a>) -> bool {
        let Import {
            schema,
            from,
            interface,
            item,
        } = *import;
        let Some((name, rename)) = item else {
            let mut offered = self.exported[from].clone();
            if interface.is_use {
                offered.intersect_with(&self.usable);
                self.exported[schema].union_with(&offered);
            }
            self.visible[schema].union_with(&offered);
            return false;
        };
        let item = self.lookup(from, &name.text);
        let Some(item) = item.filter(|item| admits(interface, *item)) else {
            return false;
        };
        let id = self.bind(&rename.as_ref().unwrap_or(name).text, item);
        self.visible[schema].grow_and_insert(id);
        if interface.is_use {
            self.exported[schema].grow_and_insert(id);
        }
        true
    }

    fn report_faulty_items(&self, open: &[Import], report: &mut Report) {
        for import in open {
            let Some((Name { text, at }, _)) = import.item else {
                continue;
            };
            if self.lookup(import.from, text).is_none() {
                let message = format!("schema `{}` has no `{text}`", import.interface.schema.text);
                report.error(Code::Undeclared, *at, message);
            } else {
                let message = format!(
                    "`{text}` cannot be interfaced so: USE takes entities and types, REFERENCE also functions and constants"
                );
                report.error(Code::Misuse, *at, message);
            }
        }
    }

    /// Reports two meanings of a name where they first meet, not in each schema that inherits them.
    fn report_clashes(&self, declared: &Declarations<'a>, order: &[ScopeId], report: &mut Report) {
        let contested = self.named.values().filter(|ids| ids.len() > 1);
        let contested: FixedBitSet = contested.flatten().copied().collect();
        let mut reported = FxHashSet::default();
        for &schema in order {
            let mut first_named = FxHashMap::default();
            for id in self.visible[schema].intersection(&contested) {
                let name = self.bindings[id].0;
                let first = *first_named.entry(name).or_insert(id);
                let clauses = declared.interfaces_of(schema).rev();
                let mut bringers = clauses.filter_map(|(from, interface)| {
                    let by = [id, first].map(|id| self.bringer(from, interface, id));
                    Some((&interface.schema.text, by[0].or(by[1])?))
                });
                if first != id
                    && reported.insert((first, id))
                    && let Some((from, bringer)) = bringers.next()
                {
                    let message = format!(
                        "`{name}` from schema `{from}` clashes with another `{name}`: rename one with AS"
                    );
                    report.error(Code::Duplicate, bringer.at, message);
                }
            }
        }
    }

    /// The name in `interface` by which a binding arrives, if it does.
    fn bringer(&self, from: ScopeId, interface: &'a Interface, id: BindingId) -> Option<&'a Name> {
        let (name, item) = self.bindings[id];
        if interface.items.is_empty() {
            let arrives = self.exported[from].contains(id) && admits(interface, item);
            return arrives.then_some(&interface.schema);
        }
        let listed = interface.items.iter();
        let mut listed = listed.map(|(old, new)| new.as_ref().unwrap_or(old));
        listed.rfind(|listed| listed.text == name)
    }
}

fn admits(interface: &Interface, item: Item) -> bool {
    match item {
        Item::Entity(_) | Item::Type(_) => true,
        Item::Function(_) | Item::Constant(_) => !interface.is_use,
        Item::Rule(_) => false,
    }
}

/// The schemas, each after those that its followed clauses name, as far as cycles allow.
fn interfaced_first(
    declared: &Declarations,
    schemas: impl DoubleEndedIterator<Item = ScopeId>,
    is_followed: impl Fn(&Interface) -> bool,
) -> Vec<ScopeId> {
    let (mut order, mut entered) = (Vec::new(), vec![false; declared.schemas.len()]);
    let mut waiting: Vec<_> = schemas.rev().map(|schema| (schema, false)).collect();
    while let Some((schema, is_finished)) = waiting.pop() {
        if is_finished {
            order.push(schema);
        } else if !std::mem::replace(&mut entered[schema], true) {
            waiting.push((schema, true));
            let clauses = declared.interfaces_of(schema);
            waiting.extend(
                clauses
                    .filter(|it| is_followed(it.1))
                    .map(|it| (it.0, false)),
            );
        }
    }
    order
}
