//! `info`, and the inertia that `measure` gives.

use std::collections::BTreeSet;

use stepwright::info::Info;
use stepwright::{Impact, Options, Severity, Stage, StepFile};

use crate::fixture::Fixture;
use crate::support::{self, Scratch, stepwright};
use crate::{is_whole, parsed};

#[track_caller]
fn assert_close(value: Option<f64>, expected: Option<f64>) {
    let error = value
        .zip(expected)
        .map(|(value, expected)| (value / expected - 1.0).abs());
    assert!(
        error.map_or(value == expected, |it| it < 1e-9),
        "{value:?} is not {expected:?}"
    );
}

#[test]
fn a_mass_is_given_only_where_the_density_is_certain() {
    let (unit, value) = (
        Some("properties.density_unit"),
        Some("properties.density_value"),
    );
    for (number, mass, length, density, code) in [
        (7850.0, (".KILO.", 1.0), ("$", -3.0), Some(7850.0), None),
        (7.85, ("$", 1.0), (".CENTI.", -3.0), Some(7850.0), None),
        (
            7.85e-6,
            (".KILO.", 1.0),
            (".MILLI.", -3.0),
            Some(7850.0),
            None,
        ),
        (7.85, ("$", 1.0), (".CENTI.", 3.0), Some(7850.0), unit),
        (7.85, ("$", 3.0), (".CENTI.", 2.0), None, unit),
        (7.8, (".KILO.", 1.0), (".MILLI.", 2.0), None, unit),
        (7850.0, ("$", 1.0), (".CENTI.", -3.0), None, value),
        (0.0, (".KILO.", 1.0), ("$", -3.0), None, value),
    ] {
        let mut f = Fixture::new();
        let part = f.brick("cube", [10.0; 3]);
        f.material(part, "steel", number, mass, length);
        let file = parsed(&f.text());
        let part = file.info().parts.remove(0);
        assert_eq!(part.material.as_deref(), Some("steel"));
        assert_close(part.density, density);
        assert_close(part.mass, density.map(|it| it * 1e-6));
        let findings = file
            .check(&Options::default().only(&[Stage::Properties]))
            .findings;
        assert_eq!(
            Vec::from_iter(findings.iter().map(|it| &*it.code)),
            Vec::from_iter(code)
        );
        assert!(
            findings
                .iter()
                .all(|it| (it.severity, it.impact) == (Severity::Warning, Impact::Form))
        );
    }
}

#[test]
fn an_assembly_weighs_what_its_components_do() {
    let mut f = Fixture::new();
    let (top, pin, cap) = (
        f.product("top", "top", &[]),
        f.brick("pin", [10.0; 3]),
        f.brick("cap", [10.0; 3]),
    );
    for (part, x) in [(pin, 0.0), (pin, 20.0), (cap, 40.0)] {
        f.place(top, part, [x, 0.0, 0.0]);
    }
    f.material(top, "default", 1000.0, (".KILO.", 1.0), ("$", -3.0));
    f.material(pin, "steel", 8000.0, (".KILO.", 1.0), ("$", -3.0));
    assert_eq!(parsed(&f.text()).info().mass, None);
    f.material(cap, "nylon", 1100.0, (".KILO.", 1.0), ("$", -3.0));
    let info = parsed(&f.text()).info();
    assert_close(info.mass, Some(0.0171));
    assert_eq!(info.parts[0].size, Some([50.0, 10.0, 10.0]));
    let tree: Vec<_> = info
        .tree()
        .map(|(level, count, part)| (level, count, &*part.name))
        .collect();
    assert_eq!(tree, [(0, 1, "top"), (1, 2, "pin"), (1, 1, "cap")]);
    assert_eq!(
        serde_json::from_str::<Info>(&serde_json::to_string(&info).unwrap()).unwrap(),
        info
    );
}

