//! Spreads sampling points over each face and along its edges (section 6 of the practice).

use std::f64::consts::PI;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::measure;
use stepwright_checks::properties::{Family, ValueForm};
use stepwright_checks::{Context, Reason};
use stepwright_geometry::{Curve, Edge, Face, Surface};
use stepwright_slices::parallel;

use super::StampError;
use super::plan::{Datum, Group, Plan, Values, bodies, kind};

/// An edge is sharp where the normals of its faces differ by more.
const SHARP_ANGLE: f64 = PI / 180.0;

/// The most points that the options may ask for on one face or edge.
const MAX_POINTS: usize = 100_000;

/// The most points that curvature alone calls for on one face or edge, as at the tip of a cone.
const MAX_CURVATURE_POINTS: f64 = 2000.0;

/// How densely to sample.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cloud {
    /// The fewest points inside each face.
    pub min_points: usize,
    /// The greatest distance between neighbours, in millimetres; by default 1/20 of the part's size.
    pub spacing: Option<f64>,
    /// The greatest gap between the shape and the chord from one point to the next, in
    /// millimetres; by default 1/1000 of the part's size.
    pub chord: Option<f64>,
}

impl Default for Cloud {
    fn default() -> Self {
        Self {
            min_points: 4,
            spacing: None,
            chord: None,
        }
    }
}

/// The options for one part.
#[derive(Clone, Copy)]
struct Density {
    min_points: usize,
    spacing: f64,
    chord: f64,
}

pub(super) fn add<'m>(
    cx: &Context<'m>,
    cloud: &Cloud,
    plan: &mut Plan<'m>,
) -> Result<(), StampError> {
    for (name, length) in [("spacing", cloud.spacing), ("chord", cloud.chord)] {
        if let Some(length) = length.filter(|length| !(length.is_finite() && *length > 0.0)) {
            return Err(StampError::Cloud(format!(
                "the {name} must be a positive length, not {length}"
            )));
        }
    }
    if !(1..=MAX_POINTS).contains(&cloud.min_points) {
        return Err(StampError::Cloud(format!(
            "a face can have from 1 to {MAX_POINTS} points, not {}",
            cloud.min_points
        )));
    }
    let mut seen = FxHashSet::default();
    for (part, body) in bodies(cx) {
        // The plan has already said why a body is broken or cannot be read.
        if measure::inspect(cx, body).is_ok_and(|found| found.error().is_some()) {
            continue;
        }
        let Ok(shape) = measure::shape(cx, body) else {
            continue;
        };
        let size = cx.model_size(part);
        let density = Density {
            min_points: cloud.min_points,
            spacing: cloud.spacing.unwrap_or(size / 20.0),
            chord: cloud.chord.unwrap_or(size / 1000.0),
        };
        let solids = shape.solids.iter().map(|solid| solid.faces().collect());
        for faces in solids
            .chain([shape.faces.iter().collect::<Vec<_>>()])
            .filter(|_| size > 0.0)
        {
            refuse_too_dense(&faces, density)?;
            let edges = sample_edges(&faces, density);
            let clouds = parallel::map(&faces, |face| sample_face(face, &edges, density));
            for (face, values) in faces.iter().zip(clouds) {
                // A replica's faces are those of its parent, which has them in another place.
                let is_own =
                    !body.0.is::<stepwright_common::SolidReplica>() && seen.insert(face.tag);
                if let Some(instance) = cx.model().find(face.tag).filter(|_| is_own) {
                    plan.add(
                        plan.target(part, instance),
                        Group::Cloud,
                        Some(body.1),
                        values,
                    );
                }
            }
        }
    }
    Ok(())
}

fn refuse_too_dense(faces: &[&Arc<Face>], density: Density) -> Result<(), StampError> {
    let limit = MAX_POINTS as f64 * density.spacing * density.spacing;
    match faces
        .iter()
        .find(|face| face.area().is_ok_and(|area| area.size > limit))
    {
        Some(face) => Err(StampError::Cloud(format!(
            "a spacing of {} mm would put more than {MAX_POINTS} points on face #{}",
            density.spacing, face.tag
        ))),
        None => Ok(()),
    }
}

/// The same for the faces on both sides. Polygons share no edges, only their corners.
type EdgeKey = (u64, u64, Option<u64>);

fn edge_key(edge: &Edge) -> EdgeKey {
    let (start, end) = (edge.start.tag, edge.end.tag);
    let is_straight = matches!(*edge.curve, Curve::Line { .. });
    (
        start.min(end),
        start.max(end),
        (!is_straight).then_some(edge.tag),
    )
}

struct EdgeSamples {
    points: Vec<DVec3>,
    is_sharp: bool,
}

