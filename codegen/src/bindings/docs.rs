//! Doc comments.

use stepwright_express::ir::{AggregateKind, Bound, EntityId, TypeId, TypeKind, WhereRule, Width};

use super::{Bindings, list};

impl Bindings<'_> {
    pub(super) fn entity_docs(&self, out: &mut String, id: EntityId) {
        let entity = &self.schema.entities[id.index()];
        let link = |&other: &EntityId| format!("[`{}`]", self.names.entity(other));
        let kind = if entity.is_abstract {
            "abstract entity"
        } else {
            "entity"
        };
        match entity.supertypes.as_slice() {
            [] => emit!(out, "/// The {kind} `{}`.", entity.name),
            supertypes => {
                emit!(
                    out,
                    "/// The {kind} `{}`, a subtype of {}.",
                    entity.name,
                    list(supertypes, link)
                );
            }
        }
        let subtypes = self.inheritance.subtypes(id).iter();
        let subtypes = list(
            subtypes.filter(|&&subtype| self.selection.has_entity(subtype)),
            link,
        );
        if !subtypes.is_empty() {
            emit!(out, "///\n/// Subtypes: {subtypes}.");
        }
        let unique = entity.unique_rules.iter();
        rules(
            out,
            "UNIQUE",
            unique.map(|rule| (rule.label.as_str(), rule.text.as_str())),
        );
        where_rules(out, &entity.where_rules);
    }

    pub(super) fn type_docs(&self, out: &mut String, id: TypeId) {
        let ty = &self.schema.types[id.index()];
        let name = ty.name.as_deref().unwrap_or_default();
        match ty.kind {
            TypeKind::Select(_) => {
                emit!(out, "/// The SELECT `{name}`, with nested ones flattened.")
            }
            TypeKind::Enumeration(_) => emit!(out, "/// The ENUMERATION `{name}`."),
            _ => emit!(out, "/// The type `{name} = {}`.", self.definition(id)),
        }
        where_rules(out, &ty.where_rules);
    }

    /// A type as EXPRESS spells it.
    pub(super) fn express(&self, ty: TypeId) -> String {
        (self.schema.types[ty.index()].name.clone()).unwrap_or_else(|| self.definition(ty))
    }

    fn definition(&self, ty: TypeId) -> String {
        let sized = |name: &str, width: &Option<Width>| match width {
            Some(width) => format!(
                "{name}({}){}",
                width.length,
                if width.fixed { " FIXED" } else { "" }
            ),
            None => name.to_owned(),
        };
        let bound = |bound: &Bound| match bound {
            Bound::Fixed(value) => value.to_string(),
            Bound::Open => "?".to_owned(),
            Bound::Computed(_) => "computed".to_owned(),
        };
        match self.kind(ty) {
            TypeKind::Integer => "INTEGER".to_owned(),
            TypeKind::Real => "REAL".to_owned(),
            TypeKind::Number => "NUMBER".to_owned(),
            TypeKind::Boolean => "BOOLEAN".to_owned(),
            TypeKind::Logical => "LOGICAL".to_owned(),
            TypeKind::String(width) => sized("STRING", width),
            TypeKind::Binary(width) => sized("BINARY", width),
            TypeKind::Entity(entity) => self.schema.entities[entity.index()].name.clone(),
            TypeKind::Defined(inner) => self.express(*inner),
            TypeKind::Enumeration(_) => "ENUMERATION".to_owned(),
            TypeKind::Select(_) => "SELECT".to_owned(),
            TypeKind::Generic => "GENERIC".to_owned(),
            TypeKind::GenericEntity => "GENERIC_ENTITY".to_owned(),
            TypeKind::Aggregate(aggregate) => format!(
                "{} [{}:{}] OF {}{}{}",
                match aggregate.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::Any => "AGGREGATE",
                },
                bound(&aggregate.lower),
                bound(&aggregate.upper),
                if aggregate.optional { "OPTIONAL " } else { "" },
                if aggregate.unique { "UNIQUE " } else { "" },
                self.express(aggregate.element)
            ),
        }
    }
}

fn where_rules(out: &mut String, all: &[WhereRule]) {
    let texts = all
        .iter()
        .map(|rule| (rule.label.as_str(), rule.formula.text.as_str()));
    rules(out, "WHERE", texts);
}

fn rules<'a>(
    out: &mut String,
    heading: &str,
    rules: impl ExactSizeIterator<Item = (&'a str, &'a str)>,
) {
    if rules.len() == 0 {
        return;
    }
    emit!(out, "///\n/// ```text\n/// {heading}");
    for (label, text) in rules {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        emit!(
            out,
            "///   {label}: {}",
            printable(lines.next().unwrap_or_default())
        );
        for line in lines {
            emit!(out, "///       {}", printable(line));
        }
    }
    emit!(out, "/// ```");
}

/// Rust refuses a carriage return or a change of text direction in a comment.
fn printable(line: &str) -> std::borrow::Cow<'_, str> {
    if line.is_ascii() && !line.as_bytes().contains(&b'\r') {
        return line.into();
    }
    let plain = |c: char| {
        if c.is_alphanumeric() || c.is_ascii_graphic() {
            c
        } else {
            ' '
        }
    };
    line.chars().map(plain).collect()
}
