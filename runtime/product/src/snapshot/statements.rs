//! PMI and attributes in a form that does not depend on units, numbering or protocol.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use stepwright_common as step;
use stepwright_geometry::Bounds;
use stepwright_model::Instance;
use stepwright_slices::Order;

use crate::attributes::{Attribute, AttributeTarget, AttributeValue};
use crate::pmi::parameters::references;
use crate::pmi::{
    self, Annotation, Dimension, Feature, GeometryKind, Modifier, Pmi, Quantity, Tolerance,
};
use crate::{Context, PartId, units};

/// What a [`Statement`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Topic {
    Dimension,
    Tolerance,
    Datum,
    /// A note, a surface texture, or something that is only drawn.
    Annotation,
    Attribute,
}

/// Something that a file says about a part or some of its geometry.
#[derive(Debug, Clone)]
pub struct Statement {
    /// Its `#` number.
    pub instance: u64,
    /// What it is.
    pub topic: Topic,
    /// What it is called, such as `flatness tolerance` or `datum`.
    pub label: String,
    /// It as an engineer reads it, in the file's unit.
    pub text: String,
    /// All that it says but for its numbers.
    pub words: Vec<String>,
    /// Its numbers, in millimetres and degrees.
    pub values: Vec<f64>,
    /// The box around what it applies to.
    pub extent: Bounds,
    /// The `#` numbers of the faces that it applies to.
    pub faces: Vec<u64>,
}

impl Statement {
    fn new(instance: u64, topic: Topic, label: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            instance,
            topic,
            label: label.into(),
            text: text.into(),
            words: Vec::new(),
            values: Vec::new(),
            extent: Bounds::EMPTY,
            faces: Vec::new(),
        }
    }

    /// All of it that is not a number.
    pub fn wording(&self) -> (Topic, &str, &[String]) {
        (self.topic, &self.label, &self.words)
    }

    fn say(&mut self, word: impl std::fmt::Debug) {
        self.words.push(format!("{word:?}"));
    }

    /// A word for each value, so that one value is never taken for another.
    fn value<'q>(&mut self, name: &str, value: impl Into<Option<&'q Quantity>>) {
        if let Some(value) = value.into() {
            self.words.push(name.to_owned());
            self.values.push(value.value);
        }
    }

    fn modifiers(&mut self, modifiers: &[Modifier]) {
        let mut modifiers: Vec<_> = modifiers.iter().collect();
        modifiers.order_by_key(|it| &it.name);
        for modifier in modifiers {
            self.say(&modifier.name);
            self.value("of", &modifier.value);
        }
    }

    fn cover(
        &mut self,
        cx: &Context<'_>,
        item: Instance<'_>,
        representation: step::Representation<'_>,
    ) -> Option<()> {
        let shape = cx
            .shapes()
            .item(item, cx.scale(representation).ok()?)
            .ok()?;
        let origins: Bounds = shape.frames.iter().map(|(_, frame)| frame.origin).collect();
        self.extent = self
            .extent
            .union(shape.edge_bounds(&DAffine3::IDENTITY))
            .union(origins);
        Some(())
    }
}

