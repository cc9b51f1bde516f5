//! What `Config::typed_forms` adds besides the forms: where a reference may be given, and the
//! conversions from views.

use std::collections::BTreeSet;

use stepwright_express::ir::{AttributeKind, EntityId, TypeId, TypeKind};

use super::Bindings;
use super::inheritance::Member;

impl Bindings<'_> {
    /// Writes `IsA` for each entity with each of its supertypes, and each SELECT that admits it.
    pub(super) fn reference_targets(&self, out: &mut String) {
        let is_a = |out: &mut String, entity, wider: &str| {
            emit!(
                out,
                "impl rt::IsA<{wider}> for {} {{}}",
                self.names.entity(entity)
            );
        };
        for entity in self.entity_ids() {
            emit!(
                out,
                "\nimpl rt::Referent for super::{0}<'_> {{\n    type Typed = {0};\n}}",
                self.names.entity(entity)
            );
            for &ancestor in self.inheritance.ancestors(entity) {
                is_a(out, entity, self.names.entity(ancestor));
            }
        }
        for select in self.selects_in_fields() {
            let (name, members) = (self.names.ty(select), self.members(select));
            if members.types.is_empty() {
                emit!(
                    out,
                    "\n/// Any member of [`super::{name}`], as the target of a `Ref`.\npub enum {name} {{}}"
                );
            }
            let listed: BTreeSet<_> = members.entities.iter().collect();
            for entity in self.entity_ids() {
                let mut lineage = self.inheritance.ancestors(entity).iter().chain([&entity]);
                if members.any_entity || lineage.any(|own| listed.contains(own)) {
                    is_a(out, entity, name);
                }
            }
        }
    }

    /// The SELECTs that a form can hold. Those that are only nested in others are left out, since
    /// each costs an `impl` for every entity that it admits.
    fn selects_in_fields(&self) -> BTreeSet<TypeId> {
        let explicit = (self.schema.attributes.iter())
            .filter(|own| matches!(own.kind, AttributeKind::Explicit { .. }));
        let mut pending: Vec<_> = explicit.map(|attribute| attribute.ty).collect();
        let selects = self
            .named_type_ids()
            .filter(|&ty| matches!(self.kind(ty), TypeKind::Select(_)));
        pending.extend(selects.filter(|&ty| !self.is_reference(ty)));
        let (mut seen, mut selects) = (BTreeSet::new(), BTreeSet::new());
        while let Some(ty) = pending.pop() {
            let ty = self.underlying(ty);
            if !self.selection.has_type(ty) || !seen.insert(ty) {
                continue;
            }
            match self.kind(ty) {
                TypeKind::Aggregate(aggregate) => pending.push(aggregate.element),
                TypeKind::Select(_) => {
                    selects.insert(ty);
                    pending.extend(self.members(ty).types);
                }
                _ => {}
            }
        }
        selects
    }

    pub(super) fn form_from_view(&self, out: &mut String, entity: EntityId, fields: &[&Member]) {
        let name = self.names.entity(entity);
        let mut values = String::new();
        for Member { name, first, .. } in fields {
            emit!(
                values,
                "            {name}: instance.read_explicit(&DICTIONARY, rt::{first:?})?,"
            );
        }
        emit!(
            out,
            "
impl std::convert::TryFrom<super::{name}<'_>> for {name} {{
    type Error = rt::AttributeError;
    #[inline]
    fn try_from(view: super::{name}<'_>) -> Result<Self, rt::AttributeError> {{
        let instance = rt::Entity::untyped(view);
        Result::Ok(Self {{
{values}        }})
    }}
}}"
        );
    }
}
