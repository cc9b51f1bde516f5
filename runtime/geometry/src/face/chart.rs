//! A face's surface in the one form that the algorithms know: periodic in u if in anything,
//! covered only once, and with its poles listed.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::freeform::{Foot, Freeform, parameters};
use crate::numeric::{breaks_between, clamp, lerp, step_count, steps};
use crate::surface::Jet;
use crate::{Bounds, Frame, Surface};

#[derive(Debug)]
pub(crate) struct Chart {
    pub form: ChartKind,
    pub sides: Sides,
    /// Whether the chart's normal is opposite to the surface's.
    pub reversed: bool,
    /// Whether exporters disagree on the side that the surface's normal is on.
    pub doubtful: bool,
    /// A box round points of the boundary, which sets the scale of every tolerance.
    pub extent: Bounds,
}

#[derive(Debug)]
pub(crate) enum ChartKind {
    Plane(Frame),
    Turned(Frame, Profile),
    Free(Freeform),
}

/// The radius and height of an elementary surface of revolution, as functions of v.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Profile {
    /// `(radius, 0) + v slope`, where `slope` has unit length.
    Line { radius: f64, slope: DVec2 },
    /// `(major, 0) + minor (cos v, sin v)`.
    Arc { major: f64, minor: f64 },
}

/// The edges of a chart's parameter rectangle.
#[derive(Debug, Clone)]
pub(crate) struct Sides {
    pub domain: [[f64; 2]; 2],
    pub periodic: [bool; 2],
    /// Whether the surface goes on beyond the lower and the upper end of v.
    pub endless: [bool; 2],
    pub poles: Vec<Pole>,
}

/// A side that is a single point in space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pole {
    /// The parameter that is constant on it.
    pub axis: usize,
    /// 0 at the lower end of that parameter, 1 at the upper.
    pub end: usize,
    pub point: DVec3,
}

impl Sides {
    /// The period in each parameter, or zero.
    #[inline]
    pub fn periods(&self) -> DVec2 {
        DVec2::from([0, 1].map(|k| {
            if self.periodic[k] {
                self.domain[k][1] - self.domain[k][0]
            } else {
                0.0
            }
        }))
    }

    /// The whole periods that bring `uv` nearest to `target`.
    #[inline]
    pub fn lift(&self, uv: DVec2, target: DVec2) -> DVec2 {
        let (periods, gap) = (self.periods(), target - uv);
        DVec2::from([0, 1].map(|k| {
            let near = !self.periodic[k] || 2.0 * gap[k].abs() <= periods[k];
            if near {
                0.0
            } else {
                (gap[k] / periods[k]).round() * periods[k]
            }
        }))
    }

    /// The middle of a pole's side.
    pub fn at_pole(&self, pole: &Pole) -> DVec2 {
        parameters(
            pole.axis,
            self.domain[pole.axis][pole.end],
            lerp(self.domain[1 - pole.axis], 0.5),
        )
    }

    pub fn has_pole(&self, axis: usize, end: usize) -> bool {
        self.poles
            .iter()
            .any(|pole| (pole.axis, pole.end) == (axis, end))
    }

    /// Whether the surface has no boundary, so that a loop has a finite region on each side.
    pub fn is_closed(&self) -> bool {
        self.periodic[0] && (self.periodic[1] || (self.has_pole(1, 0) && self.has_pole(1, 1)))
    }
}

impl Profile {
    /// The radius and height, and their rates.
    #[inline]
    pub fn eval(&self, v: f64) -> (DVec2, DVec2) {
        match *self {
            Self::Line { radius, slope } => (DVec2::X * radius + slope * v, slope),
            Self::Arc { major, minor } => {
                let spoke = DVec2::from_angle(v) * minor;
                (DVec2::X * major + spoke, spoke.perp())
            }
        }
    }

    fn sides(&self, frame: &Frame) -> Sides {
        let (v, periodic) = match *self {
            Self::Line { radius, slope } if slope.x > 0.0 => {
                ([-radius / slope.x, f64::INFINITY], false)
            }
            Self::Line { radius, slope } if slope.x < 0.0 => {
                ([f64::NEG_INFINITY, -radius / slope.x], false)
            }
            Self::Line { .. } => ([f64::NEG_INFINITY, f64::INFINITY], false),
            Self::Arc { major, minor } if major > minor * (1.0 + 1e-12) => ([0.0, TAU], true),
            Self::Arc { major, minor } => {
                let pole = (-major / minor).max(-1.0).acos();
                ([-pole, pole], false)
            }
        };
        let pole = |end: usize| Pole {
            axis: 1,
            end,
            point: frame.origin + frame.z * self.eval(v[end]).0.y,
        };
        Sides {
            domain: [[0.0, TAU], v],
            periodic: [true, periodic],
            endless: v.map(f64::is_infinite),
            poles: (0..2)
                .filter(|&end| !periodic && v[end].is_finite())
                .map(pole)
                .collect(),
        }
    }
}

