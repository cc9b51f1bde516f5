//! A set of faces: whether they join up, and what they enclose.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::edges::{self, rough_length};
use super::face::Study;
use super::orientation::Orientation;
use super::{Defect, Flaw, Harm, Purpose, Tolerances, figure, listed};
use crate::Shell;
use crate::joints::{Joint, Joints, Sides};
use crate::solid::MANY_FACES;

/// What a set of faces is meant to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The outside of a solid.
    Outer,
    /// A cavity in a solid.
    Void,
    /// A closed surface that bounds no solid.
    Closed,
    Open,
    /// Faces that have nothing to do with each other.
    Loose,
}

impl Role {
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Outer | Self::Void | Self::Closed)
    }

    /// The harm of a wrong side or connection, which leaves a surface the same surface.
    pub fn harm(self) -> Harm {
        match self {
            Self::Outer | Self::Void => Harm::Invalid,
            _ => Harm::Troublesome,
        }
    }
}

pub(super) fn inspect(
    shell: &Shell,
    role: Role,
    limits: &Tolerances,
    purpose: Purpose,
) -> Vec<Defect> {
    let faces = shell.faces.par_iter();
    let faces = match (shell.faces.len(), purpose) {
        // The few faces that border on all others, such as the ends of a prism, must not share a task.
        (MANY_FACES.., _) => faces.with_min_len(1).with_max_len(1),
        (_, Purpose::Defects) => faces.with_min_len(8).with_max_len(usize::MAX),
        _ => faces.with_min_len(2).with_max_len(usize::MAX),
    };
    let study = || {
        faces
            .map(|face| Study::of(face, limits, purpose))
            .collect::<Vec<_>>()
    };
    // Loops seldom run the wrong way, so a large shell is joined while its faces are studied.
    let (early, mut studies) = match shell.faces.len() {
        ..MANY_FACES => (None, study()),
        _ => rayon::join(|| Some(Joints::new(&shell.faces, |_| &[])), study),
    };
    let joints = early
        .filter(|_| studies.iter().all(|study| study.reversed_loops.is_empty()))
        .unwrap_or_else(|| Joints::new(&shell.faces, |face| &studies[face].reversed_loops));
    let strays: Vec<_> = studies
        .iter()
        .flat_map(|study| &study.strays)
        .copied()
        .collect();

    let mut defects = Vec::new();
    let edges: Vec<_> = joints.edges.iter().map(|joint| joint.edge).collect();
    edges::inspect(&edges, &strays, limits, &mut defects);
    if role != Role::Loose {
        let sides = joints.sides(|face| studies[face].moments.area);
        let before = defects.len();
        defects.extend(crowded_edges(shell, role, &joints));
        if role.is_closed() {
            defects.extend(free_edges(shell, &joints, limits));
        }
        let is_whole = defects[before..].iter().all(|it| it.harm < Harm::Ambiguous);
        let is_sound = is_whole
            && studies.iter().all(|study| study.is_settled)
            && defects.iter().all(|it| it.harm < Harm::Ambiguous);
        let orientation = Orientation {
            shell,
            role,
            small_gap: limits.small_gap,
            studies: &studies,
            joints: &joints,
        };
        let encloses = role.is_closed() && is_sound;
        let has_cavity = is_whole && orientation.inspect(&sides, encloses, &mut defects);
        if is_whole && !has_cavity {
            defects.extend(disconnected(shell, role, &sides));
        }
    }
    for study in &mut studies {
        defects.append(&mut study.defects);
    }
    defects
}

/// The edges that bound one face only.
fn free_edges(shell: &Shell, joints: &Joints<'_>, limits: &Tolerances) -> Option<Defect> {
    if shell.faces.is_empty() {
        let message = format!("shell #{} has no faces", shell.tag);
        return Some(Defect::new(
            Flaw::OpenShell,
            Harm::Ambiguous,
            shell.tag,
            message,
        ));
    }
    // An edge of no length stands for a pole, and has no other side.
    let is_free = |joint: &&Joint<'_>| {
        joint.count == 1 && rough_length(joint.edge) > 1e-3 * limits.small_gap.max(1e-3)
    };
    let free: Vec<_> = joints.edges.iter().filter(is_free).collect();
    let first = free.first()?.edge;
    let length: f64 = free
        .iter()
        .filter_map(|joint| joint.edge.length().ok())
        .map(|it| it.size)
        .sum();
    let mut tags: Vec<u64> = free.iter().map(|joint| joint.edge.tag).collect();
    tags.sort_unstable();
    tags.dedup();
    let what = match free.len() {
        1 => format!("edge #{} bounds", first.tag),
        count if count == joints.edges.len() => {
            format!("its faces share no edges, and each of the {count} bounds")
        }
        _ => format!(
            "edges {}, {} mm in all, bound",
            listed(&tags),
            figure(length)
        ),
    };
    let message = format!("shell #{} is not closed: {what} only one face", shell.tag);
    let defect = Defect::new(Flaw::OpenShell, Harm::Ambiguous, shell.tag, message);
    Some(defect.sized(length).near(first.start.point).with(tags))
}

/// The edges that bound more than two faces.
fn crowded_edges(shell: &Shell, role: Role, joints: &Joints<'_>) -> Option<Defect> {
    let crowded: Vec<_> = joints
        .edges
        .iter()
        .filter(|joint| joint.count > 2)
        .collect();
    let odd = crowded.iter().find(|joint| joint.count % 2 == 1);
    let first = odd.or(crowded.first())?;
    let mut tags: Vec<u64> = crowded.iter().map(|joint| joint.edge.tag).collect();
    tags.sort_unstable();

    let mut seen = FxHashSet::default();
    let (edge, count) = (first.edge.tag, first.count);
    let defect = if let Some(face) = shell.faces.iter().find(|face| !seen.insert(face.tag)) {
        let message = format!(
            "shell #{} lists face #{} twice, so edge #{edge} bounds {count} faces",
            shell.tag, face.tag
        );
        Defect::new(Flaw::NonManifoldEdge, Harm::Ambiguous, face.tag, message)
    } else {
        // With an even number, the solid touches itself and still has an inside.
        let harm = if odd.is_some() && role.is_closed() {
            Harm::Ambiguous
        } else {
            role.harm()
        };
        let others = if tags.len() > 1 {
            format!(", and {} more edges bound more than two", tags.len() - 1)
        } else {
            String::new()
        };
        let message = format!(
            "edge #{edge} bounds {count} faces of shell #{}{others}",
            shell.tag
        );
        Defect::new(Flaw::NonManifoldEdge, harm, edge, message)
    };
    Some(defect.near(first.edge.start.point).with(tags))
}

fn disconnected(shell: &Shell, role: Role, sides: &Sides) -> Option<Defect> {
    if sides.sets < 2 {
        return None;
    }
    let mut firsts = Vec::new();
    for (face, &set) in shell.faces.iter().zip(&sides.set) {
        if set == firsts.len() {
            firsts.push(face.tag);
        }
    }
    let message = format!(
        "shell #{} falls into {} pieces that share no edge, with faces {}",
        shell.tag,
        sides.sets,
        listed(&firsts)
    );
    let flaw = if role == Role::Void {
        Flaw::VoidCount
    } else {
        Flaw::DisconnectedFaces
    };
    Some(Defect::new(flaw, role.harm(), shell.tag, message).with(firsts))
}
