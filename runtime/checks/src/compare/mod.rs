//! Finds what changed between two files.
//!
//! `pairing` finds each part in the other file. Each pair is then compared on its own: its
//! `components`, its `shape` by its `faces`, and its `statements`.

mod components;
mod faces;
mod matching;
mod pairing;
mod patches;
mod result;
mod shape;
mod statements;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_product::snapshot::{PartState, Snapshot};
use stepwright_slices::{Order, parallel};

pub use result::{
    Change, CompareOptions, Comparison, Difference, DifferenceKind, Location, Uncompared,
};

use crate::Value;
use DifferenceKind::{Assembly, Material, Name};
use pairing::{Pairing, is_placeholder};

/// Compares two files.
#[doc(hidden)]
pub fn compare(old: &Snapshot, new: &Snapshot, options: &CompareOptions) -> Comparison {
    let tops = [old, new].map(|file| pairing::top(&file.roots));
    let pairing = Pairing::new(&tops[0], &tops[1]);
    let reports = parallel::map(&pairing.pairs, |&pair| {
        PairReport::of(&pairing, pair, options)
    });
    let regrouped: FxHashSet<_> = reports
        .iter()
        .flat_map(|it| it.regrouped.iter().copied())
        .collect();

    let mut comparison = Comparison {
        differences: parts_list(&pairing, &regrouped),
        paired_parts: pairing.pairs.len() - 1,
        ..Comparison::default()
    };
    for (side, file) in [("old", old), ("new", new)] {
        let wants_pmi = options.kinds.iter().any(|it| statements::PMI.contains(it));
        let pmi = file
            .lost_pmi
            .iter()
            .filter(|_| wants_pmi)
            .map(|why| ("PMI", why));
        let lost = file
            .lost_structure
            .iter()
            .map(|why| ("structure", why))
            .chain(pmi);
        comparison
            .uncompared
            .extend(lost.map(|(what, why)| Uncompared {
                part: None,
                reason: format!("some of the {side} file's {what} cannot be read: {why}"),
            }));
    }
    if old.roots.is_empty() && new.roots.is_empty() {
        comparison.uncompared.push(Uncompared {
            part: None,
            reason: "neither file has a product or a shape".into(),
        });
    }
    for report in reports {
        comparison.differences.extend(report.differences);
        comparison.uncompared.extend(report.uncompared);
    }
    comparison.differences.retain(|it| options.wants(it.kind));
    comparison.uncompared.order();
    comparison.uncompared.dedup();
    let distances = comparison.differences.iter().filter_map(|it| it.distance);
    comparison.greatest_distance = distances.reduce(f64::max);
    comparison.same = match comparison.differences.is_empty() {
        true => comparison.uncompared.is_empty().then_some(true),
        false => Some(false),
    };
    comparison
}

/// The parts that only one file has, and those whose quantity changed.
fn parts_list(pairing: &Pairing<'_>, regrouped: &FxHashSet<usize>) -> Vec<Difference> {
    let entries = &pairing.entries;
    let mut quantities = FxHashMap::<usize, [u64; 2]>::default();
    for entry in entries {
        let quantity = &mut quantities.entry(entry.class).or_default()[usize::from(!entry.is_old)];
        *quantity = quantity.saturating_add(entry.quantity);
    }
    let mut differences = Vec::new();
    for (position, entry) in entries
        .iter()
        .enumerate()
        .filter(|(at, _)| !regrouped.contains(at))
    {
        let ([before, after], part) = (quantities[&entry.class], entry.part);
        let noun = if part.components.is_empty() {
            "part"
        } else {
            "assembly"
        };
        match entry.partner {
            None => {
                let here = Some(Location::of(part).valued(Value::Count(entry.quantity)));
                let sides = if entry.is_old {
                    [here, None]
                } else {
                    [None, here]
                };
                let change = Change::of(&sides);
                let message = format!(
                    "the {noun} was {}, with a quantity of {}",
                    change.as_str(),
                    entry.quantity
                );
                differences.push(Difference::new(
                    Assembly, "part", change, part, message, sides,
                ));
            }
            Some(partner) if entry.class == position && before != after => {
                let new = entries[partner].part;
                let sides = [(part, before), (new, after)]
                    .map(|(part, count)| Some(Location::of(part).valued(Value::Count(count))));
                let message = format!("the quantity changed from {before} to {after}");
                differences.push(Difference::new(
                    Assembly,
                    "quantity",
                    Change::Changed,
                    new,
                    message,
                    sides,
                ));
            }
            Some(_) => {}
        }
    }
    differences
}

/// What is found of one part that is in both files.
struct PairReport<'a> {
    options: &'a CompareOptions,
    /// The old part and the new.
    parts: [&'a PartState; 2],
    differences: Vec<Difference>,
    uncompared: Vec<Uncompared>,
    /// The entries of one file that only wrap some of what the other has in this part itself.
    regrouped: Vec<usize>,
}

impl<'a> PairReport<'a> {
    fn of(pairing: &Pairing<'a>, (old, new): (usize, usize), options: &'a CompareOptions) -> Self {
        let mut report = Self::blank([old, new].map(|at| pairing.entries[at].part), options);
        report.compare_names();
        if !report.compare_regrouped(pairing, [old, new]) {
            report.compare_components(pairing, [old, new]);
            report.compare_shapes(report.parts.map(|part| &*part.geometry));
        }
        report.compare_statements();
        report.compare_materials();
        report
    }

