//! Finds the values in an instance that a defined type's rules apply to.

use stepwright_model::Index;
use stepwright_model::schema::{Field, TypeId, TypeKind};

use super::agenda::Agenda;
use crate::eval::{Cx, Value};

/// SELECTs may hold each other in a cycle; no real schema nests them this deep.
const DEEPEST: u32 = 32;

/// Visits each value with each defined type that it must satisfy, and the attribute it is in.
pub(super) fn each_typed(
    cx: &Cx<'_>,
    agenda: &Agenda,
    index: Index,
    visit: &mut dyn FnMut(Value, TypeId, &Field),
) {
    for (field, ty) in &agenda.of(cx.shared, index).values {
        // A value that the structure checks have refused is not of its type at all.
        let faults = cx.shared.structure.map_or(0, |s| s.faulty_slots(index));
        if field
            .slot
            .is_some_and(|slot| faults >> slot.min(63) & 1 == 0)
        {
            cx.begin();
            let value = cx.field(Value::instance(index), field);
            descend(cx, agenda, value, *ty, 0, &mut |value, ty| {
                visit(value, ty, field)
            });
        }
    }
}

fn descend(
    cx: &Cx<'_>,
    agenda: &Agenda,
    value: Value,
    ty: TypeId,
    depth: u32,
    visit: &mut dyn FnMut(Value, TypeId),
) {
    if !value.exists() || !agenda.is_checked(ty) || depth > DEEPEST {
        return;
    }
    for definition in cx.dictionary.definitions(ty) {
        if cx.dictionary.ty(definition).name.is_some() {
            visit(value, definition);
        }
    }
    match cx.dictionary.underlying(ty) {
        TypeKind::Aggregate(aggregate)
            if value.is_aggregate() && agenda.is_checked(aggregate.element) =>
        {
            for element in cx.each(value) {
                descend(cx, agenda, element, aggregate.element, depth + 1, visit);
            }
        }
        TypeKind::Select(members) => {
            if let Some(member) = chosen(cx, agenda, value, members) {
                descend(cx, agenda, value, member, depth + 1, visit);
            }
        }
        _ => {}
    }
}

/// The member by which a SELECT admits a value, unless one with no rules does.
fn chosen(cx: &Cx<'_>, agenda: &Agenda, value: Value, members: &[TypeId]) -> Option<TypeId> {
    if let Some(own) = value.ty().filter(|own| members.contains(own)) {
        return Some(own);
    }
    let admitting = |checked| {
        let mut candidates = members
            .iter()
            .filter(|&&ty| agenda.is_checked(ty) == checked);
        candidates.find(|&&ty| cx.is_of(value, ty)).copied()
    };
    let member = admitting(true).filter(|_| admitting(false).is_none())?;
    match cx.dictionary.underlying(member) {
        TypeKind::Select(_) => Some(member),
        // A specialisation of the member has the member's rules and its own.
        _ => value.ty(),
    }
}
