//! Tells the breaches of one rule apart. Each instance is bound to the file's own edition.

use stepwright_model::{Impact, Instance, List};

use crate::impact::is_a;

fn one<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance.attribute(attribute).ok()
}

fn many<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    let list = instance.attribute::<List<'m, Instance<'m>>>(attribute);
    list.map(|list| list.to_vec()).unwrap_or_default()
}

/// An item that is in no representation never reaches a receiver.
pub fn left_over(item: Instance<'_>) -> Impact {
    let is_any = |entities: &[&str]| entities.iter().any(|entity| is_a(item, entity));
    if is_any(&[
        "face",
        "connected_face_set",
        "solid_model",
        "tessellated_face",
    ]) {
        Impact::Model
    } else if is_any(&["styled_item", "draughting_callout"]) {
        Impact::Presentation
    } else {
        Impact::Form
    }
}

/// A face that goes round a cylinder or a torus has no bound that is more outer than another.
pub fn with_two_outer_bounds(face: Instance<'_>) -> Impact {
    match one(face, "face_geometry") {
        Some(surface) if !is_a(surface, "plane") => Impact::Form,
        _ => Impact::Model,
    }
}

/// Whether the faces are advanced faces as the file has them, before a void turns them over.
pub fn has_only_advanced_faces(shape: Instance<'_>) -> bool {
    let items = many(shape, "items").into_iter();
    items
        .filter(|&item| is_a(item, "manifold_solid_brep"))
        .all(|solid| {
            let voids = many(solid, "voids").into_iter();
            let voids = voids.map(|void| one(void, "closed_shell_element"));
            voids.chain([one(solid, "outer")]).all(|shell| {
                let faces = shell
                    .map(|shell| many(shell, "cfs_faces"))
                    .unwrap_or_default();
                !faces.is_empty() && faces.iter().all(|&face| is_a(face, "advanced_face"))
            })
        })
}

pub fn has_one_style_by_context(item: Instance<'_>) -> bool {
    matches!(many(item, "styles")[..], [style] if is_a(style, "presentation_style_by_context"))
}

/// Whether all that is related to a datum is its feature, a target or a common datum.
pub fn is_member_of_common_datum(datum: Instance<'_>) -> bool {
    let mut links =
        (datum.referrers()).filter(|&link| one(link, "related_shape_aspect") == Some(datum));
    links.all(|link| {
        let kinds = ["datum_feature", "datum_target", "common_datum"];
        one(link, "relating_shape_aspect").is_some_and(|it| kinds.iter().any(|kind| is_a(it, kind)))
    })
}

pub fn is_uuid_of_version<const VERSION: u8>(attribute: Instance<'_>) -> bool {
    let uuid = attribute.attribute::<&str>("identifier");
    uuid.is_ok_and(|uuid| uuid.as_bytes().get(13..15) == Some(&[b'-', b'0' + VERSION]))
}

pub fn has_no_depth_tolerance(hole: Instance<'_>) -> bool {
    matches!(
        hole.attribute::<Option<Instance<'_>>>("depth_tolerance"),
        Ok(None)
    )
}

/// Whether a hole has its sizes as attributes, and no shape that could define it a second time.
pub fn is_plain_hole(hole: Instance<'_>) -> bool {
    (is_a(hole, "basic_round_hole") || is_a(hole, "explicit_round_hole"))
        && !hole
            .referrers()
            .any(|user| is_a(user, "product_definition_shape"))
}
