//! Each type of feature as AP224 entities.
//!
//! A feature's orientation is its [`Placement`], in the coordinates of the part. The orientations
//! of its components are in the coordinates of the feature.

use stepwright_geometry::DVec3;
use stepwright_model::Logical;

use super::components::Parameter::{self, Angle, Length, Orientation, Text};
use super::components::{Axes, Builder, OWN_AXES, Role, kind};
use super::planning::owned as plan;
use crate::feature::{
    Bottom, Chamfer, Feature, Fillet, Form, Hole, Placement, PlanarFace, Pocket, Profile, Shape,
    Size, Slot, SlotEnd, Step, Walls, tidy,
};

fn length(name: &str, value: impl Into<Option<f64>>) -> Option<Parameter<'_>> {
    value.into().map(|value| Length(name, value))
}

fn angle(name: &str, value: impl Into<Option<f64>>) -> Option<Parameter<'_>> {
    value.into().map(|value| Angle(name, value))
}

/// A profile that is swept along the length: at the start, on the floor, and open towards +y.
fn section(size: Size, offset: f64) -> Axes {
    [
        DVec3::new(-size.length / 2.0, offset, size.depth),
        DVec3::X,
        DVec3::NEG_Y,
    ]
}

fn wall_angle(walls: Walls) -> f64 {
    90.0 + walls.draft_angle.unwrap_or(0.0)
}

