//! What is wrong with solids, shells and meshes, after the criteria of ISO 10303-59.
//!
//! Every face gets a rough look, and only one that seems wrong is traced and integrated exactly,
//! so no defect rests on a rough figure. A cause hides its effects: a face whose edges are off its
//! surface is not asked which way its loops run, nor its shell what it encloses.

#![allow(missing_docs)]

mod crossings;
mod edges;
mod face;
mod far_sides;
mod mesh;
mod nesting;
mod orientation;
mod shell;
mod voids;

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use stepwright_slices::Order;

use self::shell::Role;
use crate::{Bounds, Curve, Edge, Face, Shell, Solid, Tessellation};

/// The kinds of defect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    OpenLoop,
    OpenShell,
    NonManifoldEdge,
    DisconnectedFaces,
    VertexGap,
    EdgeGap,
    EdgeDirection,
    FaceNormal,
    AdjacentNormals,
    ShellNormal,
    CrossingLoops,
    MisplacedLoop,
    CrossingShells,
    VoidCount,
    VoidOrientation,
    MisplacedVoid,
    SplineCurve,
    SplineSurface,
    Unmeasurable,
    OpenMesh,
    MeshOrientation,
    SmallGap,
    TinyEdge,
    TinyFace,
    Sliver,
}

/// What a defect does to a shape. The worst comes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Harm {
    /// Receivers cope with it, though later operations on the shape may fail.
    Troublesome,
    /// The shape is invalid, but it is plain what was meant, and the figures are those of that.
    Invalid,
    /// The shape has no one size.
    Ambiguous,
}

/// One thing that is wrong.
#[derive(Debug, Clone, PartialEq)]
pub struct Defect {
    pub flaw: Flaw,
    pub harm: Harm,
    /// The item at fault.
    pub tag: u64,
    /// A sentence that names it.
    pub message: String,
    /// In millimetres.
    pub size: Option<f64>,
    /// The items that show the defect, or that have it too.
    pub related: Vec<u64>,
    /// Roughly where it is, for a defect of a point or an edge.
    pub place: Option<DVec3>,
}

impl Defect {
    fn new(flaw: Flaw, harm: Harm, tag: u64, message: String) -> Self {
        Self {
            flaw,
            harm,
            tag,
            message,
            size: None,
            related: Vec::new(),
            place: None,
        }
    }

    fn sized(self, size: f64) -> Self {
        Self {
            size: Some(size),
            ..self
        }
    }

    fn near(self, place: DVec3) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }

    fn with(self, related: impl IntoIterator<Item = u64>) -> Self {
        Self {
            related: related.into_iter().collect(),
            ..self
        }
    }
}

/// Where gaps and small things begin to count, in millimetres.
#[derive(Debug, Clone, Copy)]
pub struct Tolerances {
    /// A wider gap is troublesome.
    pub small_gap: f64,
    /// A wider gap breaks a shape of any size.
    pub wide_gap: f64,
    /// So does a gap that is more than this share of the shape's size.
    pub relative_gap: f64,
    /// The distance below which the sender takes points for the same.
    pub uncertainty: f64,
    pub tiny_edge: f64,
    /// In square millimetres.
    pub tiny_face: f64,
    /// A face that is narrower on average is a sliver.
    pub sliver: f64,
}

impl Tolerances {
    /// The widest gap that does not break a shape of some size.
    pub fn widest_gap(&self, size: f64) -> f64 {
        // What is small, or within the sender's uncertainty, is excused; but not without bound,
        // or a tiny part could not be broken at all.
        let relative = self.relative_gap * size;
        let excused = self.small_gap.max(self.uncertainty).min(4.0 * relative);
        relative.min(self.wide_gap).max(excused).max(1e-6)
    }

    /// The same, with `wide_gap` and `small_gap` as they are for a shape of this size.
    fn scaled_to(&self, size: f64) -> Self {
        let wide_gap = self.widest_gap(size);
        Self {
            wide_gap,
            small_gap: self.small_gap.min(wide_gap),
            ..*self
        }
    }

    /// The defect for a gap, which is of the kind `flaw` if it is wide.
    fn gap(&self, flaw: Flaw, tag: u64, width: f64, message: String) -> Defect {
        if width > self.wide_gap {
            Defect::new(flaw, Harm::Ambiguous, tag, message).sized(width)
        } else {
            Defect::new(Flaw::SmallGap, Harm::Troublesome, tag, message).sized(width)
        }
    }
}

/// What else is wanted of the faces. Those that will be measured are traced only once, exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Defects,
    Figures,
    FiguresAndInertia,
}

