//! `stepwright pmi`.

#[path = "../../../runtime/checks/tests/pmi/fixture.rs"]
#[allow(dead_code, reason = "the library's tests use the rest")]
mod fixture;
use stepwright_test_support as support;

use std::collections::BTreeSet;

use serde_json::{Value, json};

use fixture::Fixture;
use support::{Scratch, in_repository, python, shared, stepwright};

#[test]
fn the_listing_reads_as_a_drawing() {
    let scratch = Scratch::new();
    let file = scratch.write("block.stp", Fixture::practice().text());
    let listing = stepwright!("pmi", file).exits(0).stdout;
    let lines: Vec<_> = listing
        .lines()
        .map(|it| Vec::from_iter(it.split_whitespace()).join(" "))
        .collect();
    for expected in [
        "#2083 ASME Y14.5-2009 dimensioning standard",
        "#2020 C targets C1 C2 C3 C4",
        "#1040 ⌀10 +0/-0.2 diameter: face #108",
        "#1010 60.00 linear distance: face #107 to face #104",
        "#3040 ⌖ | ⌀0.75 Ⓜ | A | B | C pattern of 2, faces #108 #109",
        "#3041 ⌖ | 0.1 | A composite, below #3040",
        "13 dimensions, 18 tolerances, 5 datums, 0 annotations; values in mm",
    ] {
        assert!(
            lines.iter().any(|line| line == expected),
            "{expected}\n{listing}"
        );
    }
}

#[test]
fn json_has_the_fixed_names() {
    let scratch = Scratch::new();
    let file = scratch.write("block.stp", Fixture::common_datum().text());
    let pmi = stepwright!("pmi", file, "--format", "json").exits(0).json();
    let first = &pmi["tolerances"][0];
    let found = json!([
        pmi["format"],
        first["instance"],
        first["type"],
        first["magnitude"],
        first["datums"]
    ]);
    assert_eq!(found, json!([1, 2074, "angularity", 0.04, ["A-B"]]));
    assert_eq!(pmi["dimensions"][2]["value"], 135.0);
    assert_eq!(pmi["datums"][0]["label"], "A");
    assert!(pmi.get("graphics").is_none());
}

#[test]
fn graphics_are_written_on_request() {
    let scratch = Scratch::new();
    let file = scratch.write("block.stp", Fixture::tessellated().text());
    let pmi = stepwright!("pmi", file, "--format", "json", "--graphics")
        .exits(0)
        .json();
    assert_eq!(pmi["graphics"][0]["instance"], 718);
    assert_eq!(
        pmi["graphics"][0]["triangles"][0][2],
        json!([6.0, 6.0, 30.0])
    );
    assert!(
        stepwright!("pmi", file, "--graphics")
            .stdout
            .contains("#718  frame  shows #703")
    );
}

#[test]
fn the_exit_status_says_whether_the_list_is_whole() {
    let scratch = Scratch::new();
    let list = |fixture: Fixture| stepwright!("pmi", scratch.write("block.stp", fixture.text()));
    assert_eq!(
        list(Fixture::block(fixture::AP242)).exits(0).stdout,
        "The file has no PMI.\n"
    );
    let unknown = list(Fixture::practice().with("#9000=WOBBLE_TOLERANCE();")).exits(3);
    assert!(
        unknown
            .stdout
            .contains("Not understood\n  #9000  wobble_tolerance")
    );
    let damaged = list(Fixture::practice().edit(3010, "#3000", "?")).exits(1);
    assert!(
        damaged.stderr.contains("1 syntax error"),
        "{}",
        damaged.stderr
    );
    stepwright!("pmi", scratch.path("missing.stp")).exits(2);
}

