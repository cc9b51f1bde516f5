//! What changed from one schema to another, and whom that breaks.

use std::collections::BTreeMap;

use serde::Serialize;
use stepwright_slices::Order;

use super::compatible::{Editions, demands};
use super::names::{moved_rust_names, with_new_attribute_names};
use super::spell::Speller;
use super::{all_attributes, is_explicit, lineage};
use crate::ir::{
    Attribute, AttributeId, AttributeKind, Bound, EntityId, Schema, Type, TypeKind, Variable,
    WhereRule,
};

/// One difference between two schemas.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What kind of thing changed.
    pub subject: Subject,
    /// Its name, after its entity's, type's or rule's and a full stop if it belongs to one.
    pub name: String,
    /// What happened to it.
    pub action: Action,
    /// What it is or was, or how it changed. May be empty.
    pub detail: String,
    /// Whether a file that was valid may no longer be.
    pub breaks_files: bool,
    /// Whether code on the generated Rust types may no longer compile.
    pub breaks_rust: bool,
}

/// The kind of thing that a [`Change`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Subject {
    /// The main schema.
    Schema,
    /// An entity.
    Entity,
    /// An explicit, derived or inverse attribute.
    Attribute,
    /// A defined type.
    Type,
    /// A member of a SELECT.
    Member,
    /// An item of an ENUMERATION.
    Item,
    /// A WHERE rule, a UNIQUE rule or a clause of a global rule.
    Rule,
    /// A function or a procedure.
    Function,
    /// A constant.
    Constant,
}

/// What happened to the subject of a [`Change`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    /// Only the new schema has it.
    Added,
    /// Only the old schema has it.
    Removed,
    /// Both have it, in different forms.
    Changed,
}

/// Whether a change breaks files, and whether it breaks Rust callers.
type Breaks = (bool, bool);
const NOTHING: Breaks = (false, false);
const FILES: Breaks = (true, false);
const RUST: Breaks = (false, true);
const BOTH: Breaks = (true, true);

/// The differences, by subject and name. What comes or goes with its entity or type is left out.
pub fn diff(old: &Schema, new: &Schema) -> Vec<Change> {
    let (old, renamed) = with_new_attribute_names(old, new);
    let old = &*old;
    let mut differ = Differ {
        editions: Editions { old, new },
        old: Speller(old),
        new: Speller(new),
        changes: Vec::new(),
    };
    differ.compare(
        Subject::Schema,
        &new.schemas[0],
        "name",
        [&old.schemas[0], &new.schemas[0]],
        FILES,
    );
    for (name, detail) in renamed {
        differ.add(Subject::Attribute, &name, Action::Changed, detail, RUST);
    }
    for (subject, name, detail) in moved_rust_names(old, new) {
        differ.add(subject, name, Action::Changed, detail, RUST);
    }
    differ.entities();
    differ.types();
    differ.algorithms();
    differ
        .changes
        .order_by(|a, b| (a.subject, &a.name).cmp(&(b.subject, &b.name)));
    differ.changes
}

struct Differ<'s> {
    editions: Editions<'s>,
    old: Speller<'s>,
    new: Speller<'s>,
    changes: Vec<Change>,
}

enum Match<T> {
    Old(T),
    New(T),
    Both(T, T),
}

/// Pairs the things of two schemas by name. Those that share a name are paired in order.
fn by_name<T, I: IntoIterator<Item = (String, T)>>(old: I, new: I) -> Vec<(String, Match<T>)> {
    let mut sides: BTreeMap<String, (Vec<T>, Vec<T>)> = BTreeMap::new();
    old.into_iter()
        .for_each(|(name, thing)| sides.entry(name).or_default().0.push(thing));
    new.into_iter()
        .for_each(|(name, thing)| sides.entry(name).or_default().1.push(thing));
    let mut matches = Vec::new();
    for (name, (old, new)) in sides {
        let mut new = new.into_iter();
        for old in old {
            matches.push((
                name.clone(),
                match new.next() {
                    Some(new) => Match::Both(old, new),
                    None => Match::Old(old),
                },
            ));
        }
        matches.extend(new.map(|new| (name.clone(), Match::New(new))));
    }
    matches
}

/// The names of things that run, with their text in one spelling.
type Texts = Vec<(String, String)>;

fn where_texts(spell: Speller, owner: &str, context: &str, rules: &[WhereRule]) -> Texts {
    let text = |rule: &WhereRule| {
        (
            format!("{owner}.{}", rule.label),
            format!("{context}{}", spell.expr(&rule.formula.expr)),
        )
    };
    rules.iter().map(text).collect()
}

