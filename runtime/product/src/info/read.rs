//! Gathers what the other modules read about each part.

use glam::DAffine3;
use rustc_hash::FxHashMap;
use stepwright_common as step;
use stepwright_model::{Header, Instance};
use stepwright_slices::Order;

use super::bill::{self, Body, Draft};
use super::{ComponentInfo, GeneralProperty, Info, NamedPractice, PartInfo, Sender, ShapeUnits};
use crate::appearance::Appearance;
use crate::attributes::{self, Attribute};
use crate::ids::{self, PersistentId};
use crate::material::Materials;
use crate::measure::{Class, Examiner, Hull, Measurer, Survey, TIGHT_BOX_LIMIT, survey};
use crate::pmi::parameters::label;
use crate::{Context, PartId, first_name, is_named};

/// Reads and measures what a file holds, with the parts of the files that it refers to.
pub fn read(cx: &Context<'_>) -> Info {
    bill::of(survey(&mut Measurer::new(cx), &Reader))
}

struct Reader;

impl Examiner for Reader {
    type Kept = Draft;

    fn examine(&self, measurer: &mut Measurer<'_, '_>, survey: &mut Survey<Draft>) {
        let (cx, assembly) = (measurer.cx, measurer.cx.assembly());
        let ((), (mut info, listed)) =
            rayon::join(|| measurer.prepare(assembly.ids()), || described(cx));
        let mut bodies = Vec::new();
        for (part, &id) in info.parts.iter_mut().zip(&listed) {
            if let Err(reason) = add_figures(measurer, id, part) {
                info.unmeasured.push(reason.to_string());
            }
            let own = measurer.body(id).get(Class::Volume).ok();
            bodies.push(Body {
                volume: own.map(|it| it.measure.size),
                document: assembly[id].external.map(|it| it.document.id()),
            });
        }
        survey.kept = Draft { info, bodies };
    }
}

/// All but the figures, and the part behind each of [`Info::parts`].
fn described(cx: &Context<'_>) -> (Info, Vec<PartId>) {
    let (assembly, header) = (cx.assembly(), cx.model().store().header());
    let (mut describer, appearance) = (Describer::new(cx), Appearance::new(cx));
    let listed = listed_parts(cx);
    let position = |part: PartId| listed.binary_search(&part).ok();
    let declared = header.schemas.first();
    let mut info = Info {
        sender: sender(header),
        schema: declared.cloned(),
        edition: declared
            .and_then(|it| stepwright_catalog::resembled(it))
            .map(|it| it.edition.name.into()),
        practices: header
            .description
            .iter()
            .filter_map(|it| practice(it))
            .collect(),
        units: shape_units(cx),
        roots: assembly
            .roots()
            .iter()
            .filter_map(|&root| position(root))
            .collect(),
        general_properties: general_properties(cx),
        ..Info::default()
    };
    for &id in &listed {
        let (mut part, look) = (describer.describe(id), appearance.of_part(id));
        (part.colours, part.curve_colours, part.layers) =
            (look.colours, look.curve_colours, look.layers);
        part.components = Vec::from_iter(assembly[id].children.iter().filter_map(|&child| {
            let occurrence = &assembly.occurrences()[child];
            Some(ComponentInfo {
                instance: occurrence.usage.id(),
                name: occurrence.name.to_owned(),
                part: position(occurrence.child)?,
                colour: appearance.of_occurrence(child),
            })
        }));
        info.parts.push(part);
    }
    (info.attributes, info.ids) = describer.rest();
    (info, listed)
}

/// The parts and assemblies. Raw materials and documents are product definitions too.
pub(crate) fn listed_parts(cx: &Context<'_>) -> Vec<PartId> {
    let assembly = cx.assembly();
    let is_listed = |id: &PartId| {
        let part = &assembly[*id];
        !part.representations.is_empty()
            || !part.children.is_empty()
            || part.external.is_some()
            || assembly.roots().binary_search(id).is_err()
    };
    let listed: Vec<_> = assembly.ids().filter(is_listed).collect();
    if listed.is_empty() {
        assembly.ids().collect()
    } else {
        listed
    }
}

/// What a file says about each part in words and numbers.
pub(crate) struct Describer<'c, 'm> {
    cx: &'c Context<'m>,
    materials: Materials<'m>,
    quantities: Vec<u64>,
    attributes: FxHashMap<Option<PartId>, Vec<Attribute>>,
    ids: FxHashMap<Option<PartId>, Vec<PersistentId>>,
}

