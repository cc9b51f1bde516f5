//! Chamfers and fillets: narrow faces that stand in for an edge between two others.

use std::f64::consts::PI;
use stepwright_slices::{Order, parallel};

use rustc_hash::FxHashMap;
use stepwright_geometry::DVec3;

use super::groups::{Groups, distinct};
use super::part::form::{FaceKind, parallel, same_way, square};
use super::part::{Joint, Side, Workpiece};
use super::{Claims, Found, Reading, frame, stacks};
use crate::feature::{self, Chamfer, Fillet, Shape, tidy};

#[derive(Debug, Clone, Copy)]
enum Section {
    Chamfer { offsets: [f64; 2], angle: f64 },
    Fillet { radius: f64, concave: bool },
}

/// The faces of one surface that touch, and that stand in for a stretch of an edge.
struct Strip {
    faces: Vec<usize>,
    section: Section,
    /// The faces on either side, which the edge would have joined.
    supports: [Vec<usize>; 2],
    length: f64,
    /// Its direction if it is straight, or else the axis that it goes round.
    axis: DVec3,
}

pub(super) struct Transitions {
    strips: Vec<Strip>,
    strip_of: Vec<Option<usize>>,
}

impl Transitions {
    pub fn find(part: &Workpiece, claims: &Claims) -> Self {
        let mut touching = Groups::new(part.nodes.len());
        for (face, node) in part.nodes.iter().enumerate() {
            let same = node
                .sides
                .iter()
                .filter(|side| part[side.neighbour].patch == node.patch);
            same.for_each(|side| touching.join(face, side.neighbour));
        }
        let groups = touching
            .into_lists()
            .into_iter()
            .filter(|faces| claims.is_free(faces[0]));
        let strips: Vec<Strip> = parallel::flat_map(groups, |faces| match part[faces[0]].form {
            FaceKind::Plane(plane) => flat_chamfer(part, faces, plane.direction),
            FaceKind::Cone { .. } => conical_chamfer(part, faces),
            FaceKind::Cylinder { .. } | FaceKind::Torus { .. } => fillet(part, faces),
            FaceKind::Sphere { .. } | FaceKind::Other => None,
        });
        let mut strip_of = vec![None; part.nodes.len()];
        for (index, strip) in strips.iter().enumerate() {
            strip
                .faces
                .iter()
                .for_each(|&face| strip_of[face] = Some(index));
        }
        Self { strips, strip_of }
    }

    /// Whether a face only breaks an outer edge.
    pub fn is_trim(&self, face: usize) -> bool {
        self.strip_of[face].is_some_and(|strip| {
            !matches!(
                self.strips[strip].section,
                Section::Fillet { concave: true, .. }
            )
        })
    }

    /// Some faces, and the chamfers and rounds that have cut them back.
    pub fn with_trims(&self, part: &Workpiece, faces: &[usize]) -> Vec<usize> {
        let cuts_back = |face: usize, trim: usize| {
            self.is_trim(trim)
                && self.strip_of[trim].is_some_and(|strip| {
                    self.strips[strip]
                        .supports
                        .iter()
                        .any(|side| side.contains(&face))
                })
        };
        let trims = faces.iter().flat_map(|&face| {
            part[face]
                .sides
                .iter()
                .map(|side| side.neighbour)
                .filter(move |&trim| cuts_back(face, trim))
        });
        distinct(faces.iter().copied().chain(trims))
    }

