//! User defined attributes: the named values that a designer attaches to a part or its geometry.

use std::fmt;

use serde::{Deserialize, Serialize};
use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_slices::Order;

use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};
use crate::pmi::read::{Described, Links};
use crate::{Context, PartId, first_name, is_named, units};

/// One user defined attribute.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// The `property_definition`.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// Its value, if that is of a kind that the practice has.
    pub value: Option<AttributeValue>,
    /// The symbol or name of the unit of a measure.
    pub unit: Option<String>,
    /// The kind of thing that it is attached to.
    pub target: AttributeTarget,
    /// That product definition, component or shape aspect.
    pub subject: u64,
    /// The part that the subject belongs to.
    #[serde(skip)]
    pub part: Option<PartId>,
    /// The name of the set of attributes that it is in.
    pub group: Option<String>,
    /// The name of the `general_property` that defines it.
    pub general_property: Option<String>,
    /// Whether it is a note of the PMI, which has the same form.
    pub is_note: bool,
}

/// The value of an [`Attribute`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AttributeValue {
    /// A text.
    Text(String),
    /// A whole number.
    Integer(i64),
    /// A number with no unit.
    Real(f64),
    /// True or false.
    Boolean(bool),
    /// A number in the attribute's own unit.
    Measure(f64),
}

impl fmt::Display for AttributeValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) | Self::Measure(number) => number.fmt(f),
            Self::Boolean(flag) => flag.fmt(f),
        }
    }
}

/// What an [`Attribute`] is attached to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AttributeTarget {
    /// A part or an assembly.
    Part,
    /// A component as placed in its parent.
    Instance,
    /// A solid.
    Solid,
    /// A face.
    Face,
    /// An edge.
    Edge,
    /// A vertex.
    Vertex,
    /// Some other aspect of a shape.
    Other,
}

impl AttributeTarget {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Instance => "instance",
            Self::Solid => "solid",
            Self::Face => "face",
            Self::Edge => "edge",
            Self::Vertex => "vertex",
            Self::Other => "other",
        }
    }
}

/// The attributes of a file, in order of instance.
pub fn read(cx: &Context<'_>) -> Vec<Attribute> {
    read_with(cx, &Links::new(cx.model()))
}

/// The same, for a caller that has indexed the properties already.
#[doc(hidden)]
pub fn read_with<'m>(cx: &Context<'m>, links: &Links<'m>) -> Vec<Attribute> {
    let groups: MultiMap<_, _> = (cx.model().all::<step::PropertyDefinitionRelationship>())
        .filter(|link| is_named(label(link.name()), "decomposition"))
        .filter_map(|link| {
            let group = link.relating_property_definition().ok()?;
            let member = link.related_property_definition().ok()?;
            Some((member.instance(), label(group.name())))
        })
        .collect();
    let mut attributes = Vec::new();
    for described in &links.properties {
        let general = links.general_names.get(described.property).first();
        let Some(&item) = (general.is_some() || calls_itself_one(described))
            .then(|| described.items())
            .as_ref()
            .and_then(|items| items.first())
        else {
            continue;
        };
        let measure = item.cast().and_then(|it| units::quantity(it).ok());
        attributes.push(Attribute {
            instance: described.property.id(),
            name: first_name([Some(described.name), general.copied()]).to_owned(),
            value: value(item),
            unit: measure.map(|it| it.unit.name).filter(|it| !it.is_empty()),
            target: target(links, described.subject),
            subject: described.subject.id(),
            part: cx.part_of(described.subject),
            group: (groups.get(described.property).first()).map(|&name| name.to_owned()),
            general_property: general.map(|&name| name.to_owned()),
            is_note: links.is_called(described, |name| is_named(name, "semantic text")),
        });
    }
    attributes.order_by_key(|attribute| attribute.instance);
    attributes
}

fn calls_itself_one(described: &Described<'_>) -> bool {
    let property = described.property.cast::<step::PropertyDefinition>();
    property.is_some_and(|it| is_named(label(it.description()), "user defined attribute"))
}

fn target<'m>(links: &Links<'m>, subject: Instance<'m>) -> AttributeTarget {
    if subject.is::<step::ProductDefinitionRelationship>() {
        return AttributeTarget::Instance;
    } else if !subject.is::<step::ShapeAspect>() {
        return AttributeTarget::Part;
    }
    let usages = links.usages.get(subject).iter();
    let used = usages.flat_map(|it| references(it.instance(), "identified_item"));
    let shapes = links.properties_of.get(subject).iter();
    let mut targets =
        (used.chain(shapes.flat_map(|it| it.items()))).filter_map(|item| match item {
            it if it.is::<step::SolidModel>() => Some(AttributeTarget::Solid),
            it if it.is::<step::Face>() => Some(AttributeTarget::Face),
            it if it.is::<step::Edge>() => Some(AttributeTarget::Edge),
            it if it.is::<step::Vertex>() => Some(AttributeTarget::Vertex),
            _ => None,
        });
    targets.next().unwrap_or(AttributeTarget::Other)
}

fn value(item: Instance<'_>) -> Option<AttributeValue> {
    if let Some(text) = item.cast::<step::DescriptiveRepresentationItem>() {
        return Some(AttributeValue::Text(label(text.description()).to_owned()));
    } else if let Some(flag) = item.cast::<step::BooleanRepresentationItem>() {
        return flag.the_value().ok().map(AttributeValue::Boolean);
    }
    let number = units::number(item)?;
    Some(if item.is::<step::MeasureWithUnit>() {
        AttributeValue::Measure(number)
    } else if item.is::<step::RealRepresentationItem>() || number.fract() != 0.0 {
        AttributeValue::Real(number)
    } else {
        // AP214 has one item for both kinds of number, so only its value tells.
        AttributeValue::Integer(number as i64)
    })
}
