//! Feature recognition on the exact boundary of one solid.
//!
//! Each pass takes surfaces as hints and tests them against the part, so it does not depend on
//! how other features or the exporter have cut them into faces. A pass leaves alone the faces
//! that earlier passes have claimed: holes, then slots, pockets and steps, then chamfers and
//! fillets, then outer rounds and grooves, then planar faces.

pub(crate) mod groups;
mod holes;
pub(crate) mod part;
mod planar;
mod prismatic;
mod stacks;
mod transitions;
mod turned;

use stepwright_geometry::{DVec3, Frame, Solid};

use crate::feature::{Feature, Features, Placement, Shape, tidy_direction};
use crate::setups;
use part::Workpiece;

/// One way to describe and cut a feature.
#[derive(Debug, Clone)]
struct Reading {
    shape: Shape,
    frame: Option<Frame>,
    /// The direction in which the tool advances, unless something is in its way.
    approach: Option<DVec3>,
}

/// A feature before its reading is chosen. Faces are positions in the [`Workpiece`].
#[derive(Debug, Clone, Default)]
struct Found {
    faces: Vec<usize>,
    /// At least one, the best first.
    readings: Vec<Reading>,
    supports: [Vec<usize>; 2],
    component: Vec<usize>,
    outline: Vec<u64>,
}

/// The features found so far.
struct Claims {
    found: Vec<Found>,
    taken: Vec<bool>,
}

impl Claims {
    fn add(&mut self, mut found: Found) {
        found.faces = groups::distinct(found.faces);
        found.faces.iter().for_each(|&face| self.taken[face] = true);
        if found
            .readings
            .iter()
            .any(|reading| reading.approach.is_some())
        {
            found.readings.retain(|reading| reading.approach.is_some());
        }
        self.found.push(found);
    }

    fn is_free(&self, face: usize) -> bool {
        !self.taken[face]
    }
}

/// Recognises the features of one solid, and plans its setups.
pub fn recognise(solid: &Solid) -> Features {
    let part = Workpiece::new(solid);
    let mut claims = Claims {
        found: Vec::new(),
        taken: vec![false; part.nodes.len()],
    };
    holes::find(&part, &mut claims);
    let transitions = transitions::Transitions::find(&part, &claims);
    prismatic::find(&part, &transitions, &mut claims);
    transitions.claim(&part, &mut claims);
    turned::find(&part, &mut claims);
    planar::find(&part, &mut claims);

    let free: Vec<_> = (0..part.nodes.len())
        .filter(|&face| claims.is_free(face))
        .collect();
    let mut found = claims.found;
    found.sort_by_cached_key(|found| (found.readings[0].shape.rank(), part.tags(&found.faces)));
    let needs: Vec<_> = found
        .iter()
        .map(|found| setups::Need {
            approaches: found
                .readings
                .iter()
                .filter_map(|reading| reading.approach)
                .collect(),
            optional: found.readings[0].shape.is_stock(),
        })
        .collect();
    let plan = setups::plan(&needs);
    let features = found
        .into_iter()
        .zip(&plan.choices)
        .map(|(mut found, choice)| {
            found.readings[..=choice.map_or(0, |choice| choice.approach)].rotate_right(1);
            Feature {
                shape: found.readings[0].shape.clone(),
                faces: part.tags(&found.faces),
                solid: solid.tag,
                placement: found.readings[0].frame.as_ref().map(Placement::of),
                approaches: found
                    .readings
                    .iter()
                    .filter_map(|reading| reading.approach)
                    .map(tidy_direction)
                    .collect(),
                setup: choice.map(|choice| choice.setup),
                tolerances: Vec::new(),
                supports: found.supports.each_ref().map(|faces| part.tags(faces)),
                component: part.tags(&found.component),
                outline: found.outline,
            }
        });
    Features {
        features: features.collect(),
        setups: plan.setups(solid.tag),
        unassigned_faces: part.tags(&free),
        ..Features::default()
    }
}

/// The frame about a unit axis. Its x is nearest to `reference`, or to a global axis.
fn frame(origin: DVec3, axis: DVec3, reference: DVec3) -> Frame {
    let global = if axis.x.abs() < 0.9 {
        DVec3::X
    } else {
        DVec3::Y
    };
    let reference = if reference.cross(axis).length() < 1e-3 {
        global
    } else {
        reference
    };
    Frame::new(origin, axis, reference).unwrap_or(Frame::IDENTITY)
}
