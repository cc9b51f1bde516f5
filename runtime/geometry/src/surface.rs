use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::numeric::{breaks_between, step_count, steps};
use crate::{Curve, Frame, SplineSurface};

/// A parametric surface. Its normal is the derivative by u times the derivative by v.
/// A trimmed surface is a [`Face`](crate::Face) on its basis.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's formula explains its fields")]
pub enum Surface {
    /// `(u, v, 0)` in the frame.
    Plane { frame: Frame },
    /// At angle u about the axis and height v.
    Cylinder { frame: Frame, radius: f64 },
    /// At angle u and height v, where the radius is `radius + v tan(semi_angle)`.
    Cone {
        frame: Frame,
        radius: f64,
        semi_angle: f64,
    },
    /// At longitude u and latitude v.
    Sphere { frame: Frame, radius: f64 },
    /// At angle u, radius `major + minor cos v` and height `minor sin v`. Where the tube
    /// crosses the axis, a positive `major` gives the outer part, shaped like an apple,
    /// and a negative one the inner part, shaped like a lemon.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    /// `curve(u) + v direction`; the direction need not have unit length.
    Extrusion { curve: Arc<Curve>, direction: DVec3 },
    /// `curve(v)` turned by u about the frame's axis.
    Revolution { curve: Arc<Curve>, frame: Frame },
    /// The basis moved along its normal. Made by [`Surface::offset`].
    #[non_exhaustive]
    Offset { basis: Arc<Surface>, distance: f64 },
    /// A B-spline surface.
    Spline(SplineSurface),
}

/// A point of a surface with its first derivatives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Jet {
    pub point: DVec3,
    pub du: DVec3,
    pub dv: DVec3,
}

impl Jet {
    /// The motion in space for a step in parameter space.
    #[inline]
    pub fn along(&self, step: DVec2) -> DVec3 {
        self.du * step.x + self.dv * step.y
    }

    /// The unit normal, unless the derivatives do not span a plane.
    pub fn normal(&self) -> Option<DVec3> {
        let normal = self.du.cross(self.dv);
        let scale = self.du.length_squared() + self.dv.length_squared();
        (normal.length() > 1e-11 * scale).then(|| normal.normalize())
    }

    /// A surface of revolution, from its profile's radius and height and their rates.
    #[inline]
    pub fn turned(frame: &Frame, angle: f64, at: DVec2, rate: DVec2) -> Self {
        let (radial, tangent) = frame.spoke(angle);
        Self {
            point: frame.origin + radial * at.x + frame.z * at.y,
            du: tangent * at.x,
            dv: radial * rate.x + frame.z * rate.y,
        }
    }
}

