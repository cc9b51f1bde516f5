//! How many of each kind of PMI element a file has.

use std::collections::BTreeMap;

use stepwright_checks::pmi::Pmi;
use stepwright_verdict::Checked;

/// The groups, in the order in which they are shown.
const GROUPS: [&str; 9] = [
    "Dimensions",
    "Dimension tolerances",
    "Geometric tolerances",
    "Frames",
    "Modifiers",
    "Datums",
    "Holes and texts",
    "Annotations",
    "Compared with the shape",
];

/// A group, an element of it, and a count that is not zero.
pub type Row = (&'static str, String, usize);

#[derive(Default)]
struct Counts(BTreeMap<(usize, String), usize>);

impl Counts {
    fn add(&mut self, group: &str, element: &str, count: impl Into<usize>) {
        let (group, count) = (GROUPS.iter().position(|&it| it == group), count.into());
        if let Some(group) = group.filter(|_| count > 0) {
            *self
                .0
                .entry((group, element.replace('_', " ")))
                .or_default() += count;
        }
    }

    fn rows(self) -> Vec<Row> {
        let rows = self.0.into_iter();
        rows.map(|((group, element), count)| (GROUPS[group], element, count))
            .collect()
    }
}

pub fn of(file: &Checked<'_>) -> Vec<Row> {
    let mut counts = Counts::default();
    if let Some(pmi) = file.evidence.as_ref().and_then(|it| it.pmi.as_ref()) {
        dimensions(pmi, &mut counts);
        tolerances(pmi, &mut counts);
        others(pmi, &mut counts);
    }
    if let Some(it) = &file.report.pmi_comparison {
        for (noun, tally) in [
            ("dimensions", it.dimensions),
            ("tolerances", it.tolerances),
            ("holes", it.holes),
        ] {
            counts.add("Compared with the shape", noun, tally.compared);
            counts.add(
                "Compared with the shape",
                &format!("{noun} not compared"),
                tally.total - tally.compared,
            );
        }
    }
    counts.rows()
}

/// The sum of each row over several files, with how many of the files have it.
#[cfg(feature = "xlsx")]
pub fn totals<'r>(rows: impl Iterator<Item = &'r Row>) -> Vec<(Row, usize)> {
    let (mut sums, mut files) = (Counts::default(), Counts::default());
    for (group, element, count) in rows {
        sums.add(group, element, *count);
        files.add(group, element, 1_usize);
    }
    sums.rows().into_iter().zip(files.0.into_values()).collect()
}

fn dimensions(pmi: &Pmi, counts: &mut Counts) {
    for it in &pmi.dimensions {
        counts.add("Dimensions", &it.kind, true);
        let forms = [
            ("plus/minus", it.deviations.is_some()),
            (
                "range",
                it.lower_limit.is_some() || it.upper_limit.is_some(),
            ),
            ("class of fit", it.fit.is_some()),
            ("basic", it.basic),
            ("reference", it.reference),
            (
                it.qualifier.as_deref().unwrap_or_default(),
                it.qualifier.is_some(),
            ),
        ];
        for (form, has) in forms {
            counts.add("Dimension tolerances", form, has);
        }
        for modifier in &it.modifiers {
            counts.add("Modifiers", &modifier.name, true);
        }
    }
}

fn tolerances(pmi: &Pmi, counts: &mut Counts) {
    for it in &pmi.tolerances {
        counts.add("Geometric tolerances", it.kind.as_str(), true);
        let zone = it.zone.as_ref();
        let forms = [
            ("composite", it.above.is_none() && it.below.is_some()),
            ("diameter zone", zone.is_some_and(|it| it.symbol() == "⌀")),
            ("spherical zone", zone.is_some_and(|it| it.symbol() == "S⌀")),
            (
                "projected zone",
                zone.is_some_and(|it| it.projected_length.is_some()),
            ),
            ("non-uniform zone", zone.is_some_and(|it| it.non_uniform)),
            ("unequally disposed", it.displacement.is_some()),
            ("per unit length or area", it.per_unit.is_some()),
            ("maximum value", it.maximum.is_some()),
            (
                "common datum",
                it.compartments.iter().any(|it| it.datums.len() > 1),
            ),
        ];
        for (form, has) in forms {
            counts.add("Frames", form, has);
        }
        let of_datums = it.compartments.iter().flat_map(|it| &it.modifiers);
        for modifier in it.modifiers.iter().chain(of_datums) {
            counts.add("Modifiers", &modifier.name, true);
        }
    }
}

fn others(pmi: &Pmi, counts: &mut Counts) {
    counts.add("Datums", "datum", pmi.datums.len());
    for it in &pmi.datum_targets {
        counts.add("Datums", &format!("{} target", it.shape.as_str()), true);
        counts.add("Datums", "movable target", it.movable.is_some());
    }
    for it in &pmi.holes {
        counts.add("Holes and texts", &format!("{} hole", it.kind), true);
    }
    counts.add("Holes and texts", "thread", pmi.threads.len());
    counts.add(
        "Holes and texts",
        "surface texture",
        pmi.surface_textures.len(),
    );
    counts.add("Holes and texts", "note", pmi.notes.len());
    for it in pmi.annotations.iter().filter(|it| !it.is_placeholder()) {
        counts.add("Annotations", it.kind.as_deref().unwrap_or("untyped"), true);
    }
    counts.add("Annotations", "saved view", pmi.views.len());
}
