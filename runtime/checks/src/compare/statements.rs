//! Compares the PMI and the attributes of two parts.

use rustc_hash::FxHashSet;
use stepwright_product::snapshot::{Statement, Topic};

use super::DifferenceKind::{self, Annotation, Attribute, Datum, Dimension, Tolerance};
use super::matching::{Unpaired, is_close};
use super::{Change, Location, PairReport, point};
use crate::Value;

/// The kinds that need a file's PMI.
pub const PMI: [DifferenceKind; 4] = [Dimension, Tolerance, Datum, Annotation];

impl PairReport<'_> {
    /// Call it after the shapes are compared: PMI that goes with its face has not changed.
    pub(super) fn compare_statements(&mut self) {
        let [old, new] = self.parts.map(|part| &part.statements);
        let (share, tolerance) = (self.options.value, self.options.tolerance());
        let says_same = |a: &Statement, b: &Statement| {
            let mut values = a.values.iter().zip(&b.values);
            a.label == b.label
                && a.words == b.words
                && a.values.len() == b.values.len()
                && values.all(|(a, b)| is_close(*a, *b, share) || (a - b).abs() < 1e-3 * share)
        };
        let reach = |it: &Statement| tolerance + 1e-4 * it.extent.diagonal();
        let is_at = |a: &Statement, b: &Statement| {
            let ends = [(a.extent.min, b.extent.min), (a.extent.max, b.extent.max)];
            ends.iter()
                .all(|&(own, other)| own == other || own.distance(other) <= reach(a))
        };
        let changed = [0, 1].map(|side| -> FxHashSet<u64> {
            let sides = self
                .differences
                .iter()
                .filter_map(|it| [&it.old, &it.new][side].as_ref());
            sides.flat_map(|it| it.faces.iter().copied()).collect()
        });
        let follows = |a: &Statement, b: &Statement| {
            let touches = |side: usize, it: &Statement| {
                it.faces.iter().any(|face| changed[side].contains(face))
            };
            touches(0, a) || touches(1, b)
        };
        let centre = |it: &Statement| it.extent.centre();

        let mut rest = Unpaired::new(old, new);
        let wording = |it| Some(Statement::wording(it));
        rest.within(wording, |group| {
            let mut same = group.alike(centre, reach, |a, b| says_same(a, b) && is_at(a, b));
            same.extend(group.nearest(centre, |a, b| says_same(a, b) && follows(a, b)));
            same
        });
        let mut changes = rest.within(
            |it| Some((it.topic, &it.label)),
            |group| {
                let mut pairs =
                    group.alike(centre, reach, |a, b| is_at(a, b) && a.words == b.words);
                pairs.extend(group.alike(centre, reach, is_at));
                pairs
            },
        );
        let moves = rest.within(wording, |group| group.nearest(centre, says_same));
        changes.extend(rest.within(
            |it| Some((it.topic, &it.label)),
            |group| group.nearest(centre, follows),
        ));
        let on_geometry = |it: &Statement| {
            (it.topic != Topic::Attribute && !it.extent.is_empty()).then_some(it.topic)
        };
        changes.extend(rest.within(on_geometry, |group| group.alike(centre, reach, is_at)));

        for (old, new) in changes {
            let message = match (old.label == new.label, old.text == new.text) {
                (true, true) => format!(
                    "{}{} changed in what its text does not show",
                    words(new),
                    at(new)
                ),
                (true, false) => format!(
                    "{}{} changed from '{}' to '{}'",
                    new.label,
                    at(new),
                    old.text,
                    new.text
                ),
                (false, _) => format!("{}{} changed to {}", words(old), at(new), words(new)),
            };
            self.add_stated(Change::Changed, message, [Some(old), Some(new)]);
        }
        for (old, new) in moves {
            let message = format!(
                "{}{} applies to other geometry{}",
                words(new),
                at(old),
                at(new).replace(" at", ", now at")
            );
            self.add_stated(Change::Moved, message, [Some(old), Some(new)]);
        }
        for old in rest.old {
            self.add_stated(
                Change::Removed,
                format!("{}{} was removed", words(old), at(old)),
                [Some(old), None],
            );
        }
        for new in rest.new {
            self.add_stated(
                Change::Added,
                format!("{}{} was added", words(new), at(new)),
                [None, Some(new)],
            );
        }
    }

    fn add_stated(&mut self, change: Change, message: String, statements: [Option<&Statement>; 2]) {
        let sides = [0, 1].map(|side| {
            statements[side].map(|it| Location {
                instance: Some(it.instance),
                faces: it.faces.clone(),
                centre: (!it.extent.is_empty()).then(|| it.extent.centre().into()),
                ..Location::of(self.parts[side]).valued(Value::Text(it.text.clone()))
            })
        });
        let kind = match statements[1].or(statements[0]).map(|it| it.topic) {
            Some(Topic::Dimension) => Dimension,
            Some(Topic::Tolerance) => Tolerance,
            Some(Topic::Datum) => Datum,
            Some(Topic::Attribute) => Attribute,
            _ => Annotation,
        };
        self.add(kind, kind.as_str(), change, message, sides);
    }
}

fn words(statement: &Statement) -> String {
    match statement.topic {
        Topic::Attribute => format!("{} = '{}'", statement.label, statement.text),
        _ => format!("{} '{}'", statement.label, statement.text),
    }
}

fn at(statement: &Statement) -> String {
    match statement.extent.is_empty() {
        true => String::new(),
        false => format!(" at {}", point(statement.extent.centre())),
    }
}
