//! An enum for each SELECT and ENUMERATION, and a newtype for each other TYPE.

use stepwright_express::ir::{SymbolId, TypeId, TypeKind};

use super::names::Scope;
use super::{Bindings, Members};

const PREAMBLE: &str = "\
use stepwright_model::schema as rt;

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
        self.derive(out, "Clone, Copy", "Debug, PartialEq");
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
            self.generics(ty)
        );
        decode(out, &name, "Some(Self(raw.get()?))");
    }

    fn generics(&self, ty: TypeId) -> &'static str {
        if self.borrows(ty) { "<'m>" } else { "" }
    }

    fn enumeration(&self, out: &mut String, ty: TypeId, items: &[SymbolId]) {
        let name = self.names.ty(ty);
        let mut scope = Scope::of_variants();
        let (mut variants, mut names, mut arms) = (String::new(), String::new(), String::new());
        for item in items {
            let text = &self.schema.symbols[item.index()];
            let variant = scope.declare(text);
            emit!(variants, "    /// `{text}`\n    {variant},");
            emit!(names, "            Self::{variant} => \"{text}\",");
            emit!(arms, "            {} => Some(Self::{variant}),", item.0);
        }
        emit!(
            out,
            "#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum {name} {{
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
}}"
        );
        decode(
            out,
            name,
            &format!("match raw.item()?.0 {{\n{arms}            _ => None,\n        }}"),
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
        let chooser = |method, value, arms: String| {
            (!arms.is_empty()).then(|| {
                format!(
                    "raw.{method}(|member, {value}| Some(match member.0 {{\n{arms}            _ => return None,\n        }}))"
                )
            })
        };
        let attempts = [
            chooser("select_entity", "instance", entity_arms),
            members
                .any_entity
                .then(|| "raw.get().map(Self::Instance)".to_owned()),
            chooser("select_typed", "value", typed_arms),
        ];
        let body = (attempts.into_iter().flatten())
            .reduce(|first, next| format!("{first}\n        .or_else(|| {next})"));
        decode(
            out,
            &name,
            body.as_deref().unwrap_or("let _ = raw;\n        None"),
        );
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
