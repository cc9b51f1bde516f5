//! The features of a turned part as AP224 entities.

use stepwright_geometry::DVec3;

use super::components::Parameter::{Length, Orientation};
use super::components::{Axes, Builder, Role, kind};
use super::features::square_u;
use super::planning::owned as plan;
use crate::feature::{Feature, Groove, OuterRound};

impl Builder<'_, '_, '_> {
    pub(super) fn outer_round(
        &mut self,
        name: &str,
        axes: Axes,
        round: &OuterRound,
        feature: &Feature,
    ) -> u64 {
        let definition = plan::OuterRound {
            name: name.into(),
            description: Some("outer diameter".into()),
        };
        let parameters = [
            Orientation(axes),
            Length("diameter", round.diameter),
            Length("length", round.length),
        ];
        self.instanced_with(name, &definition, &parameters.map(Some), &feature.faces)
            .1
    }

    pub(super) fn groove(
        &mut self,
        name: &str,
        axes: Axes,
        groove: &Groove,
        feature: &Feature,
    ) -> u64 {
        let definition = plan::RevolvedProfile {
            name: name.into(),
            description: Some("groove".into()),
        };
        let radius = groove.diameter / 2.0;
        let parameters = [Orientation(axes), Length("radius", radius)];
        let (_, shape) =
            self.instanced_with(name, &definition, &parameters.map(Some), &feature.faces);
        let removal = self.direction("removal direction", DVec3::X);
        self.describe(shape, [removal]);
        // At the middle of the floor, with its width along the axis, and open away from it.
        let section = [
            DVec3::new(radius, 0.0, groove.width / 2.0),
            DVec3::Y,
            DVec3::Z,
        ];
        let profile = square_u(section, groove.width, groove.depth, 90.0, [None, None]);
        self.simple(
            shape,
            kind!(SquareUProfile),
            "sweep",
            &Role::profile("sweep occurrence", "sweep"),
            &profile,
        );
        shape
    }
}
