//! The forms of entities that own their values, for writing.

use stepwright_express::ir::{AttributeId, AttributeKind, EntityId, TypeId, TypeKind};

use super::inheritance::Member;
use super::types::{chooser, decode_first};
use super::{Bindings, Members, list};

const PREAMBLE: &str = "\
use stepwright_model::schema as rt;

use super::DICTIONARY;
";

/// How the forms of a module refer to other instances.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum References {
    /// By `#` number, as in `owned`.
    Numbers,
    /// By `Ref<T>`, as in `typed`.
    Typed,
}

impl References {
    fn to(self, target: &str) -> String {
        match self {
            Self::Numbers => "rt::Id".to_owned(),
            Self::Typed => format!("rt::Ref<{target}>"),
        }
    }
}

impl Bindings<'_> {
    pub(crate) fn forms(&self, references: References) -> String {
        let mut out = PREAMBLE.to_owned();
        for entity in self.entity_ids() {
            self.entity_form(&mut out, entity, references);
        }
        for ty in self.named_type_ids() {
            if let TypeKind::Select(_) = self.kind(ty) {
                let members = self.members(ty);
                if !members.types.is_empty() {
                    self.select_form(&mut out, ty, &members, references);
                }
            }
        }
        if references == References::Typed {
            self.reference_targets(&mut out);
        }
        out
    }

    fn owned(&self, ty: TypeId, references: References) -> String {
        let ty = self.underlying(ty);
        match self.kind(ty) {
            TypeKind::Integer => "i64",
            TypeKind::Real | TypeKind::Number => "f64",
            TypeKind::Boolean => "bool",
            TypeKind::Logical => "rt::Logical",
            TypeKind::String(_) => "String",
            TypeKind::GenericEntity => "rt::Id",
            TypeKind::Entity(entity) => return references.to(self.names.entity(*entity)),
            TypeKind::Select(_) if self.is_reference(ty) => {
                return references.to(self.names.ty(ty));
            }
            TypeKind::Select(_) => self.names.ty(ty),
            TypeKind::Binary(_) | TypeKind::Generic | TypeKind::Defined(_) => {
                "stepwright_model::Value"
            }
            TypeKind::Enumeration(_) => return format!("super::{}", self.names.ty(ty)),
            TypeKind::Aggregate(aggregate) => {
                let element = self.owned(aggregate.element, references);
                return match aggregate.optional {
                    true => format!("Vec<Option<{element}>>"),
                    false => format!("Vec<{element}>"),
                };
            }
        }
        .to_owned()
    }

    /// Whether all values of a type are instances.
    pub(super) fn is_reference(&self, ty: TypeId) -> bool {
        match self.kind(self.underlying(ty)) {
            TypeKind::Select(_) => self.members(ty).types.is_empty(),
            kind => matches!(kind, TypeKind::Entity(_) | TypeKind::GenericEntity),
        }
    }

    /// A value is written as its first declaration says, however it is narrowed. A reference is
    /// written the same under every declaration, so a typed one can demand the narrowest.
    fn field_type(&self, member: &Member, declared: AttributeId, references: References) -> TypeId {
        let [first, narrowest] =
            [member.first, declared].map(|id| self.schema.attributes[id.index()].ty);
        let (mut wide, mut narrow) = (first, narrowest);
        while let [TypeKind::Aggregate(a), TypeKind::Aggregate(b)] =
            [wide, narrow].map(|ty| self.kind(self.underlying(ty)))
        {
            (wide, narrow) = (a.element, b.element);
        }
        if references == References::Typed && self.is_reference(narrow) {
            narrowest
        } else {
            first
        }
    }

    fn entity_form(&self, out: &mut String, id: EntityId, references: References) {
        let name = self.names.entity(id);
        let (mut fields, mut held) = (String::new(), Vec::new());
        for member in self.inheritance.members(id) {
            let (Some(declared), None) = (member.declared, member.derived) else {
                continue;
            };
            if let AttributeKind::Explicit { optional } =
                self.schema.attributes[declared.index()].kind
            {
                let value = self.owned(self.field_type(member, declared, references), references);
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
                held.push(member);
            }
        }
        emit!(out, "\n/// The attributes of a [`super::{name}`] to write.");
        self.derive(out, "", "Debug, Clone, PartialEq");
        self.type_attributes(out, &self.schema.entities[id.index()].name);
        emit!(
            out,
            "pub struct {name} {{
{fields}}}

impl rt::Owned for {name} {{
    #[inline]
    fn entity_values(&self) -> rt::EntityValues {{
        rt::EntityValues::new(&DICTIONARY, rt::{id:?}, &[{}])
    }}
}}",
            list(&held, |field| format!("&self.{}", field.name))
        );
        if self.config.typed_forms {
            self.form_from_view(out, id, &held);
        }
    }

    fn select_form(&self, out: &mut String, ty: TypeId, members: &Members, references: References) {
        let name = self.names.ty(ty);
        let (mut variants, mut arms) = (String::new(), String::new());
        let mut decoders = String::new();
        if members.has_instances() {
            emit!(
                variants,
                "    /// An instance of any of its entities.\n    Instance({}),",
                references.to(name)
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
                self.owned(member, references)
            );
            emit!(
                decoders,
                "            {} => Self::{variant}(value.get()?),",
                member.0
            );
            emit!(
                arms,
                "            Self::{variant}(value) => rt::typed(\"{express}\", value),"
            );
        }
        emit!(out, "\n/// A [`super::{name}`] to write.");
        self.derive(out, "", "Debug, Clone, PartialEq");
        self.type_attributes(out, &self.express(ty));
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
        if self.config.typed_forms {
            let instance =
                (members.has_instances()).then(|| "raw.get().map(Self::Instance)".to_owned());
            decode_first(
                out,
                name,
                [instance, chooser("select_typed", "value", decoders)],
            );
        }
    }
}
