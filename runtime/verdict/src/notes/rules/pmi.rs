//! Notes on the rules about dimensions, tolerances, datums and holes.

use stepwright_model::Impact::{Form, Model, Presentation};

use super::{Note, cases, note};

#[rustfmt::skip]
pub const NOTES: &[Note] = &[
    note("basic_round_hole.wr3", Model, &[
        0xaa2d409bc18c5b5c,
    ], "The lower bound of a hole's depth tolerance must be a length.")
    .defect("The depth tolerance is optional, and the rule fails where there is none.")
    .only_if(cases::has_no_depth_tolerance),
    note("basic_round_hole.wr4", Model, &[
        0xc8c938561e8010cd,
    ], "The upper bound of a hole's depth tolerance must be a length.")
    .defect("The depth tolerance is optional, and the rule fails where there is none.")
    .only_if(cases::has_no_depth_tolerance),
    note("composite_shape_aspect.component_relationships", Form, &[
        0xc662066fa7bd7a4a,
    ], "A composite feature must be made of at least two features, each tied to it by a \
        shape_aspect_relationship."),
    note("datum.established_by_relationships", Model, &[
        0x689da90c1b4a8e30,
    ], "A datum must be the related end of a relationship from its feature or target. The \
        GD&T practice (5.5) prints that relationship the other way round, with the datum as \
        the relating end; the schema needs it this way."),
    note("datum.wr1", Form, &[
        0xdb456758f43b3ebd,
    ], "A datum must be established by a datum feature or by datum targets.")
    .defect("Its two tests cancel, so a datum that is established by either one fails."),
    note("datum.wr1", Model, &[
        0xe64e36ddc2f41d22, 0xea8518593e9c8bdc,
    ], "A datum must be established by a datum feature or by datum targets.")
    .defect("A common datum is tied to its members by the same relationship, which the rule \
        does not provide for.")
    .only_if(cases::is_member_of_common_datum),
    note("datum.wr3", Form, &[
        0xa7dce2d68665dd4e, 0x3d6e9778359242ee,
    ], "A datum is a theoretical plane, axis or point, not part of the surface, so its \
        product_definitional must be .F."),
    note("datum.wr4", Form, &[
        0xe6993cddda9b45ad, 0x9d04a9887422589f,
    ], "A datum's name must be empty; its letter belongs in its identification. Receivers \
        that read the identification are not affected."),
    note("datum_system.ur1", Form, &[
        0xf28e128024cb605c,
    ], "Each datum system of a part needs a name of its own. Exporters often give them all \
        the same or an empty name; the datums and their order are not affected."),
    note("datum_system.wr1", Form, &[
        0xa7dce2d68665dd4e, 0x3d6e9778359242ee,
    ], "A datum system is not part of the surface, so its product_definitional must be .F. \
        The frame reads the same."),
    note("datum_target.target_basis_relationship", Model, &[
        0x30e527fd982daeef, 0x73086765c538fe9c,
    ], "A datum target must be the relating end of a relationship to its datum. The GD&T \
        practice (5.5) prints that relationship the other way round; the schema needs it this \
        way."),
    note("dimensional_size.wr1", Form, &[
        0x4abb996c1de913c2, 0xf94642534df4d639, 0x7ef6b745a8125d10,
    ], "A size must apply to a feature on the part's surface: a shape_aspect whose \
        product_definitional is .T."),
    note("general_datum_reference.wr1", Form, &[
        0xe6993cddda9b45ad, 0x9d04a9887422589f,
    ], "A datum reference in a frame must have an empty name."),
    note("general_datum_reference.wr2", Form, &[
        0xb078f661e9a585b1, 0xfb79753c5b4fa47c,
    ], "A datum reference in a frame must leave its description unset: $, not an empty \
        string."),
    note("general_datum_reference.wr3", Form, &[
        0xf7eb899d930f864f, 0x51c3b6df6e0de07b,
    ], "A datum reference in a frame must not have an id_attribute. Exporters that give every \
        shape aspect an identifier break this; the frame still reads the same."),
    note("general_datum_reference.wr4", Form, &[
        0xa7dce2d68665dd4e, 0x3d6e9778359242ee,
    ], "A datum reference in a frame is not part of the surface, so its product_definitional \
        must be .F. The frame reads the same."),
    note("geometric_item_specific_usage.ur1", Form, &[
        0x43deba9ef99a5425,
    ], "A feature may have only one usage. It breaks where several faces get a usage each."),
    note("item_identified_representation_usage.ur1", Form, &[
        0x40eff3d037af1e02,
    ], "An item of a representation may be identified by only one usage. It breaks where \
        several features or annotations each point at the same face or callout."),
    note("item_identified_representation_usage.ur2", Form, &[
        0x2c8819ca7f6e11d0,
    ], "A feature may have only one usage in each representation. It breaks where several \
        faces get a usage each, in place of one usage with a set of them."),
    note("item_identified_representation_usage.wr1", Presentation, &[
        0x35abe75d452fd5c9, 0x4d70c5ff1bea138e, 0x8f2535a133ff1b5a, 0xeeea4dc41d55626f,
    ], "The item that a usage points at must lie in the representation that it names. If it \
        does not, a receiver may fail to link PMI to its faces or its annotation."),
    note("item_identified_representation_usage.wr2", Presentation, &[
        0x0ffd77b2b891b158,
    ], "Each item of a usage must lie in the representation that it names. If one does not, a \
        receiver may fail to light it."),
    note("restrict_viewing_plane_usage.wr2", Form, &[
        0x23ca5a47255e1be1,
    ], "Only some types of tolerance, line profile among them, may name an affected plane.")
    .defect("It has one negation too many, and so forbids the very types that it lists."),
    note("round_hole.wr1", Model, &[
        0xf6ba5b7a40ae81e7, 0xa5d14f1b306a4202,
    ], "A hole that is not given by plain values must have a profile for its diameter.")
    .defect("For a hole that is given by plain values, both sides of its XOR are true.")
    .only_if(cases::is_plain_hole),
    note("round_hole.wr2", Model, &[
        0xba7015976018b3a0, 0x7fc4494f8dd9458b,
    ], "A hole that is not given by plain values must have a path for its depth.")
    .defect("For a hole that is given by plain values, both sides of its XOR are true.")
    .only_if(cases::is_plain_hole),
    note("round_hole.wr3", Model, &[
        0x98fdf3dabb838293, 0x3116cdfa92b180c5,
    ], "A hole that is not given by plain values must have a bottom condition.")
    .defect("For a hole that is given by plain values, both sides of its XOR are true.")
    .only_if(cases::is_plain_hole),
    note("round_hole.wr4", Model, &[
        0x91c8db16313f3cd9, 0xd406396d8b96bc9b,
    ], "A hole that is not given by plain values must have at most one taper.")
    .defect("For a hole that is given by plain values, both sides of its XOR are true.")
    .only_if(cases::is_plain_hole),
    note("unique_gdt_element_id_constraint.wr1", Form, &[
        0xc278ba7380f84157, 0x22810ea7b27b8396,
    ], "The identifiers of one part's features, dimensions and their relationships must all \
        differ, so that other systems can refer to them."),
    note("unique_gdt_element_id_constraint.wr1", Form, &[
        0xd623badb39ffd745,
    ], "The identifiers of features, dimensions and tolerances must all differ, and if one \
        feature of a part has one, all must. Exporters mostly give them only to some."),
    note("valid_product_and_manufacturing_information_view_contexts.wr10", Form, &[
        0x4fe629a698803486, 0xdbac5cb712f12674,
    ], "A product definition that has a further context for tolerancing or 3D annotation must \
        have 'model based product geometry' as its own. The rule counts such links against \
        the contexts."),
];