impl<'s> Differ<'s> {
    fn add(
        &mut self,
        subject: Subject,
        name: &str,
        action: Action,
        detail: impl Into<String>,
        breaks: Breaks,
    ) {
        let (name, detail) = (name.to_owned(), detail.into());
        self.changes.push(Change {
            subject,
            name,
            action,
            detail,
            breaks_files: breaks.0,
            breaks_rust: breaks.1,
        });
    }

    fn compare(
        &mut self,
        subject: Subject,
        name: &str,
        aspect: &str,
        [old, new]: [&String; 2],
        breaks: Breaks,
    ) {
        if old != new {
            self.add(
                subject,
                name,
                Action::Changed,
                format!("{aspect}: {old} -> {new}"),
                breaks,
            );
        }
    }

    /// Rules, functions and constants: a new rule or any new text may fail a file.
    fn texts(&mut self, subject: Subject, [old, new]: [Texts; 2]) {
        for (name, found) in by_name(old, new) {
            match found {
                Match::Old(_) => self.add(subject, &name, Action::Removed, "", NOTHING),
                Match::New(_) => self.add(
                    subject,
                    &name,
                    Action::Added,
                    "",
                    (subject == Subject::Rule, false),
                ),
                Match::Both(old, new) if old != new => {
                    self.add(subject, &name, Action::Changed, "", FILES)
                }
                Match::Both(..) => {}
            }
        }
    }

