//! Writes the lists of subtypes, members and items without what is not interfaced.

use super::write::Writer;
use crate::ir::{EntityId, SubtypeExpr, SymbolId, TypeId, TypeKind};
use crate::resolve::Item;

impl Writer<'_> {
    /// What follows `TYPE name =`. An extensible type and its extensions become plain lists.
    pub(super) fn constructed(&self, ty: TypeId) -> String {
        let (keyword, of, listed) = match &self.units.resolved.types[ty.index()].kind {
            TypeKind::Select(members) => {
                let members = members.iter().filter_map(|it| self.units.member(*it));
                let kept = members.filter(|member| self.kept[*member]);
                ("SELECT", "", kept.map(|id| self.spelling(id)).collect())
            }
            TypeKind::Enumeration(items) => ("ENUMERATION", " OF", self.items(ty, items)),
            _ => unreachable!("only a SELECT or an ENUMERATION has a list"),
        };
        match listed.is_empty() {
            true => format!("EXTENSIBLE {keyword}"),
            false => format!("{keyword}{of}\n  ({})", listed.join(",\n   ")),
        }
    }

    /// The items of an enumeration, without those of extensions that are not interfaced.
    fn items(&self, ty: TypeId, items: &[SymbolId]) -> Vec<&str> {
        let units = self.units;
        let root = |ty| std::iter::successors(Some(ty), |ty| units.base(*ty)).last();
        let lists = |ty, item: &str| {
            let items = units.constructed(ty).map(|it| &it.items);
            items.into_iter().flatten().any(|own| own.text == item)
        };
        let is_interfaced = |item: &&str| {
            let mut kept = self.kept.ones().map(|id| units[id].item);
            lists(ty, item)
                || kept.any(
                    |it| matches!(it, Item::Type(it) if lists(it, item) && root(it) == root(ty)),
                )
        };
        let items = items.iter().map(|it| &*units.resolved.symbols[it.index()]);
        items.filter(is_interfaced).collect()
    }

    /// What follows `ENTITY name`: ABSTRACT and SUPERTYPE OF, with the expressions of the
    /// entity's SUBTYPE_CONSTRAINTs.
    pub(super) fn supertype_clause(&self, id: EntityId) -> String {
        let entity = &self.units.resolved.entities[id.index()];
        let constraints = entity.constraints.iter();
        let expressions: Vec<_> = constraints.filter_map(|it| self.subtypes(it)).collect();
        // With none of the subtypes that must cover it, an entity has no instances of its own.
        let is_uncovered = |list: &Vec<EntityId>| self.entities(list).is_empty();
        let is_abstract = entity.is_abstract || entity.total_over.iter().any(is_uncovered);
        let mut clause = match (is_abstract, expressions.is_empty()) {
            (false, true) => return String::new(),
            (false, false) => "\n  SUPERTYPE".to_owned(),
            (true, _) => "\n  ABSTRACT SUPERTYPE".to_owned(),
        };
        if !expressions.is_empty() {
            clause += &format!(" OF ({})", expressions.join("\n    ANDOR "));
        }
        clause
    }

    /// A SUBTYPE_CONSTRAINT for each TOTAL_OVER of the entity `name`, whose head cannot hold one.
    pub(super) fn total_over(&self, id: EntityId, name: &str) -> String {
        let lists = self.units.resolved.entities[id.index()].total_over.iter();
        let lists = lists.map(|list| self.entities(list).join(", "));
        let constraint = |(number, list)| {
            format!(
                "\n\nSUBTYPE_CONSTRAINT {name}_total_over_{number} FOR {name};\n  \
                 TOTAL_OVER ({list});\nEND_SUBTYPE_CONSTRAINT;"
            )
        };
        let lists = (1..).zip(lists.filter(|list| !list.is_empty()));
        lists.map(constraint).collect()
    }

    fn entities(&self, list: &[EntityId]) -> Vec<&str> {
        list.iter().filter_map(|id| self.entity(*id)).collect()
    }

    fn entity(&self, id: EntityId) -> Option<&str> {
        let id = self.units.id(Item::Entity(id))?;
        self.kept[id].then(|| self.spelling(id))
    }

    /// A supertype expression as annex C of ISO 10303-11 reduces it; none if nothing is left.
    fn subtypes(&self, expr: &SubtypeExpr) -> Option<String> {
        let (parts, joint) = match expr {
            SubtypeExpr::Entity(entity) => return self.entity(*entity).map(str::to_owned),
            SubtypeExpr::OneOf(parts) => (parts, ",\n      "),
            SubtypeExpr::And(parts) => (parts, " AND "),
            SubtypeExpr::AndOr(parts) => (parts, " ANDOR "),
        };
        let operand = |part: &SubtypeExpr| {
            let text = self.subtypes(part)?;
            let is_bare = matches!(part, SubtypeExpr::Entity(_) | SubtypeExpr::OneOf(_));
            Some(if is_bare { text } else { format!("({text})") })
        };
        let left: Vec<String> = parts.iter().filter_map(operand).collect();
        let text = left.join(joint);
        match expr {
            _ if left.is_empty() => None,
            SubtypeExpr::OneOf(_) => Some(format!("ONEOF ({text})")),
            // What needs a subtype that is not there has no instances, so it excludes itself.
            SubtypeExpr::And(_) if left.len() < parts.len() => {
                Some(format!("ONEOF ({text}, {text})"))
            }
            _ => Some(text),
        }
    }
}
