//! Rough strips of a freeform surface, at a cost that does not grow with its knots.

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::moments::Moments;
use crate::numeric::nodes;

pub(super) struct Sketch<'c> {
    chart: &'c Chart,
    pub origin: DVec3,
    base: f64,
    /// The mean area in space of a unit of area in parameter space.
    density: f64,
    nodes: usize,
}

impl<'c> Sketch<'c> {
    pub fn new(chart: &'c Chart, [low, high]: [DVec2; 2], base: f64) -> Self {
        let jets = [0.2, 0.5, 0.8].map(|at| chart.jet(low.lerp(high, at)));
        let densities = jets.iter().map(|jet| jet.du.cross(jet.dv).length());
        let is_straight = jets[0].dv.angle_between(jets[2].dv) < 0.5;
        Self {
            chart,
            origin: jets[1].point,
            base,
            density: densities.sum::<f64>() / 3.0,
            nodes: if is_straight { 2 } else { 4 },
        }
    }

    /// The area alone. It is taken in parameter space, where a few nodes get it exactly, so its
    /// sign tells which way a loop runs however the surface winds.
    pub fn area_up_to(&self, uv: DVec2) -> Moments {
        Moments {
            area: self.density * (uv.y - self.base),
            ..Moments::ZERO
        }
    }

    pub fn up_to(&self, uv: DVec2) -> Moments {
        let mut sum = Moments::ZERO;
        for (v, weight) in nodes(self.nodes, self.base, uv.y) {
            let jet = self.chart.jet(DVec2::new(uv.x, v));
            sum.add_node(jet.point - self.origin, jet.du.cross(jet.dv), weight);
        }
        Moments {
            area: self.area_up_to(uv).area,
            ..sum
        }
    }
}