    fn entities(&mut self) {
        let all = |spell: Speller<'s>| {
            (0..)
                .zip(&spell.0.entities)
                .map(|(id, entity)| (entity.name.clone(), EntityId(id)))
        };
        for (name, found) in by_name(all(self.old), all(self.new)) {
            match found {
                Match::Old(_) => self.add(Subject::Entity, &name, Action::Removed, "", BOTH),
                Match::New(_) => self.add(Subject::Entity, &name, Action::Added, "", NOTHING),
                Match::Both(old, new) => {
                    self.hierarchy(&name, old, new);
                    self.attributes(&name, old, new);
                    let rules = [(self.old, old), (self.new, new)].map(|(spell, id)| {
                        let entity = &spell.0.entities[id.index()];
                        let mut texts = where_texts(spell, &name, "", &entity.where_rules);
                        for rule in &entity.unique_rules {
                            let mut key: Vec<&str> = rule
                                .attributes
                                .iter()
                                .map(|id| spell.attribute(*id))
                                .collect();
                            key.order();
                            texts.push((format!("{name}.{}", rule.label), key.join(", ")));
                        }
                        texts
                    });
                    self.texts(Subject::Rule, rules);
                }
            }
        }
    }

    fn hierarchy(&mut self, name: &str, old: EntityId, new: EntityId) {
        let sides = [(self.old, old), (self.new, new)];
        let [before, after] = sides.map(|(spell, id)| &spell.0.entities[id.index()]);
        match (before.is_abstract, after.is_abstract) {
            (false, true) => self.add(
                Subject::Entity,
                name,
                Action::Changed,
                "now ABSTRACT",
                FILES,
            ),
            (true, false) => self.add(
                Subject::Entity,
                name,
                Action::Changed,
                "no longer ABSTRACT",
                NOTHING,
            ),
            _ => {}
        }

        let names = |spell: Speller<'s>, ids: &[EntityId]| {
            ids.iter().map(|id| spell.entity(*id)).collect::<Vec<_>>()
        };
        let [had, has] = sides.map(|(spell, id)| names(spell, &lineage(spell.0, id)));
        let listed = |names: Vec<&str>| format!("({})", names.join(", "));
        let supertypes = [
            listed(names(self.old, &before.supertypes)),
            listed(names(self.new, &after.supertypes)),
        ];
        let lost = had.iter().any(|ancestor| !has.contains(ancestor));
        // A new supertype brings its rules, and a complex instance must list it.
        let gained = has.iter().any(|ancestor| !had.contains(ancestor));
        self.compare(
            Subject::Entity,
            name,
            "supertypes",
            supertypes.each_ref(),
            (lost || gained, lost),
        );

        let [old_slots, new_slots] = sides.map(|(spell, id)| {
            let slots = all_attributes(spell.0, id)
                .into_iter()
                .filter(|slot| is_explicit(&spell.0.attributes[slot.first.index()]));
            slots
                .map(|slot| spell.attribute(slot.first))
                .collect::<Vec<_>>()
        });
        let [old_own, new_own] = sides.map(|(spell, id)| {
            let own = spell.0.entities[id.index()]
                .attributes
                .iter()
                .map(|id| &spell.0.attributes[id.index()]);
            own.filter(|own| is_explicit(own) && own.redeclares.is_none())
                .map(|own| spell.symbol(own.name))
                .collect::<Vec<_>>()
        });
        let reordered = !old_own
            .iter()
            .filter(|name| new_own.contains(name))
            .eq(new_own.iter().filter(|name| old_own.contains(name)));
        if reordered || supertypes[0] != supertypes[1] {
            let breaks = (
                true,
                old_slots.len() != new_slots.len()
                    || old_slots.iter().any(|name| !new_slots.contains(name)),
            );
            self.compare(
                Subject::Entity,
                name,
                "parameters",
                [&listed(old_slots), &listed(new_slots)],
                breaks,
            );
        }

        if demands(self.old.0, old) != demands(self.new.0, new) {
            let stricter = self.editions.constrains_more(old, new);
            let detail = if stricter {
                "subtype constraints forbid more"
            } else {
                "subtype constraints"
            };
            self.add(
                Subject::Entity,
                name,
                Action::Changed,
                detail,
                (stricter, false),
            );
        }
    }

    fn attributes(&mut self, entity: &str, old: EntityId, new: EntityId) {
        let own = |spell: Speller<'s>, id: EntityId| {
            let ids = spell.0.entities[id.index()].attributes.iter();
            ids.map(move |id| (format!("{entity}.{}", spell.attribute(*id)), *id))
        };
        for (name, found) in by_name(own(self.old, old), own(self.new, new)) {
            match found {
                Match::Old(id) => {
                    let attribute = &self.old.0.attributes[id.index()];
                    // Only an explicit attribute has a parameter; a derived one may have made it `*`.
                    let in_files = is_explicit(attribute) == attribute.redeclares.is_none()
                        && holds_parameter(self.old.0, attribute);
                    self.add(
                        Subject::Attribute,
                        &name,
                        Action::Removed,
                        declaration(self.old, id),
                        (in_files, true),
                    );
                }
                Match::New(id) => {
                    let attribute = &self.new.0.attributes[id.index()];
                    let breaks = match attribute.kind {
                        AttributeKind::Inverse { .. } => (
                            has_cardinality(self.new.0, attribute),
                            attribute.redeclares.is_some(),
                        ),
                        _ if holds_parameter(self.new.0, attribute) => BOTH,
                        _ => (false, attribute.redeclares.is_some()),
                    };
                    self.add(
                        Subject::Attribute,
                        &name,
                        Action::Added,
                        declaration(self.new, id),
                        breaks,
                    );
                }
                Match::Both(old, new) => self.attribute(&name, old, new),
            }
        }
    }

    fn attribute(&mut self, name: &str, old: AttributeId, new: AttributeId) {
        use AttributeKind::*;
        let (before, after) = (
            &self.old.0.attributes[old.index()],
            &self.new.0.attributes[new.index()],
        );
        let admitted = self.editions.admits(before.ty, after.ty);
        let retyped = shape(self.old, &TypeKind::Defined(before.ty))
            != shape(self.new, &TypeKind::Defined(after.ty));
        let breaks = match (&before.kind, &after.kind) {
            _ if before.redeclares.is_some() != after.redeclares.is_some() => {
                (is_explicit(before) || is_explicit(after), true)
            }
            (Explicit { optional: was }, Explicit { optional: is }) => {
                (!admitted || (*was && !is), retyped || was != is)
            }
            (Inverse { attribute: a, .. }, Inverse { attribute: b, .. }) => {
                let same_role = admitted && self.old.attribute(*a) == self.new.attribute(*b);
                (!same_role && has_cardinality(self.new.0, after), retyped)
            }
            (Derived(was), Derived(is)) => {
                if self.old.expr(&was.expr) != self.new.expr(&is.expr) {
                    self.add(Subject::Attribute, name, Action::Changed, "formula", FILES);
                }
                (false, retyped)
            }
            _ => BOTH,
        };
        let declarations = [declaration(self.old, old), declaration(self.new, new)];
        self.compare(
            Subject::Attribute,
            name,
            "type",
            declarations.each_ref(),
            breaks,
        );
    }

    fn types(&mut self) {
        let named = |spell: Speller<'s>| {
            spell
                .0
                .types
                .iter()
                .filter_map(|ty| Some((ty.name.clone()?, ty)))
        };
        for (name, found) in by_name(named(self.old), named(self.new)) {
            match found {
                Match::Old(ty) => {
                    // A SELECT's name is never written in a file.
                    let breaks = if matches!(ty.kind, TypeKind::Select(_)) {
                        RUST
                    } else {
                        BOTH
                    };
                    self.add(
                        Subject::Type,
                        &name,
                        Action::Removed,
                        self.old.kind(&ty.kind),
                        breaks,
                    );
                }
                Match::New(ty) => self.add(
                    Subject::Type,
                    &name,
                    Action::Added,
                    self.new.kind(&ty.kind),
                    NOTHING,
                ),
                Match::Both(old, new) => {
                    self.defined_type(&name, old, new);
                    let rules = [(self.old, old), (self.new, new)]
                        .map(|(spell, ty)| where_texts(spell, &name, "", &ty.where_rules));
                    self.texts(Subject::Rule, rules);
                }
            }
        }
    }

    fn defined_type(&mut self, name: &str, old: &Type, new: &Type) {
        let subject = match (&old.kind, &new.kind) {
            (TypeKind::Select(_), TypeKind::Select(_)) => Subject::Member,
            (TypeKind::Enumeration(_), TypeKind::Enumeration(_)) => Subject::Item,
            (old, new) => {
                let breaks = (
                    !self.editions.admits_kind(old, new),
                    shape(self.old, old) != shape(self.new, new),
                );
                return self.compare(
                    Subject::Type,
                    name,
                    "definition",
                    [&self.old.kind(old), &self.new.kind(new)],
                    breaks,
                );
            }
        };
        let members = |spell: Speller, ty: &Type| spell.members(&ty.kind).into_iter().zip(0..);
        for (member, found) in by_name(members(self.old, old), members(self.new, new)) {
            let name = format!("{name}.{member}");
            match (found, &old.kind) {
                // A `match` on the generated enum lacks the new variant.
                (Match::New(_), _) => self.add(subject, &name, Action::Added, "", RUST),
                (Match::Old(position), TypeKind::Select(members))
                    if self.editions.admits_member(members[position], &new.kind) =>
                {
                    self.add(
                        subject,
                        &name,
                        Action::Removed,
                        "another member admits it",
                        RUST,
                    );
                }
                (Match::Old(_), _) => self.add(subject, &name, Action::Removed, "", BOTH),
                (Match::Both(..), _) => {}
            }
        }
    }

    fn algorithms(&mut self) {
        let sides = [self.old, self.new];
        let types = |spell: Speller, variables: &[Variable]| {
            variables
                .iter()
                .map(|variable| spell.ty(variable.ty) + ";")
                .collect::<String>()
        };
        let rules = sides.map(|spell| {
            let clauses = |rule: &crate::ir::GlobalRule| {
                where_texts(
                    spell,
                    &rule.name,
                    &spell.block(&rule.body),
                    &rule.where_rules,
                )
            };
            spell.0.rules.iter().flat_map(clauses).collect()
        });
        self.texts(Subject::Rule, rules);
        let functions = sides.map(|spell| {
            let text = |function: &crate::ir::Function| {
                let result = function.result.map_or(String::new(), |ty| spell.ty(ty));
                (
                    function.name.clone(),
                    types(spell, &function.variables) + &result + &spell.block(&function.body),
                )
            };
            spell.0.functions.iter().map(text).collect()
        });
        self.texts(Subject::Function, functions);
        let constants = sides.map(|spell| {
            spell
                .0
                .constants
                .iter()
                .map(|constant| (constant.name.clone(), spell.expr(&constant.formula.expr)))
                .collect()
        });
        self.texts(Subject::Constant, constants);
    }
}

