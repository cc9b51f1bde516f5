//! Reads the features that an AP224 file stores.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_authoring::annotate::write::Dialect;
use stepwright_common as step;
use stepwright_geometry::DVec3;
use stepwright_model::{Instance, Model};
use stepwright_product::units::{self, UnitKind};
use stepwright_product::{Context, shape};
use stepwright_slices::Order;

use super::components::APPROACH;
use super::planning::{self as plan, DICTIONARY};
use crate::feature::{
    Bottom, Chamfer, Feature, Features, Fillet, Form, Groove, Hole, OuterRound, Placement,
    PlanarFace, Pocket, Profile, Shape, Size, Slot, SlotEnd, Source, Step, Unchecked, Walls, tidy,
    tidy_direction,
};
use crate::recognise::groups::distinct;
use crate::setups::{self, Need};

type Result<T> = std::result::Result<T, String>;

/// None unless the file is AP224 and has features.
pub(crate) fn read(cx: &Context<'_>) -> Option<Features> {
    let store = cx.model().store();
    Dialect::is_ap224(store.header()).then_some(())?;
    let model = Model::bind_with(store, &DICTIONARY, None);
    let reader = Reader {
        common: cx.model(),
        model: &model,
    };
    let holes = model
        .all::<plan::CompositeHole>()
        .flat_map(|hole| reader.members(hole.instance()));
    let members: FxHashSet<u64> = holes.map(|member| member.id()).collect();
    let is_feature = |aspect: &plan::ShapeAspect| {
        (aspect.is::<plan::InstancedFeature>() || aspect.is::<plan::TransitionFeature>())
            && !members.contains(&aspect.id())
    };
    let stored: Vec<Instance> = model
        .all()
        .filter(is_feature)
        .map(|aspect| aspect.instance())
        .collect();
    stored.first()?;

    let mut all = Features {
        source: Source::Stored,
        ..Features::default()
    };
    let items = crate::shape_items(cx, cx.assembly().ids(), &mut all.unchecked);
    let solids: Vec<(u64, Vec<u64>)> = items
        .iter()
        .map(|item| (item.item.id(), faces_of(item.item)))
        .collect();
    let solid_of: FxHashMap<u64, usize> = solids
        .iter()
        .enumerate()
        .flat_map(|(solid, (_, faces))| faces.iter().map(move |&face| (face, solid)))
        .collect();
    let mut by_solid: Vec<Vec<Feature>> = vec![Vec::new(); solids.len().max(1)];
    for instance in stored {
        match reader.feature(cx, instance) {
            Ok(feature) => by_solid[feature
                .faces
                .iter()
                .find_map(|face| solid_of.get(face))
                .map_or(0, |&solid| solid)]
            .push(feature),
            Err(reason) => all.unchecked.push(Unchecked {
                instance: instance.id(),
                reason,
            }),
        }
    }
    for (index, mut features) in by_solid.into_iter().enumerate() {
        let (solid, faces) = solids.get(index).cloned().unwrap_or_default();
        // The sender has put the approach of its own setup first.
        let need = |feature: &Feature| Need {
            approaches: feature
                .approaches
                .iter()
                .take(1)
                .map(|&approach| approach.into())
                .collect(),
            optional: feature.shape.is_stock(),
        };
        let plan = setups::plan(&features.iter().map(need).collect::<Vec<_>>());
        for (feature, choice) in features.iter_mut().zip(&plan.choices) {
            (feature.solid, feature.setup) = (solid, choice.map(|choice| choice.setup));
        }
        let assigned: FxHashSet<u64> = features
            .iter()
            .flat_map(|feature| &feature.faces)
            .copied()
            .collect();
        let unassigned_faces = distinct(faces.into_iter().filter(|face| !assigned.contains(face)));
        all.append(Features {
            features,
            setups: plan.setups(solid),
            unassigned_faces,
            ..Features::default()
        });
    }
    crate::requirements::attach(cx, &mut all.features);
    Some(all)
}

