//! The pieces that AP224 builds a feature from: profiles, paths, bottoms and parameters.

use stepwright_authoring::annotate::write::{Unit, Writer};
use stepwright_common::owned as step;
use stepwright_geometry::DVec3;
use stepwright_model::schema::{Owned, complex};
use stepwright_model::{Logical, Record};

use super::planning::owned as plan;

/// The representation of the parameters that AP224 has no attribute for.
pub(super) const FURTHER: &str = "further parameters";
/// The representation of a direction in which the tool advances.
pub(super) const APPROACH: &str = "approach direction";

/// An origin, a z axis and an x axis.
pub(super) type Axes = [DVec3; 3];
pub(super) const OWN_AXES: Axes = [DVec3::ZERO, DVec3::Z, DVec3::X];

/// An item of a representation, by its name.
#[derive(Clone, Copy)]
pub(super) enum Parameter<'a> {
    Orientation(Axes),
    Length(&'a str, f64),
    Angle(&'a str, f64),
    Text(&'a str, &'a str),
}

/// Makes a shape aspect of some subtype, given its description and its `of_shape`.
pub(super) type Kind = fn(String, u64) -> Record;

macro_rules! kind {
    ($entity:ident) => {
        |description: String, of_shape: u64| {
            let product_definitional = stepwright_model::Logical::False;
            let (name, description) = (String::new(), Some(description));
            $crate::ap224::planning::owned::$entity {
                name,
                description,
                of_shape,
                product_definitional,
            }
            .into()
        }
    };
}
pub(super) use kind;

/// How a feature uses a component: the descriptions and the name that the rules impose.
pub(super) struct Role {
    pub occurrence: &'static str,
    pub usage: &'static str,
    pub name: &'static str,
}

impl Role {
    pub const fn profile(occurrence: &'static str, name: &'static str) -> Self {
        Self {
            occurrence,
            usage: "profile usage",
            name,
        }
    }
}

pub(super) struct Builder<'w, 'd, 's> {
    pub writer: &'w mut Writer<'d, 's>,
    /// The part's `product_definition_shape`.
    pub shape: u64,
    pub context: u64,
}