/// An attribute's declaration in short, without its name.
fn declaration(spell: Speller, id: AttributeId) -> String {
    let attribute = &spell.0.attributes[id.index()];
    let clause = match attribute.kind {
        AttributeKind::Explicit { .. } => "",
        AttributeKind::Derived(_) => "DERIVE ",
        AttributeKind::Inverse { .. } => "INVERSE ",
    };
    let redeclared = attribute.redeclares.map_or(String::new(), |first| {
        format!(" (redeclares {})", spell.qualified(first))
    });
    format!("{clause}{}{redeclared}", spell.attribute_type(id))
}

/// What a generated accessor shows of a type: not its bounds, width or kind of aggregate.
fn shape(spell: Speller, kind: &TypeKind) -> String {
    match kind {
        TypeKind::Defined(ty) if spell.0.types[ty.index()].name.is_none() => {
            shape(spell, &spell.0.types[ty.index()].kind)
        }
        TypeKind::Aggregate(aggregate) => format!(
            "{} {}",
            aggregate.optional,
            shape(spell, &TypeKind::Defined(aggregate.element))
        ),
        TypeKind::String(_) => spell.kind(&TypeKind::String(None)),
        TypeKind::Binary(_) => spell.kind(&TypeKind::Binary(None)),
        kind => spell.kind(kind),
    }
}

/// Whether a Part 21 instance has a parameter for the attribute.
fn holds_parameter(schema: &Schema, attribute: &Attribute) -> bool {
    is_explicit(
        attribute
            .redeclares
            .map_or(attribute, |first| &schema.attributes[first.index()]),
    )
}

/// Whether an inverse attribute limits the number of an instance's users.
fn has_cardinality(schema: &Schema, inverse: &Attribute) -> bool {
    match schema.underlying(inverse.ty) {
        TypeKind::Aggregate(aggregate) => {
            aggregate.lower != Bound::Fixed(0) || aggregate.upper != Bound::Open
        }
        _ => true,
    }
}