fn faces_of(solid: Instance<'_>) -> Vec<u64> {
    let voids = solid
        .cast::<step::BrepWithVoids>()
        .and_then(|solid| solid.voids().ok())
        .into_iter()
        .flatten();
    let voids = voids.filter_map(|void| {
        void.attribute::<step::ConnectedFaceSet>("closed_shell_element")
            .ok()
    });
    let shells = solid
        .attribute::<step::ConnectedFaceSet>("outer")
        .into_iter()
        .chain(voids);
    shells
        .filter_map(|shell| shell.cfs_faces().ok())
        .flatten()
        .map(|face| face.id())
        .collect()
}

/// The representations that describe a feature or a component.
struct Described<'m> {
    subject: u64,
    representations: Vec<step::Representation<'m>>,
}

impl<'m> Described<'m> {
    fn items(
        &self,
        wanted: impl Fn(&str) -> bool,
    ) -> impl Iterator<Item = (step::Representation<'m>, step::RepresentationItem<'m>)> {
        let named = self
            .representations
            .iter()
            .filter(move |representation| wanted(representation.name().unwrap_or_default()));
        named.flat_map(|&representation| {
            representation
                .items()
                .into_iter()
                .flatten()
                .map(move |item| (representation, item))
        })
    }

    fn item(&self, name: &str) -> Option<(step::Representation<'m>, step::RepresentationItem<'m>)> {
        self.items(|_| true)
            .find(|(_, item)| item.name().is_ok_and(|own| own == name) && !item.is::<step::Face>())
    }

    /// In millimetres or degrees.
    fn number(&self, name: &str) -> Result<f64> {
        let measure = self
            .item(name)
            .and_then(|(_, item)| item.cast())
            .ok_or_else(|| format!("#{} has no '{name}'", self.subject))?;
        let quantity = units::quantity(measure).map_err(|reason| reason.to_string())?;
        Ok(tidy(if quantity.unit.kind == UnitKind::Angle {
            quantity.base().to_degrees()
        } else {
            quantity.base()
        }))
    }

    /// A radius or the like, which zero or nothing says there is none of.
    fn optional(&self, name: &str) -> Option<f64> {
        self.number(name).ok().filter(|&value| value != 0.0)
    }

    fn text(&self, name: &str) -> Option<&'m str> {
        self.item(name)?
            .1
            .cast::<step::DescriptiveRepresentationItem>()?
            .description()
            .ok()
    }

    /// How far a wall at this angle to the floor leans out.
    fn draft(&self, name: &str) -> Option<f64> {
        Some(tidy(self.optional(name)? - 90.0)).filter(|&draft| draft != 0.0)
    }
}

/// A profile, path, bottom or end of a feature.
struct Component<'m> {
    aspect: plan::ShapeAspect<'m>,
    description: &'m str,
    /// The name of its relationship to the feature.
    role: &'m str,
    parameters: Described<'m>,
}

struct Reader<'m> {
    common: &'m Model<'m>,
    model: &'m Model<'m>,
}

