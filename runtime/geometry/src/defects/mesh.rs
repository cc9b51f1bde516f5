//! Whether the triangles of a tessellated solid close up and point outwards.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use stepwright_slices::Order;

use super::{Defect, Flaw, Harm, Tolerances, figure, listed};
use crate::Tessellation;
use crate::face::moments::Moments;
use crate::solid::leak;

/// A side of a triangle, between two points that are told by their coordinates.
#[derive(Clone, Copy)]
struct Side {
    /// The lesser first.
    ends: [u32; 2],
    is_forward: bool,
    /// The position of its face.
    face: u32,
}

/// Sides that have the same thing wrong with them.
#[derive(Default)]
struct Seam {
    count: usize,
    length: f64,
    faces: Vec<u64>,
    place: DVec3,
}

impl Seam {
    fn defect(
        mut self,
        flaw: Flaw,
        harm: Harm,
        tag: u64,
        message: impl FnOnce(&Self) -> String,
    ) -> Option<Defect> {
        self.faces.order();
        self.faces.dedup();
        (self.count > 0).then(|| {
            Defect::new(flaw, harm, tag, message(&self))
                .sized(self.length)
                .near(self.place)
                .with(self.faces)
        })
    }
}

pub(super) fn inspect(mesh: &Tessellation, tolerances: &Tolerances) -> Vec<Defect> {
    let (points, mut sides) = welded(mesh);
    sides.sort_unstable_by_key(|side| (side.ends, side.face));
    let [mut free, mut opposed, mut crowded] = [(); 3].map(|()| Seam::default());
    for uses in sides.chunk_by(|a, b| a.ends == b.ends) {
        let forward = uses.iter().filter(|side| side.is_forward).count();
        let seam = match uses.len() {
            1 => &mut free,
            2 if forward == 1 => continue,
            2 => &mut opposed,
            _ => &mut crowded,
        };
        let [a, b] = uses[0].ends.map(|end| points[end as usize]);
        (seam.count, seam.length, seam.place) =
            (seam.count + 1, seam.length + a.distance(b), a.midpoint(b));
        seam.faces
            .extend(uses.iter().map(|side| mesh.faces[side.face as usize].0));
    }

    let tag = mesh.tag;
    let is_manifold = crowded.count == 0;
    let mut defects =
        Vec::from_iter(
            crowded.defect(Flaw::NonManifoldEdge, Harm::Troublesome, tag, |seam| {
                format!(
                    "in mesh #{tag}, more than two triangles meet at {} of their sides",
                    seam.count
                )
            }),
        );
    let bounds = mesh.bounds(&DAffine3::IDENTITY);
    let moments = moments(mesh, bounds.centre());
    // Faces that are meshed one by one leave cracks, which let next to nothing through.
    let opening = leak(&moments, 0.5 * bounds.diagonal());
    let leaks =
        mesh.closed && opening > 1e-9 * moments.area + 0.5 * tolerances.small_gap * free.length;
    let is_wide = leaks && (opposed.count == 0 || free.count == 0 || opposed.length < free.length);

    let harm = if leaks {
        Harm::Ambiguous
    } else {
        Harm::Troublesome
    };
    let is_opposed = opposed.count > 0;
    defects.extend(opposed.defect(Flaw::MeshOrientation, harm, tag, |seam| {
        format!(
            "in mesh #{tag}, neighbouring triangles of {} point opposite ways at {} of their sides",
            listed(&seam.faces),
            seam.count
        )
    }));
    if !mesh.closed {
        return defects;
    }
    let is_open = free.count > 0;
    defects.extend(free.defect(
        Flaw::OpenMesh,
        if is_wide {
            Harm::Ambiguous
        } else {
            Harm::Troublesome
        },
        tag,
        |seam| {
            let what = if is_wide {
                format!("is not closed, by about {} mm²", figure(opening))
            } else {
                "has cracks".into()
            };
            format!(
                "tessellated solid #{tag} {what}: {} sides of triangles in {} have no neighbour",
                seam.count,
                listed(&seam.faces)
            )
        },
    ));
    let whole = |flaw, harm, what: &str| {
        Defect::new(flaw, harm, tag, format!("tessellated solid #{tag} {what}"))
    };
    if leaks && !is_open && !is_opposed && !is_manifold {
        defects.push(whole(
            Flaw::OpenMesh,
            Harm::Ambiguous,
            "has spare triangles, so it encloses no one volume",
        ));
    } else if moments.area == 0.0 {
        defects.push(whole(
            Flaw::OpenMesh,
            Harm::Ambiguous,
            "has no triangles with any area",
        ));
    } else if !leaks && moments.volume() < 0.0 {
        defects.push(whole(
            Flaw::MeshOrientation,
            Harm::Invalid,
            "is inside out: its triangles point inwards",
        ));
    }
    defects
}

/// The distinct points, and the sides of every triangle that has three of them.
fn welded(mesh: &Tessellation) -> (Vec<DVec3>, Vec<Side>) {
    let (mut points, mut sides) = (Vec::new(), Vec::with_capacity(3 * mesh.facet_count()));
    let mut numbers: FxHashMap<[u64; 3], u32> = FxHashMap::default();
    for (face, (_, own)) in (0..).zip(&mesh.faces) {
        let mut number = |point: &DVec3| {
            // Adding zero turns -0 into 0.
            *numbers
                .entry((*point + 0.0).to_array().map(f64::to_bits))
                .or_insert_with(|| {
                    points.push(*point);
                    points.len() as u32 - 1
                })
        };
        let own_numbers: Vec<u32> = own.points.iter().map(&mut number).collect();
        for triangle in &own.triangles {
            let [a, b, c] = triangle.map(|corner| own_numbers[corner as usize]);
            if a != b && b != c && c != a {
                sides.extend([(a, b), (b, c), (c, a)].map(|(from, to)| Side {
                    ends: [from.min(to), from.max(to)],
                    is_forward: from < to,
                    face,
                }));
            }
        }
    }
    (points, sides)
}

/// The moments that show a leak and the volume, which one node in each triangle gives exactly.
fn moments(mesh: &Tessellation, origin: DVec3) -> Moments {
    let mut moments = Moments::ZERO;
    for [a, b, c] in mesh.faces.iter().flat_map(|(_, own)| own.facets()) {
        moments.add_node((a + b + c) / 3.0 - origin, (b - a).cross(c - a), 0.5);
    }
    moments
}
