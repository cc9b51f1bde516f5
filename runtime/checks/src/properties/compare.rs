//! Recomputes a declared value and grades it.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use stepwright_common::SolidModel;
use stepwright_geometry::Bounds;

use super::declared::{Declared, Subject};
use super::kinds::{Family, Kind, ValueForm};
use super::values;
use crate::Reason;
use crate::measure::{BOX_LIMIT, Class, Hull, Measurer, Totals};
use crate::{Band, Context, Grade, PartId, Property, Value};

/// Each coordinate of the notional solid's centroid in a component (section 7.2).
const NOTIONAL: f64 = 10.0;

const ZERO: &str = "the sender wrote zero";

/// Why a value of one solid is wrong although the shape is right.
pub(super) const OF_WHOLE_PART: &str = "the declared value is that of the whole part, which Creo attaches to the last of a part's solids";

/// Why a centroid is green that would be red in a larger model.
pub(super) const ONLY_AS_SMALL: &str =
    "that is over 1% of the model's size, and green only by the band for small models";

/// Compares the values that are attached to one subject.
pub(super) struct Comparison<'a, 'c, 'm> {
    pub measurer: &'a mut Measurer<'c, 'm>,
    pub subject: &'a Subject<'m>,
    /// The file is a bare product structure, so a part without geometry has lost none.
    pub is_structure_only: bool,
}

impl<'m> Comparison<'_, '_, 'm> {
    /// Grades a value, against the visible geometry alone if only that agrees with it.
    pub fn grade(
        &mut self,
        row: Property,
        value: &Declared<'m>,
        kind: &Kind,
        declared: &Value,
    ) -> Result<Property, Reason> {
        let graded = self.compare(row.clone(), value, kind, declared)?;
        if graded.grade != Grade::Green
            && let Some(measurer) = self.measurer.visible()
            && let Ok(visible) = (Comparison { measurer, subject: self.subject, is_structure_only: self.is_structure_only }).compare(row.clone(), value, kind, declared)
            && visible.grade == Grade::Green
            // Having nothing left to show does not make a declared zero right.
            && !matches!(declared, Value::Number(0.0) | Value::Point([0.0, 0.0, 0.0]))
        {
            return Ok(visible.because("invisible items are left out"));
        }
        if graded.grade != Grade::Green
            && let Subject::Geometry {
                part: Some(part),
                items,
                ..
            } = self.subject
            && items.iter().all(|(item, _)| item.is::<SolidModel>())
        {
            let mut whole = Comparison {
                measurer: self.measurer,
                subject: &Subject::Part(*part),
                is_structure_only: false,
            };
            if whole
                .compare(row, value, kind, declared)
                .is_ok_and(|it| it.grade == Grade::Green && it.reason.is_none())
            {
                return Ok(graded.because(OF_WHOLE_PART));
            }
        }
        Ok(graded)
    }

    fn compare(
        &mut self,
        row: Property,
        value: &Declared<'m>,
        kind: &Kind,
        declared: &Value,
    ) -> Result<Property, Reason> {
        let cx = self.measurer.cx;
        match (kind.form, declared) {
            (ValueForm::Size(class), &Value::Number(declared)) => self.size(row, class, declared),
            (ValueForm::Centre(class), &Value::Point(declared)) => {
                self.centre(row, class, declared.into())
            }
            (ValueForm::Count(class), _) => {
                Ok(count(row, declared, self.totals()?.get(class)?.count))
            }
            (ValueForm::Children, _) => {
                let children = cx.assembly()[self.part()?].children.len();
                Ok(count(row, declared, children as u64))
            }
            (ValueForm::NotionalCentre, &Value::Point(declared)) => {
                let unit = values::scale(cx, value, Some(self.subject))?.length;
                self.notional(row, declared.into(), unit)
            }
            (ValueForm::Box, &Value::Box(corners)) => self.bounding_box(row, kind.family, corners),
            _ => Err(Reason::new(
                "the value is not of the kind that its name says",
            )),
        }
    }

    fn part(&self) -> Result<PartId, Reason> {
        match self.subject {
            Subject::Part(part) => Ok(*part),
            Subject::Instance(usage) => Ok(self.measurer.cx.assembly().occurrences()[*usage].child),
            Subject::Geometry { .. } => Err(Reason::new("only a product has components")),
        }
    }

    fn totals(&mut self) -> Result<Arc<Totals>, Reason> {
        let totals = match self.subject {
            Subject::Part(part) => self.measurer.part(*part),
            Subject::Instance(usage) => {
                let occurrence = &self.measurer.cx.assembly().occurrences()[*usage];
                Arc::new(
                    self.measurer
                        .part(occurrence.child)
                        .placed(&occurrence.placement),
                )
            }
            Subject::Geometry { items, .. } => self.measurer.items(items),
        };
        match self.subject {
            _ if !totals.is_empty() => Ok(totals),
            Subject::Geometry { .. } => {
                Err(Reason::new("what it is attached to has no finite extent"))
            }
            _ if self.is_structure_only => Err(Reason::new(
                "the file holds the product structure but no geometry",
            )),
            _ => Ok(totals),
        }
    }

