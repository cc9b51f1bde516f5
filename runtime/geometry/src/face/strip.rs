//! The inner integral of Green's theorem: the moments of a strip of constant u, from a
//! base line of constant v up to a point of the boundary.

use glam::{DMat3, DVec2, DVec3};

use super::chart::{Chart, ChartKind};
use super::free_strips::FreeStrips;
use super::moments::Moments;
use super::region::Accuracy;
use super::second_moments::Cubics;
use super::sketch::Sketch;
use super::turned::{Spokes, TurnedStrips};
use crate::Frame;

pub(super) enum Strips<'c> {
    Plane { frame: &'c Frame, base: f64 },
    Turned(&'c Frame, TurnedStrips),
    Free(FreeStrips<'c>),
    Sketched(Sketch<'c>),
}

impl<'c> Strips<'c> {
    /// Strips from `base`, for a face within the box `hull`.
    pub fn new(
        chart: &'c Chart,
        hull: [DVec2; 2],
        base: f64,
        precision: f64,
        accuracy: Accuracy,
    ) -> Self {
        match &chart.form {
            ChartKind::Plane(frame) => Self::Plane { frame, base },
            ChartKind::Turned(frame, profile) => {
                Self::Turned(frame, TurnedStrips::new(*profile, base))
            }
            ChartKind::Free(_) if accuracy == Accuracy::Rough => {
                Self::Sketched(Sketch::new(chart, hull, base))
            }
            ChartKind::Free(free) => {
                Self::Free(FreeStrips::new(chart, free, hull, base, precision))
            }
        }
    }

    /// The frame that [`Self::up_to`] gives moments in.
    pub fn frame(&self) -> Frame {
        let at = |origin| Frame {
            origin,
            ..Frame::IDENTITY
        };
        match self {
            Self::Plane { frame, .. } | Self::Turned(frame, _) => **frame,
            Self::Sketched(sketch) => at(sketch.origin),
            Self::Free(strips) => at(strips.origin),
        }
    }

    /// The moments for each unit of u. Those of the third order are added to `cubics`, times the
    /// weight beside it.
    #[inline(always)]
    pub fn up_to(&mut self, uv: DVec2, cubics: Option<(&mut Cubics, f64)>) -> Moments {
        match self {
            Self::Plane { base, .. } => plane(uv, *base, cubics),
            Self::Turned(_, strips) => strips.up_to(uv.y, &Spokes::at(uv.x), cubics),
            Self::Free(strips) => strips.up_to(uv, cubics),
            Self::Sketched(sketch) => sketch.up_to(uv),
        }
    }
}

#[inline(always)]
pub(super) fn plane(uv: DVec2, base: f64, cubics: Option<(&mut Cubics, f64)>) -> Moments {
    let (DVec2 { x, y }, area) = (uv, uv.y - base);
    let position = DVec3::new(x, 0.5 * (y + base), 0.0) * area;
    if let Some((cubics, weight)) = cubics {
        let [xx, yy, _, xy, ..] = &mut cubics.0[2];
        *xx += weight * x * position.x;
        *yy += weight * area * (y * y + y * base + base * base) * (1.0 / 3.0);
        *xy += weight * x * position.y;
    }
    Moments {
        area,
        position,
        normal: DVec3::Z * area,
        flux: DMat3::from_cols(DVec3::ZERO, DVec3::ZERO, position),
        flux_moment: DVec3::ZERO,
    }
}
