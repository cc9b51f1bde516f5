//! Loops that are not where a face can have them: outside its outer loop, or inside a hole.

use glam::DVec2;
use stepwright_slices::Order;

use super::{Defect, Flaw, Harm};
use crate::box_tree::BoxTree;
use crate::face::piece::Source;
use crate::face::region::Region;
use crate::face::trace::Path;
use crate::face::trim::Fence;
use crate::{Bounds, Face};

/// The first loop that is out of place, among loops that do not cross.
pub(super) fn find(face: &Face, region: &Region) -> Option<Defect> {
    let paths = &region.paths;
    // On a sphere or a torus, each loop has the face on one side whatever the others do.
    if face.loops.len() < 2 || region.chart.sides.is_closed() {
        return None;
    }
    let tag = |k: usize| paths[k].of_loop.map_or(face.tag, |at| face.loops[at].tag);
    let defect = |k: usize, place: String, harm: Harm| {
        let message = format!("loop #{} of face #{} lies {place}", tag(k), face.tag);
        Defect::new(Flaw::MisplacedLoop, harm, face.tag, message).with([tag(k)])
    };

    // The rim is the loops that go round the surface, or else the largest one.
    let (mut rim, mut inner): (Vec<usize>, Vec<usize>) =
        (0..paths.len()).partition(|&k| paths[k].turns[0] != 0);
    inner.order_by(|&a, &b| paths[b].area.abs().total_cmp(&paths[a].area.abs()));
    if rim.is_empty() && !inner.is_empty() {
        rim.push(inner.remove(0));
    }
    if rim.len() > 2 {
        return Some(defect(
            rim[2],
            "round the surface, as two others do".into(),
            Harm::Invalid,
        ));
    }
    if inner.is_empty() {
        return None;
    }
    let is_hole = |k: usize| paths[k].area * f64::from(paths[k].weight) < 0.0;
    let fence = Fence::new(region, rim);
    if let Some(&k) = inner
        .iter()
        .find(|&&k| is_all(&paths[k], |uv| fence.winding(region, uv) == 0))
    {
        // As an island, it still says which area is meant.
        let harm = if is_hole(k) {
            Harm::Ambiguous
        } else {
            Harm::Invalid
        };
        return Some(defect(k, "outside the outer loop".into(), harm));
    }

    let boxes: Vec<Bounds> = inner
        .iter()
        .map(|&k| {
            paths[k]
                .hull()
                .into_iter()
                .map(|uv| uv.extend(0.0))
                .collect()
        })
        .collect();
    let mut fences: Vec<Option<Fence>> = inner.iter().map(|_| None).collect();
    let mut nested: Option<(usize, usize)> = None;
    BoxTree::new(boxes.iter().copied()).pairs(&mut |a, b| {
        let (large, small) = (a.min(b), a.max(b));
        if nested.is_none() && boxes[large].distance(boxes[small].centre()) == 0.0 {
            let fence = fences[large].get_or_insert_with(|| Fence::new(region, [inner[large]]));
            if is_all(&paths[inner[small]], |uv| fence.winding(region, uv) != 0) {
                nested = Some((inner[small], inner[large]));
            }
        }
    });
    let (small, large) = nested?;
    let harm = if is_hole(small) {
        Harm::Ambiguous
    } else {
        Harm::Invalid
    };
    Some(defect(
        small,
        format!("inside the hole #{}", tag(large)),
        harm,
    ))
}

/// Whether something holds all along a path. Several points are asked, since loops may touch.
fn is_all(path: &Path, holds: impl Fn(DVec2) -> bool) -> bool {
    let pieces = path
        .pieces
        .iter()
        .filter(|piece| matches!(piece.source, Source::Edge { .. }));
    let mut asked = pieces.step_by(path.pieces.len().div_ceil(8).max(1));
    asked.all(|piece| holds(piece.eval(0.137).0))
}
