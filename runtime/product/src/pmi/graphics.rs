//! The lines, triangles and text of an annotation, read only when they are asked for.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_geometry::{Measure, MeshOptions};
use stepwright_model::Instance;

use super::model::{Annotation, Geometry, Graphics, PlacedText};
use super::parameters::{label, references};
use crate::shape::{self, Scale, Shape};
use crate::{Context, Reason};

/// What an annotation draws, in millimetres.
///
/// A placeholder gives its leader lines and its box. A filled area gives its outline, and a named
/// symbol, such as an arrowhead, gives nothing.
///
/// # Errors
/// If the annotation has no unit, or some of its geometry cannot be read.
pub fn graphics(cx: &Context<'_>, annotation: &Annotation) -> Result<Graphics, Reason> {
    let drawing = Drawing::of(
        cx,
        instance(cx, annotation.instance)?,
        annotation_scale(cx, annotation)?,
    )?;
    let mut graphics = Graphics::default();
    let options = MeshOptions::default();
    for (shape, placement) in &drawing.shapes {
        let place = |point: &DVec3| placement.transform_point3(*point).to_array();
        let curves = shape.curves.iter().map(|curve| curve.polyline(&options));
        graphics
            .lines
            .extend(curves.map(|line| line.iter().map(place).collect()));
        for tessellation in &shape.tessellations {
            let lines = tessellation.lines.iter();
            graphics
                .lines
                .extend(lines.map(|(_, line)| line.iter().map(place).collect()));
            let facets = tessellation
                .faces
                .iter()
                .flat_map(|(_, mesh)| mesh.facets());
            graphics
                .triangles
                .extend(facets.map(|corners| corners.each_ref().map(place)));
        }
    }
    let guides = drawing.guides.iter();
    graphics
        .lines
        .extend(guides.map(|line| line.iter().map(DVec3::to_array).collect()));
    graphics.texts = drawing.texts;
    Ok(graphics)
}

pub fn instance<'m>(cx: &Context<'m>, id: u64) -> Result<Instance<'m>, Reason> {
    (cx.model().find(id)).ok_or_else(|| Reason::new(format!("#{id} is not in the file")))
}

pub fn scale_of(cx: &Context<'_>, representation: u64) -> Result<Scale, Reason> {
    let found = instance(cx, representation)?.cast();
    cx.scale(found.ok_or_else(|| Reason::new(format!("#{representation} is no representation")))?)
}

/// An item of a feature, with the units of its coordinates.
pub fn locate<'m>(cx: &Context<'m>, geometry: &Geometry) -> Result<(Instance<'m>, Scale), Reason> {
    Ok((
        instance(cx, geometry.instance)?,
        scale_of(cx, geometry.representation)?,
    ))
}

pub fn annotation_scale(cx: &Context<'_>, annotation: &Annotation) -> Result<Scale, Reason> {
    if let Some(representation) = annotation.representation {
        return scale_of(cx, representation);
    }
    let holder = cx.representation_of(instance(cx, annotation.instance)?);
    cx.scale(
        holder.ok_or_else(|| {
            Reason::new("the annotation is in no representation, so it has no unit")
        })?,
    )
}

/// Symbols within symbols go no deeper or wider than this in a real drawing.
const MOST_MAPPED: usize = 10_000;

/// The contents of a callout or an annotation occurrence.
#[derive(Default)]
pub struct Drawing {
    shapes: Vec<(Shape, DAffine3)>,
    /// The leaders and boxes of placeholders.
    guides: Vec<Vec<DVec3>>,
    texts: Vec<PlacedText>,
}

impl Drawing {
    pub fn of(cx: &Context<'_>, root: Instance<'_>, scale: Scale) -> Result<Self, Reason> {
        let mut drawing = Self::default();
        let mut mapped = vec![(vec![root], scale, DAffine3::IDENTITY)];
        for _ in 0..MOST_MAPPED {
            let Some((mut pending, scale, placement)) = mapped.pop() else {
                return Ok(drawing);
            };
            let mut opened = FxHashSet::default();
            while let Some(item) = pending.pop() {
                let parts = parts(item);
                if !parts.is_empty() && opened.insert(item) {
                    pending.extend(parts.iter().rev());
                }
                if let Some(text) = item.cast::<step::TextLiteral>() {
                    drawing.add_text(text, scale, &placement)?;
                } else if let Some(symbol) = item.cast::<step::MappedItem>() {
                    let source = symbol.mapping_source()?.mapped_representation()?;
                    let inner = cx.scale(source).unwrap_or(scale);
                    let step = symbol_placement(symbol, inner, scale)?;
                    mapped.push((
                        references(source.instance(), "items"),
                        inner,
                        placement * step,
                    ));
                } else if parts.is_empty() {
                    drawing.add_item(cx, item, scale, placement)?;
                }
            }
        }
        Err(Reason::new(format!("{root} maps symbols without end")))
    }

