//! Finds the values in an instance that a defined type's rules apply to.

use stepwright_model::Index;
use stepwright_model::schema::{Field, TypeId, TypeKind};

use super::agenda::Agenda;
use crate::eval::{Cx, Value};
use crate::program::Scope;

/// Visits each value with each defined type that it must satisfy, and the attribute it is in.
pub(super) fn each_typed(
    cx: &Cx<'_>,
    agenda: &Agenda,
    index: Index,
    visit: &mut dyn FnMut(Value, TypeId, &Field),
) {
    for (field, ty) in &agenda.of(cx.shared, index).values {
        // A value that the structure checks have refused is not of its type at all.
        if field
            .slot
            .is_some_and(|slot| !cx.is_faulty_slot(index, slot))
        {
            cx.begin();
            let value = cx.field(Value::instance(index), field);
            descend(cx, agenda, value, *ty, &mut |value, ty| {
                visit(value, ty, field)
            });
        }
    }
}

/// The reader limits the nesting of a value, and so this recursion.
fn descend(
    cx: &Cx<'_>,
    agenda: &Agenda,
    value: Value,
    ty: TypeId,
    visit: &mut dyn FnMut(Value, TypeId),
) {
    if !value.exists() || !agenda.is_checked(ty) {
        return;
    }
    let dictionary = cx.dictionary;
    let mut visit_named = |ty| {
        let named = dictionary
            .definitions(ty)
            .filter(|&own| dictionary.ty(own).name.is_some());
        named.for_each(|own| visit(value, own));
    };
    visit_named(ty);
    match dictionary.underlying(ty) {
        TypeKind::Aggregate(aggregate)
            if value.is_aggregate() && agenda.is_checked(aggregate.element) =>
        {
            for element in cx.each(value) {
                descend(cx, agenda, element, aggregate.element, visit);
            }
        }
        TypeKind::Select(_) => {
            let route = route(cx, agenda, value, ty, &mut Vec::new());
            route.unwrap_or_default().into_iter().for_each(visit_named);
            // The type that the file names may be a specialisation of the member, with more rules.
            if let Some(own) = value.ty().filter(|&own| members(cx, own).is_none()) {
                descend(cx, agenda, value, own, visit);
            }
        }
        _ => {}
    }
}

fn members(cx: &Cx<'_>, ty: TypeId) -> Option<&'static [TypeId]> {
    match cx.dictionary.underlying(ty) {
        TypeKind::Select(members) => Some(members),
        _ => None,
    }
}

/// The nested SELECTs with rules that a value passes on its way into `select`. Where there are
/// several ways, it takes one with the fewest. `opened` ends the search where SELECTs form a cycle.
fn route(
    cx: &Cx<'_>,
    agenda: &Agenda,
    value: Value,
    select: TypeId,
    opened: &mut Vec<TypeId>,
) -> Option<Vec<TypeId>> {
    let all = members(cx, select).unwrap_or_default();
    let may_have_rules = |ty: TypeId| agenda.is_checked(ty) && members(cx, ty).is_some();
    let admits = |ty: TypeId| cx.is_of(value, ty);
    if !all.iter().any(|&ty| may_have_rules(ty) && admits(ty))
        || all.iter().any(|&ty| !may_have_rules(ty) && admits(ty))
    {
        return Some(Vec::new());
    }
    opened.push(select);
    let routes = all.iter().filter(|&&ty| admits(ty)).filter_map(|&nested| {
        if opened.contains(&nested) || !cx.tick() {
            return None;
        }
        let mut route = route(cx, agenda, value, nested, opened)?;
        let has_rules = |ty| !cx.shared.program.rules_of(Scope::Type(ty)).is_empty();
        if cx.dictionary.definitions(nested).any(has_rules) {
            route.insert(0, nested);
        }
        Some(route)
    });
    let shortest = routes.min_by_key(Vec::len);
    opened.pop();
    shortest
}