impl<'c, 'm> Describer<'c, 'm> {
    pub fn new(cx: &'c Context<'m>) -> Self {
        let assembly = cx.assembly();
        let mut describer = Self {
            cx,
            materials: Materials::new(cx),
            quantities: assembly.quantities(),
            attributes: FxHashMap::default(),
            ids: FxHashMap::default(),
        };
        for mut attribute in attributes::read(cx) {
            let owner = attribute.part.take();
            describer
                .attributes
                .entry(owner)
                .or_default()
                .push(attribute);
        }
        let products: FxHashMap<_, _> = (assembly.ids())
            .flat_map(|part| identities(cx, part).into_iter().map(move |it| (it, part)))
            .collect();
        for id in ids::read(cx) {
            let owner = id.items.iter().find_map(|&item| {
                let item = cx.model().find(item)?;
                products.get(&item).copied().or_else(|| cx.part_of(item))
            });
            describer.ids.entry(owner).or_default().push(id);
        }
        describer
    }

    /// A part without its components, its look or its figures.
    pub fn describe(&mut self, id: PartId) -> PartInfo {
        let (cx, part) = (self.cx, &self.cx.assembly()[id]);
        let version = part.definition.and_then(|it| it.formation().ok());
        let product = version.and_then(|it| it.of_product().ok());
        let text = |text: Option<&str>| first_name([text]).to_owned();
        let units = part
            .representations
            .first()
            .and_then(|&shape| cx.units(shape).ok());
        let materials = self.materials.names_of(cx, id);
        let (density, density_remark) = self.density(id);
        PartInfo {
            instance: part.instance().id(),
            name: part.name.clone(),
            number: text(product.map(|it| label(it.id()))),
            revision: text(version.map(|it| label(it.id()))),
            description: text(product.map(|it| label(it.description()))),
            quantity: self.quantities[id.index()],
            file: part.external.map(|it| it.name.to_owned()),
            unit: units.map(|it| it.length.name),
            material: (!materials.is_empty()).then(|| materials.join("; ")),
            density,
            density_remark,
            attributes: self.attributes.remove(&Some(id)).unwrap_or_default(),
            ids: self.ids.remove(&Some(id)).unwrap_or_default(),
            ..PartInfo::default()
        }
    }

    /// The persistent IDs that stand for the part itself.
    pub fn own_ids(&self, id: PartId, part: &PartInfo) -> Vec<String> {
        let identities = identities(self.cx, id);
        let is_own = |it: &&PersistentId| identities.iter().any(|own| it.items.contains(&own.id()));
        part.ids
            .iter()
            .filter(is_own)
            .map(|it| it.id.to_lowercase())
            .collect()
    }

    fn density(&self, part: PartId) -> (Option<f64>, Option<String>) {
        let stated = self.materials.densities_of(self.cx, part);
        let Some(first) = stated.first() else {
            return (None, None);
        };
        if let Some(unread) = stated.iter().find(|it| it.value.is_none()) {
            return (None, unread.remark());
        }
        let differs = |value: f64| {
            first
                .value
                .is_some_and(|first| (value / first - 1.0).abs() > 1e-9)
        };
        if let Some(other) = stated.iter().find(|it| it.value.is_some_and(differs)) {
            return (
                None,
                Some(format!(
                    "both {} and {} are stated",
                    first.written, other.written
                )),
            );
        }
        let bodies = self.cx.assembly().nodes[part.body()].items.iter();
        let bodies = bodies.filter(|(item, _)| item.is::<step::SolidModel>());
        if stated.iter().all(|it| it.is_local) && bodies.count() > stated.len() {
            return (
                None,
                Some(format!(
                    "only some of its solids have the density {}",
                    first.written
                )),
            );
        }
        (first.value, first.remark())
    }

    /// What no part has taken.
    fn rest(self) -> (Vec<Attribute>, Vec<PersistentId>) {
        let mut attributes: Vec<_> = self.attributes.into_values().flatten().collect();
        let mut ids: Vec<_> = self.ids.into_values().flatten().collect();
        attributes.order_by_key(|it| it.instance);
        ids.order_by(|a, b| (a.instance, &a.id).cmp(&(b.instance, &b.id)));
        (attributes, ids)
    }
}

