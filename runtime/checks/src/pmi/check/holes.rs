//! Hole definitions, apart from the shape.

use super::{Checker, codes};
use crate::pmi::model::{Hole, QuantityKind};

impl Checker<'_, '_> {
    pub(super) fn holes(&mut self) {
        for hole in &self.pmi.holes {
            self.hole_placement(hole);
            self.hole_proportions(hole);
            for size in &hole.sizes {
                let is_angle = size.name.ends_with("angle");
                let kind = if is_angle {
                    QuantityKind::Angle
                } else {
                    QuantityKind::Length
                };
                self.unit_kind(hole.instance, size.name, &size.value, kind);
                if let Some(bounds) = &size.deviations {
                    self.bounds(hole.instance, "bound", &bounds.lower, &bounds.upper);
                }
                if let Some(fit) = &size.fit {
                    self.fit_class(hole.instance, fit);
                }
            }
        }
        for thread in self.pmi.threads.iter().filter(|it| it.geometry.is_empty()) {
            let message = format!("thread {} is tied to no faces", thread.text);
            self.report(&codes::HOLE_WITHOUT_FACES, thread.instance, message);
        }
    }

    fn hole_placement(&mut self, hole: &Hole) {
        let text = &hole.text;
        if hole.occurrences.is_empty() {
            let message = format!("no occurrence places hole {text} on a part");
            self.report(&codes::HOLE_NOT_PLACED, hole.instance, message);
        }
        // A simplified hole is only defined, and is not cut in the shape.
        let entity = self.cx.model().find(hole.instance);
        let is_simplified =
            entity.is_some_and(|it| it.keywords().any(|it| it.starts_with("SIMPLIFIED")));
        if hole.geometry.is_empty() && !hole.occurrences.is_empty() && !is_simplified {
            self.report(
                &codes::HOLE_WITHOUT_FACES,
                hole.instance,
                format!("hole {text} is tied to no faces"),
            );
        }
    }

    fn hole_proportions(&mut self, hole: &Hole) {
        let (id, text) = (hole.instance, &hole.text);
        let drill = |name| hole.size(name).map(|it| it.value.value);
        let is_too_narrow = |value| drill("diameter").is_some_and(|it| value <= it);
        let is_too_deep = |value| drill("depth").is_some_and(|it| value >= it);
        for size in &hole.sizes {
            let value = size.value.value;
            let (code, fault) = match size.name {
                "counterbore diameter" if is_too_narrow(value) => {
                    (&codes::COUNTERBORE_SIZE, "counterbore is no wider")
                }
                "counterbore depth" if is_too_deep(value) => {
                    (&codes::COUNTERBORE_SIZE, "counterbore is no shallower")
                }
                "countersink diameter" if is_too_narrow(value) => {
                    (&codes::COUNTERSINK_SIZE, "countersink is no wider")
                }
                "countersink angle" if countersink_depth(hole, value).is_some_and(is_too_deep) => {
                    (&codes::COUNTERSINK_SIZE, "countersink is no shallower")
                }
                _ => continue,
            };
            self.report(
                code,
                id,
                format!("in hole {text}, the {fault} than the drill"),
            );
        }
        let counterbores = hole
            .sizes
            .iter()
            .filter(|it| it.name == "counterbore diameter")
            .count();
        if counterbores > 1 {
            let message =
                format!("hole {text} has {counterbores} counterbores; receivers expect one");
            self.report(&codes::SEVERAL_COUNTERBORES, id, message);
        }
        if hole.bottom.as_deref() == Some("conical") && hole.size("tip angle").is_none() {
            let message = format!("hole {text} has a conical bottom with no tip angle");
            self.report(&codes::HOLE_TIP, id, message);
        }
    }
}

fn countersink_depth(hole: &Hole, angle: f64) -> Option<f64> {
    let width = hole.size("countersink diameter")?.value.value - hole.size("diameter")?.value.value;
    Some(width / 2.0 / (angle / 2.0).to_radians().tan())
}