const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl Surface {
    /// The surface at a distance along the normal of `basis`, with the same parameters.
    /// The offset of an elementary surface is elementary.
    pub fn offset(basis: Arc<Self>, distance: f64) -> Self {
        let outward = |frame: Frame| {
            if frame.is_mirrored() {
                -distance
            } else {
                distance
            }
        };
        let raised = |frame: Frame, height: f64| Frame {
            origin: frame.origin + frame.z * height,
            ..frame
        };
        match *basis {
            Self::Plane { frame } => Self::Plane {
                frame: raised(frame, outward(frame)),
            },
            Self::Cylinder { frame, radius } => Self::Cylinder {
                frame,
                radius: radius + outward(frame),
            },
            Self::Sphere { frame, radius } => Self::Sphere {
                frame,
                radius: radius + outward(frame),
            },
            Self::Torus {
                frame,
                major,
                minor,
            } => Self::Torus {
                frame,
                major,
                minor: minor + outward(frame),
            },
            Self::Cone {
                frame,
                radius,
                semi_angle,
            } => Self::Cone {
                frame: raised(frame, -outward(frame) * semi_angle.sin()),
                radius: radius + outward(frame) * semi_angle.cos(),
                semi_angle,
            },
            Self::Offset {
                ref basis,
                distance: first,
            } => Self::Offset {
                basis: basis.clone(),
                distance: first + distance,
            },
            _ => Self::Offset { basis, distance },
        }
    }

    /// The point at a pair of parameters.
    pub fn point(&self, uv: DVec2) -> DVec3 {
        self.jet(uv).point
    }

    /// The point and its derivatives by u and by v.
    pub fn eval(&self, uv: DVec2) -> (DVec3, DVec3, DVec3) {
        let Jet { point, du, dv } = self.jet(uv);
        (point, du, dv)
    }

    /// The unit normal; at a pole, its limit from inside the domain.
    pub fn normal(&self, uv: DVec2) -> DVec3 {
        let inward = |axis: usize| {
            let [low, high] = self.domain()[axis];
            if low.is_finite() {
                0.5 * (low + high) - uv[axis]
            } else {
                1.0
            }
        };
        let nudged = |step: f64| {
            self.jet(uv + DVec2::new(inward(0), inward(1)) * step)
                .normal()
        };
        self.jet(uv)
            .normal()
            .or_else(|| [1e-8, 1e-5, 1e-3].into_iter().find_map(nudged))
            .unwrap_or(DVec3::ZERO)
    }

    pub(crate) fn jet(&self, uv: DVec2) -> Jet {
        let DVec2 { x: u, y: v } = uv;
        let tube = |frame, major: f64, minor: f64| {
            let spoke = DVec2::from_angle(v) * minor;
            Jet::turned(frame, u, spoke + DVec2::X * major, spoke.perp())
        };
        match self {
            Self::Plane { frame } => Jet {
                point: frame.origin + frame.x * u + frame.y * v,
                du: frame.x,
                dv: frame.y,
            },
            Self::Cylinder { frame, radius } => {
                Jet::turned(frame, u, DVec2::new(*radius, v), DVec2::Y)
            }
            Self::Cone {
                frame,
                radius,
                semi_angle,
            } => {
                let rate = DVec2::new(semi_angle.tan(), 1.0);
                Jet::turned(frame, u, DVec2::X * *radius + rate * v, rate)
            }
            Self::Sphere { frame, radius } => tube(frame, 0.0, *radius),
            Self::Torus {
                frame,
                major,
                minor,
            } => tube(frame, *major, *minor),
            Self::Extrusion { curve, direction } => {
                let (point, du) = curve.eval(u);
                Jet {
                    point: point + *direction * v,
                    du,
                    dv: *direction,
                }
            }
            Self::Revolution { curve, frame } => {
                let (point, slope) = curve.eval(v);
                let turn = turning(frame, u);
                let offset = turn(point - frame.origin);
                Jet {
                    point: frame.origin + offset,
                    du: spin_axis(frame).cross(offset),
                    dv: turn(slope),
                }
            }
            Self::Offset { basis, distance } => {
                let jet = basis.jet(uv);
                let Some(normal) = jet.normal() else {
                    return Jet {
                        point: jet.point + basis.normal(uv) * *distance,
                        ..jet
                    };
                };
                let [duu, duv, dvv] = basis.second(uv, &jet);
                let rate = distance / jet.du.cross(jet.dv).length();
                let tilt = |of_du: DVec3, of_dv: DVec3| {
                    (of_du.cross(jet.dv) + jet.du.cross(of_dv)).reject_from_normalized(normal)
                        * rate
                };
                Jet {
                    point: jet.point + normal * *distance,
                    du: jet.du + tilt(duu, duv),
                    dv: jet.dv + tilt(duv, dvv),
                }
            }
            Self::Spline(spline) => spline.eval(uv),
        }
    }

    /// The second derivatives of a surface that can be the basis of an offset.
    fn second(&self, uv: DVec2, jet: &Jet) -> [DVec3; 3] {
        match self {
            Self::Extrusion { curve, .. } => [curve.second(uv.x), DVec3::ZERO, DVec3::ZERO],
            Self::Revolution { curve, frame } => {
                let axis = spin_axis(frame);
                [
                    axis.cross(jet.du),
                    axis.cross(jet.dv),
                    turning(frame, uv.x)(curve.second(uv.y)),
                ]
            }
            Self::Spline(spline) => spline.second(uv),
            _ => unreachable!("`Surface::offset` makes no other basis"),
        }
    }

    /// The ranges of u and of v, infinite where the surface is unbounded.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        match self {
            Self::Plane { .. } => [UNBOUNDED; 2],
            Self::Cylinder { .. } | Self::Cone { .. } => [[0.0, TAU], UNBOUNDED],
            Self::Sphere { .. } => [[0.0, TAU], [-FRAC_PI_2, FRAC_PI_2]],
            Self::Torus { major, minor, .. } if major > minor => [[0.0, TAU]; 2],
            Self::Torus { major, minor, .. } => {
                let pole = (-major / minor).acos();
                [[0.0, TAU], [-pole, pole]]
            }
            Self::Extrusion { curve, .. } => [curve.domain(), UNBOUNDED],
            Self::Revolution { curve, .. } => [[0.0, TAU], curve.domain()],
            Self::Offset { basis, .. } => basis.domain(),
            Self::Spline(spline) => spline.knots().each_ref().map(|knots| knots.domain()),
        }
    }

    /// The surface that an offset is made from; otherwise the surface itself.
    pub fn basis(&self) -> &Self {
        match self {
            Self::Offset { basis, .. } => basis,
            _ => self,
        }
    }

    /// Values of u (`axis` 0) or v across an ascending range, between which the surface
    /// is smooth and turns only a little.
    pub(crate) fn breaks(&self, axis: usize, range: [f64; 2]) -> Vec<f64> {
        match (self.basis(), axis) {
            (Self::Spline(spline), _) => {
                breaks_between(spline.knots()[axis].breaks(), false, range)
            }
            (Self::Extrusion { curve, .. }, 0) | (Self::Revolution { curve, .. }, 1) => {
                curve.breaks(range)
            }
            (Self::Plane { .. }, _)
            | (Self::Cylinder { .. } | Self::Cone { .. } | Self::Extrusion { .. }, 1) => {
                range.to_vec()
            }
            _ => steps(range, step_count(range[1] - range[0], FRAC_PI_2, 256)).collect(),
        }
    }
}

/// The axis about which x turns towards y.
pub(crate) fn spin_axis(frame: &Frame) -> DVec3 {
    frame.x.cross(frame.y)
}

/// The rotation of vectors about the frame's axis.
fn turning(frame: &Frame, angle: f64) -> impl Fn(DVec3) -> DVec3 {
    let (radial, tangent) = frame.spoke(angle);
    move |vector| {
        radial * vector.dot(frame.x) + tangent * vector.dot(frame.y) + frame.z * vector.dot(frame.z)
    }
}
