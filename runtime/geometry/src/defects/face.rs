//! One face: its loops against each other and against its surface.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::edges::{Stray, torn};
use super::{Defect, Flaw, Harm, Purpose, Tolerances, crossings, figure, nesting};
use crate::face::chart::{ChartKind, Locator, Profile};
use crate::face::moments::Moments;
use crate::face::region::{self, Accuracy, Region};
use crate::{Coedge, Curve, Face, Frame, Loop, Surface};

/// What is known of a face by itself.
pub(super) struct Study {
    pub defects: Vec<Defect>,
    pub strays: Vec<Stray>,
    /// It is known what the face bounds, so the rest of the study holds.
    pub is_settled: bool,
    /// The loops that run with the face on their right.
    pub reversed_loops: Vec<usize>,
    pub moments: Moments,
    pub origin: DVec3,
    /// About the area by which the gaps of its edges and a rough look leave the moments in doubt.
    pub slack: f64,
    /// It is the greater part of a sphere or a torus, as a lesser part becomes if it is turned over.
    pub is_most_of_surface: bool,
    /// Exporters disagree on the side that the normal of its surface is on.
    pub is_doubtful: bool,
    /// A rough look cannot tell whether the face is sound.
    is_suspect: bool,
    /// It is so far from any defect that no other look would find one.
    is_flawless: bool,
}

impl Study {
    /// The defects are the same for every purpose.
    pub fn of(face: &Face, limits: &Tolerances, purpose: Purpose) -> Self {
        let exact = match purpose {
            Purpose::Defects => None,
            Purpose::Figures => Some(Self::at(face, Accuracy::Exact, limits)),
            Purpose::FiguresAndInertia => Some(Self::at(face, Accuracy::WithInertia, limits)),
        };
        let exact = match exact {
            Some(exact) if exact.is_flawless => return exact,
            other => other,
        };
        let rough = Self::at(face, Accuracy::Rough, limits);
        if rough.is_suspect {
            exact.unwrap_or_else(|| Self::at(face, Accuracy::Exact, limits))
        } else {
            rough
        }
    }

    fn at(face: &Face, accuracy: Accuracy, limits: &Tolerances) -> Self {
        let mut study = Self {
            defects: face
                .loops
                .iter()
                .filter_map(|bound| match opening(face, bound, limits) {
                    Some(error) if error.harm > Harm::Troublesome => Some(error),
                    warning => doubling(face, bound, limits).or(warning),
                })
                .collect(),
            strays: Vec::new(),
            is_settled: false,
            reversed_loops: Vec::new(),
            moments: Moments::ZERO,
            origin: DVec3::ZERO,
            slack: 0.0,
            is_most_of_surface: false,
            is_doubtful: false,
            is_suspect: false,
            is_flawless: false,
        };
        if let Surface::Spline(spline) = face.surface.basis() {
            let defect = |jump| {
                torn(
                    Flaw::SplineSurface,
                    "surface of face",
                    face.tag,
                    jump,
                    limits,
                )
            };
            study.defects.extend(spline.tear().map(defect));
        }
        if study.is_broken(Harm::Ambiguous) {
            return study;
        }

        let chart = region::chart(face);
        for vertex in face.loops.iter().filter_map(|bound| bound.vertex) {
            let gap = Locator::new(&chart).locate(vertex.point).distance;
            if gap > limits.small_gap {
                let message = format!(
                    "vertex #{} lies {} mm off the surface of face #{}",
                    vertex.tag,
                    figure(gap),
                    face.tag
                );
                study.defects.push(
                    limits
                        .gap(Flaw::VertexGap, vertex.tag, gap, message)
                        .near(vertex.point),
                );
            }
        }
        study.is_doubtful = chart.doubtful;
        let is_free = matches!(chart.form, ChartKind::Free(_));
        let mut traced = region::trace(face, chart, accuracy);
        let strays = traced
            .strays
            .iter()
            .filter(|(_, gap)| *gap > limits.small_gap);
        study.strays.extend(strays.map(|&(edge, gap)| Stray {
            face: face.tag,
            edge,
            gap,
        }));
        if study.strays.iter().any(|stray| stray.gap > limits.wide_gap) {
            // From a distant start, the search for a point on a freeform surface may go astray.
            study.is_suspect = is_free;
            return study;
        }
        let vertex_gap = traced.vertex_gap;
        if vertex_gap > limits.wide_gap {
            return study;
        }

        let before = study.defects.len();
        for edge in std::mem::take(&mut traced.turned_edges) {
            let message = format!(
                "a closed edge of face #{}, such as #{edge}, runs the wrong way round",
                face.tag
            );
            study.defects.push(
                Defect::new(Flaw::EdgeDirection, Harm::Invalid, face.tag, message).with([edge]),
            );
        }
        match region::settle(face, traced) {
            Ok((region, summary)) => {
                let (area, perimeter) = (summary.moments.area, summary.perimeter);
                let gap = summary.gap.max(vertex_gap);
                let crossing = crossings::find(face, &region, limits.small_gap.max(3.0 * gap));
                // The side that a face is on cannot be told if it is no wider than its gaps.
                let has_sides = area > perimeter * (2.0 * gap + 1e-7);
                study.defects.extend(
                    crossing.or_else(|| nesting::find(face, &region).filter(|_| has_sides)),
                );
                study.is_settled = !study.is_broken(Harm::Ambiguous);
                if has_sides && study.is_settled {
                    study.reversed_loops.clone_from(&summary.reversed_loops);
                }
                study.is_most_of_surface = is_most_of_surface(&region, area);
                (study.moments, study.origin) = (summary.moments, summary.origin);
                study.slack = 4.0 * gap * perimeter + if is_free { area } else { 0.0 };

                let margin = if is_free { 3.0 } else { 1.1 };
                study.is_suspect = small(face, area / margin, perimeter, limits).is_some();
                study.defects.extend(small(face, area, perimeter, limits));
                study.is_flawless = study.defects.is_empty() && gap < 0.5 * limits.small_gap;
                if accuracy != Accuracy::Rough {
                    face.keep(summary);
                }
            }
            Err(reason) => {
                let message = format!("face #{} {reason}", face.tag);
                study.defects.push(Defect::new(
                    Flaw::Unmeasurable,
                    Harm::Ambiguous,
                    face.tag,
                    message,
                ));
            }
        }
        study.is_suspect |= study.defects.len() > before || !study.reversed_loops.is_empty();
        study
    }