fn sample_edges(faces: &[&Arc<Face>], density: Density) -> FxHashMap<EdgeKey, EdgeSamples> {
    let mut sides: FxHashMap<EdgeKey, (&Edge, Vec<&Face>)> = FxHashMap::default();
    for face in faces {
        for coedge in face.loops.iter().flat_map(|bound| &bound.coedges) {
            let edge = &*coedge.edge;
            sides
                .entry(edge_key(edge))
                .or_insert((edge, Vec::new()))
                .1
                .push(face);
        }
    }
    let sample = |(key, (edge, faces)): (EdgeKey, (&Edge, Vec<&Face>))| {
        (
            key,
            EdgeSamples {
                points: along(edge, density),
                is_sharp: edge.is_sharp(&faces, SHARP_ANGLE),
            },
        )
    };
    parallel::map(sides, sample).into_iter().collect()
}

/// Fractions at the middles of equal steps. The ends are left out: a vertex may be off the curve.
fn middles(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| (step as f64 + 0.5) / count as f64)
}

fn along(edge: &Edge, density: Density) -> Vec<DVec3> {
    let length = edge.length().map_or(0.0, |length| length.size);
    let mut count = ((length / density.spacing).ceil() as usize).clamp(1, MAX_POINTS);
    while count < MAX_POINTS / 2 {
        let half = 0.5 / count as f64;
        let is_too_long = |middle: f64| {
            let (start, end) = (edge.point_at(middle - half), edge.point_at(middle + half));
            let (chord, to_middle) = (end - start, edge.point_at(middle) - start);
            let gap = to_middle
                .reject_from_normalized(chord.normalize_or_zero())
                .length();
            chord.length() > density.spacing * (1.0 + 1e-9)
                || (gap > density.chord && (count as f64) < MAX_CURVATURE_POINTS)
        };
        if !middles(count).any(is_too_long) {
            break;
        }
        count += count.div_ceil(2);
    }
    middles(count)
        .map(|fraction| edge.point_at(fraction))
        .collect()
}

/// The greatest curvature of a face: exact where it is constant, else that between some normals.
fn curvature(face: &Face, area: f64) -> Result<f64, Reason> {
    const PROBES: usize = 36;
    Ok(match *face.surface {
        Surface::Plane { .. } => 0.0,
        Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => radius.recip(),
        Surface::Torus { minor, .. } => minor.recip(),
        _ => {
            let mut probes = face.samples((area / PROBES as f64).sqrt())?;
            probes.truncate(4 * PROBES);
            let pairs = probes
                .iter()
                .enumerate()
                .flat_map(|(at, one)| probes[..at].iter().map(move |other| (one, other)));
            let turns = pairs.map(|(one, other)| one.1.distance(other.1) / one.0.distance(other.0));
            turns.filter(|turn| turn.is_finite()).fold(0.0, f64::max)
        }
    })
}

fn inside(face: &Face, density: Density) -> Result<Vec<DVec3>, Reason> {
    const ATTEMPTS: usize = 8;
    let area = face.area()?.size;
    if area <= 0.0 {
        return Ok(Vec::new());
    }
    // A chord of length c on a curvature k leaves a gap of k c² / 8.
    let by_chord = (8.0 * density.chord / curvature(face, area)?).sqrt();
    let mut spacing = density
        .spacing
        .min(by_chord.max((area / MAX_CURVATURE_POINTS).sqrt()));
    spacing = spacing.min((area / density.min_points as f64).sqrt());
    let mut samples = face.samples(spacing)?;
    for _ in 0..ATTEMPTS {
        if samples.len() >= density.min_points {
            break;
        }
        spacing *= 0.7;
        samples = face.samples(spacing)?;
    }
    Ok(samples.into_iter().map(|(point, _)| point).collect())
}

fn sample_face(
    face: &Face,
    edges: &FxHashMap<EdgeKey, EdgeSamples>,
    density: Density,
) -> Result<Values, Reason> {
    let (mut smooth, mut sharp) = (inside(face, density)?, Vec::new());
    let mut seen = FxHashSet::default();
    let keys = face
        .edges()
        .map(|edge| edge_key(edge))
        .filter(|&key| seen.insert(key));
    for samples in keys.filter_map(|key| edges.get(&key)) {
        if samples.is_sharp {
            sharp.extend(&samples.points);
        } else {
            // An edge may stand a little off its faces, and a smooth point must not.
            for &point in &samples.points {
                smooth.push(face.nearest(point)?.point);
            }
        }
    }
    let classes = [
        (ValueForm::SmoothPoints, smooth),
        (ValueForm::SharpPoints, sharp),
    ]
    .into_iter();
    let filled = classes.filter(|(_, points)| !points.is_empty());
    Ok(filled
        .map(|(form, points)| (kind(Family::Geometric, form), Datum::Points(points)))
        .collect())
}
