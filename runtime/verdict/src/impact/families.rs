//! What whole families of rules in the STEP protocols are about, for those that have no note.

use stepwright_model::Impact::{self, Form, Model};

use crate::policy::matches;

/// The first pattern that fits counts.
const FAMILIES: &[(&str, Impact)] = &[
    // These are named like bookkeeping, but say what a tolerance or a component is.
    ("*geometric_tolerance*exclusiveness.*", Model),
    ("subtype_*_geometric_tolerance.*", Model),
    ("subtype_mandatory_product_definition_usage.*", Model),
    ("restrict_zone_boundary.*", Model),
    ("*_requires_faces.*", Model),
    // Owners, approvals, dates, categories, and the words that roles and contexts must have.
    ("*_requires_*", Form),
    ("*_required.*", Form),
    ("restrict_*", Form),
    ("approval*", Form),
    ("security_*", Form),
    ("design_context_for_property.*", Form),
    ("document_to_product_definition.*", Form),
    (
        "valid_product_and_manufacturing_information_view_contexts.*",
        Form,
    ),
    // Instances that are left over, or of a more general entity than the protocol uses.
    ("dependent_instantiable_*", Form),
    ("validate_dependently_instantiable_*", Form),
    ("non_instantiable_*", Form),
    ("*subtype_mandatory_*", Form),
    ("*subtype_exclusiveness*", Form),
    // Names and identifiers that must differ, or be given at most once.
    ("unique_*", Form),
    ("tri_identification_*", Form),
    ("product_definition.*", Form),
    ("product_definition_shape.ur*", Form),
    ("property_definition.*", Form),
    ("property_definition_representation.*", Form),
    ("representation.*", Form),
    ("shape_aspect.*", Form),
    ("shape_aspect_relationship.*", Form),
    ("datum_system.ur*", Form),
    ("*_usage.ur*", Form),
];

/// The most that a breach of a rule can mean. A rule that nobody has read can mean anything.
pub fn impact(code: &str) -> Impact {
    let mut families = FAMILIES.iter();
    let family = families.find(|(pattern, _)| matches(pattern, code));
    family.map_or(Model, |&(_, impact)| impact)
}
