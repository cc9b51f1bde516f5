//! Notes on the rules about products and their bookkeeping.

use stepwright_model::Impact::{Form, Model};

use super::{Note, cases, note};

#[rustfmt::skip]
pub const NOTES: &[Note] = &[
    note("ap242_application_protocol_definition_required.wr1", Form, &[
        0x1b790a3e48543d0c,
    ], "The file must name its protocol in an application_protocol_definition, spelled \
        exactly 'ap242_managed_model_based_3d_engineering_mim_lf'. This is bookkeeping, and \
        leaves the shape alone."),
    note("application_context_requires_ap_definition.wr1", Form, &[
        0x3a9cb69bbe2b735e, 0xc4633648207511ca,
    ], "Each application context must name its protocol once, as 'config_control_design'. \
        This is bookkeeping, and leaves the shape alone."),
    note("application_protocol_definition_required.wr1", Form, &[
        0x805a18bd35b6c3e2, 0xfb4317510d2beb7d,
    ], "The file must name its protocol in an application_protocol_definition, spelled \
        exactly as in the rule. This is bookkeeping, and leaves the shape alone."),
    note("application_protocol_definition_required.wr1", Form, &[
        0xcbb9dfe3fa9acaef,
    ], "The file must name its protocol in an application_protocol_definition.")
    .defect("It demands the name 'AUTOMOTIVE_DESIGN_LF', but the schema is called \
        automotive_design, which is what exporters write."),
    note("dependent_instantiable_measure_with_unit.wr1", Form, &[
        0xbc1f2b7bc804b7f4,
    ], "Every measure must be used by something. One that nothing refers to is left over from \
        the export, and does no harm."),
    note("dependent_instantiable_representation_item.wr1", Form, &[
        0xec0043a2536df4eb,
    ], "Every point, curve or other item must be used by something. One that nothing refers \
        to is left over.")
    .follows("representation_item.wr1"),
    note("document_file.wr2", Form, &[
        0x16357e199500b5cd, 0x5253b81ae43964da,
    ], "A document file must leave its description as a characterized_object unset: $, not an \
        empty string."),
    note("next_assembly_usage_occurrence.ur1", Form, &[
        0x917012ba0b95c74a,
    ], "The components of one assembly must have different reference designators, or none. \
        Empty ones count as equal."),
    note("product_definition_usage.ur1", Form, &[
        0xbd75e52977077036, 0x127a7f7528781886,
    ], "Two uses of one part in one assembly must have different ids. Both are still placed."),
    note("product_definition_usage.wr1", Model, &[
        0x92097d62abf901da, 0x69b3f8d234e13c85, 0x201d8a6d8093b963, 0x0267f61234ed01cb,
        0x270fcd546de45380,
    ], "No part may be a component of itself, directly or through others."),
    note("product_requires_id_owner.wr1", Form, &[
        0xf7df70f6ee51fac1,
    ], "Each part, tool or raw material needs exactly one organisation or person in the role \
        'id owner', to say whose number it has. CAD exporters seldom write it; the shape is \
        not affected."),
    note("restrict_approval.wr2", Form, &[
        0x7d58cb6ef23df709,
    ], "The date of an approval must have the role 'actual' or 'planned'. This is \
        bookkeeping, and leaves the shape alone."),
    note("restrict_product_category_for_product.wr1", Form, &[
        0xe033077f546f7db5,
    ], "Each product must be in exactly one of AP214's categories, such as 'part'. Exporters \
        often name the category after the part, or 'detail'. This is bookkeeping, and leaves \
        the shape alone."),
    note("restrict_product_definition_context_for_product.wr1", Form, &[
        0x15ed3ed95c961ac8,
    ], "A product with a 'part definition' must be in the category 'part', 'raw material' or \
        'tool'. This is bookkeeping, and leaves the shape alone.")
    .follows("restrict_product_category_for_product.wr1"),
    note("restrict_product_definitions_for_product_definition_relationship.wr3", Form, &[
        0x6b4327280700be58,
    ], "An assembly and its component must both have a context named 'part definition'. \
        Exporters often leave it empty or write 'detailed design'. This is bookkeeping, and \
        leaves the shape alone."),
    note("subtype_mandatory_product_context.wr1", Form, &[
        0xc0bf2c55bb6906a8,
    ], "In AP203 edition 1, every product_context must be a mechanical_context. This is \
        bookkeeping, and leaves the shape alone."),
    note("subtype_mandatory_representation.wr1", Form, &[
        0xe547cc7754aae75a,
    ], "AP203 edition 1 has no representation but shapes. Files with colours or properties \
        have others, which a receiver of that edition ignores."),
    note("v4_uuid_attribute.wr1", Form, &[
        0x0f58d89ebf21aa7d,
    ], "The UUID must be of version 4.")
    .defect("It reads character 14, which is a hyphen in every UUID. The version is character \
        15.")
    .only_if(cases::is_uuid_of_version::<4>),
    note("v5_uuid_attribute.wr1", Form, &[
        0xa9edd9cff920d333,
    ], "The UUID must be of version 5.")
    .defect("It reads character 14, which is a hyphen in every UUID. The version is character \
        15.")
    .only_if(cases::is_uuid_of_version::<5>),
    note("validate_dependently_instantiable_entity_data_types.wr1", Form, &[
        0x68c9c2e60bae1d72, 0xc1f0707e769ca08c, 0xe6b795fe9a71ff72, 0xa8df6fd29b462f3a,
    ], "Instances of the listed entities, such as units, roles and curves, must be used by \
        something. One that nothing refers to is left over."),
];
