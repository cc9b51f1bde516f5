//! The forms of entities that own their values, for writing.

use stepwright_express::ir::{AttributeKind, EntityId, TypeId, TypeKind};

use super::{Bindings, Members, list};

const PREAMBLE: &str = "\
use stepwright_model::schema as rt;

use super::DICTIONARY;
";

impl Bindings<'_> {
    pub(crate) fn owned_forms(&self) -> String {
        let mut out = PREAMBLE.to_owned();
        for entity in self.entity_ids() {
            self.owned_entity(&mut out, entity);
        }
        for ty in self.named_type_ids() {
            if let TypeKind::Select(_) = self.kind(ty) {
                let members = self.members(ty);
                if !members.types.is_empty() {
                    self.owned_select(&mut out, ty, &members);
                }
            }
        }
        out
    }

    fn owned(&self, ty: TypeId) -> String {
        let ty = self.underlying(ty);
        match self.kind(ty) {
            TypeKind::Integer => "i64",
            TypeKind::Real | TypeKind::Number => "f64",
            TypeKind::Boolean => "bool",
            TypeKind::Logical => "rt::Logical",
            TypeKind::String(_) => "String",
            TypeKind::Entity(_) | TypeKind::GenericEntity => "rt::Id",
            TypeKind::Select(_) if self.members(ty).types.is_empty() => "rt::Id",
            TypeKind::Select(_) => self.names.ty(ty),
            TypeKind::Binary(_) | TypeKind::Generic | TypeKind::Defined(_) => {
                "stepwright_model::Value"
            }
            TypeKind::Enumeration(_) => return format!("super::{}", self.names.ty(ty)),
            TypeKind::Aggregate(aggregate) => {
                let element = self.owned(aggregate.element);
                return match aggregate.optional {
                    true => format!("Vec<Option<{element}>>"),
                    false => format!("Vec<{element}>"),
                };
            }
        }
        .to_owned()
    }

    fn owned_entity(&self, out: &mut String, id: EntityId) {
        let name = self.names.entity(id);
        let (mut fields, mut held) = (String::new(), Vec::new());
        for member in self.inheritance.members(id) {
            let (Some(declared), None) = (member.declared, member.derived) else {
                continue;
            };
            if let AttributeKind::Explicit { optional } =
                self.schema.attributes[declared.index()].kind
            {
                // A value is written as its first declaration says, however it is narrowed.
                let value = self.owned(self.schema.attributes[member.first.index()].ty);
                let value = if optional {
                    format!("Option<{value}>")
                } else {
                    value
                };
                emit!(
                    fields,
                    "    /// `{}`\n    pub {}: {value},",
                    self.declaration(declared),
                    member.name
                );
                held.push(&member.name);
            }
        }
        emit!(out, "\n/// The attributes of a [`super::{name}`] to write.");
        self.derive(out, "", "Debug, Clone, PartialEq");
        emit!(
            out,
            "pub struct {name} {{
{fields}}}

impl rt::Owned for {name} {{
    #[inline]
    fn form(&self) -> rt::Form {{
        rt::Form::new(&DICTIONARY, rt::{id:?}, &[{}])
    }}
}}",
            list(held, |field| format!("&self.{field}"))
        );
    }

    fn owned_select(&self, out: &mut String, ty: TypeId, members: &Members) {
        let name = self.names.ty(ty);
        let (mut variants, mut arms) = (String::new(), String::new());
        if members.has_instances() {
            emit!(
                variants,
                "    /// An instance of any of its entities.\n    Instance(rt::Id),"
            );
            emit!(
                arms,
                "            Self::Instance(id) => rt::Encode::encode(id),"
            );
        }
        for &member in &members.types {
            let (variant, express) = (self.names.ty(member), self.express(member));
            emit!(
                variants,
                "    /// `{express}`\n    {variant}({}),",
                self.owned(member)
            );
            emit!(
                arms,
                "            Self::{variant}(value) => rt::typed(\"{express}\", value),"
            );
        }
        emit!(out, "\n/// A [`super::{name}`] to write.");
        self.derive(out, "", "Debug, Clone, PartialEq");
        emit!(
            out,
            "pub enum {name} {{
{variants}}}

impl rt::Encode for {name} {{
    #[inline]
    fn encode(&self) -> stepwright_model::Value {{
        match self {{
{arms}        }}
    }}
}}"
        );
    }
}
