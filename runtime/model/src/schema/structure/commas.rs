//! Recognises reals that were written with a decimal comma, and so were read as two values.

use crate::schema::dictionary::{TypeId, TypeKind};
use crate::schema::layout::Defect;
use crate::schema::model::Model;
use crate::{Index, Param, ParamView};

/// What a finding's message gains.
pub(super) const CAUSE: &str = "; the likely cause is a comma for a decimal point";

/// Whether the values start with the two halves of a real, where one of `ty` is expected.
fn start_with_halves(model: &Model<'_>, ty: TypeId, values: &[Param]) -> bool {
    let view = |position: usize| values.get(position).map(|&value| model.store().view(value));
    matches!(
        model.dictionary().underlying(ty),
        TypeKind::Real | TypeKind::Number
    ) && matches!(
        (view(0), view(1)),
        (
            Some(ParamView::Integer(_)),
            Some(ParamView::Integer(0..) | ParamView::Real(0.0..))
        )
    )
}

/// Whether a comma explains why a list of `element` is too long.
pub(super) fn split_an_element(model: &Model<'_>, element: TypeId, list: &[Param]) -> bool {
    list.windows(2)
        .any(|pair| start_with_halves(model, element, pair))
}

/// Whether a comma explains why a simple instance has too many parameters.
pub(super) fn split_an_attribute(model: &Model<'_>, index: Index) -> bool {
    let (store, dictionary) = (model.store(), model.dictionary());
    let Some(Defect::Count {
        entity,
        expected,
        found,
    }) = model.layout(index).defect
    else {
        return false;
    };
    let lineage = dictionary.lineage(&[entity]).into_iter();
    let mut attributes = lineage
        .flat_map(|entity| dictionary.stored_attributes(entity))
        .enumerate();
    found > expected
        && !store.is_complex(store.shape(index))
        && attributes.any(|(slot, id)| {
            start_with_halves(
                model,
                dictionary.attribute(id).ty,
                &store.params(index)[slot..],
            )
        })
}