    pub fn is_broken(&self, harm: Harm) -> bool {
        self.defects.iter().any(|defect| defect.harm >= harm)
    }
}

/// The worst place at which an edge of a loop does not lead on to the next.
fn opening(face: &Face, bound: &Loop, limits: &Tolerances) -> Option<Defect> {
    let of_loop = || format!("loop #{} of face #{}", bound.tag, face.tag);
    if let Some([one, other]) = bound.reordered {
        let message = format!(
            "in {}, edges #{one} and #{other} do not run end to start; the loop closes only with its edges in another order or direction",
            of_loop()
        );
        return Some(
            Defect::new(Flaw::OpenLoop, Harm::Invalid, bound.tag, message).with([one, other]),
        );
    }
    let pairs = bound
        .coedges
        .iter()
        .zip(bound.coedges.iter().cycle().skip(1));
    let joints = pairs.filter_map(|(a, b)| {
        let (end, start) = (a.ends()[1], b.ends()[0]);
        if end == start {
            return None;
        }
        let width = end.point.distance(start.point);
        // A curve that is no edge has no vertices to share, and its ends carry its own tag.
        let has_vertices = end.tag != a.edge.tag && start.tag != b.edge.tag;
        (width > limits.small_gap || has_vertices && end.tag != start.tag).then_some((
            width,
            end,
            [a.edge.tag, b.edge.tag],
        ))
    });
    let (width, end, [one, other]) = joints.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let defect = if width > limits.small_gap {
        let message = format!(
            "{} is open by {} mm between edges #{one} and #{other}",
            of_loop(),
            figure(width)
        );
        limits.gap(Flaw::OpenLoop, bound.tag, width, message)
    } else {
        let message = format!(
            "in {}, edges #{one} and #{other} meet but share no vertex",
            of_loop()
        );
        Defect::new(Flaw::OpenLoop, Harm::Troublesome, bound.tag, message).sized(width)
    };
    Some(defect.near(end.point).with([one, other]))
}

/// Two arcs of one circle, of which the second runs back along the first.
fn doubling(face: &Face, bound: &Loop, limits: &Tolerances) -> Option<Defect> {
    let next = bound.coedges.iter().cycle().skip(1);
    bound.coedges.iter().zip(next).find_map(|(a, b)| {
        let (one, other) = (&*a.edge, &*b.edge);
        let (Curve::Circle { frame, radius }, Curve::Circle { frame: its, .. }) =
            (&*one.curve, &*other.curve)
        else {
            return None;
        };
        let spin = |used: &Coedge, frame: &Frame| {
            let [from, to] = used.edge.range;
            frame.x.cross(frame.y) * if used.forward { to - from } else { from - to }
        };
        let spins = [spin(a, frame), spin(b, its)];
        let [first, second] = spins.map(DVec3::length);
        // Short arcs that coincide are the sides of a sliver, which has a warning of its own.
        let runs_back = frame.origin.distance(its.origin) < 1e-7 * radius
            && spins[0].dot(spins[1]) < (1e-12 - 1.0) * first * second
            && first.max(second) > 1.0
            && first.min(second) * radius > limits.small_gap
            && a.ends()[1].point.distance(b.ends()[0].point) < limits.small_gap
            && one.identity() != other.identity();
        runs_back.then(|| {
            let message = format!(
                "edges #{} and #{} of face #{} run along the same arc, so one has the wrong same_sense",
                one.tag, other.tag, face.tag
            );
            Defect::new(Flaw::EdgeDirection, Harm::Ambiguous, bound.tag, message)
                .near(a.ends()[1].point)
                .with([one.tag, other.tag])
        })
    })
}

fn small(face: &Face, area: f64, perimeter: f64, limits: &Tolerances) -> Option<Defect> {
    let (area, tag) = (area.max(0.0), face.tag);
    let width = 2.0 * area / perimeter;
    let (flaw, size, message) = if area < limits.tiny_face {
        (
            Flaw::TinyFace,
            area.sqrt(),
            format!("face #{tag} has an area of {} mm²", figure(area)),
        )
    } else if width < limits.sliver {
        (
            Flaw::Sliver,
            width,
            format!("face #{tag} is {} mm wide on average", figure(width)),
        )
    } else {
        return None;
    };
    Some(Defect::new(flaw, Harm::Troublesome, tag, message).sized(size))
}

fn is_most_of_surface(region: &Region, area: f64) -> bool {
    match region.chart.form {
        ChartKind::Turned(_, Profile::Arc { major, minor }) => {
            let whole = if major > minor {
                TAU * TAU * major * minor
            } else {
                4.0 * PI * minor * minor
            };
            area > 0.499 * whole
        }
        // All of a closed surface but an island has the sides of that surface in its boundary.
        ChartKind::Free(_) if region.chart.sides.is_closed() => {
            region
                .paths
                .iter()
                .all(|path| path.of_loop.is_none() || path.turns == [0; 2])
                && region.paths.iter().any(|path| path.of_loop.is_none())
        }
        _ => false,
    }
}
