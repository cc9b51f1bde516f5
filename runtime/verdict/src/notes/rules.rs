//! Notes on the rules that real files break most.
//!
//! `stepwright explain CODE --schema NAME --format json` gives the hash of a rule's text.

use super::Note;

#[rustfmt::skip]
pub const NOTES: &[Note] = &[
    Note {
        code: "annotation_occurrence.wr1",
        texts: &[0xee1ef04b242b552f, 0x84c06b62af1dda8d, 0x066f6699bf5b3a85, 0x839ece3589e49685],
        plain: "An annotation must also be a geometric_representation_item, which takes a \
            complex instance. Exporters often write it alone; what is drawn stays the same.",
        defect: None,
    },
    Note {
        code: "annotation_occurrence.wr2",
        texts: &[0x14745a3ee856a7e0, 0x11714d6fc7bc61f0, 0x407b4807244bff56],
        plain: "An annotation may be used only in a draughting model, a presentation view or \
            area, or a symbol, and not in a shape.",
        defect: None,
    },
    Note {
        code: "annotation_occurrence.wr2",
        texts: &[0xa4683661dd43517a],
        plain: "An annotation may be used only in a draughting model, a presentation view or \
            area, or a symbol, and not in a shape.",
        defect: Some("It tests for a type that this schema does not declare, so every annotation \
            that is used fails."),
    },
    Note {
        code: "annotation_placeholder_occurrence.wr2",
        texts: &[0xd451b522ca9e172a],
        plain: "A placeholder for semantic PMI must be tied to exactly one element, and its name \
            must be the one for that element's type, such as 'flatness'.",
        defect: None,
    },
    Note {
        code: "annotation_plane.wr3",
        texts: &[0x47e451eb2a97f36b, 0xa087119b0f530e24, 0xe9c530db8b3ab5d6, 0xaa510a9180b32b4e],
        plain: "An annotation plane on a plane needs a fill area style first, and one on a \
            planar box a curve style. Exporters often give a null style; only the plane's look \
            is affected.",
        defect: None,
    },
    Note {
        code: "annotation_to_model_leader_line.wr1",
        texts: &[0x56cb713ac98542bf],
        plain: "A leader line to the model must end in a point that names the surface it touches \
            (apll_point_with_surface), so that the receiver can attach it.",
        defect: None,
    },
    Note {
        code: "ap242_application_protocol_definition_required.wr1",
        texts: &[0x1b790a3e48543d0c],
        plain: "The file must name its protocol in an application_protocol_definition, spelled \
            exactly 'ap242_managed_model_based_3d_engineering_mim_lf'. This is bookkeeping, and \
            leaves the shape alone.",
        defect: None,
    },
    Note {
        code: "application_protocol_definition_required.wr1",
        texts: &[0x805a18bd35b6c3e2, 0xfb4317510d2beb7d],
        plain: "The file must name its protocol in an application_protocol_definition, spelled \
            exactly as in the rule. This is bookkeeping, and leaves the shape alone.",
        defect: None,
    },
    Note {
        code: "application_protocol_definition_required.wr1",
        texts: &[0xcbb9dfe3fa9acaef],
        plain: "The file must name its protocol in an application_protocol_definition.",
        defect: Some("It demands the name 'AUTOMOTIVE_DESIGN_LF', but the schema is called \
            automotive_design, which is what exporters write."),
    },
    Note {
        code: "camera_model.wr1",
        texts: &[0xa64e2d46e9bcc2d7, 0xc5de81e3499e4942, 0xe44dc1d7d6fdb5c6, 0x536fd4373d8bd00a],
        plain: "A camera must be the origin of a mapping that projects the model into a view. \
            Saved views are mostly written without one, and still show correctly.",
        defect: None,
    },
    Note {
        code: "composite_shape_aspect.component_relationships",
        texts: &[0xc662066fa7bd7a4a],
        plain: "A composite feature must be made of at least two features, each tied to it by a \
            shape_aspect_relationship.",
        defect: None,
    },
    Note {
        code: "constructive_geometry_representation.wr2",
        texts: &[0x21f44294bad36fd6],
        plain: "Supplemental geometry may hold only placements, points, curves, surfaces and \
            their topology, each item of exactly one listed kind.",
        defect: None,
    },
    Note {
        code: "constructive_geometry_representation.wr2",
        texts: &[0x930748b930b756ff, 0x93b93593cee4a525, 0x5c36a44b691b342d, 0xf25772f0f84a465d],
        plain: "Supplemental geometry may hold only placements, points, curves, surfaces and \
            their topology, each item of exactly one listed kind.",
        defect: Some("Its list holds some kinds beside their supertypes, so an item that it \
            means to allow counts twice and fails."),
    },
    Note {
        code: "datum.wr1",
        texts: &[0xdb456758f43b3ebd],
        plain: "A datum must be established by a datum feature or by datum targets.",
        defect: Some("Its two tests cancel, so a datum that is established by either one \
            fails."),
    },
    Note {
        code: "datum.wr3",
        texts: &[0xa7dce2d68665dd4e, 0x3d6e9778359242ee],
        plain: "A datum is a theoretical plane, axis or point, not part of the surface, so its \
            product_definitional must be .F.",
        defect: None,
    },
    Note {
        code: "datum.wr4",
        texts: &[0xe6993cddda9b45ad, 0x9d04a9887422589f],
        plain: "A datum's name must be empty; its letter belongs in its identification. \
            Receivers that read the identification are not affected.",
        defect: None,
    },
    Note {
        code: "datum_system.ur1",
        texts: &[0xf28e128024cb605c],
        plain: "Each datum system of a part needs a name of its own. Exporters often give them \
            all the same or an empty name; the datums and their order are not affected.",
        defect: None,
    },
    Note {
        code: "default_model_geometric_view.wr2",
        texts: &[0x16357e199500b5cd],
        plain: "The default view must leave its description as a characterized_object unset: $, \
            not an empty string.",
        defect: None,
    },
    Note {
        code: "default_model_geometric_view.wr3",
        texts: &[0xfb79753c5b4fa47c],
        plain: "The default view must leave its description as a shape_aspect unset: $, not an \
            empty string.",
        defect: None,
    },
    Note {
        code: "dependent_instantiable_measure_with_unit.wr1",
        texts: &[0xbc1f2b7bc804b7f4],
        plain: "Every measure must be used by something. One that nothing refers to is left over \
            from the export, and does no harm.",
        defect: None,
    },
    Note {
        code: "dimensional_size.wr1",
        texts: &[0x4abb996c1de913c2, 0xf94642534df4d639, 0x7ef6b745a8125d10],
        plain: "A size must apply to a feature on the part's surface: a shape_aspect whose \
            product_definitional is .T.",
        defect: None,
    },
    Note {
        code: "document_file.wr2",
        texts: &[0x16357e199500b5cd, 0x5253b81ae43964da],
        plain: "A document file must leave its description as a characterized_object unset: $, \
            not an empty string.",
        defect: None,
    },
    Note {
        code: "draughting_annotation_occurrence.wr7",
        texts: &[0xf7503892d6ff7f39, 0x82220ec6008f7f8c, 0x036c5371a4afe1b0],
        plain: "A text annotation must show exactly one of a text_literal or a composite_text.",
        defect: None,
    },
    Note {
        code: "draughting_annotation_occurrence.wr7",
        texts: &[0x7734c54d4dc484af],
        plain: "A text annotation must show exactly one of a text_literal or a composite_text.",
        defect: Some("It lacks a NOT that the other protocols have, so it passes every text and \
            fails the annotations that are not text."),
    },
    Note {
        code: "draughting_annotation_occurrence.wr16",
        texts: &[0xd8a438574d23770f, 0x66c380b7107bcb20, 0x4c6e319cbf9603ed, 0x7ee1092e002a89c5],
        plain: "The line width of an annotation must be a positive length with a unit, not a \
            bare number or a description.",
        defect: None,
    },
    Note {
        code: "draughting_model.wr2",
        texts: &[0x1ffcb75f42652480, 0x6bd2f194bfaf28a0, 0x7c3328eda3557a0b],
        plain: "A styled copy of a shape in a view must map a shape representation, and have one \
            style that is not a curve style.",
        defect: None,
    },
    Note {
        code: "draughting_model_items_constraint.wr1",
        texts: &[0x4b024da5a0468873],
        plain: "Every annotation directly in a draughting model must be a \
            draughting_annotation_occurrence. Annotation planes and tessellated annotations \
            seldom are; later editions of AP242 drop the rule.",
        defect: None,
    },
    Note {
        code: "draughting_model_items_constraint.wr1",
        texts: &[0x242b454d7c0b7717],
        plain: "Every annotation directly in a draughting model must be a \
            draughting_annotation_occurrence. Annotation planes seldom are.",
        defect: None,
    },
    Note {
        code: "draughting_model_items_constraint.wr2",
        texts: &[0x0fcff10aa3e191f4, 0x59b0370df70cf23d],
        plain: "Every callout directly in a draughting model must be of the subtype \
            draughting_elements. Exporters mostly write a plain draughting_callout; what is \
            drawn stays the same.",
        defect: None,
    },
    Note {
        code: "founded_item.wr1",
        texts: &[0x2499657821d9c4b3, 0x8893eb38c9d6f393],
        plain: "A style, curve segment or view volume must be used by some representation item. \
            One that is not is left over, and has no effect.",
        defect: None,
    },
    Note {
        code: "general_datum_reference.wr2",
        texts: &[0xb078f661e9a585b1, 0xfb79753c5b4fa47c],
        plain: "A datum reference in a frame must leave its description unset: $, not an empty \
            string.",
        defect: None,
    },
    Note {
        code: "general_datum_reference.wr3",
        texts: &[0xf7eb899d930f864f, 0x51c3b6df6e0de07b],
        plain: "A datum reference in a frame must not have an id_attribute. Exporters that give \
            every shape aspect an identifier break this; the frame still reads the same.",
        defect: None,
    },
    Note {
        code: "geometrically_bounded_surface_shape_representation.wr7",
        texts: &[
            0xccf81b94e760441b, 0x55a7428505543ac0, 0x7adf0a47e4c8f7cc, 0xd8f50779ea715c69,
            0x7b640ae343be4c4c,
        ],
        plain: "A representation of bounded surfaces must hold at least one surface. Curves and \
            points alone belong in a wireframe representation.",
        defect: None,
    },
    Note {
        code: "item_identified_representation_usage.ur1",
        texts: &[0x40eff3d037af1e02],
        plain: "An item of a representation may be identified by only one usage. It breaks where \
            several features or annotations each point at the same face or callout.",
        defect: None,
    },
    Note {
        code: "item_identified_representation_usage.ur2",
        texts: &[0x2c8819ca7f6e11d0],
        plain: "A feature may have only one usage in each representation. It breaks where \
            several faces get a usage each, in place of one usage with a set of them.",
        defect: None,
    },
    Note {
        code: "item_identified_representation_usage.wr1",
        texts: &[0x35abe75d452fd5c9, 0x4d70c5ff1bea138e, 0x8f2535a133ff1b5a, 0xeeea4dc41d55626f],
        plain: "The item that a usage points at must lie in the representation that it names. If \
            it does not, a receiver may fail to link PMI to its faces or its annotation.",
        defect: None,
    },
    Note {
        code: "measure_with_unit.wr1",
        texts: &[0x472c6452c048848b],
        plain: "A measure's unit must have the dimensions of its type: a length unit for a \
            length, a cubed one for a volume. Otherwise the value may be converted wrongly.",
        defect: None,
    },
    Note {
        code: "mechanical_design_geometric_presentation_representation.wr8",
        texts: &[0x0303ead53c1a6fb6, 0x802eb050999f7453, 0x12a21e4c94b235fe],
        plain: "The surface styles of a part may hold only fill, boundary, silhouette, grid and \
            curve styles. Transparency and other rendering styles are not on the list, and a \
            receiver may drop them.",
        defect: None,
    },
    Note {
        code: "positive_length_measure.wr1",
        texts: &[0x4fa1d617b82ef723, 0x2ab616d8bed7bc6f],
        plain: "A length that is declared positive, such as a radius or a line width, must be \
            greater than zero.",
        defect: None,
    },
    Note {
        code: "product_requires_id_owner.wr1",
        texts: &[0xf7df70f6ee51fac1],
        plain: "Each part, tool or raw material needs exactly one organisation or person in the \
            role 'id owner', to say whose number it has. CAD exporters seldom write it; the \
            shape is not affected.",
        defect: None,
    },
    Note {
        code: "representation_item.wr1",
        texts: &[0x435deb5e96a10b9e, 0x7c6f6038d955ea2a],
        plain: "Every point, curve, style or other item must be used, directly or not, by a \
            representation. One that is not has no units or coordinate system, and receivers \
            ignore it.",
        defect: None,
    },
    Note {
        code: "restrict_viewing_plane_usage.wr2",
        texts: &[0x23ca5a47255e1be1],
        plain: "Only some types of tolerance, line profile among them, may name an affected plane.",
        defect: Some("It has one negation too many, and so forbids the very types that it lists."),
    },
    Note {
        code: "subtype_mandatory_founded_item.wr1",
        texts: &[0xa31331df6dd8d851],
        plain: "A founded_item must be one of the subtypes that the protocol uses.",
        defect: Some("Its list omits the styles, which this edition also makes founded items, so \
            every file with a colour or a line style fails."),
    },
    Note {
        code: "subtype_mandatory_product_context.wr1",
        texts: &[0xc0bf2c55bb6906a8],
        plain: "In AP203 edition 1, every product_context must be a mechanical_context. This is \
            bookkeeping, and leaves the shape alone.",
        defect: None,
    },
    Note {
        code: "subtype_mandatory_shape_representation.wr1",
        texts: &[0x25e5d6e2d9ac65b8, 0x7f389282167da642, 0x63517147cd4e4495],
        plain: "A shape representation must be of one subtype that says what it holds, such as a \
            B-rep or a wireframe, unless it holds only placements or describes a feature.",
        defect: None,
    },
    Note {
        code: "surface_style_rendering_with_properties.wr1",
        texts: &[0xcaa8bc04358b160c, 0x5d85e254dc167c74, 0x218662174a88e398],
        plain: "A surface's rendering may have at most one transparency and one reflectance.",
        defect: Some("With only one property both sides of its XOR are true, so every style with \
            just a transparency fails."),
    },
    Note {
        code: "tessellated_item.wr1",
        texts: &[0xe4124cead6b51f45, 0x413bea5888e2ce9c],
        plain: "Tessellated geometry may be used only in a tessellated shape representation.",
        defect: Some("The schema's own tessellated annotations belong in draughting models, \
            which it does not provide for, so ordinary graphical PMI fails."),
    },
    Note {
        code: "tessellated_shape_representation.wr2",
        texts: &[0x16f67b0fa0add8d1],
        plain: "A tessellated shape representation must directly hold a tessellated item. It \
            breaks where a view of annotations is also declared to be one.",
        defect: None,
    },
    Note {
        code: "unique_gdt_element_id_constraint.wr1",
        texts: &[0xc278ba7380f84157, 0x22810ea7b27b8396],
        plain: "The identifiers of one part's features, dimensions and their relationships must \
            all differ, so that other systems can refer to them.",
        defect: None,
    },
    Note {
        code: "valid_product_and_manufacturing_information_view_contexts.wr10",
        texts: &[0x4fe629a698803486, 0xdbac5cb712f12674],
        plain: "A product definition that has a further context for tolerancing or 3D annotation \
            must have 'model based product geometry' as its own. The rule counts such links \
            against the contexts.",
        defect: None,
    },
    Note {
        code: "view_volume.wr1",
        texts: &[0x8228148253cdfff5, 0x44a4b598c7e4644e],
        plain: "A camera's window must face straight along the z axis of the view.",
        defect: None,
    },
    Note {
        code: "view_volume.wr2",
        texts: &[0x29b334772a23c447, 0xdbd22d84098f1978],
        plain: "A camera's window must lie in its view plane: its z coordinate must equal the \
            view plane's distance. At worst, a saved view opens with another zoom.",
        defect: None,
    },
];
