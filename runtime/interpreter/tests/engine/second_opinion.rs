//! Our findings against Tsutomu Yoshida's published SwiftSDAI runs on AP242 edition 4.
//!
//! Where that table has a failure that we do not, the rule's text is followed through here on the
//! file's own instances, without the engine, to show that the rule holds.

use std::collections::{BTreeMap, BTreeSet};

use stepwright_model::{Check, Instance, List, Model, Store};
use stepwright_rules::Options;

use crate::{edition, run, shared};

/// A check, a code, and the instance of an entity's WHERE rule.
type Row = (String, String, Option<u64>);

#[test]
fn every_difference_is_traced_to_the_rule() {
    let Some(shared) = shared() else { return };
    let program = edition(&shared, "ap242e4-patched");
    let table = std::fs::read_to_string(shared.join("expected/rule-failures.tsv")).unwrap();
    let mut files: BTreeMap<&str, BTreeSet<Row>> = BTreeMap::new();
    for line in table.lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let instance = cells
            .get(3)
            .filter(|_| cells[1] == "where")
            .map(|id| id.parse().unwrap());
        let row = (cells[1].to_owned(), cells[2].to_owned(), instance);
        files.entry(cells[0]).or_default().insert(row);
    }
    let mut disputed: BTreeMap<String, usize> = BTreeMap::new();
    for (file, theirs) in &files {
        let store = Store::open(shared.join("corpus").join(file)).unwrap();
        let model = Model::bind(&store, program.dictionary());
        let outcome = run(program, &store, &Options::default());
        assert_eq!(
            (outcome.unevaluated.len(), outcome.blocked),
            (0, 0),
            "{file}"
        );
        let mut ours = BTreeSet::new();
        for finding in &outcome.findings {
            let owner = finding.code.split('.').next().unwrap();
            // The table leaves out the rules of defined types, and inverse cardinalities.
            let (code, instance) = match finding.check {
                Check::Where if program.dictionary().find_type(owner).is_some() => continue,
                Check::Where => (&*finding.code, finding.instance),
                Check::Unique => (&*finding.code, None),
                Check::Global => (owner, None),
                _ => continue,
            };
            ours.insert((finding.check.as_str().to_owned(), code.to_owned(), instance));
        }
        assert_eq!(
            ours.difference(theirs).next(),
            None,
            "only we report this in {file}"
        );
        for (_, code, id) in theirs.difference(&ours) {
            let instance = model.find(id.unwrap_or_else(|| panic!("we miss {code} in {file}")));
            assert!(
                holds(code, instance.unwrap()),
                "we miss {code} at {id:?} in {file}"
            );
            *disputed.entry(code.clone()).or_default() += 1;
        }
    }
    let disputed: Vec<_> = disputed
        .iter()
        .map(|(code, count)| (code.as_str(), *count))
        .collect();
    assert_eq!(
        disputed,
        [
            ("annotation_occurrence.wr2", 138),
            ("annotation_placeholder_occurrence.wr1", 87),
            ("annotation_placeholder_occurrence.wr2", 64),
            ("geometric_tolerance.wr2", 1),
            (
                "geometrically_bounded_wireframe_shape_representation.wr3",
                2
            ),
            (
                "geometrically_bounded_wireframe_shape_representation.wr4",
                3
            ),
            ("tessellated_item.wr1", 9),
        ]
    );
}