#[test]
fn colours_and_layers_belong_to_parts_and_to_components() {
    let mut f = Fixture::new();
    let faces = f.box_faces([0.0; 3], [1.0; 3]);
    let solid = f.solid(&faces);
    let (top, part) = (
        f.product("top", "top", &[]),
        f.product("die", "die", &[solid]),
    );
    f.place(top, part, [0.0; 3]);
    let second = f.place(top, part, [5.0; 3]);
    let [orange, red, blue] = [
        "COLOUR_RGB('',1.,0.5,0.)",
        "DRAUGHTING_PRE_DEFINED_COLOUR('red')",
        "COLOUR_RGB('',0.,0.,1.)",
    ]
    .map(|it| f.style(it));
    let whole = f.add(format!("STYLED_ITEM('',(#{orange}),#{solid})"));
    let face = f.add(format!(
        "OVER_RIDING_STYLED_ITEM('',(#{red}),#{},#{whole})",
        faces[2]
    ));
    f.add(format!(
        "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#{blue}),#{solid},#{whole},(#{second}))"
    ));
    f.add(format!(
        "PRESENTATION_LAYER_ASSIGNMENT('bodies','',(#{solid}))"
    ));
    f.add(format!(
        "PRESENTATION_LAYER_ASSIGNMENT('','marks',(#{face}))"
    ));
    let info = parsed(&f.text()).info();
    assert_eq!(info.parts[1].colours, [[1.0, 0.5, 0.0], [1.0, 0.0, 0.0]]);
    assert_eq!(info.parts[1].layers, ["bodies", "marks"]);
    let colours: Vec<_> = info.parts[0]
        .components
        .iter()
        .map(|it| it.colour)
        .collect();
    assert_eq!(colours, [None, Some([0.0, 0.0, 1.0])]);
}

#[test]
fn text_stays_text_in_csv() {
    let mut f = Fixture::new();
    let part = f.brick("=1+1", [1.0; 3]);
    for (name, value) in [
        ("@sum", "-2+3"),
        ("note", "a \"b\",\\X\\0A=c"),
        ("plus", " +1"),
    ] {
        f.attribute(part, name, value);
    }
    let scratch = Scratch::new();
    let path = scratch.write("a.stp", f.text());
    let parts = stepwright!("info", path, "--format", "csv").exits(0).stdout;
    assert!(
        parts
            .lines()
            .nth(1)
            .unwrap()
            .starts_with(r#""'=1+1","'=1+1","A",,"part",1,"mm",1,1,1,"#),
        "{parts}"
    );
    let attributes = stepwright!("info", path, "--format", "csv", "--table", "attributes").stdout;
    let starts = [
        r#""'=1+1","'@sum","'-2+3","#,
        r#""'=1+1","note","a ""b"",\n=c","#,
        r#""'=1+1","plus","'+1","#,
    ];
    assert_eq!(attributes.lines().count(), 4);
    for (line, start) in attributes.lines().skip(1).zip(starts) {
        assert!(line.starts_with(start), "{line}");
    }
}

#[test]
fn the_inertia_of_placed_blocks_is_exact() {
    let mut f = Fixture::new();
    let (top, part) = (
        f.product("top", "top", &[]),
        f.brick("block", [2.0, 4.0, 6.0]),
    );
    f.place(top, part, [1e5, 1e5, 0.0]);
    f.place(top, part, [1e5 + 10.0, 1e5 + 10.0, 0.0]);
    let measurement = parsed(&f.text()).measure();
    let own = measurement.parts[1].figures.solids.inertia.unwrap();
    for (moment, expected) in own.principal_moments.into_iter().zip([80.0, 160.0, 208.0]) {
        assert_close(Some(moment), Some(expected));
    }
    assert_eq!(
        own.principal_axes,
        [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]]
    );
    let both = measurement.total.solids.inertia.unwrap().tensor;
    assert_close(Some(both[0][0]), Some(2.0 * (208.0 + 48.0 * 25.0)));
    assert_close(Some(both[0][1]), Some(-2.0 * 48.0 * 25.0));
}

