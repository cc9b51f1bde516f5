//! Writes the planned properties as instances.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::properties::{Kind, ValueForm};
use stepwright_checks::{Context, Protocol};
use stepwright_common::owned::ItemIdentifiedRepresentationUsageSelect as Identified;
use stepwright_common::{self as step, owned};
use stepwright_model::schema::complex;
use stepwright_model::{Document, Instance, Logical, Record, Value};
use stepwright_slices::Order;

use super::plan::{Datum, Entry, Group, Plan, Target};
use super::remove::Spare;
use crate::annotate::write::Unit;

/// Writes the plan, and counts the properties and the sampling points.
pub(super) fn entries<'m>(
    cx: &Context<'m>,
    plan: &mut Plan<'m>,
    spare: Spare<'m>,
    document: &mut Document<'m>,
) -> (usize, usize) {
    let protocol = Protocol::of(document.header());
    let mut writer = Writer {
        cx,
        document,
        protocol,
        spare,
        anchors: FxHashMap::default(),
        ids: None,
        without_ids: shapes_without_ids(cx, plan, protocol),
        frames: FxHashMap::default(),
        units: FxHashMap::default(),
    };
    // What a later run keeps comes first, so that it numbers the rest in the same way.
    let mut anchored: Vec<_> = plan
        .entries
        .iter()
        .filter(|entry| !entry.values.is_empty())
        .map(|entry| (writer.anchor(entry), entry))
        .collect();
    // A receiver that keeps one value for a part and its only solid then keeps the part's.
    let is_whole =
        |entry: &Entry<'m>| matches!(entry.target, Target::Part(_) | Target::Instance(_));
    anchored.order_by_key(|&(anchor, entry)| (entry.group, is_whole(entry), anchor));

    let (mut properties, mut points) = (0, 0);
    for (anchor, entry) in anchored {
        writer.entry(anchor, entry);
        properties += entry.values.len();
        for (_, datum) in entry.values.iter().filter(|_| entry.group == Group::Cloud) {
            points += if let Datum::Points(cloud) = datum {
                cloud.len()
            } else {
                0
            };
        }
    }
    (properties, points)
}

/// From edition 4, AP242 demands an id of all the aspects of a shape or of none. These shapes have
/// none, and have aspects that are not ours to name.
fn shapes_without_ids<'m>(cx: &Context<'m>, plan: &Plan<'m>, protocol: Protocol) -> FxHashSet<u64> {
    if !matches!(protocol, Protocol::Ap242(Some(4..))) {
        return FxHashSet::default();
    }
    let entries = plan.entries.iter().filter(|entry| !entry.values.is_empty());
    let stamped: FxHashSet<_> = entries.map(|entry| entry.target).collect();
    let (mut with_ids, mut with_others) = (FxHashSet::default(), FxHashSet::default());
    for aspect in cx.model().all::<step::ShapeAspect>() {
        let instance = aspect.instance();
        if instance.users::<step::IdAttribute>().next().is_some() {
            with_ids.extend(shape_id(aspect));
        } else if !stamped.contains(&Target::Aspect(instance)) {
            with_others.extend(shape_id(aspect));
        }
    }
    &with_others - &with_ids
}

fn shape_id(aspect: step::ShapeAspect<'_>) -> Option<u64> {
    Some(aspect.of_shape().ok()?.id())
}

/// The context that values are written in.
#[derive(Clone, Copy)]
struct Frame {
    context: u64,
    length_unit: u64,
    /// Millimetres in that unit.
    scale: f64,
}

struct Writer<'a, 'm> {
    cx: &'a Context<'m>,
    document: &'a mut Document<'m>,
    protocol: Protocol,
    spare: Spare<'m>,
    anchors: FxHashMap<Target<'m>, u64>,
    /// The values of the file's id attributes, once needed.
    ids: Option<FxHashSet<&'m str>>,
    /// The shapes whose aspects must stay without ids.
    without_ids: FxHashSet<u64>,
    frames: FxHashMap<Option<u64>, Frame>,
    /// The derived unit for each unit of length and power.
    units: FxHashMap<(u64, i32), u64>,
}