impl<'m> Reader<'m> {
    fn properties(
        &self,
        subject: Instance<'m>,
    ) -> impl Iterator<Item = step::PropertyDefinition<'m>> {
        self.common.instance(subject.index()).users()
    }

    fn described(&self, subject: Instance<'m>) -> Described<'m> {
        let links = self
            .properties(subject)
            .flat_map(|property| property.users::<step::PropertyDefinitionRepresentation>());
        Described {
            subject: subject.id(),
            representations: links
                .filter_map(|link| link.used_representation().ok())
                .collect(),
        }
    }

    /// The other end and the name of each relationship that an aspect has.
    fn related(
        &self,
        aspect: Instance<'m>,
    ) -> impl Iterator<Item = (plan::ShapeAspect<'m>, &'m str)> + use<'m> {
        aspect
            .users::<plan::ShapeAspectRelationship>()
            .filter_map(move |link| {
                let ends = [
                    link.relating_shape_aspect().ok()?,
                    link.related_shape_aspect().ok()?,
                ];
                Some((
                    ends.into_iter().find(|end| end.instance() != aspect)?,
                    link.name().unwrap_or_default(),
                ))
            })
    }

    fn components(&self, feature: Instance<'m>) -> Vec<Component<'m>> {
        let shapes = self
            .properties(feature)
            .map(|shape| self.model.instance(shape.index()));
        let occurrences = shapes
            .flat_map(|shape| shape.users::<plan::ShapeAspect>())
            .map(|occurrence| occurrence.instance());
        let offsets = feature.is::<plan::Chamfer>().then_some(feature);
        let component = |(aspect, role): (plan::ShapeAspect<'m>, _)| Component {
            aspect,
            description: aspect.description().ok().flatten().unwrap_or_default(),
            role,
            parameters: self.described(aspect.instance()),
        };
        occurrences
            .chain(offsets)
            .flat_map(|occurrence| self.related(occurrence))
            .map(component)
            .collect()
    }

    /// The round holes of a composite one.
    fn members(&self, hole: Instance<'m>) -> Vec<Instance<'m>> {
        self.components(hole)
            .iter()
            .map(|member| member.aspect.instance())
            .filter(|member| member.is::<plan::RoundHole>())
            .collect()
    }

    fn feature(&self, cx: &Context<'_>, instance: Instance<'m>) -> Result<Feature> {
        let (own, components) = (self.described(instance), self.components(instance));
        let parts = Parts {
            own: &own,
            components: &components,
        };
        let shape = match instance {
            it if it.is::<plan::CompositeHole>() => Shape::RoundHole(self.composite_hole(it)?),
            it if it.is::<plan::RoundHole>() => Shape::RoundHole(parts.hole()?),
            it if it.is::<plan::Slot>() => Shape::Slot(parts.slot()?),
            it if it.is::<plan::Pocket>() => Shape::Pocket(parts.pocket()?),
            it if it.is::<plan::Step>() => Shape::Step(parts.step()?),
            it if it.is::<plan::FlatFace>() => Shape::PlanarFace(parts.planar_face()?),
            it if it.is::<plan::OuterRound>() => Shape::OuterRound(OuterRound {
                diameter: own.number("diameter")?,
                length: own.number("length")?,
            }),
            it if it.is::<plan::RevolvedProfile>() => Shape::Groove(parts.groove()?),
            it if it.is::<plan::Chamfer>() => Shape::Chamfer(parts.chamfer()?),
            it if it.is::<plan::TransitionFeature>() => {
                let form = if it.is::<plan::Fillet>() {
                    Form::Concave
                } else {
                    Form::Convex
                };
                Shape::Fillet(Fillet {
                    form,
                    radius: own.number("radius")?,
                    length: own.optional("length").unwrap_or_default(),
                })
            }
            it => return Err(format!("{it} is of a type of feature that is not read")),
        };
        let placement = match own.item("orientation") {
            Some((representation, item)) => {
                let scale = cx
                    .scale(representation)
                    .map_err(|reason| reason.to_string())?;
                Some(Placement::of(
                    &shape::frame(item.instance(), scale).map_err(|error| error.to_string())?,
                ))
            }
            None => None,
        };
        let faces = own
            .items(|name| !name.ends_with("face shape"))
            .filter(|(_, item)| item.is::<step::Face>());
        let approaches = own.items(|name| name == APPROACH).filter_map(|(_, item)| {
            let ratios = item
                .cast::<step::Direction>()?
                .direction_ratios()
                .ok()?
                .to_vec();
            let direction = DVec3::from_array(ratios.try_into().ok()?);
            Some(tidy_direction(if direction.is_normalized() {
                direction
            } else {
                direction.try_normalize()?
            }))
        });
        Ok(Feature {
            shape,
            faces: distinct(faces.map(|(_, face)| face.id())),
            solid: 0,
            placement,
            approaches: approaches.collect(),
            setup: None,
            tolerances: Vec::new(),
            supports: Default::default(),
            component: Vec::new(),
            outline: Vec::new(),
        })
    }

    fn composite_hole(&self, hole: Instance<'m>) -> Result<Hole> {
        let read = |member| {
            Parts {
                own: &self.described(member),
                components: &self.components(member),
            }
            .hole()
        };
        let mut holes = self
            .members(hole)
            .into_iter()
            .map(read)
            .collect::<Result<Vec<_>>>()?;
        holes.order_by(|a, b| a.diameter.total_cmp(&b.diameter));
        let Ok([bore, head]) = <[Hole; 2]>::try_from(holes) else {
            return Err(format!("#{} is not made of two round holes", hole.id()));
        };
        let whole = Hole {
            depth: tidy(bore.depth + head.depth),
            ..bore
        };
        let is_sunk = hole
            .cast::<plan::CharacterizedObject>()
            .is_some_and(|hole| {
                hole.description()
                    .is_ok_and(|text| text == Some("countersunk"))
            });
        Ok(match is_sunk {
            true => Hole {
                form: Form::Countersunk,
                countersink_diameter: Some(head.diameter),
                countersink_angle: head.taper_angle,
                ..whole
            },
            false => Hole {
                form: Form::Counterbored,
                counterbore_diameter: Some(head.diameter),
                counterbore_depth: Some(head.depth),
                ..whole
            },
        })
    }
}

/// All that a file says of one feature.
struct Parts<'a, 'm> {
    own: &'a Described<'m>,
    components: &'a [Component<'m>],
}