pub fn of_solid(solid: &Solid, tolerances: &Tolerances, purpose: Purpose) -> Vec<Defect> {
    let limits = tolerances.scaled_to(size(&solid.outer.faces));
    let mut defects = shell::inspect(&solid.outer, Role::Outer, &limits, purpose);
    for void in &solid.voids {
        defects.extend(shell::inspect(void, Role::Void, &limits, purpose));
    }
    // A vertex bounds nothing: where the faces close up without it, their volume is plain.
    let ambiguous = || defects.iter().filter(|it| it.harm == Harm::Ambiguous);
    if ambiguous().next().is_some()
        && ambiguous().all(|it| it.flaw == Flaw::VertexGap)
        && solid.shells().all(Shell::is_tight)
    {
        defects
            .iter_mut()
            .for_each(|it| it.harm = it.harm.min(Harm::Invalid));
    }
    if !solid.voids.is_empty() && defects.iter().all(|it| it.harm < Harm::Ambiguous) {
        voids::inspect(solid, &limits, &mut defects);
    }
    condensed(defects)
}

/// A shell that bounds no solid.
pub fn of_sheet(
    sheet: &Shell,
    is_closed: bool,
    tolerances: &Tolerances,
    purpose: Purpose,
) -> Vec<Defect> {
    let role = if is_closed { Role::Closed } else { Role::Open };
    condensed(shell::inspect(
        sheet,
        role,
        &tolerances.scaled_to(size(&sheet.faces)),
        purpose,
    ))
}

/// Faces and edges that are in no shell.
pub fn of_loose(
    faces: Vec<Arc<Face>>,
    wires: &[Arc<Edge>],
    tolerances: &Tolerances,
    purpose: Purpose,
) -> Vec<Defect> {
    let boxes = wires.iter().map(|edge| edge.bounds(&DAffine3::IDENTITY));
    let limits = tolerances.scaled_to(size(&faces).max(boxes.collect::<Bounds>().diagonal()));
    let mut defects = shell::inspect(&Shell::new(0, faces), Role::Loose, &limits, purpose);
    let wires: Vec<_> = wires.iter().map(|edge| &**edge).collect();
    edges::inspect(&wires, &[], &limits, &mut defects);
    condensed(defects)
}

pub fn of_mesh(mesh: &Tessellation, tolerances: &Tolerances) -> Vec<Defect> {
    condensed(mesh::inspect(mesh, tolerances))
}

/// About the diagonal of the box round some faces.
fn size(faces: &[Arc<Face>]) -> f64 {
    let mut bounds = Bounds::EMPTY;
    for edge in faces.iter().flat_map(|face| face.edges()) {
        bounds.add(edge.start.point);
        bounds.add(edge.end.point);
        // Where there are many faces, their vertices are everywhere.
        if faces.len() < 32 && !matches!(*edge.curve, Curve::Line { .. }) {
            [0.25, 0.5, 0.75]
                .into_iter()
                .for_each(|at| bounds.add(edge.point_at(at)));
        }
    }
    bounds.diagonal()
}

/// The defects in order, with the many of one kind put together under the worst of them.
fn condensed(mut defects: Vec<Defect>) -> Vec<Defect> {
    /// So many errors of one kind are listed one by one.
    const LISTED: usize = 3;
    let badness = |defect: &Defect| match (defect.flaw, defect.size) {
        (Flaw::TinyEdge | Flaw::TinyFace | Flaw::Sliver, Some(size)) => -size,
        (_, size) => size.unwrap_or(0.0),
    };
    let kind = |defect: &Defect| (std::cmp::Reverse(defect.harm), defect.flaw);
    defects.order_by(|a, b| {
        (kind(a), a.tag)
            .cmp(&(kind(b), b.tag))
            .then(badness(b).total_cmp(&badness(a)))
    });
    defects.dedup_by_key(|defect| (kind(defect), defect.tag));
    let mut kept = Vec::new();
    for group in defects.chunk_by(|a, b| kind(a) == kind(b)) {
        if group.len()
            <= if group[0].harm == Harm::Troublesome {
                1
            } else {
                LISTED
            }
        {
            kept.extend_from_slice(group);
        } else if let Some(worst) = group
            .iter()
            .min_by(|a, b| badness(b).total_cmp(&badness(a)))
        {
            let mut worst = worst.clone().with(group.iter().map(|defect| defect.tag));
            worst.message += &format!(" (and {} more)", group.len() - 1);
            kept.push(worst);
        }
    }
    kept
}

/// A size with three significant digits.
pub fn figure(size: f64) -> String {
    if size != 0.0 && !(1e-4..1e9).contains(&size) {
        return format!("{size:.2e}");
    }
    let decimals = (2.0 - size.log10().floor()).clamp(1.0, 6.0) as usize;
    let text = format!("{size:.decimals$}");
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// Such as `#4`, or `#4, #7 and 2 more`.
fn listed(tags: &[u64]) -> String {
    match tags {
        [] => String::new(),
        [one] => format!("#{one}"),
        [one, two] => format!("#{one} and #{two}"),
        [one, two, three] => format!("#{one}, #{two} and #{three}"),
        [one, two, rest @ ..] => format!("#{one}, #{two} and {} more", rest.len()),
    }
}