    fn blank(parts: [&'a PartState; 2], options: &'a CompareOptions) -> Self {
        Self {
            options,
            parts,
            differences: Vec::new(),
            uncompared: Vec::new(),
            regrouped: Vec::new(),
        }
    }

    fn add(
        &mut self,
        kind: DifferenceKind,
        subject: &str,
        change: Change,
        message: String,
        sides: [Option<Location>; 2],
    ) -> &mut Difference {
        let difference = Difference::new(kind, subject, change, self.parts[1], message, sides);
        self.differences.push(difference);
        let last = self.differences.len() - 1;
        &mut self.differences[last]
    }

    /// Adds a difference of the whole part, with its old value and its new.
    fn add_values(
        &mut self,
        kind: DifferenceKind,
        subject: &str,
        change: Change,
        message: String,
        values: [Option<Value>; 2],
    ) -> &mut Difference {
        let mut sides = self.parts.map(|part| Some(Location::of(part)));
        for (side, value) in sides.iter_mut().flatten().zip(values) {
            side.value = value;
        }
        self.add(kind, subject, change, message, sides)
    }

    fn leave(&mut self, kind: DifferenceKind, reason: String) {
        if self.options.wants(kind) {
            let part = Some(name_of(self.parts[1]));
            self.uncompared.push(Uncompared { part, reason });
        }
    }

    fn compare_names(&mut self) {
        let [old, new] = self.parts;
        // Many exporters write the name for the number.
        let is_own = |part: &PartState| part.number != part.name;
        let numbers = (is_own(old) && is_own(new) || old.name == new.name).then_some((
            "number",
            &old.number,
            &new.number,
        ));
        for (subject, old, new) in [("name", &old.name, &new.name)].into_iter().chain(numbers) {
            if old != new && !(is_placeholder(old) && is_placeholder(new)) {
                let message = format!("the {subject} changed from '{old}' to '{new}'");
                let values = [old, new].map(|it| Some(Value::Text(it.clone())));
                self.add_values(Name, subject, Change::Renamed, message, values);
            }
        }
    }

    fn compare_materials(&mut self) {
        let materials = self.parts.map(|it| it.material.clone().map(Value::Text));
        if materials[0] != materials[1] {
            self.add_statement("material", "", materials);
        }
        let [old, new] = self.parts;
        let is_unread = |part: &PartState| part.density.is_none() && part.density_remark.is_some();
        if is_unread(old) || is_unread(new) {
            // Two densities that cannot be read are still the same if they are written alike.
            if old.density_remark != new.density_remark {
                let remarks = self.parts.into_iter().filter(|it| is_unread(it));
                let why = remarks.filter_map(|it| it.density_remark.as_deref()).next();
                self.leave(
                    Material,
                    format!("its density: {}", why.unwrap_or_default()),
                );
            }
        } else if !matching::is_close(
            old.density.unwrap_or(0.0),
            new.density.unwrap_or(0.0),
            self.options.size,
        ) {
            self.add_statement(
                "density",
                " kg/m³",
                self.parts.map(|it| it.density.map(Value::Number)),
            );
        }
    }

    fn add_statement(&mut self, subject: &str, unit: &str, values: [Option<Value>; 2]) {
        let change = Change::of(&values);
        let message = match &values {
            [Some(old), Some(new)] => format!("the {subject} changed from {old} to {new}{unit}"),
            [Some(one), None] | [None, Some(one)] => {
                format!("the {subject} {one}{unit} was {}", change.as_str())
            }
            [None, None] => return,
        };
        self.add_values(Material, subject, change, message, values);
    }
}

fn name_of(part: &PartState) -> String {
    match part.name.as_str() {
        "" => format!("#{}", part.instance),
        name => name.to_owned(),
    }
}

/// A length or an angle with five digits at most.
fn figure(number: f64) -> String {
    crate::grade::rounded(number, number.abs() * 100.0)
}

fn point(point: DVec3) -> String {
    format!(
        "({})",
        point
            .to_array()
            .map(|it| crate::grade::rounded(it, 1e3))
            .join(", ")
    )
}

impl Change {
    /// Added, removed or changed, by which of the two files has the thing.
    fn of<T>(sides: &[Option<T>; 2]) -> Self {
        match sides {
            [None, _] => Self::Added,
            [_, None] => Self::Removed,
            _ => Self::Changed,
        }
    }
}

impl Difference {
    fn new(
        kind: DifferenceKind,
        subject: &str,
        change: Change,
        part: &PartState,
        message: String,
        [old, new]: [Option<Location>; 2],
    ) -> Self {
        Self {
            kind,
            subject: subject.to_owned(),
            change,
            part: name_of(part),
            message,
            old,
            new,
            distance: None,
        }
    }
}

impl Location {
    fn of(part: &PartState) -> Self {
        Self {
            part: part.instance,
            file: part.file.clone(),
            ..Self::default()
        }
    }

    fn valued(self, value: Value) -> Self {
        Self {
            value: Some(value),
            ..self
        }
    }
}
