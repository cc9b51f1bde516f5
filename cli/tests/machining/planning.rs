//! What a process planner needs beside sizes: vertices, notes, lay, turned features and the
//! tolerances of each feature.

use serde_json::json;

use crate::annotate::{annotate, example, protocols};
use crate::support::{self, Scratch, stepwright};
use crate::{callouts, findings, json, list, plate};

const SPEC: &str = r#"
standard = "ISO 1101:2017"

[[dimension]]
type = "distance"
from = { vertex = [0, 0, -20] }
to = "back"
value = 60
plus_minus = 0.1

[[roughness]]
on = "top"
value = 1.6
cutoff = 0.8
lay = "X"

[[note]]
text = "Break sharp edges"

[[note]]
text = "Do not paint"
on = "bore"
"#;

#[test]
fn vertices_notes_lay_and_the_standard_are_written_in_every_protocol() {
    let scratch = Scratch::new();
    for (name, file) in protocols(&scratch) {
        let output = annotate(&file, SPEC, &scratch);
        let pmi = json("pmi", &output);
        assert_eq!(pmi["standards"][0]["name"], "ISO 1101:2017", "{name}");
        assert_eq!(
            pmi["dimensions"][0]["features"][0]["geometry"][0]["kind"],
            "vertex"
        );
        assert_eq!(
            pmi["surface_textures"][0]["text"],
            "Ra 1.6 µm cutoff 0.8 mm (lay crossed)"
        );
        let notes = callouts(&pmi, "notes")
            .into_iter()
            .map(|(text, faces)| (text, faces.is_empty()));
        let expected = [
            ("Break sharp edges".to_owned(), true),
            ("Do not paint".to_owned(), false),
        ];
        assert_eq!(notes.collect::<Vec<_>>(), expected, "{name}");

        let names_practice = std::fs::read_to_string(&output)
            .unwrap()
            .contains("(PMI)---4.0");
        assert_eq!(
            names_practice,
            matches!(name, "ap203e1" | "ap242e1"),
            "{name}"
        );
        if let Some((before, mut after)) = findings(&file).zip(findings(&output)) {
            after.retain(|code, _| !before.contains_key(code));
            assert!(after.is_empty(), "{name}: {after:?}");
        }
    }
}

#[test]
fn what_the_shape_contradicts_is_refused() {
    let scratch = Scratch::new();
    let diameter = "[[dimension]]\ntype = 'diameter'\non = 'pin hole'\n";
    let cases = [
        (format!("{diameter}limits = [8.05, 8.1]"), "measures 8"),
        (
            format!("{diameter}value = 8\nlimits = [8.05, 8.1]"),
            "outside the range",
        ),
        (
            format!("{diameter}value = 8.1\nplus_minus = 0.05"),
            "measures 8",
        ),
        (
            SPEC.replace("[0, 0, -20]", "[1, 2, 3]"),
            "no vertex at (1, 2, 3)",
        ),
        (SPEC.replace("Do not paint", " "), "needs some text"),
        (SPEC.replace("\"X\"", "\"wavy\""), "wavy"),
    ];
    for (spec, words) in cases {
        let (spec, output) = (scratch.write("spec.toml", spec), scratch.path("out.stp"));
        let run = stepwright!("annotate", plate(), "--with", spec, "-o", output).exits(2);
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn a_feature_lists_its_tolerances() {
    let scratch = Scratch::new();
    let file = annotate(&plate(), &example(), &scratch);
    let (pmi, report) = (json("pmi", &file), json("features", &file));
    let text = stepwright!("features", file).exits(0).stdout;
    for (callout, faces) in [callouts(&pmi, "tolerances"), callouts(&pmi, "dimensions")].concat() {
        for feature in list(&report["features"]) {
            let is_on = faces
                .iter()
                .any(|face| list(&feature["faces"]).contains(&json!(face)));
            let is_listed = list(&feature["tolerances"])
                .iter()
                .any(|it| it["text"] == callout);
            assert_eq!(is_listed, is_on, "{callout}");
        }
        assert!(text.contains(&callout), "{text}");
    }
}

#[test]
fn a_turned_part_has_outer_rounds_and_grooves() {
    let Some(shared) = support::shared() else {
        return;
    };
    let shaft = shared.join("cases/practices/turned-shaft.stp");
    let report = json("features", &shaft);
    let turned = list(&report["features"])
        .iter()
        .filter(|it| it["type"] != "planar_face");
    let turned = turned.map(|it| {
        json!([
            it["type"],
            it["diameter"],
            it["length"],
            it["width"],
            it["depth"]
        ])
    });
    let expected = json!([
        ["outer_round", 30.0, 30.0, null, null],
        ["outer_round", 20.0, 15.0, null, null],
        ["outer_round", 20.0, 22.0, null, null],
        ["groove", 16.0, null, 3.0, 2.0],
    ]);
    assert_eq!(turned.collect::<Vec<_>>(), list(&expected));
    assert_eq!(
        (list(&report["setups"]).len(), &report["unassigned_faces"]),
        (1, &json!([]))
    );
    crate::export::round_trip(&shaft, &Scratch::new());
}
