//! The items that representations, sets and usages hold, read past their declared types.

use stepwright_common::{ItemIdentifiedRepresentationUsage, Representation};
use stepwright_model::{Instance, List, Param, ParamView};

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
