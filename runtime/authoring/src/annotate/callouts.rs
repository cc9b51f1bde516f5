//! Draws new PMI in a file that draws its own, where a viewer would otherwise miss it.

use stepwright_checks::Context;
use stepwright_checks::pmi::{Geometry, Pmi};
use stepwright_common as step;
use stepwright_geometry::{DAffine3, DVec3, Frame};
use stepwright_model::{Document, Record, RecordPart, Value};

use super::write::{Dialect, Site, Writer};

/// How far a text stands from its feature, and from the text before it, in model sizes.
const LEADER: f64 = 0.15;
const SPACING: f64 = 0.04;

/// Adds a text on a leader for each of `unseen`, in the model that holds the file's first
/// annotation. `cx` and `pmi` are of the document as it stands.
pub(super) fn draw(
    cx: &Context<'_>,
    pmi: &Pmi,
    unseen: &[u64],
    site: Site,
    document: &mut Document<'_>,
) -> Option<()> {
    let model = cx.model();
    let holder = pmi.annotations.iter().find_map(|it| it.representation)?;
    let holder: step::Representation = model.find(holder)?.cast()?;
    let size = cx.model_size(cx.part_of(model.find(site.shape)?)?);
    let scale = cx.scale(holder).ok()?.length;
    let mut items: Vec<u64> = holder.items().ok()?.iter().map(|it| it.id()).collect();

    let mut pen = Pen::new(Writer::new(
        document,
        Dialect::Ap242,
        Site { scale, ..site },
    ));
    for (&item, rank) in unseen.iter().zip(0..) {
        let Some((text, geometry)) = wording(pmi, item) else {
            continue;
        };
        let foot = geometry.iter().find_map(|it| foot(cx, it));
        let (foot, outwards) = foot.unwrap_or((DVec3::ZERO, DVec3::Z));
        let length = size * (LEADER + SPACING * f64::from(rank));
        let callout = pen.callout(text, foot, foot + outwards * length, outwards);
        let ends = [item, holder.id(), callout].map(Value::Reference);
        let words = ["PMI representation to presentation link", ""].map(Value::from);
        pen.add(
            "draughting_model_item_association",
            words.into_iter().chain(ends),
        );
        items.push(callout);
    }
    let edit = holder.instance().edit()?;
    document.replace(
        holder.id(),
        edit.set_unchecked("items", Value::references(items)).ok()?,
    );
    Some(())
}

/// How an item reads, and what it points at.
fn wording(pmi: &Pmi, id: u64) -> Option<(&str, &[Geometry])> {
    if let Some(it) = pmi.tolerance(id) {
        Some((&it.text, &it.feature.as_ref()?.geometry))
    } else if let Some(it) = pmi.dimension(id) {
        Some((&it.text, &it.features.first()?.geometry))
    } else if let Some(it) = pmi.datum_target(id) {
        Some((&it.text, &it.geometry))
    } else {
        pmi.datum(id).map(|it| (&*it.label, &*it.geometry))
    }
}

/// A point on a face or an edge, and the way out from there.
fn foot(cx: &Context<'_>, geometry: &Geometry) -> Option<(DVec3, DVec3)> {
    let model = cx.model();
    let item = model.find(geometry.instance)?;
    let scale = cx
        .scale(model.find(geometry.representation)?.cast()?)
        .ok()?;
    if let Ok(edge) = cx.shapes().edge(item, scale) {
        let outwards = edge
            .tangent_at(0.5)
            .try_normalize()?
            .any_orthonormal_vector();
        return Some((edge.point_at(0.5), outwards));
    }
    let face = cx.shapes().face(item, scale).ok()?;
    let spacing = face.edge_bounds(&DAffine3::IDENTITY).diagonal() / 3.0;
    let samples = face.samples(spacing).ok()?;
    samples.get(samples.len() / 2).copied()
}

struct Pen<'d, 's> {
    writer: Writer<'d, 's>,
    style: u64,
    font: u64,
}

impl<'d, 's> Pen<'d, 's> {
    fn new(mut writer: Writer<'d, 's>) -> Self {
        let plain = Value::list([Value::typed("null_style", Value::enumeration("null"))]);
        let style = writer.add(Record::simple("presentation_style_assignment", [plain]));
        let font = Record::simple("draughting_pre_defined_text_font", ["ISO 3098".into()]);
        let font = writer.add(font);
        Self {
            writer,
            style,
            font,
        }
    }

    fn add(&mut self, keyword: &str, values: impl IntoIterator<Item = Value>) -> u64 {
        self.writer.add(Record::simple(keyword, values))
    }

    fn callout(&mut self, text: &str, foot: DVec3, at: DVec3, normal: DVec3) -> u64 {
        let ends = [foot, at].map(|point| self.writer.point(point));
        let leader = self.add("polyline", ["".into(), Value::references(ends)]);
        let leader = self.add(
            "geometric_curve_set",
            ["".into(), Value::references([leader])],
        );
        let axes = Frame::new(at, normal, normal.any_orthonormal_vector());
        let axes = axes.unwrap_or(Frame::IDENTITY);
        let placement = self.writer.placement("", [at, axes.z, axes.x]);
        let literal = self.add(
            "text_literal",
            [
                "".into(),
                text.into(),
                Value::Reference(placement),
                "baseline left".into(),
                Value::enumeration("right"),
                Value::Reference(self.font),
            ],
        );
        let contents = [
            self.occurrence("annotation_curve_occurrence", leader),
            self.occurrence("annotation_text_occurrence", literal),
        ];
        self.add(
            "draughting_callout",
            [text.into(), Value::references(contents)],
        )
    }

    /// annotation_occurrence.wr1 demands that it is also a geometric item.
    fn occurrence(&mut self, kind: &str, item: u64) -> u64 {
        let styled = [Value::references([self.style]), Value::Reference(item)];
        self.writer.add(Record::complex([
            RecordPart::new(kind, []),
            RecordPart::new("annotation_occurrence", []),
            RecordPart::new("geometric_representation_item", []),
            RecordPart::new("representation_item", ["".into()]),
            RecordPart::new("styled_item", styled),
        ]))
    }
}
