//! The codes of the findings on shapes and on the product structure.

use std::fmt::Display;

use stepwright_geometry::defects::Flaw;
use stepwright_model::{Check, CodeInfo, Finding, Instance, Severity};

crate::codes::codes! {
    /// The codes of findings on shapes and on the product structure.
    SHAPE:
    OPEN_SHELL = "shape.open_shell", "ISO 10303-59, open_closed_shell",
        "Each edge of a closed shell must have a face on both sides. Here a face is missing, or \
         neighbours do not share their edges, so a receiver gets loose faces and no solid.";
    OPEN_LOOP = "shape.open_loop", "ISO 10303-59, open_edge_loop",
        "Each edge of a loop must end at the vertex where the next one starts.";
    NON_MANIFOLD_EDGE = "shape.non_manifold_edge", "ISO 10303-59, non_manifold_at_edge",
        "An edge of a solid must have two faces, no more. Many receivers split or refuse a solid \
         that touches itself, and a spare face leaves it with no clear inside.";
    DISCONNECTED_FACES = "shape.disconnected_faces", "ISO 10303-59, disconnected_face_set",
        "The faces of a shell must hang together. Receivers differ in what they make of a shell \
         in pieces: several solids, one piece, or an invalid solid.";
    ADJACENT_NORMALS = "shape.adjacent_normals", "ISO 10303-59, inconsistent_adjacent_face_normals",
        "Two faces must run along the edge that they share in opposite directions, or one of \
         them points to the wrong side.";
    EDGE_DIRECTION = "shape.edge_direction", "ISO 10303-59, inconsistent_edge_and_curve_directions",
        "An edge must run from its start to its end in the direction that its curve and its \
         same_sense give it.";
    FACE_NORMAL = "shape.face_normal", "ISO 10303-59, inconsistent_face_and_surface_normals",
        "Seen against its normal, a face must lie on the left of each of its loops. Otherwise its \
         same_sense or the orientation of a bound is wrong, and a receiver has to guess which.";
    SHELL_NORMAL = "shape.shell_normal", "ISO 10303-59, inconsistent_face_and_closed_shell_normals",
        "The faces of a closed shell must point outwards. Inside out, it bounds all of space but \
         the part.";
    CROSSING_LOOPS = "shape.crossing_loops", "ISO 10303-59, intersecting_loops_in_face",
        "The loops of a face must cross neither each other nor themselves.";
    MISPLACED_LOOP = "shape.misplaced_loop", "ISO 10303-59, wrongly_placed_loop",
        "Each inner loop of a face must lie inside the outer one, and outside the other inner ones.";
    CROSSING_SHELLS = "shape.crossing_shells", "ISO 10303-59, intersecting_shells_in_solid",
        "A void must cross neither the outer shell of its solid nor another void.";
    VOID_COUNT = "shape.void_count", "ISO 10303-59, solid_with_wrong_number_of_voids",
        "A solid must list each of its cavities once, as a void of its own.";
    VOID_ORIENTATION = "shape.void_orientation", "ISO 10303-59, wrongly_oriented_void",
        "The faces of a void must point into it, away from the material. Otherwise a receiver \
         may add its volume instead of taking it away. Few do, since many exporters write \
         voids so.";
    MISPLACED_VOID = "shape.misplaced_void", "ISO 10303-59, wrongly_placed_void",
        "A void must lie inside the outer shell of its solid, and outside the other voids.";
    B_SPLINE_CURVE = "shape.b_spline_curve", "ISO 10303-59, erroneous_b_spline_curve_definition",
        "The degree, knots, control points and weights of a B-spline curve must fit together.";
    B_SPLINE_SURFACE = "shape.b_spline_surface", "ISO 10303-59, erroneous_b_spline_surface_definition",
        "The degrees, knots, control points and weights of a B-spline surface must fit together.";
    CURVE_TRANSITION = "shape.curve_transition", "ISO 10303-59, inconsistent_curve_transition_code",
        "The segments of a composite curve must join as smoothly as their transition codes say.";
    SURFACE_TRANSITION = "shape.surface_transition", "ISO 10303-59, inconsistent_surface_transition_code",
        "The patches of a composite surface must join as smoothly as their transition codes say.";
    VERTEX_GAP = "shape.vertex_gap", "ISO 10303-59, gap_between_vertex_and_edge",
        "A vertex must lie on the curves of its edges and on the surfaces of its faces. This gap \
         is beyond the thresholds `gap.red` or `relative-gap`, so the shape has no one size.";
    EDGE_GAP = "shape.edge_gap", "ISO 10303-59, gap_between_edge_and_base_surface",
        "An edge must lie on the surfaces of its faces, or they do not meet. This gap is beyond \
         the thresholds `gap.red` or `relative-gap`, so the shape has no one size.";
    INVALID_GEOMETRY = "shape.invalid_geometry", "ISO 10303-42",
        "The values of an item must define a point, curve, surface or face. A receiver drops this \
         one, and with it the solid.";
    MESH_INDEX = "shape.mesh_index", "ISO 10303-42, tessellated geometry",
        "Each triangle, strip and fan must name points that its list of coordinates has.";
    OPEN_MESH = "shape.open_mesh", "ISO 10303-42, tessellated_solid",
        "The triangles of a tessellated solid must close up. Cracks that let next to nothing \
         through are a warning.";
    MESH_ORIENTATION = "shape.mesh_orientation", "ISO 10303-42, tessellated_solid",
        "Neighbouring triangles must point the same way, and those of a solid outwards.";
    SMALL_GAP = "shape.small_gap", "ISO 10303-59, inapt_data",
        "Vertices, edges or faces miss each other by more than the threshold `gap.yellow`. \
         Receivers close such a gap on import, but later operations near it may fail.";
    TINY_EDGE = "shape.tiny_edge", "ISO 10303-59, short_length_edge",
        "An edge is shorter than the threshold `tiny-edge`. A receiver with a coarser tolerance \
         drops it, and meshing may fail there.";
    TINY_FACE = "shape.tiny_face", "ISO 10303-59, small_area_face",
        "A face has less area than the threshold `tiny-face`. A receiver with a coarser tolerance \
         drops it. Its size is the side of a square of that area.";
    SLIVER = "shape.sliver", "ISO 10303-59, entirely_narrow_face",
        "A face is narrower on average than the threshold `sliver`. Offsetting and meshing often \
         fail on such a face.";
    NO_SHAPE = "shape.no_shape", "ISO 10303-41",
        "No product in the file has any geometry, so it opens empty in CAD. That is right only \
         if it is meant to hold product data alone; deny this code to refuse such files.";
    EMPTY_PART = "shape.empty_part", "ISO 10303-41",
        "A component has no geometry, no components and no file of its own, while others do. It \
         may be glue or paint, or its shape may have been lost.";
    NO_PRODUCT = "shape.no_product", "ISO 10303-41",
        "A receiver finds shapes by way of products: from a product_definition_shape through a \
         shape_definition_representation. It loads no shape that none of these leads to.";
    NO_PLACEMENT = "shape.no_placement", "ISO 10303-43 and -44",
        "Each component and each mapped shape needs a transformation that can be read. A \
         receiver drops one that has none, or puts it at the origin.";
    SWAPPED_PLACEMENT = "shape.swapped_placement", "ISO 10303-43 and -44",
        "In the placement of a component, rep_1 and transform_item_1 are the component's, and \
         rep_2 and transform_item_2 the assembly's. stepwright reads a swapped one as it was \
         meant; a receiver that does not applies the inverse.";
    SCALED_PLACEMENT = "shape.scaled_placement", "ISO 10303-42 and -44",
        "A placement scales or mirrors its shape. stepwright applies it as written, but receivers \
         differ: some ignore it, and some apply the inverse.";
    UNIT = "shape.unit", "ISO 10303-41",
        "The context of a shape must give a unit of length that can be read. Without one, a \
         receiver guesses the size.";
    STRUCTURE = "shape.structure", "ISO 10303-43 and -44",
        "The way from a product to its shapes and its components must be readable, and must not \
         lead back to that product.";
}

