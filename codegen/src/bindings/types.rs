//! An enum for each SELECT and ENUMERATION, and a newtype for each other TYPE.

use stepwright_express::ir::{SymbolId, TypeId, TypeKind};

use super::names::Scope;
use super::values::{formatted_as, generics};
use super::{Bindings, Members};

const PREAMBLE: &str = "\
use stepwright_model::schema as rt;

use super::DICTIONARY;
use super::entities::*;
";

impl Bindings<'_> {
    pub(crate) fn types(&self) -> String {
        let mut out = PREAMBLE.to_owned();
        for ty in self.named_type_ids() {
            emit!(out);
            self.type_docs(&mut out, ty);
            match self.kind(ty) {
                TypeKind::Enumeration(items) => self.enumeration(&mut out, ty, items),
                TypeKind::Select(_) => self.select(&mut out, ty, &self.members(ty)),
                _ => self.newtype(&mut out, ty),
            }
        }
        out
    }

    pub(super) fn derive(&self, out: &mut String, needed: &str, standard: &str) {
        if self.config.standard_traits {
            let separator = if needed.is_empty() { "" } else { ", " };
            emit!(out, "#[derive({needed}{separator}{standard})]");
        } else if !needed.is_empty() {
            emit!(out, "#[derive({needed})]");
        }
    }

    /// The Rust type that an accessor returns.
    pub(super) fn borrowed(&self, ty: TypeId) -> String {
        match self.schema.types[ty.index()].name {
            Some(_) if self.borrows(ty) => format!("{}<'m>", self.names.ty(ty)),
            Some(_) => self.names.ty(ty).to_owned(),
            None => self.representation(ty),
        }
    }

    fn representation(&self, ty: TypeId) -> String {
        match self.kind(ty) {
            TypeKind::Integer => "i64",
            TypeKind::Real | TypeKind::Number => "f64",
            TypeKind::Boolean => "bool",
            TypeKind::Logical => "rt::Logical",
            TypeKind::String(_) => "&'m str",
            TypeKind::Binary(_) => "rt::Binary<'m>",
            TypeKind::GenericEntity => "rt::Instance<'m>",
            TypeKind::Generic | TypeKind::Enumeration(_) | TypeKind::Select(_) => {
                "stepwright_model::Param"
            }
            TypeKind::Entity(entity) => return format!("{}<'m>", self.names.entity(*entity)),
            TypeKind::Defined(inner) => return self.borrowed(*inner),
            TypeKind::Aggregate(aggregate) => {
                let element = self.borrowed(aggregate.element);
                return match aggregate.optional {
                    true => format!("rt::List<'m, Option<{element}>>"),
                    false => format!("rt::List<'m, {element}>"),
                };
            }
        }
        .to_owned()
    }

    /// Whether a type's values borrow from the model.
    fn borrows(&self, ty: TypeId) -> bool {
        match self.kind(self.underlying(ty)) {
            TypeKind::Select(_) => {
                let members = self.members(ty);
                members.has_instances() || members.types.iter().any(|&member| self.borrows(member))
            }
            TypeKind::String(_)
            | TypeKind::Binary(_)
            | TypeKind::Entity(_)
            | TypeKind::GenericEntity
            | TypeKind::Aggregate(_) => true,
            _ => false,
        }
    }

    fn newtype(&self, out: &mut String, ty: TypeId) {
        let (name, inner) = (self.borrowed(ty), self.representation(ty));
        let (target, borrow) = match self.kind(ty) {
            TypeKind::String(_) => ("str", ""),
            _ => (inner.as_str(), "&"),
        };
        let wraps_plain_value = !matches!(
            self.kind(self.underlying(ty)),
            TypeKind::Aggregate(_) | TypeKind::Select(_) | TypeKind::Entity(_)
        );
        if wraps_plain_value && self.config.plain_value_traits {
            emit!(out, "#[derive(Clone, Copy, Debug, PartialEq)]");
        } else {
            self.derive(out, "Clone, Copy", "Debug, PartialEq");
        }
        emit!(
            out,
            "pub struct {name}(pub {inner});

impl{} std::ops::Deref for {name} {{
    type Target = {target};
    #[inline]
    fn deref(&self) -> &{target} {{
        {borrow}self.0
    }}
}}",
            generics(&name)
        );
        self.plain_value(out, ty);
        decode(out, &name, "Some(Self(raw.get()?))");
    }

    fn enumeration(&self, out: &mut String, ty: TypeId, items: &[SymbolId]) {
        let name = self.names.ty(ty);
        let mut scope = Scope::of_variants();
        let (mut variants, mut names, mut arms) = (String::new(), String::new(), String::new());
        for item in items {
            let text = &self.schema.symbols[item.index()];
            let variant = scope.declare(self.names.symbol(*item));
            emit!(variants, "    /// `{text}`\n    {variant},");
            emit!(names, "            Self::{variant} => \"{text}\",");
            emit!(arms, "            {} => Some(Self::{variant}),", item.0);
        }
        emit!(out, "#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]");
        self.type_attributes(out, &self.express(ty));
        emit!(
            out,
            "pub enum {name} {{
{variants}}}