impl<'m> Writer<'_, 'm> {
    /// The instance that an entry's properties are defined on. It is added if there is none.
    fn anchor(&mut self, entry: &Entry<'m>) -> u64 {
        if let Some(&known) = self.anchors.get(&entry.target) {
            return known;
        }
        let assembly = self.cx.assembly();
        let anchor = match entry.target {
            Target::Part(part) => match assembly[part].shape {
                Some(shape) => shape.id(),
                None => self.shape_of(assembly[part].instance()),
            },
            Target::Instance(usage) => self.shape_of(assembly.occurrences()[usage].usage),
            Target::Aspect(aspect) => {
                if let Some(of_shape) = aspect.cast().and_then(shape_id)
                    && aspect.users::<step::IdAttribute>().next().is_none()
                {
                    self.identify(aspect.id(), of_shape);
                }
                aspect.id()
            }
            Target::Item(part, item) => {
                let of_shape = assembly[part].shape.map_or(0, |shape| shape.id());
                self.aspect(of_shape, item, entry.shape)
            }
        };
        self.anchors.insert(entry.target, anchor);
        anchor
    }

    fn shape_of(&mut self, definition: Instance<'m>) -> u64 {
        let known = definition.users::<step::ProductDefinitionShape>().next();
        known.map(|shape| shape.id()).unwrap_or_else(|| {
            self.document.add(owned::ProductDefinitionShape {
                name: String::new(),
                description: None,
                definition: definition.id(),
            })
        })
    }

    /// A shape aspect for one item, tied to it in the way that the protocol's rules allow
    /// (sections 4.4.2 and 4.4.3).
    fn aspect(
        &mut self,
        of_shape: u64,
        item: Instance<'m>,
        shape: Option<step::Representation<'m>>,
    ) -> u64 {
        let aspect = self.document.add(owned::ShapeAspect {
            name: String::new(),
            description: Some(format!("item #{}", item.id())),
            of_shape,
            product_definitional: Logical::False,
        });
        self.identify(aspect, of_shape);
        let is_ap242 = matches!(self.protocol, Protocol::Ap242(_));
        // An item may have only one usage in a representation, and PMI may have taken it.
        let mut usages = item.users::<step::ItemIdentifiedRepresentationUsage>();
        let used_representation = match shape {
            Some(shape) if is_ap242 && usages.next().is_none() => shape.id(),
            _ => {
                let context = shape.and_then(|shape| shape.context_of_items().ok());
                self.document.add(owned::ShapeRepresentation {
                    name: String::new(),
                    items: vec![item.id()],
                    context_of_items: context.map_or(0, |context| context.id()),
                })
            }
        };
        let purpose = "shape for validation properties";
        if is_ap242 {
            self.document.add(owned::GeometricItemSpecificUsage {
                name: purpose.into(),
                description: Some(String::new()),
                definition: aspect,
                used_representation,
                identified_item: Identified::Instance(item.id()),
            });
        } else {
            let definition = self.document.add(owned::PropertyDefinition {
                name: String::new(),
                description: Some(purpose.into()),
                definition: aspect,
            });
            self.document.add(owned::ShapeDefinitionRepresentation {
                definition,
                used_representation,
            });
        }
        aspect
    }

    /// Gives a shape aspect the unique id that AP242 wants (section 4.4.1).
    fn identify(&mut self, aspect: u64, of_shape: u64) {
        if !matches!(self.protocol, Protocol::Ap242(_)) || self.without_ids.contains(&of_shape) {
            return;
        }
        let taken = self.ids.get_or_insert_with(|| {
            let attributes = self.cx.model().all::<step::IdAttribute>();
            attributes
                .filter_map(|attribute| attribute.attribute_value().ok())
                .collect()
        });
        let mut attribute_value = format!("validation aspect {aspect}");
        while taken.contains(attribute_value.as_str()) {
            attribute_value.push('+');
        }
        self.document.add(owned::IdAttribute {
            attribute_value,
            identified_item: aspect,
        });
    }

    fn entry(&mut self, anchor: u64, entry: &Entry<'m>) {
        let frame = self.frame(entry.shape);
        let mut shared = None;
        for (kind, datum) in &entry.values {
            // The smooth and the sharp points of a face share one definition (section 6.3).
            let definition = shared.unwrap_or_else(|| self.definition(anchor, entry.target, kind));
            shared = kind.form.is_cloud().then_some(definition);
            let items = self.items(kind, datum, frame);
            let used_representation = self.document.add(owned::Representation {
                name: kind.representation.into(),
                items,
                context_of_items: frame.context,
            });
            self.document.add(owned::PropertyDefinitionRepresentation {
                definition,
                used_representation,
            });
        }
    }

    fn definition(&mut self, anchor: u64, target: Target<'m>, kind: &Kind) -> u64 {
        let record = owned::PropertyDefinition {
            name: kind.family.name().into(),
            description: Some(
                if kind.form.is_cloud() {
                    "sampling points"
                } else {
                    kind.representation
                }
                .into(),
            ),
            definition: match (kind.form, target) {
                (ValueForm::Children, Target::Part(part)) => {
                    self.cx.assembly()[part].instance().id()
                }
                _ => anchor,
            },
        };
        let spare = self
            .spare
            .get_mut(&target)
            .filter(|spare| !spare.is_empty());
        match spare.map(|spare| spare.remove(0)) {
            Some(id) => {
                self.document.replace(id, record);
                id
            }
            None => self.document.add(record),
        }
    }

    fn items(&mut self, kind: &Kind, datum: &Datum, frame: Frame) -> Vec<u64> {
        let name = || Value::from(kind.item);
        let record = match *datum {
            Datum::Points(ref points) => {
                let point = |point: &glam::DVec3| owned::CartesianPoint {
                    name: kind.item.into(),
                    // Adding zero turns -0 into 0.
                    coordinates: (*point / frame.scale + 0.0).to_array().into(),
                };
                return points
                    .iter()
                    .map(|each| self.document.add(point(each)))
                    .collect();
            }
            Datum::Size(size, dimension) => {
                let measure =
                    ["length_measure", "area_measure", "volume_measure"][dimension as usize - 1];
                let value = Value::typed(measure, size / frame.scale.powi(dimension));
                let unit = Value::Reference(self.unit(frame.length_unit, dimension));
                Record::simple("measure_representation_item", [name(), value, unit])
            }
            Datum::Count(count)
                if matches!(self.protocol, Protocol::Ap203e2 | Protocol::Ap242(_)) =>
            {
                let count = i64::try_from(count).unwrap_or(i64::MAX);
                Record::simple("integer_representation_item", [name(), count.into()])
            }
            Datum::Count(count) => Record::simple(
                "value_representation_item",
                [name(), Value::typed("count_measure", count as f64)],
            ),
        };
        vec![self.document.add(record)]
    }

    fn unit(&mut self, unit: u64, dimension: i32) -> u64 {
        if dimension == 1 {
            return unit;
        }
        *self.units.entry((unit, dimension)).or_insert_with(|| {
            let element = self.document.add(owned::DerivedUnitElement {
                unit,
                exponent: dimension.into(),
            });
            self.document.add(owned::DerivedUnit {
                elements: vec![element],
            })
        })
    }

    /// A shape's own context, or one in millimetres if that has no unit.
    fn frame(&mut self, shape: Option<step::Representation<'m>>) -> Frame {
        let context = shape.and_then(|shape| shape.context_of_items().ok());
        let key = context.map(|context| context.id());
        if let Some(&known) = self.frames.get(&key) {
            return known;
        }
        let is_spatial = context
            .and_then(|context| context.cast::<step::GeometricRepresentationContext>())
            .is_some_and(|context| {
                context
                    .coordinate_space_dimension()
                    .is_ok_and(|dimension| dimension == 3)
            });
        let units = shape
            .filter(|_| is_spatial)
            .and_then(|shape| self.cx.units(shape).ok());
        let frame = match key.zip(units).and_then(|(context, units)| {
            Some((context, units.length_instance?, units.scale.length))
        }) {
            Some((context, length_unit, scale)) => Frame {
                context,
                length_unit,
                scale,
            },
            None if key.is_some() => self.frame(None),
            None => self.millimetre_frame(),
        };
        self.frames.insert(key, frame);
        frame
    }

    /// AP214 demands units of angle in every context that has units.
    fn millimetre_frame(&mut self) -> Frame {
        let units = [
            Unit::si("length_unit", Some("milli"), "metre"),
            Unit::si("plane_angle_unit", None, "radian"),
            Unit::si("solid_angle_unit", None, "steradian"),
        ]
        .map(|unit| self.document.add(unit));
        let context = self.document.add(complex(&[
            &owned::GeometricRepresentationContext {
                context_identifier: String::new(),
                context_type: "3D".into(),
                coordinate_space_dimension: 3,
            },
            &owned::GlobalUnitAssignedContext {
                context_identifier: String::new(),
                context_type: "3D".into(),
                units: units.into(),
            },
        ]));
        Frame {
            context,
            length_unit: units[0],
            scale: 1.0,
        }
    }
}