pub(super) fn of_flaw(flaw: Flaw) -> &'static str {
    match flaw {
        Flaw::OpenLoop => OPEN_LOOP,
        Flaw::OpenShell => OPEN_SHELL,
        Flaw::NonManifoldEdge => NON_MANIFOLD_EDGE,
        Flaw::DisconnectedFaces => DISCONNECTED_FACES,
        Flaw::VertexGap => VERTEX_GAP,
        Flaw::EdgeGap => EDGE_GAP,
        Flaw::EdgeDirection => EDGE_DIRECTION,
        Flaw::FaceNormal => FACE_NORMAL,
        Flaw::AdjacentNormals => ADJACENT_NORMALS,
        Flaw::ShellNormal => SHELL_NORMAL,
        Flaw::CrossingLoops => CROSSING_LOOPS,
        Flaw::MisplacedLoop => MISPLACED_LOOP,
        Flaw::CrossingShells => CROSSING_SHELLS,
        Flaw::VoidCount => VOID_COUNT,
        Flaw::VoidOrientation => VOID_ORIENTATION,
        Flaw::MisplacedVoid => MISPLACED_VOID,
        Flaw::SplineCurve => B_SPLINE_CURVE,
        Flaw::SplineSurface => B_SPLINE_SURFACE,
        Flaw::Unmeasurable => INVALID_GEOMETRY,
        Flaw::OpenMesh => OPEN_MESH,
        Flaw::MeshOrientation => MESH_ORIENTATION,
        Flaw::SmallGap => SMALL_GAP,
        Flaw::TinyEdge => TINY_EDGE,
        Flaw::TinyFace => TINY_FACE,
        Flaw::Sliver => SLIVER,
    }
}

/// A finding at an instance. Its impact is the model.
pub(super) fn finding(
    code: &'static str,
    severity: Severity,
    at: Instance<'_>,
    message: impl Display,
) -> Finding {
    Finding::new(Check::Shape, code, severity, message.to_string()).at(at.id(), at.line())
}

/// One finding for many of a kind, at the first.
pub(super) fn gathered(mut findings: Vec<Finding>) -> Option<Finding> {
    let instances: Vec<u64> = findings.iter().filter_map(|it| it.instance).collect();
    findings.truncate(1);
    let mut first = findings.pop()?;
    if instances.len() > 1 {
        first.message += &format!(" (and {} more)", instances.len() - 1);
        first.instances = instances;
    }
    Some(first)
}
