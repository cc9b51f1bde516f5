//! The items that representations, sets and usages hold, read past their declared types.

use stepwright_common::{ItemIdentifiedRepresentationUsage, Representation};
use stepwright_model::{Instance, List, Model, Param, ParamView};

use crate::{Reason, reason};

/// The one item, or the set or list of them, that a usage identifies.
pub fn identified_items(usage: ItemIdentifiedRepresentationUsage<'_>) -> Vec<Instance<'_>> {
    match usage.attribute::<Instance<'_>>("identified_item") {
        Ok(item) => vec![item],
        Err(_) => {
            let items = usage.attribute::<List<'_, Instance<'_>>>("identified_item");
            items.map(|items| items.to_vec()).unwrap_or_default()
        }
    }
}

/// A representation's items, also those of entities that the common schema does not declare.
pub fn items_of(representation: Representation<'_>) -> Result<Vec<Instance<'_>>, Reason> {
    let items = representation
        .attribute::<List<'_, Instance<'_>>>("items")?
        .to_vec();
    let store = representation.model().store();
    match items.iter().find(|item| store.is_damaged(item.index())) {
        Some(damaged) => Err(reason!("#{} has a syntax error", damaged.id())),
        None => Ok(items),
    }
}

/// What a set, a surface model, a shell or a representation directly holds.
pub fn members(item: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let names = [
        "elements",
        "sbsm_boundary",
        "cfs_faces",
        "ces_edges",
        "items",
    ];
    let mut lists = names
        .into_iter()
        .filter(move |name| {
            item.layout()
                .field_called(item.model().dictionary(), name)
                .is_some()
        })
        .flat_map(|name| item.attribute::<List<'_, Instance<'_>>>(name));
    lists.next().into_iter().flatten()
}

/// A representation's items, unverified.
pub(crate) fn raw_items(representation: Representation<'_>) -> &[Param] {
    let store = representation.model().store();
    match representation.attribute::<Param>("items") {
        Ok(items) if matches!(store.view(items), ParamView::List) => store.list(items),
        _ => &[],
    }
}

/// Every instance that one refers to, in the order of its attributes. Its entity may be unknown.
pub(crate) fn all_references(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let (model, store) = (instance.model(), instance.model().store());
    let mut found = Vec::new();
    for &param in store.params(instance.index()) {
        store.each_reference(param, &mut |index| found.push(model.instance(index)));
    }
    found
}

/// The instances that are written with a keyword, for an entity that the common schema lacks.
pub(crate) fn of_keyword<'m>(model: &'m Model<'m>, keyword: &str) -> Vec<Instance<'m>> {
    let store = model.store();
    let keyword = store.find_keyword(keyword);
    let has_it = |&shape: &_| {
        store
            .parts(shape)
            .iter()
            .any(|part| Some(part.0) == keyword)
    };
    let indices = store
        .shapes()
        .filter(has_it)
        .flat_map(|shape| store.instances_of(shape));
    indices.map(|&index| model.instance(index)).collect()
}
