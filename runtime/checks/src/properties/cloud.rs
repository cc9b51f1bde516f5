//! Projects sampling points into their trimmed faces and edges (section 6).

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_geometry::{Bounds, Edge, Face};
use stepwright_slices::Order;

use super::compare::absent;
use super::declared::{Declared, Subject};
use super::kinds::ValueForm;
use super::values;
use crate::Reason;
use crate::grade::rounded;
use crate::measure::Item;
use crate::shape::{self, Scale, Shape};
use crate::{Band, Context, Grade, Property, Value};

/// A point this near to one target needs no nearer one.
const ON_TARGET: f64 = 1e-9;

enum Target {
    Face(Arc<Face>),
    Edge(Arc<Edge>),
}

impl Target {
    fn distance(&self, point: DVec3) -> Result<f64, Reason> {
        Ok(match self {
            Self::Face(face) => face.nearest(point)?.distance,
            Self::Edge(edge) => edge.nearest(point).distance,
        })
    }

    fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Face(face) => face.bounds(&DAffine3::IDENTITY).ok(),
            Self::Edge(edge) => Some(edge.bounds(&DAffine3::IDENTITY)),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Face(face) => format!("face #{}", face.tag),
            Self::Edge(edge) => format!("edge #{}", edge.tag),
        }
    }
}

/// A target, its box if there are others to choose from, and the way into its coordinates.
struct Candidate {
    target: Target,
    bounds: Option<Bounds>,
    inward: DAffine3,
}

/// Grades a cloud by its farthest point. The computed value counts the points that are green.
pub(super) fn grade<'m>(
    cx: &Context<'m>,
    mut row: Property,
    value: &Declared<'m>,
    form: ValueForm,
    subject: &Subject<'m>,
) -> Result<Property, Reason> {
    let items = placed_items(cx, subject)?;
    let candidates = candidates(cx, &items, form)?;
    if candidates.is_empty() {
        return Ok(absent(
            row,
            Value::Count(value.items.len() as u64),
            "sharp edge",
        ));
    }
    let scale = values::scale(cx, value, Some(subject))?;
    // Faces and edges meet only within the file's uncertainty.
    let uncertainty = items
        .first()
        .and_then(|&((_, shape), _)| cx.units(shape).ok()?.uncertainty);
    let Band { yellow, red, .. } = cx.thresholds().cloud;
    let band = Band::new(yellow.max(uncertainty.unwrap_or(0.0)).min(red), red);

    let (mut green, mut worst) = (0, (0.0, value.items[0], 0));
    for &item in &value.items {
        let (distance, nearest) = nearest(&candidates, shape::point(item, scale)?)?;
        green += u64::from(band.grade(distance) == Grade::Green);
        if distance.total_cmp(&worst.0).is_gt() {
            worst = (distance, item, nearest);
        }
    }
    let (distance, point, nearest) = worst;
    let count = value.items.len() as u64;
    row.absolute = true;
    let row = row.graded(Value::Count(count), Value::Count(green), distance, band);
    Ok(if row.grade == Grade::Green {
        row
    } else {
        row.because(format_args!(
            "{} of {count} points are off; the farthest, #{}, is {} mm from {}",
            count - green,
            point.id(),
            rounded(distance, distance * 1e3),
            candidates[nearest].target.describe()
        ))
    })
}

fn placed_items<'m>(
    cx: &Context<'m>,
    subject: &Subject<'m>,
) -> Result<Vec<(Item<'m>, DAffine3)>, Reason> {
    match subject {
        Subject::Geometry { items, .. } => Ok(items
            .iter()
            .map(|&item| (item, DAffine3::IDENTITY))
            .collect()),
        Subject::Part(part) if cx.assembly()[*part].children.is_empty() => {
            let items = cx.items(*part)?.into_iter();
            Ok(items
                .map(|placed| ((placed.item, placed.representation), placed.placement))
                .collect())
        }
        _ => Err(Reason::new(
            "sampling points belong to a face, not to an assembly",
        )),
    }
}