    /// Makes one feature of each chain of strips that no other feature has taken.
    pub fn claim(mut self, part: &Workpiece, claims: &mut Claims) {
        self.strips
            .retain(|strip| strip.faces.iter().all(|&face| claims.is_free(face)));
        self.strip_of.fill(None);
        for (index, strip) in self.strips.iter().enumerate() {
            strip
                .faces
                .iter()
                .for_each(|&face| self.strip_of[face] = Some(index));
        }
        for chain in self.chains(part) {
            let strips: Vec<&Strip> = chain.iter().map(|&strip| &self.strips[strip]).collect();
            let mut faces: Vec<usize> = strips
                .iter()
                .flat_map(|strip| &strip.faces)
                .copied()
                .collect();
            let approaches = approaches(part, &strips, &faces);
            self.add_corners(part, claims, strips[0].section, &mut faces);
            let length = tidy(strips.iter().map(|strip| strip.length).sum());
            let shape = match strips[0].section {
                Section::Chamfer { offsets, angle } => Shape::Chamfer(Chamfer {
                    first_offset: tidy(offsets[0]),
                    second_offset: tidy(offsets[1]),
                    angle: tidy(angle.to_degrees()),
                    length,
                }),
                Section::Fillet { radius, concave } => {
                    let form = if concave {
                        feature::Form::Concave
                    } else {
                        feature::Form::Convex
                    };
                    Shape::Fillet(Fillet {
                        form,
                        radius: tidy(radius),
                        length,
                    })
                }
            };
            let approaches = approaches.into_iter().map(Some).chain([None]);
            let readings = approaches
                .map(|approach| Reading {
                    shape: shape.clone(),
                    frame: None,
                    approach,
                })
                .collect();
            claims.add(Found {
                faces,
                readings,
                supports: supports(part, &strips),
                ..Found::default()
            });
        }
    }

    /// Strips are one feature if they run on smoothly, or if another feature has parted them.
    fn chains(&self, part: &Workpiece) -> Vec<Vec<usize>> {
        let mut chains = Groups::new(self.strips.len());
        let mut parted = FxHashMap::default();
        for (index, strip) in self.strips.iter().enumerate() {
            let between = distinct(
                strip
                    .supports
                    .iter()
                    .flatten()
                    .map(|&face| part[face].patch),
            );
            chains.join(
                index,
                *parted
                    .entry((part[strip.faces[0]].patch, between))
                    .or_insert(index),
            );
            for side in part
                .sides(&strip.faces)
                .filter(|side| side.joint == Joint::Smooth)
            {
                let Some(next) = self.strip_of[side.neighbour] else {
                    continue;
                };
                let leans = |a: &Strip, b: &Strip| {
                    a.supports
                        .iter()
                        .flatten()
                        .any(|face| b.faces.contains(face))
                };
                let other = &self.strips[next];
                if strip.section.matches(other.section, part.slack)
                    && !leans(strip, other)
                    && !leans(other, strip)
                {
                    chains.join(index, next);
                }
            }
        }
        chains.into_lists()
    }

    /// Adds the patches that close a corner or carry a fillet over a free-form face.
    fn add_corners(
        &self,
        part: &Workpiece,
        claims: &Claims,
        section: Section,
        faces: &mut Vec<usize>,
    ) {
        let mut next = 0;
        while let Some(&face) = faces.get(next) {
            next += 1;
            for side in &part[face].sides {
                let (other, node) = (side.neighbour, &part[side.neighbour]);
                let in_strip = |side: &Side| self.strip_of[side.neighbour].is_some();
                let is_corner = match (section, node.form) {
                    (Section::Chamfer { .. }, _) => {
                        node.sides.len() == 3 && node.sides.iter().all(in_strip)
                    }
                    (Section::Fillet { radius, .. }, FaceKind::Sphere { .. } | FaceKind::Other) => {
                        let bend = side
                            .edge
                            .tangent_at(0.0)
                            .angle_between(side.edge.tangent_at(1.0));
                        side.joint == Joint::Smooth
                            && (side.length() - radius * bend).abs() < 0.02 * side.length()
                    }
                    _ => false,
                };
                if is_corner
                    && claims.is_free(other)
                    && self.strip_of[other].is_none()
                    && !faces.contains(&other)
                {
                    faces.push(other);
                }
            }
        }
    }
}