/// Whether the instance has what the rule's text asks for.
fn holds(code: &str, instance: Instance<'_>) -> bool {
    match code {
        // Every using representation must be in a SELECT that lists draughting_model, and TYPEOF
        // holds the SELECTs that admit a value (ISO 10303-11, 15.25).
        "annotation_occurrence.wr2" => is_used_only_by(instance, "draughting_model"),
        // A complex instance is of each of its parts' types.
        "tessellated_item.wr1" => is_used_only_by(instance, "tessellated_shape_representation"),
        // The rest pass a member of a SELECT where its entity is wanted, which keeps the value
        // (ISO 10303-11, 13.3). The table has them as failing on every such instance.
        "annotation_placeholder_occurrence.wr1" => {
            let elements = list(one(instance, "item"), "elements");
            let count = |entity| {
                elements
                    .iter()
                    .filter(|&&element| is(element, entity))
                    .count()
            };
            let (placements, boxes) = (count("placement"), count("planar_box"));
            let known = placements + boxes + count("cartesian_point");
            placements == 1 && boxes <= 1 && known == elements.len()
        }
        "annotation_placeholder_occurrence.wr2" => is_named_for_its_definition(instance),
        // For this target the function returns its argument, so the derived attribute exists.
        "geometric_tolerance.wr2" => is(
            one(instance, "toleranced_shape_aspect"),
            "product_definition_shape",
        ),
        "geometrically_bounded_wireframe_shape_representation.wr3" => {
            curve_set_elements(instance, "curve")
                .into_iter()
                .all(is_bounded)
        }
        "geometrically_bounded_wireframe_shape_representation.wr4" => {
            let points = curve_set_elements(instance, "point");
            points.into_iter().all(|point| is(point, "cartesian_point"))
        }
        _ => false,
    }
}

fn is(instance: Instance<'_>, entity: &str) -> bool {
    instance
        .layout()
        .is(instance.model().dictionary().find_entity(entity).unwrap())
}

fn one<'m>(instance: Instance<'m>, attribute: &str) -> Instance<'m> {
    instance.attribute(attribute).unwrap()
}

fn list<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    instance
        .attribute::<List<'m, Instance<'m>>>(attribute)
        .unwrap()
        .iter()
        .collect()
}

fn is_used_only_by(item: Instance<'_>, representation: &str) -> bool {
    item.referrers().all(|user| {
        if is(user, "representation_item") || is(user, "founded_item") {
            is_used_only_by(user, representation)
        } else {
            !is(user, "representation") || is(user, representation)
        }
    })
}

/// One association must tie the placeholder to the kind of PMI that its set is named for. A name
/// that the rule does not list makes it UNKNOWN, which is no violation.
fn is_named_for_its_definition(placeholder: Instance<'_>) -> bool {
    let association = "draughting_model_item_association_with_placeholder";
    let associations: Vec<_> = placeholder
        .referrers()
        .filter(|&user| is(user, association))
        .collect();
    let entity = match one(placeholder, "item").attribute::<&str>("name").unwrap() {
        "diameter dimension" | "linear dimension" | "radial dimension" => "dimensional_size",
        "note" | "general note" | "label" => "property_definition",
        "datum" => "datum",
        "datum target" => "datum_target",
        "flatness" => "flatness_tolerance",
        "perpendicularity" => "perpendicularity_tolerance",
        "position" => "position_tolerance",
        "profile of line" => "line_profile_tolerance",
        "profile of surface" => "surface_profile_tolerance",
        other => panic!("trace the name {other:?} in the rule"),
    };
    matches!(associations[..], [only] if is(one(only, "definition"), entity))
}

fn curve_set_elements<'m>(representation: Instance<'m>, entity: &str) -> Vec<Instance<'m>> {
    let sets = list(representation, "items")
        .into_iter()
        .filter(|&item| is(item, "geometric_curve_set"));
    let elements = sets.flat_map(|set| list(set, "elements"));
    elements.filter(|&element| is(element, entity)).collect()
}

fn is_bounded(curve: Instance<'_>) -> bool {
    if is(curve, "trimmed_curve") {
        let basis = one(curve, "basis_curve");
        is(basis, "line") || is_bounded(basis)
    } else if is(curve, "composite_curve") {
        let segments = list(curve, "segments");
        segments
            .into_iter()
            .all(|segment| is_bounded(one(segment, "parent_curve")))
    } else {
        ["polyline", "b_spline_curve", "ellipse", "circle"]
            .iter()
            .any(|kind| is(curve, kind))
    }
}