fn candidates<'m>(
    cx: &Context<'m>,
    items: &[(Item<'m>, DAffine3)],
    form: ValueForm,
) -> Result<Vec<Candidate>, Reason> {
    let (mut candidates, mut has_targets) = (Vec::new(), false);
    for &(item, placement) in items {
        let inward = placement.inverse();
        let mut targets = targets(&crate::measure::shape(cx, item)?, form);
        has_targets |= !targets.is_empty();
        if form == ValueForm::SharpPoints {
            let scale = cx.scale(item.1)?;
            targets.retain(
                |target| !matches!(target, Target::Edge(edge) if is_smooth(cx, edge, scale)),
            );
        }
        candidates.extend(targets.into_iter().map(|target| Candidate {
            target,
            bounds: None,
            inward,
        }));
    }
    match &mut candidates[..] {
        [] if !has_targets => {
            return Err(Reason::new("what it is attached to has no face or edge"));
        }
        [_] => {}
        many => many
            .iter_mut()
            .for_each(|one| one.bounds = one.target.bounds()),
    }
    Ok(candidates)
}

/// Whether an edge has two faces that are tangent along it, or one face on both sides.
fn is_smooth(cx: &Context<'_>, edge: &Edge, scale: Scale) -> bool {
    // Half the practice's 1°, since a sender near the limit may have judged otherwise.
    const ANGLE: f64 = 0.5 * std::f64::consts::PI / 180.0;
    let instance = cx.model().find(edge.tag).into_iter();
    let owners: FxHashSet<step::Face<'_>> = (instance
        .flat_map(|edge| edge.users::<step::OrientedEdge>()))
    .flat_map(|used| used.users::<step::EdgeLoop>())
    .flat_map(|edges| edges.users::<step::FaceBound>())
    .flat_map(|bound| bound.users::<step::Face>())
    .collect();
    let faces: Vec<_> = owners
        .iter()
        .filter_map(|face| cx.shapes().face(face.instance(), scale).ok())
        .collect();
    let sides = faces.iter().flat_map(|face| {
        face.edges()
            .filter(|own| own.tag == edge.tag)
            .map(move |_| &**face)
    });
    !edge.is_sharp(&sides.collect::<Vec<_>>(), ANGLE)
}

fn targets(shape: &Shape, form: ValueForm) -> Vec<Target> {
    let faces = shape
        .solids
        .iter()
        .flat_map(|solid| solid.faces())
        .chain(&shape.faces);
    let mut targets: Vec<_> = if form == ValueForm::SmoothPoints {
        faces.cloned().map(Target::Face).collect()
    } else {
        faces
            .flat_map(|face| face.edges())
            .cloned()
            .map(Target::Edge)
            .collect()
    };
    if form == ValueForm::SharpPoints || targets.is_empty() {
        targets.extend(shape.curves.iter().cloned().map(Target::Edge));
    }
    targets
}

/// The distance to the nearest candidate, and its position. Boxes rule out most of them.
fn nearest(candidates: &[Candidate], point: DVec3) -> Result<(f64, usize), Reason> {
    let mut queue: Vec<_> = candidates
        .iter()
        .enumerate()
        .map(|(position, candidate)| {
            let local = candidate.inward.transform_point3(point);
            let stretch = candidate.inward.matrix3.x_axis.length();
            let gap = candidate.bounds.map_or(0.0, |bounds| {
                local.max(bounds.min).min(bounds.max).distance(local)
            });
            (gap / stretch, position, local, stretch)
        })
        .collect();
    queue.order_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = (f64::INFINITY, 0);
    for (gap, position, local, stretch) in queue {
        if gap >= best.0 || best.0 < ON_TARGET {
            break;
        }
        let distance = candidates[position].target.distance(local)? / stretch;
        if distance < best.0 {
            best = (distance, position);
        }
    }
    Ok(best)
}
