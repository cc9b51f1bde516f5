//! What a tool would run into.

use stepwright_geometry::{Bounds, DVec3, Mesh, MeshOptions};

use super::form::{Axis, FaceKind};
use super::{Node, Workpiece};

/// A hierarchy of boxes over the faces.
pub(super) enum Tree {
    Leaf(Bounds, Vec<usize>),
    Fork(Bounds, Box<[Tree; 2]>),
}

impl Tree {
    pub fn new(nodes: &[Node]) -> Self {
        Self::over(nodes, &mut (0..nodes.len()).collect::<Vec<_>>())
    }

    fn over(nodes: &[Node], faces: &mut [usize]) -> Self {
        let bounds = faces.iter().map(|&face| nodes[face].bounds).collect();
        if faces.len() <= 4 {
            return Self::Leaf(bounds, faces.to_vec());
        }
        let centre = |face: usize| nodes[face].bounds.centre();
        let spread: Bounds = faces.iter().map(|&face| centre(face)).collect();
        let axis = (spread.max - spread.min).max_position();
        let half = faces.len() / 2;
        faces.select_nth_unstable_by(half, |&a, &b| centre(a)[axis].total_cmp(&centre(b)[axis]));
        let (low, high) = faces.split_at_mut(half);
        Self::Fork(
            bounds,
            Box::new([Self::over(nodes, low), Self::over(nodes, high)]),
        )
    }

    /// Whether `test` holds for a face, among those in boxes that are `wanted`.
    fn any(&self, wanted: &impl Fn(&Bounds) -> bool, test: &mut impl FnMut(usize) -> bool) -> bool {
        match self {
            Self::Leaf(bounds, faces) => wanted(bounds) && faces.iter().any(|&face| test(face)),
            Self::Fork(bounds, halves) => {
                wanted(bounds) && halves.iter().any(|half| half.any(wanted, test))
            }
        }
    }
}

/// The stretch of a ray that is inside a box grown by `margin`.
fn clip(bounds: &Bounds, ray: &Axis, reach: f64, margin: f64) -> Option<[f64; 2]> {
    let (mut near, mut far) = (0.0, reach);
    for axis in 0..3 {
        let (low, high) = (
            bounds.min[axis] - margin - ray.point[axis],
            bounds.max[axis] + margin - ray.point[axis],
        );
        let rate = ray.direction[axis];
        if rate.abs() > 1e-12 {
            near = (low / rate).min(high / rate).max(near);
            far = (low / rate).max(high / rate).min(far);
        } else if low > 0.0 || high < 0.0 {
            return None;
        }
    }
    (near <= far && !bounds.is_empty()).then_some([near, far])
}

/// Where `|offset + t·rate|² = (radius + t·growth)²`.
fn roots(offset: DVec3, rate: DVec3, radius: f64, growth: f64) -> [f64; 2] {
    let a = rate.length_squared() - growth * growth;
    let b = offset.dot(rate) - radius * growth;
    let c = offset.length_squared() - radius * radius;
    let q = -(b + (b * b - a * c).sqrt().copysign(b));
    let (first, second) = (q / a, c / q);
    if first < second {
        [first, second]
    } else {
        [second, first]
    }
}

fn enters_mesh(mesh: &Mesh, ray: &Axis, [near, far]: [f64; 2]) -> Option<f64> {
    let hits = mesh.triangles.iter().filter_map(|triangle| {
        let [a, b, c] = triangle.map(|corner| mesh.points[corner as usize] - ray.point);
        let inside = [(a, b), (b, c), (c, a)]
            .iter()
            .all(|(from, to)| from.cross(*to).dot(ray.direction) <= 0.0);
        let normal = (b - a).cross(c - a);
        inside.then(|| a.dot(normal) / ray.direction.dot(normal))
    });
    hits.filter(|distance| (near..=far).contains(distance))
        .min_by(f64::total_cmp)
}