/// A part's definition, version and product.
fn identities<'m>(cx: &Context<'m>, part: PartId) -> Vec<Instance<'m>> {
    let part = &cx.assembly()[part];
    let version = part.definition.and_then(|it| it.formation().ok());
    let product = version.and_then(|it| it.of_product().ok());
    let others = [
        version.map(|it| it.instance()),
        product.map(|it| it.instance()),
    ];
    [Some(part.instance())]
        .into_iter()
        .chain(others)
        .flatten()
        .collect()
}

fn add_figures(
    measurer: &mut Measurer<'_, '_>,
    id: PartId,
    part: &mut PartInfo,
) -> Result<(), crate::Reason> {
    let totals = measurer.part(id);
    let limit = TIGHT_BOX_LIMIT / measurer.cx.assembly().roots().len().max(1) as u64;
    // Only the box of a whole product is worth a second look at its turned components.
    let is_root = measurer.cx.assembly().roots().binary_search(&id).is_ok();
    let tight = is_root.then(|| {
        measurer
            .bounds(id.node(), DAffine3::IDENTITY, Hull::Tight, limit)
            .ok()
    });
    let bounds = tight.flatten().or(totals.bounds.clone().ok());
    part.size = bounds
        .filter(|it| !it.is_empty())
        .map(|it| (it.max - it.min).into());
    let (volume, area) = (totals.get(Class::Volume)?, totals.get(Class::Area)?);
    part.solids = Some(volume.count);
    if let Some(error) = totals.doubt() {
        return Err(error.clone());
    }
    if volume.count > 0 {
        (part.volume, part.area) = (Some(volume.measure.size), Some(area.measure.size));
    }
    Ok(())
}

fn sender(header: &Header) -> Sender {
    let said = |texts: &[String]| -> Vec<String> {
        let texts = texts.iter().map(|it| it.trim().to_owned());
        texts
            .filter(|it| !it.is_empty() && practice(it).is_none())
            .collect()
    };
    Sender {
        system: header.originating_system.trim().to_owned(),
        preprocessor: header.preprocessor_version.trim().to_owned(),
        authors: said(&header.author),
        organizations: said(&header.organization),
        time_stamp: header.time_stamp.trim().to_owned(),
        name: header.name.trim().to_owned(),
        description: said(&header.description),
    }
}

/// Reads `CAx-IF Rec.Pracs.---name---version---date`, which some write with two dashes.
fn practice(text: &str) -> Option<NamedPractice> {
    let mut fields = text.split("--").map(|field| field.trim_matches(['-', ' ']));
    fields
        .next()
        .filter(|kind| is_named(kind, "CAx-IF Rec.Pracs."))?;
    let mut fields = fields.filter(|it| !it.is_empty()).map(str::to_owned);
    Some(NamedPractice {
        name: fields.next()?,
        version: fields.next(),
        date: fields.next(),
    })
}

fn shape_units(cx: &Context<'_>) -> Vec<ShapeUnits> {
    const MOST: usize = 100;
    let mut all = Vec::new();
    let shapes = cx
        .assembly()
        .parts()
        .iter()
        .flat_map(|part| &part.representations);
    for units in shapes.filter_map(|&shape| cx.units(shape).ok()) {
        let units = ShapeUnits {
            length: units.length_instance.map(|_| units.length.name),
            angle: units.angle.name,
            uncertainty: units.uncertainty,
        };
        if all.len() < MOST && !all.contains(&units) {
            all.push(units);
        }
    }
    all
}

fn general_properties(cx: &Context<'_>) -> Vec<GeneralProperty> {
    let mut uses = FxHashMap::<u64, usize>::default();
    for link in cx.model().all::<step::GeneralPropertyAssociation>() {
        if let Ok(general) = link.base_definition() {
            *uses.entry(general.instance().id()).or_default() += 1;
        }
    }
    let all = cx.model().all::<step::GeneralProperty>();
    let mut all = Vec::from_iter(all.map(|general| GeneralProperty {
        instance: general.instance().id(),
        name: first_name([Some(label(general.name())), general.id().ok()]).to_owned(),
        uses: uses.get(&general.instance().id()).copied().unwrap_or(0),
    }));
    all.order_by_key(|it| it.instance);
    all
}