impl Chart {
    /// The chart for a face whose boundary passes through `probes`.
    pub fn new(surface: &Arc<Surface>, probes: &[DVec3]) -> Self {
        let extent: Bounds = probes.iter().copied().collect();
        let (mut frame, profile, reversed, doubtful) = match **surface {
            Surface::Plane { frame } => return Self::plane(frame, extent),
            Surface::Cylinder { frame, radius } => {
                let (frame, profile, _) = straight(frame, radius.abs(), 0.0, probes, extent);
                (frame, profile, radius < 0.0, false)
            }
            Surface::Cone {
                frame,
                radius,
                semi_angle,
            } => {
                let (frame, profile, beyond_apex) =
                    straight(frame, radius, semi_angle.tan(), probes, extent);
                (frame, profile, beyond_apex, false)
            }
            Surface::Sphere { frame, radius } => (
                frame,
                Profile::Arc {
                    major: 0.0,
                    minor: radius.abs(),
                },
                radius < 0.0,
                false,
            ),
            Surface::Torus {
                frame,
                major,
                minor,
            } => {
                let (fitted, minor) = (fit_torus(&frame, major, minor.abs(), probes), minor.abs());
                (
                    frame,
                    Profile::Arc {
                        major: fitted,
                        minor,
                    },
                    false,
                    fitted != major && fitted < minor,
                )
            }
            _ => return Freeform::chart(surface, probes, extent),
        };
        let reversed = reversed != frame.is_mirrored();
        frame.y = frame.z.cross(frame.x);
        Self {
            form: ChartKind::Turned(frame, profile),
            sides: profile.sides(&frame),
            reversed,
            doubtful,
            extent,
        }
    }

    fn plane(frame: Frame, extent: Bounds) -> Self {
        let centre = frame.local(extent.centre());
        let origin = frame.origin + frame.x * centre.x + frame.y * centre.y;
        let domain = [[f64::NEG_INFINITY, f64::INFINITY]; 2];
        Self {
            form: ChartKind::Plane(Frame {
                origin,
                z: frame.x.cross(frame.y),
                ..frame
            }),
            sides: Sides {
                domain,
                periodic: [false; 2],
                endless: [true; 2],
                poles: Vec::new(),
            },
            reversed: false,
            doubtful: false,
            extent,
        }
    }

    #[inline]
    pub fn jet(&self, uv: DVec2) -> Jet {
        match &self.form {
            ChartKind::Plane(frame) => Jet {
                point: frame.origin + frame.x * uv.x + frame.y * uv.y,
                du: frame.x,
                dv: frame.y,
            },
            ChartKind::Turned(frame, profile) => {
                let (at, rate) = profile.eval(uv.y);
                Jet::turned(frame, uv.x, at, rate)
            }
            ChartKind::Free(free) => free.jet(&self.sides, uv),
        }
    }

    /// The chart's unit normal; at a pole, its limit along the line through `uv`.
    pub fn normal(&self, uv: DVec2) -> DVec3 {
        match &self.form {
            ChartKind::Plane(frame) => frame.z,
            ChartKind::Turned(frame, profile) => {
                let rate = profile.eval(uv.y).1.normalize_or_zero();
                frame.spoke(uv.x).0 * rate.y - frame.z * rate.x
            }
            ChartKind::Free(free) => {
                let inner = |margin: f64| {
                    DVec2::from([0, 1].map(|k| {
                        let [low, high] = self.sides.domain[k];
                        let margin = margin * (high - low);
                        if self.sides.periodic[k] {
                            uv[k]
                        } else {
                            clamp(uv[k], [low + margin, high - margin])
                        }
                    }))
                };
                // Rounded control points leave the normal meaningless right at a pole.
                let margins = if self.sides.poles.is_empty() {
                    [0.0, 1e-4]
                } else {
                    [1e-4, 1e-2]
                };
                margins
                    .into_iter()
                    .find_map(|margin| free.jet(&self.sides, inner(margin)).normal())
                    .unwrap_or(DVec3::ZERO)
            }
        }
    }

    /// The parameters of the point of an elementary surface that is nearest to `point`.
    #[inline]
    pub fn invert(&self, point: DVec3) -> Option<Located> {
        match &self.form {
            ChartKind::Plane(frame) => {
                let local = frame.local(point);
                Some(Located {
                    uv: local.truncate(),
                    distance: local.z.abs(),
                    speed: DVec2::ONE,
                })
            }
            ChartKind::Turned(frame, profile) => {
                let local = frame.local(point);
                let at = DVec2::new(local.truncate().length(), local.z);
                let (v, distance, speed) = match *profile {
                    Profile::Line { radius, slope } => {
                        let offset = at - DVec2::X * radius;
                        (offset.dot(slope), offset.perp_dot(slope).abs(), 1.0)
                    }
                    Profile::Arc { major, minor } => {
                        let offset = at - DVec2::X * major;
                        (offset.to_angle(), (offset.length() - minor).abs(), minor)
                    }
                };
                let v = if self.sides.periodic[1] {
                    v
                } else {
                    clamp(v, self.sides.domain[1])
                };
                Some(Located {
                    uv: DVec2::new(local.y.atan2(local.x), v),
                    distance,
                    speed: DVec2::new(at.x, speed),
                })
            }
            ChartKind::Free(_) => None,
        }
    }

