//! The surface of a face, in the terms that features are made of.

use stepwright_geometry::{DVec3, Face, Surface};

/// The sine of the largest angle between directions that count as parallel.
pub(crate) const ALIGNED: f64 = 2e-5;
/// A direction that no designer picks, so that different things project to different keys.
pub(crate) const SKEW: DVec3 = DVec3::new(0.538_516_5, 0.731_437, 0.418_330_9);

pub(crate) fn parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length_squared() < ALIGNED * ALIGNED
}

pub(crate) fn same_way(a: DVec3, b: DVec3) -> bool {
    a.dot(b) > 0.0 && parallel(a, b)
}

pub(crate) fn square(a: DVec3, b: DVec3) -> bool {
    a.dot(b).abs() < ALIGNED
}

/// A point and a unit direction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub point: DVec3,
    pub direction: DVec3,
}

impl Axis {
    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.direction)
    }

    pub fn radial(&self, point: DVec3) -> DVec3 {
        (point - self.point).reject_from_normalized(self.direction)
    }

    pub fn at(&self, height: f64) -> DVec3 {
        self.point + self.direction * height
    }

    pub fn is_collinear(&self, other: &Self, tolerance: f64) -> bool {
        parallel(self.direction, other.direction) && self.radial(other.point).length() < tolerance
    }
}

/// `concave` means that the material is on the outside of the surface, as in a hole.
#[derive(Debug, Clone, Copy)]
pub(crate) enum FaceKind {
    /// The direction is the outward normal.
    Plane(Axis),
    Cylinder {
        axis: Axis,
        radius: f64,
        concave: bool,
    },
    /// The axis starts at the apex and points the way that the cone opens.
    Cone {
        axis: Axis,
        semi_angle: f64,
        concave: bool,
    },
    /// `major` is negative on the inner sheet of a torus that intersects itself.
    Torus {
        axis: Axis,
        major: f64,
        minor: f64,
        concave: bool,
    },
    Sphere {
        centre: DVec3,
        radius: f64,
        concave: bool,
    },
    Other,
}

impl FaceKind {
    pub fn of(face: &Face, tolerance: f64) -> Self {
        let line = |point, direction| Axis { point, direction };
        let middles = face.edges().map(|edge| edge.point_at(0.5));
        let Some(probe) = middles.into_iter().next() else {
            return Self::Other;
        };
        let Ok(normal) = face.normal_at(probe) else {
            return Self::Other;
        };
        let concave = false;
        let mut form = match *face.surface {
            Surface::Plane { frame } => return Self::Plane(line(frame.origin, normal)),
            Surface::Cylinder { frame, radius } => Self::Cylinder {
                axis: line(frame.origin, frame.z),
                radius,
                concave,
            },
            Surface::Cone {
                frame,
                radius,
                semi_angle,
            } if semi_angle.abs() < ALIGNED => Self::Cylinder {
                axis: line(frame.origin, frame.z),
                radius,
                concave,
            },
            Surface::Cone {
                frame,
                radius,
                semi_angle,
            } => {
                let apex = frame.origin - frame.z * (radius / semi_angle.tan());
                let axis = line(apex, frame.z * (probe - apex).dot(frame.z).signum());
                Self::Cone {
                    axis,
                    semi_angle: semi_angle.abs(),
                    concave,
                }
            }
            Surface::Torus {
                frame,
                major,
                minor,
            } => {
                let axis = line(frame.origin, frame.z);
                let sheet = |major| Self::Torus {
                    axis,
                    major,
                    minor,
                    concave,
                };
                let miss = |major| {
                    face.edges()
                        .map(move |edge| sheet(major).gap(edge.point_at(0.5)).abs())
                        .sum::<f64>()
                };
                sheet(if miss(major) <= miss(-major) {
                    major
                } else {
                    -major
                })
            }
            Surface::Sphere { frame, radius } => Self::Sphere {
                centre: frame.origin,
                radius,
                concave,
            },
            _ => return super::fit::elementary(face, tolerance).unwrap_or(Self::Other),
        };
        form.face_towards(probe, normal);
        form
    }

    /// Puts the material behind `normal`.
    pub fn face_towards(&mut self, point: DVec3, normal: DVec3) {
        let flipped = self.normal(point).is_some_and(|own| own.dot(normal) < 0.0);
        if let Self::Cylinder { concave, .. }
        | Self::Cone { concave, .. }
        | Self::Torus { concave, .. }
        | Self::Sphere { concave, .. } = self
        {
            *concave ^= flipped;
        }
    }

    pub fn is_concave(&self) -> bool {
        match *self {
            Self::Cylinder { concave, .. }
            | Self::Cone { concave, .. }
            | Self::Torus { concave, .. }
            | Self::Sphere { concave, .. } => concave,
            Self::Plane(_) | Self::Other => false,
        }
    }

    pub fn plane(&self) -> Option<Axis> {
        match *self {
            Self::Plane(plane) => Some(plane),
            _ => None,
        }
    }

