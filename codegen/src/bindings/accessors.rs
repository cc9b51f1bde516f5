//! The methods that read attributes.
//!
//! Generating the rules only adds methods. It changes no signature, since a Cargo feature that
//! one crate turns on must not break another.

use stepwright_express::ir::{AttributeId, AttributeKind, EntityId, TypeKind};

use super::Bindings;
use super::inheritance::Member;

/// The methods of `Instance` that an explicit attribute may hide, but a derived one may not.
const INSTANCE_METHODS: [&str; 9] = [
    "id",
    "index",
    "line",
    "model",
    "layout",
    "keywords",
    "referrers",
    "attribute",
    "edit",
];

/// A method's name, and the declaration that it follows.
type Accessor = (String, AttributeId);

impl Bindings<'_> {
    /// Writes the accessors that an entity does not get from its first supertype.
    pub(super) fn accessors(&self, out: &mut String, id: EntityId) {
        let inherited = self
            .parent(id)
            .map(|parent| self.accessors_of(parent))
            .unwrap_or_default();
        let mut methods = String::new();
        for accessor in self.accessors_of(id) {
            if !inherited.contains(&accessor) {
                self.accessor(&mut methods, id, accessor);
            }
        }
        if !methods.is_empty() {
            emit!(
                out,
                "\nimpl<'m> {}<'m> {{{methods}}}",
                self.names.entity(id)
            );
        }
    }

    fn accessors_of(&self, entity: EntityId) -> Vec<Accessor> {
        let members = self.inheritance.members(entity);
        let plain = |member: &Member| Some((member.name.clone(), member.declared?));
        let derived = |member: &Member| {
            let formula = member.derived.filter(|_| self.config.rules)?;
            let mut name = member.name.clone();
            if member.declared.is_some() || INSTANCE_METHODS.contains(&name.as_str()) {
                name = format!("derived_{}", name.trim_start_matches("r#"));
                while members.iter().any(|other| other.name == name) {
                    name.push('_');
                }
            }
            Some((name, formula))
        };
        members
            .iter()
            .flat_map(|member| [plain(member), derived(member)])
            .flatten()
            .collect()
    }

    fn accessor(&self, out: &mut String, entity: EntityId, (name, id): Accessor) {
        let instance = format!("self{}", self.path(entity));
        let attribute = &self.schema.attributes[id.index()];
        let (returned, body) = match attribute.kind {
            AttributeKind::Explicit { optional } => self.explicit(&instance, id, optional),
            AttributeKind::Derived(_) => self.derived(&instance, id),
            AttributeKind::Inverse { source, .. } if self.selection.has_entity(source) => {
                let user = self.names.entity(source);
                let (returned, method) = match self.kind(attribute.ty) {
                    TypeKind::Aggregate(_) => (format!("Vec<{user}<'m>>"), "read_inverse"),
                    _ => (
                        format!("Result<{user}<'m>, rt::AttributeError>"),
                        "read_single_inverse",
                    ),
                };
                (returned, format!("{instance}.{method}(rt::{id:?})"))
            }
            AttributeKind::Inverse { .. } => return,
        };
        emit!(
            out,
            "
    /// `{}`
    #[inline]
    pub fn {name}(&self) -> {returned} {{
        {body}
    }}",
            self.declaration(id)
        );
    }

    fn explicit(&self, instance: &str, id: AttributeId, optional: bool) -> (String, String) {
        let attribute = &self.schema.attributes[id.index()];
        let first = attribute.redeclares.unwrap_or(id);
        let value = self.borrowed(attribute.ty);
        let value = if optional {
            format!("Option<{value}>")
        } else {
            value
        };
        let mut body = format!("{instance}.read_explicit(&DICTIONARY, rt::{first:?})");
        let refers = matches!(
            self.kind(self.underlying(attribute.ty)),
            TypeKind::Entity(_) | TypeKind::Select(_)
        );
        if self.config.rules && refers && self.inheritance.is_derivable(first) {
            body += &format!(
                ".or_else(|error| derived_reference({instance}, rt::{first:?}).ok_or(error))"
            );
        }
        (format!("Result<{value}, rt::AttributeError>"), body)
    }

    /// A formula may give `?`, and entity values that the file does not hold.
    fn derived(&self, instance: &str, id: AttributeId) -> (String, String) {
        let ty = self.underlying(self.schema.attributes[id.index()].ty);
        let (value, conversion) = match self.kind(ty) {
            TypeKind::Integer => ("Option<i64>", ".map(|value| value.as_integer())"),
            TypeKind::Real | TypeKind::Number => ("Option<f64>", ".map(|value| value.as_real())"),
            TypeKind::String(_) => ("Option<String>", ".map(derived_text)"),
            TypeKind::Boolean => (
                "Option<bool>",
                ".map(|value| derived_logical(value).known())",
            ),
            TypeKind::Logical => ("rt::Logical", ".map(derived_logical)"),
            _ => ("stepwright_rules::Computed<'m>", ""),
        };
        (
            format!("Result<{value}, stepwright_rules::EvaluationError>"),
            format!(
                "stepwright_rules::derive(&super::PROGRAM, {instance}, rt::{id:?}){conversion}"
            ),
        )
    }

    /// An attribute's declaration in EXPRESS.
    pub(super) fn declaration(&self, id: AttributeId) -> String {
        let name_of =
            |id: AttributeId| &self.schema.symbols[self.schema.attributes[id.index()].name.index()];
        let attribute = &self.schema.attributes[id.index()];
        let (name, ty) = (name_of(id), self.express(attribute.ty));
        match attribute.kind {
            AttributeKind::Explicit { optional: false } => format!("{name} : {ty}"),
            AttributeKind::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
            AttributeKind::Derived(_) => format!("DERIVE {name} : {ty}"),
            AttributeKind::Inverse { attribute, .. } => {
                format!("INVERSE {name} : {ty} FOR {}", name_of(attribute))
            }
        }
    }
}

/// What the accessors call where there are rules.
pub(super) const CONVERSIONS: &str = "
fn derived_reference<'m, X: rt::Decode<'m>>(owner: rt::Instance<'m>, attribute: rt::AttributeId) -> Option<X> {
    let target = stepwright_rules::derive(&super::PROGRAM, owner, attribute).ok()?.as_instance()?;
    rt::Raw::new(owner.model(), stepwright_model::Param::reference(target.index())).get()
}

fn derived_text(value: stepwright_rules::Computed<'_>) -> Option<String> {
    value.as_str().map(str::to_owned)
}

fn derived_logical(value: stepwright_rules::Computed<'_>) -> rt::Logical {
    match value {
        stepwright_rules::Computed::Logical(logical) => logical,
        _ => rt::Logical::Unknown,
    }
}
";
