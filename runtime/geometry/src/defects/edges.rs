//! Edges against their curves, their vertices and the surfaces of their faces.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_slices::Order;

use super::{Defect, Flaw, Harm, Tolerances, figure, listed};
use crate::{Curve, Edge};

/// An edge that is off the surface of a face.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stray {
    pub face: u64,
    pub edge: u64,
    pub gap: f64,
}

/// Takes each edge once. `strays` are in the order of their faces.
pub(super) fn inspect(
    edges: &[&Edge],
    strays: &[Stray],
    limits: &Tolerances,
    defects: &mut Vec<Defect>,
) {
    // An edge that is wide of both its faces, or of both its vertices, is the one that moved.
    let mut wide: FxHashMap<u64, Vec<Stray>> = FxHashMap::default();
    for stray in strays.iter().filter(|stray| stray.gap > limits.wide_gap) {
        wide.entry(stray.edge).or_default().push(*stray);
    }
    let is_suspect = |edge: &&Edge| {
        wide.contains_key(&edge.tag)
            || edge.vertex_gaps().iter().any(|&gap| gap > limits.small_gap)
            || own_defect(edge, limits).is_some()
    };
    let edges = edges.par_iter().with_min_len(1024).copied();
    let (mut moved, mut loose) = (FxHashSet::default(), Vec::new());
    for edge in edges.filter(is_suspect).collect::<Vec<_>>() {
        let ends = [edge.start, edge.end];
        let gaps = edge.vertex_gaps();
        let faces = wide.get(&edge.tag).map_or(&[][..], Vec::as_slice);
        let is_loose = gaps.map(|gap| gap > limits.wide_gap);
        if faces.iter().any(|it| it.face != faces[0].face)
            || (is_loose == [true; 2] && ends[0].tag != ends[1].tag)
            || (is_loose.contains(&true) && !faces.is_empty())
        {
            moved.insert(edge.tag);
            defects.push(off_everything(edge, faces, gaps[0].max(gaps[1]), limits));
            continue;
        }
        loose.extend(
            (0..2)
                .filter(|&k| gaps[k] > limits.small_gap)
                .map(|k| (ends[k], edge.tag, gaps[k])),
        );
        if is_loose == [false; 2] {
            defects.extend(own_defect(edge, limits));
        }
    }

    loose.order_by(|a, b| a.0.tag.cmp(&b.0.tag).then(b.2.total_cmp(&a.2)));
    for group in loose.chunk_by(|a, b| a.0.tag == b.0.tag) {
        let (vertex, edge, gap) = group[0];
        let message = format!(
            "vertex #{} is {} mm from the curve of edge #{edge}",
            vertex.tag,
            figure(gap)
        );
        let defect = limits.gap(Flaw::VertexGap, vertex.tag, gap, message);
        defects.push(defect.near(vertex.point).with(group.iter().map(|it| it.1)));
    }
    for group in strays.chunk_by(|a, b| a.face == b.face) {
        let own = || group.iter().filter(|stray| !moved.contains(&stray.edge));
        if let Some(&Stray { face, edge, gap }) = own().max_by(|a, b| a.gap.total_cmp(&b.gap)) {
            let message = format!(
                "edge #{edge} lies {} mm off the surface of face #{face}",
                figure(gap)
            );
            defects.push(
                limits
                    .gap(Flaw::EdgeGap, face, gap, message)
                    .with(own().map(|stray| stray.edge)),
            );
        }
    }
}

fn off_everything(
    edge: &Edge,
    strays: &[Stray],
    from_vertices: f64,
    limits: &Tolerances,
) -> Defect {
    let mut faces: Vec<u64> = strays.iter().map(|stray| stray.face).collect();
    faces.dedup();
    let defect = match strays.iter().map(|stray| stray.gap).reduce(f64::max) {
        Some(gap) => {
            let what = if faces.len() > 1 {
                "surfaces of faces"
            } else {
                "surface of face"
            };
            let message = format!(
                "edge #{} lies {} mm off the {what} {}",
                edge.tag,
                figure(gap),
                listed(&faces)
            );
            limits.gap(Flaw::EdgeGap, edge.tag, gap, message)
        }
        None => {
            let message = format!(
                "the curve of edge #{} misses its vertices by {} mm",
                edge.tag,
                figure(from_vertices)
            );
            limits.gap(Flaw::VertexGap, edge.tag, from_vertices, message)
        }
    };
    defect.near(edge.point_at(0.5))
}

fn own_defect(edge: &Edge, limits: &Tolerances) -> Option<Defect> {
    let tag = edge.tag;
    if let Curve::Spline(spline) = &*edge.curve
        && let Some(jump) = spline.tear()
    {
        return Some(torn(Flaw::SplineCurve, "curve of edge", tag, jump, limits));
    }
    let chord = edge.start.point.distance(edge.end.point);
    if edge.contradicts_sense && chord > 1e-6 {
        // Which of two vertices comes first may be rounding, if they are as near as a gap is wide.
        let harm = if chord > limits.small_gap {
            Harm::Invalid
        } else {
            Harm::Troublesome
        };
        let message = format!(
            "edge #{tag} runs against the direction that its curve and its same_sense give it"
        );
        return Some(Defect::new(Flaw::EdgeDirection, harm, tag, message).near(edge.start.point));
    }
    if chord >= limits.tiny_edge {
        return None;
    }
    let length = rough_length(edge);
    // An edge with one vertex and no length stands for a pole of a surface.
    let is_pole = edge.start.tag == edge.end.tag && length < 1e-6;
    (length < limits.tiny_edge && !is_pole).then(|| {
        let message = format!("edge #{tag} is {} mm long", figure(length));
        Defect::new(Flaw::TinyEdge, Harm::Troublesome, tag, message)
            .sized(length)
            .near(edge.start.point)
    })
}

/// The defect of a B-spline with a knot that is repeated too often.
pub(super) fn torn(flaw: Flaw, what: &str, tag: u64, jump: f64, limits: &Tolerances) -> Defect {
    let harm = if jump > limits.wide_gap {
        Harm::Ambiguous
    } else {
        Harm::Troublesome
    };
    let message = format!(
        "the {what} #{tag} has an inner knot that is repeated more often than its degree, and jumps there by {} mm",
        figure(jump)
    );
    Defect::new(flaw, harm, tag, message).sized(jump)
}

/// The length of a few chords of an edge.
pub(super) fn rough_length(edge: &Edge) -> f64 {
    let points = [0.0, 0.23, 0.5, 0.77, 1.0].map(|at| edge.point_at(at));
    points
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .sum()
}