    /// The size of the model in whose coordinates the values are.
    fn model_size(&mut self) -> f64 {
        let whole = self
            .subject
            .frame(self.measurer.cx)
            .map(|part| self.measurer.part(part).size());
        let own = || self.totals().map_or(0.0, |totals| totals.size());
        whole.filter(|&size| size > 0.0).unwrap_or_else(own)
    }

    fn size(&mut self, row: Property, class: Class, declared: f64) -> Result<Property, Reason> {
        let thresholds = self.measurer.cx.thresholds();
        let totals = self.totals()?;
        let class = match class {
            Class::Area | Class::WettedArea => {
                stand_in(&totals, class, &[Class::Surfaces, Class::Facets])
            }
            _ => class,
        };
        let size = |class| totals.get(class).map(|sum| sum.measure.size);
        let computed = size(class)?;
        let graded = row.clone().size(declared, computed, thresholds);
        if graded.grade == Grade::Green {
            return Ok(graded);
        }
        let agrees =
            |other: f64| row.clone().size(declared, other, thresholds).grade == Grade::Green;
        if matches!(class, Class::Area | Class::WettedArea)
            && let Ok(surfaces) = size(Class::Surfaces)
            && agrees(computed + surfaces)
        {
            return Ok(graded.because("the declared value takes in the independent surfaces, which section 4.5 keeps apart"));
        }
        Ok(if totals.lacks(class) {
            graded.because(format_args!("it has no {}", members(class)))
        } else if declared == 0.0 {
            graded.because(ZERO)
        } else if class == Class::Area && size(Class::WettedArea).is_ok_and(agrees) {
            graded.because("the declared value leaves out the voids, so its name should be 'wetted area measure'")
        } else if let Some(hint) = unit_hint(computed / declared, class.dimension()) {
            graded.because(hint)
        } else {
            graded
        })
    }

    fn centre(&mut self, row: Property, class: Class, declared: DVec3) -> Result<Property, Reason> {
        let totals = self.totals()?;
        let class = match class {
            Class::Volume => stand_in(
                &totals,
                class,
                &[Class::Surfaces, Class::Facets, Class::Curves, Class::Points],
            ),
            _ => class,
        };
        Ok(match totals.get(class)?.measure.centroid() {
            Some(computed) => {
                let size = self.model_size();
                let row = row.point(declared, computed, size, self.measurer.cx.thresholds());
                if row.grade != Grade::Green
                    && declared == DVec3::ZERO
                    && matches!(self.subject, Subject::Geometry { .. })
                {
                    row.because(ZERO)
                } else if row.grade == Grade::Green
                    && row.absolute
                    && size > 0.0
                    && declared.distance(computed) > (0.01 * size).max(0.02)
                {
                    row.because(ONLY_AS_SMALL)
                } else {
                    row
                }
            }
            // Exporters give the origin as the centroid of nothing.
            None if declared == DVec3::ZERO && totals.lacks(class) => {
                row.graded(declared.into(), declared.into(), 0.0, Band::new(0.0, 0.0))
            }
            None => absent(row, declared.into(), members(class)),
        })
    }

    fn notional(&mut self, row: Property, declared: DVec3, unit: f64) -> Result<Property, Reason> {
        let (cx, part) = (self.measurer.cx, self.part()?);
        // The practice gives the notional solid no unit: senders use the property's, the
        // component's, or millimetres.
        let mut readings = Vec::new();
        for unit in [Some(unit), None, Some(1.0)] {
            readings.extend(notional_centroid(cx, part, unit)?);
        }
        let distance = |point: &DVec3| point.distance(declared);
        Ok(
            match readings
                .into_iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            {
                Some(computed) => row.point(declared, computed, self.model_size(), cx.thresholds()),
                None => absent(row, declared.into(), "component"),
            },
        )
    }

    fn bounding_box(
        &mut self,
        row: Property,
        family: Family,
        corners: [[f64; 3]; 2],
    ) -> Result<Property, Reason> {
        self.totals()?;
        let [min, max] = corners.map(DVec3::from);
        let is_mesh = family == Family::Tessellated;
        let mut bounds = self.bounds(if is_mesh { Hull::Mesh } else { Hull::Tight })?;
        if bounds.is_empty() {
            return Ok(absent(row, Value::Box(corners), "geometry"));
        }
        let distance = |bounds: &Bounds| bounds.min.distance(min).max(bounds.max.distance(max));
        // Section 4.9 also allows a box around the edges alone.
        if !is_mesh
            && distance(&bounds) > 1e-6 * bounds.diagonal()
            && let Ok(edges) = self.bounds(Hull::Edges)
            && !edges.is_empty()
            && distance(&edges) < distance(&bounds)
        {
            bounds = edges;
        }
        let computed = Value::Box([bounds.min.into(), bounds.max.into()]);
        let (size, thresholds) = (self.model_size(), self.measurer.cx.thresholds());
        // Section 4.11 gives its band for small models to centroids alone.
        let row = if size > 0.0 && size.is_finite() {
            row.graded(
                Value::Box(corners),
                computed,
                distance(&bounds) / size,
                thresholds.position,
            )
        } else {
            row.apart(
                Value::Box(corners),
                computed,
                distance(&bounds),
                size,
                thresholds,
            )
        };
        let slack = 1e-6 * bounds.diagonal();
        let encloses = min.cmple(bounds.min + slack).all() && max.cmpge(bounds.max - slack).all();
        Ok(if row.grade != Grade::Green && encloses {
            row.because("the declared box is larger than the geometry")
        } else {
            row
        })
    }