impl Section {
    fn matches(self, other: Self, tolerance: f64) -> bool {
        match (self, other) {
            (Self::Chamfer { offsets: a, .. }, Self::Chamfer { offsets: b, .. }) => {
                (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < tolerance
            }
            (
                Self::Fillet {
                    radius: a,
                    concave: p,
                },
                Self::Fillet {
                    radius: b,
                    concave: q,
                },
            ) => p == q && (a - b).abs() < tolerance,
            _ => false,
        }
    }
}

/// The faces on either side of a chain. Strips that share a surface keep it on one side.
fn supports(part: &Workpiece, strips: &[&Strip]) -> [Vec<usize>; 2] {
    let mut sides: [Vec<usize>; 2] = Default::default();
    for strip in strips {
        let shares = |own: usize, side: usize| {
            sides[side].iter().any(|&a| {
                strip.supports[own]
                    .iter()
                    .any(|&b| part[a].patch == part[b].patch)
            })
        };
        let swap = usize::from(shares(0, 1) || shares(1, 0));
        sides[swap].extend(&strip.supports[0]);
        sides[1 - swap].extend(&strip.supports[1]);
    }
    sides.map(distinct)
}

/// A form tool comes along the normal of either support, and an end mill along the edge.
fn approaches(part: &Workpiece, strips: &[&Strip], faces: &[usize]) -> Vec<DVec3> {
    let planes = strips[0]
        .supports
        .iter()
        .filter_map(|faces| part[*faces.first()?].form.plane());
    let mut outward: Vec<DVec3> = Vec::new();
    for direction in planes
        .map(|plane| plane.direction)
        .chain([strips[0].axis, -strips[0].axis])
    {
        if !outward.iter().any(|&known| same_way(known, direction))
            && part.is_visible(faces, direction)
        {
            outward.push(direction);
        }
    }
    outward.into_iter().map(|direction| -direction).collect()
}

fn chamfer(
    faces: Vec<usize>,
    rails: [Vec<&Side>; 2],
    mut offsets: [f64; 2],
    corner: f64,
    axis: DVec3,
) -> Strip {
    let length = rails
        .iter()
        .flatten()
        .map(|side| side.length())
        .sum::<f64>()
        / 2.0;
    let mut supports = rails.map(|rail| distinct(rail.iter().map(|side| side.neighbour)));
    if offsets[0] < offsets[1] {
        offsets.reverse();
        supports.reverse();
    }
    let angle = (offsets[1] * corner.sin()).atan2(offsets[0] - offsets[1] * corner.cos());
    Strip {
        faces,
        section: Section::Chamfer { offsets, angle },
        supports,
        length,
        axis,
    }
}

fn flat_chamfer(part: &Workpiece, faces: Vec<usize>, normal: DVec3) -> Option<Strip> {
    let leans = |side: &&Side| {
        let plane = part[side.neighbour].form.plane();
        side.straight
            && side.joint == Joint::Convex
            && plane.is_some_and(|plane| plane.direction.dot(normal) > 0.1)
    };
    let mut sides: Vec<&Side> = faces
        .iter()
        .flat_map(|&face| &part[face].sides)
        .filter(leans)
        .collect();
    sides.order_by(|a, b| b.length().total_cmp(&a.length()));
    let pairs = sides
        .iter()
        .take(8)
        .flat_map(|&a| sides.iter().take(8).map(move |&b| (a, b)));
    let (a, b, planes) = pairs
        .filter(|(a, b)| same_way(a.tangent, -b.tangent))
        .find_map(|(a, b)| {
            let planes = [
                part[a.neighbour].form.plane()?,
                part[b.neighbour].form.plane()?,
            ];
            let cosine = planes[0].direction.dot(planes[1].direction);
            // A side between two chamfers looks like a chamfer too, but more of the part faces its way.
            let (p, q) = (part.weights[a.neighbour], part.weights[b.neighbour]);
            let limit = if cosine.abs() < 0.1 {
                p.max(q)
            } else {
                0.5 * p.min(q)
            };
            ((-0.51..0.72).contains(&cosine) && part.weights[faces[0]] < 0.99 * limit)
                .then_some((a, b, planes))
        })?;
    let corner = PI - planes[0].direction.angle_between(planes[1].direction);
    let offsets = [planes[1].height(a.middle), planes[0].height(b.middle)]
        .map(|height| -height / corner.sin());
    let rail = |own: &Side| {
        sides
            .iter()
            .copied()
            .filter(|side| part[side.neighbour].patch == part[own.neighbour].patch)
            .collect()
    };
    offsets
        .iter()
        .all(|&offset| offset > 0.0)
        .then(|| chamfer(faces, [rail(a), rail(b)], offsets, corner, a.tangent))
}

fn conical_chamfer(part: &Workpiece, faces: Vec<usize>) -> Option<Strip> {
    let axis = part[faces[0]].form.axis()?;
    let rail = |is_support: &dyn Fn(FaceKind) -> bool| -> Vec<&Side> {
        let sides = faces.iter().flat_map(|&face| &part[face].sides);
        let round = sides.filter(|side| {
            side.joint == Joint::Convex && side.tangent.dot(axis.direction).abs() < 1e-3
        });
        round
            .filter(|side| is_support(part[side.neighbour].form))
            .collect()
    };
    let flat = rail(&|form| {
        form.plane()
            .is_some_and(|plane| parallel(plane.direction, axis.direction))
    });
    let wall = rail(&|form| {
        !matches!(form, FaceKind::Torus { .. })
            && form
                .axis()
                .is_some_and(|own| own.is_collinear(&axis, part.slack))
    });
    let (a, b) = (flat.first()?, wall.first()?);
    let (plane, normal) = (
        part[a.neighbour].form.plane()?,
        part[b.neighbour].normal(b.middle),
    );
    let corner = PI - plane.direction.angle_between(normal);
    let offsets = [part[b.neighbour].form.gap(a.middle), plane.height(b.middle)]
        .map(|gap| gap.abs() / corner.sin());
    (normal.dot(axis.direction).abs() < 0.3)
        .then(|| chamfer(faces, [flat, wall], offsets, corner, axis.direction))
}

fn fillet(part: &Workpiece, faces: Vec<usize>) -> Option<Strip> {
    let node = &part[faces[0]];
    let (axis, radius, concave) = (
        node.form.axis()?,
        node.form.ball_radius()?,
        node.form.is_concave(),
    );
    let straight = matches!(node.form, FaceKind::Cylinder { .. });
    let is_rail = |side: &&Side| {
        let round = axis
            .direction
            .cross(axis.radial(side.middle))
            .normalize_or_zero();
        part[side.neighbour].patch != node.patch
            && if straight {
                side.runs_along(axis.direction)
            } else {
                side.tangent.dot(round).abs() > 0.9999
            }
    };
    let (smooth, sharp): (Vec<&Side>, Vec<&Side>) = part
        .sides(&faces)
        .filter(is_rail)
        .partition(|side| side.joint == Joint::Smooth);
    // Where a point lies in the cross section.
    let bearing = |side: &Side| {
        let normal = node.normal(side.middle);
        let across = normal.dot(axis.radial(side.middle).normalize_or_zero());
        if straight {
            normal
        } else {
            DVec3::new(across, normal.dot(axis.direction), 0.0)
        }
    };
    let first = bearing(smooth.first()?);
    let (near, mut far): (Vec<&Side>, Vec<&Side>) = smooth
        .iter()
        .partition(|side| bearing(side).dot(first) > 0.9999);
    let whole = !far.is_empty();
    if !whole {
        far = sharp;
    }
    let turn = if straight {
        2.0 * PI
            - stacks::opening(
                part,
                &frame(axis.point, axis.direction, DVec3::ZERO),
                &faces,
            )
    } else {
        first.angle_between(bearing(far.first()?))
    };
    let widest = if !whole {
        0.51 * PI
    } else if concave {
        0.95 * PI
    } else {
        1.01 * PI
    };
    // A large arc between two small ones is a face that has had its own corners rounded.
    let smaller = |rail: &[&Side]| {
        rail.first().is_some_and(|side| {
            let form = part[side.neighbour].form;
            let beside = form
                .axis()
                .is_some_and(|own| !square(own.direction, axis.direction))
                && matches!(form, FaceKind::Cylinder { .. }) == straight;
            beside
                && form
                    .ball_radius()
                    .is_some_and(|other| other < radius - part.slack)
        })
    };
    if far.is_empty() || turn > widest || (smaller(&near) && (smaller(&far) || !whole)) {
        return None;
    }
    let length = near
        .iter()
        .chain(&far)
        .map(|side| side.length())
        .sum::<f64>()
        / 2.0;
    let supports = [near, far].map(|rail| distinct(rail.iter().map(|side| side.neighbour)));
    Some(Strip {
        section: Section::Fillet { radius, concave },
        supports,
        length,
        axis: axis.direction,
        faces,
    })
}
