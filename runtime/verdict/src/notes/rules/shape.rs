//! Notes on the rules about geometry, units and placements.

use stepwright_model::Impact::{Form, Model};

use super::{Note, cases, note};

#[rustfmt::skip]
pub const NOTES: &[Note] = &[
    note("advanced_brep_shape_representation.wr3", Model, &[
        0x4e6a3f7ada68e58d, 0xca132e5b66a7cf8d, 0x0c57df37407834c8, 0x32e6851dbb2249fe,
        0x2137ea9a91500c68, 0xe3bed62f8da065a2,
    ], "Every face of the solids must be an advanced_face.")
    .defect("A void must be turned inside out, which makes its faces oriented_face, and this \
        rule then rejects them. No solid with a void can pass.")
    .only_if(cases::has_only_advanced_faces),
    note("advanced_brep_shape_representation.wr5", Model, &[
        0x12a168a961e88e2f, 0xb69827c1c47f9ac0, 0x8e9edf0cbad97db0, 0x25a077541f805362,
        0xd2dbe42f8dff99a5, 0x860d49cdc68ecaca,
    ], "The shell of a void must be used with the orientation .F., so that its faces point \
        out of the material. Otherwise a receiver may add the void to the solid."),
    note("advanced_face.wr3", Model, &[
        0x14b7c9478f251252, 0x2b2cc7d6ecfb384b, 0xf8caee3b9f7e1d58, 0xbc0c3edb9752e465,
        0xfd95971232ad7de9, 0x1fc238d63ebc5e19,
    ], "The edges of an advanced face must lie on lines, conics, polylines, B-splines or \
        surface curves. A receiver need not read any other curve."),
    note("ap242_subtype_mandatory_shape_representation.wr1", Form, &[
        0x0dab4113f77c8f51,
    ], "A shape representation must be of one subtype that says what it holds, such as a \
        B-rep, unless it holds only placements or describes a feature. The GD&T practice \
        (4.4.2, 6.3) prescribes a plain one all the same."),
    note("axis2_placement_3d.wr4", Model, &[
        0xd32861a16e35805a, 0xa61e0ffd3b9669d0, 0xd90beee5c2972a8b, 0x688f28596767e690,
    ], "The axis and the reference direction of a placement must not be parallel. It also \
        fails for a placement in no representation, whose directions have no dimension to go \
        by."),
    note("compatible_dimension.wr1", Model, &[
        0x4ca6ec925f150860, 0x2ffae69aa0f62f0b, 0x4ce3fa1f06aeebaf,
    ], "A point must have as many coordinates as the context of each representation that uses \
        it."),
    note("compatible_dimension.wr2", Model, &[
        0xcf777576b4f2a9f2, 0x79bd6a6a6807ac5f, 0xe12e55fecb29f5cd,
    ], "A direction must have as many ratios as the context of each representation that uses \
        it."),
    note("coordinated_assembly_and_shape.wr1", Form, &[
        0x39ba7ccea80e400a, 0xf2dbf78d36167d68,
    ], "Each component needs a placement that has the component's shape as rep_1 and the \
        assembly's as rep_2. Mostly rep_1 and rep_2 are swapped; the shape stage says which \
        it is."),
    note("edge_loop.wr1", Model, &[
        0x02e62fb74c0cf7af, 0x492aa7a3756b335a, 0xe7538104f7521d19,
    ], "A loop must end at the very vertex that it starts from."),
    note("face.wr2", Model, &[
        0x0eb48fcd0eaf7fd1, 0x8e81f9c7dcd8d696, 0x734a9bc6e06621fb, 0x180275cfcb879058,
        0x5677c7d794c08e61, 0xa85a9064b4b059d4,
    ], "A face may have only one outer bound. Exporters mark both ends of a cylinder so, which \
        does no harm. On a plane, a receiver may take a hole for the outline.")
    .impact_by(cases::with_two_outer_bounds),
    note("geometrically_bounded_surface_shape_representation.wr7", Form, &[
        0xccf81b94e760441b, 0x55a7428505543ac0, 0x7adf0a47e4c8f7cc, 0xd8f50779ea715c69,
        0x7b640ae343be4c4c,
    ], "A representation of bounded surfaces must hold at least one surface. Curves and \
        points alone belong in a wireframe representation."),
    note("measure_with_unit.wr1", Model, &[
        0x472c6452c048848b,
    ], "A measure's unit must have the dimensions of its type: a length unit for a length, a \
        cubed one for a volume. Otherwise the value may be converted wrongly."),
    note("path.wr1", Model, &[
        0xd9595e77f064084f,
    ], "Each edge of a loop or path must start at the very vertex where the one before it \
        ends."),
    note("positive_length_measure.wr1", Model, &[
        0x4fa1d617b82ef723, 0x2ab616d8bed7bc6f, 0x5af1d95951918779,
    ], "A length that is declared positive, such as a radius or a line width, must be greater \
        than zero."),
    note("representation_context.representations_in_context", Form, &[
        0x792529e23f84d87d,
    ], "A context must be that of some representation. One that is not is left over, and has \
        no effect."),
    note("representation_item.wr1", Model, &[
        0x435deb5e96a10b9e, 0x7c6f6038d955ea2a,
    ], "Every point, curve, style or other item must be used, directly or not, by a \
        representation. Receivers ignore one that is not: no harm if it is left over from the \
        export, but a face or a solid is lost.")
    .impact_by(cases::left_over),
    note("representation_map.wr1", Model, &[
        0x42aeecee7ebf967d, 0x0a38e0fae8847a59,
    ], "The origin of a mapping must lie in the context of the representation that it maps."),
    note("representation_relationship_with_transformation.wr1", Form, &[
        0xb060a9053f7fa1ba, 0xdea3a61c4df6d700,
    ], "A component and its assembly must each have a context of their own. Some exporters \
        share one; the placement reads the same."),
    note("subtype_mandatory_shape_representation.wr1", Form, &[
        0x25e5d6e2d9ac65b8, 0x7f389282167da642, 0x63517147cd4e4495,
    ], "A shape representation must be of one subtype that says what it holds, such as a \
        B-rep or a wireframe, unless it holds only placements or describes a feature. The \
        GD&T practice (4.4.2, 6.3) prescribes a plain one all the same."),
    note("tri_identification_within_product_definition.wr1", Form, &[
        0x7e30049815ceb02b,
    ], "The names of the faces, edges and vertices of one part must be empty or differ, so \
        that other systems can refer to them."),
];