#[test]
fn every_general_property_and_uuid_of_the_corpus_is_listed() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut counts = [0; 2];
    for row in support::expected(&shared, "files.tsv") {
        let path = shared.join("corpus").join(&row["file"]);
        if !is_whole() && path.metadata().unwrap().len() > 1_000_000 {
            continue;
        }
        let file = StepFile::open(&path).unwrap();
        let store = file.store();
        let written = |keyword: &str| -> BTreeSet<u64> {
            let has_it = |shape: &_| {
                store
                    .parts(*shape)
                    .iter()
                    .any(|it| store.keyword(it.0).ends_with(keyword))
            };
            store
                .shapes()
                .filter(has_it)
                .flat_map(|it| store.instances_of(it))
                .map(|&it| store.id(it))
                .collect()
        };
        let (general, uuids, anchors) = (
            written("GENERAL_PROPERTY"),
            written("UUID_ATTRIBUTE"),
            &store.sections().anchors,
        );
        if general.is_empty() && uuids.is_empty() && anchors.is_empty() {
            continue;
        }
        let info = file.info();
        assert_eq!(
            BTreeSet::from_iter(info.general_properties.iter().map(|it| it.instance)),
            general,
            "{path:?}"
        );
        let attributes = info
            .parts
            .iter()
            .flat_map(|part| &part.attributes)
            .chain(&info.attributes);
        let names: BTreeSet<_> = attributes
            .filter_map(|it| it.general_property.as_ref())
            .collect();
        for used in info.general_properties.iter().filter(|it| it.uses > 0) {
            assert!(names.contains(&used.name), "{path:?}: {used:?}");
        }
        let ids: Vec<_> = info
            .parts
            .iter()
            .flat_map(|part| &part.ids)
            .chain(&info.ids)
            .collect();
        assert_eq!(
            BTreeSet::from_iter(ids.iter().filter_map(|it| it.instance)),
            uuids,
            "{path:?}"
        );
        assert_eq!(ids.len(), uuids.len() + anchors.len(), "{path:?}");
        counts = [counts[0] + general.len(), counts[1] + ids.len()];
    }
    println!("{} general properties and {} IDs", counts[0], counts[1]);
    assert!(counts[0] > 0 && counts[1] > 0);
}

#[test]
fn materials_are_read_in_both_forms_of_the_practice() {
    let Some(shared) = support::shared() else {
        return;
    };
    let info = StepFile::open(shared.join("corpus/cax-if/dm1-id-214.stp"))
        .unwrap()
        .info();
    let parts: Vec<_> = info
        .parts
        .iter()
        .filter(|part| part.components.is_empty())
        .collect();
    assert_eq!(parts.len(), 3);
    assert!(
        parts
            .iter()
            .all(|part| part.material.is_some() && part.mass.is_some()),
        "{parts:#?}"
    );
    assert!(
        parts
            .iter()
            .any(|part| (part.density.unwrap() - 7895.0).abs() < 1.0)
    );

    let case = shared.join("cases/practices/density-unit-exponent.stp");
    assert!(
        stepwright!("check", case, "--only", "properties")
            .exits(0)
            .stdout
            .contains("properties.density_unit")
    );
}

#[test]
fn the_parts_of_referenced_files_are_in_the_bill() {
    let Some(shared) = support::shared() else {
        return;
    };
    let rows = support::expected(&shared, "files.tsv");
    let row = rows
        .iter()
        .find(|row| row["file"].ends_with("/s1-c5-214.stp"));
    let file = StepFile::open(shared.join("corpus").join(&row.unwrap()["file"])).unwrap();
    let info = file.info();
    let leaves = info.parts.iter().filter(|part| part.components.is_empty());
    assert!(leaves.clone().any(|part| part.defined_in.is_some()));
    let volume = leaves
        .map(|part| part.quantity as f64 * part.volume.unwrap_or(0.0))
        .sum();
    assert_close(Some(volume), file.measure().total.solids.volume);
    assert_eq!(file.compare(&file).same, Some(true));
}
