//! Attributes read past their declared types.
//!
//! Exporters leave out the type names of SELECT values, and each edition adds enumeration items.
//! Neither is a reason to lose a tolerance.

use stepwright_model::{Instance, Param, ParamView, Store};

/// Visits the value of an attribute, with its lists flattened and its type names removed.
fn leaves(instance: Instance<'_>, attribute: &str, visit: &mut dyn FnMut(Param)) {
    // The reader limits the nesting of a value, and so this recursion.
    fn descend(store: &Store, param: Param, visit: &mut dyn FnMut(Param)) {
        match store.view(param) {
            ParamView::List => store
                .list(param)
                .iter()
                .for_each(|&it| descend(store, it, visit)),
            ParamView::Typed(_, inner) => descend(store, inner, visit),
            _ => visit(param),
        }
    }
    let (model, store) = (instance.model(), instance.model().store());
    let field = instance
        .layout()
        .field_called(model.dictionary(), attribute);
    if let Some(slot) = field.and_then(|field| field.slot) {
        descend(store, store.param(instance.index(), slot), visit);
    }
}

/// The instances that an attribute refers to, in its own order.
pub fn references<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    let mut found = Vec::new();
    leaves(instance, attribute, &mut |param| {
        found.extend(param.as_reference().map(|it| instance.model().instance(it)));
    });
    found
}

/// A number that an attribute refers to and that no instance has.
pub fn dangling(instance: Instance<'_>, attribute: &str) -> Option<u64> {
    let mut first = None;
    leaves(instance, attribute, &mut |param| {
        if let ParamView::Dangling(id) = instance.model().store().view(param) {
            first.get_or_insert(id);
        }
    });
    first
}

/// The enumeration items of an attribute, in lower case.
pub fn enumerations(instance: Instance<'_>, attribute: &str) -> Vec<String> {
    let (store, mut items) = (instance.model().store(), Vec::new());
    leaves(instance, attribute, &mut |param| {
        if let ParamView::Enumeration(item) = store.view(param) {
            items.push(store.keyword(item).to_lowercase());
        }
    });
    items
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
