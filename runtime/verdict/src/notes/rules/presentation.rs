//! Notes on the rules about styles, annotations and views.

use stepwright_model::Impact::{Form, Presentation};

use super::{Note, cases, note};

#[rustfmt::skip]
pub const NOTES: &[Note] = &[
    note("annotation_occurrence.wr1", Form, &[
        0xee1ef04b242b552f, 0x84c06b62af1dda8d, 0x066f6699bf5b3a85, 0x839ece3589e49685,
    ], "An annotation must also be a geometric_representation_item, which takes a complex \
        instance. Exporters often write it alone; what is drawn stays the same."),
    note("annotation_occurrence.wr2", Presentation, &[
        0x14745a3ee856a7e0, 0x11714d6fc7bc61f0, 0x407b4807244bff56,
    ], "An annotation may be used only in a draughting model, a presentation view or area, or \
        a symbol, and not in a shape."),
    note("annotation_occurrence.wr2", Presentation, &[
        0xa4683661dd43517a,
    ], "An annotation may be used only in a draughting model, a presentation view or area, or \
        a symbol, and not in a shape.")
    .defect("It tests for a type that this schema does not declare, so every annotation that \
        is used fails."),
    note("annotation_placeholder_occurrence.wr2", Presentation, &[
        0xd451b522ca9e172a,
    ], "A placeholder for semantic PMI must be tied to exactly one element, and its name must \
        be the one for that element's type, such as 'flatness'."),
    note("annotation_plane.wr3", Presentation, &[
        0x47e451eb2a97f36b, 0xa087119b0f530e24, 0xe9c530db8b3ab5d6, 0xaa510a9180b32b4e,
    ], "An annotation plane on a plane needs a fill area style first, and one on a planar box \
        a curve style. Exporters often give a null style; only the plane's look is affected."),
    note("annotation_to_model_leader_line.wr1", Presentation, &[
        0x56cb713ac98542bf,
    ], "A leader line to the model must end in a point that names the surface it touches \
        (apll_point_with_surface), so that the receiver can attach it."),
    note("camera_model.wr1", Form, &[
        0xa64e2d46e9bcc2d7, 0xc5de81e3499e4942, 0xe44dc1d7d6fdb5c6, 0x536fd4373d8bd00a,
    ], "A camera must be the origin of a mapping that projects the model into a view. Saved \
        views are mostly written without one, and still show correctly."),
    note("constructive_geometry_representation.wr2", Presentation, &[
        0x21f44294bad36fd6,
    ], "Supplemental geometry may hold only placements, points, curves, surfaces and their \
        topology, each item of exactly one listed kind."),
    note("constructive_geometry_representation.wr2", Presentation, &[
        0x930748b930b756ff, 0x93b93593cee4a525, 0x5c36a44b691b342d, 0xf25772f0f84a465d,
    ], "Supplemental geometry may hold only placements, points, curves, surfaces and their \
        topology, each item of exactly one listed kind.")
    .defect("Its list holds some kinds beside their supertypes, so an item that it means to \
        allow counts twice and fails."),
    note("default_model_geometric_view.wr2", Form, &[
        0x16357e199500b5cd,
    ], "The default view must leave its description as a characterized_object unset: $, not \
        an empty string."),
    note("default_model_geometric_view.wr3", Form, &[
        0xfb79753c5b4fa47c,
    ], "The default view must leave its description as a shape_aspect unset: $, not an empty \
        string."),
    note("dependent_instantiable_colour_rgb.wr1", Form, &[
        0x7001db2bfe9e2782,
    ], "Every colour must be used by something. Some exporters write their whole palette, \
        which does no harm."),
    note("dependent_instantiable_pre_defined_colour.wr1", Form, &[
        0x28494eea9da8f843,
    ], "Every named colour must be used by something. Some exporters write their whole \
        palette, which does no harm."),
    note("draughting_annotation_occurrence.wr16", Presentation, &[
        0xd8a438574d23770f, 0x66c380b7107bcb20, 0x4c6e319cbf9603ed, 0x7ee1092e002a89c5,
    ], "The line width of an annotation must be a positive length with a unit, not a bare \
        number or a description."),
    note("draughting_annotation_occurrence.wr7", Presentation, &[
        0xf7503892d6ff7f39, 0x82220ec6008f7f8c, 0x036c5371a4afe1b0,
    ], "A text annotation must show exactly one of a text_literal or a composite_text."),
    note("draughting_annotation_occurrence.wr7", Presentation, &[
        0x7734c54d4dc484af,
    ], "A text annotation must show exactly one of a text_literal or a composite_text.")
    .defect("It lacks a NOT that the other protocols have, so it passes every text and fails \
        the annotations that are not text."),
    note("draughting_model.ur1", Form, &[
        0x07c9edfc1d0da354, 0x672be19b39632942,
    ], "Each draughting model, and so each saved view, needs a name of its own."),
    note("draughting_model.wr2", Presentation, &[
        0x1ffcb75f42652480, 0x6bd2f194bfaf28a0, 0x7c3328eda3557a0b,
    ], "A styled copy of a shape in a view must map a shape representation, and have one \
        style that is not a curve style."),
    note("draughting_model_items_constraint.wr1", Form, &[
        0x4b024da5a0468873,
    ], "Every annotation directly in a draughting model must be a \
        draughting_annotation_occurrence. Annotation planes and tessellated annotations \
        seldom are; later editions of AP242 drop the rule."),
    note("draughting_model_items_constraint.wr1", Form, &[
        0x242b454d7c0b7717,
    ], "Every annotation directly in a draughting model must be a \
        draughting_annotation_occurrence. Annotation planes seldom are."),
    note("draughting_model_items_constraint.wr2", Form, &[
        0x0fcff10aa3e191f4, 0x59b0370df70cf23d,
    ], "Every callout directly in a draughting model must be of the subtype \
        draughting_elements. Exporters mostly write a plain draughting_callout; what is drawn \
        stays the same."),
    note("founded_item.wr1", Form, &[
        0x2499657821d9c4b3, 0x8893eb38c9d6f393,
    ], "A style, curve segment or view volume must be used by some representation item. One \
        that is not is left over, and has no effect."),
    note("mechanical_design_geometric_presentation_representation.wr8", Presentation, &[
        0x0303ead53c1a6fb6, 0x802eb050999f7453, 0x12a21e4c94b235fe,
    ], "The surface styles of a part may hold only fill, boundary, silhouette, grid and curve \
        styles. Transparency and other rendering styles are not on the list, and a receiver \
        may drop them."),
    note("mechanical_design_geometric_presentation_representation.wr9", Presentation, &[
        0x8354377baa67ad06,
    ], "The curve styles in the surface style of a part must have a plain colour, width and \
        font. The rule also fails where a surface style holds a transparency, which a \
        receiver may drop."),
    note("styled_item.wr1", Presentation, &[
        0x7c291124e3714ee4, 0xa7e5ad301cb9eb8f, 0x073811397ee9afd8,
    ], "A styled item must have one style, or several that are each for a context.")
    .defect("With one style that is for a context, both sides of its XOR are true. That is \
        how a colour in an assembly is overridden.")
    .only_if(cases::has_one_style_by_context),
    note("subtype_mandatory_founded_item.wr1", Form, &[
        0xa31331df6dd8d851,
    ], "A founded_item must be one of the subtypes that the protocol uses.")
    .defect("Its list omits the styles, which this edition also makes founded items, so every \
        file with a colour or a line style fails."),
    note("surface_style_rendering_with_properties.wr1", Presentation, &[
        0xcaa8bc04358b160c, 0x5d85e254dc167c74, 0x218662174a88e398,
    ], "A surface's rendering may have at most one transparency and one reflectance.")
    .defect("With only one property both sides of its XOR are true, so every style with just \
        a transparency fails."),
    note("tessellated_item.wr1", Form, &[
        0xe4124cead6b51f45, 0x413bea5888e2ce9c,
    ], "Tessellated geometry may be used only in a tessellated shape representation.")
    .defect("The schema's own tessellated annotations belong in draughting models, which it \
        does not provide for, so ordinary graphical PMI fails."),
    note("tessellated_shape_representation.wr2", Form, &[
        0x16f67b0fa0add8d1,
    ], "A tessellated shape representation must directly hold a tessellated item. It breaks \
        where a view of annotations is also declared to be one."),
    note("view_volume.wr1", Presentation, &[
        0x8228148253cdfff5, 0x44a4b598c7e4644e,
    ], "A camera's window must face straight along the z axis of the view."),
    note("view_volume.wr2", Presentation, &[
        0x29b334772a23c447, 0xdbd22d84098f1978,
    ], "A camera's window must lie in its view plane: its z coordinate must equal the view \
        plane's distance. At worst, a saved view opens with another zoom."),
];