impl Workpiece<'_> {
    /// How far along a ray it enters the material through one face.
    fn enters(&self, face: usize, ray: &Axis, reach: f64) -> Option<f64> {
        let node = &self[face];
        let [near, far] = clip(&node.bounds, ray, reach, self.slack)?;
        let across = |axis: &Axis| ray.direction.reject_from_normalized(axis.direction);
        let is_hit = |distance: &f64| {
            let point = ray.at(*distance);
            (near..=far).contains(distance)
                && node.form.gap(point).abs() < self.slack
                && node.normal(point).dot(ray.direction) < -1e-4
                && node.face.contains(point).unwrap_or(true)
        };
        let crossings = match node.form {
            FaceKind::Plane(plane) => [
                -plane.height(ray.point) / plane.direction.dot(ray.direction),
                f64::NAN,
            ],
            FaceKind::Cylinder { axis, radius, .. } => {
                roots(axis.radial(ray.point), across(&axis), radius, 0.0)
            }
            FaceKind::Cone {
                axis, semi_angle, ..
            } => {
                let (slope, climb) = (semi_angle.tan(), axis.direction.dot(ray.direction));
                roots(
                    axis.radial(ray.point),
                    across(&axis),
                    slope * axis.height(ray.point),
                    slope * climb,
                )
            }
            FaceKind::Sphere { centre, radius, .. } => {
                roots(ray.point - centre, ray.direction, radius, 0.0)
            }
            FaceKind::Torus { .. } => {
                let outside = |distance: f64| node.form.gap(ray.at(distance)) > 0.0;
                let stop = |step: u8| near + (far - near) * f64::from(step) / 32.0;
                let brackets = (0..32).map(|step| (stop(step), stop(step + 1)));
                let crossings =
                    brackets
                        .filter(|&(a, b)| outside(a) != outside(b))
                        .map(|(mut a, mut b)| {
                            for _ in 0..24 {
                                let middle = a.midpoint(b);
                                *(if outside(middle) == outside(a) {
                                    &mut a
                                } else {
                                    &mut b
                                }) = middle;
                            }
                            a
                        });
                return crossings.into_iter().find(is_hit);
            }
            FaceKind::Other => {
                let mesh = node
                    .mesh
                    .get_or_init(|| node.face.mesh(&MeshOptions::with_angle(0.5)).ok());
                let distance = enters_mesh(mesh.as_ref()?, ray, [near, far])?;
                // A mesh cuts corners, so a ray that grazes the true surface may meet it.
                return (node.normal(ray.at(distance)).dot(ray.direction) < -0.2)
                    .then_some(distance);
            }
        };
        crossings.into_iter().find(is_hit)
    }

    /// Whether a ray from outside the material stays outside for `reach`.
    pub fn is_clear(&self, point: DVec3, direction: DVec3, reach: f64) -> bool {
        let ray = Axis { point, direction };
        let wanted = |bounds: &Bounds| clip(bounds, &ray, reach, self.slack).is_some();
        !self.tree.any(&wanted, &mut |face| {
            self.enters(face, &ray, reach).is_some()
        })
    }

    pub fn is_clear_between(&self, from: DVec3, to: DVec3) -> bool {
        let (direction, reach) = (to - from).normalize_and_length();
        self.is_clear(from, direction, reach)
    }

    /// The face through which a ray first enters the material.
    pub fn first_hit(&self, point: DVec3, direction: DVec3) -> Option<usize> {
        let ray = Axis { point, direction };
        let (reach, mut first) = (std::cell::Cell::new(f64::INFINITY), None);
        let wanted = |bounds: &Bounds| clip(bounds, &ray, reach.get(), self.slack).is_some();
        self.tree.any(&wanted, &mut |face| {
            if let Some(distance) = self.enters(face, &ray, reach.get()) {
                reach.set(distance);
                first = Some(face);
            }
            false
        });
        first
    }

    /// Whether all of some faces can be seen from far away in the direction `outward`.
    pub fn is_visible(&self, faces: &[usize], outward: DVec3) -> bool {
        faces.iter().all(|&face| {
            let node = &self[face];
            let mut sides = node
                .sides
                .iter()
                .step_by(node.sides.len().div_ceil(64).max(1));
            sides.all(|side| {
                [0.5, 0.11, 0.87].into_iter().all(|fraction| {
                    let point = side.edge.point_at(fraction);
                    let normal = node.normal(point);
                    let along =
                        side.edge.tangent_at(fraction) * if side.forward { 1.0 } else { -1.0 };
                    let start = point + (normal + normal.cross(along)) * 2.0 * self.slack;
                    normal.dot(outward) > -0.02 && self.is_clear(start, outward, f64::INFINITY)
                })
            })
        })
    }

    /// Whether a face is a plane that has the whole part behind it.
    pub fn is_outermost(&self, face: usize) -> bool {
        let Some(plane) = self[face].form.plane() else {
            return false;
        };
        let ahead = |point| plane.height(point) > self.slack;
        let wanted = |bounds: &Bounds| {
            ahead(DVec3::select(
                plane.direction.cmpgt(DVec3::ZERO),
                bounds.max,
                bounds.min,
            ))
        };
        !self.tree.any(&wanted, &mut |other| {
            wanted(&self[other].bounds) && self[other].points().any(ahead)
        })
    }
}
