//! Attributes read past their declared types.
//!
//! Exporters leave out the type names of SELECT values, and each edition adds enumeration items.
//! Neither is a reason to lose a tolerance.

use stepwright_model::{Instance, Param, ParamView};

/// The value of an attribute with its lists flattened and its type names removed.
fn leaves<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Param> {
    let model = instance.model();
    let store = model.store();
    let symbol = model.dictionary().find_symbol(attribute);
    let slot = symbol.and_then(|symbol| instance.layout().field_named(symbol)?.slot);
    let value = slot.and_then(|slot| store.params(instance.index()).get(slot as usize));
    let mut pending: Vec<Param> = value.copied().into_iter().collect();
    let mut leaves = Vec::new();
    while let Some(param) = pending.pop() {
        match store.view(param) {
            ParamView::List => pending.extend(store.list(param).iter().rev()),
            ParamView::Typed(_, inner) => pending.push(inner),
            _ => leaves.push(param),
        }
    }
    leaves
}

/// The instances that an attribute refers to, in its own order.
pub fn references<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    (leaves(instance, attribute).into_iter())
        .filter_map(|param| Some(instance.model().instance(param.as_reference()?)))
        .collect()
}

/// A number that an attribute refers to and that no instance has.
pub fn dangling(instance: Instance<'_>, attribute: &str) -> Option<u64> {
    let store = instance.model().store();
    (leaves(instance, attribute).into_iter()).find_map(|param| match store.view(param) {
        ParamView::Dangling(id) => Some(id),
        _ => None,
    })
}

/// The enumeration items of an attribute, in lower case.
pub fn enumerations(instance: Instance<'_>, attribute: &str) -> Vec<String> {
    let store = instance.model().store();
    (leaves(instance, attribute).into_iter())
        .filter_map(|param| match store.view(param) {
            ParamView::Enumeration(item) => Some(store.keyword(item).to_lowercase()),
            _ => None,
        })
        .collect()
}

/// The entity's name in lower case; the parts of a complex instance are joined by `+`.
pub fn entity_name(instance: Instance<'_>) -> String {
    let parts: Vec<_> = instance.keywords().collect();
    parts.join("+").to_lowercase()
}

/// A name or description, or nothing where the file has `$`.
pub fn label<'m, E>(text: Result<impl Into<Option<&'m str>>, E>) -> &'m str {
    text.ok().and_then(Into::into).unwrap_or_default().trim()
}