impl Builder<'_, '_, '_> {
    fn items(&mut self, parameters: &[Option<Parameter<'_>>]) -> Vec<u64> {
        let item = |parameter: &Parameter<'_>| match *parameter {
            Parameter::Orientation(axes) => self.writer.placement("orientation", axes),
            Parameter::Length(name, value) => {
                self.writer
                    .measure_item(name, Unit::Millimetre.of(value), None)
            }
            Parameter::Angle(name, value) => {
                self.writer.measure_item(name, Unit::Degree.of(value), None)
            }
            Parameter::Text(name, text) => self.writer.add(step::DescriptiveRepresentationItem {
                name: name.into(),
                description: text.into(),
            }),
        };
        parameters.iter().flatten().map(item).collect()
    }

    pub fn parameters(&mut self, parameters: &[Option<Parameter<'_>>]) -> u64 {
        let (items, context_of_items) = (self.items(parameters), self.context);
        self.writer.add(plan::ShapeRepresentationWithParameters {
            name: String::new(),
            items,
            context_of_items,
        })
    }

    /// Gives a property the parameters that AP224 has no attribute for.
    pub fn further(&mut self, definition: u64, parameters: &[Option<Parameter<'_>>]) {
        let (items, context_of_items) = (self.items(parameters), self.context);
        if !items.is_empty() {
            let used_representation = self.writer.add(plan::Representation {
                name: FURTHER.into(),
                items,
                context_of_items,
            });
            self.writer.add(step::PropertyDefinitionRepresentation {
                definition,
                used_representation,
            });
        }
    }

    pub fn faces(&mut self, name: &str, faces: &[u64]) -> u64 {
        self.writer.add(plan::FaceShapeRepresentation {
            name: name.into(),
            items: faces.to_vec(),
            context_of_items: self.context,
        })
    }

    pub fn direction(&mut self, name: &str, direction: DVec3) -> u64 {
        let items = vec![self.writer.direction(direction)];
        self.writer.add(plan::DirectionShapeRepresentation {
            name: name.into(),
            items,
            context_of_items: self.context,
        })
    }

    pub fn approaches(&mut self, approaches: &[[f64; 3]]) -> Vec<u64> {
        approaches
            .iter()
            .map(|&approach| self.direction(APPROACH, approach.into()))
            .collect()
    }

    pub fn describe(&mut self, definition: u64, representations: impl IntoIterator<Item = u64>) {
        for used_representation in representations {
            self.writer.add(step::ShapeDefinitionRepresentation {
                definition,
                used_representation,
            });
        }
    }

    /// A feature on the part. Returns it, and its own `product_definition_shape`.
    pub fn instanced(
        &mut self,
        name: &str,
        definition: &dyn Owned,
        axes: Axes,
        faces: &[u64],
    ) -> (u64, u64) {
        self.instanced_with(
            name,
            definition,
            &[Some(Parameter::Orientation(axes))],
            faces,
        )
    }

    /// The same for a feature that has sizes of its own beside its orientation.
    pub fn instanced_with(
        &mut self,
        name: &str,
        definition: &dyn Owned,
        parameters: &[Option<Parameter<'_>>],
        faces: &[u64],
    ) -> (u64, u64) {
        let aspect = plan::InstancedFeature {
            name: name.into(),
            description: None,
            shape_aspect_name: name.into(),
            shape_aspect_description: Some(String::new()),
            of_shape: self.shape,
            product_definitional: Logical::True,
        };
        let feature = self.writer.add(complex(&[definition, &aspect]));
        let shape = self.shape_of(feature);
        let representations = [self.parameters(parameters), self.faces("faces", faces)];
        self.describe(shape, representations);
        (feature, shape)
    }

    fn shape_of(&mut self, definition: u64) -> u64 {
        self.writer.add(step::ProductDefinitionShape {
            name: String::new(),
            description: Some(String::new()),
            definition,
        })
    }

    /// Gives the shape of a feature a component. Returns the component and its occurrence.
    pub fn component(
        &mut self,
        feature: u64,
        kind: Kind,
        description: &str,
        role: &Role,
        representations: &[u64],
    ) -> (u64, u64) {
        let definition = self.writer.add(plan::FeatureComponentDefinition {
            name: String::new(),
            description: Some(String::new()),
        });
        let shape = self.shape_of(definition);
        let component = self.writer.add(kind(description.into(), shape));
        if !representations.is_empty() {
            self.writer.represent(component, representations);
        }
        let plain: Kind = kind!(ShapeAspect);
        let occurrence = self.writer.add(plain(role.occurrence.into(), feature));
        self.relate(role.name, role.usage, component, occurrence);
        (component, occurrence)
    }

    pub fn relate(
        &mut self,
        name: &str,
        usage: &str,
        relating_shape_aspect: u64,
        related_shape_aspect: u64,
    ) {
        let (name, description) = (name.to_owned(), Some(usage.to_owned()));
        match usage {
            "profile usage" | "path feature component usage" => {
                self.writer.add(plan::ShapeDefiningRelationship {
                    name,
                    description,
                    relating_shape_aspect,
                    related_shape_aspect,
                })
            }
            _ => self.writer.add(plan::FeatureComponentRelationship {
                name,
                description,
                relating_shape_aspect,
                related_shape_aspect,
            }),
        };
    }

    /// A component that has only parameters, or none.
    pub fn simple(
        &mut self,
        feature: u64,
        kind: Kind,
        description: &str,
        role: &Role,
        parameters: &[Option<Parameter<'_>>],
    ) -> (u64, u64) {
        let representation = parameters
            .iter()
            .any(Option::is_some)
            .then(|| self.parameters(parameters));
        self.component(feature, kind, description, role, representation.as_slice())
    }

    /// A straight path along the z axis of `axes`.
    pub fn path(
        &mut self,
        feature: u64,
        occurrence: &'static str,
        name: &'static str,
        axes: Axes,
        distance: f64,
    ) {
        let parameters = self.parameters(&[
            Some(Parameter::Orientation(axes)),
            Some(Parameter::Length("distance", distance)),
        ]);
        let representations = [parameters, self.direction("", DVec3::Z)];
        let role = Role {
            occurrence,
            usage: "path feature component usage",
            name,
        };
        self.component(
            feature,
            kind!(PathFeatureComponent),
            "linear",
            &role,
            &representations,
        );
    }

    /// `angle` is that between a wall and the axis.
    pub fn taper(&mut self, feature: u64, occurrence: &'static str, angle: f64) -> (u64, u64) {
        let role = Role {
            occurrence,
            usage: "taper usage",
            name: "",
        };
        self.simple(
            feature,
            kind!(Taper),
            "angle taper",
            &role,
            &[Some(Parameter::Angle("taper angle", angle))],
        )
    }
}