    fn add_item(
        &mut self,
        cx: &Context<'_>,
        item: Instance<'_>,
        scale: Scale,
        placement: DAffine3,
    ) -> Result<(), Reason> {
        let guide = if let Some(frame) = item.cast::<step::PlanarBox>() {
            let (width, height) = (
                frame.size_in_x()? * scale.length,
                frame.size_in_y()? * scale.length,
            );
            let frame = shape::frame(frame.placement()?, scale)?;
            let corners = [
                (0.0, 0.0),
                (width, 0.0),
                (width, height),
                (0.0, height),
                (0.0, 0.0),
            ];
            corners
                .map(|(x, y)| frame.origin + x * frame.x + y * frame.y)
                .to_vec()
        } else if item.is::<step::AnnotationPlaceholderLeaderLine>() {
            let points = references(item, "geometric_elements").into_iter();
            points
                .map(|point| shape::point(point, scale))
                .collect::<Result<_, _>>()?
        } else {
            if item.is::<step::Curve>() || item.is::<step::TessellatedItem>() {
                self.shapes
                    .push((cx.with_shapes(|it| it.item(item, scale))?, placement));
            }
            return Ok(());
        };
        self.guides.push(
            guide
                .into_iter()
                .map(|point| placement.transform_point3(point))
                .collect(),
        );
        Ok(())
    }

    fn add_text(
        &mut self,
        text: step::TextLiteral<'_>,
        scale: Scale,
        placement: &DAffine3,
    ) -> Result<(), Reason> {
        let frame = shape::frame(text.placement()?, scale)?.placed(placement);
        self.texts.push(PlacedText {
            text: label(text.literal()).to_owned(),
            position: frame.origin.to_array(),
            normal: frame.z.to_array(),
            reading_direction: frame.x.to_array(),
        });
        Ok(())
    }

    /// The length and centre of its exact and its tessellated lines.
    pub fn length(&self) -> Result<Measure, Reason> {
        let mut total = Measure::ZERO;
        for (shape, placement) in &self.shapes {
            let mut length: Measure = shape.tessellations.iter().map(|it| it.length()).sum();
            for curve in &shape.curves {
                length += curve.length()?;
            }
            total += length.placed(placement, 1);
        }
        Ok(total)
    }

    /// The area and centre of its triangles.
    pub fn area(&self) -> Measure {
        let areas = self.shapes.iter().flat_map(|(shape, placement)| {
            shape
                .tessellations
                .iter()
                .map(|it| it.area().placed(placement, 2))
        });
        areas.sum()
    }

    pub fn segment_count(&self) -> usize {
        let tessellations = self
            .shapes
            .iter()
            .flat_map(|(shape, _)| &shape.tessellations);
        tessellations.map(|it| it.segment_count()).sum()
    }

    pub fn facet_count(&self) -> usize {
        let tessellations = self
            .shapes
            .iter()
            .flat_map(|(shape, _)| &shape.tessellations);
        tessellations.map(|it| it.facet_count()).sum()
    }
}

/// What an item merely collects.
fn parts(item: Instance<'_>) -> Vec<Instance<'_>> {
    let attributes: &[&str] = match item {
        it if it.is::<step::Curve>() || it.is::<step::TessellatedItem>() => &[],
        it if it.is::<step::DraughtingCallout>() => &["contents"],
        it if it.is::<step::StyledItem>() => &["item", "leader_line"],
        it if it.is::<step::GeometricSet>() => &["elements"],
        it if it.is::<step::AnnotationFillArea>() => &["boundaries"],
        _ => &["collected_text", "associated_curves"],
    };
    attributes
        .iter()
        .flat_map(|attribute| references(item, attribute))
        .collect()
}

fn symbol_placement(
    symbol: step::MappedItem<'_>,
    inner: Scale,
    outer: Scale,
) -> Result<DAffine3, Reason> {
    let Some(target) = symbol.mapping_target()?.cast::<step::SymbolTarget>() else {
        return Ok(shape::mapping(symbol.instance(), inner, outer)?);
    };
    let origin = shape::frame(symbol.mapping_source()?.mapping_origin()?.instance(), inner)?;
    let stretch = DAffine3::from_scale(DVec3::new(target.x_scale()?, target.y_scale()?, 1.0));
    Ok(shape::frame(target.placement()?, outer)?.to_affine()
        * stretch
        * origin.to_affine().inverse())
}