impl<'m> Parts<'_, 'm> {
    fn all(&self, entity: &str) -> impl Iterator<Item = &Component<'m>> {
        self.components.iter().filter(move |component| {
            component
                .aspect
                .keywords()
                .any(|keyword| keyword.eq_ignore_ascii_case(entity))
        })
    }

    fn one(&self, entity: &str) -> Result<&Component<'m>> {
        self.all(entity)
            .next()
            .ok_or_else(|| format!("#{} has no {entity}", self.own.subject))
    }

    fn distance(&self) -> Result<f64> {
        self.one("path_feature_component")?
            .parameters
            .number("distance")
    }

    fn taper(&self) -> Option<f64> {
        self.one("taper").ok()?.parameters.optional("taper angle")
    }

    fn hole(&self) -> Result<Hole> {
        let Component {
            description,
            parameters: end,
            ..
        } = self.one("hole_bottom")?;
        let bottom = match *description {
            "through" => Bottom::Through,
            "conical" | "flat with taper" => Bottom::Conical,
            "spherical" => Bottom::Round,
            _ => Bottom::Flat,
        };
        Ok(Hole {
            form: if bottom == Bottom::Through {
                Form::Through
            } else {
                Form::Blind
            },
            diameter: self
                .one("circular_closed_profile")?
                .parameters
                .number("diameter")?,
            depth: self.distance()?,
            bottom,
            tip_angle: end.optional("tip angle").or(end.optional("taper diameter")),
            tip_diameter: end.optional("final diameter"),
            bottom_radius: end.optional("radius").or(end.optional("corner radius")),
            taper_angle: self.taper().map(|half| 2.0 * half),
            ..Hole::default()
        })
    }

    fn slot(&self) -> Result<Slot> {
        let (sizes, floor_radius) = match self.one("partial_circular_profile") {
            Ok(arc) => (self.own, arc.parameters.optional("radius")),
            Err(_) => self.one("square_u_profile").map(|profile| {
                (
                    &profile.parameters,
                    profile.parameters.optional("first radius"),
                )
            })?,
        };
        let ends = ["course of travel start", "course of travel end"].map(|role| {
            match self
                .all("slot_end")
                .find(|end| end.role == role)
                .map(|end| end.description)
            {
                Some("flat") => SlotEnd::Flat,
                Some("radiused" | "woodruff") => SlotEnd::Radiused,
                _ => SlotEnd::Open,
            }
        });
        let corner_radius = self
            .all("slot_end")
            .find_map(|end| end.parameters.optional("first radius"));
        Ok(Slot {
            form: [Form::Closed, Form::Blind, Form::Through]
                [ends.iter().filter(|&&end| end == SlotEnd::Open).count()],
            size: Size {
                length: self.distance()?,
                width: sizes.number("width")?,
                depth: sizes.number("depth")?,
            },
            bottom: bottom(self.own.text("bottom")),
            ends,
            walls: Walls {
                corner_radius,
                floor_radius,
                draft_angle: sizes.draft("first angle"),
            },
        })
    }

    fn pocket(&self) -> Result<Pocket> {
        let (form, profile, sizes, length, radius) = match (
            self.one("rectangular_closed_profile"),
            self.one("square_u_profile"),
        ) {
            (Ok(closed), _) => (
                Form::Closed,
                Profile::Rectangular,
                &closed.parameters,
                "length",
                "corner radius",
            ),
            (_, Ok(open)) => (
                Form::Open,
                Profile::Rectangular,
                &open.parameters,
                "depth",
                "first radius",
            ),
            _ => (
                if self.one("open_path_profile").is_ok() {
                    Form::Open
                } else {
                    Form::Closed
                },
                Profile::General,
                self.own,
                "length",
                "corner radius",
            ),
        };
        let floor = self.one("pocket_bottom")?;
        Ok(Pocket {
            form,
            profile,
            size: Size {
                length: sizes.number(length)?,
                width: sizes.number("width")?,
                depth: self.distance()?,
            },
            bottom: bottom(Some(floor.description)),
            walls: Walls {
                corner_radius: sizes.optional(radius),
                floor_radius: floor.parameters.optional("radius"),
                draft_angle: self.taper(),
            },
        })
    }

    fn step(&self) -> Result<Step> {
        let profile = &self.one("vee_profile")?.parameters;
        Ok(Step {
            form: if self.own.text("end") == Some("closed") {
                Form::Blind
            } else {
                Form::Through
            },
            size: Size {
                length: self.distance()?,
                width: profile.number("first length")?,
                depth: profile.number("second length")?,
            },
            walls: Walls {
                corner_radius: self.own.optional("corner radius"),
                floor_radius: profile.optional("profile radius"),
                draft_angle: profile.draft("profile angle"),
            },
        })
    }

    fn planar_face(&self) -> Result<PlanarFace> {
        let width = self
            .one("linear_profile")?
            .parameters
            .number("profile length")?;
        Ok(PlanarFace {
            length: self.distance()?,
            width,
            stock: self.own.text("origin") == Some("stock"),
        })
    }

    fn groove(&self) -> Result<Groove> {
        let profile = &self.one("square_u_profile")?.parameters;
        Ok(Groove {
            diameter: tidy(2.0 * self.own.number("radius")?),
            width: profile.number("width")?,
            depth: profile.number("depth")?,
        })
    }

    fn chamfer(&self) -> Result<Chamfer> {
        let offset = |side: &str| {
            let offset = self
                .all("chamfer_offset")
                .find(|offset| offset.description == side);
            offset
                .map(|offset| &offset.parameters)
                .ok_or_else(|| format!("#{} has no {side}", self.own.subject))
        };
        let (first_offset, second) = (
            offset("first offset")?.number("offset amount")?,
            offset("second offset")?,
        );
        let second_offset = match second.optional("offset angle") {
            Some(angle) => tidy(first_offset * angle.to_radians().tan()),
            None => second.number("offset amount")?,
        };
        let angle = self
            .own
            .optional("angle")
            .unwrap_or_else(|| tidy(second_offset.atan2(first_offset).to_degrees()));
        Ok(Chamfer {
            first_offset,
            second_offset,
            angle,
            length: self.own.optional("length").unwrap_or_default(),
        })
    }
}

fn bottom(description: Option<&str>) -> Bottom {
    match description {
        Some("through") => Bottom::Through,
        Some("round") => Bottom::Round,
        Some("complex") => Bottom::Other,
        _ => Bottom::Flat,
    }
}