    /// The axis of a cylinder, a cone or a torus.
    pub fn axis(&self) -> Option<Axis> {
        match *self {
            Self::Cylinder { axis, .. } | Self::Cone { axis, .. } | Self::Torus { axis, .. } => {
                Some(axis)
            }
            _ => None,
        }
    }

    /// The radius of the ball that would leave this surface.
    pub fn ball_radius(&self) -> Option<f64> {
        match *self {
            Self::Cylinder { radius, .. } | Self::Sphere { radius, .. } => Some(radius),
            Self::Torus { minor, .. } => Some(minor),
            _ => None,
        }
    }

    /// Whether the surface is swept by lines along `direction`.
    pub fn runs_along(&self, direction: DVec3) -> bool {
        match self {
            Self::Plane(plane) => square(plane.direction, direction),
            Self::Cylinder { axis, .. } => parallel(axis.direction, direction),
            _ => false,
        }
    }

    /// The outward normal near a point.
    pub fn normal(&self, point: DVec3) -> Option<DVec3> {
        let away = match *self {
            Self::Plane(plane) => plane.direction,
            Self::Cylinder { axis, .. } => axis.radial(point),
            Self::Cone {
                axis, semi_angle, ..
            } => axis.radial(point).try_normalize()? - axis.direction * semi_angle.tan(),
            Self::Torus { axis, major, .. } => {
                point - axis.point - axis.radial(point).try_normalize()? * major
            }
            Self::Sphere { centre, .. } => point - centre,
            Self::Other => return None,
        };
        Some(away.try_normalize()? * if self.is_concave() { -1.0 } else { 1.0 })
    }

    /// The distance of a point from the surface, negative on the side of its axis or centre.
    pub fn gap(&self, point: DVec3) -> f64 {
        match *self {
            Self::Plane(plane) => plane.height(point),
            Self::Cylinder { axis, radius, .. } => axis.radial(point).length() - radius,
            Self::Cone {
                axis, semi_angle, ..
            } => {
                axis.radial(point).length() * semi_angle.cos()
                    - axis.height(point) * semi_angle.sin()
            }
            Self::Torus {
                axis, major, minor, ..
            } => (axis.radial(point).length() - major).hypot(axis.height(point)) - minor,
            Self::Sphere { centre, radius, .. } => point.distance(centre) - radius,
            Self::Other => f64::INFINITY,
        }
    }

    /// A number that is nearly the same for surfaces that coincide, however they are placed.
    pub fn key(&self, middle: DVec3) -> Option<f64> {
        Some(match *self {
            Self::Plane(plane) => (middle - plane.direction * plane.height(middle)).dot(SKEW),
            Self::Cylinder { axis, radius, .. } => axis.at(axis.height(middle)).dot(SKEW) + radius,
            Self::Cone { axis, .. } | Self::Torus { axis, .. } => {
                axis.at(axis.height(middle)).dot(SKEW)
            }
            Self::Sphere { centre, .. } => centre.dot(SKEW),
            Self::Other => return None,
        })
    }

    /// Whether both are one surface with the material on the same side. `point` is on `other`.
    pub fn coincides(&self, other: &Self, point: DVec3, tolerance: f64) -> bool {
        let close = |a: f64, b: f64| (a - b).abs() < tolerance;
        let coaxial = |a: Axis, b: Axis| {
            parallel(a.direction, b.direction)
                && a.radial(b.at(b.height(point))).length() < tolerance
        };
        self.is_concave() == other.is_concave()
            && match (*self, *other) {
                (Self::Plane(a), Self::Plane(b)) => {
                    same_way(a.direction, b.direction) && close(a.height(point), b.height(point))
                }
                (
                    Self::Cylinder {
                        axis: a, radius: r, ..
                    },
                    Self::Cylinder {
                        axis: b, radius: s, ..
                    },
                ) => coaxial(a, b) && close(r, s),
                (
                    Self::Cone {
                        axis: a,
                        semi_angle: r,
                        ..
                    },
                    Self::Cone {
                        axis: b,
                        semi_angle: s,
                        ..
                    },
                ) => {
                    coaxial(a, b)
                        && a.direction.dot(b.direction) > 0.0
                        && (r - s).abs() < ALIGNED
                        && close(self.gap(point), other.gap(point))
                }
                (
                    Self::Torus {
                        axis: a,
                        major: big,
                        minor: r,
                        ..
                    },
                    Self::Torus {
                        axis: b,
                        major: large,
                        minor: s,
                        ..
                    },
                ) => {
                    a.is_collinear(&b, tolerance)
                        && close(a.height(b.point), 0.0)
                        && close(big, large)
                        && close(r, s)
                }
                (
                    Self::Sphere {
                        centre: a,
                        radius: r,
                        ..
                    },
                    Self::Sphere {
                        centre: b,
                        radius: s,
                        ..
                    },
                ) => a.distance(b) < tolerance && close(r, s),
                _ => false,
            }
    }
}