    fn bounds(&mut self, hull: Hull) -> Result<Bounds, Reason> {
        match self.subject {
            Subject::Part(part) => {
                self.measurer
                    .bounds(part.node(), DAffine3::IDENTITY, hull, BOX_LIMIT)
            }
            Subject::Instance(usage) => {
                let occurrence = &self.measurer.cx.assembly().occurrences()[*usage];
                self.measurer.bounds(
                    occurrence.child.node(),
                    occurrence.placement.clone()?,
                    hull,
                    BOX_LIMIT,
                )
            }
            Subject::Geometry { items, .. } => {
                self.measurer.bounds_of_items(items, hull, BOX_LIMIT)
            }
        }
    }
}

/// The mean of the notional centroids of a part's components, if it has any.
///
/// `unit` is the millimetres in one unit of the notional solid; without it, each component's own.
pub fn notional_centroid(
    cx: &Context<'_>,
    part: PartId,
    unit: Option<f64>,
) -> Result<Option<DVec3>, Reason> {
    let assembly = cx.assembly();
    if let Some(reason) = &assembly.nodes[part.node()].unreadable {
        return Err(reason.clone());
    }
    let mut sum = DVec3::ZERO;
    for occurrence in assembly.children(part) {
        let own = || {
            Some(
                cx.scale(*assembly[occurrence.child].representations.first()?)
                    .ok()?
                    .length,
            )
        };
        let unit = unit.or_else(own).unwrap_or(1.0);
        sum += occurrence
            .placement
            .clone()?
            .transform_point3(DVec3::splat(NOTIONAL * unit));
    }
    let count = assembly[part].children.len();
    Ok((count > 0).then(|| sum / count as f64))
}

/// The class that a solid's property means on a shape with no solid (sections 1 and 4.4).
fn stand_in(totals: &Totals, class: Class, others: &[Class]) -> Class {
    let other = others
        .iter()
        .find(|&&other| totals.lacks(class) && !totals.lacks(other));
    other.copied().unwrap_or(class)
}

fn count(row: Property, declared: &Value, computed: u64) -> Property {
    match *declared {
        Value::Count(declared) => row.count(declared, computed),
        _ => row.graded(
            declared.clone(),
            Value::Count(computed),
            1.0,
            Band::new(0.0, 0.0),
        ),
    }
}

/// The verdict on a position of something that is not there.
pub(super) fn absent(mut row: Property, declared: Value, what: &str) -> Property {
    row.declared = Some(declared);
    row.grade = Grade::Red;
    row.because(format_args!("it has no {what}"))
}

/// The verdict on a value that cannot be recomputed. If that is because the shape is broken, the
/// exchange has failed, which is what the value is there to show.
pub(super) fn uncomputed(row: Property, declared: Option<Value>, reason: &Reason) -> Property {
    let mut row = row.unchecked(declared, reason);
    if reason.is_defect() {
        row.grade = Grade::Red;
    }
    row
}

fn members(class: Class) -> &'static str {
    match class {
        Class::Volume => "solid",
        Class::Area | Class::WettedArea => "solid or surface",
        Class::Surfaces => "independent surface",
        Class::Curves => "independent curve",
        Class::Points => "independent point",
        Class::MeshVolume | Class::MeshArea | Class::Facets => "facet",
        Class::Segments => "tessellated curve",
        Class::MeshPoints => "tessellated point",
    }
}

/// Names the units that would explain a ratio of computed to declared size.
fn unit_hint(ratio: f64, dimension: i32) -> Option<String> {
    const PAIRS: [(f64, &str); 6] = [
        (25.4, "inches and millimetres"),
        (1000.0, "metres and millimetres"),
        (10.0, "centimetres and millimetres"),
        (100.0, "metres and centimetres"),
        (2.54, "inches and centimetres"),
        (1000.0 / 25.4, "metres and inches"),
    ];
    let linear = ratio.powf(1.0 / f64::from(dimension));
    let linear = linear.max(linear.recip());
    let (_, units) = PAIRS
        .iter()
        .find(|(factor, _)| (linear / factor - 1.0).abs() < 1e-3)?;
    Some(format!(
        "they differ as {units} do, so the unit of the value or of the shape is wrong"
    ))
}
