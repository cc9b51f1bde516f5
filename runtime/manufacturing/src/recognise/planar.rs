//! Planar faces: what is left of each plane, where a face mill can reach it.

use stepwright_geometry::DVec3;
use stepwright_slices::parallel;

use super::part::{Side, Workpiece};
use super::{Claims, Found, Reading, frame};
use crate::feature::{PlanarFace, Shape, tidy};

pub(super) fn find(part: &Workpiece, claims: &mut Claims) {
    let Some(heaviest) = part.heaviest_normal() else {
        return;
    };
    let found = parallel::flat_map(&part.patches, |patch| {
        reachable(part, claims, patch, heaviest)
    });
    found.into_iter().for_each(|found| claims.add(found));
}

fn reachable(part: &Workpiece, claims: &Claims, patch: &[usize], heaviest: DVec3) -> Option<Found> {
    let plane = part[patch[0]].form.plane()?;
    let mut faces: Vec<usize> = patch
        .iter()
        .copied()
        .filter(|&face| claims.is_free(face) && !part[face].sides.is_empty())
        .collect();
    let outermost = !faces.is_empty() && part.is_outermost(patch[0]);
    faces.retain(|&face| outermost || part.is_visible(&[face], plane.direction));
    if faces.is_empty() {
        return None;
    }
    let straight = part.sides(&faces).filter(|side| side.straight);
    let longest = straight.max_by(|a, b| a.length().total_cmp(&b.length()));
    let along = longest.map(|side: &Side| side.tangent).unwrap_or_default();
    let axes = frame(plane.point, -plane.direction, along);
    let extent = part.extent(&faces, &axes);
    let size = extent.max - extent.min;
    let centre = axes
        .to_affine()
        .transform_point3(extent.centre().with_z(0.0));
    let face = PlanarFace {
        length: tidy(size.x.max(size.y)),
        width: tidy(size.x.min(size.y)),
        stock: outermost && part.is_principal(faces[0], heaviest),
    };
    let reading = Reading {
        shape: Shape::PlanarFace(face),
        frame: Some(frame(
            centre,
            axes.z,
            if size.x < size.y { axes.y } else { axes.x },
        )),
        approach: Some(axes.z),
    };
    Some(Found {
        faces,
        readings: vec![reading],
        ..Found::default()
    })
}