/// The statements of each part, and why some PMI could not be read.
pub(super) fn of_pmi(cx: &Context<'_>) -> (FxHashMap<PartId, Vec<Statement>>, Vec<String>) {
    let pmi = pmi::read(cx);
    let unread = pmi.not_understood.iter();
    let mut lost: Vec<_> = unread
        .map(|it| format!("#{}: {}", it.instance, it.reason))
        .collect();
    let mut statements = FxHashMap::<_, Vec<_>>::default();
    let mut add = |mut statement: Statement, owner: Option<u64>, geometry: Vec<pmi::Geometry>| {
        let model = cx.model();
        for item in &geometry {
            if let Some((found, holder)) = model
                .find(item.instance)
                .zip(model.find(item.representation).and_then(|it| it.cast()))
            {
                statement.cover(cx, found, holder);
            }
            statement
                .faces
                .extend((item.kind == GeometryKind::Face).then_some(item.instance));
        }
        let holders = geometry
            .first()
            .map(|it| it.representation)
            .into_iter()
            .chain(owner);
        let part = holders.filter_map(|it| cx.part_of(model.find(it)?)).next();
        if let Some(part) = part.or(cx.assembly().roots().first().copied()) {
            statements.entry(part).or_default().push(statement);
        }
    };
    let mut on_features = |statement, features: &mut dyn Iterator<Item = &Feature>| {
        let features: Vec<_> = features.collect();
        let geometry = features
            .iter()
            .flat_map(|it| &it.geometry)
            .copied()
            .collect();
        add(statement, features.first().map(|it| it.instance), geometry);
    };
    for it in &pmi.dimensions {
        on_features(dimension(it), &mut it.features.iter());
    }
    for it in &pmi.tolerances {
        on_features(tolerance(it), &mut it.feature.iter());
    }
    for it in &pmi.surface_textures {
        let mut texture =
            Statement::new(it.instance, Topic::Annotation, "surface texture", &it.text);
        let (mut values, mut attributes) =
            (Vec::from_iter(&it.values), Vec::from_iter(&it.attributes));
        values.order_by_key(|(name, _)| name);
        attributes.order();
        texture.say((&it.method, attributes));
        values
            .into_iter()
            .for_each(|(name, value)| texture.value(name, value));
        on_features(texture, &mut [&it.feature].into_iter());
    }
    for it in &pmi.notes {
        let mut note = Statement::new(it.instance, Topic::Annotation, "note", &it.text);
        note.say(&it.text);
        on_features(note, &mut [&it.feature].into_iter());
    }
    // A common datum is a way to write `A-B` that later protocols do without.
    for it in pmi.datums.iter().filter(|it| it.members.is_empty()) {
        let mut datum = Statement::new(it.instance, Topic::Datum, "datum", &it.label);
        datum.say(&it.label);
        add(datum, it.part, it.geometry.clone());
    }
    for it in &pmi.datum_targets {
        let mut target = Statement::new(it.instance, Topic::Datum, "datum target", &it.text);
        target.say((&it.label, &it.shape, it.movable.is_some()));
        target.value("length", &it.length);
        target.value("width", &it.width);
        target.value("diameter", &it.diameter);
        target.values.extend(it.position.into_iter().flatten());
        add(target, Some(it.instance), it.geometry.clone());
    }
    for it in &pmi.holes {
        add(
            hole(it),
            it.occurrences.first().map(|it| it.instance),
            it.geometry.clone(),
        );
    }
    for it in &pmi.threads {
        let mut thread = Statement::new(it.instance, Topic::Dimension, "thread", &it.text);
        thread.say((&it.form, &it.fit_class, &it.hand, &it.side));
        thread.value("major", &it.major_diameter);
        thread.value("minor", &it.minor_diameter);
        thread.values.extend(it.number_of_threads);
        add(thread, Some(it.instance), it.geometry.clone());
    }
    for it in only_drawn(&pmi) {
        match drawing(cx, it) {
            Ok(drawing) => add(drawing, it.representation, Vec::new()),
            Err(reason) => lost.push(format!("annotation #{}: {reason}", it.instance)),
        }
    }
    (statements, lost)
}

fn dimension(dimension: &Dimension) -> Statement {
    let mut it = Statement::new(
        dimension.instance,
        Topic::Dimension,
        &dimension.kind,
        &dimension.text,
    );
    it.say((dimension.class, &dimension.qualifier, dimension.angle));
    it.say((dimension.basic, dimension.reference, dimension.directed));
    it.say(
        dimension
            .fit
            .as_ref()
            .map(|fit| (&fit.form_variance, &fit.grade)),
    );
    it.value("nominal", &dimension.nominal);
    it.value("minus", dimension.deviations.as_ref().map(|it| &it.lower));
    it.value("plus", dimension.deviations.as_ref().map(|it| &it.upper));
    it.value("lower", &dimension.lower_limit);
    it.value("upper", &dimension.upper_limit);
    let mut others = Vec::from_iter(&dimension.other_values);
    others.order_by_key(|(name, _)| name);
    others
        .into_iter()
        .for_each(|(name, value)| it.value(name, value));
    it.modifiers(&dimension.modifiers);
    it
}

fn hole(hole: &pmi::Hole) -> Statement {
    let mut it = Statement::new(hole.instance, Topic::Dimension, "hole", &hole.text);
    it.say((
        hole.kind,
        hole.through,
        &hole.bottom,
        hole.occurrences.len(),
    ));
    for size in &hole.sizes {
        it.value(size.name, &size.value);
        it.value("minus", size.deviations.as_ref().map(|it| &it.lower));
        it.value("plus", size.deviations.as_ref().map(|it| &it.upper));
        it.say(
            size.fit
                .as_ref()
                .map(|fit| (&fit.form_variance, &fit.grade)),
        );
    }
    it
}