impl {name} {{
    /// The item as the schema spells it, in lower case.
    #[inline]
    pub fn name(self) -> &'static str {{
        match self {{
{names}        }}
    }}
}}

impl rt::Encode for {name} {{
    #[inline]
    fn encode(&self) -> stepwright_model::Value {{
        stepwright_model::Value::enumeration(self.name())
    }}
}}

impl From<{name}> for stepwright_model::Value {{
    #[inline]
    fn from(item: {name}) -> Self {{
        rt::Encode::encode(&item)
    }}
}}"
        );
        formatted_as(out, "Display", name, "self.name()");
        decode(
            out,
            name,
            &format!("match raw.item(&DICTIONARY)?.0 {{\n{arms}            _ => None,\n        }}"),
        );
    }

    fn select(&self, out: &mut String, ty: TypeId, members: &Members) {
        let name = self.borrowed(ty);
        let (mut variants, mut entity_arms, mut typed_arms) =
            (String::new(), String::new(), String::new());
        for &entity in &members.entities {
            let variant = self.names.entity(entity);
            let express = &self.schema.entities[entity.index()].name;
            emit!(
                variants,
                "    /// `{express}`\n    {variant}({variant}<'m>),"
            );
            emit!(
                entity_arms,
                "            {} => Self::{variant}(rt::Entity::wrap(instance)),",
                entity.0
            );
        }
        if members.any_entity {
            emit!(
                variants,
                "    /// An instance of any other entity.\n    Instance(rt::Instance<'m>),"
            );
        }
        for &member in &members.types {
            let variant = self.names.ty(member);
            emit!(
                variants,
                "    /// `{}`\n    {variant}({}),",
                self.express(member),
                self.borrowed(member)
            );
            emit!(
                typed_arms,
                "            {} => Self::{variant}(value.get()?),",
                member.0
            );
        }
        self.derive(out, "Clone, Copy", "Debug, PartialEq");
        emit!(out, "pub enum {name} {{\n{variants}}}");
        if members.has_instances() {
            self.select_instance(out, &name, members);
        }
        let attempts = [
            chooser("select_entity", "instance", entity_arms),
            members
                .any_entity
                .then(|| "raw.get().map(Self::Instance)".to_owned()),
            chooser("select_typed", "value", typed_arms),
        ];
        decode_first(out, &name, attempts);
    }

    fn select_instance(&self, out: &mut String, name: &str, members: &Members) {
        let mut arms = String::new();
        for &entity in &members.entities {
            emit!(
                arms,
                "            Self::{}(member) => rt::Entity::untyped(member),",
                self.names.entity(entity)
            );
        }
        if members.any_entity {
            emit!(arms, "            Self::Instance(instance) => instance,");
        }
        let (condition, returned, body) = match members.types.is_empty() {
            true => (
                "",
                "rt::Instance<'m>",
                format!("match self {{\n{arms}        }}"),
            ),
            false => (
                ", if it is one",
                "Option<rt::Instance<'m>>",
                format!("Some(match self {{\n{arms}            _ => return None,\n        }})"),
            ),
        };
        emit!(
            out,
            "
impl<'m> {name} {{
    /// The instance{condition}, whichever member it is.
    #[inline]
    pub fn instance(self) -> {returned} {{
        {body}
    }}
}}"
        );
    }
}

/// A call that picks a SELECT's variant by these match arms; `None` if there is no arm.
pub(super) fn chooser(method: &str, value: &str, arms: String) -> Option<String> {
    (!arms.is_empty()).then(|| {
        format!(
            "raw.{method}(&DICTIONARY, |member, {value}| Some(match member.0 {{\n{arms}            _ => return None,\n        }}))"
        )
    })
}

/// Implements `Decode` as the first of the attempts that gives a value.
pub(super) fn decode_first(
    out: &mut String,
    name: &str,
    attempts: impl IntoIterator<Item = Option<String>>,
) {
    let body = (attempts.into_iter().flatten())
        .reduce(|first, next| format!("{first}\n        .or_else(|| {next})"));
    decode(
        out,
        name,
        body.as_deref().unwrap_or("let _ = raw;\n        None"),
    );
}

fn decode(out: &mut String, name: &str, body: &str) {
    emit!(
        out,
        "
impl<'m> rt::Decode<'m> for {name} {{
    #[inline]
    fn decode(raw: rt::Raw<'m>) -> Option<Self> {{
        {body}
    }}
}}"
    );
}
