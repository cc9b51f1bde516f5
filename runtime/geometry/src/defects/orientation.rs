//! Which way the faces of a shell point: against their loops, their neighbours and the solid.

use glam::DVec3;

use super::face::Study;
use super::shell::Role;
use super::{Defect, Flaw, Harm, listed, voids};
use crate::face::moments::Moments;
use crate::joints::{Joints, Sides};
use crate::solid::leak;
use crate::{Bounds, GeometryError, Shell};

pub(super) struct Orientation<'a> {
    pub shell: &'a Shell,
    pub role: Role,
    pub small_gap: f64,
    pub studies: &'a [Study],
    pub joints: &'a Joints<'a>,
}

impl Orientation<'_> {
    /// `encloses` says that the shell is closed and its faces sound. Returns whether a piece of
    /// the shell was reported as a cavity.
    pub fn inspect(&self, sides: &Sides, encloses: bool, defects: &mut Vec<Defect>) -> bool {
        let before = defects.len();
        if encloses {
            self.complements(defects);
            if defects.len() == before {
                self.arcs_on_spheres(defects);
            }
        }
        let volumes = (encloses && defects.len() == before).then(|| self.volumes(sides));
        let mut sides = sides.clone();
        let volumes =
            volumes.map(|volumes| volumes.map(|volumes| self.outvote(&mut sides, volumes)));
        self.faces(&sides, defects);
        self.edges(&sides, defects);
        match volumes {
            None => {}
            Some(Ok(volumes)) => return self.sense(&sides, &volumes, defects),
            // What makes the figures fail has been named, if anything has.
            Some(Err(_)) if defects.len() > before => defects[before].harm = Harm::Ambiguous,
            Some(Err(error)) => {
                let is_open = error.to_string().contains("not closed");
                let flaw = if is_open {
                    Flaw::OpenShell
                } else {
                    Flaw::Unmeasurable
                };
                let tag = error.tag().unwrap_or(self.shell.tag);
                defects.push(Defect::new(flaw, Harm::Ambiguous, tag, error.to_string()));
            }
        }
        false
    }

    /// Where the faces of an outer shell disagree, those that point inwards are the wrong ones,
    /// even if they are most.
    fn outvote(&self, sides: &mut Sides, mut volumes: Vec<f64>) -> Vec<f64> {
        if let ([volume], Role::Outer, true) =
            (&mut volumes[..], self.role, sides.flipped.contains(&true))
            && *volume < 0.0
        {
            *volume = -*volume;
            sides
                .flipped
                .iter_mut()
                .for_each(|flipped| *flipped ^= true);
        }
        volumes
    }

    /// Faces against their own loops and against their neighbours.
    fn faces(&self, sides: &Sides, defects: &mut Vec<Defect>) {
        for ((face, study), &is_flipped) in self
            .shell
            .faces
            .iter()
            .zip(self.studies)
            .zip(&sides.flipped)
        {
            if !study.is_settled || study.is_doubtful || study.is_broken(Harm::Invalid) {
                continue;
            }
            let tag = face.tag;
            let loops: Vec<u64> = study
                .reversed_loops
                .iter()
                .map(|&k| face.loops[k].tag)
                .collect();
            let (flaw, message) = match (is_flipped, loops.len()) {
                (false, 0) => continue,
                (true, 0) => (
                    Flaw::AdjacentNormals,
                    format!("face #{tag} points the other way than its neighbours"),
                ),
                (true, _) => (
                    Flaw::FaceNormal,
                    format!(
                        "the normal of face #{tag} disagrees with its loops and with its neighbours, so its same_sense is wrong"
                    ),
                ),
                (false, 1) => (
                    Flaw::FaceNormal,
                    format!(
                        "loop #{} runs the wrong way round the normal of face #{tag}",
                        loops[0]
                    ),
                ),
                (false, _) => (
                    Flaw::FaceNormal,
                    format!(
                        "loops {} run the wrong way round the normal of face #{tag}",
                        listed(&loops)
                    ),
                ),
            };
            defects.push(Defect::new(flaw, self.role.harm(), tag, message).with(loops));
        }
    }

    /// The edges along which both faces run the same way, whichever are turned over.
    fn edges(&self, sides: &Sides, defects: &mut Vec<Defect>) {
        for joint in self.joints.edges.iter().filter(|joint| joint.count == 2) {
            let [a, b] = joint.faces;
            let is_known = |face: usize| {
                self.studies[face].is_settled && !self.studies[face].is_broken(Harm::Invalid)
            };
            if (joint.balance != 0) != (sides.flipped[a] != sides.flipped[b])
                && is_known(a)
                && is_known(b)
            {
                let (edge, faces) = (
                    joint.edge,
                    joint.faces.map(|face| self.shell.faces[face].tag),
                );
                let message = format!(
                    "faces #{} and #{} run along edge #{} in the same direction",
                    faces[0], faces[1], edge.tag
                );
                defects.push(
                    Defect::new(Flaw::AdjacentNormals, self.role.harm(), edge.tag, message)
                        .near(edge.start.point)
                        .with(faces),
                );
            }
        }
    }

    /// The signed volume of each connected set, with the faces that disagree turned over.
    fn volumes(&self, sides: &Sides) -> Result<Vec<f64>, GeometryError> {
        let mut origins = vec![Bounds::EMPTY; sides.sets];
        for (study, &set) in self.studies.iter().zip(&sides.set) {
            origins[set].add(study.origin);
        }
        let sum = |moments: &mut dyn Iterator<Item = (Moments, DVec3)>| {
            let mut sums = vec![Moments::ZERO; sides.sets];
            for (face, (moments, origin)) in moments.enumerate() {
                let set = sides.set[face];
                let moments = moments.shifted(origin - origins[set].centre());
                sums[set] += if sides.flipped[face] {
                    moments.flipped()
                } else {
                    moments
                };
            }
            sums
        };
        let rough = sum(&mut self
            .studies
            .iter()
            .map(|study| (study.moments, study.origin)));
        let slack: f64 = self.studies.iter().map(|study| study.slack).sum();
        // A closed shell gives the same volume along each axis, so their spread shows the error.
        let radius =
            |set: usize| (0.5 * origins[set].diagonal()).max(0.25 * rough[set].area.sqrt());
        let is_closed =
            |set: usize| leak(&rough[set], radius(set)) < slack + 5e-4 * rough[set].area;
        let is_certain = |set: usize| {
            rough[set].volume().abs()
                > 2.0 * rough[set].spread() + 1e-5 * rough[set].area * radius(set)
        };
        if (0..sides.sets).all(|set| is_closed(set) && is_certain(set)) {
            return Ok(rough.iter().map(Moments::volume).collect());
        }
        // A thread or a thin freeform wall drowns the volume, but a look from outside has its sign.
        let sign = if self.role == Role::Void { -1.0 } else { 1.0 };
        if sides.sets == 1
            && is_closed(0)
            && !sides.flipped.contains(&true)
            && voids::sense(self.shell, self.small_gap) == Some(sign)
        {
            return Ok(vec![sign]);
        }
        self.shell.volume()?;
        let summaries = self
            .shell
            .faces
            .iter()
            .filter_map(|face| face.summary().ok());
        let exact = sum(&mut summaries.map(|summary| (summary.moments, summary.origin)));
        // What encloses no more than rounding has no inside to point to.
        let significant = |sum: &Moments| {
            if sum.volume().abs() > sum.spread() + 1e-7 * sum.area {
                sum.volume()
            } else {
                0.0
            }
        };
        Ok(exact.iter().map(significant).collect())
    }

    /// The shell against its solid. Returns whether a piece of it is a cavity.
    fn sense(&self, sides: &Sides, volumes: &[f64], defects: &mut Vec<Defect>) -> bool {
        let tag = self.shell.tag;
        let largest = volumes
            .iter()
            .copied()
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0);
        let (flaw, harm, message) = match self.role {
            _ if self.studies.iter().all(|study| study.is_doubtful) => return false,
            Role::Outer | Role::Void if largest == 0.0 => (
                Flaw::Unmeasurable,
                Harm::Invalid,
                format!("shell #{tag} encloses no volume"),
            ),
            // Half of all exporters write voids so, and receivers go by the shell being a void.
            Role::Void if largest > 0.0 => (
                Flaw::VoidOrientation,
                Harm::Troublesome,
                format!("the faces of void #{tag} point into the material, not into the void"),
            ),
            Role::Outer | Role::Closed if largest < 0.0 => (
                Flaw::ShellNormal,
                self.role.harm(),
                format!("the faces of shell #{tag} point inwards, so it is inside out"),
            ),
            Role::Outer => {
                let Some(face) = (0..sides.set.len()).find(|&face| volumes[sides.set[face]] < 0.0)
                else {
                    return false;
                };
                let face = self.shell.faces[face].tag;
                let message = format!(
                    "the piece of shell #{tag} with face #{face} points inwards: it is a void that the solid does not declare"
                );
                defects.push(
                    Defect::new(Flaw::VoidCount, Harm::Troublesome, tag, message).with([face]),
                );
                return true;
            }
            _ => return false,
        };
        defects.push(Defect::new(flaw, harm, tag, message));
        false
    }
}