    /// The parameters of the surface's nearest point, found with no hint.
    pub fn locate(&self, point: DVec3) -> DVec2 {
        Locator::new(self).locate(point).uv
    }

    /// Values of one parameter across an ascending range, between which the surface is
    /// smooth and turns only a little.
    pub fn breaks(&self, axis: usize, range: [f64; 2]) -> Vec<f64> {
        match &self.form {
            ChartKind::Free(free) => {
                breaks_between(&free.breaks[axis], self.sides.periodic[axis], range)
            }
            ChartKind::Turned(_, profile)
                if axis == 0 || matches!(profile, Profile::Arc { .. }) =>
            {
                steps(range, step_count(range[1] - range[0], FRAC_PI_2, 4096)).collect()
            }
            _ => range.to_vec(),
        }
    }
}

/// The frame and profile of a cylinder or cone, with the origin beside the face, and whether
/// the face lies beyond the apex.
fn straight(
    frame: Frame,
    radius: f64,
    tangent: f64,
    probes: &[DVec3],
    extent: Bounds,
) -> (Frame, Profile, bool) {
    let radius_at = |point: DVec3| radius + frame.local(point).z * tangent;
    let beyond_apex = probes.iter().map(|probe| radius_at(*probe)).sum::<f64>() < 0.0;
    let sign = if beyond_apex { -1.0 } else { 1.0 };
    let beside = probes.first().copied().unwrap_or(extent.centre());
    let profile = Profile::Line {
        radius: sign * radius_at(beside),
        slope: DVec2::new(sign * tangent, 1.0).normalize(),
    };
    (
        Frame {
            origin: frame.origin + frame.z * frame.local(beside).z,
            ..frame
        },
        profile,
        beyond_apex,
    )
}

/// The major radius, with the sign for the part of a self-intersecting torus that the
/// probes lie on.
fn fit_torus(frame: &Frame, major: f64, minor: f64, probes: &[DVec3]) -> f64 {
    if major.abs() >= minor {
        return major.abs();
    }
    let misfit = |major: f64| -> f64 {
        let locals = probes.iter().map(|probe| frame.local(*probe));
        locals
            .map(|local| {
                (DVec2::new(local.truncate().length() - major, local.z).length() - minor).abs()
            })
            .sum()
    };
    if misfit(-major) + 1e-9 * minor < 0.5 * misfit(major) {
        -major
    } else {
        major
    }
}

/// Where a point projects onto a chart.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Located {
    pub uv: DVec2,
    pub distance: f64,
    /// How fast the surface moves with each parameter there.
    pub speed: DVec2,
}

/// Projects a run of nearby points, each from the result for the one before.
pub(crate) struct Locator<'c> {
    chart: &'c Chart,
    hint: Option<Foot>,
    /// A point found this near to the surface needs no search for a better place.
    plausible: f64,
}

impl<'c> Locator<'c> {
    pub fn new(chart: &'c Chart) -> Self {
        Self {
            chart,
            hint: None,
            plausible: 1e-5 * chart.extent.diagonal(),
        }
    }

    /// Makes the next point start from `uv`, or from nowhere.
    pub fn restart(&mut self, uv: Option<DVec2>) {
        if let ChartKind::Free(_) = self.chart.form
            && self.hint.map(|hint| hint.uv) != uv
        {
            self.hint = uv.map(|uv| Foot::at(uv, self.chart.jet(uv)));
        }
    }

    #[inline]
    pub fn locate(&mut self, point: DVec3) -> Located {
        let ChartKind::Free(free) = &self.chart.form else {
            return self.chart.invert(point).unwrap_or_default();
        };
        let sides = &self.chart.sides;
        let warm = self.hint.map(|hint| free.descend(sides, point, hint));
        let foot = match warm {
            Some(foot) if foot.distance <= self.plausible => foot,
            _ => {
                let cold = free.search(sides, point, self.plausible);
                let foot = warm
                    .filter(|warm| warm.distance < 1.5 * cold.distance)
                    .unwrap_or(cold);
                self.plausible = self.plausible.max(3.0 * foot.distance);
                foot
            }
        };
        self.hint = Some(foot);
        Located {
            uv: foot.uv,
            distance: foot.distance,
            speed: DVec2::new(foot.jet.du.length(), foot.jet.dv.length()),
        }
    }
}