impl Builder<'_, '_, '_> {
    /// Returns what AP224 cannot say of it.
    pub fn feature(&mut self, feature: &Feature, number: usize) -> Vec<String> {
        // The rules tell chamfers apart by value, so no two features may have one name.
        let name = format!("{} {number}", feature.shape.name().replace('_', " "));
        let axes = feature.placement.map_or(
            OWN_AXES,
            |Placement {
                 position,
                 axis,
                 direction,
             }| [position, axis, direction].map(DVec3::from),
        );
        let definition = match &feature.shape {
            Shape::RoundHole(hole) => self.hole(&name, axes, hole, feature),
            Shape::Slot(slot) => self.slot(&name, axes, slot, feature),
            Shape::Pocket(pocket) => self.pocket(&name, axes, pocket, feature),
            Shape::Step(step) => self.step(&name, axes, step, feature),
            Shape::PlanarFace(face) => self.planar_face(&name, axes, face, feature),
            Shape::OuterRound(round) => self.outer_round(&name, axes, round, feature),
            Shape::Groove(groove) => self.groove(&name, axes, groove, feature),
            Shape::Chamfer(chamfer) => self.chamfer(name, chamfer, feature),
            Shape::Fillet(fillet) => self.fillet(name, fillet, feature),
        };
        let approaches = self.approaches(&feature.approaches);
        self.describe(definition, approaches);
        match &feature.shape {
            Shape::RoundHole(hole) if hole.bottom == Bottom::Other => {
                vec!["a free-form bottom, which is written as flat".to_owned()]
            }
            _ => Vec::new(),
        }
    }

    fn hole(&mut self, name: &str, axes: Axes, hole: &Hole, feature: &Feature) -> u64 {
        let (kind, head) = match (
            hole.counterbore_diameter.zip(hole.counterbore_depth),
            hole.countersink_diameter.zip(hole.countersink_angle),
        ) {
            (Some((diameter, depth)), _) => (
                "counterbore",
                Hole {
                    diameter,
                    depth,
                    bottom: Bottom::Flat,
                    ..Hole::default()
                },
            ),
            (_, Some((diameter, angle))) => {
                let depth =
                    tidy((diameter - hole.diameter) / 2.0 / (angle / 2.0).to_radians().tan());
                (
                    "countersunk",
                    Hole {
                        diameter,
                        depth,
                        taper_angle: Some(angle),
                        ..Hole::default()
                    },
                )
            }
            _ => return self.round_hole(name, axes, hole, &feature.faces, false).1,
        };
        let definition = plan::CompositeHole {
            name: name.into(),
            description: Some(kind.into()),
        };
        let (_, of_shape) = self.instanced(name, &definition, axes, &feature.faces);
        let group = self.writer.add(plan::CompositeShapeAspect {
            name: "compound feature in solid".into(),
            description: Some(String::new()),
            of_shape,
            product_definitional: Logical::True,
        });

        let (large, _) = self.round_hole(
            &format!("{name}, large"),
            axes,
            &head,
            &feature.component,
            kind == "countersunk",
        );
        self.relate("large hole", "", group, large);
        let bore = Hole {
            depth: tidy(hole.depth - head.depth),
            ..hole.clone()
        };
        let faces: Vec<u64> = feature
            .faces
            .iter()
            .copied()
            .filter(|face| !feature.component.contains(face))
            .collect();
        let (small, _) = self.round_hole(
            &format!("{name}, small"),
            [axes[0] + axes[1] * head.depth, axes[1], axes[2]],
            &bore,
            &faces,
            false,
        );
        self.relate("small hole", "", group, small);
        of_shape
    }

    fn round_hole(
        &mut self,
        name: &str,
        axes: Axes,
        hole: &Hole,
        faces: &[u64],
        is_countersink: bool,
    ) -> (u64, u64) {
        let (feature, shape) = self.instanced(
            name,
            &plan::RoundHole {
                name: name.into(),
                description: Some(String::new()),
            },
            axes,
            faces,
        );
        let profile = [
            Some(Orientation(OWN_AXES)),
            length("diameter", hole.diameter),
        ];
        self.simple(
            shape,
            kind!(CircularClosedProfile),
            "",
            &Role::profile("diameter occurrence", "diameter"),
            &profile,
        );
        self.path(
            shape,
            "hole depth occurrence",
            "hole depth",
            OWN_AXES,
            hole.depth,
        );
        let (description, parameters) = match hole.bottom {
            Bottom::Through => ("through", [None, None]),
            // The schema itself gives this angle the name of a diameter.
            Bottom::Conical if hole.tip_diameter.is_some() => (
                "flat with taper",
                [
                    length("final diameter", hole.tip_diameter),
                    angle("taper diameter", hole.tip_angle),
                ],
            ),
            Bottom::Conical => ("conical", [angle("tip angle", hole.tip_angle), None]),
            Bottom::Round => ("spherical", [length("radius", hole.bottom_radius), None]),
            Bottom::Flat if hole.bottom_radius.is_some() => (
                "flat with radius",
                [length("corner radius", hole.bottom_radius), None],
            ),
            Bottom::Flat | Bottom::Other => ("flat", [None, None]),
        };
        let role = Role {
            occurrence: "bottom condition occurrence",
            usage: "hole bottom usage",
            name: "hole depth end",
        };
        self.simple(shape, kind!(HoleBottom), description, &role, &parameters);
        if let Some(included) = hole.taper_angle {
            let (taper, occurrence) =
                self.taper(shape, "change in diameter occurrence", included / 2.0);
            // round_hole.wr4 and composite_hole.wr3 look for this link in opposite directions.
            if is_countersink {
                self.relate("", "taper usage", occurrence, taper);
            }
        }
        (feature, shape)
    }

    fn slot(&mut self, name: &str, axes: Axes, slot: &Slot, feature: &Feature) -> u64 {
        let (_, shape) = self.instanced(
            name,
            &plan::Slot {
                name: name.into(),
                description: Some(String::new()),
            },
            axes,
            &feature.faces,
        );
        let (size, walls) = (slot.size, slot.walls);
        let role = Role::profile("swept shape occurrence", "swept shape");
        let arc = walls
            .floor_radius
            .filter(|radius| slot.bottom == Bottom::Round && size.width < 2.0 * radius - 1e-6);
        if let Some(radius) = arc {
            let sweep = 2.0 * (size.width / 2.0 / radius).asin().to_degrees();
            let centre = section(
                Size {
                    depth: size.depth - radius,
                    ..size
                },
                0.0,
            );
            self.simple(
                shape,
                kind!(PartialCircularProfile),
                "",
                &role,
                &[
                    Some(Orientation(centre)),
                    length("radius", radius),
                    angle("sweep angle", sweep),
                ],
            );
        } else {
            let radii =
                ["first radius", "second radius"].map(|name| length(name, walls.floor_radius));
            let profile = square_u(
                section(size, 0.0),
                size.width,
                size.depth,
                wall_angle(walls),
                radii,
            );
            self.simple(shape, kind!(SquareUProfile), "", &role, &profile);
        }
        self.path(
            shape,
            "course of travel occurrence",
            "course of travel",
            section(size, 0.0),
            size.length,
        );
        for (end, name) in slot
            .ends
            .into_iter()
            .zip(["course of travel start", "course of travel end"])
        {
            let (description, radius) = match end {
                SlotEnd::Open => ("open", None),
                SlotEnd::Radiused => ("radiused", None),
                SlotEnd::Flat => ("flat", walls.corner_radius.or(Some(0.0))),
            };
            let role = Role {
                occurrence: "end condition occurrence",
                usage: "slot end usage",
                name,
            };
            self.simple(
                shape,
                kind!(SlotEnd),
                description,
                &role,
                &[
                    length("first radius", radius),
                    length("second radius", radius),
                ],
            );
        }
        let bottom = match slot.bottom {
            Bottom::Through => Some("through"),
            Bottom::Round => Some("round"),
            Bottom::Other => Some("complex"),
            Bottom::Flat | Bottom::Conical => None,
        };
        self.further(
            shape,
            &[
                bottom.map(|bottom| Text("bottom", bottom)),
                length("width", arc.map(|_| size.width)),
                length("depth", arc.map(|_| size.depth)),
            ],
        );
        shape
    }

    fn pocket(&mut self, name: &str, axes: Axes, pocket: &Pocket, feature: &Feature) -> u64 {
        let (size, walls, closed) = (pocket.size, pocket.walls, pocket.form == Form::Closed);
        let description = match pocket.profile {
            Profile::Rectangular if closed => "closed rectangular",
            Profile::Rectangular => "open rectangular",
            Profile::General if closed && pocket.bottom == Bottom::Through => "complex cutout",
            Profile::General => "complex",
        };
        let (_, shape) = self.instanced(
            name,
            &plan::Pocket {
                name: name.into(),
                description: Some(description.into()),
            },
            axes,
            &feature.faces,
        );
        self.path(
            shape,
            "pocket depth occurrence",
            "pocket depth",
            OWN_AXES,
            size.depth,
        );
        if pocket.profile == Profile::General {
            let outline = self.writer.add(plan::PathShapeRepresentation {
                name: "outline".into(),
                items: feature.outline.clone(),
                context_of_items: self.context,
            });
            let representations = [self.parameters(&[Some(Orientation(OWN_AXES))]), outline];
            let kind = if closed {
                kind!(ClosedPathProfile)
            } else {
                kind!(OpenPathProfile)
            };
            self.component(
                shape,
                kind,
                "",
                &Role::profile("boundary occurrence", "boundary"),
                &representations,
            );
            self.further(
                shape,
                &[length("length", size.length), length("width", size.width)],
            );
        } else if closed {
            let profile = [
                Some(Orientation(OWN_AXES)),
                length("length", size.length),
                length("width", size.width),
                length("corner radius", walls.corner_radius),
            ];
            self.simple(
                shape,
                kind!(RectangularClosedProfile),
                "",
                &Role::profile("closed boundary occurrence", "closed boundary"),
                &profile,
            );
        } else {
            let radii =
                ["first radius", "second radius"].map(|name| length(name, walls.corner_radius));
            let profile = square_u(
                [DVec3::X * size.length / 2.0, DVec3::Z, DVec3::Y],
                size.width,
                size.length,
                90.0,
                radii,
            );
            self.simple(
                shape,
                kind!(SquareUProfile),
                "",
                &Role::profile("open boundary occurrence", "open boundary"),
                &profile,
            );
        }

        let (description, mut representations) = match pocket.bottom {
            Bottom::Through => ("through", Vec::new()),
            Bottom::Other if !feature.component.is_empty() => (
                "complex",
                vec![self.faces("floor face", &feature.component)],
            ),
            _ => {
                let items = vec![self.writer.point(DVec3::Z * size.depth)];
                let location = self.writer.add(plan::LocationShapeRepresentation {
                    name: "floor location".into(),
                    items,
                    context_of_items: self.context,
                });
                (
                    "planar",
                    vec![location, self.direction("floor normal", DVec3::NEG_Z)],
                )
            }
        };
        if pocket.bottom != Bottom::Through {
            representations
                .push(self.parameters(&[length("radius", walls.floor_radius.unwrap_or(0.0))]));
        }
        let role = Role {
            occurrence: "bottom condition occurrence",
            usage: "pocket bottom usage",
            name: "pocket depth end",
        };
        self.component(
            shape,
            kind!(PocketBottom),
            description,
            &role,
            &representations,
        );
        if let Some(draft) = walls.draft_angle {
            self.taper(shape, "change in boundary occurrence", draft);
        }
        shape
    }

    fn step(&mut self, name: &str, axes: Axes, step: &Step, feature: &Feature) -> u64 {
        let (_, shape) = self.instanced(
            name,
            &plan::Step {
                name: name.into(),
                description: Some(String::new()),
            },
            axes,
            &feature.faces,
        );
        let (size, corner) = (step.size, section(step.size, step.size.width / 2.0));
        let profile = [
            Some(Orientation(corner)),
            angle("profile angle", wall_angle(step.walls)),
            angle("tilt angle", 0.0),
            length("profile radius", step.walls.floor_radius),
            length("first length", size.width),
            length("second length", size.depth),
        ];
        self.simple(
            shape,
            kind!(VeeProfile),
            "",
            &Role::profile("removal boundary occurrence", "removal boundary"),
            &profile,
        );
        self.path(
            shape,
            "course of travel occurrence",
            "course of travel",
            corner,
            size.length,
        );
        self.further(
            shape,
            &[
                (step.form == Form::Blind).then_some(Text("end", "closed")),
                length("corner radius", step.walls.corner_radius),
            ],
        );
        shape
    }

    fn planar_face(&mut self, name: &str, axes: Axes, face: &PlanarFace, feature: &Feature) -> u64 {
        let (_, shape) = self.instanced(
            name,
            &plan::FlatFace {
                name: name.into(),
                description: Some(String::new()),
            },
            axes,
            &feature.faces,
        );
        let start = section(
            Size {
                length: face.length,
                width: face.width,
                depth: 0.0,
            },
            face.width / 2.0,
        );
        let removal = self.direction("removal direction", DVec3::NEG_Z);
        self.describe(shape, [removal]);
        let profile = [
            Some(Orientation(start)),
            length("profile length", face.width),
        ];
        self.simple(
            shape,
            kind!(LinearProfile),
            "",
            &Role::profile("removal boundary occurrence", "removal boundary"),
            &profile,
        );
        self.path(
            shape,
            "course of travel occurrence",
            "course of travel",
            start,
            face.length,
        );
        self.further(shape, &[face.stock.then_some(Text("origin", "stock"))]);
        shape
    }

    fn chamfer(&mut self, name: String, chamfer: &Chamfer, feature: &Feature) -> u64 {
        let (of_shape, product_definitional) = (self.shape, Logical::True);
        let aspect = self.writer.add(plan::Chamfer {
            name: name.clone(),
            description: Some(String::new()),
            of_shape,
            product_definitional,
        });
        let sides = [
            ("first", chamfer.first_offset),
            ("second", chamfer.second_offset),
        ];
        for ((side, amount), faces) in sides.into_iter().zip(&feature.supports) {
            let offset = self.writer.add(plan::ChamferOffset {
                name: name.clone(),
                description: Some(format!("{side} offset")),
                of_shape,
                product_definitional,
            });
            let representations = [
                self.parameters(&[length("offset amount", amount)]),
                self.faces(&format!("{side} face shape"), faces),
            ];
            self.writer.represent(offset, &representations);
            self.relate("", "", aspect, offset);
        }
        let faces = self.faces("chamfer face", &feature.faces);
        let property = self.writer.represent(aspect, &[faces]);
        self.further(
            property,
            &[
                angle("angle", chamfer.angle),
                length("length", chamfer.length),
            ],
        );
        property
    }

    fn fillet(&mut self, name: String, fillet: &Fillet, feature: &Feature) -> u64 {
        let (description, of_shape, product_definitional) = (
            Some("constant radius".to_owned()),
            self.shape,
            Logical::True,
        );
        let (aspect, own) = match fillet.form {
            Form::Concave => (
                self.writer.add(plan::Fillet {
                    name,
                    description,
                    of_shape,
                    product_definitional,
                }),
                "fillet face",
            ),
            _ => (
                self.writer.add(plan::EdgeRound {
                    name,
                    description,
                    of_shape,
                    product_definitional,
                }),
                "edge round face",
            ),
        };
        let representations = [
            self.parameters(&[length("radius", fillet.radius)]),
            self.faces(own, &feature.faces),
            self.faces("first face shape", &feature.supports[0]),
            self.faces("second face shape", &feature.supports[1]),
        ];
        let property = self.writer.represent(aspect, &representations);
        self.further(property, &[length("length", fillet.length)]);
        property
    }
}

pub(super) fn square_u(
    axes: Axes,
    width: f64,
    depth: f64,
    walls: f64,
    radii: [Option<Parameter<'_>>; 2],
) -> [Option<Parameter<'_>>; 7] {
    [
        Some(Orientation(axes)),
        length("width", width),
        length("depth", depth),
        angle("first angle", walls),
        angle("second angle", walls),
        radii[0],
        radii[1],
    ]
}