fn tolerance(tolerance: &Tolerance) -> Statement {
    let label = format!("{} tolerance", tolerance.kind.as_str().replace('_', " "));
    let mut it = Statement::new(tolerance.instance, Topic::Tolerance, label, &tolerance.text);
    it.say((tolerance.above.is_some(), tolerance.below.is_some()));
    it.say(
        tolerance
            .feature
            .as_ref()
            .map(|it| it.kind == pmi::FeatureKind::AllAround),
    );
    it.value("magnitude", &tolerance.magnitude);
    it.value("displacement", &tolerance.displacement);
    it.value("maximum", &tolerance.maximum);
    it.modifiers(&tolerance.modifiers);
    if let Some(zone) = &tolerance.zone {
        // Only a round zone shows in the frame; the other forms follow from the feature.
        let round = ["cylind", "spher"]
            .into_iter()
            .find(|form| zone.form.contains(form));
        it.words.extend(round.map(str::to_owned));
        it.value("projected", &zone.projected_length);
        it.value("offset", &zone.projected_offset);
        it.value("runout", &zone.runout_angle);
        for indicator in &zone.indicators {
            it.say((indicator.kind, &indicator.relation, &indicator.datums));
            it.value("angle", &indicator.angle);
        }
    }
    if let Some(unit) = &tolerance.per_unit {
        it.say(&unit.area);
        it.value("per", &unit.size);
        it.value("by", &unit.second_size);
    }
    for compartment in &tolerance.compartments {
        it.say('|');
        for datum in &compartment.datums {
            it.say(&datum.label);
            it.modifiers(&datum.modifiers);
        }
        it.modifiers(&compartment.modifiers);
    }
    it
}

/// The annotations that show nothing that is also stored as data.
fn only_drawn(pmi: &Pmi) -> impl Iterator<Item = &Annotation> {
    pmi.annotations
        .iter()
        .filter(|it| it.presents.is_empty() && !it.is_placeholder())
}

/// What is only drawn is known by its box, the length of its lines and the area of its triangles.
fn drawing(cx: &Context<'_>, annotation: &Annotation) -> Result<Statement, crate::Reason> {
    let graphics = pmi::graphics(cx, annotation)?;
    let mut it = Statement::new(
        annotation.instance,
        Topic::Annotation,
        "drawn annotation",
        &annotation.name,
    );
    let segments = graphics.lines.iter().flat_map(|line| line.windows(2));
    let length = segments
        .map(|ends| DVec3::from(ends[0]).distance(ends[1].into()))
        .sum();
    let triangles = graphics
        .triangles
        .iter()
        .map(|corners| corners.map(DVec3::from));
    let area = triangles
        .map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length())
        .sum();
    it.values = vec![length, area];
    it.words = graphics
        .texts
        .iter()
        .map(|text| text.text.clone())
        .collect();
    it.words.order();
    let points = graphics
        .lines
        .iter()
        .flatten()
        .chain(graphics.triangles.iter().flatten());
    let points = points.chain(graphics.texts.iter().map(|text| &text.position));
    it.extent = points.map(|&point| DVec3::from(point)).collect();
    Ok(it)
}

pub(super) fn of_attribute(cx: &Context<'_>, attribute: &Attribute) -> Statement {
    let value = attribute.value.as_ref().map(ToString::to_string);
    let text = Vec::from_iter(value.into_iter().chain(attribute.unit.clone())).join(" ");
    let label = format!("attribute '{}'", attribute.name);
    let mut it = Statement::new(attribute.instance, Topic::Attribute, label, text);
    it.say(attribute.target);
    match attribute.value {
        Some(AttributeValue::Integer(number)) => it.values.push(number as f64),
        Some(AttributeValue::Real(number)) => it.values.push(number),
        Some(AttributeValue::Measure(number)) => it
            .values
            .push(in_base_units(cx, attribute).unwrap_or(number)),
        ref other => it.say(other),
    }
    let aspect = cx.model().find(attribute.subject).and_then(|it| it.cast());
    if let Some(aspect) = aspect.filter(|_| attribute.target != AttributeTarget::Part) {
        for (item, representation) in cx.aspect_items(aspect) {
            it.cover(cx, item, representation);
            it.faces.extend(item.is::<step::Face>().then(|| item.id()));
        }
    }
    it
}

fn in_base_units(cx: &Context<'_>, attribute: &Attribute) -> Option<f64> {
    let property = cx.model().find(attribute.instance)?;
    let link = property
        .users::<step::PropertyDefinitionRepresentation>()
        .next()?;
    let items = references(link.used_representation().ok()?.instance(), "items");
    Some(units::quantity(items.first()?.cast()?).ok()?.base())
}