#[test]
fn a_dimension_that_was_not_compared_is_listed_and_withholds_the_verdict() {
    let scratch = Scratch::new();
    // The front and the corner of the block are not parallel.
    let fixture = Fixture::block(fixture::AP242).with(
        "#30=DIMENSIONAL_LOCATION('linear distance',$,#41,#42);
         #31=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()\
         MEASURE_WITH_UNIT(LENGTH_MEASURE(7.),#10)REPRESENTATION_ITEM('nominal value'));
         #32=SHAPE_DIMENSION_REPRESENTATION('',(#31),#20);
         #33=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#30,#32);
         #41=SHAPE_ASPECT('',$,#9,.T.);
         #42=SHAPE_ASPECT('',$,#9,.T.);
         #51=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#41,#21,#103);
         #52=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#42,#21,#105);",
    );
    let file = scratch.write("block.stp", fixture.text());
    let check = |format| stepwright!("check", file, "--only", "pmi", "--format", format).exits(3);
    let comparison = check("json").json()["files"][0]["pmi_comparison"].take();
    assert_eq!(comparison["dimensions"], json!({"total": 1, "compared": 0}));
    assert_eq!(comparison["not_compared"][0]["instance"], 30);
    let reason = comparison["not_compared"][0]["reason"].as_str().unwrap();
    for format in ["human", "junit", "sarif", "html"] {
        let report = Vec::from_iter(check(format).stdout.split_whitespace()).join(" ");
        assert!(report.contains(reason), "{format}: {report}");
    }
    assert!(check("human").stdout.contains("0 of 1 dimension"));
    stepwright!(
        "check",
        file,
        "--only",
        "pmi",
        "--allow",
        "pmi.not_compared"
    )
    .exits(0);
}

#[test]
fn the_image_of_a_callout_must_be_beside_the_file() {
    let scratch = Scratch::new();
    let fixture = Fixture::tessellated().edit(718, "#717", "#717,#705").with(
        "#704=GEOMETRIC_SET('',(#713));
         #705=EXTERNAL_IMAGE_PLACEMENT_IN_CALLOUT('',(#716),#704,#706,.GPS_DATA.);
         #706=DOCUMENT('frame.png','',$,#709);
         #709=DOCUMENT_TYPE('');",
    );
    let file = scratch.write("block.stp", fixture.text());
    let is_missed = || {
        let report = stepwright!("check", file, "--only", "pmi", "--format", "json").stdout;
        report.contains("the image 'frame.png' is not beside the file")
    };
    assert!(is_missed());
    scratch.write("frame.png", "");
    assert!(!is_missed());
}

#[test]
fn text_from_the_file_cannot_control_the_terminal() {
    let scratch = Scratch::new();
    let fixture = Fixture::ap242().edit(610, "BREAK", r"\X\1B[2J");
    let listing = stepwright!("pmi", scratch.write("block.stp", fixture.text()))
        .exits(0)
        .stdout;
    assert!(listing.contains("[2J SHARP EDGES") && !listing.contains('\x1b'));
}

/// No file with a datum or an annotation can satisfy the two rules that are left: the first is
/// inverted, and the second names a type that the long form lacks.
#[test]
fn the_fixtures_of_the_practice_are_valid_ap203e2() {
    let Some(shared) = shared() else { return };
    let scratch = Scratch::new();
    let fixture = Fixture::common_datum().with(include_str!(
        "../../../runtime/checks/tests/pmi/fixtures/callouts.p21"
    ));
    let (file, schema) = (
        scratch.write("block.stp", fixture.text()),
        shared.join("schemas/ap203e2.exp"),
    );
    let report = stepwright!(
        "check",
        file,
        "--only",
        "syntax,schema",
        "--schema",
        schema,
        "--format",
        "json"
    )
    .json();
    let findings = report["files"][0]["findings"].as_array().unwrap().iter();
    let codes: BTreeSet<_> = findings
        .map(|finding| finding["code"].as_str().unwrap())
        .collect();
    assert_eq!(
        codes,
        BTreeSet::from(["datum.wr1", "annotation_occurrence.wr2"])
    );
}

#[test]
fn the_workbooks_of_the_nist_analyzer_agree() {
    let Some(shared) = shared() else { return };
    let mut compared = 0;
    for entry in std::fs::read_dir(shared.join("expected/sfa")).unwrap() {
        let Some(mut python) = python() else { return };
        let workbook = entry.unwrap().path();
        let name = workbook
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .replace("-sfa.xlsx", ".stp");
        let file = shared.join("corpus/nist-guid").join(&name);
        let pmi = stepwright!("pmi", file, "--format", "json").exits(0).json();
        python
            .arg(in_repository("cli/tests/pmi/workbook.py"))
            .arg(&workbook);
        let theirs: Vec<(String, u64, String, Vec<u64>)> =
            serde_json::from_value(support::run(&mut python).exits(0).json()).unwrap();
        let theirs: BTreeSet<_> = theirs
            .into_iter()
            .map(|(list, id, text, faces)| (list, id, plain(&text), faces))
            .collect();
        assert_eq!(summary(&pmi), theirs, "{name}");
        compared += theirs.len();
    }
    assert_eq!(compared, 23);
}

/// The two programs differ in spaces and in the characters for two symbols.
fn plain(text: &str) -> String {
    text.replace(' ', "").replace('∅', "⌀").replace('⏊', "⟂")
}

/// The list, instance, text and faces of each item. The analyzer lists a datum by its feature.
fn summary(pmi: &Value) -> BTreeSet<(String, u64, String, Vec<u64>)> {
    let mut items = BTreeSet::new();
    for list in ["tolerances", "dimensions", "datums"] {
        for item in pmi[list].as_array().unwrap() {
            let features = item["features"]
                .as_array()
                .cloned()
                .unwrap_or_else(|| vec![item["feature"].clone()]);
            let geometry = features
                .iter()
                .flat_map(|it| it["geometry"].as_array().unwrap());
            let faces = geometry
                .filter(|it| it["kind"] == "face")
                .map(|it| it["instance"].as_u64().unwrap());
            let (instance, text) = match list {
                "datums" => (&features[0]["instance"], &item["label"]),
                _ => (&item["instance"], &item["text"]),
            };
            let faces = BTreeSet::from_iter(faces).into_iter().collect();
            items.insert((
                list.to_owned(),
                instance.as_u64().unwrap(),
                plain(text.as_str().unwrap()),
                faces,
            ));
        }
    }
    items
}
