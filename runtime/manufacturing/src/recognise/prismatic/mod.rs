//! Slots, pockets and steps: outlines that are swept along the tool's axis.

mod cavity;
mod cutouts;
mod floors;
mod rectangles;

use rustc_hash::FxHashMap;
use stepwright_slices::{Order, parallel};

use super::groups::distinct;
use super::part::Workpiece;
use super::part::form::same_way;
use super::transitions::Transitions;
use super::{Claims, Found};

/// One reading of a feature, which may be at odds with others.
struct Candidate {
    found: Found,
    depth: f64,
    volume: f64,
    /// Whether rectangles describe it.
    regular: bool,
}

pub(super) fn find(part: &Workpiece, transitions: &Transitions, claims: &mut Claims) {
    let cavities = floors::find(part, transitions, claims);
    let candidates = parallel::flat_map(&cavities, |cavity| cavity.candidates(part, transitions));
    choose(part, candidates, claims);

    let candidates = cutouts::find(part, transitions, claims);
    choose(part, candidates, claims);
    cutouts::find_grooves(part, transitions, claims);
}

/// Keeps the candidates that explain the most faces. Those on the same surfaces are readings of
/// one feature, as when either face of a step can be its floor.
fn choose(part: &Workpiece, candidates: Vec<Candidate>, claims: &mut Claims) {
    let mut features: Vec<Vec<Candidate>> = Vec::new();
    let mut by_surfaces: FxHashMap<Vec<usize>, Vec<usize>> = FxHashMap::default();
    for candidate in candidates {
        let faces = &candidate.found.faces;
        let known = by_surfaces
            .entry(distinct(faces.iter().map(|&face| part[face].patch)))
            .or_default();
        let overlaps = |feature: &&usize| {
            features[**feature][0]
                .found
                .faces
                .iter()
                .any(|face| faces.contains(face))
        };
        if let Some(&feature) = known.iter().find(overlaps) {
            features[feature].push(candidate);
        } else {
            known.push(features.len());
            features.push(vec![candidate]);
        }
    }
    for readings in &mut features {
        // A face that two features share makes one of the readings too large.
        let regular = readings.iter().any(|reading| reading.regular);
        readings.retain(|reading| reading.regular == regular);
        let least = readings
            .iter()
            .map(|reading| reading.volume)
            .fold(f64::INFINITY, f64::min);
        readings.retain(|reading| reading.volume.total_cmp(&(1.5 * least.abs())).is_le());
        readings.order_by(|a, b| a.depth.total_cmp(&b.depth));
    }
    features.order_by_key(|readings| {
        std::cmp::Reverse((readings[0].regular, readings[0].found.faces.len()))
    });
    for readings in features {
        let regular = readings[0].regular;
        let mut readings = readings.into_iter().map(|reading| reading.found);
        let Some(mut found) = readings.next() else {
            continue;
        };
        let free = found
            .faces
            .iter()
            .filter(|&&face| claims.is_free(face))
            .count();
        if free == 0 || (!regular && 2 * free <= found.faces.len()) {
            continue;
        }
        for other in readings {
            found.faces.extend(other.faces);
            for reading in other.readings {
                let is_known = |known: &super::Reading| {
                    known
                        .approach
                        .zip(reading.approach)
                        .is_some_and(|(a, b)| same_way(a, b))
                };
                if !found.readings.iter().any(is_known) {
                    found.readings.push(reading);
                }
            }
        }
        claims.add(found);
    }
}
